"""The patch that the page looks at: the file's own, or a window on the unbounded tiling round it."""

from __future__ import annotations

import contextlib
from fractions import Fraction
from typing import Any

import attrs
import numpy as np

from rhomblang.compiler.program import Program
from rhomblang.engine.plane.choosing import NoPlane, plane_like, plane_of
from rhomblang.engine.planning.from_start import plan_patch
from rhomblang.engine.planning.plan import Plan
from rhomblang.engine.sources import grow
from rhomblang.engine.supertiles.census import Census
from rhomblang.engine.supertiles.recurrence import can_continue, continued
from rhomblang.engine.tiles.grown import GrownTiles
from rhomblang.engine.tiles.planned import PlannedTiles
from rhomblang.engine.tiles.point_location import TileFinder
from rhomblang.engine.windows.window import Window
from rhomblang.errors import Diagnostic, RhombError
from rhomblang.model.lengths import UNITS
from rhomblang.model.numbers.geometry import turn_of
from rhomblang.model.rules.substitution import Substitution
from rhomblang.model.settings import Crop, Point, Settings

# Where the file's patch does not continue and there is no plane, panning moves about in a patch of this radius.
_ROAMING_RADIUS = 250
# A crop in units of length is taken to be this many edges across, since the page has no size.
_ROOM_EDGES = 20


def most_tiles(program: Program, limits: tuple[int, int]) -> int:
    """The first limit is for tiles that can be stamped, and the second for those that are drawn one by one."""
    style = program.settings.style
    if style.decorate == "labels":
        return 10_000
    if style.reshaped or style.flip or style.color_by == "map" or program.settings.wrap:
        return min(limits[1], 100_000)
    rule = program.rule
    return limits[not isinstance(rule, Substitution) or Census(rule, program.settings.start.kind).signed]


def unmeasured(settings: Settings) -> tuple[Settings, list[Diagnostic]]:
    crop = settings.crop
    if not crop.unit:
        return settings, []
    edge = Fraction(f"{float(max(map(abs, crop.size)) * UNITS[crop.unit] / _ROOM_EDGES):.1g}")
    warning = Diagnostic(
        f"this is shown with edges of {float(edge):g} mm", "a download can have others", settings.places["crop"]
    )
    return attrs.evolve(settings, crop=crop.in_edges(edge)), [warning]


def _off_the_page(shift: complex, settings: Settings) -> complex:
    """A move on the page, as a move in the tiling."""
    return (-shift.conjugate() if settings.style.flip else shift) / turn_of(settings.rotate)


def _place_in_tiling(rule: Substitution, settings: Settings, home: Plan, shift: Point, window: Window) -> Settings:
    """The start, generation and centre that show a window, `shift` away from the centre of the file's own patch.

    Which tiling that is a part of depends on the file alone, and never on the window.
    """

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
        plane_of(rule, start := plane_like(rule, settings.start))
        return attrs.evolve(settings, start=start, generations=None, center=shift)
    radius = _ROAMING_RADIUS
    while radius < window.radius:
        radius *= 8
    wide = attrs.evolve(settings, crop=Crop("disc", (Fraction(radius),)), generations=None, center=None)
    # If the rule covers no large disc, there is only the file's own patch to look at.
    with contextlib.suppress(RhombError):
        home = plan_patch(rule, wide, 10**12)[0].plan
    return attrs.evolve(home.settings, generations=home.generations, center=seen_from(home.center))


def patch_in_view(
    program: Program, view: dict[str, Any] | None, limit: int, border: str
) -> tuple[GrownTiles, list[Diagnostic]]:
    """A view's x and y are measured on the page, from the centre of the file's own patch."""
    rule, (settings, unmeasured_warnings) = program.rule, unmeasured(program.settings)
    home, warnings = grow(rule, settings, limit)
    if view is None or settings.wrap:
        return home, unmeasured_warnings + warnings
    shift, half = _off_the_page(complex(view["x"], view["y"]), settings), complex(view["width"], view["height"]) / 2
    window = Window.disc(abs(half)) if settings.rotate else Window(False, half)
    moved = Fraction(shift.real), Fraction(shift.imag)
    if isinstance(home, PlannedTiles):
        placed = _place_in_tiling(home.plan.hierarchy.original.rule, settings, home.plan, moved, window)
    else:
        x, y = settings.center or map(Fraction, (home.facts.center.real, home.facts.center.imag))
        placed = attrs.evolve(settings, center=(x + moved[0], y + moved[1]))
    crop = Crop("rect", (Fraction(view["width"]), Fraction(view["height"])))
    return grow(rule, attrs.evolve(placed, crop=crop, border=border, seed=None, places={}), limit)


def tile_at(program: Program, point: complex, limit: int, *, moved: bool) -> str:
    """What to call the tile at a point of the page, or nothing if none is there. `moved` says that a view is shown."""
    spot = {"x": point.real, "y": point.imag, "width": 0.01, "height": 0.01}
    patch = patch_in_view(program, spot if moved else None, limit, "touch")[0]
    at = patch.facts.center + (0 if moved and not program.settings.wrap else _off_the_page(point, program.settings))
    tiles = patch.tiles if program.settings.wrap else patch.tiles_near(at)
    (row,) = TileFinder(patch.shapes, tiles).rows(np.array([at]))
    if row < 0:
        return ""
    name = patch.shapes.label(int(patch.shapes.kinds(tiles.code)[row]))
    return name if tiles.ids is None or program.settings.start.plane is None else f"{name}, id {tiles.ids[row]}"
