"""The usual series of periods for a multigrid: a first pair, enlarged again and again by a Pisot unit.

A row of n indices is a polynomial in the turn from one family to the next. So multiplying by a real number of the ring
is adding turned copies of the row. A Pisot unit stretches the period in the plane, and shrinks it in internal space.
"""

from __future__ import annotations

import itertools
import math

import numpy as np

from rhomblang.model.numbers.columns import Array
from rhomblang.model.numbers.ring import cyclotomic_polynomial
from rhomblang.model.numbers.tolerances import DISTINCT
from rhomblang.model.rules.multigrid import Periods

_HIGHEST_DEGREE = 6
_LARGEST_UNIT = 300


def _turned(row: Array, steps: int) -> Array:
    """Turn a row of indices by so many families.

    For even n, a turn past the last family comes back to the first one reversed.
    """
    n = len(row)
    turned: Array = np.roll(np.append(row, row if n % 2 else -row), steps)[:n]
    return turned


def _pisot_unit(n: int) -> Array | None:
    """Return the least Pisot unit that is found, as counts of 1, 2·cos θ, 2·cos 2θ, …, where θ is the angle between
    families.
    """
    order = n if n % 2 else 2 * n
    conjugates = np.array([j for j in range(1, (order + 1) // 2) if math.gcd(j, order) == 1])
    if not 2 <= len(conjugates) <= _HIGHEST_DEGREE:
        return None
    values = 2 * np.cos(math.tau / order * np.outer(conjugates, np.arange(len(conjugates))))
    values[:, 0] = 1
    # The conjugates of a Pisot number are small, so its counts are near those that would make them 0.
    nearby = np.array(list(itertools.product((-1, 0, 1), repeat=len(conjugates))))
    tried = (np.outer(np.arange(1, _LARGEST_UNIT), np.linalg.inv(values)[:, 0]).round()[:, None] + nearby).reshape(
        -1, len(conjugates)
    )
    images = tried @ values.T
    is_unit = (np.abs(np.abs(images.prod(axis=1)) - 1) < DISTINCT) & (images[:, 0] > 1)
    found = np.flatnonzero(is_unit & (np.abs(images[:, 1:]) < 1 - DISTINCT).all(axis=1))
    return tried[found[images[found, 0].argmin()]].astype(int) if len(found) else None


def _enlarged(row: Array, unit: Array) -> Array:
    enlarged: Array = int(unit[0]) * row
    for steps, count in enumerate(unit[1:], 1):
        both_ways = _turned(row, steps) + _turned(row, -steps)
        enlarged = enlarged + int(count) * both_ways
    return enlarged


def approximant_periods(n: int, place: int) -> Periods | None:
    """Return an approximant's periods, or None if no Pisot unit is found for n.

    The second period is the first, turned by about a right angle.
    """
    if (unit := _pisot_unit(n)) is None:
        return None
    order = n if n % 2 else 2 * n
    row = np.array([1] + [0] * (n - 1), object)
    row = _turned(row, 1) - _turned(row, -1) if n % 2 else _enlarged(row, unit)
    # The unit need not shrink a row's parts along lower roots of unity, so those are taken out.
    for divisor in range(2, order):
        if order % divisor == 0 and (n % 2 or n % divisor):
            row = sum(
                (count * _turned(row, power) for power, count in enumerate(cyclotomic_polynomial(divisor))), 0 * row
            )
    for _ in range(place - 1):
        row = _enlarged(row, unit)
    right_angle = (n + 1) // 4 if n % 2 else n // 2
    return tuple(row.tolist()), tuple(_turned(row, right_angle).tolist())
