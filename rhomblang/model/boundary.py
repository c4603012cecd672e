"""Boundaries as integer sums of typed arrows, and the invariant that makes a rule consistent:

    boundary(children) == edge_rule(boundary(parent))

A side walked along its arrow counts +1, and against it −1, so sides that neighbours share cancel
only if they agree in type and arrow.
"""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from rhomblang.model.columns import Array, add, by_value, multiply, narrow
from rhomblang.model.placed import Placed
from rhomblang.model.plane import place
from rhomblang.model.substitution import Dissection, Step, Substitution, directions


def arrows_along(rule: Substitution, steps: Sequence[Step], turn: int = 0) -> Placed:
    """The arrows of a walk from the origin, in order. Each is placed at its tail."""
    walked = (np.array(directions(steps)) + turn) % rule.order
    edges = np.array([step.edge for step in steps])
    against = np.array([step.primed for step in steps])
    # An undirected edge always points into the upper half plane, so that it cancels either way round.
    against = np.where(np.isin(edges, list(rule.undirected)), walked >= rule.n, against)
    tails = rule.ring.walk(walked)[:, np.arange(len(steps)) + against]
    codes = edges * rule.order + (walked + rule.n * against) % rule.order
    return Placed(codes, narrow(tails), np.where(against, -1, 1).astype(np.int8))


def boundary(rule: Substitution, tiles: Placed) -> Placed:
    """The arrows that are left when the sides of these tiles are added up."""
    parts = [Placed.at_origin([], rule.ring.degree)]
    for code, places in by_value(tiles.code):
        kind, turn = divmod(code, rule.order)
        sides = arrows_along(rule, rule.prototiles[kind].sides, turn)
        tails = add(tiles.at[:, places, None], sides.at[:, None, :]).reshape(rule.ring.degree, -1)
        weights = multiply(tiles.weight[places, None], sides.weight).ravel()
        parts.append(Placed(np.tile(sides.code, len(places)), tails, weights))
    return Placed.joined(parts).cancelled()


def placed_children(rule: Substitution, children: Dissection) -> Placed:
    return Placed(children.kind * rule.order + children.turn % rule.order, children.offset, children.sign)


def mismatch(rule: Substitution, kind: int) -> Placed:
    """The arrows by which a prototile's children miss its inflated boundary: none if the rule is sound."""
    wanted = arrows_along(rule, rule.inflated(rule.prototiles[kind].sides))
    found = boundary(rule, placed_children(rule, rule.dissections[kind]))
    return Placed.joined([found, -wanted]).cancelled()


def arrow_ends(rule: Substitution, arrows: Placed) -> tuple[Array, Array]:
    """The exact tails and heads."""
    return arrows.at, add(arrows.at, rule.ring.steps(arrows.code % rule.order))


def segments(rule: Substitution, arrows: Placed) -> Placed:
    """Arrows with their types and senses forgotten, so that all that lie on one segment add up."""
    turn = arrows.code % rule.order
    back = turn >= rule.n
    tails, heads = arrow_ends(rule, arrows)
    weights = np.where(back, -arrows.weight, arrows.weight)
    return Placed(turn % rule.n, np.where(back, heads, tails), weights).cancelled()


def describe_mismatch(rule: Substitution, arrows: Placed) -> str:
    """Where the first stray arrow of an inflated prototile lies."""
    tail, head = (complex(rule.ring.floats(end)[0]) * rule.half_turns(1) for end in arrow_ends(rule, arrows))
    edge = rule.edges[int(arrows.code[0]) // rule.order].name
    return f"the `{edge}` arrow from {place(tail)} to {place(head)} is unmatched ({len(arrows)} in all)"
