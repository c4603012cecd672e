"""Whether the tiles round each tile show where its parent is.

If they do, a period of the tiling is one of the parents too, and so on up, and is longer than any length. Every tile
descends from a collared tile, so it is enough to look at the descendants of those.
"""

from __future__ import annotations

import itertools

import numpy as np

from rhomblang.analysis.exact.bounds import Budget
from rhomblang.analysis.exact.collars import Labeller, Meeting, batches, collared_tiles, descendants_of
from rhomblang.analysis.exact.registry import Registry
from rhomblang.analysis.exact.table import ClassTiles, TileTable
from rhomblang.model.numbers.columns import add, transform

_MOST_TILES = 2_500_000
_MOST_CORONAS = 12


def _is_shown(table: TileTable, patches: ClassTiles, steps: int, budget: Budget) -> bool:
    """Say whether each tile's parent is shown by as many coronas as the descendants so many steps
    down have round them.
    """
    growth = abs(table.factor) ** steps
    labeller = Labeller(table)
    parents = Registry(1 + table.rank)
    budget.expect(int(growth**2) * (int(patches.owner.max()) + 1))
    # For each number of coronas: the labels that were met, each with a parent's class and place.
    seen = [Registry(2) for _ in range(min(int(growth), _MOST_CORONAS))]
    for batch in batches(patches, growth**2):
        tiles, own, their_parents = descendants_of(table, batch, steps, 2 * table.radius * (len(seen) + 1))
        budget.spend(tiles.size)
        places = add(transform(table.expansion, their_parents.at[:, own]), -tiles.at[:, own])
        numbers = parents.number(np.vstack([their_parents.classes[own], places]))
        for depth, labels in zip(range(len(seen)), labeller.coronas(Meeting.of(table, tiles)), strict=False):
            if (labels.tiles[own] < 0).any():
                del seen[depth:]
                break
            seen[depth].number(np.vstack([labels.tiles[own], numbers]))
    return any(len(np.unique(met.vectors[0])) == len(met) for met in seen)


def prove_recognisable(table: TileTable) -> None:
    """Prove it, or raise Unbounded if no proof is found, as none is for a tiling that has a period."""
    patches = collared_tiles(table)
    budget = Budget(_MOST_TILES, "tiles examined")
    next(steps for steps in itertools.count(1) if _is_shown(table, patches, steps, budget))
