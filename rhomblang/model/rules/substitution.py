"""A substitution, as all that follows the compiler sees it: edge types, prototiles, and the children of each.

A tile is at level 0, and a supertile of level ℓ + 1 is replaced by children of level ℓ. A rule with a finish has one
level more than it has generations, since the finish is a last substitution.

There are two sorts of rule behind this interface. They differ in how exact points are kept:

    UnitSubstitution      Every side has length 1. The points of a level count in that level's edges, so they stay
                          small, and one table of children serves all levels.
    VectorSubstitution    Each edge type has its own vector at each level. All points count in the tiles' own edges.

A rule with `halves` has half-integer steps. It is stored turned back by half a direction: each k is kept as k − ½,
which keeps every point a sum of whole directions. So each generation leaves the patch another half short, and
`halves_turn` is what makes that up.

A random rule has `chances`. Its own `dissections` are then only the first block of each tile, and `by_block` has all.

A schedule of variants needs nothing special. Each of its phases has its own edge type and prototiles (`T2.1`, `T2.2`,
…), whose children belong to the next phase.
"""

from __future__ import annotations

import abc
import cmath
import functools
import math
from collections.abc import Sequence
from fractions import Fraction

import attrs
import numpy as np

from rhomblang.model.numbers.columns import Array, Linear
from rhomblang.model.numbers.geometry import areas
from rhomblang.model.numbers.rulers import Ruler
from rhomblang.model.numbers.space import Space
from rhomblang.model.numbers.tolerances import FINE_TIE_PLACES, ROUNDING
from rhomblang.model.rules.dissections import Chances, Dissection, Dissections, Listed, Tilts
from rhomblang.model.rules.prototiles import Alias, Edge, Step, in_subset, undirected_edges
from rhomblang.model.rules.tile_source import TileSource
from rhomblang.model.settings import Point

# A point this many edges away is given as no farther, so that it stays a float.
FARTHEST_FLOAT = 10**100


# What a rule in the paper's form may choose from.
VARIANTS = ("a", "b", "c", "d")
DISSECTIONS = ("grid", "whole")
CORNERS = ("any", "roses", "stars")


@attrs.frozen
class PaperForm:
    """What a rule in the paper's form was written as, before any variant acted on it."""

    steps: tuple[Step, ...]
    schedule: str = "a"
    whole: bool = False
    corners: str = "any"


@attrs.frozen(kw_only=True)
class AsWritten:
    """The text of a rule whose exact numbers cannot be printed from its integer vectors.

    `open_statements` leave something to the compiler: they are `choice`, `block`, and children with rounded corners.
    `exact_blocks` are the children that it searched for or settled, and can take their place.
    """

    statements: tuple[str, ...]
    open_statements: tuple[str, ...]
    exact_blocks: tuple[str, ...]


