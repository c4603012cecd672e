"""A substitution: edge types, prototiles, and the children of each prototile.

Directions are integers, in units of π/n. A rule whose steps are half-integers is stored turned
back by half a unit: each k is kept as k − ½ and points are multiplied by L·e^(−iπ/2n), which keeps
everything in the ring of order 2n. Output turns the patch forward again.

A schedule of variants needs nothing special: each of its phases has its own edge type and
prototiles (`T2.1`, `T2.2`, …), whose children belong to the next phase.
"""

from __future__ import annotations

import cmath
import functools
import math
from collections import Counter
from collections.abc import Iterator, Sequence
from fractions import Fraction
from typing import Protocol

import attrs
import numpy as np

from rhomblang.model.columns import Array, magnitude, narrow, transform
from rhomblang.model.geometry import areas
from rhomblang.model.ring import Ring, ring_of
from rhomblang.model.space import Space
from rhomblang.model.tolerances import ROUNDING


@attrs.frozen
class Step:
    """A step of one edge type. If it is primed, its arrow points against the walk."""

    direction: int
    edge: int = 0
    primed: bool = False


@attrs.frozen
class Edge:
    """An edge type, and the walk that replaces an inflated arrow of that type and direction 0."""

    name: str
    steps: tuple[Step, ...]


@attrs.frozen
class Twin:
    """Says that a prototile and all its descendants equal `sign` times another, turned on the spot."""

    kind: int
    turn: int
    sign: int


@attrs.frozen
class Prototile:
    """A closed walk from the first corner."""

    name: str
    sides: tuple[Step, ...]
    twin: Twin | None = None
    # The compiler adds a mirror image of each prototile, with `~` after its name, where a rule has mirrors.
    mirrored: bool = False

    @property
    def label(self) -> str:
        """The type that output shows: `hexagon.left` and `hexagon.right` are both hexagons."""
        return self.name.removesuffix("~").partition(".")[0]

    def angle(self, n: int) -> int:
        """The angle at the first corner: s, for the paper's T_s."""
        return (self.sides[-1].direction + n - self.sides[0].direction) % (2 * n)

    def is_rhomb(self, n: int) -> bool:
        turns = directions(self.sides)
        return len(turns) == 4 and all((turns[i] + n - turns[i + 2]) % (2 * n) == 0 for i in (0, 1))


def directions(steps: Sequence[Step]) -> list[int]:
    return [step.direction for step in steps]


def rhomb_directions(s: int, n: int) -> tuple[int, int, int, int]:
    return 0, s, n, n + s


@attrs.frozen
class Child:
    """A prototile turned about its first corner, which is `offset` from the inflated parent's."""

    kind: int
    turn: int
    offset: tuple[int, ...]
    sign: int = 1


ARRAYS = attrs.cmp_using(eq=np.array_equal)


@attrs.frozen
class Dissection:
    """The children of one prototile, as arrays, since there may be a million."""

    kind: Array = attrs.field(eq=ARRAYS, hash=False)
    turn: Array = attrs.field(eq=ARRAYS, hash=False)
    offset: Array = attrs.field(eq=ARRAYS, hash=False, converter=narrow)
    sign: Array = attrs.field(eq=ARRAYS, hash=False)

    @staticmethod
    def of(children: Sequence[Child], degree: int) -> Dissection:
        return Dissection(
            np.array([child.kind for child in children], np.int64),
            np.array([child.turn for child in children], np.int64),
            np.array([child.offset for child in children], np.int64).reshape(-1, degree).T,
            np.array([child.sign for child in children], np.int8),
        )

    def __len__(self) -> int:
        return len(self.kind)

    def __iter__(self) -> Iterator[Child]:
        offsets = map(tuple, self.offset.T.tolist())
        return map(Child, self.kind.tolist(), self.turn.tolist(), offsets, self.sign.tolist())


class Dissections(Protocol):
    """The children of every prototile. A large grid builds them only when they are asked for."""

    def __getitem__(self, kind: int) -> Dissection: ...

    def tally(self, kind: int) -> Counter[tuple[int, int]]:
        """The number of children by (kind, sign), without placing them."""


