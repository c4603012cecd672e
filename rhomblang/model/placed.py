"""Signed sums of placed things, as arrays: tiles, or the arrows of an outline."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

import attrs
import numpy as np

from rhomblang.model.columns import Array, group, run_sums, varying


@attrs.frozen(eq=False)
class Placed:
    """Item i is `weight[i]` copies of kind `code[i] // 2n`, turned by `code[i] % 2n`, at `at[:, i]`.

    A kind is a prototile or an edge type. `ancestor`, where it is tracked, is the kind of the
    supertile that an item came from.
    """

    code: Array
    at: Array
    weight: Array
    ancestor: Array | None = None

    @staticmethod
    def at_origin(codes: Sequence[int], degree: int) -> Placed:
        count = len(codes)
        return Placed(np.array(codes, np.int64), np.zeros((degree, count), np.int8), np.ones(count, np.int8))

    @staticmethod
    def joined(parts: Sequence[Placed]) -> Placed:
        ancestors = [part.ancestor for part in parts if part.ancestor is not None]
        return Placed(
            np.concatenate([part.code for part in parts]),
            np.concatenate([part.at for part in parts], axis=1),
            np.concatenate([part.weight for part in parts]),
            np.concatenate(ancestors) if len(ancestors) == len(parts) else None,
        )

    def __len__(self) -> int:
        return len(self.code)

    def __getitem__(self, which: Array | slice) -> Placed:
        ancestor = None if self.ancestor is None else self.ancestor[which]
        return Placed(self.code[which], self.at[:, which], self.weight[which], ancestor)

    def slices(self, size: int) -> Iterator[Placed]:
        return (self[start : start + size] for start in range(0, len(self), size))

    def __neg__(self) -> Placed:
        return attrs.evolve(self, weight=-self.weight)

    def cancelled(self, keys: Sequence[Array] | None = None) -> Placed:
        """Add up the items that are equal (or have equal keys), and drop those that come to nothing.

        Each sum is stood for by its earliest item of the same sign.
        """
        if not len(self):
            return self
        order, starts = group([*varying(self.at), self.code] if keys is None else keys)
        weights = self.weight[order]
        sums = run_sums(weights, starts)
        outvoted = (weights > 0) != np.repeat(sums > 0, np.diff(starts, append=len(order)))
        earliest = np.minimum.reduceat(np.where(outvoted, len(order), order), starts)
        left = sums != 0
        return attrs.evolve(self[earliest[left]], weight=sums[left])
