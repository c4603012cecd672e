"""Exact points as vectors of integers. A space says what they mean: how they turn, and where they are in floats."""

from __future__ import annotations

import functools
import math
from fractions import Fraction

import attrs
import numpy as np

from rhomblang.model.numbers.columns import Array, Linear, magnitude, multiply, sparse_transform, transform
from rhomblang.model.numbers.tolerances import DUST, LAST_DIGITS

# Up to this size of term, an ordinary float sum is good to about `ROUNDING`.
FLOAT_SAFE = 2**20
# Numbers of this many bits can be multiplied by such coefficients, and added up, with no rounding.
_SPLIT = 24
# The sums for this many points fit in the processor's cache.
_AT_ONCE = 8192
# The lengths of basis vectors for which `nearest_sums` keeps all the digits: added up, and each by itself.
_LARGEST_SUM = 400
_SMALLEST_VECTOR = 0.001


class Space:
    """A point is `degree` integers. It can be turned by multiples of 2π/`order`."""

    order: int
    degree: int
    # The first basis vector is 1 over this.
    denominator = 1

    def fixed(self, bits: int) -> Array:
        """Return the x and y of each basis vector, times 2^bits, as integers."""
        raise NotImplementedError

    def turned(self, points: Array, turn: int) -> Array:
        raise NotImplementedError

    def wedge(self, one: Array, other: Array) -> Array:
        """Return a fixed multiple of the cross product of two points, as a point."""
        raise NotImplementedError

    def conjugate_times(self, ones: Array, others: Array) -> Array:
        """Return a fixed positive multiple of each point's complex conjugate, times the matching one of some others."""
        raise NotImplementedError

    @functools.cached_property
    def units(self) -> Array:
        """Each turn as a complex number."""
        angles = 2 * np.pi * np.arange(self.order) / self.order
        units: Array = _tidy(np.cos(angles)) + 1j * _tidy(np.sin(angles))
        return units

    @functools.cached_property
    def basis_floats(self) -> Array:
        x, y = (self.fixed(1200) / 2**1200).astype(float)
        floats: Array = x + 1j * y
        return floats

    def floats(self, points: Array) -> Array:
        """Return points as complex numbers.

        The sum runs in a fixed order, so that one point always gives the same float.
        """
        size = magnitude(points)
        if size > 2**62 or size * np.abs(self.basis_floats).max() > FLOAT_SAFE:
            return self.far_floats(points)
        result = np.zeros(points.shape[1:], complex)
        for row, vector in zip(points, self.basis_floats, strict=True):
            result += row.astype(float) * vector
        return result

    def far_floats(self, points: Array, shift: int = 0) -> Array:
        """Return points as floats that are divided by 2^shift, and summed in fixed point, since huge coefficients may
        nearly cancel.
        """
        bits = bits_for(points)
        return from_fixed(self.fixed(bits) @ points.astype(object), bits + shift)

    def nearest_floats(self, points: Array) -> Array:
        """Return points as floats, more slowly than `floats` does, but rounded only once.

        So 0 is 0, and mirror images have the same digits.
        """
        sizes = np.abs(self.basis_floats)
        if magnitude(points) <= FLOAT_SAFE and sizes.sum() <= _LARGEST_SUM and sizes.min() >= _SMALLEST_VECTOR:
            return nearest_sums(self.fixed(FINE_BITS), points)
        # A basis of very short vectors, as for the pinwheel, is enlarged by a power of two, which loses nothing.
        shift = -math.frexp(sizes.max())[1]
        is_even = len(sizes) <= _LARGEST_SUM and sizes.min() >= _SMALLEST_VECTOR * sizes.max()
        if shift > 0 and is_even and magnitude(points) < FLOAT_SAFE**2:
            return nearest_sums(self.fixed(FINE_BITS + shift), points, shift)
        return self.far_floats(points)

    def fractions(self, point: Array) -> tuple[Fraction, Fraction]:
        """Return the x and y of one point, to far more places than a float has."""
        bits = bits_for(point.astype(object) * self.denominator)
        x, y = self.fixed(bits) @ point.astype(object)
        return Fraction(x, 2**bits), Fraction(y, 2**bits)


FINE_BITS = 2 * _SPLIT + 64


def bits_for(points: Array) -> int:
    """Return enough bits for sums of these points. It is a power of two, so that few different tables are made."""
    return 1 << (magnitude(points).bit_length() + 128).bit_length()


def from_fixed(sums: Array, bits: int) -> Array:
    limit = 2 ** (bits + 1000)
    return _without_dust(*(np.clip(sums, -limit, limit) / 2**bits).astype(float))


def _with_error(one: Array, other: Array) -> tuple[Array, Array]:
    """Add floats, and return the sum with what its rounding lost, by Knuth's method."""
    total = one + other
    taken = total - one
    return total, (one - (total - taken)) + (other - taken)


def _coarse_and_fine(parts: Array, points: Array) -> tuple[Array, Array]:
    """Return the x and y of points up to `FLOAT_SAFE`, each as two floats that add up to it."""
    sums = parts @ points.astype(float)
    coarse = sums[:2] + sums[2:4]
    return coarse, (sums[:2] - coarse + sums[2:4]) + sums[4:]


