"""Clips and the opacity of groups, worked into the paths. A path that neither changes keeps its true curves."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
import shapely

from rhomblang.drawing.colors import faded, opaque
from rhomblang.drawing.ornament.relief import filled_region, stroked_region
from rhomblang.drawing.picture import Paths
from rhomblang.engine.graph.lattice import pairs
from rhomblang.model.motifs import PaintedPath, Subpath


class Coat(NamedTuple):
    """Some paint, and the number of the shape that it came from."""

    path: PaintedPath
    shape: int


def paint_over(region: shapely.Geometry, color: str) -> list[PaintedPath]:
    """Return a path that fills a region, or none if that is empty."""
    parts = shapely.get_parts(shapely.get_parts(region))
    rings = Paths.of_polygons(parts[shapely.area(parts) > 0]).each()
    subpaths = tuple(Subpath.through(ring, closed=True) for ring in rings)
    return [PaintedPath(subpaths, fill=color)] if subpaths else []


def _single(coats: Sequence[Coat]) -> Iterator[Coat]:
    """Yield each fill and each stroke by itself."""
    for path, shape in coats:
        if path.fill:
            yield Coat(PaintedPath(path.subpaths, fill=path.fill, even_odd=path.even_odd), shape)
        if path.stroke:
            yield Coat(path._replace(fill=None, even_odd=False), shape)


def _region(path: PaintedPath, tolerance: float) -> shapely.Geometry:
    return (filled_region if path.fill else stroked_region)(path, tolerance)


def _only_on(coat: Coat, region: shapely.Geometry) -> list[Coat]:
    return [Coat(path, coat.shape) for path in paint_over(region, coat.path.fill or coat.path.stroke or "")]


def _box_round(path: PaintedPath) -> shapely.Geometry:
    points = pairs(np.concatenate([subpath.points for subpath in path.subpaths]))
    # The longest mitre reaches two widths from its corner.
    return shapely.box(*points.min(axis=0) - 2 * path.width, *points.max(axis=0) + 2 * path.width)


def clipped(coats: Sequence[Coat], clip: shapely.Geometry, tolerance: float) -> list[Coat]:
    loose = clip.buffer(tolerance)
    kept = []
    for whole in coats:
        if loose.covers(_box_round(whole.path)):
            kept.append(whole)
            continue
        for coat in _single([whole]):
            region = _region(coat.path, tolerance)
            kept += [coat] if loose.covers(region) else _only_on(coat, region.intersection(clip))
    return kept


def seen_through(coats: Sequence[Coat], opacity: float, tolerance: float) -> list[Coat]:
    """Fade a group as a whole, so that what its own opaque paint hides stays hidden."""
    singles = list(_single(coats))
    regions = np.array([_region(coat.path, tolerance) for coat in singles], object)
    hides = np.array([opaque(coat.path.fill or coat.path.stroke) for coat in singles], bool)
    tree = shapely.STRtree(regions)
    showing = []
    for place, coat in enumerate(singles):
        near = tree.query(regions[place], "intersects")
        above = regions[near[(near > place) & hides[near]]]
        showing += _only_on(coat, regions[place].difference(shapely.union_all(above))) if len(above) else [coat]
    return [Coat(_faded(path, opacity), shape) for path, shape in showing]


def _faded(path: PaintedPath, opacity: float) -> PaintedPath:
    return path._replace(
        fill=path.fill and faded(path.fill, opacity), stroke=path.stroke and faded(path.stroke, opacity)
    )
