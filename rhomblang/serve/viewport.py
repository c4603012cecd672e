"""The patch that the page looks at: the file's own, or a window on the unbounded tiling round it."""

from __future__ import annotations

from fractions import Fraction
from typing import Any

import attrs
import numpy as np

from rhomblang.compiler.program import Program
from rhomblang.engine.tiles.grown import GrownTiles
from rhomblang.engine.tiles.point_location import TileFinder
from rhomblang.engine.windows.window import Window
from rhomblang.errors import Diagnostic
from rhomblang.model.lengths import UNITS
from rhomblang.model.numbers.geometry import turn_of
from rhomblang.model.settings import Crop, Settings
from rhomblang.tilers.tiler import tiler_of

# A crop in units of length is taken to be this many edges across, since the page has no size.
_ROOM_EDGES = 20


def most_tiles(program: Program, limits: tuple[int, int]) -> int:
    """Choose the limit on tiles.

    The first limit is for tiles that can be stamped, and the second for those that are drawn one by one.
    """
    style = program.settings.style
    if style.decorated("labels"):
        return 10_000
    if style.reshaped or style.flip or style.color_by == "map" or program.settings.wrap:
        return min(limits[1], 100_000)
    is_signed = tiler_of(program.rule).is_signed(program.settings.start)
    return limits[1] if is_signed else limits[0]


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
    """Return a move on the page, as a move in the tiling."""
    return (-shift.conjugate() if settings.style.flip else shift) / turn_of(settings.rotate)


def patch_in_view(
    program: Program, view: dict[str, Any] | None, limit: int, border: str
) -> tuple[GrownTiles, list[Diagnostic]]:
    """Return the patch that the page is to show, and any warnings.

    A view's x and y are measured on the page, from the centre of the file's own patch.
    """
    tiler = tiler_of(program.rule)
    settings, unmeasured_warnings = unmeasured(program.settings)
    if view is None or settings.wrap:
        home, warnings = tiler.grow(settings, limit)
        return home, unmeasured_warnings + warnings
    shift = _off_the_page(complex(view["x"], view["y"]), settings)
    half = complex(view["width"], view["height"]) / 2
    window = Window.disc(abs(half)) if settings.rotate else Window(False, half)
    moved = Fraction(shift.real), Fraction(shift.imag)
    placed = tiler.panned(settings, limit, moved, window)
    crop = Crop("rect", (Fraction(view["width"]), Fraction(view["height"])))
    return tiler.grow(attrs.evolve(placed, crop=crop, border=border, seed=None, places={}), limit)


def tile_at(program: Program, point: complex, limit: int, *, moved: bool) -> str:
    """Say what to call the tile at a point of the page, or nothing if none is there.

    `moved` says that a view is shown.
    """
    spot = {"x": point.real, "y": point.imag, "width": 0.01, "height": 0.01}
    patch = patch_in_view(program, spot if moved else None, limit, "touch")[0]
    at = patch.facts.center + (0 if moved and not program.settings.wrap else _off_the_page(point, program.settings))
    tiles = patch.tiles if program.settings.wrap else patch.tiles_near(at)
    (row,) = TileFinder(patch.shapes, tiles).rows(np.array([at]))
    if row < 0:
        return ""
    name = patch.shapes.label(int(patch.shapes.kinds(tiles.code)[row]))
    return name if tiles.ids is None or program.settings.start.plane is None else f"{name}, id {tiles.ids[row]}"
