"""Cutting pieces from tiles to fill the gaps that whole tiles leave.

Each tile keeps what is left of it that nothing covers yet. In each round, a tile with more left than any
that it overlaps gives all that as its piece, and the others lose it. What is left of a tile is a shape in
its own frame, and few different shapes occur, so each cut is made once and then looked up.
"""

from __future__ import annotations

import numpy as np
import shapely

from rhomblang.model.numbers.columns import Array, distinct
from rhomblang.model.numbers.tolerances import HAIR, MEASURE_STEP, ROUNDING, SHAPE_STEP, snapped
from rhomblang.model.progress import Progress
from rhomblang.resolving.overlaps import Overlaps, Pairs
from rhomblang.resolving.packing import best_rival, ranked
from rhomblang.resolving.regions import moved, offset, polygon_of

_NOTHING = 0


class Remains:
    """`left` has, for each tile, the number of a shape. They start whole."""

    def __init__(self, overlaps: Overlaps) -> None:
        self.overlaps = overlaps
        self.shapes: Array = np.array([shapely.Polygon()], object)
        self.areas: Array = np.zeros(1)
        self._numbers: dict[tuple[float, ...], int] = {}
        kinds = np.flatnonzero(overlaps.shapes.sign)
        self.whole = np.zeros(len(overlaps.outlines), np.int32)
        self.whole[kinds] = self.numbered(overlaps.polygons(kinds, overlaps.outlines[kinds]))
        self.left = self.whole[overlaps.kinds]
        self._cuts: dict[tuple[int, int], int] = {}

    def numbered(self, shapes: Array) -> Array:
        """Return a number for each shape.

        Shapes with the same area, perimeter, middle and bounds are taken to be the same.
        """
        solid = np.flatnonzero(shapely.area(shapes) > HAIR)
        numbers = np.full(len(shapes), _NOTHING, np.int32)
        shapes = shapes[solid]
        middles = shapely.get_coordinates(shapely.centroid(shapes))
        keys = np.column_stack([shapely.area(shapes), shapely.length(shapes), middles, shapely.bounds(shapes)])
        count = len(self.shapes)
        known = self._numbers
        numbers[solid] = [known.setdefault(tuple(key), len(known) + 1) for key in snapped(keys, MEASURE_STEP).tolist()]
        fresh = shapes[np.unique(numbers[solid], return_index=True)[1][np.unique(numbers[solid]) >= count]]
        self.shapes = np.append(self.shapes, fresh)
        self.areas = np.append(self.areas, shapely.area(fresh))
        return numbers

    def in_plane(self, tiles: Array, numbers: Array) -> Array:
        return moved(self.shapes[numbers], self.overlaps.turns[tiles], self.overlaps.anchors[tiles])

    def in_frames(self, tiles: Array, shapes: Array) -> Array:
        back = self.overlaps.turns[tiles].conj()
        return moved(shapes, back, -self.overlaps.anchors[tiles] * back)

    def cover(self, pairs: Pairs, cutters: Array | None = None) -> None:
        """Take from each one the other tile, or else the shape in its own frame that is given for that pair."""
        order = np.argsort(pairs.one.astype(np.int64) << 32 | pairs.sort)
        tiles = pairs.one[order]
        sorts = pairs.sort[order]
        # Each tile has its cuts made one after another, and all tiles move together.
        places = np.flatnonzero(np.diff(tiles, prepend=-1))
        while len(places):
            own = tiles[places]
            if cutters is None:
                self.left[own] = self._looked_up(self.left[own], sorts[places])
            else:
                self.left[own] = self.numbered(shapely.difference(self.shapes[self.left[own]], cutters[order[places]]))
            places = places[(self.left[own] != _NOTHING) & (places + 1 < len(tiles))] + 1
            places = places[tiles[places] == tiles[places - 1]]

    def _looked_up(self, shapes: Array, sorts: Array) -> Array:
        examples, which = distinct([shapes, sorts])
        keys = list(zip(shapes[examples].tolist(), sorts[examples].tolist(), strict=True))
        if fresh := [key for key in keys if key not in self._cuts]:
            shape, sort = np.array(fresh).T
            cut = shapely.difference(self.shapes[shape], self.overlaps.cutters[sort])
            self._cuts.update(zip(fresh, self.numbered(cut).tolist(), strict=True))
        numbers: Array = np.array([self._cuts[key] for key in keys], np.int32)[which]
        return numbers

    def share_out(self, whole: Array, progress: Progress, partly_used: bool = False) -> None:
        """Leave each tile with its piece. `partly_used` says that a tile may not have all of itself to give."""
        waiting = (self.left != _NOTHING) & ~whole
        pairs = self.overlaps.pairs.only(waiting[self.overlaps.pairs.one])
        giving = whole
        at_first = waiting.sum()
        while waiting.any():
            progress(1 - waiting.sum() / at_first)
            losing = pairs.only(giving[pairs.other] & waiting[pairs.one])
            self.cover(losing, self._given(losing) if partly_used else None)
            waiting &= self.left != _NOTHING
            pairs = pairs.only(waiting[pairs.one] & waiting[pairs.other])
            sizes = snapped(self.areas / self.areas.max(), SHAPE_STEP)
            ranks = np.where(waiting, ranked(sizes[self.left], self.overlaps.marks), 0)
            giving = waiting & (ranks >= best_rival(pairs, ranks))
            tied = pairs.only(giving[pairs.one] & giving[pairs.other])
            if len(tied.one):
                theirs = self._given(tied) if partly_used else self.overlaps.cutters[tied.sort]
                self._part(tied, theirs, cached=not partly_used)
            waiting &= ~giving

    def _given(self, pairs: Pairs) -> Array:
        """Return what is left of each other tile, in the one's frame."""
        shapes = self.in_frames(pairs.one, self.in_plane(pairs.other, self.left[pairs.other]))
        grown: Array = offset(shapes, ROUNDING)
        return grown

    def _part(self, tied: Pairs, theirs: Array, cached: bool) -> None:
        """Part tiles that are tied.

        Tiles that are images of each other are cut alike: each loses what is nearer to the other.
        """
        examples, which = distinct([tied.sort]) if cached else (np.arange(len(theirs)),) * 2
        one, other = tied.one[examples], tied.other[examples]
        counts = self.overlaps.shapes.corner_count[self.overlaps.kinds]
        corners = zip(self.overlaps.corners(one, one), self.overlaps.corners(other, one), strict=True)
        nearer = [_nearer(a[:i], b[:j]) for (a, b), i, j in zip(corners, counts[one], counts[other], strict=True)]
        self.cover(tied, shapely.intersection(theirs[examples], nearer)[which])


def _nearer(own: Array, other: Array) -> shapely.Geometry:
    """Return the points nearer to the other polygon's middle. If both have one middle, those nearer to its axes."""
    middle = own.mean()
    apart = other.mean() - own.mean()
    far = 4 * np.abs(np.append(own, other) - middle).max()
    if abs(apart) > HAIR:
        halfway = middle + apart / 2
        return polygon_of(halfway + far * np.sign(apart) * np.array([1j, -1j, 1 - 1j, 1 + 1j]))
    for power in range(2, 2 * len(own) + 1):
        # A polygon with this many axes has a moment of that order which points along them.
        lead = ((other - middle) ** power).sum() - ((own - middle) ** power).sum()
        if abs(lead) > HAIR:
            angles = (np.angle(lead) + np.pi * (2 * np.arange(power)[:, None] + [-0.5, 0, 0.5])) / power
            return shapely.union_all([polygon_of(middle + np.append(0, far * np.exp(1j * row))) for row in angles])
    return shapely.Polygon()
