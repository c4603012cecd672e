"""The formats that hold a picture, and the painting that they share."""

import logging

# As it loads, ezdxf lists the machine's fonts, and complains if it cannot store that list. No file of ours needs it.
logging.getLogger("ezdxf").addHandler(logging.NullHandler())
