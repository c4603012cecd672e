"""Resolving: negative tiles cut the positive ones into pieces that make up the net count.

The outline says how often each region must be covered, so the negative tiles themselves play no further
part. As many positive tiles as fit are kept whole, and the gaps are cut from the rest. Where the net count is
2 or more, each further layer is cut from what the tiles have not given yet.
"""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
import shapely

from rhomblang.engine.supertiles.outline import Outline
from rhomblang.engine.tiles.shapes import Shapes
from rhomblang.model.borders import Border
from rhomblang.model.numbers.columns import Array, by_value, ranges
from rhomblang.model.numbers.geometry import cells_around, cells_of
from rhomblang.model.numbers.tolerances import DISTINCT, HAIR, NODING_GRID, TOUCH
from rhomblang.model.placed import Placed
from rhomblang.model.progress import Progress, unwatched
from rhomblang.resolving.gaps import Remains
from rhomblang.resolving.overlaps import Overlaps
from rhomblang.resolving.packing import pack
from rhomblang.resolving.pieces import Pieces
from rhomblang.resolving.regions import moved, offset, polygon_of, regions, solid_parts
from rhomblang.resolving.symmetry import Symmetry
from rhomblang.resolving.thinning import thinned

_CELL = 6


def resolve(
    shapes: Shapes,
    tiles: Placed,
    outline: Outline | None,
    symmetries: Sequence[Symmetry],
    *,
    limit: Array | None,
    one_layer: bool,
    progress: Progress,
) -> Pieces:
    """Cut signed tiles down to the pieces that show.

    With no outline, the net count is 1 everywhere. `limit` is a convex polygon beyond which tiles are missing.

    `one_layer` says that further layers lie only where no piece is wanted.
    """
    positive = np.flatnonzero(tiles.weight > 0)
    border = None if limit is None else Border.of(limit)
    faces, counts = (np.empty(0, object), np.zeros(0, int)) if outline is None else regions(outline, border)
    counts = np.minimum(counts, 1) if one_layer else counts
    positive = positive[thinned(shapes, tiles[positive], faces[counts > 1])]
    overlaps = Overlaps(shapes, tiles[positive], symmetries)
    progress(0.2)
    remains = Remains(overlaps)
    known = np.ones(len(positive), bool)
    if limit is not None:
        inner = polygon_of(limit, -shapes.radius)
        known = shapely.contains_xy(inner, overlaps.middles.real, overlaps.middles.imag)
    if outline is not None:
        _keep_within(remains, faces[counts > 0], known)
    whole = pack(overlaps, remains.left == remains.whole[overlaps.kinds], known)
    remains.left[~known] = 0
    remains.share_out(whole, lambda done: progress(0.3 + 0.7 * done))
    whole = remains.left == remains.whole[overlaps.kinds]

    cut_from = np.flatnonzero((remains.left > 0) & ~whole)
    kept = np.flatnonzero(whole)
    cut_from, cut = _cut_pieces(remains, cut_from)
    if (counts > 1).any():
        kept, cut_from, cut = _with_layers(remains, tiles.weight[positive], faces, counts, known)
    return Pieces(positive[kept], positive[cut_from], cut, faces[counts < 0])


def whole_tiles(shapes: Shapes, tiles: Placed, symmetries: Sequence[Symmetry]) -> Array:
    """Return the numbers of some positive tiles that do not overlap, and leave little uncovered."""
    positive = np.flatnonzero(tiles.weight > 0)
    positive = positive[thinned(shapes, tiles[positive], np.empty(0, object))]
    every = np.ones(len(positive), bool)
    chosen: Array = positive[pack(Overlaps(shapes, tiles[positive], symmetries), every, every)]
    return chosen


def _cleaned(shapes: Array) -> tuple[Array, Array]:
    """Return single polygons, without the spikes that rounding leaves, and where each came from."""
    parts, owners = solid_parts(offset(offset(shapes, -TOUCH, 1e4), TOUCH, 1e4))
    return shapely.orient_polygons(shapely.simplify(parts, TOUCH)), owners


