"""The corners of prototiles, in classes that look alike, and the tiles round each vertex of some small patches."""

from __future__ import annotations

import math
from collections.abc import Hashable
from typing import NamedTuple

import numpy as np

from rhomblang.engine.hierarchy import Hierarchy
from rhomblang.engine.junctions import on_segments
from rhomblang.model.columns import Array, add, distinct, narrow, varying
from rhomblang.model.geometry import following
from rhomblang.model.placed import Placed
from rhomblang.model.tolerances import MEASURE_STEP, snapped
from rhomblang.resolving.symmetry import fingerprints, scrambled

# A place along a side is a whole number of these parts of it.
PARTS = 10**8


class Around(NamedTuple):
    """A row for each tile at each vertex, anticlockwise round one vertex after another.

    The vertex is `share` along the tile's `side`, so 0 at a corner. `leaving` is that side's direction.
    """

    tile: Array
    side: Array
    share: Array
    leaving: Array
    # For each vertex: its first row, its exact point, and whether tiles go all round it.
    starts: Array
    points: Array
    complete: Array

    def vertices(self) -> Array:
        """The vertex of each row."""
        return np.repeat(np.arange(len(self.starts)), np.diff(self.starts, append=len(self.tile)))

    def rows(self, vertex: int) -> slice:
        return slice(self.starts[vertex], self.starts[vertex + 1] if vertex + 1 < len(self.starts) else None)


