"""Extended XYZ, with an atom at each vertex."""

from __future__ import annotations

import json
from typing import BinaryIO

import numpy as np

from rhomblang.engine.tileset import Progress, TileSet
from rhomblang.formats.rows import emit, text_lines


def write_xyz(patch: TileSet, stream: BinaryIO, progress: Progress) -> None:
    points = patch.lattice.points
    name = json.dumps(patch.facts.name, ensure_ascii=False)
    stream.write(f"{len(points)}\nProperties=species:S:1:pos:R:3 name={name}\n".encode())
    columns = [np.full(len(points), "C"), points.real + 0.0, points.imag + 0.0, np.zeros(len(points))]
    emit(stream, text_lines(columns, " "), len(points), progress)
