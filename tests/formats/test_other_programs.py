"""Our files, opened in the programs that users have."""

import csv
import itertools
import re
import subprocess
from pathlib import Path
from xml.etree import ElementTree

import ezdxf
import numpy as np
import pymupdf
import pypdfium2
import pytest
import vpype

from rhomblang.formats.pictures import lettering
from tests.support.patches import rule
from tests.support.running import cli, pixels, share_of

BOARD = "run penrose --page 600x400mm --margin 10mm --edge-length 25mm --view lines --set border=inside"


def test_a_plotter_scores_first_on_a_layer_of_its_own_and_travels_as_far_as_we_say():
    report = cli(f"{BOARD} --set decorate=arcs -o board.svg").stdout
    document = vpype.read_multilayer_svg("board.svg", 0.1)
    assert {number: str(layer.property("vp_color")) for number, layer in document.layers.items()} == {
        1: "#0000ff",
        2: "#000000",
    }
    lines = [line * 25.4 / 96 for layer in document.layers.values() for line in layer]
    travel = sum(abs(after[0] - before[-1]) for before, after in itertools.pairwise(lines))
    assert float(re.search(r"([\d,]+) mm of travel", report)[1].replace(",", "")) == pytest.approx(travel, abs=2)
    assert len(document.layers[1]) < 200 and travel < 12_000


def test_dxf_layers_and_extents():
    cli(f"{BOARD} --set decorate=arcs -o board.dxf")
    document = ezdxf.readfile("board.dxf")
    assert (document.header["$EXTMIN"], document.header["$EXTMAX"]) == ((0, 0, 0), (600, 400, 0))
    assert [document.layers.get(name).color for name in ("arcs", "cut")] == [5, 7]
    rule("n = 2; edge = (0, 0); tile DEFPOINTS = (0, 1, 2, 3)").grow(1).save("d.dxf")
    assert {line.dxf.layer for line in ezdxf.readfile("d.dxf").modelspace()} == {"DEFPOINTS_"}


@pytest.mark.parametrize(
    ("name", "radius", "pixels_wide"), [("penrose", 160, 1000), ("penrose", 160, 314), ("half-dent", 45, 1000)]
)
@pytest.mark.exhaustive
def test_a_dense_pdf_has_the_tone_of_the_png_in_three_viewers(name, radius, pixels_wide):
    """At 314 pixels, Penrose's tiles are as small as a million are at 1,000."""
    patch = rule(name, generations=None).grow(crop=("disc", radius))
    patch.save("p.pdf")
    patch.save("p.png", size=pixels_wide)
    page = pypdfium2.PdfDocument("p.pdf")[0]
    drawn = pymupdf.open("p.pdf")[0].get_pixmap(dpi=round(0.127 * pixels_wide))
    images = [
        np.asarray(page.render(scale=pixels_wide / page.get_width()).to_pil()),
        np.frombuffer(drawn.samples, np.uint8).reshape(drawn.height, drawn.width, 3),
        pixels("p.pdf", pixels_wide),
    ]
    middle = slice(pixels_wide // 4, 3 * pixels_wide // 4)
    wanted, *tones = (image[middle, middle, :3].mean(axis=(0, 1)) for image in [pixels("p.png"), *images])
    assert np.abs(tones - wanted).max() < 18
    subprocess.run(["qpdf", "--check", "p.pdf"], check=True, capture_output=True)


@pytest.mark.parametrize("extension", ["svg", "dxf", "pdf"])
def test_tiny_edges_keep_their_precision(extension):
    cli(f"run penrose -g 4 --edge-length 400nm -o p.{extension}")
    if extension == "svg":
        paths = ElementTree.parse("p.svg").iterfind(".//{*}path")
        tiles = [np.array(re.findall(r"[\d.e-]+", path.get("d")), float).view(complex) for path in paths]
        sides = np.abs(np.diff(tiles))
    elif extension == "dxf":
        sides = np.abs(
            np.diff([np.array(line.get_points("xy")) @ [1, 1j] for line in ezdxf.readfile("p.dxf").modelspace()])
        )
    else:
        lines = [item for path in pymupdf.open("p.pdf")[0].get_drawings() for item in path["items"] if item[0] == "l"]
        sides = np.array([abs(end - start) for _, start, end in lines]) * 25.4 / 72
    assert sides.size > 100 and np.abs(sides * 1e6 - 400).max() < (0.2 if extension == "pdf" else 0.01)


@pytest.mark.parametrize("name", ["penrose", "ammann-beenker", "lancon-billard"])
def test_zeros_are_zero_and_mirror_points_have_the_same_digits(name):
    rule(name).grow(5).save("p.csv")
    rows = list(csv.DictReader(Path("p.csv").read_text().splitlines()))
    for column in ("x", "y", "internal_x1", "internal_y1"):
        sizes = np.unique([abs(float(row[column])) for row in rows])
        assert sizes[0] == 0 and np.diff(sizes).min() > 1e-9


def ink(title):
    cli(f"sheet chair -g 0 --set 'name = \"{title}\"' -o s.png --size 500")
    return np.abs(pixels("s.png")[:90, :, :3] - [252, 250, 245]).sum(axis=2).sum(axis=0)


def test_hebrew_runs_from_right_to_left():
    # The narrow yod is tiny, and final mem is heavy.
    columns = ink("םם יי")
    inked = np.flatnonzero(columns)
    middle = (inked[0] + inked[-1]) // 2
    assert columns[middle:].sum() > 1.5 * columns[:middle].sum()


def test_a_persian_name_keeps_its_non_joiner_and_is_shaped_by_it():
    assert rule("chair", name="کاشی\u200cها").name == "کاشی\u200cها"
    assert not np.array_equal(ink("کاشی\u200cها"), ink("کاشیها"))


def test_a_title_that_cannot_be_set_is_warned_of(monkeypatch):
    assert "no font has" in cli("sheet chair -g 0 --set 'name = \"\U00018b00\"' -o s.pdf").stderr
    assert cli("sheet chair -g 0 --set 'name = \"שלום\"' -o s.pdf").stderr == ""
    monkeypatch.setattr(lettering, "load_pango", lambda: None)
    assert "without Pango" in cli("sheet chair -g 0 --set 'name = \"שלום\"' -o s.pdf").stderr


def test_arcs_show_on_white_tiles_and_take_a_colour():
    found = rule("penrose", palette=["white", "white"], decorate="arcs", generations=3)
    found.grow().save("p.svg")
    strokes = re.findall(r'stroke="(#\w+)" stroke-width="([\d.]+)"', Path("p.svg").read_text(encoding="utf-8"))
    assert len(set(strokes)) == 3 and "#ffffff" not in dict(strokes)
    found.grow(color={"arcs": "lime"}).save("p.png", size=600)
    assert share_of(pixels("p.png"), "#00ff00") > 0.02
