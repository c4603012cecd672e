"""The ids of the tiles at some points of a plane."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Sequence
from fractions import Fraction

import numpy as np

from rhomblang.engine.plane.jumps import Jumps
from rhomblang.engine.plane.root import Root
from rhomblang.engine.plane.spine import SpineTiling
from rhomblang.engine.supertiles.descent import ORIGIN
from rhomblang.engine.tiles.point_location import TileFinder, hold_origin
from rhomblang.engine.tiles.shapes import Shapes
from rhomblang.engine.windows.window import Window
from rhomblang.model.numbers.columns import Array, add, by_value, narrow
from rhomblang.model.numbers.geometry import following, segment_distances, windings
from rhomblang.model.numbers.space import bits_for, from_fixed
from rhomblang.model.placed import Placed
from rhomblang.model.settings import Point

# Points up to this far out, in widths of a tile, are followed down in floats.
FLOAT_REACH = 10**9
# Farther ones share a window if they are in one square of this side.
_SQUARE = 32
# Each prototile is looked at on a grid of this many points a side.
_SAMPLES = 48
_AT_ONCE = 25_000


class _Depths:
    """How far inside its prototile a point is. It is negative outside."""

    def __init__(self, shapes: Shapes) -> None:
        self._shapes = shapes
        self._samples: dict[int, Array] = {}

    def _measured(self, kind: int, points: Array) -> Array:
        seen = self._shapes.own_corners(kind) - points[:, None]
        distances = segment_distances(seen, following(seen)).min(axis=1)
        depths: Array = np.where(windings(seen) != 0, distances, -distances)
        return depths

    def at(self, kinds: Array, points: Array, within: float) -> Array:
        """Return how far each point is from the border of its tile.

        Where it is surely more than `within`, or less than minus that, only the sign is right.
        """
        depths = np.empty(len(points))
        for kind, rows in by_value(narrow(kinds)):
            corners = self._shapes.own_corners(kind)
            middle = corners.mean()
            step = 2.2 * np.abs(corners - middle).max() / _SAMPLES
            if kind not in self._samples:
                ticks = (np.arange(_SAMPLES) - (_SAMPLES - 1) / 2) * step
                self._samples[kind] = self._measured(kind, (middle + ticks + 1j * ticks[:, None]).ravel())
            cells = (points[rows] - middle) / step + (1 + 1j) * _SAMPLES / 2
            x, y = (np.clip(part, 0, _SAMPLES - 1).astype(np.int64) for part in (cells.real, cells.imag))
            found = self._samples[kind][y * _SAMPLES + x]
            unsure = np.abs(found) < 0.71 * step + within
            found[unsure] = self._measured(kind, points[rows[unsure]])
            depths[rows] = found
        return depths


def _seen_from(shapes: Shapes, tiles: Placed, points: Sequence[Point]) -> Array:
    """Return the corners of each tile, as seen from its point. Both may be too far out for floats."""
    bits = bits_for(tiles.at)
    fixed = np.array([[int(part * 2**bits) for part in point] for point in points], object).reshape(-1, 2).T
    anchors = from_fixed(shapes.space.fixed(bits) @ tiles.at.astype(object) - fixed, bits)
    polygons: Array = shapes.corners(tiles.code) + anchors[:, None]
    return polygons


def _in_the_plane(root: Root, tiles: Placed, origin: Array) -> Placed:
    return Placed(tiles.code, add(tiles.at, add(origin, -root.anchor)), tiles.weight, ids=tiles.ids)


class PlaneLocator:
    def __init__(self, tiling: SpineTiling) -> None:
        self._tiling = tiling
        self._jumps = Jumps(tiling)
        self._shapes = tiling.hierarchy.shapes(0)
        self._depths = _Depths(self._shapes)

    def ids_at(self, points: Array, exact: Callable[[int], Point]) -> Array:
        """Return the id of the tile at each point.

        `points` are floats, which are infinite where those give out. `exact` gives a point's true value.
        """
        ids = np.zeros(len(points), np.int64)
        near = np.abs(points) < FLOAT_REACH * self._shapes.fine_scale
        parts = [self._near(np.flatnonzero(near), points, exact)] if near.any() else []
        parts += self._far(np.flatnonzero(~near), exact)
        for rows, found in parts:
            ids = ids.astype(object) if found.dtype == object else ids
            ids[rows] = found
        return ids

    def _near(self, rows: Array, points: Array, exact: Callable[[int], Point]) -> tuple[Array, Array]:
        root = self._tiling.root_for(ORIGIN, float(np.abs(points[rows]).max()) + self._shapes.diameter)
        top = self._jumps.top_for(root.hierarchy.levels(root.generations))
        rounding = self._jumps.rounding(top)
        found = []
        for start in range(0, len(rows), _AT_ONCE):
            part = rows[start : start + _AT_ONCE]
            near = self._jumps.tiles_near(points[part], top)
            depths = self._depths.at(near.kind, near.local, rounding)
            kept = depths > -rounding
            found.append((part[near.point[kept]], near.ids[kept], depths[kept] > rounding))
        point, ids, held = map(np.concatenate, zip(*found, strict=True))
        if not held.all():
            held[~held] = self._hold(ids[~held], [exact(row) for row in point[~held].tolist()])
        return point[held], ids[held]

    def _hold(self, ids: Array, points: Sequence[Point]) -> Array:
        """Say whether each tile owns its point, which is too near to its sides for floats to tell."""
        wanted, places = np.unique(ids, return_inverse=True)
        root = self._tiling.root_with(int(wanted[-1]))
        descent = root.descent()
        descent.down_to_ids(wanted)
        tiles = _in_the_plane(root, descent.items, descent.origin)
        assert tiles.ids is not None
        tiles = tiles[np.argsort(tiles.ids)[places]]
        return hold_origin(_seen_from(root.hierarchy.shapes(root.generations), tiles, points))

    def _far(self, rows: Array, exact: Callable[[int], Point]) -> list[tuple[Array, Array]]:
        side = Fraction(_SQUARE * self._shapes.fine_scale)
        squares: defaultdict[tuple[int, int], list[int]] = defaultdict(list)
        for row in rows.tolist():
            x, y = exact(row)
            squares[x // side, y // side].append(row)
        return [self._in_one_window(np.array(near), [exact(row) for row in near]) for near in squares.values()]

    def _in_one_window(self, rows: Array, points: Sequence[Point]) -> tuple[Array, Array]:
        center = points[0]
        offsets = np.array([complex(x - center[0], y - center[1]) for x, y in points])
        disc = Window.disc(float(np.abs(offsets).max()) + self._shapes.fine_scale)
        root = self._tiling.root_for(center, disc.radius + self._shapes.diameter)
        descent = root.zoomed(center, disc, 0)
        while descent.level:
            descent.down()
            descent.cull(disc)
        tiles = descent.items
        assert tiles.ids is not None
        shapes = root.hierarchy.shapes(root.generations)
        found = TileFinder(shapes, tiles).rows(offsets + descent.local_center())
        return rows, tiles.ids[found]
