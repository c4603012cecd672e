"""An image of what a file will hold, for formats that a browser cannot show."""

from __future__ import annotations

import io

import attrs
import numpy as np
from PIL import Image, ImageDraw

from rhomblang.drawing.colors import rgba
from rhomblang.drawing.making.solids import Model
from rhomblang.drawing.picture import Mark, Picture
from rhomblang.formats.options import SaveOptions
from rhomblang.formats.solids.meshes import bodies_of, count_facets, solid_color
from rhomblang.formats.table import Content, Format
from rhomblang.formats.writer import PatchWriter
from rhomblang.model.numbers.columns import Array
from rhomblang.model.numbers.tolerances import NOT_ZERO
from rhomblang.serve.requests import picture_bytes

# Solids are seen from so far off the upright, and are lit from the upper left.
_TILT = np.radians(35)
_TO_EYE = np.array([0, -np.sin(_TILT), np.cos(_TILT)])
_TO_LIGHT = np.array([-0.45, -0.35, 0.82])
_ONE_FILAMENT = "#9cc5d6"
_PAPER = "#ffffff"
# With more facets than this, solids are shown from straight above, as a picture.
_MOST_FACETS = 600_000
# Triangles are drawn so many times too large, and then scaled down, which smooths their sides.
_FINE = 2


def _facets(model: Model, format_: Format) -> tuple[Array, Array] | None:
    """Return the corners and the colours of the facets that face the eye, from the back to the front."""
    bodies = bodies_of(model, format_.extension)
    if count_facets(bodies) > _MOST_FACETS:
        return None
    corners = []
    colors = []
    depths = []
    for _, meshes, copies in bodies:
        for mesh in meshes:
            fills = [mesh.fill or fill if format_.has_colors else _ONE_FILAMENT for fill in copies.fills.tolist()]
            corners.append(mesh.placed(copies)[:, mesh.triangles].reshape(-1, 3, 3))
            colors.append(np.repeat([rgba(solid_color(fill))[:3] for fill in fills], len(mesh.triangles), axis=0))
            depths.append(np.repeat(meshes[0].placed(copies)[:, :, 1].mean(axis=1), len(mesh.triangles)))
    facets, paints, depth = map(np.concatenate, (corners, colors, depths))
    normals = np.cross(facets[:, 1] - facets[:, 0], facets[:, 2] - facets[:, 0])
    normals /= np.maximum(np.linalg.norm(normals, axis=1, keepdims=True), NOT_ZERO)
    highest = facets[:, :, 2].max(axis=1)
    # Lower tops go first, since only what is higher, or nearer, can hide them.
    order = np.lexsort(
        (normals[:, 2] > 0, -depth, highest if np.ptp(normals[normals[:, 2] > 0.1, 2]) < 0.01 else 0 * highest)
    )
    order = order[normals[order] @ _TO_EYE > 0]
    light = 0.55 + 0.55 * normals[order] @ _TO_LIGHT
    return facets[order], np.clip(paints[order] * light[:, None] * 255, 0, 255).astype(int)


def _solids(facets: Array, colors: Array, pixels: int) -> bytes:
    seen = facets @ [[1, 0], [0, -np.cos(_TILT)], [0, -np.sin(_TILT)]]
    seen -= seen.min(axis=(0, 1))
    seen *= _FINE * pixels / seen.max()
    width, height = np.ceil(seen.max(axis=(0, 1))).astype(int).tolist()
    image = Image.new("RGBA", (width + _FINE, height + _FINE))
    draw = ImageDraw.Draw(image)
    for triangle, color in zip(seen.reshape(-1, 6).tolist(), colors.tolist(), strict=True):
        draw.polygon(triangle, fill=tuple(color))
    stream = io.BytesIO()
    image.reduce(_FINE).save(stream, "png", compress_level=1)
    return stream.getvalue()


def _as_held(mark: Mark, format_: Format) -> Mark:
    """Return a mark with only the paint that a format keeps: a hairline, or a fill with no line round it."""
    if format_.is_lines_only:
        return mark._replace(fill=None, stroke=mark.fill or mark.stroke, width=0, least_pixels=1, blend="over")
    return mark._replace(stroke=None) if mark.blend == "abut" else mark


def likeness_of(writer: PatchWriter, format_: Format, small: SaveOptions) -> bytes:
    """Return a PNG. `small` are the writer's options, with the size of that image."""
    assert small.size is not None
    if format_.content is Content.SOLIDS and (found := _facets(writer.model(format_), format_)):
        return _solids(*found, small.size[0])
    if format_.content is Content.PICTURE and format_.why_no_tile_lines:
        own = writer.picture(format_)
        page = attrs.evolve(own.page, turn=1, pixels_per_mm=small.size[0] / max(own.page.width, own.page.height))
        layers = [[_as_held(mark, format_) for mark in layer] for layer in own.layers]
        return picture_bytes(Picture(own.title, page, _PAPER, layers, own.labels), "png")
    stream = io.BytesIO()
    PatchWriter(writer.net, ["png"], small).write("png", stream)
    return stream.getvalue()
