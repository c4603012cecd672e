"""Any two windows of a plane agree, and all that is asked of it agrees with them."""

import functools
import pickle
from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction

import numpy as np
import pytest
import shapely
from hypothesis import given, settings
from hypothesis import strategies as st

import rhomblang
from rhomblang import testing
from tests.support.patches import assert_tiles_fit, exact_tiles, layers, rule, scatter

# One of each kind: typed edges, halves, a schedule, two lengths, a finish, one that mirrors, a chair, and tilts.
KINDS = [
    "penrose",
    "lancon-billard",
    "n = 5; edge = (0, 1', -1', 0); variant = a b; subset = even; dissection = whole",
    "kite-dart",
    "hat",
    "spectre",
    "chair",
    "pinwheel",
]
NEAR = st.tuples(*[st.integers(-3000, 3000)] * 2)
ANYWHERE = NEAR | st.tuples(*[st.integers(-(10**7), 10**7)] * 2) | st.tuples(*[st.integers(-(10**30), 10**30)] * 2)
each_kind = pytest.mark.parametrize("name", KINDS)


@functools.cache
def plane_of(name, k=0):
    return rule(name).plane(k)


def center_of(patch):
    """The crop's centre, as seen from the patch's origin."""
    return np.array([patch._data.facts.center.real, patch._data.facts.center.imag])


def middles_by_id(patch, center):
    middles = shapely.get_coordinates(shapely.centroid(patch.polygons())) - center_of(patch) + center
    return dict(zip(patch.ids.tolist(), np.column_stack([middles, patch.types, patch.mirrored]), strict=True))


def assert_windows_agree(plane, center):
    size = plane.tiles([0])._data.shapes.diameter
    small = plane.window(("disc", round(2 * size, 2)), center)
    shift = round(size)
    # The ancestors make it descend from a higher supertile.
    large = plane.window(("square", round(14 * size, 2)), (center[0] + shift, center[1]), color_by="ancestor 4")
    inner = middles_by_id(small, (0, 0))
    outer = middles_by_id(large, (shift, 0))
    assert len(inner) == len(small) > 3 and len(outer) == len(large)
    assert np.allclose([outer[tile] for tile in inner], list(inner.values()), atol=1e-7)
    assert_tiles_fit(small)
    return small, large


@each_kind
@settings(max_examples=5)
@given(center=ANYWHERE, k=st.integers(0, 2))
def test_windows_agree_tile_for_tile_and_id_for_id(name, center, k):
    small, large = assert_windows_agree(plane_of(name, k), center)
    if name != "pinwheel":
        assert exact_tiles(small).items() <= exact_tiles(large).items()


@pytest.mark.parametrize(
    "rules", [testing.straight_rules, testing.unequal_rules, testing.mirrored_rules, testing.finished_rules]
)
@settings(max_examples=4)
@given(data=st.data(), center=NEAR)
def test_random_rules_with_whole_tiles_have_planes(rules, data, center):
    own = data.draw(rules().filter(lambda own: not own.info(generations=0)["signed"]))
    assert_windows_agree(own.plane(), center)


@each_kind
def test_a_window_that_is_made_of_templates_has_the_ids_of_small_ones(name):
    plane = plane_of(name)
    side = 20 * (9000 / len(plane.window("square 20"))) ** 0.5 * 1.3
    large = plane.window(("square", round(side)))
    assert large._data.repeats and len(set(large.ids.tolist())) == len(large)
    assert np.allclose(plane.tiles(large.ids).positions, large.positions)
    assert np.array_equal(np.concatenate([chunk.ids for chunk in large.chunks(1000)]), large.ids)


@each_kind
@settings(max_examples=4)
@given(center=ANYWHERE)
def test_locate_agrees_with_shapely(name, center):
    plane = plane_of(name)
    offsets = scatter(-5, 5, 60)
    patch = plane.window("square 10", center)
    rows = patch.locate(offsets + center_of(patch))
    assert rows.min() >= 0 and shapely.contains_xy(patch.polygons()[rows], *(offsets + center_of(patch)).T).all()
    points = [(center[0] + Fraction(x), center[1] + Fraction(y)) for x, y in offsets]
    assert np.array_equal(plane.locate(points), patch.ids[rows])


