"""What the page can ask for. Each job runs in a process of its own, and touches no file."""

from __future__ import annotations

import base64
import dataclasses
import io
from fractions import Fraction
from typing import Any

import attrs
import numpy as np

from rhomblang.analysis.atlas.atlas import atlas_of
from rhomblang.analysis.classify.classification import Classification
from rhomblang.analysis.classify.text import page_text
from rhomblang.analysis.reports import atlas_text
from rhomblang.compiler.editing import with_statements
from rhomblang.compiler.program import Program, compile_source
from rhomblang.drawing.figures.blocks import draw_blocks
from rhomblang.drawing.figures.internal_window import draw_window
from rhomblang.drawing.figures.sheet import Request, default_kinds, draw_sheet
from rhomblang.drawing.figures.stars import draw_stars
from rhomblang.drawing.page import Layout
from rhomblang.drawing.picture import Picture
from rhomblang.engine.tiles.grown import GrownTiles
from rhomblang.errors import Diagnostic, LimitError, RhombError, Span
from rhomblang.formats.art.motif_files import motif_blocks, prototiles_in
from rhomblang.formats.art.motif_reader import motifs_in
from rhomblang.formats.art.photos import photo_of
from rhomblang.formats.cropping import cropped
from rhomblang.formats.option_values import layout_of, read_options, surround_of
from rhomblang.formats.options import SaveOptions
from rhomblang.formats.table import CAIRO_FORMATS
from rhomblang.formats.writer import PatchWriter, write_picture
from rhomblang.language.source import source_of
from rhomblang.model.numbers.tolerances import DISTINCT
from rhomblang.model.settings import STRANDS, Crop
from rhomblang.resolving.net import Net
from rhomblang.serve.controls import controls_of, free_lets
from rhomblang.serve.viewport import most_tiles, patch_in_view, tile_at
from rhomblang.tilers.tiler import tiler_of

# The most tiles: where supertiles can be repeated, and where each tile is drawn by itself.
_AS_SVG = (30_000, 12_000)
_AS_IMAGE = (3_000_000, 400_000)
_DOWNLOADED = (1_000_000, 300_000)
# A page that can show an image gets one from this many corners on, since a browser is slow to draw them.
_MANY_CORNERS = 60_000
_FROM_PHOTO = 100_000
_WINDOW_POINTS = 1_500_000
_THUMBNAIL_TILES = 220
_THUMBNAIL_PIXELS = 320

Body = dict[str, Any]


def _place(span: Span) -> Body:
    return {"line": span.line, "column": span.column, "length": len(span.text)}


def _diagnostic_data(diagnostic: Diagnostic, severity: str) -> Body:
    hint = diagnostic.hint.replace("raise `max_tiles`", "use `rhomblang run`")
    data: Body = {"severity": severity, "message": diagnostic.message, "hint": hint}
    if diagnostic.span:
        data |= _place(diagnostic.span)
    if diagnostic.edits:
        data["edits"] = [_place(edit.span) | {"text": edit.text} for edit in diagnostic.edits]
    return data


def diagnostics_data(diagnostics: tuple[Diagnostic, ...] | list[Diagnostic], severity: str = "error") -> list[Body]:
    return [_diagnostic_data(diagnostic, severity) for diagnostic in diagnostics]


def _compiled(body: Body) -> Program:
    return compile_source(source_of(body["text"], body["name"]))


def _written(patch: GrownTiles, format_: str, options: SaveOptions) -> tuple[PatchWriter, bytes]:
    writer = PatchWriter(Net(patch), [format_], options)
    stream = io.BytesIO()
    writer.write(format_, stream)
    return writer, stream.getvalue()


def _dropped(body: Body, field: str) -> bytes:
    try:
        return base64.b64decode(body.get(field, ""), validate=True)
    except ValueError:
        raise RhombError(f"the {field} did not arrive whole", "drop it on the page again") from None


