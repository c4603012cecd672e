"""Where one input hides another, the user is told which."""

import pytest
from PIL import Image

from tests.support.running import cli


@pytest.mark.parametrize(
    ("arguments", "warning"),
    [
        ("--image a.png --set 'color_by = map'", "`color_by` has no effect with --image"),
        ("--image a.png --set 'color_by = ancestor 1'", "`color_by` has no effect with --image"),
        ("--wall 1mm --set 'outlines = 1'", "--wall leaves no place for `outlines`"),
        ("--wall 1mm --set 'color_by = map'", "--wall leaves no place for `color_by`"),
        ("--wall 1mm --set 'color_by = ancestor 1'", "--wall leaves no place for `color_by`"),
        ("--view parts --set 'outlines = 1'", "`outlines` has no effect on the templates of --view parts"),
    ],
)
def test_the_input_that_is_lost_is_named(arguments, warning):
    Image.new("RGB", (4, 4), "red").save("a.png")
    said = cli(f"run penrose -g 3 {arguments} -o out.svg").stderr
    assert warning in said and said.count("warning") == 1


def test_a_shipped_rules_own_look_gets_no_warning():
    assert cli("run hat --crop 'disc 5' --wall 1mm -o out.svg").stderr == ""


def test_one_stroke_is_not_called_strokes():
    assert "in 1 stroke," in cli("run chair -g 0 --start 'tile chair' --view lines -o out.svg").stdout
