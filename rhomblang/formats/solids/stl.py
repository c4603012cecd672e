"""Binary STL for 3D printers, in millimetres: one closed solid for each piece."""

from __future__ import annotations

import itertools
import struct
from collections.abc import Iterable
from typing import BinaryIO

import numpy as np
import shapely

from rhomblang.drawing.making.solids import Solid
from rhomblang.errors import LimitError, RhombError, spoken
from rhomblang.model.numbers.columns import Array, by_value
from rhomblang.model.numbers.tolerances import FLOAT32_STEPS, NOT_ZERO, snapped
from rhomblang.model.progress import Progress
from rhomblang.resolving.regions import SHARP, offset

MAX_FACETS = 20_000_000
_FACET = np.dtype([("normal", "<f4", 3), ("corners", "<f4", (3, 3)), ("spare", "<u2")])
_AT_ONCE = 200_000
# GEOS takes time by the square of the holes in a polygon, so one with many is cut into cells that have about so many.
_HOLES_IN_A_CELL = 24


def _triangles(polygons: Array, turns_left: int = 3) -> Array:
    """Cut polygons into rows of three points, anticlockwise."""
    parts = shapely.get_parts(polygons)
    try:
        caps = shapely.get_parts(shapely.constrained_delaunay_triangles(parts[shapely.area(parts) > 0]))
    except shapely.errors.GEOSException:
        if not turns_left:
            raise RhombError("these shapes could not be cut into triangles", "try a slightly different size") from None
        # GEOS joins each hole to what lies on its left, and may fail where corners line up. A quarter turn is exact.
        turned = shapely.transform(parts, lambda xy: xy[:, ::-1] * [-1, 1])
        return _triangles(turned, turns_left - 1) * -1j
    triangles: Array = (shapely.get_coordinates(shapely.orient_polygons(caps)) @ [1, 1j]).reshape(-1, 4)[:, :3]
    return triangles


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


def _around(polygon: shapely.Geometry, inner: Array) -> Array:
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


def _facets(solid: Solid, hair: float) -> tuple[Array, Array]:
    """Return the corners of its facets, anticlockwise from outside: where each is, and how high.

    There is an upright wall wherever a triangle of the top is higher than the one beside it, or has none there.
    """
    outer = _triangles(_around(solid.polygon, solid.inner))
    inner = _triangles(solid.inner[: None if solid.inner_height else 0])
    tops = np.repeat([solid.height, solid.inner_height], [len(outer), len(inner)])
    triangles = np.concatenate([outer, inner])
    keys = snapped(triangles.ravel(), hair / 16)
    _, firsts, numbers = np.unique(keys.real.astype(np.int64) * 2**31 + keys.imag.astype(np.int64), True, True)
    points = triangles.ravel()[firsts]
    corners = numbers.reshape(-1, 3)
    tails = corners.ravel()
    heads = np.roll(corners, -1, axis=1).ravel()
    highs = np.repeat(tops, 3)
    sides = tails * len(points) + heads
    opposites = heads * len(points) + tails
    order = np.argsort(sides)
    beside = order[np.minimum(np.searchsorted(sides[order], opposites), len(sides) - 1)]
    lows = np.where(sides[beside] == opposites, highs[beside], 0)
    tails, heads, lows, highs = (part[highs > lows] for part in (tails, heads, lows, highs))
    rows = [corners, corners[:, ::-1], np.column_stack([tails, heads, heads]), np.column_stack([tails, heads, tails])]
    heights = [
        np.repeat(tops[:, None], 3, axis=1),
        np.zeros(corners.shape),
        np.column_stack([lows, lows, highs]),
        np.column_stack([lows, highs, highs]),
    ]
    return points[np.concatenate(rows)], np.concatenate(heights)


def write(wanted: Iterable[Solid], stream: BinaryIO, progress: Progress) -> None:
    wanted = [solid for solid in wanted if solid.polygon.area]
    extent = max((np.abs(solid.at).max() + np.abs(solid.polygon.bounds).max() for solid in wanted), default=1)
    # Slicers join corners that are equal, so solids are kept a few steps of a 32-bit float apart.
    hair = extent * FLOAT32_STEPS
    shrunk = shapely.simplify(offset(np.array([solid.polygon for solid in wanted], object), -hair, SHARP), hair / 2)
    solids = [
        (
            *_facets(solid._replace(polygon=polygon, inner=shapely.simplify(solid.inner, hair)), hair),
            solid.turns,
            solid.at,
        )
        for polygon, solid in zip(shrunk, wanted, strict=True)
        if polygon.area
    ]
    total = sum(len(points) * len(at) for points, _, _, at in solids)
    done = 0
    if total > MAX_FACETS:
        message = f"{spoken(total)} facets is over the limit of {MAX_FACETS:,} for .stl files"
        raise LimitError(message, "use a smaller crop")
    stream.write(b"rhomblang: binary STL, in millimetres".ljust(80) + struct.pack("<I", total))
    for points, heights, turns, at in solids:
        for batch in np.array_split(np.arange(len(at)), min(len(at) * len(points) // _AT_ONCE + 1, len(at))):
            placed = points * turns[batch, None, None] + at[batch, None, None]
            corners = np.stack([placed.real, placed.imag, np.broadcast_to(heights, placed.shape)], axis=-1)
            corners = corners.reshape(-1, 3, 3)
            normals = np.cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0])
            facets = np.zeros(len(corners), _FACET)
            facets["corners"] = corners
            facets["normal"] = normals / np.maximum(np.linalg.norm(normals, axis=1, keepdims=True), NOT_ZERO)
            stream.write(facets.tobytes())
            done += len(facets)
            progress(done / total)
