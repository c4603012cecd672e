import mpmath
import numpy as np
import pytest
import shapely

import rhomblang
from rhomblang.engine.supertiles.hierarchy import Hierarchy
from rhomblang.engine.supertiles.recurrence import continued
from rhomblang.engine.tiles import signed
from rhomblang.engine.windows.window import Window
from tests.support.cases import MAIN_RULES, exhaustive_beyond
from tests.support.patches import (
    SUBSTITUTIONS,
    exact_tiles,
    float_tiles,
    layers,
    points,
    quietly,
    rule,
    scatter,
)

FAR = 10**30


def middle_of(patch):
    return (patch.vertices.min(axis=0) + patch.vertices.max(axis=0)) / 2


@pytest.mark.parametrize("name", exhaustive_beyond(MAIN_RULES, sorted(set(SUBSTITUTIONS) - {"overlap", "worms"})))
def test_a_sized_crop_is_covered_once_for_every_seed(name):
    for seed in (None, 1, 2):
        patch = rule(name, generations=None).grow(crop="rect 14 9", seed=seed)
        center = patch._data.facts.center
        probes = np.add([center.real, center.imag], scatter((-7, -4.5), (7, 4.5), 200))
        assert set(layers(patch.polygons(), patch.weights, probes)) == {1}


def test_the_corners_of_a_crop_are_covered():
    patch = rule("penrose").grow(crop="rect 31 17", center=(100, -50))
    assert shapely.union_all(patch.polygons()).contains(shapely.box(84.5, -58.5, 115.5, -41.5))


def test_seeds_repeat_and_differ():
    one, same, other = (exact_tiles(rule("penrose").grow(crop="disc 5", seed=seed)) for seed in (1, 1, 2))
    assert one == same
    assert not one.keys() & other.keys()


def test_a_seed_means_the_same_place_in_every_release():
    assert rule("penrose").grow(crop="disc 5", seed=1)._data.summary() == (
        "Penrose rhombs: 122 tiles, generation 12, center (-104.77, -128.92), inflation factor 1.618034"
    )


@pytest.mark.parametrize(
    ("name", "start"), [("penrose", "star thick"), ("lancon-billard-4", "star 2"), ("socolar", "square")]
)
@pytest.mark.parametrize("shape", ["disc", "square"])
def test_the_largest_crop_is_covered_and_reaches_the_outline(name, start, shape):
    whole = rule(name).grow(3, start=start, crop="none")
    region = shapely.union_all(whole.pieces()[2], grid_size=1e-9)
    clipped = shapely.union_all(rule(name).grow(3, start=start, crop=shape, border="clip").pieces()[2], grid_size=1e-9)
    assert clipped.area == pytest.approx(clipped.convex_hull.area)
    assert region.buffer(1e-6).contains(clipped)
    assert not region.contains(clipped.buffer(0.01))


def test_borders():
    penrose = rule("penrose", crop="disc 6", generations=8)
    disc = shapely.Point(0, 0).buffer(6, quad_segs=500)
    everything = penrose.grow(crop="disc 9").polygons()
    assert len(penrose.grow(border="touch")) == shapely.intersects(everything, disc).sum()
    assert len(penrose.grow(border="inside")) == shapely.within(everything, disc).sum()
    assert shapely.area(penrose.grow(border="clip").pieces()[2]).sum() == pytest.approx(disc.area, rel=1e-4)


def test_tiles_that_only_graze_the_border_are_left_out():
    squares = rule("n = 2; edge = (0, 0); start = star 1; crop = square 4")
    assert len(squares.grow()) == len(squares.grow(border="inside")) == 16


def test_a_window_smaller_than_a_tile():
    (tile,) = rule("penrose").grow(crop="disc 0.001", center=(10.3, 7.2)).polygons()
    assert tile.contains(shapely.Point(10.3, 7.2))
    assert len(rule("penrose").grow(crop="rect 0.001 0.001")) == 5


