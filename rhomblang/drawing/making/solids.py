"""What there is to print, as polygons with heights. Lengths are in millimetres."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import shapely

from rhomblang.drawing.making.cut_patterns import pattern_numbers
from rhomblang.drawing.making.heights import ids_or_rows, tops_of
from rhomblang.drawing.making.templates import Template, shelved
from rhomblang.drawing.ornament.ornaments import relief_on
from rhomblang.drawing.ornament.relief import Relief, moved_relief, stacked, whole_of
from rhomblang.drawing.views import WOOD, Scene
from rhomblang.model.numbers.columns import Array, by_value
from rhomblang.resolving.regions import mirrored, moved, offset, solid_parts

# How far a relief stands out, how thick a tray's floor is, and how far the tray lies from the pieces.
RELIEF = 0.6
FLOOR = 1.2
_APART = 5
# A relief keeps this far from the border of its tile, and has no part that is thinner.
_FINEST = 0.02


class Copies(NamedTuple):
    """For each copy of a solid: its colour, what it is called, its turn and its place.

    Its top is higher by its rise, and by its slope, which is a gradient in the solid's own frame.
    """

    fills: Array
    names: Array
    turns: Array = np.ones(1, complex)
    at: Array = np.zeros(1, complex)
    rises: Array = np.zeros(1)
    slopes: Array = np.zeros(1, complex)

    @staticmethod
    def one(name: str, fill: str) -> Copies:
        return Copies(np.array([fill]), np.array([name]))

    def only(self, which: Array | slice) -> Copies:
        return Copies(*(column[which] for column in self))

    def lifts(self, points: Array) -> Array:
        """Return a row for each copy, with how much higher its top is over each of some points."""
        lifts: Array = self.rises[:, None] + (self.slopes.conj()[:, None] * points).real
        return lifts


class Solid(NamedTuple):
    """Copies of a polygon of some height. `sort` is the type of its tile, or else says what it is.

    `inner` are polygons well inside it that have another height, which is 0 for holes. If they are a relief in colours
    of its own, `inner_fills` has the colour of each.
    """

    sort: str
    polygon: shapely.Geometry
    height: float
    copies: Copies
    inner: Array = np.empty(0, object)
    inner_height: float = 0
    inner_fills: tuple[str, ...] = ()

    def moved(self, turn: complex, shift: complex) -> Solid:
        copies = self.copies
        return self._replace(copies=copies._replace(turns=copies.turns * turn, at=copies.at * turn + shift))

    def flipped(self, width: float) -> Solid:
        """Return its mirror image on a page of this width."""
        own = self.copies
        copies = own._replace(turns=-own.turns.conj(), at=width - own.at.conj(), slopes=own.slopes.conj())
        return self._replace(polygon=mirrored(self.polygon), inner=mirrored(self.inner), copies=copies)


class Model(NamedTuple):
    """All that a file of solids holds."""

    title: str
    solids: list[Solid]


def _with_relief(piece: Solid, relief: Relief, *, in_color: bool) -> Solid:
    """Raise a relief on a piece. Without colours, all that touches is one part."""
    parts = []
    fills = []
    for color, region in (relief if in_color else {"": whole_of(relief)}).items():
        if region.area:
            # Parts that touch at a point would make no proper solid, so they are thinned until they come apart.
            thinned = offset(shapely.intersection(offset(region, _FINEST / 4), piece.polygon), -_FINEST, 2)
            own = solid_parts(shapely.simplify(np.array([thinned]), _FINEST / 4))[0]
            parts += own.tolist()
            fills += [color] * len(own) if in_color else []
    return piece._replace(inner=np.array(parts, object), inner_height=piece.height + RELIEF, inner_fills=tuple(fills))


def _tray(outer: shapely.Geometry, hollow: Array, thickness: float) -> Solid:
    return Solid("tray", outer, FLOOR + thickness, Copies.one("tray", WOOD), hollow, FLOOR)


def _in_mm(shapes: Array, scale: float) -> Array:
    return moved(shapes, np.full(len(shapes), scale), np.zeros(len(shapes)))


def _pieces(scene: Scene, thickness: float, rise: float, *, in_color: bool) -> Iterator[Solid]:
    """Yield the solids of the tiles, as they lie in the plane."""
    workpieces = scene.workpieces
    patch = scene.patch
    pen = scene.pen
    scale = scene.page.scale
    pieces = workpieces.pieces
    kinds, turns, anchors = workpieces.placements(np.arange(len(patch)))
    tops = tops_of(workpieces, pen, rise)
    fills = np.array(pen.fills)[pen.fill_numbers(pen.located(patch))]
    # Ids take a second descent, so they are found only for the formats that have names.
    names = ids_or_rows(patch) if in_color else np.arange(len(patch))
    tiles = Copies(fills, names, turns, anchors * scale, tops.rises, tops.slopes / turns)

    made = _in_mm(workpieces.outlines.made, scale)
    for pattern, rows in by_value(pattern_numbers(patch, pieces.whole)):
        own = pieces.whole[rows]
        kind = kinds[own[0]]
        relief = moved_relief(stacked(ornament.relief(pattern) for ornament in scene.ornaments), scale)
        piece = Solid(patch.shapes.label(kind), made[kind], thickness, tiles.only(own))
        yield _with_relief(piece, relief, in_color=in_color)

    # A cut piece is carried into the frame of the tile that it was cut from. Copies of a merged piece are then alike.
    back = scale / turns[pieces.cut_from]
    shifts = -anchors[pieces.cut_from] * back
    polygons = moved(pieces.cut, back, shifts)
    sorts = workpieces.named_kinds(pieces.cut_from)
    models = np.where(workpieces.models < 0, -1 - np.arange(len(polygons)), workpieces.models)
    for _, rows in by_value(models * len(patch.shapes.sign) + sorts):
        first = rows[0]
        relief = moved_relief(
            relief_on(scene.ornaments, workpieces, pieces.cut_from[first]), back[first], shifts[first]
        )
        piece = Solid(patch.shapes.label(sorts[first]), polygons[first], thickness, tiles.only(pieces.cut_from[rows]))
        yield _with_relief(piece, relief, in_color=in_color)


def _standing_on_base(solids: list[Solid]) -> list[Solid]:
    """Raise the tops together, if a shaped side would dip into the base."""
    lowest = min(
        solid.copies.lifts(shapely.get_coordinates(solid.polygon) @ [1, 1j]).min(initial=0) for solid in solids
    )
    return [solid._replace(copies=solid.copies._replace(rises=solid.copies.rises - lowest)) for solid in solids]


def laid_out(scene: Scene, thickness: float, rise: float, *, in_color: bool) -> list[Solid]:
    """Lay the solids out as on the page, whose bottom left is the origin.

    A tray lies to the right, or its pieces would stick to it.
    """
    page = scene.page
    if walls := scene.walls:
        outer = _in_mm(np.array([walls.outer]), page.scale)[0]
        solids = [Solid("walls", outer, thickness, Copies.one("walls", scene.pen.ink), _in_mm(walls.holes, page.scale))]
    else:
        solids = list(_pieces(scene, thickness, rise, in_color=in_color))
        solids = _standing_on_base(solids) if scene.style.height_by == "roof" else solids
    if tray := scene.tray:
        solids.append(_tray(_in_mm(np.array([tray.outer]), page.scale)[0], _in_mm(tray.holes, page.scale), thickness))
    origin = page.corner * page.scale - 1j * page.height
    solids = [solid.moved(page.turn, -origin) for solid in solids]
    solids = [solid.flipped(page.width) for solid in solids] if scene.style.flip else solids
    if tray:
        solids[-1] = solids[-1].moved(1, page.width + _APART)
    return solids


def one_of_each(templates: list[Template], width: float, thickness: float, *, in_color: bool) -> list[Solid]:
    shelf = shelved(templates, complex(width, np.inf))[0]
    depth = max((template.height - at.imag for template, at in shelf), default=0)
    solids = []
    for template, at in shelf:
        if template.is_tray:
            solid = _tray(template.polygon, shapely.get_parts(template.inner), thickness)
        else:
            name = f"part {template.caption.partition(':')[0]}"
            piece = Solid(name, template.polygon, thickness, Copies.one(name, template.paint.fill))
            relief = dict(zip(template.paint.raised, shapely.get_parts(template.inner), strict=False))
            solid = _with_relief(piece, relief, in_color=in_color)
        solids.append(solid.moved(1, at + 1j * depth))
    return solids
