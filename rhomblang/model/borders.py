"""The border of a crop, which may have holes and separate parts."""

from __future__ import annotations

import attrs
import numpy as np

from rhomblang.model.numbers.columns import Array
from rhomblang.model.numbers.geometry import cross, following


@attrs.frozen(eq=False)
class Border:
    """Rings of complex points, one after another, with the inside on their left.

    `counts` has the number of points in each ring, and `holes` marks the rings that are holes in the part before.
    """

    points: Array
    counts: Array
    holes: Array

    @staticmethod
    def of(corners: Array) -> Border:
        """Return the border of one polygon, whose corners run anticlockwise."""
        return Border(corners, np.array([len(corners)]), np.zeros(1, bool))

    def moved(self, factor: complex, shift: complex = 0) -> Border:
        return attrs.evolve(self, points=self.points * factor + shift)

    def sides(self) -> tuple[Array, Array]:
        """Return the tail and the head of each side."""
        rings = np.split(self.points, np.cumsum(self.counts)[:-1])
        return self.points, np.concatenate([following(ring) for ring in rings])

    @property
    def is_convex(self) -> bool:
        steps = following(self.points) - self.points
        return len(self.counts) == 1 and not (cross(np.roll(steps, 1), steps) < 0).any()
