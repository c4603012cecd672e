"""The shapes that are selected in a document, as a stencil. The rest of the document may be of any size."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple
from xml.dom.minidom import Document, Element

from rhomblang.errors import RhombError
from rhomblang.formats.art.stencils import Stencil, fills_in, stencil_of
from rhomblang.formats.art.svg.geometry import Affine

_NAME = "the selection"
_PROBE = "rhomblang-probe"
# A shape counts whatever its paint is, since an outline with no fill is the usual thing to fill.
_ALL_FILLED = "* { fill: black !important; fill-opacity: 1 !important; opacity: 1 !important }"
_LINK = re.compile(r"#([^\s\"');]+)")


class Selection(NamedTuple):
    """`topmost` is the selected element that is drawn last. `to_page` takes its parent's coordinates to pixels."""

    stencil: Stencil
    topmost: Element
    to_page: Affine


def _lineage(element: Element) -> Iterator[Element]:
    """Yield its parent, and so on up to the root."""
    parent = element.parentNode
    while isinstance(parent, Element):
        yield parent
        parent = parent.parentNode


def _copy(element: Element, *, deep: bool) -> Element:
    copy = element.cloneNode(deep)
    assert copy is not None
    return copy


def _in_its_groups(element: Element, groups: Sequence[Element]) -> Element:
    """Return an element within empty copies of some groups, from the innermost out."""
    for group in groups:
        outer = _copy(group, deep=False)
        outer.appendChild(element)
        element = outer
    return element


def _needed_by(elements: Sequence[Element], by_id: dict[str, Element]) -> list[Element]:
    """List the originals of clones, and the clips, that some elements refer to, directly or not."""
    found: dict[str, Element] = {}
    waiting = list(elements)
    while waiting:
        for name in _LINK.findall(waiting.pop().toxml()):
            if name in by_id and name not in found:
                found[name] = by_id[name]
                waiting.append(by_id[name])
    return list(found.values())


def selection_in(document: Document, ids: Sequence[str]) -> Selection:
    root, *elements = document.getElementsByTagName("*")
    selected = [element for element in elements if element.getAttribute("id") in ids]
    if not selected:
        raise RhombError("nothing is selected", "select the shapes to fill first")
    topmost = selected[-1]
    probe = document.createElement("path")
    for name, value in {"id": _PROBE, "d": "M 0 0 L 1 0 L 0 1", "visibility": "hidden"}.items():
        probe.setAttribute(name, value)
    shown = [_in_its_groups(_copy(element, deep=True), list(_lineage(element))[:-1]) for element in selected]
    shown.append(_in_its_groups(probe, list(_lineage(topmost))[:-1]))

    definitions = document.createElement("defs")
    by_id = {element.getAttribute("id"): element for element in elements}
    for element in (*document.getElementsByTagName("style"), *_needed_by(shown, by_id)):
        definitions.appendChild(_copy(element, deep=True))
    definitions.appendChild(document.createElement("style")).appendChild(document.createTextNode(_ALL_FILLED))
    excerpt = _copy(root, deep=False)
    for element in (definitions, *shown):
        excerpt.appendChild(element)

    # Shapes beside the page can be filled too.
    drawing = fills_in(excerpt.toxml().encode(), _NAME)._replace(page=None)
    stencil = stencil_of(drawing, _NAME)
    origin, across, down = next(own for own in drawing.shapes if own.id == _PROBE).path.subpaths[0].points[::3]
    return Selection(stencil, topmost, Affine(origin, across - origin, down - origin))