def _options(body: Body, **others: object) -> SaveOptions:
    """Read the options that a request has. An empty field of the page is one that was not given."""
    options = read_options({"wall": body.get("wall") or None, "frame": body.get("frame") or None, **others})
    photo = photo_of(_dropped(body, "photo"), "the photograph") if body.get("photo") else None
    return dataclasses.replace(options, image=photo)


def _density(patch: GrownTiles) -> float:
    """Count the tiles to a unit of area."""
    tiles = next(patch.chunks(), None)
    areas = np.zeros(0) if tiles is None else patch.shapes.areas[patch.shapes.kinds(tiles.code)] * tiles.weight
    return float(len(areas) / abs(areas.sum())) if abs(areas.sum()) > DISTINCT else 1.0


def picture(body: Body) -> Body:
    """Draw the patch.

    A request with `pixels`, for the longer side, may be answered with an image in place of an SVG.
    """
    program = _compiled(body)
    view = body["view"]
    pixels = body.get("pixels")
    settings = program.settings
    limit = most_tiles(program, _AS_IMAGE if pixels else _AS_SVG)
    view = None if settings.wrap else view
    limit = min(limit, _FROM_PHOTO) if body.get("photo") else limit
    # Signed tiles get denser as the view widens, so the page may ask for more than it was told.
    patch, warnings = patch_in_view(program, view, 2 * limit if view and pixels else limit, "touch")
    is_ornate = settings.style.shaped or settings.style.motifs or settings.style.decorated(*STRANDS)
    if pixels and len(patch) * patch.shapes.width * (16 if is_ornate else 1) > _MANY_CORNERS:
        writer, data = _written(patch, "png", _options(body, margin=0 if view else None, size=pixels))
        drawn = {"png": base64.b64encode(data).decode(), "background": writer.scene.pen.background}
    else:
        writer, data = _written(patch, "svg", _options(body))
        drawn = {"svg": data.decode()}
    page = writer.scene.page
    center = patch.facts.center * page.turn
    center = 2 * page.middle.real - center.conjugate() if settings.style.flip else center
    corner = page.corner - center + (complex(view["x"], view["y"]) if view else 0)
    placing = [getattr(settings, key) for key in ("crop", "center", "seed", "generations", "border", "start", "wrap")]
    return drawn | {
        "box": {
            "left": corner.real,
            "top": corner.imag,
            "width": page.width / page.scale,
            "height": page.height / page.scale,
        },
        "maxArea": limit / _density(patch) / 1.7,
        "summary": patch.summary(),
        "hasIds": settings.start.plane is not None,
        # The page goes back to the file's own patch when this changes.
        "placing": repr(placing),
        "diagnostics": diagnostics_data(
            [*program.warnings, *([] if view else warnings + writer.warnings())], "warning"
        ),
        "controls": controls_of(program, writer.scene.pen, patch, moved=view is not None),
    }


def tile(body: Body) -> Body:
    """Name the tile at the middle of the `view`.

    `moved` says whether the page shows a view, or the file's own patch.
    """
    program = _compiled(body)
    view = body["view"] or {"x": 0, "y": 0}
    limit = most_tiles(program, _AS_IMAGE)
    return {"tile": tile_at(program, complex(view["x"], view["y"]), limit, moved=bool(body.get("moved")))}


def thumbnail(body: Body) -> Body:
    """Draw a square from the middle of the patch, with few enough tiles for their shapes to show."""
    program = _compiled(body)
    patch = tiler_of(program.rule).grow(program.settings)[0]
    if len(patch) > 2 * _THUMBNAIL_TILES:
        count = _THUMBNAIL_TILES / max(patch.shapes.width / 4, 1)
        side = Fraction(round((count / _density(patch)) ** 0.5, 1))
        square = attrs.evolve(program.settings, crop=Crop("rect", (side, side)), border="clip", generations=None)
        patch = tiler_of(program.rule).grow(square)[0]
    return {"file": _written(patch, "png", SaveOptions(margin=Fraction(0), size=(_THUMBNAIL_PIXELS,) * 2))[1]}


