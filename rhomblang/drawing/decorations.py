"""Arrows on the sides of tiles, and arcs that join up across them.

An arc crosses every side of a given edge type at the same distance along its arrow, and at right
angles. Neighbours agree on type and arrow, so their arcs meet without a kink.
"""

from __future__ import annotations

import itertools
from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from rhomblang.drawing.colors import showing_on
from rhomblang.drawing.making.cut_patterns import CutPattern, cut_patterns
from rhomblang.drawing.pen import Pen
from rhomblang.drawing.picture import Mark, Paths
from rhomblang.engine.tiles.shapes import Located, Shapes
from rhomblang.engine.tiles.tileset import TileSet
from rhomblang.model.numbers.columns import Array, by_value
from rhomblang.model.numbers.geometry import first_of_each, following, properly_cross, windings
from rhomblang.model.numbers.tolerances import FINE_TIE_PLACES, ROUNDING, SLACK, TIE_PLACES
from rhomblang.model.rules.prototiles import Step

_CHEVRON = np.array([-0.075 + 0.065j, 0.03, -0.075 - 0.065j])


def chevrons(corners: Array, sides: Sequence[Step], undirected: frozenset[int], size: float = 1) -> Array:
    """Return rows of three points: one arrowhead for the first edge type, two for the second, and so on."""
    heads = []
    for tail, head, side in zip(corners, following(corners), sides, strict=True):
        count = 0 if side.edge in undirected else side.edge % 4 + 1
        along = size * (tail - head if side.primed else head - tail) / round(abs(head - tail), FINE_TIE_PLACES)
        offsets = 0.11 * (np.arange(count) - (count - 1) / 2)
        heads += [(tail + head) / 2 + along * (_CHEVRON + offset) for offset in offsets.tolist()]
    return np.array(heads, complex).reshape(-1, 3)


def _arc(corner: complex, leaving: complex, arriving: complex, radii: tuple[float, float]) -> Array:
    """Return two Béziers round a corner, from the side that leaves it to the side that arrives."""
    angle = np.angle(-arriving / leaving) % (2 * np.pi)
    start, middle, end = np.array([radii[0], sum(radii) / 2, radii[1]]) * np.exp(0.5j * angle * np.arange(3))
    handle = 4j / 3 * np.tan(angle / 8)
    points = [
        start,
        start * (1 + handle),
        middle * (1 - handle),
        middle,
        middle * (1 + handle),
        end * (1 - handle),
        end,
    ]
    arc: Array = corner + leaving * np.array(points)
    return arc


def _arcs(
    corners: Array, sides: Sequence[Step], undirected: frozenset[int], shares: Mapping[int, float]
) -> tuple[bool, Array, list[int]]:
    """Lay arcs round every other corner, and return whether all are circular and fit, the arcs,
    and their edge types.
    """
    along = following(corners) - corners
    crossing = [0.5 if side.edge in undirected else abs(side.primed - shares[side.edge]) for side in sides]
    choices = []
    for first in (0, 1):
        chosen = range(first, len(sides) + first * (len(sides) % 2), 2)
        places = [place % len(sides) for place in chosen]
        side_ratios = {i: round(abs(along[i - 1] / along[i]), 12) for i in places}
        radii = {i: (crossing[i], (1 - crossing[i - 1]) * ratio) for i, ratio in side_ratios.items()}
        arcs = np.array([_arc(corners[i], along[i], along[i - 1], radii[i]) for i in places])
        inner = Paths.rows(arcs, curved=True).flattened().points.reshape(len(arcs), -1)[:, 1:-1]
        fits = bool(windings(corners - inner.reshape(-1, 1)).all())
        circular = all(abs(one - other) < ROUNDING for one, other in radii.values())
        alike = all(sides[i].edge == sides[i - 1].edge for i in places)
        sharpness = round(sum(np.angle(along[i] / along[i - 1]) for i in places), TIE_PLACES)
        choices.append(((fits, circular, alike, sharpness), arcs, [sides[i].edge for i in places]))
    (fits, circular, *_), arcs, edges = max(choices, key=lambda choice: choice[0])
    return fits and circular, arcs, edges


def _crossings(types: list[int], unit_sides: bool) -> Iterator[dict[int, float]]:
    """Yield where arcs might cross each edge type. Penrose's markings use these. Halfway works for any rhomb."""
    yield dict.fromkeys(types, 0.75)
    if not unit_sides and len(types) == 2:
        golden = (5**0.5 - 1) / 2
        yield from (dict(zip(types, two, strict=True)) for two in itertools.product((golden, 1 - golden), repeat=2))
    yield dict.fromkeys(types, 0.5)


