"""The different parts among the things to make, numbered. Mirror images are different parts."""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
import shapely

from rhomblang.drawing.making.workpieces import Workpieces
from rhomblang.drawing.picture import Label, Mark
from rhomblang.errors import counted
from rhomblang.model.columns import Array, by_value
from rhomblang.model.geometry import following
from rhomblang.model.tolerances import DISTINCT, HAIR, TIE_PLACES
from rhomblang.resolving.symmetry import fingerprints

# The marks on one tile, given its number, that lie within a polygon.
Decorate = Callable[[int, shapely.Geometry], list[Mark]]


class Part(NamedTuple):
    """`polygon` lies where its example `tile` does. `tiles` has the tile of each copy, and `middles` a point in it."""

    name: str
    cut: bool
    mirrored: bool
    polygon: shapely.Geometry
    tile: int
    tiles: Array
    middles: Array
    radius: float


def _congruence(polygon: shapely.Geometry, marks: list[Mark]) -> int:
    """The same for polygons, with what is drawn on them, that a turn and a shift make equal."""
    parts = shapely.get_parts(shapely.orient_polygons(shapely.simplify(polygon, HAIR)))
    rings = [shapely.get_coordinates(part.exterior)[:-1] @ [1, 1j] for part in parts]
    tails, heads = np.concatenate(rings), np.concatenate([following(ring) for ring in rings])
    lengths = np.abs(heads - tails)
    # A ring's first point is kept even where it is no corner.
    bends = np.concatenate([np.abs(np.angle((following(ring) - ring) / (ring - np.roll(ring, 1)))) for ring in rings])
    points = np.concatenate([tails[bends > DISTINCT], *(mark.paths.points for mark in marks)])
    longest = lengths > lengths.max() - DISTINCT
    seen = (points - points.mean()) / np.sign(heads - tails)[longest, None]
    return int(fingerprints(seen).sum(axis=1).min())


def _inner_circles(polygons: Array) -> tuple[Array, Array]:
    spokes = shapely.get_coordinates(shapely.maximum_inscribed_circle(polygons)) @ [1, 1j]
    middles, radii = spokes[::2], np.abs(spokes[1::2] - spokes[::2])
    # Where the centroid is nearly as good it looks better.
    centroids = shapely.centroid(polygons)
    central = shapely.contains(polygons, centroids) & (
        shapely.distance(centroids, shapely.boundary(polygons)) > 0.8 * radii
    )
    return np.where(central, shapely.get_coordinates(centroids) @ [1, 1j], middles), radii


def parts_of(workpieces: Workpieces, decorate: Decorate = lambda tile, polygon: []) -> list[Part]:
    """Whole tiles from the largest down, and then cut pieces in reading order."""
    shapes, pieces, turn = workpieces.shapes, workpieces.pieces, workpieces.patch.facts.turn
    found: dict[tuple[bool, int], list[Part]] = {}
    kinds, turns, anchors = workpieces.placements(pieces.whole)
    for kind, places in sorted(by_value(kinds), key=lambda item: -round(shapes.areas[item[0]], TIE_PLACES)):
        tiles = pieces.whole[places]
        polygon, (middle, radius) = workpieces.polygons(tiles[:1])[0], _inner_circles(workpieces.outlines.made[[kind]])
        middles = anchors[places] + turns[places] * middle
        part = Part(
            name=shapes.label(kind),
            cut=False,
            mirrored=shapes.mirrored[kind],
            polygon=polygon,
            tile=tiles[0],
            tiles=tiles,
            middles=middles,
            radius=radius[0],
        )
        found.setdefault((False, _congruence(polygon, decorate(tiles[0], polygon))), []).append(part)
    middles, radii = _inner_circles(pieces.cut)
    merged = workpieces.patch.facts.style.merge is not None
    for i in np.lexsort(((middles * turn).real.round(TIE_PLACES), -(middles * turn).imag.round(TIE_PLACES))).tolist():
        tiles = pieces.cut_from[[i]]
        count = len(workpieces.merged_with(tiles[0]))
        part = Part(
            name=f"piece of {counted(count, 'tile')}" if merged else shapes.label(workpieces.placements(tiles)[0][0]),
            cut=not merged,
            mirrored=False,
            polygon=pieces.cut[i],
            tile=tiles[0],
            tiles=tiles,
            middles=middles[[i]],
            radius=radii[i],
        )
        found.setdefault((True, _congruence(pieces.cut[i], decorate(tiles[0], pieces.cut[i]))), []).append(part)
    return [_merged(alike) for alike in found.values()]


def _merged(alike: list[Part]) -> Part:
    """A tile is called mirrored only if that makes it another part."""
    name = " or ".join(dict.fromkeys(part.name for part in alike))
    if all(part.mirrored for part in alike):
        name += ", mirrored"
    return alike[0]._replace(
        name=f"cut {name}" if alike[0].cut else name,
        tiles=np.concatenate([part.tiles for part in alike]),
        middles=np.concatenate([part.middles for part in alike]),
    )


def numbers_on(parts: list[Part], ink: Callable[[Array], list[str]], size: float) -> list[Label]:
    """Each part's number on each of its copies. `ink` gives a colour that shows on each of some tiles."""
    return [
        Label(str(number), middle, min(0.3 * size, 2.2 * part.radius / (0.7 + 0.6 * len(str(number)))), color)
        for number, part in enumerate(parts, 1)
        for middle, color in zip(part.middles.tolist(), ink(part.tiles), strict=True)
    ]
