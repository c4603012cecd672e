"""The symmetries of a patch, and marks that are alike wherever one of them takes one place to another."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from rhomblang.model.numbers.columns import Array
from rhomblang.model.numbers.tolerances import HAIR, SHAPE_STEP, snapped


class Symmetry(NamedTuple):
    """What it does to directions: a reflection in the x axis if `mirror`, and then a turn."""

    turn: complex
    mirror: bool

    def __call__(self, vectors: Array) -> Array:
        return (vectors.conj() if self.mirror else vectors) * self.turn


IDENTITY = (Symmetry(1, False),)


def scrambled(numbers: Array) -> Array:
    """Return 64 bits that depend on all the bits of each number."""
    mixed = numbers.astype(np.uint64) + np.uint64(0x632BE59BD9B4E019)
    for _ in range(2):
        mixed *= np.uint64(0x9E3779B97F4A7C15)
        mixed ^= mixed >> np.uint64(29)
    return mixed


def fingerprints(points: Array) -> Array:
    """Return a number for each point, which is alike for points that differ only by rounding."""
    x, y = (snapped(part, SHAPE_STEP) for part in (points.real, points.imag))
    return scrambled(scrambled(x) + y.astype(np.uint64))


def marks_of(symmetries: Sequence[Symmetry], polygons: Array) -> Array:
    """Return a mark for each row of corners, whatever their order, which is alike for all its images."""
    images = (scrambled(fingerprints(symmetry(polygons)).sum(axis=1)) for symmetry in symmetries)
    marks: Array = sum(images, np.zeros(len(polygons), np.uint64))
    return marks


def symmetries_of(polygons: Array, weights: Array) -> list[Symmetry]:
    """Find the symmetries that take these tiles to themselves. Each takes the farthest tile to one that is as far."""
    if not len(polygons):
        return list(IDENTITY)
    polygons = polygons - polygons.mean()
    middles = polygons.mean(axis=1)
    sizes = np.abs(middles)
    farthest = middles[sizes > sizes.max() - HAIR] if sizes.max() > HAIR else polygons[0]
    signs = scrambled(np.sign(weights).astype(np.int64))

    def image(symmetry: Symmetry) -> int:
        return int((marks_of([symmetry], polygons) * signs).sum())

    tried = {}
    for mirror, first in ((False, farthest[0]), (True, farthest[0].conjugate())):
        for turn in np.sign(farthest / first).tolist():
            tried[round(turn.real, 7), round(turn.imag, 7), mirror] = Symmetry(turn, mirror)
    own = image(IDENTITY[0])
    return [symmetry for symmetry in tried.values() if image(symmetry) == own] or list(IDENTITY)
