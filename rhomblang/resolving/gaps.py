"""Cutting pieces from tiles to fill the gaps that whole tiles leave. All gaps are worked on at once."""

from __future__ import annotations

import os
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import shapely

from rhomblang.model.columns import Array, by_value, distinct, ranges
from rhomblang.resolving.regions import solid_parts

# Wider gaps are halved, since the cost of filling one grows faster than its size.
_WIDEST_GAP = 5.0
_PER_THREAD = 150


def _threaded(operation: Callable[[Array, Array], Array], left: Array, right: Array) -> Array:
    """shapely lets go of the interpreter while it works, so threads use every core."""
    threads = min(os.cpu_count() or 1, 8, len(left) // _PER_THREAD)
    if threads < 2:
        return operation(left, right)
    with ThreadPoolExecutor(threads) as pool:
        return np.concatenate(list(pool.map(operation, np.array_split(left, threads), np.array_split(right, threads))))


def _halved(gaps: Array, needs: Array) -> tuple[Array, Array]:
    while True:
        bounds = shapely.bounds(gaps).reshape(-1, 4)
        sizes = bounds[:, 2:] - bounds[:, :2]
        wide = np.flatnonzero(sizes.max(axis=1, initial=0) > _WIDEST_GAP)
        if not len(wide):
            return gaps, needs
        axis = sizes[wide].argmax(axis=1)
        first, second = bounds[wide] + [-1, -1, 1, 1], bounds[wide] + [-1, -1, 1, 1]
        rows = np.arange(len(wide))
        first[rows, axis + 2] = second[rows, axis] = bounds[wide, axis] + 0.4937 * sizes[wide, axis]
        twice = np.tile(wide, 2)
        halves, owners = solid_parts(shapely.intersection(gaps[twice], shapely.box(*np.vstack([first, second]).T)))
        gaps, needs = (
            np.append(np.delete(gaps, wide), halves),
            np.append(np.delete(needs, wide), needs[twice[owners]]),
        )


def fill_gaps(gaps: Array, needs: Array, shapes: Array, cores: Array, supply: Array) -> tuple[Array, Array]:
    """Cover each gap as often as it needs. Returns the tile that each piece is from, and the pieces."""
    gaps, needs = _halved(gaps, needs)
    spare = np.flatnonzero(supply > 0)
    gap, tile = shapely.STRtree(cores[spare]).query(gaps, "intersects")
    tile = spare[tile]
    overlap = shapely.area(_threaded(shapely.intersection, gaps[gap], shapes[tile])).round(7)
    order = np.lexsort((tile, -overlap, gap))
    # Each gap gets a queue of tiles, with an entry for each copy that it could use.
    copy, entry = ranges(np.zeros(len(order), int), np.minimum(supply[tile], needs[gap])[order])
    gap, tile = gap[order][entry], tile[order][entry]
    place, end = (np.searchsorted(gap, np.arange(len(gaps)), side) for side in ("left", "right"))
    entries, parts = [np.zeros(0, int)], [np.empty(0, object)]
    while (live := place < end).any():
        gaps, needs, place, end = gaps[live], needs[live], place[live], end[live]
        hit = np.flatnonzero(shapely.intersects(cores[tile[place]], gaps))
        taken, taker = solid_parts(_threaded(shapely.intersection, gaps[hit], shapes[tile[place[hit]]]))
        left, leaver = solid_parts(_threaded(shapely.difference, gaps[hit], shapes[tile[place[hit]]]))
        entries.append(place[hit[taker]])
        parts.append(taken)
        missed = np.delete(np.arange(len(gaps)), hit)
        deeper = needs[hit[taker]] > 1
        parents = np.concatenate([missed, hit[leaver], hit[taker][deeper]])
        gaps = np.concatenate([gaps[missed], left, taken[deeper]])
        needs = needs[parents] - (np.arange(len(parents)) >= len(missed) + len(left))
        place, end = place[parents] + 1, end[parents]
    used, cut = np.concatenate(entries), np.concatenate(parts)
    examples, numbers = distinct([tile[used], copy[used]])
    joined = cut[examples]
    for number, places in by_value(numbers):
        if len(places) > 1:
            joined[number] = shapely.union_all(cut[places])
    # Shrinking and growing again takes off the spikes that rounding leaves along collinear sides.
    cleaned = shapely.buffer(
        shapely.buffer(joined, -1e-8, join_style="mitre", mitre_limit=1e4), 1e-8, join_style="mitre", mitre_limit=1e4
    )
    pieces, owners = solid_parts(cleaned)
    return tile[used[examples]][owners], pieces
