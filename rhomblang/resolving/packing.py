"""Choosing tiles that do not overlap, so as to leave as little as possible uncovered.

A probe that only one free tile can still cover forces that tile, which rules out those that overlap it,
which may force others. Where whole tiles can fill a region exactly, this nearly always finds them. Then
come rounds in which a few tiles are chosen unforced: those that have the fewest rivals for some way round.

Every round treats all tiles at once, by what is near each, and there is a fixed number of rounds. So the
result is the same in any window that holds a tile's surroundings, and has the symmetries of the marks.
"""

from __future__ import annotations

import numpy as np

from rhomblang.model.numbers.columns import Array
from rhomblang.resolving.overlaps import Overlaps, Pairs

_FIRST_FORCED = 14
_UNFORCED = 9
_LATER_FORCED = 3


def ranked(scores: Array, marks: Array) -> Array:
    """Return scores below 2^28, with ties broken by the marks. Every rank is above 0."""
    ranks: Array = (scores.astype(np.int64) << 34) + (marks >> np.uint64(31)).astype(np.int64) + 1
    return ranks


def best_rival(pairs: Pairs, ranks: Array) -> Array:
    best = np.zeros_like(ranks)
    np.maximum.at(best, pairs.one, ranks[pairs.other])
    return best


class _Packing:
    """`pairs` are the overlaps among the tiles that are still free."""

    def __init__(self, overlaps: Overlaps, fitting: Array, known: Array) -> None:
        self.overlaps = overlaps
        self.known = known
        self.free = fitting.copy()
        self.chosen = np.zeros(len(fitting), bool)
        self.pairs = overlaps.pairs
        self._drop_settled()

    def _drop_settled(self) -> None:
        self.pairs = self.pairs.only(self.free[self.pairs.one] & self.free[self.pairs.other])

    def _take(self, scores: Array, apart: int) -> bool:
        """Take the tiles with a score that beats all others within so many overlaps, and say if there were any."""
        ranks = np.where(self.free & self.known & (scores > 0), ranked(scores, self.overlaps.marks), 0)
        rival = farther = best_rival(self.pairs, ranks)
        for _ in range(apart - 1):
            farther = np.maximum(farther, best_rival(self.pairs, farther))
        best = (ranks > 0) & (ranks >= farther)
        # A tile that ties with a rival overlaps its own image, so neither stays whole.
        taken = best & (ranks > rival)
        self.chosen |= taken
        self.free &= ~best
        self.free[self.pairs.other[taken[self.pairs.one]]] = False
        self._drop_settled()
        return bool(best.any())

    def force(self, rounds: int) -> None:
        for _ in range(rounds):
            hidden = np.zeros(len(self.free), np.uint64)
            np.bitwise_or.at(hidden, self.pairs.one, self.overlaps.hides[self.pairs.sort])
            alone = np.bitwise_count(self.overlaps.probes[self.overlaps.kinds] & ~hidden).astype(np.int64)
            rivals = np.bincount(self.pairs.one, minlength=len(self.free))
            if not self._take(np.where(rivals == 0, 64, alone), 1):
                return

    def guess(self, apart: int) -> None:
        self._take(2**20 - np.bincount(self.pairs.one, minlength=len(self.free)), apart)


def pack(overlaps: Overlaps, fitting: Array, known: Array) -> Array:
    """Say which tiles stay whole, of those that fit. One whose rivals are not all `known` is never chosen."""
    packing = _Packing(overlaps, fitting, known)
    packing.force(_FIRST_FORCED)
    for number in range(_UNFORCED):
        if len(packing.pairs.one):
            packing.guess(2 if number < _UNFORCED - 3 else 1)
            packing.force(_LATER_FORCED)
    packing.force(1)
    return packing.chosen