def _apart(arcs: Array) -> bool:
    tails, heads = Paths.rows(arcs, False, True).segments()
    return not properly_cross(tails, heads, tails[:, None], heads[:, None], SLACK).any()


def _with_junctions(shapes: Shapes, pattern: CutPattern) -> tuple[Array, list[Step]]:
    """Return a prototile's corners and sides, with one more corner wherever a side is cut."""
    kind = pattern.kind
    own = shapes.own_corners(kind)
    corners = []
    sides = []
    for number, (tail, head) in enumerate(zip(own, following(own), strict=True)):
        for share in pattern.starts[number] or [0]:
            corners.append(tail + share * (head - tail))
            sides.append(shapes.sides[kind][number])
    return np.array(corners), sides


class Decorator:
    """Draws either the arrows or the arcs, as its `name` says."""

    def __init__(self, name: str, pen: Pen, patch: TileSet) -> None:
        self.pen = pen
        self.shapes = pen.shapes
        self.name = name
        shapes = self.shapes
        undirected = patch.facts.undirected or frozenset()
        self._patterns = cut_patterns(patch).by_number
        polygons = {number: _with_junctions(shapes, pattern) for number, pattern in self._patterns.items()}
        # For each cut pattern: rows of points, and the colour of each row.
        self._figures: dict[int, tuple[Array, list[str]]] = {}
        if self.name == "arrows":
            ink = pen.chosen.get("arrows") or showing_on(pen.fills, [pen.ink], 1)[0]
            for number, (corners, sides) in polygons.items():
                heads = chevrons(corners, sides, undirected, shapes.size)
                self._figures[number] = heads, [ink] * len(heads)
        else:
            types = sorted({side.edge for sides in shapes.sides.values() for side in sides})
            for shares in _crossings(types, shapes.unit_steps):
                found = {number: _arcs(*polygon, undirected, shares) for number, polygon in polygons.items()}
                if all(good and (shapes.unit_steps or _apart(arcs)) for good, arcs, _ in found.values()):
                    break
            # Arcs that join unlike edge types would change colour at every side, as would those on sides with no type.
            uncrossed = (
                {side.edge for side in shapes.sides[kind]} - set(edges) for kind, (_, _, edges) in found.items()
            )
            mixed = shapes.corners_on_sides or any(uncrossed)
            spare = [pen.chosen["arcs"]] * len(types) if "arcs" in pen.chosen else pen.spare_colors(len(types))
            for number, (_, arcs, edges) in found.items():
                self._figures[number] = arcs, [spare[0 if mixed else types.index(edge)] for edge in edges]

    @property
    def width(self) -> float:
        if self.name == "arcs":
            return min(0.11 * self.shapes.size, 0.4 * self.pen.thinnest)
        return min(0.04 * self.shapes.size, 1.2 * self.pen.suited)

    def _figures_of(self, pattern: int) -> list[tuple[Array, str]]:
        """Return a tile's arrows or arcs, with their colours. Where there are gaps, figures stop short of them."""
        figures = list(zip(*self._figures[pattern], strict=True))
        if not (self.pen.workpieces and self.pen.style.gap):
            return figures
        inside = self.pen.workpieces.outlines.made[self._patterns[pattern].kind].buffer(-self.width / 2)
        return [
            (part, color)
            for figure, color in figures
            for part in Paths.rows(figure[None], False, self.name == "arcs").within(inside).each()
        ]

    def marks(self, tiles: Located) -> list[Mark]:
        rows: dict[tuple[str, int], list[Array]] = {}
        for pattern, places in by_value(self.shapes.patterns(tiles)) if self._figures else ():
            turns = self.shapes.space.units[tiles.code[places].astype(np.int64) % self.shapes.order]
            for figure, color in self._figures_of(pattern):
                rows.setdefault((color, len(figure)), []).append(tiles.anchor[places, None] + turns[:, None] * figure)
        curved = self.name == "arcs" and not (self.pen.workpieces and self.pen.style.gap)
        marks = []
        for (color, _), parts in rows.items():
            points = np.concatenate(parts)
            if self.name == "arrows":
                # The tiles on both sides of an edge put the same arrow on it.
                points = points[first_of_each(points[:, 0] + points[:, 1], self.shapes.fine_scale)]
            marks.append(Mark(Paths.rows(points, False, curved), self.name, stroke=color, width=self.width))
        return marks


def decorators_of(pen: Pen, patch: TileSet) -> list[Decorator]:
    """List those for any arrows and arcs that are asked for, if the patch knows its edge types."""
    wanted = pen.style.decorated("arrows", "arcs") if patch.facts.undirected is not None else []
    return [Decorator(decoration.name, pen, patch) for decoration in wanted]
