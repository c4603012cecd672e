"""The hierarchy of supertiles that a rule makes from a start: their tiles, their outline and their counts."""

from __future__ import annotations

from collections.abc import Sequence

from rhomblang.engine.census import Census
from rhomblang.engine.descent import ORIGIN, Descent
from rhomblang.engine.system import ArrowSystem, TileSystem
from rhomblang.engine.tile_shapes import Shapes
from rhomblang.model.boundary import boundary
from rhomblang.model.placed import Placed
from rhomblang.model.settings import Point, Start
from rhomblang.model.substitution import Substitution


class Hierarchy:
    """A patch of g generations is `levels(g)` levels above its tiles, since a finish is one level more."""

    def __init__(self, rule: Substitution, start: Start, original: Hierarchy | None = None) -> None:
        """An unrolled rule has the counts of the `original` that it came from."""
        self.rule, self.start = rule, start
        self.original: Hierarchy = original or self
        self.census: Census = original.census if original else Census(rule, start.kind)
        self.kinds: Sequence[int] = rule.kinds if original else self.census.kinds
        self.drawn: Sequence[int] = rule.kinds if original else self.census.drawn
        self.tiles = TileSystem(rule, self.kinds, self.census.signed, self.census.children, self.drawn)
        self.arrows = ArrowSystem(rule, self.census.signed)
        self.copies = rule.order // rule.prototiles[start.kind].angle(rule.n) if start.star else 1
        self.area = self.copies * rule.area(start.kind)

    def at(self, generations: int) -> Hierarchy:
        """With every turn that these generations need. Tiles can be made only by such a hierarchy."""
        unrolled = self.rule.unrolled(generations)
        return self if unrolled is self.rule else Hierarchy(unrolled, self.start, self)

    def levels(self, generations: int) -> int:
        return generations + self.rule.finish_levels

    def start_tiles(self, generations: int = 0) -> Placed:
        return self.tiles.start(self.start.kind, self.copies, generations)

    def descend_tiles(self, generations: int, center: Point = ORIGIN) -> Descent:
        own = self.at(generations)
        return Descent(own.tiles, own.start_tiles(generations), self.levels(generations), center)

    def descend_outline(self, generations: int, center: Point = ORIGIN) -> Descent:
        """Straight sides have no walks, so their outline cannot go down."""
        levels = self.levels(generations)
        arrows = boundary(self.rule, self.start_tiles(generations), self.rule.ruler(levels))
        return Descent(self.arrows, arrows, levels, center)

    def all_tiles(self, generations: int) -> Placed:
        """The whole patch as substitution leaves it, with flat tiles in it and nothing merged."""
        return self.descend_tiles(generations).finished().items

    def shapes(self, generations: int) -> Shapes:
        rule = self.rule
        halves = rule.halves and generations % 2 == 1
        shapes = Shapes(rule.ruler(), rule.prototiles, self.drawn, halves, self.kinds if rule.finish_levels else None)
        shapes.corners_on_sides, shapes.has_internal = rule.corners_on_sides, shapes.has_internal and rule.similar
        return shapes

    def count(self, generations: int) -> int:
        """The tiles in the whole patch, before any cancel."""
        return self.copies * self.census.size(self.levels(generations)).root

    def generation_of_about(self, tiles: int) -> int:
        """The generation whose count is nearest by ratio, but at least the first."""
        step = self.census.period
        last = 100 if self.rule.is_stone else 40
        return next(
            (g for g in range(step, last, step) if not 0 < self.count(g) * self.count(g + step) < tiles**2), last
        )
