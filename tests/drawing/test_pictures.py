import itertools
import re
import subprocess
from pathlib import Path
from xml.etree import ElementTree

import ezdxf
import numpy as np
import pytest
import shapely
from PIL import Image
from scipy.spatial import KDTree

import rhomblang
from rhomblang.drawing import colors
from rhomblang.drawing.decorations import Decorator
from rhomblang.drawing.fitting import page_of
from rhomblang.drawing.page import Layout
from rhomblang.drawing.pen import Pen
from rhomblang.engine.tiles import signed
from rhomblang.model.palettes import PALETTES
from rhomblang.resolving.net import Net
from tests.support.patches import layers, rule, scatter
from tests.support.running import cli, pixels, share_of

BLUE, GOLD = PALETTES["dusk"].colors[:2]
SVG = "{http://www.w3.org/2000/svg}"


def at(image, patch, probes):
    """The colours at points of a picture that was saved with no margin."""
    low, high = patch.vertices.min(axis=0), patch.vertices.max(axis=0)
    x, y = ((probes - low) / (high - low)).T
    return image[((1 - y) * image.shape[0]).astype(int), (x * image.shape[1]).astype(int)]


def clear_of_edges(patch, count):
    probes = scatter(patch.vertices.min(axis=0), patch.vertices.max(axis=0), count)
    return probes[~shapely.dwithin(shapely.multilinestrings(patch.vertices[patch.edges]), shapely.points(probes), 0.13)]


@pytest.mark.parametrize("extension", ["png", "pdf", "svg"])
@pytest.mark.parametrize(
    "keys", [{"crop": "disc 13", "seed": 1}, {"crop": "disc 13", "center": (10**30, 0)}, {"generations": 3}]
)
def test_each_tile_is_drawn_in_its_place_and_colour(extension, keys):
    patch = rule("lancon-billard", background="white", color={"T2": "red", "T4": "blue"}).grow(**keys)
    patch.save(f"p.{extension}", margin=0, size=1000)
    probes = clear_of_edges(patch, 1500)
    expected = np.array([[255, 255, 255], [255, 0, 0], [0, 0, 255]])[layers(patch.polygons(), patch.types + 1, probes)]
    assert np.abs(at(pixels(f"p.{extension}", 1000), patch, probes)[:, :3] - expected).max() < 10


@pytest.mark.parametrize("extension", ["png", "pdf", "svg"])
def test_a_signed_patch_shows_its_net_result(extension):
    paint = {"T1": "red", "T3": "red", "negative": "blue"}
    patch = rule("n = 5; edge = (1, -1); start = tile 1; background = white; stroke = none", color=paint).grow(5)
    patch.save(f"p.{extension}", size=2000, margin=0)
    probes = clear_of_edges(patch, 9000)
    net = layers(patch.polygons(), patch.weights, probes)
    assert {-1, 0, 1, 2} <= set(net)
    expected = np.array([[255, 255, 255], [255, 0, 0], [0, 0, 255]])[np.sign(net)]
    assert np.abs(at(pixels(f"p.{extension}", 2000), patch, probes)[:, :3] - expected).max() < 10


@pytest.mark.parametrize("extension", ["png", "pdf"])
@pytest.mark.parametrize("keys", [{"generations": 5}, {"crop": "rect 50 30", "border": "clip", "decorate": "arcs"}])
@pytest.mark.exhaustive
def test_a_large_signed_patch_is_drawn_in_parts_with_the_pieces_of_its_data(keys, extension, monkeypatch):
    monkeypatch.setattr(signed, "CHUNK", 300)
    patch = rule("half-dent", generations=None).grow(**keys)
    patch.save(f"streamed.{extension}", size=1200)
    assert patch._data.held is None and 0 < len(patch._net.contested.patch) < len(patch)
    monkeypatch.setattr(Net, "streams", False)
    patch.save(f"whole.{extension}", size=1200)
    assert patch._data.held is not None
    difference = np.abs(pixels(f"streamed.{extension}", 1200) - pixels(f"whole.{extension}", 1200))
    # A clipped frame's line lies inside the crop in one, and astride it in the other.
    assert (difference[70:-70, 70:-70] > 100).any(axis=2).mean() < 0.001


def test_the_signed_view_marks_negative_tiles_that_the_net_view_hides():
    patch = rule("harriss", color={"negative": "#00ff00"}).grow()
    patch.save("net.png", size=900)
    patch.save("signed.png", size=900, view="signed")
    assert share_of(pixels("net.png"), "#00ff00") == 0 < share_of(pixels("signed.png"), "#00ff00")


