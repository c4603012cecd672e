"""The exact forms that decimals were probably meant to be."""

from __future__ import annotations

import functools
import math
import re
from collections.abc import Iterable, Iterator
from fractions import Fraction

from rhomblang.model.tolerances import FEW_ROUNDINGS

_DECIMAL = re.compile(r"(?<![\w.])\d*\.(\d{2,})")
_PHI = (1 + math.sqrt(5)) / 2


def _multiples(name: str, value: float) -> Iterator[tuple[str, float]]:
    for bottom in (1, 2, 3, 4, 5, 6, 8):
        for top in (top for top in range(1, 9) if math.gcd(top, bottom) == 1):
            yield f"{top}*{name}/{bottom}".removeprefix("1*").removesuffix("/1"), value * top / bottom


@functools.cache
def _forms() -> list[tuple[str, float]]:
    """The simplest first."""
    roots = {f"sqrt({k})": math.sqrt(k) for k in (2, 3, 5, 6, 7, 10, 13, 15, 17)}
    named = {"phi": _PHI, **roots, "sqrt(phi)": math.sqrt(_PHI)}
    forms = [*named.items(), ("1/phi", 1 / _PHI), ("phi^2", _PHI**2), ("phi^3", _PHI**3), ("1/phi^2", _PHI**-2)]
    forms += [(str(Fraction(top, bottom)), top / bottom) for bottom in (3, 6, 7, 9) for top in range(1, 4 * bottom)]
    forms += [form for name, value in named.items() for form in _multiples(name, value)]
    for n in (5, 7, 8, 9, 12):
        for k in range(1, (n + 1) // 2):
            angle = f"{k}*pi/{n}".removeprefix("1*")
            for name, value in (
                (f"cos({angle})", math.cos(k * math.pi / n)),
                (f"sin({angle})", math.sin(k * math.pi / n)),
            ):
                forms += [(name, value), (f"2*{name}", 2 * value)]
    for name, value in roots.items():
        for whole in (1, 2, 3, -1, -2, -3):
            text = f"{name} {'+' if whole > 0 else '-'} {abs(whole)}"
            forms += [(text, value + whole), (f"({text})/2", (value + whole) / 2), (f"({text})/4", (value + whole) / 4)]
    return [*forms, ("root(x^3 - x - 1)", 1.324717957244746)]


def exact_forms(texts: Iterable[str]) -> str:
    """A hint for the decimals in some statements that look like roundings, or nothing."""
    guesses = {}
    for found in (found for text in texts for found in _DECIMAL.finditer(text)):
        value, error = float(found[0]), max(10.0 ** -len(found[1]), FEW_ROUNDINGS)
        # Quarters and eighths are most likely meant as they stand.
        if (8 * value) % 1 and (near := [form for form in _forms() if abs(form[1] - value) < error]):
            guesses[found[0]] = min(near, key=lambda form: abs(form[1] - value) > error / 2)[0]
    meant = ", ".join(f"{decimal[:20]} is probably {form}" for decimal, form in list(guesses.items())[:4])
    return meant and f"decimals are read exactly, and {meant}"
