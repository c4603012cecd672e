"""The lock for tables that grow as they are used, since patches of one plane share them between threads.

It is kept here, and not in the objects that have the tables, so that those can be pickled.
"""

import threading

GROWING = threading.RLock()
