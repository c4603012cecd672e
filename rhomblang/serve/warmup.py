"""Imported by each worker, or once by the process that they are forked from, so that a job finds everything loaded."""

import contextlib
import sys

from rhomblang.errors import RhombError
from rhomblang.formats.pictures.canvas import load_cairo
from rhomblang.serve import jobs
from rhomblang.shipped import catalogue

# lark compiles each part of its lexer on first use, so these go through all sorts of statement.
for text in (
    catalogue()["penrose"].read_text(encoding="utf-8"),
    catalogue()["hat"].read_text(encoding="utf-8"),
    catalogue()["harriss"].read_text(encoding="utf-8"),
    "n = 5\nedge = (1, -1)\ngenerations = 3\ncrop = disc 2\ncenter = (3, 2)\ncolor T2 = white",
):
    jobs.picture({"text": text, "name": "warm", "view": None})
with contextlib.suppress(RhombError):
    load_cairo()
# Tile counts at generation 1,000 have thousands of digits.
sys.set_int_max_str_digits(0)
