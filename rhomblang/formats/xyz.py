"""Extended XYZ, with an atom at each vertex."""

from __future__ import annotations

import json
from typing import BinaryIO

import numpy as np

from rhomblang.engine.lattice import pairs
from rhomblang.engine.tileset import Progress, TileSet
from rhomblang.engine.torus import Torus
from rhomblang.formats.rows import emit, text_lines

# The third side of a periodic cell, along which it does not repeat.
_VACUUM = 10.0


def write_xyz(patch: TileSet, stream: BinaryIO, progress: Progress) -> None:
    points, cell = patch.graph.points, ""
    name = json.dumps(patch.facts.name, ensure_ascii=False)
    if isinstance(patch.graph, Torus):
        (a, b), (c, d) = (pairs(patch.graph.periods) + 0.0).tolist()
        cell = f'Lattice="{a} {b} 0.0 {c} {d} 0.0 0.0 0.0 {_VACUUM}" pbc="T T F" '
    stream.write(f"{len(points)}\n{cell}Properties=species:S:1:pos:R:3 name={name}\n".encode())
    columns = [np.full(len(points), "C"), points.real + 0.0, points.imag + 0.0, np.zeros(len(points))]
    emit(stream, text_lines(columns, " "), len(points), progress)
