"""The children of prototiles."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence
from fractions import Fraction
from typing import Protocol

import attrs
import numpy as np

from rhomblang.model.numbers.columns import Array, Linear, narrow


@attrs.frozen
class Child:
    """A prototile turned about its first corner, which is `offset` from the inflated parent's."""

    kind: int
    turn: int
    offset: tuple[int, ...]
    sign: int = 1


ARRAYS = attrs.cmp_using(eq=np.array_equal)


@attrs.frozen
class Dissection:
    """The children of one prototile, as arrays, since there may be a million."""

    kind: Array = attrs.field(eq=ARRAYS, hash=False)
    turn: Array = attrs.field(eq=ARRAYS, hash=False)
    offset: Array = attrs.field(eq=ARRAYS, hash=False, converter=narrow)
    sign: Array = attrs.field(eq=ARRAYS, hash=False)

    @staticmethod
    def of(children: Sequence[Child], degree: int) -> Dissection:
        return Dissection(
            np.array([child.kind for child in children], np.int64),
            np.array([child.turn for child in children], np.int64),
            np.array([child.offset for child in children], np.int64).reshape(-1, degree).T,
            np.array([child.sign for child in children], np.int8),
        )

    def __len__(self) -> int:
        return len(self.kind)

    def tally(self) -> Counter[tuple[int, int]]:
        """Return the number of children by (kind, sign)."""
        return Counter(zip(self.kind.tolist(), self.sign.tolist(), strict=True))

    def __iter__(self) -> Iterator[Child]:
        offsets = map(tuple, self.offset.T.tolist())
        return map(Child, self.kind.tolist(), self.turn.tolist(), offsets, self.sign.tolist())


class Dissections(Protocol):
    """The children of every prototile. A large grid builds them only when they are asked for."""

    def __getitem__(self, kind: int) -> Dissection: ...

    def tally(self, kind: int) -> Counter[tuple[int, int]]:
        """Return the number of children by (kind, sign), without placing them."""


@attrs.frozen
class Listed:
    """Dissections that are all at hand."""

    dissections: tuple[Dissection, ...]

    def __getitem__(self, kind: int) -> Dissection:
        return self.dissections[kind]

    def tally(self, kind: int) -> Counter[tuple[int, int]]:
        return self[kind].tally()


@attrs.frozen
class Tilts:
    """The part of each child's turn that is no multiple of π/n.

    `numbers` are the different tilts, each as one exact column, and `angles` are the same in radians. `used[kind]`
    has the place among them of the tilt of each child of that kind. `alternatives` are the same for later blocks.
    """

    numbers: tuple[Linear, ...]
    angles: tuple[float, ...] = attrs.field(eq=False)
    used: tuple[tuple[int, ...], ...]
    alternatives: tuple[tuple[tuple[int, ...], ...], ...] = ()


@attrs.frozen
class Chances:
    """What a random rule adds to the first block of each prototile.

    `weights[kind]` has one for each of that kind's blocks. The second blocks of all kinds are the first of the
    `alternatives`, and so on. A kind with fewer blocks has its first again there, which is never drawn.
    """

    weights: tuple[tuple[Fraction, ...], ...]
    alternatives: tuple[Dissections, ...]
    # The value of the key `random`.
    random: int = 0
