"""Drawings that go on tiles. A motif lies in the frame of its prototile: first corner at the origin, and y up."""

from __future__ import annotations

from typing import NamedTuple

import attrs
import numpy as np

from rhomblang.model.numbers.columns import Array
from rhomblang.model.numbers.geometry import bezier_weights

# In all the motifs of a rule or a drawing together.
MAX_CURVES = 20_000


class Subpath(NamedTuple):
    """A point, and then three more for each cubic Bézier."""

    points: tuple[complex, ...]
    closed: bool = False

    @staticmethod
    def through(corners: Array, *, closed: bool = False) -> Subpath:
        """Return a path that runs straight from each corner to the next."""
        steps = np.diff(corners)[:, None] * np.array([1 / 3, 2 / 3, 1])
        return Subpath((complex(corners[0]), *(corners[:-1, None] + steps).ravel().tolist()), closed)

    def flattened(self, tolerance: float) -> Array:
        """Return points along it, with straight lines between them that stray by at most about the tolerance."""
        points = np.array(self.points)
        parts = [points[:1]]
        for first in range(0, len(points) - 1, 3):
            controls = points[first : first + 4]
            count = int(np.clip(np.ceil(np.sqrt(0.75 * np.abs(np.diff(controls, 2)).max() / tolerance)), 1, 64))
            t = np.linspace(0, 1, count + 1)[1:]
            parts.append(controls @ bezier_weights(t))
        return np.concatenate([*parts, points[: self.closed]])


class PaintedPath(NamedTuple):
    """`width` is that of the stroke. Its ends and corners are round unless it is `sharp`.

    With `even_odd`, a subpath inside another is a hole whichever way it runs.
    """

    subpaths: tuple[Subpath, ...]
    fill: str | None = None
    stroke: str | None = None
    width: float = 0
    sharp: bool = False
    even_odd: bool = False

    @property
    def curves(self) -> int:
        return sum(len(subpath.points) // 3 for subpath in self.subpaths)


@attrs.frozen(eq=False)
class Bitmap:
    """Rows of red, green, blue and alpha, multiplied by the alpha, with the top row first.

    They fill the box with this `top_left` corner, whose width and height are the parts of `size`.
    """

    pixels: Array
    top_left: complex
    size: complex


class Motif(NamedTuple):
    """What is drawn on every tile of one type, from the bottom up. A bitmap lies under the paths."""

    type_name: str
    paths: tuple[PaintedPath, ...]
    bitmap: Bitmap | None = None
