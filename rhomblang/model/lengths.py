"""The one reader of lengths, for the keys of a file and the options of a command alike."""

from __future__ import annotations

import re
from fractions import Fraction
from typing import NamedTuple

from rhomblang.errors import RhombError

_INCH = Fraction(127, 5)
# In millimetres. A pixel is that of CSS and SVG.
UNITS = {
    "nm": Fraction(1, 10**6),
    "µm": Fraction(1, 1000),
    "mm": Fraction(1),
    "cm": Fraction(10),
    "m": Fraction(1000),
    "in": _INCH,
    "ft": 12 * _INCH,
    "pt": _INCH / 72,
    "px": _INCH / 96,
}
UNITS_HINT = "write it like 20mm, 0.5in or 1/8in; the units are " + ", ".join(UNITS)

# casefold turns the micro sign into the Greek letter.
_SPELLINGS = {"μm": "µm", "um": "µm", '"': "in", "″": "in", "inch": "in", "inches": "in"}
_SPELLINGS |= {"'": "ft", "′": "ft", "foot": "ft", "feet": "ft"}
_VULGAR = str.maketrans({"½": " 1/2", "¼": " 1/4", "¾": " 3/4", "⅛": " 1/8", "⁄": "/", "∕": "/"})
_LENGTH = re.compile(
    r"\+?(?:(?:(?P<whole>[0-9]{1,30})\s+)?(?P<fraction>[0-9]{1,30}\s?/\s?0*[1-9][0-9]{0,30})"
    r"|(?P<decimal>(?:[0-9]{1,30}\.?[0-9]{0,30}|\.[0-9]{1,30})(?:e[-+]?[0-9]{1,2})?))\s*(?P<unit>[^\s\d]*)"
)
# What stands between two lengths. The x of `px` does not.
_BETWEEN = re.compile(r"\s*(?:(?<!p)x|[×*,]|\bby\b)\s*|\s+(?=[0-9.])(?![0-9]+\s?/)")


class Length(NamedTuple):
    """An amount of a unit. With no unit, its meaning depends on where it was given."""

    amount: Fraction
    unit: str = ""

    def millimetres(self, bare: Fraction = Fraction(1)) -> Fraction:
        """Return it in millimetres. `bare` is how long a length of 1 with no unit is."""
        return self.amount * UNITS.get(self.unit, bare)

    def edges(self, scale: float) -> float:
        """Return it in edge lengths, which are the default unit, where an edge is `scale` mm long."""
        return float(self.amount) * (float(UNITS[self.unit]) / scale if self.unit else 1)


def length_of(text: str) -> Length | None:
    """Read a length such as `20mm`, `1 1/2 in` or `0.04`, or return None if it is not one."""
    found = _LENGTH.fullmatch(text.translate(_VULGAR).strip().casefold())
    if not found:
        return None
    unit = _SPELLINGS.get(found["unit"], found["unit"])
    if unit and unit not in UNITS:
        return None
    amount = Fraction("".join((found["fraction"] or found["decimal"]).split()))
    return Length(amount + int(found["whole"] or 0), unit)


def lengths_of(text: str) -> list[Length] | None:
    """Read several lengths, such as `600x400mm` or `3m 250cm`. A length with no unit takes that of the last."""
    parts = [length_of(part) for part in _BETWEEN.split(text.strip().casefold())]
    lengths = [part for part in parts if part]
    if len(lengths) < len(parts):
        return None
    return [Length(amount, unit or lengths[-1].unit) for amount, unit in lengths]


def count_of(value: object, what: str) -> int:
    """Read a whole number above 0, from a number or from text such as `1e6`, `10^6` or `1,000,000`."""
    text = f"{value}" if not isinstance(value, int) or value.bit_length() < 100 else "1e30"
    text = re.sub(r"^10\^", "1e", re.sub(r"(?<=\d)[,_](?=\d{3}(?!\d))", "", text.strip()))
    length = length_of(text)
    if length is None or length.unit or length.amount < 1 or length.amount.denominator > 1:
        raise RhombError(f"{what} must be a whole number above 0, not `{text[:40]}`", "write it like 2000 or 1e6")
    return int(length.amount)
