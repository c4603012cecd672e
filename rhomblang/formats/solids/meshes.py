"""Solids as closed meshes of triangles, for every format that has them. Lengths are in millimetres, and z is up."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import shapely

from rhomblang.drawing.colors import rgba
from rhomblang.drawing.making.cells import cells_around_holes
from rhomblang.drawing.making.solids import Copies, Model, Solid
from rhomblang.errors import LimitError, RhombError, spoken
from rhomblang.model.numbers.columns import Array, by_value, distinct
from rhomblang.model.numbers.tolerances import FLOAT32_STEPS, snapped
from rhomblang.resolving.regions import SHARP, offset

MAX_FACETS = 20_000_000
_FACETS_AT_ONCE = 200_000


class Mesh(NamedTuple):
    """Each vertex is over one of the `points`, at its height. Triangles run anticlockwise, as seen from outside.

    A relief that is a mesh of its own has a `fill`. Any other takes the colour of each copy.
    """

    points: Array
    heights: Array
    triangles: Array
    fill: str | None = None

    def placed(self, copies: Copies) -> Array:
        """Return x, y and z, by copy and vertex. What stands on the bed stays there, and all else is lifted."""
        flat = self.points * copies.turns[:, None] + copies.at[:, None]
        heights = self.heights + copies.lifts(self.points) * (self.heights > 0)
        return np.stack([flat.real, flat.imag, heights], axis=-1)

    def batches(self, copies: Copies) -> Iterator[Copies]:
        size = max(_FACETS_AT_ONCE // len(self.triangles), 1)
        return (copies.only(slice(start, start + size)) for start in range(0, len(copies.at), size))

    def triangles_of(self, count: int, first_vertex: int = 0) -> Array:
        """Return the triangles of so many copies, whose vertices are numbered one copy after another."""
        firsts = first_vertex + len(self.points) * np.arange(count)
        triangles: Array = (firsts[:, None, None] + self.triangles).reshape(-1, 3)
        return triangles


class Body(NamedTuple):
    """The meshes that make up a solid, and its copies."""

    sort: str
    meshes: list[Mesh]
    copies: Copies


class Share(NamedTuple):
    """Those copies of a mesh that have one colour."""

    sort: str
    mesh: Mesh
    copies: Copies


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


def _surface(solid: Solid, hair: float) -> Mesh:
    """Return its closed surface.

    There is an upright wall wherever a triangle of the top is higher than the one beside it, or has none there.
    """
    outer = _triangles(cells_around_holes(solid.polygon, solid.inner))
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
    places = np.concatenate(rows).ravel()
    levels, level_numbers = np.unique(np.concatenate(heights), return_inverse=True)
    examples, vertices = distinct([places, level_numbers.ravel()])
    return Mesh(points[places[examples]], levels[level_numbers.ravel()[examples]], vertices.reshape(-1, 3))


def _meshes(solid: Solid, hair: float) -> list[Mesh]:
    """Return one mesh, and another for each colour of a relief that has its own. Those stand on the first."""
    if not solid.inner_fills:
        return [_surface(solid, hair)]
    bare = solid._replace(inner=solid.inner[:0])
    meshes = [_surface(bare, hair)]
    fills = np.array(solid.inner_fills)
    for fill in dict.fromkeys(solid.inner_fills):
        parts = shapely.multipolygons(shapely.get_parts(solid.inner[fills == fill]))
        raised = _surface(bare._replace(polygon=parts, height=solid.inner_height), hair)
        meshes.append(raised._replace(heights=np.maximum(raised.heights, solid.height), fill=fill))
    return meshes


def bodies_of(model: Model, extension: str) -> list[Body]:
    solids = [solid for solid in model.solids if solid.polygon.area]
    extent = max((np.abs(own.copies.at).max() + np.abs(own.polygon.bounds).max() for own in solids), default=1)
    # Slicers join corners that are equal, so solids are kept a few steps of a 32-bit float apart.
    hair = extent * FLOAT32_STEPS
    shrunk = shapely.simplify(offset(np.array([solid.polygon for solid in solids], object), -hair, SHARP), hair / 2)
    bodies = []
    for polygon, solid in zip(shrunk, solids, strict=True):
        if polygon.area:
            simpler = solid._replace(polygon=polygon, inner=shapely.simplify(solid.inner, hair))
            bodies.append(Body(solid.sort, _meshes(simpler, hair), solid.copies))
    if (total := count_facets(bodies)) > MAX_FACETS:
        message = f"{spoken(total)} facets is over the limit of {MAX_FACETS:,} for .{extension} files"
        raise LimitError(message, "use a smaller crop")
    return bodies


def count_facets(bodies: list[Body]) -> int:
    return sum(len(mesh.triangles) * len(body.copies.at) for body in bodies for mesh in body.meshes)


def solid_color(fill: str) -> str:
    """Return `#rrggbb`. Nothing that is printed is clear, so a fill that is clear altogether becomes white."""
    return fill[:7] if rgba(fill)[3] else "#ffffff"


def by_color(bodies: list[Body]) -> dict[str, list[Share]]:
    found: dict[str, list[Share]] = {}
    for sort, meshes, copies in bodies:
        for mesh in meshes:
            if mesh.fill:
                found.setdefault(solid_color(mesh.fill), []).append(Share("relief", mesh, copies))
                continue
            fills, numbers = np.unique(copies.fills, return_inverse=True)
            for number, rows in by_value(numbers):
                found.setdefault(solid_color(str(fills[number])), []).append(Share(sort, mesh, copies.only(rows)))
    return found


def part_name(color: str, shares: list[Share]) -> str:
    """Name all that has one colour, by its first few sorts."""
    sorts = list(dict.fromkeys(share.sort for share in shares))
    return f"{', '.join(sorts[:3])}{', …' if len(sorts) > 3 else ''} {color}"
