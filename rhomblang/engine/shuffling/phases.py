"""Phases, by which hexagons are sorted into classes that can be flipped all at once.

A phase is a linear function of exact points, taken round a circle of 2^64 steps. Each side of a rhomb moves it by at
least one part of that circle, and each period of a torus by nothing. Two hexagons that share a rhomb either differ in
their third direction, or have centres one side apart. So they differ in their directions' sum, or in their part.

What a shuffle yields may never change, and so nor may this search.
"""

from __future__ import annotations

from fractions import Fraction
from typing import NamedTuple

import numpy as np

from rhomblang.model.chance import Purpose, hashed, key_of
from rhomblang.model.numbers.columns import Array

_CIRCLE = 2**64
# So many functions are tried for each number of parts, from the least up.
_TRIALS = 150
_FEWEST_PARTS = 3
# A side must clear one part by this many steps, which is far more than rounding leaves of a period's phase.
_MARGIN = 2**44


class Phases(NamedTuple):
    """`halves` has half the phase of each basis vector, since the centre of a hexagon is half a sum of sides away."""

    halves: Array
    parts: int

    def half_of(self, points: Array) -> Array:
        wrapped = points % _CIRCLE if points.dtype == object else points.astype(np.int64)
        phases: Array = self.halves @ wrapped.astype(np.uint64)
        return phases

    def part_of(self, phases: Array) -> Array:
        parts: Array = ((phases >> np.uint64(32)) * np.uint64(self.parts)) >> np.uint64(32)
        return parts.astype(np.int32)


def _whole_on(turns: list[Fraction], periods: Array) -> list[Fraction]:
    """Change a function as little as can be, so that it gives both periods whole turns."""
    one, other = periods.T.astype(object)
    errors = [round(period @ turns) - period @ turns for period in (one, other)]
    determinant = (one @ one) * (other @ other) - (one @ other) ** 2
    along_one = (errors[0] * (other @ other) - errors[1] * (one @ other)) / determinant
    along_other = (errors[1] * (one @ one) - errors[0] * (one @ other)) / determinant
    changed: list[Fraction] = (turns + along_one * one + along_other * other).tolist()
    return changed


def find_phases(sides: Array, periods: Array | None) -> Phases | None:
    """Return phases for some exact sides, or None if a torus is too small to have any."""
    degree, count = sides.shape
    for parts in range(max(_FEWEST_PARTS, count // 3), count + 2 * _FEWEST_PARTS):
        for words in hashed(key_of(0, Purpose.FLIP, parts), np.arange(_TRIALS * degree)).reshape(_TRIALS, degree):
            halves = words >> np.uint64(1)
            if periods is not None:
                turns = _whole_on([Fraction(word, _CIRCLE) for word in words.tolist()], periods)
                halves = np.array([round(turn * _CIRCLE / 2) % _CIRCLE for turn in turns], np.uint64)
            phases = Phases(halves, parts)
            steps = np.uint64(2) * phases.half_of(sides)
            if int(np.minimum(steps, -steps).min()) > _CIRCLE // parts + _MARGIN:
                return phases
    return None
