"""What is left of the positive tiles after resolving."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
import shapely

from rhomblang.engine.graph.lattice import Lattice
from rhomblang.engine.tiles.tileset import TileSet
from rhomblang.model.borders import Border
from rhomblang.model.numbers.columns import Array, by_value
from rhomblang.model.numbers.tolerances import DISTINCT, HAIR, TOUCH
from rhomblang.resolving.regions import clip, inside_of, offset, polygons_of, regions, solid_parts


class Pieces(NamedTuple):
    """`whole` lists a tile once for each whole copy of it. `cut[i]` is a polygon cut from tile `cut_from[i]`.

    `negative` holds the regions where the net count is below zero.
    """

    whole: Array
    cut_from: Array
    cut: Array
    negative: Array

    def listed(self, lattice: Lattice) -> tuple[Array, Array, Array]:
        """Return every piece's tile, whether it is whole, and its polygon, in the order of the tiles."""
        tiles = np.append(self.whole, self.cut_from)
        order = np.argsort(tiles, kind="stable")
        return (tiles[order], order < len(self.whole), np.append(tile_polygons(lattice, self.whole), self.cut)[order])

    def renumbered(self, numbers: Array, crop: Border) -> Pieces:
        """Return the pieces for a part of the patch.

        Tiles numbered −1 go, and so do pieces and negative regions beyond the crop.
        """
        whole = numbers[self.whole]
        cut_from = numbers[self.cut_from]
        kept = (cut_from >= 0) & shapely.intersects(inside_of(crop, -HAIR), self.cut)
        return Pieces(whole[whole >= 0], cut_from[kept], self.cut[kept], solid_parts(clip(self.negative, crop))[0])

    def clipped(self, patch: TileSet) -> Pieces:
        if (border := patch.facts.clip_outline) is None:
            return self
        lattice = patch.lattice
        limit = inside_of(border, TOUCH)
        inside = shapely.contains_xy(limit, lattice.points.real, lattice.points.imag)
        crossing = ~inside[lattice.closed_tiles[self.whole]].all(axis=1)
        if not border.is_convex:
            # A corner of a concave border may poke into a tile whose own corners are all inside.
            crossing[~crossing] = ~shapely.contains(limit, tile_polygons(lattice, self.whole[~crossing]))
        tiles = np.append(self.cut_from, self.whole[crossing])
        cut, owners = solid_parts(clip(np.append(self.cut, tile_polygons(lattice, self.whole[crossing])), border))
        negative = solid_parts(clip(self.negative, border))[0]
        return Pieces(self.whole[~crossing], tiles[owners], shapely.orient_polygons(cut), negative)

    def top_layer(self, lattice: Lattice, limit: Border | None) -> Pieces:
        """Return what is seen from above: where the net count is 2 or more, earlier pieces hide later ones."""
        faces, counts = regions(lattice.outline(lattice.weights), limit)
        if not (counts > 1).any():
            return self
        tiles, whole, shapes = self.listed(lattice)
        piled = np.unique(shapely.STRtree(shapes).query(faces[counts > 1], "intersects")[1])
        cores = offset(shapes[piled], -DISTINCT)
        lower, upper = piled[shapely.STRtree(cores).query(cores, "intersects")]
        lower, upper = lower[upper < lower], upper[upper < lower]
        seen = shapes.copy()
        for piece, places in by_value(lower):
            above = offset(shapely.union_all(shapes[upper[places]]), TOUCH)
            seen[piece] = shapes[piece].difference(above)
            whole[piece] = False
        cut, owners = solid_parts(seen[~whole])
        return Pieces(tiles[whole], tiles[~whole][owners], shapely.orient_polygons(cut), self.negative)


def tile_polygons(lattice: Lattice, tiles: Array) -> Array:
    """Return shapely polygons with no corner repeated."""
    polygons = np.empty(len(tiles), object)
    for count, places in by_value((lattice.tiles[tiles] >= 0).sum(axis=1)):
        polygons[places] = polygons_of(lattice.corners(tiles[places])[:, :count])
    return polygons
