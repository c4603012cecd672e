"""A control for every option that applies to a product in a format, from the table of options."""

from __future__ import annotations

from collections.abc import Iterator, Mapping

from rhomblang.formats.options import OPTIONS, Option, Takes
from rhomblang.formats.table import FORMATS, Content, Format
from rhomblang.formats.writer import DEFAULT_RISE, DEFAULT_THICKNESS
from rhomblang.model.aspects import Aspect
from rhomblang.model.lengths import UNITS, length_of
from rhomblang.serve.controls import fields
from rhomblang.serve.products import Product
from rhomblang.serve.requests import Body

_LABELS = {"size": "Pixels", "dpi": "Resolution, dpi", "frame": "Rim of the tray", "crop_to": "Shape to fill"}
# The photograph and the motifs are in the tab for art, and only a program can give a value for each tile.
_ELSEWHERE = (Takes.PHOTO, Takes.DRAWINGS, Takes.VALUES)
# Sliders reach from nothing to so many edge lengths, or else to so many millimetres.
_IN_EDGES = {"wall": 0.4, "allowance": 0.5}
_MILLIMETRES = 30
_USUAL = {"thickness": f"{DEFAULT_THICKNESS}mm", "rise": f"{DEFAULT_RISE}mm"}
_WORDS = {"size": ("1280", "1920", "2560", "3840", "7680"), "dpi": ("72", "150", "300", "600")}


def _applies(name: str, option: Option, format_: Format, given: Mapping[str, str]) -> bool:
    if option.takes in _ELSEWHERE:
        return False
    if any(name in own.options for own in FORMATS.values()):
        return name in format_.options
    if option.affects is Aspect.HEIGHT:
        return format_.content is Content.SOLIDS
    if name == "allowance":
        return given.get("view") == "parts"
    return format_.is_made or option.takes is Takes.STENCIL


def _length(name: str, value: str, edge: str) -> Body:
    """Make a slider that counts in the unit of the edge."""
    length = length_of(edge)
    unit = length.unit if length and length.unit in UNITS else "mm"
    amount = float(length.amount) if length else 10
    if name == "edge_length":
        return fields.slider("", value, amount / 3, 3 * amount, unit=unit)
    if name in _IN_EDGES:
        return fields.slider("", value, 0, _IN_EDGES[name] * amount, unit=unit)
    return fields.slider("", value, 0, _MILLIMETRES if unit == "mm" else 10 * amount, unit=unit)


def _part(name: str, option: Option, value: str, product: Product, usual_edge: str) -> Body:
    match option.takes:
        case Takes.WORD:
            return fields.words("", value or option.default, option.words)
        case Takes.NOTHING:
            return fields.switch("", "yes", is_on=bool(value))
        case Takes.PAGE:
            return fields.words("", value, product.pages, example=option.example)
        case Takes.PIXELS | Takes.NUMBER:
            return fields.words("", value, _WORDS.get(name, ()), example=option.example)
        case Takes.STENCIL:
            return {"sort": "file", "label": "Choose an SVG…", "value": ""}
    return _length(name, value or _USUAL.get(name, ""), usual_edge)


def option_controls(product: Product, format_: Format, given: Mapping[str, str], usual_edge: str) -> Iterator[Body]:
    for name, option in OPTIONS.items():
        if _applies(name, option, format_, given):
            yield {
                "key": name,
                "head": name,
                "label": _LABELS.get(name, name.replace("_", " ").capitalize()),
                "help": option.meaning.partition("  [")[0],
                "tab": "make",
                "isBasic": name in product.first,
                "isWritten": False,
                "parts": [_part(name, option, given.get(name, ""), product, usual_edge)],
            }
