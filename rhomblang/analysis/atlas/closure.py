"""Every vertex star that occurs in a supertile, found by substituting stars until no new one turns up.

Each vertex of the next generation is counted once. One inside a supertile belongs to that tile. One where
supertiles meet is shared equally among the old vertices that those supertiles have in common.
"""

from __future__ import annotations

import math
from collections import Counter, defaultdict
from collections.abc import Iterator
from fractions import Fraction
from typing import NamedTuple

import attrs
import numpy as np

from rhomblang.analysis.atlas.corners import Around, Corners
from rhomblang.engine.census import Census
from rhomblang.engine.hierarchy import Hierarchy
from rhomblang.errors import LimitError
from rhomblang.model.columns import Array, add, distinct, narrow
from rhomblang.model.placed import Placed
from rhomblang.resolving.symmetry import fingerprints, scrambled

MAX_STARS = 3000
MAX_ROUNDS = 16
# The tiles that may be made in all, and those that are looked at closely, which are far dearer.
MAX_MADE, MAX_EXAMINED = 30_000_000, 1_500_000
_SEED_TILES, _AT_ONCE, _LONGEST_STRIDE = 150, 400_000, 20

# Round a vertex: each tile's class of corner, and how far along the side from there the vertex is.
Key = tuple[tuple[int, int], ...]
# How many of each kind or star come of one other.
Offspring = dict[int, Fraction]


def least_turn(cycle: Key) -> Key:
    return min(cycle[i:] + cycle[:i] for i in range(len(cycle)))


class Star(NamedTuple):
    """Tiles of some level, anticlockwise round the origin, which is `shares` along their `sides`."""

    tiles: Placed
    level: int
    sides: Array
    shares: Array


class Unbounded(Exception):
    """Says which bound was met."""


def cycle_of(census: Census, root: int) -> tuple[int, list[int]]:
    """After how many generations the same prototiles come back, and those that the root then leads to."""
    depths, waiting, period = {root: 0}, [root], 0
    for kind in waiting:
        for child, _ in census.families[kind]:
            if child not in depths:
                depths[child] = depths[kind] + 1
                waiting.append(child)
            period = math.gcd(period, depths[kind] + 1 - depths[child])
    period = max(period, 1)
    return period, sorted(kind for kind, depth in depths.items() if depth % period == 0)