@pytest.mark.parametrize(
    ("name", "generations"), [("penrose", 200), ("lancon-billard", 201), ("lancon-billard-4", 150)]
)
def test_far_windows_are_exact_and_agree(name, generations):
    one, other, both = (
        rule(name).grow(generations, crop=f"rect {width} 12", center=(FAR + shift, 3 * FAR))
        for width, shift in ((20, 0), (20, 10), (10, 5))
    )
    assert any(one.origin) and np.abs(one.vertices).max() < 200
    assert exact_tiles(both).items() <= exact_tiles(one).items() & exact_tiles(other).items()
    assert set(layers(one.polygons(), one.weights, middle_of(one) + scatter((-9, -5), (9, 5)))) == {1}


def test_a_far_window_is_where_it_was_asked_for():
    patch = rule("penrose").grow(200, crop="rect 100 100", center=(FAR, 0))
    with mpmath.workdps(80):
        origin = mpmath.fdot(patch.origin, mpmath.unitroots(patch.order))
        assert abs(complex(origin - FAR) + complex(*middle_of(patch))) < 1.5
    assert 12_300 < len(patch) < 12_900


def test_huge_weights_still_add_up_to_one():
    patch = rule("lord").grow(120, crop="disc 3", start="tile 1")
    assert np.abs(patch.weights).max() > 2**64
    assert set(layers(patch.polygons(), patch.weights, middle_of(patch) + scatter(-1, 1))) == {1}


def test_signed_tiles_with_huge_coefficients_are_not_lost():
    patch = rule("harriss").grow(50, crop="disc 2", center=(FAR // 10**4, FAR // 10**5))
    assert set(layers(patch.polygons(), patch.weights, middle_of(patch) + scatter(-0.7, 0.7))) == {1}


def test_windows_of_a_recurring_star_agree_without_a_generation():
    small, large = (rule("penrose").grow(crop=f"disc {radius}") for radius in (5, 60))
    assert small.generations < large.generations
    assert exact_tiles(small).items() <= exact_tiles(large).items()


@pytest.mark.parametrize(
    ("name", "start"), [("penrose", "star thick"), ("ammann-beenker", "square"), ("lancon-billard", "2")]
)
def test_a_patch_is_continued_without_changing_it(name, start):
    found = rule(name, start=start, crop="none")
    hierarchy = Hierarchy(found._program.rule, found._program.settings.start)
    generations, center = continued(hierarchy, 2, (0, 0), Window.disc(30))
    wide = found.grow(generations, crop="disc 30", center=center)
    assert float_tiles(found.grow(2)).keys() < float_tiles(wide, lambda z: z - complex(*center)).keys()


def test_an_uncovered_window_is_an_error_unless_the_user_fixed_it():
    with pytest.raises(rhomblang.RhombError, match="covers this crop"):
        rule("n = 5; edge = (1, -1); start = tile 0; crop = disc 5").grow()
    with pytest.warns(rhomblang.RhombWarning, match="does not cover"):
        assert len(rule("penrose").grow(3, crop="disc 50")) == 105
    with pytest.warns(rhomblang.RhombWarning, match="does not cover"):
        assert len(rule("chair").grow(9, start="chair", crop="disc 5", center=(0, -900))) == 0


def test_signed_tiles_that_pile_up_are_refused():
    with pytest.raises(rhomblang.RhombError, match="pile up"):
        rule("n = 7; edge = (1, -1); variant = b").grow(200, crop="disc 5")


@pytest.mark.parametrize("keys", [{"crop": "disc 40"}, {"crop": "none", "generations": 6}])
@pytest.mark.parametrize("name", ["penrose", "half-dent"])
def test_chunks_hold_every_tile_once(name, keys, monkeypatch):
    whole = exact_tiles(rule(name, generations=None).grow(**keys))
    monkeypatch.setattr(signed, "CHUNK", 700)
    chunks = list(rule(name, generations=None).grow(**keys).chunks(500))
    assert max(map(len, chunks)) <= 500 and sum(map(len, chunks)) == len(whole)
    assert {corners: tile for chunk in chunks for corners, tile in exact_tiles(chunk).items()} == whole


def test_drawing_never_makes_all_the_tiles():
    patch = rule("penrose").grow(crop="disc 100")
    patch.save("big.png", size=300)
    patch.save("big.pdf")
    assert len(patch) > 38_000
    assert patch._data.held is None


def test_the_first_side_runs_along_x_at_every_generation():
    for generation in range(1, 5):
        found = rule("lancon-billard", start="tile 2")
        assert np.abs(points(quietly(found, generations=generation)) - found.inflation**generation).min() < 1e-9
