"""A polygon with very many holes, cut into cells that each have few. GEOS takes time by the square of the holes."""

from __future__ import annotations

import itertools

import numpy as np
import shapely

from rhomblang.model.numbers.columns import Array, by_value

_HOLES_IN_A_CELL = 24


def _lines_between(coordinates: Array, count: int) -> Array:
    """Return the borders of so many strips.

    Each is in the widest space between corners near its place, to leave no sliver.
    """
    ordered = np.unique(coordinates)
    spaces = np.diff(ordered)
    middles = (ordered[1:] + ordered[:-1]) / 2
    runs = np.array_split(np.arange(len(spaces)), 3 * count)[2:-1:3]
    inner = [middles[run[spaces[run].argmax()]] for run in runs if len(run)]
    return np.array([ordered[0] - 1, *inner, ordered[-1] + 1])


def cells_around_holes(polygon: shapely.Geometry, inner: Array) -> Array:
    """Return polygons that make up what is left without the inner ones. Where two meet, they have the same corners."""
    count = round((len(inner) / _HOLES_IN_A_CELL) ** 0.5)
    if count < 2:
        return np.array([polygon.difference(shapely.MultiPolygon(inner.tolist())) if len(inner) else polygon])
    xs, ys = (_lines_between(part, count) for part in shapely.get_coordinates([polygon, *inner]).T)
    cells = []
    for left, right in itertools.pairwise(xs):
        strip = polygon.intersection(shapely.box(left, ys[0], right, ys[-1]))
        cells.append(shapely.intersection(strip, shapely.box(left, ys[:-1], right, ys[1:])))
    whole = np.concatenate(cells)
    cell, hole = shapely.STRtree(inner).query(whole)
    for number, rows in by_value(cell):
        whole[number] = whole[number].difference(shapely.multipolygons(inner[hole[rows]]))
    return whole
