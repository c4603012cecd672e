"""Tile statements to prototiles: each must close, and be a simple polygon or a rhomb."""

from __future__ import annotations

import numpy as np

from rhomblang.compiler.edges import direction_of, explained, walk_of
from rhomblang.compiler.values import Mistakes, Names, whole_number
from rhomblang.errors import RuleError
from rhomblang.language.syntax import Statement, StepNode
from rhomblang.model.plane import areas, following, place, properly_cross, segment_distances
from rhomblang.model.ring import ring_of
from rhomblang.model.substitution import Prototile, Step, rhomb_directions

MAX_SIDES = 200


def read_prototile(statement: Statement, n: int, edges: Names, mistakes: Mistakes) -> Prototile:
    assert statement.name is not None
    walk = walk_of(statement, MAX_SIDES)
    if statement.values:
        if len(walk.steps) != 4:
            hint = "give the edge type of each, as in (e, e, e', e')"
            raise RuleError(f"a rhomb has 4 sides, not {len(walk.steps)}", hint, walk.span)
        try:
            turns = list(rhomb_directions(whole_number(statement, 0, 2 * n - 1), n))
        except RuleError:
            hint = f"its first corner has the angle s·π/{n}, so s is usually from 1 to {n - 1}"
            message = f"a rhomb's s must be a whole number from 0 to {2 * n - 1}"
            raise RuleError(message, hint, statement.values[0].span) from None
    else:
        hint = "the sides of a tile have integer directions, even if its edges have halves"
        turns = [direction_of(step.k, False, hint) for step in walk.steps if step.k is not None]
    sides = (
        Step(turn % (2 * n), _edge_of(step, edges), step.primed) for turn, step in zip(turns, walk.steps, strict=True)
    )
    tile = Prototile(statement.name.text, tuple(sides))
    with explained(walk, n, mistakes):
        if not tile.is_rhomb(n):
            _check_polygon(statement, turns, n)
    return tile


def _edge_of(step: StepNode, edges: Names) -> int:
    if step.edge is None and len(edges.names) > 1:
        hint = f"name one, as in `{step.span.text.split()[0].rstrip(chr(39))} {edges.names[0]}`"
        raise RuleError("this side needs an edge type, since there are several", hint, step.span)
    return edges.find(step.edge) if step.edge else 0


def _check_polygon(statement: Statement, turns: list[int], n: int) -> None:
    ring, span = ring_of(2 * n), statement.value_span
    points = ring.walk(turns)
    corners = ring.floats(points[:, :-1])
    if points[:, -1].any():
        closing = [d for d in range(ring.order) if not ring.total([*turns, d]).any()]
        hint = f"one more side, in direction {closing[0]}, would close it" if closing else ""
        end = place(complex(ring.floats(points[:, -1:])[0]))
        message = f"the tile does not close: its walk ends at {end}, not at its first corner"
        raise RuleError(message, hint or f"give each side's own direction, in units of π/{n}, not the turn", span)
    ends = following(corners)
    # A corner lies on its own two sides, and must lie on no other.
    touched = (segment_distances(corners - corners[:, None], ends - corners[:, None]) < 1e-9).sum(axis=1)
    if len(turns) < 3 or np.any(touched > 2) or properly_cross(corners, ends, corners[:, None], ends[:, None]).any():
        raise RuleError("the tile touches or crosses itself", "walk once round it, anticlockwise", span)
    if areas(corners) < 0:
        raise RuleError("the tile is walked clockwise", "list its sides anticlockwise", span)
