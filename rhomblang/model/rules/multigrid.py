"""De Bruijn's multigrid: n families of evenly spaced lines, and the tiling by rhombs that is dual to them.

Line k of family j is where uⱼ = k, for uⱼ = z·gⱼ + γⱼ. Here γⱼ is an offset, and gⱼ is the unit vector eⱼ, or else
(pⱼ, qⱼ) if there are periods p and q. The mesh at z has the indices ⌈uⱼ⌉, and becomes the vertex Σ ⌈uⱼ⌉·eⱼ. Where two
lines cross, the four meshes round the crossing become the corners of a rhomb.

With Dᵢⱼ for the cross product of gᵢ and gⱼ, line m of family j goes through the crossing of lines kᵣ and kₛ just when

    Dᵣₛ·(m − γⱼ) = Dⱼₛ·(kᵣ − γᵣ) + Dᵣⱼ·(kₛ − γₛ).

All those numbers are kept exactly, so that such a tie is known for what it is.
"""

from __future__ import annotations

import functools
import itertools
import math
from fractions import Fraction

import attrs
import numpy as np

from rhomblang.model.numbers.columns import Array, magnitude
from rhomblang.model.numbers.ring import Ring, ring_of
from rhomblang.model.numbers.space import refined_root
from rhomblang.model.rules.prototiles import Edge, Prototile, Step, rhomb_directions
from rhomblang.model.rules.tile_source import TileSource

MAX_FAMILIES = 32
Periods = tuple[tuple[int, ...], tuple[int, ...]]


@attrs.frozen(slots=False)
class RealField:
    """A real number is integers c, and stands for Σ cᵢ·tⁱ over `denominator`. t is a root of `polynomial`."""

    polynomial: tuple[int, ...]
    root: Fraction
    denominator: int
    _powers: dict[int, Array] = attrs.field(factory=dict, init=False, eq=False, repr=False)

    def fixed(self, numbers: Array, bits: int) -> Array:
        """Return each number times 2^bits, to within 2. Their integers run along the first axis."""
        spare = 1 << (magnitude(numbers) * len(numbers)).bit_length().bit_length() + 1
        if bits + spare not in self._powers:
            degree = len(self.polynomial) - 1
            t = refined_root(self.polynomial, self.root, bits + spare + degree * (int(abs(self.root)) + 2).bit_length())
            self._powers[bits + spare] = np.array(
                [int(t**power * 2 ** (bits + spare)) for power in range(degree)], object
            )
        sums: Array = np.tensordot(self._powers[bits + spare], numbers.astype(object), 1) // (self.denominator << spare)
        return sums

    def signs(self, numbers: Array) -> Array:
        """Find the signs of some numbers exactly, with as many bits as it takes."""
        signs = np.zeros(numbers.shape[1], np.int8)
        bits = 64
        unsure = np.flatnonzero(numbers.any(axis=0))
        while len(unsure):
            values = self.fixed(numbers[:, unsure], bits)
            signs[unsure] = np.sign(values)
            unsure = unsure[np.abs(values) <= 2]
            bits = 2 * bits
        return signs


def family_directions(n: int) -> Array:
    """Return the direction of each eⱼ, in units of π/n."""
    return np.arange(n) * (1 + n % 2)


