"""Binary STL for 3D printers, in millimetres: one closed solid for each tile."""

from __future__ import annotations

import struct
from collections.abc import Iterable
from typing import BinaryIO

import numpy as np
import shapely

from rhomblang.drawing.making.templates import Template, shelved
from rhomblang.drawing.making.workpieces import Workpieces
from rhomblang.drawing.page import Page
from rhomblang.drawing.picture import Paths
from rhomblang.engine.tileset import Progress
from rhomblang.errors import LimitError, spoken
from rhomblang.model.columns import Array, by_value
from rhomblang.model.tolerances import FLOAT32_STEPS, NOT_ZERO
from rhomblang.resolving.regions import SHARP, moved, offset

MAX_FACETS = 20_000_000
_FACET = np.dtype([("normal", "<f4", 3), ("corners", "<f4", (3, 3)), ("spare", "<u2")])
_AT_ONCE = 200_000

# A polygon in millimetres, and the turn and place of each of its copies.
Copies = tuple[shapely.Geometry, Array, Array]


def laid_out(workpieces: Workpieces, page: Page) -> list[Copies]:
    """As on the page, whose bottom left is the origin."""
    pieces, turn = workpieces.pieces, page.turn
    origin = page.corner * page.scale - 1j * page.height
    kinds, turns, anchors = workpieces.placements(pieces.whole)
    made, cut = (
        moved(shapes, np.full(len(shapes), page.scale), np.zeros(len(shapes)))
        for shapes in (workpieces.outlines.made, pieces.cut)
    )
    whole = [(made[kind], turns[at] * turn, anchors[at] * turn * page.scale - origin) for kind, at in by_value(kinds)]
    return whole + [(polygon, np.array([turn]), np.array([-origin])) for polygon in cut]


def one_of_each(templates: list[Template], width: float) -> list[Copies]:
    shelf = shelved(templates, complex(width, np.inf))[0]
    depth = max((template.height - at.imag for template, at in shelf), default=0)
    return [(template.polygon, np.ones(1), np.array([at + 1j * depth])) for template, at in shelf]


def _prism(polygon: shapely.Geometry) -> tuple[Array, Array]:
    """The corners of the facets, anticlockwise from outside: where each is, and whether it is on top."""
    parts = shapely.get_parts(polygon)
    caps = shapely.orient_polygons(shapely.get_parts(shapely.constrained_delaunay_triangles(parts)))
    top = (shapely.get_coordinates(caps) @ [1, 1j]).reshape(-1, 4)[:, :3]
    tails, heads = Paths.of_polygons(parts).segments()
    points = [top, top[:, ::-1], np.column_stack([tails, heads, heads]), np.column_stack([tails, heads, tails])]
    heights = np.repeat([[1, 1, 1], [0, 0, 0], [0, 0, 1], [0, 1, 1]], [len(part) for part in points], axis=0)
    return np.concatenate(points), heights


def write_stl(copies: Iterable[Copies], thickness: float, stream: BinaryIO, progress: Progress) -> None:
    copies = [(polygon, turns, at) for polygon, turns, at in copies if polygon.area]
    extent = max((np.abs(at).max() + np.abs(polygon.bounds).max() for polygon, _, at in copies), default=1)
    # Slicers join corners that are equal, so solids are kept a few steps of a 32-bit float apart.
    hair = extent * FLOAT32_STEPS
    shrunk = shapely.simplify(offset(np.array([polygon for polygon, _, _ in copies], object), -hair, SHARP), hair / 2)
    solids = [
        (*_prism(polygon), turns, at) for polygon, (_, turns, at) in zip(shrunk, copies, strict=True) if polygon.area
    ]
    total, done = sum(len(points) * len(at) for points, _, _, at in solids), 0
    if total > MAX_FACETS:
        message = f"{spoken(total)} facets is over the limit of {MAX_FACETS:,} for .stl files"
        raise LimitError(message, "use a smaller crop")
    stream.write(b"rhomblang: binary STL, in millimetres".ljust(80) + struct.pack("<I", total))
    for points, heights, turns, at in solids:
        for batch in np.array_split(np.arange(len(at)), min(len(at) * len(points) // _AT_ONCE + 1, len(at))):
            placed = points * turns[batch, None, None] + at[batch, None, None]
            corners = np.stack([placed.real, placed.imag, np.broadcast_to(heights * thickness, placed.shape)], axis=-1)
            corners = corners.reshape(-1, 3, 3)
            normals = np.cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0])
            facets = np.zeros(len(corners), _FACET)
            facets["corners"] = corners
            facets["normal"] = normals / np.maximum(np.linalg.norm(normals, axis=1, keepdims=True), NOT_ZERO)
            stream.write(facets.tobytes())
            done += len(facets)
            progress(done / total)
