"""Arrays as text, a part at a time."""

from __future__ import annotations

import json
import unicodedata
from collections.abc import Callable, Iterable, Iterator
from typing import Any, BinaryIO

import numpy as np

from rhomblang.drawing.picture import Paths
from rhomblang.engine.graph.lattice import pairs
from rhomblang.model.numbers.columns import Array
from rhomblang.model.progress import Progress

_ROWS_AT_ONCE = 50_000
COMPACT = json.JSONEncoder(separators=(",", ":"), allow_nan=False)


def _slices(count: int) -> Iterator[slice]:
    return (slice(start, start + _ROWS_AT_ONCE) for start in range(0, count, _ROWS_AT_ONCE))


def json_array(count: int, rows: Callable[[slice], list[Any]]) -> Iterator[str]:
    """Write a JSON array, made a part at a time."""
    yield "["
    for part in _slices(count):
        if part.start:
            yield ","
        yield COMPACT.encode(rows(part))[1:-1]
    yield "]"


def json_parts(count: int, text: Callable[[slice], bytes]) -> Iterator[bytes]:
    """Write a JSON array from the text of its items."""
    yield b"["
    for part in _slices(count):
        if part.start:
            yield b","
        yield text(part)
    yield b"]"


def json_table(table: Array) -> bytes:
    """Write rows of numbers, without the outer brackets."""
    import orjson

    if table.dtype == object:
        return COMPACT.encode(table.tolist())[1:-1].encode()
    return orjson.dumps(np.ascontiguousarray(table), option=orjson.OPT_SERIALIZE_NUMPY)[1:-1]


def json_rows(table: Array) -> Iterator[bytes]:
    return json_parts(len(table), lambda part: json_table(table[part]))


def rings_of(polygons: Array, closed: bool = False) -> list[list[Any]]:
    paths = Paths.of_polygons(polygons)
    assert paths.holes is not None
    points = pairs(paths.points).tolist()
    found: list[list[Any]] = []
    for start, count, hole in zip(paths.starts.tolist(), paths.counts.tolist(), paths.holes.tolist(), strict=True):
        if not hole:
            found.append([])
        ring = points[start : start + count]
        found[-1].append([*ring, ring[0]] if closed else ring)
    return found


def emit(stream: BinaryIO, texts: Iterable[str | bytes], rows: int, progress: Progress) -> None:
    done = 0
    for text in texts:
        stream.write(text if isinstance(text, bytes) else text.encode())
        done += _ROWS_AT_ONCE * (len(text) > _ROWS_AT_ONCE)
        progress(min(1, done / max(rows, 1)))


def text_lines(columns: list[Array], separator: str) -> Iterator[str]:
    for part in _slices(len(columns[0])):
        rows = zip(*(column[part].tolist() for column in columns), strict=True)
        yield "".join(separator.join(map(str, row)) + "\n" for row in rows)


def in_ascii(text: str) -> str:
    """Make text safe for formats that are read in the machine's own encoding: accents are dropped, and other letters
    escaped.
    """
    unaccented = "".join(
        "-" if unicodedata.category(character) == "Pd" else character
        for character in unicodedata.normalize("NFKD", text)
        if not unicodedata.combining(character)
    )
    return unaccented.encode("ascii", "backslashreplace").decode()
