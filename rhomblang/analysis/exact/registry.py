"""Numbers for vectors of integers, and for sets of them, given out as they are met."""

from __future__ import annotations

import numpy as np

from rhomblang.analysis.exact.bounds import Unbounded
from rhomblang.model.numbers.columns import Array, narrow
from rhomblang.resolving.symmetry import scrambled

_WORD = 2**64


class Registry:
    """Column i of `vectors` has the number i.

    Vectors are looked up by a hash, and then compared in full. So two never get one number.
    """

    def __init__(self, size: int) -> None:
        self.vectors: Array = np.zeros((size, 0), np.int8)
        self._factors = scrambled(np.arange(size))
        # In the order of the hashes.
        self._hashes = np.zeros(0, np.uint64)
        self._numbers = np.zeros(0, np.int64)

    def __len__(self) -> int:
        return int(self.vectors.shape[1])

    def _hashed(self, vectors: Array) -> Array:
        hashes = np.zeros(vectors.shape[1], np.uint64)
        for row, factor in zip(vectors, self._factors, strict=True):
            hashes += (row % _WORD if row.dtype == object else row).astype(np.uint64) * factor
        return hashes

    def _looked_up(self, hashes: Array) -> tuple[Array, Array]:
        """Return the place of each hash among those that are known, and its number, or −1."""
        places = np.searchsorted(self._hashes, hashes)
        numbers = np.full(len(hashes), -1)
        known = np.flatnonzero(places < len(self))
        known = known[self._hashes[places[known]] == hashes[known]]
        numbers[known] = self._numbers[places[known]]
        return places, numbers

    def find(self, vectors: Array) -> Array:
        """Return the number of each vector, or −1 if it has none."""
        numbers = self._looked_up(self._hashed(vectors))[1]
        known = np.flatnonzero(numbers >= 0)
        numbers[known[(self.vectors[:, numbers[known]] != vectors[:, known]).any(axis=0)]] = -1
        return numbers

    def number(self, vectors: Array) -> Array:
        """Return the number of each vector. Those that are new get the next ones."""
        hashes, which = np.unique(self._hashed(vectors), return_inverse=True)
        examples = np.empty(len(hashes), np.int64)
        examples[which] = np.arange(len(which))
        places, numbers = self._looked_up(hashes)
        new = np.flatnonzero(numbers < 0)
        numbers[new] = len(self) + np.arange(len(new))
        self._hashes = np.insert(self._hashes, places[new], hashes[new])
        self._numbers = np.insert(self._numbers, places[new], numbers[new])
        self.vectors = np.hstack([self.vectors, narrow(vectors[:, examples[new]])])
        found: Array = numbers[which]
        if any((kept[found] != row).any() for kept, row in zip(self.vectors, vectors, strict=True)):
            raise Unbounded("64 bits to tell points apart")
        return found


class SetRegistry:
    """Numbers for sets of pairs. Each set has a head, which is one integer more."""

    def __init__(self) -> None:
        # A set is built up a member at a time. Each vector is the number of a set so far, and the member that is added.
        self._steps = Registry(3)

    def number(self, heads: Array, owners: Array, firsts: Array, seconds: Array) -> Array:
        """Pair i belongs to the set `owners[i]`."""
        order = np.lexsort((firsts * (int(seconds.max(initial=0)) + 1) + seconds, owners))
        counts = np.bincount(owners, minlength=len(heads))
        starts = np.cumsum(counts) - counts
        numbers = -1 - heads.astype(np.int64)
        for place in range(counts.max(initial=0)):
            longer = np.flatnonzero(counts > place)
            rows = order[starts[longer] + place]
            numbers[longer] = self._steps.number(np.vstack([numbers[longer], firsts[rows], seconds[rows]]))
        return numbers
