"""The keys that say how a picture looks."""

from __future__ import annotations

import functools
import re
from collections.abc import Sequence
from typing import Any

from rhomblang.compiler.values import choice, misuse, one_of, whole_number, yes_or_no
from rhomblang.errors import RuleError, suggestion
from rhomblang.language.syntax import DEGREE_WORDS, Number, Statement, Text, Value, Values, Word
from rhomblang.model.lengths import UNITS, UNITS_HINT, Length, length_of
from rhomblang.model.palettes import PALETTES, TRANSPARENT
from rhomblang.model.rules.substitution import Substitution
from rhomblang.model.rules.tile_source import TileSource
from rhomblang.model.settings import COLORED_PARTS, DECORATIONS, SIDES, STRANDS

MAX_LEVELS_UP = 20
MAX_STROKE = 100
COLORINGS = ("type", "shape", "orientation", "handedness", "parity", "map", "ancestor")
STYLE_KEYS = ("palette", "color_by", "stroke", "background", "decorate", "outlines", "sides", "merge", "flip")

_STRAP_ANGLES = 10, 80
_HEX = re.compile("#([0-9a-f]{3,4}|[0-9a-f]{6}|[0-9a-f]{8})")
_RGB = re.compile(r"rgba?\((.*)\)")


def color_of(value: Value) -> str:
    """`#rrggbb` or `#rrggbbaa`, from either of those, their short forms, or a CSS name."""
    text = value.text.strip().casefold() if isinstance(value, Word | Text) else ""
    if text in ("none", "transparent"):
        return TRANSPARENT
    if _HEX.fullmatch(text):
        return text if len(text) > 5 else "#" + "".join(2 * digit for digit in text[1:])
    if channels := _RGB.fullmatch(text):
        return _from_channels(channels[1], value)
    names = _color_names()
    if text.replace(" ", "") in names:
        return names[text.replace(" ", "")]
    hint = suggestion(text, names)
    if not hint.endswith("?"):
        hint = 'give a CSS name such as navy, hex digits such as "#2f6690", or rgb(47, 102, 144)'
    raise RuleError(f"`{' '.join(value.span.text[:40].split())}` is not a colour", hint, value.span)


@functools.cache
def _color_names() -> dict[str, str]:
    import webcolors

    # CSS Color 4 added this one name to those that webcolors knows.
    names = {"rebeccapurple": "#663399", "none": TRANSPARENT, "transparent": TRANSPARENT}
    return names | {name: webcolors.name_to_hex(name) for name in webcolors.names()}


def _from_channels(text: str, value: Value) -> str:
    """CSS's red, green and blue from 0 to 255, and an opacity from 0 to 1. Any may be a percentage."""
    parts = re.findall(r"[^\s,/]+", text)
    hint = "write it like rgb(47, 102, 144) or rgba(47, 102, 144, 0.5)"
    if len(parts) not in (3, 4) or not all(re.fullmatch(r"(\d{1,3}\.?\d{0,20}|\.\d{1,20})%?", p) for p in parts):
        raise RuleError("`rgb` needs three numbers, or four with an opacity", hint, value.span)
    shares = [
        float(part[:-1]) / 100 if part.endswith("%") else float(part) / full
        for part, full in zip(parts, (255, 255, 255, 1), strict=False)
    ]
    if max(shares) > 1 or ("." in "".join(parts[:3]) and "%" not in text and max(shares[:3]) <= 1 / 255):
        raise RuleError("red, green and blue run from 0 to 255, and opacity from 0 to 1", hint, value.span)
    return "#" + bytes(round(255 * share) for share in shares).hex()


def _one_color(statement: Statement) -> str:
    if len(statement.values) > 1:
        raise misuse(statement, "one colour")
    return color_of(statement.values[0])


def read_tile_color(statement: Statement, rule: TileSource | None) -> tuple[str, str]:
    """A `color NAME` statement. The name is checked only if there is a rule to check it against."""
    assert statement.name is not None
    color = _one_color(statement)
    if rule is None:
        return statement.name.text, color
    labels = {part: part for part in COLORED_PARTS} | {tile.label.casefold(): tile.label for tile in rule.prototiles}
    labels["negative"] = "negative"
    if statement.name.folded not in labels:
        message = f"there is no tile type called `{statement.name.text[:40]}`"
        raise RuleError(message, suggestion(statement.name.text, labels.values()), statement.name.span)
    return labels[statement.name.folded], color


def default_coloring(rule: Substitution | None, colors: Sequence[tuple[str, str]]) -> str:
    """By type, unless all are finished tiles of one type. Then their hands tell them apart, or else their turns."""
    if rule is None or not rule.finish_levels:
        return "type"
    own = [rule.children(kind) for kind in rule.written_kinds]
    tiles = [rule.prototiles[kind] for children in own for kind in children.kind.tolist()]
    if len({tile.label for tile in tiles}) != 1 or tiles[0].label in dict(colors):
        return "type"
    return "handedness" if any(tile.mirrored for tile in tiles) else "parity"


