"""From the crossings of a multigrid's lines to rhombs.

Work is done near one point, which may be far out. There the lines are numbered again from a `base`, so that the offsets
are below 1 and all else is small enough for floats. A float decides which side of a line a crossing is on only if it
clears a margin, which is over a hundred times its greatest possible error. The rest are decided exactly.
"""

from __future__ import annotations

import functools
import math
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np

from rhomblang.model.numbers.columns import Array, add, holding, magnitude, narrow, transform
from rhomblang.model.numbers.space import bits_for
from rhomblang.model.numbers.tolerances import FEW_ROUNDINGS
from rhomblang.model.placed import Placed
from rhomblang.model.rules.multigrid import Multigrid, family_directions
from rhomblang.model.settings import Point

# The corners of a rhomb, as steps along its two families from the one with the lowest indices.
_CORNERS = np.array([(0, 0), (1, 0), (1, 1), (0, 1)])


class Crossings(NamedTuple):
    """Of one pair of families, given by its number. The lines of each are counted from a base."""

    pair: int
    firsts: Array
    seconds: Array

    def only(self, which: Array | slice) -> Crossings:
        return Crossings(self.pair, self.firsts[which], self.seconds[which])


class _Pose(NamedTuple):
    """How a prototile lies on a crossing: its code, and its corners as rows of `_CORNERS`."""

    code: int
    corners: Array


def _pose(grid: Multigrid, pair: int, double_corner: int) -> _Pose:
    """Work out how a prototile lies on the crossings of a pair of families.

    With arrows, `double_corner` is the one of `_CORNERS` at which the double arrows meet.
    """
    r, s = grid.pairs[pair]
    n = grid.n
    one, other = family_directions(n)[[r, s]].tolist()
    corners = [0, 1, 2, 3]
    if (other - one) % grid.order > n:
        one, other = other, one
        corners = [0, 3, 2, 1]
    kind = grid.kind_of(r, s)
    leaving = [one, other, one + n, other + n]
    first = int((other - one) % grid.order != kind + 1)
    if grid.has_arrows:
        # They meet at the second corner of T1, and at the third of T2.
        first = (double_corner - 1 - kind) % 4
    return _Pose(kind * grid.order + leaving[first] % grid.order, _CORNERS[np.roll(corners, -first)])


class _Precise(NamedTuple):
    """Each eⱼ, gⱼ and γⱼ, as fractions that are good to so many bits."""

    steps: Array
    normals: Array
    offsets: Array

    @staticmethod
    def of(grid: Multigrid, bits: int) -> _Precise:
        unit = Fraction(1, 2**bits)
        steps = (grid.space.fixed(bits) @ grid.steps.astype(object)) * unit
        normals = np.array(grid.periods, object) if grid.periods else steps
        return _Precise(steps, normals, grid.field.fixed(grid.offsets, bits) * unit)


class Duals:
    """What is the same all over one multigrid.

    A vertex with the indices K lies near the point x at which each uⱼ is Kⱼ − ½, and so each rhomb near its crossing.
    With x as the grid's own coordinate, uⱼ grows along `gradients[j]`. No corner is over `astray` from its crossing.
    """

    def __init__(self, grid: Multigrid) -> None:
        self.grid = grid
        self.steps = grid.space.units[family_directions(grid.n)]
        self.rates = functools.cache(self._precise_rates)
        self.gradients = self.rates(128)[0].astype(float) @ [1, 1j]
        ways = np.exp(1j * np.pi * np.arange(2 * grid.order) / grid.order)
        self.astray = float(np.abs((self.steps[:, None] / ways).real).sum(axis=0).max() / 2) + 1
        self.pose = functools.cache(functools.partial(_pose, grid))
        self.tie_break = functools.cache(grid.tie_break)

    def __reduce__(self) -> tuple[Any, ...]:
        return Duals, (self.grid,)

    def _precise_rates(self, bits: int) -> tuple[Array, Array]:
        """Return two arrays, such that u is the first times x, plus the second."""
        steps, normals, offsets = _Precise.of(self.grid, bits)
        (a, b), (c, d) = steps @ normals.T
        gradients = normals.T @ np.array([[d, -b], [-c, a]]) / (a * d - b * c)
        rounded = np.frompyfunc(lambda value: Fraction(round(value * 2**bits), 2**bits), 1, 1)
        return rounded(gradients), rounded(offsets - gradients @ (steps @ (offsets + Fraction(1, 2))))

    def near(self, point: Point) -> LocalGrid:
        gradients, constants = self.rates(bits_for(np.array([int(part) for part in point], object)))
        values = gradients @ np.array(point) + constants
        base = np.array([math.floor(value) for value in values], object)
        return LocalGrid(self, base, (values - base).astype(float))

    def near_crossing(self, pair: int, first: int, second: int) -> LocalGrid:
        gradients, constants = self.rates(2 * bits_for(np.array([first, second], object)))
        lines = list(self.grid.pairs[pair])
        (a, b), (c, d) = gradients[lines]
        u, v = np.array([first, second], object) - constants[lines]
        determinant = a * d - b * c
        return self.near(((d * u - b * v) / determinant, (a * v - c * u) / determinant))


