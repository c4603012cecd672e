"""Going down from supertiles to tiles, keeping only what can reach a window.

At `level` there are that many generations still to go, and supertiles are measured in their own
edges, so the window is L^level times smaller than it will be. Far from the origin, floats cannot
tell neighbours apart. So positions are kept relative to an exact `origin` that follows the window
down, and only the small difference between that and the window's centre is ever a float.
"""

from __future__ import annotations

import copy
import math
from fractions import Fraction

import attrs
import numpy as np

from rhomblang.engine.system import System
from rhomblang.engine.window import Window
from rhomblang.errors import LimitError, spoken
from rhomblang.model.columns import Array, add, magnitude, narrow
from rhomblang.model.placed import Placed
from rhomblang.model.ring import precision
from rhomblang.model.settings import Point
from rhomblang.model.substitution import Substitution, directions
from rhomblang.model.tolerances import TIE_PLACES
from rhomblang.model.vector_substitution import Shaped

ORIGIN: Point = (Fraction(0), Fraction(0))
# Within this distance of the origin, floats are good to a hundredth of a window's tolerance.
NEAR = 500_000
# More supertiles than this round a single point means that signed tiles pile up without bound.
MAX_PILE = 60_000


def bits_of(point: Point) -> int:
    return int(max(map(abs, point))).bit_length()


def exact_scale(rule: Substitution, levels: int, bits: int) -> Fraction:
    """L^levels, to at least this many bits after the point."""
    if isinstance(rule, Shaped):
        return rule.ruler(levels).unit
    bits += max(0, math.ceil(levels * math.log2(rule.inflation))) + 16
    scale = abs(rule.ring.precise(rule.ring.total(directions(rule.edges[0].steps)), bits)) ** levels
    return Fraction(int(scale * 2**bits), 2**bits)


class Descent:
    def __init__(self, system: System, items: Placed, levels: int, center: Point = ORIGIN) -> None:
        self.system, self.rule = system, system.rule
        self.items = items
        self.level = levels
        self.center = center
        self.origin: Array = np.zeros((self.rule.space.degree, 1), np.int8)
        # A rule with halves ends half a unit short after an odd number of generations.
        self.halves_owed = levels % 2

    def fork(self, shift: complex = 0) -> Descent:
        """A copy that goes on by itself, towards a centre moved by `shift`."""
        other = copy.copy(self)
        other.center = (self.center[0] + Fraction(shift.real), self.center[1] + Fraction(shift.imag))
        return other

    @property
    def scale(self) -> float:
        """The length of a tile's edge, in this level's units."""
        return math.pow(self.rule.inflation, -self.level)

    @property
    def halves_turn(self) -> complex:
        """What turns this level's positions to face as the finished patch does."""
        return self.rule.halves_turn(self.halves_owed - self.level)

    def local_center(self) -> complex:
        """The centre in this level's units, relative to the origin."""
        x, y = self.center
        if not self.origin.any() and max(abs(x), abs(y)) <= NEAR:
            return complex(x, y) * self.scale
        if isinstance(self.rule, Shaped):
            unit, (left, bottom) = self.rule.ruler(self.level).unit, self.rule.space.fractions(self.origin[:, 0])
            size = max(abs(x - left), abs(y - bottom), unit * 10**100) / 10**100
            return complex((x - left) / size, (y - bottom) / size)
        ring = self.rule.ring
        bits = max(bits_of(self.center), magnitude(self.origin).bit_length()) + 96
        context = precision(bits)
        inflation = abs(ring.precise(ring.total(directions(self.rule.edges[0].steps)), bits))
        center = context.mpc(context.mpf(x.numerator) / x.denominator, context.mpf(y.numerator) / y.denominator)
        phase = context.expjpi(context.mpf((self.halves_owed - self.level) * self.rule.halves) / ring.order)
        offset = center / inflation**self.level - phase * ring.precise(self.origin[:, 0], bits)
        return complex(offset if abs(offset) < 1e100 else offset * 1e100 / abs(offset))

    def middles(self) -> Array:
        """The middle of each item, seen from the centre."""
        return self.system.middles(self.items, self.level) * self.halves_turn - self.local_center()

    def reach(self) -> Array:
        return self.system.reach(self.items, self.level)

    def cull(self, window: Window) -> Array:
        """Drop what cannot reach the window. For each item left, say if it is sure to lie inside."""
        distance, reach = window.scaled(self.scale).distance(self.middles()), self.reach()
        near = distance < reach
        self.items = self.items[near]
        inside: Array = distance[near] < -reach[near]
        return inside

    def down(self, most: float = math.inf) -> None:
        """One generation, unless it would make more than `most` items, or fewer if their points are long."""
        count = int(self.system.child_counts(self.items, self.level).sum())
        if count * max(self.rule.space.degree, 16) > most * 16:
            if not self.system.signed:
                message = f"this needs {spoken(count)} {self.system.noun} at once, which is over the limit"
                raise LimitError(message, "use fewer generations or a smaller crop")
            raise LimitError(
                f"tiles pile up here: {spoken(count)} overlap the crop with {self.level - 1} generations still to go",
                "this rule's signed tiles get denser with each generation, so use fewer generations or a smaller crop",
            )
        self.items = self.system.substitute(self.items, self.level)
        if self.origin.any():
            self.origin = self.rule.lowered(self.origin)
        self.level -= 1

    def finished(self, most: float = math.inf) -> Descent:
        """All the way down, with nothing dropped."""
        while self.level:
            self.down(most)
        return self

    def follow(self) -> None:
        """Move the origin to the item nearest the centre, if floats would otherwise lose precision."""
        if max(map(abs, self.center)) > NEAR and len(self.items):
            shift = self.items.at[:, [int(np.argmin(np.abs(self.middles()).round(TIE_PLACES)))]]
            self.items = attrs.evolve(self.items, at=narrow(add(self.items.at, -shift)))
            self.origin = add(self.origin, shift)

    def zoom(self, window: Window, lowest: int = 0) -> None:
        """Go down until supertiles are about as small as the window, but not below level `lowest`."""
        self.cull(window)
        while self.level > lowest and window.radius * self.scale < self.rule.tile_scale:
            if not len(self.items):
                self.level, self.origin = lowest, self.origin * 0
                break
            widest = int(self.system.child_counts(self.items, self.level).max())
            self.down(max(MAX_PILE, 200 * widest) if self.system.cancels else math.inf)
            self.cull(window)
            self.follow()

    def mark_ancestors(self, level: int | None) -> None:
        if level == self.level:
            self.items = attrs.evolve(self.items, ancestor=self.items.code // self.rule.order)
