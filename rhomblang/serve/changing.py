"""The studio's edits. Each is a small change to the rule's text, which stays the one source of truth."""

from __future__ import annotations

from typing import Any

from rhomblang.compiler.editing import with_item, with_statements, without
from rhomblang.errors import RhombError, Source
from rhomblang.formats.art.motif_files import motif_blocks, prototiles_in
from rhomblang.formats.art.motif_reader import motifs_in
from rhomblang.formats.art.svg.geometry import Affine
from rhomblang.language.source import source_of
from rhomblang.model.looks import LOOK_KEYS, statements_of_look
from rhomblang.serve.requests import Body, compiled, source_in
from rhomblang.serve.viewport import view_statements


def _set(source: Source, lines: list[str]) -> str:
    return with_statements(source, [source_of("\n".join(lines), "control")])


def _with_drawing(body: Body, type_name: str | None) -> str:
    """Put the drawing that came with the request on one type, or on all."""
    program = compiled(body)
    file = body["files"][0]
    motifs = motifs_in(file["data"], file["name"], prototiles_in(program), type_name)
    return with_statements(program.source, [motif_blocks(motifs)])


def _with_moved_motif(body: Body, type_name: str, factor: complex, shift: complex) -> str:
    program = compiled(body)
    carry = Affine(shift, factor, 1j * factor)
    moved = [
        motif._replace(
            paths=tuple(
                own._replace(subpaths=carry.carried(own.subpaths), width=own.width * abs(factor)) for own in motif.paths
            )
        )
        for motif in program.settings.style.motifs
        if motif.type_name == type_name
    ]
    return with_statements(program.source, [motif_blocks(moved)])


def _edited(body: Body, edit: Any) -> str:
    source = source_in(body)
    match edit:
        case {"set": str(statement)}:
            return _set(source, [statement])
        case {"remove": str(head)}:
            return without(source, [head])
        case {"block": str(head), "alternative": int(alternative), "row": int() | None as row, "line": str(line)}:
            return with_item(source, head, alternative, row, line)
        case {"look": str(name)}:
            return _set(Source(source.name, without(source, LOOK_KEYS)), statements_of_look(name))
        case {"keepView": True} if body["view"]:
            lines = view_statements(compiled(body), body["view"])
            return _set(Source(source.name, without(source, ["seed", "generations"])), lines)
        case {"drawing": str() | None as type_name} if body["files"]:
            return _with_drawing(body, type_name)
        case {"motif": str(name), "by": [int() | float(), int() | float(), int() | float(), int() | float()] as by}:
            return _with_moved_motif(body, name, complex(*by[:2]), complex(*by[2:]))
    raise RhombError("this edit is not understood", "reload the page")


def change(body: Body) -> Body:
    """Make some edits, all or none."""
    for edit in body["edits"]:
        body = body | {"text": _edited(body, edit)}
    return {"text": body["text"], "diagnostics": []}
