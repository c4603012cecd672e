"""Choosing tiles that do not overlap, so as to leave as little as possible uncovered.

Each tile is probed near each of its corners. A probe that only one tile can still cover forces that
tile, which rules out those that overlap it, which may force others. Where whole tiles can fill a
region exactly, this nearly always finds them. Where nothing is forced, the probe with the fewest
tiles left gets the one that strands the fewest other probes.
"""

from __future__ import annotations

import heapq

import numpy as np
import shapely

from rhomblang.engine.lattice import pairs
from rhomblang.model.columns import Array, ranges
from rhomblang.model.plane import ASKEW

_MOST_COMPARED = 4


class _Lists:
    """For each key, the values that were paired with it, in rising order."""

    def __init__(self, keys: Array, values: Array, size: int) -> None:
        self.values = values[np.lexsort((values, keys))]
        self.counts = np.bincount(keys, minlength=size)
        self.starts = np.cumsum(self.counts) - self.counts

    def of(self, key: int) -> Array:
        return self.values[self.starts[key] : self.starts[key] + self.counts[key]]

    def of_all(self, keys: Array) -> Array:
        found: Array = self.values[ranges(self.starts[keys], self.counts[keys])[0]]
        return found


def pack(cores: Array, corners: Array) -> Array:
    """The numbers of the chosen tiles. `cores` are the tiles, shrunk a little so that neighbours do not touch."""
    probes = (0.7 * corners + 0.3 * corners.mean(axis=1, keepdims=True) + ASKEW / 997).ravel()
    # Probes that nearly coincide say the same thing.
    probes = probes[np.unique((probes * 4).round(), return_index=True)[1]]
    inner = shapely.point_on_surface(cores)
    tile, probe = shapely.STRtree(np.append(shapely.points(pairs(probes)), inner)).query(cores, "intersects")
    size = len(probes) + len(cores)
    probes_of, tiles_of = _Lists(tile, probe, len(cores)), _Lists(probe, tile, size)
    tree = shapely.STRtree(cores)
    free = np.ones(len(cores), bool)
    left = tiles_of.counts.copy()

    def consequences(choice: int) -> tuple[int, int, Array, Array, Array]:
        """Probes stranded; the choice; the tiles that it rules out; their probes, and how many each loses."""
        near = tree.query(cores[choice])
        near = near[free[near]]
        rivals = near[shapely.intersects(cores[choice], cores[near])]
        touched, losses = np.unique(probes_of.of_all(rivals), return_counts=True)
        return (int((left[touched] == losses).sum()) - probes_of.counts[choice], choice, rivals, touched, losses)

    chosen = []
    waiting = [(count, number) for number, count in enumerate(left.tolist()) if count]
    heapq.heapify(waiting)
    while waiting:
        count, number = heapq.heappop(waiting)
        if count != left[number]:
            continue
        candidates = tiles_of.of(number)
        options = map(consequences, candidates[free[candidates]][:_MOST_COMPARED].tolist())
        _, choice, rivals, touched, losses = min(options, key=lambda option: option[:2])
        chosen.append(choice)
        free[rivals] = False
        left[touched] -= losses
        open_ = touched[left[touched] > 0]
        for entry in zip(left[open_].tolist(), open_.tolist(), strict=True):
            heapq.heappush(waiting, entry)
    return np.array(chosen, np.int64)