def nearest_sums(basis: Array, points: Array, shift: int = 0) -> Array:
    """Return points as the nearest floats, for a basis that is 2^shift times too large.

    Each basis vector, to `FINE_BITS`, is cut into three floats. Sums of the first two are exact.
    """
    high = basis >> (_SPLIT + 64)
    middle = (basis >> 64) % 2**_SPLIT
    low = basis % 2**64
    parts = np.vstack([high / 2**_SPLIT, middle / 2 ** (2 * _SPLIT), low / 2**FINE_BITS]).astype(float)
    floats = np.empty(points.shape[1], complex)
    is_large = magnitude(points) > FLOAT_SAFE
    for start in range(0, len(floats), _AT_ONCE):
        some = points[:, start : start + _AT_ONCE]
        if is_large:
            # They are taken as two digits to the base FLOAT_SAFE.
            upper, lower = np.divmod(some.astype(np.int64), FLOAT_SAFE)
            upper_coarse, upper_fine = _coarse_and_fine(parts * FLOAT_SAFE, upper)
            lower_coarse, lower_fine = _coarse_and_fine(parts, lower)
            coarse, error = _with_error(upper_coarse, lower_coarse)
            fine = error + upper_fine + lower_fine
        else:
            coarse, fine = _coarse_and_fine(parts, some)
        floats[start : start + _AT_ONCE] = _without_dust(*np.ldexp(coarse + fine, -shift))
    return floats


def _without_dust(x: Array, y: Array) -> Array:
    """Return complex numbers, with what is left of an exact zero taken away."""
    points: Array = np.where(np.abs(x) < DUST, 0.0, x) + 1j * np.where(np.abs(y) < DUST, 0.0, y)
    return points


def _tidy(values: Array) -> Array:
    """Make 0, ½ and 1 exact, so that lines along an axis stay on it."""
    halves = np.round(2 * values) / 2 + 0.0
    return np.where(np.abs(values - halves) < LAST_DIGITS, halves, values)


def refined_root(polynomial: tuple[int, ...], near: Fraction, bits: int) -> Fraction:
    """Refine a root by Newton's method. The polynomial has its lowest power first."""
    t = near
    step = Fraction(1)
    while abs(step) * 2**bits > 1:
        value = slope = Fraction(0)
        for coefficient in reversed(polynomial):
            slope = slope * t + value
            value = value * t + coefficient
        step = value / slope
        t = Fraction(round((t - step) * 2 ** (bits + 8)), 2 ** (bits + 8))
    return t


@attrs.frozen(slots=False)
class Basis(Space):
    """Numbers of a field, over one `denominator`.

    t is the root of `polynomial` near `root`. Column j of `polynomials` has the x and then the y of basis
    number j as polynomials in t, and `texts` has them as expressions. `products` has the product of every pair.
    """

    order: int
    polynomial: tuple[int, ...]
    root: Fraction
    polynomials: Linear
    turn: Linear
    conjugation: Linear
    products: Linear
    texts: tuple[tuple[str, str], ...]
    denominator: int
    _tables: dict[int, Array] = attrs.field(factory=dict, init=False, eq=False, repr=False)
    _turns: dict[int, Linear] = attrs.field(factory=dict, init=False, eq=False, repr=False)

    @property
    def degree(self) -> int:  # type: ignore[override]
        return len(self.texts)

    def fixed(self, bits: int) -> Array:
        if bits not in self._tables:
            matrix, divisor = self.polynomials
            count = len(self.polynomial) - 1
            spare = magnitude(matrix).bit_length() + count * (int(abs(self.root)) + 1).bit_length() + 32
            t = refined_root(self.polynomial, self.root, bits + spare)
            powers = np.array([int(t**k * 2 ** (bits + spare)) for k in range(count)], object)
            sums = np.array([powers @ half for half in np.split(matrix.astype(object), 2)])
            whole = divisor * self.denominator << spare
            self._tables[bits] = (sums + whole // 2) // whole
        return self._tables[bits]

    def turned(self, points: Array, turn: int) -> Array:
        turn %= self.order
        for missing in range(len(self._turns) + 1, turn + 1):
            self._turns[missing] = self.turn.after(self._turns[missing - 1]) if missing > 1 else self.turn
        return self._turns[turn](points) if turn else points

    def multiplier(self, number: Linear) -> Linear:
        """Return the map that multiplies by a number, which is given as one column and is not over `denominator`."""
        table = self.products.matrix.reshape(-1, self.degree)
        matrix = transform(table, number.matrix).reshape(self.degree, self.degree)
        return Linear(matrix, self.products.divisor * number.divisor).reduced()

    def wedge(self, one: Array, other: Array) -> Array:
        one, other = one.astype(object), other.astype(object)
        conjugate = self.conjugation.matrix.astype(object)
        table = self.products.matrix.astype(object)
        product: Array = table @ (np.outer(conjugate @ one, other) - np.outer(one, conjugate @ other)).ravel()
        return product

    def conjugate_times(self, ones: Array, others: Array) -> Array:
        terms = multiply(transform(self.conjugation.matrix, ones)[:, None], others)
        return sparse_transform(self.products.matrix, terms.reshape(self.degree**2, -1))

    def expressions(self) -> list[list[str]]:
        """Return the x and y of each basis vector, in the language."""
        if self.denominator == 1:
            return [list(pair) for pair in self.texts]
        return [[text if text == "0" else f"({text})/{self.denominator}" for text in pair] for pair in self.texts]


class StoredBasis(Space):
    """A basis as a file has it: as expressions, and to so many bits. Its points are never turned."""

    def __init__(self, order: int, texts: list[list[str]], table: Array, bits: int) -> None:
        self.order = order
        self.degree = len(texts)
        self.texts = texts
        self.table = table.astype(object)
        self.bits = bits

    def fixed(self, bits: int) -> Array:
        table: Array = self.table << (bits - self.bits) if bits >= self.bits else self.table >> (self.bits - bits)
        return table

    def expressions(self) -> list[list[str]]:
        return self.texts
