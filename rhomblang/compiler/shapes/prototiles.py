"""Tile statements to prototiles: each must close, and be a simple polygon or a rhomb."""

from __future__ import annotations

import numpy as np

from rhomblang.compiler.shapes.edges import direction_of, explained, typed_steps, walk_of
from rhomblang.compiler.values import Mistakes, Names, whole_number
from rhomblang.errors import LimitError, RuleError, Span
from rhomblang.language.syntax import Statement, StepNode
from rhomblang.model.numbers.columns import Array
from rhomblang.model.numbers.geometry import areas, following, place, properly_cross, segment_distances
from rhomblang.model.numbers.ring import ring_of
from rhomblang.model.numbers.tolerances import ROUNDING
from rhomblang.model.rules.prototiles import Prototile, directions, rhomb_directions

MAX_SIDES = 200
SHORTEST_SIDE = 0.01
LONGEST_SIDE = 1000

_LENGTHS = (
    "Sides may have lengths too: give unequal edge types, as the rule kite-dart does, "
    "or write them as in (phi*0, 3, phi*6), with `inflation` in place of `edge`"
)


def read_prototile(statement: Statement, kind: int, n: int, edges: Names) -> Prototile:
    """Read a prototile with its sides as written, and not yet checked."""
    assert statement.name is not None
    if statement.pairs:
        hint = "give its sides as a walk, or leave out `edge` and give `inflation` for plain tiles"
        raise RuleError("a tile with typed edges cannot be given by `corners`", hint, statement.value_span)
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
    sides = [
        side
        for turn, step in zip(turns, walk.steps, strict=True)
        for side in typed_steps(step, turn % (2 * n), edge_of(step, edges), edges, MAX_SIDES)
    ]
    if len(sides) > MAX_SIDES:
        raise LimitError(f"this tile is over the limit of {MAX_SIDES} sides", "use fewer steps", walk.span)
    return Prototile(statement.name.text, tuple(sides), kind=kind)


def edge_of(step: StepNode, edges: Names) -> int:
    if step.edge is None and len(edges.names) > 1:
        hint = f"name one, as in `{step.span.text.split()[0].rstrip(chr(39))} {edges.names[0]}`"
        raise RuleError("this side needs an edge type, since there are several", hint, step.span)
    return edges.find(step.edge) if step.edge else 0


def check_unit_tile(tile: Prototile, statement: Statement, n: int, mistakes: Mistakes) -> None:
    ring = ring_of(2 * n)
    turns = directions(tile.sides)
    span = statement.value_span
    with explained(walk_of(statement, MAX_SIDES), n, mistakes):
        if tile.is_rhomb(n):
            return
        if (end := ring.total(turns)).any():
            closing = [d for d in range(ring.order) if not ring.total([*turns, d]).any()]
            hint = f"give each side's own direction, in units of π/{n}, not the turn"
            if closing:
                hint = f"one more side, in direction {closing[0]}, would close it"
            raise unclosed(complex(ring.floats(end[:, None])[0]), f"{hint}. {_LENGTHS}", span)
        check_polygon(ring.floats(ring.walk(turns)[:, :-1]), span)


def unclosed(end: complex, hint: str, span: Span) -> RuleError:
    where = f"at {place(end)}, not at" if abs(end) > 0.002 else f"{abs(end):.2g} away from"
    return RuleError(f"the tile does not close: its walk ends {where} its first corner", hint, span)


def check_polygon(corners: Array, span: Span, hint: str = "walk once round it, anticlockwise") -> None:
    ends = following(corners)
    # A corner lies on its own two sides, and must lie on no other.
    touched = (segment_distances(corners - corners[:, None], ends - corners[:, None]) < ROUNDING).sum(axis=1)
    if len(corners) < 3 or np.any(touched > 2) or properly_cross(corners, ends, corners[:, None], ends[:, None]).any():
        raise RuleError("the tile touches or crosses itself", hint, span)
    if areas(corners) < 0:
        raise RuleError("the tile is walked clockwise", "list its sides anticlockwise", span)
    lengths = np.abs(ends - corners)
    # A side that is exactly at a limit may come out a little beyond it in floats.
    is_too_short = lengths.min() < SHORTEST_SIDE * (1 - ROUNDING)
    if is_too_short or lengths.max() > LONGEST_SIDE * (1 + ROUNDING):
        length = lengths.min() if is_too_short else lengths.max()
        message = f"a side of length {length:.9g} is outside the limits of {SHORTEST_SIDE} and {LONGEST_SIDE:,}"
        raise LimitError(message, "scale the tiles so that their sides are near 1", span)
