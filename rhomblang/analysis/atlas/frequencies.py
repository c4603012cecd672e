"""Exact frequencies, as polynomials in λ, the factor by which one step multiplies areas.

Let m be the minimal polynomial of λ, and m(λ) − m(B) = (λ − B)·Q(λ, B). As m(λ) is 0, Q(λ, B) takes the kernel of m(B)
to eigenvectors, and −m(B)⁻¹·Q(λ, B) undoes λ − B. So all the linear algebra is on rational numbers.
"""

from __future__ import annotations

import math
from collections import Counter, defaultdict
from collections.abc import Mapping
from fractions import Fraction
from typing import Any

import flint
import mpmath

from rhomblang.analysis.atlas.closure import Offspring
from rhomblang.analysis.atlas.register import Register
from rhomblang.errors import LimitError

MAX_UNKNOWNS = 1200
# A polynomial in λ with rational coefficients.
Algebraic = Any


def _factor_with_root(polynomial: Any, root: float) -> Any:
    def error(factor: Any) -> float:
        terms = [int(coefficient) * mpmath.mpf(root) ** power for power, coefficient in enumerate(factor.coeffs())]
        return float(abs(sum(terms)) / sum(map(abs, terms)))

    return flint.fmpq_poly(min((factor for factor, _ in polynomial.factor()[1]), key=error))


def _ratio(value: Fraction) -> Any:
    return flint.fmpq(value.numerator, value.denominator)


