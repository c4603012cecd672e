"""Patches of positive tiles, kept as the supertiles that lie wholly inside the window, and a rim of single tiles."""

from __future__ import annotations

import functools
import math

import attrs
import numpy as np

from rhomblang.engine.supertiles.numbering import Numbering
from rhomblang.engine.tiles.abilities import Ancestry, AncestryFinder
from rhomblang.engine.tiles.picked import ancestry_in
from rhomblang.engine.tiles.planned import PlannedTiles
from rhomblang.engine.tiles.tileset import CHUNK
from rhomblang.model.numbers.columns import Array
from rhomblang.model.placed import Placed

# Smaller supertiles are not worth a template.
_SMALLEST_REPEAT = 30
# Each turn of each template is held as polygons while it is drawn, so this keeps memory flat.
_MOST_TEMPLATE_CORNERS = 100_000
# cairo slows down on longer paths, and numpy on shorter ones.
BATCH = 6000


class WholeTiles(PlannedTiles):
    stack = None

    @functools.cached_property
    def _levels(self) -> dict[int, Placed]:
        """The supertiles that are kept whole, by level, highest first. Level 0 is the rim."""
        window = self.facts.window
        # A small window of a plane is one of many, and templates would take longer to make than it does.
        if self.solid or (self.plan.root and self.plan.predicted < BATCH):
            tiles = self._in_patch(self.descend(window).items)
            return {0: tiles[self.selected(tiles)]}
        sizes = [self.plan.hierarchy.census.size(level).largest for level in range(self.top.level + 1)]
        # Larger templates would take more memory than the rim does.
        largest = min(4 * math.sqrt(self.plan.predicted), _MOST_TEMPLATE_CORNERS / self.shapes.width)
        highest = max(level for level, size in enumerate(sizes) if size <= largest or level < 2)
        descent = self.descend(window, level=highest)
        levels = {}
        while descent.level and len(descent.items):
            descent.mark_ancestors(self.ancestor_level)
            inside = descent.cull(window) if window else np.ones(len(descent.items), bool)
            if sizes[descent.level] >= _SMALLEST_REPEAT:
                # The spine's supertile numbers its tiles in an order of its own.
                inside &= descent.items.ids != 0 if self.plan.root else True
                levels[descent.level] = descent.items[inside]
                descent.items = descent.items[~inside]
            if descent.level == 1:
                break
            descent.down()
        # The last generation is the largest by far, so it is made and cut a little at a time.
        rim = []
        batches = 1 + len(descent.items) * sizes[descent.level] * self.shapes.width // CHUNK
        for batch in np.array_split(np.arange(len(descent.items)), batches):
            tiles = self._in_patch(descent.children_of(descent.items[batch]) if descent.level else descent.items[batch])
            rim.append(tiles[self.selected(tiles)])
        return levels | {0: Placed.joined(rim)}

    @functools.cached_property
    def _with_ids(self) -> WholeTiles:
        return type(self)(attrs.evolve(self.plan, numbering=Numbering(self.rule, self.plan.hierarchy.census)))

    @property
    def numbered(self) -> WholeTiles:
        return self if self.plan.numbering else self._with_ids

    @property
    def ancestry(self) -> AncestryFinder:
        return self._ancestry_of

    def _ancestry_of(self, ids: Array, levels: int) -> Ancestry:
        plan = self.numbered.plan
        top = self.numbered.top
        level = plan.hierarchy.levels(levels)
        if level <= top.level:
            return ancestry_in(top.fork(), ids, level)
        return ancestry_in(plan.hierarchy.descend_tiles(plan.generations, numbering=plan.numbering), ids, level)

    @property
    def rim(self) -> Placed:
        return self._levels[0]
