"""The window that a drawing gives. It may have holes, separate parts and thousands of sides, so GEOS indexes those."""

from __future__ import annotations

import functools
from fractions import Fraction

import attrs
import numpy as np
import shapely

from rhomblang.engine.windows.box import Box
from rhomblang.engine.windows.polygon_window import PolygonWindow
from rhomblang.engine.windows.window import Window
from rhomblang.model.borders import Border
from rhomblang.model.numbers.columns import Array
from rhomblang.model.numbers.geometry import cross, turn_of
from rhomblang.model.numbers.tolerances import TOUCH


def _coordinates(points: Array) -> Array:
    return np.stack([points.real, points.imag], axis=-1)


def region_within(border: Border) -> shapely.Geometry:
    rings = shapely.linearrings(
        _coordinates(border.points), indices=np.arange(len(border.counts)).repeat(border.counts)
    )
    parts = shapely.polygons(rings, indices=np.cumsum(~border.holes) - 1)
    return parts[0] if len(parts) == 1 else shapely.multipolygons(parts)


@attrs.frozen(eq=False, slots=False)
class RegionWindow(Window):
    """`rings` are seen from the centre, which need not be inside."""

    rings: Border

    @staticmethod
    def of(rings: Border) -> RegionWindow:
        half = complex(np.abs(rings.points.real).max(), np.abs(rings.points.imag).max())
        return RegionWindow(False, half, rings)

    def border(self) -> Border:
        return self.rings

    @functools.cached_property
    def _region(self) -> shapely.Geometry:
        return region_within(self.rings)

    @functools.cached_property
    def _sides(self) -> shapely.STRtree:
        return shapely.STRtree(shapely.linestrings(_coordinates(np.column_stack(self.rings.sides()))))

    def _grown_region(self, margin: float) -> shapely.Geometry:
        with np.errstate(all="ignore"):
            region = self._region.buffer(margin, join_style="mitre")
        shapely.prepare(region)
        return region

    @functools.cached_property
    def _core(self) -> shapely.Geometry:
        return self._grown_region(-TOUCH)

    @functools.cached_property
    def _with_skin(self) -> shapely.Geometry:
        return self._grown_region(TOUCH)

    @property
    def radius(self) -> float:
        return float(np.abs(self.rings.points).max())

    @property
    def padded_area(self) -> float:
        tails, heads = self.rings.sides()
        return float(cross(tails, heads).sum() / 2 + np.abs(heads - tails).sum() + 4)

    @functools.cached_property
    def inner_disc(self) -> tuple[complex, float]:
        radius = shapely.maximum_inscribed_circle(self._region)
        return complex(*radius.coords[0]), float(radius.length)

    def outline(self) -> Array:
        """Return the corners of the least convex polygon round it."""
        hull: Array = shapely.get_coordinates(shapely.orient_polygons(self._region.convex_hull))[:-1] @ [1, 1j]
        return hull

    @property
    def enclosure(self) -> Window:
        low, high = Box.around(self.rings.points)
        return PolygonWindow.of(np.array([low, complex(high.real, low.imag), high, complex(low.real, high.imag)]))

    def scaled(self, factor: float) -> Window:
        return self if factor == 1 else RegionWindow.of(self.rings.moved(factor))

    def grown(self, margin: float) -> Window:
        return self.enclosure.grown(margin) if margin else self

    def distance(self, points: Array) -> Array:
        flat = np.ravel(points)
        nearest = np.zeros(len(flat))
        spots = shapely.points(_coordinates(flat))
        (rows, _), distances = self._sides.query_nearest(spots, return_distance=True, all_matches=False)
        nearest[rows] = distances
        is_inside = shapely.contains_xy(self._with_skin, flat.real, flat.imag)
        return np.where(is_inside, -nearest, nearest).reshape(np.shape(points))

    def meets_segments(self, tails: Array, heads: Array) -> Array:
        meets: Array = shapely.intersects(self._core, shapely.linestrings(_coordinates(np.stack([tails, heads], -1))))
        return meets

    def meets(self, polygons: Array) -> Array:
        meets: Array = shapely.intersects(self._core, _shapes_of(polygons))
        return meets

    def holds(self, polygons: Array) -> Array:
        held: Array = shapely.covers(self._with_skin, _shapes_of(polygons))
        return held

    def __reduce__(self) -> tuple[object, ...]:
        # What GEOS has prepared is not kept by a copy, so the copy works it out again.
        return RegionWindow.of, (self.rings,)


def window_within(border: Border, rotate: Fraction | float) -> Window:
    """Return the window for a tiling that is turned by so many degrees against a border."""
    return RegionWindow.of(border.moved(1 / turn_of(rotate)))


def _shapes_of(corners: Array) -> Array:
    """Return a polygon for each row of corners, or a segment if the rows have only two."""
    if not len(corners):
        return np.empty(0, object)
    shapes: Array = (shapely.polygons if corners.shape[1] > 2 else shapely.linestrings)(_coordinates(corners))
    return shapes
