"""Vertex stars, numbered as they are met, and the bounds on the work of finding them."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from rhomblang.analysis.atlas.corners import Around, Corners
from rhomblang.analysis.exact.bounds import Unbounded
from rhomblang.analysis.exact.registry import SetRegistry
from rhomblang.model.numbers.columns import Array, add, distinct, narrow, ranges
from rhomblang.model.placed import Placed

MAX_STARS = 3000
# The tiles that may be made in all, and those that are looked at closely, which are far dearer.
MAX_MADE = 30_000_000
MAX_EXAMINED = 1_500_000

# Round a vertex: each tile's class of corner, and the number of the share of the side from there to the vertex.
Key = tuple[tuple[int, int], ...]


def least_turn(cycle: Key) -> Key:
    return min(cycle[i:] + cycle[:i] for i in range(len(cycle)))


class Star(NamedTuple):
    """Tiles of some level, anticlockwise round the origin, which is at some `shares` of their `sides`."""

    tiles: Placed
    level: int
    sides: Array
    shares: Array


def star_at(tiles: Placed, around: Around, vertex: int, level: int) -> Star:
    rows = around.rows(vertex)
    own = tiles[around.tile[rows]]
    centred = Placed(own.code, narrow(add(own.at, -around.points[:, [vertex]])), own.weight)
    return Star(centred, level, around.side[rows], around.share[rows])


def key_of(star: Star, corners: Corners, table: Array) -> Key:
    """Return a key that is the same for stars that are alike by one of the tables of corners."""
    classes = table[corners.kinds(star.tiles), star.sides]
    return least_turn(tuple(zip(classes.tolist(), star.shares.tolist(), strict=True)))


class Register:
    """Grows tiles and looks at their vertices, within one set of bounds. `stars` are the different ones that it met."""

    def __init__(self, corners: Corners) -> None:
        self.corners = corners
        self.stars: list[Star] = []
        self.numbers: dict[Key, int] = {}
        self._made = self._examined = 0

    def grown(self, tiles: Placed, level: int, levels: int) -> tuple[Placed, Array]:
        """Return the descendants so many levels down, and for each the row of the tile that it came from."""
        system = self.corners.hierarchy.tiles
        rows = np.arange(len(tiles))
        for own in range(level, level - levels, -1):
            counts = system.child_counts(tiles, own)
            self._made += int(counts.sum())
            if self._made > MAX_MADE:
                raise Unbounded(f"{MAX_MADE:,} tiles")
            tiles = system.substitute(tiles, own)
            rows = np.repeat(rows, counts)
        return tiles, rows

    def around(self, tiles: Placed, level: int, patches: Array | None = None) -> Around:
        self._examined += len(tiles)
        if self._examined > MAX_EXAMINED:
            raise Unbounded(f"{MAX_EXAMINED:,} tiles")
        return self.corners.around(tiles, np.zeros(len(tiles), int) if patches is None else patches, level)

    def number(self, tiles: Placed, around: Around, vertices: Array, level: int) -> Array:
        """Return the number of the star at each of some vertices. New ones are added."""
        classes = self.corners.inner[self.corners.kinds(tiles)[around.tile], around.side]
        counts = np.diff(around.starts, append=len(classes))[vertices]
        own, owner = ranges(around.starts[vertices], counts)
        places = (own - around.starts[vertices][owner]) * (around.share.max() + 1) + around.share[own]
        examples, which = distinct([SetRegistry().number(0 * vertices, owner, places, classes[own])])
        numbers = []
        for vertex in vertices[examples].tolist():
            rows = around.rows(vertex)
            key = least_turn(tuple(zip(classes[rows].tolist(), around.share[rows].tolist(), strict=True)))
            if key not in self.numbers:
                if len(self.stars) >= MAX_STARS:
                    raise Unbounded(f"{MAX_STARS:,} stars")
                self.numbers[key] = len(self.stars)
                self.stars.append(star_at(tiles, around, vertex, level))
            numbers.append(self.numbers[key])
        found: Array = np.array(numbers, np.int64)[which]
        return found

    def supertile(self, kind: int, level: int, levels: int) -> tuple[Placed, Around, Array]:
        """Return a supertile's tiles so many levels down, how they meet, and the numbers of the stars inside it."""
        rule = self.corners.rule
        tiles, _ = self.grown(Placed.at_origin([kind * rule.order], rule.space.degree), level, levels)
        around = self.around(tiles, level - levels)
        return tiles, around, self.number(tiles, around, np.flatnonzero(around.complete), level - levels)
