"""`merge … by`: pieces of several sizes."""

import numpy as np
import pytest
import shapely
import trimesh
from PIL import Image

import rhomblang
from tests.pairs.judging import read_svg
from tests.support.patches import rule
from tests.support.running import cli


def pieces_of(patch, **options):
    patch.save("a.svg", margin=0, edge_length=1, **options)
    return np.array([shapely.Polygon(ring) for rings in read_svg("a.svg").paths.values() for ring in rings])


def chairs(merge, **keys):
    return rule("chair").grow(
        **{"start": "plane", "crop": "square 96", "border": "clip", "outlines": 0} | keys, merge=merge
    )


def mean_size_by_thirds(pieces):
    thirds = (shapely.get_x(shapely.centroid(pieces)) // 32).astype(int)
    return np.bincount(thirds, shapely.area(pieces)) / np.bincount(thirds)


def test_dark_parts_get_small_pieces_and_all_are_supertiles():
    Image.linear_gradient("L").rotate(90).save("ramp.png")
    pieces = pieces_of(chairs("3 by darkness", border="touch"), image="ramp.png")
    assert shapely.union_all(pieces).area == pytest.approx(shapely.area(pieces).sum())
    inner = pieces[shapely.within(pieces, shapely.box(8, 8, 90, 90))]
    assert set(shapely.area(inner).round()) == {3, 12, 48, 192}
    dark, middling, light = mean_size_by_thirds(inner)
    assert 2 * dark < middling < light / 2


def test_detail_gets_small_pieces():
    noise = np.full((96, 96), 128, np.uint8)
    noise[:, 36:60] = np.random.default_rng(0).integers(0, 255, (96, 24))
    Image.fromarray(noise).save("noise.png")
    left, middle, right = mean_size_by_thirds(pieces_of(chairs("3 by detail"), image="noise.png"))
    assert min(left, right) > 8 * middle


def test_pieces_grow_with_the_distance_from_the_centre():
    pieces = pieces_of(chairs("3 by distance", crop="disc 48"))
    distances = shapely.distance(shapely.centroid(pieces), shapely.Point(48, 48))
    assert set(shapely.area(pieces[distances < 8]).round()) == {3} and shapely.area(pieces[distances > 36]).max() > 100


def test_chance_goes_by_the_key_and_not_by_the_window():
    def whole_pieces(side, random):
        pieces = pieces_of(chairs("2 by chance", crop=("square", side), random=random))
        bounds = shapely.bounds(pieces) - side / 2
        return set(map(tuple, bounds[np.abs(bounds).max(axis=1) < 19].round(3).tolist()))

    assert whole_pieces(60, 7) == whole_pieces(90, 7) != whole_pieces(90, 0)


@pytest.mark.parametrize("name", ["pinwheel", "hat", "random-table"])
@pytest.mark.parametrize("count", [150, 500])
def test_one_can_ask_for_more_or_fewer_pieces(name, count):
    patch = rule(name).grow(
        generations=4 if name == "hat" else 5, crop="none", merge=f"3 by distance into {count} pieces", outlines=0
    )
    assert len(pieces_of(patch)) == pytest.approx(count, rel=0.1)


def test_a_count_that_cannot_be_had_gets_a_warning():
    with pytest.warns(rhomblang.RhombWarning, match="not 2; use more levels"):
        chairs("1 by chance into 2").save("a.svg")


def test_solids_and_parts_have_the_same_pieces():
    patch = chairs("2 by chance", crop="square 30", gap=0.2)
    count = len(pieces_of(patch))
    patch.save("a.stl", edge_length=4)
    assert trimesh.load("a.stl").body_count == count


def test_the_key_is_printed_as_it_was_read():
    own = rule("chair", merge="4 by detail into 900")
    assert "merge = 4 by detail into 900 pieces" in str(own) and rhomblang.loads(str(own)) == own


@pytest.mark.parametrize(
    ("value", "message"),
    [("2 by darkness", "give one with --image"), ("2 by darknes", "did you mean `darkness`"), ("2 by", "`K by TEST`")],
)
def test_a_wrong_test_is_an_error(value, message):
    said = cli(f"run chair --set 'merge = {value}' -o a.png", 2).stderr
    assert message in said and "--set:1:" in said
