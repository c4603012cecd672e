"""Binary glTF for Blender, game engines and the web: in metres, with y up, and a material for each colour."""

from __future__ import annotations

import struct
from collections.abc import Iterator
from typing import Any, BinaryIO

import numpy as np
import orjson

from rhomblang.drawing.making.solids import Copies, Model
from rhomblang.formats.solids.meshes import Body, Share, bodies_of, by_color, part_name, solid_color
from rhomblang.model.numbers.columns import Array, by_value, distinct
from rhomblang.model.numbers.tolerances import MEASURE_STEP, snapped
from rhomblang.model.progress import Progress

# With more pieces than this, each colour is one node. Programs slow down badly with many nodes.
MAX_NODES = 20_000
_METRES = 1 / 1000
# The format's own numbers.
_FLOAT, _UNSIGNED_INT = 5126, 5125
_VERTEX_BUFFER, _INDEX_BUFFER = 34962, 34963

Json = dict[str, Any]


def _y_up(vertices: Array) -> Array:
    turned: Array = vertices[..., [0, 2, 1]] * [_METRES, _METRES, -_METRES] + 0.0
    return turned


def _linear(color: str) -> list[float]:
    """Return the amounts of light, which glTF takes in place of sRGB."""
    channels = np.frombuffer(bytes.fromhex(color[1:]), np.uint8) / 255
    linear: list[float] = np.where(channels <= 0.04045, channels / 12.92, ((channels + 0.055) / 1.055) ** 2.4).tolist()
    return linear


class _Document:
    """The lists of a glTF file, and the bytes that they refer to."""

    def __init__(self) -> None:
        self.chunks: list[bytes] = []
        self.size = 0
        self.lists: dict[str, list[Json]] = {}
        self._materials: dict[str, int] = {}

    def add(self, sort: str, entry: Json) -> int:
        self.lists.setdefault(sort, []).append(entry)
        return len(self.lists[sort]) - 1

    def _accessor(self, values: Array, target: int, details: Json) -> int:
        view = self.add(
            "bufferViews", {"buffer": 0, "byteOffset": self.size, "byteLength": values.nbytes, "target": target}
        )
        self.chunks.append(values.tobytes())
        self.size += values.nbytes
        return self.add("accessors", {"bufferView": view, "count": len(values), **details})

    def positions(self, vertices: Array) -> int:
        values = _y_up(vertices).reshape(-1, 3).astype("<f4")
        bounds = {"min": values.min(axis=0).tolist(), "max": values.max(axis=0).tolist()}
        return self._accessor(values, _VERTEX_BUFFER, {"componentType": _FLOAT, "type": "VEC3", **bounds})

    def indices(self, triangles: Array) -> int:
        details = {"componentType": _UNSIGNED_INT, "type": "SCALAR"}
        return self._accessor(triangles.ravel().astype("<u4"), _INDEX_BUFFER, details)

    def primitive(self, positions: int, indices: int, color: str) -> Json:
        """Return some triangles in one colour. They have no normals, and so every reader shades them flat."""
        if color not in self._materials:
            finish = {"baseColorFactor": [*_linear(color), 1], "metallicFactor": 0, "roughnessFactor": 0.7}
            self._materials[color] = self.add("materials", {"name": color, "pbrMetallicRoughness": finish})
        return {"attributes": {"POSITION": positions}, "indices": indices, "material": self._materials[color]}


def _by_top(copies: Copies) -> Iterator[Copies]:
    """Yield the sets of copies whose tops are alike."""
    keys = [snapped(part, MEASURE_STEP) for part in (copies.rises, copies.slopes.real, copies.slopes.imag)]
    return (copies.only(rows) for _, rows in by_value(distinct(keys)[1]))


def _nodes(mesh: int, copies: Copies) -> Iterator[Json]:
    places = _y_up(np.column_stack([copies.at.real, copies.at.imag, np.zeros(len(copies.at))]))
    halves = np.sqrt(np.sign(copies.turns.astype(complex)))
    for name, place, half in zip(copies.names.tolist(), places.tolist(), halves.tolist(), strict=True):
        yield {"name": str(name), "mesh": mesh, "translation": place, "rotation": [0, half.imag, 0, half.real]}


def _node_for_each_copy(document: _Document, body: Body) -> Iterator[Json]:
    indices = [document.indices(mesh.triangles) for mesh in body.meshes]
    for alike in _by_top(body.copies):
        at_origin = alike.only(slice(1))._replace(turns=np.ones(1), at=np.zeros(1))
        positions = [document.positions(mesh.placed(at_origin)) for mesh in body.meshes]
        fills, numbers = np.unique(alike.fills, return_inverse=True)
        for number, rows in by_value(numbers):
            colors = [solid_color(mesh.fill or str(fills[number])) for mesh in body.meshes]
            primitives = list(map(document.primitive, positions, indices, colors))
            yield from _nodes(document.add("meshes", {"name": body.sort, "primitives": primitives}), alike.only(rows))


def _node_for_color(document: _Document, color: str, shares: list[Share]) -> Json:
    vertices = []
    triangles = []
    first_vertex = 0
    for _, mesh, copies in shares:
        vertices.append(mesh.placed(copies).reshape(-1, 3))
        triangles.append(mesh.triangles_of(len(copies.at), first_vertex))
        first_vertex += len(vertices[-1])
    primitive = document.primitive(
        document.positions(np.vstack(vertices)), document.indices(np.vstack(triangles)), color
    )
    name = part_name(color, shares)
    return {"name": name, "mesh": document.add("meshes", {"name": name, "primitives": [primitive]})}


def write(model: Model, stream: BinaryIO, progress: Progress) -> None:
    bodies = bodies_of(model, "glb")
    document = _Document()
    if sum(len(body.copies.at) for body in bodies) <= MAX_NODES:
        nodes = [node for body in bodies for node in _node_for_each_copy(document, body)]
    else:
        nodes = [_node_for_color(document, color, shares) for color, shares in by_color(bodies).items()]
    progress(0.8)
    text = orjson.dumps(
        {
            "asset": {"version": "2.0", "generator": "rhomblang"},
            "scene": 0,
            "scenes": [{"name": model.title, "nodes": [len(nodes)]}],
            "nodes": [*nodes, {"name": model.title, "children": list(range(len(nodes)))}],
            "buffers": [{"byteLength": document.size}],
            **document.lists,
        }
    )
    text += b" " * (-len(text) % 4)
    chunks = [
        struct.pack("<I4s", len(text), b"JSON"),
        text,
        struct.pack("<I4s", document.size, b"BIN"),
        *document.chunks,
    ]
    stream.write(struct.pack("<4sII", b"glTF", 2, 12 + sum(map(len, chunks))))
    for chunk in chunks:
        stream.write(chunk)
