"""Cyclotomic integers: the exact points of a tiling.

With ζ = e^(2πi/order), a sum of unit steps is a polynomial in ζ. Its remainder by the cyclotomic
polynomial is a vector of `degree` integers, and equal points have equal vectors. A rule uses
order 2n, so that direction d is ζ^d.
"""

from __future__ import annotations

import functools
import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from rhomblang.model.numbers.columns import Array, magnitude, multiply, transform
from rhomblang.model.numbers.space import FINE_BITS, FLOAT_SAFE, Space, bits_for, from_fixed, nearest_sums


@functools.cache
def cyclotomic_polynomial(order: int) -> tuple[int, ...]:
    """Return its coefficients, lowest power first.

    It is x^order − 1, divided by the polynomials of order's divisors.
    """
    left = np.array([-1] + [0] * (order - 1) + [1], np.int64)
    for divisor in (d for d in range(1, order) if order % d == 0):
        factor = np.array(cyclotomic_polynomial(divisor))
        quotient = np.zeros(len(left) - len(factor) + 1, np.int64)
        for power in reversed(range(len(quotient))):
            quotient[power] = left[power + len(factor) - 1]
            left[power : power + len(factor)] -= quotient[power] * factor
        left = quotient
    return tuple(left.tolist())


class Ring(Space):
    """The integers of one order. Get it from `ring_of`, which builds each once."""

    def __init__(self, order: int) -> None:
        modulus = np.array(cyclotomic_polynomial(order)[:-1])
        self.order = order
        self.degree = len(modulus)
        self._powers = np.zeros((self.degree, order), np.int64)
        self._powers[0, 0] = 1
        for power in range(1, order):
            last = self._powers[:, power - 1]
            self._powers[1:, power] = last[:-1]
            self._powers[:, power] -= last[-1] * modulus

    def __reduce__(self) -> tuple[Any, ...]:
        return ring_of, (self.order,)

    def steps(self, directions: Sequence[int] | Array) -> Array:
        """Return the unit step in each direction."""
        return self._powers[:, np.asarray(directions, np.int64) % self.order]

    def walk(self, directions: Sequence[int] | Array) -> Array:
        """Return every point of a walk from the origin, both ends included."""
        points = np.zeros((self.degree, len(directions) + 1), np.int64)
        np.cumsum(self.steps(directions), axis=1, out=points[:, 1:])
        return points

    def corners(self, directions: Sequence[int]) -> Array:
        """Return where each step of a walk from the origin starts, as floats."""
        steps = self.units[np.array(directions) % self.order]
        return np.append(0, np.cumsum(steps[:-1]))

    def total(self, directions: Sequence[int] | Array) -> Array:
        """Return the end of a walk from the origin."""
        counts = np.bincount(np.asarray(directions, np.int64) % self.order, minlength=self.order)
        end: Array = self._powers @ counts
        return end

    def turned(self, points: Array, turn: int) -> Array:
        used = np.flatnonzero(points.any(axis=1))
        return transform(self.steps(used + turn), points[used]) if turn and len(used) else points

    def multiplier(self, directions: Sequence[int]) -> Array:
        """Return the matrix that multiplies points by the end of a walk."""
        return np.column_stack([self.total(np.add(directions, power)) for power in range(self.degree)])

    def fixed(self, bits: int) -> Array:
        return _fixed_units(self.order, bits)[:, : self.degree]

    def wedge(self, one: Array, other: Array) -> Array:
        firsts = np.flatnonzero(one)
        seconds = np.flatnonzero(other)
        between = (seconds - firsts[:, None]).ravel()
        products = np.outer(one[firsts].astype(object), other[seconds].astype(object)).ravel()
        product: Array = (self.steps(between) - self.steps(-between)).astype(object) @ products
        return product

    def conjugate_times(self, ones: Array, others: Array) -> Array:
        firsts = np.flatnonzero(ones.any(axis=1))
        seconds = np.flatnonzero(others.any(axis=1))
        terms = multiply(ones[firsts, None], others[seconds]).reshape(len(firsts) * len(seconds), ones.shape[1])
        return transform(self.steps((seconds - firsts[:, None]).ravel()), terms)

    def floats(self, points: Array) -> Array:
        result = np.zeros(points.shape[1:], complex)
        if magnitude(points) > FLOAT_SAFE:
            large = np.abs(points).max(axis=0) > FLOAT_SAFE
            result[large] = self.far_floats(points[:, large])
            result[~large] = self.floats(points[:, ~large])
            return result
        # For a large n, most coefficients are zero.
        for power in np.flatnonzero(points.any(axis=1)) if self.degree > 8 else range(self.degree):
            result += points[power].astype(float) * self.units[power]
        return result

    def conjugate_floats(self, points: Array, conjugate: int) -> Array:
        """Return the nearest floats, with ζ^conjugate in place of ζ."""
        powers = np.arange(self.degree) * conjugate % self.order
        if magnitude(points) <= FLOAT_SAFE:
            return nearest_sums(_fixed_units(self.order, FINE_BITS)[:, powers], points)
        bits = bits_for(points)
        return from_fixed(_fixed_units(self.order, bits)[:, powers] @ points.astype(object), bits)

    def precise(self, point: Array, bits: int) -> Any:
        """Return one point as an mpmath number, within 2^−bits however large its coefficients are."""
        context, units = _precise_units(self.order, bits + magnitude(point).bit_length() + 16)
        return context.fdot((int(c), units[j]) for j, c in enumerate(point) if c)

    def conjugates(self) -> list[int]:
        """Return the exponents of the Galois conjugates, one from each complex pair, 1 first."""
        return [j for j in range(1, self.order // 2) if math.gcd(j, self.order) == 1]


@functools.lru_cache(maxsize=32)
def _fixed_units(order: int, bits: int) -> Array:
    """Return the x and y of each root of unity, times 2^bits, as integers."""
    shift = bits + 32

    def powers(x: int, y: int) -> list[tuple[int, int]]:
        found = [(1 << shift, 0)]
        for _ in range(order):
            u, v = found[-1]
            found.append(((u * x - v * y) >> shift, (u * y + v * x) >> shift))
        return found

    x, y = (int(part(2 * math.pi / order) * 2**60) << (shift - 60) for part in (math.cos, math.sin))
    # Newton's method for z^order = 1 doubles the number of good bits each time.
    for _ in range((shift // 32).bit_length() + 1):
        u, v = powers(x, y)[-1]
        u -= 1 << shift
        x_error = (u * x - v * y) >> shift
        y_error = (u * y + v * x) >> shift
        x -= x_error // order
        y -= y_error // order
    units: Array = (np.array(powers(x, y)[:-1], object).T + 2**31) >> 32
    return units


def precision(bits: int) -> Any:
    """Return an mpmath context of at least this many bits, leaving the global one alone."""
    return _context(1 << max(bits - 1, 127).bit_length())


@functools.cache
def _context(bits: int) -> Any:
    import mpmath

    context = mpmath.mp.clone()
    context.prec = bits
    return context


def _precise_units(order: int, bits: int) -> tuple[Any, list[Any]]:
    context = precision(bits)
    return context, _units_in(order, context.prec)


@functools.lru_cache(maxsize=32)
def _units_in(order: int, bits: int) -> list[Any]:
    return list(_context(bits).unitroots(order))


@functools.lru_cache(maxsize=64)
def ring_of(order: int) -> Ring:
    return Ring(order)
