"""What the page looks at as it pans."""

import pytest
import shapely

from rhomblang.patch import Patch
from rhomblang.resolving.net import Net
from rhomblang.serve.viewport import patch_in_view, tile_at
from tests.support.patches import rule


def seen(program, view):
    """The middles of the tiles and their types, as they lie on the page."""
    data = patch_in_view(program, view, 10**6, "touch")[0]
    patch = Patch(Net(data))
    middles = shapely.get_coordinates(shapely.point_on_surface(patch.polygons())) @ [1, 1j] - data.facts.center
    centroids = shapely.get_coordinates(shapely.centroid(patch.polygons())) @ [1, 1j] - data.facts.center
    shift = complex(view["x"], view["y"]) if view else 0
    return centroids + shift, middles + shift, [patch.type_names[number] for number in patch.types]


def square(x, y, side):
    return {"x": x, "y": y, "width": side, "height": side}


@pytest.mark.parametrize("name", ["penrose", "hat", "pinwheel", "equithirds", "pisot-9"])
@pytest.mark.parametrize("x", [0, -900, 1e7])
def test_all_views_are_of_one_tiling(name, x):
    program = rule(name)._program
    small = seen(program, square(x, 3, 6))[0]
    large = seen(program, square(x + 20, -10, 90))[0]
    assert len(small) > 3 and abs(small[:, None] - large).min(axis=1).max() < 1e-5


@pytest.mark.parametrize(("name", "keys"), [("penrose", {}), ("hat", {}), ("kite-dart", {"start": "plane 3"})])
def test_the_first_move_makes_no_jump_and_tiles_are_named_before_and_after(name, keys):
    program = rule(name, **keys)._program
    home = seen(program, None)[0]
    moved, inside, types = seen(program, square(1, 2, 8))
    assert abs(moved[:, None] - home).min(axis=1).max() < 1e-6
    for point, type_ in list(zip(inside, types, strict=True))[:4]:
        names = {tile_at(program, point, 10**6, moved=moved) for moved in (False, True)}
        assert len(names) == 1 and names.pop().split(",")[0] == type_
    assert tile_at(program, 5000, 10**6, moved=False) == ""


@pytest.mark.parametrize("name", ["penrose", "generalized-penrose"])
def test_a_move_to_the_right_on_a_flipped_page_is_a_move_to_the_left_in_the_tiling(name):
    def center(flip):
        view = {"x": 7, "y": 3, "width": 4, "height": 4}
        return patch_in_view(rule(name, flip=flip, crop="disc 5")._program, view, 10**4, "touch")[0].facts.center

    assert center(True) - center(False) == pytest.approx(-14)
