"""The keys that say how a picture looks."""

from __future__ import annotations

import functools
import re
from collections.abc import Sequence

from rhomblang.compiler.keys.key import Fields, Reading
from rhomblang.compiler.values import choice, misuse, one_of, whole_number
from rhomblang.errors import RuleError, suggestion
from rhomblang.language.printer import bracketed, length_text, quoted
from rhomblang.language.syntax import Number, Statement, Text, Value, Values, Word
from rhomblang.model.aspects import Aspect
from rhomblang.model.lengths import UNITS, UNITS_HINT, Length, length_of
from rhomblang.model.palettes import PALETTES, TRANSPARENT
from rhomblang.model.rules.substitution import Substitution
from rhomblang.model.rules.tile_source import TileSource
from rhomblang.model.settings import COLORED_PARTS, HEIGHTS, MAX_TILES, MERGE_TESTS, SIDES, Settings

MAX_LEVELS_UP = 20
MAX_STROKE = 100
COLORINGS = ("type", "name", "shape", "orientation", "handedness", "parity", "map", "ancestor")

_HEX = re.compile("#([0-9a-f]{3,4}|[0-9a-f]{6}|[0-9a-f]{8})")
_RGB = re.compile(r"rgba?\((.*)\)")


def color_of(value: Value) -> str:
    """Return `#rrggbb` or `#rrggbbaa`, from either of those, their short forms, or a CSS name."""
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


def color_called(name: str) -> str | None:
    """Return the colour that a type is named for, if it is."""
    color = _color_names().get(name.casefold())
    return None if color == TRANSPARENT else color


def _from_channels(text: str, value: Value) -> str:
    """Read CSS's red, green and blue from 0 to 255, and an opacity from 0 to 1. Any may be a percentage."""
    parts = re.findall(r"[^\s,/]+", text)
    hint = "write it like rgb(47, 102, 144) or rgba(47, 102, 144, 0.5)"
    if len(parts) not in (3, 4) or not all(re.fullmatch(r"(\d{1,3}\.?\d{0,20}|\.\d{1,20})%?", p) for p in parts):
        raise RuleError("`rgb` needs three numbers, or four with an opacity", hint, value.span)
    shares = []
    for part, full in zip(parts, (255, 255, 255, 1), strict=False):
        is_percentage = part.endswith("%")
        shares.append(float(part.removesuffix("%")) / (100 if is_percentage else full))
    has_decimals = "." in "".join(parts[:3]) and "%" not in text
    runs_only_to_one = has_decimals and max(shares[:3]) <= 1 / 255
    if max(shares) > 1 or runs_only_to_one:
        raise RuleError("red, green and blue run from 0 to 255, and opacity from 0 to 1", hint, value.span)
    return "#" + bytes(round(255 * share) for share in shares).hex()


def read_color(statement: Statement) -> str:
    if len(statement.values) > 1:
        raise misuse(statement, "one colour")
    return color_of(statement.values[0])


def type_called(name: Word, reading: Reading, parts: Sequence[str] = ()) -> str:
    """Return the type, or one of some `parts`, as the rule spells it. If no types are known, any name will do."""
    if reading.type_names is None:
        return name.text
    known = {own.casefold(): own for own in (*parts, *reading.type_names)}
    if name.folded not in known:
        message = f"there is no tile type called `{name.text[:40]}`"
        raise RuleError(message, suggestion(name.text, known.values()), name.span)
    return known[name.folded]


def read_named_color(statement: Statement, reading: Reading, earlier: Sequence[tuple[str, str]]) -> tuple[str, str]:
    assert statement.name is not None
    color = read_color(statement)
    if statement.name.folded == "negative":
        return "negative", color
    return type_called(statement.name, reading, COLORED_PARTS), color


def named_color_text(named: tuple[str, str]) -> str:
    name, color = named
    return f"color {name} = {quoted(color)}"


def aspect_of_color(named: tuple[str, str]) -> Aspect:
    name = named[0]
    if name not in COLORED_PARTS:
        return Aspect.COLORING
    return {"negative": Aspect.PALETTE, "outlines": Aspect.OUTLINES}.get(name, Aspect.DECORATION)


def _has_finish(rule: TileSource | None) -> bool:
    return isinstance(rule, Substitution) and rule.finish_levels > 0


def default_coloring(rule: TileSource | None, colors: Sequence[tuple[str, str]]) -> str:
    """Colour by type, unless all are finished tiles of one type.

    Then their hands tell them apart, or else their turns.
    """
    if not isinstance(rule, Substitution) or not rule.finish_levels:
        return "type"
    own = [rule.children(kind) for kind in rule.written_kinds]
    tiles = [rule.prototiles[kind] for children in own for kind in children.kind.tolist()]
    if len({tile.label for tile in tiles}) != 1 or tiles[0].label in dict(colors):
        return "type"
    return "handedness" if any(tile.mirrored for tile in tiles) else "parity"


