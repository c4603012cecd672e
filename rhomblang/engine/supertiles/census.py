"""How many tiles a start grows into, worked out without placing any."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from rhomblang.engine.supertiles.locking import GROWING
from rhomblang.model.numbers.columns import Array, narrow
from rhomblang.model.rules.substitution import Substitution


def families(rule: Substitution, roots: Iterable[int]) -> dict[int, Counter[tuple[int, int]]]:
    """Return, for each prototile that descends from the roots, its children by (kind, sign), with aliases replaced.

    In a random rule those are the children of its first block. Later blocks differ only in which are mirrored.
    """
    aliases = [rule.canonical(kind) for kind in range(len(rule.prototiles))]
    found: dict[int, Counter[tuple[int, int]]] = {}
    waiting = {aliases[root].kind for root in roots}
    while waiting:
        parent = waiting.pop()
        family = found.setdefault(parent, Counter())
        for (kind, sign), count in rule.dissections.tally(parent).items():
            if aliases[kind].sign:
                family[aliases[kind].kind, sign * aliases[kind].sign] += count
        later = {kind for fixed in rule.by_block[1:] for kind, _ in fixed.dissections.tally(parent)}
        waiting |= ({kind for kind, _ in family} | later) - found.keys()
    return dict(sorted(found.items()))


class Size(NamedTuple):
    """The tiles in the root's supertile of some level, and in the largest supertile of that level."""

    root: int
    largest: int


class Census:
    """Counts before any cancelling: exact for a rule with no negative tiles, else upper bounds."""

    def __init__(self, rule: Substitution, root: int) -> None:
        self.families = families(rule, [root])
        self.kinds = list(self.families)
        # One row for each sort of child of each parent.
        rows = [
            (parent, child, sign, count)
            for parent, family in self.families.items()
            for (child, sign), count in family.items()
        ]
        self._parents, self._children, signs, self._counts = np.array(rows, np.int64).reshape(-1, 4).T
        self.children = int(self._counts.sum())
        subtracts = bool((signs < 0).any()) or rule.canonical(root).sign < 1
        # A prototile that is to be finished may have no area, and simply holds nothing.
        has_flat_or_negative = not rule.finish_levels and any(rule.area(kind) <= 0 for kind in self.kinds)
        self.signed = subtracts or has_flat_or_negative
        # What each kind finally holds, and so the kinds that are drawn.
        self.holds = {
            kind: Counter(rule.children(kind).kind.tolist() if rule.finish_levels else [kind]) for kind in self.kinds
        }
        self.drawn = sorted({kind for held in self.holds.values() for kind in held})
        # If every child is mirrored, the hand of the tiles comes back every second generation.
        flips = (rule.prototiles[parent].mirrored != rule.prototiles[child].mirrored for parent, child, *_ in rows)
        self.period = 2 if rows and all(flips) and not rule.is_random else 1
        self._root = rule.canonical(root).kind
        self._sizes: list[Size] = []
        counts = np.ones(len(rule.prototiles))
        if rule.finish_levels:
            self._sizes.append(Size(1, 1))
            counts[self.kinds] = [held.total() for held in self.holds.values()]
        # The tiles in each kind at the next level. To keep the floats in range, they are to be shifted by so many bits.
        self._next: tuple[Array, int] = counts, 0
        self._exact_sizes = [np.ones(len(counts), np.int8)] * rule.finish_levels + [counts.astype(np.int64)]

    def size(self, level: int) -> Size:
        """Return the size of a level's supertiles, to the precision of a float, and quick at any level."""
        with GROWING:
            while len(self._sizes) <= level:
                sizes, shift = self._next
                self._sizes.append(Size(int(sizes[self._root]) << shift, int(sizes.max()) << shift))
                sizes = np.bincount(self._parents, self._counts * sizes[self._children], len(sizes))
                self._next = (sizes / 2.0**400, shift + 400) if sizes.max() > 2.0**800 else (sizes, shift)
        return self._sizes[level]

    def exact_sizes(self, level: int) -> Array:
        """Count the tiles in a supertile of each kind."""
        with GROWING:
            while len(self._exact_sizes) <= level:
                below = self._exact_sizes[-1].astype(object)
                sizes = np.zeros(len(below), object)
                np.add.at(sizes, self._parents, below[self._children] * self._counts)
                self._exact_sizes.append(narrow(sizes))
        return self._exact_sizes[level]
