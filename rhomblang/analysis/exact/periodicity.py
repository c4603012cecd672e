"""The periods of a table's tiling, by how its tiles look.

A pair of looks at some offset is *legal* if it occurs in the tiling. A shift is a period just when each tile of the
tiling and each tile of its shifted copy make a legal pair. For two tiles that overlap are then one and the same.
"""

from __future__ import annotations

import contextlib

import numpy as np

from rhomblang.analysis.exact.bounds import Unbounded
from rhomblang.analysis.exact.growth import leading_to, on_cycles
from rhomblang.analysis.exact.pairs import Pairing, shortest_two
from rhomblang.analysis.exact.registry import Registry
from rhomblang.model.columns import Array, add, distinct
from rhomblang.model.tolerances import SLACK

# Periods are looked for up to so many tiles' widths, or until there are so many pairs.
_LONGEST, _MOST_PAIRS = 64, 30_000


class _Legal:
    """The legal pairs whose points are up to a distance apart."""

    def __init__(self, pairing: Pairing, distance: float) -> None:
        self._looks, self._known = pairing.table.looks, Registry(2 + pairing.table.rank)
        self._known.number(self.by_looks(pairing.occurring(distance + SLACK)))
        self.pairs = self._known.vectors

    def by_looks(self, pairs: Array) -> Array:
        return np.vstack([self._looks[pairs[:2]], pairs[2:]])

    def has(self, pairs: Array) -> Array:
        return self._known.find(pairs) >= 0


def lacks_two_periods(pairing: Pairing) -> bool:
    """Whether it is proved that there are not two independent periods.

    Two supertiles of level k and of one class lie Qᵏx apart, if x is a return vector. Were the tiling periodic, they
    would in the end hold whole cells, and so that shift would be a period. Yet an illegal pair that comes of a cycle
    of overlaps is met at levels without end.
    """
    graph = pairing.overlaps
    recurring = graph.pairs[:, leading_to(graph.arrows.T, on_cycles(graph.arrows))]
    legal = _Legal(pairing, float(np.abs(pairing.table.floats(recurring[2:])).max(initial=0)))
    return not legal.has(legal.by_looks(recurring)).all()


def _periods_within(pairing: Pairing, legal: _Legal, length: float, wanted: int) -> Array:
    table, pairs = pairing.table, legal.pairs
    floats, found = table.floats(pairs[2:]), np.zeros(0, complex)
    tried = np.flatnonzero((pairs[0] == pairs[0, 0]) & (pairs[1] == pairs[0, 0]) & pairs[2:].any(axis=0))
    tried = tried[distinct(pairs[2:, tried])[0]]
    for column in tried[np.argsort(np.abs(floats[tried]), kind="stable")].tolist():
        more = np.append(found, floats[column])
        if abs(floats[column]) > length or len(found) == wanted:
            break
        if len(shortest_two(more)) > len(found):
            near = pairs[:, np.abs(floats - floats[column]) < 2 * table.radius]
            found = more if legal.has(np.vstack([near[:2], add(near[2:], -pairs[2:, [column]])])).all() else found
    return found


def shortest_periods(pairing: Pairing, wanted: int) -> Array:
    """Up to so many independent ones, as floats. The search is bounded, so there may be more than it finds."""
    width, found = 2 * pairing.table.radius, np.zeros(0, complex)
    with contextlib.suppress(Unbounded):
        for widths in 2 ** np.arange(1, _LONGEST.bit_length()):
            legal = _Legal(pairing, (widths + 1) * width)
            found = _periods_within(pairing, legal, widths * width, wanted)
            if len(found) == wanted or legal.pairs.shape[1] > _MOST_PAIRS:
                break
    return found
