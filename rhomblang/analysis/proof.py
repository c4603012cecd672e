"""The exact proof that a rule is consistent, for every generation at once.

If each prototile's children have its inflated boundary, then by induction so has every supertile:
neighbours fit, and the net count of tiles over a point is the outline's winding number there.

Area is checked as an independent sum. A supertile has L² times its prototile's area, plus what its
edges bulge out, less what they bulge in. Those cancel whenever opposite sides are translates, as on
the paper's grid, but not in every rule: Socolar's square has four like dents. Nothing here uses floats.
"""

from __future__ import annotations

import functools
from collections.abc import Callable, Sequence
from typing import NamedTuple

from rhomblang.errors import LimitError, spoken
from rhomblang.model.numbers.geometry import place
from rhomblang.model.rules.boundary import describe_mismatch, mismatch
from rhomblang.model.rules.rays import plain_mismatch
from rhomblang.model.rules.substitution import Substitution


class Claim(NamedTuple):
    claim: str
    # Empty if the claim holds.
    failures: list[str]


def prove(rule: Substitution) -> list[Claim]:
    """Prove each block. They all have their tile's boundary, so it does not matter which a supertile draws."""
    claims: dict[str, list[str]] = {}
    for number, fixed in enumerate(rule.by_block):
        kinds = [kind for kind in rule.kinds if number < len(rule.weights(kind))]
        for claim, failures in _prove_fixed(fixed, kinds):
            claims.setdefault(claim, []).extend(f"{text} (block {number + 1})" if number else text for text in failures)
    return list(map(Claim, claims, claims.values()))


def _prove_fixed(rule: Substitution, kinds: Sequence[int]) -> list[Claim]:
    rule = rule.unrolled(1)
    if (children := sum(rule.dissections.tally(kind).total() for kind in kinds)) > rule.max_children // 4:
        message = f"the rule has {spoken(children)} children, over the limit of {rule.max_children // 4:,} for a proof"
        raise LimitError(message, "use a shorter edge, a smaller n or a subset")

    def claim(name: str, *faults: Callable[[int], str]) -> Claim:
        found = ((kind, fault(kind)) for fault in faults for kind in kinds)
        return Claim(name, [f"{rule.prototiles[kind].name}{text}" for kind, text in found if text])

    stray_sides = functools.partial(_stray_ray if rule.is_stone else _stray_arrow, rule)
    claims = [
        claim("boundary invariant", stray_sides),
        claim("area conservation", _lost_area(rule, rule.finish_levels + 1)),
    ]
    if rule.finish_levels:
        claims.append(claim("finish", functools.partial(_stray_ray, rule), _lost_area(rule, 1)))
    if len(rule.subsets) > 1:
        claims.append(claim("closure of the subset", functools.partial(_stray_child, rule)))
    return claims


# Each of these says what is wrong with one prototile, to follow its name, or gives an empty string.


def _stray_arrow(rule: Substitution, kind: int) -> str:
    """Describe an arrow by which the children miss their parent, if there is one.

    Typed sides are compared at enough levels to settle them all.
    """
    stray = mismatch(rule, kind)
    return f": {describe_mismatch(rule, stray)}" if len(stray) else ""


def _stray_ray(rule: Substitution, kind: int) -> str:
    """Describe a ray by which the children miss their parent, if there is one.

    The sides of plain tiles cancel as rays.
    """
    stray = plain_mismatch(rule, kind)
    return f": a side that ends at {place(complex(rule.space.floats(stray.at)[0]))} is unmatched" if len(stray) else ""


def _stray_child(rule: Substitution, kind: int) -> str:
    outside = [child for child, _ in rule.dissections.tally(kind) if not rule.in_subset(child)]
    return f" has the child {rule.prototiles[outside[0]].name}" if outside and rule.in_subset(kind) else ""


def _lost_area(rule: Substitution, level: int) -> Callable[[int], str]:
    area_of = functools.cache(lambda kind: rule.ruler(level - 1).exact_area(rule.prototiles[kind].sides))

    def fault(kind: int) -> str:
        is_finish = level == rule.finish_levels
        counts = rule.children(kind).tally() if is_finish else rule.dissections.tally(kind)
        area = sum(sign * count * area_of(child) for (child, sign), count in counts.items())
        lost = (rule.exact_outline_area(kind, level) - area).any()
        return ": its children's area is not that of its inflated boundary" if lost else ""

    return fault
