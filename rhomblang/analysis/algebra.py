"""The inflation factor as an algebraic integer.

L is a sum of roots of unity, and its conjugates are the same sum with each angle multiplied by a j
that is coprime to their order: 2n, or 4n for half-integer steps. Which of them are equal is decided
exactly. None can be ±1 unless L is, so enough digits always settle whether it is inside the unit circle.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from rhomblang.engine.supertiles.hierarchy import Hierarchy
from rhomblang.errors import LimitError
from rhomblang.model.numbers.columns import Array
from rhomblang.model.numbers.ring import precision, ring_of
from rhomblang.model.numbers.tolerances import FEW_ROUNDINGS

MAX_PERRON = 200


def full_turns(turns: Sequence[int], n: int, halves: bool) -> tuple[Array, int]:
    """Write stored steps as powers of one root of unity, and return those with its order."""
    order = 2 * n * (1 + halves)
    return (np.array(turns) * (1 + halves) + halves) % order, order


class Inflation:
    def __init__(self, turns: Sequence[int], n: int, halves: bool) -> None:
        powers, order = full_turns(turns, n, halves)
        self._ring = ring_of(order)
        images = (self._ring.total(powers * j) for j in self._ring.conjugates())
        self._conjugates = list({image.tobytes(): image for image in images}.values())
        self.degree = len(self._conjugates)

    def conjugates(self) -> list[float]:
        """Return the other roots of L's minimal polynomial. All are real."""
        return [float(self._ring.precise(image, 64).real) for image in self._conjugates[1:]]

    def is_pisot(self) -> bool:
        return all(map(self._inside_unit_circle, self._conjugates[1:]))

    def square_is_pisot(self) -> bool:
        """Say whether L² is a Pisot number. −L may be a conjugate of L, and has the same square."""
        opposite = -self._conjugates[0]
        others = [image for image in self._conjugates[1:] if not np.array_equal(image, opposite)]
        return all(map(self._inside_unit_circle, others))

    def _inside_unit_circle(self, number: Array) -> bool:
        size = abs(self._ring.floats(number[:, None])[0])
        # Each term of the float sum is off by less than `LAST_DIGITS` of its coefficient.
        if abs(size - 1) > FEW_ROUNDINGS * np.abs(number).sum():
            return bool(size < 1)
        bits = 128
        while abs(gap := abs(self._ring.precise(number, bits)) - 1) * 2**bits < 4:
            bits *= 2
        return bool(gap < 0)

    def minimal_polynomial(self) -> list[int]:
        """Return L's polynomial, with its highest power first.

        The roots are multiplied out with enough bits for rounding to be exact.
        """
        sizes = np.abs(self._ring.floats(np.column_stack(self._conjugates)))
        bits = math.ceil(np.log2(2 + sizes).sum()) + 64
        context = precision(bits + 64)
        coefficients = [context.mpf(1)]
        for image in self._conjugates:
            root = context.mpf(self._ring.precise(image, bits).real)
            coefficients = [a - root * b for a, b in zip([*coefficients, 0], [0, *coefficients], strict=True)]
        return [int(context.nint(coefficient)) for coefficient in coefficients]


def _factor_with_root(polynomial: Any, near: float) -> tuple[Any, list[complex]]:
    """Return the irreducible factor that has the root nearest to a number, and that factor's other roots."""
    roots = [(complex(root), factor) for factor, _ in polynomial.factor()[1] for root, _ in factor.complex_roots()]
    nearest, own = min(roots, key=lambda pair: abs(pair[0] - near))
    return own, [root for root, factor in roots if factor == own and root != nearest]


def _is_pisot(polynomial: Any, other_roots: Sequence[complex]) -> bool:
    # A root on the unit circle makes the polynomial a palindrome, which a Pisot number's is only up to degree 2.
    coefficients = polynomial.coeffs()
    others_are_small = all(abs(root) < 1 for root in other_roots)
    is_reciprocal = len(coefficients) >= 4 and coefficients == coefficients[::-1]
    return others_are_small and not is_reciprocal


class Perron:
    """The same for any rule of positive tiles, where L² is the largest eigenvalue of the matrix that counts them."""

    def __init__(self, hierarchy: Hierarchy) -> None:
        import flint

        kinds = hierarchy.census.kinds
        if len(kinds) > MAX_PERRON:
            raise LimitError(f"L's polynomial is worked out for up to {MAX_PERRON} prototiles", "use fewer")
        rows = [[hierarchy.census.families[parent][kind, 1] for kind in kinds] for parent in kinds]
        counting = flint.fmpz_mat(rows).charpoly()
        self._square = _factor_with_root(counting, hierarchy.rule.inflation**2)
        self._polynomial, self._others = _factor_with_root(
            counting(flint.fmpz_poly([0, 0, 1])), hierarchy.rule.inflation
        )
        self.degree = len(self._others) + 1
        self.square_degree = len(self._square[1]) + 1

    def conjugates(self) -> list[float | list[float]]:
        """Return the other roots of the minimal polynomial. One that is not real is a pair."""
        return [[root.real, root.imag] if root.imag else root.real for root in self._others]

    def is_pisot(self) -> bool:
        return _is_pisot(self._polynomial, self._others)

    def square_is_pisot(self) -> bool:
        return _is_pisot(*self._square)

    def minimal_polynomial(self) -> list[int]:
        return [int(coefficient) for coefficient in reversed(self._polynomial.coeffs())]


def polynomial_text(coefficients: Sequence[int]) -> str:
    terms = []
    for power, coefficient in zip(reversed(range(len(coefficients))), coefficients, strict=True):
        if coefficient:
            size = str(abs(coefficient)) if abs(coefficient) != 1 or not power else ""
            variable = {0: "", 1: "x"}.get(power, f"x^{power}")
            terms.append(f"{'-' if coefficient < 0 else '+'} {size}{variable}")
    return " ".join(terms).removeprefix("+ ")
