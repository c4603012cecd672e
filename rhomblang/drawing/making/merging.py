"""`merge`: the tiles of each supertile that hang together by their sides are one piece.

Pieces are known by their *leader*, the row of their tile with the least id. Welding polygons is slow, so it is done
once for all the pieces that have the same tiles in the same places.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from rhomblang.drawing.making.cut_patterns import pattern_numbers
from rhomblang.drawing.making.mixed_sizes import chosen_ancestry
from rhomblang.drawing.ornament.photo import Photo, means_under
from rhomblang.engine.tiles.tileset import TileSet
from rhomblang.errors import RuleError
from rhomblang.model.numbers.columns import Array, by_value, components, ranges
from rhomblang.option_names import option_name
from rhomblang.resolving.regions import moved, solid_parts, welded
from rhomblang.resolving.symmetry import fingerprints, scrambled


class MergedPieces(NamedTuple):
    """`polygons[i]` is of the piece `leaders[i]`. `lost` counts the pieces of which a gap leaves nothing.

    Whole pieces that are copies of one another have the same one of the `models`. It is −1 for those that were cut.
    """

    leaders: Array
    polygons: Array
    models: Array
    lost: int


def _means_for_merging(photo: Photo | None, patch: TileSet) -> Array:
    if photo is None:
        message = f"`by {patch.facts.style.merge_by}` needs a photograph"
        hint = f"give one with {option_name('image')}, or merge `by distance` or `by chance`"
        raise RuleError(message, hint, patch.facts.places.get("merge"))
    return means_under(photo, patch)


class Merging:
    """Its arrays have an entry for each tile: the `leaders` of their pieces, and the `kinds` of their supertiles."""

    def __init__(self, patch: TileSet, levels: int, photo: Photo | None) -> None:
        if patch.ancestry is None:
            hint = "this rule's tiles are signed, so its supertiles lie on one another"
            raise RuleError("only whole tiles can be merged", hint, patch.facts.places.get("merge"))
        self._patch = patch
        if patch.facts.style.merge_by:
            ancestry = chosen_ancestry(patch, levels, lambda: _means_for_merging(photo, patch))
        else:
            ancestry = patch.ancestry(patch.ids, levels)
        self.kinds = ancestry.kinds
        _, supertiles, present = np.unique(ancestry.first_ids, return_inverse=True, return_counts=True)
        self.leaders = self._leaders(supertiles)
        self._by_leader = np.argsort(self.leaders, kind="stable")
        self._sizes = np.bincount(self.leaders, minlength=len(patch))
        self._starts = np.cumsum(self._sizes) - self._sizes
        # A piece can lack tiles only if its supertile does, and if it comes to the edge of the patch.
        at_edge = np.asarray(patch.lattice.boundary[patch.lattice.closed_tiles].any(axis=1))
        self._is_partial = self.anywhere_in_piece(at_edge) & (present[supertiles] < ancestry.sizes)

    def _leaders(self, supertiles: Array) -> Array:
        patch = self._patch
        neighbors = patch.lattice.neighbors
        links = neighbors[supertiles[neighbors[:, 0]] == supertiles[neighbors[:, 1]]]
        by_id = np.argsort(patch.ids)
        ranks = np.argsort(by_id)
        leaders: Array = by_id[components(len(patch), ranks[links])[ranks]]
        return leaders

    def anywhere_in_piece(self, flags: Array) -> Array:
        """Say, for each tile, whether the flag of any tile in its piece is set."""
        found: Array = np.bincount(self.leaders[flags], minlength=len(flags))[self.leaders] > 0
        return found

    def tiles_of(self, leader: int) -> Array:
        start = self._starts[leader]
        return self._by_leader[start : start + self._sizes[leader]]

    def _poses(self) -> tuple[Array, Array, Array]:
        """Return, for each tile, the turn and the first corner of its leader, and a hash of how it lies from there."""
        shapes = self._patch.shapes
        directions = self._patch.tiles.code.astype(np.int64) % shapes.order
        patterns = pattern_numbers(self._patch, np.arange(len(directions)))
        anchors = shapes.anchors(self._patch.tiles.at)
        turns = shapes.space.units[directions[self.leaders]]
        origins = anchors[self.leaders]
        codes = patterns * shapes.order + (directions - directions[self.leaders]) % shapes.order
        return turns, origins, scrambled(fingerprints((anchors - origins) / turns) + scrambled(codes))

    def pieces(
        self,
        whole: Array,
        cut_from: Array,
        cut: Array,
        *,
        polygons_of: Callable[[Array], Array],
        set_in: Callable[[Array], Array],
    ) -> MergedPieces:
        """Weld the pieces, from the rows of the whole tiles, and the polygons that were cut from others."""
        is_whole = np.zeros(len(self.leaders), bool)
        is_whole[whole] = True
        is_in_cut_piece = self.anywhere_in_piece(~is_whole)
        beside_cuts = np.flatnonzero(is_whole & is_in_cut_piece)
        owners = self.leaders[np.append(beside_cuts, cut_from)]
        clipped = _welded_by_leader(owners, np.append(polygons_of(beside_cuts), cut), set_in)
        copies = self._copies(np.unique(self.leaders[~is_in_cut_piece]), polygons_of, set_in)
        return MergedPieces(
            np.append(copies.leaders, clipped.leaders),
            np.append(copies.polygons, clipped.polygons),
            np.append(copies.models, clipped.models),
            copies.lost + clipped.lost,
        )

    def _copies(
        self, leaders: Array, polygons_of: Callable[[Array], Array], set_in: Callable[[Array], Array]
    ) -> MergedPieces:
        """Weld the pieces in which no tile was cut."""
        turns, origins, marks = self._poses()
        sums = np.zeros(len(marks), np.uint64)
        np.add.at(sums, self.leaders, marks)
        _, firsts, models = np.unique(sums[leaders], return_index=True, return_inverse=True)
        examples = leaders[firsts]
        outlines = np.array([welded(polygons_of(self.tiles_of(leader))) for leader in examples.tolist()], object)
        outlines = moved(set_in(outlines), 1 / turns[examples], -origins[examples] / turns[examples])
        polygons, their_models = solid_parts(outlines)
        # A gap may leave nothing of a piece, or part it at a narrow waist.
        counts = np.bincount(their_models, minlength=len(examples))
        rows, piece = ranges((np.cumsum(counts) - counts)[models], counts[models])
        # A piece that may lack tiles is whole all the same if it is a copy of one that lacks none.
        is_complete = np.bincount(models, ~self._is_partial[leaders], len(examples)) > 0
        is_whole = (is_complete & (counts == 1))[models]
        owners = leaders[piece]
        placed = moved(polygons[rows], turns[owners], origins[owners])
        lost = int(np.count_nonzero(counts[models] == 0))
        return MergedPieces(owners, placed, np.where(is_whole, models, -1)[piece], lost)


def _welded_by_leader(leaders: Array, polygons: Array, set_in: Callable[[Array], Array]) -> MergedPieces:
    groups = by_value(leaders)
    outlines = np.array([welded(polygons[rows]) for _, rows in groups], object)
    parts, owners = solid_parts(set_in(outlines))
    own_leaders = np.array([leader for leader, _ in groups], int)
    return MergedPieces(own_leaders[owners], parts, np.full(len(parts), -1), len(groups) - len(np.unique(owners)))