class Frequencies:
    """`tiles` has those of the prototiles, up to a factor, or is None if the counts do not settle in one way."""

    def __init__(self, children: Mapping[int, Counter[int]], inflation: float, levels: int) -> None:
        self.inflation = inflation
        self._power = 2 * levels
        kinds = list(children)
        if len(kinds) > MAX_UNKNOWNS // 4:
            raise LimitError(
                f"this rule has over {MAX_UNKNOWNS // 4} prototiles, the limit for an atlas", "use a smaller n"
            )
        matrix = flint.fmpz_mat([[children[parent][child] for parent in kinds] for child in kinds])
        self.modulus = _factor_with_root(matrix.charpoly(), inflation**self._power)
        self.degree = self.modulus.degree()
        kernel, size = self._polynomial_in(matrix, 1).nullspace()
        self.tiles: dict[int, Algebraic] | None = None
        if size == self.degree:
            vector = [flint.fmpq_poly([kernel[row, 0]]) for row in range(len(kinds))]
            self.tiles = dict(zip(kinds, self._quotient(flint.fmpq_mat(matrix), vector), strict=True))

    def _polynomial_in(self, matrix: Any, divisor: int) -> Any:
        """Return m(matrix / divisor), times divisor to the degree."""
        total = matrix * 0
        for done, coefficient in enumerate(self.modulus.numer().coeffs()[::-1]):
            total = total * matrix if done > 1 else matrix * done
            for i in range(matrix.nrows()):
                total[i, i] += coefficient * divisor**done
        return total

    def _table(self, numbers: list[Algebraic]) -> Any:
        return flint.fmpq_mat([[number[power] for power in range(self.degree)] for number in numbers])

    def _quotient(self, matrix: Any, vector: list[Algebraic]) -> list[Algebraic]:
        """Return Q(λ, matrix) times a vector."""
        total = [flint.fmpq_poly() for _ in vector]
        for shift in range(1, self.degree + 1):
            factor = flint.fmpq_poly(self.modulus.coeffs()[shift:])
            total = [(part + factor * number) % self.modulus for part, number in zip(total, vector, strict=True)]
            vector = [flint.fmpq_poly(row) for row in (matrix * self._table(vector)).tolist()]
        return total

    def divided(self, number: Algebraic, by: Algebraic) -> Algebraic:
        common, inverse, _ = by.xgcd(self.modulus)
        return number * inverse / common[0] % self.modulus

    @staticmethod
    def passed_on(
        numbers: Mapping[int, Algebraic], offspring: Mapping[int, Mapping[int, Any]], into: dict[int, Algebraic]
    ) -> None:
        for parent, number in numbers.items():
            for child, count in offspring[parent].items():
                into[child] = into.get(child, 0) + number * _ratio(Fraction(count))

    def stars(self, inside: Mapping[int, Offspring], between: Mapping[int, Offspring]) -> dict[int, Algebraic] | None:
        """Solve for the frequencies of the stars, on the same scale as the tiles.

        It is None if too many depend on one another, or the equations do not fix them.
        """
        assert self.tiles is not None
        sums = {star: flint.fmpq_poly() for star in between}
        self.passed_on(self.tiles, inside, sums)
        # A star is known once all those that it comes of are. The rest need a system of equations.
        parents = Counter(child for offspring in between.values() for child in offspring)
        known = {}
        ready = [star for star in between if not parents[star]]
        for star in ready:
            known[star] = self.divided(sums[star], flint.fmpq_poly([0, 1]) % self.modulus)
            self.passed_on({star: known[star]}, between, sums)
            parents.subtract(between[star].keys())
            ready += [child for child in between[star] if not parents[child]]
        places = {star: place for place, star in enumerate(star for star in between if star not in known)}
        if len(places) > MAX_UNKNOWNS:
            return None
        if places:
            divisor = math.lcm(*(count.denominator for star in places for count in between[star].values()))
            matrix = flint.fmpz_mat(len(places), len(places))
            for star, column in places.items():
                for child, count in between[star].items():
                    matrix[places[child], column] = int(count * divisor)
            right = self._table(self._quotient(flint.fmpq_mat(matrix) / divisor, [sums[star] for star in places]))
            try:
                solved = flint.fmpq_mat(self._polynomial_in(matrix, divisor)).solve(right * -(divisor**self.degree))
            except ZeroDivisionError:
                return None
            known |= zip(places, map(flint.fmpq_poly, solved.tolist()), strict=True)
        return known

    def value(self, number: Algebraic) -> float:
        # Large coefficients may nearly cancel.
        bits = 100 + 2 * max(number.numer().height_bits(), self.modulus.numer().height_bits() * self.degree)
        with mpmath.workprec(bits):
            modulus, top = ([int(c) for c in p.numer().coeffs()[::-1]] for p in (self.modulus, number))
            root = mpmath.mpf(self.inflation) ** self._power
            for _ in range(bits.bit_length()):
                error, slope = mpmath.polyval(modulus, root, derivative=True)
                root -= error / slope
            return float(mpmath.polyval(top or [0], root) / int(number.denom()))

    def closed_form(self, number: Algebraic) -> str:
        """Write a number in the notation of rule files, with L for the inflation factor."""
        if number.degree() < 1:
            return str(number[0])
        power = flint.fmpq_poly([0] * self._power + [1])
        modulus = _factor_with_root(self.modulus(power).numer(), self.inflation)
        scaled = in_l = number(power) % modulus
        for exponent in range(1, 25):
            scaled = scaled * flint.fmpq_poly([0, 1]) % modulus
            if not scaled.degree() and scaled[0].q == 1:
                return f"{scaled[0]}/L^{exponent}" if exponent > 1 else f"{scaled[0]}/L"
        if self.degree == 2:
            middle = -self.modulus[1] / 2
            square = int(self.modulus[1] ** 2 - 4 * self.modulus[0])
            outside = math.prod(int(prime) ** (count // 2) for prime, count in flint.fmpz(square).factor())
            surd = flint.fmpq_poly([number[0] + number[1] * middle, number[1] * outside / 2])
            return _sum_text(surd, ["", f"sqrt({square // outside**2})"])
        return _sum_text(in_l, ["", "L", *(f"L^{i}" for i in range(2, modulus.degree()))])


def _term_text(coefficient: Any, name: str) -> str:
    """Write one term of a sum, with its sign. A constant has no name."""
    sign = "- " if coefficient < 0 else "+ "
    if not name:
        return f"{sign}{abs(coefficient)}"
    return sign + (name if abs(coefficient) == 1 else f"{abs(coefficient)}*{name}")


def _sum_text(number: Algebraic, names: list[str]) -> str:
    terms = sorted(
        (pair for pair in zip(number.numer().coeffs(), names, strict=False) if pair[0]), key=lambda t: t[0] < 0
    )
    words = [_term_text(c, name) for c, name in terms]
    text = " ".join(words).removeprefix("+ ")
    return text if number.denom() == 1 else (f"({text})" if len(terms) > 1 else text) + f"/{number.denom()}"


def accounts_for_every_corner(
    register: Register, tiles: Mapping[int, Algebraic], stars: Mapping[int, Algebraic]
) -> bool:
    """Say whether the stars hold each corner of each prototile just as often as the prototile occurs."""
    balance: dict[int, Algebraic] = defaultdict(flint.fmpq_poly)
    inner = register.corners.inner
    for kind, number in tiles.items():
        for corner in inner[kind, : register.corners.counts[kind]].tolist():
            balance[corner] += number
    for key, star in register.numbers.items():
        for corner, share in key:
            if not share:
                balance[corner] -= stars.get(star, 0)
    return all(number == 0 for number in balance.values())
