"""A prototile's children as whole, positive rhombs, or the reason why there are none."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from rhomblang.compiler.children.corners import set_corners
from rhomblang.compiler.children.worms import Obstacle, Rhombs, fill, pair_steps
from rhomblang.errors import LimitError, Span, spoken
from rhomblang.model.numbers.columns import add, distinct
from rhomblang.model.rules.dissections import Dissection
from rhomblang.model.rules.prototiles import Step, directions
from rhomblang.model.rules.unit_substitution import UnitSubstitution


class MissingRhomb(NamedTuple):
    """The filling needs a rhomb that is no prototile. It has these first two sides."""

    first: Step
    second: Step


class BlockedCorners:
    """The boundary can be filled, but not with its corners as they were asked for."""


def check_size(rule: UnitSubstitution, span: Span | None) -> None:
    longest = max(len(edge.steps) for edge in rule.edges)
    children = len(rule.prototiles) * longest**2
    if children > rule.max_children:
        raise LimitError(
            f"this rule would have up to {spoken(children)} children, over the limit of "
            f"{rule.max_children:,} for whole dissections with n = {rule.n}",
            "use a shorter edge or a smaller n",
            span,
        )


def _signature(rule: UnitSubstitution, first: Step, second: Step) -> tuple[int, ...]:
    """Return what identifies a rhomb whose opposite sides are translates."""
    arrows = (step.primed and step.edge not in rule.undirected for step in (first, second))
    return first.edge, second.edge, *arrows, (second.direction - first.direction) % rule.order


def carries_worms(rule: UnitSubstitution, kind: int) -> bool:
    """Say whether a prototile is a positive rhomb whose opposite sides are translates."""
    tile = rule.prototiles[kind]
    if not (tile.is_rhomb(rule.n) and rule.area(kind) > 0):
        return False
    for one, other in zip(tile.sides[:2], tile.sides[2:], strict=True):
        arrows_agree = one.primed != other.primed or one.edge in rule.undirected
        if one.edge != other.edge or not arrows_agree:
            return False
    return True


class RhombFiller:
    """Fills the inflated prototiles of one rule with those of them that carry worms."""

    def __init__(self, rule: UnitSubstitution) -> None:
        self.rule = rule
        # For each signature: the first prototile that has it, and at which corner.
        self._fits: dict[tuple[int, ...], tuple[int, int]] = {}
        for kind, tile in enumerate(rule.prototiles):
            if carries_worms(rule, kind) and rule.in_subset(kind):
                for corner in range(4):
                    signature = _signature(rule, tile.sides[corner], tile.sides[(corner + 1) % 4])
                    self._fits.setdefault(signature, (kind, corner))

    def dissect(self, parent: int) -> Dissection | Obstacle | MissingRhomb | BlockedCorners:
        rule = self.rule
        steps = rule.inflated(rule.prototiles[parent].sides)
        partner = pair_steps(steps, rule.n, rule.undirected)
        if isinstance(partner, Obstacle):
            # A wrong crossing is the deeper reason, since no choice of primes can mend it.
            unarrowed = pair_steps(steps, rule.n, frozenset(range(len(rule.edges))))
            return unarrowed if isinstance(unarrowed, Obstacle) and unarrowed.certain else partner
        rest = set_corners(rule, parent, rule.paper.corners if rule.paper else "any", partner)
        if rest is None:
            return BlockedCorners()
        filled = fill(rule.space, np.array(directions(rest.steps), np.int64), rest.partner, rest.lengths)
        # The sides of the rhombs in the corners are numbered on from those of the boundary.
        steps = [*rest.steps, *(side for rhomb in rest.rhombs for side in rhomb[1:])]
        firsts = np.arange(len(rest.steps), len(steps), 2)
        corners = np.column_stack([add(filled.corner, rest.start[:, None]), *(rhomb.corner for rhomb in rest.rhombs)])
        return self._named(
            Rhombs(corners, np.append(filled.first, firsts), np.append(filled.second, firsts + 1)), steps
        )

    def _named(self, rhombs: Rhombs, steps: list[Step]) -> Dissection | MissingRhomb:
        """Write each rhomb as a prototile, placed and turned."""
        rule = self.rule
        numbers = {step: number for number, step in enumerate(steps)}
        sort = np.array([numbers[step] for step in steps])
        examples, sorts = distinct([sort[rhombs.first], sort[rhombs.second]])
        kinds = []
        child_turns = []
        shifts = []
        for example in examples:
            first, second = steps[rhombs.first[example]], steps[rhombs.second[example]]
            if _signature(rule, first, second) not in self._fits:
                return MissingRhomb(first, second)
            kind, corner = self._fits[_signature(rule, first, second)]
            walk = directions(rule.prototiles[kind].sides)
            kinds.append(kind)
            child_turns.append((first.direction - walk[corner]) % rule.order)
            shifts.append(rule.space.total(np.add(walk[:corner], child_turns[-1])))
        offset = rhombs.corner - np.column_stack(shifts).astype(np.int32)[:, sorts]
        return Dissection(np.array(kinds)[sorts], np.array(child_turns)[sorts], offset, np.ones(len(sorts), np.int8))


def describe(rule: UnitSubstitution, parent: int, obstacle: Obstacle) -> str:
    """Put the obstacle in words. Steps are counted along their side's arrow, as they were written."""
    tile = rule.prototiles[parent]
    names = []
    for place, side in enumerate(tile.sides, 1):
        numbered = list(enumerate(rule.edges[side.edge].steps, 1))
        for number, step in reversed(numbered) if side.primed else numbered:
            names.append(f"step {number} (k = {rule.written(step.direction)}) of side {place}")
    first, second = names[obstacle.first], names[obstacle.second]
    if obstacle.reason == "crossing":
        cause = f"the worms from {first} and {second} cross the wrong way"
    else:
        cause = f"one worm joins {first} and {second}, whose arrows disagree"
    if not obstacle.certain:
        return (
            f"no whole dissection of {tile.name} was found, though one may exist: the search through "
            f"pairings of its steps reached its bound. In the first, {cause}"
        )
    pairings = "" if obstacle.forced else "every pairing of its steps fails; in the first, "
    return f"a whole dissection of {tile.name} is impossible: {pairings}{cause}"
