"""How the tiles of some small patches meet. Floats only suggest which corners may lie on which sides."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from rhomblang.engine.graph.junctions import on_segments
from rhomblang.model.numbers.columns import Array, add, distinct, ranges, varying
from rhomblang.model.numbers.space import Space


class Polygons(NamedTuple):
    """The corners of one polygon after another, exactly and as floats. Each polygon has a count, and is in a patch."""

    exact: Array
    floats: Array
    counts: Array
    patches: Array


class Contacts(NamedTuple):
    """Each side is cut into stretches at the vertices on it. There is a row for each, in order round each tile.

    A stretch is on a `side` of a `tile`, and runs from the vertex `tail` to the vertex `head`. If the tail is not that
    side's first corner, it is a `junction`.
    """

    tile: Array
    side: Array
    tail: Array
    head: Array
    junction: Array
    # For each vertex: its exact point, and whether tiles go all round it.
    points: Array
    complete: Array


def following_rows(counts: Array) -> Array:
    """Return the row after each, where rows run round one polygon after another."""
    rows = np.arange(1, counts.sum() + 1)
    ends = np.cumsum(counts)
    rows[ends - 1] = ends - counts
    return rows


def _is_shared(tails: Array, heads: Array) -> Array:
    """Say whether some other segment has the same two ends, or it has no length."""
    numbers = distinct([np.minimum(tails, heads), np.maximum(tails, heads)])[1]
    shared: Array = (np.bincount(numbers)[numbers] > 1) | (tails == heads)
    return shared


def _is_between(space: Space, before: Array, after: Array) -> Array:
    """Say whether two steps that are not 0 go the same way."""
    examples, which = distinct([*varying(before), *varying(after)])
    before = before[:, examples]
    after = after[:, examples]
    product = space.conjugate_times(before, after)
    is_real = (product == space.conjugate_times(after, before)).all(axis=0)
    # They are in line, so the angle between them is 0 or π, and floats can tell which.
    is_forward = np.cos(np.angle(space.far_floats(before)) - np.angle(space.far_floats(after))) > 0
    found: Array = (is_real & is_forward)[which]
    return found


def _junctions(space: Space, points: Array, floats: Array, tails: Array, heads: Array) -> tuple[Array, Array, Array]:
    """Return each side and vertex that lies inside it, and how far along the side that is."""
    # A side that two tiles share whole can have no other corner on it.
    lone = np.flatnonzero(~_is_shared(tails, heads))
    corners = np.unique(np.append(tails[lone], heads[lone]))
    side, vertex, along = on_segments(floats[corners], floats[tails[lone]], floats[heads[lone]], loosely=True)
    side = lone[side]
    vertex = corners[vertex]
    kept = np.flatnonzero((vertex != tails[side]) & (vertex != heads[side]))
    if len(kept):
        at, start, end = (points[:, rows[kept]] for rows in (vertex, tails[side], heads[side]))
        kept = kept[_is_between(space, add(at, -start), add(end, -at))]
    return side[kept], vertex[kept], along[kept]


def contacts_of(polygons: Polygons, space: Space | None) -> Contacts:
    """Find how the polygons meet.

    All the patches are near the origin. Without a `space`, the tiles are known to meet corner to corner.
    """
    side, tile = ranges(np.zeros(len(polygons.counts), int), polygons.counts)
    patches = polygons.patches[tile]
    examples, tail = distinct([patches, *varying(polygons.exact)])
    points = polygons.exact[:, examples]
    junction = np.zeros(len(tile), bool)
    counts = polygons.counts
    if space:
        # Side by side, so that they do not meet.
        row, column = np.divmod(patches[examples], math.isqrt(int(patches.max())) + 1)
        floats = polygons.floats[examples] + (column + 1j * row) * (2 * np.abs(polygons.floats).max() + 1)
        cut, vertex, along = _junctions(space, points, floats, tail, tail[following_rows(counts)])
        rows = np.append(np.arange(len(tile)), cut)
        order = np.lexsort((np.append(np.full(len(tile), -1), along), rows))
        junction = order >= len(tile)
        tail = np.append(tail, vertex)[order]
        tile = tile[rows[order]]
        side = side[rows[order]]
        counts = np.bincount(tile)
    head = tail[following_rows(counts)]
    complete = np.ones(len(examples), bool)
    complete[tail[~_is_shared(tail, head)]] = False
    return Contacts(tile, side, tail, head, junction, points, complete)
