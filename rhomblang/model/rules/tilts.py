"""Rules whose children turn by angles that are no multiples of π/n, such as the pinwheel.

Only finitely many such tilts are met in g generations. Each prototile gets a copy for each of them, and
all points get one larger denominator. The rule that results only turns by multiples of π/n, as any other.
"""

from __future__ import annotations

import cmath
import math
from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

import attrs
import numpy as np

from rhomblang.errors import LimitError
from rhomblang.model.numbers.columns import Array, Linear, narrow, transform
from rhomblang.model.numbers.space import Basis
from rhomblang.model.numbers.tolerances import ROUNDING
from rhomblang.model.rules.dissections import Dissection, Dissections, Tilts
from rhomblang.model.rules.prototiles import Prototile
from rhomblang.model.rules.substitution import Substitution

# Tilted prototiles, times the length of a point.
MAX_TILTED = 40_000


def whole_turns(angle: float, order: int) -> int:
    """Return how many turns of 2π/order to take from an angle, to leave less than one."""
    return math.floor(angle * order / (2 * math.pi) + ROUNDING)


class _Products:
    """The products of a rule's tilts that have been met, each turned back to an angle below π/n. Number 0 is 1."""

    def __init__(self, space: Basis, tilts: Tilts) -> None:
        self.space = space
        self.tilts = tilts
        self.factors = [space.multiplier(number) for number in tilts.numbers]
        self.numbers = [Linear(np.eye(space.degree, 1, dtype=np.int8))]
        self.angles = [0.0]
        self._places = {self._key(self.numbers[0]): 0}
        self._known: dict[tuple[int, int], tuple[int, int]] = {}

    @staticmethod
    def _key(number: Linear) -> tuple[int, ...]:
        return number.divisor, *number.matrix.ravel().tolist()

    def times(self, product: int, tilt: int) -> tuple[int, int]:
        """Return the place of the result, and the whole turns that were taken from it."""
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


class _Copy(NamedTuple):
    """A prototile of the rule, tilted by one of the products."""

    kind: int
    product: int


@attrs.frozen(eq=False, kw_only=True)
class _TiltedChildren:
    """The dissections of the copies, made when they are asked for.

    Only the first `with_children` copies have any, since the rest occur in the last generation alone.
    """

    rule: Substitution
    # The tilt of each child, by kind.
    used: Sequence[Sequence[int]]
    products: _Products
    copies: list[_Copy]
    kinds: dict[_Copy, int]
    # For each product, the matrix that tilts a point of the rule's own space into the unrolled one.
    multipliers: list[Array]
    with_children: int

    def __getitem__(self, kind: int) -> Dissection:
        if kind >= self.with_children:
            return Dissection.of([], self.products.space.degree)
        parent = self.copies[kind]
        children = self.rule.dissections[parent.kind]
        kinds = []
        extra_turns = []
        for child, tilt in zip(children.kind.tolist(), self.used[parent.kind], strict=True):
            product, turns = self.products.times(parent.product, tilt)
            kinds.append(self.kinds[_Copy(child, product)])
            extra_turns.append(turns)
        offsets = transform(self.multipliers[parent.product], children.offset)
        return Dissection(np.array(kinds), (children.turn + extra_turns) % self.rule.order, offsets, children.sign)

    def tally(self, kind: int) -> Counter[tuple[int, int]]:
        return self[kind].tally()


class Unrolled(NamedTuple):
    """The parts of a rule that change when it is unrolled. There are the rule's edge types again for each product."""

    space: Basis
    vectors: Array
    prototiles: tuple[Prototile, ...]
    # One lot for each block that a tile may have.
    dissections: tuple[Dissections, ...]


def unroll(rule: Substitution, space: Basis, vectors: Array, tilts: Tilts, generations: int) -> Unrolled:
    """Make a copy of each prototile for every tilt that these generations need.

    The rule's own prototiles keep their kinds, and the copies follow in the order that they are met.
    """
    products = _Products(space, tilts)
    kinds = {_Copy(kind, 0): kind for kind in rule.kinds}
    blocks = list(zip(rule.by_block, (tilts.used, *tilts.alternatives), strict=True))
    tilted_children = [
        sorted(
            {
                pair
                for fixed, used in blocks
                for pair in zip(fixed.dissections[kind].kind.tolist(), used[kind], strict=True)
            }
        )
        for kind in rule.kinds
    ]
    with_children = 0
    for generation in range(generations):
        newest = list(kinds)[with_children:]
        with_children = len(kinds)
        for parent in newest:
            for child, tilt in tilted_children[parent.kind]:
                kinds.setdefault(_Copy(child, products.times(parent.product, tilt)[0]), len(kinds))
        if len(kinds) * space.degree > MAX_TILTED:
            message = f"this rule's tiles take over {MAX_TILTED // space.degree:,} different turns, which is the limit"
            raise LimitError(message, f"use generation {generation} or less")
    fractions = [space.multiplier(number) for number in products.numbers]
    denominator = math.lcm(*(fraction.divisor for fraction in fractions))
    multipliers = [narrow(matrix.astype(object) * (denominator // divisor)) for matrix, divisor in fractions]
    return Unrolled(
        space=attrs.evolve(space, denominator=space.denominator * denominator),
        vectors=narrow(np.hstack([transform(multiplier, vectors) for multiplier in multipliers])),
        prototiles=tuple(_tilted(rule.prototiles[copy.kind], copy.product * len(rule.edges)) for copy in kinds),
        dissections=tuple(
            _TiltedChildren(
                rule=fixed,
                used=used,
                products=products,
                copies=list(kinds),
                kinds=kinds,
                multipliers=multipliers,
                with_children=with_children,
            )
            for fixed, used in blocks
        ),
    )


def _tilted(tile: Prototile, first_edge: int) -> Prototile:
    return attrs.evolve(tile, sides=tuple(attrs.evolve(side, edge=first_edge + side.edge) for side in tile.sides))
