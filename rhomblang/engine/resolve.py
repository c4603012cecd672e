"""Resolving: negative tiles cut the positive ones into pieces that make up the net count.

Positive tiles that overlap no negative one are whole, and cost nothing. The others, with the
negative ones, have an outline that says how often each region must be covered. As many of them as
fit are kept whole. The gaps that then remain are cut from the rest, largest overlap first.
"""

from __future__ import annotations

import numpy as np
import shapely

from rhomblang.engine.lattice import Lattice
from rhomblang.engine.packing import pack
from rhomblang.engine.patch import Box
from rhomblang.engine.pieces import Pieces
from rhomblang.engine.regions import polygon_of, polygons_of, regions, solid_parts
from rhomblang.engine.window import Window
from rhomblang.errors import LimitError, spoken
from rhomblang.model.columns import Array, by_value, distinct, ranges

MAX_CONTESTED = 1_000_000
# Tiles overlap if they still do when shrunk by this much.
_SHRINK = 1e-6
# Wider gaps are halved, since the cost of filling one grows faster than its size.
_WIDEST_GAP = 5.0


def resolve(lattice: Lattice, limit: Array | None = None) -> Pieces:
    """`limit` is a polygon beyond which tiles are missing, so that net counts there mean nothing."""
    weights = lattice.weights
    corners = lattice.corners()
    nothing = np.empty(0, object)
    near = _near_negatives(corners, weights < 0)
    if len(near) > MAX_CONTESTED:
        raise LimitError(
            f"{spoken(len(near))} tiles are negative or beside a negative one, over the limit of "
            f"{MAX_CONTESTED:,} for resolving",
            "use fewer generations or a crop, or draw the raw tiles with --view signed",
        )
    shapes = polygons_of(corners[near])
    cores = shapely.buffer(shapes, -_SHRINK, join_style="mitre")
    minus = weights[near] < 0
    contested = np.zeros(len(near), bool)
    if minus.any():
        hit = shapely.STRtree(cores[minus]).query_nearest(cores[~minus], max_distance=_SHRINK / 4, all_matches=False)[0]
        contested[np.flatnonzero(~minus)[hit]] = True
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
    owners, cut = _fill(gaps[needs > 0], needs[needs > 0].astype(np.int64), shapes, cores, supply - kept)
    # In several layers, the parts cut from a tile can add up to all of it.
    entire = shapely.area(cut) > shapely.area(shapes[owners]) - 1e-7
    copies = copies.astype(np.int64)
    copies[tiles] = kept + np.bincount(owners[entire], minlength=len(tiles))
    whole = np.repeat(np.arange(len(weights)), copies)
    return Pieces(whole, tiles[owners[~entire]], shapely.orient_polygons(cut[~entire]), faces[counts < 0])


def _near_negatives(corners: Array, negative: Array) -> Array:
    """The tiles in or next to a coarse square that holds a negative tile."""
    if not negative.any():
        return np.zeros(0, int)
    middles = corners.mean(axis=1)
    cells = middles / (2.01 * np.abs(corners - middles[:, None]).max())
    keys = np.floor(cells.real).astype(np.int64) * 2**31 + np.floor(cells.imag).astype(np.int64)
    around = [x * 2**31 + y for x in (-1, 0, 1) for y in (-1, 0, 1)]
    return np.flatnonzero(np.isin(keys, np.unique(keys[negative])[:, None] + around))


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


def _halved(gaps: Array, needs: Array) -> tuple[Array, Array]:
    while True:
        bounds = shapely.bounds(gaps).reshape(-1, 4)
        sizes = bounds[:, 2:] - bounds[:, :2]
        wide = np.flatnonzero(sizes.max(axis=1, initial=0) > _WIDEST_GAP)
        if not len(wide):
            return gaps, needs
        axis = sizes[wide].argmax(axis=1)
        first, second = bounds[wide] + [-1, -1, 1, 1], bounds[wide] + [-1, -1, 1, 1]
        rows = np.arange(len(wide))
        first[rows, axis + 2] = second[rows, axis] = bounds[wide, axis] + 0.4937 * sizes[wide, axis]
        twice = np.tile(wide, 2)
        halves, owners = solid_parts(shapely.intersection(gaps[twice], shapely.box(*np.vstack([first, second]).T)))
        gaps, needs = (
            np.append(np.delete(gaps, wide), halves),
            np.append(np.delete(needs, wide), needs[twice[owners]]),
        )


def _fill(gaps: Array, needs: Array, shapes: Array, cores: Array, supply: Array) -> tuple[Array, Array]:
    """Cover each gap as often as it needs. Returns the tile that each piece is from, and the pieces."""
    gaps, needs = _halved(gaps, needs)
    spare = np.flatnonzero(supply > 0)
    gap, tile = shapely.STRtree(cores[spare]).query(gaps, "intersects")
    tile = spare[tile]
    overlap = shapely.area(shapely.intersection(gaps[gap], shapes[tile])).round(7)
    order = np.lexsort((tile, -overlap, gap))
    # Each gap gets a queue of tiles, with an entry for each copy that it could use.
    copy, entry = ranges(np.zeros(len(order), int), np.minimum(supply[tile], needs[gap])[order])
    gap, tile = gap[order][entry], tile[order][entry]
    place, end = (np.searchsorted(gap, np.arange(len(gaps)), side) for side in ("left", "right"))
    entries, parts = [np.zeros(0, int)], [np.empty(0, object)]
    while (live := place < end).any():
        gaps, needs, place, end = gaps[live], needs[live], place[live], end[live]
        hit = np.flatnonzero(shapely.intersects(cores[tile[place]], gaps))
        taken, taker = solid_parts(shapely.intersection(gaps[hit], shapes[tile[place[hit]]]))
        left, leaver = solid_parts(shapely.difference(gaps[hit], shapes[tile[place[hit]]]))
        entries.append(place[hit[taker]])
        parts.append(taken)
        missed = np.delete(np.arange(len(gaps)), hit)
        deeper = needs[hit[taker]] > 1
        parents = np.concatenate([missed, hit[leaver], hit[taker][deeper]])
        gaps = np.concatenate([gaps[missed], left, taken[deeper]])
        needs = needs[parents] - (np.arange(len(parents)) >= len(missed) + len(left))
        place, end = place[parents] + 1, end[parents]
    used, cut = np.concatenate(entries), np.concatenate(parts)
    examples, numbers = distinct([tile[used], copy[used]])
    joined = cut[examples]
    for number, places in by_value(numbers):
        if len(places) > 1:
            joined[number] = shapely.union_all(cut[places])
    # Shrinking and growing again takes off the spikes that rounding leaves along collinear sides.
    cleaned = shapely.buffer(
        shapely.buffer(joined, -1e-8, join_style="mitre", mitre_limit=1e4), 1e-8, join_style="mitre", mitre_limit=1e4
    )
    pieces, owners = solid_parts(cleaned)
    return tile[used[examples]][owners], pieces
