"""The search for whole, positive children of any shape that match in edge type and arrow.

The front is the boundary of what is still to be filled. At its sharpest corner, each prototile is
tried against the side that leaves that corner. The front is exact, so an empty front is a proof;
floats serve only to give up early on a tile that sticks out.

The order of trial is part of the language: the same file must give the same children in every release.
"""

from __future__ import annotations

from collections.abc import Hashable, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from rhomblang.compiler.children.choices import Arrangement, GaveUp, Pose
from rhomblang.compiler.children.written import WrittenChild
from rhomblang.model.numbers.columns import Array, magnitude
from rhomblang.model.numbers.geometry import areas, sticks_out
from rhomblang.model.numbers.tolerances import DISTINCT, FINE_TIE_PLACES
from rhomblang.model.rules.prototiles import Step, directions
from rhomblang.model.rules.substitution import Substitution

MAX_TRIALS = 20_000
# Where shapes change with the level, they have settled well enough by this one.
SETTLED_LEVEL = 8


class _Side(NamedTuple):
    """A side of the front, with what is unfilled on its left."""

    tail: int
    direction: int
    edge: int
    primed: bool
    position: complex

    @property
    def start(self) -> tuple[int, int]:
        """No two sides of a front have the same."""
        return self.tail, self.direction

    @property
    def arrow(self) -> tuple[int, bool]:
        return self.edge, self.primed


class _Fit(NamedTuple):
    """A prototile laid along a side from the origin. Each way is a kind, a turn, and the side that is its first."""

    ways: list[tuple[int, int, _Side]]
    sides: tuple[_Side, ...]
    corners: Array


_Front = dict[tuple[int, int], _Side]


