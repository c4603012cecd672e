"""CSV: one table of vertices, edges, tiles or placements."""

from __future__ import annotations

from typing import Any, BinaryIO

import numpy as np

from rhomblang.engine.graph.torus import Torus
from rhomblang.engine.tiles.placements import poses_of
from rhomblang.engine.tiles.tileset import TileSet
from rhomblang.formats.data.header import placing_of
from rhomblang.formats.data.rows import emit, text_lines
from rhomblang.formats.options import SaveOptions
from rhomblang.model.numbers.columns import Array
from rhomblang.model.progress import Progress
from rhomblang.resolving.net import Net

_Columns = dict[str, Array]


def _placing_columns(placing: dict[str, Any], rows: int) -> _Columns:
    """Return the columns for a far origin and for periods.

    A CSV has no header but the names of its columns, so what holds for the whole patch is repeated in each row.
    """
    points = {"origin": placing["origin"]} if "origin" in placing else {}
    points |= {f"period{number}": period for number, period in enumerate(placing.get("periods", ()), 1)}
    return {
        f"{name}_{axis}": np.broadcast_to(part, rows)
        for name, point in points.items()
        for axis, part in zip("xy", point, strict=True)
    }


def _type_names(patch: TileSet) -> Array:
    names: Array = np.array(patch.shapes.labels, object)[patch.type_numbers]
    return names


def _vertices(patch: TileSet) -> _Columns:
    lattice = patch.graph
    columns = {"x": lattice.points.real + 0.0, "y": lattice.points.imag + 0.0, "degree": lattice.degrees}
    columns["boundary"] = lattice.boundary.astype(int)
    if lattice.has_internal:
        columns |= {f"internal_{'xy'[i % 2]}{i // 2 + 1}": column for i, column in enumerate(lattice.internal.T)}
    columns |= {f"c{power}": row for power, row in enumerate(lattice.exact)}
    if patch.indices is not None:
        columns |= {f"index{family}": column for family, column in enumerate(patch.indices.T)}
    return columns | _placing_columns(placing_of(patch), len(lattice.points))


def _edges(patch: TileSet) -> _Columns:
    lattice = patch.graph
    columns = {"from": lattice.edges[:, 0], "to": lattice.edges[:, 1]}
    if isinstance(lattice, Torus):
        columns |= {"shift1": lattice.shifts[:, 0], "shift2": lattice.shifts[:, 1]}
    return columns


def _tiles(patch: TileSet) -> _Columns:
    lattice = patch.graph
    columns = {"type": _type_names(patch), "weight": lattice.weights}
    columns |= {f"vertex{i + 1}": column for i, column in enumerate(lattice.tiles.T)}
    if patch.shapes.has_mirrors:
        columns["mirrored"] = patch.mirrored.astype(int)
    if isinstance(lattice, Torus):
        for corner, period in np.ndindex(lattice.tile_shifts.shape[1:]):
            columns[f"vertex{corner + 1}_shift{period + 1}"] = lattice.tile_shifts[:, corner, period]
    return columns


def _placements(patch: TileSet) -> _Columns:
    """Return the table of placements. An id or a parent that is not known is left empty."""
    patch = patch.numbered
    poses = poses_of(patch.shapes, patch.tiles)
    ids = patch.tiles.ids
    parents = unknown = np.broadcast_to("", len(patch))
    if ids is not None and patch.ancestry:
        parents = patch.ancestry(ids, 1).first_ids
    columns = {
        "id": unknown if ids is None else ids,
        "type": _type_names(patch),
        "x": poses.positions.real + 0.0,
        "y": poses.positions.imag + 0.0,
        "angle": poses.degrees,
        "mirrored": patch.mirrored.astype(int),
        "parent": parents,
    }
    if not patch.single_layer:
        columns["weight"] = patch.tiles.weight
    return columns | _placing_columns(placing_of(patch), len(patch))


def write(net: Net, stream: BinaryIO, progress: Progress, options: SaveOptions) -> None:
    """Write one table. The only text in a cell is a tile's type, which is a name and so cannot be a formula."""
    patch = net.patch
    tables = {"vertices": _vertices, "edges": _edges, "tiles": _tiles, "placements": _placements}
    columns = tables[options.table](patch)
    count = len(next(iter(columns.values())))
    # But for placements, an `id` is just the number of its row.
    columns = {"id": np.arange(count)} | columns
    stream.write(",".join(columns).encode() + b"\n")
    emit(stream, text_lines(list(columns.values()), ","), count, progress)
