"""Extended XYZ, with an atom at each vertex."""

from __future__ import annotations

import json
from typing import BinaryIO

import numpy as np

from rhomblang.formats.data.header import placing_of
from rhomblang.formats.data.rows import emit, in_ascii, text_lines
from rhomblang.formats.options import SaveOptions
from rhomblang.model.progress import Progress
from rhomblang.resolving.net import Net

# The third side of a periodic cell, along which it does not repeat.
_VACUUM = 10.0
# Viewers guess bonds from distances, and the short diagonal of a rhomb is shorter than its sides.
BONDS = "not by distance: take them from edges, in a CSV, JSON or NPZ of the same patch"


def write(net: Net, stream: BinaryIO, progress: Progress, options: SaveOptions) -> None:
    patch = net.patch
    points = patch.graph.points
    placing = placing_of(patch)
    fields = ["Properties=species:S:1:pos:R:3", f"name={json.dumps(in_ascii(patch.facts.name))}", f'bonds="{BONDS}"']
    if "periods" in placing:
        (a, b), (c, d) = placing["periods"]
        fields.insert(0, f'Lattice="{a} {b} 0.0 {c} {d} 0.0 0.0 0.0 {_VACUUM}" pbc="T T F"')
    if "origin" in placing:
        # With the brackets and the comma it stays text, where a reader would round two bare numbers to floats.
        fields.append('patch_origin="({}, {})"'.format(*placing["origin"]))
    stream.write(f"{len(points)}\n{' '.join(fields)}\n".encode())
    columns = [np.full(len(points), "C"), points.real + 0.0, points.imag + 0.0, np.zeros(len(points))]
    emit(stream, text_lines(columns, " "), len(points), progress)