class Backtracker:
    """Searches among some prototiles of one rule, within one bound for them all.

    A point is one integer, with its coefficients as digits: quick to add, compare and hash. A pose's `exact`
    is its turn and its first corner.
    """

    def __init__(self, rule: Substitution, among: Sequence[int]) -> None:
        self.rule = rule
        self.among = among
        self.trials = 0
        self._ignored: frozenset[int] = frozenset()
        self._fits: dict[tuple[int, int, bool], list[_Fit]] = {}
        exact = rule.proving_ruler
        self.level = 0 if rule.similar else SETTLED_LEVEL
        self.ruler = rule.ruler(self.level)
        self._areas = {
            kind: round(float(areas(self.ruler.corners(rule.prototiles[kind].sides))), FINE_TIE_PLACES)
            for kind in among
        }
        # Unit steps are alike for every type.
        self._types = 1 if exact.unit_steps else len(rule.typed_edges)
        every = np.divmod(np.arange(self._types * rule.order), rule.order)
        steps = exact.steps(*every)
        self._digit_bits = magnitude(steps).bit_length() + 40
        self._exact = [sum(c << (self._digit_bits * j) for j, c in enumerate(step)) for step in steps.T.tolist()]
        self._floats: list[complex] = self.ruler.floats(self.ruler.steps(*every)).tolist()

    def dissect(self, parent: int) -> list[Pose] | None:
        """Find a tile's children, or None if there is no dissection.

        Arrows that mean nothing are still followed where they can be.
        """
        for ignored in dict.fromkeys([frozenset[int](), self.rule.undirected]):
            self._ignored = ignored
            self._fits = {}
            last = ignored == self.rule.undirected
            try:
                found = next(self._search(parent, MAX_TRIALS if last else (self.trials + MAX_TRIALS) // 2), None)
            except GaveUp:
                if last:
                    raise
            else:
                if found is not None:
                    return [poses[0] for poses in found]
        return None

    def arrangements(self, parent: int, effort: float) -> Iterator[Arrangement]:
        """Return every dissection, within a bound of its own."""
        self._ignored = self.rule.undirected
        self._fits = {}
        self.trials = 0
        return self._search(parent, int(effort * MAX_TRIALS))

    def _slot(self, side: _Side) -> int:
        """Return a side's place in the tables of exact and float steps."""
        return side.edge % self._types * self.rule.order + side.direction

    def _walk(self, steps: Sequence[Step], turn: int = 0, tail: int = 0) -> list[_Side]:
        sides = []
        position = 0j
        for step in steps:
            direction = (step.direction + turn) % self.rule.order
            sides.append(_Side(tail, direction, step.edge, step.primed and step.edge not in self._ignored, position))
            slot = self._slot(sides[-1])
            tail = tail + self._exact[slot]
            position = position + self._floats[slot]
        return sides

    def _reversed(self, side: _Side) -> _Side:
        slot = self._slot(side)
        return _Side(
            side.tail + self._exact[slot],
            (side.direction + self.rule.n) % self.rule.order,
            side.edge,
            not side.primed and side.edge not in self._ignored,
            side.position + self._floats[slot],
        )

    def _outline(self, parent: int) -> list[Step]:
        return self.rule.inflated(self.rule.prototiles[parent].sides, self.rule.finish_levels + 1)

    def _first_front(self, parent: int) -> _Front | None:
        """Return the inflated boundary, less what it retraces.

        It is None if it runs twice along a side in one sense.
        """
        sides: dict[Hashable, list[_Side]] = {}
        for side in self._walk(self._outline(parent)):
            back = self._reversed(side)
            if retraced := sides.get((back.start, back.arrow)):
                retraced.pop()
            else:
                sides.setdefault((side.start, side.arrow), []).append(side)
        left = [side for same in sides.values() for side in same]
        front = {side.start: side for side in left}
        return front if len(front) == len(left) else None

    def _search(self, parent: int, bound: int) -> Iterator[Arrangement]:
        """Search depth first, with a stack in place of recursion: one entry for each child that has been laid."""
        front = self._first_front(parent)
        if not front:
            return
        children: Arrangement = []
        unfilled = [float(areas(self.ruler.corners(self._outline(parent))))]
        choices = [self._choices(front, unfilled[-1], bound)]
        while choices:
            chosen = next(choices[-1], None)
            if chosen is None:
                del choices[-1], unfilled[-1], children[-1:]
                continue
            poses, front = chosen
            if not front:
                yield [*children, poses]
                continue
            children.append(poses)
            unfilled.append(unfilled[-1] - self._areas[poses[0].kind])
            choices.append(self._choices(front, unfilled[-1], bound))

    def _choices(self, front: _Front, unfilled: float, bound: int) -> Iterator[tuple[list[Pose], _Front]]:
        """Yield each child that fits at the sharpest corner, and the front that it leaves."""
        base = self._sharpest(front)
        tails = np.array([side.position for side in front.values()]) - base.position
        heads = tails + [self._floats[self._slot(side)] for side in front.values()]
        halves_turn = self.rule.halves_turn(1)
        for fit in self._fits_along(base):
            self.trials += 1 + len(front) * len(fit.sides) // 400
            if self.trials > bound:
                raise GaveUp
            after = self._advanced(front, fit, base) if self._areas[fit.ways[0][0]] < unfilled + DISTINCT else None
            if after is not None and not sticks_out(fit.corners, tails, heads):
                poses = [
                    Pose(
                        kind,
                        halves_turn * self.rule.space.units[turn],
                        halves_turn * (base.position + first.position),
                        (turn, base.tail + first.tail),
                    )
                    for kind, turn, first in fit.ways
                ]
                yield poses, after

    def _sharpest(self, front: _Front) -> _Side:
        """Find the side after the sharpest corner.

        Ties go to the newest side, so that a wrong choice is found out soon.
        """
        n = self.rule.n
        order = self.rule.order
        arrivals: dict[int, list[int]] = {}
        for side in front.values():
            arrivals.setdefault(side.tail + self._exact[self._slot(side)], []).append(side.direction)

        def opening(side: _Side) -> int:
            """Return the angle before a side, less 1, so that a full turn comes last."""
            return min((arriving + n - side.direction - 1) % order for arriving in arrivals[side.tail])

        return min(reversed(front.values()), key=opening)

    def _fits_along(self, base: _Side) -> list[_Fit]:
        key = base.direction, base.edge, base.primed
        if key not in self._fits:
            fits: dict[tuple[_Side, ...], _Fit] = {}
            for kind in self.among:
                tile = self.rule.prototiles[kind]
                for corner, step in enumerate(tile.sides):
                    if step.edge != base.edge or self._areas[kind] <= 0 or not self.rule.in_subset(kind):
                        continue
                    turn = (base.direction - directions(tile.sides)[corner]) % self.rule.order
                    sides = tuple(self._walk(tile.sides[corner:] + tile.sides[:corner], turn))
                    self.trials += len(sides) // 20
                    if sides[0].primed == base.primed:
                        corners = np.array([side.position for side in sides])
                        fits.setdefault(sides, _Fit([], sides, corners)).ways.append((kind, turn, sides[-corner]))
            self._fits[key] = list(fits.values())
        return self._fits[key]

    def _advanced(self, front: _Front, fit: _Fit, base: _Side) -> _Front | None:
        """Return the front once a tile is laid on its base side.

        It is None if an arrow disagrees, or the tile lies outside.
        """
        after = dict(front)
        for tail, direction, edge, primed, position in fit.sides:
            side = _Side(tail + base.tail, direction, edge, primed, position + base.position)
            if side.start in after:
                if after.pop(side.start).arrow != side.arrow:
                    return None
            else:
                outer = self._reversed(side)
                if after.setdefault(outer.start, outer) is not outer:
                    return None
        return after

    def unit_children(self, poses: Sequence[Pose]) -> list[WrittenChild[int]]:
        """Turn poses into children, for a rule with unit sides, where a point's coefficients count the steps in its
        first directions.
        """
        steps = tuple(map(Step, range(self.rule.space.degree)))
        return [
            WrittenChild(
                kind=pose.kind,
                toward=1,
                shift=0,
                turn=pose.exact[0],
                steps=steps,
                counts=self._coefficients(pose.exact[1]),
            )
            for pose in poses
        ]

    def _coefficients(self, point: int) -> tuple[int, ...]:
        digits = []
        half = 1 << (self._digit_bits - 1)
        for _ in range(self.rule.space.degree):
            point, digit = divmod(point + half, 2 * half)
            digits.append(digit - half)
        return tuple(digits)

    def walks(self, parent: int, poses: Sequence[Pose]) -> list[tuple[Step, ...]]:
        """Return the shortest way along edges from the parent's first corner to each child's."""
        self._ignored = frozenset()
        sides = self._walk(self._outline(parent))
        for pose in poses:
            sides += self._walk(self.rule.prototiles[pose.kind].sides, *pose.exact)
        leaving: dict[int, list[_Side]] = {}
        for side in [*sides, *map(self._reversed, sides)]:
            leaving.setdefault(side.tail, []).append(side)
        ways: dict[int, tuple[Step, ...]] = {0: ()}
        waiting = [0]
        for point in waiting:
            for side in leaving[point]:
                if (head := self._reversed(side).tail) not in ways:
                    ways[head] = (*ways[point], Step(side.direction, side.edge, side.primed))
                    waiting.append(head)
        return [ways[pose.exact[1]] for pose in poses]