def _cut_pieces(remains: Remains, tiles: Array) -> tuple[Array, Array]:
    numbers, which = np.unique(remains.left[tiles], return_inverse=True)
    parts, owners = _cleaned(remains.shapes[numbers])
    counts = np.bincount(owners, minlength=len(numbers))
    places, tile = ranges((np.cumsum(counts) - counts)[which], counts[which])
    return tiles[tile], moved(parts[places], remains.overlaps.turns[tiles[tile]], remains.overlaps.anchors[tiles[tile]])


def _keep_within(remains: Remains, faces: Array, known: Array) -> None:
    """Cut the known tiles down to the part of each that lies in some regions. Only those at the border need work."""
    overlaps = remains.overlaps
    region = shapely.union_all(faces, grid_size=NODING_GRID)
    shapely.prepare(region)
    radius = overlaps.shapes.diameter
    border = shapely.get_coordinates(shapely.segmentize(shapely.boundary(region), radius)) @ [1, 1j]
    near = np.isin(cells_of(overlaps.middles[:, None], radius / 2), cells_around(cells_of(border[:, None], radius / 2)))
    remains.left[known & ~near & ~shapely.contains_xy(region, overlaps.middles.real, overlaps.middles.imag)] = 0
    tiles = np.flatnonzero(known & near & (remains.left > 0))
    cores = overlaps.polygons(overlaps.kinds[tiles], overlaps.corners(tiles), HAIR)
    remains.left[tiles[~shapely.intersects(region, cores)]] = 0
    tiles = tiles[(remains.left[tiles] > 0) & ~shapely.contains(region, cores)]
    # The region is first cut down to each tile's neighbourhood, since it may have a very long border.
    local = np.empty(len(tiles), object)
    for _, places in by_value(cells_of(overlaps.middles[tiles, None], _CELL * radius / 2)):
        middle = overlaps.middles[tiles[places[0]]]
        reach = (_CELL + 2) * radius
        box = middle.real - reach, middle.imag - reach, middle.real + reach, middle.imag + reach
        local[places] = shapely.intersection(region, shapely.box(*box))
    inside = shapely.intersection(remains.in_plane(tiles, remains.left[tiles]), local)
    remains.left[tiles] = remains.numbered(remains.in_frames(tiles, shapely.buffer(inside, 0)))


def _with_layers(
    remains: Remains, weights: Array, faces: Array, counts: Array, known: Array
) -> tuple[Array, Array, Array]:
    """Return the whole tiles, the cut ones and their pieces, once the layers after the first are added.

    A tile's stack has the part of it that is used at least once, at least twice, and so on.
    """
    kinds = remains.overlaps.kinds
    stacks = {tile: [remains.shapes[remains.left[tile]]] for tile in np.flatnonzero(remains.left).tolist()}
    for layer in range(2, int(counts.max()) + 1):
        remains.left = np.where(known, remains.whole[kinds], 0)
        _keep_within(remains, faces[counts >= layer], known)
        spent = [tile for tile in np.flatnonzero(remains.left).tolist() if len(stacks.get(tile, ())) >= weights[tile]]
        used = offset([stacks[tile][int(weights[tile]) - 1] for tile in spent], TOUCH)
        remains.left[spent] = remains.numbered(shapely.difference(remains.shapes[remains.left[spent]], used))
        remains.share_out(np.zeros(len(kinds), bool), unwatched, partly_used=True)
        for tile in np.flatnonzero(remains.left).tolist():
            stack = stacks.setdefault(tile, [])
            piece = offset(remains.shapes[remains.left[tile]], 2 * TOUCH)
            for depth, part in enumerate(stack):
                stack[depth] = part.union(piece)
                piece = part.intersection(piece).buffer(0)
            if len(stack) < weights[tile] and piece.area > DISTINCT:
                stack.append(piece)
    tiles = np.array([tile for tile, stack in stacks.items() for _ in stack], np.int64)
    parts = np.array([part for stack in stacks.values() for part in stack], object)
    entire = shapely.area(parts) > remains.areas[remains.whole[kinds[tiles]]] - DISTINCT
    cut, owners = _cleaned(parts[~entire])
    cut_from = tiles[~entire][owners]
    return (
        np.sort(tiles[entire]),
        cut_from,
        moved(cut, remains.overlaps.turns[cut_from], remains.overlaps.anchors[cut_from]),
    )