class LocalGrid:
    """The grid as seen from a point. Its tiles are placed from the exact `origin`, and that point is at `center`."""

    def __init__(self, duals: Duals, base: Array, offsets: Array) -> None:
        self.duals = duals
        self.grid = duals.grid
        self.base = base
        self.offsets = offsets
        self.origin = narrow(self.grid.steps.astype(object) @ base)[:, None]
        self.center = complex(duals.steps @ (offsets + 0.5))

    def _exactly(self, crossings: Crossings, j: int, nearest: Array) -> Array:
        """Return the indices in family j of crossings that are on or very near its lines `nearest`."""
        grid = self.grid
        r, s = self.grid.pairs[crossings.pair]
        terms = grid.tie_terms(r, s, j)
        terms[:, 3] += terms[:, :3] @ self.base[[r, s, j]]
        lines = np.vstack([crossings.firsts, crossings.seconds, nearest, np.ones(len(nearest))]).astype(np.int64)
        signs = grid.field.signs(transform(narrow(terms), lines))
        signs[signs == 0] = self.duals.tie_break(r, s, j)
        indices: Array = nearest + (signs * grid.cross_floats[r, s] > 0)
        return indices

    def indices(self, crossings: Crossings) -> Array:
        """Return a row for each family, of whole floats: the indices of each rhomb's lowest corner, less the base."""
        r, s = self.grid.pairs[crossings.pair]
        crosses = self.grid.cross_floats
        found = np.empty((self.grid.n, len(crossings.firsts)))
        reach = max(map(magnitude, crossings[1:])) + 1
        found[r], found[s] = crossings.firsts, crossings.seconds
        firsts = found[r] - self.offsets[r]
        seconds = found[s] - self.offsets[s]
        for j in range(self.grid.n):
            if j not in (r, s):
                a, b = crosses[j, s] / crosses[r, s], crosses[r, j] / crosses[r, s]
                values = a * firsts + b * seconds + self.offsets[j]
                np.ceil(values, out=found[j])
                margin = FEW_ROUNDINGS * ((abs(a) + abs(b)) * reach + 1)
                unsure = np.flatnonzero(np.abs(found[j] - values - 0.5) > 0.5 - margin)
                if len(unsure):
                    found[j, unsure] = self._exactly(crossings.only(unsure), j, np.rint(values[unsure]))
        return found

    def _poses(self, pair: int, indices: Array) -> tuple[list[_Pose], Array]:
        """Return two poses, and which of them each rhomb has.

        A Penrose tiling's indices add up to 1 to 4 more than its offsets.
        """
        poses = [self.duals.pose(pair, corner) for corner in (0, 2)]
        if not self.grid.has_arrows:
            return poses, np.zeros(1, np.int8)
        return poses, (indices.sum(axis=0) - round(self.offsets.sum()) - 1).astype(np.int8)

    def tiles(self, crossings: Crossings) -> Placed:
        grid = self.grid
        indices = self.indices(crossings)
        poses, which = self._poses(crossings.pair, indices)
        indices[list(grid.pairs[crossings.pair])] += np.array([pose.corners[0] for pose in poses]).T[:, which]
        codes = np.array([pose.code for pose in poses], holding(len(grid.prototiles) * grid.order))[which]
        count = indices.shape[1]
        return Placed(np.broadcast_to(codes, count), narrow(grid.steps @ indices), np.ones(count, np.int8))

    def corner_indices(self, crossings: Crossings) -> Array:
        """Return the indices, by rhomb, corner and family."""
        indices = self.indices(crossings)
        poses, which = self._poses(crossings.pair, indices)
        corners = np.repeat(narrow(indices).T[:, None], 4, axis=1).astype(np.int64)
        corners[:, :, list(self.grid.pairs[crossings.pair])] += np.array([pose.corners for pose in poses])[which]
        return add(corners, narrow(self.base))
