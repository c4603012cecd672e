"""The hierarchy of supertiles that a rule makes from a start: their tiles, their outline and their counts."""

from __future__ import annotations

import copy
import functools
from collections.abc import Sequence

from rhomblang.engine.supertiles.census import Census
from rhomblang.engine.supertiles.descent import ORIGIN, Descent
from rhomblang.engine.supertiles.numbering import Numbering
from rhomblang.engine.supertiles.system import ArrowSystem, TileSystem
from rhomblang.engine.tiles.shapes import Shapes
from rhomblang.model.placed import Placed
from rhomblang.model.rules.boundary import boundary
from rhomblang.model.rules.substitution import Substitution
from rhomblang.model.settings import Point, Start


class Hierarchy:
    """A patch of g generations is `levels(g)` levels above its tiles, since a finish is one level more."""

    def __init__(self, rule: Substitution, start: Start, *, original: Hierarchy | None = None) -> None:
        """If the rule was unrolled, `original` is the hierarchy that it came from, whose counts it shares."""
        self.rule = rule
        self.start = start
        self.original: Hierarchy = original or self
        self.census: Census = original.census if original else Census(rule, start.kind)
        # The kinds of its supertiles and of its tiles. Unrolling makes only the copies that are needed.
        self.kinds: Sequence[int] = rule.kinds if original else self.census.kinds
        self.drawn: Sequence[int] = rule.kinds if original else self.census.drawn
        self.tiles = TileSystem(rule, self.census, kinds=self.kinds, drawn=self.drawn)
        self.arrows = ArrowSystem(rule, signed=self.census.signed)
        self.copies = rule.order // rule.prototiles[start.kind].angle(rule.n) if start.star else 1
        self.area = self.copies * rule.area(start.kind)
        self._turn = 0
        self._shapes: dict[bool, Shapes] = {}

    def turned(self, turn: int) -> Hierarchy:
        """Return the same hierarchy with its start turned. The two share their tables."""
        other = copy.copy(self)
        other._turn += turn
        return other

    def at(self, generations: int) -> Hierarchy:
        """Return the hierarchy with every turn that these generations need.

        Tiles can be made only by such a hierarchy.
        """
        unrolled = self.rule.unrolled(generations)
        return self if unrolled is self.rule else Hierarchy(unrolled, self.start, original=self)

    def levels(self, generations: int) -> int:
        return generations + self.rule.finish_levels

    def start_tiles(self, generations: int = 0) -> Placed:
        return self.tiles.start(self.start.kind, self.copies, generations, self._turn)

    def descend_tiles(self, generations: int, center: Point = ORIGIN, numbering: Numbering | None = None) -> Descent:
        own = self.at(generations)
        levels = self.levels(generations)
        start = own.start_tiles(generations)
        if numbering is None and own.rule.is_random:
            numbering = Numbering(own.rule, self.census)
        start = numbering.of_start(start, levels) if numbering else start
        return Descent(own.tiles, start, levels, center=center, numbering=numbering)

    def descend_outline(self, generations: int, center: Point = ORIGIN) -> Descent:
        """Start a descent of the outline's arrows.

        The sides of a stone inflation have no walks, so its outline cannot go down.
        """
        levels = self.levels(generations)
        arrows = boundary(self.rule, self.start_tiles(generations), self.rule.ruler(levels))
        return Descent(self.arrows, arrows, levels, center=center)

    def all_tiles(self, generations: int) -> Placed:
        """Return the whole patch as substitution leaves it, with flat tiles in it and nothing merged."""
        return self.descend_tiles(generations).finished().items

    def shapes(self, generations: int) -> Shapes:
        """Return the polygons of the tiles, as they lie after so many generations."""
        rule = self.rule
        halves = self.rule.halves and generations % 2 == 1
        if halves not in self._shapes:
            self._shapes[halves] = Shapes(
                rule.ruler(),
                rule.prototiles,
                self.drawn,
                halves=halves,
                ancestors=self.kinds if rule.finish_levels else None,
                corners_on_sides=rule.corners_on_sides,
                has_internal=rule.similar,
            )
        return self._shapes[halves]

    @functools.cached_property
    def can_coincide(self) -> bool:
        """Whether tiles may lie on one another. Even positive ones do, if a written rule winds twice round a point."""
        if self.census.signed or self.rule.paper or self.rule.is_stone:
            return self.census.signed
        tiles = self.all_tiles(min(self.generation_of_about(100), 4))
        return len(self.shapes(0).merged(tiles)) < len(tiles)

    def count(self, generations: int) -> int:
        """Count the tiles in the whole patch, before any cancel."""
        return self.copies * self.census.size(self.levels(generations)).root

    @functools.cached_property
    def usual_density(self) -> float:
        """Tiles to a unit of area. For signed rules it is a lower bound."""
        rule = self.rule
        if self.census.signed:
            return 1 / max(0.01, *(abs(rule.area(kind)) for kind in self.census.kinds))
        # The shares of the tiles have settled well enough by this generation.
        generations = 12
        if rule.similar:
            area = self.area * rule.inflation ** (2 * generations)
        else:
            area = self.copies * rule.supertile_area(self.start.kind, generations)
        # A flat start may finish as nothing at all.
        return self.count(generations) / area if area > 0 else 0

    def generation_of_about(self, tiles: int) -> int:
        """Return the generation whose count is nearest by ratio, but at least the first."""
        step = self.census.period
        last = 100 if self.rule.is_stone else 40
        for generations in range(step, last, step):
            # The product of two counts passes the square just when the earlier count is the nearer.
            if not 0 < self.count(generations) * self.count(generations + step) < tiles**2:
                return generations
        return last
