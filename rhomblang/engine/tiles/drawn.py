"""Patches of a random rule. No two supertiles need be alike, so each is divided when its tiles are wanted."""

from __future__ import annotations

import functools
from collections.abc import Iterator

import numpy as np

from rhomblang.engine.supertiles.descent import Descent
from rhomblang.engine.tiles.abilities import TileStream, WithoutRepeats
from rhomblang.engine.tiles.shapes import Located
from rhomblang.engine.tiles.tileset import CHUNK
from rhomblang.engine.tiles.whole import BATCH, WholeTiles
from rhomblang.engine.windows.box import Box
from rhomblang.model.numbers.columns import Array
from rhomblang.model.placed import Placed

# The inside of the patch is kept as *clusters*: supertiles of one level, with up to so many tiles.
_CLUSTER = 40


class DrawnTiles(WithoutRepeats, WholeTiles):
    @property
    def stream(self) -> TileStream:
        return self

    def _descent(self, items: Placed, level: int) -> Descent:
        descent = self.top.fork()
        descent.items = items
        descent.level = level
        return descent

    @functools.cached_property
    def _cluster_level(self) -> int:
        lowest = min(filter(None, self._levels), default=0)
        sizes = self.plan.hierarchy.census.size
        return max(level for level in range(lowest + 1) if sizes(level).largest <= _CLUSTER or level < 2)

    @functools.cached_property
    def _clusters(self) -> Placed:
        parts = []
        for level in filter(None, self._levels):
            descent = self._descent(self._levels[level], level)
            while descent.level > self._cluster_level:
                descent.down()
                descent.mark_ancestors(self.ancestor_level)
            parts.append(descent.items)
        return Placed.joined(parts or [self.rim[:0]])

    @functools.cached_property
    def _anchors(self) -> Array:
        """The first corner of each cluster, as it lies on the page."""
        return self.shapes.anchors(self.in_patch_points(self._clusters.at, self._cluster_level)) * self.facts.turn

    @functools.cached_property
    def _cluster_width(self) -> float:
        """No tile of a cluster is farther than this from its first corner."""
        reaches = self.top.system.reach(self._clusters, self._cluster_level)
        return float(2 * reaches.max(initial=0) * self.rule.inflation**self._cluster_level)

    def _tiles_of(self, clusters: Placed, size: int, *, with_ids: bool = False) -> Iterator[Placed]:
        at_once = max(1, size // self.plan.hierarchy.census.size(self._cluster_level).largest)
        for part in clusters.slices(at_once):
            descent = self._descent(part, self._cluster_level)
            while descent.level > 1:
                descent.down()
                descent.mark_ancestors(self.ancestor_level)
            yield self._in_patch(descent.children_of(descent.items, with_ids=with_ids))

    def __len__(self) -> int:
        assert self.top.numbering is not None
        return int(self.top.numbering.sizes(self._clusters, self._cluster_level).sum(dtype=np.int64)) + len(self.rim)

    def _parts(self, size: int) -> Iterator[Placed]:
        yield from self._tiles_of(self._clusters, size, with_ids=self.plan.numbering is not None)
        yield self.rim

    def _all_tiles(self) -> Placed:
        return Placed.joined(list(self._parts(CHUNK)))

    @functools.cached_property
    def _bounds(self) -> Box:
        inner = Box.around(self._anchors).grown(-self._cluster_width)
        x, y = self._anchors.real, self._anchors.imag
        is_outer = (x <= inner.low.real) | (x >= inner.high.real) | (y <= inner.low.imag) | (y >= inner.high.imag)
        return self.box_round(Placed.joined([*self._tiles_of(self._clusters[is_outer], CHUNK), self.rim]))

    def bounds(self) -> Box:
        return self._bounds

    def loose(self) -> Iterator[Placed]:
        return self.chunks(10 * BATCH)

    @functools.cached_property
    def _located_rim(self) -> Located:
        return self.shapes.located(self.rim)

    def strip(self, low: float, high: float) -> Iterator[Located]:
        def near(tiles: Located) -> Located:
            heights = (tiles.anchor * self.facts.turn).imag
            return tiles.only((heights > low - self.shapes.diameter) & (heights < high + self.shapes.diameter))

        heights = self._anchors.imag
        clusters = self._clusters[(heights > low - self._cluster_width) & (heights < high + self._cluster_width)]
        yield near(self._located_rim)
        for tiles in self._tiles_of(clusters, 5 * BATCH):
            yield near(self.shapes.located(tiles))

    def summary(self) -> str:
        return f"{super().summary()}, drawn with random = {self.facts.settings.random}"
