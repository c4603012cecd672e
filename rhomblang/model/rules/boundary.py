"""Boundaries as integer sums of typed arrows, and the invariant that makes a rule consistent:

    boundary(children) == edge_rule(boundary(parent))

A side walked along its arrow counts +1, and against it −1, so sides that neighbours share cancel
only if they agree in type and arrow.
"""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from rhomblang.model.numbers.columns import add, by_value, multiply, narrow
from rhomblang.model.numbers.geometry import place
from rhomblang.model.numbers.rulers import Ruler
from rhomblang.model.placed import Placed
from rhomblang.model.rules.dissections import Dissection
from rhomblang.model.rules.prototiles import Step, directions
from rhomblang.model.rules.substitution import Substitution


def arrows_along(rule: Substitution, steps: Sequence[Step], turn: int = 0, ruler: Ruler | None = None) -> Placed:
    """Return the arrows of a walk from the origin, in order. Each is placed at its tail."""
    walked = (np.array(directions(steps), np.int64) + turn) % rule.order
    edges = np.array([step.edge for step in steps], np.int64)
    primed = np.array([step.primed for step in steps], bool)
    undirected = np.array([step.edge in rule.undirected for step in steps], bool)
    # An undirected edge always points into the upper half plane, so that it cancels either way round.
    against = np.where(undirected, walked >= rule.n, primed)
    tails = (ruler or rule.ruler()).walk(steps, turn)[:, np.arange(len(steps)) + against]
    codes = edges * rule.order + (walked + rule.n * against) % rule.order
    return Placed(codes, narrow(tails), np.where(against, -1, 1).astype(np.int8))


def boundary(rule: Substitution, tiles: Placed, ruler: Ruler | None = None) -> Placed:
    """Return the arrows that are left when the sides of these tiles are added up."""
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
    """Return the arrows by which a typed prototile's children miss its inflated boundary: none if the rule is sound.

    `without` is the place of a child to leave out.
    """
    ruler = rule.proving_ruler
    children = placed_children(rule, rule.proving_children(kind))
    outline = rule.inflated(rule.prototiles[kind].sides, rule.finish_levels + 1)
    wanted = arrows_along(rule, outline, 0, ruler)
    found = boundary(rule, children[np.arange(len(children)) != without], ruler)
    return Placed.joined([found, -wanted]).cancelled()


def describe_mismatch(rule: Substitution, arrows: Placed) -> str:
    """Say where the first stray arrow of an inflated prototile lies."""
    ends = arrows.at, rule.proving_ruler.heads(arrows)
    tail, head = (complex(rule.space.floats(end[: rule.space.degree])[0]) * rule.halves_turn(1) for end in ends)
    edge = rule.edges[int(arrows.code[0]) // rule.order].spelling
    return f"the `{edge}` arrow from {place(tail)} to {place(head)} is unmatched ({len(arrows)} in all)"