def download(body: Body) -> Body:
    program = _compiled(body)
    format_ = body["format"]
    view = body["view"]
    options = _options(
        body,
        page=body.get("page") or None,
        edge_length=body.get("edgeLength") or None,
        view=body.get("drawing") or None,
    )
    limit = most_tiles(program, _AS_IMAGE if format_ in CAIRO_FORMATS else _DOWNLOADED)
    if view and options.page and options.edge_length and options.view != "parts":
        width, height = map(float, layout_of(options).filling_size(program.settings.style, surround_of(options)))
        view = view | {"width": width, "height": height}
    settings, options = cropped(tiler_of(program.rule), program.settings, options, {"crop"} if view else ())
    patch = patch_in_view(attrs.evolve(program, settings=settings), view, limit, "clip")[0]
    writer = PatchWriter(Net(patch), [format_], options)
    writer.refuse_nothing_to_make()
    writer.write(format_, stream := io.BytesIO())
    return {"file": stream.getvalue()}


def _svg(drawn: Picture) -> str:
    write_picture(drawn, "svg", stream := io.BytesIO())
    return stream.getvalue().decode()


def failure_data(error: RhombError) -> Body:
    """Describe an error, with a picture of the blocks that fail, if that is what is wrong."""
    blocks = draw_blocks(error.diagnostics, Layout())
    return {"diagnostics": diagnostics_data(error.diagnostics), "failed": True} | (
        {"blocks": _svg(blocks)} if blocks else {}
    )


def atlas(body: Body) -> Body:
    program = _compiled(body)
    found, data = atlas_of(program.fixed_substitution("an atlas"), program.settings)
    return {"text": atlas_text(data)} | ({"svg": _svg(draw_stars(found, Layout()))} if found else {})


def classify(body: Body) -> Body:
    program = _compiled(body)
    found = Classification(program.fixed_substitution("`classify`"), program.settings)
    answer = {"text": page_text(found.as_data(), width=72)}
    if not found.why_no_window():
        window = draw_window(program.settings, found.window(_WINDOW_POINTS), Layout(size=(900,)))
        write_picture(window, "png", stream := io.BytesIO())
        answer["png"] = base64.b64encode(stream.getvalue()).decode()
    return answer


def sliders(body: Body) -> Body:
    return {"free": free_lets(_compiled(body))}


def sheet(body: Body) -> Body:
    program = _compiled(body)
    rule = program.substitution("a sheet")
    kinds = default_kinds(rule)
    if sum(rule.dissections.tally(kind).total() for kind in kinds) > _AS_SVG[0]:
        raise LimitError("this rule's sheet is too large for the preview", "use `rhomblang sheet`")
    return {"svg": _svg(draw_sheet(rule, program.settings, Request(kinds=kinds), Layout()))}


def info(body: Body) -> Body:
    program = _compiled(body)
    tiler = tiler_of(program.rule)
    return {"text": tiler.info_text(tiler.info(program.settings))}


def checked(body: Body) -> Body:
    program = _compiled(body)
    return {"text": tiler_of(program.rule).check(program.settings, examples=0, seed=0).text}


def motif(body: Body) -> Body:
    """Return the text, with the motifs of a drawing that was dropped on the page."""
    program = _compiled(body)
    motifs = motifs_in(_dropped(body, "svg"), "the drawing", prototiles_in(program))
    return {"text": with_statements(program.source, [motif_blocks(motifs)]), "diagnostics": []}


def edit(body: Body) -> Body:
    return {"text": with_statements(source_of(body["text"], body["name"]), [source_of(body["statement"], "control")])}


JOBS = {job.__name__: job for job in (picture, tile, thumbnail, download, sliders, edit, motif)}
JOBS |= {"sheet": sheet, "atlas": atlas, "classify": classify, "info": info, "check": checked}