@pytest.mark.parametrize("extension", ["png", "pdf", "svg"])
@pytest.mark.parametrize("name", ["penrose", "full-dent"])
def test_no_seams(name, extension):
    found = rule(name, generations=None, stroke=None, palette=["black"] * 4, background="white")
    found.grow(crop="rect 12 12", border="clip").save(f"p.{extension}", margin=0, size=700)
    assert pixels(f"p.{extension}", 700)[3:-3, 3:-3, :3].max() < 32


def test_a_transparent_background():
    rule("penrose").grow(3, background="transparent", color={"thick": "#ff000080"}).save("p.png", size=400)
    image = pixels("p.png")
    assert image[0, 0, 3] == 0
    assert np.all(image == [255, 0, 0, 128], axis=2).mean() > 0.2


def test_a_pdf_is_vector_and_stores_supertiles_once():
    patch = rule("penrose").grow(crop="disc 200")
    patch.save("p.pdf")
    assert Path("p.pdf").stat().st_size < 7 * len(patch)
    assert len(subprocess.check_output(["pdfimages", "-list", "p.pdf"]).splitlines()) == 2


def test_a_page_and_an_edge_length_fill_the_sheet():
    cli("run lancon-billard-4 --page A4 --margin 10mm --edge-length 2cm --dpi 50 -o p.svg -o p.dxf -o p.pdf -o p.png")
    assert pixels("p.svg").shape[:2] == (1123, 794)
    assert pixels("p.png").shape[:2] == (585, 413)
    assert "(A4)" in subprocess.check_output(["pdfinfo", "p.pdf"], text=True)
    with Image.open("p.png") as image:
        assert image.info["dpi"] == pytest.approx((50, 50), abs=0.1)
    document = ezdxf.readfile("p.dxf")
    auditor = document.audit()
    assert not auditor.errors and not auditor.fixes and document.units == ezdxf.units.MM
    shapes = [shapely.Polygon(line.get_points("xy")) for line in document.modelspace()]
    assert shapely.total_bounds(shapes) == pytest.approx([10, 10, 200, 287])
    assert shapely.area(shapes).sum() == pytest.approx(190 * 277)
    assert shapely.area(shapes).max() == pytest.approx(400)


@pytest.mark.parametrize(
    ("page", "size"),
    [
        ("A3", (297, 420)),
        ("a3-landscape", (420, 297)),
        ("letter", (215.9, 279.4)),
        ("600x400mm", (600, 400)),
        ("10 × 8 in", (254, 203.2)),
    ],
)
def test_page_sizes(page, size):
    rule("penrose").grow(1).save("p.svg", page=page)
    root = ElementTree.parse("p.svg").getroot()
    assert (root.get("width"), root.get("height")) == tuple(f"{side}mm" for side in size)


def test_the_library_fills_a_page_too():
    rule("penrose").fill("A5", "10mm", margin=0, border="inside").save("p.svg")
    assert ElementTree.parse("p.svg").getroot().get("width") == "148mm"
    with pytest.raises(rhomblang.RhombError, match="does not fit"):
        rule("penrose").grow().save("p.svg", page="A5", edge_length=20)


def test_svg_has_a_group_for_each_type_and_short_numbers():
    patch = rule("penrose").grow(color_by="orientation")
    patch.save("p.svg")
    groups = ElementTree.parse("p.svg").getroot().findall(f"{SVG}g")
    assert {g.get("class"): len(g.findall(f".//{SVG}path")) for g in groups} == dict(
        zip(patch.type_names, np.bincount(patch.types), strict=True)
    )
    assert not re.search(r"\.\d{4}", "".join(path.get("d") for g in groups for path in g.iter(f"{SVG}path")))


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("-o p.png --size 40000", "32,767 px"),
        ("-o p.pdf --page 6x1m", "14,400 pt"),
        ("-o p.svg --page B7", "not a page size"),
        ("-o p.svg --page A4 --margin 20cm", "no space"),
        ("-o p.svg --edge-length 3furlongs", "not a length"),
        ("-o p.png --size 0", "above 0"),
        ("-o p.png --dpi nan", "above 0"),
        ("-o p.dxf --crop 'disc 900'", "1,000,000 for .dxf"),
    ],
)
def test_pages_past_a_limit_are_refused(options, message):
    assert message in cli(f"run penrose {options}", 2).stderr
    assert not list(Path().iterdir())


