"""From exact numbers to vectors of integers, which are all that the engine knows."""

from __future__ import annotations

import math
from collections.abc import Sequence
from fractions import Fraction
from typing import Any

import numpy as np

from rhomblang.compiler.numbers.field import ONE, Complex, Numbers, matrix_of
from rhomblang.model.numbers.columns import Array, Linear, narrow
from rhomblang.model.numbers.ring import ring_of
from rhomblang.model.numbers.space import Basis, Space


def _linear(matrix: Any) -> Linear:
    top, bottom = matrix.numer_denom()
    entries = np.array([int(entry) for entry in top.entries()], object)
    return Linear(narrow(entries.reshape(matrix.nrows(), matrix.ncols())), int(bottom))


class Coordinates:
    """The smallest field that holds some points and the turns by π/n, with a basis of products of them.

    `factors` are turns and scales that will act on the points. Every number must exist before this is made.
    """

    def __init__(self, numbers: Numbers, n: int, points: Sequence[Complex], factors: Sequence[Complex] = ()) -> None:
        self.numbers = numbers
        self.turn = numbers.direction(Fraction(1, n))
        self._basis = [Complex(ONE)]
        wanted = [self.turn, *factors, *points]
        wanted += [number.conjugate() for number in wanted]
        columns = list(map(self._column, wanted))
        while (outside := self._first_outside(columns)) is not None:
            lower = list(self._basis)
            power = wanted[outside]
            while self._first_outside([self._column(power)]) is not None:
                self._basis += [power * element for element in lower]
                power = power * wanted[outside]
        matrix = matrix_of(list(map(self._column, self._basis)))
        self._solver = (matrix.transpose() * matrix).inv() * matrix.transpose()
        # Points are multiplied by this, so that they stay whole when they are turned and scaled.
        self.denominator = self.rational(points).divisor * self._spread([self.turn, *factors[:1]])
        self.space = self._space(2 * n, _linear(matrix), cyclotomic=len(factors) < 2)

    def _column(self, number: Complex) -> list[Any]:
        return self.numbers.column(number.x) + self.numbers.column(number.y)

    def _first_outside(self, columns: Sequence[list[Any]]) -> int | None:
        count = len(self._basis)
        reduced, rank = matrix_of([*map(self._column, self._basis), *columns]).rref()
        return next(i for i in range(len(columns)) if reduced[count, count + i]) if rank > count else None

    def _spread(self, factors: Sequence[Complex]) -> int:
        """Return a multiple of the denominators of all products of powers of these algebraic integers."""
        spread = 1
        for factor in factors:
            matrix = self._solver * matrix_of([self._column(factor * element) for element in self._basis])
            spread *= math.lcm(*(int((matrix**k).numer_denom()[1]) for k in range(1, len(self._basis) + 1)))
        return spread

    def rational(self, numbers: Sequence[Complex]) -> Linear:
        """Return a column for each number, with one denominator."""
        if not numbers:
            return Linear(np.zeros((len(self._basis), 0), np.int8), 1)
        return _linear(self._solver * matrix_of(list(map(self._column, numbers))))

    def points(self, numbers: Sequence[Complex]) -> Array:
        """Return numbers as vectors of integers.

        These must be sums of the points that were given, turned by multiples of π/n.
        """
        matrix, divisor = self.rational(numbers)
        assert self.denominator % divisor == 0
        return narrow(matrix.astype(object) * (self.denominator // divisor))

    def multiplier(self, factor: Complex) -> Linear:
        return self.rational([factor * element for element in self._basis])

    def _space(self, order: int, polynomials: Linear, cyclotomic: bool) -> Space:
        if cyclotomic and self.denominator == 1 and len(self._basis) == ring_of(order).degree:
            return ring_of(order)
        text = self.numbers.text
        generator = self.numbers.generator()
        turning = self.multiplier(self.turn)
        conjugates = self.rational([element.conjugate() for element in self._basis])
        products = self.rational([one * other for one in self._basis for other in self._basis])
        texts = tuple((text(element.x), text(element.y)) for element in self._basis)
        return Basis(order, *generator, polynomials, turning, conjugates, products, texts, self.denominator)
