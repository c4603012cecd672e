"""Parts and solids, in ezdxf, MuPDF and trimesh."""

import re
from collections import Counter

import numpy as np
import pymupdf
import pytest
import shapely
import trimesh

import rhomblang
from tests.support.patches import rule
from tests.support.reading import dxf_lines, dxf_polygons, dxf_texts


def captions(path):
    found = (re.fullmatch(r"(\d+): (\d+) × (.*)", re.sub(r"(?<=\d),", "", text)) for text, _ in dxf_texts(path))
    return [(int(match[1]), int(match[2]), match[3]) for match in found if match]


def test_mirror_images_are_counted_apart_and_turns_are_not(tmp_path):
    for name, label in (("hat", "hat"), ("pinwheel", "triangle")):
        patch = rule(name).grow(crop="disc 15", border="touch")
        patch.save(tmp_path / "a.dxf", view="parts", edge_length=10)
        counts = {name: count for _, count, name in captions(tmp_path / "a.dxf")}
        assert counts == {label: (~patch.mirrored).sum(), f"{label}, mirrored": patch.mirrored.sum()}
        assert shapely.area(dxf_polygons(tmp_path / "a.dxf")) == pytest.approx([100 * patch.polygons()[0].area] * 2)


def test_types_of_one_shape_are_one_part_unless_they_are_marked(tmp_path):
    counts = []
    for decorate in ("none", "arrows"):
        rule("harriss-4").grow(decorate=decorate).save(tmp_path / "a.dxf", view="parts")
        counts.append(len(captions(tmp_path / "a.dxf")))
    assert counts == [2, 3]


@pytest.mark.parametrize("keys", [{}, {"sides": "jigsaw"}, {"gap": "1mm", "rotate": 10}])
@pytest.mark.filterwarnings("ignore:the gap leaves")
def test_the_layout_has_the_numbers_and_the_shapes_of_the_parts(keys, tmp_path):
    patch = rule("penrose").grow(crop="rect 16cm 12cm", edge_length=20, border="clip", decorate="labels", **keys)
    patch.save(tmp_path / "parts.dxf", view="parts")
    patch.save(tmp_path / "floor.dxf")
    parts = dxf_polygons(tmp_path / "parts.dxf", "cut")
    tiles = dxf_polygons(tmp_path / "floor.dxf")
    labels = dxf_texts(tmp_path / "floor.dxf")
    assert Counter(int(text) for text, _ in labels) == {n: count for n, count, _ in captions(tmp_path / "parts.dxf")}
    assert len(labels) == len(tiles) > len(parts) > 10
    for text, point in labels:
        assert shapely.area(tiles[shapely.contains(tiles, point)]) == pytest.approx(
            [parts[int(text) - 1].area], abs=1e-3
        )


def test_an_allowance_grows_each_part(tmp_path):
    patch = rule("ammann-beenker").grow(2)
    patch.save(tmp_path / "a.dxf", view="parts", edge_length=40, allowance="0.15mm")
    assert dxf_polygons(tmp_path / "a.dxf")[0].area == pytest.approx(40.3**2)
    with pytest.warns(rhomblang.RhombWarning, match="`allowance` has no effect"):
        patch.save(tmp_path / "a.dxf", allowance=1)


@pytest.mark.parametrize(("edge", "least"), [("60mm", 3), ("30cm", 30)])
def test_every_page_has_a_true_ruler_and_every_part_is_there(edge, least, tmp_path):
    patch = rule("penrose").grow(crop="rect 7 5", border="clip", seed=1, edge_length=edge)
    patch.save(tmp_path / "a.pdf", view="parts", page="A4")
    patch.save(tmp_path / "a.dxf", view="parts")
    pages = list(pymupdf.open(tmp_path / "a.pdf"))
    assert len(pages) >= least
    for page in pages:
        assert page.rect.width == pytest.approx(210 * 72 / 25.4, abs=0.01) and "100 mm" in page.get_text()
        assert page.get_drawings()[-1]["rect"].width == pytest.approx(100 * 72 / 25.4, abs=0.05)
        assert all(page.rect.contains(drawing["rect"]) for drawing in page.get_drawings())
    numbers = {int(number) for page in pages for number in re.findall(r"(\d+): \d+ ×", page.get_text())}
    assert numbers == {number for number, _, _ in captions(tmp_path / "a.dxf")}


@pytest.mark.parametrize(
    ("name", "keys", "view"),
    [
        ("penrose", {}, "net"),
        ("penrose", {"sides": "jigsaw", "border": "clip", "rotate": 20}, "net"),
        ("hat", {"gap": "0.4mm"}, "net"),
        ("pinwheel", {}, "net"),
        ("hat", {}, "parts"),
        ("spectre", {"sides": "curved", "gap": "0.2mm"}, "parts"),
    ],
)
def test_solids_are_watertight_and_have_the_right_volume(name, keys, view, tmp_path):
    patch = rule(name).grow(crop="rect 7 6", edge_length=15, outlines=0, **keys)
    patch.save(tmp_path / "a.stl", thickness="4mm", view=view)
    patch.save(tmp_path / "a.dxf", view=view)
    mesh = trimesh.load(tmp_path / "a.stl")
    polygons = dxf_polygons(tmp_path / "a.dxf")
    assert mesh.is_watertight and mesh.is_winding_consistent and mesh.body_count == len(polygons)
    assert mesh.volume == pytest.approx(4 * shapely.area(polygons).sum(), rel=1e-4)
    assert mesh.bounds[:, 2].tolist() == [0, 4]
    if name == "penrose" and not keys:
        assert mesh.volume == pytest.approx(4 * 15**2 * shapely.area(patch.polygons()).sum(), rel=1e-4)
        assert np.allclose(mesh.bounds[:, :2].ravel(), shapely.total_bounds(polygons), atol=1e-3)


def test_the_ruler_has_true_millimetres_and_quarter_inches():
    rule("chair").grow(1).save("a.dxf", view="parts")
    base, *ticks = shapely.bounds(dxf_lines("a.dxf", "ruler")).tolist()
    above = [left - base[0] for left, _, _, top in ticks if top > base[3]]
    below = [left - base[0] for left, bottom, _, _ in ticks if bottom < base[1]]
    assert above == pytest.approx(np.arange(101), abs=1e-3) and below == pytest.approx(6.35 * np.arange(16), abs=1e-3)
