"""Lines for plotters and laser cutters: every edge exactly once, as a hairline."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

from rhomblang.drawing.colors import rgba
from rhomblang.drawing.layers import overlays
from rhomblang.drawing.page import Page
from rhomblang.drawing.pen import Pen
from rhomblang.drawing.picture import Label, Mark, Paths, Picture
from rhomblang.drawing.strokes import joined, strokes
from rhomblang.engine.graph.lattice import pairs
from rhomblang.errors import counted
from rhomblang.model.numbers.columns import Array, distinct
from rhomblang.model.numbers.geometry import areas
from rhomblang.model.numbers.tolerances import SLACK
from rhomblang.model.settings import Style
from rhomblang.resolving.net import Net

# A thousandth of an inch: what laser drivers take as a line to cut.
HAIRLINE_MM = 0.025
CUT = "#000000"
SCORE = "#0000ff"

if TYPE_CHECKING:
    from rhomblang.drawing.making.workpieces import Workpieces
    from rhomblang.resolving.pieces import Pieces


def cut_mark(paths: Paths, style: Style, scale: float, hairline: float) -> Mark:
    """Return the mark for cuts, which is unfilled, and is in the file's `stroke` if that shows.

    Widths are in edge lengths, of `scale` mm.
    """
    width = style.stroke_width.edges(scale) if style.stroke_width else 0
    color = style.stroke_color if style.stroke_color and rgba(style.stroke_color)[3] else CUT
    return Mark(paths, "cut", stroke=color, width=width or hairline, least_pixels=1)


def _shaped_cuts(workpieces: Workpieces, size: float) -> Paths:
    """Return each shaped line once.

    Whole tiles that touch share whole stretches, so only the rest need to be compared point by point.
    """
    import shapely

    pieces = workpieces.pieces
    if workpieces.outlines.gap:
        rings = Paths.of_polygons(shapely.get_parts([*workpieces.polygons(pieces.whole), *pieces.cut]))
        return joined(rings.opened(), size)
    stretches, shared = workpieces.sides(pieces.whole)
    points, edges = _noded(Paths.joined([stretches.only(~shared), Paths.of_polygons(pieces.cut).opened()]), size)
    stretches = Paths.joined([stretches.only(shared), Paths.rows(points[edges], closed=False)])
    return joined(stretches, size)


def _cuts(net: Net, pen: Pen, pieces: Pieces | None) -> Paths:
    patch = net.patch
    size = pen.shapes.fine_scale
    if pen.workpieces:
        return _shaped_cuts(pen.workpieces, size)
    if pieces is None:
        return strokes(patch.lattice.points, patch.lattice.edges, size)
    return strokes(*_noded(Paths.of_polygons(pieces.listed(patch.lattice)[2]).opened(), size), size)


def lines_picture(
    net: Net,
    pen: Pen,
    page: Page,
    *,
    labels: Sequence[Label] = (),
    scores: Sequence[Mark] = (),
    walls: Paths | None = None,
    tray: Paths | None = None,
) -> Picture:
    """Draw the lines to cut. The rings of `walls` are cut in place of the tiles, and those of a `tray` after them."""
    size = pen.shapes.fine_scale
    pieces = pen.workpieces.pieces if pen.workpieces else net.visible
    if walls is None:
        cuts = _cuts(net, pen, pieces)
        scores = [*scores, *overlays(net, pen)]
        parts = _parts_made(net, pen, pieces)
    else:
        # The holes come first, while the sheet still holds the lattice in place.
        is_hole = np.array([areas(ring - ring[0]) < 0 for ring in walls.each()], bool)
        cuts = Paths.joined([joined(walls.only(is_hole).opened(), size), walls.only(~is_hole).opened()])
        parts = [f"walls round {counted(int(is_hole.sum()), 'hole')}"]
    if tray is not None:
        cuts = Paths.joined([cuts, tray.opened()])
        parts.append("a tray")
    cut = cut_mark(cuts, pen.style, page.scale, min(HAIRLINE_MM / page.scale, pen.suited))
    # Decorations are scored before anything is cut loose.
    scored = _score_marks(scores, pen, cut.width)
    report = [
        _work_done(Paths.joined([mark.paths for mark in scored]), cuts, page.scale),
        f"to make, with {page.scale:.4g} mm edges: {', '.join(parts) or 'nothing'}",
    ]
    layers = [[mark] for mark in (*scored, cut)]
    return Picture(net.patch.facts.name, page, pen.style.background, layers, labels, report=report)


def _score_marks(decorations: Sequence[Mark], pen: Pen, width: float) -> list[Mark]:
    """Return one mark of long strokes for each sort of decoration."""
    sorts: dict[str, list[Paths]] = {}
    for mark in (mark for mark in decorations if len(mark.paths.counts)):
        flat = mark.paths.flattened()
        sorts.setdefault(mark.name, []).append(flat.opened() if flat.closed else flat)
    lines = {name: joined(Paths.joined(parts), pen.shapes.fine_scale) for name, parts in sorts.items()}
    return [
        Mark(paths, name, stroke=pen.chosen.get(name, SCORE), width=width, least_pixels=1)
        for name, paths in lines.items()
    ]


def _work_done(scored: Paths, cuts: Paths, scale: float) -> str:
    """Say how far a machine scores, cuts and travels. An edge is `scale` mm long."""

    def length(edges: float) -> str:
        return f"{edges * scale:,.0f} mm" if edges * scale >= 100 else f"{edges * scale:.3g} mm"

    work = [f"cut length {length(cuts.length)} in {counted(len(cuts.counts), 'stroke')}"]
    if scored.counts.size:
        work.insert(0, f"score length {length(scored.length)} in {counted(len(scored.counts), 'stroke')}")
    travel = Paths.rows(np.vstack([scored.ends(), cuts.ends()]), closed=False).travel
    return f"{', then '.join(work)}, with {length(travel)} of travel"


def _parts_made(net: Net, pen: Pen, pieces: Pieces | None) -> list[str]:
    """Count the whole tiles of each shape, and then the merged pieces and the cut ones."""
    patch = net.patch
    shapes = patch.shapes
    whole = np.arange(len(patch)) if pieces is None else pieces.whole
    made: Counter[tuple[int, ...]] = Counter()
    for kind, count in zip(*np.unique(shapes.kinds(patch.tiles.code[whole]), return_counts=True), strict=True):
        made[shapes.shape(kind)] += int(count)
    parts = [f"{count:,} × {shapes.describe(shape)}" for shape, count in sorted(made.items())]
    merged = int(np.count_nonzero(pen.workpieces.models >= 0)) if pen.workpieces else 0
    if merged:
        parts.append(counted(merged, "merged piece"))
    if pieces is not None and len(pieces.cut) > merged:
        parts.append(counted(len(pieces.cut) - merged, "cut piece"))
    return parts


def _noded(lines: Paths, size: float) -> tuple[Array, Array]:
    """Return the points and edges of some open paths, with sides that overlap split and merged."""
    import shapely

    if not len(lines.counts):
        return np.zeros(0, complex), np.zeros((0, 2), int)
    points, numbers = np.unique(lines.points, return_inverse=True)
    marks = shapely.points(pairs(points))
    tree = shapely.STRtree(marks)
    one, other = tree.query(marks, "dwithin", SLACK * size)
    leader = np.arange(len(points))
    while np.any(leader[one] > leader[other]):
        np.minimum.at(leader, one, leader[other])
    steps = np.column_stack([leader[numbers[:-1]], leader[numbers[1:]]])
    edges = _once(np.delete(steps, lines.starts[1:] - 1, axis=0))
    edge, point = tree.query(shapely.linestrings(pairs(points[edges])), "dwithin", SLACK * size)
    tails, heads = points[edges[edge]].T
    order = np.lexsort((((points[leader[point]] - tails) / (heads - tails)).real, edge))
    edge = edge[order]
    point = leader[point[order]]
    return points, _once(np.column_stack([point[:-1], point[1:]])[edge[:-1] == edge[1:]])


def _once(edges: Array) -> Array:
    edges = np.sort(edges[edges[:, 0] != edges[:, 1]], axis=1)
    unique: Array = edges[distinct(edges.T)[0]]
    return unique
