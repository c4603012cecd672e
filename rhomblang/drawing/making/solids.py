"""What there is to print, as polygons with heights. Lengths are in millimetres."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import shapely

from rhomblang.drawing.making.cut_patterns import pattern_numbers
from rhomblang.drawing.making.templates import Template, shelved
from rhomblang.drawing.making.walls import Pierced
from rhomblang.drawing.making.workpieces import Workpieces
from rhomblang.drawing.ornament.ornaments import Ornament, relief_on
from rhomblang.drawing.page import Page
from rhomblang.model.numbers.columns import Array, by_value
from rhomblang.resolving.regions import mirrored, moved, offset, solid_parts

# How far a relief stands out, how thick a tray's floor is, and how far the tray lies from the pieces.
RELIEF = 0.6
FLOOR = 1.2
_APART = 5
# A relief keeps this far from the border of its tile, and has no part that is thinner.
_FINEST = 0.02


class Solid(NamedTuple):
    """Copies of a polygon of some height, each with a turn and a place.

    `inner` are polygons well inside it that have another height, which is 0 for holes.
    """

    polygon: shapely.Geometry
    height: float
    inner: Array
    inner_height: float
    turns: Array = np.ones(1)
    at: Array = np.zeros(1)

    def flipped(self, width: float) -> Solid:
        """Return its mirror image on a page of this width."""
        return self._replace(
            polygon=mirrored(self.polygon),
            inner=mirrored(self.inner),
            turns=-self.turns.conj(),
            at=width - self.at.conj(),
        )


def _piece(polygon: shapely.Geometry, relief: shapely.Geometry, *, thickness: float) -> Solid:
    raised = np.empty(0, object)
    if relief.area:
        # Parts that touch at a point would make no proper solid, so they are thinned until they come apart.
        thinned = offset(shapely.intersection(offset(relief, _FINEST / 4), polygon), -_FINEST, 2)
        raised = solid_parts(shapely.simplify(np.array([thinned]), _FINEST / 4))[0]
    return Solid(polygon, thickness, raised, thickness + RELIEF)


def _tray(outer: shapely.Geometry, hollow: Array, thickness: float) -> Solid:
    return Solid(outer, FLOOR + thickness, hollow, FLOOR)


def laid_out(
    workpieces: Workpieces,
    page: Page,
    thickness: float,
    *,
    ornaments: Sequence[Ornament],
    walls: Pierced | None,
    tray: Pierced | None,
) -> list[Solid]:
    """Lay the solids out as on the page, whose bottom left is the origin.

    A tray lies to the right, or its pieces would stick to it.
    """
    pieces = workpieces.pieces
    origin = page.corner * page.scale - 1j * page.height

    def in_mm(*shapes: shapely.Geometry) -> Array:
        return moved(np.array(shapes, object), np.full(len(shapes), page.scale), np.zeros(len(shapes)))

    solids = []
    in_place = []
    if walls:
        in_place.append(Solid(in_mm(walls.outer)[0], thickness, in_mm(*walls.holes), 0))
    else:
        kinds, turns, anchors = workpieces.placements(pieces.whole)
        for pattern, rows in by_value(pattern_numbers(workpieces.patch, pieces.whole)):
            relief = shapely.union_all([shapely.Polygon(), *(ornament.relief(pattern) for ornament in ornaments)])
            solid = _piece(*in_mm(workpieces.outlines.made[kinds[rows[0]]], relief), thickness=thickness)
            solids.append(solid._replace(turns=turns[rows], at=anchors[rows] * page.scale))
        for tile, polygon in zip(pieces.cut_from.tolist(), pieces.cut, strict=True):
            in_place.append(_piece(*in_mm(polygon, relief_on(ornaments, workpieces, tile)), thickness=thickness))
    if tray:
        in_place.append(_tray(in_mm(tray.outer)[0], in_mm(*tray.holes), thickness))
    solids = [
        solid._replace(turns=solid.turns * page.turn, at=solid.at * page.turn - origin) for solid in solids + in_place
    ]
    solids = [solid.flipped(page.width) for solid in solids] if workpieces.patch.facts.style.flip else solids
    if tray:
        solids[-1] = solids[-1]._replace(at=solids[-1].at + page.width + _APART)
    return solids


def one_of_each(templates: list[Template], width: float, thickness: float) -> list[Solid]:
    shelf = shelved(templates, complex(width, np.inf))[0]
    depth = max((template.height - at.imag for template, at in shelf), default=0)
    solids = []
    for template, at in shelf:
        if template.is_tray:
            solid = _tray(template.polygon, shapely.get_parts(template.inner), thickness)
        else:
            solid = _piece(template.polygon, template.inner, thickness=thickness)
        solids.append(solid._replace(at=np.array([at + 1j * depth])))
    return solids
