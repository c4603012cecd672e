"""The regions that an outline cuts the plane into, and the net count of tiles over each."""

from __future__ import annotations

from typing import Any

import numpy as np
import shapely

from rhomblang.engine.graph.lattice import pairs
from rhomblang.engine.supertiles.outline import Outline
from rhomblang.model.borders import Border
from rhomblang.model.numbers.columns import Array
from rhomblang.model.numbers.geometry import cross
from rhomblang.model.numbers.tolerances import DISTINCT, HAIR, NODING_GRID, TOUCH
from rhomblang.resolving.region_window import region_within

# A limit on mitres that leaves the corners of any tile sharp.
SHARP = 1000
# With fewer shapes to cut, or fewer points in their limit, dividing the limit saves nothing.
_FEW_SHAPES = 16
_FEW_POINTS = 250


def offset(polygons: Any, distance: float, sharpest: float = 5) -> Any:
    """Return polygons that are grown by a distance, or shrunk if that is negative.

    Mitres longer than `sharpest` distances are cut off.
    """
    if not distance:
        return polygons
    # GEOS may raise floating-point flags on its way to a good result.
    with np.errstate(all="ignore"):
        return shapely.buffer(polygons, distance, join_style="mitre", mitre_limit=sharpest)


def welded(polygons: Array) -> shapely.Geometry:
    """Return the union of polygons that meet along their sides, though rounding may have left those a little apart."""
    union = offset(shapely.union_all(offset(polygons, HAIR, SHARP)), -2 * HAIR, SHARP)
    # Parts that met only at a corner have come apart again, and are each grown back.
    return shapely.MultiPolygon(shapely.get_parts(offset(shapely.get_parts(union), HAIR, SHARP)).tolist()).simplify(
        HAIR
    )


def polygons_of(corners: Array) -> Array:
    """Return shapely polygons from rows of complex corners."""
    polygons: Array = shapely.polygons(pairs(corners)) if len(corners) else np.empty(0, object)
    return polygons


def polygon_of(corners: Array, margin: float = 0) -> shapely.Polygon:
    """Return one polygon, grown by a margin, and prepared for many tests."""
    return inside_of(Border.of(corners), margin)


def inside_of(border: Border, margin: float = 0) -> shapely.Geometry:
    """Return what lies within a border, grown by a margin, and prepared for many tests."""
    region = offset(region_within(border), margin)
    shapely.prepare(region)
    return region


def moved(geometries: Array, turns: Array, shifts: Array) -> Array:
    """Turn each shape about the origin, and then shift it."""
    owners = np.repeat(np.arange(len(geometries)), shapely.get_num_coordinates(geometries))
    images: Array = shapely.transform(geometries, lambda xy: pairs((xy @ [1, 1j]) * turns[owners] + shifts[owners]))
    return images


def mirrored(geometries: Any) -> Any:
    """Reflect shapes in the x axis."""
    return shapely.transform(geometries, lambda xy: xy * [1, -1])


def clip(geometries: Array, border: Border) -> Array:
    return within(geometries, inside_of(border))


def within(geometries: Array, limit: shapely.Geometry) -> Array:
    """Return the parts of some shapes that lie within a limit.

    Only those that stick out are cut, since that is slow.
    """
    clipped = geometries.copy()
    crossing = ~shapely.contains(limit, geometries)
    clipped[crossing] = _cut(geometries[crossing], limit)
    return clipped


def _cut(geometries: Array, limit: shapely.Geometry) -> Array:
    """Cut shapes to a limit. Each cut goes through all of the limit's points, so a long one is first divided."""
    if len(geometries) < _FEW_SHAPES or shapely.get_num_coordinates(limit) < _FEW_POINTS:
        cut: Array = shapely.intersection(geometries, limit)
        return cut
    boxes = np.nan_to_num(shapely.bounds(geometries))
    longer_axis = np.ptp(boxes[:, :2], axis=0).argmax()
    cut = np.empty(len(geometries), object)
    for half in np.array_split(np.argsort(boxes[:, longer_axis], kind="stable"), 2):
        around = shapely.box(*boxes[half, :2].min(axis=0) - DISTINCT, *boxes[half, 2:].max(axis=0) + DISTINCT)
        parts = shapely.get_parts(limit.intersection(around))
        cut[half] = _cut(geometries[half], shapely.MultiPolygon(parts[shapely.area(parts) > 0].tolist()))
    return cut


def solid_parts(geometries: Array) -> tuple[Array, Array]:
    """Return the single polygons among these that are more than slivers, and where each came from."""
    parts, owners = shapely.get_parts(geometries, return_index=True)
    # Lines that are collinear in fact but not quite in floats leave slivers.
    solid = shapely.area(parts) > TOUCH * shapely.length(parts)
    return parts[solid], owners[solid]


def enclosed(tails: Array, heads: Array) -> Array:
    """Return the bounded regions between some segments."""
    if not len(tails):
        return np.empty(0, object)
    lines = shapely.multilinestrings(shapely.linestrings(pairs(np.column_stack([tails, heads]))))
    noded = shapely.union_all(lines, grid_size=NODING_GRID)
    return solid_parts(shapely.get_parts(shapely.polygonize([noded])))[0]


def inner_points(polygons: Array) -> Array:
    points = shapely.get_coordinates(shapely.point_on_surface(polygons))
    inner: Array = points[:, 0] + 1j * points[:, 1]
    return inner


def regions(outline: Outline, limit: Border | None = None) -> tuple[Array, Array]:
    """Return the bounded regions and their net counts. With a `limit`, the regions that fill that."""
    tails, heads = outline.tails, outline.heads
    if limit is None:
        faces = enclosed(tails, heads)
        return faces, outline.net_counts(inner_points(faces))
    border = inside_of(limit)
    near = shapely.dwithin(border, shapely.points(pairs(tails)), np.abs(heads - tails))
    limit_tails, limit_heads = limit.sides()
    faces = enclosed(np.append(tails[near], limit_tails), np.append(heads[near], limit_heads))
    points = inner_points(faces)
    within = shapely.contains_xy(border, points.real, points.imag)
    return faces[within], outline.net_counts(points[within])


def covered_area(outline: Outline) -> shapely.Geometry:
    """Return where the net count is above zero, grown a little so that it holds the outline itself."""
    faces, counts = regions(outline)
    area = offset(shapely.union_all(faces[counts > 0]), TOUCH)
    shapely.prepare(area)
    return area


def any_cross(ends: Array) -> bool:
    """Say whether two of some segments pass through each other."""
    lines = shapely.linestrings(pairs(ends + DISTINCT * (ends[:, ::-1] - ends)))
    one, other = ends[shapely.STRtree(lines).query(lines, "intersects")]
    turns = cross(one[:, 1] - one[:, 0], other[:, 1] - other[:, 0])
    return bool((np.abs(turns) > DISTINCT).any())
