"""Tiles as copies of one polygon for each type, so that a program can put one model in the place of each."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from rhomblang.engine.tiles.shapes import Shapes
from rhomblang.errors import Unavailable
from rhomblang.model.numbers.columns import Array
from rhomblang.model.numbers.tolerances import FINE_TIE_PLACES, HAIR
from rhomblang.model.placed import Placed


def reflected(corners: Array) -> Array:
    """Reflect corners in the x axis, and walked backwards from the same first corner, so that they still run
    anticlockwise.
    """
    return np.roll(corners[::-1], 1).conj()


def prototiles_of(shapes: Shapes) -> list[Array]:
    """Return the corners of each type as the rule wrote them. A stored patch has none for a type that it lacks."""
    polygons = [np.zeros(0, complex)] * len(shapes.labels)
    # The one that is left standing for a type is its first that is not mirrored.
    for kind in sorted(shapes.sides, key=lambda kind: (bool(shapes.mirrored[kind]), kind), reverse=True):
        corners = shapes.own_corners(kind) / shapes.halves_turn
        polygons[shapes.label_of[kind]] = reflected(corners) if shapes.mirrored[kind] else corners
    return polygons


def prototiles_by_type(shapes: Shapes) -> dict[str, Array]:
    return {name: corners for name, corners in zip(shapes.labels, prototiles_of(shapes), strict=True) if len(corners)}


class Poses(NamedTuple):
    """A tile is its prototile, reflected if it is mirrored, multiplied by its turn, and moved to its position."""

    positions: Array
    turns: Array

    @property
    def degrees(self) -> Array:
        """From 0 up to 360, without the rounding that would make 72 into 71.99999999999999."""
        degrees: Array = np.degrees(np.angle(self.turns)).round(FINE_TIE_PLACES + 2) % 360
        return degrees


def pose_on(shapes: Shapes, kind: int, prototile: Array, corners: Array, *, mirrored: bool) -> tuple[complex, complex]:
    """Return the shift and the turn that lay a prototile, reflected if it is `mirrored`, on the corners of a tile."""
    prototile = reflected(prototile) if mirrored else prototile
    farthest = np.abs(prototile).argmax()
    for first in range(len(corners) if len(corners) == len(prototile) else 0):
        seen = np.roll(corners, -first) - corners[first]
        turn = complex(np.sign(seen[farthest] / prototile[farthest]))
        if np.allclose(prototile * turn, seen, rtol=HAIR, atol=HAIR * np.abs(prototile).max()):
            return complex(corners[first]), turn
    message = f"the tiles of type {shapes.label(kind)} differ in shape, so no one prototile can be placed"
    raise Unavailable(message, "give each shape a name of its own, before any dot")


def poses_of(shapes: Shapes, tiles: Placed) -> Poses:
    prototiles = prototiles_of(shapes)
    codes, which = np.unique(tiles.code, return_inverse=True)
    shifts, turns = np.zeros((2, len(codes)), complex)
    for row, (kind, corners) in enumerate(zip(shapes.kinds(codes), shapes.corners(codes), strict=True)):
        prototile = prototiles[shapes.label_of[kind]]
        own = corners[: shapes.corner_count[kind]]
        shifts[row], turns[row] = pose_on(shapes, kind, prototile, own, mirrored=bool(shapes.mirrored[kind]))
    return Poses(shapes.space.nearest_floats(tiles.at) * shapes.halves_turn + shifts[which], turns[which])
