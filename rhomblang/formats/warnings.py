"""What a user should hear about files that are valid, but may not be what was meant."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Sequence

import numpy as np

from rhomblang.compiler.keys.style import color_called
from rhomblang.drawing.fitting import runs_off
from rhomblang.drawing.making.cut_patterns import MAX_PATTERNED_TILES, MAX_PATTERNS, cut_patterns
from rhomblang.drawing.page import DEFAULT_DPI, MM_PER_POINT, Page
from rhomblang.drawing.pen import Pen
from rhomblang.drawing.views import Scene
from rhomblang.engine.tiles.tileset import TileSet
from rhomblang.errors import Diagnostic, counted, listed
from rhomblang.formats.capacity import MAX_TALLIED
from rhomblang.formats.effects import (
    FOR_PICTURES,
    inputs_not_shown,
    no_effect,
    options_of_other_formats,
    shapes_not_in_data,
    shows_heights,
)
from rhomblang.formats.options import SaveOptions
from rhomblang.formats.table import FORMATS, Content, Format
from rhomblang.model.numbers.geometry import place
from rhomblang.model.numbers.tolerances import DISTINCT
from rhomblang.model.settings import COLORED_PARTS, SPOTS, STRANDS
from rhomblang.option_names import option_name
from rhomblang.resolving.net import Net

_SMALLEST_PDF_POINTS = 3
# A count of pieces is as good as that asked for, if neither is less than this share of the other.
_NEAR_ENOUGH = 0.75


def warnings_about(net: Net, scene: Scene | None, formats: Sequence[Format], options: SaveOptions) -> list[Diagnostic]:
    """Gather them all. There is no `scene` if all the formats are data."""
    patch = net.patch
    view = options.view
    found = [*_about_tile_layers(net), *inputs_not_shown(patch, formats, options)]
    if scene:
        found += _about_page_limits(scene.page, formats, options) if view != "parts" else ()
        found += _about_picture_style(patch, scene.pen, view)
        found += _about_art(scene, view)
        found += _about_the_border(scene, options)
        found += _about_parts(patch, formats, options) if view == "parts" else ()
        found += scene.workpieces.warnings() if patch.facts.style.reshaped else ()
    else:
        found += _about_data_only(patch, formats, options)
    found += shapes_not_in_data(patch, formats)
    found += _about_data_graph(patch, [format_ for format_ in formats if not format_.is_made])
    solid_formats = [format_ for format_ in formats if format_.content is Content.SOLIDS]
    if scene and solid_formats and not options.wall:
        from rhomblang.formats.solids.advice import advice_on_solids

        found += advice_on_solids(scene, solid_formats, options)
    if scene and any(motif.bitmap for motif in scene.motifs) and not options.wall:
        found += _about_bitmaps(formats, view)
    found += _about_chance(patch, formats, options)
    found += options_of_other_formats(formats, options)
    if options.allowance and not (scene and view == "parts"):
        hint = f"it is for {_parts_view()}; `gap` sets tiles in"
        found.append(Diagnostic(f"{option_name('allowance')} has no effect here", hint))
    return found


def _parts_view() -> str:
    return option_name("view", "parts")


def _about_data_only(patch: TileSet, formats: Collection[Format], options: SaveOptions) -> Iterator[Diagnostic]:
    """Check a request with no picture in it."""
    fills_page = options.page is not None and options.edge_length is not None and not options.crop_to
    is_unused = {
        "edge_length": not fills_page and not patch.facts.room,
        "page": not fills_page,
        "margin": not fills_page,
        "view": True,
    }
    for name in is_unused:
        if is_unused[name] and name in options.given():
            yield no_effect(option_name(name), formats, FOR_PICTURES)
    if options.crop_to and options.edge_length:
        hint = f"its coordinates are in edge lengths, which are {float(options.edge_length):g} mm in the drawing"
        yield Diagnostic(f"{option_name('crop_to')} sets the crop, but does not scale data", hint)
    elif fills_page or (options.edge_length and patch.facts.room):
        message = f"{option_name('edge_length')} sets the crop, but does not scale data"
        yield Diagnostic(message, "its coordinates are in edge lengths")


def _about_parts(patch: TileSet, formats: Collection[Format], options: SaveOptions) -> Iterator[Diagnostic]:
    facts = patch.facts
    page = option_name("page")
    if facts.rotate and (facts.window is None or facts.window.round):
        hint = "each part is turned to suit the sheet"
        yield Diagnostic(f"`rotate` has no effect with {_parts_view()}", hint, facts.places.get("rotate"))
    if options.size and len(options.size) == 2:
        message = f"{option_name('size')} does not set the shape of a sheet of parts"
        yield Diagnostic(message, f"a PNG fits within it; use {page}")
    has_picture = any(format_.content is Content.PICTURE for format_ in formats)
    if options.margin is not None and not (has_picture or options.page):
        message = f"{option_name('margin')} has no effect on solid parts"
        yield Diagnostic(message, f"it needs {page}, to whose width they are laid out")


def _about_data_graph(patch: TileSet, formats: Collection[Format]) -> Iterator[Diagnostic]:
    """Warn of what is odd about the graph, for the data formats of any request."""
    facts = patch.facts
    if formats and facts.periods is not None and not patch.single_layer:
        message = "this cell has negative or doubled tiles, so its graph is periodic but is no mesh of a torus"
        hint = "its edges cross; `dissection = whole` gives whole tiles, where the edge allows that"
        yield Diagnostic(message, hint, facts.places.get("wrap"))
    place = facts.places.get("vertices")
    shows_graph = bool(formats or facts.style.decorated(*SPOTS))
    if facts.corners_only and not shows_graph and place and place.source.role == "option":
        yield Diagnostic("`vertices` has no effect on pictures or solids", "it is for data, dots and bars", place)
    if facts.corners_only and shows_graph and patch.data_lattice is patch.lattice:
        yield Diagnostic("`vertices` has no effect", "no tile has a straight corner", place)


def _about_page_limits(page: Page, formats: Collection[Format], options: SaveOptions) -> Iterator[Diagnostic]:
    dpi = page.pixels_per_mm * 25.4
    is_left_open = options.page and not (options.size or options.dpi)
    if FORMATS["png"] in formats and is_left_open and dpi < DEFAULT_DPI - DISTINCT:
        message = f"at {DEFAULT_DPI} dpi this page is too large for a PNG, so that has {dpi:.3g} dpi"
        yield Diagnostic(message, f"give {option_name('dpi')} or {option_name('size')} for another")
    if FORMATS["pdf"] in formats and min(page.width, page.height) < _SMALLEST_PDF_POINTS * MM_PER_POINT:
        yield Diagnostic(f"a page under {_SMALLEST_PDF_POINTS} pt may not open in PDF viewers", "write SVG or DXF")


def _about_bitmaps(formats: Collection[Format], view: str) -> Iterator[Diagnostic]:
    hint = "it has no lines to cut or to raise; trace it to an SVG first"
    if view in ("lines", "parts"):
        yield Diagnostic(f"a bitmap on the tiles has no effect with {option_name('view', view)}", hint)
    elif without := [str(format_) for format_ in formats if format_.is_made and not format_.has_bitmaps]:
        yield Diagnostic(f"a bitmap on the tiles is not carried into {listed(without)}", hint)


def _about_chance(patch: TileSet, formats: Collection[Format], options: SaveOptions) -> Iterator[Diagnostic]:
    settings = patch.facts.settings
    style = settings.style
    has_heights = style.height_by == "random" and shows_heights(formats, options)
    has_pieces = style.merge_by == "chance" and any(format_.is_made for format_ in formats)
    if settings.random and not (patch.facts.has_chance or has_heights or has_pieces):
        hint = "nothing here is left to chance; `seed` gives another place in the tiling"
        yield Diagnostic("`random` has no effect", hint, settings.places.get("random"))


def why_empty(patch: TileSet) -> Diagnostic:
    facts = patch.facts
    if facts.window and facts.border in ("inside", "solid") and patch.covered:
        cause = f"`border = {facts.border}` needs a crop that holds a whole tile"
        key = "border"
    elif facts.window:
        cause = "the crop misses the patch; move its `center`, or use `start = plane`, which has no edge"
        key = "crop"
    else:
        cause = "the start is flat and its children cancel, so choose another `start`"
        key = "start"
    return Diagnostic("the patch has no tiles", cause, facts.places.get(key))


def _about_art(scene: Scene, view: str) -> Iterator[Diagnostic]:
    patch = scene.patch
    style = scene.style
    extras = scene.extras
    places = scene.patch.facts.places
    for motif in style.motifs:
        place = places.get(f"motif {motif.type_name.casefold()}")
        is_replaced = any(drawn.type_name == motif.type_name for drawn in extras.motifs)
        if motif.type_name not in patch.shapes.labels:
            yield Diagnostic(f"`motif {motif.type_name}` has no effect", "no tile of that type is drawn", place)
        elif is_replaced and place and place.source.role == "option":
            hint = f"that of {option_name('motif')} takes its place"
            yield Diagnostic(f"`motif {motif.type_name}` has no effect", hint, place)
    palette_place = places.get("palette")
    is_shipped_list = not isinstance(style.palette, str) and palette_place and palette_place.source.is_shipped
    if extras.photo and is_shipped_list and not extras.wall and view != "lines":
        message = f"this rule's own palette brings the photograph down to {counted(len(style.palette), 'colour')}"
        yield Diagnostic(message, "set `palette = dusk`, or any other name, for its true colours", palette_place)
    is_plain = not (scene.pen.width or style.gap or extras.wall) and len(set(scene.pen.fills)) == 1
    if style.merge and is_plain and view in ("net", "signed"):
        hint = "the pieces have one colour and no lines; give a `stroke` or a `gap`"
        yield Diagnostic("`merge` does not show in a picture", hint, places.get("merge"))
    merging = scene.workpieces.merging if style.merge == 0 else None
    if merging and len(np.unique(merging.leaders)) == len(patch):
        yield Diagnostic("`merge = 0` has no effect", "it merges only the tiles of a finish", places.get("merge"))
    if style.pieces and (merging := scene.workpieces.merging) and len(patch):
        count = len(np.unique(merging.leaders))
        if not _NEAR_ENOUGH < count / style.pieces < 1 / _NEAR_ENOUGH:
            hint = "use more levels or a smaller patch" if count > style.pieces else "use a larger patch"
            yield Diagnostic(
                f"`merge` gives {counted(count, 'piece')}, not {style.pieces:,}", hint, places.get("merge")
            )
    if extras.wall and style.gap and view != "parts":
        yield Diagnostic("`gap` makes the walls that much wider", "leave it out", places.get("gap"))
    uncut = dict.fromkeys(patch.shapes.prototiles[kind].name for kind in cut_patterns(patch).uncut_kinds)
    if uncut and not extras.wall:
        what = "no strand crosses" if style.decorated(*STRANDS) else "arcs end loose on"
        hint = (
            "corners fall on them in ever new places, which are followed only in a patch of up to "
            f"{MAX_PATTERNED_TILES:,} tiles that are cut in up to {MAX_PATTERNS:,} ways; use a smaller one"
        )
        yield Diagnostic(f"{what} some sides of {listed(uncut)}", hint, places.get("decorate"))


def _about_the_border(scene: Scene, options: SaveOptions) -> Iterator[Diagnostic]:
    patch = scene.patch
    is_clipped = patch.facts.clip_outline is not None and not scene.extras.is_raw
    if is_clipped or patch.facts.window is None:
        return
    place = patch.facts.places.get("border")
    if options.view == "parts" and patch.facts.room and patch.expected <= MAX_TALLIED:
        from rhomblang.drawing.making.tally import whole_and_cut

        if count := len(whole_and_cut(scene.workpieces)[1]):
            message = f"the parts are whole, with no template for the {counted(count, 'piece')} that the room cuts"
            yield Diagnostic(message, "`border = clip` gives a template for each cut", place)
    elif options.view != "parts" and options.page and runs_off(patch, scene.page, scene.extras):
        message = f"whole tiles at the border {'may run' if scene.style.shaped else 'run'} off the page"
        yield Diagnostic(message, "use `border = clip` or `inside`, or a wider margin", place)


def _about_tile_layers(net: Net) -> Iterator[Diagnostic]:
    if not len(net.patch):
        yield why_empty(net.patch)
    elif (overlap := net.overlap()) is not None:
        hint = "a picture shows only the top layer; `rhomblang check` lists the overlaps, and -o draws them"
        yield Diagnostic(f"tiles overlap, as at {place(overlap)}", hint)


def _about_picture_style(patch: TileSet, pen: Pen, view: str) -> Iterator[Diagnostic]:
    style = patch.facts.style
    places = patch.facts.places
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
    if style.decorated("arrows") and not patch.facts.settings.shuffle and edges <= (patch.facts.undirected or set()):
        hint = "this rule's edges read the same both ways"
        yield Diagnostic("there are no arrows to draw", hint, places.get("decorate"))
    if style.sides != "straight" and any(not curve.edge for curve in style.curves):
        yield Diagnostic("`sides` has no effect", "a `side` with no name shapes every side", places.get("sides"))
    if style.outlines and patch.supertiles is None:
        hint = "a chunk, or tiles that were picked by their ids, have no supertiles to outline"
        yield Diagnostic("`outlines` has no effect", hint, places.get("outlines"))
    if style.color_by == "name" and not any(map(color_called, patch.shapes.labels)) and pen.own_colors is None:
        hint = "no type is named for a colour, such as `red`"
        yield Diagnostic("`color_by = name` is the same as `type` here", hint, places.get("color_by"))
    if style.color_by == "handedness" and not patch.shapes.has_mirrors:
        yield Diagnostic("`color_by = handedness` gives one colour", "no tile is mirrored", places.get("color_by"))
    is_one_type = len(patch.shapes.ancestor_labels) == 1 and pen.own_colors is None
    if style.color_by == "ancestor" and is_one_type and (style.merge is None or "color_by" in places):
        hint = "all its supertiles are of one type; `outlines` shows them"
        yield Diagnostic("`color_by = ancestor` gives one colour", hint, places.get("color_by"))
    if view == "signed" and len(patch) and patch.single_layer:
        message = f"{option_name('view', 'signed')} shows nothing new"
        yield Diagnostic(message, "this patch has no negative or doubled tile")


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
    if any(decoration.color for decoration in style.decorated(name)):
        return "`decorate` gives them a colour of their own"
    return "" if style.decorated(name) else f"add `decorate = {name}`"
