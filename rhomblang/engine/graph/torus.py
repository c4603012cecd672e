"""The graph of a wrapped patch, with each vertex and edge of the torus once."""

from __future__ import annotations

import functools
import itertools

import numpy as np

from rhomblang.engine.graph.junctions import split_sides
from rhomblang.engine.graph.lattice import Lattice, SidesByEdge
from rhomblang.engine.supertiles.wrapping import cells_of_points, shifted
from rhomblang.model.numbers.columns import Array, distinct, group, varying


class Torus(Lattice):
    """Vertices lie in the parallelogram of the two `periods`.

    An edge runs from its first vertex to its second moved by its `shifts`. A tile's corner is its vertex moved by its
    `tile_shifts`.
    """

    def __init__(self, cell: Lattice, exact_periods: Array) -> None:
        self.exact_periods = exact_periods
        self.periods = cell.space.nearest_floats(exact_periods)
        self._cell = cell
        self._cells = cells_of_points(cell.points, self.periods)
        reduced = shifted(cell.exact, exact_periods, -self._cells)
        examples, self._numbers = distinct(varying(reduced))
        tiles = np.where(cell.tiles < 0, -1, self._numbers[cell.tiles])
        super().__init__(
            n=cell.n,
            space=cell.space,
            origin=cell.origin,
            exact=reduced[:, examples],
            tiles=tiles,
            weights=cell.weights,
            corners_on_sides=cell.corners_on_sides,
            has_internal=cell.has_internal,
        )
        self.tile_shifts = np.where(cell.tiles[..., None] < 0, 0, self._cells[cell.tiles])

    def _steps(self) -> tuple[Array, Array, Array, Array]:
        """Return, for each side or part of one, its two vertices, the shift between them, and its place in `tiles`."""
        cell = self._cell
        numbers = self._numbers
        cells = self._cells
        real = cell.tiles >= 0
        tails = cell.tiles[real]
        heads = np.roll(cell.closed_tiles, -1, axis=1)[real]
        sides = np.flatnonzero(real)
        if self.corners_on_sides:
            # The corners of the copies all round may lie on this cell's sides too.
            rim = np.flatnonzero(cell.boundary)
            moves = np.array(list(itertools.product(range(-2, 3), repeat=2)))
            numbers = np.append(numbers, np.tile(numbers[rim], len(moves)))
            cells = np.vstack([cells, (cells[rim] + moves[:, None]).reshape(-1, 2)])
            examples, same = distinct([numbers, *cells.T])
            numbers = numbers[examples]
            cells = cells[examples]
            points = self.points[numbers] + cells @ self.periods
            tails, heads, whole = split_sides(points, same[tails], same[heads], same[len(self._numbers) :])
            sides = sides[whole]
        return numbers[tails], numbers[heads], cells[heads] - cells[tails], sides

    @functools.cached_property
    def _joined(self) -> tuple[SidesByEdge, Array]:
        tails, heads, shifts, sides = self._steps()
        # An edge from a vertex to a copy of itself takes the sense in which its shift is positive.
        first_shift = np.where(shifts[:, 0] != 0, shifts[:, 0], shifts[:, 1])
        senses = np.sign(np.where(tails == heads, first_shift, heads - tails))
        ends = np.sort([tails, heads], axis=0)
        shifts = shifts * senses[:, None]
        order, starts = group([*ends, *shifts.T])
        by_edge = SidesByEdge(ends.T[order[starts]], sides[order], senses[order].astype(np.int8), starts)
        return by_edge, shifts[order[starts]]

    @functools.cached_property
    def sides_by_edge(self) -> SidesByEdge:
        return self._joined[0]

    @property
    def shifts(self) -> Array:
        return self._joined[1]

    @functools.cached_property
    def neighbors(self) -> Array:
        """A tile that meets its own copy is not its own neighbour."""
        pairs: Array = super().neighbors
        others: Array = pairs[pairs[:, 0] != pairs[:, 1]]
        return others