class Division:
    """Some generations of substitution, and the stars that they lead to."""

    def __init__(self, corners: Corners, kinds: list[int], levels: int) -> None:
        self.corners, self.kinds, self.levels = corners, kinds, levels
        self.stars: list[Star] = []
        self.numbers: dict[Key, int] = {}
        # By kind: the kinds of its descendants, the stars among them, and which of them touch its outline.
        self.children: dict[int, Counter[int]] = {}
        self.inside: dict[int, Offspring] = {}
        self._rims: dict[int, Array] = {}
        self._inner = corners.inner
        self._made = self._examined = 0

    def key(self, star: Star, table: Array | None = None) -> Key:
        classes = (self._inner if table is None else table)[self.corners.kinds(star.tiles), star.sides]
        return least_turn(tuple(zip(classes.tolist(), star.shares.tolist(), strict=True)))

    def grown(self, tiles: Placed, level: int, levels: int) -> Placed:
        """The `ancestor` of each is the place of the tile that it came from."""
        system, tiles = self.corners.hierarchy.tiles, attrs.evolve(tiles, ancestor=np.arange(len(tiles)))
        for own in range(level, level - levels, -1):
            self._made += int(system.child_counts(tiles, own).sum())
            if self._made > MAX_MADE:
                raise Unbounded(f"{MAX_MADE:,} tiles")
            tiles = system.substitute(tiles, own)
        return tiles

    def around(self, tiles: Placed, patches: Array | None, level: int) -> Around:
        self._examined += len(tiles)
        if self._examined > MAX_EXAMINED:
            raise Unbounded(f"{MAX_EXAMINED:,} tiles")
        return self.corners.around(tiles, np.zeros(len(tiles), int) if patches is None else patches, level)

    @staticmethod
    def star_at(tiles: Placed, around: Around, vertex: int, level: int) -> Star:
        rows = around.rows(vertex)
        own = tiles[around.tile[rows]]
        moved = Placed(own.code, narrow(add(own.at, -around.points[:, [vertex]])), own.weight)
        return Star(moved, level, around.side[rows], around.share[rows])

    def number(self, tiles: Placed, around: Around, vertices: Array, level: int) -> Array:
        """The number of the star at each of some vertices. New ones are added."""
        classes = self._inner[self.corners.kinds(tiles)[around.tile], around.side]
        marks = scrambled(scrambled(classes * 2**32 + around.share) + fingerprints(around.leaving))
        examples, which = distinct([np.add.reduceat(marks, around.starts)[vertices].view(np.int64)])
        numbers = []
        for vertex in vertices[examples].tolist():
            rows = around.rows(vertex)
            key = least_turn(tuple(zip(classes[rows].tolist(), around.share[rows].tolist(), strict=True)))
            if key not in self.numbers:
                if len(self.stars) >= MAX_STARS:
                    raise Unbounded(f"{MAX_STARS:,} stars")
                self.numbers[key] = len(self.stars)
                self.stars.append(self.star_at(tiles, around, vertex, level))
            numbers.append(self.numbers[key])
        found: Array = np.array(numbers, np.int64)[which]
        return found

    def supertile(self, kind: int, level: int, levels: int) -> tuple[Placed, Around, Array]:
        """Its tiles, and the numbers of the stars inside it."""
        rule = self.corners.rule
        tiles = self.grown(Placed.at_origin([kind * rule.order], rule.space.degree), level, levels)
        around = self.around(tiles, None, level - levels)
        return tiles, around, self.number(tiles, around, np.flatnonzero(around.complete), level - levels)

    def divide_tiles(self, level: int) -> None:
        for kind in self.kinds:
            tiles, around, stars = self.supertile(kind, level, self.levels)
            self.children[kind] = Counter(self.corners.base[self.corners.kinds(tiles)].tolist())
            self.inside[kind] = {star: Fraction(count) for star, count in Counter(stars.tolist()).items()}
            self._rims[kind] = np.zeros(len(tiles), bool)
            self._rims[kind][
                around.tile[~np.repeat(around.complete, np.diff(around.starts, append=len(around.tile)))]
            ] = True

    def divide_stars(self, stars: list[Star]) -> Iterator[Offspring]:
        """For stars of one level: the stars that come of each, where its supertiles meet."""
        size = max(map(len, self._rims.values())) * max(len(star.tiles) for star in stars)
        for start in range(0, len(stars), step := max(_AT_ONCE // size, 1)):
            yield from self._divide(stars[start : start + step])

    def _divide(self, stars: list[Star]) -> list[Offspring]:
        level, corners = stars[0].level, self.corners
        parents, sizes = Placed.joined([star.tiles for star in stars]), [len(star.tiles) for star in stars]
        if max(sizes) > 62:
            raise Unbounded("62 tiles round a vertex")
        patches, bits = (
            np.repeat(np.arange(len(stars)), sizes),
            1 << np.concatenate([np.arange(size) for size in sizes]),
        )
        old = self.around(parents, patches, level)
        # For each old vertex, as bits: the tiles that it lies on, and those of which it is a corner.
        held, cornered = (
            np.bitwise_or.reduceat(bits[old.tile] * at, old.starts).tolist() for at in (1, old.share == 0)
        )
        shared, middles = defaultdict(list), {}
        for vertex, patch in enumerate(patches[old.tile[old.starts]].tolist()):
            if held[vertex].bit_count() > 1:
                shared[patch].append((held[vertex], cornered[vertex]))
            if held[vertex].bit_count() == sizes[patch] and not old.points[:, vertex].any():
                middles[patch] = cornered[vertex]
        tiles = self.grown(parents, level, self.levels)
        tiles = tiles[np.concatenate([self._rims[kind] for kind in corners.base[corners.kinds(parents)].tolist()])]
        assert tiles.ancestor is not None
        new = self.around(tiles, patches[tiles.ancestor], level - self.levels)
        meeting = np.bitwise_or.reduceat(bits[tiles.ancestor[new.tile]], new.starts)
        vertices = np.flatnonzero(new.complete & (np.bitwise_count(meeting) > 1))
        columns = patches[tiles.ancestor[new.tile[new.starts[vertices]]]], meeting[vertices]
        rows = zip(
            *(c.tolist() for c in (*columns, self.number(tiles, new, vertices, level - self.levels))), strict=True
        )
        found: list[Offspring] = [defaultdict(Fraction) for _ in stars]
        for (patch, met, star), count in Counter(rows).items():
            if middles.get(patch, 0) & met:
                owners = sum(on & met == met and bool(corner & met) for on, corner in shared[patch])
                found[patch][star] += Fraction(count, owners)
        return found


class Closure(Division):
    """`between[i]` is what comes of star i. `bound` is the limit that ended the search, if one did."""

    def __init__(self, hierarchy: Hierarchy, stride: int = 1) -> None:
        """A step is `stride` times the fewest generations after which the same prototiles come back."""
        root = hierarchy.rule.canonical(hierarchy.start.kind).kind
        self.period, kinds = cycle_of(hierarchy.census, root)
        depth = next((g for g in range(self.period, 40, self.period) if hierarchy.count(g) >= _SEED_TILES), self.period)
        # Shapes that change with the level have settled this far up, and some levels are left for later use.
        self.floor = 6 * self.period + hierarchy.rule.finish_levels
        rounds, self.stride = MAX_ROUNDS, stride
        while True:
            self.top = self.floor + depth + rounds * stride * self.period
            try:
                super().__init__(Corners(hierarchy.at(self.top)), kinds, stride * self.period)
                break
            except LimitError:
                if not rounds:
                    raise
                # Tiles that take ever more turns allow only so many generations.
                rounds //= 2
        self.between: dict[int, Offspring] = {}
        self.bound, self._rounds, self._depth = "", rounds, depth
        self.sample = self.grown(
            Placed.at_origin([root * hierarchy.rule.order], hierarchy.rule.space.degree), self.top, depth
        )
        self.sample_level = self.top - depth

    def close(self) -> Closure:
        """The counts need a step that is long enough to put some vertex inside a supertile."""
        try:
            self.divide_tiles(self.top)
            if not any(self.inside.values()) and self.stride < _LONGEST_STRIDE:
                return Closure(self.corners.hierarchy.original, self.stride + 1).close()
            for kind in self.kinds:
                self.supertile(kind, self.top, self._depth)
            while waiting := [number for number in range(len(self.stars)) if number not in self.between]:
                level = max(self.stars[number].level for number in waiting)
                if level - self.levels < self.floor:
                    raise Unbounded(f"{self._rounds} rounds of substitution")
                waiting = [number for number in waiting if self.stars[number].level == level]
                self.between |= zip(waiting, self.divide_stars([self.stars[number] for number in waiting]), strict=True)
        except Unbounded as reason:
            self.bound = str(reason)
        return self

    def at_level(self, star: Star, level: int) -> Star:
        """For tiles that meet corner to corner."""
        offsets = self.corners.exact(star.tiles.code, level)[:, np.arange(len(star.sides)), star.sides]
        return star._replace(tiles=attrs.evolve(star.tiles, at=-offsets), level=level)

    def start_stars(self) -> Iterator[Star]:
        """The star that the patch starts from, and what stands at its centre after each further step."""
        tiles, level = self.corners.hierarchy.start_tiles(), self.top
        while level >= self.floor:
            around = self.corners.around(tiles, np.zeros(len(tiles), int), level)
            star = self.star_at(tiles, around, int(np.flatnonzero(~around.points.astype(bool).any(axis=0))[0]), level)
            yield star
            self._made = 0
            tiles, level = self.grown(star.tiles, level, self.levels), level - self.levels
