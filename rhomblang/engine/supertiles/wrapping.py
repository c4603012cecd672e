"""Supertiles that tile the plane by translation alone.

Beauquier and Nivat showed that those are the polygons whose walk is A B C followed by each of the three backwards,
where C may be empty. If the sides also agree in type and arrow, so do those of every supertile.
"""

from __future__ import annotations

import itertools
from collections.abc import Iterator

import numpy as np

from rhomblang.engine.supertiles.hierarchy import Hierarchy
from rhomblang.errors import RuleError, Span
from rhomblang.model.numbers.columns import Array, add, narrow, transform
from rhomblang.model.numbers.geometry import cross
from rhomblang.model.numbers.tolerances import ROUNDING
from rhomblang.model.placed import Placed
from rhomblang.model.rules.substitution import Substitution

# Two corners: the period goes from the first to the second.
_CornerPair = tuple[int, int]
MAX_SIDES = 60


def _translations(rule: Substitution, kind: int) -> tuple[_CornerPair, _CornerPair] | None:
    """Return two periods, if the walk can be cut at corners a, b and c into the parts A, B and C."""
    sides = rule.prototiles[kind].sides
    count = len(sides)
    half = len(sides) // 2
    if count % 2 or count > MAX_SIDES or not rule.area(kind):
        return None
    ends = rule.corners(kind)
    vectors = np.roll(ends, -1) - ends

    def mates(i: int, j: int) -> bool:
        """Say whether two sides are translates, walked in opposite senses."""
        one, other = sides[i % count], sides[j % count]
        if rule.is_stone:
            return bool(abs(vectors[i % count] + vectors[j % count]) < ROUNDING)
        arrows = one.primed != other.primed or one.edge in rule.undirected
        return one.edge == other.edge and arrows and (one.direction - other.direction) % rule.order == rule.n

    def returns(start: int, stop: int) -> bool:
        """Say whether these sides come again backwards, half way round."""
        return all(mates(i, half + start + stop - 1 - i) for i in range(start, stop))

    for a, b, c in itertools.combinations_with_replacement(range(half + 1), 3):
        if a < b < c and returns(a, b) and returns(b, c) and returns(c, a + half):
            return ((b + half) % count, a), ((c + half) % count, b)
    return None


def kinds_that_wrap(rule: Substitution) -> Iterator[int]:
    return (kind for kind in rule.kinds if rule.in_subset(kind) and rule.area(kind) > 0 and _translations(rule, kind))


def periods_of(hierarchy: Hierarchy, generations: int, span: Span | None) -> Array:
    """Return two exact points, anticlockwise, by which copies of the patch tile the plane."""
    rule = hierarchy.rule
    start = hierarchy.start_tiles(generations)
    kind, turn = divmod(int(start.code[0]), rule.order) if len(start) else (hierarchy.start.kind, 0)
    arrows = None if hierarchy.start.star else _translations(rule, kind)
    if arrows is None:
        raise _refusal(hierarchy.original, span)
    levels = hierarchy.levels(generations)
    corners = rule.ruler(levels).walk(rule.prototiles[kind].sides, turn)
    periods = np.column_stack([corners[:, head] - corners[:, tail] for tail, head in arrows])
    # Each is chosen to point forwards, so that a rhomb's are its two sides from its first corner.
    one, other = rule.ruler(levels).floats(periods)
    periods = (periods[:, ::-1] if cross(one, other) > 0 else periods) * [1, -1]
    for _ in range(levels):
        periods = rule.lowered(periods)
    return narrow(periods)


def _refusal(hierarchy: Hierarchy, span: Span | None) -> RuleError:
    rule = hierarchy.rule
    label = hierarchy.rule.prototiles[hierarchy.start.kind].label
    reason = "it is a star, and only one supertile can be the cell"
    if not hierarchy.start.star:
        reason = f"the opposite sides of {label} are not translates with the same edge types and arrows"
        reason = reason if rule.area(hierarchy.start.kind) else f"{label} is flat"
    working = kinds_that_wrap(rule)
    names = dict.fromkeys(f"`start = tile {rule.prototiles[kind].name}`" for kind in itertools.islice(working, 4))
    others = "no tile of this rule can; `ammann-beenker` from `tile square` can, as can every rule on the paper's grid"
    others += ", and `penrose-approximant`"
    return RuleError(f"this start cannot be wrapped: {reason}", f"use {' or '.join(names)}" if names else others, span)


def cells_of_points(points: Array, periods: Array) -> Array:
    """Return, for each point, how many of each period lead to its copy of the parallelogram that they span."""
    shares = np.column_stack([cross(points, periods[1]), cross(periods[0], points)]) / cross(periods[0], periods[1])
    # The shift keeps points on the border to one side of it.
    cells: Array = np.floor(shares + 1.37 * ROUNDING).astype(np.int64)
    return cells


def shifted(at: Array, periods: Array, cells: Array) -> Array:
    """Return exact points, each moved by its own multiples of the periods."""
    return add(at, transform(periods, cells.T))


def moved(tiles: Placed, periods: Array, cells: Array) -> Placed:
    return Placed(tiles.code, shifted(tiles.at, periods, cells), tiles.weight, tiles.ancestor)