@attrs.frozen(slots=False, kw_only=True)
class Substitution(TileSource):
    """Edge types that have walks come before those with none, and prototiles with children before finished ones."""

    tiler = "rhomblang.tilers.substitution:SubstitutionTiler"

    halves: bool = False
    dissections: Dissections = attrs.field(default=Listed(()), repr=False)
    subset: str = "all"
    # The edge types that differ when they are reversed, though their own walks may not: their finishing walks do.
    one_way: frozenset[int] = frozenset()
    tilts: Tilts | None = None
    chances: Chances | None = None
    paper: PaperForm | None = None
    as_written: AsWritten | None = attrs.field(default=None, eq=False, repr=False)

    # How each sort of rule keeps its points.

    @property
    @abc.abstractmethod
    def space(self) -> Space:
        """What the integers of a point mean."""

    @abc.abstractmethod
    def ruler(self, level: int = 0) -> Ruler:
        """Return the vectors of the steps of a level."""

    @abc.abstractmethod
    def children(self, kind: int, level: int = 1) -> Dissection:
        """Return the children of a supertile of this level, in the points of the level below."""

    @abc.abstractmethod
    def lowest_level_like(self, level: int) -> int:
        """Return the lowest level whose children are exactly those of this one, so that the two can share a table."""

    @abc.abstractmethod
    def replacement(self, edge: int, level: int = 1) -> tuple[Step, ...]:
        """Return the walk that replaces an arrow of this level."""

    @abc.abstractmethod
    def lowered(self, points: Array) -> Array:
        """Return points of one level as points of the level below."""

    @abc.abstractmethod
    def unrolled(self, generations: int) -> Substitution:
        """Return the same rule with no tilts: it has a copy of each prototile for every tilt that these generations
        need.
        """

    # How large things are.

    @property
    @abc.abstractmethod
    def inflation(self) -> float:
        """L, the factor by which each generation enlarges the patch."""

    @property
    @abc.abstractmethod
    def similar(self) -> bool:
        """Whether the corners of every supertile are its prototile's, enlarged."""

    @abc.abstractmethod
    def exact_scale(self, level: int, bits: int) -> Fraction:
        """Return the length of an edge of this level, L^level, to at least so many bits after the point."""

    @abc.abstractmethod
    def offset(self, center: Point, origin: Array, level: int, halves: int) -> complex:
        """Return a point of the finished patch, in the edges of a level, as seen from an exact point of that level.

        The points of the level are first turned on by so many halves. Both may be far too large for floats.
        """

    @abc.abstractmethod
    def corners(self, kind: int) -> Array:
        """Return a prototile's corners, as floats."""

    @abc.abstractmethod
    def supertile_area(self, kind: int, generations: int) -> float:
        """Work out a supertile's area from its outline alone, with no regard to its children."""

    # What a proof needs.

    @property
    @abc.abstractmethod
    def proving_ruler(self) -> Ruler:
        """Points that are equal by this ruler are equal at every level that has typed edges."""

    @abc.abstractmethod
    def proving_children(self, kind: int) -> Dissection:
        """Return the children of the prototile's `dissect` block, in the points of the proving ruler."""

    @property
    @abc.abstractmethod
    def enlargement(self) -> Linear | None:
        """What takes a prototile's points to its supertile's, by the proving ruler. None unless they are similar."""

    @abc.abstractmethod
    def exact_outline_area(self, kind: int, level: int) -> Array:
        """Return what the children of a supertile of this level must fill, as the ruler below gives areas."""

    @property
    @abc.abstractmethod
    def unit_edges(self) -> tuple[Edge, ...]:
        """The edges as the file wrote them, if their steps have length 1, so that the paper's matrices apply."""

    @property
    @abc.abstractmethod
    def subsets(self) -> tuple[str, ...]:
        """The values of `subset` that mean anything for it."""

    # A rule with several blocks for some tile.

    @property
    def is_random(self) -> bool:
        return self.chances is not None

    def seeded(self, random: int) -> Substitution:
        if self.chances is None or self.chances.random == random:
            return self
        return attrs.evolve(self, chances=attrs.evolve(self.chances, random=random))

    @functools.cached_property
    def by_block(self) -> tuple[Substitution, ...]:
        """Rules with no chance: one with every tile's first block, one with the second blocks, and so on."""
        if self.chances is None:
            return (self,)
        fixed = []
        for number, dissections in enumerate((self.dissections, *self.chances.alternatives)):
            tilts = self.tilts
            if tilts:
                tilts = attrs.evolve(tilts, used=(tilts.used, *tilts.alternatives)[number], alternatives=())
            fixed.append(attrs.evolve(self, dissections=dissections, tilts=tilts, chances=None))
        return tuple(fixed)

    def weights(self, kind: int) -> tuple[Fraction, ...]:
        """Return the weight of each of a prototile's blocks."""
        return self.chances.weights[self.prototiles[kind].kind] if self.chances else (Fraction(1),)

    # All that follows from those.

    @functools.cached_property
    def typed_edges(self) -> range:
        """The edge types that have walks."""
        return range(sum(bool(edge.steps) for edge in self.edges))

    @functools.cached_property
    def kinds(self) -> range:
        """The prototiles that have children."""
        return range(sum(not tile.finished for tile in self.prototiles))

    @functools.cached_property
    def written_kinds(self) -> list[int]:
        """Those without the mirror images that the compiler added."""
        return [kind for kind in self.kinds if not self.prototiles[kind].mirrored]

    @property
    def is_stone(self) -> bool:
        """Whether it is a stone inflation: no side has a walk, so children fill their enlarged parent exactly."""
        return not self.typed_edges

    @property
    def finish_levels(self) -> int:
        """The levels below generation 0: 1 if a finish turns the tiles into others, and else 0."""
        return int(len(self.kinds) < len(self.prototiles))

    @property
    def corners_on_sides(self) -> bool:
        """They may where the tiles are plain."""
        return len(self.typed_edges) < len(self.edges)

    @functools.cached_property
    def undirected(self) -> frozenset[int]:
        return undirected_edges(self.edges, self.order, self.one_way)

    @property
    def max_children(self) -> int:
        """The most children, over all prototiles, that may be held at once. Long points take more memory."""
        return 400_000_000 // max(self.space.degree, 20)

    @functools.cached_property
    def tile_scale(self) -> float:
        if not self.corners_on_sides:
            return 1
        widths = [float(np.abs(corners - corners[:, None]).max()) for corners in map(self.corners, self.kinds)]
        return min(1, max(widths)) or 1

    def written(self, direction: int) -> Fraction:
        """Return the k of a stored step or turn."""
        return direction + Fraction(self.halves, 2)

    def halves_turn(self, count: int) -> complex:
        """Return the turn by so many halves of a direction, if the rule has halves, and else 1."""
        return cmath.exp(1j * math.pi * (count * self.halves % (4 * self.n)) / self.order)

    def area(self, kind: int) -> float:
        """Return a prototile's area, which is signed, and exactly 0 for a flat tile.

        A prototile that is to be finished has the area of what it holds.
        """
        return self._areas[kind]

    @functools.cached_property
    def _areas(self) -> list[float]:
        found = []
        for kind, tile in enumerate(self.prototiles):
            holds_others = self.finish_levels and not tile.finished
            area = self.supertile_area(kind, 0) if holds_others else float(areas(self.corners(kind)))
            found.append(area if abs(area) > ROUNDING else 0.0)
        return found

    @property
    def largest_kind(self) -> int | None:
        """The first of the largest prototiles in the subset. None if none has any area."""
        sizes = [round(self.area(kind), FINE_TIE_PLACES) if self.in_subset(kind) else 0 for kind in self.kinds]
        return sizes.index(max(sizes)) if max(sizes) > 0 else None

    def inflated(self, steps: Sequence[Step], level: int = 1) -> list[Step]:
        """Return a walk of this level, with each step replaced by its edge type's walk."""
        inflated = []
        for step in steps:
            parts = self.replacement(step.edge, level)
            for part in reversed(parts) if step.primed else parts:
                direction = (step.direction + part.direction) % self.order
                inflated.append(Step(direction, part.edge, part.primed != step.primed))
        return inflated

    def canonical(self, kind: int) -> Alias:
        """Return what the engine puts in a prototile's place: itself, unless it is an alias of another
        or of nothing.
        """
        alias = self.prototiles[kind].alias
        return alias if alias and (alias.kind != kind or not alias.sign) else Alias(kind, 0, 1)

    def in_subset(self, kind: int) -> bool:
        return in_subset(self.prototiles[kind].angle(self.n), self.subset)

    def star_fault(self, kind: int) -> str:
        """Say why copies of a prototile do not fit all round its first corner, or nothing if they do."""
        tile = self.prototiles[kind]
        angle = tile.angle(self.n)
        first = tile.sides[0]
        last = tile.sides[-1]
        if self.area(kind) <= 0:
            return "it is flat or negative"
        if self.is_stone and first.edge != last.edge:
            return f"the two sides at its first corner differ in length, or its angle is no multiple of π/{self.n}"
        if not angle or self.order % angle:
            return f"its first corner is {180 * angle / self.n:.4g}°, which does not divide 360°"
        if first.edge != last.edge or (first.primed == last.primed and first.edge not in self.undirected):
            return "the two sides at its first corner differ in edge type or arrow"
        return ""
