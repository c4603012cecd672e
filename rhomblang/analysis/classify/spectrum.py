"""Whether a tiling's spectrum is pure point, by Solomyak's overlap coincidence in Akiyama and Lee's form.

Lay the tiling on a copy of itself that is moved by Qᵏx, for a return vector x. The spectrum is pure point just when the
two come to agree nearly everywhere as k grows. So the overlaps that never lead to a coincidence must multiply more
slowly than the tiles do.

Some of those overlaps are only potential: their tiles merely touch, or come near. They multiply no faster than tiles
along a boundary do. The true ones, if there are any, multiply as fast as all tiles. No rate lies between the two, so
bounds on the rate are enough to settle it.
"""

from __future__ import annotations

import math
from typing import Any, NamedTuple

import numpy as np

from rhomblang.analysis.exact.bounds import Inapplicable, Unbounded
from rhomblang.analysis.exact.growth import Growth, growth_of, leading_to
from rhomblang.analysis.exact.modules import coordinates_in, to_flint, without_zero_roots
from rhomblang.analysis.exact.pairing import Pairing
from rhomblang.analysis.exact.table import TileTable
from rhomblang.model.numbers.columns import Array, transform
from rhomblang.model.numbers.tolerances import DISTINCT


class OnReturns(NamedTuple):
    """The expansion on the module of return vectors: its matrix, and its polynomial without any factor x."""

    matrix: Array
    polynomial: Any

    @staticmethod
    def of(table: TileTable) -> OnReturns:
        matrix = coordinates_in(table.return_module)(transform(table.expansion, table.return_module))
        return OnReturns(matrix, without_zero_roots(to_flint(matrix).charpoly()))

    @property
    def inner_roots(self) -> list[complex]:
        """The eigenvalues that are proved to lie inside the unit circle. flint gives each as a ball that holds it."""
        return [complex(root) for root, count in self.polynomial.complex_roots() if abs(root) < 1 for _ in range(count)]

    @property
    def expands_only_the_plane(self) -> bool:
        return len(self.inner_roots) == int(self.polynomial.degree()) - 2


def _tile_growth(table: TileTable) -> float:
    """Return a little less than the rate at which tiles multiply."""
    return abs(table.factor) ** 2 * (1 - DISTINCT)


def boundary_growth(pairing: Pairing) -> Growth:
    """Return how fast the tiles along a boundary multiply. That is more slowly than all tiles, unless some overlap."""
    graph = pairing.neighbors
    found = growth_of(graph.arrows, ~graph.coincidences, lambda rate: rate.high < 1.01 * rate.low)
    if found.high >= _tile_growth(pairing.table):
        raise Inapplicable("this rule's tiles are not proved to lie side by side, and `check` may find overlaps")
    return found


class Coincidence(NamedTuple):
    """The verdict, and how many overlaps it was read from."""

    pure_point: bool
    overlaps: int


def overlap_coincidence(pairing: Pairing, along_boundary: Growth) -> Coincidence:
    boundary = along_boundary.high
    tiles = _tile_growth(pairing.table)
    graph = pairing.overlaps
    stuck = ~leading_to(graph.arrows, graph.coincidences)
    rate = growth_of(graph.arrows, stuck, lambda rate: rate.high < tiles or rate.low > boundary)
    if rate.high >= tiles and rate.low <= boundary:
        raise Unbounded("steps in bounding an eigenvalue")
    return Coincidence(bool(rate.high < tiles), len(stuck))


def window_dimension(pairing: Pairing) -> float:
    """Return the dimension of the window's boundary, for a pure point tiling whose internal space is a plane, which one
    step shrinks as much as it enlarges tiles.
    """
    graph = pairing.overlaps
    rate = growth_of(graph.arrows, leading_to(graph.arrows, graph.coincidences) & ~graph.coincidences)
    low, high = (math.log(max(bound, 1)) / math.log(abs(pairing.table.factor)) for bound in rate)
    if high - low > DISTINCT:
        raise Unbounded("steps in bounding an eigenvalue")
    return float(np.round((low + high) / 2, 6))
