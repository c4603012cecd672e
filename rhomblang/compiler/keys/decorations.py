"""`decorate`, which lists decorations, each with its own sizes and colour."""

from __future__ import annotations

import itertools
from collections.abc import Sequence

from rhomblang.compiler.keys.key import Fields, Reading
from rhomblang.compiler.keys.style import MAX_STROKE, leading_length, paint_words, width_and_color
from rhomblang.compiler.values import choice, misuse
from rhomblang.errors import RuleError
from rhomblang.language.printer import length_text, number_text, quoted
from rhomblang.language.syntax import DEGREE_WORDS, Number, Statement, Value, Values, Word
from rhomblang.model.aspects import Aspect
from rhomblang.model.lengths import Length
from rhomblang.model.rules.tile_source import TileSource
from rhomblang.model.settings import DECORATIONS, STRANDS, Decoration, Settings

STRAP_ANGLES = 10, 80


def _sized(statement: Statement, name: str, values: Sequence[Value], form: str) -> Decoration:
    """Read a width and a colour, as `stroke` has them."""
    wrong = misuse(statement, form)
    rest = [value for value in values if not (isinstance(value, Word) and value.folded in (*DEGREE_WORDS, "width"))]
    width, color = width_and_color(rest, wrong)
    if width is not None and not width.amount:
        raise wrong
    return Decoration(name, width, color)


def _straps(statement: Statement, values: Sequence[Value]) -> Decoration:
    angle = Decoration("straps").angle
    if values and isinstance(values[0], Number):
        angle = values[0].value
        values = values[1:]
    least, most = STRAP_ANGLES
    if not least <= angle <= most:
        raise misuse(statement, f"`straps ANGLE`, with an angle from {least}° to {most}°")
    sized = _sized(statement, "straps", values, "`straps ANGLE`, and then a width above 0 and a colour")
    return Decoration("straps", sized.width, sized.color, angle=angle)


def _bars(statement: Statement, values: Sequence[Value]) -> Decoration:
    form = "`bars WIDTH LENGTH`, both above 0, and then a colour"
    width: Length | None = None
    if values and isinstance(values[0], Number):
        width, values = leading_length(values)
        if not 0 < width.amount <= (10**9 if width.unit else MAX_STROKE):
            raise misuse(statement, form)
    sized = _sized(statement, "bars", values, form)
    return Decoration("bars", width, sized.color, length=sized.width)


def _decoration(statement: Statement, first: Value, rest: Sequence[Value]) -> Decoration:
    name = choice("decorate", first, DECORATIONS)
    match name:
        case "straps":
            return _straps(statement, rest)
        case "bars":
            return _bars(statement, rest)
        case "dots":
            return _sized(statement, name, rest, "`dots`, and then a diameter above 0 and a colour")
        case "truchet":
            return _sized(statement, name, rest, "`truchet`, and then a width above 0 and a colour")
    if rest and isinstance(rest[0], Word):
        choice("decorate", rest[0], DECORATIONS)
    if rest:
        raise misuse(statement, f"`{name}` with nothing after it")
    return Decoration(name)


def read_decorations(statement: Statement, reading: Reading) -> Fields:
    values = [item for value in statement.values for item in (value.items if isinstance(value, Values) else [value])]
    later_names = [i for i, value in enumerate(values) if i and isinstance(value, Word) and value.folded in DECORATIONS]
    found: dict[str, Decoration] = {}
    for start, stop in itertools.pairwise([0, *later_names, len(values)]):
        decoration = _decoration(statement, values[start], values[start + 1 : stop])
        if decoration.name in found:
            raise RuleError(f"`{decoration.name}` is given twice", "each decoration is one layer", values[start].span)
        found[decoration.name] = decoration
    if "none" in found and len(found) > 1:
        raise misuse(statement, "either `none` or some decorations")
    return {"decorations": tuple(decoration for name, decoration in found.items() if name != "none")}


def decoration_text(decoration: Decoration) -> str:
    words = [decoration.name, number_text(decoration.angle)] if decoration.name == "straps" else [decoration.name]
    words += paint_words(decoration.width, None)
    words += [length_text(decoration.length)] if decoration.length else []
    return " ".join([*words, quoted(decoration.color)] if decoration.color else words)


def decorations_text(settings: Settings, rule: TileSource | None) -> str:
    return ", ".join(map(decoration_text, settings.style.decorations))


def aspects_of_decorations(settings: Settings) -> list[Aspect]:
    aspects = (Aspect.ART if own.name in STRANDS else Aspect.DECORATION for own in settings.style.decorations)
    return list(dict.fromkeys(aspects))
