"""The corners of prototiles, in classes that look alike, and the tiles round each vertex of some small patches."""

from __future__ import annotations

from collections.abc import Hashable
from typing import NamedTuple

import numpy as np

from rhomblang.analysis.atlas.marking import Marking
from rhomblang.analysis.atlas.shares import Shares
from rhomblang.analysis.exact.contacts import Polygons, contacts_of, following_rows
from rhomblang.engine.supertiles.hierarchy import Hierarchy
from rhomblang.model.numbers.columns import Array, add, narrow
from rhomblang.model.numbers.geometry import following
from rhomblang.model.placed import Placed


def _as_tuples(points: Array) -> list[tuple[int, ...]]:
    return list(map(tuple, points.T.tolist()))


class Around(NamedTuple):
    """A row for each tile at each vertex, anticlockwise round one vertex after another.

    The vertex is on the tile's `side`, at the share of it that has the number `share`. That is 0 at a corner.
    """

    tile: Array
    side: Array
    share: Array
    # For each vertex: its first row, its exact point, and whether tiles go all round it.
    starts: Array
    points: Array
    complete: Array

    def vertices(self) -> Array:
        """Return the vertex of each row."""
        return np.repeat(np.arange(len(self.starts)), np.diff(self.starts, append=len(self.tile)))

    def rows(self, vertex: int) -> slice:
        return slice(self.starts[vertex], self.starts[vertex + 1] if vertex + 1 < len(self.starts) else None)


class _ChildrenSeen(NamedTuple):
    """For each corner of each child of a tile: the child's kind, the corner's number, and the side that leaves it."""

    kinds: Array
    corners: Array
    sides: list[tuple[int, ...]]

    def by(self, table: Array) -> Hashable:
        """Return a key that is equal for children that lie alike, and are alike by a table of corners."""
        return frozenset(zip(table[self.kinds, self.corners].tolist(), self.sides, strict=True))


