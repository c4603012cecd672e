"""Which polygons, with what is drawn on them, a turn and a shift make equal.

Welded and clipped outlines are floats with small errors, so rounding them to a key would now and then part two that are
equal. Instead each is summed up in a few numbers that change only a little when its points do.
"""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
import shapely

from rhomblang.drawing.picture import Mark
from rhomblang.model.numbers.columns import Array
from rhomblang.model.numbers.geometry import following, segment_distances
from rhomblang.model.numbers.tolerances import DISTINCT, SLACK

# Plane waves with no simple ratio between their lengths, or between their directions.
_WAVES = np.array([0.83, 1.37j, -1.13 + 1.71j, 2.09 + 0.61j, -0.47 - 2.63j])


def _true_corners(ring: shapely.Geometry) -> Array:
    points: Array = shapely.get_coordinates(ring)[:-1] @ [1, 1j]
    apart = points[np.abs(following(points) - points) > DISTINCT]
    corners = apart[segment_distances(np.roll(apart, 1) - apart, following(apart) - apart) > DISTINCT]
    # A sliver has no corner that stands out.
    return corners if len(corners) > 2 else points


def _signatures(polygon: shapely.Geometry, marks: Sequence[Mark]) -> Array:
    """Return a row for each of its longest sides: the sum of each wave over its points, with that side along the x
    axis.
    """
    rings = [_true_corners(ring) for ring in shapely.get_rings(shapely.get_parts(shapely.orient_polygons(polygon)))]
    sides = np.concatenate([following(ring) - ring for ring in rings])
    longest = sides[np.abs(sides) > np.abs(sides).max() - SLACK]
    points = np.concatenate([*rings, *(mark.paths.points for mark in marks)])
    seen = (points - points.mean()) / np.sign(longest)[:, None]
    signatures: Array = np.exp(1j * (seen[:, :, None] * _WAVES).real).sum(axis=1)
    return signatures


class Congruences:
    """Numbers shapes from 0, in the order that they are first met."""

    def __init__(self) -> None:
        self._known = np.zeros((0, len(_WAVES)), complex)

    def number(self, polygon: shapely.Geometry, marks: Sequence[Mark]) -> int:
        signatures = _signatures(polygon, marks)
        differences = np.abs(self._known[:, None] - signatures).max(axis=2).min(axis=1)
        alike = np.flatnonzero(differences < SLACK)
        if len(alike):
            return int(alike[0])
        self._known = np.vstack([self._known, signatures[:1]])
        return len(self._known) - 1
