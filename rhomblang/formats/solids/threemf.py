"""3MF for printers with several filaments, in millimetres: one object, with a part for each colour.

The object is one mesh, since PrusaSlicer would make a separate object of each component. A part is a run of its
triangles that has one named material, and is listed in the file in which PrusaSlicer looks for parts.
"""

from __future__ import annotations

import zipfile
from collections.abc import Iterable, Iterator
from typing import BinaryIO, NamedTuple
from xml.sax.saxutils import escape, quoteattr

from rhomblang.drawing.making.solids import Model
from rhomblang.formats.solids.meshes import Share, bodies_of, by_color, part_name
from rhomblang.model.progress import Progress

_HEAD = '<?xml version="1.0" encoding="UTF-8"?>\n'
_MODEL_PATH = "3D/3dmodel.model"
_PACKAGE = {
    "[Content_Types].xml": (
        '<Types xmlns="http://schemas.openxmlformats.org/package/2006/content-types">'
        '<Default Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml"/>'
        '<Default Extension="config" ContentType="application/xml"/>'
        '<Default Extension="model" ContentType="application/vnd.ms-package.3dmanufacturing-3dmodel+xml"/></Types>'
    ),
    "_rels/.rels": (
        '<Relationships xmlns="http://schemas.openxmlformats.org/package/2006/relationships">'
        f'<Relationship Target="/{_MODEL_PATH}" Id="model" '
        'Type="http://schemas.microsoft.com/3dmanufacturing/2013/01/3dmodel"/></Relationships>'
    ),
}
_SLICER_PATH = "Metadata/Slic3r_PE_model.config"
_NAMESPACE = "http://schemas.microsoft.com/3dmanufacturing/core/2015/02"
_MATERIALS_ID = 1
_OBJECT_ID = 2


class _ColoredPart(NamedTuple):
    """`name` is quoted as an attribute. `triangles` are the numbers that its own have in the mesh."""

    name: str
    color: str
    shares: list[Share]
    triangles: range


def _parts_of(model: Model) -> list[_ColoredPart]:
    parts = []
    first = 0
    for color, shares in by_color(bodies_of(model, "3mf")).items():
        count = sum(len(mesh.triangles) * len(copies.at) for _, mesh, copies in shares)
        parts.append(_ColoredPart(quoteattr(part_name(color, shares)), color, shares, range(first, first + count)))
        first += count
    return parts


def _vertices(part: _ColoredPart) -> Iterator[str]:
    for _, mesh, copies in part.shares:
        for batch in mesh.batches(copies):
            numbers = mesh.placed(batch).ravel().tolist()
            yield '<vertex x="%.9g" y="%.9g" z="%.9g"/>\n' * (len(numbers) // 3) % tuple(numbers)


def _triangles(parts: list[_ColoredPart], progress: Progress) -> Iterator[str]:
    first_vertex = 0
    for material, part in enumerate(parts):
        form = f'<triangle v1="%d" v2="%d" v3="%d" pid="{_MATERIALS_ID}" p1="{material}"/>\n'
        for _, mesh, copies in part.shares:
            for batch in mesh.batches(copies):
                numbers = mesh.triangles_of(len(batch.at), first_vertex).ravel().tolist()
                yield form * (len(numbers) // 3) % tuple(numbers)
                first_vertex += len(batch.at) * len(mesh.points)
        progress(part.triangles.stop / parts[-1].triangles.stop)


def _model(title: str, parts: list[_ColoredPart], progress: Progress) -> Iterator[str]:
    yield f'<model unit="millimeter" xmlns="{_NAMESPACE}">\n'
    yield f'<metadata name="Title">{escape(title)}</metadata>\n<metadata name="Application">rhomblang</metadata>\n'
    yield f'<resources>\n<basematerials id="{_MATERIALS_ID}">\n'
    yield from (f'<base name={part.name} displaycolor="{part.color.upper()}"/>\n' for part in parts)
    yield "</basematerials>\n"
    yield f'<object id="{_OBJECT_ID}" type="model" name={quoteattr(title)} pid="{_MATERIALS_ID}" pindex="0">\n'
    yield "<mesh><vertices>\n"
    for part in parts:
        yield from _vertices(part)
    yield "</vertices><triangles>\n"
    yield from _triangles(parts, progress)
    yield "</triangles></mesh></object>\n"
    yield f'</resources>\n<build><item objectid="{_OBJECT_ID}"/></build>\n</model>\n'


def _slicer_settings(title: str, parts: list[_ColoredPart]) -> Iterator[str]:
    yield f'<config><object id="{_OBJECT_ID}">\n<metadata type="object" key="name" value={quoteattr(title)}/>\n'
    for extruder, (name, _, _, triangles) in enumerate(parts, 1):
        yield f'<volume firstid="{triangles[0]}" lastid="{triangles[-1]}">'
        yield f'<metadata type="volume" key="name" value={name}/>'
        yield f'<metadata type="volume" key="extruder" value="{extruder}"/></volume>\n'
    yield "</object></config>\n"


def write(model: Model, stream: BinaryIO, progress: Progress) -> None:
    parts = _parts_of(model)
    files: dict[str, Iterable[str]] = {name: [text] for name, text in _PACKAGE.items()}
    files[_MODEL_PATH] = _model(model.title, parts, progress)
    files[_SLICER_PATH] = _slicer_settings(model.title, parts)
    # An entry that is opened by its name has a fixed date, so the bytes repeat.
    with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as package:
        for name, texts in files.items():
            with package.open(name, "w") as entry:
                entry.write(_HEAD.encode())
                for text in texts:
                    entry.write(text.encode())
