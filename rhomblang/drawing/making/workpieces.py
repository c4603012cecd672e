"""Everything that there is to make of a patch: whole tiles, and pieces that were cut."""

from __future__ import annotations

import functools

import numpy as np
import shapely

from rhomblang.drawing.making.outlines import Outlines
from rhomblang.drawing.page import Page
from rhomblang.drawing.picture import Paths
from rhomblang.errors import Diagnostic, RuleError, counted, listed
from rhomblang.model.columns import Array, by_value
from rhomblang.model.tolerances import DISTINCT, HAIR, POINT_STEP, ROUNDING, TOUCH, snapped
from rhomblang.resolving.net import Net
from rhomblang.resolving.pieces import Pieces
from rhomblang.resolving.regions import SHARP, moved, offset, polygon_of, polygons_of, solid_parts, welded


class Workpieces:
    """`pieces` are shaped and set in already. Its whole tiles have the `outlines` of their kinds."""

    def __init__(self, net: Net, page: Page) -> None:
        self.net, self.patch, self.shapes = net, net.patch, net.patch.shapes
        self.outlines = Outlines(net.patch, page)
        self._lost_pieces = 0

    def placements(self, tiles: Array) -> tuple[Array, Array, Array]:
        """The kind, turn and first corner of each."""
        placed = self.patch.tiles[tiles]
        kinds, turns = placed.kinds_and_turns(self.shapes.order)
        return kinds, self.shapes.space.units[turns], self.shapes.anchors(placed.at)

    def polygons(self, tiles: Array, by_kind: Array | None = None) -> Array:
        kinds, turns, anchors = self.placements(tiles)
        return moved((self.outlines.made if by_kind is None else by_kind)[kinds], turns, anchors)

    def sides(self, tiles: Array) -> tuple[Paths, Array]:
        """Each shaped stretch round some tiles, once, and whether two of them share it. The gap is ignored."""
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
        parts, start = [], 0
        for points, rows in copies:
            first, start = rows[owners[start : start + len(rows)] > 0], start + len(rows)
            parts.append(Paths.rows(anchors[first, None] + turns[first, None] * points, closed=False))
        return Paths.joined(parts), owners[owners > 0] > 1

    @functools.cached_property
    def _shaped_pieces(self) -> Pieces:
        """Tile by tile, before any is merged or set in."""
        patch, nothing = self.patch, np.empty(0, object)
        if patch.facts.style.shaped and patch.frame is not None and len(patch):
            return self._shaped_in_frame(patch.frame)
        return self.net.visible or Pieces(np.arange(len(patch)), np.zeros(0, int), nothing, nothing)

    @functools.cached_property
    def leaders(self) -> Array:
        """For each tile, the first that it is merged with, or else itself."""
        patch, merge = self.patch, self.patch.facts.style.merge
        if merge is None:
            return np.arange(len(patch))
        if not patch.knows_supertiles:
            hint = "this rule's tiles are signed, so its supertiles lie on one another"
            raise RuleError("only whole tiles can be merged", hint, patch.facts.places.get("merge"))
        _, firsts, numbers = np.unique(patch.ancestors(patch.ids, merge), return_index=True, return_inverse=True)
        leaders: Array = firsts[numbers]
        return leaders

    def merged_with(self, tile: int) -> Array:
        """The tiles of its piece."""
        return np.array([tile]) if self.patch.facts.style.merge is None else np.flatnonzero(self.leaders == tile)

    def _each_polygon(self, pieces: Pieces) -> tuple[Array, Array]:
        """The tile and the shaped polygon of every piece, whole or cut."""
        polygons = np.append(self.polygons(pieces.whole, self.outlines.shaped), pieces.cut)
        return np.append(pieces.whole, pieces.cut_from), polygons

    @functools.cached_property
    def tile_pieces(self) -> Pieces:
        """What is drawn of each tile, whether or not it is merged with others."""
        if self.patch.facts.style.merge is None:
            return self.pieces
        if not self.outlines.gap:
            return self._shaped_pieces
        tiles, polygons = self._each_polygon(self._shaped_pieces)
        tile, piece = shapely.STRtree(self.pieces.cut).query(polygons, "intersects")
        cut, owners = solid_parts(shapely.intersection(polygons[tile], self.pieces.cut[piece]))
        return Pieces(tiles[:0], tiles[tile[owners]], cut, cut[:0])

    @functools.cached_property
    def pieces(self) -> Pieces:
        """A supertile whose tiles are merged counts as a piece that was cut from its first tile."""
        patch, pieces = self.patch, self._shaped_pieces
        if patch.facts.style.merge is not None:
            tiles, polygons = self._each_polygon(pieces)
            groups = by_value(self.leaders[tiles])
            merged, owners = solid_parts(np.array([welded(polygons[rows]) for _, rows in groups], object))
            pieces = Pieces(tiles[:0], np.array([leader for leader, _ in groups], int)[owners], merged, merged[:0])
        cut, owners = solid_parts(self.outlines.set_in(pieces.cut))
        self._lost_pieces = len(pieces.cut) - len(np.unique(owners))
        whole = pieces.whole[shapely.area(self.outlines.made)[self.shapes.kinds(patch.tiles.code[pieces.whole])] > 0]
        return Pieces(whole, pieces.cut_from[owners], shapely.orient_polygons(cut), pieces.negative)

    def _shaped_in_frame(self, corners: Array) -> Pieces:
        """A knob whose tile is outside the frame stays with the tile that it would have gone into."""
        patch, frame = self.patch, polygon_of(corners)
        assert patch.facts.window is not None
        straight = patch.shapes.polygons(patch.tiles)
        depth = -patch.facts.window.distance(straight.mean(axis=1) - patch.facts.center) / self.shapes.diameter
        near = np.flatnonzero(depth < 4)
        shaped, unshaped = self.polygons(near, self.outlines.shaped), polygons_of(straight[near])
        parts, owners = solid_parts(shapely.intersection(shaped, frame))
        rooted = shapely.area(shapely.intersection(parts, unshaped[owners])) > ROUNDING
        parts, owners = parts[rooted], owners[rooted]
        uncovered = frame.difference(shapely.union_all(offset(parts, ROUNDING, SHARP)))
        spare = np.where(depth[near] < 2, shapely.intersection(unshaped, uncovered), None)
        grows = shapely.area(spare) > DISTINCT
        changed = np.flatnonzero(grows | ~shapely.contains(polygon_of(corners, TOUCH), shaped))
        joined = [
            shapely.union_all(
                offset(np.append(parts[owners == tile], spare[tile] if grows[tile] else []), TOUCH, SHARP)
            )
            for tile in changed.tolist()
        ]
        cut, which = solid_parts(shapely.simplify(offset(np.array(joined, object), -TOUCH, SHARP), HAIR))
        return Pieces(np.delete(np.arange(len(patch)), near[changed]), near[changed][which], cut, cut[:0])

    def warnings(self) -> list[Diagnostic]:
        shapes, found = self.shapes, list(self.outlines.warnings)
        gone = [shapes.label(kind) for kind in shapes.sides if not self.outlines.made[kind].area]
        lost = [f"every {label}" for label in dict.fromkeys(gone)]
        if self._lost_pieces:
            lost.append(counted(self._lost_pieces, "cut piece"))
        if lost:
            gap = self.patch.facts.style.gap
            hint = "a bare number is in edge lengths, so write a unit, as in 2mm, or use a smaller one"
            if (gap and gap.unit) or not gone:
                hint = "use a smaller gap or longer edges" if gone else "they are narrower than the gap"
            found.append(
                Diagnostic(f"the gap leaves nothing of {listed(lost)}", hint, self.patch.facts.places.get("gap"))
            )
        return found
