"""Substitutions whose sides all have length 1.

Points are sums of unit steps, and those of each level count in that level's own edges. Going down a level multiplies
them by the end of an edge's walk, which is L, turned back by half a direction if the rule has halves.
"""

from __future__ import annotations

import functools
import math
from collections.abc import Sequence
from fractions import Fraction
from typing import Any

import attrs

from rhomblang.model.numbers.columns import Array, Linear, magnitude, transform
from rhomblang.model.numbers.geometry import areas
from rhomblang.model.numbers.ring import Ring, precision, ring_of
from rhomblang.model.numbers.rulers import UnitRuler
from rhomblang.model.rules.dissections import Dissection
from rhomblang.model.rules.prototiles import SUBSETS, Edge, Step, directions
from rhomblang.model.rules.substitution import FARTHEST_FLOAT, Substitution
from rhomblang.model.settings import Point


def _signed_sum(steps: Sequence[Step], by_edge: Sequence[Any]) -> Any:
    """Return the sum of one value for each step's edge type, counted as negative where the step is primed."""
    return sum(-by_edge[step.edge] if step.primed else by_edge[step.edge] for step in steps)


@attrs.frozen(slots=False, kw_only=True)
class UnitSubstitution(Substitution):
    @property
    def space(self) -> Ring:
        return ring_of(self.order)

    @functools.cached_property
    def _ruler(self) -> UnitRuler:
        return UnitRuler(self.space)

    def ruler(self, level: int = 0) -> UnitRuler:
        return self._ruler

    def children(self, kind: int, level: int = 1) -> Dissection:
        return self.dissections[kind]

    def lowest_level_like(self, level: int) -> int:
        return 1

    def replacement(self, edge: int, level: int = 1) -> tuple[Step, ...]:
        return self.edges[edge].steps

    @functools.cached_property
    def _expansion(self) -> Array:
        return self.space.multiplier(directions(self.edges[0].steps))

    def lowered(self, points: Array) -> Array:
        return transform(self._expansion, points)

    def unrolled(self, generations: int) -> UnitSubstitution:
        return self

    @functools.cached_property
    def inflation(self) -> float:
        ks = [self.written(step.direction) for step in self.edges[0].steps]
        return math.fsum(math.cos(math.pi * (k % self.order) / self.n) for k in ks)

    @property
    def similar(self) -> bool:
        return True

    def _precise_inflation(self, bits: int) -> Any:
        return abs(self.space.precise(self.space.total(directions(self.edges[0].steps)), bits))

    def exact_scale(self, level: int, bits: int) -> Fraction:
        bits += max(0, math.ceil(level * math.log2(self.inflation))) + 16
        return Fraction(int(self._precise_inflation(bits) ** level * 2**bits), 2**bits)

    def offset(self, center: Point, origin: Array, level: int, halves: int) -> complex:
        bits = max(int(max(map(abs, center))), magnitude(origin)).bit_length() + 96
        context = precision(bits)
        x, y = (context.mpf(part.numerator) / part.denominator for part in center)
        turn = context.expjpi(context.mpf(halves * self.halves) / self.order)
        offset = context.mpc(x, y) / self._precise_inflation(bits) ** level - turn * self.space.precise(origin, bits)
        return complex(offset if abs(offset) < FARTHEST_FLOAT else offset * FARTHEST_FLOAT / abs(offset))

    def corners(self, kind: int) -> Array:
        return self._ruler.corners(self.prototiles[kind].sides)

    @functools.cached_property
    def _bulges(self) -> list[float]:
        """The area between each edge's walk and its chord."""
        return [float(areas(self.space.floats(self._ruler.walk(edge.steps)))) for edge in self.edges]

    def supertile_area(self, kind: int, generations: int) -> float:
        """Return L^(2g) times the prototile's area, plus the bulges of its edges, which cancel in most rules."""
        bulges = [0.0] * len(self.edges)
        for level in range(generations):
            growth = self.inflation ** (2 * level)
            bulges = [
                growth * first_bulge + _signed_sum(edge.steps, bulges)
                for first_bulge, edge in zip(self._bulges, self.edges, strict=True)
            ]
        sides = self.prototiles[kind].sides
        return self.area(kind) * self.inflation ** (2 * generations) + float(_signed_sum(sides, bulges))

    @property
    def proving_ruler(self) -> UnitRuler:
        return self._ruler

    def proving_children(self, kind: int) -> Dissection:
        return self.dissections[kind]

    @property
    def enlargement(self) -> Linear:
        return Linear(self._expansion)

    @functools.cached_property
    def _exact_growth(self) -> tuple[Array, list[Array]]:
        """The matrix that multiplies by L², and the exact bulge of each edge."""
        mirrored = self.space.multiplier([-direction for direction in directions(self.edges[0].steps)])
        return self._expansion @ mirrored, [self._ruler.exact_area(edge.steps) for edge in self.edges]

    def exact_outline_area(self, kind: int, level: int) -> Array:
        sides = self.prototiles[kind].sides
        squared, bulges = self._exact_growth
        area: Array = squared @ self._ruler.exact_area(sides) + _signed_sum(sides, bulges)
        return area

    @property
    def unit_edges(self) -> tuple[Edge, ...]:
        if self.paper:
            return (Edge("e", self.paper.steps),)
        return tuple(edge for edge in self.edges if not edge.mirrored)

    @property
    def subsets(self) -> tuple[str, ...]:
        return SUBSETS