@attrs.frozen
class Listed:
    """Dissections that are all at hand."""

    dissections: tuple[Dissection, ...]

    def __getitem__(self, kind: int) -> Dissection:
        return self.dissections[kind]

    def tally(self, kind: int) -> Counter[tuple[int, int]]:
        return Counter(zip(self[kind].kind.tolist(), self[kind].sign.tolist(), strict=True))


@attrs.frozen
class PaperForm:
    """What a rule in the paper's form was written as, before any variant acted on it."""

    steps: tuple[Step, ...]
    schedule: str = "a"
    whole: bool = False
    corners: str = "any"


@attrs.frozen
class AsWritten:
    """A rule's own statements, for rules that cannot be printed from their parts, and the blocks that were found."""

    statements: tuple[str, ...]
    choices: tuple[str, ...]
    found: tuple[str, ...]


class Ruler:
    """The exact vector of every step, at one level of supertiles. This one has unit steps at every level."""

    def __init__(self, space: Space) -> None:
        self.space, self.degree = space, space.degree

    def steps(self, edges: Array, turns: Array) -> Array:
        assert isinstance(self.space, Ring)
        return self.space.steps(turns)

    def walk(self, steps: Sequence[Step], turn: int = 0) -> Array:
        """Every point of a walk from the origin, both ends included."""
        edges = np.array([step.edge for step in steps], np.int64)
        vectors = self.steps(edges, (np.array(directions(steps), np.int64) + turn) % self.space.order)
        kind = np.int64 if magnitude(vectors) * len(steps) < 2**62 else object
        points = np.zeros((self.degree, len(steps) + 1), kind)
        points[:, 1:] = np.cumsum(vectors.astype(kind), axis=1)
        return points

    def floats(self, points: Array) -> Array:
        """In units of L^level."""
        return self.space.floats(points)

    def corners(self, steps: Sequence[Step]) -> Array:
        """Where each step of a walk from the origin starts, as floats."""
        assert isinstance(self.space, Ring)
        return self.space.corners(directions(steps))


