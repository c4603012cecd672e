"""What slicers, lasers and printers need of a file, and what someone who orders tiles needs of a bill."""

import re
import subprocess
import warnings
from collections import Counter
from pathlib import Path
from xml.etree import ElementTree

import ezdxf
import numpy as np
import pymupdf
import pytest
import shapely

from rhomblang.drawing.making.cut_patterns import MAX_PATTERNED_TILES
from tests.support.patches import rule
from tests.support.reading import dxf_lines, dxf_polygons
from tests.support.running import cli


def said(patch, file, **options):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        patch.save(file, **options)
    return "\n".join(str(warning.message) for warning in caught)


@pytest.mark.parametrize(
    ("gap", "view", "slab"), [(None, "net", 1), ("0.1mm", "net", 1), ("0.15mm", "net", 0), (None, "parts", 0)]
)
def test_solids_that_a_slicer_would_join_are_warned_of(gap, view, slab):
    assert ("slab" in said(rule("hat").grow(1, crop="none", gap=gap), "a.stl", view=view, edge_length=10)) == slab


def test_what_a_solid_drops_is_named():
    assert "`decorate` is not carried" in said(rule("penrose").grow(1, decorate="arcs", gap=0.1), "a.stl")
    assert "`palette` is not carried" in cli("run penrose -g 1 --palette ocean -o a.stl").stderr


def test_dxf_keeps_colours_and_hands():
    patch = rule("pinwheel").grow(2, crop="none", color_by="map", outlines=0)
    patch.save("a.dxf")
    patch.save("a.svg")
    document = ezdxf.readfile("a.dxf")
    tiles = document.modelspace().query("LWPOLYLINE")
    hands = Counter(tile.dxf.layer for tile in tiles)
    assert hands == {"triangle": (~patch.mirrored).sum(), "triangle-mirrored": patch.mirrored.sum()}
    colors = {"#" + bytes(tile.rgb or document.layers.get(tile.dxf.layer).rgb).hex() for tile in tiles}
    assert colors == set(re.findall(r'<g [^>]*fill="(#\w+)"', Path("a.svg").read_text())) and len(colors) > 2


def groups(path):
    return {group.get("class"): group for group in ElementTree.parse(path).getroot() if group.get("class")}


@pytest.mark.parametrize(("stroke", "width", "color"), [("none", 0.025, "#000000"), ("0.1mm red", 0.1, "#ff0000")])
@pytest.mark.parametrize("view", ["parts", "lines"])
def test_only_the_cut_is_a_line_that_a_laser_cuts(stroke, width, color, view):
    patch = rule("kite-dart").grow(1, crop="none", stroke=stroke, decorate="arcs" if view == "parts" else "none")
    patch.save("a.svg", view=view, edge_length=30, allowance=3)
    others = groups("a.svg")
    cut = others.pop("cut")
    assert (cut.get("fill"), cut.get("stroke"), float(cut.get("stroke-width"))) == ("none", color, width)
    others.pop("labels", None)
    assert all(float(group.get("stroke-width")) > 0.18 and group.get("stroke") != color for group in others.values())
    patch.save("a.dxf", view=view)
    assert "#" + bytes(ezdxf.readfile("a.dxf").layers.get("cut").rgb).hex() == color


@pytest.mark.parametrize(("options", "asked"), [({"view": "parts"}, True), ({"edge_length": 9}, True), ({}, False)])
def test_a_pdf_at_true_size_asks_to_be_printed_unscaled(options, asked):
    rule("penrose").grow(2).save("a.pdf", **options)
    subprocess.run(["qpdf", "--check", "a.pdf"], check=True, capture_output=True)
    document = pymupdf.open("a.pdf")
    assert (document.xref_get_key(document.pdf_catalog(), "ViewerPreferences/PrintScaling")[1] == "/None") == asked


def test_bills_count_by_type_and_by_colour():
    room = {"crop": "rect 100mm 100mm", "edge_length": 10, "center": (5, 5), "border": "clip"}
    patch = rule("thue-morse-2d").grow(**room)
    a, b = np.bincount(patch.types)
    assert patch.save("a.svg") == [f"a: {a} whole and 0 cut; b: {b} whole and 0 cut"]
    assert f"part 1 is {a} × a and {b} × b" in patch.save("a.svg", view="parts")
    colors = np.where(np.arange(100) < 30, "red", "blue")
    reds = (patch.types[:30] == 0).sum()
    assert f"a in #ff0000: {reds} whole" in patch.save("a.svg", colors=colors)[0]
    assert "× turtle" in rule("turtle").grow(1, crop="none").save("a.svg", view="parts")[0]


