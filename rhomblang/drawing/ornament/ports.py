"""Ports: the points on a tile's sides at which strands cross to its neighbours.

Ports are spread evenly over each stretch of a tile's cut pattern. So each port meets one of the neighbour's, and no
strand ends loose.
"""

from __future__ import annotations

import itertools
from typing import NamedTuple

import numpy as np
import shapely

from rhomblang.drawing.making.cut_patterns import CutPattern
from rhomblang.engine.graph.lattice import pairs
from rhomblang.engine.tiles.shapes import Shapes
from rhomblang.model.numbers.columns import Array
from rhomblang.model.numbers.geometry import following, inset

# Where corners may fall anywhere on a side, a stretch under this share of a tile's width has no room for a strand.
_SHORTEST_CROSSED = 0.3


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
    def of(shapes: Shapes, pattern: CutPattern, each: int = 1) -> Ports:
        """Return a tile's ports, with so many on each stretch."""
        corners = shapes.own_corners(pattern.kind)
        vectors = following(corners) - corners
        found = []
        lengths = []
        for side, vector in enumerate(vectors):
            for start, end in itertools.pairwise([*pattern.starts[side], 1.0]):
                if side in pattern.varying and abs(vector) * (end - start) < _SHORTEST_CROSSED * shapes.size:
                    continue
                found += [(side, start + (end - start) * (place + 1) / (each + 1)) for place in range(each)]
                lengths.append(abs(vector) * (end - start) * (1 if each == 1 else 1 / (each + 1)))
        sides = np.array([side for side, _ in found], int)
        shares = np.array([share for _, share in found])
        points = corners[sides] + shares * vectors[sides]
        return Ports(corners, points, np.sign(vectors[sides]), sides, min(lengths, default=np.inf))

    @property
    def polygon(self) -> shapely.Polygon:
        return shapely.Polygon(pairs(self.corners))

    def round_the_border(self, first: int, last: int, depth: float) -> Array:
        """Return the corners that are passed in going on from one port to another, each moved inwards by a depth."""
        count = len(self.corners)
        passed = (self.sides[last] - self.sides[first]) % count or (count if last <= first else 0)
        corners: Array = inset(self.corners, depth)[(self.sides[first] + 1 + np.arange(passed)) % count]
        return corners
