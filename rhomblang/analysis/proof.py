"""The exact proof that a rule is consistent, for every generation at once.

If each prototile's children have its inflated boundary, then by induction so has every supertile:
neighbours fit, and the net count of tiles over a point is the outline's winding number there.

Area is checked as an independent sum. A supertile has L² times its prototile's area, plus what its
edges bulge out, less what they bulge in. Those cancel whenever opposite sides are translates, as on
the paper's grid, but not in every rule: Socolar's square has four like dents. Nothing here uses floats.
"""

from __future__ import annotations

import functools
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from rhomblang.errors import LimitError, spoken
from rhomblang.model.boundary import describe_mismatch, mismatch
from rhomblang.model.columns import Array
from rhomblang.model.geometry import place
from rhomblang.model.rays import plain_mismatch
from rhomblang.model.substitution import Step, Substitution, directions
from rhomblang.model.vector_substitution import Shaped


class Claim(NamedTuple):
    claim: str
    # Empty if the claim holds.
    failures: list[str]


def prove(rule: Substitution) -> list[Claim]:
    return _prove_shaped(rule.unrolled(1), rule.kinds) if isinstance(rule, Shaped) else _prove_unit(rule)


def _prove_shaped(rule: Shaped, kinds: range) -> list[Claim]:
    """Straight sides cancel as rays. Typed ones are compared at enough levels to settle them all."""
    names = [tile.name for tile in rule.prototiles]

    def unfilled(kind: int) -> list[str]:
        stray = plain_mismatch(rule, kind)
        where = place(complex(rule.space.floats(stray.at)[0])) if len(stray) else ""
        return [f"{names[kind]}: a side that ends at {where} is unmatched"] if where else []

    def area(steps: Sequence[Step], level: int) -> Array:
        points = rule.ruler(level).walk(steps).T
        total: Array = sum(map(rule.space.wedge, points, points[1:]), rule.space.wedge(points[0], points[0]))
        return total

    def lose_area(level: int) -> list[str]:
        area_of = functools.cache(lambda kind: area(rule.prototiles[kind].sides, level - 1))
        failures = []
        for kind in kinds:
            sides = rule.prototiles[kind].sides
            wanted = area(sides, level) if rule.is_stone else area(rule.inflated(sides, level), level - 1)
            if (wanted - sum(map(area_of, rule.children(kind, level).kind.tolist()))).any():
                failures.append(f"{names[kind]}: its children's area is not that of its inflated boundary")
        return failures

    if rule.is_stone:
        boundaries = [failure for kind in kinds for failure in unfilled(kind)]
    else:
        boundaries = [f"{names[k]}: {describe_mismatch(rule, stray)}" for k in kinds if len(stray := mismatch(rule, k))]
    verdicts = [Claim("boundary invariant", boundaries), Claim("area conservation", lose_area(rule.finish_levels + 1))]
    if rule.finish_levels:
        verdicts.append(Claim("finish", [failure for kind in kinds for failure in unfilled(kind)] + lose_area(1)))
    return verdicts


def _prove_unit(rule: Substitution) -> list[Claim]:
    kinds = range(len(rule.prototiles))
    tallies = [rule.dissections.tally(kind) for kind in kinds]
    if (children := sum(tally.total() for tally in tallies)) > rule.max_children // 4:
        message = f"the rule has {spoken(children)} children, over the limit of {rule.max_children // 4:,} for a proof"
        raise LimitError(message, "use a shorter edge, a smaller n or a subset")
    names = [tile.name for tile in rule.prototiles]
    boundaries = [f"{names[k]}: {describe_mismatch(rule, stray)}" for k in kinds if len(stray := mismatch(rule, k))]

    areas = [_exact_area(rule, tile.sides) for tile in rule.prototiles]
    bulges = [_exact_area(rule, edge.steps) for edge in rule.edges]
    dents = [sum((-1 if side.primed else 1) * bulges[side.edge] for side in tile.sides) for tile in rule.prototiles]
    turns = directions(rule.edges[0].steps)
    squared = rule.expansion @ rule.ring.multiplier([-turn for turn in turns])
    sums = [sum((sign * count * areas[k] for (k, sign), count in tally.items()), 0 * areas[0]) for tally in tallies]
    wrong = [k for k in kinds if not np.array_equal(sums[k], squared @ areas[k] + dents[k])]
    strays = [(k, child) for k in kinds if rule.in_subset(k) for child, _ in tallies[k] if not rule.in_subset(child)]
    return [
        Claim("boundary invariant", boundaries),
        Claim(
            "area conservation",
            [f"{names[k]}: its children's area is not that of its inflated boundary" for k in wrong],
        ),
        Claim("closure of the subset", [f"{names[k]} has the child {names[child]}" for k, child in strays]),
    ]


def _exact_area(rule: Substitution, steps: Sequence[Step]) -> Array:
    """4i times the area between a walk and its chord: the sum of 2i·sin(d_j − d_i) over steps i before j."""
    turns = np.array(directions(steps))
    between = (turns - turns[:, None])[np.triu_indices(len(turns), 1)]
    area: Array = rule.ring.total(between) - rule.ring.total(-between)
    return area
