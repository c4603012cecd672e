"""The periods of a table's tiling, by how its tiles look.

A pair of looks at some offset is *legal* if it occurs in the tiling. A shift is a period just when each tile of the
tiling and each tile of its shifted copy make a legal pair. For two tiles that overlap are then one and the same.
"""

from __future__ import annotations

import contextlib

import numpy as np
import shapely

from rhomblang.analysis.exact.bounds import Unbounded
from rhomblang.analysis.exact.growth import leading_to, on_cycles
from rhomblang.analysis.exact.pairing import Pairing, shortest_two
from rhomblang.analysis.exact.registry import Registry
from rhomblang.analysis.exact.table import TileTable
from rhomblang.engine.graph.lattice import pairs as xy
from rhomblang.model.numbers.columns import Array, add
from rhomblang.model.numbers.tolerances import SLACK

# Likely periods are taken from a supertile of about so many tiles. The longest, and the tiles that they are tried on,
# reach to these shares of the radius of a disc inside it.
_SAMPLE = 15_000
_LONGEST = 0.25
_PROBED = 0.55


class _Legal:
    """The legal pairs whose points are up to a distance apart."""

    def __init__(self, pairing: Pairing, distance: float) -> None:
        self._looks = pairing.table.looks
        self._known = Registry(2 + pairing.table.rank)
        self._known.number(self.by_looks(pairing.occurring(distance + SLACK)))
        self.pairs = self._known.vectors

    def by_looks(self, pairs: Array) -> Array:
        return np.vstack([self._looks[pairs[:2]], pairs[2:]])

    def has(self, pairs: Array) -> Array:
        return self._known.find(pairs) >= 0


def lacks_two_periods(pairing: Pairing) -> bool:
    """Say whether it is proved that there are not two independent periods.

    Two supertiles of level k and of one class lie Qᵏx apart, if x is a return vector. Were the tiling periodic, they
    would in the end hold whole cells, and so that shift would be a period. Yet an illegal pair that comes of a cycle
    of overlaps is met at levels without end.
    """
    graph = pairing.overlaps
    recurring = graph.pairs[:, leading_to(graph.arrows.T, on_cycles(graph.arrows))]
    legal = _Legal(pairing, float(np.abs(pairing.table.floats(recurring[2:])).max(initial=0)))
    return not legal.has(legal.by_looks(recurring)).all()


def _middle_of_a_supertile(table: TileTable) -> tuple[Array, Array]:
    """Return the tiles in a disc inside a supertile, as rows of a look and a point, and how far out each is, as a share
    of its radius.
    """
    tiles = table.at_origin([0])
    scale = 1 + 0j
    corners = table.floats(table.corners_of(tiles)[0])
    circle = shapely.maximum_inscribed_circle(shapely.make_valid(shapely.Polygon(xy(corners))).buffer(0))
    center, touching = shapely.get_coordinates(circle) @ [1, 1j]
    while tiles.size < _SAMPLE and table.child_counts[tiles.classes].sum() < 20 * _SAMPLE:
        tiles = table.divided(tiles)[0]
        scale = scale * table.factor
    shares = np.abs((table.floats(tiles.at) / scale - center) / (touching - center))
    order = np.argsort(shares)[: np.count_nonzero(shares < 1)]
    return np.vstack([table.looks[tiles.classes], tiles.at])[:, order].astype(np.int64), shares[order]


def _likely_periods(table: TileTable) -> Array:
    """Return the short shifts that take each tile in the middle of a large supertile to one of its look."""
    tiles, shares = _middle_of_a_supertile(table)
    present = Registry(1 + table.rank)
    present.number(tiles)
    shifts = (tiles - tiles[:, :1])[:, 1:][:, (tiles[0, 1:] == tiles[0, :1]) & (shares[1:] < _LONGEST)]
    # In no order, since tiles that are far apart rule a shift out soonest.
    probes = np.random.default_rng(0).permutation(tiles[:, shares < _PROBED], axis=1)
    count = 1
    while shifts.size and probes.size:
        moved = probes[:, None, :count] + shifts[:, :, None]
        probes = probes[:, count:]
        shifts = shifts[:, (present.find(moved.reshape(len(tiles), -1)) >= 0).reshape(moved.shape[1:]).all(axis=1)]
        count *= 2
    return shifts[1:]


def _is_period(pairing: Pairing, shift: Array) -> bool:
    table = pairing.table
    legal = _Legal(pairing, float(abs(table.floats(shift))) + 2 * table.radius)
    moved = np.vstack([legal.pairs[:2], add(legal.pairs[2:], -shift[:, None])])
    return bool(legal.has(moved[:, np.abs(table.floats(moved[2:])) < 2 * table.radius]).all())


def shortest_periods(pairing: Pairing) -> Array:
    """Return up to two independent periods, as floats. Each is proved, but one that is long may be missed."""
    shifts = _likely_periods(pairing.table)
    proved = list[complex]()
    floats = pairing.table.floats(shifts)
    with contextlib.suppress(Unbounded):
        proved += (floats[column] for column in shortest_two(floats) if _is_period(pairing, shifts[:, column]))
    return np.array(proved, complex)
