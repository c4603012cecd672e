"""What all jobs share: the rule and the files of a request, and diagnostics as the page takes them."""

from __future__ import annotations

import base64
import io
from collections.abc import Iterable
from typing import Any

from rhomblang.compiler.editing import parsed_once
from rhomblang.compiler.keys.table import RULE_KEYS
from rhomblang.compiler.program import Program, compile_source
from rhomblang.drawing.picture import Picture
from rhomblang.engine.tiles.grown import GrownTiles
from rhomblang.errors import Diagnostic, Source, Span
from rhomblang.formats.art.inputs import InMemory
from rhomblang.formats.options import SaveOptions
from rhomblang.formats.writer import PatchWriter, write_picture
from rhomblang.language.source import source_of
from rhomblang.option_names import option_name
from rhomblang.resolving.net import Net

Body = dict[str, Any]

# This worker's latest program that had no warning, by the statements that define its rule.
_LATEST: dict[tuple[str, ...], Program] = {}


def source_in(body: Body) -> Source:
    return source_of(body["text"], body["name"])


def compiled(body: Body) -> Program:
    """Compile a request's text. Most edits change only the look, and those need no search for children."""
    source = source_in(body)
    parsed = parsed_once(source)
    definitions = tuple(statement.whole.text for statement in parsed.statements if statement.key in RULE_KEYS)
    if definitions in _LATEST and not parsed.errors:
        return _LATEST[definitions].restated(source, parsed)
    program = compile_source(source)
    if not program.warnings:
        _LATEST.clear()
        _LATEST[definitions] = program
    return program


def file_options(body: Body) -> dict[str, object]:
    """Return the options that a request's dropped files stand for. The server has put their bytes in."""
    options: dict[str, object] = {}
    bitmaps = {}
    for file in body.get("files", ()):
        if file["option"] == "motif":
            bitmaps[file["type"]] = InMemory(file["name"], file["data"])
        else:
            options[file["option"]] = InMemory(file["name"], file["data"])
    return options | ({"motif": bitmaps} if bitmaps else {})


def _bytes_from(writer: PatchWriter, format_: str) -> bytes:
    stream = io.BytesIO()
    writer.write(format_, stream)
    return stream.getvalue()


def written(patch: GrownTiles, format_: str, options: SaveOptions) -> tuple[PatchWriter, bytes]:
    writer = PatchWriter(Net(patch), [format_], options)
    return writer, _bytes_from(writer, format_)


def to_download(patch: GrownTiles, format_: str, options: SaveOptions) -> bytes:
    """Return a file for the user to keep. Unlike a picture on the screen, that may not be empty."""
    writer = PatchWriter(Net(patch), [format_], options)
    writer.refuse_nothing_to_make()
    return _bytes_from(writer, format_)


def picture_bytes(picture: Picture, format_: str) -> bytes:
    stream = io.BytesIO()
    write_picture(picture, format_, stream)
    return stream.getvalue()


def encoded(data: bytes) -> str:
    return base64.b64encode(data).decode()


def _place(span: Span) -> Body:
    return {"line": span.line, "column": span.column, "length": len(span.text)}


def _diagnostic_data(diagnostic: Diagnostic, severity: str) -> Body:
    hint = diagnostic.hint.replace(f"raise {option_name('max_tiles')}", "use `rhomblang run`")
    data: Body = {"severity": severity, "message": diagnostic.message, "hint": hint}
    if diagnostic.span:
        data |= _place(diagnostic.span)
    if diagnostic.edits:
        data["edits"] = [_place(edit.span) | {"text": edit.text} for edit in diagnostic.edits]
    return data


def diagnostics_data(diagnostics: Iterable[Diagnostic], severity: str = "error") -> list[Body]:
    return [_diagnostic_data(diagnostic, severity) for diagnostic in diagnostics]
