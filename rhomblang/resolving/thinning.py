"""Where positive tiles lie many deep, a few of them cover all that the others do, and are far quicker to resolve."""

from __future__ import annotations

import math

import numpy as np
import shapely

from rhomblang.engine.tiles.shapes import Shapes
from rhomblang.model.numbers.columns import Array
from rhomblang.model.numbers.geometry import cells_of
from rhomblang.model.numbers.tolerances import NOT_ZERO, ROUNDING, TOUCH
from rhomblang.model.placed import Placed
from rhomblang.resolving.regions import offset, polygons_of, solid_parts
from rhomblang.resolving.symmetry import fingerprints

# The mean number of layers from which a pile is thinned, and the most that the first lot of tiles makes up.
_DEEP = 6
_FIRST_LOT = 2.5


def thinned(shapes: Shapes, tiles: Placed, layered: Array) -> Array:
    """Return the numbers of the tiles to keep, which include all that meet a `layered` region.

    They are drawn in lots, each twice the last, and one is kept only if it reaches where earlier lots do not. A tile's
    lot goes by its distance from the origin, so that a star keeps its symmetry and windows agree.
    """
    kinds = shapes.kinds(tiles.code)
    corners = shapes.polygons(tiles)
    cells = len(np.unique(cells_of(corners, shapes.radius))) * (2 * shapes.radius) ** 2
    depth = shapes.areas[kinds].sum() / max(cells, ROUNDING)
    if depth < _DEEP:
        return np.arange(len(tiles))
    distances = np.abs(corners)
    shares = fingerprints(distances.min(axis=1) + 1j * distances.max(axis=1)) / 2.0**64
    lots = np.minimum(-np.log2(shares + NOT_ZERO), math.ceil(math.log2(depth / _FIRST_LOT))).astype(int)
    gaps = np.array([shapely.box(corners.real.min(), corners.imag.min(), corners.real.max(), corners.imag.max())])
    kept = [shapely.STRtree(polygons_of(corners)).query(layered, "intersects")[1]] if len(layered) else []
    for lot in range(int(lots.max()), -1, -1):
        drawn = np.flatnonzero(lots == lot)
        polygons = polygons_of(corners[drawn])
        useful = np.unique(shapely.STRtree(polygons).query(gaps, "intersects")[1])
        kept.append(drawn[useful])
        covered = shapely.union_all(offset(polygons[useful], TOUCH))
        gaps = solid_parts(shapely.difference(shapely.multipolygons(gaps), covered))[0]
        if not len(gaps):
            break
    return np.unique(np.concatenate(kept))
