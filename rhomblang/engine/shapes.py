"""The prototiles as polygons: what output needs to know of a tile's code."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from rhomblang.model.columns import Array, add, multiply, narrow, transform, varying
from rhomblang.model.placed import Placed
from rhomblang.model.plane import areas
from rhomblang.model.ring import Ring, ring_of
from rhomblang.model.substitution import Prototile, Step, directions


def _least_rotation(walk: Sequence[int]) -> tuple[int, ...]:
    return min((*walk[i:], *walk[:i]) for i in range(len(walk)))


class Located(NamedTuple):
    """Tiles with their first corners as floats, ready to draw. `ancestor` is the tile's own kind if untracked."""

    code: Array
    anchor: Array
    ancestor: Array

    def only(self, which: Array) -> Located:
        return Located(self.code[which], self.anchor[which], self.ancestor[which])

    @staticmethod
    def joined(parts: Sequence[Located]) -> Located:
        return Located(*map(np.concatenate, zip(*parts, strict=True)))


class Shapes:
    """Corners run anticlockwise. Polygons with fewer corners than `width` repeat their first to fill the row.

    If `twist` is set, everything is turned by half a direction on its way out.
    """

    def __init__(self, ring: Ring, prototiles: Sequence[Prototile], used: Sequence[int], twist: bool = False) -> None:
        self.ring, self.twist = ring, twist
        self.phase = complex(ring_of(2 * ring.order).units[1]) if twist else 1
        self.width = max((len(prototiles[kind].sides) for kind in used), default=4)
        self.sides: dict[int, tuple[Step, ...]] = {}
        self.sign = np.zeros(len(prototiles), np.int8)
        self.corner_count = np.zeros(len(prototiles), np.int64)
        self._corners = np.zeros((len(prototiles), self.width), complex)
        half = ring.order // 2
        for kind in used:
            sides = prototiles[kind].sides
            area = areas(ring.corners(directions(sides)))
            if abs(area) > 1e-9:
                if area < 0:
                    sides = tuple(Step(s.direction + half, s.edge, not s.primed) for s in reversed(sides))
                self.sides[kind], self.sign[kind], self.corner_count[kind] = sides, np.sign(area), len(sides)
                self._corners[kind, : len(sides)] = ring.corners(directions(sides))
        self.labels = list(dict.fromkeys(prototiles[kind].label for kind in self.sides))
        numbers = {label: number for number, label in enumerate(self.labels)}
        self.label_of = narrow(np.array([numbers.get(tile.label, 0) for tile in prototiles], np.int64))
        self.areas = areas(self._corners)
        spans = (np.abs(row - row[:, None]).max() for row in self._corners[list(self.sides)])
        self.diameter = float(max(spans, default=1.0))
        self.radius = float(np.abs(self._corners - self._corners.mean(axis=1, keepdims=True)).max(initial=0.5))
        self._outlines: dict[int, tuple[int, ...]] = {}

    def kinds(self, codes: Array) -> Array:
        return codes.astype(np.int64) // self.ring.order

    def corners(self, codes: Array) -> Array:
        """Relative to the first corner."""
        kinds, turns = np.divmod(codes.astype(np.int64), self.ring.order)
        corners: Array = self._corners[kinds] * (self.ring.units[turns] * self.phase)[:, None]
        return corners

    def anchors(self, at: Array) -> Array:
        return self.ring.floats(at) * self.phase

    def located(self, tiles: Placed) -> Located:
        ancestor = self.kinds(tiles.code) if tiles.ancestor is None else tiles.ancestor
        return Located(narrow(tiles.code), self.anchors(tiles.at), narrow(ancestor))

    def polygons(self, tiles: Placed) -> Array:
        polygons: Array = self.corners(tiles.code) + self.anchors(tiles.at)[:, None]
        return polygons

    def _walk(self, code: int) -> list[int]:
        kind, turn = divmod(code, self.ring.order)
        return [(side.direction + turn) % self.ring.order for side in self.sides[kind]]

    def exact_corners(self, codes: Array) -> Array:
        """Indexed by coefficient, code and corner."""
        table = np.zeros((self.ring.degree, len(codes), self.width), np.int64)
        for place, code in enumerate(codes.tolist()):
            walk = self._walk(code)
            table[:, place, : len(walk)] = self.ring.walk(walk)[:, :-1]
        return narrow(table)

    def outline(self, code: int) -> tuple[int, ...]:
        """Equal for two codes just when one's polygon is a translate of the other's."""
        if code not in self._outlines:
            self._outlines[code] = _least_rotation(self._walk(code))
        return self._outlines[code]

    def shape(self, kind: int) -> tuple[int, ...]:
        """The angles, the same for all congruent prototiles, mirror images included."""
        walk, order = directions(self.sides[kind]), self.ring.order
        angles = [(walk[i - 1] + order // 2 - walk[i]) % order for i in range(len(walk))]
        return min(_least_rotation(angles), _least_rotation(angles[::-1]))

    def describe(self, shape: Sequence[int]) -> str:
        degrees = [f"{360 * angle / self.ring.order:.4g}°" for angle in shape]
        if len(shape) == 4:
            return "square" if shape[0] == shape[1] else f"{degrees[0]} rhomb"
        return f"{len(shape)}-gon ({' '.join(degrees)})"

    def merged(self, tiles: Placed) -> Placed:
        """The tiles that have area, with coincident ones added up whatever their arrows."""
        sign = self.sign[self.kinds(tiles.code)]
        tiles = Placed(tiles.code, tiles.at, tiles.weight * sign, tiles.ancestor)[sign != 0]
        codes, which = np.unique(tiles.code, return_inverse=True)
        numbers: dict[tuple[int, ...], int] = {}
        outlines = np.array([numbers.setdefault(self.outline(code), len(numbers)) for code in codes.tolist()])
        if not len(tiles):
            return tiles
        # Translates coincide when the sums of their corners are equal.
        sums = add(
            multiply(tiles.at, self.corner_count[self.kinds(tiles.code)]),
            narrow(self.exact_corners(codes).sum(axis=2))[:, which],
        )
        return tiles.cancelled([*varying(sums), outlines[which]])

    def untwisted(self, points: Array) -> tuple[Ring, Array]:
        """Exact points as they are given out, and their ring."""
        if not self.twist:
            return self.ring, points
        finer = ring_of(2 * self.ring.order)
        return finer, narrow(transform(finer.steps(2 * np.arange(self.ring.degree) + 1), points))
