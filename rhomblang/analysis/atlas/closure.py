"""Every vertex star that occurs in a supertile, found by substituting stars until no new one turns up.

Each vertex of the next generation is counted once. One inside a supertile belongs to that tile. One where
supertiles meet is shared equally among the old vertices that those supertiles have in common.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from fractions import Fraction
from typing import NamedTuple

import attrs
import numpy as np

from rhomblang.analysis.atlas.corners import Corners
from rhomblang.analysis.atlas.register import Register, Star, star_at
from rhomblang.analysis.exact.bounds import Unbounded
from rhomblang.analysis.exact.tabulating import cycle_of
from rhomblang.engine.supertiles.hierarchy import Hierarchy
from rhomblang.errors import LimitError
from rhomblang.model.numbers.columns import Array
from rhomblang.model.placed import Placed

MAX_ROUNDS = 16
_SEED_TILES = 150
_AT_ONCE = 400_000
_LONGEST_STRIDE = 20

# How many of each kind or star come of one other.
Offspring = dict[int, Fraction]


class Ladder:
    """The levels that a search goes down, from `top` to `floor`, and a `sample` of tiles from a supertile at the top.

    The same prototiles come back after each `period` of generations. One round of the search is `stride` periods.
    """

    def __init__(self, hierarchy: Hierarchy, stride: int = 1) -> None:
        root = hierarchy.rule.canonical(hierarchy.start.kind).kind
        leads_to = {kind: [child for child, _ in family] for kind, family in hierarchy.census.families.items()}
        self.period, self.kinds = cycle_of(leads_to, root)
        self.stride = stride
        self.levels = stride * self.period
        deep_enough = (g for g in range(self.period, 40, self.period) if hierarchy.count(g) >= _SEED_TILES)
        self.sample_depth = next(deep_enough, self.period)
        # Shapes that change with the level have settled this far up, and some levels are left for later use.
        self.floor = 6 * self.period + hierarchy.rule.finish_levels
        self.rounds = _rounds_possible(hierarchy, self.floor + self.sample_depth, self.levels)
        self.top = self.floor + self.sample_depth + self.rounds * self.levels
        self.corners = Corners(hierarchy.at(self.top))
        supertile = Placed.at_origin([root * hierarchy.rule.order], hierarchy.rule.space.degree)
        self.sample, _ = Register(self.corners).grown(supertile, self.top, self.sample_depth)
        self.sample_level = self.top - self.sample_depth

    def at_level(self, star: Star, level: int) -> Star:
        """Return the same star with the shapes of another level, for tiles that meet corner to corner."""
        offsets = self.corners.exact(star.tiles.code, level)[:, np.arange(len(star.sides)), star.sides]
        return star._replace(tiles=attrs.evolve(star.tiles, at=-offsets), level=level)

    def start_stars(self) -> Iterator[Star]:
        """Yield the star that the patch starts from, and what stands at its centre after each further round."""
        tiles = self.corners.hierarchy.start_tiles()
        level = self.top
        while level >= self.floor:
            around = self.corners.around(tiles, np.zeros(len(tiles), int), level)
            center = int(np.flatnonzero(~around.points.astype(bool).any(axis=0))[0])
            star = star_at(tiles, around, center, level)
            yield star
            tiles = Register(self.corners).grown(star.tiles, level, self.levels)[0]
            level = level - self.levels


def _rounds_possible(hierarchy: Hierarchy, lowest: int, levels_each: int) -> int:
    """Return how many rounds of division can be made.

    Tiles that take ever more turns allow only so many generations.
    """
    rounds = MAX_ROUNDS
    while True:
        try:
            hierarchy.rule.unrolled(lowest + rounds * levels_each)
        except LimitError:
            if not rounds:
                raise
            rounds //= 2
        else:
            return rounds


class _OldVertex(NamedTuple):
    """Tiles of one star, each as a bit: those that a vertex lies on, and those of which it is a corner."""

    lies_on: int
    corner_of: int

    def owns_a_share(self, meeting: int) -> bool:
        """Say whether it owns a share of a new vertex where these supertiles meet."""
        return self.lies_on & meeting == meeting and bool(self.corner_of & meeting)


class Division:
    """What so many levels of substitution make of the supertiles of some kinds, and of the stars of those.

    By kind, `children` counts the kinds of its descendants, and `inside` the stars among them.
    """

    def __init__(self, register: Register, kinds: Sequence[int], *, level: int, levels: int) -> None:
        self.register = register
        self.corners = register.corners
        self.levels = levels
        self.children: dict[int, Counter[int]] = {}
        self.inside: dict[int, Offspring] = {}
        # Which of each kind's descendants touch its outline.
        self._rims: dict[int, Array] = {}
        for kind in kinds:
            tiles, around, stars = register.supertile(kind, level, levels)
            self.children[kind] = Counter(self.corners.untilted[self.corners.kinds(tiles)].tolist())
            self.inside[kind] = {star: Fraction(count) for star, count in Counter(stars.tolist()).items()}
            on_outline = ~around.complete[around.vertices()]
            self._rims[kind] = np.isin(np.arange(len(tiles)), around.tile[on_outline])

    def divide_stars(self, stars: list[Star]) -> Iterator[Offspring]:
        """Divide stars of one level, and yield the stars that come of each where its supertiles meet."""
        size = max(map(len, self._rims.values())) * max(len(star.tiles) for star in stars)
        at_once = max(_AT_ONCE // size, 1)
        for start in range(0, len(stars), at_once):
            yield from self._divide(stars[start : start + at_once])

    def _divide(self, stars: list[Star]) -> list[Offspring]:
        level = stars[0].level
        register = self.register
        corners = self.corners
        parents = Placed.joined([star.tiles for star in stars])
        sizes = [len(star.tiles) for star in stars]
        if max(sizes) > 62:
            raise Unbounded("62 tiles round a vertex")
        # For each parent: the number of its star, and a bit that tells it from the others there.
        patches = np.repeat(np.arange(len(stars)), sizes)
        bits = 1 << np.concatenate([np.arange(size) for size in sizes])

        old = register.around(parents, level, patches)
        lies_on = np.bitwise_or.reduceat(bits[old.tile], old.starts).tolist()
        corner_of = np.bitwise_or.reduceat(bits[old.tile] * (old.share == 0), old.starts).tolist()
        shared: dict[int, list[_OldVertex]] = defaultdict(list)
        centers: dict[int, _OldVertex] = {}
        for number, patch in enumerate(patches[old.tile[old.starts]].tolist()):
            vertex = _OldVertex(lies_on[number], corner_of[number])
            if vertex.lies_on.bit_count() > 1:
                shared[patch].append(vertex)
            if vertex.lies_on.bit_count() == sizes[patch] and not old.points[:, number].any():
                centers[patch] = vertex

        tiles, parent = register.grown(parents, level, self.levels)
        on_rim = np.concatenate([self._rims[kind] for kind in corners.untilted[corners.kinds(parents)].tolist()])
        tiles = tiles[on_rim]
        parent = parent[on_rim]
        new = register.around(tiles, level - self.levels, patches[parent])
        meeting = np.bitwise_or.reduceat(bits[parent[new.tile]], new.starts)
        vertices = np.flatnonzero(new.complete & (np.bitwise_count(meeting) > 1))
        their_patches = patches[parent[new.tile[new.starts[vertices]]]]
        their_stars = register.number(tiles, new, vertices, level - self.levels)

        found: list[Offspring] = [defaultdict(Fraction) for _ in stars]
        counts = Counter(zip(their_patches.tolist(), meeting[vertices].tolist(), their_stars.tolist(), strict=True))
        for (patch, met, star), count in counts.items():
            if patch in centers and centers[patch].owns_a_share(met):
                owners = sum(vertex.owns_a_share(met) for vertex in shared[patch])
                found[patch][star] += Fraction(count, owners)
        return found


@attrs.frozen(kw_only=True)
class Closure:
    """`between[i]` is what comes of star i. `bound` is the limit that ended the search, if one did.

    There is no `division` if the search ended before each prototile had been divided.
    """

    ladder: Ladder
    register: Register
    division: Division | None
    between: dict[int, Offspring]
    bound: str


def close(ladder: Ladder) -> Closure:
    register = Register(ladder.corners)
    division = None
    between = dict[int, Offspring]()
    bound = ""
    try:
        division = Division(register, ladder.kinds, level=ladder.top, levels=ladder.levels)
        # The counts need a round that is long enough to put some vertex inside a supertile.
        if not any(division.inside.values()) and ladder.stride < _LONGEST_STRIDE:
            return close(Ladder(ladder.corners.hierarchy.original, ladder.stride + 1))
        for kind in ladder.kinds:
            register.supertile(kind, ladder.top, ladder.sample_depth)
        while waiting := {number: star for number, star in enumerate(register.stars) if number not in between}:
            level = max(star.level for star in waiting.values())
            if level - ladder.levels < ladder.floor:
                raise Unbounded(f"{ladder.rounds} rounds of substitution")
            highest = {number: star for number, star in waiting.items() if star.level == level}
            between |= zip(highest, division.divide_stars(list(highest.values())), strict=True)
    except Unbounded as reason:
        bound = str(reason)
    return Closure(ladder=ladder, register=register, division=division, between=between, bound=bound)
