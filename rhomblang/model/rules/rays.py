"""The invariant for sides that have no type, where a corner may lie anywhere on a neighbour's side.

p ●━━━━━━━━━● q        A segment is the ray from one end less the ray from the other, both in one
p ●━━━━━━━━━━━━━━▶     fixed sense along its line. Segments that overlap in part then cancel by the
          − q ●━━▶     same sum as arrows do.
"""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from rhomblang.model.numbers.columns import Array, distinct
from rhomblang.model.numbers.space import Space
from rhomblang.model.numbers.tolerances import DISTINCT
from rhomblang.model.placed import Placed
from rhomblang.model.rules.boundary import arrows_along, boundary, placed_children
from rhomblang.model.rules.substitution import Substitution


def rays(rule: Substitution, arrows: Sequence[tuple[Placed, int]]) -> Placed:
    """Return what is left of some sets of arrows, each with its level. A ray's code is the number of its direction."""
    ends = [(part.at, rule.ruler(level).heads(part)) for part, level in arrows]
    tails, heads = (np.hstack(column).astype(object) for column in zip(*ends, strict=True))
    weights = np.concatenate([part.weight for part, _ in arrows])
    examples, which = distinct(heads - tails)
    lines = _lines(rule.space, (heads - tails)[:, examples])[which]
    # The sense of a segment needs no care: reversing both its ends and its sign gives the same two rays.
    return Placed(np.tile(lines, 2), np.hstack([tails, heads]), np.append(weights, -weights)).cancelled()


def _lines(space: Space, vectors: Array) -> Array:
    """Return a number for each vector, the same just for parallel ones. Floats only say which pairs to try."""
    slopes = np.sign(space.floats(vectors)) ** 2
    lines = np.arange(len(slopes))
    for place, slope in enumerate(slopes):
        first_on_its_line = lines[:place] == np.arange(place)
        for earlier in np.flatnonzero(first_on_its_line & (np.abs(slopes[:place] - slope) < DISTINCT)):
            if not space.wedge(vectors[:, earlier], vectors[:, place]).any():
                lines[place] = earlier
                break
    return lines


def plain_outline(rule: Substitution, kind: int) -> tuple[Placed, int]:
    """Return the arrows that the tiles in a supertile of level 1 must fill, and the level that they are of."""
    sides = rule.prototiles[kind].sides
    if rule.is_stone:
        return arrows_along(rule, sides, 0, rule.ruler(1)), 1
    return arrows_along(rule, rule.inflated(sides)), 0


def plain_mismatch(rule: Substitution, kind: int) -> Placed:
    """Return the rays by which plain children miss the outline that they should fill."""
    wanted, level = plain_outline(rule, kind)
    return rays(rule, [(boundary(rule, placed_children(rule, rule.children(kind))), 0), (-wanted, level)])
