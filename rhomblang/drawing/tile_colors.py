"""A colour for each tile: from a map colouring, or from the user's own colours or numbers."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np

from rhomblang.compiler.keys.style import color_of
from rhomblang.drawing import colors
from rhomblang.errors import RhombError, Source, Span, counted
from rhomblang.language.syntax import Text
from rhomblang.model.numbers.columns import Array
from rhomblang.model.palettes import TRANSPARENT

_LEVELS = 256
# From dark to light, so that order shows in grey and to the colour-blind.
_RAMP = ("#1d2545", "#2f6690", "#5fa8a0", "#f0b94d", "#fdf3d3")
_HINT = "give one for each tile: numbers, names such as navy, hex digits, or rows of red, green and blue from 0 to 1"


class TileColors(NamedTuple):
    """Some fills, and the number of each tile's. With no fills, the palette's are used."""

    fills: list[str]
    numbers: Array


def tile_colors_of(given: Any, count: int, stops: tuple[str, ...] | None = None) -> TileColors:
    """Read a colour or a number for each tile.

    Numbers run through the stops from the least to the greatest, and those that are not finite get no colour.
    """
    try:
        values = np.asarray(given)
        if values.dtype == object:
            values = np.array(values.tolist())
    except ValueError:
        raise RhombError("`colors` mixes different sorts of value", _HINT) from None
    if not values.ndim or len(values) != count:
        raise RhombError(
            f"`colors` has {counted(len(values) if values.ndim else 1, 'value')} for {counted(count, 'tile')}", _HINT
        )
    if values.ndim == 1 and values.dtype.kind == "U":
        names, numbers = np.unique(values, return_inverse=True)
        return TileColors(
            [color_of(Text(name, Span(Source("colors", name), 0, len(name)))) for name in names.tolist()], numbers
        )
    if values.dtype.kind not in "biuf" or values.shape[1:] not in ((), (3,), (4,)):
        raise RhombError("`colors` must be real numbers or colours", _HINT)
    if values.ndim == 2:
        full = 255 if values.dtype.kind in "iu" and values.max(initial=0) > 1 else 1
        if not np.all((values >= 0) & (values <= full)):
            raise RhombError("red, green and blue run from 0 to 1, or from 0 to 255 in integers", _HINT)
        rows, numbers = np.unique(np.rint(values * (255 / full)).astype(np.uint8), axis=0, return_inverse=True)
        return TileColors(["#" + row.tobytes().hex() for row in rows], numbers.ravel())
    finite = np.isfinite(values)
    halves = values / np.float64(2)
    low, high = (halves[finite].min(), halves[finite].max()) if finite.any() else (0, 0)
    shares = (np.where(finite, halves, low) - low) / (high - low) if high > low else np.full(count, 0.5)
    fills = colors.from_lab(colors.gradient(stops or _RAMP, np.linspace(0, 1, _LEVELS)))
    return TileColors(
        [*fills, TRANSPARENT], np.where(finite, np.rint(shares * (_LEVELS - 1)), _LEVELS).astype(np.int64)
    )
