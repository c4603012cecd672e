"""Imported once by the process that workers are forked from, so that each starts with everything loaded."""

import contextlib
import gc
import sys

from rhomblang.cli import main  # noqa: F401  Each worker imports the program's entry point again.
from rhomblang.errors import RhombError
from rhomblang.output.canvas import load_cairo
from rhomblang.serve import jobs

jobs.picture({"text": "n = 5\nedge = (1, -1)\ngenerations = 3\nbackground = white", "name": "warm", "view": None})
with contextlib.suppress(RhombError):
    load_cairo()
sys.set_int_max_str_digits(0)
gc.freeze()
