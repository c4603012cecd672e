"""Tiles of a plane or of a start, picked by their ids."""

from __future__ import annotations

import attrs
import numpy as np

from rhomblang.engine.plane.root import Root
from rhomblang.engine.supertiles.descent import Descent
from rhomblang.engine.tiles.abilities import Ancestry, AncestryFinder
from rhomblang.engine.tiles.facts import Facts
from rhomblang.engine.tiles.origins import with_own_origin
from rhomblang.engine.tiles.tileset import ListedTiles
from rhomblang.model.numbers.columns import Array, add
from rhomblang.model.settings import Settings


def ancestry_in(descent: Descent, ids: Array, level: int) -> Ancestry:
    """Return the supertile at a level that each tile lies in. The descent must hold them all."""
    descent.down_to_ids(np.unique(ids), level)
    supertiles = descent.items
    assert supertiles.ids is not None and descent.numbering is not None
    order = np.argsort(supertiles.ids)
    rows = order[np.searchsorted(supertiles.ids[order], ids, "right") - 1]
    kinds = supertiles.code.astype(np.int64) // descent.rule.order
    sizes = descent.numbering.sizes(supertiles, descent.level)
    return Ancestry(supertiles.ids[rows], kinds[rows], sizes[rows])


class PickedTiles(ListedTiles):
    """Some tiles of a plane, in the order of their ids as those were given."""

    stack = None

    def __init__(self, root: Root, settings: Settings, ids: Array) -> None:
        self._root = root
        hierarchy = root.hierarchy
        descent = root.descent()
        wanted, places = np.unique(ids, return_inverse=True)
        by_ancestor = settings.style.color_by == "ancestor"
        descent.down_to_ids(wanted, ancestor_level=hierarchy.levels(settings.style.ancestor) if by_ancestor else None)
        assert descent.items.ids is not None
        tiles = descent.items[np.argsort(descent.items.ids)[places]]
        tiles, origin = with_own_origin(attrs.evolve(tiles, at=add(tiles.at, -root.anchor)), hierarchy.rule.space)
        facts = Facts.of(hierarchy.rule, settings, generations=root.generations, origin=origin)
        super().__init__(facts, hierarchy.shapes(root.generations), tiles)

    @property
    def ancestry(self) -> AncestryFinder:
        return lambda ids, levels: ancestry_in(self._root.descent(), ids, self._root.hierarchy.levels(levels))
