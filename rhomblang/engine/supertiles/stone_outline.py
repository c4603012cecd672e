"""The outline of a stone inflation's patch: the start, enlarged. It may be far too large for floats."""

from __future__ import annotations

import math
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from rhomblang.engine.supertiles.hierarchy import Hierarchy
from rhomblang.engine.windows.window import Window
from rhomblang.model.numbers.columns import Array
from rhomblang.model.settings import Point


class _Segment(NamedTuple):
    """From (x, y) to (u, v)."""

    x: Fraction
    y: Fraction
    u: Fraction
    v: Fraction

    @property
    def cross(self) -> Fraction:
        """Positive if it goes anticlockwise round the origin."""
        return self.x * self.v - self.y * self.u

    @property
    def ray_crossing(self) -> int:
        """+1 if it crosses the positive x axis upwards, −1 if downwards, and else 0."""
        if self.y <= 0 < self.v and self.cross > 0:
            return 1
        return -1 if self.v <= 0 < self.y and self.cross < 0 else 0

    def nearest_part(self, length: Fraction) -> _Segment:
        """Return what is within about this length of its point nearest the origin."""
        x, y, u, v = self
        dx, dy = u - x, v - y
        on_the_line = -(x * dx + y * dy) / (dx * dx + dy * dy)
        nearest = min(max(on_the_line, Fraction(0)), Fraction(1))
        share = length / max(abs(dx), abs(dy))
        low, high = max(nearest - share, Fraction(0)), min(nearest + share, Fraction(1))
        return _Segment(x + low * dx, y + low * dy, x + high * dx, y + high * dy)

    @property
    def square_distance(self) -> Fraction:
        """Half the side of the largest square round the origin that it stays out of."""
        x, y, u, v = self
        across = abs(self.cross) / (abs(u - x) + abs(v - y))
        return max(across, min(x, u), -max(x, u), min(y, v), -max(y, v))


class StoneOutline:
    """Its sides as fractions, seen from a centre."""

    def __init__(self, hierarchy: Hierarchy, generations: int, center: Point) -> None:
        rule = hierarchy.rule
        arrows = hierarchy.descend_outline(generations).items

        def seen(point: Array) -> Point:
            x, y = rule.space.fractions(point)
            return x - center[0], y - center[1]

        tails, heads = map(seen, arrows.at.T), map(seen, rule.ruler(generations).heads(arrows).T)
        self.sides = [
            _Segment(*tail, *head) if weight > 0 else _Segment(*head, *tail)
            for tail, head, weight in zip(tails, heads, arrows.weight, strict=True)
        ]

    @property
    def holds_center(self) -> bool:
        return sum(side.ray_crossing for side in self.sides) == 1

    def covers(self, window: Window) -> bool:
        # Only parts that are near the window are small enough to be floats.
        reach = Fraction(window.radius + 1)
        parts = [side.nearest_part(reach) for side in self.sides]
        near = [part for part in parts if max(map(abs, part)) < 4 * reach]
        tails, heads = np.array(near, float).reshape(-1, 4).view(complex).T
        return self.holds_center and not window.meets_segments(tails, heads).any()

    def clearance(self, *, disc: bool) -> Fraction:
        """Return the radius of the largest disc inside it, or half the side of the largest square, rounded down."""
        if not self.holds_center:
            return Fraction(0)
        if not disc:
            return Fraction(math.floor(min(side.square_distance for side in self.sides) * 2**40), 2**40)
        nearest = [side.nearest_part(Fraction(0)) for side in self.sides]
        squared = min(point.x**2 + point.y**2 for point in nearest)
        return Fraction(math.isqrt(math.floor(squared * 4**40)), 2**40)
