"""Images of tiles that are only a few pixels wide, at a cost that follows the pixels and not the tiles.

Each supertile is drawn once, four times too large. Its copies are then added into the image, each at the nearest
quarter of a pixel, and every pixel is divided by how much of it was covered, so that no seam shows.
"""

from __future__ import annotations

import math
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from rhomblang.drawing.picture import Stamp
from rhomblang.engine.windows.box import Box
from rhomblang.formats.pictures.canvas import ALPHA, Canvas, load_cairo
from rhomblang.model.numbers.columns import Array

_FINE = 4
# Rounding to quarter pixels leaves a pixel on a seam at least this much covered, out of 255.
_COVERED = 170
# Stamps of fewer pixels are added many at once, and larger ones copy by copy.
_SMALL = 100
_COPIES_AT_ONCE = 1000
MAX_BYTES = 200 * 2**20


def _box_of(stamp: Stamp) -> Box:
    return Box.around(np.concatenate([mark.paths.points for mark in stamp.marks if not mark.symbol]))


def bytes_for(stamps: list[Stamp], scale: float) -> float:
    sizes = [_box_of(stamp).size * scale + 3 + 3j for stamp in stamps]
    return sum(size.real * size.imag for size in sizes) * 4 * _FINE**2


def _add_small(sums: Array, pixels: Array, rows: Array, columns: Array) -> None:
    """Add many copies of a small stamp at once.

    `pixels` has an image for each copy, whose top left goes to that row and column.
    """
    copy, y, x = np.nonzero(pixels[..., ALPHA])
    values = pixels[copy, y, x]
    y = y + rows[copy]
    x = x + columns[copy]
    inside = (y >= 0) & (y < sums.shape[0]) & (x >= 0) & (x < sums.shape[1])
    # The four channels never carry into one another, so they are added as one number.
    words = values[inside].astype(np.uint16).view(np.uint64).ravel()
    np.add.at(sums.view(np.uint64).ravel(), (y * sums.shape[1] + x)[inside], words)


class StampPixels(NamedTuple):
    """`phases` has a stamp's pixels for each offset down and across. The others have a place for each copy."""

    phases: Array
    rows: Array
    columns: Array
    down: Array
    across: Array

    @staticmethod
    def at(means: Array, places: Array) -> StampPixels:
        """Place the copies of a stamp. `places` are where the top left goes, in pixels across and down."""
        height, width = means.shape[0] // _FINE, means.shape[1] // _FINE
        phases = np.ascontiguousarray(means.reshape(height, _FINE, width, _FINE).transpose(1, 3, 0, 2))
        rows, down = np.divmod(-np.rint(places.imag * _FINE).astype(np.int64), _FINE)
        columns, across = np.divmod(-np.rint(places.real * _FINE).astype(np.int64), _FINE)
        return StampPixels(phases[..., None].view(np.uint8), -rows, -columns, down, across)

    def add_to(self, sums: Array, top: int) -> None:
        """Add its copies into a strip. `sums` is the rows of the image from `top` down."""
        height, width = self.phases.shape[2:4]
        last_row, last_column = sums.shape[:2]
        seen = (self.rows > top - height) & (self.rows < top + last_row)
        seen &= (self.columns > -width) & (self.columns < last_column)
        rows = self.rows[seen] - top
        columns = self.columns[seen]
        down = self.down[seen]
        across = self.across[seen]
        if height * width < _SMALL:
            for start in range(0, len(rows), _COPIES_AT_ONCE):
                part = slice(start, start + _COPIES_AT_ONCE)
                _add_small(sums, self.phases[down[part], across[part]], rows[part], columns[part])
            return
        for y, x, i, j in zip(rows.tolist(), columns.tolist(), down.tolist(), across.tolist(), strict=True):
            shown = self.phases[i, j, max(-y, 0) : last_row - y, max(-x, 0) : last_column - x]
            sums[max(y, 0) : y + height, max(x, 0) : x + width] += shown


def _drawn(stamp: Stamp, scale: float) -> dict[complex, tuple[Array, complex]]:
    """Draw a stamp, and return for a turn of 1 and of −1 its pixels at every quarter of a pixel, and the point at their
    top left.
    """
    cairo = load_cairo()
    box = _box_of(stamp)
    width, height = (_FINE * (math.ceil(side * scale) + 2) for side in (box.size.real, box.size.imag))
    top_left = complex(box.low.real, box.high.imag) + (-1 + 1j) / scale
    surface = cairo.ImageSurface(cairo.FORMAT_ARGB32, width + _FINE - 1, height + _FINE - 1)
    canvas = Canvas(surface, top_left, _FINE * scale, raster=True)
    # Round joins are slow, and far too small to see.
    canvas.context.set_line_join(cairo.LINE_JOIN_BEVEL)
    canvas.paint(stamp.marks, lines="atop")
    surface.flush()
    sums = np.frombuffer(surface.get_data(), np.uint8).reshape(surface.get_height(), -1, 4).astype(np.uint16)
    sums = sum((sums[i : i + height] for i in range(1, _FINE)), sums[:height])
    sums = sum((sums[:, i : i + width] for i in range(1, _FINE)), sums[:, :width])
    means = ((sums + _FINE**2 // 2) // _FINE**2).astype(np.uint8).view(np.uint32)[..., 0]
    bottom_right = top_left + complex(surface.get_width(), -surface.get_height()) / (_FINE * scale)
    # A half turn only reads the same pixels backwards.
    return {1: (means, top_left), -1: (means[::-1, ::-1], -bottom_right)}


class Stamper:
    """For an image with `corner` at its top left and `scale` pixels to an edge. It draws each list of marks once."""

    def __init__(self, corner: complex, scale: float) -> None:
        self._corner = corner
        self._scale = scale
        self._known: dict[int, dict[complex, tuple[Array, complex]]] = {}

    def pixels_of(self, stamp: Stamp) -> StampPixels:
        if id(stamp.marks) not in self._known:
            self._known[id(stamp.marks)] = _drawn(stamp, self._scale)
        means, top_left = self._known[id(stamp.marks)][stamp.turn]
        return StampPixels.at(means, (stamp.at + top_left - self._corner).conjugate() * self._scale)


def stamp_rows(stamps: Iterable[StampPixels], pixels: Array, top: int) -> None:
    """Fill some rows of cairo's pixels."""
    sums = np.zeros(pixels.shape, np.uint16)
    for stamp in stamps:
        stamp.add_to(sums, top)
    factors = np.float32(255) / np.maximum(sums[..., ALPHA, None], _COVERED)
    pixels[:] = sums * factors + np.float32(0.499)
