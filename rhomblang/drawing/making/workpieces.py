"""Everything that there is to make of a patch: whole tiles, and pieces that were cut."""

from __future__ import annotations

import functools
from typing import Any

import numpy as np
import shapely

from rhomblang.drawing.making.merging import MergedPieces, Merging
from rhomblang.drawing.making.outlines import Outlines
from rhomblang.drawing.ornament.photo import Photo
from rhomblang.drawing.page import Page
from rhomblang.drawing.picture import Paths
from rhomblang.errors import Diagnostic, counted, listed
from rhomblang.model.borders import Border
from rhomblang.model.numbers.columns import Array, by_value
from rhomblang.model.numbers.tolerances import DISTINCT, HAIR, POINT_STEP, ROUNDING, TOUCH, snapped
from rhomblang.resolving.net import Net
from rhomblang.resolving.pieces import Pieces
from rhomblang.resolving.regions import SHARP, inside_of, moved, offset, polygons_of, solid_parts


class Workpieces:
    """`pieces` are shaped and set in already. Its whole tiles have the `outlines` of their kinds."""

    def __init__(self, net: Net, page: Page, photo: Photo | None = None) -> None:
        self.net = net
        self.patch = net.patch
        self.shapes = net.patch.shapes
        self.outlines = Outlines(net.patch, page)
        levels = net.patch.facts.style.merge
        self.merging = None if levels is None else Merging(net.patch, levels, photo)
        self._lost_pieces = 0

    def placements(self, tiles: Array) -> tuple[Array, Array, Array]:
        """Return the kind, turn and first corner of each of some tiles."""
        placed = self.patch.tiles[tiles]
        kinds, turns = placed.kinds_and_turns(self.shapes.order)
        return kinds, self.shapes.space.units[turns], self.shapes.anchors(placed.at)

    def polygons(self, tiles: Array, by_kind: Array | None = None) -> Array:
        kinds, turns, anchors = self.placements(tiles)
        return moved((self.outlines.made if by_kind is None else by_kind)[kinds], turns, anchors)

    def sides(self, tiles: Array) -> tuple[Paths, Array]:
        """Return each shaped stretch round some tiles, once, and whether two of them share it. The gap is ignored."""
        kinds, turns, anchors = self.placements(tiles)
        copies = [(points, rows) for kind, rows in by_value(kinds) for points in self.outlines.stretches(kind)]
        middles = [anchors[rows] + turns[rows] * (points[0] + points[-1]) / 2 for points, rows in copies]
        lengths = [np.full(len(rows), abs(points[-1] - points[0])) for points, rows in copies]
        # Two stretches with one middle differ in length if one is a side that stays straight.
        keys = np.concatenate([np.zeros(0, complex), *middles]) + np.pi * 1j * np.concatenate([np.zeros(0), *lengths])
        _, firsts, uses = np.unique(
            snapped(keys, POINT_STEP * self.shapes.size / 100), return_index=True, return_counts=True
        )
        owners = np.zeros(len(keys), np.int8)
        owners[firsts] = uses
        parts = []
        start = 0
        for points, rows in copies:
            first = rows[owners[start : start + len(rows)] > 0]
            start = start + len(rows)
            parts.append(Paths.rows(anchors[first, None] + turns[first, None] * points, closed=False))
        return Paths.joined(parts), owners[owners > 0] > 1

    @functools.cached_property
    def shaped_pieces(self) -> Pieces:
        """Tile by tile, before any is merged or set in."""
        patch = self.patch
        nothing = np.empty(0, object)
        if patch.facts.style.shaped and patch.facts.clip_outline is not None and len(patch):
            return self._shaped_within(patch.facts.clip_outline)
        return self.net.visible or Pieces(np.arange(len(patch)), np.zeros(0, int), nothing, nothing)

    def merged_with(self, tile: int) -> Array:
        """Return the tiles of the piece that a tile leads."""
        return self.merging.tiles_of(tile) if self.merging else np.array([tile])

    def named_kinds(self, tiles: Array) -> Array:
        """Return the kind that each tile's piece is named for: its own, or its supertile's if it is merged."""
        return self.merging.kinds[tiles] if self.merging else self.shapes.kinds(self.patch.tiles.code[tiles])

    def _each_polygon(self, pieces: Pieces) -> tuple[Array, Array]:
        """Return the tile and the shaped polygon of every piece, whole or cut."""
        polygons = np.append(self.polygons(pieces.whole, self.outlines.shaped), pieces.cut)
        return np.append(pieces.whole, pieces.cut_from), polygons

    @functools.cached_property
    def tile_pieces(self) -> Pieces:
        """What is drawn of each tile, whether or not it is merged with others."""
        if not self.merging:
            return self.pieces
        if not self.outlines.gap:
            return self.shaped_pieces
        tiles, polygons = self._each_polygon(self.shaped_pieces)
        tile, piece = shapely.STRtree(self.pieces.cut).query(polygons, "intersects")
        cut, owners = solid_parts(shapely.intersection(polygons[tile], self.pieces.cut[piece]))
        return Pieces(tiles[:0], tiles[tile[owners]], cut, cut[:0])

    @functools.cached_property
    def _merged(self) -> MergedPieces:
        assert self.merging is not None
        tiles = self.shaped_pieces
        return self.merging.pieces(
            tiles.whole, tiles.cut_from, tiles.cut, polygons_of=self.polygons, set_in=self.outlines.set_in
        )

    @functools.cached_property
    def pieces(self) -> Pieces:
        """A merged piece has a polygon of its own, as if it had been cut from its leader."""
        patch = self.patch
        pieces = self.shaped_pieces
        if self.merging:
            merged = self._merged
            self._lost_pieces = merged.lost
            return Pieces(pieces.whole[:0], merged.leaders, shapely.orient_polygons(merged.polygons), pieces.negative)
        cut, owners = solid_parts(self.outlines.set_in(pieces.cut))
        self._lost_pieces = len(pieces.cut) - len(np.unique(owners))
        whole = pieces.whole[shapely.area(self.outlines.made)[self.shapes.kinds(patch.tiles.code[pieces.whole])] > 0]
        return Pieces(whole, pieces.cut_from[owners], shapely.orient_polygons(cut), pieces.negative)

    @property
    def models(self) -> Array:
        """For each of `pieces.cut`: −1 if it was truly cut, or else a number that merged copies share."""
        return self._merged.models if self.merging else np.full(len(self.pieces.cut), -1)

    @property
    def is_empty(self) -> bool:
        return not len(self.pieces.whole) and not len(self.pieces.cut)

    def _shaped_within(self, outline: Border) -> Pieces:
        """Cut the shaped tiles at a border.

        A knob whose tile is outside the border stays with the tile that it would have gone into.
        """
        patch = self.patch
        border = inside_of(outline)
        assert patch.facts.window is not None
        straight = patch.shapes.polygons(patch.tiles)
        depth = -patch.facts.window.distance(straight.mean(axis=1) - patch.facts.center) / self.shapes.diameter
        near = np.flatnonzero(depth < 4)
        shaped = self.polygons(near, self.outlines.shaped)
        unshaped = polygons_of(straight[near])
        parts, owners = solid_parts(shapely.intersection(shaped, border))
        rooted = shapely.area(shapely.intersection(parts, unshaped[owners])) > ROUNDING
        parts = parts[rooted]
        owners = owners[rooted]
        uncovered = border.difference(shapely.union_all(offset(parts, ROUNDING, SHARP)))
        spare = np.where(depth[near] < 2, shapely.intersection(unshaped, uncovered), None)
        grows = shapely.area(spare) > DISTINCT
        changed = np.flatnonzero(grows | ~shapely.contains(inside_of(outline, TOUCH), shaped))
        joined = []
        for tile in changed.tolist():
            gained: Any = spare[tile] if grows[tile] else []
            own_parts = np.append(parts[owners == tile], gained)
            joined.append(shapely.union_all(offset(own_parts, TOUCH, SHARP)))
        cut, which = solid_parts(shapely.simplify(offset(np.array(joined, object), -TOUCH, SHARP), HAIR))
        return Pieces(np.delete(np.arange(len(patch)), near[changed]), near[changed][which], cut, cut[:0])

    def warnings(self) -> list[Diagnostic]:
        shapes = self.shapes
        found = list(self.outlines.warnings)
        gone = [shapes.label(kind) for kind in shapes.sides if not self.outlines.made[kind].area]
        lost = [f"every {label}" for label in dict.fromkeys(gone)]
        if self._lost_pieces:
            lost.append(counted(self._lost_pieces, "piece" if self.merging else "cut piece"))
        if lost:
            found.append(self.about_the_gap(listed(lost)))
        return found

    def about_the_gap(self, lost: str) -> Diagnostic:
        gap = self.patch.facts.style.gap
        hint = "a bare number is in edge lengths, so write a unit, as in 2mm, or use a smaller one"
        if all(self.outlines.made[kind].area for kind in self.shapes.sides):
            hint = "they are narrower than the gap"
        elif gap and gap.unit:
            hint = "use a smaller gap or longer edges"
        return Diagnostic(f"the gap leaves nothing of {lost}", hint, self.patch.facts.places.get("gap"))
