"""The exact forms that decimals were probably meant to be."""

from __future__ import annotations

import functools
import math
import re
from collections.abc import Iterable, Iterator
from fractions import Fraction
from typing import NamedTuple

from rhomblang.errors import Edit, Span
from rhomblang.model.numbers.tolerances import FEW_ROUNDINGS

_DECIMAL = re.compile(r"(?<![\w.])\d{0,9}\.(\d+)(?![\w.])")
# With only one digit after the point, just these are guessed.
_COMMONEST = {"1.6": "phi", "1.4": "sqrt(2)", "1.7": "sqrt(3)", "2.2": "sqrt(5)", "2.4": "sqrt(2) + 1", "2.6": "phi^2"}
_MOST_NAMED = 30
_PHI = (1 + math.sqrt(5)) / 2


def _multiples(name: str, value: float) -> Iterator[tuple[str, float]]:
    for bottom in (1, 2, 3, 4, 5, 6, 8):
        for top in (top for top in range(1, 9) if math.gcd(top, bottom) == 1):
            yield f"{top}*{name}/{bottom}".removeprefix("1*").removesuffix("/1"), value * top / bottom


def _trigonometric(n: int) -> Iterator[tuple[str, float]]:
    for k in range(1, (n + 1) // 2):
        angle = f"{k}*pi/{n}".removeprefix("1*")
        for function in (math.cos, math.sin):
            name = f"{function.__name__}({angle})"
            value = function(k * math.pi / n)
            yield from [(name, value), (f"2*{name}", 2 * value)]
        yield f"1 + cos({angle})", 1 + math.cos(k * math.pi / n)


@functools.cache
def _forms() -> list[tuple[str, float]]:
    """List the exact forms that a decimal may stand for, the simplest first."""
    roots = {f"sqrt({k})": math.sqrt(k) for k in (2, 3, 5, 6, 7, 10, 13, 15, 17)}
    named = {"phi": _PHI, **roots, "sqrt(phi)": math.sqrt(_PHI)}
    forms = [*named.items(), ("1/phi", 1 / _PHI), ("phi^2", _PHI**2), ("phi^3", _PHI**3), ("1/phi^2", _PHI**-2)]
    forms += [(str(Fraction(top, bottom)), top / bottom) for bottom in (3, 6, 7, 9) for top in range(1, 4 * bottom)]
    halves = [(f"{name}/2", value / 2) for name, value in named.items()]
    forms += [*halves, *_trigonometric(5), *((f"{form}*phi", value * _PHI) for form, value in _trigonometric(5))]
    forms += [form for name, value in named.items() for form in _multiples(name, value)]
    forms += [form for n in (7, 8, 9, 12) for form in _trigonometric(n)]
    for name, value in roots.items():
        for whole in (1, 2, 3, -1, -2, -3):
            text = f"{name} {'+' if whole > 0 else '-'} {abs(whole)}"
            forms += [(text, value + whole), (f"({text})/2", (value + whole) / 2), (f"({text})/4", (value + whole) / 4)]
    return [*forms, ("root(x^3 - x - 1)", 1.324717957244746)]


def _exact_form(decimal: str, digits: int) -> str | None:
    value = float(decimal)
    error = max(10.0**-digits, FEW_ROUNDINGS)
    # Quarters and eighths are most likely meant as they stand.
    if digits == 1 or not (8 * value) % 1:
        return _COMMONEST.get(decimal)
    near = [form for form in _forms() if abs(form[1] - value) < error]
    return min(near, key=lambda form: abs(form[1] - value) > error / 2)[0] if near else None


class Guesses(NamedTuple):
    """An edit for each decimal that looks like a rounding, and a hint that names them all. Both may be empty."""

    edits: tuple[Edit, ...]
    hint: str
    # Whether any is in the shape of a tile or in the inflation, where a small rounding makes a large misfit.
    in_shapes: bool = False


def guesses_in(spans: Iterable[Span]) -> Guesses:
    edits = []
    forms = {}
    guess = functools.cache(_exact_form)
    for span in spans:
        for found in _DECIMAL.finditer(span.source.text, span.start, span.end):
            if form := guess(found[0], len(found[1])):
                forms[found[0]] = form
                before = span.source.text[: found.start()][-20:].rstrip()
                after = span.source.text[found.end() :][:20]
                stands_alone = before.endswith(tuple("(,=")) and not after.lstrip(" ").startswith(tuple("*/^"))
                needs_brackets = not stands_alone and any(sign in form for sign in " */^")
                edits.append(Edit(Span(span.source, *found.span()), f"({form})" if needs_brackets else form))
    meant = [f"{decimal[:20]} is probably {form}" for decimal, form in list(forms.items())[:_MOST_NAMED]]
    return Guesses(tuple(edits), f"decimals are read exactly, and {', '.join(meant)}" if meant else "")
