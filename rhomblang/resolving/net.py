"""The net result of a set of tiles, worked out when it is asked for. shapely is loaded only then."""

from __future__ import annotations

import contextlib
import functools
from collections.abc import Iterator
from typing import TYPE_CHECKING

import numpy as np

from rhomblang.engine.tiles.tileset import ListedTiles, Progress, TileSet, unwatched
from rhomblang.model.numbers.columns import Array
from rhomblang.model.placed import Placed
from rhomblang.resolving.limits import check_contested
from rhomblang.resolving.symmetry import Symmetry, symmetries_of

if TYPE_CHECKING:
    from rhomblang.resolving.pieces import Pieces

# Longer outlines are not searched for overlaps unasked.
_LONGEST_SURVEYED = 40_000
_LONGEST_STREAMED = 400_000


class Net:
    """`resolved` gives the pieces where they are known already, and `clipped` says that they were cut at the crop too.

    `one_layer` says that no point is covered twice, where the patch itself does not know that.
    """

    def __init__(
        self, patch: TileSet, *, resolved: Pieces | None = None, clipped: bool = False, one_layer: bool = False
    ) -> None:
        self.patch, self._resolved, self._clipped = patch, resolved, clipped
        self.one_layer = one_layer or patch.side_by_side or patch.covered
        self._progress: Progress = unwatched

    @contextlib.contextmanager
    def watched(self, progress: Progress) -> Iterator[None]:
        """Any resolving that is set off within this block reports how far it is."""
        self._progress = progress
        try:
            yield
        finally:
            self._progress = unwatched

    def _resolve(self, tiles: Placed, limit: Array | None) -> Pieces:
        from rhomblang.resolving.resolve import resolve

        patch = self.patch
        outline = patch.outline_around(tiles)
        return resolve(
            patch.shapes,
            tiles,
            outline,
            self._symmetries,
            limit=limit,
            one_layer=self.one_layer,
            progress=self._progress,
        )

    @functools.cached_property
    def _symmetries(self) -> list[Symmetry]:
        return symmetries_of(*self.patch.likeness())

    @functools.cached_property
    def contested(self) -> Net | None:
        """The contested tiles on their own, with the pieces that they have here."""
        patch, parts = self.patch, []
        for part in patch.contested():
            parts.append(part)
            check_contested(sum(len(part.tiles) for part in parts))
        if not parts:
            return None
        tiles, own = Placed.joined([part.tiles for part in parts]), np.concatenate([part.own for part in parts])
        pieces = self._resolve(tiles, parts[0].limit)
        if (crop := patch.crop_outline) is not None:
            pieces = pieces.renumbered(np.where(own, np.cumsum(own) - 1, -1), crop)
        return Net(ListedTiles(patch.facts, patch.shapes, tiles[own]), resolved=pieces, one_layer=self.one_layer)

    @functools.cached_property
    def unclipped(self) -> Pieces:
        from rhomblang.resolving.pieces import Pieces

        if self._resolved:
            return self._resolved
        if self.contested is None:
            if np.all(self.patch.tiles.weight == 1):
                return Pieces(np.arange(len(self.patch)), np.zeros(0, int), *np.empty((2, 0), object))
            return self._resolve(self.patch.tiles, None)
        if not self.patch.streams:
            return self.contested.unclipped
        tiles, pieces = self.patch.tiles, self.contested.unclipped
        contested = self.patch.is_contested(tiles)
        near, clear = np.flatnonzero(contested), np.flatnonzero(~contested)
        whole = np.append(near[pieces.whole], np.repeat(clear, tiles.weight[clear].astype(np.int64)))
        return pieces._replace(whole=np.sort(whole), cut_from=near[pieces.cut_from])

    @functools.cached_property
    def pieces(self) -> Pieces:
        return self.unclipped if self._clipped else self.unclipped.clipped(self.patch)

    @functools.cached_property
    def visible(self) -> Pieces | None:
        """One layer of pieces, or None if the tiles are that already."""
        patch = self.patch
        if self.one_layer:
            return None if patch.single_layer and patch.frame is None else self.pieces
        from rhomblang.resolving.regions import regions

        if patch.single_layer and patch.frame is None:
            counts = regions(patch.lattice.outline(patch.lattice.weights))[1]
            if not (counts > 1).any():
                return None
        return self.pieces.top_layer(patch.lattice, patch.crop_outline)

    @property
    def streams(self) -> bool:
        """Where positive tiles overlap, which of them shows cannot be settled one strip at a time."""
        patch = self.patch
        if not patch.streams or patch.side_by_side or patch.covered:
            return patch.streams
        from rhomblang.resolving.regions import regions

        outline = patch.uncropped_outline(_LONGEST_STREAMED)
        return outline is not None and not (regions(outline)[1] > 1).any()

    def supertile_borders(self, level: int) -> Array:
        """Signed supertiles lie on one another, so only those that would stay whole are outlined.

        Where even their walks cross, each side is drawn straight from corner to corner.
        """
        patch = self.patch
        supertiles = patch.supertiles(level)
        if not patch.side_by_side and len(supertiles):
            from rhomblang.resolving.regions import any_cross
            from rhomblang.resolving.resolve import whole_tiles

            supertiles = patch.shapes.merged(supertiles)
            supertiles = supertiles[whole_tiles(patch.shapes, supertiles, self._symmetries)]
            if any_cross(patch.borders_of(supertiles[:200], level)[:20_000]):
                return patch.chords_of(supertiles, level)
        return patch.borders_of(supertiles, level)

    def overlap(self) -> complex | None:
        """A place with two or more layers of tiles, if one is easily found."""
        outline = None if self.patch.covered else self.patch.uncropped_outline(_LONGEST_SURVEYED)
        if outline is None:
            return None
        from rhomblang.resolving.regions import inner_points, regions

        faces, counts = regions(outline, self.patch.crop_outline)
        places = inner_points(faces[np.abs(counts) > 1])
        return complex(places[0]) if len(places) else None
