"""The search for whole, positive children of any shape that match in edge type and arrow.

The front is the boundary of what is still to be filled. At its sharpest corner, each prototile is
tried against the side that leaves that corner. The front is exact, so an empty front is a proof;
floats serve only to give up early on a tile that sticks out.

The order of trial is part of the language: the same file must give the same children in every release.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from rhomblang.model.columns import Array
from rhomblang.model.plane import following, properly_cross, segment_distances, windings
from rhomblang.model.substitution import Child, Dissection, Step, Substitution, directions

MAX_TRIALS = 20_000

# A point is one integer, with its coefficients as digits: quick to add, compare and hash.
_DIGIT_BITS = 40


class GaveUp(Exception):
    """The bound on the search was reached."""


class _Side(NamedTuple):
    """A side of the front, with what is unfilled on its left."""

    tail: int
    direction: int
    edge: int
    primed: bool
    position: complex


class _Fit(NamedTuple):
    """A prototile laid along a side from the origin, starting at one of its corners."""

    kind: int
    turn: int
    first_corner: int
    sides: tuple[_Side, ...]
    corners: Array


_Front = dict[tuple[int, int], _Side]


class Backtracker:
    """Searches the prototiles of one rule, within one bound for them all."""

    def __init__(self, rule: Substitution) -> None:
        self.rule = rule
        self.trials = 0
        self._ignored: frozenset[int] = frozenset()
        self._areas = [rule.area(kind) for kind in range(len(rule.prototiles))]
        self._fits: dict[tuple[int, int, bool], list[_Fit]] = {}
        steps = rule.ring.steps(range(rule.order)).T.tolist()
        self._units = [sum(c << (_DIGIT_BITS * j) for j, c in enumerate(step)) for step in steps]

    def dissect(self, parent: int) -> Dissection | None:
        """None if there is no dissection. Arrows that mean nothing are still followed where they can be."""
        for ignored in dict.fromkeys([frozenset[int](), self.rule.undirected]):
            self._ignored, self._fits = ignored, {}
            last = ignored == self.rule.undirected
            try:
                found = self._search(parent, MAX_TRIALS if last else (self.trials + MAX_TRIALS) // 2)
            except GaveUp:
                if last:
                    raise
            else:
                if found is not None:
                    return Dissection.of(found, self.rule.ring.degree)
        return None

    def _walk(self, steps: Sequence[Step], turn: int = 0) -> list[_Side]:
        sides, tail, position = [], 0, 0j
        for step in steps:
            direction = (step.direction + turn) % self.rule.order
            sides.append(_Side(tail, direction, step.edge, step.primed and step.edge not in self._ignored, position))
            tail, position = (tail + self._units[direction], position + complex(self.rule.ring.units[direction]))
        return sides

    def _reversed(self, side: _Side) -> _Side:
        return _Side(
            side.tail + self._units[side.direction],
            (side.direction + self.rule.n) % self.rule.order,
            side.edge,
            not side.primed and side.edge not in self._ignored,
            side.position + complex(self.rule.ring.units[side.direction]),
        )

    def _first_front(self, parent: int) -> _Front | None:
        sides: dict[tuple[int, int, int, bool], list[_Side]] = {}
        for side in self._walk(self.rule.inflated(self.rule.prototiles[parent].sides)):
            if retraced := sides.get(self._reversed(side)[:4]):
                retraced.pop()
            else:
                sides.setdefault(side[:4], []).append(side)
        left = [side for same in sides.values() for side in same]
        front = {side[:2]: side for side in left}
        return front if len(front) == len(left) else None

    def _search(self, parent: int, bound: int) -> list[Child] | None:
        front = self._first_front(parent)
        if front is None:
            return None
        children: list[Child] = []
        room = [self.rule.supertile_area(parent, 1)]
        choices = [self._choices(front, room[-1], bound)]
        while choices:
            chosen = next(choices[-1], None)
            if chosen is None:
                del choices[-1], room[-1], children[-1:]
                continue
            child, front = chosen
            children.append(child)
            if not front:
                return children
            room.append(room[-1] - self._areas[child.kind])
            choices.append(self._choices(front, room[-1], bound))
        return None

    def _choices(self, front: _Front, room: float, bound: int) -> Iterator[tuple[Child, _Front]]:
        """Each child that fits at the sharpest corner, and the front that it leaves."""
        base = self._sharpest(front)
        tails = np.array([side.position for side in front.values()]) - base.position
        heads = tails + self.rule.ring.units[[side.direction for side in front.values()]]
        for fit in self._fits_along(base):
            self.trials += 1 + len(front) * len(fit.sides) // 400
            if self.trials > bound:
                raise GaveUp
            after = self._advanced(front, fit, base) if self._areas[fit.kind] < room + 1e-6 else None
            if after is not None and not _sticks_out(fit.corners, tails, heads):
                yield Child(fit.kind, fit.turn, self._coefficients(base.tail + fit.first_corner)), after

    def _sharpest(self, front: _Front) -> _Side:
        """Ties go to the newest side, so that a wrong choice is found out soon."""
        n, order = self.rule.n, self.rule.order
        arrivals: dict[int, list[int]] = {}
        for side in front.values():
            arrivals.setdefault(side.tail + self._units[side.direction], []).append(side.direction)
        return min(
            reversed(front.values()),
            key=lambda side: min((d + n - side.direction - 1) % order for d in arrivals[side.tail]),
        )

    def _fits_along(self, base: _Side) -> list[_Fit]:
        key = base.direction, base.edge, base.primed
        if key not in self._fits:
            fits: dict[tuple[_Side, ...], _Fit] = {}
            for kind, tile in enumerate(self.rule.prototiles):
                for corner, step in enumerate(tile.sides):
                    if step.edge != base.edge or self._areas[kind] <= 0 or not self.rule.in_subset(kind):
                        continue
                    turn = (base.direction - directions(tile.sides)[corner]) % self.rule.order
                    sides = tuple(self._walk(tile.sides[corner:] + tile.sides[:corner], turn))
                    self.trials += len(sides) // 20
                    if sides[0].primed == base.primed:
                        corners = np.array([side.position for side in sides])
                        fits.setdefault(sides, _Fit(kind, turn, sides[-corner].tail, sides, corners))
            self._fits[key] = list(fits.values())
        return self._fits[key]

    def _advanced(self, front: _Front, fit: _Fit, base: _Side) -> _Front | None:
        after = dict(front)
        for tail, direction, edge, primed, position in fit.sides:
            side = _Side(tail + base.tail, direction, edge, primed, position + base.position)
            if side[:2] in after:
                if after.pop(side[:2])[2:4] != side[2:4]:
                    return None
            else:
                outer = self._reversed(side)
                if after.setdefault(outer[:2], outer) is not outer:
                    return None
        return after

    def _coefficients(self, point: int) -> tuple[int, ...]:
        digits, half = [], 1 << (_DIGIT_BITS - 1)
        for _ in range(self.rule.ring.degree):
            point, digit = divmod(point + half, 2 * half)
            digits.append(digit - half)
        return tuple(digits)


def _sticks_out(corners: Array, tails: Array, heads: Array) -> bool:
    """Whether any side of the front passes through the tile."""
    if properly_cross(corners, following(corners), tails[:, None], heads[:, None]).any():
        return True
    seen = corners - ((tails + heads) / 2)[:, None]
    around = seen[windings(seen) != 0]
    return bool((segment_distances(around, following(around)).min(axis=1) > 1e-9).any())
