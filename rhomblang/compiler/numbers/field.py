"""Exact real algebraic numbers, in one field that grows as a file needs it.

A field is Q(t) for one real number t, and a number is a polynomial in t. To take in a root r of a
polynomial p over the field, work in the algebra Q(t)[x]/p. There, u = t + c·x generates everything for
nearly every integer c. The factor of u's characteristic polynomial that vanishes at t + c·r defines the
new field, and linear algebra gives t and r as polynomials in u. FLINT does all the arithmetic.
"""

from __future__ import annotations

import functools
import itertools
import math
from collections.abc import Callable, Sequence
from fractions import Fraction
from typing import Any

import flint

from rhomblang.errors import LimitError

MAX_DEGREE = 24
MAX_BITS = 4000
_LARGEST_ALGEBRA = 150
# The bits in the matrices of all extensions together. This much takes about half a second.
_MOST_WORK = 40_000_000

# A real number as an interval, worked out at the precision that FLINT is set to.
Ball = Callable[[], Any]


def _too_high() -> LimitError:
    message = f"the file's numbers together are over the limit of degree {MAX_DEGREE}"
    return LimitError(message, "use fewer different roots and angles")


def too_long() -> LimitError:
    return LimitError(f"this number is over the limit of {MAX_BITS:,} bits", "use smaller powers or fewer digits")


def _bits_of(polynomial: Any) -> int:
    return int(max(polynomial.numer().height_bits(), polynomial.denom().bit_length()))


def _column(polynomial: Any, length: int) -> list[Any]:
    return [polynomial[power] for power in range(length)]


def matrix_of(columns: Sequence[Sequence[Any]]) -> Any:
    return flint.fmpq_mat(columns).transpose()


def fraction_of(value: Any) -> Fraction:
    return Fraction(int(value.p), int(value.q))


def sharpened(ball: Ball, bits: int) -> Any:
    """Return an interval that is good to this many bits. The number must not be 0."""
    precision = 2 * bits
    while True:
        with flint.ctx.workprec(precision):
            found = ball()
        if found.rel_accuracy_bits() >= bits:
            return found
        precision *= 2


def real_roots(polynomial: Any) -> list[Any]:
    """Return intervals for the real roots of an integer polynomial, in rising order."""
    roots = (root.real for root, _ in polynomial.complex_roots() if root.imag == 0)
    return sorted(roots, key=lambda root: root.mid())


def root_text(polynomial: Any) -> str:
    terms = (f"{coefficient}*x^{power}" for power, coefficient in enumerate(polynomial.coeffs()) if coefficient)
    return f"root({' + '.join(terms)})"


def vanishing_factor(polynomial: Any, ball: Ball) -> Any:
    """Return the irreducible factor of an integer polynomial that has this root."""
    factors = [factor for factor, _ in polynomial.factor()[1]]
    precision = 64
    while len(factors) > 1:
        precision *= 2
        with flint.ctx.workprec(precision):
            value = ball()
            factors = [factor for factor in factors if flint.arb_poly(factor.coeffs())(value).contains(0)]
    return factors[0]


class Field:
    """Q(t). `parent` is the field that it was made from, and `image` is that one's t as a polynomial in this one's."""

    def __init__(self, modulus: Any, ball: Ball, parent: Field | None = None, image: Any = None) -> None:
        self.modulus = modulus
        self.parent = parent
        self.image = image
        self.degree: int = modulus.degree()
        self._ball = ball
        self._balls = dict[int, Any]()

    def root(self) -> Any:
        if flint.ctx.prec not in self._balls:
            self._balls[flint.ctx.prec] = self._ball()
        return self._balls[flint.ctx.prec]


RATIONALS = Field(flint.fmpq_poly([0, 1]), lambda: flint.arb(0))


class Real:
    def __init__(self, polynomial: Any, field: Field = RATIONALS) -> None:
        self.polynomial = polynomial % field.modulus
        self.field = field if self.polynomial.degree() > 0 else RATIONALS

    @staticmethod
    def of(value: Fraction | int) -> Real:
        return Real(flint.fmpq_poly([flint.fmpq(value.numerator, value.denominator)]))

    def within(self, field: Field) -> Any:
        """Return the number as a polynomial in the t of a field that was made from its own."""
        if self.field in (field, RATIONALS):
            return self.polynomial
        assert field.parent is not None
        result = flint.fmpq_poly([])
        for coefficient in reversed(self.within(field.parent).coeffs()):
            result = (result * field.image + coefficient) % field.modulus
        return result

    def _beside(self, other: Real) -> tuple[Any, Any, Field]:
        field = max(self.field, other.field, key=lambda field: field.degree)
        return self.within(field), other.within(field), field

    def __add__(self, other: Real) -> Real:
        left, right, field = self._beside(other)
        return Real(left + right, field)

    def __mul__(self, other: Real) -> Real:
        left, right, field = self._beside(other)
        return Real(left * right, field)

    def __neg__(self) -> Real:
        return Real(-self.polynomial, self.field)

    def __sub__(self, other: Real) -> Real:
        return self + -other

    def __truediv__(self, other: Real) -> Real:
        if not other:
            raise ZeroDivisionError
        if other.bits * other.field.degree > 8 * MAX_BITS:
            raise too_long()
        return self * Real(other.polynomial.xgcd(other.field.modulus)[1], other.field)

    def __bool__(self) -> bool:
        return not self.polynomial.is_zero()

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Real) and not self - other

    def __float__(self) -> float:
        return self._float

    @functools.cached_property
    def _float(self) -> float:
        return float(sharpened(self.ball, 60)) if self else 0.0

    def ball(self) -> Any:
        value = flint.arb_poly(self.polynomial.numer().coeffs())(self.field.root())
        return value / self.polynomial.denom()

    @property
    def positive(self) -> bool:
        return bool(self) and bool(sharpened(self.ball, 8) > 0)

    @property
    def bits(self) -> int:
        return _bits_of(self.polynomial)

    @property
    def fraction(self) -> Fraction | None:
        return fraction_of(self.polynomial[0]) if self.field is RATIONALS else None


