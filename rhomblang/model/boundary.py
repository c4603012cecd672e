"""Boundaries as integer sums of typed arrows, and the invariant that makes a rule consistent:

    boundary(children) == edge_rule(boundary(parent))

A side walked along its arrow counts +1, and against it −1, so sides that neighbours share cancel
only if they agree in type and arrow.
"""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from rhomblang.model.columns import Array, add, by_value, multiply, narrow
from rhomblang.model.geometry import place
from rhomblang.model.placed import Placed
from rhomblang.model.substitution import Dissection, Ruler, Step, Substitution, directions
from rhomblang.model.vector_substitution import Shaped


def arrows_along(rule: Substitution, steps: Sequence[Step], turn: int = 0, ruler: Ruler | None = None) -> Placed:
    """The arrows of a walk from the origin, in order. Each is placed at its tail."""
    walked = (np.array(directions(steps), np.int64) + turn) % rule.order
    edges = np.array([step.edge for step in steps], np.int64)
    # An undirected edge always points into the upper half plane, so that it cancels either way round.
    against = np.array(
        [
            back if step.edge in rule.undirected else step.primed
            for step, back in zip(steps, walked >= rule.n, strict=True)
        ],
        bool,
    )
    tails = (ruler or rule.ruler()).walk(steps, turn)[:, np.arange(len(steps)) + against]
    codes = edges * rule.order + (walked + rule.n * against) % rule.order
    return Placed(codes, narrow(tails), np.where(against, -1, 1).astype(np.int8))


def boundary(rule: Substitution, tiles: Placed, ruler: Ruler | None = None) -> Placed:
    """The arrows that are left when the sides of these tiles are added up."""
    parts = [Placed.at_origin([], len(tiles.at))]
    for code, places in by_value(tiles.code):
        kind, turn = divmod(code, rule.order)
        sides = arrows_along(rule, rule.prototiles[kind].sides, turn, ruler)
        tails = add(tiles.at[:, places, None], sides.at[:, None, :]).reshape(len(tiles.at), -1)
        weights = multiply(tiles.weight[places, None], sides.weight).ravel()
        parts.append(Placed(np.tile(sides.code, len(places)), tails, weights))
    return Placed.joined(parts).cancelled()


def placed_children(rule: Substitution, children: Dissection) -> Placed:
    return Placed(children.kind * rule.order + children.turn % rule.order, children.offset, children.sign)


def mismatch(rule: Substitution, kind: int, without: int | None = None) -> Placed:
    """The arrows by which a typed prototile's children miss its inflated boundary: none if the rule is sound.

    `without` is the place of a child to leave out.
    """
    ruler, children = rule.ruler(), rule.dissections[kind]
    if isinstance(rule, Shaped):
        ruler, children = rule.proving_ruler, rule.measured(children, rule.proving_ruler)
    wanted = arrows_along(rule, rule.inflated(rule.prototiles[kind].sides, rule.finish_levels + 1), 0, ruler)
    found = boundary(rule, placed_children(rule, children)[np.arange(len(children)) != without], ruler)
    return Placed.joined([found, -wanted]).cancelled()


def arrow_ends(rule: Substitution, arrows: Placed, ruler: Ruler | None = None) -> tuple[Array, Array]:
    """The exact tails and heads."""
    return arrows.at, add(
        arrows.at, (ruler or rule.ruler()).steps(*np.divmod(arrows.code.astype(np.int64), rule.order))
    )


def segments(rule: Substitution, arrows: Placed, ruler: Ruler | None = None) -> Placed:
    """Arrows with their senses forgotten, and their types too if all have one length, so that more cancel."""
    edge, turn = np.divmod(arrows.code.astype(np.int64), rule.order)
    back = turn >= rule.n
    tails, heads = arrow_ends(rule, arrows, ruler)
    weights = np.where(back, -arrows.weight, arrows.weight)
    code = turn % rule.n + (edge * rule.order if isinstance(rule, Shaped) else 0)
    return Placed(code, np.where(back, heads, tails), weights).cancelled()


def describe_mismatch(rule: Substitution, arrows: Placed) -> str:
    """Where the first stray arrow of an inflated prototile lies."""
    ruler = rule.proving_ruler if isinstance(rule, Shaped) else rule.ruler()
    ends = (rule.space.floats(end[: rule.space.degree]) for end in arrow_ends(rule, arrows, ruler))
    tail, head = (complex(end[0]) * rule.halves_turn(1) for end in ends)
    edge = rule.edges[int(arrows.code[0]) // rule.order].name
    return f"the `{edge}` arrow from {place(tail)} to {place(head)} is unmatched ({len(arrows)} in all)"
