"""Windows on the unbounded tiling round a patch of a substitution."""

from __future__ import annotations

import contextlib
from fractions import Fraction

import attrs

from rhomblang.engine.plane.choosing import NoPlane, plane_like, plane_of
from rhomblang.engine.planning.plan import Plan
from rhomblang.engine.planning.substitutions import plan_patch
from rhomblang.engine.supertiles.recurrence import can_continue, continued
from rhomblang.engine.windows.window import Window
from rhomblang.errors import RhombError
from rhomblang.model.rules.substitution import Substitution
from rhomblang.model.settings import Crop, Point, Settings

# Where a patch does not continue and there is no plane, panning moves about in a patch of this radius.
_ROAMING_RADIUS = 250


def place_in_tiling(rule: Substitution, settings: Settings, home: Plan, shift: Point, window: Window) -> Settings:
    """Find the start, generation and centre that show a window, `shift` away from the centre of the `home` patch."""

    def seen_from(center: Point) -> Point:
        return center[0] + shift[0], center[1] + shift[1]

    if home.root:
        return attrs.evolve(home.settings, center=seen_from(home.center))
    hierarchy = home.hierarchy.original
    if can_continue(hierarchy, home.generations) and (
        found := continued(hierarchy, home.generations, seen_from(home.center), window)
    ):
        return attrs.evolve(home.settings, generations=found[0], center=found[1])
    with contextlib.suppress(NoPlane):
        start = plane_like(rule, settings.start)
        plane_of(rule, start)
        return attrs.evolve(settings, start=start, generations=None, center=shift)
    radius = _ROAMING_RADIUS
    while radius < window.radius:
        radius *= 8
    wide = attrs.evolve(settings, crop=Crop("disc", (Fraction(radius),)), generations=None, center=None)
    # If the rule covers no large disc, there is only the file's own patch to look at.
    with contextlib.suppress(RhombError):
        home = plan_patch(rule, wide, 10**12)[0].plan
    return attrs.evolve(home.settings, generations=home.generations, center=seen_from(home.center))
