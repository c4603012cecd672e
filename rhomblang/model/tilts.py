"""Rules whose children turn by angles that are no multiples of π/n, such as the pinwheel.

Only finitely many such tilts are met in g generations. Each prototile gets a copy for each of them, and
all points get one larger denominator. The rule that results only turns by multiples of π/n, as any other.
"""

from __future__ import annotations

import cmath
import math
from collections import Counter

import attrs
import numpy as np

from rhomblang.errors import LimitError
from rhomblang.model.columns import Array, Linear, narrow, transform
from rhomblang.model.space import Basis
from rhomblang.model.substitution import Dissection, Prototile, Substitution
from rhomblang.model.tolerances import ROUNDING

# Tilted prototiles, times the length of a point.
MAX_TILTED = 40_000


@attrs.frozen
class Tilts:
    """`numbers` are the different tilts, each as one column, and `used[kind]` has each child's place among them."""

    numbers: tuple[Linear, ...]
    angles: tuple[float, ...] = attrs.field(eq=False)
    used: tuple[tuple[int, ...], ...]


def whole_turns(angle: float, order: int) -> int:
    """How many turns of 2π/order to take from an angle, to leave less than one."""
    return math.floor(angle * order / (2 * math.pi) + ROUNDING)


class _Products:
    """The products of a rule's tilts that have been met, each turned back to an angle below π/n. Number 0 is 1."""

    def __init__(self, space: Basis, tilts: Tilts) -> None:
        self.space, self.tilts = space, tilts
        self.factors = [space.multiplier(number) for number in tilts.numbers]
        self.numbers, self.angles = [Linear(np.eye(space.degree, 1, dtype=np.int8))], [0.0]
        self._places = {self._key(self.numbers[0]): 0}
        self._known: dict[tuple[int, int], tuple[int, int]] = {}

    @staticmethod
    def _key(number: Linear) -> tuple[int, ...]:
        return number.divisor, *number.matrix.ravel().tolist()

    def times(self, product: int, tilt: int) -> tuple[int, int]:
        """The place of the result, and the whole turns that were taken from it."""
        if (product, tilt) not in self._known:
            angle = self.angles[product] + self.tilts.angles[tilt]
            turns = whole_turns(angle, self.space.order)
            number = self.factors[tilt].after(self.numbers[product])
            for _ in range(-turns % self.space.order):
                number = self.space.turn.after(number)
            place = self._places.setdefault(self._key(number), len(self.numbers))
            if place == len(self.numbers):
                self.numbers.append(number)
                self.angles.append(cmath.phase(cmath.rect(1, angle) / self.space.units[turns % self.space.order]))
            self._known[product, tilt] = place, turns
        return self._known[product, tilt]


@attrs.frozen(eq=False)
class _TiltedChildren:
    """Made when they are asked for. Prototiles that occur only in the last generation have none."""

    rule: Substitution
    products: _Products
    places: dict[tuple[int, int], int]
    pairs: list[tuple[int, int]]
    multipliers: list[Array]
    with_children: int

    def __getitem__(self, kind: int) -> Dissection:
        if kind >= self.with_children:
            return Dissection.of([], self.products.space.degree)
        base, product = self.pairs[kind]
        children = self.rule.dissections[base]
        found = [self.products.times(product, tilt) for tilt in self.products.tilts.used[base]]
        kinds = [self.places[child, place] for child, (place, _) in zip(children.kind.tolist(), found, strict=True)]
        turns = (children.turn + np.array([turns for _, turns in found])) % self.rule.order
        return Dissection(np.array(kinds), turns, transform(self.multipliers[product], children.offset), children.sign)

    def tally(self, kind: int) -> Counter[tuple[int, int]]:
        return Counter((child, 1) for child in self[kind].kind.tolist())


def unroll(
    rule: Substitution, space: Basis, vectors: Array, tilts: Tilts, generations: int
) -> tuple[Basis, Array, tuple[Prototile, ...], _TiltedChildren]:
    """The space, edge vectors, prototiles and children. The rule's own prototiles keep their numbers."""
    products = _Products(space, tilts)
    places = {(kind, 0): kind for kind in rule.kinds}
    sorts = [sorted(set(zip(rule.dissections[k].kind.tolist(), tilts.used[k], strict=True))) for k in rule.kinds]
    done = 0
    for generation in range(generations):
        fresh, done = list(places)[done:], len(places)
        for kind, product in fresh:
            for child, tilt in sorts[kind]:
                places.setdefault((child, products.times(product, tilt)[0]), len(places))
        if len(places) * space.degree > MAX_TILTED:
            message = f"this rule's tiles take over {MAX_TILTED // space.degree:,} different turns, which is the limit"
            raise LimitError(message, f"use generation {generation} or less")
    fractions = [space.multiplier(number) for number in products.numbers]
    common = math.lcm(*(fraction.divisor for fraction in fractions))
    multipliers = [narrow(matrix.astype(object) * (common // divisor)) for matrix, divisor in fractions]
    prototiles = tuple(_tilted(rule.prototiles[kind], product * len(rule.edges)) for kind, product in places)
    return (
        attrs.evolve(space, denominator=space.denominator * common),
        narrow(np.hstack([transform(multiplier, vectors) for multiplier in multipliers])),
        prototiles,
        _TiltedChildren(rule, products, places, list(places), multipliers, done),
    )


def _tilted(tile: Prototile, first_edge: int) -> Prototile:
    return attrs.evolve(tile, sides=tuple(attrs.evolve(side, edge=first_edge + side.edge) for side in tile.sides))
