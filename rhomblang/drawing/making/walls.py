"""Walls along the edges of a patch, and the tray that its pieces lie in. Lengths are in edge lengths."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
import shapely

from rhomblang.drawing.extras import OUTER_MITRE
from rhomblang.drawing.making.workpieces import Workpieces
from rhomblang.drawing.picture import Paths
from rhomblang.errors import RhombError, listed
from rhomblang.model.numbers.columns import Array
from rhomblang.model.numbers.tolerances import HAIR, SLACK
from rhomblang.resolving.regions import SHARP, covered_area, inside_of, moved, offset, solid_parts


class Pierced(NamedTuple):
    """Some polygons with many holes in them. The holes are kept apart, since cutting them out would be slow."""

    outer: shapely.Geometry
    holes: Array

    def paths(self) -> Paths:
        outer = Paths.of_polygons(shapely.get_parts(self.outer))
        holes = Paths.of_polygons(self.holes).backwards()
        counts = np.append(outer.counts, holes.counts)
        return Paths(np.append(outer.points, holes.points), counts, holes=np.arange(len(counts)) > 0)


def footprint(workpieces: Workpieces, margin: float) -> shapely.Geometry:
    """Return all the pieces as one, before any gap is left between them, and then grown by a margin."""
    patch = workpieces.patch
    pieces = workpieces.shaped_pieces
    lattice = workpieces.patch.lattice
    # Away from the border only the outline of the tiles matters, which is much less work than their union.
    at_border = lattice.boundary.copy()
    at_border[lattice.closed_tiles[pieces.cut_from]] = True
    is_inner = np.zeros(len(patch), bool)
    if patch.single_layer:
        is_inner[pieces.whole] = ~at_border[lattice.closed_tiles[pieces.whole]].any(axis=1)
    inner = covered_area(lattice.outline(is_inner.astype(np.int8))) if is_inner.any() else shapely.Polygon()
    # The shaped sides of inner tiles bulge into the rim, and leave holes there which the straight ones do not fill.
    neighbors = np.unique(lattice.neighbors[(is_inner[lattice.neighbors]).sum(axis=1) == 1])
    tiles = np.append(pieces.whole[~is_inner[pieces.whole]], neighbors[is_inner[neighbors]])
    rim = np.append(workpieces.polygons(tiles, workpieces.outlines.shaped), pieces.cut)
    # They are joined before they are grown, or the mitre of each sharp piece would stick out as a spike.
    joined = shapely.union_all([inner, *offset(rim, HAIR, OUTER_MITRE)]).simplify(10 * HAIR)
    reach = max(margin, SLACK)
    grown = offset(joined, reach, OUTER_MITRE)
    if patch.facts.clip_outline is not None:
        grown = grown.intersection(offset(inside_of(patch.facts.clip_outline), reach, OUTER_MITRE))
    return shapely.multipolygons(solid_parts(np.array([grown]))[0])


def walls_of(workpieces: Workpieces, width: float, scale: float) -> Pierced:
    """Build walls that are centred on the edges, with a hole for each tile. `scale` is the millimetres to an edge."""
    pieces = workpieces.pieces
    shapes = workpieces.shapes
    by_kind = offset(workpieces.outlines.made, -width / 2, SHARP)
    used = np.unique(workpieces.placements(pieces.whole)[0])
    if closed := [kind for kind in used.tolist() if not by_kind[kind].area]:
        widest = 2 * shapely.length(shapely.maximum_inscribed_circle(workpieces.outlines.made[closed])).min() * scale
        message = f"a wall of {width * scale:.4g} mm closes up every {listed(dict.fromkeys(map(shapes.label, closed)))}"
        raise RhombError(message, f"use one under {widest:.3g} mm, or longer edges than {scale:.4g} mm")
    holes = np.append(workpieces.polygons(pieces.whole, by_kind), offset(pieces.cut, -width / 2, SHARP))
    return Pierced(footprint(workpieces, width / 2), solid_parts(holes)[0])


def tray_of(workpieces: Workpieces, width: float, wall: float = 0) -> Pierced:
    """Build the tray, whose rim is at least this wide all round.

    It is round for a disc, and else follows the crop or the page.
    """
    facts = workpieces.patch.facts
    hollow = shapely.get_parts(footprint(workpieces, wall / 2 + workpieces.outlines.gap / 2))
    hollow = shapely.get_parts(shapely.union_all(shapely.polygons(shapely.get_exterior_ring(hollow))))
    whole = shapely.MultiPolygon(hollow.tolist())
    if facts.window and facts.window.round:
        radius = np.abs(shapely.get_coordinates(whole) @ [1, 1j] - facts.center).max(initial=0) + width
        return Pierced(shapely.Point(facts.center.real, facts.center.imag).buffer(radius, quad_segs=90), hollow)
    if workpieces.patch.facts.clip_outline is None:
        upright = moved(np.array([whole]), np.array([facts.turn]), np.zeros(1))
        whole = moved(shapely.envelope(upright), np.array([1 / facts.turn]), np.zeros(1))[0]
    return Pierced(whole.buffer(width, quad_segs=12), hollow)