@pytest.mark.parametrize("name", PALETTES)
def test_palettes_stay_distinct_with_20_shapes(name):
    palette = PALETTES[name]
    lab = colors.to_lab(colors.extended(palette.colors, 20, (palette.negative, palette.background, palette.stroke)))
    # About 0.02 can just be seen. Greys have only lightness to differ in.
    assert min(np.linalg.norm(a - b) for a, b in itertools.combinations(lab, 2)) > (0.017 if name == "gray" else 0.05)


def test_the_default_palette_is_distinct_without_red_and_green():
    lab = colors.to_lab(PALETTES["dusk"].colors)[:, [0, 2]]
    assert min(np.linalg.norm(a - b) for a, b in itertools.combinations(lab, 2)) > 0.1


@pytest.mark.parametrize(("color_by", "count"), [("type", 4), ("shape", 2), ("orientation", 10)])
def test_what_colour_depends_on(color_by, count):
    rule("half-dent", color_by=color_by, background=None).grow().save("p.svg")
    assert len(set(re.findall(r'fill="(#\w+)"', Path("p.svg").read_text(encoding="utf-8")))) == count


@pytest.mark.parametrize("extension", ["png", "pdf", "svg"])
@pytest.mark.parametrize("levels", [2, 5])
def test_colour_by_ancestor(levels, extension):
    found = rule("penrose", start="thick", crop="none", stroke=None)
    found.grow(8, color_by=f"ancestor {levels}").save(f"p.{extension}", size=1400)
    ancestors = found.info(generations=8 - levels)["counts"]
    image = pixels(f"p.{extension}", 1400)
    assert share_of(image, GOLD) / share_of(image, BLUE) == pytest.approx(
        0.618 * ancestors["thin"] / ancestors["thick"], rel=0.08
    )


def test_supertile_outlines_cut_the_patch_into_its_supertiles():
    patch = rule("chair").grow(3, start="chair", outlines=2)._data
    ends = patch.supertile_borders(2)
    faces = shapely.get_parts(shapely.polygonize([shapely.union_all(shapely.linestrings(ends.real, ends.imag))]))
    assert shapely.area(faces).tolist() == [48] * 4


def decorations(name, decorate):
    patch = rule(name).grow(crop="disc 7", decorate=decorate)
    data = patch._data
    pen = Pen(data.facts.style, data.shapes, page_of(data, Layout()))
    return patch, Decorator(decorate, pen, data).marks(data.shapes.located(data.tiles))


@pytest.mark.parametrize(
    "name", ["penrose", "ammann-beenker", "lancon-billard", "goodman-strauss", "socolar", "sub-rosa-5"]
)
def test_arcs_join_up_across_edges_in_colour_and_direction(name):
    patch, marks = decorations(name, "arcs")
    inside = shapely.union_all(patch.polygons()).buffer(-0.01)
    for mark in marks:
        arcs = mark.paths.points.reshape(-1, 7)
        ends = np.append(arcs[:, 0], arcs[:, 6])
        ways = np.append(arcs[:, 1] - arcs[:, 0], arcs[:, 5] - arcs[:, 6])
        distances, nearest = KDTree(ends.view(float).reshape(-1, 2)).query(ends.view(float).reshape(-1, 2), 2)
        inner = shapely.contains_xy(inside, ends.real, ends.imag)
        assert inner.sum() > 50 and distances[inner].max() < 1e-9
        assert np.allclose(np.sign(ways[nearest[inner]]).sum(axis=1), 0)


def test_penrose_has_one_arrowhead_on_single_edges_and_two_on_double():
    patch, (mark,) = decorations("penrose", "arrows")
    tips = mark.paths.points.reshape(-1, 3)[:, 1]
    edges = KDTree(patch.vertices[patch.edges].mean(axis=1)).query(np.column_stack([tips.real, tips.imag]))[1]
    assert set(np.bincount(edges, minlength=len(patch.edges))) == {1, 2}


def test_a_patch_shows_itself_in_a_notebook():
    Path("cell.png").write_bytes(rule("penrose").grow(3)._repr_png_())
    assert share_of(pixels("cell.png"), BLUE) > 0.2


@pytest.mark.parametrize("border", ["touch", "inside"])
def test_long_outlines_end_at_the_crop(border, tmp_path):
    rule("pinwheel").grow(crop="disc 6", border=border, outlines=3).save(tmp_path / "a.dxf", edge_length=1)
    lines = ezdxf.readfile(tmp_path / "a.dxf").modelspace().query('*[layer=="supertiles"]')
    assert 5 < np.ptp([point for line in lines for point in line.get_points("xy")], axis=0).max() <= 12.001
