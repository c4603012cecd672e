"""Tile ids. The tiles of a supertile are numbered depth first, so each supertile is a run of numbers.

Users store ids, so the numbering must be the same in every release.
"""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction

import attrs
import numpy as np

from rhomblang.engine.supertiles.census import Census
from rhomblang.model.chance import MAX_RANDOM, Purpose, hashed, key_of
from rhomblang.model.numbers.columns import Array, add, holding, magnitude
from rhomblang.model.placed import Placed
from rhomblang.model.rules.substitution import Substitution


def _sums_before(sizes: Array) -> Array:
    sizes = sizes.astype(holding(magnitude(sizes) * len(sizes)))
    sums: Array = np.cumsum(sizes, dtype=sizes.dtype) - sizes
    return sums


def _thresholds(weights: Sequence[Sequence[Fraction]]) -> Array:
    """Return a row for each block after the first, with the hash above which each kind draws it or a later one."""
    later = range(1, max(map(len, weights)))
    return np.array([[MAX_RANDOM * sum(own[:block]) // sum(own) for own in weights] for block in later], np.uint64)


class Numbering:
    """Gives each supertile the id of its first tile.

    In a plane, the supertile whose id is 0 is the spine's. Its child number `spine[level - 1]` is the spine's too, and
    is numbered first.

    A level and an id are a supertile's place in the hierarchy, so in a random rule they decide which block it draws.
    """

    def __init__(self, rule: Substitution, census: Census, spine: Sequence[int] = ()) -> None:
        self._order = rule.order
        self._census = census
        self.spine = spine
        # A tilted copy has as many tiles as its prototile.
        self._counted_as = np.array([tile.kind for tile in rule.prototiles])
        self._chances = rule.chances
        self._finish_levels = rule.finish_levels
        self._thresholds = _thresholds(rule.chances.weights) if rule.chances else np.zeros((0, 0), np.uint64)

    def blocks(self, kinds: Array, ids: Array, level: int) -> Array | None:
        """Return the block that each supertile draws, or None if there is no choice.

        The spine was found with the first blocks, so its own supertiles keep those.
        """
        if self._chances is None or level <= self._finish_levels:
            return None
        draws = hashed(key_of(self._chances.random, Purpose.BLOCK, level), ids)
        untilted = self._counted_as[kinds]
        blocks = np.zeros(len(ids), np.int8)
        for thresholds in self._thresholds:
            blocks += draws > thresholds[untilted]
        if self.spine:
            blocks[ids == 0] = 0
        return blocks

    def sizes(self, items: Placed, level: int) -> Array:
        """Count the tiles in each item."""
        sizes: Array = self._census.exact_sizes(level)[self._counted_as[items.code // self._order]]
        return sizes

    def of_start(self, items: Placed, level: int) -> Placed:
        return attrs.evolve(items, ids=_sums_before(self.sizes(items, level)))

    def of_children(self, parents: Placed, children: Placed, counts: Array, level: int) -> Placed:
        """Give some children their ids. The children of each parent come together, and there are `counts` of them."""
        assert parents.ids is not None
        sizes = self.sizes(children, level - 1)
        firsts = np.cumsum(counts) - counts
        before = _sums_before(sizes)
        parent = np.repeat(np.arange(len(parents)), counts)
        offsets = before - before[firsts[parent]]
        for first in firsts[(parents.ids == 0) & (counts > 0)] if self.spine else ():
            favoured = first + self.spine[level - 1]
            offsets[first:favoured] += sizes[favoured]
            offsets[favoured] = 0
        return attrs.evolve(children, ids=add(parents.ids[parent], offsets))
