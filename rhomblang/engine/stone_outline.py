"""The outline of a patch of straight tiles: the start, enlarged. It may be far too large for floats."""

from __future__ import annotations

import math
from fractions import Fraction

import numpy as np

from rhomblang.engine.hierarchy import Hierarchy
from rhomblang.engine.window import Window
from rhomblang.model.boundary import arrow_ends
from rhomblang.model.settings import Point


class StoneOutline:
    """Its sides as fractions, seen from a centre."""

    def __init__(self, hierarchy: Hierarchy, generations: int, center: Point) -> None:
        rule, arrows = hierarchy.rule, hierarchy.descend_outline(generations).items
        tails, heads = (
            [(x - center[0], y - center[1]) for x, y in map(rule.space.fractions, ends.T)]
            for ends in arrow_ends(rule, arrows, rule.ruler(generations))
        )
        self.sides = [(*p, *q) if w > 0 else (*q, *p) for p, q, w in zip(tails, heads, arrows.weight, strict=True)]

    @property
    def holds_center(self) -> bool:
        crossings = (
            (1 if y <= 0 < v else -1)
            for x, y, u, v in self.sides
            if (y <= 0 < v and x * v > y * u) or (v <= 0 < y and x * v < y * u)
        )
        return sum(crossings) == 1

    def _stretches(self, length: Fraction) -> list[tuple[Fraction, Fraction, Fraction, Fraction]]:
        """The part of each side that is within about this length of its point nearest the centre."""
        stretches = []
        for x, y, u, v in self.sides:
            dx, dy = u - x, v - y
            nearest = min(max(-(x * dx + y * dy) / (dx * dx + dy * dy), Fraction(0)), Fraction(1))
            share = length / max(abs(dx), abs(dy))
            low, high = max(nearest - share, Fraction(0)), min(nearest + share, Fraction(1))
            stretches.append((x + low * dx, y + low * dy, x + high * dx, y + high * dy))
        return stretches

    def covers(self, window: Window) -> bool:
        reach = Fraction(window.radius + 1)
        near = [ends for ends in self._stretches(reach) if max(map(abs, ends)) < 4 * reach]
        tails, heads = np.array(near, float).reshape(-1, 4).view(complex).T
        return self.holds_center and not window.meets_segments(tails, heads).any()

    def clearance(self, round_: bool) -> Fraction:
        """The radius of the largest disc inside it, or half the side of the largest square."""
        if not self.holds_center:
            return Fraction(0)
        if round_:
            squared = min(x * x + y * y for x, y, _, _ in self._stretches(Fraction(0)))
            return Fraction(math.isqrt(math.floor(squared * 4**40)), 2**40)
        half_side = min(
            max(abs(x * v - y * u) / (abs(u - x) + abs(v - y)), min(x, u), -max(x, u), min(y, v), -max(y, v))
            for x, y, u, v in self.sides
        )
        return Fraction(math.floor(half_side * 2**40), 2**40)
