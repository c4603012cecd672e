"""The net result of a set of tiles, worked out when it is asked for. shapely is loaded only then."""

from __future__ import annotations

import contextlib
import functools
from collections.abc import Iterator
from typing import TYPE_CHECKING

import numpy as np

from rhomblang.engine.supertiles.outline import Outline
from rhomblang.engine.tiles.tileset import ListedTiles, TileSet
from rhomblang.model.numbers.columns import Array
from rhomblang.model.placed import Placed
from rhomblang.model.progress import Progress, unwatched
from rhomblang.model.settings import Settings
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
        self.patch = patch
        self._resolved = resolved
        self._clipped = clipped
        self.one_layer = one_layer or patch.stack is None or patch.covered
        self._progress: Progress = unwatched

    def with_settings(self, settings: Settings) -> Net:
        """Return the same pieces in another style."""
        patch = self.patch.with_settings(settings)
        return Net(patch, resolved=self._resolved, clipped=self._clipped, one_layer=self.one_layer)

    @contextlib.contextmanager
    def watched(self, progress: Progress) -> Iterator[None]:
        """Watch the resolving. Any resolving that is set off within this `with` statement reports how far it is."""
        self._progress = progress
        try:
            yield
        finally:
            self._progress = unwatched

    def _resolve(self, tiles: Placed, limit: Array | None) -> Pieces:
        from rhomblang.resolving.resolve import resolve

        patch = self.patch
        assert patch.stack is not None
        outline = patch.stack.outline_around(tiles)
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
        assert self.patch.stack is not None
        return symmetries_of(*self.patch.stack.likeness())

    @functools.cached_property
    def contested(self) -> Net | None:
        """The contested tiles on their own, with the pieces that they have here."""
        patch = self.patch
        parts = []
        for part in patch.stack.contested() if patch.stack is not None else ():
            parts.append(part)
            check_contested(sum(len(part.tiles) for part in parts))
        if not parts:
            return None
        tiles = Placed.joined([part.tiles for part in parts])
        own = np.concatenate([part.own for part in parts])
        pieces = self._resolve(tiles, parts[0].limit)
        if (crop := patch.facts.crop_outline) is not None:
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
        if self.patch.stream is None or self.patch.stack is None:
            return self.contested.unclipped
        tiles = self.patch.tiles
        pieces = self.contested.unclipped
        contested = self.patch.stack.is_contested(tiles)
        near = np.flatnonzero(contested)
        clear = np.flatnonzero(~contested)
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
            return None if patch.single_layer and patch.facts.clip_outline is None else self.pieces
        from rhomblang.resolving.regions import regions

        if patch.single_layer and patch.facts.clip_outline is None:
            counts = regions(patch.lattice.outline(patch.lattice.weights))[1]
            if not (counts > 1).any():
                return None
        return self.pieces.top_layer(patch.lattice, patch.facts.crop_outline)

    @property
    def streams(self) -> bool:
        """Where positive tiles overlap, which of them shows cannot be settled one strip at a time."""
        patch = self.patch
        if patch.stream is None or patch.stack is None or patch.covered:
            return patch.stream is not None
        from rhomblang.resolving.regions import regions

        outline = self._uncropped_outline(_LONGEST_STREAMED)
        return outline is not None and not (regions(outline)[1] > 1).any()

    def _uncropped_outline(self, most: int) -> Outline | None:
        return None if self.patch.supertiles is None else self.patch.supertiles.uncropped_outline(most)

    def supertile_borders(self, level: int) -> Array:
        """Return the two ends of each step round the supertiles of a level.

        Signed supertiles lie on one another, so only those that would stay whole are outlined.

        Where even their walks cross, each side is drawn straight from corner to corner.
        """
        patch = self.patch
        if patch.supertiles is None:
            return np.zeros((0, 2), complex)
        supertiles = patch.supertiles.supertiles_at(level)
        if patch.stack is not None and len(supertiles):
            from rhomblang.resolving.regions import any_cross
            from rhomblang.resolving.resolve import whole_tiles

            supertiles = patch.shapes.merged(supertiles)
            supertiles = supertiles[whole_tiles(patch.shapes, supertiles, self._symmetries)]
            if any_cross(patch.supertiles.borders_of(supertiles[:200], level)[:20_000]):
                return patch.supertiles.chords_of(supertiles, level)
        return patch.supertiles.borders_of(supertiles, level)

    def overlap(self) -> complex | None:
        """Return a place with two or more layers of tiles, if one is easily found."""
        outline = None if self.patch.covered else self._uncropped_outline(_LONGEST_SURVEYED)
        if outline is None:
            return None
        from rhomblang.resolving.regions import inner_points, regions

        faces, counts = regions(outline, self.patch.facts.crop_outline)
        places = inner_points(faces[np.abs(counts) > 1])
        return complex(places[0]) if len(places) else None
