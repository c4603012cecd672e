"""Finding the discs that hold each of many points, by square cells that list the discs which meet them."""

from __future__ import annotations

import numpy as np

from rhomblang.model.numbers.columns import Array, ranges


class DiscGrid:
    """Discs are in numbered groups, each with a grid of its own. A point is looked for in one group.

    `cells_each` is about how many cells there are for each disc. More of them take longer to make, and less to use.
    """

    def __init__(self, groups: Array, middles: Array, radii: Array, *, group_count: int, cells_each: float) -> None:
        self._middles = middles
        self._squares = radii**2
        lows, highs = np.full((2, group_count), np.inf), np.full((2, group_count), -np.inf)
        for low, high, parts in zip(lows, highs, (middles.real, middles.imag), strict=True):
            np.minimum.at(low, groups, parts - radii)
            np.maximum.at(high, groups, parts + radii)
        counts = np.bincount(groups, minlength=group_count)
        lows[:, counts == 0] = 0
        highs[:, counts == 0] = 1
        self._lows = lows
        widths, heights = highs - lows
        sides = np.maximum(np.sqrt(widths * heights / (cells_each * counts + 1)), (widths + heights) / (8 * counts + 1))
        self._per_length = 1 / sides
        # The last column and row are empty, and take the points that are outside.
        self._columns, self._rows = ((extent / sides).astype(np.int64) + 2 for extent in (widths, heights))
        sizes = self._columns * self._rows
        self._first_cells = np.cumsum(sizes) - sizes
        cells, discs = self._cells_of_discs(groups, radii)
        self._counts = np.bincount(cells, minlength=sizes.sum())
        self._starts = np.cumsum(self._counts) - self._counts
        self._discs = discs[np.argsort(cells, kind="stable")]

    def _in_cells(self, groups: Array, points: Array) -> tuple[Array, Array]:
        scale = self._per_length[groups]
        return (points.real - self._lows[0, groups]) * scale, (points.imag - self._lows[1, groups]) * scale

    def _cells_of_discs(self, groups: Array, radii: Array) -> tuple[Array, Array]:
        """Return each pair of a cell and a disc that meet."""
        x, y = self._in_cells(groups, self._middles)
        radii = radii * self._per_length[groups]
        lowest = np.maximum(y - radii, 0).astype(np.int64)
        rows, disc = ranges(lowest, (y + radii).astype(np.int64) - lowest + 1)
        height = np.maximum(np.abs(rows + 0.5 - y[disc]) - 0.5, 0)
        half_width = np.sqrt(np.maximum(radii[disc] ** 2 - height**2, 0))
        left = np.maximum(x[disc] - half_width, 0).astype(np.int64)
        row_starts = self._first_cells[groups[disc]] + rows * self._columns[groups[disc]]
        cells, row = ranges(row_starts + left, (x[disc] + half_width).astype(np.int64) - left + 1)
        return cells, disc[row]

    def holding(self, groups: Array, points: Array) -> tuple[Array, Array]:
        """Return each pair of a point and a disc that holds it, in the order of the points, and then of the discs."""
        x, y = self._in_cells(groups, points)
        columns, rows = self._columns[groups], self._rows[groups]
        inside = (x >= 0) & (x < columns) & (y >= 0) & (y < rows)
        x = np.where(inside, x, columns - 1).astype(np.int64)
        y = np.where(inside, y, rows - 1).astype(np.int64)
        cells = self._first_cells[groups] + y * columns + x
        places, point = ranges(self._starts[cells], self._counts[cells])
        disc = self._discs[places]
        seen = points[point] - self._middles[disc]
        held = np.flatnonzero(seen.real**2 + seen.imag**2 <= self._squares[disc])
        return point[held], disc[held]
