"""Every tolerance, with its reason, and the one way to snap floats.

Points are exact, so no tolerance ever decides whether two vertices are the same. These are for the floats that draw,
cut pieces, sort, and guide searches whose results are then proved. Lengths are in edge lengths. Released patches depend
on some of these values, so none may simply be tuned.
"""

from __future__ import annotations

from typing import Any

import numpy as np

# The least divisor, or argument of a logarithm, where the true one may be 0.
NOT_ZERO = 1e-300
# What is left of an exact 0 after a sum in fixed point.
DUST = 1e-20
# The error of one library function, such as a cosine, near 1.
LAST_DIGITS = 1e-14
# The error, relative to its terms, of a short calculation.
FEW_ROUNDINGS = 1e-12
# The share of a parent's area below which a gap or an overlap is only the noise of GEOS.
AREA_NOISE = 1e-11
# The most by which two floats of one exact coordinate, area or angle differ, within the limits on size.
ROUNDING = 1e-9
# A point that is this near to a side is on it. It is not round, so that no point that is typed is just this near.
ON_LINE = 3.77e-9
# Lines nearer than this touch. It is ten times the rounding, and far less than any true distance between tiles.
TOUCH = 1e-8
# A margin that is sure to clear what merely touches.
HAIR = 1e-7
# Lengths, areas, angles and ratios that are not equal in fact differ by at least this much.
DISTINCT = 1e-6
# How far a probe is moved, so that it lies on no line.
NUDGE = 1e-6
# Added to a bound, or allowed between points of cut pieces, to outweigh all of the above.
SLACK = 1e-5
# The error of a float eigenvalue, which is large where it is a repeated one.
EIGENVALUE_ERROR = 1e-4
# By how much a range is widened when it only picks the candidates for a closer test.
SEARCH_MARGIN = 1e-3
# The grid on which GEOS joins lines. It is a power of two, so that snapping to it is exact.
NODING_GRID = 2.0**-30
# A few steps of a 32-bit float, as a share of the number.
FLOAT32_STEPS = 2.0**-22

# The decimal places kept before sorting, so that what is tied in fact is tied on every machine.
TIE_PLACES = 6
FINE_TIE_PLACES = 9

# Steps for `snapped`: to match points of a drawing, to compare shapes, and to compare lengths and angles.
POINT_STEP = 1e-3
SHAPE_STEP = 1e-5
MEASURE_STEP = 1e-6
# Round numbers are the commonest, so the borders between steps are moved to where they are not.
_BORDER_SHIFT = 0.377


def snapped(values: Any, step: float) -> Any:
    """Return keys that are equal for values that differ only by rounding: int64 for real ones, and
    complex for points.
    """
    if np.iscomplexobj(values):
        return snapped(values.real, step) + 1j * snapped(values.imag, step)
    return np.floor(values * (1 / step) + _BORDER_SHIFT).astype(np.int64)
