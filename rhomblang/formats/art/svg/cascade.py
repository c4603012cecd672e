"""The style of each element: from its attributes, the style sheets and its parent.

A value that makes no sense is passed over, as if it were not there.
"""

from __future__ import annotations

import contextlib
from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple
from xml.etree.ElementTree import Element

import cssselect2
import tinycss2

from rhomblang.formats.art.svg import values
from rhomblang.formats.art.svg.values import BLACK, CLEAR, CURRENT_COLOR, Extent, Reader, Tokens, word_among
from rhomblang.formats.art.svg.vetting import tag_of

Computed = Mapping[str, Any]


class _Property(NamedTuple):
    read: Reader
    initial: Any
    is_inherited: bool = True


class _Declaration(NamedTuple):
    name: str
    tokens: Tokens
    is_important: bool = False


# What a motif cannot have, by the property that asks for it. The markers are inherited.
EFFECTS = {
    "mask": "masks",
    "filter": "filters",
    "mix-blend-mode": "blending",
    "vector-effect": "strokes that keep their width",
    **dict.fromkeys(("marker", "marker-start", "marker-mid", "marker-end"), "markers"),
}
_PROPERTIES = {
    "color": _Property(values.color_of, BLACK),
    "fill": _Property(values.paint_of, BLACK),
    "fill-opacity": _Property(values.share_of, 1),
    "fill-rule": _Property(word_among("nonzero", "evenodd"), "nonzero"),
    "clip-rule": _Property(word_among("nonzero", "evenodd"), "nonzero"),
    "stroke": _Property(values.paint_of, CLEAR),
    "stroke-opacity": _Property(values.share_of, 1),
    "stroke-width": _Property(values.extent_of, Extent(1)),
    "stroke-linecap": _Property(word_among("butt", "round", "square"), "butt"),
    "stroke-linejoin": _Property(word_among("miter", "round", "bevel"), "miter"),
    "stroke-miterlimit": _Property(values.extent_of, Extent(4)),
    "stroke-dasharray": _Property(values.extents_of, ()),
    "stroke-dashoffset": _Property(values.extent_of, Extent(0)),
    "paint-order": _Property(values.is_stroke_first, False),
    "visibility": _Property(word_among("visible", "hidden", "collapse"), "visible"),
    "display": _Property(values.word_of, "inline", is_inherited=False),
    "opacity": _Property(values.share_of, 1, is_inherited=False),
    "overflow": _Property(values.word_of, "hidden", is_inherited=False),
    "clip-path": _Property(values.effect_of, "none", is_inherited=False),
    "stop-color": _Property(values.color_of, BLACK, is_inherited=False),
    "stop-opacity": _Property(values.share_of, 1, is_inherited=False),
    **{name: _Property(values.effect_of, "none", is_inherited=name.startswith("marker")) for name in EFFECTS},
}
INITIAL: Computed = {name: own.initial for name, own in _PROPERTIES.items()}


def _declarations(contents: Any) -> list[_Declaration]:
    parsed = (own for own in tinycss2.parse_blocks_contents(contents) if own.type == "declaration")
    return [_Declaration(own.lower_name, values.significant(own.value), own.important) for own in parsed]


class Cascade:
    """`lost` gathers the names of whatever a motif cannot have."""

    def __init__(self, root: Element, lost: set[str]) -> None:
        self._lost = lost
        self._matcher = cssselect2.Matcher()
        tree = cssselect2.ElementWrapper.from_xml_root(root)
        self._wrappers = {wrapper.etree_element: wrapper for wrapper in tree.iter_subtree()}
        self._declared: dict[Element, list[_Declaration]] = {}
        for element in root.iter():
            if tag_of(element) == "style":
                self._add_sheet("".join(element.itertext()))

    def _add_sheet(self, text: str) -> None:
        for rule in tinycss2.parse_stylesheet(text, skip_comments=True, skip_whitespace=True):
            if rule.type == "at-rule" and rule.lower_at_keyword in ("import", "media"):
                self._lost.add(f"styles from `@{rule.lower_at_keyword}`")
            elif rule.type == "qualified-rule":
                declarations = _declarations(rule.content)
                # A rule with a wrong selector is passed over.
                with contextlib.suppress(cssselect2.SelectorError):
                    for selector in cssselect2.compile_selector_list(rule.prelude):
                        self._matcher.add_selector(selector, declarations)

    def _in_css(self, element: Element) -> Iterator[_Declaration]:
        for _, _, pseudo_element, declarations in self._matcher.match(self._wrappers[element]):
            yield from () if pseudo_element else declarations
        yield from _declarations(element.get("style", ""))

    def _declarations_of(self, element: Element) -> list[_Declaration]:
        """Return them from the weakest to the strongest."""
        if element not in self._declared:
            attributes = [(name, text) for name, text in element.items() if name in _PROPERTIES]
            in_css = sorted(self._in_css(element), key=lambda declaration: declaration.is_important)
            if any(own.name == "transform" and values.word_of(own.tokens) != "none" for own in in_css):
                self._lost.add("transforms in styles")
            own = [_Declaration(name, values.tokens_of(text)) for name, text in attributes]
            self._declared[element] = own + [declaration for declaration in in_css if declaration.name in _PROPERTIES]
        return self._declared[element]

    def computed(self, element: Element, parent: Computed) -> Computed:
        usual = {name: parent[name] if own.is_inherited else own.initial for name, own in _PROPERTIES.items()}
        given = {}
        unread = set()
        for name, tokens, _ in self._declarations_of(element):
            keywords = {"inherit": parent[name], "initial": INITIAL[name], "unset": usual[name]}
            value = keywords.get(values.word_of(tokens) or "", _PROPERTIES[name].read(tokens))
            if value is None:
                unread.add(name)
            else:
                given[name] = parent[name] if (name, value) == ("color", CURRENT_COLOR) else value
        if unread.difference(given) & {"fill", "stroke", "color", "stop-color"}:
            self._lost.add("colours that are unknown or not in sRGB")
        return usual | given

    def in_its_own_place(self, element: Element) -> Computed:
        """Return the style of an element that inherits from its own parents, wherever it is used."""
        style = INITIAL
        for wrapper in self._wrappers[element].ancestors:
            style = self.computed(wrapper.etree_element, style)
        return self.computed(element, style)
