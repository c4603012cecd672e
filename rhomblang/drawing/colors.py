"""Colour arithmetic, in Björn Ottosson's Oklab, where distance is close to what the eye sees."""

from __future__ import annotations

import functools
import itertools
from collections.abc import Sequence

import numpy as np

from rhomblang.model.numbers.columns import Array
from rhomblang.model.numbers.tolerances import TIE_PLACES

_TO_CONES = np.array(
    [
        [0.4122214708, 0.5363325363, 0.0514459929],
        [0.2119034982, 0.6806995451, 0.1073969566],
        [0.0883024619, 0.2817188376, 0.6299787005],
    ]
)
_TO_LAB = np.array(
    [
        [0.2104542553, 0.7936177850, -0.0040720468],
        [1.9779984951, -2.4285922050, 0.4505937099],
        [0.0259040371, 0.7827717662, -0.8086757660],
    ]
)
# How far red–green differences count when colours are added to a palette, since many cannot see them.
_SAFE = np.array([1, 0.5, 1])
# A fine line shows on a ground that is this far from it.
_VISIBLE = 0.12
_ACCENTS = ("#b8482f", "#2f6690", "#f0b94d", "#1c2733", "#ffffff")


def rgba(color: str) -> tuple[float, float, float, float]:
    red, green, blue, alpha = (byte / 255 for byte in bytes.fromhex((color[1:] + "ff")[:8]))
    return red, green, blue, alpha


def opaque(color: str | None) -> bool:
    return color is not None and rgba(color)[3] == 1


def faded(color: str, opacity: float) -> str:
    return f"{color[:7]}{round(255 * opacity * rgba(color)[3]):02x}"


def mixed(colors: Sequence[str], amounts: Sequence[float]) -> str:
    """Return what a viewer shows for these colours side by side in one pixel."""
    channels = np.average([rgba(color)[:3] for color in colors], axis=0, weights=amounts)
    return "#" + bytes(round(255 * channel) for channel in channels).hex()


def to_lab(colors: Sequence[str]) -> Array:
    return lab_of(np.array([rgba(color)[:3] for color in colors]))


def lab_of(encoded: Array) -> Array:
    """Convert to Oklab from rows of red, green and blue, each from 0 to 1."""
    linear = np.where(encoded > 0.04045, ((encoded + 0.055) / 1.055) ** 2.4, encoded / 12.92)
    lab: Array = np.cbrt(linear @ _TO_CONES.T) @ _TO_LAB.T
    return lab


def to_bytes(lab: Array) -> Array:
    linear = np.clip((lab @ np.linalg.inv(_TO_LAB).T) ** 3 @ np.linalg.inv(_TO_CONES).T, 0, 1)
    encoded = np.where(linear > 0.0031308, 1.055 * linear ** (1 / 2.4) - 0.055, 12.92 * linear)
    channels: Array = np.rint(255 * encoded).astype(np.uint8)
    return channels


def from_lab(lab: Array) -> list[str]:
    return ["#" + row.tobytes().hex() for row in to_bytes(lab)]


@functools.lru_cache(maxsize=16)
def extended(colors: tuple[str, ...], count: int, avoid: tuple[str, ...] = ()) -> tuple[str, ...]:
    """Return the colours, then their blends, tints and shades, each as far as can be from all before it."""
    if count <= len(colors):
        return colors[:count]
    anchors = to_lab(colors[:12])
    blends = [(a + b) / 2 for a, b in itertools.combinations_with_replacement(anchors, 2)]
    tones = [
        (lightness, a * chroma, b * chroma)
        for _, a, b in blends
        for lightness in np.linspace(0.3, 0.94, 33)
        for chroma in (0.7, 1.3)
    ]
    candidates = list(dict.fromkeys(from_lab(np.array(tones))))
    return *colors, *farthest(candidates, [*colors, *avoid], count - len(colors))


def farthest(candidates: Sequence[str], taken: Sequence[str], count: int) -> list[str]:
    """Choose one candidate after another, each the farthest from those taken so far."""
    points = to_lab(candidates) * _SAFE
    nearest = np.linalg.norm(points[:, None] - to_lab(taken) * _SAFE, axis=2).min(axis=1)
    chosen: list[str] = []
    while len(chosen) < count:
        best = int(nearest.round(TIE_PLACES).argmax())
        chosen.append(candidates[best])
        nearest = np.minimum(nearest, np.linalg.norm(points - points[best], axis=1))
    return chosen


def showing_on(grounds: Sequence[str], preferred: Sequence[str], count: int) -> list[str]:
    """Return up to `count` different colours that can be told from all the grounds, the preferred ones first."""
    candidates = list(dict.fromkeys([*preferred, *_ACCENTS]))
    gaps = np.linalg.norm(to_lab(candidates)[:, None] - to_lab(grounds), axis=2).min(axis=1)
    showing = [color for color, gap in zip(candidates, gaps, strict=True) if gap > _VISIBLE and opaque(color)]
    return showing[:count] or [candidates[int(gaps.argmax())]]


def _luminances(colors: Sequence[str]) -> Array:
    """Estimate how much light each colour gives, which is about the cube of its lightness in Oklab."""
    luminances: Array = to_lab(colors)[:, 0] ** 3
    return luminances


def most_contrasting(candidates: Sequence[str], grounds: Sequence[str]) -> str:
    """Choose a colour for thin lines, which show by being lighter or darker, and hardly by hue.

    The worst grounds count the most.
    """
    # The flare that WCAG's ratio of contrast allows for.
    ratios = (_luminances(candidates)[:, None] + 0.05) / (_luminances(grounds) + 0.05)
    faintness = np.minimum(ratios, 1 / ratios) ** 4
    return candidates[int(faintness.mean(axis=1).argmin())]


def gradient(stops: Sequence[str], shares: Array) -> Array:
    """Return Oklab colours at these shares of the way through evenly spaced stops."""
    places = np.linspace(0, 1, len(stops))
    return np.column_stack([np.interp(shares, places, channel) for channel in to_lab(stops).T])
