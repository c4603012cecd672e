"""Where a vertex lies along a side, as an exact share of it."""

from __future__ import annotations

from collections.abc import Hashable

import numpy as np

from rhomblang.analysis.exact.modules import to_flint
from rhomblang.model.numbers.columns import Array, add, distinct, varying
from rhomblang.model.numbers.space import Space


class Shares:
    """Numbers them as they are met, and 0 is a corner. `from_the_end` has the number of 1 less each."""

    def __init__(self, space: Space) -> None:
        self._space = space
        self._numbers: dict[Hashable, int] = {None: 0}
        self.from_the_end = {0: 0}

    def _number(self, part: Array, rest: Array) -> int:
        """Return the number of a share, given two real numbers in that ratio."""
        degree = self._space.degree
        whole = add(part, rest)
        times_whole = self._space.conjugate_times(np.repeat(whole[:, None], degree, axis=1), np.eye(degree, dtype=int))
        both = to_flint(times_whole).solve(to_flint(np.column_stack([part, rest]))).transpose().tolist()
        own, other = (self._numbers.setdefault(tuple(share), len(self._numbers)) for share in both)
        self.from_the_end |= {own: other, other: own}
        return own

    def numbers(self, offsets: Array, sides: Array) -> Array:
        """Return the numbers of the shares of points at these offsets from the starts of these sides."""
        examples, which = distinct([*varying(offsets), *varying(sides)])
        offsets = offsets[:, examples]
        sides = sides[:, examples]
        # These do not change when the side is turned, so there are far fewer of them.
        parts, rests = (self._space.conjugate_times(sides, own) for own in (offsets, add(sides, -offsets)))
        examples, alike = distinct([*varying(parts), *varying(rests)])
        numbers: Array = np.array([self._number(parts[:, one], rests[:, one]) for one in examples.tolist()])[alike][
            which
        ]
        return numbers
