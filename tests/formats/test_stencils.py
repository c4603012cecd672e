"""`--crop-to`, and the extension for Inkscape that is built on it."""

import os
import pickle
import shlex
import subprocess
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pytest
import shapely
from scipy import ndimage

import rhomblang
from rhomblang.model.looks import LOOKS
from tests.support.patches import rule
from tests.support.programs import needed
from tests.support.running import cli, pixels

HEAD = '<svg xmlns="http://www.w3.org/2000/svg" xmlns:xlink="http://www.w3.org/1999/xlink" '
RING = "M 0 30 a 30 30 0 0 1 60 0 a 30 30 0 0 1 -60 0 Z M 15 30 a 15 15 0 0 1 30 0 a 15 15 0 0 1 -30 0 Z"
SHAPE = f'''{HEAD} width="100mm" height="60mm" viewBox="0 0 100 60">
<path fill-rule="evenodd" d="{RING}"/><path d="M 70 0 H 100 V 25 Z"/></svg>'''
# The same in millimetres, from its middle, with y up.
REGION = shapely.Point(-20, 0).buffer(30, 200).difference(shapely.Point(-20, 0).buffer(15, 200))
REGION |= shapely.Polygon([(20, 30), (50, 30), (50, 5)])
RED = {"palette": ("red",) * 8, "stroke": "none", "background": "transparent", "color_by": "type", "outlines": 0}


@pytest.fixture(autouse=True)
def shape(in_empty_folder):
    Path("shape.svg").write_text(SHAPE)


@pytest.mark.parametrize("suffix", ["png", "pdf", "svg"])
@pytest.mark.parametrize("name", ["hat", "generalized-penrose", "full-dent"])
def test_the_picture_is_what_librsvg_fills(name, suffix):
    rule(name).grow(crop_to="shape.svg", edge_length=4, rotate=25, **RED).save(f"a.{suffix}", margin=0, size=500)
    image = pixels(f"a.{suffix}", 500)[:300]
    is_red = (image[..., 3] > 127) & (image[..., 1] < 128)
    assert (is_red != (pixels("shape.svg", 500)[..., 3] > 127)).mean() < 0.004


@pytest.mark.parametrize(("border", "test"), [("clip", shapely.intersects), ("inside", shapely.contains)])
def test_data_holds_the_tiles_that_meet_it(border, test):
    patch = rule("hat").grow(start="plane", crop_to="shape.svg", edge_length=1, border=border)
    round_it = rule("hat").plane().window("rect 120 80")
    surely, perhaps = (set(round_it.ids[test(REGION.buffer(by), round_it.polygons())].tolist()) for by in (-0.03, 0.03))
    assert len(surely) > 50 and surely <= set(patch.ids.tolist()) <= perhaps


@pytest.mark.parametrize("path", ["a.json", "a.npz"])
def test_a_stored_or_copied_patch_keeps_its_region(path):
    patch = rule("penrose").grow(crop_to="shape.svg", edge_length=5, rotate=10)
    patch.save(path)
    for twin in (rhomblang.read(path), pickle.loads(pickle.dumps(patch))):
        assert shapely.area(twin.pieces()[2]).sum() * 25 == pytest.approx(REGION.area, rel=0.002)


def test_with_no_edge_length_the_shape_still_has_its_own_size():
    patch = rule("pinwheel").grow(crop_to="shape.svg")
    assert 500 < len(patch) < 1500
    patch.save("a.svg", margin=0)
    assert float(ElementTree.parse("a.svg").getroot().get("width")[:-2]) == pytest.approx(100, abs=0.02)


@pytest.mark.parametrize(
    ("body", "hint"),
    [
        ('<path d="M 0 0 L 9 9 L 0 9" fill="none" stroke="red"/>', "give its shapes a fill"),
        ('<path d="M 0 0 L 9 9"/>', "give its shapes a fill"),
        ('<text y="9">Hat</text>', "turn its text into curves"),
    ],
)
def test_a_shape_that_fills_nothing_is_an_error(body, hint):
    Path("shape.svg").write_text(f"{HEAD}>{body}</svg>")
    said = cli("run hat --crop-to shape.svg", 2).stderr
    assert "fills nothing" in said and hint in said


