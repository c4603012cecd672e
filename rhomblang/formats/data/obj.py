"""Wavefront OBJ: a flat mesh with shared vertices, a face for each tile, and a group for each type."""

from __future__ import annotations

import itertools
import json
from collections.abc import Iterator
from typing import BinaryIO

import numpy as np

from rhomblang.engine.tiles.tileset import TileSet
from rhomblang.formats.data.header import placing_of
from rhomblang.formats.data.rows import emit, in_ascii, text_lines
from rhomblang.formats.options import SaveOptions
from rhomblang.model.numbers.columns import Array, by_value
from rhomblang.model.numbers.geometry import cross, following
from rhomblang.model.numbers.tolerances import ROUNDING, SHAPE_STEP, snapped
from rhomblang.model.progress import Progress
from rhomblang.resolving.net import Net

_AT_ONCE = 50_000


def _fan_corner(corners: Array) -> int:
    """Return the corner from which the fewest triangles of a fan are turned over, and then the fewest are flat."""
    seen = corners - corners[:, None]
    triangles = cross(seen, following(seen))
    return int(np.lexsort(((np.abs(triangles) < ROUNDING).sum(axis=1), (triangles < -ROUNDING).sum(axis=1)))[0])


def _started_for_fans(faces: Array, points: Array) -> Array:
    """Choose the corner that each face starts from.

    Many programs cut a face into a fan of triangles round its first corner, so that is chosen to suit them.
    """
    seen = points[faces] - points[faces[:, :1]]
    shapes = snapped(np.abs(seen), SHAPE_STEP)
    _, examples, which = np.unique(shapes, axis=0, return_index=True, return_inverse=True)
    firsts = np.array([_fan_corner(corners) for corners in seen[examples]])[which.ravel()]
    return np.take_along_axis(faces, (firsts[:, None] + np.arange(faces.shape[1])) % faces.shape[1], axis=1)


def _face_lines(patch: TileSet) -> Iterator[str]:
    lattice = patch.data_lattice
    vertices, counts = lattice.faces()
    starts = np.cumsum(counts) - counts
    for type_number, tiles in by_value(patch.type_numbers):
        # A backslash would join the next line on.
        yield "g " + in_ascii(patch.shapes.labels[type_number]).replace("\\", "_") + "\n"
        for first in range(0, len(tiles), _AT_ONCE):
            part = tiles[first : first + _AT_ONCE]
            lines = np.empty(len(part), object)
            for count, rows in by_value(counts[part]):
                faces = _started_for_fans(vertices[starts[part[rows], None] + np.arange(count)], lattice.points)
                # A negative tile faces downwards.
                faces = np.where(lattice.weights[part[rows], None] < 0, faces[:, ::-1], faces)
                lines[rows] = ["f " + " ".join(map(str, face)) + "\n" for face in (faces + 1).tolist()]
            yield "".join(lines)


def write(net: Net, stream: BinaryIO, progress: Progress, options: SaveOptions) -> None:
    patch = net.patch
    points = patch.data_lattice.points
    stream.write(f"# {json.dumps({'name': patch.facts.name, **placing_of(patch)})}\n".encode())
    columns = [np.full(len(points), "v"), points.real + 0.0, points.imag + 0.0, np.zeros(len(points), int)]
    emit(stream, itertools.chain(text_lines(columns, " "), _face_lines(patch)), len(points) + len(patch), progress)
