"""A colour for each tile, read back from the pixels at the tiles' middles."""

import itertools

import numpy as np
import pytest
import shapely
from PIL import Image

import rhomblang
from rhomblang.drawing.map_colors import map_colors
from tests.support.patches import rule


def seen(patch, folder, **options):
    patch.save(folder / "a.png", size=700, margin=0, **options)
    image = np.asarray(Image.open(folder / "a.png"))
    left, _, right, top = shapely.total_bounds(patch.polygons())
    x, y = shapely.get_coordinates(shapely.maximum_inscribed_circle(patch.polygons()))[::2].T
    scale = image.shape[1] / (right - left)
    return image[((top - y) * scale).astype(int), ((x - left) * scale).astype(int)].astype(int)


@pytest.mark.parametrize(
    ("name", "most"),
    [("penrose", 3), ("sub-rosa-5", 3), ("ammann-beenker", 3), ("hat", 4), ("spectre", 4), ("pinwheel", 3)],
)
def test_a_map_has_no_two_neighbours_alike(name, most, tmp_path):
    patch = rule(name).grow(crop="disc 12", color_by="map", border="touch", stroke="none", outlines=0)
    colors = seen(patch, tmp_path)
    one, other = colors[patch.neighbors.T]
    assert (one != other).any(axis=1).all() and len(np.unique(colors, axis=0)) <= most


@pytest.mark.parametrize(("name", "most"), [("penrose", 3), ("hat", 4), ("chair", 4)])
def test_large_maps_need_no_more_colours(name, most):
    patch = rule(name, generations=None).grow(crop="disc 90")
    colors = map_colors(len(patch), patch.neighbors)
    assert np.diff(colors[patch.neighbors]).all() and colors.max() < most


def test_as_few_colours_as_will_do():
    assert map_colors(6, np.array([(i, (i + 1) % 6) for i in range(6)])).max() == 1
    assert map_colors(5, np.array(list(itertools.combinations(range(5), 2)))).max() == 4


def test_colours_and_numbers_go_to_their_own_tiles(tmp_path):
    patch = rule("socolar").grow(crop="disc 6", stroke="none")
    rows = np.random.default_rng(1).integers(0, 256, (len(patch), 3))
    for given in (rows, rows / 255, ["#" + bytes(row.tolist()).hex() for row in rows]):
        assert np.array_equal(seen(patch, tmp_path, colors=given), rows)
    assert seen(patch, tmp_path, colors=["navy"] * len(patch))[0].tolist() == [0, 0, 128]
    values = rows[:, 0] * 1e-3 - 5
    values[0] = np.nan
    pixels = seen(patch, tmp_path, colors=values)
    assert np.corrcoef(pixels[1:] @ [0.3, 0.6, 0.1], values[1:])[0, 1] > 0.98 and pixels[0].min() > 240


@pytest.mark.parametrize("given", [[1, 2], "red", ["nonsense"] * 5, [1j] * 5, [[2.0, 0, 0]] * 5, [None] * 5])
def test_bad_colours_are_refused(given, tmp_path):
    with pytest.raises(rhomblang.RhombError):
        rule("penrose").grow(0, crop="none", start="star thick").save(tmp_path / "a.png", colors=given)
    assert not list(tmp_path.iterdir())


def test_a_long_enough_palette_gives_each_orientation_its_own_colour(tmp_path):
    palette = [f"#{25 * number:02x}80{250 - 25 * number:02x}" for number in range(10)]
    patch = rule("penrose").grow(4, crop="none", color_by="orientation", palette=palette, stroke="none")
    colors = ["#" + bytes(row[:3].tolist()).hex() for row in seen(patch, tmp_path)]
    assert set(colors) == set(palette)
