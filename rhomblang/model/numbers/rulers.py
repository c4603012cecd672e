"""Rulers: what turns the steps of a walk into exact vectors, at one level of supertiles."""

from __future__ import annotations

import abc
from collections.abc import Sequence
from fractions import Fraction

import numpy as np

from rhomblang.model.numbers.columns import Array, Linear, add, magnitude, narrow
from rhomblang.model.numbers.ring import Ring
from rhomblang.model.numbers.space import Space
from rhomblang.model.placed import Placed
from rhomblang.model.rules.prototiles import Step, directions

# The exact tails and heads of some segments, and their weights.
Segments = tuple[Array, Array, Array]


class Ruler(abc.ABC):
    """Its points have `degree` integers. Its floats count in the edges of its level, which are `unit` points long."""

    space: Space
    degree: int
    unit: Fraction
    # Whether every step is the unit step of its direction, whatever its edge type.
    unit_steps: bool

    @abc.abstractmethod
    def steps(self, edges: Array, turns: Array) -> Array:
        """Return the vector of a step of each edge type, in each direction."""

    @abc.abstractmethod
    def floats(self, points: Array) -> Array:
        """Return points as complex numbers."""

    @abc.abstractmethod
    def corners(self, steps: Sequence[Step]) -> Array:
        """Return where each step of a walk from the origin starts, as floats."""

    @abc.abstractmethod
    def exact_area(self, steps: Sequence[Step]) -> Array:
        """Return a fixed multiple of the signed area between a walk and its chord, as a point."""

    @abc.abstractmethod
    def segments(self, arrows: Placed) -> Segments:
        """Return arrows with their senses forgotten, so that more of them cancel."""

    def walk(self, steps: Sequence[Step], turn: int = 0) -> Array:
        """Return every point of a walk from the origin, both ends included."""
        edges = np.array([step.edge for step in steps], np.int64)
        vectors = self.steps(edges, (np.array(directions(steps), np.int64) + turn) % self.space.order)
        number_type = np.int64 if magnitude(vectors) * len(steps) < 2**62 else object
        points = np.zeros((self.degree, len(steps) + 1), number_type)
        points[:, 1:] = np.cumsum(vectors.astype(number_type), axis=1)
        return points

    def heads(self, arrows: Placed) -> Array:
        """Return where each arrow ends. It is placed at its tail."""
        return add(arrows.at, self.steps(*arrows.kinds_and_turns(self.space.order)))

    def _cancelled_upwards(self, arrows: Placed, *, keep_types: bool) -> Placed:
        """Cancel the arrows, counting one that points into the lower half plane as minus one that points up."""
        order = self.space.order
        edges, turns = arrows.kinds_and_turns(order)
        down = turns >= order // 2
        codes = turns % (order // 2) + (edges * order if keep_types else 0)
        tails = np.where(down, self.heads(arrows), arrows.at)
        return Placed(codes, tails, np.where(down, -arrows.weight, arrows.weight)).cancelled()


class UnitRuler(Ruler):
    """Every step has length 1, at every level."""

    space: Ring
    unit = Fraction(1)
    unit_steps = True

    def __init__(self, ring: Ring) -> None:
        self.space = ring
        self.degree = ring.degree

    def steps(self, edges: Array, turns: Array) -> Array:
        return self.space.steps(turns)

    def floats(self, points: Array) -> Array:
        return self.space.floats(points)

    def corners(self, steps: Sequence[Step]) -> Array:
        return self.space.corners(directions(steps))

    def exact_area(self, steps: Sequence[Step]) -> Array:
        """Return 4i times the area, which is the sum of 2i·sin(d_j − d_i) over steps i before j."""
        turns = np.array(directions(steps))
        between = (turns - turns[:, None])[np.triu_indices(len(turns), 1)]
        area: Array = self.space.total(between) - self.space.total(-between)
        return area

    def segments(self, arrows: Placed) -> Segments:
        # Some keep a negative weight. Default centres depend on which ends are the tails, so that must stay.
        upwards = self._cancelled_upwards(arrows, keep_types=False)
        return upwards.at, self.heads(upwards), upwards.weight


class TableRuler(Ruler):
    """Steps are looked up by edge type and turn, and then enlarged by `scale` if there is one.

    A table may have the rows of several levels, one under another. Floats are then those of the first.
    """

    unit_steps = False

    def __init__(self, space: Space, table: Array, unit: Fraction, scale: Linear | None = None) -> None:
        self.space = space
        self.degree = len(table)
        self.table = table
        self.unit = unit
        self.scale = scale

    @staticmethod
    def of(space: Space, vectors: Array, unit: Fraction) -> TableRuler:
        """Make a ruler from the vector of each edge type in direction 0."""
        turned = [space.turned(vectors, turn) for turn in range(space.order)]
        return TableRuler(space, narrow(np.stack(turned, axis=2).reshape(space.degree, -1)), unit)

    def steps(self, edges: Array, turns: Array) -> Array:
        vectors = self.table[:, edges * self.space.order + turns]
        return self.scale(vectors) if self.scale else vectors

    def floats(self, points: Array) -> Array:
        points = points[: self.space.degree]
        unit_bits = int(self.unit).bit_length()
        if unit_bits < 30:
            return self.space.floats(points) / float(self.unit)
        return self.space.far_floats(points, unit_bits) * float(2**unit_bits / self.unit)

    def corners(self, steps: Sequence[Step]) -> Array:
        return self.floats(self.walk(steps)[:, :-1])

    def exact_area(self, steps: Sequence[Step]) -> Array:
        points = self.walk(steps).T
        nothing = self.space.wedge(points[0], points[0])
        area: Array = sum(map(self.space.wedge, points, points[1:]), nothing)
        return area

    def segments(self, arrows: Placed) -> Segments:
        upwards = self._cancelled_upwards(arrows, keep_types=True)
        # With no weight below zero, every corner is the tail of some segment.
        lower = upwards.at
        upper = self.heads(upwards)
        back = upwards.weight < 0
        return np.where(back, upper, lower), np.where(back, lower, upper), np.abs(upwards.weight)
