"""The different parts among the things to make, numbered. Mirror images are different parts."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np
import shapely

from rhomblang.drawing.making.congruence import Congruences
from rhomblang.drawing.making.cut_patterns import pattern_numbers
from rhomblang.drawing.making.workpieces import Workpieces
from rhomblang.drawing.picture import Label, Mark
from rhomblang.errors import counted
from rhomblang.model.numbers.columns import Array, by_value
from rhomblang.model.numbers.tolerances import TIE_PLACES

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


def _inner_circles(polygons: Array) -> tuple[Array, Array]:
    spokes = shapely.get_coordinates(shapely.maximum_inscribed_circle(polygons)) @ [1, 1j]
    middles = spokes[::2]
    radii = np.abs(spokes[1::2] - spokes[::2])
    # Where the centroid is nearly as good it looks better.
    centroids = shapely.centroid(polygons)
    central = shapely.contains(polygons, centroids) & (
        shapely.distance(centroids, shapely.boundary(polygons)) > 0.8 * radii
    )
    return np.where(central, shapely.get_coordinates(centroids) @ [1, 1j], middles), radii


def _whole_tiles(workpieces: Workpieces) -> Iterator[Part]:
    """Yield the parts that are whole tiles, from the largest down."""
    shapes = workpieces.shapes
    whole = workpieces.pieces.whole
    kinds, turns, anchors = workpieces.placements(whole)
    alike = [places for _, places in by_value(pattern_numbers(workpieces.patch, whole))]
    for places in sorted(alike, key=lambda places: -round(shapes.areas[kinds[places[0]]], TIE_PLACES)):
        tiles = whole[places]
        kind = int(kinds[places[0]])
        middle, radius = _inner_circles(workpieces.outlines.made[[kind]])
        yield Part(
            name=shapes.label(kind),
            cut=False,
            mirrored=shapes.mirrored[kind],
            polygon=workpieces.polygons(tiles[:1])[0],
            tile=tiles[0],
            tiles=tiles,
            middles=anchors[places] + turns[places] * middle,
            radius=radius[0],
        )


def _merged_pieces(workpieces: Workpieces) -> Iterator[Part]:
    """Yield the merged pieces that are whole, from the largest down."""
    pieces = workpieces.pieces
    alike = [rows for model, rows in by_value(workpieces.models) if model >= 0]
    for rows in sorted(alike, key=lambda rows: -round(pieces.cut[rows[0]].area, TIE_PLACES)):
        leaders = pieces.cut_from[rows]
        _, turns, anchors = workpieces.placements(leaders)
        middle, radius = _inner_circles(pieces.cut[rows[:1]])
        tiles_in_piece = len(workpieces.merged_with(leaders[0]))
        is_mirrored = workpieces.shapes.mirrored[workpieces.named_kinds(leaders)].all()
        yield Part(
            name=f"piece of {counted(tiles_in_piece, 'tile')}",
            cut=False,
            mirrored=bool(is_mirrored),
            polygon=pieces.cut[rows[0]],
            tile=leaders[0],
            tiles=leaders,
            middles=anchors + turns * (middle - anchors[0]) / turns[0],
            radius=radius[0],
        )


def _cut_pieces(workpieces: Workpieces) -> Iterator[Part]:
    """Yield the parts that were cut, in reading order."""
    is_cut = workpieces.models < 0
    polygons = workpieces.pieces.cut[is_cut]
    tiles = workpieces.pieces.cut_from[is_cut]
    middles, radii = _inner_circles(polygons)
    on_page = middles * workpieces.patch.facts.turn
    kinds = workpieces.named_kinds(tiles)
    for row in np.lexsort((on_page.real.round(TIE_PLACES), -on_page.imag.round(TIE_PLACES))).tolist():
        yield Part(
            name="piece" if workpieces.merging else workpieces.shapes.label(kinds[row]),
            cut=True,
            mirrored=False,
            polygon=polygons[row],
            tile=tiles[row],
            tiles=tiles[[row]],
            middles=middles[[row]],
            radius=radii[row],
        )


def parts_of(workpieces: Workpieces, decorate: Decorate = lambda tile, polygon: []) -> list[Part]:
    """Return whole tiles or merged pieces, and then those that were cut."""
    found: dict[tuple[bool, int], list[Part]] = {}
    shapes = Congruences()
    for part in (*_whole_tiles(workpieces), *_merged_pieces(workpieces), *_cut_pieces(workpieces)):
        shape = shapes.number(part.polygon, decorate(part.tile, part.polygon))
        found.setdefault((part.cut, shape), []).append(part)
    return [_as_one(alike) for alike in found.values()]


def _as_one(alike: list[Part]) -> Part:
    """Make one part of several that are alike. A tile is called mirrored only if that makes it another part."""
    name = " or ".join(dict.fromkeys(part.name for part in alike))
    if all(part.mirrored for part in alike):
        name += ", mirrored"
    return alike[0]._replace(
        name=f"cut {name}" if alike[0].cut else name,
        tiles=np.concatenate([part.tiles for part in alike]),
        middles=np.concatenate([part.middles for part in alike]),
    )


def numbers_on(parts: list[Part], ink: Callable[[Array], list[str]], size: float) -> list[Label]:
    """Put each part's number on each of its copies. `ink` gives a colour that shows on each of some tiles."""
    labels = []
    for number, part in enumerate(parts, 1):
        text = str(number)
        fitting_size = 2.2 * part.radius / (0.7 + 0.6 * len(text))
        for middle, color in zip(part.middles.tolist(), ink(part.tiles), strict=True):
            labels.append(Label(text, middle, min(0.3 * size, fitting_size), color))
    return labels
