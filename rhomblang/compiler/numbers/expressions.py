"""The values of expressions, and the names that `let` gives them. Nothing is evaluated as Python."""

from __future__ import annotations

import contextlib
from collections.abc import Iterator, Sequence
from fractions import Fraction
from typing import Any

import flint

from rhomblang.compiler.numbers.field import (
    MAX_BITS,
    MAX_DEGREE,
    ONE,
    Complex,
    Numbers,
    Real,
    fraction_of,
    real_roots,
    root_text,
    too_long,
)
from rhomblang.compiler.numbers.notation import usual_form, usual_name
from rhomblang.compiler.values import Mistakes
from rhomblang.errors import Diagnostic, LimitError, RuleError, Span, suggestion
from rhomblang.language.syntax import Expression, Number, Pair, Statement, Word

_EXAMPLES = {"sqrt": "sqrt(2)", "cos": "cos(36°)", "sin": "sin(36°)", "tan": "tan(36°)", "root": "root(x^3 - x - 1)"}
_FUNCTIONS = tuple(_EXAMPLES)
_LARGEST = 10**9


@contextlib.contextmanager
def at_span(span: Span | None) -> Iterator[None]:
    """Give a place to errors that have none."""
    try:
        yield
    except ZeroDivisionError:
        raise RuleError("this divides by zero", "check the divisor", span) from None
    except LimitError as error:
        first = error.diagnostics[0]
        raise LimitError(first.message, first.hint, first.span or span) from None


