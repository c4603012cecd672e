"""Command lines as people type them, and the warnings for input that does nothing or something surprising."""

import json
from pathlib import Path

import pytest

from tests.support.running import cli, pixels


def test_a_rule_is_found_without_its_extension_and_without_a_command():
    Path("first.rhomb").write_text("n = 2; edge = 0, 0; generations = 1")
    assert "first: 4 tiles" in cli("run first -o p.svg").stdout
    assert "first: 4 tiles" in cli("first.rhomb -o p.svg").stdout


def test_a_shipped_rule_beside_ones_own_is_still_the_shipped_one_and_says_so():
    Path("penrose.rhomb").write_text("n = 2; edge = 0, 0")
    result = cli("run penrose -o p.svg")
    assert "2,800 tiles" in result.stdout and "not your penrose.rhomb" in result.stderr


@pytest.mark.parametrize(
    ("typed", "meant"),
    [
        ("--crop disc 10", "--crop 'disc 10'"),
        ("--crop rect 12 8 --start tile thin", "--crop 'rect 12 8' --start 'tile thin'"),
        ("--crop 12x8", "--crop 'rect 12 8'"),
        ("--crop 5", "--crop 'disc 5'"),
        ("--set generations = 3", "-g 3"),
        ("--max-tiles 1e6", ""),
        ("--crop disc 6 --seed 3 --palette ember", "--crop 'disc 6' --set 'seed = 3' --set 'palette = ember'"),
        ("--palette '#f00, #00f'", "--set 'palette = (red, blue)'"),
        ("--edge-length '1 1/2in'", "--edge-length 38.1"),
        ("--page 12x10ft", "--page 144x120in"),
        ("--page 96x192px --margin 500µm", "--page 1x2in --margin 0.5"),
    ],
)
def test_spellings_give_the_same_file(typed, meant):
    cli(f"run penrose {typed} -o typed.svg")
    cli(f"run penrose {meant} -o meant.svg")
    assert Path("typed.svg").read_bytes() == Path("meant.svg").read_bytes()


def test_an_image_of_a_given_width_and_height():
    cli("run penrose -g 3 --size 1920x1080 -o p.png")
    assert pixels("p.png").shape[:2] == (1080, 1920)


def test_a_page_too_large_for_the_default_resolution(monkeypatch):
    monkeypatch.setattr("rhomblang.drawing.page.FALLBACK_PIXELS", 400)
    assert "too large for a PNG" in cli("run penrose --page 4x3m --edge-length 256mm").stderr
    assert pixels("penrose.png").shape[:2] == (300, 400)
    assert "32,767 px" in cli("run penrose --page 4x3m --dpi 300", 2).stderr


# A picture with no tiles is an error.
BLANK = ("no tiles", "misses the patch", "flat")


@pytest.mark.parametrize(
    ("line", "warning"),
    [
        ("penrose --page 8.5x11", "write 8.5x11in"),
        ("penrose --crop 5", "disc of radius 5"),
        ("penrose --set 'stroke = 1'", "as in 1pt"),
        ("chair --set 'color chair = red'", "`color_by = orientation` chooses"),
        ("half-dent -g 2 --set 'color_by = shape' --set 'color T4 = red'", "`color_by = shape` chooses"),
        ("penrose --set 'color negative = red'", "no negative tile"),
        ("penrose --set 'color arcs = red'", "add `decorate = arcs`"),
        ("lancon-billard -g 2 --set 'color T8 = red'", "no tile of that type"),
        ("chair --set 'decorate = arrows'", "no arrows to draw"),
        ("chair --set 'border = clip'", "without a crop"),
        ("chair --set 'outlines = 9'", "4 is used instead"),
        ("penrose --view signed", "shows nothing new"),
        ("penrose --dpi 100", "--dpi has no effect on .svg"),
        ("penrose --size 100", "--size has no effect on .svg"),
        ("penrose --table edges", "--table has no effect"),
        ("penrose --resolve", "--resolve has no effect"),
        ("penrose --crop 'disc 0.2' --set 'border = inside'", "no tiles"),
        ("penrose --crop 'disc 2' -g 2 --set 'center = (90, 0)'", "misses the patch"),
        ("full-dent --start 'tile 0'", "flat"),
        ("worms --set 'edge = (4, 0, -4)' --start 'tile 4' -g 2", "tiles overlap"),
        ("koch --set 'n = 6' --set 'edge = (0, 60, -60)' -g 1", "write (0, 2, -2)"),
        ("koch --set 'corners = roses' -g 1", "add `dissection = whole`"),
    ],
)
def test_warnings_about_pictures(line, warning):
    said = cli(f"run {line} -o p.svg", 2 if warning in BLANK else 0).stderr
    assert warning in said and Path("p.svg").exists() != (warning in BLANK)


@pytest.mark.parametrize("option", ["--edge-length 5mm", "--page A4", "--margin 0", "--view lines", "--palette ember"])
def test_picture_options_do_nothing_to_data_and_say_so(option):
    assert "has no effect on .csv" in cli(f"run penrose -g 2 {option} -o p.csv").stderr
    assert cli(f"run penrose -g 2 {option} -o p.csv -o p.svg").stderr == ""


def test_a_solid_border_is_stored_as_one_that_version_1_knows():
    data = json.loads(cli("run penrose --crop 'rect 9 8' --set 'border = solid' -o -").stdout)
    assert (data["version"], data["crop"]["border"]) == (1, "inside")