def read_coloring(statement: Statement, reading: Reading) -> Fields:
    coloring = choice("color_by", statement.values[0], COLORINGS)
    if coloring != "ancestor":
        return {"color_by": one_of(statement, (coloring,)), "ancestor": 0}
    try:
        return {"color_by": coloring, "ancestor": whole_number(statement, 0, MAX_LEVELS_UP, statement.values[1:])}
    except RuleError:
        raise misuse(statement, f"`ancestor K`, with K from 0 to {MAX_LEVELS_UP}") from None


def coloring_text(settings: Settings, rule: TileSource | None) -> str:
    style = settings.style
    if style.color_by == "ancestor":
        return f"ancestor {style.ancestor}"
    # A finish and `merge` each bring another default.
    is_default = style.color_by == "type" and not _has_finish(rule) and style.merge is None
    return "" if is_default else style.color_by


def read_levels(statement: Statement) -> int:
    return whole_number(statement, 0, MAX_LEVELS_UP)


def read_merge(statement: Statement, reading: Reading) -> Fields:
    """Read `merge = K`, which may go on with `by TEST`, and then with `into N pieces`."""
    fields: Fields = {"merge": None, "merge_by": None, "pieces": None}
    if statement.value_span.text.casefold() in ("none", "no"):
        return fields
    levels, *rest = statement.values
    words = [value.folded if isinstance(value, Word) else "" for value in rest]
    fields["merge"] = whole_number(statement, 0, MAX_LEVELS_UP, [levels])
    if words[:1] == ["by"] and len(rest) > 1:
        fields["merge_by"] = choice("merge … by", rest[1], MERGE_TESTS)
        if words[2:] in (["into", ""], ["into", "", "pieces"]):
            fields["pieces"] = whole_number(statement, 1, MAX_TILES, rest[3:4])
    if rest and not (fields["pieces"] or (fields["merge_by"] and len(rest) == 2)):
        raise misuse(statement, "`K`, `K by TEST` or `K by TEST into N pieces`")
    return fields


def merge_text(settings: Settings, rule: TileSource | None) -> str:
    style = settings.style
    test = f" by {style.merge_by}" if style.merge_by else ""
    pieces = f" into {style.pieces} pieces" if style.pieces else ""
    return "" if style.merge is None else f"{style.merge}{test}{pieces}"


def read_sides(statement: Statement) -> str:
    return "straight" if statement.value_span.text == "none" else one_of(statement, SIDES)


def read_heights(statement: Statement) -> str:
    return "color" if statement.value_span.text.casefold() == "colour" else one_of(statement, HEIGHTS)


def read_palette(statement: Statement) -> str | tuple[str, ...]:
    match statement.values:
        case [Values(items)]:
            return tuple(map(color_of, items))
        case [Word() | Text() as name] if not name.text.casefold().startswith(("#", "rgb")):
            return choice("palette", name, tuple(PALETTES))
    return tuple(map(color_of, statement.values))


def palette_text(palette: str | tuple[str, ...]) -> str:
    return palette if isinstance(palette, str) else bracketed([quoted(color) for color in palette])


def read_stroke(statement: Statement, reading: Reading) -> Fields:
    wrong = misuse(statement, f"a width from 0 to {MAX_STROKE} edges, a colour, both, or `none`")
    width, color = width_and_color(statement.values, wrong)
    return {"stroke_width": width, "stroke_color": color}


def stroke_text(settings: Settings, rule: TileSource | None) -> str:
    return " ".join(paint_words(settings.style.stroke_width, settings.style.stroke_color))


def paint_words(width: Length | None, color: str | None) -> list[str]:
    words = [] if width is None else [length_text(width)]
    return [*words, quoted(color)] if color else words


def width_and_color(rest: Sequence[Value], wrong: RuleError) -> tuple[Length | None, str | None]:
    """Take the longest run of values that reads as a length for the width, and what is left for the colour."""
    width = color = None
    while rest:
        if isinstance(rest[0], Number) and width is None:
            width, rest = leading_length(rest)
            if not 0 <= width.amount <= (10**9 if width.unit else MAX_STROKE):
                raise wrong
        elif isinstance(rest[0], Word | Text) and color is None:
            color = color_of(rest[0])
            rest = rest[1:]
        else:
            raise wrong
    return width, color


def leading_length(values: Sequence[Value]) -> tuple[Length, Sequence[Value]]:
    """Read the length that begins with the first of these values, which is a number, and the values after it."""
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
