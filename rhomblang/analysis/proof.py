"""The exact proof that a rule is consistent, for every generation at once.

If each prototile's children have its inflated boundary, then by induction so has every supertile:
neighbours fit, and the net count of tiles over a point is the outline's winding number there.

Area is checked as an independent sum. A supertile has L² times its prototile's area, plus what its
edges bulge out, less what they bulge in. Those cancel whenever opposite sides are translates, as on
the paper's grid, but not in every rule: Socolar's square has four like dents. Nothing here uses floats.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from rhomblang.errors import LimitError, spoken
from rhomblang.model.boundary import describe_mismatch, mismatch
from rhomblang.model.columns import Array
from rhomblang.model.substitution import Step, Substitution, directions


class Verdict(NamedTuple):
    claim: str
    # Empty if the claim holds.
    failures: list[str]


def prove(rule: Substitution) -> list[Verdict]:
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
        Verdict("boundary invariant", boundaries),
        Verdict(
            "area conservation",
            [f"{names[k]}: its children's area is not that of its inflated boundary" for k in wrong],
        ),
        Verdict("closure of the subset", [f"{names[k]} has the child {names[child]}" for k, child in strays]),
    ]


def _exact_area(rule: Substitution, steps: Sequence[Step]) -> Array:
    """4i times the area between a walk and its chord: the sum of 2i·sin(d_j − d_i) over steps i before j."""
    turns = np.array(directions(steps))
    between = (turns - turns[:, None])[np.triu_indices(len(turns), 1)]
    area: Array = rule.ring.total(between) - rule.ring.total(-between)
    return area
