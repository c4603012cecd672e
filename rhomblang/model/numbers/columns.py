"""Exact work on integer arrays. A set of points is a matrix with one column for each point.

numpy wraps round on overflow without a word, so every product here is bounded first, and falls
back to Python's own integers when machine words would not hold it.
"""

from __future__ import annotations

import math
from collections.abc import Iterable
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

Array: TypeAlias = NDArray[Any]


def magnitude(values: Array) -> int:
    """Return the largest absolute value, or 0 if there is none."""
    return max(int(values.max()), -int(values.min())) if values.size else 0


def holding(bound: int) -> np.dtype[Any]:
    """Return the smallest type for integers up to this size, of either sign."""
    for bits in (8, 16, 32, 64):
        if bound < 2 ** (bits - 1):
            return np.dtype(f"int{bits}")
    return np.dtype(object)


def narrow(values: Array) -> Array:
    return values.astype(holding(magnitude(values)), copy=False)


def add(left: Array, right: Array) -> Array:
    kind = holding(magnitude(left) + magnitude(right))
    total: Array = left.astype(kind, copy=False) + right.astype(kind, copy=False)
    return total


def multiply(left: Array, right: Array) -> Array:
    kind = holding(max(magnitude(left), 1) * max(magnitude(right), 1))
    product: Array = left.astype(kind, copy=False) * right.astype(kind, copy=False)
    return product


def transform(matrix: Array, points: Array) -> Array:
    """Return matrix @ points, exactly."""
    sizes = np.abs(matrix if magnitude(matrix) < 2**40 else matrix.astype(object))
    bound = max(int(sizes.sum(axis=1).max(initial=0)), 1) * max(magnitude(points), 1)
    # Floats are exact below 2^53, and only they get the fast matrix product.
    kind = float if bound < 2**53 else object
    product: Array = matrix.astype(kind) @ points.astype(kind)
    return product.astype(holding(bound))


def sparse_transform(matrix: Array, points: Array) -> Array:
    """Transform points by a matrix that is mostly zeros. That saves much work on Python's integers."""
    if points.dtype != object:
        return transform(matrix, points)
    return narrow(np.array([row[row != 0].astype(object) @ points[row != 0] for row in matrix], object))


def ranges(starts: Array, counts: Array) -> tuple[Array, Array]:
    """Return all of range(start, start + count) for each pair, and the pair that each number came from."""
    owner = np.repeat(np.arange(len(counts)), counts)
    return np.arange(len(owner)) + (starts - np.cumsum(counts) + counts)[owner], owner


def varying(points: Array) -> list[Array]:
    """Return the rows that tell points apart, as keys. For a large n, most rows are constant."""
    if len(points) <= 8:
        return list(points)
    varies = (points != points[:, :1]).any(axis=1)
    # One row is always kept, so that there is a key.
    varies[0] = True
    return list(points[varies])


def group(rows: Iterable[Array]) -> tuple[Array, Array]:
    """Sort items by several keys: their order, and where in it each run of equal items starts.

    Items within a run come in no particular order.
    """
    words: list[Array] = []
    space = 0
    for row in rows:
        if not len(row):
            return np.zeros(0, int), np.zeros(0, int)
        if magnitude(row) >= 2**61:
            row = np.unique(row, return_inverse=True)[1]
        low = int(row.min())
        size = int(row.max()) - low + 1
        digits = row.astype(np.int64) - low
        # Keys share a machine word while they fit: one sort is much faster than several.
        if size <= space:
            words[-1] = words[-1] * size + digits
            space //= size
        else:
            words.append(digits)
            space = 2**62 // size
    order = np.argsort(words[0]) if len(words) == 1 else np.lexsort(words[::-1])
    fresh = np.zeros(len(order), bool)
    fresh[0] = True
    for word in words:
        ordered = word[order]
        fresh[1:] |= ordered[1:] != ordered[:-1]
    return order, np.flatnonzero(fresh)


def distinct(rows: Iterable[Array]) -> tuple[Array, Array]:
    """Return one item from each set of equal items, in sorted order, and the number of each item's set."""
    order, starts = group(rows)
    numbers = np.empty(len(order), np.int64)
    numbers[order] = np.repeat(np.arange(len(starts)), np.diff(starts, append=len(order)))
    return order[starts], numbers


def run_sums(values: Array, starts: Array) -> Array:
    """Return the sum of each run of values."""
    if not len(starts):
        return values[:0]
    kind = holding(magnitude(values) * len(values))
    return narrow(np.add.reduceat(values.astype(kind), starts))


def by_value(values: Array) -> list[tuple[int, Array]]:
    """Return each value that occurs, in rising order, with the places where it does."""
    order = np.argsort(values, kind="stable")
    cuts = np.flatnonzero(np.diff(values[order])) + 1
    return [(int(values[places[0]]), places) for places in np.split(order, cuts) if len(places)]


def components(count: int, links: Array) -> Array:
    """Return, for each of so many items, the least item that it is joined to through some pairs."""
    leaders = np.arange(count)
    one, other = links.T
    while np.any(apart := leaders[one] != leaders[other]):
        one, other = one[apart], other[apart]
        lower, higher = np.sort([leaders[one], leaders[other]], axis=0)
        np.minimum.at(leaders, higher, lower)
        while not np.array_equal(leaders, further := leaders[leaders]):
            leaders = further
    return leaders


class Linear(NamedTuple):
    """A matrix of fractions with one denominator. It is applied only to points whose images are whole."""

    matrix: Array
    divisor: int = 1

    def __call__(self, points: Array) -> Array:
        product = transform(self.matrix, points)
        return narrow(product if self.divisor == 1 else product.astype(object) // self.divisor)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Linear) and self.divisor == other.divisor and np.array_equal(self.matrix, other.matrix)

    def __hash__(self) -> int:
        return hash(self.divisor)

    def after(self, first: Linear) -> Linear:
        return Linear(transform(self.matrix, first.matrix), self.divisor * first.divisor).reduced()

    def reduced(self) -> Linear:
        common = math.gcd(self.divisor, *self.matrix.ravel().tolist())
        return Linear(narrow(self.matrix.astype(object) // common), self.divisor // common)
