"""The paper's circulant matrices of an edge, and the matrix that counts a rule's tiles.

M counts the steps in each direction. S = M·Mᵀ counts the pairs of steps by the angle between them,
which for variant a is the number of children T_(s+t) of T_s; it is M² when steps come in ± pairs.
Half-integer steps double n, as in the paper, so that their M and S have 4n rows.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence

import numpy as np

from rhomblang.analysis.algebra import full_turns
from rhomblang.engine.supertiles.hierarchy import Hierarchy
from rhomblang.errors import LimitError
from rhomblang.model.numbers.columns import Array
from rhomblang.model.numbers.tolerances import HAIR, NOT_ZERO, ROUNDING

# Entries of the counting matrix times generations.
MAX_COUNTING_WORK = 10_000_000
MAX_DENSE = 800


def circulant(first_row: Array) -> Array:
    places = np.arange(len(first_row))
    matrix: Array = first_row[(places - places[:, None]) % len(places)]
    return matrix


class EdgeMatrices:
    def __init__(self, turns: Sequence[int], n: int, halves: bool) -> None:
        powers, order = full_turns(turns, n, halves)
        self.n = n
        self.m = np.bincount(powers, minlength=order)
        self.s = circulant(self.m) @ self.m
        self.n_t = self.s[:: 1 + halves]
        self.paired = bool(np.array_equal(self.m, np.roll(self.m[::-1], 1)))
        self.eigenvalues = np.fft.fft(self.m).conj()

    def reduced(self) -> Array:
        """Return n′: rows and columns T1 to T(n−1), with flat tiles left out and negative ones subtracted."""
        rows = circulant(self.n_t)[1 : self.n]
        reduced: Array = rows[:, 1 : self.n] - rows[:, : self.n : -1]
        return reduced

    def by_shape(self) -> Array:
        """Return n″, which is n′ with T_s and T_(n−s) taken as one shape, thinnest first."""
        reduced = self.reduced()[: self.n // 2]
        half = self.n // 2
        folded = reduced[:, :half].copy()
        folded[:, : (self.n - 1) // 2] += reduced[:, : half - 1 : -1]
        return folded


def signed_counts(hierarchy: Hierarchy, generations: int) -> dict[int, int]:
    """Return the exact net number of each prototile that has area, with negative tiles counted as −1."""
    rule = hierarchy.rule
    families = hierarchy.census.families
    entries = sum(map(len, families.values()))
    phases = len(rule.edges) if rule.paper else 1
    if entries * generations > MAX_COUNTING_WORK * phases:
        most = MAX_COUNTING_WORK // entries
        raise LimitError(f"this rule's tiles can be counted up to generation {most:,}", "use a smaller generation")
    alias = rule.canonical(hierarchy.start.kind)
    counts = Counter({alias.kind: hierarchy.copies * alias.sign})
    for _ in range(generations):
        parents = counts
        counts = Counter()
        for parent, number in parents.items():
            for (kind, sign), children in families[parent].items():
                counts[kind] += sign * children * number
    if rule.finish_levels:
        holders = counts
        counts = Counter()
        for holder, number in holders.items():
            counts.update({kind: number * held for kind, held in hierarchy.census.holds[holder].items()})
        return {kind: counts[kind] for kind in hierarchy.census.drawn}
    return {kind: counts[kind] * (1 if rule.area(kind) > 0 else -1) for kind in families if rule.area(kind)}


class Mixing:
    """The long-run behaviour of the prototiles with area, over one whole schedule of variants."""

    def __init__(self, hierarchy: Hierarchy) -> None:
        rule = hierarchy.rule
        families = hierarchy.census.families
        phases = len(rule.paper.schedule) if rule.paper else 1
        # A mirror image counts as the prototile that it is the image of.
        size = len(rule.written_kinds) // phases
        if size * phases < len(rule.kinds):
            families = {rule.prototiles[parent].base: family for parent, family in families.items()}
        self.kinds = [kind for kind in sorted(families) if kind < size and rule.area(kind)]
        self.frequencies: Array | None = None
        self.primitive: bool | None = None
        if size > MAX_DENSE or not self.kinds:
            return
        net, any_ = np.zeros((2, phases, size, size))
        for parent, family in families.items():
            for (kind, sign), count in family.items():
                net[parent // size, parent % size, kind % size] += sign * count / rule.inflation**2
                any_[parent // size, parent % size, kind % size] = 1
        step = net[0]
        reach = any_[0]
        for phase in range(1, phases):
            step = step @ net[phase]
            reach = np.sign(reach @ any_[phase])
        step, reach = (matrix[np.ix_(self.kinds, self.kinds)] for matrix in (step, reach))
        # A primitive matrix is positive by the power (size − 1)² + 1.
        for _ in range(2 * len(self.kinds).bit_length()):
            reach = np.sign(reach @ reach)
        self.primitive = bool(reach.all())
        if (root := rule.canonical(hierarchy.start.kind).kind) in self.kinds:
            self.frequencies = _settled(step, self.kinds.index(root))


def _settled(step: Array, root: int) -> Array | None:
    """Return the shares that the root's counts tend to, or None if they swing or outgrow the area."""
    power = step
    for _ in range(26):
        power = power @ power
        power /= max(np.abs(power).max(), NOT_ZERO)
    limit = power[root]
    if abs(limit.sum()) < ROUNDING or not np.allclose(limit @ step, limit, rtol=0, atol=HAIR * np.abs(limit).max()):
        return None
    shares: Array = limit / limit.sum()
    return shares
