"""Pieces are symmetric, local and tidy, and a pile of tiles is never met in silence."""

import numpy as np
import pytest
import shapely
from PIL import Image

import rhomblang
from tests.support.patches import quietly, rule
from tests.support.slow_model import spot


def pieces_of(patch, turn=1, within=np.inf, center=0):
    polygons = patch.pieces()[2]
    middles = shapely.get_coordinates(shapely.centroid(polygons)) @ [1, 1j]
    rows = zip(middles, shapely.area(polygons), strict=True)
    return {(spot(middle * turn), round(area + 3e-6, 4)) for middle, area in rows if abs(middle - center) < within}


@pytest.mark.parametrize(
    ("text", "fold"),
    [
        ("full-dent", 5),
        ("half-dent", 5),
        ("lord", 6),
        ("koch", 6),
        ("harriss", 7),
        ("n = 7; edge = (1, -1); start = star 2; generations = 4", 7),
        ("n = 7; edge = (1, -1); variant = c; start = star 2; generations = 4", 7),
        ("n = 7; edge = (1, -1); variant = b; start = star 2; crop = disc 9", 7),
    ],
)
def test_a_symmetric_patch_has_symmetric_pieces(text, fold):
    patch = rule(text).grow()
    assert (patch.weights < 0).any()
    assert pieces_of(patch) == pieces_of(patch, np.exp(2j * np.pi / fold))


@pytest.mark.parametrize(
    ("name", "generations", "least"),
    [("harriss", 4, 1), ("half-dent", 7, 1), ("lancon-billard-4", 8, 1), ("koch", 9, 0.99), ("full-dent", 9, 0.97)],
)
def test_windows_that_overlap_show_the_same_pieces(name, generations, least):
    windows = [rule(name).grow(generations, crop="disc 16", center=center) for center in ((3, 2), (11, -1))]
    one, other = (pieces_of(patch, within=10, center=7 + 0.5j) for patch in windows)
    assert len(one) > 200 and len(one & other) >= least * len(one | other)


@pytest.mark.parametrize(
    ("text", "keys"),
    [
        ("full-dent", {"crop": "disc 9", "generations": "auto"}),
        ("n = 9; edge = (-3, 0, 3, 3', 0, -3'); variant = c b; crop = disc", {}),
    ],
)
@pytest.mark.filterwarnings("ignore:tiles pile up")
def test_no_crumb_lies_outside_the_patch(text, keys):
    polygons = rule(text).grow(**keys).pieces()[2]
    assert shapely.get_num_geometries(shapely.union_all(shapely.buffer(polygons, 1e-6))) == 1


@pytest.mark.exhaustive
def test_outlines_of_wild_supertiles_leave_the_picture_light(tmp_path):
    def dark(outlines):
        text = "n = 7; edge = (2, 0', -2, -3, 3); crop = disc 5"
        rule(text).grow(outlines=outlines).save(tmp_path / "a.png", size=500)
        return (np.asarray(Image.open(tmp_path / "a.png").convert("L")) < 60).mean()

    assert dark(0) < dark(1) < dark(0) + 0.1


def test_a_deep_pile_is_refused_before_a_tile_is_made_but_its_data_is_not(tmp_path):
    patch = quietly(rule("n = 6; edge = (-3/2, 3/2); start = tile 2; crop = disc 8"))
    with pytest.raises(rhomblang.RhombError, match=r"(?s)tiles pile up here.*view=.signed."):
        patch.save(tmp_path / "a.png")
    assert "_all_around" not in vars(patch._data)
    small = quietly(rule("n = 6; edge = (-3/2, 3/2); start = tile 2; generations = 8"))
    assert len(small.weights) > 1000


def test_a_seed_gets_less_room_where_tiles_would_pile_up():
    text = "n = 20; edge = (0, -6, 6); crop = disc 8"
    one, other = (rule(text).grow(seed=seed) for seed in (12, 13))
    assert one.generations == 4 and one._data.covered and one._data.facts.center != other._data.facts.center


@pytest.mark.parametrize(
    "text", ["n = 16; edge = (0, -6, 6); crop = disc 8", "n = 19; edge = (-11/2, 11/2); variant = d; crop = disc 8"]
)
@pytest.mark.filterwarnings("error")
def test_slow_piles_are_foretold(text):
    with pytest.raises(rhomblang.RhombWarning, match=r"tiles pile up here.*take a while"):
        rule(text).grow().pieces()