def read_style(statement: Statement) -> dict[str, Any]:
    """The fields of Style that one statement sets."""
    match statement.key:
        case "palette":
            return {"palette": _palette(statement)}
        case "color_by":
            by = choice("color_by", statement.values[0], COLORINGS)
            if by != "ancestor":
                return {"color_by": one_of(statement, (by,))}
            try:
                return {"color_by": by, "ancestor": whole_number(statement, 0, MAX_LEVELS_UP, statement.values[1:])}
            except RuleError:
                raise misuse(statement, f"`ancestor K`, with K from 0 to {MAX_LEVELS_UP}") from None
        case "stroke":
            return _stroke(statement)
        case "background":
            return {"background": _one_color(statement)}
        case "decorate":
            return _decoration(statement)
        case "merge":
            is_off = statement.value_span.text.casefold() in ("none", "no")
            return {"merge": None if is_off else whole_number(statement, 0, MAX_LEVELS_UP)}
        case "flip":
            return {"flip": yes_or_no(statement)}
        case "sides":
            return {"sides": "straight" if statement.value_span.text == "none" else one_of(statement, SIDES)}
        case _:
            return {"outlines": whole_number(statement, 0, MAX_LEVELS_UP)}


def _decoration(statement: Statement) -> dict[str, Any]:
    """`truchet` and `straps` take a width and a colour as `stroke` does, and straps take an angle before those."""
    name, rest = choice("decorate", statement.values[0], DECORATIONS), statement.values[1:]
    if name not in STRANDS:
        return {"decorate": one_of(statement, (name,))}
    fields: dict[str, Any] = {"decorate": name}
    if name == "straps" and rest and isinstance(rest[0], Number):
        fields["strap_angle"], rest = rest[0].value, rest[1:]
        if not _STRAP_ANGLES[0] <= fields["strap_angle"] <= _STRAP_ANGLES[1]:
            raise misuse(statement, "`straps ANGLE`, with an angle from {}° to {}°".format(*_STRAP_ANGLES))
    rest = tuple(value for value in rest if not (isinstance(value, Word) and value.folded in (*DEGREE_WORDS, "width")))
    wrong = misuse(statement, f"`{name}{' ANGLE' * (name == 'straps')}`, and then a width above 0 and a colour")
    paint = _width_and_color(rest, wrong)
    if "stroke_width" in paint and not paint["stroke_width"].amount:
        raise wrong
    return fields | {"strand_width": paint.get("stroke_width"), "strand_color": paint.get("stroke_color")}


def _palette(statement: Statement) -> str | tuple[str, ...]:
    match statement.values:
        case [Values(items)]:
            return tuple(map(color_of, items))
        case [Word() | Text() as name] if not name.text.casefold().startswith(("#", "rgb")):
            return choice("palette", name, tuple(PALETTES))
    return tuple(map(color_of, statement.values))


def _stroke(statement: Statement) -> dict[str, Any]:
    wrong = misuse(statement, f"a width from 0 to {MAX_STROKE} edges, a colour, both, or `none`")
    return _width_and_color(statement.values, wrong)


def _width_and_color(rest: Sequence[Value], wrong: RuleError) -> dict[str, Any]:
    """The width is the longest run of values that reads as a length, and what is left is the colour."""
    fields: dict[str, Any] = {}
    while rest:
        if isinstance(rest[0], Number) and "stroke_width" not in fields:
            width, rest = leading_length(rest)
            if width.amount < 0 or width.amount > (MAX_STROKE if not width.unit else 10**9):
                raise wrong
            fields["stroke_width"] = width
        elif isinstance(rest[0], Word | Text) and "stroke_color" not in fields:
            fields["stroke_color"], rest = color_of(rest[0]), rest[1:]
        else:
            raise wrong
    return fields


def leading_length(values: Sequence[Value]) -> tuple[Length, Sequence[Value]]:
    """The length that begins with the first of these values, which is a number, and the values after it."""
    first = values[0]
    assert isinstance(first, Number)
    for count in (3, 2):
        if len(values) >= count and (length := length_of(first.span.to(values[count - 1].span).text)):
            return length, values[count:]
    unit = values[1] if len(values) > 1 else None
    if isinstance(unit, Word) and unit.folded in UNITS:
        return Length(first.value, unit.folded), values[2:]
    if isinstance(unit, Word) and unit.span.start == first.span.end and unit.folded not in _color_names():
        raise RuleError(f"`{unit.text[:40]}` is not a unit of length", UNITS_HINT, unit.span)
    return Length(first.value), values[1:]
