"""Lines for plotters and laser cutters: every edge exactly once, as a hairline."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence

import numpy as np

from rhomblang.drawing.layers import overlays
from rhomblang.drawing.page import Page
from rhomblang.drawing.pen import Pen
from rhomblang.drawing.picture import Label, Mark, Paths, Picture
from rhomblang.drawing.strokes import joined, strokes
from rhomblang.engine.lattice import pairs
from rhomblang.model.columns import Array, distinct
from rhomblang.resolving.net import Net

# A thousandth of an inch: what laser drivers take as a line to cut.
HAIRLINE_MM = 0.025
SCORE = "#0000ff"
# Points closer than this, in edge lengths, are one point.
_SNAP = 1e-5


def lines_picture(net: Net, pen: Pen, page: Page, labels: Sequence[Label] = ()) -> Picture:
    patch = net.patch
    lattice, pieces = patch.lattice, pen.things.pieces if pen.things else net.visible
    if pen.things:
        import shapely

        whole = pen.things.pieces.whole
        points, edges = _noded(
            Paths.of_polygons(shapely.get_parts([*pen.things.polygons(whole), *pen.things.pieces.cut]))
        )
    elif pieces is None:
        points, edges, whole = lattice.points, lattice.edges, np.arange(len(patch))
    else:
        points, edges = _noded(Paths.of_polygons(pieces.listed(lattice)[2]))
        whole = pieces.whole
    cuts = strokes(points, edges)
    width = min(HAIRLINE_MM / page.scale, pen.suited) if pen.style.stroke_width is None else pen.width
    # Decorations are scored before anything is cut loose, each sort on a layer of its own.
    sorts: dict[str, list[Paths]] = {}
    for mark in (mark for layer in overlays(net, pen) for mark in layer.marks):
        sorts.setdefault(mark.name, []).append(mark.paths.flattened())
    marks = [
        Mark(joined(Paths.joined(parts)), name, stroke=pen.chosen.get(name, SCORE), width=width, least_pixels=1)
        for name, parts in sorts.items()
    ]
    marks.append(Mark(cuts, "cut", stroke=pen.style.stroke_color or "#000000", width=width, least_pixels=1))
    picture = Picture(patch.facts.name, page, pen.style.background, [[mark] for mark in marks], labels)

    def length(edges: float) -> str:
        return f"{edges * page.scale:,.0f} mm" if edges * page.scale >= 100 else f"{edges * page.scale:.3g} mm"

    work = [f"cut length {length(cuts.length)} in {len(cuts.counts):,} strokes"]
    if (scores := Paths.joined([mark.paths for mark in marks[:-1]])).counts.size:
        work.insert(0, f"score length {length(scores.length)} in {len(scores.counts):,} strokes")
    travel = Paths.joined([scores, cuts]).travel
    shapes = patch.shapes
    made: Counter[tuple[int, ...]] = Counter()
    for kind, count in zip(*np.unique(shapes.kinds(patch.tiles.code[whole]), return_counts=True), strict=True):
        made[shapes.shape(kind)] += int(count)
    parts = [f"{count:,} × {shapes.describe(shape)}" for shape, count in sorted(made.items())]
    if pieces is not None and len(pieces.cut):
        parts.append(f"{len(pieces.cut):,} cut pieces")
    picture.notes = [
        f"{', then '.join(work)}, with {length(travel)} of travel",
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
