"""Whether a tiling can have Bragg peaks, as far as its expansion tells.

Lee and Solomyak (arXiv 1002.0039) show this for a primitive rule whose tiles meet in finitely many ways, up to
translation: it has Bragg peaks besides the central one only if the eigenvalues of its expansion are a Pisot family.
That means that each conjugate of an eigenvalue is an eigenvalue too, or else lies inside the unit circle. The
expansion here is L times a turn of finite order, and the condition comes to L² being a Pisot number.
"""

from __future__ import annotations

import cmath
from typing import NamedTuple

import numpy as np

from rhomblang.engine.supertiles.hierarchy import Hierarchy
from rhomblang.model.numbers.tolerances import DISTINCT

# No field that a file may have holds a root of unity of higher order.
_HIGHEST_ORDER = 210


class BraggTest(NamedTuple):
    """`possible` is None where the hypotheses fail. `reason` is a sentence for the user."""

    possible: bool | None
    reason: str


def has_infinitely_many_turns(hierarchy: Hierarchy) -> bool:
    """Say whether two copies of a prototile are found in one supertile, at an angle that is no
    fraction of a full turn.
    """
    rule = hierarchy.rule
    if rule.tilts is None:
        return False
    orders = np.arange(1, _HIGHEST_ORDER + 1)
    # One copy of each prototile stands for them all, so long as they differ by fractions of a turn.
    turns = {hierarchy.start.kind: 1 + 0j}
    for _ in range(4 * len(rule.kinds)):
        parents = turns
        turns = {}
        for parent, parent_turn in parents.items():
            children = zip(rule.dissections[parent].kind.tolist(), rule.tilts.used[parent], strict=True)
            for kind, tilt in dict.fromkeys(children):
                turn = parent_turn * cmath.exp(1j * rule.tilts.angles[tilt])
                between = (turn / turns.setdefault(kind, turn)) ** rule.order
                if np.abs(between**orders - 1).min() > DISTINCT:
                    return True
    return False


def pisot_family(hierarchy: Hierarchy, square_is_pisot: bool) -> bool | None:
    """Say whether the expansion is a Pisot family, or None where supertiles are not their prototiles enlarged by L, or
    take infinitely many turns.
    """
    rule = hierarchy.rule
    # Blocks that each turn in finitely many directions may not when they are mixed.
    may_take_any_turn = rule.tilts is not None if rule.is_random else has_infinitely_many_turns(hierarchy)
    return square_is_pisot if rule.similar and not may_take_any_turn else None


def bragg_test(hierarchy: Hierarchy, *, square_is_pisot: bool, primitive: bool | None) -> BraggTest:
    if hierarchy.census.signed:
        return BraggTest(None, "the test for Bragg peaks needs whole tiles, and this rule has flat or negative ones")
    if hierarchy.rule.is_random:
        return BraggTest(None, "the test for Bragg peaks needs a rule with no chance, and this one has several blocks")
    if not primitive:
        return BraggTest(None, "the test for Bragg peaks needs a rule that is known to be primitive")
    if has_infinitely_many_turns(hierarchy):
        # A peak would have equal copies in all those directions, and they would hold an infinite intensity.
        reason = "tiles turn in infinitely many directions, so the pattern is circular"
        return BraggTest(False, f"{reason}, and has no Bragg peak but the central one")
    family = pisot_family(hierarchy, square_is_pisot)
    if family is None:
        needs = "supertiles that are similar to their tiles"
        return BraggTest(None, f"this test for Bragg peaks needs {needs}; `classify` has another")
    if family:
        reason = "L² is a Pisot number, so Bragg peaks are possible"
        return BraggTest(True, f"{reason}; `classify` says whether the spectrum is pure point")
    if hierarchy.rule.corners_on_sides:
        conclusion = "if tiles meet in only finitely many ways, there is no Bragg peak but the central one"
        return BraggTest(None, f"L² is not a Pisot number, so {conclusion}")
    return BraggTest(False, "L² is not a Pisot number, so the tiling has no Bragg peak but the central one")
