"""Windows, of which these are discs and rectangles round the origin, and which tiles they meet.

Tiles are exact, but a crop's border is compared with them in floats. To make that repeatable when a
corner lies on the border, a tile meets a window only if it reaches `TOUCH` into it, and lies
inside unless it sticks out by more than that.
"""

from __future__ import annotations

import math

import attrs
import numpy as np

from rhomblang.engine.windows.box import Box
from rhomblang.model.borders import Border
from rhomblang.model.numbers.columns import Array
from rhomblang.model.numbers.geometry import ASKEW, cross, following, segment_distances, windings
from rhomblang.model.numbers.tolerances import TOUCH


@attrs.frozen
class Window:
    """`half` is half the width plus i times half the height."""

    round: bool
    half: complex

    @staticmethod
    def disc(radius: float) -> Window:
        return Window(True, complex(radius, radius))

    @property
    def radius(self) -> float:
        """Of the smallest disc that holds it."""
        return self.half.real if self.round else abs(self.half)

    @property
    def padded_area(self) -> float:
        """With a rim of about one edge."""
        return (self.half.real + 1) * (self.half.imag + 1) * (math.pi if self.round else 4)

    @property
    def inner_disc(self) -> tuple[complex, float]:
        """The middle and radius of a large disc inside it."""
        return 0j, min(self.half.real, self.half.imag)

    @property
    def enclosure(self) -> Window:
        """A window in one piece and with no hole, which holds this one."""
        return self

    def moved(self, shift: complex) -> Window:
        """Return it moved. Only a window whose inner disc is not round its centre ever needs moving."""
        assert not shift
        return self

    def scaled(self, factor: float) -> Window:
        return Window(self.round, self.half * factor)

    def grown(self, margin: float) -> Window:
        return Window(self.round, self.half + complex(margin, margin))

    def distance(self, points: Array) -> Array:
        """Return how far each point is outside: negative inside. It never changes faster than the point moves."""
        if self.round:
            distances: Array = np.abs(points) - self.half.real
        else:
            distances = np.maximum(np.abs(points.real) - self.half.real, np.abs(points.imag) - self.half.imag)
        return distances

    def meets_segments(self, tails: Array, heads: Array) -> Array:
        half = self.half - complex(TOUCH, TOUCH)
        if self.round:
            return segment_distances(tails, heads) < half.real
        middle = (tails + heads) / 2
        arm = (heads - tails) / 2
        meets: Array = np.abs(middle.real) < half.real + np.abs(arm.real)
        meets &= np.abs(middle.imag) < half.imag + np.abs(arm.imag)
        meets &= np.abs(cross(middle, arm)) <= half.real * np.abs(arm.imag) + half.imag * np.abs(arm.real)
        return meets

    def meets(self, polygons: Array) -> Array:
        crossed = np.asarray(self.meets_segments(polygons, following(polygons)).any(axis=1))
        crossed[~crossed] = windings(polygons[~crossed] - ASKEW * TOUCH) != 0
        return crossed

    def holds(self, polygons: Array) -> Array:
        held: Array = self.distance(polygons).max(axis=1) <= TOUCH
        return held

    def selects(self, polygons: Array, border: str) -> Array:
        return self.holds(polygons) if border in ("inside", "solid") else self.meets(polygons)

    def box(self, turn: complex) -> Box:
        """Return the box round it, once it is turned as it will be on the page."""
        return Box(-self.half, self.half) if self.round else Box.around(self.outline() * turn)

    def border(self) -> Border:
        return Border.of(self.outline())

    def outline(self) -> Array:
        """Return its corners, anticlockwise. A disc is an inscribed polygon within 0.001 of any usual circle."""
        if self.round:
            sides = 4 * min(max(90, math.ceil(18 * math.sqrt(self.half.real))), 25_000)
            circle: Array = self.half.real * np.exp(2j * np.pi * np.arange(sides) / sides)
            return circle
        return np.array([self.half, -self.half.conjugate(), -self.half, self.half.conjugate()])