def test_a_patch_that_is_being_saved_cannot_be_cropped():
    with pytest.raises(rhomblang.RhombError, match="give it to `grow`"):
        rule("hat").grow().save("a.png", crop_to="shape.svg")


PAGES = {"mm": 'width="150mm" height="100mm" viewBox="0 0 150 100"', "px": 'width="600" height="400"'}


def document(unit, paint='fill="none" stroke="none"'):
    scale = 1 if unit == "mm" else 4
    return f'''{HEAD} {PAGES[unit]}><!-- kept --><rect id="other" width="3" height="3" fill="none"/>
    <g transform="scale({scale}) translate(40 5) scale(1.4 1.1)">
    <path id="ring" transform="rotate(15 30 30) skewX(10)" fill-rule="evenodd" {paint} d="{RING}"/></g></svg>'''


def assert_filled(path, unit):
    Path("wanted.svg").write_text(document(unit, 'fill="black"'))
    wanted = pixels("wanted.svg", 600)[..., 3] > 127
    found = pixels(path, 600)[..., 3] > 127
    assert not (ndimage.binary_erosion(wanted, iterations=2) & ~found).any()
    assert not (found & ~ndimage.binary_dilation(wanted, iterations=2)).any()
    root = ElementTree.parse(path).getroot()
    assert root.find(".//*[@id='ring']").get("d") == RING
    return root


@pytest.mark.parametrize("unit", PAGES)
@pytest.mark.exhaustive
def test_inkscape_fills_a_transformed_shape_with_a_hole(unit, tmp_path):
    (folder := tmp_path / 'it\'s "here"' / "extensions").mkdir(parents=True)
    (folder / "theirs.inx").write_text("<other/>")
    for _ in range(2):
        cli(f"extension inkscape {shlex.quote(str(folder))}")
    assert len(list(folder.iterdir())) == 3 and (folder / "theirs.inx").read_text() == "<other/>"
    Path("in.svg").write_text(document(unit))
    actions = "select-by-id:ring;rhomblang.fill.noprefs;export-filename:out.svg;export-do"
    command = [needed("xvfb-run"), "-a", needed("inkscape"), "--batch-process", f"--actions={actions}", "in.svg"]
    profile = {"INKSCAPE_PROFILE_DIR": str(folder.parent), "HOME": str(tmp_path)}
    subprocess.run(command, check=True, capture_output=True, timeout=200, env=os.environ | profile)
    tiles = assert_filled("out.svg", unit).findall(".//*[@class='thick']/{*}path")
    # Each rhomb with edges of 5 mm has about 20 mm², 62% are thick, and those at the border come on top.
    area = np.pi * (30**2 - 15**2) * 1.4 * 1.1 * (1 if unit == "mm" else (4 * 25.4 / 96) ** 2)
    assert 1 < len(tiles) / (0.618 * area / 20.3) < 1.6


@pytest.mark.parametrize("look", LOOKS)
def test_each_look_can_fill_a_shape_twice_with_no_id_repeated(look):
    Path("out.svg").write_text(document("mm"))
    for _ in range(2):
        done = cli(f"extension fill --id=ring --selected-nodes=x --rule=kite-dart --edge=9 '--look={look}' out.svg")
        Path("out.svg").write_text(done.stdout)
    ids = [element.get("id") for element in ElementTree.parse("out.svg").iter() if element.get("id")]
    assert len(ids) == len(set(ids)) and "<!-- kept -->" in done.stdout and done.stderr == ""


@pytest.mark.parametrize(
    ("arguments", "said"),
    [
        ("", "Nothing is selected. Select the shapes to fill first.\n"),
        (
            "--id=ring --rule=file --file=.",
            "No rule file is chosen. Choose a .rhomb file, or one of the tilings in the list.\n",
        ),
        ("--id=ring --rule=file --file=bad.rhomb", "(bad.rhomb, line 2). Did you mean `edge`?"),
        ("--id=ring --edge=0.01", "over the limit of 100,000."),
    ],
)
def test_the_extension_shows_errors_as_sentences(arguments, said):
    Path("in.svg").write_text(document("mm"))
    Path("bad.rhomb").write_text("n = 5\negde = (1, -1)")
    done = cli(f"extension fill {arguments} in.svg", 2)
    assert said in done.stderr and "--" not in done.stderr and done.stdout == ""