def rhombs_of(n: int, *, with_arrows: bool) -> tuple[tuple[Edge, ...], tuple[Prototile, ...]]:
    """Return the edge types and the prototiles T1, T2, …, whose kinds count from 0.

    Arrows are de Bruijn's, for n = 5.
    """
    edges: tuple[Edge, ...] = (Edge("e", ()),)
    marks = {s: [(0, False)] * 4 for s in range(1, n // 2 + 1)}
    if with_arrows:
        edges = Edge("single", ()), Edge("double", ())
        marks = {1: [(1, False), (1, True), (0, False), (0, True)], 2: [(0, False), (1, False), (1, True), (0, True)]}
    prototiles = []
    for s, own in marks.items():
        sides = tuple(Step(way, *mark) for way, mark in zip(rhomb_directions(s, n), own, strict=True))
        prototiles.append(Prototile(f"T{s}", sides, kind=s - 1))
    return edges, tuple(prototiles)


@attrs.frozen(slots=False, kw_only=True)
class Multigrid(TileSource):
    """The arrays hold numbers of `field`: `offsets` has γ, `crosses` has D, and `weighted` has each Dᵢⱼ·γₖ.

    `statements` are the lines that define it, as they were written.
    """

    tiler = "rhomblang.tilers.multigrid:GridTiler"

    periods: Periods | None
    field: RealField = attrs.field(repr=False)
    offsets: Array = attrs.field(eq=attrs.cmp_using(eq=np.array_equal), hash=False, repr=False)
    crosses: Array = attrs.field(eq=False, repr=False)
    weighted: Array = attrs.field(eq=False, repr=False)
    statements: tuple[str, ...] = attrs.field(eq=False, repr=False)

    @property
    def space(self) -> Ring:
        return ring_of(self.order)

    @property
    def inflation(self) -> float:
        return 1.0

    @property
    def has_arrows(self) -> bool:
        """Just the Penrose tilings have them."""
        return len(self.edges) > 1

    @functools.cached_property
    def undirected(self) -> frozenset[int]:
        return frozenset() if self.has_arrows else frozenset({0})

    @functools.cached_property
    def steps(self) -> Array:
        """Each eⱼ, as an exact point."""
        return self.space.steps(family_directions(self.n))

    @functools.cached_property
    def pairs(self) -> list[tuple[int, int]]:
        """The families that cross. Ids depend on their order."""
        return [(r, s) for r, s in itertools.combinations(range(self.n), 2) if self.crosses[:, r, s].any()]

    @functools.cached_property
    def cross_floats(self) -> Array:
        floats: Array = (self.field.fixed(self.crosses, 128) / 2**128).astype(float)
        return floats

    @functools.cached_property
    def offset_floats(self) -> Array:
        floats: Array = (self.field.fixed(self.offsets, 128) / 2**128).astype(float)
        return floats

    def kind_of(self, r: int, s: int) -> int:
        angle = int(family_directions(self.n)[s] - family_directions(self.n)[r]) % self.n
        return min(angle, self.n - angle) - 1

    @functools.cached_property
    def densities(self) -> Array:
        """The tiles of each kind on a unit of area. Two families cross in proportion to their D."""
        counts = np.zeros(len(self.prototiles))
        for r, s in self.pairs:
            counts[self.kind_of(r, s)] += abs(self.cross_floats[r, s])
        densities: Array = counts / (counts @ np.sin(np.arange(1, len(counts) + 1) * math.pi / self.n))
        return densities

    @property
    def cell_size(self) -> int | None:
        """The tiles in one period."""
        if self.periods is None:
            return None
        p, q = self.periods
        return sum(abs(p[r] * q[s] - p[s] * q[r]) for r, s in self.pairs)

    def tie_terms(self, r: int, s: int, j: int) -> Array:
        """Return what multiplies kᵣ, kₛ, m and 1 in Dᵣₛ·(uⱼ − m), at a crossing."""
        crosses = self.crosses
        weighted = self.weighted
        constant = weighted[:, r, s, j] - weighted[:, j, s, r] - weighted[:, r, j, s]
        return np.column_stack([crosses[:, j, s], crosses[:, r, j], -crosses[:, r, s], constant])

    def tie_break(self, r: int, s: int, j: int) -> int:
        """Return the sign that Dᵣₛ·(uⱼ − m) takes at a tie, once the offsets are moved infinitesimally.

        The last offset gives ε to the first, ε² to the second, and so on, which keeps their sum. Only three families
        with a whole sum still tie after that, and then all three move by a yet higher power.
        """
        rates = np.zeros(self.offsets.shape, object)
        rates[:, [j, r, s]] = self.tie_terms(r, s, j)[:, [2, 0, 1]] * -1
        signs = self.field.signs(np.column_stack([rates[:, :-1] - rates[:, -1:], rates.sum(axis=1)]))
        return int(signs[np.flatnonzero(signs)[0]])
