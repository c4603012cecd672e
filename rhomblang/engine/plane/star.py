"""The plane of a signed rule, which it has only if a star at the origin comes back and covers.

Let generation p of a star be the star itself plus some other tiles. Then generation g + p is generation g plus what
those others become in g generations. If their descendants keep a distance d from the origin, in edges of their own
level, then generation g is never changed again within d·L^g of it.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from fractions import Fraction

import numpy as np

from rhomblang.engine.plane.root import Root
from rhomblang.engine.plane.tiling import PlaneTiling
from rhomblang.engine.supertiles.descent import ORIGIN, Descent
from rhomblang.engine.supertiles.hierarchy import Hierarchy
from rhomblang.engine.supertiles.outline import covers
from rhomblang.engine.supertiles.system import turned
from rhomblang.engine.windows.window import Window
from rhomblang.errors import LimitError
from rhomblang.model.placed import Placed
from rhomblang.model.rules.substitution import Substitution
from rhomblang.model.settings import Start

# Bounds on the search: periods, stars, and the tiles that are followed at once.
_LONGEST_PERIOD = 24
_MOST_STARS = 12
_MOST_FOLLOWED = 40_000
# At so deep a level, the reach of a tile holds for all deeper ones. A large L gets there sooner, within floats.
_DEEP = 200
_WIDEST = 1e100
_DISTANCES = (Fraction(1, 2), Fraction(1, 4), Fraction(1, 16))
# How far the other tiles are followed down, to see whether they keep their distance.
_LEVELS_FOLLOWED = 10


class StarTiling(PlaneTiling):
    def __init__(self, hierarchy: Hierarchy, period: int, distance: Fraction) -> None:
        super().__init__(hierarchy, period)
        self._distance = distance

    def _make_root(self, number: int) -> Root:
        return Root(
            self.hierarchy, number * self.period, np.zeros((self.hierarchy.rule.space.degree, 1), np.int8), None
        )

    def _sure_radius(self, root: Root) -> Fraction:
        return self._distance * self.hierarchy.rule.exact_scale(root.generations, 40)


def _keep_away(hierarchy: Hierarchy, tiles: Placed, level: int, distance: Fraction) -> bool:
    descent = Descent(hierarchy.tiles, tiles, level)
    disc = Window.disc(float(distance) / descent.scale)
    for _ in range(_LEVELS_FOLLOWED):
        if descent.cull(disc).any() or not len(descent.items):
            break
        descent.down(_MOST_FOLLOWED)
    return not len(descent.items)


def _recurrences(hierarchy: Hierarchy) -> Iterator[StarTiling]:
    rule = hierarchy.rule
    star = hierarchy.start_tiles()
    deep = min(_DEEP, int(math.log(_WIDEST, rule.inflation)))
    descent = Descent(hierarchy.tiles, star, deep + _LONGEST_PERIOD + _LEVELS_FOLLOWED)
    for period in range(1, _LONGEST_PERIOD + 1):
        descent.down(_MOST_FOLLOWED)
        descent.cull(Window.disc(1 / descent.scale))
        if rule.halves and period % 2:
            continue
        grown = hierarchy.tiles.upright(turned(rule, descent.items, period // 2 * rule.halves))
        others = Placed.joined([grown, -star]).cancelled()
        for distance in _DISTANCES:
            if _keep_away(hierarchy, others, descent.level, distance):
                # The net count stays the same all over such a disc, once the outline has left it.
                disc = Window.disc(float(distance) * rule.inflation**period)
                if covers(hierarchy, period, ORIGIN, disc):
                    yield StarTiling(hierarchy, period, distance)


def star_tilings(rule: Substitution, kinds: list[int]) -> Iterator[StarTiling]:
    """Yield a tiling for each star of these prototiles that comes back and covers."""
    for kind in [kind for kind in kinds if rule.similar and not rule.star_fault(kind)][:_MOST_STARS]:
        try:
            tiling = next(_recurrences(Hierarchy(rule, Start(kind, star=True))), None)
        except LimitError:
            # Tiles pile up at the origin, so the star does not come back.
            continue
        if tiling:
            yield tiling
