"""Going down from supertiles to tiles, keeping only what can reach a window.

At `level` there are that many generations still to go, and supertiles are measured in their own
edges, so the window is L^level times smaller than it will be. Far from the origin, floats cannot
tell neighbours apart. So positions are kept relative to an exact `origin` that follows the window
down, and only the small difference between that and the window's centre is ever a float.
"""

from __future__ import annotations

import math
from fractions import Fraction

import attrs
import numpy as np

from rhomblang.engine.supertiles.numbering import Numbering
from rhomblang.engine.supertiles.system import System
from rhomblang.engine.windows.window import Window
from rhomblang.errors import LimitError, counted, spoken
from rhomblang.model.numbers.columns import Array, add, narrow
from rhomblang.model.numbers.tolerances import TIE_PLACES
from rhomblang.model.placed import Placed
from rhomblang.model.settings import Point

ORIGIN: Point = (Fraction(0), Fraction(0))
# Within this distance of the origin, floats are good to a hundredth of a window's tolerance.
NEAR = 500_000
# More supertiles than this round a single point means that signed tiles pile up without bound.
MAX_PILE = 60_000


class Descent:
    """Tiles or arrows on their way down. It is a cursor: `down`, `cull` and `follow` change what it holds.

    A rule with halves is made to end at most half a direction short. `halves_owed` is 1 if it does, which by default
    is after an odd number of levels. With a `numbering`, the items have ids.
    """

    def __init__(
        self,
        system: System,
        items: Placed,
        level: int,
        *,
        center: Point = ORIGIN,
        origin: Array | None = None,
        halves_owed: int | None = None,
        numbering: Numbering | None = None,
    ) -> None:
        self.system = system
        self.rule = system.rule
        self.numbering = numbering
        self.items = items
        self.level = level
        self.center = center
        self.origin: Array = np.zeros((self.rule.space.degree, 1), np.int8) if origin is None else origin
        self.halves_owed = level % 2 if halves_owed is None else halves_owed

    def fork(self, shift: complex = 0) -> Descent:
        """Return a copy that goes on by itself, towards a centre moved by `shift`."""
        return self.toward((self.center[0] + Fraction(shift.real), self.center[1] + Fraction(shift.imag)))

    def toward(self, center: Point) -> Descent:
        """Return a copy that goes on by itself, towards another centre."""
        return Descent(
            self.system,
            self.items,
            self.level,
            center=center,
            origin=self.origin,
            halves_owed=self.halves_owed,
            numbering=self.numbering,
        )

    def at_bottom(self) -> Descent:
        """Return a copy with no items, but with the origin and the centre that the tiles will have."""
        origin = self.in_tile_points(self.origin, self.level) if self.origin.any() else self.origin
        return Descent(self.system, self.items[:0], 0, center=self.center, origin=origin, halves_owed=self.halves_owed)

    def in_tile_points(self, points: Array, level: int) -> Array:
        """Return where points of some level end up."""
        for _ in range(level):
            points = narrow(self.rule.lowered(points))
        return points

    @property
    def scale(self) -> float:
        """The length of a tile's edge, in this level's units."""
        return math.pow(self.rule.inflation, -self.level)

    @property
    def halves_turn(self) -> complex:
        """What turns this level's positions to face as the finished patch does."""
        return self.rule.halves_turn(self.halves_owed - self.level)

    def local_center(self) -> complex:
        """Return the centre in this level's units, relative to the origin."""
        x, y = self.center
        if not self.origin.any() and max(abs(x), abs(y)) <= NEAR:
            return complex(x, y) * self.scale
        return self.rule.offset(self.center, self.origin[:, 0], self.level, self.halves_owed - self.level)

    def middles(self) -> Array:
        """Return the middle of each item, seen from the centre."""
        return self.system.middles(self.items, self.level) * self.halves_turn - self.local_center()

    def reach(self) -> Array:
        """Return, for each item, a radius round its middle that holds all its descendants."""
        return self.system.reach(self.items, self.level)

    def cull(self, window: Window) -> Array:
        """Drop what cannot reach the window, and return which of the items that are left are sure to lie inside."""
        distance = window.scaled(self.scale).distance(self.middles())
        reach = self.reach()
        near = distance < reach
        self.items = self.items[near]
        inside: Array = distance[near] < -reach[near]
        return inside

    def down(self, most: float = math.inf) -> None:
        """Go down one generation, unless it would make more than `most` items, or fewer if their points are long."""
        count = int(self.system.child_counts(self.items, self.level).sum())
        if count * max(self.rule.space.degree, 16) > most * 16:
            if not self.system.signed:
                message = f"this needs {spoken(count)} {self.system.noun} at once, which is over the limit"
                raise LimitError(message, "use fewer generations or a smaller crop")
            raise LimitError(
                f"tiles pile up here: {spoken(count)} overlap the crop "
                f"with {counted(self.level - 1, 'generation')} still to go",
                "this rule's signed tiles get denser with each generation, so use fewer generations or a smaller crop",
            )
        self.items = self.children_of(self.items)
        if self.origin.any():
            self.origin = self.rule.lowered(self.origin)
        self.level -= 1

    def children_of(self, items: Placed, *, with_ids: bool = True) -> Placed:
        """Return the children of some of its items."""
        if self.numbering is None:
            return self.system.substitute(items, self.level)
        assert items.ids is not None
        blocks = self.numbering.blocks(items.code // self.rule.order, items.ids, self.level)
        children = self.system.substitute(items, self.level, blocks)
        if not with_ids:
            return children
        return self.numbering.of_children(items, children, self.system.child_counts(items, self.level), self.level)

    def down_to_ids(self, ids: Array, lowest: int = 0, *, ancestor_level: int | None = None) -> None:
        """Go down to a level, keeping the items that hold any of these ids, which are sorted."""
        assert self.numbering is not None
        while True:
            firsts = self.items.ids
            assert firsts is not None
            ends = add(firsts, self.numbering.sizes(self.items, self.level))
            self.items = self.items[np.searchsorted(ids, ends) > np.searchsorted(ids, firsts)]
            self.mark_ancestors(ancestor_level)
            if self.level <= lowest:
                return
            self.down()

    def finished(self, most: float = math.inf) -> Descent:
        """Go all the way down, with nothing dropped."""
        while self.level:
            self.down(most)
        return self

    def follow(self) -> None:
        """Move the origin to the item nearest the centre, if floats would otherwise lose precision."""
        if max(map(abs, self.center)) > NEAR and len(self.items):
            shift = self.items.at[:, [int(np.argmin(np.abs(self.middles()).round(TIE_PLACES)))]]
            self.items = attrs.evolve(self.items, at=narrow(add(self.items.at, -shift)))
            self.origin = add(self.origin, shift)

    def zoom(self, window: Window, lowest: int = 0) -> None:
        """Go down until supertiles are about as small as the window, but not below level `lowest`."""
        self.cull(window)
        while self.level > lowest and window.radius * self.scale < self.rule.tile_scale:
            if not len(self.items):
                self.level = lowest
                self.origin = self.origin * 0
                break
            widest = int(self.system.child_counts(self.items, self.level).max())
            self.down(max(MAX_PILE, 200 * widest) if self.system.cancels else math.inf)
            self.cull(window)
            self.follow()

    def mark_ancestors(self, level: int | None) -> None:
        """At that level, make each item its own ancestor, which its descendants then inherit."""
        if level == self.level:
            self.items = attrs.evolve(self.items, ancestor=self.items.code // self.rule.order)
