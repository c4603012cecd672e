"""Rhombs that are set in a supertile's corners before the rest of it is filled.

Kari and Rissanen's rose is 2n thin rhombs round a point, then a ring of the next wider ones, and so
on for n − 2 rings. With u_j the unit step in direction j, rhomb (j, r) of ring r stands on u_j and
u_(j+r), at the sum of the steps between those two. Each corner of a supertile holds the part of the
rose that lies inside its boundary, so the supertiles round a vertex make a whole rose.

A star is n copies of T2 round a point. It is set in the two corners whose arrows both leave or both
arrive, wherever the rest can then still be filled.
"""

from __future__ import annotations

import itertools
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import attrs
import numpy as np

from rhomblang.compiler.children.worms import Obstacle, pair_steps
from rhomblang.model.numbers.columns import Array
from rhomblang.model.numbers.geometry import ASKEW, windings
from rhomblang.model.numbers.tolerances import NUDGE
from rhomblang.model.rules.prototiles import Step, directions
from rhomblang.model.rules.unit_substitution import UnitSubstitution

_Point = tuple[int, ...]


class SetRhomb(NamedTuple):
    """A rhomb, by one corner and its first two sides."""

    corner: Array
    first: Step
    second: Step


class Remainder(NamedTuple):
    """What is still to be filled: a walk from `start` in four parts of these lengths, and its pairing by worms."""

    rhombs: list[SetRhomb]
    start: Array
    steps: list[Step]
    lengths: list[int]
    partner: Array


class _Side(NamedTuple):
    tail: _Point
    step: Step
    # Which of the four parts it belongs to.
    part: int


def set_corners(rule: UnitSubstitution, kind: int, style: str, partner: Array) -> Remainder | None:
    """Set rhombs in a tile's corners, and return what is left to fill, or None if roses do not fit.

    `partner` is the pairing of the whole boundary.
    """
    sides = rule.prototiles[kind].sides
    steps = rule.inflated(sides)
    lengths = [len(rule.edges[side.edge].steps) for side in sides]
    points = rule.space.walk(directions(steps))[:, :-1]
    whole_boundary = Remainder([], points[:, 0], steps, lengths, partner)
    if style == "roses":
        return _remainder(rule, whole_boundary, list(_roses(rule, points, steps[0].edge)))
    if style == "stars":
        first, far = (list(_star(rule, points, steps, place)) for place in (0, len(steps) // 2))
        attempts = (_remainder(rule, whole_boundary, rhombs) for rhombs in (first + far, far, first) if rhombs)
        return next(filter(None, attempts), whole_boundary)
    return whole_boundary


def _star(rule: UnitSubstitution, points: Array, steps: Sequence[Step], place: int) -> Iterator[SetRhomb]:
    leaving = steps[place]
    arriving = steps[place - 1]
    angle = (arriving.direction + rule.n - leaving.direction) % rule.order
    if angle % 2 == 0 and (leaving.primed != arriving.primed or leaving.edge in rule.undirected):
        spokes = [attrs.evolve(leaving, direction=(leaving.direction + k) % rule.order) for k in range(0, angle + 1, 2)]
        yield from (SetRhomb(points[:, place], *pair) for pair in itertools.pairwise(spokes))


def _roses(rule: UnitSubstitution, points: Array, edge: int) -> Iterator[SetRhomb]:
    """Yield the rhombs inside the boundary, ring by ring."""
    outline = rule.space.floats(points)
    for ring in range(1, rule.n - 1):
        for center, first in itertools.product(points.T[:: len(outline) // 4], range(rule.order)):
            corner = center + rule.space.total(range(first + 1, first + ring))
            second = (first + ring) % rule.order
            middle = rule.space.floats(corner[:, None])[0] + rule.space.units[[first, second]].sum() / 2
            if windings(outline - middle - ASKEW * NUDGE) == 1:
                yield SetRhomb(corner, Step(first, edge), Step(second, edge))


def _remainder(rule: UnitSubstitution, whole_boundary: Remainder, rhombs: list[SetRhomb]) -> Remainder | None:
    points = rule.space.walk(directions(whole_boundary.steps)).T.tolist()
    length = whole_boundary.lengths[0]
    # The parts run from the middle of one side to the middle of the next, so that each holds one corner.
    places = np.roll(np.arange(len(whole_boundary.steps)), -(length // 2)).tolist()
    front = [_Side(tuple(points[place]), whole_boundary.steps[place], i // length) for i, place in enumerate(places)]
    if not all(_take(rule, front, rhomb) for rhomb in rhombs):
        return None
    steps = [side.step for side in front]
    partner = pair_steps(steps, rule.n, rule.undirected)
    if isinstance(partner, Obstacle):
        return None
    lengths = np.bincount([side.part for side in front], minlength=4).tolist()
    return Remainder(rhombs, np.array(front[0].tail) if front else whole_boundary.start, steps, lengths, partner)


def _take(rule: UnitSubstitution, front: list[_Side], rhomb: SetRhomb) -> bool:
    """Move the front past a rhomb that has a side on it. False if it has none, or if arrows disagree."""

    def back(step: Step) -> Step:
        return Step((step.direction + rule.n) % rule.order, step.edge, not step.primed)

    sides = [rhomb.first, rhomb.second, back(rhomb.first), back(rhomb.second)]
    corners = [tuple(corner) for corner in (rhomb.corner[:, None] + rule.space.walk(directions(sides))).T.tolist()]
    places = {(side.tail, side.step.direction): place for place, side in enumerate(front)}
    shared = {i: places[key] for i in (0, 3, 1, 2) if (key := (corners[i], sides[i].direction)) in places}
    directed = rhomb.first.edge not in rule.undirected
    if not shared or (directed and any(front[place].step != sides[i] for i, place in shared.items())):
        return False
    first, place = next(iter(shared.items()))
    others = [(first + count) % 4 for count in (3, 2, 1)]
    front[place : place + 1] = [_Side(corners[i + 1], back(sides[i]), front[place].part) for i in others]
    # Other sides that it shared are now walked there and back.
    kept: list[_Side] = []
    for side in front:
        if kept and (side.step.direction - kept[-1].step.direction) % rule.order == rule.n:
            kept.pop()
        else:
            kept.append(side)
    while kept and (kept[0].step.direction - kept[-1].step.direction) % rule.order == rule.n:
        kept = kept[1:-1]
    front[:] = kept
    return True
