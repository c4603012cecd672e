"""Substitutions whose sides are not all of length 1.

Each edge type has a vector at each level, and all points are kept in the coordinates of the finished
patch. So going down a level moves no point, and only the tables of children change with the level:

    straight tiles, and unequal edges    Everything at level ℓ is L^ℓ times what it is at level 0.
    edges with a finish                  The vector of an edge is the sum of its walk one level down. Shapes
                                         change with the level, so a child's offset is kept as a count of steps.

A straight side is an edge type with no walk. So is each side of a finished tile.
"""

from __future__ import annotations

import functools
import math
from collections.abc import Sequence
from fractions import Fraction

import attrs
import numpy as np

from rhomblang.model.columns import Array, Linear, narrow, transform
from rhomblang.model.geometry import areas
from rhomblang.model.space import Basis, Space
from rhomblang.model.substitution import ARRAYS, Dissection, Listed, Ruler, Step, Substitution
from rhomblang.model.tilts import Tilts, unroll


class Table(Ruler):
    """Steps are looked up by edge and turn, and then enlarged by `scale` if there is one.

    A table may have the rows of several levels, one under another. Floats are those of the first.
    """

    def __init__(self, space: Space, table: Array, unit: Fraction, scale: Linear | None = None) -> None:
        super().__init__(space)
        self.table, self.unit, self.scale, self.degree = table, unit, scale, len(table)

    def steps(self, edges: Array, turns: Array) -> Array:
        vectors = self.table[:, edges * self.space.order + turns]
        return self.scale(vectors) if self.scale else vectors

    def floats(self, points: Array) -> Array:
        points, shift = points[: self.space.degree], int(self.unit).bit_length()
        if shift < 30:
            return self.space.floats(points) / float(self.unit)
        return self.space.far_floats(points, shift) * float(2**shift / self.unit)

    def corners(self, steps: Sequence[Step]) -> Array:
        return self.floats(self.walk(steps)[:, :-1])


def table_of(space: Space, vectors: Array) -> Array:
    """Each vector in every turn."""
    turns = [space.turned(vectors, turn) for turn in range(space.order)]
    return narrow(np.stack(turns, axis=2).reshape(space.degree, -1))


@attrs.frozen
class Finish:
    """The last substitution: a walk for each typed edge, and children for each unfinished prototile."""

    walks: tuple[tuple[Step, ...], ...]
    blocks: Listed


