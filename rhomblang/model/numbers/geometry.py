"""Float geometry on arrays of complex numbers, for culling and for output."""

from __future__ import annotations

import math
from fractions import Fraction

import numpy as np

from rhomblang.model.numbers.columns import Array, holding, magnitude, ranges
from rhomblang.model.numbers.tolerances import NOT_ZERO, POINT_STEP, ROUNDING, snapped

# A direction that no side of a tile has, for stepping off lines and corners.
ASKEW = complex(0.7548776662466927, 0.5698402909980532)


def turn_of(degrees: Fraction | float) -> complex:
    """Return the turn as a complex number, which is exact for right angles."""
    return complex(1j ** int(degrees // 90) * np.exp(1j * np.radians(float(degrees % 90))))


def log_of(value: Fraction | float) -> float:
    """Return the logarithm of a number that may be far too large for a float."""
    value = Fraction(value)
    return math.log(value.numerator) - math.log(value.denominator) if value > 0 else -math.inf


def cross(left: Array, right: Array) -> Array:
    product: Array = left.real * right.imag - left.imag * right.real
    return product


def following(corners: Array) -> Array:
    """Return the next corner round each polygon. Corners run along the last axis."""
    return np.roll(corners, -1, axis=-1)


def areas(corners: Array) -> Array:
    """Return the signed areas, which are positive where the corners run anticlockwise."""
    result: Array = cross(corners, following(corners)).sum(axis=-1) / 2
    return result


def middles_of(corners: Array, counts: Array) -> Array:
    """Return the mean of the first so many corners in each row."""
    middles: Array = (corners * (np.arange(corners.shape[1]) < counts[:, None])).sum(axis=1) / counts
    return middles


def inset(corners: Array, distance: float) -> Array:
    """Return anticlockwise polygons, each side moved inwards by this distance."""
    leaving = 1j * np.sign(following(corners) - corners)
    arriving = np.roll(leaving, 1, axis=-1)
    moved: Array = corners + distance * (leaving + arriving) / (1 + (leaving * arriving.conj()).real)
    return moved


def bezier_weights(t: Array) -> Array:
    """Return a row for each control point of a cubic Bézier, with its weight at each of these shares of the way."""
    rest = 1 - t
    return np.array([rest**3, 3 * t * rest**2, 3 * t * t * rest, t**3])


def segment_distances(tails: Array, heads: Array) -> Array:
    """Return the distance from the origin to each segment."""
    along = heads - tails
    share = -(tails * along.conj()).real / np.maximum(np.abs(along) ** 2, NOT_ZERO)
    distances: Array = np.abs(tails + np.clip(share, 0, 1) * along)
    return distances


def ray_crossings(tails: Array, heads: Array) -> Array:
    """Return +1 for each segment that crosses the positive x axis upwards, −1 if downwards, and else 0."""
    side = cross(tails, heads)
    up = (tails.imag <= 0) & (heads.imag > 0) & (side > 0)
    down = (tails.imag > 0) & (heads.imag <= 0) & (side < 0)
    crossings: Array = up.astype(np.int8) - down
    return crossings


def windings(corners: Array) -> Array:
    """Return how often each polygon winds round the origin."""
    turns: Array = ray_crossings(corners, following(corners)).sum(axis=-1)
    return turns


def net_counts(points: Array, tails: Array, heads: Array, weights: Array) -> Array:
    """Return the winding number of a closed set of weighted segments round each point."""
    order = np.argsort(points.imag)
    heights = points.imag[order]
    # A segment is tried only against the points that are level with it.
    first = np.searchsorted(heights, np.minimum(tails.imag, heads.imag))
    counts = np.searchsorted(heights, np.maximum(tails.imag, heads.imag)) - first
    total = np.zeros(len(points), holding(magnitude(weights) * len(weights)))
    for batch in np.array_split(np.arange(len(tails)), int(counts.sum()) // 1_000_000 + 1):
        places, owner = ranges(first[batch], counts[batch])
        segment = batch[owner]
        point = order[places]
        crossings = ray_crossings(tails[segment] - points[point], heads[segment] - points[point])
        np.add.at(total, point, crossings * weights[segment].astype(total.dtype))
    return total


def properly_cross(
    tails: Array, heads: Array, other_tails: Array, other_heads: Array, slack: float = ROUNDING
) -> Array:
    """Say whether segments cross at a point inside both. Touching is not crossing."""

    def straddle(tail: Array, head: Array, one: Array, other: Array) -> Array:
        first, second = cross(head - tail, one - tail), cross(head - tail, other - tail)
        apart: Array = (np.minimum(first, second) < -slack) & (np.maximum(first, second) > slack)
        return apart

    both: Array = straddle(tails, heads, other_tails, other_heads)
    both &= straddle(other_tails, other_heads, tails, heads)
    return both


def self_crossing(corners: Array) -> bool:
    """Say whether two sides of one polygon cross."""
    return bool(properly_cross(corners, following(corners), corners[:, None], following(corners)[:, None]).any())


def sticks_out(corners: Array, tails: Array, heads: Array) -> bool:
    """Say whether any of these segments is seen to pass through a polygon."""
    if properly_cross(corners, following(corners), tails[:, None], heads[:, None]).any():
        return True
    seen = corners - ((tails + heads) / 2)[:, None]
    around = seen[windings(seen) != 0]
    return bool((segment_distances(around, following(around)).min(axis=1) > ROUNDING).any())


def cells_of(corners: Array, radius: float) -> Array:
    """Return a coarse cell for each polygon.

    Those that overlap, and are within `radius` of their middles, get neighbours.
    """
    middles = corners.mean(axis=1) / (2.01 * radius)
    cells: Array = np.floor(middles.real).astype(np.int64) * 2**31 + np.floor(middles.imag).astype(np.int64)
    return cells


def cells_around(cells: Array) -> Array:
    """Return these cells and their neighbours."""
    steps = np.array([x * 2**31 + y for x in (-1, 0, 1) for y in (-1, 0, 1)])
    return np.unique(np.unique(cells)[:, None] + steps)


def first_of_each(points: Array, size: float) -> Array:
    """Return where each different point first occurs, in order."""
    return np.sort(np.unique(snapped(points, POINT_STEP * size), return_index=True)[1])


def place(point: complex) -> str:
    """Write a point, for a message."""
    return f"({round(point.real, 3) + 0.0:g}, {round(point.imag, 3) + 0.0:g})"