ZERO = Real.of(0)
ONE = Real.of(1)


class Complex:
    """An exact point, or a turn."""

    def __init__(self, x: Real, y: Real = ZERO) -> None:
        self.x, self.y = x, y

    def __add__(self, other: Complex) -> Complex:
        return Complex(self.x + other.x, self.y + other.y)

    def __sub__(self, other: Complex) -> Complex:
        return Complex(self.x - other.x, self.y - other.y)

    def __mul__(self, other: Complex) -> Complex:
        return Complex(self.x * other.x - self.y * other.y, self.x * other.y + self.y * other.x)

    def __bool__(self) -> bool:
        return bool(self.x or self.y)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Complex) and not self - other

    def __complex__(self) -> complex:
        return complex(float(self.x), float(self.y))

    def conjugate(self) -> Complex:
        return Complex(self.x, -self.y)


class Numbers:
    """The field of one file. Its methods take in whatever roots they need."""

    def __init__(self) -> None:
        self.field = RATIONALS
        # The numbers that made the field larger, with their text.
        self._atoms: list[tuple[Real, str]] = []
        self._cosines: dict[int, Real] = {}
        self._roots: list[tuple[Real, int, Real]] = []
        self._monomials: dict[int, tuple[list[str], Any]] = {}
        self._work = 0

    def cos(self, share: Fraction) -> Real:
        """Return the cosine of this share of π."""
        turns = share / 2 % 1
        parts = turns.denominator
        known = next((count for count in self._cosines if count % parts == 0), parts)
        if known not in self._cosines:
            # The degree is half of Euler's φ, which is above the limit for every larger number.
            if parts > 10 * MAX_DEGREE:
                raise _too_high()
            text = f"cos(pi/{parts // 2})" if parts % 2 == 0 else f"cos(2*pi/{parts})"
            polynomial = flint.fmpz_poly.cos_minpoly(parts)(flint.fmpz_poly([0, 2]))
            self._cosines[parts] = self.root_of(polynomial, lambda: flint.arb.cos_pi_fmpq(flint.fmpq(2, parts)), text)
        first = self._cosines[known]
        return Real(flint.fmpq_poly(flint.fmpz_poly.chebyshev_t(int(turns * known)))(first.polynomial), first.field)

    def direction(self, share: Fraction) -> Complex:
        """Return the unit step at this share of π."""
        y = self.cos(Fraction(1, 2) - share)
        return Complex(self.cos(share), y)

    def radical(self, value: Real, index: int = 2) -> Real:
        """Return the positive root of a number that is not negative."""
        if not value or index == 1:
            return value
        for known, known_index, root in self._roots:
            if known_index == index and known == value:
                return root
        text = f"sqrt({self.text(value)})" if index == 2 else f"({self.text(value)})^(1/{index})"
        if index > MAX_DEGREE:
            raise _too_high()
        if (fraction := value.fraction) is not None:
            polynomial = flint.fmpz_poly([-fraction.numerator, *[0] * (index - 1), fraction.denominator])
            root = self.root_of(polynomial, lambda: value.ball().root(index), text)
        else:
            root = self._taken_in([-value, *[ZERO] * (index - 1)], lambda: value.ball().root(index), text)
        self._roots.append((value, index, root))
        return root

    def length(self, vector: Complex) -> Real:
        return self.radical(vector.x * vector.x + vector.y * vector.y)

    def unit(self, vector: Complex) -> Complex:
        return vector * Complex(ONE / self.length(vector))

    def root_of(self, polynomial: Any, ball: Ball, text: str) -> Real:
        """Return the root of an integer polynomial that lies in this interval."""
        *lower, top = map(int, vanishing_factor(polynomial, ball).coeffs())
        if len(lower) > MAX_DEGREE:
            raise _too_high()
        coefficients = [Real.of(Fraction(coefficient, top)) for coefficient in lower]
        return -coefficients[0] if len(lower) == 1 else self._taken_in(coefficients, ball, text)

    def _taken_in(self, lower: Sequence[Real], ball: Ball, text: str) -> Real:
        """Take into the field a root of the monic polynomial with these lower coefficients, which has no repeated
        factor.
        """
        old = self.field
        degree = self.field.degree
        size = degree * len(lower)
        if size > _LARGEST_ALGEBRA:
            raise _too_high()
        coefficients = [coefficient.within(old) for coefficient in lower]
        self._work += size**3 * (2 + max(map(_bits_of, [*coefficients, old.modulus])) // degree)
        if self._work > _MOST_WORK:
            raise LimitError("the file's roots are over the limit of work", "use fewer roots, or smaller numbers")
        for shift in itertools.count(1):
            powers = _powers(old.modulus, coefficients, shift)
            if (krylov := matrix_of(powers[:-1])).det():
                break
        t, x = ([int(place == wanted) for place in range(size)] for wanted in (1, degree))
        solved = krylov.solve(matrix_of([powers[-1], t, x])).transpose().tolist()

        def generator() -> Any:
            return old.root() + shift * ball()

        characteristic = flint.fmpq_poly([*(-coefficient for coefficient in solved[0]), 1])
        modulus = flint.fmpq_poly(vanishing_factor(characteristic.numer(), generator))
        image, root = (flint.fmpq_poly(column) % modulus for column in solved[1:])
        if modulus.degree() == degree:
            # The root was in the field already.
            images = [_column(power, degree) for power in _successive(image, modulus, degree)]
            return Real(flint.fmpq_poly(matrix_of(images).solve(matrix_of([_column(root, degree)])).entries()), old)
        if modulus.degree() > MAX_DEGREE:
            raise _too_high()
        self.field = Field(modulus, generator, old, image)
        self._atoms.append((Real(root, self.field), text))
        return self._atoms[-1][0]

    def column(self, value: Real) -> list[Any]:
        """Return a number's rational coordinates, in the field as that is now."""
        return _column(value.within(self.field), self.field.degree)

    def text(self, value: Real) -> str:
        """Return an expression that gives this number."""
        if self.field.degree not in self._monomials:
            self._monomials[self.field.degree] = self._monomial_basis()
        names, inverse = self._monomials[self.field.degree]
        terms = []
        amounts = map(fraction_of, (inverse * matrix_of([self.column(value)])).entries())
        for name, amount in zip(names, amounts, strict=True):
            if amount:
                top = f"{abs(amount.numerator)}*{name}".removeprefix("1*") if name else abs(amount.numerator)
                bottom = f"/{amount.denominator}" if amount.denominator > 1 else ""
                terms.append(f"{'-' if amount < 0 else '+'} {top}{bottom}")
        text = " ".join(terms) or "0"
        return "-" + text[2:] if text.startswith("- ") else text.removeprefix("+ ")

    def _monomial_basis(self) -> tuple[list[str], Any]:
        """Return products of the roots that were taken in, and the matrix that finds a number's share of each."""
        basis = [(ONE, "")]
        for atom, text in self._atoms:
            lower = list(basis)
            power = ONE
            for exponent in range(1, atom.field.degree // len(lower)):
                power = power * atom
                factor = text if exponent == 1 else f"({text})^{exponent}"
                basis += [(value * power, f"{name}*{factor}".lstrip("*")) for value, name in lower]
        return [name for _, name in basis], matrix_of([self.column(value) for value, _ in basis]).inv()

    def generator(self) -> tuple[tuple[int, ...], Fraction]:
        """Return the field's polynomial, lowest power first, and its t to 200 bits."""
        if self.field is RATIONALS:
            return (0, 1), Fraction(0)
        mantissa, exponent = sharpened(self.field.root, 200).mid().man_exp()
        t = Fraction(math.floor(int(mantissa) * Fraction(2) ** (int(exponent) + 200)), 2**200)
        return tuple(map(int, self.field.modulus.numer().coeffs())), t


def _successive(base: Any, modulus: Any, count: int) -> list[Any]:
    """Return the first powers of a polynomial."""
    powers = [flint.fmpq_poly([1])]
    while len(powers) < count:
        powers.append(powers[-1] * base % modulus)
    return powers


def _powers(modulus: Any, lower: Sequence[Any], shift: int) -> list[list[Any]]:
    """Return the coordinates of (t + shift·x)^k in the algebra, for k from 0 to its dimension."""
    t = flint.fmpq_poly([0, 1])
    zero = flint.fmpq_poly([])
    element = [flint.fmpq_poly([1]), *[zero] * (len(lower) - 1)]
    columns = []
    for _ in range(modulus.degree() * len(lower) + 1):
        columns.append([entry for part in element for entry in _column(part, modulus.degree())])
        raised = [below - element[-1] * low for below, low in zip([zero, *element[:-1]], lower, strict=True)]
        element = [(t * part + shift * up) % modulus for part, up in zip(element, raised, strict=True)]
    return columns
