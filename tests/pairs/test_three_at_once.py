"""Faults that need three or more inputs together, which the sweep meets only by chance."""

import pytest
import trimesh
from PIL import Image

from tests.support.running import cli, pixels


def test_raw_signed_tiles_stay_on_the_page_though_the_border_is_clipped():
    crop = "--crop 'polygon ((0, 0), (6, 0), (3, 2), (1, 6))' --set 'border = clip'"
    cli(f"run full-dent -g auto --start 'tile 2' {crop} --view signed --size 300 -o a.png")
    image = pixels("a.png")
    assert all((side == image[0, 0]).all() for side in (image[0], image[-1], image[:, 0], image[:, -1]))


def test_walls_whose_holes_line_up_are_still_a_closed_solid():
    cli("run full-dent -g 8 --start 'tile 2' --crop 'rect 6 3' --wall 0.5mm --set 'border = inside' -o a.stl")
    assert trimesh.load("a.stl").is_volume


@pytest.mark.parametrize(
    ("line", "warning"),
    [
        ("thue-morse-2d -g 3 --view parts --image a.png", "--image has no effect on the templates"),
        ("thue-morse-2d -g 3 --view parts --image a.png --palette forest", "`palette` has no effect on the templates"),
        ("chair -g 3 --set 'color_by = ancestor 1'", "`color_by = ancestor` gives one colour"),
    ],
)
def test_colours_that_cannot_show_get_a_warning(line, warning):
    Image.new("RGB", (4, 4), "teal").save("a.png")
    assert warning in cli(f"run {line} -o a.svg").stderr


@pytest.mark.parametrize(
    ("line", "warning"),
    [
        ("--page A5 --edge-length 6mm --crop 'disc 4' --margin 4mm", "--margin has no effect"),
        ("-g 2 --set 'sides = jigsaw; side = ((0, 0), (0.5, 0.1), (1, 0))'", "`sides` has no effect"),
        ("-g 3 --set 'merge = 2 by chance; color_by = ancestor 1'", "`color_by = ancestor` gives one colour"),
    ],
)
def test_an_input_that_others_overrule_gets_a_warning(line, warning):
    assert warning in cli(f"run chair {line} -o a.svg").stderr


def test_a_multigrid_with_no_n_has_just_that_error():
    said = cli("run - -o a.svg", 2, stdin="multigrid = (0, 0, 0)\napproximant = 2").stderr
    assert said.count("error:") == 1 and "has no `n`" in said