class Corners:
    """Each table has a number for each kind and corner, which is the same for corners that are alike.

    `by_shape` goes by the outline alone, and `flipped` is that table's number for the mirror image. `marked` goes by
    type and arrows too. `inner` also tells apart corners whose descendants differ.
    """

    def __init__(self, hierarchy: Hierarchy) -> None:
        self.hierarchy = hierarchy
        self.rule = hierarchy.rule
        rule = self.rule
        original = hierarchy.original
        # The prototile that each kind is a tilted copy of.
        self.untilted = np.array([tile.kind for tile in rule.prototiles])
        self.counts = np.array([len(tile.sides) for tile in rule.prototiles])
        self.width = int(self.counts.max())
        self.shares = Shares(rule.space)
        self._floats: dict[int, Array] = {}
        tables = np.zeros((3, len(original.rule.prototiles), self.width), np.int64)
        classes: dict[Hashable, int] = {}
        for kind in {*original.kinds, *original.drawn}:
            for corner, walks in enumerate(self._walks(kind)):
                tables[:, kind, corner] = [classes.setdefault(walk, len(classes)) for walk in walks]
        self.by_shape, self.flipped, self.marked = tables[:, self.untilted]
        symmetric = not rule.finish_levels and not hierarchy.census.signed
        self.inner = self._inner_table(self._symmetries() if symmetric else {})
        self._tables: dict[Marking, Array] = {Marking.SHAPE: self.by_shape, Marking.ARROWS: self.marked}

    def table(self, marking: Marking) -> Array:
        if marking not in self._tables:
            self._tables[marking] = self._by_descent(hands=marking is Marking.DESCENT_AND_HAND)
        return self._tables[marking]

    def _by_descent(self, *, hands: bool) -> Array:
        """Build the table of corners that goes by descent.

        Corners of one type and shape are taken as alike, until the children that are seen from them differ.
        """
        original = self.hierarchy.original
        tiles = original.rule.prototiles
        corners = [(kind, corner) for kind in {*original.kinds, *original.drawn} for corner in range(self.counts[kind])]
        looks: list[Hashable] = [
            (self.by_shape[kind, corner], tiles[kind].label, hands and tiles[kind].mirrored) for kind, corner in corners
        ]
        table = self._table_of(corners, looks)
        # With a finish, the stars are those of the finished tiles, which have no children.
        if self.rule.finish_levels:
            return table
        views = [self._children_from(kind, corner) for kind, corner in corners]
        while True:
            looks = [(table[corner], view.by(table)) for corner, view in zip(corners, views, strict=True)]
            finer = self._table_of(corners, looks)
            if finer.max() == table.max():
                return table
            table = finer

    def _table_of(self, corners: list[tuple[int, int]], looks: list[Hashable]) -> Array:
        """Return the table in which corners with equal looks have one number."""
        numbers: dict[Hashable, int] = {}
        table = np.zeros((len(self.hierarchy.original.rule.prototiles), self.width), np.int64)
        for corner, look in zip(corners, looks, strict=True):
            table[corner] = numbers.setdefault(look, len(numbers))
        by_tilted_kind: Array = table[self.untilted]
        return by_tilted_kind

    def _walks(self, kind: int) -> list[tuple[Hashable, Hashable, Hashable]]:
        tile = self.rule.prototiles[kind]
        times = self.rule.space.conjugate_times
        leaving = np.diff(self.rule.ruler(0 if tile.finished else self.rule.finish_levels).walk(tile.sides))
        bends = _as_tuples(times(np.roll(leaving, 1, axis=1), leaving))
        lengths = _as_tuples(times(leaving, leaving))
        arrows = [(side.edge, side.primed and side.edge not in self.rule.undirected) for side in tile.sides]
        walks: list[tuple[Hashable, Hashable, Hashable]] = []
        count = len(tile.sides)
        for first in range(count):
            order = [(first + i) % count for i in range(count)]
            by_shape = tuple((bends[i], lengths[i]) for i in order)
            flipped = tuple((bends[first - i], lengths[(first - i - 1) % count]) for i in range(count))
            walks.append((by_shape, flipped, (by_shape, tile.label, tile.mirrored, *(arrows[i] for i in order))))
        return walks

    def _inner_table(self, shifts: dict[int, list[int]]) -> Array:
        """Build the table of corners for prototiles that have symmetries.

        `shifts` says by how many corners each prototile can be turned, and be the same with all its descendants.
        """
        periods = self.counts.copy()
        for kind, own in shifts.items():
            periods[self.untilted == kind] = min(own, default=self.counts[kind])
        numbers: Array = self.untilted[:, None] * self.width + np.arange(self.width) % periods[:, None]
        return numbers

    def _symmetries(self) -> dict[int, list[int]]:
        """Find the turns that keep each prototile with all its descendants.

        Every turn that keeps a prototile's marks is supposed to keep its children, until that is found false.
        """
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
        return self._children_from(kind, 0).by(table) == self._children_from(kind, shift).by(table)

    def _children_from(self, kind: int, corner: int) -> _ChildrenSeen:
        """Return a prototile's children, with that corner of the parent at the origin, and the side that leaves it
        along the x axis.
        """
        rule = self.rule
        children = self.hierarchy.tiles.children(kind, 1)
        outline = rule.ruler(1).walk(rule.prototiles[kind].sides)
        points = add(self.exact_corners(children, 0), -rule.lowered(outline[:, [corner]]))
        side = np.repeat(np.diff(outline)[:, [corner]], points.shape[1], axis=1)
        tails = rule.space.conjugate_times(side, points)
        heads = tails[:, following_rows(self.counts[self.kinds(children)])]
        child, own_corner = np.nonzero(self.real(children))
        return _ChildrenSeen(self.kinds(children)[child], own_corner, _as_tuples(np.vstack([tails, heads])))

    def looks(self, tiles: Placed, level: int, table: Array) -> Array:
        """Return numbers that are equal for tiles that are translates, and are alike by a table."""
        codes, which = np.unique(tiles.code, return_inverse=True)
        numbers: dict[Hashable, int] = {}
        found = []
        for kind, turn in zip(*np.divmod(codes.tolist(), self.rule.order), strict=True):
            sides = np.diff(self.rule.ruler(level).walk(self.rule.prototiles[kind].sides, turn))
            key = frozenset(_as_tuples(np.vstack([table[kind, : self.counts[kind]], sides])))
            found.append(numbers.setdefault(key, len(numbers)))
        looks: Array = np.array(found)[which]
        return looks

    def kinds(self, tiles: Placed) -> Array:
        return tiles.code.astype(np.int64) // self.rule.order

    def real(self, tiles: Placed) -> Array:
        """Say which places in each tile's row of corners are not padding."""
        real: Array = np.arange(self.width) < self.counts[self.kinds(tiles), None]
        return real

    def polygons(self, tiles: Placed, level: int) -> Array:
        """Return the tiles' corners in the units of the level, filled up with the first corner."""
        rule = self.rule
        key = 0 if self.rule.similar else level
        if key not in self._floats:
            self._floats[key] = np.zeros((len(self.counts), self.width), complex)
            for kind in self.hierarchy.kinds if level or rule.similar else self.hierarchy.drawn:
                self._floats[key][kind, : self.counts[kind]] = rule.ruler(key).corners(rule.prototiles[kind].sides)
        kinds, turns = tiles.kinds_and_turns(rule.order)
        polygons: Array = self._floats[key][kinds] * rule.space.units[turns, None]
        polygons += rule.ruler(level).floats(tiles.at)[:, None]
        return polygons

    def exact(self, codes: Array, level: int) -> Array:
        """Return the exact corners from the first one, indexed by coefficient, tile and corner."""
        used, which = np.unique(codes, return_inverse=True)
        table = np.zeros((self.rule.space.degree, len(used), self.width), object)
        for place, code in enumerate(used.tolist()):
            kind, turn = divmod(code, self.rule.order)
            table[:, place, : self.counts[kind]] = self.rule.ruler(level).walk(self.rule.prototiles[kind].sides, turn)[
                :, :-1
            ]
        return narrow(table)[:, which]

    def exact_corners(self, tiles: Placed, level: int) -> Array:
        """Return the exact corners of one tile after another."""
        return add(tiles.at[:, :, None], self.exact(tiles.code, level))[:, self.real(tiles)]

    def around(self, tiles: Placed, patches: Array, level: int) -> Around:
        """Find how the tiles meet round each vertex.

        `patches` says which of several patches, all near the origin, each tile belongs to.
        """
        real = self.real(tiles)
        polygons = self.polygons(tiles, level)
        counts = self.counts[self.kinds(tiles)]
        exact = self.exact_corners(tiles, level)
        has_junctions = self.rule.is_stone or not level
        space = self.rule.space if self.rule.corners_on_sides and has_junctions else None
        found = contacts_of(Polygons(exact, polygons[real], counts, patches), space)
        corner = (np.cumsum(counts) - counts)[found.tile] + found.side
        share = np.zeros(len(found.tile), np.int64)
        if found.junction.any():
            first = corner[found.junction]
            ends = found.points[:, found.tail[found.junction]], exact[:, following_rows(counts)[first]]
            share[found.junction] = self.shares.numbers(*(add(end, -exact[:, first]) for end in ends))
        order = np.lexsort((np.angle((following(polygons) - polygons)[real][corner]), found.tail))
        starts = np.flatnonzero(np.diff(found.tail[order], prepend=-1))
        return Around(found.tile[order], found.side[order], share[order], starts, found.points, found.complete)
