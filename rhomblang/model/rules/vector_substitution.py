"""Substitutions whose sides are not all of length 1.

Each edge type has a vector at each level, and all points are kept in the coordinates of the finished
patch. So going down a level moves no point, and only the tables of children change with the level:

    stone inflations, and unequal edges    Everything at level ℓ is L^ℓ times what it is at level 0.
    edges with a finish                    The vector of an edge is the sum of its walk one level down. Shapes
                                           change with the level, so a child's offset is kept as a count of steps.
"""

from __future__ import annotations

import functools
import math
from collections.abc import Sequence
from fractions import Fraction

import attrs
import numpy as np

from rhomblang.model.numbers.columns import Array, Linear, transform
from rhomblang.model.numbers.geometry import areas
from rhomblang.model.numbers.rulers import TableRuler
from rhomblang.model.numbers.space import Basis, Space
from rhomblang.model.rules.dissections import ARRAYS, Dissection, Listed
from rhomblang.model.rules.prototiles import Edge, Step
from rhomblang.model.rules.substitution import FARTHEST_FLOAT, Substitution
from rhomblang.model.rules.tilts import unroll
from rhomblang.model.settings import Point


@attrs.frozen
class Finish:
    """The last substitution: a walk for each typed edge, and children for each prototile that is not finished."""

    walks: tuple[tuple[Step, ...], ...]
    blocks: Listed


@attrs.frozen(slots=False, kw_only=True)
class VectorSubstitution(Substitution):
    """`vectors` has a column for each edge type, at the lowest level where that type occurs.

    `scale` multiplies points by L. It is None where shapes change with the level.
    """

    _space: Space
    _inflation: float
    vectors: Array = attrs.field(eq=ARRAYS, hash=False)
    scale: Linear | None = None
    finish: Finish | None = None
    _rulers: dict[int, TableRuler] = attrs.field(factory=dict, init=False, eq=False, repr=False)
    _unrolled: dict[int, VectorSubstitution] = attrs.field(factory=dict, init=False, eq=False, repr=False)

    @property
    def space(self) -> Space:
        return self._space

    def ruler(self, level: int = 0) -> TableRuler:
        for missing in range(len(self._rulers), level + 1):
            self._rulers[missing] = self._next_ruler(missing)
        return self._rulers[level]

    def _next_ruler(self, level: int) -> TableRuler:
        if not level:
            return TableRuler.of(self.space, self.vectors, Fraction(1))
        below = self._rulers[level - 1]
        if self.scale:
            scale = self.scale.after(below.scale) if below.scale else self.scale
            # The first basis vector is real, so its image gives L^level as precisely as a far centre needs.
            first_image = self.space.fractions(scale.matrix[:, 0].astype(object) << 64)[0] / scale.divisor / 2**64
            return TableRuler(self.space, below.table, first_image * self.space.denominator, scale)
        # Any number near L^level would do as the unit, so long as all agree on it.
        unit = Fraction(round(below.unit * Fraction(self.inflation) * 2**60), 2**60)
        ends = [below.walk(self.replacement(edge, level))[:, -1] for edge in self.typed_edges]
        return TableRuler.of(self.space, np.column_stack(ends), unit)

    def measured(self, children: Dissection, ruler: TableRuler) -> Dissection:
        """Return the children of a `dissect` block, with their offsets as points of this ruler."""
        if self.scale:
            return attrs.evolve(children, offset=ruler.scale(children.offset)) if ruler.scale else children
        used = np.flatnonzero(children.offset.any(axis=1))
        return attrs.evolve(children, offset=transform(ruler.table[:, used], children.offset[used]))

    def children(self, kind: int, level: int = 1) -> Dissection:
        if self.finish and level == 1:
            return self.finish.blocks[kind]
        return self.measured(self.dissections[kind], self.ruler(level - 1))

    def lowest_level_like(self, level: int) -> int:
        return level

    def replacement(self, edge: int, level: int = 1) -> tuple[Step, ...]:
        return self.finish.walks[edge] if self.finish and level == 1 else self.edges[edge].steps

    def lowered(self, points: Array) -> Array:
        return points

    def unrolled(self, generations: int) -> VectorSubstitution:
        if self.tilts is None:
            return self
        if generations not in self._unrolled:
            assert isinstance(self.space, Basis)
            copies = unroll(self, self.space, self.vectors, self.tilts, generations)
            unrolled = attrs.evolve(
                self,
                space=copies.space,
                vectors=copies.vectors,
                edges=self.edges * (copies.vectors.shape[1] // len(self.edges)),
                prototiles=copies.prototiles,
                dissections=copies.dissections[0],
                chances=self.chances and attrs.evolve(self.chances, alternatives=copies.dissections[1:]),
                tilts=None,
            )
            self._unrolled.setdefault(generations, unrolled)
        return self._unrolled[generations]

    @property
    def inflation(self) -> float:
        return self._inflation

    @property
    def similar(self) -> bool:
        return self.scale is not None

    def exact_scale(self, level: int, bits: int) -> Fraction:
        return self.ruler(level).unit

    def offset(self, center: Point, origin: Array, level: int, halves: int) -> complex:
        x, y = center
        origin_x, origin_y = self.space.fractions(origin)
        across = x - origin_x
        up = y - origin_y
        unit = max(self.ruler(level).unit, abs(across) / FARTHEST_FLOAT, abs(up) / FARTHEST_FLOAT)
        return complex(across / unit, up / unit)

    def corners(self, kind: int) -> Array:
        tile = self.prototiles[kind]
        ruler = self.ruler(0 if tile.finished else self.finish_levels)
        corners: Array = ruler.corners(tile.sides) * float(ruler.unit)
        return corners

    def supertile_area(self, kind: int, generations: int) -> float:
        """Add up the polygon of its corners, and what each edge finally bulges out."""
        bulges = [0.0] * len(self.edges)

        def enclosed(steps: Sequence[Step], level: int) -> float:
            ruler = self.ruler(level)
            within_chords = float(areas(ruler.floats(ruler.walk(steps)))) * float(ruler.unit) ** 2
            return within_chords + math.fsum(-bulges[step.edge] if step.primed else bulges[step.edge] for step in steps)

        levels = generations + self.finish_levels
        for level in range(0 if self.is_stone else levels):
            bulges = [enclosed(self.replacement(edge, level + 1), level) for edge in self.typed_edges]
        return enclosed(self.prototiles[kind].sides, levels)

    @functools.cached_property
    def proving_ruler(self) -> TableRuler:
        """Where shapes change, it has as many levels as there are typed edges.

        By Cayley and Hamilton, the vectors of all later levels are fixed sums of those.
        """
        if self.scale:
            return self.ruler()
        rulers = [self.ruler(self.finish_levels + level) for level in self.typed_edges]
        return TableRuler(self.space, np.vstack([ruler.table for ruler in rulers]), rulers[0].unit)

    def proving_children(self, kind: int) -> Dissection:
        return self.measured(self.dissections[kind], self.proving_ruler)

    @property
    def enlargement(self) -> Linear | None:
        return self.scale

    def exact_outline_area(self, kind: int, level: int) -> Array:
        sides = self.prototiles[kind].sides
        if self.is_stone:
            return self.ruler(level).exact_area(sides)
        return self.ruler(level - 1).exact_area(self.inflated(sides, level))

    @property
    def unit_edges(self) -> tuple[Edge, ...]:
        return ()

    @property
    def subsets(self) -> tuple[str, ...]:
        return ("all",)