@attrs.frozen(slots=False)
class Substitution:
    """Every side has length 1, and the points of each level are measured in that level's edges."""

    n: int
    halves: bool
    edges: tuple[Edge, ...]
    prototiles: tuple[Prototile, ...]
    dissections: Dissections = attrs.field(default=Listed(()), repr=False)
    subset: str = "all"
    paper: PaperForm | None = None
    as_written: AsWritten | None = attrs.field(default=None, eq=False, repr=False)

    @property
    def is_stone(self) -> bool:
        """Whether sides have no type, so that children fill their enlarged parent exactly."""
        return False

    @property
    def finish_levels(self) -> int:
        """The levels below generation 0: 1 if a last substitution turns the tiles into others."""
        return 0

    @property
    def similar(self) -> bool:
        """Whether the corners of every supertile are its prototile's, enlarged."""
        return True

    @property
    def order(self) -> int:
        return 2 * self.n

    @property
    def ring(self) -> Ring:
        return ring_of(self.order)

    @property
    def space(self) -> Space:
        return self.ring

    @property
    def corners_on_sides(self) -> bool:
        """Whether a corner may lie on a neighbour's side."""
        return self.is_stone or self.finish_levels > 0

    @functools.cached_property
    def _ruler(self) -> Ruler:
        return Ruler(self.ring)

    def ruler(self, level: int = 0) -> Ruler:
        return self._ruler

    def children(self, kind: int, level: int = 1) -> Dissection:
        """Of a supertile of this level, in the points of the level below."""
        return self.dissections[kind]

    def replacement(self, edge: int, level: int = 1) -> tuple[Step, ...]:
        """The walk that replaces an arrow of this level."""
        return self.edges[edge].steps

    def lowered(self, points: Array) -> Array:
        """Points of one level as points of the level below."""
        return transform(self.expansion, points)

    def unrolled(self, generations: int) -> Substitution:
        """The same rule, with every turn that these generations need."""
        return self

    @property
    def kinds(self) -> range:
        """The prototiles that have children."""
        return range(len(self.prototiles))

    @property
    def max_children(self) -> int:
        """The most children, over all prototiles, that may be held at once. Long points take more room."""
        return 400_000_000 // max(self.space.degree, 20)

    def written(self, direction: int) -> Fraction:
        """The k of a stored step or turn."""
        return direction + Fraction(self.halves, 2)

    def halves_turn(self, count: int) -> complex:
        """What turns a patch forward again after this many generations."""
        return cmath.exp(1j * math.pi * (count * self.halves % (4 * self.n)) / self.order)

    @functools.cached_property
    def inflation(self) -> float:
        ks = [self.written(step.direction) for step in self.edges[0].steps]
        return math.fsum(math.cos(math.pi * (k % self.order) / self.n) for k in ks)

    @functools.cached_property
    def expansion(self) -> Array:
        """The matrix that inflates exact points."""
        return self.ring.multiplier(directions(self.edges[0].steps))

    @functools.cached_property
    def undirected(self) -> frozenset[int]:
        """The edge types whose arrows mean nothing, since they stay palindromes for ever."""
        found = set(range(len(self.edges)))

        def reads_both_ways(edge: Edge) -> bool:
            return all(
                (one.direction - other.direction) % self.order == 0
                and one.edge == other.edge
                and (one.edge in found or one.primed != other.primed)
                for one, other in zip(edge.steps, reversed(edge.steps), strict=True)
            )

        while lost := {index for index in found if not reads_both_ways(self.edges[index])}:
            found -= lost
        return frozenset(found)

    def corners(self, kind: int) -> Array:
        """A prototile's corners, as floats."""
        return self.ring.corners(directions(self.prototiles[kind].sides))

    @functools.cached_property
    def tile_scale(self) -> float:
        """A length for margins: 1, unless every tile is smaller than that, and then the width of the largest."""
        if not self.corners_on_sides:
            return 1
        polygons = map(self.corners, self.kinds)
        return min(1, max(float(np.abs(corners - corners[:, None]).max()) for corners in polygons)) or 1

    def area(self, kind: int) -> float:
        """Signed, and exactly 0 for a flat tile."""
        return self._areas[kind]

    @functools.cached_property
    def _areas(self) -> list[float]:
        found = (float(areas(self.corners(kind))) for kind in range(len(self.prototiles)))
        return [area if abs(area) > ROUNDING else 0.0 for area in found]

    @functools.cached_property
    def _bulges(self) -> list[float]:
        return [float(areas(self.ring.floats(self.ring.walk(directions(edge.steps))))) for edge in self.edges]

    def supertile_area(self, kind: int, generations: int) -> float:
        """L^(2g) times the prototile's, plus the bulges of its edges, which cancel in most rules."""
        first = self._bulges
        bulges = [0.0] * len(first)

        def total(steps: Sequence[Step]) -> float:
            return sum(-bulges[step.edge] if step.primed else bulges[step.edge] for step in steps)

        for level in range(generations):
            scale = self.inflation ** (2 * level)
            bulges = [scale * bulge + total(edge.steps) for bulge, edge in zip(first, self.edges, strict=True)]
        return self.area(kind) * self.inflation ** (2 * generations) + total(self.prototiles[kind].sides)

    def inflated(self, steps: Sequence[Step], level: int = 1) -> list[Step]:
        """A walk after one application of the edge rule."""
        return [
            Step((step.direction + part.direction) % self.order, part.edge, part.primed != step.primed)
            for step in steps
            for part in self.replacement(step.edge, level)[:: -1 if step.primed else 1]
        ]

    def canonical(self, kind: int) -> Twin:
        """What a prototile is replaced by: itself, unless it is the twin of another or of nothing."""
        twin = self.prototiles[kind].twin
        return twin if twin and (twin.kind != kind or not twin.sign) else Twin(kind, 0, 1)

    def in_subset(self, kind: int) -> bool:
        return in_subset(self.prototiles[kind].angle(self.n), self.subset)


def in_subset(s: int, subset: str) -> bool:
    return subset == "all" or s % 2 == (subset == "odd")
