"""The values of CSS properties and of attributes. Each reader takes tokens, and gives None if they make no sense."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import tinycss2
import tinycss2.color4

Tokens = Sequence[Any]
Reader = Callable[[Tokens], Any]

CURRENT_COLOR = "currentcolor"
# In pixels. A motif has no text, so an em is that of the usual font.
_UNITS = {"px": 1, "pt": 96 / 72, "pc": 16, "mm": 96 / 25.4, "cm": 96 / 2.54, "in": 96, "em": 16, "rem": 16, "ex": 8}


class Rgba(NamedTuple):
    """Each runs from 0 to 1."""

    red: float
    green: float
    blue: float
    alpha: float

    def faded(self, opacity: float) -> Rgba:
        return self._replace(alpha=self.alpha * opacity)

    def text(self) -> str | None:
        """Return it in hex digits, or None if it is clear."""
        *levels, alpha = (round(255 * min(max(part, 0), 1)) for part in self)
        return "#" + bytes(levels + [alpha] * (alpha < 255)).hex() if alpha else None


CLEAR = Rgba(0, 0, 0, 0)
BLACK = Rgba(0, 0, 0, 1)


class Link(NamedTuple):
    """What `url(…)` points to, and for a paint the colour to use if that is missing."""

    address: str
    fallback: Rgba | str = CLEAR


class Extent(NamedTuple):
    """A length in pixels, or a share of some other length."""

    amount: float
    is_share: bool = False

    def of(self, whole: float) -> float:
        return self.amount * whole if self.is_share else self.amount


def significant(tokens: Tokens) -> Tokens:
    return [token for token in tokens if token.type not in ("whitespace", "comment") and token != ","]


def tokens_of(text: str) -> Tokens:
    return significant(tinycss2.parse_component_value_list(text))


def word_of(tokens: Tokens) -> str | None:
    return str(tokens[0].lower_value) if len(tokens) == 1 and tokens[0].type == "ident" else None


def word_among(*words: str) -> Reader:
    return lambda tokens: word if (word := word_of(tokens)) in words else None


def extent_of(tokens: Tokens) -> Extent | None:
    if len(tokens) != 1:
        return None
    (token,) = tokens
    if token.type == "dimension" and token.lower_unit in _UNITS:
        return Extent(token.value * _UNITS[token.lower_unit])
    if token.type == "percentage":
        return Extent(token.value / 100, is_share=True)
    return Extent(token.value) if token.type == "number" else None


def extents_of(tokens: Tokens) -> tuple[Extent, ...] | None:
    if word_of(tokens) == "none":
        return ()
    extents = [extent_of([token]) for token in tokens]
    return tuple(filter(None, extents)) if all(extents) else None


def numbers_in(text: str) -> list[float]:
    return [token.value for token in tokens_of(text) if token.type == "number"]


def share_of(tokens: Tokens) -> float | None:
    extent = extent_of(tokens)
    return extent and min(max(extent.amount, 0), 1)


def color_of(tokens: Tokens) -> Rgba | str | None:
    """Read a colour in sRGB. Those of other spaces are passed over, since drawings give a fallback before them."""
    # Old files may add a second form for a printer.
    is_alone = len(tokens) == 1 or (len(tokens) == 2 and getattr(tokens[1], "lower_name", "") == "icc-color")
    color = tinycss2.color4.parse_color(tokens[0]) if is_alone else None
    if isinstance(color, str):
        return CURRENT_COLOR
    if color is None or color.space not in ("srgb", "hsl", "hwb"):
        return None
    found = Rgba(*color.to("srgb"))
    return found if all(map(math.isfinite, found)) else None


def _address_of(token: Any) -> str | None:
    if token.type == "function" and token.lower_name == "url":
        return next((str(part.value) for part in token.arguments if part.type == "string"), None)
    return str(token.value) if token.type == "url" else None


def paint_of(tokens: Tokens) -> Rgba | Link | str | None:
    if tokens and (address := _address_of(tokens[0])) is not None:
        return Link(address, color_of(tokens[1:]) or CLEAR)
    return CLEAR if word_of(tokens) == "none" else color_of(tokens)


def effect_of(tokens: Tokens) -> Link | str | None:
    """Read a property that is `none` or asks for something. Only a link says more than that it does."""
    if len(tokens) == 1 and (address := _address_of(tokens[0])) is not None:
        return Link(address)
    return (word_of(tokens) or "other") if tokens else None


def is_stroke_first(tokens: Tokens) -> bool:
    words = [word for token in tokens if (word := word_of([token])) in ("fill", "stroke")]
    return words[:1] == ["stroke"]
