"""Windows of any shape: polygons, which may be concave, and rectangles that are turned."""

from __future__ import annotations

import functools
from fractions import Fraction

import attrs
import numpy as np

from rhomblang.engine.windows.window import Window
from rhomblang.model.numbers.columns import Array
from rhomblang.model.numbers.geometry import (
    ASKEW,
    areas,
    following,
    inset,
    properly_cross,
    ray_crossings,
    segment_distances,
    turn_of,
    windings,
)
from rhomblang.model.numbers.tolerances import FINE_TIE_PLACES, TOUCH
from rhomblang.model.settings import Crop


@attrs.frozen
class PolygonWindow(Window):
    """`corners` run anticlockwise, and are seen from the centre, which need not be inside."""

    corners: tuple[complex, ...]

    @staticmethod
    def of(corners: Array) -> PolygonWindow:
        return PolygonWindow(
            False, complex(np.abs(corners.real).max(), np.abs(corners.imag).max()), tuple(corners.tolist())
        )

    def outline(self) -> Array:
        return np.array(self.corners)

    def _walls(self, depth: float = 0) -> list[tuple[Array, Array]]:
        corners = inset(self.outline(), depth) if depth else self.outline()
        return list(zip(corners, following(corners), strict=True))

    @property
    def radius(self) -> float:
        return float(np.abs(self.outline()).max())

    @property
    def padded_area(self) -> float:
        corners = self.outline()
        return float(areas(corners - corners[0]) + np.abs(following(corners) - corners).sum() + 4)

    @functools.cached_property
    def inner_disc(self) -> tuple[complex, float]:
        """The best of some places that lie halfway between corners, or near a wall."""
        corners = self.outline()
        inward = 1j * (following(corners) - corners)
        middles = (corners + following(corners)) / 2
        points = np.append(corners + corners[:, None], 2 * (middles + inward * 0.5 ** np.arange(1, 30)[:, None])) / 2
        depths = -self.distance(points)
        best = int(depths.round(FINE_TIE_PLACES).argmax())
        return complex(points[best]), float(depths[best])

    def moved(self, shift: complex) -> Window:
        return PolygonWindow.of(self.outline() + shift)

    def scaled(self, factor: float) -> Window:
        return PolygonWindow.of(self.outline() * factor)

    def grown(self, margin: float) -> Window:
        """Return a rectangle round it."""
        if not margin:
            return self
        x, y = self.outline().real, self.outline().imag
        left = x.min() - margin
        right = x.max() + margin
        bottom = y.min() - margin
        top = y.max() + margin
        return PolygonWindow.of(np.array([left, right, right, left]) + 1j * np.array([bottom, bottom, top, top]))

    def distance(self, points: Array) -> Array:
        nearest = np.full(np.shape(points), np.inf)
        turns = np.zeros(np.shape(points), int)
        for tail, head in self._walls():
            nearest = np.minimum(nearest, segment_distances(tail - points, head - points))
            turns += ray_crossings(tail - points, head - points)
        return np.where(turns, -nearest, nearest)

    def _crossed(self, tails: Array, heads: Array, depth: float) -> Array:
        crossed = np.zeros(tails.shape, bool)
        for tail, head in self._walls(depth):
            crossed |= properly_cross(tails, heads, tail, head, 0)
        return crossed

    def meets_segments(self, tails: Array, heads: Array) -> Array:
        meets: Array = (self.distance(tails) < -TOUCH) | self._crossed(tails, heads, TOUCH)
        return meets

    def meets(self, polygons: Array) -> Array:
        crossed = np.asarray(self.meets_segments(polygons, following(polygons)).any(axis=1))
        crossed[~crossed] = windings(polygons[~crossed] - self.inner_disc[0] - ASKEW * TOUCH) != 0
        return crossed

    def holds(self, polygons: Array) -> Array:
        held: Array = super().holds(polygons) & ~self._crossed(polygons, following(polygons), -2 * TOUCH).any(axis=1)
        return held


def window_of(crop: Crop, rotate: Fraction = Fraction(0)) -> Window:
    """Return the window of a crop that has a size. The tiling stays as it is, and the crop is turned the other way."""
    if crop.make_window:
        drawn: Window = crop.make_window(rotate)
        return drawn
    # A crop wider than this is wider than any patch within the limits.
    size = [float(max(min(length, Fraction(10**12)), Fraction(-(10**12)))) for length in crop.size]
    if crop.shape == "disc":
        return Window.disc(size[0])
    upright = (
        PolygonWindow.of(np.array(size).view(complex)) if crop.shape == "polygon" else Window(False, complex(*size) / 2)
    )
    return PolygonWindow.of(upright.outline() / turn_of(rotate)) if rotate else upright
