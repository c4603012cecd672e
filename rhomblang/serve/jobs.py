"""What can be asked of the server. Each job runs in a worker process, and touches no file.

The studio's own jobs are in `showing`, `changing` and `making`. Most of those here answer in forms that other programs
may rely on, such as a picture as an SVG.
"""

from __future__ import annotations

import base64
import dataclasses
from collections.abc import Callable
from fractions import Fraction

import attrs

from rhomblang.compiler.editing import with_statements
from rhomblang.errors import RhombError
from rhomblang.formats.art.motif_files import motif_blocks, prototiles_in
from rhomblang.formats.art.motif_reader import motifs_in
from rhomblang.formats.art.photos import photo_of
from rhomblang.formats.cropping import cropped
from rhomblang.formats.option_values import layout_of, read_options, surround_of
from rhomblang.formats.options import SaveOptions
from rhomblang.formats.table import CAIRO_FORMATS
from rhomblang.language.source import source_of
from rhomblang.model.settings import STRANDS
from rhomblang.serve import changing, making, showing, study
from rhomblang.serve.controls.released import controls_of, free_lets
from rhomblang.serve.requests import Body, compiled, diagnostics_data, encoded, to_download, written
from rhomblang.serve.viewport import (
    AS_IMAGE,
    FROM_PHOTO,
    IN_OTHER_FILES,
    about_picture,
    density_of,
    most_tiles,
    patch_in_view,
    small_square,
    tile_at,
)
from rhomblang.tilers.tiler import tiler_of

# The most tiles: where supertiles can be repeated, and where each tile is drawn by itself.
_AS_SVG = (30_000, 12_000)
# A page that can show an image gets one from this many corners on, since a browser is slow to draw them.
_MANY_CORNERS = 60_000
_THUMBNAIL_TILES = 220
_THUMBNAIL_PIXELS = 320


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


def picture(body: Body) -> Body:
    """Draw the patch.

    A request with `pixels`, for the longer side, may be answered with an image in place of an SVG.
    """
    program = compiled(body)
    view = body["view"]
    pixels = body.get("pixels")
    settings = program.settings
    limit = most_tiles(program, AS_IMAGE if pixels else _AS_SVG)
    view = None if settings.wrap else view
    limit = min(limit, FROM_PHOTO) if body.get("photo") else limit
    # Signed tiles get denser as the view widens, so the page may ask for more than it was told.
    patch, warnings = patch_in_view(program, view, 2 * limit if view and pixels else limit, "touch")
    is_ornate = settings.style.shaped or settings.style.motifs or settings.style.decorated(*STRANDS)
    if pixels and len(patch) * patch.shapes.width * (16 if is_ornate else 1) > _MANY_CORNERS:
        writer, data = written(patch, "png", _options(body, margin=0 if view else None, size=pixels))
        drawn = {"png": encoded(data), "background": writer.scene.pen.background}
    else:
        writer, data = written(patch, "svg", _options(body))
        drawn = {"svg": data.decode()}
    return drawn | {
        **about_picture(writer, settings, view, limit / density_of(patch)),
        "summary": patch.summary(),
        "hasIds": settings.start.plane is not None,
        "diagnostics": diagnostics_data(
            [*program.warnings, *([] if view else warnings + writer.warnings())], "warning"
        ),
        "controls": controls_of(program, writer.scene.pen, patch, moved=view is not None),
    }


def tile(body: Body) -> Body:
    """Name the tile at the middle of the `view`.

    `moved` says whether the page shows a view, or the file's own patch.
    """
    program = compiled(body)
    view = body["view"] or {"x": 0, "y": 0}
    limit = most_tiles(program, AS_IMAGE)
    return {"tile": tile_at(program, complex(view["x"], view["y"]), limit, moved=bool(body.get("moved")))}


def thumbnail(body: Body) -> Body:
    """Draw a square from the middle of the patch, with few enough tiles for their shapes to show."""
    program = compiled(body)
    patch = tiler_of(program.rule).grow(program.settings)[0]
    if len(patch) > 2 * _THUMBNAIL_TILES:
        count = _THUMBNAIL_TILES // max(patch.shapes.width // 4, 1)
        patch = tiler_of(program.rule).grow(small_square(program, count, density_of(patch)))[0]
    return {"file": written(patch, "png", SaveOptions(margin=Fraction(0), size=(_THUMBNAIL_PIXELS,) * 2))[1]}


def download(body: Body) -> Body:
    program = compiled(body)
    format_ = body["format"]
    view = body["view"]
    options = _options(
        body,
        page=body.get("page") or None,
        edge_length=body.get("edgeLength") or None,
        view=body.get("drawing") or None,
    )
    limit = most_tiles(program, AS_IMAGE if format_ in CAIRO_FORMATS else IN_OTHER_FILES)
    if view and options.page and options.edge_length and options.view != "parts":
        width, height = map(float, layout_of(options).filling_size(program.settings.style, surround_of(options)))
        view = view | {"width": width, "height": height}
    settings, options = cropped(tiler_of(program.rule), program.settings, options, {"crop"} if view else ())
    patch = patch_in_view(attrs.evolve(program, settings=settings), view, limit, "clip")[0]
    return {"file": to_download(patch, format_, options)}


def sliders(body: Body) -> Body:
    return {"free": free_lets(compiled(body))}


def motif(body: Body) -> Body:
    """Return the text, with the motifs of a drawing that was dropped on the page."""
    program = compiled(body)
    motifs = motifs_in(_dropped(body, "svg"), "the drawing", prototiles_in(program))
    return {"text": with_statements(program.source, [motif_blocks(motifs)]), "diagnostics": []}


def edit(body: Body) -> Body:
    return {"text": with_statements(source_of(body["text"], body["name"]), [source_of(body["statement"], "control")])}


_RELEASED = (picture, tile, thumbnail, download, sliders, edit, motif)
_STUDIES = (study.sheet, study.atlas, study.classify, study.info)
_STUDIO = (showing.show, showing.looks, showing.photo, changing.change, making.preview, making.make)

JOBS: dict[str, Callable[[Body], Body]] = {
    **{job.__name__: job for job in (*_RELEASED, *_STUDIES, *_STUDIO)},
    "check": study.checked,
}
