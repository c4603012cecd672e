"""Modules of integer vectors, by python-flint. A basis is a matrix with a column for each of its vectors."""

from __future__ import annotations

from typing import Any

import flint
import numpy as np

from rhomblang.model.numbers.columns import Array, Linear, distinct, narrow, transform

# An echelon form is quick for this many vectors at a time.
_AT_ONCE = 60


def to_flint(matrix: Array) -> Any:
    return flint.fmpz_mat(*matrix.shape, matrix.ravel().tolist())


def from_flint(matrix: Any) -> Array:
    entries = np.array([int(entry) for entry in matrix.entries()], object)
    return narrow(entries.reshape(matrix.nrows(), matrix.ncols()))


def without_zero_roots(polynomial: Any) -> Any:
    """Return the polynomial with its factors x taken out.

    A characteristic polynomial is then that of the map where it is invertible.
    """
    while polynomial[0] == 0:
        polynomial = polynomial.right_shift(1)
    return polynomial


def pivots(echelon: Any, rank: int) -> list[int]:
    """Return the first column that is not 0, in each row of an echelon form."""
    found: list[int] = []
    for row in range(rank):
        start = found[-1] + 1 if found else 0
        found.append(next(column for column in range(start, echelon.ncols()) if echelon[row, column] != 0))
    return found


def independent_columns(matrix: Array) -> list[int]:
    echelon, _, rank = to_flint(matrix).rref()
    return pivots(echelon, rank)


def span(vectors: Array) -> Array:
    """Return the Hermite basis of all their sums. It is the same for any vectors that span the same module."""
    basis = vectors[:, :0]
    vectors = vectors[:, distinct(vectors)[0]]
    for start in range(0, vectors.shape[1], _AT_ONCE):
        rows = from_flint(to_flint(np.hstack([basis, vectors[:, start : start + _AT_ONCE]]).T).hnf())
        basis = rows[rows.any(axis=1)].T
    return basis


def closed_span(vectors: Array, linear: Linear) -> Array:
    """Return a short basis of the least module that holds these vectors, and that a map takes into itself."""
    basis = span(vectors)
    while not np.array_equal(wider := span(np.hstack([basis, linear(basis)])), basis):
        basis = wider
    return from_flint(to_flint(basis.T).lll()).T


def map_between(vectors: Array, images: Array) -> Linear:
    """Return a linear map that takes each vector to its image, given that there is one."""
    columns = independent_columns(vectors)
    rows = independent_columns(vectors[:, columns].T)
    inverse, divisor = to_flint(vectors[np.ix_(rows, columns)]).inv().numer_denom()
    matrix = np.zeros((len(images), len(vectors)), object)
    matrix[:, rows] = transform(images[:, columns], from_flint(inverse))
    return Linear(matrix, int(divisor)).reduced()


def coordinates_in(basis: Array) -> Linear:
    """Return the map that takes each vector of a module to its coordinates."""
    return map_between(basis, np.eye(basis.shape[1], dtype=np.int8))
