"""The parts of a drawing that stand out of a printed tile."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

import numpy as np
import shapely

from rhomblang.drawing.colors import rgba
from rhomblang.engine.graph.lattice import pairs
from rhomblang.model.motifs import PaintedPath
from rhomblang.model.numbers.geometry import following, net_counts
from rhomblang.resolving.regions import enclosed, inner_points, moved

# Paint that lies this much on raised paint of other colours is cut into it.
_LIES_ON = 0.6

# The region that is raised in each colour.
Relief = dict[str, shapely.Geometry]


def filled_region(path: PaintedPath, tolerance: float) -> shapely.Geometry:
    rings = [subpath.flattened(tolerance) for subpath in path.subpaths]
    if len(rings) == 1 and len(rings[0]) > 3 and (plain := shapely.Polygon(pairs(rings[0]))).is_valid:
        return plain
    tails, heads = np.concatenate(rings), np.concatenate([following(ring) for ring in rings])
    faces = enclosed(tails, heads)
    counts = net_counts(inner_points(faces), tails, heads, np.ones(len(tails), int))
    return shapely.union_all(faces[(counts % 2 if path.even_odd else counts) != 0])


def stroked_region(path: PaintedPath, tolerance: float) -> shapely.Geometry:
    lines = [shapely.LineString(pairs(subpath.flattened(tolerance))) for subpath in path.subpaths]
    ends = {"cap_style": "flat", "join_style": "mitre"} if path.sharp else {}
    return shapely.union_all(shapely.buffer(lines, path.width / 2, quad_segs=5, **ends))


def raised_parts(paths: Sequence[PaintedPath], tolerance: float) -> Relief:
    """Raise the paint. But a detail in another colour on raised paint, such as an eye, is sunk into it."""
    raised: Relief = {}
    for path in (path for path in paths if path.subpaths):
        for color, region_of in ((path.fill, filled_region), (path.stroke, stroked_region)):
            if not color or not rgba(color)[3]:
                continue
            region = region_of(path, tolerance)
            beneath = sum(region.intersection(own).area for other, own in raised.items() if other != color)
            raised = {other: own.difference(region) for other, own in raised.items()}
            if beneath < _LIES_ON * region.area:
                raised[color] = region.union(raised.get(color, region))
    return raised


def whole_of(relief: Relief) -> shapely.Geometry:
    return shapely.union_all([shapely.Polygon(), *relief.values()])


def moved_relief(relief: Relief, factor: complex, shift: complex = 0) -> Relief:
    count = len(relief)
    regions = moved(np.array(list(relief.values()), object), np.full(count, factor), np.full(count, shift))
    # Where one colour was cut from another there are slivers, whose sides may cross once they are rounded anew.
    return dict(zip(relief, shapely.make_valid(regions, method="structure", keep_collapsed=False), strict=True))


def side_by_side(reliefs: Iterable[Relief]) -> Relief:
    """Join reliefs that do not overlap."""
    parts: dict[str, list[shapely.Geometry]] = {}
    for relief in reliefs:
        for color, region in relief.items():
            parts.setdefault(color, []).append(region)
    return {color: shapely.union_all(regions) for color, regions in parts.items()}


def stacked(reliefs: Iterable[Relief]) -> Relief:
    """Join reliefs, of which the later ones give the colour wherever they overlap."""
    joined: Relief = {}
    for relief in reliefs:
        uncovered = {color: region.difference(whole_of(relief)) for color, region in joined.items()}
        joined = side_by_side([uncovered, relief])
    return joined
