"""Binary STL for 3D printers, in millimetres: one closed solid for each piece."""

from __future__ import annotations

import struct
from typing import BinaryIO

import numpy as np

from rhomblang.drawing.making.solids import Model
from rhomblang.formats.solids.meshes import bodies_of, count_facets
from rhomblang.model.numbers.tolerances import NOT_ZERO
from rhomblang.model.progress import Progress

_FACET = np.dtype([("normal", "<f4", 3), ("corners", "<f4", (3, 3)), ("spare", "<u2")])


def write(model: Model, stream: BinaryIO, progress: Progress) -> None:
    bodies = bodies_of(model, "stl")
    total = count_facets(bodies)
    done = 0
    stream.write(b"rhomblang: binary STL, in millimetres".ljust(80) + struct.pack("<I", total))
    for _, (mesh,), copies in bodies:
        for batch in mesh.batches(copies):
            corners = mesh.placed(batch)[:, mesh.triangles].reshape(-1, 3, 3)
            normals = np.cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0])
            facets = np.zeros(len(corners), _FACET)
            facets["corners"] = corners
            facets["normal"] = normals / np.maximum(np.linalg.norm(normals, axis=1, keepdims=True), NOT_ZERO)
            stream.write(facets.tobytes())
            done += len(facets)
            progress(done / total)
