"""Lines for plotters and laser cutters: every edge exactly once, as a hairline."""

from __future__ import annotations

from collections import Counter

import numpy as np

from rhomblang.engine.lattice import pairs
from rhomblang.engine.patch import BasePatch
from rhomblang.model.columns import Array, distinct
from rhomblang.output.page import Page
from rhomblang.output.pen import Pen
from rhomblang.output.picture import Mark, Paths, Picture
from rhomblang.output.strokes import strokes
from rhomblang.output.views import overlays, visible_pieces

# A thousandth of an inch: what laser drivers take as a line to cut.
HAIRLINE_MM = 0.025
# Points closer than this, in edge lengths, are one point.
_SNAP = 1e-5


def lines_picture(patch: BasePatch, pen: Pen, page: Page) -> Picture:
    lattice, pieces = patch.lattice, visible_pieces(patch)
    if pieces is None:
        points, edges, whole = lattice.points, lattice.edges, np.arange(len(patch))
    else:
        points, edges = _noded(Paths.of_polygons(pieces.listed(lattice)[2]))
        whole = pieces.whole
    cuts = strokes(points, edges)
    width = HAIRLINE_MM / page.scale if pen.style.stroke_width is None else pen.width
    layers = [[Mark(cuts, "cut", stroke=pen.style.stroke_color or "#000000", width=width, least_pixels=1)]]
    # Decorations are for scoring, so they get a layer and a colour of their own.
    layers.append([mark._replace(stroke="#0000ff", width=width, least_pixels=1) for mark in overlays(patch, pen)[0]])
    picture = Picture(patch.facts.name, page, pen.style.background, layers)

    length = np.abs(np.diff(points[edges], axis=1)).sum() * page.scale
    travel = np.abs(cuts.points[cuts.starts[1:]] - cuts.points[cuts.starts[1:] - 1]).sum() * page.scale
    shapes = patch.shapes
    made: Counter[tuple[int, ...]] = Counter()
    for kind, count in zip(*np.unique(shapes.kinds(patch.tiles.code[whole]), return_counts=True), strict=True):
        made[shapes.shape(kind)] += int(count)
    parts = [f"{count:,} × {shapes.describe(shape)}" for shape, count in sorted(made.items())]
    if pieces is not None and len(pieces.cut):
        parts.append(f"{len(pieces.cut):,} cut pieces")
    picture.notes = [
        f"cut length {length:,.0f} mm in {len(cuts.counts):,} strokes, with {travel:,.0f} mm of travel",
        f"to make, with {page.scale:.4g} mm edges: {', '.join(parts) or 'nothing'}",
    ]
    return picture


def _noded(rings: Paths) -> tuple[Array, Array]:
    """The points and edges of some rings, with sides that overlap split and merged."""
    import shapely

    if not len(rings.counts):
        return np.zeros(0, complex), np.zeros((0, 2), int)
    points, numbers = np.unique(rings.points, return_inverse=True)
    marks = shapely.points(pairs(points))
    tree = shapely.STRtree(marks)
    one, other = tree.query(marks, "dwithin", _SNAP)
    leader = np.arange(len(points))
    while np.any(leader[one] > leader[other]):
        np.minimum.at(leader, one, leader[other])
    after = np.arange(len(numbers)) + 1
    after[rings.starts + rings.counts - 1] = rings.starts
    edges = _once(np.column_stack([leader[numbers], leader[numbers[after]]]))
    edge, point = tree.query(shapely.linestrings(pairs(points[edges])), "dwithin", _SNAP)
    tails, heads = points[edges[edge]].T
    order = np.lexsort((((points[leader[point]] - tails) / (heads - tails)).real, edge))
    edge, point = edge[order], leader[point[order]]
    return points, _once(np.column_stack([point[:-1], point[1:]])[edge[:-1] == edge[1:]])


def _once(edges: Array) -> Array:
    edges = np.sort(edges[edges[:, 0] != edges[:, 1]], axis=1)
    unique: Array = edges[distinct(edges.T)[0]]
    return unique
