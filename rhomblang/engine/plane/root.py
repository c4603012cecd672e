"""The supertile that a window of a plane descends from."""

from __future__ import annotations

import math
from collections import deque
from fractions import Fraction
from typing import NamedTuple

from rhomblang.engine.supertiles.descent import Descent
from rhomblang.engine.supertiles.hierarchy import Hierarchy
from rhomblang.engine.supertiles.locking import GROWING
from rhomblang.engine.supertiles.numbering import Numbering
from rhomblang.engine.windows.window import Window
from rhomblang.model.numbers.columns import Array
from rhomblang.model.settings import Point

# A neighbourhood is this many times as wide as the window that it was made for, and so many are remembered.
_NEIGHBOURHOOD = 12
_REMEMBERED = 32


class _Neighbourhood(NamedTuple):
    """A descent that has kept all that can reach a disc round its centre."""

    descent: Descent
    radius: float

    def holds(self, center: Point, radius: float) -> bool:
        x, y = self.descent.center
        spare = self.radius - radius
        distance_squared = (center[0] - x) ** 2 + (center[1] - y) ** 2
        return spare > 0 and distance_squared < spare**2


class Root:
    """The engine has a root's first corner at its own origin, so the plane's origin is the exact point `anchor` there.

    Centres that are given to a root are the plane's. Signed tiles have no `numbering`.
    """

    def __init__(self, hierarchy: Hierarchy, generations: int, anchor: Array, numbering: Numbering | None) -> None:
        self.hierarchy = hierarchy
        self.generations = generations
        self.anchor = anchor
        self.numbering = numbering
        self._anchor_point = hierarchy.rule.space.fractions(anchor[:, 0])
        self._visited: deque[_Neighbourhood] = deque(maxlen=_REMEMBERED)

    def engine_point(self, point: Point) -> Point:
        return point[0] + self._anchor_point[0], point[1] + self._anchor_point[1]

    def descent(self, center: Point = (Fraction(0), Fraction(0))) -> Descent:
        return self.hierarchy.descend_tiles(self.generations, self.engine_point(center), self.numbering)

    def zoomed(self, center: Point, window: Window, lowest: int) -> Descent:
        """Return just what `Descent.zoom` gives, but without the upper levels if a window nearby has
        been through them.
        """
        rule = self.hierarchy.rule
        # A zoom goes below this level, and so sets the origin of a far patch by itself.
        level = max(math.ceil(math.log(window.radius / rule.tile_scale, rule.inflation)) + 1, lowest + 1)
        if self.numbering is None or level >= self.hierarchy.levels(self.generations):
            descent = self.descent(center)
        else:
            descent = self._neighbourhood(center, window.radius, level).toward(self.engine_point(center))
        descent.zoom(window, lowest)
        return descent

    def _neighbourhood(self, center: Point, radius: float, level: int) -> Descent:
        with GROWING:
            visited = list(self._visited)
        point = self.engine_point(center)
        for near in visited:
            if near.descent.level == level and near.holds(point, radius):
                return near.descent
        descent = self.descent(center)
        disc = Window.disc(_NEIGHBOURHOOD * radius)
        descent.zoom(disc, level)
        while descent.level > level:
            descent.down()
            descent.cull(disc)
        with GROWING:
            self._visited.appendleft(_Neighbourhood(descent, disc.radius))
        return descent
