"""Tiles that were asked for by a rule's settings, whatever their source."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from rhomblang.engine.tiles.tileset import TileSet
from rhomblang.model.numbers.columns import Array
from rhomblang.model.placed import Placed
from rhomblang.model.progress import Progress


class GrownTiles(TileSet):
    def summary(self) -> str:
        """Return one line for the user."""
        raise NotImplementedError

    def prepare(self, stage: Callable[[str], Progress]) -> None:
        """Do now any long work that its first use would set off. `stage` is told what that is, and watches it."""

    def tiles_near(self, point: complex) -> Placed:
        """Return some tiles of the patch, among which is any that holds a point. Few others are made."""
        raise NotImplementedError

    def selected(self, tiles: Placed) -> Array:
        """Say which tiles the crop keeps. For a solid border, they must all be given at once."""
        if not self.facts.window:
            return np.ones(len(tiles), bool)
        # Only the tiles near the border need a closer look.
        distances = self.facts.window.distance(self.shapes.anchors(tiles.at) - self.facts.center)
        kept = distances < 0
        near = np.abs(distances) < 1.01 * self.shapes.diameter
        kept[near] = self.facts.window.selects(self.shapes.polygons(tiles[near]) - self.facts.center, self.facts.border)
        if self.solid and kept.any():
            kept[kept] = self.lattice_of(tiles[kept]).largest_part()
        return kept

    @property
    def solid(self) -> bool:
        return self.facts.window is not None and self.facts.border == "solid"