class Scope:
    """The numbers of one file."""

    def __init__(self, lets: Sequence[Statement], mistakes: Mistakes) -> None:
        self.numbers = Numbers()
        self.values: dict[str, Real] = {}
        self._lets = {statement.identity[1]: statement for statement in lets}
        self._unused = set(self._lets)
        self._failed: set[str] = set()
        for name, statement in self._lets.items():
            with mistakes.noted():
                if usual_name(name) in ("pi", *_FUNCTIONS):
                    raise RuleError(f"`{name}` has a meaning already", "choose another name", statement.span)
                self.values[name] = self.real(statement.expressions[0])
            if name not in self.values:
                self._failed.add(name)

    @property
    def sound(self) -> bool:
        return not self._failed

    def unused(self) -> list[Diagnostic]:
        hint = "use it as a length or in a coordinate, or remove it"
        return [
            Diagnostic(f"`{name}` is never used", hint, let.span)
            for name, let in self._lets.items()
            if name in self._unused
        ]

    def real(self, node: Expression) -> Real:
        value = self._value(usual_form(node, self.values))
        if not abs(float(value)) < _LARGEST:
            raise LimitError(f"this number is over the limit of {_LARGEST:,}", "use a smaller one", node.span)
        return value

    def point(self, pair: Pair) -> Complex:
        return Complex(self.real(pair.x), self.real(pair.y))

    def rough_point(self, pair: Pair) -> complex:
        """Read a point as floats. Most such points are plain decimals, which need no exact arithmetic."""
        x, y = (
            float(node.value) if isinstance(node.value, Fraction) and node.value < _LARGEST else float(self.real(node))
            for node in (pair.x, pair.y)
        )
        return complex(x, y)

    def length(self, node: Number | Word | None) -> Real:
        """Read the length of a step in a walk."""
        if node is None:
            return ONE
        leaf = ("number", node.value) if isinstance(node, Number) else ("name", node.folded)
        value = self.real(Expression(leaf[0], (), node.span, leaf[1]))
        if not value.positive:
            message = f"a step's length must be above 0, but `{node.span.text[:40]}` is {float(value):.6g}"
            let = self._lets.get(node.folded) if isinstance(node, Word) else None
            raise RuleError(message, "to go the other way, add n to the direction", (let or node).span)
        return value

    def _value(self, node: Expression) -> Real:
        with at_span(node.span):
            value = self._operated(node)
            if value.bits > MAX_BITS:
                raise too_long()
        return value

    def _operated(self, node: Expression) -> Real:
        if isinstance(node.value, Fraction):
            return Real.of(node.value)
        if node.operator == "name":
            return self._named(node)
        if node.operator == "call":
            return self._called(node)
        if node.operator == "^":
            return self._power(node)
        values = map(self._value, node.operands)
        if node.operator == "-":
            return -next(values)
        if node.operator == "/":
            return ONE / next(values)
        total = next(values)
        for value in values:
            total = total + value if node.operator == "+" else total * value
            if total.bits > MAX_BITS:
                raise too_long()
        return total

    def _named(self, node: Expression) -> Real:
        name = str(node.value)
        self._unused.discard(name)
        if name in self.values:
            return self.values[name]
        if name == "phi":
            return (ONE + self.numbers.radical(Real.of(5))) * Real.of(Fraction(1, 2))
        if name == "pi":
            hint = "π is not algebraic, so it may stand only in an angle, as in cos(pi/7) or cos(36°)"
            raise RuleError(f"`{node.span.text[:40]}` is not a number here", hint, node.span)
        if name in self._failed:
            # Its own `let` has been reported already.
            raise RuleError([])
        if name in self._lets:
            raise RuleError(f"`{name}` has no value yet", "a `let` may use only the names above it", node.span)
        if name in _FUNCTIONS:
            raise RuleError(
                f"`{name}` needs brackets round what it takes", f"write it like {_EXAMPLES[name]}", node.span
            )
        nearby = suggestion(name, [*self.values, "phi"])
        hint = nearby if nearby.endswith("?") else f"add a line such as `let {name[:40]} = sqrt(2)`"
        raise RuleError(f"there is no number called `{name[:40]}`", hint, node.span)

    def _called(self, node: Expression) -> Real:
        name = str(node.value)
        (argument,) = node.operands
        if name not in _FUNCTIONS:
            raise RuleError(f"there is no function called `{name[:40]}`", suggestion(name, _FUNCTIONS), node.span)
        if name == "sqrt":
            return self._radical(self._value(argument), 2, node)
        if name == "root":
            return self._largest_root(self._polynomial(argument, "x").numer(), node)
        angle = self._polynomial(argument, "pi")
        if angle.degree() > 1 or angle[0]:
            hint = f"write it like {name}(36°) or {name}(2*pi/7)"
            if isinstance(argument.value, Fraction):
                hint = f"if that is in degrees, write `{name}({argument.span.text.strip('()')[:40]}°)`"
            raise RuleError("an angle must be in degrees, or be a rational multiple of `pi`", hint, argument.span)
        share = fraction_of(angle[1])
        if name == "cos":
            return self.numbers.cos(share)
        sine = self.numbers.cos(Fraction(1, 2) - share)
        return sine if name == "sin" else sine / self.numbers.cos(share)

    def _radical(self, value: Real, index: int, node: Expression) -> Real:
        if (-value).positive:
            raise RuleError("this is a root of a negative number", "numbers must be real", node.span)
        return self.numbers.radical(value, index)

    def _largest_root(self, polynomial: Any, node: Expression) -> Real:
        if polynomial.degree() < 1 or not real_roots(polynomial):
            raise RuleError("this polynomial has no real root", "write it like root(x^3 - x - 1)", node.span)
        return self.numbers.root_of(polynomial, lambda: real_roots(polynomial)[-1], root_text(polynomial))

    def _exponent(self, node: Expression) -> Fraction:
        if (exponent := self._value(node).fraction) is None:
            raise RuleError("an exponent must be a whole number or a fraction", "write it like 2^(1/3)", node.span)
        return exponent

    def _power(self, node: Expression) -> Real:
        base = self._value(node.operands[0])
        exponent = self._exponent(node.operands[1])
        if exponent.denominator > 1:
            base = self._radical(base, exponent.denominator, node)
        if abs(exponent.numerator) > MAX_BITS:
            raise too_long()
        result = ONE
        for digit in f"{abs(exponent.numerator):b}":
            result = result * result * (base if digit == "1" else ONE)
            if result.bits > MAX_BITS:
                raise too_long()
        return ONE / result if exponent < 0 else result

    def _polynomial(self, node: Expression, variable: str) -> Any:
        """Read a polynomial with rational coefficients."""
        if not _mentions(node, variable):
            if (constant := self._value(node)).fraction is None:
                raise RuleError(
                    f"what goes with `{variable}` must be rational", "use whole numbers or fractions", node.span
                )
            return constant.polynomial
        if node.operator == "name":
            return flint.fmpq_poly([0, 1])
        if node.operator in ("/", "call") or (node.operator == "^" and _mentions(node.operands[1], variable)):
            hint = "write it like root(x^3 - x - 1) or cos(2*pi/7)"
            raise RuleError(f"`{variable}` may only be added, multiplied and raised to whole powers", hint, node.span)
        result = self._polynomial(node.operands[0], variable)
        if node.operator == "-":
            return -result
        too_high = LimitError(f"this is over the limit of degree {MAX_DEGREE}", "use a lower power", node.span)
        if node.operator == "^":
            exponent = self._exponent(node.operands[1])
            if exponent.denominator > 1 or exponent < 0:
                raise RuleError(f"a power of `{variable}` must be a whole number", "write it like x^3", node.span)
            if exponent > MAX_DEGREE:
                raise too_high
            result **= int(exponent)
        for operand in node.operands[1:] if node.operator != "^" else ():
            other = self._polynomial(operand, variable)
            result = result + other if node.operator == "+" else result * other
            if result.degree() > MAX_DEGREE:
                break
        if result.degree() > MAX_DEGREE:
            raise too_high
        if max(result.numer().height_bits(), result.denom().bit_length()) > MAX_BITS // MAX_DEGREE:
            raise LimitError("these coefficients are over the limit of 50 digits", "use smaller ones", node.span)
        return result


def _mentions(node: Expression, variable: str) -> bool:
    if node.operator == "name":
        return node.value == variable
    # A function's own `pi` or `x` is not this one.
    own = node.operator == "call" and node.value != "sqrt"
    return not own and any(_mentions(operand, variable) for operand in node.operands)
