"""Resolving: negative tiles cut the positive ones into pieces that make up the net count.

Positive tiles that overlap no negative one are whole, and cost nothing. The others, with the
negative ones, have an outline that says how often each region must be covered. As many of them as
fit are kept whole. The gaps that then remain are cut from the rest, largest overlap first.
"""

from __future__ import annotations

import numpy as np
import shapely

from rhomblang.engine.lattice import Lattice
from rhomblang.engine.signed import refuse_contested
from rhomblang.engine.tileset import Box
from rhomblang.engine.window import Window
from rhomblang.model.columns import Array, by_value
from rhomblang.model.plane import cells_around, cells_of, inset
from rhomblang.resolving.gaps import fill_gaps
from rhomblang.resolving.packing import pack
from rhomblang.resolving.pieces import Pieces
from rhomblang.resolving.regions import polygon_of, polygons_of, regions

# Tiles overlap if they still do when shrunk by this much.
_SHRINK = 1e-6


def resolve(lattice: Lattice, most: int, limit: Array | None = None) -> Pieces:
    """`limit` is a polygon beyond which tiles are missing, so that net counts there mean nothing."""
    weights = lattice.weights
    corners = lattice.corners()
    nothing = np.empty(0, object)
    near = _near_negatives(corners, weights < 0)
    refuse_contested(len(near), most)
    shapes = polygons_of(corners[near])
    cores = np.empty(len(near), object)
    for count, places in by_value((lattice.tiles[near] >= 0).sum(axis=1)):
        cores[places] = polygons_of(inset(corners[near[places], :count], _SHRINK))
    minus = weights[near] < 0
    contested = ~minus & _overlapped(cores, cores[minus])
    disputed = np.zeros_like(weights)
    disputed[near[contested | minus]] = weights[near[contested | minus]]
    copies = weights - disputed
    if limit is not None:
        # A tile beyond the limit may have a huge weight that nothing here cancels.
        first = corners[:, 0]
        copies = copies * shapely.contains_xy(polygon_of(limit), first.real, first.imag)
    if not minus.any():
        return Pieces(np.repeat(np.arange(len(weights)), copies.astype(np.int64)), np.zeros(0, int), nothing, nothing)
    box = Box.around(corners[near])
    frame = Window(False, box.size / 2).grown(1).outline() + box.middle if limit is None else limit
    tiles, shapes, cores = near[contested], shapes[contested], cores[contested]

    faces, counts = regions(lattice.outline(disputed), frame)
    supply = np.minimum(weights[tiles], max(counts.max(initial=0), 0)).astype(np.int64)
    kept = _keep_whole(cores, corners[tiles], supply, faces, counts, frame)
    remaining = disputed.copy()
    remaining[tiles] -= kept.astype(weights.dtype)
    gaps, needs = regions(lattice.outline(remaining), frame)
    owners, cut = fill_gaps(gaps[needs > 0], needs[needs > 0].astype(np.int64), shapes, cores, supply - kept)
    # In several layers, the parts cut from a tile can add up to all of it.
    entire = shapely.area(cut) > shapely.area(shapes[owners]) - 1e-7
    copies = copies.astype(np.int64)
    copies[tiles] = kept + np.bincount(owners[entire], minlength=len(tiles))
    whole = np.repeat(np.arange(len(weights)), copies)
    return Pieces(whole, tiles[owners[~entire]], shapely.orient_polygons(cut[~entire]), faces[counts < 0])


def _overlapped(cores: Array, others: Array) -> Array:
    # Where tiles are dense, one point of each settles nearly all, and far more cheaply.
    found = np.zeros(len(cores), bool)
    found[shapely.STRtree(shapely.point_on_surface(cores)).query(others, "intersects")[1]] = True
    rest = np.flatnonzero(~found)
    found[rest[shapely.STRtree(others).query(cores[rest], "intersects")[0]]] = True
    return found


def _near_negatives(corners: Array, negative: Array) -> Array:
    """The tiles in or next to a coarse square that holds a negative tile."""
    if not negative.any():
        return np.zeros(0, int)
    cells = cells_of(corners, np.abs(corners - corners.mean(axis=1, keepdims=True)).max())
    return np.flatnonzero(np.isin(cells, cells_around(cells[negative])))


def _keep_whole(cores: Array, corners: Array, supply: Array, faces: Array, counts: Array, frame: Array) -> Array:
    """How many copies of each tile to keep whole, packing one layer at a time."""
    face, tile = shapely.STRtree(cores).query(faces, "intersects")
    limit = polygon_of(frame)
    # The least net count under each tile.
    floor = np.where(shapely.contains(limit, cores), np.iinfo(np.int64).max, 0)
    np.minimum.at(floor, tile, counts[face].astype(np.int64))
    kept = np.zeros(len(cores), np.int64)
    for layer in range(int(floor.max(initial=0)), 0, -1):
        fitting = np.flatnonzero((floor >= layer) & (kept < supply))
        if len(fitting):
            kept[fitting[pack(cores[fitting], corners[fitting])]] += 1
    return kept
