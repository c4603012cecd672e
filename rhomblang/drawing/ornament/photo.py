"""Colouring tiles from a photograph: each takes the mean colour under it."""

from __future__ import annotations

import math
import weakref
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from rhomblang.drawing import colors
from rhomblang.drawing.tile_colors import TileColors
from rhomblang.engine.tiles.tileset import TileSet
from rhomblang.engine.windows.box import Box
from rhomblang.model.numbers.columns import Array, by_value
from rhomblang.model.numbers.geometry import ASKEW, areas, windings
from rhomblang.model.palettes import TRANSPARENT

# About how many points are looked at in all, and at least and at most in one tile.
_SAMPLES = 2_000_000
_FEWEST = 12
_MOST = 2000
# Each colour is a path of its own, so a mosaic with more than the first number of them is brought down to the second.
_MOST_COLORS = 3000
_REDUCED = 256
_AT_ONCE = 1_000_000


class Photo(NamedTuple):
    """`pixels(width, height)` gives it at that size, as rows of red, green, blue and alpha, multiplied by the alpha."""

    width: int
    height: int
    pixels: Callable[[int, int], Array]


def _covered_box(patch: TileSet) -> Box:
    """Return what the photograph covers, as it lies on the page."""
    return patch.facts.crop_box() if patch.facts.window else patch.bounds()


def _points_in(corners: Array, count: int) -> Array:
    """Return about so many points inside a polygon, on a grid that is turned so as to line up with no side."""
    middle = corners.mean()
    radius = np.abs(corners - middle).max()
    step = max(math.sqrt(areas(corners) / count), radius / 150)
    ticks = step * np.arange(-math.ceil(radius / step), math.ceil(radius / step) + 1)
    points = middle + (ticks + 1j * ticks[:, None]).ravel() * np.sign(ASKEW)
    inside = points[windings(corners - points[:, None]) != 0]
    return inside if len(inside) else corners


def _pixel_numbers(shares: Array, count: int) -> Array:
    """Return the pixel at each share of the way across so many, where shares are measured from the middle."""
    return np.clip((shares + 0.5) * count, 0, count - 1).astype(np.intp)


def _means(photo: Photo, patch: TileSet) -> Array:
    """Return a row of red, green, blue and alpha for each tile."""
    shapes = patch.shapes
    box = _covered_box(patch)
    tiles = patch.shapes.located(patch.tiles)
    each = min(max(_SAMPLES // len(patch), _FEWEST), _MOST)
    # A pixel is made about as large as the part of a tile that one point stands for.
    step = math.sqrt(shapes.areas[shapes.kinds(tiles.code)].mean() / each)
    covering = max(box.size.real / photo.width, box.size.imag / photo.height)
    size = [max(1, round(side * min(1, covering / step))) for side in (photo.width, photo.height)]
    pixels = photo.pixels(*size)
    means = np.empty((len(patch), 4))
    for kind, rows in by_value(shapes.kinds(tiles.code)):
        own = _points_in(shapes.own_corners(kind), each)
        for part in np.array_split(rows, len(rows) * len(own) // _AT_ONCE + 1):
            turns = shapes.space.units[tiles.code[part].astype(np.int64) % shapes.order]
            seen = ((tiles.anchor[part, None] + turns[:, None] * own) * patch.facts.turn - box.middle) / covering
            x = _pixel_numbers(seen.real / photo.width, size[0])
            y = _pixel_numbers(-seen.imag / photo.height, size[1])
            means[part] = pixels[y, x].mean(axis=1)
    return means


_LATEST: weakref.WeakKeyDictionary[TileSet, tuple[Photo, Array]] = weakref.WeakKeyDictionary()


def means_under(photo: Photo, patch: TileSet) -> Array:
    """Return a copy of the tiles' means. They are kept, since both merging and colouring may ask for them."""
    if patch not in _LATEST or _LATEST[patch][0] is not photo:
        _LATEST[patch] = photo, _means(photo, patch)
    return _LATEST[patch][1].copy()


def _hex(rows: Array) -> list[str]:
    return ["#" + (row[:3] if row[3] == 255 else row).tobytes().hex() for row in rows]


def _fewer(rows: Array) -> tuple[Array, Array]:
    """Return some colours, and the number of the one that each row is given."""
    from PIL import Image

    keys, numbers = np.unique(rows.view(np.uint32), return_inverse=True)
    if len(keys) <= _MOST_COLORS:
        return keys[:, None].view(np.uint8), numbers.ravel()
    # Pillow's best method has no place for alpha.
    image = Image.fromarray(rows[None, :, :3] if rows[:, 3].min() == 255 else rows[None])
    numbers = np.unique(np.asarray(image.quantize(_REDUCED)), return_inverse=True)[1].ravel()
    sums = np.array([np.bincount(numbers, channel) for channel in rows.T])
    return np.rint(sums / np.bincount(numbers)).T.astype(np.uint8, order="C"), numbers


def colors_under(photo: Photo, patch: TileSet, palette: Sequence[str] | None, leaders: Array | None) -> TileColors:
    """Colour each tile from the photograph.

    With a palette, each tile takes the nearest of its colours, or none where the photograph is mostly clear.

    Tiles that have the same one of the `leaders` are merged, and share their mean.
    """
    if not len(patch):
        return TileColors([TRANSPARENT], np.zeros(0, int))
    means = means_under(photo, patch)
    if leaders is not None:
        sizes = patch.shapes.areas[patch.shapes.kinds(patch.tiles.code)]
        sums = np.column_stack([np.bincount(leaders, sizes * channel)[leaders] for channel in means.T])
        means = sums / np.bincount(leaders, sizes)[leaders, None]
    means[:, :3] *= 255 / np.maximum(means[:, 3:], 1)
    rows = np.rint(np.minimum(means, 255)).astype(np.uint8)
    if palette is None:
        kept, numbers = _fewer(rows)
        return TileColors(_hex(kept), numbers)
    own = colors.lab_of(rows[:, :3] / 255)
    distances = np.array([np.square(own - stop).sum(axis=1) for stop in colors.to_lab(palette)])
    return TileColors([*palette, TRANSPARENT], np.where(rows[:, 3] < 128, len(palette), distances.argmin(axis=0)))
