"""Single tiles as the studio's boards draw them: their sides, to be shaped, and their motifs."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

import numpy as np
import shapely

from rhomblang.drawing.making.mating import Stretch, stretches_of
from rhomblang.drawing.ornament.ornaments import outline_under_motif
from rhomblang.drawing.views import Scene
from rhomblang.engine.tiles.facts import Facts
from rhomblang.engine.tiles.placements import prototiles_by_type
from rhomblang.engine.windows.box import Box
from rhomblang.formats.art.fitted import box_to_cover
from rhomblang.language.path_data import path_text
from rhomblang.model.motifs import PaintedPath
from rhomblang.model.numbers.columns import Array
from rhomblang.model.numbers.geometry import following
from rhomblang.serve.boards.rule import json_points
from rhomblang.serve.requests import Body

_MOST_TYPES = 40
# The board shows the tiles that begin within so many diameters of the chosen one, up to so many of them.
_NEAR = 1.6
_MOST_TILES = 24


def _curve_of(stretch: Stretch, facts: Facts) -> Body:
    """Say which `side` statement shapes a stretch, or would if there were one."""
    edges = [] if facts.source and facts.source.corners_on_sides else [facts.edges[own] for own in stretch.edges]
    given = {curve.edge for curve in facts.style.curves}
    named = [edge for edge in edges if edge.label in given]
    is_one_of_several = "" not in given and len({edge.label for edge in facts.edges}) > 1
    edge = next(iter(named or (edges if is_one_of_several else [])), None)
    return {"curve": edge.label if edge else "", "isMirrored": bool(edge and edge.mirrored), "sense": stretch.sense}


def _sides(corners: Array, by_side: list[list[Stretch]], facts: Facts) -> Iterator[Body]:
    for tail, head, stretches in zip(corners, following(corners), by_side, strict=True):
        if not stretches:
            yield {"ends": json_points(np.array([tail, head])), "curve": None, "isMirrored": False, "sense": 1}
        for stretch in stretches:
            ends = tail + (head - tail) * np.array([stretch.start, stretch.end])
            yield {"ends": json_points(ends), **_curve_of(stretch, facts)}


def shape_board(scene: Scene, type_name: str | None) -> Body | None:
    """Describe a tile from the middle of the patch, and then those round it. Signed tiles cannot be shaped."""
    patch = scene.patch
    shapes = patch.shapes
    if not (patch.single_layer and len(patch)):
        return None
    tiles = scene.pen.located(patch)
    kinds = shapes.kinds(tiles.code)
    middles = shapes.polygons(patch.tiles).mean(axis=1)
    is_other_type = np.array(shapes.labels)[shapes.label_of[kinds]] != (type_name or shapes.labels[0])
    chosen = np.lexsort((np.abs(middles - middles.mean()), is_other_type))[0]
    distances = np.abs(middles - middles[chosen])
    near = np.argsort(distances, kind="stable")[:_MOST_TILES]
    near = near[distances[near] < _NEAR * shapes.diameter]
    stretches = stretches_of(patch)
    drawn = []
    for row, fill in zip(near.tolist(), scene.pen.fills_of(tiles.only(near)), strict=True):
        count = shapes.corner_count[kinds[row]]
        corners = shapes.corners(tiles.code[[row]])[0, :count] + tiles.anchor[row] - middles[chosen]
        by_side = [stretches[shapes.prototiles[kinds[row]].kind, side] for side in range(count)]
        drawn.append({"fill": fill, "sides": list(_sides(corners, by_side, patch.facts))})
    curves = {
        curve.edge: {"points": [list(map(float, point)) for point in curve.points], "isSmooth": curve.smooth}
        for curve in scene.style.curves
    }
    return {"types": shapes.labels[:_MOST_TYPES], "tiles": drawn, "curves": curves}


def _middle_of(paths: Sequence[PaintedPath]) -> complex:
    return Box.around(np.array([point for path in paths for own in path.subpaths for point in own.points])).middle


def art_board(scene: Scene) -> list[Body]:
    """Describe each type with what is drawn on it, in the frame of its motif."""
    shapes = scene.patch.shapes
    prototiles = prototiles_by_type(shapes)
    kinds = {shapes.label(kind): kind for kind in reversed(shapes.sides)}
    motifs = {motif.type_name: motif.paths for motif in scene.style.motifs}
    fills = dict(zip(scene.pen.painted, scene.pen.fills, strict=False))
    return [
        {
            "type": name,
            "fill": fills.get(name, scene.pen.fills[0]),
            "middle": json_points(np.array([_middle_of(motifs.get(name, ()))]))[0],
            "bitmapBox": json_points(np.array(box_to_cover(corners))),
            "outline": shapely.get_coordinates(outline_under_motif(scene.workpieces, kinds[name])).tolist(),
            "paths": [{**path._asdict(), "subpaths": path_text(path.subpaths)} for path in motifs.get(name, ())],
        }
        for name, corners in list(prototiles.items())[:_MOST_TYPES]
    ]
