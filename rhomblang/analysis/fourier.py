"""The Fourier transform of weighted points, F(k) = Σ w·e^(−ik·x), good to about 10⁻⁸ of Σ |w|.

Each weight is spread over the nearest cells of a regular grid by a Kaiser–Bessel bump, which multiplies F by the
bump's own transform. The grid is transformed, and that factor is divided out again. This is the usual non-uniform
FFT. It is written out here because the libraries for it have no wheels for some platforms, where asking for one
would stop the whole package from installing.
"""

from __future__ import annotations

import itertools
import math

import numpy as np

from rhomblang.model.numbers.columns import Array

# The cells that a bump covers along each axis, and its sharpness. Together they set the precision.
_BUMP_CELLS = 10
_SHARPNESS = 2.34 * _BUMP_CELLS
_POINTS_AT_ONCE = 40_000
_WAVES_AT_ONCE = 500


def _bump(offsets: Array) -> Array:
    """Return the bump's height, so many cells from its middle."""
    return np.i0(_SHARPNESS * np.sqrt(np.maximum(1 - (2 * offsets / _BUMP_CELLS) ** 2, 0)))


def _bump_transform(radians_per_cell: Array) -> Array:
    root = np.sqrt(_SHARPNESS**2 - (radians_per_cell * _BUMP_CELLS / 2) ** 2)
    heights: Array = _BUMP_CELLS * np.sinh(root) / root
    return heights


def _fast_length(least: int) -> int:
    """Return the first length from there on that has only small prime factors."""
    return next(length for length in itertools.count(least) if pow(30, 20, length) == 0)


class Transform:
    """For wave vectors whose two parts lie within the range of `ks`.

    `ks` are evenly spaced and symmetric about 0, and so close that no point's phase moves by π from one to the next.
    """

    def __init__(self, points: Array, weights: Array, ks: Array) -> None:
        self._ks = ks
        self._length = _fast_length(2 * len(ks))
        self._cell = math.tau / (self._length * float(ks[1] - ks[0]))
        reach = math.ceil(np.abs(points).max() / self._cell) + _BUMP_CELLS // 2
        self._grid = np.zeros((2 * reach + 1, 2 * reach + 1))
        for start in range(0, len(points), _POINTS_AT_ONCE):
            part = slice(start, start + _POINTS_AT_ONCE)
            self._spread(points[part] / self._cell + complex(reach, reach), weights[part])

    def _spread(self, places: Array, weights: Array) -> None:
        """Add a bump to the grid at each place, which is a column plus i times a row."""
        rows, columns = (
            np.ceil(coordinate - _BUMP_CELLS / 2).astype(np.int64)[:, None] + np.arange(_BUMP_CELLS)
            for coordinate in (places.imag, places.real)
        )
        down = weights[:, None] * _bump(rows - places.imag[:, None])
        across = _bump(columns - places.real[:, None])
        cells = rows[:, :, None] * len(self._grid) + columns[:, None, :]
        np.add.at(self._grid.ravel(), cells.ravel(), (down[:, :, None] * across[:, None, :]).ravel())

    def intensity_grid(self) -> Array:
        """Return |F|² at k = ks[column] + i·ks[row]."""
        half = len(self._ks) // 2
        along_x = np.fft.rfft(self._grid, self._length)[:, : half + 1]
        right = np.abs(np.fft.fft(along_x, self._length, axis=0)[np.arange(-half, half + 1)])
        # The weights are real, so the left half is the right half turned round.
        sizes = np.hstack([right[::-1, :0:-1], right])
        factors = _bump_transform(self._ks * self._cell)
        intensity: Array = (sizes / factors / factors[:, None]) ** 2
        return intensity

    def intensity_at(self, wave_vectors: Array) -> Array:
        """Return |F|² at any wave vectors, which are complex numbers."""
        cells = np.arange(len(self._grid))
        sizes = [np.zeros(0)]
        for start in range(0, len(wave_vectors), _WAVES_AT_ONCE):
            k = wave_vectors[start : start + _WAVES_AT_ONCE] * self._cell
            across = np.outer(cells, k.real)
            down = np.outer(cells, k.imag)
            rows = self._grid @ np.cos(across) - 1j * (self._grid @ np.sin(across))
            sums = (rows * np.exp(-1j * down)).sum(axis=0)
            sizes.append(np.abs(sums) / _bump_transform(k.real) / _bump_transform(k.imag))
        return np.concatenate(sizes) ** 2