class Corners:
    """Each table has a number for each kind and corner, which is the same for corners that are alike.

    `by_shape` goes by the outline alone, and `flipped` is that table's number for the mirror image. `marked` goes by
    type and arrows too. `inner` also tells apart corners whose descendants differ.
    """

    def __init__(self, hierarchy: Hierarchy) -> None:
        self.hierarchy, self.rule = hierarchy, hierarchy.rule
        rule, original = self.rule, hierarchy.original
        # The prototile that each kind is a tilted copy of.
        self.untilted = np.array([tile.kind for tile in rule.prototiles])
        self.counts = np.array([len(tile.sides) for tile in rule.prototiles])
        self.width = int(self.counts.max())
        self._floats: dict[int, Array] = {}
        tables = np.zeros((3, len(original.rule.prototiles), self.width), np.int64)
        classes: dict[Hashable, int] = {}
        for kind in {*original.kinds, *original.drawn}:
            for corner, walks in enumerate(self._walks(kind)):
                tables[:, kind, corner] = [classes.setdefault(walk, len(classes)) for walk in walks]
        self.by_shape, self.flipped, self.marked = tables[:, self.untilted]
        symmetric = not rule.finish_levels and not hierarchy.census.signed
        self.inner = self._inner_table(self._symmetries() if symmetric else {})

    def _walks(self, kind: int) -> list[tuple[Hashable, Hashable, Hashable]]:
        tile, corners = self.rule.prototiles[kind], self.rule.corners(kind)
        leaving = following(corners) - corners
        bends = np.angle(leaving * np.roll(leaving, 1).conj())
        bends, lengths = (snapped(values, MEASURE_STEP).tolist() for values in (bends, np.abs(leaving)))
        arrows = [(side.edge, side.primed and side.edge not in self.rule.undirected) for side in tile.sides]
        walks: list[tuple[Hashable, Hashable, Hashable]] = []
        for first in range(count := len(corners)):
            order = [(first + i) % count for i in range(count)]
            by_shape = tuple((bends[i], lengths[i]) for i in order)
            flipped = tuple((bends[first - i], lengths[(first - i - 1) % count]) for i in range(count))
            walks.append((by_shape, flipped, (by_shape, tile.label, tile.mirrored, *(arrows[i] for i in order))))
        return walks

    def _inner_table(self, shifts: dict[int, list[int]]) -> Array:
        """`shifts` says by how many corners each prototile can be turned, and be the same with all its descendants."""
        periods = self.counts.copy()
        for kind, own in shifts.items():
            periods[self.untilted == kind] = min(own, default=self.counts[kind])
        numbers: Array = self.untilted[:, None] * self.width + np.arange(self.width) % periods[:, None]
        return numbers

    def _symmetries(self) -> dict[int, list[int]]:
        """Every turn that keeps a prototile's marks is supposed to keep its children, until that is found false."""
        kinds = self.hierarchy.original.kinds
        shifts = {
            kind: (np.flatnonzero(self.marked[kind, 1 : self.counts[kind]] == self.marked[kind, 0]) + 1).tolist()
            for kind in kinds
        }
        while True:
            table = self._inner_table(shifts)
            kept = {
                kind: [shift for shift in shifts[kind] if self._keeps_children(kind, shift, table)] for kind in kinds
            }
            if kept == shifts:
                return shifts
            shifts = kept

    def _keeps_children(self, kind: int, shift: int, table: Array) -> bool:
        rule, children = self.rule, self.hierarchy.tiles.children(kind, 1)
        seen = self.polygons(children, 0) - rule.corners(kind).mean() * rule.inflation * rule.halves_turn(-1)
        turn = np.exp(2j * np.pi * shift / self.counts[kind])
        before, after = (scrambled(self.marks(children, points, table)).sum() for points in (seen, seen * turn))
        return bool(before == after)

    def marks(self, tiles: Placed, points: Array, table: Array) -> Array:
        """A number for each tile, from where its corners are and their classes in a table."""
        kinds = self.kinds(tiles)
        marks: Array = (scrambled(fingerprints(points) + table[kinds].astype(np.uint64)) * self.real(tiles)).sum(axis=1)
        return marks

    def kinds(self, tiles: Placed) -> Array:
        return tiles.code.astype(np.int64) // self.rule.order

    def real(self, tiles: Placed) -> Array:
        """Which places in each tile's row of corners are not padding."""
        real: Array = np.arange(self.width) < self.counts[self.kinds(tiles), None]
        return real

    def polygons(self, tiles: Placed, level: int) -> Array:
        """In the units of the level, filled up with the first corner."""
        rule, key = self.rule, 0 if self.rule.similar else level
        if key not in self._floats:
            self._floats[key] = np.zeros((len(self.counts), self.width), complex)
            for kind in self.hierarchy.kinds if level or rule.similar else self.hierarchy.drawn:
                self._floats[key][kind, : self.counts[kind]] = rule.ruler(key).corners(rule.prototiles[kind].sides)
        kinds, turns = tiles.kinds_and_turns(rule.order)
        polygons: Array = self._floats[key][kinds] * rule.space.units[turns, None]
        polygons += rule.ruler(level).floats(tiles.at)[:, None]
        return polygons

    def exact(self, codes: Array, level: int) -> Array:
        """From the first corner: indexed by coefficient, tile and corner."""
        used, which = np.unique(codes, return_inverse=True)
        table = np.zeros((self.rule.space.degree, len(used), self.width), object)
        for place, code in enumerate(used.tolist()):
            kind, turn = divmod(code, self.rule.order)
            table[:, place, : self.counts[kind]] = self.rule.ruler(level).walk(self.rule.prototiles[kind].sides, turn)[
                :, :-1
            ]
        return narrow(table)[:, which]

    def around(self, tiles: Placed, patches: Array, level: int) -> Around:
        """`patches` says which of several patches, all near the origin, each tile belongs to."""
        real, polygons = self.real(tiles), self.polygons(tiles, level)
        tile, side = np.nonzero(real)
        exact = add(tiles.at[:, :, None], self.exact(tiles.code, level))[:, real]
        examples, vertex = distinct([patches[tile], *varying(exact)])
        sides = (following(polygons) - polygons)[real]
        leaving, share = np.sign(sides), np.zeros(len(tile), np.int64)
        arriving = leaving[np.arange(len(tile)) + np.where(side, -1, self.counts[self.kinds(tiles)][tile] - 1)]
        if self.rule.corners_on_sides and (self.rule.is_stone or not level):
            # Side by side, so that they do not meet.
            row, column = np.divmod(patches[tile], math.isqrt(int(patches.max())) + 1)
            tails = polygons[real] + (column + 1j * row) * (2 * np.abs(polygons).max() + 1)
            on, inside, along = on_segments(tails[examples], tails, tails + sides)
            share = np.append(share, snapped(along / np.abs(sides[on]), 1 / PARTS))
            tile, side, vertex = np.append(tile, tile[on]), np.append(side, side[on]), np.append(vertex, inside)
            leaving, arriving = np.append(leaving, leaving[on]), np.append(arriving, leaving[on])
        order = np.lexsort((np.angle(leaving), vertex))
        starts = np.flatnonzero(np.diff(vertex[order], prepend=-1))
        complete = np.add.reduceat((fingerprints(leaving) - fingerprints(-arriving))[order], starts) == 0
        return Around(tile[order], side[order], share[order], leaving[order], starts, exact[:, examples], complete)