@pytest.mark.parametrize("name", ["penrose", "hat", "spectre", "pinwheel", "ammann-beenker", "sphinx"])
def test_a_map_uses_its_colours_about_equally(name):
    rule(name).grow(color_by="map", outlines=0).save("a.dxf")
    document = ezdxf.readfile("a.dxf")
    counts = Counter(tile.rgb or document.layers.get(tile.dxf.layer).rgb for tile in document.modelspace())
    assert max(counts.values()) < 1.1 * min(counts.values())


def loose_ends(lines, region):
    ends = shapely.get_coordinates([*shapely.get_point(lines, 0), *shapely.get_point(lines, -1)])
    inner = shapely.points(ends[shapely.contains_xy(region, *ends.T)])
    assert len(inner) > 20
    return int((np.bincount(shapely.STRtree(inner).query(inner, "dwithin", 1e-4)[0]) < 2).sum())


@pytest.mark.parametrize("name", ["table", "sphinx", "pinwheel", "p-pentomino", "hat", "ammann-a2", "golden-triangle"])
def test_arcs_have_no_loose_end(name):
    patch = rule(name, generations=None).grow(crop="disc 12", decorate="arcs", outlines=0, border="touch")
    assert said(patch, "a.dxf", edge_length=10) == ""
    region = shapely.union_all(shapely.buffer(dxf_polygons("a.dxf"), 1e-4)).buffer(-0.01)
    assert loose_ends(dxf_lines("a.dxf", "arcs"), region) == 0


def test_past_the_limit_on_patterns_loose_arcs_get_a_warning():
    patch = rule("golden-triangle", generations=None).grow(crop="disc 250", decorate="arcs", outlines=0)
    assert len(patch) > MAX_PATTERNED_TILES and "arcs end loose" in said(patch, "a.png", size=100)


def test_arcs_stay_inside_their_parts_and_parts_inside_the_room():
    comb = [(0, 0), (6, 0), (6, 5), (3.1, 5), (3, 0.7), (2.9, 5), (0, 5)]
    patch = rule("kite-dart").grow(crop=comb, border="clip", decorate="arcs")
    patch.save("a.dxf", view="parts")
    parts = shapely.union_all(shapely.buffer(dxf_polygons("a.dxf", "cut"), 1e-3))
    assert shapely.contains(parts, dxf_lines("a.dxf", "arcs")).all()
    assert shapely.area(patch.pieces()[2]).sum() == pytest.approx(shapely.Polygon(comb).area)


@pytest.mark.parametrize("keys", [{"sides": "jigsaw"}, {"border": "solid"}, {"border": "inside"}])
@pytest.mark.parametrize("name", ["penrose", "table", "hat"])
def test_outlines_run_only_along_the_sides_of_tiles(name, keys):
    radius, levels = (12, 1) if name == "hat" else (6, 2)
    rule(name, generations=None).grow(crop=("disc", radius), outlines=levels, **keys).save("a.dxf", edge_length=10)
    sides = shapely.STRtree(shapely.boundary(dxf_polygons("a.dxf")))
    points = shapely.points(shapely.get_coordinates(shapely.segmentize(dxf_lines("a.dxf", "supertiles"), 2)))
    assert len(np.unique(sides.query(points, "dwithin", 1e-3)[0])) == len(points) > 100


@pytest.mark.parametrize("keys", [{"border": "clip"}, {"gap": 0.1}, {"gap": 0.1, "border": "clip"}, {}])
@pytest.mark.parametrize("name", ["penrose", "golden-triangle", "table"])
def test_shaped_lines_are_the_sides_of_the_tiles_once(name, keys):
    patch = rule(name, generations=None).grow(crop="rect 9 7", sides="jigsaw", outlines=0, **{"border": "touch"} | keys)
    patch.save("a.dxf", edge_length=10)
    patch.save("b.dxf", edge_length=10, view="lines")
    polygons = dxf_polygons("a.dxf")
    border = shapely.union_all(shapely.buffer(polygons, 1e-5)).length
    wanted = (shapely.length(polygons).sum() + border) / 2
    assert shapely.length(dxf_lines("b.dxf", "cut")).sum() == pytest.approx(wanted, rel=1e-4)


def test_decorations_are_scored_before_anything_is_cut_loose():
    cli("run penrose --crop 'disc 3' --set 'decorate = arcs' --view lines -o a.svg")
    sheet = Path("a.svg").read_text(encoding="utf-8")
    assert 0 < sheet.rindex('stroke="#0000ff"') < sheet.index('stroke="#000000"')