@each_kind
def test_locate_of_points_far_apart_agrees_with_the_tiles_of_those_ids(name):
    plane = plane_of(name)
    points = scatter(-4e5, 4e5, 200)
    tiles = plane.tiles(plane.locate(points))
    assert not any(tiles.origin) and shapely.contains_xy(tiles.polygons(), *points.T).all()


@each_kind
def test_a_point_on_an_edge_belongs_to_the_tile_on_its_right_or_above(name):
    plane = plane_of(name)
    patch, around = (plane.window(("disc", radius), (2000, -70)) for radius in (6, 25))
    points = np.vstack([patch.vertices, patch.vertices[patch.edges].mean(axis=1)])
    point, row = shapely.STRtree(around.polygons()).query(shapely.points(np.add(points, [1e-3, 1e-6])), "within")
    assert np.array_equal(point, np.arange(len(points)))
    assert np.array_equal(around.locate(points), row) and np.array_equal(plane.locate(points), around.ids[row])
    assert plane.locate((0, 0)) == 0


@each_kind
@settings(max_examples=2)
@given(center=ANYWHERE)
def test_neighbors_are_symmetric_and_those_of_a_window(name, center):
    plane = plane_of(name)
    patch = plane.window("disc 16", center)
    row = patch.locate(center_of(patch))
    own = patch.ids[row]
    expected = patch.ids[patch.neighbors[patch.neighbors[:, ::-1] == row]]
    assert plane.neighbors(own).tolist() == sorted(expected.tolist()) and len(expected) >= 3
    assert all(own in plane.neighbors(other).tolist() for other in expected)


@pytest.mark.parametrize("name", ["harriss", "koch", "half-dent", "full-dent"])
def test_a_signed_rule_whose_star_comes_back_has_a_plane_without_ids(name):
    plane = plane_of(name)
    small = plane.window("disc 2", (1, 2))
    large = plane.window("disc 45")
    assert small.generations < large.generations and exact_tiles(small).items() <= exact_tiles(large).items()
    assert (layers(large.polygons(), large.weights, scatter(-15, 15)) == 1).all()
    for ask in (lambda: small.ids, lambda: plane.locate([(0, 0)]), lambda: plane.neighbors(0)):
        with pytest.raises(rhomblang.RhombError, match="no ids"):
            ask()


def test_planes_with_other_numbers_are_other_tilings():
    pictures = {frozenset(exact_tiles(plane_of("penrose", k).window("disc 30"))) for k in range(6)}
    assert len(pictures) == 6


@pytest.mark.parametrize("name", ["hat", "pinwheel"])
def test_a_plane_is_pickled_and_shared_between_threads(name):
    centers = [(40 * i**4, -7 * i) for i in range(12)]

    def look(plane, center):
        patch = plane.window("square 16", center)
        return patch.ids.tolist(), patch.origin, patch.vertices.tolist(), plane.locate([center]).tolist()

    shared = pickle.loads(pickle.dumps(plane_of(name)))
    with ThreadPoolExecutor(6) as pool:
        found = list(pool.map(functools.partial(look, shared), centers))
    assert found == [look(plane_of(name), center) for center in centers]
    assert np.array_equal(pickle.loads(pickle.dumps(shared.window("disc 9"))).ids, shared.window("disc 9").ids)


def test_a_far_window_is_the_same_whatever_was_looked_at_before():
    plane = rule("penrose").plane()
    center = (10**20, 3)
    plane.window("square 16", (10**20 + 30, -20))
    after = plane.window("square 16", center)
    fresh = rule("penrose").plane().window("square 16", center)
    assert after.origin == fresh.origin and np.array_equal(after.vertices, fresh.vertices)
