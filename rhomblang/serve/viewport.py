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
from rhomblang.formats.writer import PatchWriter
from rhomblang.language.printer import number_text
from rhomblang.model.lengths import UNITS
from rhomblang.model.numbers.geometry import turn_of
from rhomblang.model.numbers.tolerances import DISTINCT
from rhomblang.model.settings import MAX_TILES, SPOTS, Crop, Settings
from rhomblang.tilers.tiler import tiler_of

# A crop in units of length is taken to be this many edges across, since the page has no size.
_ROOM_EDGES = 20
# The most tiles in an image: where supertiles can be repeated, and where each tile is drawn by itself.
AS_IMAGE = (3_000_000, 400_000)
IN_OTHER_FILES = (1_000_000, 300_000)
FROM_PHOTO = 100_000


def most_tiles(program: Program, limits: tuple[int, int]) -> int:
    """Choose the limit on tiles.

    The first limit is for tiles that can be stamped, and the second for those that are drawn one by one.
    """
    style = program.settings.style
    if style.decorated("labels"):
        return 10_000
    is_held = style.flip or style.color_by == "map" or style.decorated(*SPOTS)
    if style.reshaped or is_held or program.settings.wrap or program.settings.shuffle:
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


def own_patch(program: Program, limit: int = AS_IMAGE[0]) -> GrownTiles:
    """Return the patch that the file itself asks for."""
    return patch_in_view(program, None, limit, "touch")[0]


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


def density_of(patch: GrownTiles) -> float:
    """Count the tiles to a unit of area."""
    tiles = next(patch.chunks(), None)
    areas = np.zeros(0) if tiles is None else patch.shapes.areas[patch.shapes.kinds(tiles.code)] * tiles.weight
    return float(len(areas) / abs(areas.sum())) if abs(areas.sum()) > DISTINCT else 1.0


def _seen_box(writer: PatchWriter, view: dict[str, Any] | None) -> dict[str, float]:
    """Say where a picture lies, in edge lengths from the centre of the file's own patch."""
    page = writer.scene.page
    facts = writer.patch.facts
    center = facts.center * page.turn
    center = 2 * page.middle.real - center.conjugate() if facts.style.flip else center
    corner = page.corner - center + (complex(view["x"], view["y"]) if view else 0)
    return {
        "left": corner.real,
        "top": corner.imag,
        "width": page.width / page.scale,
        "height": page.height / page.scale,
    }


def _placing_of(settings: Settings) -> str:
    """Return text that changes whenever the file says to look elsewhere."""
    return repr(
        [getattr(settings, key) for key in ("crop", "center", "seed", "generations", "border", "start", "wrap")]
    )


def about_picture(writer: PatchWriter, settings: Settings, view: dict[str, Any] | None, area: float) -> dict[str, Any]:
    """Say what a page needs to move a picture about. `area` is that which the limit on tiles would fill."""
    return {
        "box": _seen_box(writer, view),
        "maxArea": area / 1.7,
        # The page goes back to the file's own patch when this changes.
        "placing": _placing_of(settings),
    }


def small_square(program: Program, tiles: int, density: float) -> Settings:
    """Return the settings for a square from the middle of the patch, with about so many tiles."""
    side = Fraction(f"{(tiles / density) ** 0.5:.2g}")
    return attrs.evolve(program.settings, crop=Crop("rect", (side, side)), border="clip", generations=None)


def view_statements(program: Program, view: dict[str, Any]) -> list[str]:
    """Return the statements that make a view the file's own patch."""
    rounded = {
        name: float(f"{view[name]:.3g}" if name in ("width", "height") else f"{view[name]:.2f}") for name in view
    }
    settings = patch_in_view(program, rounded, MAX_TILES, "clip")[0].facts.settings
    assert settings.center is not None
    x, y = (number_text(round(part, 3)) for part in settings.center)
    lines = [f"crop = rect {rounded['width']:g} {rounded['height']:g}", f"center = ({x}, {y})", "border = clip"]
    if settings.start.plane is not None:
        return [*lines, f"start = plane {settings.start.plane}"]
    return lines if settings.generations is None else [*lines, f"generations = {settings.generations}"]
