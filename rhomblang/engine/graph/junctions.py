"""Corners that lie on a neighbour's side.

The vertices are exact, and this only asks which lie on which sides. Tiles are far wider than the tolerance
used for that, so a corner so near to a side can only be on it.
"""

from __future__ import annotations

import numpy as np

from rhomblang.model.numbers.columns import Array, group, ranges
from rhomblang.model.numbers.tolerances import SEARCH_MARGIN, SLACK, TOUCH, snapped

_AT_ONCE = 100_000


def split_sides(points: Array, tails: Array, heads: Array, others: Array | None = None) -> tuple[Array, Array, Array]:
    """Return sides between numbered points, cut at the points on them: the tails and heads, and the side of each part.

    `others` are points that may lie on a side, and are the ends of none.
    """
    order, starts = group([np.minimum(tails, heads), np.maximum(tails, heads)])
    # A side that two tiles share whole can have no other corner on it.
    lone = order[starts[np.diff(starts, append=len(order)) == 1]]
    if not len(lone):
        return tails, heads, np.arange(len(tails))
    corners = np.unique(np.concatenate([tails[lone], heads[lone], tails[:0] if others is None else others]))
    side, corner, along = on_segments(points[corners], points[tails[lone]], points[heads[lone]])
    sides = np.append(np.arange(len(tails)), lone[side])
    order = np.lexsort((np.append(np.zeros(len(tails)), along), sides))
    sides = sides[order]
    starts = np.append(tails, corners[corner])[order]
    return starts, np.where(np.diff(sides, append=-1) == 0, np.roll(starts, -1), heads[sides]), sides


def on_segments(points: Array, tails: Array, heads: Array, *, loosely: bool = False) -> tuple[Array, Array, Array]:
    """Return each segment and point that lies inside it, and how far along it that is.

    To be tested exactly afterwards, they may be found `loosely`: with all that are near, even at the ends.
    """
    across, clear = (SLACK, -SLACK) if loosely else (TOUCH, TOUCH)
    lengths = np.abs(heads - tails)
    # A segment is tried against the points in the two rows, at most, that it passes through.
    height = 1.01 * lengths.max()
    width = np.ptp(points.real) + 4 * height

    def keys(x: Array, rows: Array) -> Array:
        found: Array = (rows - lowest) * width + (x - left)
        return found

    rows = snapped(points.imag, height)
    lowest = rows.min()
    left = points.real.min()
    order = np.argsort(keys(points.real, rows))
    ordered = keys(points.real, rows)[order]
    low, high = (snapped(end(tails.imag, heads.imag), height) for end in (np.minimum, np.maximum))
    tried = np.append(np.arange(len(tails)), np.flatnonzero(high > low))
    rows = np.append(low, high[high > low])
    first = np.searchsorted(ordered, keys(np.minimum(tails.real, heads.real)[tried] - SEARCH_MARGIN, rows))
    last = np.searchsorted(ordered, keys(np.maximum(tails.real, heads.real)[tried] + SEARCH_MARGIN, rows))
    found = []
    for start in range(0, len(tried), _AT_ONCE):
        part = slice(start, start + _AT_ONCE)
        places, owner = ranges(first[part], (last - first)[part])
        segment = tried[part][owner]
        point = order[places]
        seen = (points[point] - tails[segment]) * (heads[segment] - tails[segment]).conj() / lengths[segment]
        on = (np.abs(seen.imag) < across) & (seen.real > clear) & (seen.real < lengths[segment] - clear)
        found.append((segment[on], point[on], seen.real[on]))
    segments, corners, distances = map(np.concatenate, zip(*found, strict=True))
    return segments, corners, distances
