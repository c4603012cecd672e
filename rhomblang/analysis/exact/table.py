"""The table of a rule's tiles up to translation. Each is a *tile class*: a prototile in one direction.

A tile is a class at a point, which is the mean of its corners. One step replaces the tile at x by its children, at
Qx + d for the offsets d of its class. Q is the `expansion`. Points are integer vectors in a basis of the table's own.
"""

from __future__ import annotations

import functools
from collections.abc import Sequence
from typing import NamedTuple

import attrs
import numpy as np

from rhomblang.analysis.exact.contacts import Contacts, Polygons, contacts_of
from rhomblang.analysis.exact.modules import closed_span
from rhomblang.model.numbers.columns import Array, Linear, add, narrow, ranges, transform
from rhomblang.model.numbers.space import Space


class ClassTiles(NamedTuple):
    """Each is of a class, at a point, and has an `owner`: the patch, or the class, that it belongs to."""

    classes: Array
    at: Array
    owner: Array

    def only(self, which: Array | slice) -> ClassTiles:
        return ClassTiles(self.classes[which], self.at[:, which], self.owner[which])

    @staticmethod
    def joined(parts: Sequence[ClassTiles]) -> ClassTiles:
        return ClassTiles(*(np.concatenate(arrays, axis=-1) for arrays in zip(*parts, strict=True)))

    @property
    def size(self) -> int:
        return len(self.classes)


class Turn(NamedTuple):
    """A turn of the plane that takes the table to itself: what it makes of each class, and of points."""

    classes: Array
    matrix: Array


@attrs.frozen(slots=False, eq=False, kw_only=True)
class TileTable:
    """One step is so many `generations`: the fewest after which every class leads to every other.

    `children` and `corners` are listed for one class after another. `looks` is alike for classes that count as one
    when periods are sought, and `type_names` has each one's type.
    `basis_floats` say where points are; if supertiles change shape, that is in the shapes that they tend to.
    `basis` takes points to the rule's proving ruler. There is a `space` for those if corners can lie on sides.
    """

    generations: int
    expansion: Array
    children: ClassTiles
    corners: Array
    corner_counts: Array
    looks: Array
    type_names: tuple[str, ...]
    basis_floats: Array
    basis: Array
    space: Space | None
    turns: tuple[Turn, ...]

    def __len__(self) -> int:
        return len(self.looks)

    @property
    def rank(self) -> int:
        return len(self.expansion)

    @functools.cached_property
    def child_counts(self) -> Array:
        return np.bincount(self.children.owner)

    @functools.cached_property
    def first_child(self) -> Array:
        firsts: Array = np.cumsum(self.child_counts) - self.child_counts
        return firsts

    @functools.cached_property
    def factor(self) -> complex:
        """What the expansion multiplies the plane by."""
        return complex(
            np.vdot(self.basis_floats, self.basis_floats @ self.expansion) / np.vdot(*[self.basis_floats] * 2)
        )

    @functools.cached_property
    def radius(self) -> float:
        """The farthest that a corner is from its tile's point."""
        return float(np.abs(self.floats(self.corners)).max())

    def floats(self, points: Array) -> Array:
        floats: Array = self.basis_floats.real @ points.astype(float) + 1j * (
            self.basis_floats.imag @ points.astype(float)
        )
        return floats

    def at_origin(self, classes: Sequence[int] | Array) -> ClassTiles:
        """Return a tile of each class, at the origin of a patch of its own."""
        return ClassTiles(np.asarray(classes), np.zeros((self.rank, len(classes)), np.int8), np.arange(len(classes)))

    def divided(self, tiles: ClassTiles) -> tuple[ClassTiles, Array]:
        """Return the children of some tiles, and the row of each one's parent."""
        rows, parent = ranges(self.first_child[tiles.classes], self.child_counts[tiles.classes])
        at = add(transform(self.expansion, tiles.at)[:, parent], self.children.at[:, rows])
        return ClassTiles(self.children.classes[rows], narrow(at), tiles.owner[parent]), parent

    def corners_of(self, tiles: ClassTiles) -> tuple[Array, Array]:
        """Return the corners of one tile after another, and the row of each one's tile."""
        firsts = np.cumsum(self.corner_counts) - self.corner_counts
        rows, tile = ranges(firsts[tiles.classes], self.corner_counts[tiles.classes])
        return add(tiles.at[:, tile], self.corners[:, rows]), tile

    def contacts(self, tiles: ClassTiles) -> tuple[Contacts, Array]:
        """Return how the tiles of each patch meet, and the vertices in the table's own basis."""
        corners = self.corners_of(tiles)[0]
        counts = self.corner_counts[tiles.classes]
        if not self.space:
            found = contacts_of(Polygons(corners, np.zeros(0), counts, tiles.owner), None)
            return found, found.points
        found = contacts_of(
            Polygons(transform(self.basis, corners), self.floats(corners), counts, tiles.owner), self.space
        )
        points = np.zeros((self.rank, len(found.complete)), corners.dtype)
        points[:, found.tail[~found.junction]] = corners
        return found, points

    @functools.cached_property
    def anchors(self) -> Array:
        """For each class, where one tile of it lies in some supertile."""
        tiles = self.at_origin([0])
        # One tile of each class is enough to go on with.
        while tiles.size < len(self):
            tiles = self.divided(tiles)[0]
            tiles = tiles.only(np.unique(tiles.classes, return_index=True)[1])
        return tiles.at

    @functools.cached_property
    def anchor_misses(self) -> Array:
        """How far the children of the anchors miss their own anchors, apart from a shift of the whole."""
        children = self.divided(ClassTiles(np.arange(len(self)), self.anchors, np.zeros(len(self), int)))[0]
        misses = add(children.at, -self.anchors[:, children.classes])
        return add(misses, -misses[:, :1])

    @functools.cached_property
    def return_module(self) -> Array:
        """A basis of the sums of *return vectors*, which go from a tile to another of its class.

        Up to those, each class has one place in any patch. So the misses span them, with their expansions.
        """
        return closed_span(self.anchor_misses, Linear(self.expansion))
