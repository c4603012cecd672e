"""Which tile a point lies in.

A point on an edge belongs to the tile on its right, or to the one above if the edge is level. So a vertex belongs to
the tile that lies just above the ray going right from it, and every point has one tile.
"""

from __future__ import annotations

import numpy as np

from rhomblang.engine.tiles.disc_grid import DiscGrid
from rhomblang.engine.tiles.shapes import Shapes
from rhomblang.model.numbers.columns import Array
from rhomblang.model.numbers.geometry import cross, following
from rhomblang.model.numbers.tolerances import ON_LINE, SLACK
from rhomblang.model.placed import Placed

_AT_ONCE = 20_000


def hold_origin(polygons: Array) -> Array:
    """Say whether each anticlockwise polygon owns the origin, counting what is within rounding of a side as on it."""
    above = polygons.imag > ON_LINE
    heads = following(polygons)
    # Positive where the origin is to the left of a side.
    sides = cross(polygons, heads)
    margins = ON_LINE * np.abs(heads - polygons)
    upwards = ~above & following(above) & (sides > margins)
    downwards = above & ~following(above) & (sides < -margins)
    held: Array = upwards.sum(axis=1) > downwards.sum(axis=1)
    return held


class TileFinder:
    """For the tiles of one patch. Where they lie on one another, it gives the last positive one, as pictures do."""

    def __init__(self, shapes: Shapes, tiles: Placed) -> None:
        self._rows = np.flatnonzero(tiles.weight > 0)
        codes, self._which = np.unique(tiles.code[self._rows], return_inverse=True)
        self._anchors = shapes.anchors(tiles.at[:, self._rows])
        self._corners = shapes.corners(codes)
        middles = self._corners.mean(axis=1)
        radii = np.abs(self._corners - middles[:, None]).max(axis=1, initial=0) + SLACK
        self._grid = DiscGrid(
            np.zeros_like(self._which),
            self._anchors + middles[self._which],
            radii[self._which],
            group_count=1,
            cells_each=1,
        )

    def rows(self, points: Array) -> Array:
        """Return the row of the tile at each point, or −1."""
        found = np.full(len(points), -1)
        for start in range(0, len(points), _AT_ONCE):
            part = points[start : start + _AT_ONCE]
            point, tile = self._grid.holding(np.zeros(len(part), int), part)
            held = hold_origin(self._corners[self._which[tile]] + (self._anchors[tile] - part[point])[:, None])
            np.maximum.at(found, start + point[held], self._rows[tile[held]])
        return found
