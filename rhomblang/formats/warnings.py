"""What a user should hear about files that are valid, but may not be what was meant."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Sequence
from typing import TYPE_CHECKING

import numpy as np

from rhomblang.drawing.fitting import runs_off
from rhomblang.drawing.making.cut_patterns import MAX_PATTERNED_TILES, MAX_PATTERNS, cut_patterns
from rhomblang.drawing.page import DEFAULT_DPI, MM_PER_POINT, Layout, Page
from rhomblang.drawing.pen import Pen
from rhomblang.drawing.views import Scene
from rhomblang.engine.tiles.tileset import TileSet
from rhomblang.errors import Diagnostic, counted, listed
from rhomblang.formats.capacity import MAX_TALLIED
from rhomblang.formats.effects import inputs_not_shown
from rhomblang.formats.names import MADE_FORMATS, PICTURE_FORMATS
from rhomblang.formats.options import Options
from rhomblang.model.numbers.geometry import place
from rhomblang.model.numbers.tolerances import DISTINCT, ROUNDING
from rhomblang.model.settings import COLORED_PARTS, STRANDS
from rhomblang.resolving.net import Net

_SMALLEST_PDF_POINTS = 3
# In millimetres. PrusaSlicer closes cracks under about 0.1 mm.
_NARROWEST_PRINTED_GAP = 0.15

if TYPE_CHECKING:
    from rhomblang.drawing.making.workpieces import Workpieces


def warnings_about(net: Net, scene: Scene | None, formats: Sequence[str], options: Options) -> list[Diagnostic]:
    """`scene` is None if all the formats are data."""
    patch, view = net.patch, options.view
    found = [*_about_tile_layers(net), *inputs_not_shown(patch, formats, options)]
    if scene:
        found += _about_page_limits(scene.page, formats, options.layout) if view != "parts" else ()
        found += _about_picture_style(patch, scene.pen, view)
        found += _about_art(scene, view)
        found += _about_the_border(scene, options)
        found += _about_parts(patch, formats, options.layout) if view == "parts" else ()
        found += scene.workpieces.warnings() if patch.facts.style.reshaped else ()
    else:
        found += _about_data_only(patch, formats, options.layout, view)
    data_formats = [format_ for format_ in formats if format_ not in MADE_FORMATS]
    found += [*_about_exactness(patch, data_formats), *_about_data_graph(patch, data_formats)]
    if scene and "stl" in formats and not options.extras.wall:
        found += _about_solids(scene.workpieces, scene.page, view)
    return [*found, *_about_options(formats, options, made=scene is not None)]


def _about_options(formats: Sequence[str], options: Options, *, made: bool) -> Iterator[Diagnostic]:
    """Those that none of the formats has a use for."""
    size = options.layout.size or ()
    for what, given, needs in (
        ("--size", len(size) == 1, ["png"]),
        ("--size", len(size) == 2, PICTURE_FORMATS),
        ("--dpi", options.layout.dpi, ["png"]),
        ("--table", options.table != "vertices", ["csv"]),
        ("--resolve", options.resolve, ["json", "npz", "geojson"]),
        ("--thickness", options.thickness, ["stl"]),
        (f"--view {options.view}", options.view in ("lines", "signed") and made, PICTURE_FORMATS),
    ):
        if given and not set(needs) & set(formats):
            yield _unused(what, formats, f"it is for {listed(f'.{name}' for name in needs)}")
    if options.allowance and not (options.view == "parts" and made):
        yield Diagnostic("--allowance has no effect here", "it is for --view parts; `gap` sets tiles in")


def _unused(what: str, formats: Collection[str], needs: str) -> Diagnostic:
    return Diagnostic(f"{what} has no effect on {listed(f'.{name}' for name in dict.fromkeys(formats))}", needs)


def _about_data_only(patch: TileSet, formats: Collection[str], layout: Layout, view: str) -> Iterator[Diagnostic]:
    """For a request with no picture in it."""
    fills_page = layout.page_size is not None and layout.edge_length is not None
    given = {
        "--edge-length": layout.edge_length and not fills_page and not patch.facts.room,
        "--page": layout.page_size and not fills_page,
        "--margin": layout.margin is not None and not fills_page,
        "--view": view != "net",
    }
    for what in (what for what, used in given.items() if used):
        yield _unused(what, formats, "it is for pictures, and data holds the exact tiling in edge lengths")
    if fills_page or (layout.edge_length and patch.facts.room):
        yield Diagnostic("--edge-length sets the crop, but does not scale data", "its coordinates are in edge lengths")


def _about_parts(patch: TileSet, formats: Collection[str], layout: Layout) -> Iterator[Diagnostic]:
    facts, made = patch.facts, set(formats) & set(MADE_FORMATS)
    if facts.rotate and (facts.window is None or facts.window.round):
        hint = "each part is turned to suit the sheet"
        yield Diagnostic("`rotate` has no effect with --view parts", hint, facts.places.get("rotate"))
    if layout.size and len(layout.size) == 2:
        yield Diagnostic("--size does not set the shape of a sheet of parts", "a PNG fits within it; use --page")
    if made == {"stl"} and layout.margin is not None and not layout.page_size:
        yield Diagnostic("--margin has no effect on solid parts", "it needs --page, to whose width they are laid out")


def _about_exactness(patch: TileSet, formats: Collection[str]) -> Iterator[Diagnostic]:
    """For the data formats of any request."""
    style = patch.facts.style
    keys = {"sides": style.sides != "straight", "side": style.curves, "gap": style.gap, "rotate": patch.facts.rotate}
    keys |= {"merge": style.merge is not None, "flip": style.flip}
    for key in (key for key, used in keys.items() if used and formats):
        hint = "data keeps the exact tiling" + (", and it is the crop that is turned" if key == "rotate" else "")
        message = f"`{key}` is not applied to {listed(f'.{name}' for name in dict.fromkeys(formats))}"
        yield Diagnostic(message, hint, patch.facts.places.get(key))


def _about_data_graph(patch: TileSet, formats: Collection[str]) -> Iterator[Diagnostic]:
    """For the data formats of any request."""
    facts = patch.facts
    if formats and facts.periods is not None and not patch.single_layer:
        message = "this cell has negative or doubled tiles, so its graph is periodic but is no mesh of a torus"
        hint = "its edges cross; `dissection = whole` gives whole tiles, where the edge allows that"
        yield Diagnostic(message, hint, facts.places.get("wrap"))
    place = facts.places.get("vertices")
    if facts.corners_only and not formats and place and place.source.role == "option":
        yield Diagnostic("`vertices` has no effect on pictures or solids", "it is for data", place)
    if facts.corners_only and formats and patch.data_lattice is patch.lattice:
        yield Diagnostic("`vertices` has no effect", "no tile has a straight corner", place)


def _about_page_limits(page: Page, formats: Collection[str], layout: Layout) -> Iterator[Diagnostic]:
    dpi = page.pixels_per_mm * 25.4
    if "png" in formats and layout.page_size and not (layout.size or layout.dpi) and dpi < DEFAULT_DPI - DISTINCT:
        message = f"at {DEFAULT_DPI} dpi this page is too large for a PNG, so that has {dpi:.3g} dpi"
        yield Diagnostic(message, "give --dpi or --size for another")
    if "pdf" in formats and min(page.width, page.height) < _SMALLEST_PDF_POINTS * MM_PER_POINT:
        yield Diagnostic(f"a page under {_SMALLEST_PDF_POINTS} pt may not open in PDF viewers", "write SVG or DXF")


def _about_solids(workpieces: Workpieces, page: Page, view: str) -> Iterator[Diagnostic]:
    places = workpieces.patch.facts.places
    gap = workpieces.outlines.gap * page.scale
    if view != "parts" and len(workpieces.patch) > 1 and gap < _NARROWEST_PRINTED_GAP - ROUNDING:
        apart = f"are only {gap:.2g} mm apart" if gap else "touch"
        message = f"the solids {apart}, so a slicer may join them into one blank slab"
        hint = f"set `gap` to {_NARROWEST_PRINTED_GAP}mm or more, or use --view parts"
        yield Diagnostic(message, hint, places.get("gap"))


def why_empty(patch: TileSet) -> Diagnostic:
    facts = patch.facts
    if facts.window and facts.border in ("inside", "solid") and patch.covered:
        cause, key = f"`border = {facts.border}` needs a crop that holds a whole tile", "border"
    elif facts.window:
        cause, key = "the crop misses the patch; move its `center`, or use `start = plane`, which has no edge", "crop"
    else:
        cause, key = "the start is flat and its children cancel, so choose another `start`", "start"
    return Diagnostic("the patch has no tiles", cause, facts.places.get(key))


def _about_art(scene: Scene, view: str) -> Iterator[Diagnostic]:
    patch, style, extras, places = scene.patch, scene.style, scene.extras, scene.patch.facts.places
    for motif in style.motifs:
        place = places.get(f"motif {motif.type_name.casefold()}")
        is_replaced = any(drawn.type_name == motif.type_name for drawn in extras.motifs)
        if motif.type_name not in patch.shapes.labels:
            yield Diagnostic(f"`motif {motif.type_name}` has no effect", "no tile of that type is drawn", place)
        elif is_replaced and place and place.source.role == "option":
            yield Diagnostic(f"`motif {motif.type_name}` has no effect", "that of --motif takes its place", place)
    is_plain = not (scene.pen.width or style.gap or extras.wall) and len(set(scene.pen.fills)) == 1
    if style.merge and is_plain and view in ("net", "signed"):
        hint = "the pieces have one colour and no lines; give a `stroke` or a `gap`"
        yield Diagnostic("`merge` does not show in a picture", hint, places.get("merge"))
    merging = scene.workpieces.merging if style.merge == 0 else None
    if merging and len(np.unique(merging.leaders)) == len(patch):
        yield Diagnostic("`merge = 0` has no effect", "it merges only the tiles of a finish", places.get("merge"))
    if extras.wall and style.gap and view != "parts":
        yield Diagnostic("`gap` makes the walls that much wider", "leave it out", places.get("gap"))
    uncut = dict.fromkeys(patch.shapes.prototiles[kind].name for kind in cut_patterns(patch).uncut_kinds)
    if uncut and not extras.wall:
        what = "no strand crosses" if style.decorate in STRANDS else "arcs end loose on"
        hint = (
            "corners fall on them in ever new places, which are followed only in a patch of up to "
            f"{MAX_PATTERNED_TILES:,} tiles that are cut in up to {MAX_PATTERNS:,} ways; use a smaller one"
        )
        yield Diagnostic(f"{what} some sides of {listed(uncut)}", hint, places.get("decorate"))


def _about_the_border(scene: Scene, options: Options) -> Iterator[Diagnostic]:
    patch = scene.patch
    if patch.frame is not None or patch.facts.window is None:
        return
    place = patch.facts.places.get("border")
    if options.view == "parts" and patch.facts.room and patch.expected <= MAX_TALLIED:
        from rhomblang.drawing.making.tally import whole_and_cut

        if count := len(whole_and_cut(scene.workpieces)[1]):
            message = f"the parts are whole, with no template for the {counted(count, 'piece')} that the room cuts"
            yield Diagnostic(message, "`border = clip` gives a template for each cut", place)
    elif options.view != "parts" and options.layout.page_size and runs_off(patch, scene.page, scene.extras):
        message = f"whole tiles at the border {'may run' if scene.style.shaped else 'run'} off the page"
        yield Diagnostic(message, "use `border = clip` or `inside`, or a wider margin", place)


def _about_tile_layers(net: Net) -> Iterator[Diagnostic]:
    if not len(net.patch):
        yield why_empty(net.patch)
    elif (overlap := net.overlap()) is not None:
        hint = "a picture shows only the top layer; `rhomblang check` lists the overlaps, and -o draws them"
        yield Diagnostic(f"tiles overlap, as at {place(overlap)}", hint)


def _about_picture_style(patch: TileSet, pen: Pen, view: str) -> Iterator[Diagnostic]:
    style, places = patch.facts.style, patch.facts.places
    if style.stroke_width and pen.width > 2 * pen.thinnest:
        hint = "give a finer one, such as 0.04"
        if not style.stroke_width.unit:
            hint = (
                f"a bare number is in edge lengths: write 0.04, or a unit, as in {float(style.stroke_width.amount):g}pt"
            )
        yield Diagnostic(f"lines {pen.width:.3g} edges wide hide whole tiles", hint, places.get("stroke"))
    for name, _ in style.colors:
        if cause := _why_unpainted(name, patch, pen):
            yield Diagnostic(f"`color {name}` has no effect", cause, places.get(f"color {name.casefold()}"))
    edges = {side.edge for sides in patch.shapes.sides.values() for side in sides}
    if style.decorate == "arrows" and edges <= (patch.facts.undirected or set()):
        hint = "this rule's edges read the same both ways"
        yield Diagnostic("there are no arrows to draw", hint, places.get("decorate"))
    if style.color_by == "handedness" and not patch.shapes.has_mirrors:
        yield Diagnostic("`color_by = handedness` gives one colour", "no tile is mirrored", places.get("color_by"))
    if view == "signed" and len(patch) and patch.single_layer:
        yield Diagnostic("--view signed shows nothing new", "this patch has no negative or doubled tile")


def _why_unpainted(name: str, patch: TileSet, pen: Pen) -> str:
    style = patch.facts.style
    if name in (*patch.shapes.labels, *patch.shapes.ancestor_labels):
        is_chosen_elsewhere = pen.own_colors is not None and style.color_by != "map"
        return (
            ""
            if name in pen.painted or is_chosen_elsewhere
            else f"`color_by = {style.color_by}` chooses that colour; use `color_by = type`"
        )
    if name not in COLORED_PARTS:
        return "no tile of that type is drawn from this start"
    if name == "negative":
        return "this patch has no negative tile" if patch.single_layer else ""
    if name == "outlines":
        return "" if style.outlines else "add `outlines = 1`"
    return "" if style.decorate == name else f"add `decorate = {name}`"
