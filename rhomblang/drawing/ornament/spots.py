"""Spots: a dot on each vertex of the graph, or a bar with round ends on the middle of each edge."""

from __future__ import annotations

from typing import Any

import numpy as np
import shapely

from rhomblang.drawing.colors import showing_on
from rhomblang.drawing.pen import Pen
from rhomblang.drawing.picture import Mark, Paths
from rhomblang.engine.graph.lattice import Lattice
from rhomblang.engine.tiles.shapes import Located, Shapes
from rhomblang.errors import RuleError, Span
from rhomblang.model.numbers.columns import Array
from rhomblang.model.numbers.geometry import first_of_each, following
from rhomblang.model.numbers.tolerances import ROUNDING
from rhomblang.model.settings import Decoration
from rhomblang.resolving.net import Net
from rhomblang.resolving.regions import inside_of, polygons_of, solid_parts

# The usual sizes. A dot's and a bar's width are shares of a tile's size, and a bar's length is of the shortest side.
_DOT = 0.26
_BAR_WIDTH = 0.16
_BAR_LENGTH = 0.68
# A Bézier with handles of this length is within a part in 3,000 of a quarter circle.
_HANDLE = 4 / 3 * np.tan(np.pi / 8)
_QUARTER = np.array([1, 1 + 1j * _HANDLE, _HANDLE + 1j])
# The right half of the unit circle, from its bottom, without its last point.
_RIGHT_HALF = np.append(-1j * _QUARTER, _QUARTER)


def _shortest_side(shapes: Shapes) -> float:
    sides = (np.abs(following(corners) - corners).min() for corners in map(shapes.own_corners, shapes.sides))
    return float(min(sides, default=1))


def spot_size(decoration: Decoration, shapes: Shapes, scale: float) -> tuple[float, float]:
    """Return the width and the length of a spot in edge lengths, where an edge is `scale` mm long."""
    usual_width = (_DOT if decoration.name == "dots" else _BAR_WIDTH) * min(shapes.size, _shortest_side(shapes))
    width = decoration.width.edges(scale) if decoration.width else usual_width
    if decoration.name == "dots":
        return width, width
    usual_length = max(_BAR_LENGTH * _shortest_side(shapes), width)
    return width, decoration.length.edges(scale) if decoration.length else usual_length


def _outline(width: float, length: float) -> Array:
    """Return the Béziers round a spot that lies along the x axis, anticlockwise."""
    half = width / 2 * _RIGHT_HALF + (length - width) / 2
    if length > width:
        top_right = complex(length - width, width) / 2
        half = np.append(half, np.linspace(top_right, -top_right.conjugate(), 4)[:-1])
    return np.concatenate([half, -half, half[:1]])


class Spots:
    """Draws either the dots or the bars, as its `name` says."""

    def __init__(self, decoration: Decoration, pen: Pen, place: Span | None) -> None:
        self.name = decoration.name
        self._shapes = pen.shapes
        self._color = decoration.color or pen.chosen.get(self.name) or showing_on(pen.fills, [pen.ink, "#ffffff"], 1)[0]
        width, length = spot_size(decoration, pen.shapes, pen.scale)
        if length < width - ROUNDING:
            message = f"these bars are {width:.4g} edges wide, but only {length:.4g} long"
            raise RuleError(message, "the width comes first, and the length counts the round ends", place)
        self._width = width
        self._reach = length / 2
        self._outline = _outline(width, max(length, width))

    def _at(self, tails: Array, heads: Array) -> Mark:
        """Put a spot on the middle of each segment, along it. A dot's segment has no length."""
        steps = heads - tails
        turns = np.where(steps == 0, 1, np.sign(steps))
        # A bar is the same both ways round, and a mask stores each way only once.
        turns = np.where((turns.real < -ROUNDING) | (turns.imag < ROUNDING - 1), -turns, turns)
        points = (tails + heads)[:, None] / 2 + turns[:, None] * self._outline
        return Mark(Paths.rows(points, curved=True), self.name, fill=self._color, narrowest=self._width)

    def marks(self, tiles: Located) -> list[Mark]:
        """Put spots on the corners or the sides of some tiles, whatever their neighbours are."""
        corners = self._shapes.corners(tiles.code) + tiles.anchor[:, None]
        is_real = np.arange(corners.shape[1]) < self._shapes.corner_count[self._shapes.kinds(tiles.code), None]
        tails = corners[is_real]
        heads = tails if self.name == "dots" else following(corners)[is_real]
        once = first_of_each(tails + heads, self._shapes.fine_scale)
        return [self._at(tails[once], heads[once])]

    def _on_graph(self, graph: Lattice) -> Mark:
        tails, heads = (graph.points, graph.points) if self.name == "dots" else graph.points[graph.edges.T]
        return self._at(tails, heads)

    def marks_on(self, net: Net) -> list[Mark]:
        """Put spots on a patch's graph, and cut them at a clipped border. Tiles that negative ones cut go without."""
        patch = net.patch
        graph = patch.data_lattice
        if not patch.single_layer:
            graph = patch.lattice_of(patch.tiles[np.unique(net.unclipped.whole)])
        mark = self._on_graph(graph)
        border = patch.facts.clip_outline
        if border is None or not len(mark.paths.counts):
            return [mark]
        return self._clipped(mark, inside_of(border))

    def _clipped(self, mark: Mark, region: Any) -> list[Mark]:
        rows = mark.paths.points.reshape(len(mark.paths.counts), -1)
        middles = rows[:, :-1].mean(axis=1)
        is_whole = shapely.contains_xy(region.buffer(-1.01 * self._reach), middles.real, middles.imag)
        near = np.flatnonzero(~is_whole)
        outlines = Paths.rows(rows[near], curved=True).flattened()
        polygons = polygons_of(outlines.points.reshape(len(near), -1)) if len(near) else np.empty(0, object)
        is_whole[near] = shapely.contains(region, polygons)
        cut = solid_parts(shapely.intersection(polygons[~is_whole[near]], region))[0]
        return [mark._replace(paths=mark.paths.only(is_whole)), mark._replace(paths=Paths.of_polygons(cut))]
