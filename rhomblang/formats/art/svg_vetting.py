"""Looking over an SVG before it is read: for size, for mistakes, and for what a motif cannot have.

A drawing is data. Nothing in it is run or fetched, and entities are refused, never expanded.
"""

from __future__ import annotations

import functools
import re
from xml.etree import ElementTree
from xml.parsers import expat

from rhomblang.errors import FileError, LimitError
from rhomblang.language.path_data import PathMistake, count_segments
from rhomblang.model.motifs import MAX_CURVES

MAX_ELEMENTS = 20_000
MAX_DEPTH = 60
# A template's own outlines count too.
_MOST_SEGMENTS = 2 * MAX_CURVES
_SVG = "{http://www.w3.org/2000/svg}"
_HREFS = ("href", "{http://www.w3.org/1999/xlink}href")
_LEFT_OUT = {"text": "text", "flowRoot": "text", "image": "images", "script": "scripts", "foreignObject": "HTML"}
# These are drawn only through a property, which is warned of where it is used.
_NEVER_DRAWN = ("metadata", "marker", "mask", "clipPath", "pattern", "filter")


def _tag(element: ElementTree.Element) -> str:
    return element.tag.removeprefix(_SVG)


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
        links = [element.get(key, "") for key in _HREFS] if _tag(element) == "use" else []
        parts = [*element, *(by_id[link] for link in links if link in by_id)]
        own = count_segments(element.get("d", ""), _MOST_SEGMENTS) if _tag(element) == "path" else 0
        total = 1 + own + len(element.get("points", "")) // 12
        for part in parts:
            if (total := total + size(part, depth + 1)) > _MOST_SEGMENTS:
                break
        return total

    if size(root, 0) > _MOST_SEGMENTS:
        raise LimitError(f"{name} is over the limit of {MAX_CURVES:,} curves", "simplify the drawing")


def vetted(data: bytes, name: str, guide: str) -> tuple[bytes, set[str]]:
    """Return the drawing with only what can be read, and the names of the sorts of thing that were taken out.

    Text in the colour of the `guide` is the template's own.
    """
    _check_syntax(data, name)
    try:
        root = ElementTree.fromstring(data)
    except ElementTree.ParseError as error:
        raise FileError(f"{name} is damaged, or is no SVG: {error}", "save it again as SVG") from None
    if _tag(root) != "svg":
        raise FileError(f"{name} is no SVG", "start from `rhomblang sheet --template`")
    _check_size(root, name)
    lost = set()
    for parent in list(root.iter()):
        for child in list(parent):
            tag = _tag(child)
            link = "".join(child.get(key, "") for key in _HREFS)
            sort = "links to other files" if tag == "use" and not link.startswith("#") else _LEFT_OUT.get(tag)
            if sort and not re.search(guide, " ".join(child.attrib.values()), re.IGNORECASE):
                lost.add(sort)
            if sort or tag in _NEVER_DRAWN or tag.startswith("{"):
                parent.remove(child)
    return ElementTree.tostring(root), lost
