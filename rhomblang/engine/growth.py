"""A rule and a start, ready to grow."""

from __future__ import annotations

import itertools

from rhomblang.engine.census import Census
from rhomblang.engine.descent import ORIGIN, Descent
from rhomblang.engine.shapes import Shapes
from rhomblang.engine.system import ArrowSystem, TileSystem
from rhomblang.model.boundary import boundary
from rhomblang.model.placed import Placed
from rhomblang.model.rule import Rule
from rhomblang.model.settings import Point, Start


class Growth:
    def __init__(self, rule: Rule, start: Start) -> None:
        self.rule, self.start = rule, start
        self.census = Census(rule, start.kind)
        self.tiles = TileSystem(rule, self.census.kinds, self.census.signed, self.census.children)
        self.arrows = ArrowSystem(rule)
        self._angle = rule.prototiles[start.kind].angle(rule.n)
        self.copies = rule.order // self._angle if start.star else 1
        self.area = self.copies * rule.area(start.kind)

    def start_tiles(self, generations: int = 0) -> Placed:
        """Turned so that after this many generations the first side's chord runs along +x."""
        rule = self.rule
        turn = generations // 2 * rule.halves - rule.prototiles[self.start.kind].sides[0].direction
        turns = [(turn + copy * self._angle) % rule.order for copy in range(self.copies)]
        tiles = Placed.at_origin([self.start.kind * rule.order + turn for turn in turns], rule.ring.degree)
        return self.tiles.upright(self.tiles.canonical(tiles))

    def descend_tiles(self, generations: int, center: Point = ORIGIN) -> Descent:
        return Descent(self.tiles, self.start_tiles(generations), generations, center)

    def descend_outline(self, generations: int, center: Point = ORIGIN) -> Descent:
        return Descent(self.arrows, boundary(self.rule, self.start_tiles(generations)), generations, center)

    def grown(self, generations: int) -> Placed:
        """The whole patch as substitution leaves it, with flat tiles in it and nothing merged."""
        tiles = self.start_tiles(generations)
        for _ in range(generations):
            tiles = self.tiles.substitute(tiles)
        return tiles

    def shapes(self, generations: int) -> Shapes:
        twist = self.rule.halves and generations % 2 == 1
        return Shapes(self.rule.ring, self.rule.prototiles, self.census.kinds, twist)

    def count(self, generations: int) -> int:
        """The tiles in the whole patch, before any cancel."""
        return self.copies * next(itertools.islice(self.census.sizes(), generations, None))[0]

    def generation_of_about(self, tiles: int) -> int:
        """The generation whose count is nearest by ratio, but at least the first."""
        counts = [self.copies * size for size, _ in itertools.islice(self.census.sizes(), 41)]
        return next((g for g in range(1, 40) if not 0 < counts[g] * counts[g + 1] < tiles * tiles), 40)
