"""Ports: the points on a tile's sides at which strands cross to its neighbours.

Sides are cut wherever a neighbour's corner can fall, and ports are spread evenly over each stretch. So each port meets
one of the neighbour's, and no strand ends loose. A side on which corners fall in too many places has none.
"""

from __future__ import annotations

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np
import shapely

from rhomblang.drawing.making.mating import Side
from rhomblang.engine.lattice import pairs
from rhomblang.engine.tile_shapes import Shapes
from rhomblang.model.columns import Array
from rhomblang.model.geometry import following, inset


class Ports(NamedTuple):
    """In order round an anticlockwise polygon. Each has a point, the direction of its side, and the side's number.

    `spacing` is the shortest part of a side that any of them has to itself.
    """

    corners: Array
    points: Array
    along: Array
    sides: Array
    spacing: float

    @staticmethod
    def of(shapes: Shapes, kind: int, cuts: Mapping[Side, list[float] | None], each: int = 1) -> Ports:
        """With so many on each stretch."""
        corners = shapes.own_corners(kind)
        vectors, found, lengths = following(corners) - corners, [], []
        for side, vector in enumerate(vectors):
            starts = cuts.get((shapes.prototiles[kind].kind, side), [0.0]) or []
            for start, end in zip(starts, [*starts[1:], 1.0], strict=False):
                found += [(side, start + (end - start) * (place + 1) / (each + 1)) for place in range(each)]
                lengths.append(abs(vector) * (end - start) * (1 if each == 1 else 1 / (each + 1)))
        sides, shares = np.array([side for side, _ in found], int), np.array([share for _, share in found])
        points = corners[sides] + shares * vectors[sides]
        return Ports(corners, points, np.sign(vectors[sides]), sides, min(lengths, default=np.inf))

    @property
    def polygon(self) -> shapely.Polygon:
        return shapely.Polygon(pairs(self.corners))

    def round_the_border(self, first: int, last: int, depth: float) -> Array:
        """The corners that are passed in going on from one port to another, each moved inwards by a depth."""
        count = len(self.corners)
        passed = (self.sides[last] - self.sides[first]) % count or (count if last <= first else 0)
        corners: Array = inset(self.corners, depth)[(self.sides[first] + 1 + np.arange(passed)) % count]
        return corners
