"""Looking at patches from outside, through the public arrays and shapely."""

import warnings
from pathlib import Path

import numpy as np
import pytest
import shapely

import rhomblang
from rhomblang.compiler.program import compile_source
from rhomblang.language.source import source_of
from rhomblang.shipped import entries
from tests.support.slow_model import spot

ROOT = Path(__file__).parents[2]
CATALOGUE = sorted(path.stem for path in (ROOT / "rules").glob("*.rhomb"))
GRIDS = [entry.name for entry in entries() if entry.family == "Multigrids"]
SUBSTITUTIONS = [name for name in CATALOGUE if name not in GRIDS]
RANDOM = [entry.name for entry in entries() if entry.family == "Random substitutions"]
# Those with whole tiles and no chance.
WHOLE = [entry.name for entry in entries() if "signed" not in entry.family and entry.name not in GRIDS + RANDOM]


def rule(text, **keys):
    """A shipped rule's name, or a rule with semicolons for line breaks."""
    return (
        rhomblang.loads(text.replace(";", "\n"), **keys) if "=" in text or "{" in text else rhomblang.load(text, **keys)
    )


def model(text):
    return compile_source(source_of(str(rule(text)), "test.rhomb")).rule


def quietly(rule_, **keys):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", rhomblang.RhombWarning)
        return rule_.grow(**keys)


def points(patch):
    return patch.vertices @ [1, 1j]


def float_tiles(patch, move=lambda z: z):
    spots = [spot(z) for z in move(points(patch))]
    rows = zip(patch.tiles.tolist(), patch.weights.tolist(), strict=True)
    return {frozenset(spots[i] for i in row if i >= 0): weight for row, weight in rows}


def exact_tiles(patch):
    """(type, weight) by the exact, absolute corners, in the order of the tiles."""
    corners = [tuple(row) for row in (patch.exact.astype(object) + np.array(patch.origin, object)).tolist()]
    rows = zip(patch.tiles.tolist(), patch.types.tolist(), patch.weights.tolist(), strict=True)
    return {frozenset(corners[i] for i in row if i >= 0): (patch.type_names[t], w) for row, t, w in rows}


def layers(polygons, weights, probes):
    """The weights of the polygons over each probe, added up."""
    probe, polygon = shapely.STRtree(polygons).query(shapely.points(probes), "within")
    total = np.zeros(len(probes), object)
    np.add.at(total, probe, np.asarray(weights, object)[polygon])
    return total.astype(int)


def scatter(low, high, count=600):
    return np.random.default_rng(5).uniform(low, high, (count, 2))


def signs(patch):
    return int(patch.weights[patch.weights > 0].sum()), -int(patch.weights[patch.weights < 0].sum())


def assert_tiles_fit(patch):
    """By shapely: no two tiles overlap, and together they have no hole."""
    polygons = patch.polygons()
    union = shapely.union_all(shapely.buffer(polygons, 1e-9, join_style="mitre"))
    assert shapely.is_valid(polygons).all() and shapely.area(polygons).sum() == pytest.approx(union.area, rel=1e-7)
    holes = [shapely.Polygon(ring) for part in shapely.get_parts(union) for ring in part.interiors]
    # Far from the origin, GEOS leaves slivers of its own.
    holes = [hole for hole in holes if hole.area > 1e-9]
    # At a crop's border, tiles that touch at corners may enclose one that was left out.
    assert all(hole.distance(union.convex_hull.exterior) < 2 * shapely.length(polygons).max() / 4 for hole in holes)
