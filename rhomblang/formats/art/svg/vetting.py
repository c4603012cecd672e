"""Looking over an SVG before it is read: for size, and for mistakes.

A drawing is data. Nothing in it is run or fetched, and entities are refused, never expanded.
"""

from __future__ import annotations

import functools
import gzip
import io
import zlib
from xml.etree import ElementTree
from xml.parsers import expat

from rhomblang.errors import FileError, LimitError
from rhomblang.language.path_data import PathMistake, count_segments
from rhomblang.model.motifs import MAX_CURVES

MAX_BYTES = 8 * 2**20
MAX_ELEMENTS = 20_000
MAX_DEPTH = 60
# A template's own outlines count too.
_MOST_SEGMENTS = 2 * MAX_CURVES
_SVG = "{http://www.w3.org/2000/svg}"
_HREFS = ("href", "{http://www.w3.org/1999/xlink}href")
_GZIP = b"\x1f\x8b"


def tag_of(element: ElementTree.Element) -> str:
    return element.tag.removeprefix(_SVG)


def link_of(element: ElementTree.Element) -> str:
    return next((element.attrib[key] for key in _HREFS if key in element.attrib), "").strip()


def too_many_curves(name: str) -> LimitError:
    return LimitError(f"{name} is over the limit of {MAX_CURVES:,} curves", "simplify the drawing")


def _unpacked(data: bytes, name: str) -> bytes:
    try:
        text = gzip.GzipFile(fileobj=io.BytesIO(data)).read(MAX_BYTES + 1)
    except (OSError, EOFError, zlib.error) as error:
        raise FileError(f"{name} is damaged: {error}", "save it again as SVG") from None
    if len(text) > MAX_BYTES:
        message = f"{name} unpacks to over the limit of {MAX_BYTES >> 20} MiB for a drawing"
        raise LimitError(message, "make it smaller")
    return text


def _check_syntax(data: bytes, name: str) -> None:
    parser = expat.ParserCreate()
    depth = 0
    count = 0

    def declared(*_: object) -> None:
        raise FileError(f"{name} declares entities, which are not read", "save it as plain SVG")

    def opened(tag: str, attributes: dict[str, str]) -> None:
        nonlocal depth, count
        depth = depth + 1
        count = count + 1
        if count > MAX_ELEMENTS or depth > MAX_DEPTH:
            message = f"{name} is over the limit of {MAX_ELEMENTS:,} elements, {MAX_DEPTH} deep"
            raise LimitError(message, "simplify the drawing")
        try:
            count_segments(attributes.get("d", "") if tag.endswith("path") else "", _MOST_SEGMENTS)
        except PathMistake as mistake:
            where = f"{name}:{parser.CurrentLineNumber}: at character {mistake.place + 1} of a path"
            raise FileError(f"{where}, {mistake}", "draw that path again") from None

    def closed(tag: str) -> None:
        nonlocal depth
        depth -= 1

    parser.EntityDeclHandler = declared
    parser.StartElementHandler = opened
    parser.EndElementHandler = closed
    try:
        parser.Parse(data, True)
    except (expat.ExpatError, LookupError, ValueError) as error:
        raise FileError(f"{name} is damaged, or is no SVG: {error}", "save it again as SVG") from None


def _check_size(root: ElementTree.Element, name: str) -> None:
    """Refuse a drawing that is too large, with every clone counted as all that it stands for."""
    by_id = {f"#{element.get('id')}": element for element in root.iter()}

    @functools.cache
    def size(element: ElementTree.Element, depth: int) -> int:
        if depth > MAX_DEPTH:
            raise FileError(f"{name} has clones of clones without end", "unlink them")
        links = [element.get(key, "") for key in _HREFS] if tag_of(element) == "use" else []
        parts = [*element, *(by_id[link] for link in links if link in by_id)]
        own = count_segments(element.get("d", ""), _MOST_SEGMENTS) if tag_of(element) == "path" else 0
        total = 1 + own + len(element.get("points", "")) // 12
        for part in parts:
            if (total := total + size(part, depth + 1)) > _MOST_SEGMENTS:
                break
        return total

    if size(root, 0) > _MOST_SEGMENTS:
        raise too_many_curves(name)


def vetted(data: bytes, name: str) -> ElementTree.Element:
    """Return the root of a drawing, which may be compressed, if it is within the limits."""
    data = _unpacked(data, name) if data.startswith(_GZIP) else data
    _check_syntax(data, name)
    try:
        root = ElementTree.fromstring(data)
    except ElementTree.ParseError as error:
        raise FileError(f"{name} is damaged, or is no SVG: {error}", "save it again as SVG") from None
    if tag_of(root) != "svg":
        raise FileError(f"{name} is no SVG", "save it as one from a drawing program")
    _check_size(root, name)
    return root
