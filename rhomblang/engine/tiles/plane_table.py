"""What the table of any plane has, whatever its source of tiles. docs/travel.md describes the format."""

from __future__ import annotations

import decimal
import math
from fractions import Fraction
from typing import Any, NamedTuple

from rhomblang.engine.tiles.placements import pose_on, prototiles_by_type
from rhomblang.engine.tiles.shapes import Shapes
from rhomblang.errors import Diagnostic, Unavailable
from rhomblang.model.numbers.columns import Array

# A table is good for points up to 10 to this power from the origin, along x and along y.
REACH_DIGITS = 30
# Decimals have this many digits more than it takes to place a tile to within an edge.
SPARE_DIGITS = 20

Json = dict[str, Any]


class PlaneTable(NamedTuple):
    data: Json
    warnings: list[Diagnostic]


class FloatChildren(NamedTuple):
    """The children of one supertile: a point z of a child's own frame is `at` + `turn`·z in its parent's."""

    kinds: Array
    at: Array
    turn: Array


def decimal_of(value: Fraction, digits: int) -> str:
    """Write a number with at most so many digits after the point."""
    whole = decimal.Decimal(round(value * 10**digits))
    exact = decimal.Context(prec=decimal.MAX_PREC)
    return format(whole.scaleb(-digits, exact).normalize(exact), "f")


def bits_of(digits: int) -> int:
    return math.ceil(digits * math.log2(10))


def json_point(point: complex) -> list[float]:
    # Adding 0 makes −0 into 0.
    return [float(point.real) + 0.0, float(point.imag) + 0.0]


def _kind(shapes: Shapes, kind: int, prototile: Array, warnings: list[Diagnostic]) -> Json:
    corners = shapes.own_corners(kind)
    mirrored = bool(shapes.mirrored[kind])
    try:
        at, turn = pose_on(shapes, kind, prototile, corners, mirrored=mirrored)
    except Unavailable:
        at, turn = 0j, 1 + 0j
        message = f"the tiles of type {shapes.label(kind)} differ in shape, so only their polygons say where they lie"
        warnings.append(Diagnostic(message, "give each shape a name of its own, before any dot"))
    return {
        "type": shapes.label(kind),
        "mirrored": mirrored,
        "polygon": [json_point(corner) for corner in corners],
        "at": json_point(at),
        "angle": math.degrees(math.atan2(turn.imag, turn.real)),
    }


def table_with(source: Json, shapes: Shapes, *, density: float, digits: int, reach_digits: int) -> PlaneTable:
    """Return a table with these tiles, and with what its `source` adds."""
    warnings: list[Diagnostic] = []
    if reach_digits < REACH_DIGITS:
        message = f"this plane's table reaches only 1e{reach_digits} edges from the origin"
        warnings.append(Diagnostic(message, "supertiles that reach farther are past the library's own limits"))
    prototiles = prototiles_by_type(shapes)
    kinds: list[Json | None] = [None] * len(shapes.prototiles)
    for kind in shapes.sides:
        kinds[kind] = _kind(shapes, kind, prototiles[shapes.label(kind)], warnings)
    data = {
        "reach": float(10**reach_digits),
        "density": float(density),
        "digits": digits,
        "prototiles": [[name, [json_point(corner) for corner in corners]] for name, corners in prototiles.items()],
        "kinds": kinds,
    }
    return PlaneTable(data | source, list(dict.fromkeys(warnings)))
