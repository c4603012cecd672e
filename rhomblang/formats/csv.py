"""CSV: one table of vertices, edges or tiles."""

from __future__ import annotations

from typing import BinaryIO

import numpy as np

from rhomblang.engine.tileset import Progress, TileSet
from rhomblang.engine.torus import Torus
from rhomblang.formats.header import placing_of
from rhomblang.formats.rows import emit, text_lines

TABLES = ("vertices", "edges", "tiles")


def _placing_columns(patch: TileSet) -> dict[str, str | float]:
    placing = placing_of(patch)
    points = {"origin": placing["origin"]} if "origin" in placing else {}
    points |= {f"period{number}": period for number, period in enumerate(placing.get("periods", ()), 1)}
    return {f"{name}_{axis}": part for name, point in points.items() for axis, part in zip("xy", point, strict=True)}


def write_csv(patch: TileSet, stream: BinaryIO, progress: Progress, table: str) -> None:
    """The only text in a cell is a tile's type, which is a name and so cannot be a formula."""
    lattice = patch.graph
    if table == "vertices":
        columns = {"x": lattice.points.real + 0.0, "y": lattice.points.imag + 0.0, "degree": lattice.degrees}
        columns["boundary"] = lattice.boundary.astype(int)
        if lattice.has_internal:
            columns |= {f"internal_{'xy'[i % 2]}{i // 2 + 1}": column for i, column in enumerate(lattice.internal.T)}
        columns |= {f"c{power}": row for power, row in enumerate(lattice.exact)}
        # A CSV has no header but the names of its columns, so what holds for the whole patch is repeated in each row.
        for name, value in _placing_columns(patch).items():
            columns[name] = np.broadcast_to(value, len(lattice.points))
    elif table == "edges":
        columns = {"from": lattice.edges[:, 0], "to": lattice.edges[:, 1]}
        if isinstance(lattice, Torus):
            columns |= {"shift1": lattice.shifts[:, 0], "shift2": lattice.shifts[:, 1]}
    else:
        columns = {"type": np.array(patch.shapes.labels, object)[patch.type_numbers], "weight": lattice.weights}
        columns |= {f"vertex{i + 1}": column for i, column in enumerate(lattice.tiles.T)}
        if patch.shapes.has_mirrors:
            columns["mirrored"] = patch.mirrored.astype(int)
        if isinstance(lattice, Torus):
            for corner, period in np.ndindex(lattice.tile_shifts.shape[1:]):
                columns[f"vertex{corner + 1}_shift{period + 1}"] = lattice.tile_shifts[:, corner, period]
    count = len(next(iter(columns.values())))
    stream.write(",".join(["id", *columns]).encode() + b"\n")
    emit(stream, text_lines([np.arange(count), *columns.values()], ","), count, progress)
