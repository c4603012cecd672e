"""Signed sums, as arrays, of tiles or of the arrows of an outline, each with its place in the plane."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

import attrs
import numpy as np

from rhomblang.model.numbers.columns import Array, group, run_sums, varying


@attrs.frozen(eq=False)
class Placed:
    """Item i is `weight[i]` copies of one kind, turned about its first point, which is at `at[:, i]`.

    A kind is a prototile or an edge type. The kind and the turn are kept as one `code`, which is kind · 2n + turn.
    `ancestor` is the kind of the supertile, at one chosen level, that a tile descends from. It is None if no
    level was chosen. Where tiles are numbered, `ids` has the id of the first tile in each item.
    """

    code: Array
    at: Array
    weight: Array
    ancestor: Array | None = None
    ids: Array | None = attrs.field(default=None, kw_only=True)

    @staticmethod
    def at_origin(codes: Sequence[int], degree: int) -> Placed:
        count = len(codes)
        return Placed(np.array(codes, np.int64), np.zeros((degree, count), np.int8), np.ones(count, np.int8))

    @staticmethod
    def joined(parts: Sequence[Placed]) -> Placed:
        ancestors = [part.ancestor for part in parts if part.ancestor is not None]
        ids = [part.ids for part in parts if part.ids is not None]
        return Placed(
            np.concatenate([part.code for part in parts]),
            np.concatenate([part.at for part in parts], axis=1),
            np.concatenate([part.weight for part in parts]),
            np.concatenate(ancestors) if len(ancestors) == len(parts) else None,
            ids=np.concatenate(ids) if len(ids) == len(parts) else None,
        )

    def __len__(self) -> int:
        return len(self.code)

    def __getitem__(self, which: Array | slice) -> Placed:
        ancestor = None if self.ancestor is None else self.ancestor[which]
        ids = None if self.ids is None else self.ids[which]
        return Placed(self.code[which], self.at[:, which], self.weight[which], ancestor, ids=ids)

    def slices(self, size: int) -> Iterator[Placed]:
        return (self[start : start + size] for start in range(0, len(self), size))

    def __neg__(self) -> Placed:
        return attrs.evolve(self, weight=-self.weight)

    def kinds_and_turns(self, order: int) -> tuple[Array, Array]:
        return np.divmod(self.code.astype(np.int64), order)

    def cancelled(self) -> Placed:
        """Return the sum with equal items added up, and without those that come to nothing."""
        if not len(self):
            return self
        rows, weights = net_weights(self.weight, [*varying(self.at), self.code])
        return attrs.evolve(self[rows], weight=weights)


def net_weights(weights: Array, keys: Sequence[Array]) -> tuple[Array, Array]:
    """Add up the weights of the rows that have equal keys. For each sum that is not 0: a row, and the sum.

    That row is the earliest whose own weight has the sign of the sum.
    """
    order, starts = group(keys)
    sums = run_sums(weights[order], starts)
    outvoted = (weights[order] > 0) != np.repeat(sums > 0, np.diff(starts, append=len(order)))
    earliest = np.minimum.reduceat(np.where(outvoted, len(order), order), starts)
    return earliest[sums != 0], sums[sums != 0]
