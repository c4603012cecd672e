"""Children that are written by their corners, which may be rounded, as if they were read off a picture.

A sketch is only ever used to choose among exact places, and what is chosen is proved like any other block.
"""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from rhomblang.compiler.shapes.prototiles import MAX_SIDES
from rhomblang.compiler.statements import Statements
from rhomblang.errors import Diagnostic, Edit, LimitError, RuleError
from rhomblang.language.syntax import ChildNode
from rhomblang.model.numbers.columns import Array
from rhomblang.model.numbers.geometry import areas, following
from rhomblang.model.numbers.tolerances import HAIR

# How far a written corner may be from the true one, as a share of the tile's shortest side.
LEEWAY = 0.02
# The pose that fits a sketch best on average may be this many times the leeway out, though another is within it.
_ROUGHNESS = 3


def spots_of(node: ChildNode, statements: Statements) -> tuple[complex, ...]:
    if len(node.corners) > MAX_SIDES + 1:
        raise LimitError(f"this child is over the limit of {MAX_SIDES} corners", "use fewer", node.span)
    spots = tuple(map(statements.scope.rough_point, node.corners))
    # Some programs list the first corner again at the end.
    repeats_its_first = len(spots) > 3 and spots[-1] == spots[0]
    return spots[:-1] if repeats_its_first else spots


def runs_clockwise(spots: Sequence[complex]) -> bool:
    return bool(areas(np.array(spots)) < 0)


class TileOutline(NamedTuple):
    """A prototile's corners, anticlockwise. Where sides are typed, `marks` has each one's edge type and sense.

    The sense is 1 along the arrow, −1 against it, and 0 if the edge type is undirected.
    """

    name: str
    corners: Array
    mirrored: bool
    marks: tuple[tuple[int, int], ...] = ()

    @property
    def leeway(self) -> float:
        return LEEWAY * float(np.abs(following(self.corners) - self.corners).min())

    @property
    def in_written_order(self) -> Array:
        """A mirror image's corners are written in the order of the tile's own, and so clockwise."""
        return np.roll(self.corners[::-1], 1) if self.mirrored else self.corners

    def reflected(self) -> TileOutline:
        return TileOutline(self.name, np.roll(self.corners[::-1], 1).conj(), not self.mirrored)

    def line(self, turn: complex, at: complex) -> str:
        """Write a child in this pose, with no more digits than it needs."""
        digits = max(2, math.ceil(-math.log10(self.leeway / 10)))
        points = (at + turn * self.in_written_order).round(digits) + 0j
        return f"{self.name} corners ({', '.join(f'({point.real:.12g}, {point.imag:.12g})' for point in points)})"


def true_corners(corners: Array) -> Array:
    """Return the corners without those at which the outline runs straight on."""
    leaving = np.sign(following(corners) - corners)
    bent: Array = corners[np.abs(leaving - np.roll(leaving, 1)) > HAIR]
    return bent


class Sketch(NamedTuple):
    """`spots` are where the file puts the points `own` of a tile."""

    tile: TileOutline
    own: Array
    spots: Array

    @staticmethod
    def of(tile: TileOutline, spots: Array) -> Sketch | None:
        """Match some spots to a tile's corners, or return None if there are too many or too few.

        Straight corners may be left out.
        """
        for own in (tile.in_written_order, true_corners(tile.in_written_order)):
            if len(own) == len(spots):
                return Sketch(tile, own, spots)
        return None

    def error(self, turn: complex, at: complex) -> float:
        """Return the farthest that a corner is from its spot, if the tile is carried by z → at + turn·z."""
        return float(np.abs(at + turn * self.own - self.spots).max())

    def nearest_pose(self) -> tuple[complex, complex]:
        """Return the turn and the shift with the least sum of squared errors."""
        turn = complex(np.sign(np.vdot(self.own - self.own.mean(), self.spots - self.spots.mean()))) or 1
        return turn, complex(self.spots.mean() - turn * self.own.mean())

    def outline(self) -> Array:
        """Return all the tile's corners, about where they are meant to be."""
        turn, at = self.nearest_pose()
        return at + turn * self.tile.corners

    @property
    def has_its_shape(self) -> bool:
        return self.error(*self.nearest_pose()) <= _ROUGHNESS * self.tile.leeway


def readings(tiles: Sequence[TileOutline], polygon: Array) -> Iterator[Sketch]:
    """Yield each way in which an anticlockwise polygon is roughly one of the tiles."""
    for tile in tiles:
        for first in range(len(polygon)):
            spots = np.roll(polygon, -first)
            sketch = Sketch.of(tile, np.roll(spots[::-1], 1) if tile.mirrored else spots)
            if sketch and sketch.has_its_shape:
                yield sketch


def misshapen(tile: TileOutline, spots: Array, node: ChildNode, others: Sequence[TileOutline]) -> Diagnostic:
    """Describe the mistake, for corners that are not those of their tile, wherever it is put."""
    message = f"these are not the corners of `{tile.name}`, in their order"
    own_first = sorted(others, key=lambda other: other.name != tile.name)
    if meant := next(readings(own_first, spots[::-1] if runs_clockwise(spots.tolist()) else spots), None):
        line = meant.tile.line(*meant.nearest_pose())
        return Diagnostic(message, f"they would fit as `{line}`", node.span, edits=(Edit(node.span, line),))
    sketch = Sketch.of(tile, spots)
    if sketch is None:
        message = f"`{tile.name}` has {len(true_corners(tile.corners))} corners, and this child has {len(spots)}"
        return Diagnostic(message, "give one point for each of the tile's own, in the same order", node.span)
    own, written = (np.abs(following(points) - points) for points in (sketch.own, sketch.spots))
    worst = int(np.abs(own - written).argmax())
    hint = f"its side {worst + 1} is {written[worst]:.4g} long, and should be {own[worst]:.4g}"
    if abs(own - written).max() < tile.leeway:
        hint = "its sides are about right, so check its angles"
    return Diagnostic(
        message, f"{hint}; children have the tile's own size, and it is the parent that is enlarged", node.span
    )


def too_rough(nodes: Sequence[ChildNode]) -> RuleError:
    message = f"this child and the one on line {nodes[1].span.line} both fit the same place"
    return RuleError(message, "give their corners more digits, or use `at`", nodes[0].span)
