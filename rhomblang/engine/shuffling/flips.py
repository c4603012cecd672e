"""Sweeps of flips, on arrays.

A flip moves each of its three rhombs by the side that the other two share, and turns none. So a tile keeps its code,
and only its place and its neighbours change. *Corner* 4·t + s is where side s of tile t begins, and stands for that
side too.

A sweep visits each class of hexagons, and flips each hexagon of it with probability ½. A flip keeps its class, and two
hexagons of one class share no rhomb. So each visit is a fair draw between the tilings that differ only by those flips,
and in the long run all tilings that flips reach are equally likely.
"""

from __future__ import annotations

import numpy as np

from rhomblang.engine.graph.lattice import Lattice
from rhomblang.engine.shuffling.phases import Phases
from rhomblang.model.chance import Purpose, hashed, key_of
from rhomblang.model.numbers.columns import Array

_NO_CLASS = -1
# Added to the degree of each vertex on the outline, so that it never seems to be a hexagon's centre.
_ON_OUTLINE = 1000
# Rows of three, for the rhombs of a hexagon anticlockwise: the next one, and the one after that.
_NEXT = [1, 2, 0]
_AFTER_NEXT = [2, 0, 1]


def _later(corners: Array, steps: int) -> Array:
    """Return the corners so many steps further round the same tiles."""
    found: Array = (corners & ~3) | ((corners + steps) & 3)
    return found


class Flipper:
    """`ways` has the way that each side runs: its number among the `sides`, plus their count if it runs against that.

    `moves` has a row for each tile, with how many times it has moved by each of the sides.
    """

    def __init__(self, graph: Lattice, ways: Array, sides: Array, phases: Phases, corner_phases: Array) -> None:
        count = graph.tiles.size
        self._families = sides.shape[1]
        self._phases = phases
        self._ways = ways.ravel()
        self._half_steps = np.append(phases.half_of(sides), -phases.half_of(sides))
        self.moves = np.zeros((len(graph.tiles), self._families), np.int32)
        # The side that lies against each. On the outline that is one more, which belongs to no tile.
        self._across = np.full(count + 1, count, np.int32)
        one, other = graph.contacts()
        self._across[one] = other
        self._across[other] = one
        self._renumbered = np.arange(count + 1, dtype=np.int32)
        self._vertex_at = graph.tiles.astype(np.int32).ravel()
        self._degrees = np.bincount(self._vertex_at).astype(np.int32) + _ON_OUTLINE * graph.boundary.astype(np.int32)
        self._corner_of = np.zeros(len(self._degrees), np.int32)
        self._corner_of[self._vertex_at] = np.arange(count)
        self._vertex_phases = corner_phases.ravel()[self._corner_of]
        self._classes = np.full(len(self._degrees), _NO_CLASS, np.int32)
        self._center_phases = np.zeros(len(self._degrees), np.uint64)
        self._classify(np.arange(len(self._degrees)))

    @property
    def can_flip(self) -> bool:
        return bool((self._classes != _NO_CLASS).any())

    def _corners_round(self, vertices: Array) -> Array:
        """Return the three corners at each of some vertices of degree 3, anticlockwise, in a column."""
        first = self._corner_of[vertices]
        second = self._across[_later(first, 3)]
        return np.array([first, second, self._across[_later(second, 3)]])

    def _classify(self, vertices: Array) -> None:
        self._classes[vertices] = _NO_CLASS
        centers = vertices[self._degrees[vertices] == 3]
        ways = self._ways[self._corners_round(centers)]
        phases = self._vertex_phases[centers] + self._half_steps[ways].sum(axis=0)
        self._center_phases[centers] = phases
        self._classes[centers] = ways.sum(axis=0) % self._families * self._phases.parts + self._phases.part_of(phases)

    def _flip(self, centers: Array) -> None:
        inner = self._corners_round(centers)
        first_outer, second_outer, last = (_later(inner, steps) for steps in (1, 2, 3))
        # The hexagon's own corners: those that were joined to its centre, and those that will be.
        near = self._vertex_at[first_outer]
        far = self._vertex_at[second_outer]

        # A neighbour may be flipping too, so its sides are renumbered along with these.
        old = np.concatenate([first_outer[_AFTER_NEXT], second_outer[_NEXT]])
        new = np.concatenate([inner, last])
        self._renumbered[old] = new
        neighbors = self._renumbered[self._across[old]]
        self._renumbered[old] = old
        self._across[new] = neighbors
        self._across[neighbors] = new
        self._across[first_outer] = second_outer[_NEXT]
        self._across[second_outer[_NEXT]] = first_outer

        for corners, vertices in ((inner, near[_AFTER_NEXT]), (first_outer, far[_AFTER_NEXT])):
            self._vertex_at[corners] = vertices
            self._corner_of[vertices] = corners
        self._vertex_at[second_outer] = centers
        self._vertex_at[last] = far[_NEXT]
        self._corner_of[centers] = second_outer[0]
        np.subtract.at(self._degrees, near.ravel(), np.int32(1))
        np.add.at(self._degrees, far.ravel(), np.int32(1))

        ways = self._ways[inner]
        self._vertex_phases[centers] += np.uint64(2) * self._half_steps[ways].sum(axis=0)
        is_against, families = np.divmod(ways[_AFTER_NEXT], self._families)
        self.moves[inner >> 2, families] += 1 - 2 * is_against
        self._classify(np.append(near, far))

    def sweep(self, random: int, number: int) -> None:
        """Make one sweep. A hexagon's coin goes by where it is, so the order of the tiles does not matter."""
        key = key_of(random, Purpose.FLIP, number)
        count = self._families * self._phases.parts
        for class_, class_key in enumerate(hashed(key, np.arange(count))):
            centers = np.flatnonzero(self._classes == class_)
            if len(centers):
                self._flip(centers[hashed(class_key, self._center_phases[centers]) >> np.uint64(63) == 1])
