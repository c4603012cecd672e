"""The id of a rhomb, which says what crossing it is. Users store ids, so this may never change.

The two lines are counted as 0, −1, 1, −2, …, and those counts are paired in square shells, as Szudzik does. That
number, times the number of pairs of families, plus the rhomb's own pair, is its id. So ids near the origin are small.
"""

from __future__ import annotations

import math
from collections.abc import Iterator

import numpy as np

from rhomblang.engine.multigrid.crossings import Crossings, Duals, LocalGrid
from rhomblang.model.numbers.columns import Array, add, by_value, distinct, holding, magnitude, narrow

# Lines share a local grid if they are in one run of so many.
_RUN = 2**22


def ids_of_crossings(local: LocalGrid, crossings: Crossings) -> Array:
    pairs = local.grid.pairs
    lines = add(np.array(crossings[1:]), narrow(local.base[list(pairs[crossings.pair])])[:, None])
    lines = lines.astype(holding(len(pairs) * (2 * magnitude(lines) + 2) ** 2))
    one, other = np.where(lines < 0, -2 * lines - 1, 2 * lines)
    ids: Array = np.where(one < other, other * other + one, one * one + one + other) * len(pairs) + crossings.pair
    return ids


def crossings_of_ids(duals: Duals, ids: Array) -> Iterator[tuple[Array, LocalGrid, Crossings]]:
    """Yield the crossings that some ids stand for, in groups that lie near one another, each with its rows."""
    count = len(duals.grid.pairs)
    ids = ids.astype(object if magnitude(ids) > 2**50 else np.int64)
    shells = ids // count
    pairs = (ids % count).astype(int)
    roots = np.frompyfunc(math.isqrt, 1, 1)(shells) if ids.dtype == object else np.sqrt(shells).astype(np.int64)
    rest = shells - roots * roots
    counts = np.where(rest < roots, [rest, roots], [roots, rest - roots])
    lines = np.where(counts % 2 == 1, -(counts + 1) // 2, counts // 2)
    for _, rows in by_value(distinct([pairs, *((lines + _RUN // 2) // _RUN)])[1]):
        pair = int(pairs[rows[0]])
        local = duals.near_crossing(pair, *map(int, lines[:, rows[0]]))
        own = add(lines[:, rows], -narrow(local.base[list(duals.grid.pairs[pair])])[:, None]).astype(np.int64)
        yield rows, local, Crossings(pair, *own)
