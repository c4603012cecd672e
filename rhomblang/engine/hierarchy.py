"""The hierarchy of supertiles that a rule makes from a start: their tiles, their outline and their counts."""

from __future__ import annotations

from rhomblang.engine.census import Census
from rhomblang.engine.descent import ORIGIN, Descent
from rhomblang.engine.shapes import Shapes
from rhomblang.engine.system import ArrowSystem, TileSystem
from rhomblang.model.boundary import boundary
from rhomblang.model.placed import Placed
from rhomblang.model.settings import Point, Start
from rhomblang.model.substitution import Substitution


class Hierarchy:
    def __init__(self, rule: Substitution, start: Start) -> None:
        self.rule, self.start = rule, start
        self.census = Census(rule, start.kind)
        self.tiles = TileSystem(rule, self.census.kinds, self.census.signed, self.census.children)
        self.arrows = ArrowSystem(rule)
        self.copies = rule.order // rule.prototiles[start.kind].angle(rule.n) if start.star else 1
        self.area = self.copies * rule.area(start.kind)

    def start_tiles(self, generations: int = 0) -> Placed:
        return self.tiles.start(self.start.kind, self.copies, generations)

    def descend_tiles(self, generations: int, center: Point = ORIGIN) -> Descent:
        return Descent(self.tiles, self.start_tiles(generations), generations, center)

    def descend_outline(self, generations: int, center: Point = ORIGIN) -> Descent:
        return Descent(self.arrows, boundary(self.rule, self.start_tiles(generations)), generations, center)

    def all_tiles(self, generations: int) -> Placed:
        """The whole patch as substitution leaves it, with flat tiles in it and nothing merged."""
        return self.descend_tiles(generations).finished().items

    def shapes(self, generations: int) -> Shapes:
        twist = self.rule.halves and generations % 2 == 1
        return Shapes(self.rule.ring, self.rule.prototiles, self.census.kinds, twist)

    def count(self, generations: int) -> int:
        """The tiles in the whole patch, before any cancel."""
        return self.copies * self.census.size(generations).root

    def generation_of_about(self, tiles: int) -> int:
        """The generation whose count is nearest by ratio, but at least the first."""
        return next((g for g in range(1, 40) if not 0 < self.count(g) * self.count(g + 1) < tiles * tiles), 40)
