"""The keys that say how a picture looks."""

from __future__ import annotations

import re
from collections.abc import Sequence
from typing import Any

from rhomblang.compiler.values import choice, misuse, one_of, whole_number
from rhomblang.errors import RuleError, suggestion
from rhomblang.language.syntax import Number, Statement, Text, Value, Values, Word
from rhomblang.model.palettes import PALETTES, TRANSPARENT
from rhomblang.model.rule import Rule

MAX_LEVELS_UP = 20
MAX_STROKE = 100
STYLE_KEYS = ("palette", "color_by", "stroke", "background", "decorate", "outlines")

_HEX = re.compile("#([0-9a-f]{3,4}|[0-9a-f]{6}|[0-9a-f]{8})")


def color_of(value: Value) -> str:
    """`#rrggbb` or `#rrggbbaa`, from either of those, their short forms, or a CSS name."""
    text = value.text.strip().casefold() if isinstance(value, Word | Text) else ""
    if text in ("none", "transparent"):
        return TRANSPARENT
    if _HEX.fullmatch(text):
        return text if len(text) > 5 else "#" + "".join(2 * digit for digit in text[1:])
    import webcolors

    # CSS Color 4 added this one name to those that webcolors knows.
    names = {"rebeccapurple": "#663399"} | {name: webcolors.name_to_hex(name) for name in webcolors.names()}
    if text.replace(" ", "") in names:
        return str(names[text.replace(" ", "")])
    hint = suggestion(text, names)
    if not hint.endswith("?"):
        hint = 'give a CSS name such as navy, or quoted hex digits such as "#2f6690"'
    raise RuleError(f"`{' '.join(value.span.text[:40].split())}` is not a colour", hint, value.span)


def _one_color(statement: Statement) -> str:
    if len(statement.values) > 1:
        raise misuse(statement, "one colour")
    return color_of(statement.values[0])


def read_tile_color(statement: Statement, rule: Rule | None) -> tuple[str, str]:
    """A `color NAME` statement. The name is checked only if there is a rule to check it against."""
    assert statement.name is not None
    color = _one_color(statement)
    if rule is None:
        return statement.name.text, color
    labels = {tile.label.casefold(): tile.label for tile in rule.prototiles} | {"negative": "negative"}
    if statement.name.folded not in labels:
        message = f"there is no tile type called `{statement.name.text[:40]}`"
        raise RuleError(message, suggestion(statement.name.text, labels.values()), statement.name.span)
    return labels[statement.name.folded], color


def read_style(statement: Statement) -> dict[str, Any]:
    """The fields of Style that one statement sets."""
    match statement.key:
        case "palette":
            return {"palette": _palette(statement)}
        case "color_by":
            by = choice("color_by", statement.values[0], ("type", "shape", "orientation", "ancestor"))
            if by != "ancestor":
                return {"color_by": one_of(statement, (by,))}
            try:
                return {"color_by": by, "ancestor": whole_number(statement, 1, MAX_LEVELS_UP, statement.values[1:])}
            except RuleError:
                raise misuse(statement, f"`ancestor K`, with K from 1 to {MAX_LEVELS_UP}") from None
        case "stroke":
            return _stroke(statement)
        case "background":
            return {"background": _one_color(statement)}
        case "decorate":
            return {"decorate": one_of(statement, ("none", "arrows", "arcs"))}
        case _:
            return {"outlines": whole_number(statement, 0, MAX_LEVELS_UP)}


def _palette(statement: Statement) -> str | tuple[str, ...]:
    match statement.values:
        case [Values(items)]:
            return tuple(map(color_of, items))
        case [Word() | Text() as name] if not name.text.startswith("#"):
            return choice("palette", name, tuple(PALETTES))
    return tuple(map(color_of, statement.values))


def _stroke(statement: Statement) -> dict[str, Any]:
    fields: dict[str, Any] = {}
    rest: Sequence[Value] = statement.values
    while rest:
        match rest:
            case [Number(width), *rest] if "stroke_width" not in fields and 0 <= width <= MAX_STROKE:
                fields["stroke_width"] = width
                if rest and isinstance(rest[0], Word) and rest[0].folded in ("mm", "pt"):
                    fields["stroke_unit"], rest = rest[0].folded, rest[1:]
            case [Word() | Text() as color, *rest] if "stroke_color" not in fields:
                fields["stroke_color"] = color_of(color)
            case _:
                raise misuse(statement, f"a width from 0 to {MAX_STROKE}, a colour, both, or `none`")
    return fields
