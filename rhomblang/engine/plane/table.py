"""The table of a substitution's plane: all that a walker in another language needs to give its tiles and their ids.

Each child's offset is a sequence, with a term for every level. The table has the first terms, and one linear recurrence
that gives all the rest. For similar supertiles that is just a factor.
"""

from __future__ import annotations

import itertools
import math
from collections.abc import Iterable, Sequence
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from rhomblang.engine.plane.spine import SpineTiling
from rhomblang.engine.supertiles.descent import ORIGIN
from rhomblang.engine.tiles.plane_table import (
    REACH_DIGITS,
    SPARE_DIGITS,
    Json,
    PlaneTable,
    bits_of,
    decimal_of,
    table_with,
)
from rhomblang.errors import LimitError
from rhomblang.model.numbers.columns import Array, magnitude
from rhomblang.model.numbers.ring import precision
from rhomblang.model.rules.substitution import Substitution
from rhomblang.model.settings import Point

# The top of the spine covers a disc this many times as wide as the reach, and so the corners of its square too.
_COVER = 2
# Where a reach is past the limits, one with this many fewer digits is tried.
_SHORTER = 6

DecimalPoint = tuple[str, str]


class _Top(NamedTuple):
    reach_digits: int
    root_number: int


def _top_of(tiling: SpineTiling, reach_digits: int = REACH_DIGITS) -> _Top:
    try:
        root = tiling.root_for(ORIGIN, _COVER * 10.0**reach_digits)
    except LimitError:
        if reach_digits <= _SHORTER:
            raise
        return _top_of(tiling, reach_digits - _SHORTER)
    return _Top(reach_digits, root.generations // tiling.period)


def _edge_recurrence(rule: Substitution) -> list[int]:
    """Return the fewest factors by which the edge vectors of some levels in a row add up to those of the next."""
    import flint

    columns: list[list[int]] = []
    for level in itertools.count(rule.finish_levels):
        edges = np.array(rule.typed_edges)
        columns.append(rule.ruler(level).steps(edges, np.zeros_like(edges)).ravel().tolist())
        kernel, nullity = flint.fmpz_mat(columns).transpose().nullspace()
        if nullity:
            break
    # The vectors grow by a matrix of integers, so the last entry divides the others.
    *earlier, last = (int(kernel[row, 0]) for row in range(len(columns)))
    return [-entry // last for entry in earlier]


class _Writer:
    """Writes the exact numbers of a plane as decimals."""

    def __init__(self, tiling: SpineTiling, digits: int) -> None:
        self._hierarchy = tiling.hierarchy
        self._rule = tiling.hierarchy.rule
        self._digits = digits
        self._bits = 2 * bits_of(digits)
        self._turns: dict[tuple[int, int], int] = {}

    def decimals(self, point: Iterable[Fraction]) -> DecimalPoint:
        x, y = (decimal_of(part, self._digits) for part in point)
        return x, y

    def _values(self, points: Array) -> list[Point]:
        bits = self._bits + magnitude(points).bit_length()
        sums = self._rule.space.fixed(bits) @ points.astype(object)
        return [(Fraction(x, 2**bits), Fraction(y, 2**bits)) for x, y in sums.T]

    def _offsets(self, kind: int, level: int) -> list[Point]:
        """Return where the children of a supertile lie, in the edges of the tiles."""
        points = self._hierarchy.tiles.children(kind, level).at
        for _ in range(level - 1):
            points = self._rule.lowered(points)
        return self._values(points)

    def factor(self) -> Point:
        """Return the complex number by which the offsets of similar supertiles grow with each level."""
        kind = self._hierarchy.start.kind
        pairs = zip(self._offsets(kind, 1), self._offsets(kind, 2), strict=True)
        (a, b), (c, d) = max(pairs, key=lambda pair: math.hypot(*pair[0]))
        norm = a * a + b * b
        return (c * a + d * b) / norm, (d * a - c * b) / norm

    def turn(self, whole_turns: int, tilt: int | None = None) -> DecimalPoint:
        """Return the cosine and the sine of some multiples of π/n, and of a tilt."""
        rule = self._rule
        context = precision(self._bits)
        turn = context.expjpi(context.mpf(2 * whole_turns) / rule.order)
        if rule.tilts and tilt is not None:
            (value,) = self._values(rule.tilts.numbers[tilt].matrix)
            x, y = (context.mpf(part.numerator) / part.denominator for part in value)
            turn *= context.sign(context.mpc(x, y))
        return self.decimals(Fraction(int(part * 2**self._bits), 2**self._bits) for part in (turn.real, turn.imag))

    def turns(self) -> list[DecimalPoint]:
        """List the turns that `dissections` has used."""
        return [self.turn(*key) for key in self._turns]

    def dissections(self, levels: Sequence[int]) -> Json:
        """Return the children of each kind, with the terms that their offsets have at these levels."""
        rule = self._rule
        sequences: dict[tuple[DecimalPoint, ...], int] = {}
        children: list[list[list[int]]] = [[] for _ in rule.prototiles]
        for kind in self._hierarchy.kinds:
            kinds, turns = self._hierarchy.tiles.children(kind, levels[0]).kinds_and_turns(rule.order)
            tilts = rule.tilts.used[kind] if rule.tilts else [0] * len(kinds)
            terms = zip(*(self._offsets(kind, level) for level in levels), strict=True)
            for child, turn, tilt, own_terms in zip(kinds.tolist(), turns.tolist(), tilts, terms, strict=True):
                turn_number = self._turns.setdefault((turn, tilt), len(self._turns))
                offset_number = sequences.setdefault(tuple(map(self.decimals, own_terms)), len(sequences))
                children[kind].append([child, turn_number, offset_number])
        return {"children": children, "offsets": list(sequences)}


def substitution_table(tiling: SpineTiling) -> PlaneTable:
    hierarchy = tiling.hierarchy
    rule = hierarchy.rule
    shapes = hierarchy.shapes(0)
    top = _top_of(tiling)
    spine = tiling.spine(top.root_number)
    factors = [] if rule.similar else _edge_recurrence(rule)
    # An error in a first term grows as the recurrence's largest root does, which may be more than the inflation.
    growth = max(rule.inflation, *np.abs(np.roots([1, *(-factor for factor in factors[::-1]), 0])))
    digits = SPARE_DIGITS + math.ceil(len(spine) * math.log10(growth) + abs(math.log10(shapes.diameter)))
    writer = _Writer(tiling, digits)
    recurrence = [writer.factor()] if rule.similar else [(Fraction(factor), Fraction(0)) for factor in factors]
    dissections = writer.dissections([rule.finish_levels + 1 + term for term in range(len(recurrence))])
    finish = writer.dissections([1]) if rule.finish_levels else None
    first = tiling.first_tile
    corner = shapes.own_corners(first.kind)[first.corner] * rule.space.units[first.turn]
    source = {
        "turns": writer.turns(),
        "dissections": dissections,
        "recurrence": [writer.decimals(factor) for factor in recurrence],
        "finish": finish,
        "spine": spine,
        "top_kind": int(hierarchy.start.kind),
        "first_tile": {"at": [repr(-float(corner.real)), repr(-float(corner.imag))], "turn": writer.turn(first.turn)},
    }
    return table_with(
        {"substitution": source}, shapes, density=hierarchy.usual_density, digits=digits, reach_digits=top.reach_digits
    )
