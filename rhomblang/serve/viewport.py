"""The patch that the page looks at: the file's own, or a window on the unbounded tiling round it."""

from __future__ import annotations

import contextlib
from fractions import Fraction
from typing import Any

import attrs

from rhomblang.compiler.program import Program
from rhomblang.engine.census import Census
from rhomblang.engine.planned_tiles import PlannedTiles
from rhomblang.engine.planning import plan_patch
from rhomblang.engine.recurrence import continued
from rhomblang.engine.window import Window
from rhomblang.errors import Diagnostic, RhombError
from rhomblang.model.geometry import turn_of
from rhomblang.model.lengths import UNITS
from rhomblang.model.settings import Crop, Point, Settings

# Where no generation continues the file's patch, panning moves about in one that covers this radius.
_ROAMING_RADIUS = 250
# A crop in units of length is taken to be this many edges across, since the page has no size.
_ROOM_EDGES = 20


def most_tiles(program: Program, limits: tuple[int, int]) -> int:
    """The first limit is for tiles that can be stamped, and the second for those that are drawn one by one."""
    style = program.settings.style
    if style.decorate == "labels":
        return 10_000
    if style.reshaped or style.color_by == "map" or program.settings.wrap:
        return min(limits[1], 100_000)
    return limits[Census(program.rule, program.settings.start.kind).signed]


def unmeasured(settings: Settings) -> tuple[Settings, list[Diagnostic]]:
    crop = settings.crop
    if not crop.unit:
        return settings, []
    edge = Fraction(f"{float(max(map(abs, crop.size)) * UNITS[crop.unit] / _ROOM_EDGES):.1g}")
    warning = Diagnostic(
        f"this is shown with edges of {float(edge):g} mm", "a download can have others", settings.places["crop"]
    )
    return attrs.evolve(settings, crop=crop.in_edges(edge)), [warning]


def patch_in_view(
    program: Program, view: dict[str, Any] | None, limit: int, border: str
) -> tuple[PlannedTiles, list[Diagnostic]]:
    """A view's x and y are measured on the page, from the centre of the file's own patch."""
    rule, (settings, unmeasured_warnings) = program.rule, unmeasured(program.settings)
    if view is None or settings.wrap:
        patch, warnings = plan_patch(rule, settings, limit)
        return patch, unmeasured_warnings + warnings
    shift, half = complex(view["x"], view["y"]) / turn_of(settings.rotate), complex(view["width"], view["height"]) / 2
    window = Window.disc(abs(half)) if settings.rotate else Window(False, half)

    def seen_from(center: Point) -> Point:
        return center[0] + Fraction(shift.real), center[1] + Fraction(shift.imag)

    home = plan_patch(rule, settings, limit)[0].plan
    found = continued(home.hierarchy.original, home.generations, seen_from(home.center), window)
    if found is None:
        radius = _ROAMING_RADIUS
        while radius < window.radius:
            radius *= 8
        wide = attrs.evolve(settings, crop=Crop("disc", (Fraction(radius),)), generations=None, center=None)
        # If the rule covers no large disc, there is only the file's own patch to look at.
        with contextlib.suppress(RhombError):
            home = plan_patch(rule, wide, 10**12)[0].plan
        found = home.generations, seen_from(home.center)
    crop = Crop("rect", (Fraction(view["width"]), Fraction(view["height"])))
    looking = attrs.evolve(
        settings, generations=found[0], center=found[1], crop=crop, border=border, seed=None, places={}
    )
    return plan_patch(rule, looking, limit)