@attrs.frozen(slots=False, kw_only=True)
class Shaped(Substitution):
    """`vectors` has a column for each edge type, at the lowest level where that type occurs.

    `typed` is the number of edge types that have walks. They come first, as do the prototiles that have children.
    """

    points: Space
    vectors: Array = attrs.field(eq=ARRAYS, hash=False)
    factor: float
    typed: int
    arrowless: frozenset[int]
    scale: Linear | None = None
    finish: Finish | None = None
    tilts: Tilts | None = None
    _rulers: dict[int, Table] = attrs.field(factory=dict, init=False, eq=False, repr=False)
    _unrolled: dict[int, Shaped] = attrs.field(factory=dict, init=False, eq=False, repr=False)

    @property
    def space(self) -> Space:
        return self.points

    @property
    def is_stone(self) -> bool:
        return not self.typed

    @property
    def finish_levels(self) -> int:
        return 1 if self.finish else 0

    @property
    def similar(self) -> bool:
        return self.scale is not None

    @property
    def kinds(self) -> range:
        return range(len(self.finish.blocks.dissections) if self.finish else len(self.prototiles))

    @functools.cached_property
    def inflation(self) -> float:
        return self.factor

    @functools.cached_property
    def undirected(self) -> frozenset[int]:
        return self.arrowless

    def ruler(self, level: int = 0) -> Table:
        for missing in range(len(self._rulers), level + 1):
            self._rulers[missing] = self._next_ruler(missing)
        return self._rulers[level]

    def _next_ruler(self, level: int) -> Table:
        if not level:
            return Table(self.space, table_of(self.space, self.vectors), Fraction(1))
        below = self._rulers[level - 1]
        if self.scale:
            scale = self.scale.after(below.scale) if below.scale else self.scale
            # The first basis vector is real, so its image gives L^level as precisely as a far centre needs.
            unit = self.space.fractions(scale.matrix[:, 0].astype(object) << 64)[0] / scale.divisor / 2**64
            return Table(self.space, below.table, unit * self.space.denominator, scale)
        # Any number near L^level would do, so long as all agree on it.
        unit = Fraction(round(below.unit * Fraction(self.factor) * 2**60), 2**60)
        ends = [below.walk(self.replacement(edge, level))[:, -1] for edge in range(self.typed)]
        return Table(self.space, table_of(self.space, np.column_stack(ends)), unit)

    @functools.cached_property
    def proving_ruler(self) -> Table:
        """Points that are equal here are equal at every typed level.

        By Cayley and Hamilton, the vectors of later levels are fixed sums of those of the first `typed` levels.
        """
        if self.scale:
            return self.ruler()
        rulers = [self.ruler(self.finish_levels + level) for level in range(self.typed)]
        return Table(self.space, np.vstack([ruler.table for ruler in rulers]), rulers[0].unit)

    def measured(self, children: Dissection, ruler: Table) -> Dissection:
        """The children of a `dissect` block, with their offsets as points of this ruler."""
        if self.scale:
            return attrs.evolve(children, offset=ruler.scale(children.offset)) if ruler.scale else children
        used = np.flatnonzero(children.offset.any(axis=1))
        return attrs.evolve(children, offset=transform(ruler.table[:, used], children.offset[used]))

    def children(self, kind: int, level: int = 1) -> Dissection:
        if self.finish and level == 1:
            return self.finish.blocks[kind]
        return self.measured(self.dissections[kind], self.ruler(level - 1))

    def replacement(self, edge: int, level: int = 1) -> tuple[Step, ...]:
        return self.finish.walks[edge] if self.finish and level == 1 else self.edges[edge].steps

    def lowered(self, points: Array) -> Array:
        return points

    def unrolled(self, generations: int) -> Shaped:
        if self.tilts is None:
            return self
        if generations not in self._unrolled:
            assert isinstance(self.space, Basis)
            space, vectors, prototiles, dissections = unroll(self, self.space, self.vectors, self.tilts, generations)
            self._unrolled[generations] = attrs.evolve(
                self,
                points=space,
                vectors=vectors,
                edges=self.edges * (vectors.shape[1] // len(self.edges)),
                arrowless=frozenset(range(vectors.shape[1])),
                prototiles=prototiles,
                dissections=dissections,
                tilts=None,
            )
        return self._unrolled[generations]

    def corners(self, kind: int) -> Array:
        ruler = self.ruler(self.finish_levels if kind in self.kinds else 0)
        corners: Array = ruler.corners(self.prototiles[kind].sides) * float(ruler.unit)
        return corners

    def area(self, kind: int) -> float:
        """An unfinished prototile has the area of what it finally holds."""
        return self.supertile_area(kind, 0) if self.finish and kind in self.kinds else super().area(kind)

    def supertile_area(self, kind: int, generations: int) -> float:
        """From the edges alone: the polygon of its corners, and what each edge bulges out."""
        bulges = [0.0] * len(self.edges)

        def enclosed(steps: Sequence[Step], level: int) -> float:
            ruler = self.ruler(level)
            chords = float(areas(ruler.floats(ruler.walk(steps)))) * float(ruler.unit) ** 2
            return chords + math.fsum(-bulges[step.edge] if step.primed else bulges[step.edge] for step in steps)

        levels = generations + self.finish_levels
        for level in range(levels if self.typed else 0):
            bulges = [enclosed(self.replacement(edge, level + 1), level) for edge in range(self.typed)]
        return enclosed(self.prototiles[kind].sides, levels)
