"""Exact vectors in the plane, from the walks, points and turns that a file writes."""

from __future__ import annotations

import cmath
from collections.abc import Sequence
from fractions import Fraction

import numpy as np

from rhomblang.compiler.numbers.expressions import Scope, at_span
from rhomblang.compiler.numbers.field import ONE, ZERO, Complex
from rhomblang.compiler.shapes.edges import MAX_K
from rhomblang.compiler.values import in_degrees_perhaps
from rhomblang.errors import Diagnostic, Edit, RuleError, Span
from rhomblang.language.syntax import Number, Pair, StepNode
from rhomblang.model.numbers.columns import Array
from rhomblang.model.rules.tilts import whole_turns

ORIGIN = Complex(ZERO)
NO_TURN = Complex(ONE)


def floats_of(points: Sequence[Complex]) -> Array:
    return np.array([complex(point) for point in points], complex)


def sides_of(corners: Sequence[Complex]) -> list[Complex]:
    return [head - tail for tail, head in zip(corners, [*corners[1:], *corners[:1]], strict=True)]


class Vectors:
    """`written_n` is the file's n, if it gives one. `n` is the rule's own: twice that, if its edges have halves."""

    def __init__(self, scope: Scope, *, written_n: int | None, n: int) -> None:
        self.scope = scope
        self.numbers = scope.numbers
        self.written_n = written_n
        self.n = n
        self._directions: dict[Fraction, Complex] = {}

    def direction(self, share: Fraction) -> Complex:
        """Return the unit vector at this share of π."""
        if share % 2 not in self._directions:
            self._directions[share % 2] = self.numbers.direction(share)
        return self._directions[share % 2]

    def turned(self, vector: Complex, turns: int) -> Complex:
        return vector * self.direction(Fraction(turns, self.n))

    def split_turn(self, vector: Complex) -> tuple[int, Complex]:
        """Return a vector's whole turns of π/n, and the vector turned back by those.

        For a unit vector, that is its tilt.
        """
        turns = whole_turns(cmath.phase(complex(vector)), 2 * self.n)
        return turns % (2 * self.n), self.turned(vector, -turns)

    def _written_direction(self, k: Number) -> Complex:
        if self.written_n is None:
            hint = "add a line such as `n = 4`, or use `corners`, `at point` and `toward`"
            raise RuleError("directions count in units of π/n, but the rule has no `n`", hint, k.span)
        if k.value.denominator > 2 or abs(k.value) > MAX_K:
            hint = "for other angles, use `corners`, `at point` and `toward`"
            raise RuleError(f"a direction must be an integer or a half-integer of size up to {MAX_K:,}", hint, k.span)
        with at_span(k.span):
            return self.direction(k.value / self.written_n)

    def walk(self, steps: Sequence[StepNode]) -> list[Complex]:
        """Return the vector of each step."""
        vectors = []
        for step in steps:
            if step.k is None or step.edge or step.primed or step.mirrored:
                hint = "write a direction, with any length before it, as in `phi*3`"
                raise RuleError("the steps of plain tiles have no edge type or arrow", hint, step.span)
            vectors.append(Complex(self.scope.length(step.length)) * self._written_direction(step.k))
        return vectors

    def position(self, point: Pair | None, moves: Sequence[StepNode]) -> Complex:
        """Read what a child's `at` says."""
        if point:
            return self.scope.point(point)
        try:
            return sum(self.walk(moves), ORIGIN)
        except RuleError:
            if len(moves) != 2 or any(move.length or move.edge or move.primed for move in moves):
                raise
        both = moves[0].span.to(moves[1].span)
        opening = max(both.source.text.rfind(bracket, 0, both.start) for bracket in "([")
        edit = Edit(Span(both.source, opening, opening), "point ")
        hint = f"write `at point ({moves[0].span.text}, {moves[1].span.text})`"
        message = "`at` alone takes a walk of directions, and a point needs `at point`"
        raise RuleError([Diagnostic(message, hint, both, edits=(edit,))])

    def turn(self, turn: Number | None, toward: Pair | None, *, in_degrees: bool) -> Complex:
        """Read what a child's `turn` or `toward` says, as a unit vector."""
        if turn and in_degrees:
            with at_span(turn.span):
                return self.direction(turn.value / 180)
        if turn and self.written_n is None:
            raise RuleError([in_degrees_perhaps("a bare `turn` counts in units of π/n, but the rule has no `n`", turn)])
        if toward is None:
            return self._written_direction(turn) if turn else NO_TURN
        if not (vector := self.scope.point(toward)):
            raise RuleError("`toward` needs a direction, and (0, 0) has none", "write it like (0, 1)", toward.span)
        with at_span(toward.span):
            return self.numbers.unit(vector)

    def text(self, point: Complex) -> str:
        return f"({self.numbers.text(point.x)}, {self.numbers.text(point.y)})"
