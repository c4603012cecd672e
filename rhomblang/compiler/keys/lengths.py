"""The keys that are given as lengths or as lists of points: rooms, gaps and the curves of sides."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction

import numpy as np

from rhomblang.compiler.keys.key import Reading
from rhomblang.compiler.keys.style import leading_length
from rhomblang.compiler.values import Names, misuse
from rhomblang.errors import RuleError
from rhomblang.language.printer import points_text
from rhomblang.language.syntax import DEGREE_WORDS, Number, Statement, Value, Values, Word
from rhomblang.model.lengths import UNITS, Length, length_of
from rhomblang.model.numbers.geometry import areas, following, segment_distances, self_crossing
from rhomblang.model.numbers.tolerances import NOT_ZERO, ROUNDING
from rhomblang.model.settings import MAX_COORDINATE, Crop, Curve, Point

MAX_POINTS = 200
# What an amount with a unit is held to, until the length of an edge is known.
_LARGEST_AMOUNT = 10**15


def in_one_unit(lengths: Sequence[Length], unit: str = "") -> tuple[tuple[Fraction, ...], str]:
    """Return the amounts and their unit. A bare number has the given unit, or else the last that is named."""
    unit = unit or next((length.unit for length in reversed(lengths) if length.unit), "")
    return tuple(length.millimetres(UNITS[unit]) / UNITS[unit] if unit else length.amount for length in lengths), unit


def _points(statement: Statement, values: Sequence[Value], example: str, unit: str = "") -> list[Length]:
    """Read some points, as x and y in turn. `unit` is that of bare numbers, if one follows the list."""
    if len(values) == 1 and isinstance(values[0], Values):
        values = values[0].items
    if len(values) > MAX_POINTS:
        raise RuleError(f"this has over the limit of {MAX_POINTS} points", "use fewer", statement.value_span)
    lengths: list[Length] = []
    for number, point in enumerate(values, 1):
        rest: Sequence[Value] = point.items if isinstance(point, Values) else ()
        while rest and isinstance(rest[0], Number):
            length, rest = leading_length(rest)
            lengths.append(length)
        if rest or len(lengths) != 2 * number:
            shown = " ".join(point.span.text[:40].split())
            raise RuleError(f"`{shown}` is not a point (x, y)", f"write it like this: {example}", point.span)
        most = _LARGEST_AMOUNT if unit or any(length.unit for length in lengths) else MAX_COORDINATE
        if max(abs(length.amount) for length in lengths[-2:]) > most:
            raise RuleError(f"this point is over the limit of {most:,}", "move it with `center`", point.span)
    return lengths


def read_polygon(statement: Statement) -> Crop:
    values = statement.values[1:]
    unit = ""
    if values and isinstance(values[-1], Word) and (one := length_of(f"1{values[-1].text}")):
        values = values[:-1]
        unit = one.unit
    example = "crop = polygon ((0, 0), (8, 0), (8, 3), (0, 6))"
    size, unit = in_one_unit(_points(statement, values, example, unit), unit)
    points = list(zip(size[::2], size[1::2], strict=True))
    points = [point for point, after in zip(points, points[1:] + points[:1], strict=True) if point != after]
    if len(points) < 3:
        raise RuleError("a polygon needs three corners or more", f"write it like this: {example}", statement.value_span)
    corners = np.array([complex(*point) for point in points])
    corners = (corners - corners[0]) / max(np.abs(corners - corners[0]).max(), NOT_ZERO)
    near = segment_distances(corners - corners[:, None], following(corners) - corners[:, None]) < ROUNDING
    if self_crossing(corners) or near.sum() > 2 * len(corners):
        hint = "list its corners in order, once round the wall"
        raise RuleError("this polygon crosses or touches itself", hint, statement.value_span)
    anticlockwise = points if areas(corners) > 0 else points[::-1]
    return Crop("polygon", tuple(part for point in anticlockwise for part in point), unit)


def read_gap(statement: Statement) -> Length | None:
    match statement.values:
        case [Word() as word] if word.folded == "none":
            return None
        case [Number(), *_]:
            gap, rest = leading_length(statement.values)
            if not rest and 0 <= gap.amount <= (_LARGEST_AMOUNT if gap.unit else MAX_COORDINATE):
                return gap if gap.amount else None
    raise misuse(statement, "a length such as 2mm, a number of edge lengths, or `none`")


def read_rotation(statement: Statement) -> Fraction:
    match statement.values:
        case [Number(value)]:
            return value % 360
        case [Number(value), Word() as unit] if unit.folded in DEGREE_WORDS:
            return value % 360
    raise misuse(statement, "a number of degrees")


def read_curve(statement: Statement, reading: Reading, earlier: Sequence[Curve]) -> Curve:
    rule = reading.rule
    values = [value for value in statement.values if not (isinstance(value, Word) and value.folded == "smooth")]
    size, unit = in_one_unit(_points(statement, values, "side = ((0, 0), (0.4, 0.15), (1, 0)) smooth"))
    points: list[Point] = list(zip(size[::2], size[1::2], strict=True))
    has_right_ends = len(points) >= 2 and not any(points[0]) and points[-1] == (Fraction(1), Fraction(0))
    if unit or not has_right_ends or max(map(abs, size)) > 2:
        raise misuse(statement, "points from (0, 0) to (1, 0), with no unit and no coordinate over 2")
    name = ""
    if statement.name and rule:
        if rule.corners_on_sides:
            hint = "write `side = …`, which shapes them all"
            raise RuleError("the sides of plain tiles have no edge types", hint, statement.name.span)
        names = Names("edge type", dict.fromkeys(edge.label for edge in rule.edges))
        name = names.names[names.find(statement.name)]
    return Curve(name, tuple(points), len(values) < len(statement.values))


def curve_text(curve: Curve) -> str:
    head = f"side {curve.edge}".strip()
    return f"{head} = {points_text(curve.points)}" + (" smooth" if curve.smooth else "")
