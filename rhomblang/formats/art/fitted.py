"""A drawing that was not made on a template, fitted into a tile, or a bitmap laid over one."""

from __future__ import annotations

import numpy as np
import shapely

from rhomblang.drawing.ornament.photo import Photo
from rhomblang.engine.graph.lattice import pairs
from rhomblang.engine.windows.box import Box
from rhomblang.formats.art.svg.geometry import Affine
from rhomblang.model.motifs import Bitmap
from rhomblang.model.numbers.columns import Array
from rhomblang.model.numbers.tolerances import DISTINCT

# Middles are tried on a grid of so many a side, which then shrinks round the best, so many times.
_GRID = 33
_ROUNDS = 5
_HALVINGS = 26
# A bitmap has at most so many pixels across its tile, and runs over the tile's box by this share, so no seam shows.
MAX_BITMAP_SIDE = 1024
_OVERLAP = 0.005


def _largest_scales(tile: shapely.Polygon, middles: Array, size: complex, most: float) -> Array:
    """Return, for each middle, the largest factor by which a box of some size round it still lies in the tile."""
    scales = np.zeros(len(middles))
    for halving in range(_HALVINGS):
        tried = scales + most / 2**halving
        low = middles - tried * size / 2
        high = middles + tried * size / 2
        scales = np.where(shapely.covers(tile, shapely.box(low.real, low.imag, high.real, high.imag)), tried, scales)
    return scales


def into_tile(page: Box, corners: Array) -> Affine:
    """Return what takes a page, whose y runs down, upright into the largest box of its proportions inside a tile."""
    tile = shapely.Polygon(pairs(corners))
    shapely.prepare(tile)
    bounds = Box.around(corners)
    most = min(bounds.size.real / page.size.real, bounds.size.imag / page.size.imag)
    ticks = np.linspace(-0.5, 0.5, _GRID)
    grid = (ticks * bounds.size.real + 1j * ticks[:, None] * bounds.size.imag).ravel()
    middle = bounds.middle
    for round_ in range(_ROUNDS):
        middles = middle + grid / 6**round_
        scales = _largest_scales(tile, middles, page.size, most)
        # Where the box can slide, it goes as near to the tile's own middle as it can.
        best = middles[scales >= scales.max() * (1 - DISTINCT)]
        middle = best[np.abs(best - complex(*tile.centroid.coords[0])).argmin()]
    scale = float(scales.max())
    return Affine(complex(middle), scale, -1j * scale).after(Affine(-page.middle))


def box_to_cover(corners: Array) -> Box:
    """Return the box that a bitmap must fill, to cover a tile with no seam round it."""
    box = Box.around(corners)
    return box.grown(_OVERLAP * abs(box.size))


def covering_bitmap(photo: Photo, corners: Array) -> Bitmap:
    """Return the middle of a photograph, upright, as large as it must be to cover a tile."""
    box = box_to_cover(corners)
    pixel = max(box.size.real / photo.width, box.size.imag / photo.height)
    reduced = min(1, MAX_BITMAP_SIDE * pixel / max(box.size.real, box.size.imag))
    pixels = photo.pixels(max(1, round(photo.width * reduced)), max(1, round(photo.height * reduced)))
    shares = box.size.imag / (pixel * photo.height), box.size.real / (pixel * photo.width)
    top, left = (int(count * (1 - share) / 2) for count, share in zip(pixels.shape, shares, strict=False))
    kept = pixels[top : pixels.shape[0] - top, left : pixels.shape[1] - left]
    size = pixel * complex(photo.width * kept.shape[1] / pixels.shape[1], photo.height * len(kept) / len(pixels))
    return Bitmap(np.ascontiguousarray(kept), box.middle - size.conjugate() / 2, size)
