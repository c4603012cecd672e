"""The window: where a tiling's vertices lie in internal space.

The expansion enlarges the plane, and shrinks a second plane, the internal one. Each return vector has an image there.
So have the offsets between vertices that differ by sums of return vectors, and those vertices make one *pane* of the
window. Penrose's rhombs have four panes, and each is a pentagon.
"""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np
import scipy.linalg

from rhomblang.analysis.classify.spectrum import OnReturns
from rhomblang.analysis.exact.bounds import Inapplicable
from rhomblang.analysis.exact.contacts import following_rows
from rhomblang.analysis.exact.modules import coordinates_in, span
from rhomblang.analysis.exact.table import ClassTiles, TileTable
from rhomblang.errors import counted
from rhomblang.model.numbers.columns import Array, add, by_value, distinct, narrow, ranges
from rhomblang.model.numbers.tolerances import EIGENVALUE_ERROR

_SETTLING_STEPS = 60
# Just off the x axis, so that no side lies along it.
_RIGHT = 1 + 0.001j


class Pane(NamedTuple):
    """For each corner in it: its tile's class, its offset from that tile's point, and if the tile is to its right."""

    classes: Array
    shifts: Array
    is_right: Array


class WindowCloud(NamedTuple):
    """`points` has those of many tiles of each class, in internal space. They lie evenly, as the tiles do."""

    points: list[Array]
    panes: list[Pane]
    type_names: tuple[str, ...]


def require_internal_plane(table: TileTable, returns: OnReturns) -> None:
    sizes = np.abs(returns.inner_roots)
    if abs(returns.polynomial[0]) != 1:
        raise Inapplicable("L is no unit, so internal space has a p-adic part")
    if len(sizes) != 2:
        raise Inapplicable(f"internal space has {counted(len(sizes), 'dimension')}, and is no plane")
    if np.abs(sizes * abs(table.factor) - 1).max() > EIGENVALUE_ERROR:
        raise Inapplicable("internal space shrinks more one way than the other")


def _in_cosets(points: Array, module: Array) -> Array:
    """Return a number for each point, which is the same for those that differ by a vector of the module."""
    left = points.astype(object)
    for vector in span(module).T.astype(object):
        first = np.flatnonzero(vector)[0]
        left = left - vector[:, None] * (left[first] // vector[first])
    return distinct(left)[1]


class _InternalSpace:
    """Its points are rows of two floats, in any basis. Each class has its own origin, which is at its anchor."""

    def __init__(self, table: TileTable, returns: OnReturns) -> None:
        shrinking = 1 / abs(table.factor)
        form, vectors, _ = scipy.linalg.schur(
            returns.matrix.T.astype(float), sort=lambda x, y: abs(abs(x + 1j * y) - shrinking) < shrinking / 10
        )
        self._table = table
        self._coordinates = coordinates_in(table.return_module)
        self._step = form[:2, :2]
        self._axes = vectors[:, :2]
        self._misses = self.images(table.anchor_misses)

    def images(self, return_vectors: Array) -> Array:
        images: Array = self._coordinates(return_vectors).T.astype(float) @ self._axes
        return images

    def _divided(self, classes: Array, points: Array) -> tuple[Array, Array]:
        rows, parent = ranges(self._table.first_child[classes], self._table.child_counts[classes])
        return self._table.children.classes[rows], (points @ self._step)[parent] + self._misses[rows]

    def many_tiles(self, most: int) -> tuple[Array, Array]:
        """Return the classes and points of many tiles.

        They are the descendants of as many supertiles as there is room for.
        """
        classes = np.arange(len(self._table))
        points = np.zeros((len(self._table), 2))
        # Each step shrinks any error, so this draws one point of each class well into its window.
        for _ in range(_SETTLING_STEPS):
            classes, points = self._divided(classes, points)
            classes, first = np.unique(classes, return_index=True)
            points = points[first]
        growth = abs(self._table.factor) ** 2
        while len(classes) * growth < most:
            classes, points = self._divided(classes, points)
        if len(classes) > most / 3:
            return classes, points
        # A part of one more step gives more points, if the parents are thinned evenly.
        cell = float(np.ptp(points, axis=0).min()) / most**0.5 * abs(self._table.factor) / 2
        while len(kept := distinct([classes, *np.floor(points.T / cell).astype(np.int64)])[0]) * growth > most:
            cell *= 1.05 * math.sqrt(len(kept) * growth / most)
        return self._divided(classes[kept], points[kept])


def window_cloud(table: TileTable, returns: OnReturns, most_points: int) -> WindowCloud:
    space = _InternalSpace(table, returns)
    classes, points = space.many_tiles(most_points)
    by_class = [points[rows] for _, rows in by_value(narrow(classes))]
    # Any basis of internal space would do. In this one, windows are as round as they can be on average.
    spread = sum(np.cov(own.T) * len(own) for own in by_class)
    rounding = np.linalg.inv(scipy.linalg.sqrtm(spread / len(points))).real @ [1, 1j]
    corners, owners = table.corners_of(ClassTiles(np.arange(len(table)), table.anchors, np.zeros(len(table), int)))
    following = following_rows(table.corner_counts)
    sides = table.floats(add(corners[:, following], -corners))
    inside, to_the_right = (np.angle(way / sides) % math.tau for way in (-sides[np.argsort(following)], _RIGHT))
    is_right = to_the_right < inside
    # It is turned so that some return vector along the x axis, or the nearest to that, stays level.
    returns_floats = table.floats(table.return_module)
    level = table.return_module[:, [np.abs(np.sign(returns_floats).imag).argmin()]]
    rounding = rounding * np.sign(table.floats(level) / (space.images(level) @ rounding))
    panes = []
    for _, rows in by_value(_in_cosets(corners, table.return_module)):
        from_first = add(corners[:, rows], -corners[:, rows[:1]])
        panes.append(Pane(owners[rows], space.images(from_first) @ rounding, is_right[rows]))
    return WindowCloud([own @ rounding for own in by_class], panes, table.type_names)
