"""The ids of the rhombs at some points of a multigrid.

Most points are settled in floats, all together, however far apart they are. Those that are too far out for that, or
too near to a side, are looked at in a local grid, which takes much longer for each place.
"""

from __future__ import annotations

import itertools
from collections.abc import Callable, Iterator
from fractions import Fraction

import numpy as np

from rhomblang.engine.multigrid.crossings import Crossings, Duals, LocalGrid
from rhomblang.engine.multigrid.ids import ids_of_crossings
from rhomblang.engine.tiles.point_location import hold_origin
from rhomblang.engine.tiles.shapes import Shapes
from rhomblang.model.numbers.columns import Array, by_value, distinct
from rhomblang.model.numbers.geometry import cross
from rhomblang.model.numbers.tolerances import ON_LINE, SLACK
from rhomblang.model.settings import Point

# Points up to this far out are tried in floats.
_FLOAT_REACH = 10**9
# The others share a local grid if they are in one square of this side. Floats place them in it well enough.
_SQUARE = 2**18
_AT_ONCE = 20_000
# A bound on the error in a few products and sums, as a share of the largest of them.
_RELATIVE_ERROR = 32 * float(np.finfo(float).eps)


class GridLocator:
    def __init__(self, duals: Duals, shapes: Shapes) -> None:
        self._duals = duals
        self._grid = duals.grid
        self._shapes = shapes
        # A rhomb that holds a point lies on lines that are at most this many from it, in each family.
        self._reaches = np.abs((duals.gradients[:, None] * duals.steps.conj()).real).sum(axis=1) / 2 + SLACK
        self._home = duals.near((Fraction(0), Fraction(0)))

    def ids_at(self, floats: Array, exact: Callable[[int], Point]) -> Array:
        """Return the id of the tile at each point. `exact` gives the point of a row, where floats give out."""
        ids = np.full(len(floats), -1)
        near = np.flatnonzero(np.abs(floats) < _FLOAT_REACH)
        for part in np.array_split(near, 1 + len(near) // _AT_ONCE):
            for rows, found in self._in_floats(floats[part]):
                ids = _with(ids, part[rows], found)
        unsettled = np.flatnonzero(ids < 0)
        for local, rows, points in self._by_square(floats, unsettled, exact):
            for own, found in self._in_local_grid(local, points):
                ids = _with(ids, rows[own], found)
        return ids

    def _candidates(self, values: Array, waiting: Array) -> Iterator[tuple[Array, Crossings]]:
        """Yield some points that are still waiting, each with a crossing whose rhomb may hold it.

        `values` has a row for each family, with each point's place among its lines.
        """
        lows = np.ceil(values - self._reaches[:, None])
        spans = values + self._reaches[:, None] - lows
        counts = np.ceil(2 * self._reaches).astype(int)
        is_near = [[span > step for step in range(count)] for span, count in zip(spans, counts, strict=True)]
        lows = lows.astype(np.int64)
        for pair, (r, s) in enumerate(self._grid.pairs):
            for one, other in itertools.product(range(counts[r]), range(counts[s])):
                rows = np.flatnonzero(waiting & is_near[r][one] & is_near[s][other])
                if len(rows):
                    yield rows, Crossings(pair, lows[r, rows] + one, lows[s, rows] + other)

    def _values(self, local: LocalGrid, points: Array) -> Array:
        values: Array = (points * self._duals.gradients[:, None].conj()).real + local.offsets[:, None]
        return values

    def _in_floats(self, points: Array) -> Iterator[tuple[Array, Array]]:
        """Yield the rows and the ids of those points that are surely inside their rhombs."""
        home, steps = self._home, self._duals.steps
        waiting = np.ones(len(points), bool)
        error = _RELATIVE_ERROR * (np.abs(points).max(initial=0) + self._grid.n) * self._grid.n + 2 * ON_LINE
        seen = points + home.center
        for rows, crossings in self._candidates(self._values(home, points), waiting):
            r, s = self._grid.pairs[crossings.pair]
            indices = home.indices(crossings)
            from_corner = seen[rows] - (steps.real @ indices + 1j * (steps.imag @ indices))
            area = cross(steps[r], steps[s])
            along_one = cross(from_corner, steps[s]) / area
            along_other = cross(steps[r], from_corner) / area
            held = np.maximum(np.abs(along_one - 0.5), np.abs(along_other - 0.5)) < 0.5 - error / abs(area)
            waiting[rows[held]] = False
            yield rows[held], ids_of_crossings(home, crossings.only(held))

    def _by_square(
        self, floats: Array, rows: Array, exact: Callable[[int], Point]
    ) -> Iterator[tuple[LocalGrid, Array, Array]]:
        """Yield a local grid for each square, with some of these rows, and their points as seen from its centre."""
        floats = floats[rows]
        squares = np.rint(np.array([floats.real, floats.imag]).clip(-(2.0**40), 2.0**40) / _SQUARE).astype(np.int64)
        seen = floats - _SQUARE * (squares[0] + 1j * squares[1])
        far = np.flatnonzero(np.abs(floats) > _SQUARE * 16)
        if len(far):
            squares = squares.astype(object)
        for place in far.tolist():
            x, y = exact(int(rows[place]))
            squares[:, place] = column, row = round(x / _SQUARE), round(y / _SQUARE)
            seen[place] = complex(x - column * _SQUARE, y - row * _SQUARE)
        for _, places in by_value(distinct(squares)[1]):
            x, y = (Fraction(int(part) * _SQUARE) for part in squares[:, places[0]])
            local = self._duals.near((x, y))
            for part in np.array_split(places, 1 + len(places) // _AT_ONCE):
                yield local, rows[part], seen[part]

    def _in_local_grid(self, local: LocalGrid, points: Array) -> Iterator[tuple[Array, Array]]:
        """Yield the rows and the ids of all the points, which are measured from the grid's centre."""
        waiting = np.ones(len(points), bool)
        for rows, crossings in self._candidates(self._values(local, points), waiting):
            rhombs = self._shapes.polygons(local.tiles(crossings)) - local.center
            held = hold_origin(rhombs - points[rows, None])
            waiting[rows[held]] = False
            yield rows[held], ids_of_crossings(local, crossings.only(held))


def _with(ids: Array, rows: Array, found: Array) -> Array:
    """Put some ids in their rows. The array becomes one of Python's integers if those need it."""
    if found.dtype == object and ids.dtype != object:
        ids = ids.astype(object)
    ids[rows] = found
    return ids
