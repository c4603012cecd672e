"""The paper's grid: the children of T_s are the parallelograms on pairs of steps.

T_s stands on two arrows a and b = a + s that leave one corner. Child (i, j) is the parallelogram on
step i of a's walk and step j of b's, at the sum of their start points:

        b ┌─────┬─────┐
          │ 0,1 │ 1,1 │      With t = s + k_j − k_i the child is T_t, or T_(n−t) if
          ├─────┼─────┤      just one of the two steps is primed. Its first corner
          │ 0,0 │ 1,0 │      is the one that both its arrows leave.
          └─────┴─────┘ a
"""

from __future__ import annotations

import functools
from collections import Counter
from collections.abc import Sequence

import attrs
import numpy as np

from rhomblang.model.numbers.columns import Array, add, narrow
from rhomblang.model.numbers.ring import ring_of
from rhomblang.model.rules.dissections import Dissection
from rhomblang.model.rules.prototiles import Edge, Step, directions


def child_index(s: int, first: Array, second: Array, unlike: Array, n: int) -> Array:
    """Return the index of the child on steps of these directions; `unlike` where just one is primed."""
    t = s + second - first
    index: Array = np.where(unlike, n - t, t) % (2 * n)
    return index


def pair_counts(steps: Sequence[Step], n: int) -> Array:
    """Return how many pairs of steps differ by each angle: those primed alike in row 0, the others in row 1."""
    turns = np.array(directions(steps))
    primed = np.array([step.primed for step in steps])
    sorts = (turns - turns[:, None]) % (2 * n) + 2 * n * (primed != primed[:, None])
    return np.bincount(sorts.ravel(), minlength=4 * n).reshape(2, -1)


def child_counts(pairs: Array, s: int, n: int) -> Array:
    """Return how many children T_s has of each index from 0 to 2n − 1, from its edge's `pair_counts`."""
    index = child_index(s, np.array(0), np.arange(2 * n), np.array([[False], [True]]), n)
    return np.bincount(index.ravel(), pairs.ravel(), 2 * n).astype(np.int64)


def keeps_parity(steps: Sequence[Step], n: int) -> bool:
    """Say whether even tiles have only even children, and so odd tiles only odd ones."""
    return len({(step.direction + n * step.primed) % 2 for step in steps}) == 1


@attrs.frozen(slots=False)
class Grid:
    """Prototiles are numbered by phase of the schedule, then by place in `members`, their indices s."""

    n: int
    phases: tuple[Edge, ...]
    members: range

    def _parent(self, kind: int) -> tuple[tuple[Step, ...], int, int]:
        """Return a prototile's steps, its s, and the number of the first prototile of its children's phase."""
        phase, place = divmod(kind, len(self.members))
        steps = self.phases[phase].steps
        return steps, self.members[place], steps[0].edge * len(self.members)

    @functools.cached_property
    def _pair_counts(self) -> list[Array]:
        return [pair_counts(edge.steps, self.n) for edge in self.phases]

    def tally(self, kind: int) -> Counter[tuple[int, int]]:
        _, s, first = self._parent(kind)
        counts = child_counts(self._pair_counts[kind // len(self.members)], s, self.n)
        return Counter({(first + t // self.members.step, 1): int(counts[t]) for t in np.flatnonzero(counts).tolist()})

    def __getitem__(self, kind: int) -> Dissection:
        steps, s, first = self._parent(kind)
        ring = ring_of(2 * self.n)
        turns = np.array(directions(steps))
        primed = np.array([step.primed for step in steps])
        unlike = primed[:, None] != primed
        index = child_index(s, turns[:, None], turns, unlike, self.n)
        arrows = turns + self.n * primed
        turn = np.where(unlike, s + arrows, arrows[:, None]) % ring.order
        tails = np.arange(len(steps)) + primed
        along_a, along_b = (narrow(ring.walk(turns + side)[:, tails]) for side in (0, s))
        kinds = first + index.ravel() // self.members.step
        offsets = add(along_a[:, :, None], along_b[:, None, :]).reshape(ring.degree, -1)
        return Dissection(kinds, turn.ravel(), offsets, np.ones(index.size, np.int8))
