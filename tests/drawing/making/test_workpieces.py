"""Shaped sides, gaps and rooms, judged by shapely on the polygons that ezdxf reads from a DXF."""

import itertools
import json

import ezdxf
import numpy as np
import pytest
import shapely
from PIL import Image

import rhomblang
from tests.support.cases import MAIN_RULES, exhaustive_beyond
from tests.support.patches import WHOLE, rule
from tests.support.reading import dxf_polygons

ELL = [(0, 0), (12, 0), (12, 5), (6, 5), (6, 10), (0, 10)]


def drawn(patch, folder, **options):
    patch.save(folder / "a.dxf", edge_length=10, **options)
    return dxf_polygons(folder / "a.dxf")


def small(name, **keys):
    size = np.sqrt(shapely.area(rule(name).grow(1, crop="none").polygons()).max())
    return rule(name).grow(crop=("disc", round(4 * size, 1)), generations="auto", outlines=0, decorate="none", **keys)


@pytest.mark.parametrize(
    ("name", "sides"), exhaustive_beyond(MAIN_RULES, itertools.product(WHOLE, ("jigsaw", "curved")))
)
@pytest.mark.filterwarnings("ignore::rhomblang.RhombWarning")
def test_shaped_tiles_fit_exactly(name, sides, tmp_path):
    patch = small(name, sides=sides, border="solid")
    polygons = drawn(patch, tmp_path)
    union = shapely.union_all(shapely.buffer(polygons, 1e-5, join_style="mitre"))
    plain = shapely.union_all(shapely.buffer(patch.polygons(), 1e-6, join_style="mitre"))
    assert len(polygons) == len(patch) and shapely.is_valid(polygons).all()
    assert shapely.area(polygons).sum() == pytest.approx(union.area, rel=2e-5)
    assert union.geom_type == "Polygon" and len(union.interiors) == len(plain.interiors)
    if not patch._data.shapes.corners_on_sides or name in ("hat", "spectre", "pinwheel"):
        assert shapely.get_num_coordinates(polygons).min() > 15


def sides_of(name, sides):
    """Each side of each prototile as a curve from 0 to 1, with its edge type and prime."""
    from rhomblang.drawing.making.outlines import Outlines
    from rhomblang.drawing.page import Page

    patch = small(name, sides=sides)._data
    outlines = Outlines(patch, Page(100, 100, 50, 0, 1, true_scale=True))
    for kind, steps in patch.shapes.sides.items():
        ring = outlines.rings(kind)[0]
        corners = patch.shapes.own_corners(kind)
        starts = [*(np.abs(ring - corner).argmin() for corner in corners), len(ring)]
        for step, start, end in zip(steps, starts, starts[1:], strict=False):
            points = np.append(ring, ring[0])[start : end + 1]
            yield step, (points - points[0]) / (points[-1] - points[0])


def mates(one, other):
    return len(one) == len(other) and np.allclose(one, 1 - other[::-1], atol=1e-3)


@pytest.mark.parametrize("name", ["penrose", "kite-dart"])
@pytest.mark.parametrize("sides", ["jigsaw", "curved"])
def test_sides_fit_only_by_the_matching_rules(name, sides):
    found = list(sides_of(name, sides))
    for step, curve in found:
        for other, theirs in found:
            assert mates(curve, theirs) == (step.edge == other.edge and step.primed != other.primed)


def test_the_curved_spectre_fits_no_mirror_image():
    curves = [curve for _, curve in sides_of("spectre", "curved")]
    assert all(any(mates(one, other) for other in curves) for one in curves)
    assert not any(mates(one, 1 - other[::-1].conj()) for one in curves for other in curves)


def test_an_edge_with_no_arrow_is_the_same_turned_round():
    assert all(mates(curve, curve) for _, curve in sides_of("sub-rosa-4", "jigsaw"))


def test_ones_own_curve_is_drawn_through_its_points(tmp_path):
    own = {"side": {"long": [(0, 0), (0.5, 0.1), (1, 0)]}, "crop": "none", "start": "tile kite"}
    assert shapely.get_num_coordinates(drawn(rule("kite-dart").grow(0, **own), tmp_path)).tolist() == [7]
    smooth = rule("kite-dart", **own | {"side": {"long": "((0, 0), (0.5, 0.1), (1, 0)) smooth"}})
    assert shapely.get_num_coordinates(drawn(smooth.grow(0), tmp_path))[0] > 10
    assert str(rhomblang.loads(str(smooth))) == str(smooth) and "smooth" in str(smooth)


def test_what_cannot_be_shaped_is_said(tmp_path):
    with pytest.raises(rhomblang.RhombError, match=r"tile `\w+` cross itself"):
        drawn(small("penrose", side="((0, 0), (0.5, 1.5), (1, 0))"), tmp_path)
    with pytest.raises(rhomblang.RhombError, match="only whole tiles"):
        drawn(rule("koch").grow(3, sides="curved"), tmp_path)
    with pytest.raises(rhomblang.RhombError, match="have no edge types"):
        rule("hat", side={"x": "((0, 0), (1, 0))"})
    with pytest.warns(rhomblang.RhombWarning, match="both ways round"):
        drawn(small("sub-rosa-4", side="((0, 0), (0.3, 0.1), (1, 0))"), tmp_path)
    with pytest.warns(rhomblang.RhombWarning, match="stay straight"):
        drawn(small("sadun-1-2", sides="curved"), tmp_path)


@pytest.mark.parametrize("name", ["penrose", "hat", "pinwheel"])
@pytest.mark.parametrize("gap", ["0.5mm", 0.05])
def test_a_gap_parts_neighbours_and_keeps_corners_sharp(name, gap, tmp_path):
    patch = small(name, gap=gap, border="touch")
    polygons = drawn(patch, tmp_path)
    one, other = shapely.STRtree(polygons).query(polygons, "dwithin", 0.6)
    assert shapely.distance(polygons[one], polygons[other])[one != other].min() == pytest.approx(0.5, abs=1e-4)
    expected = shapely.buffer(patch.polygons(), -0.025, join_style="mitre", mitre_limit=99)
    assert shapely.area(polygons).sum() == pytest.approx(100 * shapely.area(expected).sum())


def test_tiles_that_vanish_are_named_and_data_stays_exact(tmp_path):
    patch = small("penrose", gap=0.7)
    with pytest.warns(rhomblang.RhombWarning, match="nothing of every thin"):
        assert len(drawn(patch, tmp_path)) == (patch.types == patch.type_names.index("thick")).sum()
    with pytest.warns(rhomblang.RhombWarning, match=r"`gap` is not applied to \.json"):
        patch.save(tmp_path / "a.json")
    small("penrose").save(tmp_path / "b.json")
    assert (tmp_path / "a.json").read_bytes() == (tmp_path / "b.json").read_bytes()


@pytest.mark.parametrize(
    ("name", "keys"),
    [
        ("penrose", {}),
        ("penrose", {"rotate": 17, "sides": "jigsaw"}),
        ("hat", {"rotate": -100, "seed": 4}),
        ("pinwheel", {"rotate": 90}),
        ("chair", {"center": (20, 20), "generations": 6, "sides": "curved"}),
        ("harriss", {"rotate": 5}),
    ],
)
def test_a_concave_room_is_covered_and_stands_upright(name, keys, tmp_path):
    patch = rule(name, generations=None, outlines=0).grow(crop=ELL, border="clip", **keys)
    polygons = drawn(patch, tmp_path, margin=0)
    room = shapely.Polygon(10 * np.array(ELL))
    assert shapely.union_all(polygons).symmetric_difference(room).area < 0.01
    assert shapely.area(polygons).sum() == pytest.approx(room.area)


@pytest.mark.parametrize(("name", "rotate"), [("penrose", 0), ("penrose", 33), ("chair", 0), ("hat", 70)])
def test_a_room_keeps_the_tiles_that_shapely_would(name, rotate):
    keys = {"generations": {"hat": 5}.get(name, 9), "center": {"penrose": (0, 0), "chair": (40, 40)}.get(name)}
    keys["center"] = keys["center"] or rule(name).grow(keys["generations"], crop="disc 30")._data.plan.center
    around = rule(name).grow(crop="disc 30", border="touch", **keys).polygons()
    corners = np.array(ELL) @ [1, 1j] * np.exp(-1j * np.radians(rotate)) + complex(*keys["center"])
    room = shapely.Polygon(np.column_stack([corners.real, corners.imag]))
    shares = shapely.area(shapely.intersection(around, room)) / shapely.area(around)
    for border, kept in (("touch", shares > 1e-9), ("inside", shares > 1 - 1e-9)):
        assert len(rule(name).grow(crop=ELL, rotate=rotate, border=border, **keys)) == kept.sum()


def test_a_room_that_is_not_covered_is_reported_even_if_its_origin_is():
    with pytest.warns(rhomblang.RhombWarning, match="does not cover"):
        rule("penrose").grow(3, crop=[(50, 50), (52, 50), (50, 52)])


def test_a_room_in_metres_is_counted_stored_and_read_back(tmp_path):
    keys = {"crop": "polygon ((0, 0), (2.4m, 0), (240cm, 1), (1.2, 1), (1.2, 2), (0, 2)) m", "rotate": 18}
    with pytest.raises(rhomblang.RhombError, match="needs the length of an edge"):
        rule("penrose").grow(**keys)
    patch = rule("penrose").grow(edge_length="200mm", border="clip", **keys)
    assert len(patch) == len(rule("penrose").grow(crop=ELL, rotate=18))
    tiles, whole, _ = patch.pieces()
    thin = patch.types[tiles] == patch.type_names.index("thin")
    counts = f"thin: {(thin & whole).sum()} whole and {len(set(tiles[thin & ~whole]))} cut"
    assert counts in patch.save(tmp_path / "a.svg")[0]
    for file in (tmp_path / "a.npz", tmp_path / "a.json"):
        with pytest.warns(rhomblang.RhombWarning):
            patch.save(file)
        assert shapely.area(rhomblang.read(file).pieces()[2]).sum() == pytest.approx(90)
    stored = json.loads(file.read_text())
    assert (stored["version"], stored["rotate"]) == (2, 18) and np.allclose(stored["crop"]["points"], ELL)


@pytest.mark.parametrize(
    "crop",
    [
        "polygon ((0,0), (1,1), (1,0), (0,1))",
        "polygon ((0,0), (1,0))",
        "polygon ((0,0), (1,0), (2,0))",
        "polygon (1, 2, 3)",
        "polygon",
    ],
)
def test_a_bad_polygon_has_a_place_and_a_hint(crop):
    with pytest.raises(rhomblang.RhombError) as caught:
        rule("penrose", crop=crop)
    assert caught.value.diagnostics[0].span and caught.value.diagnostics[0].hint


@pytest.mark.parametrize(("radius", "size"), [(8, 400), (60, 300)])
def test_rotate_turns_the_picture_anticlockwise(radius, size, tmp_path):
    images = []
    for rotate in (0, 90):
        patch = rule("penrose").grow(crop=("disc", radius), rotate=rotate, center=(9, 4), border="clip", outlines=3)
        patch.save(tmp_path / "a.png", size=size)
        images.append(np.asarray(Image.open(tmp_path / "a.png"), float))
    assert np.abs(np.rot90(images[0]) - images[1]).mean() < 2 < np.abs(images[0] - images[1]).mean()


def test_shaped_lines_are_cut_once(tmp_path):
    patch = small("spectre", sides="jigsaw")
    polygons = drawn(patch, tmp_path)
    patch.save(tmp_path / "b.dxf", view="lines", edge_length=10)
    strokes = [shapely.LineString(line.get_points("xy")) for line in ezdxf.readfile(tmp_path / "b.dxf").modelspace()]
    border = shapely.union_all(shapely.buffer(polygons, 1e-5)).length
    assert shapely.length(strokes).sum() == pytest.approx((shapely.length(polygons).sum() + border) / 2, rel=1e-4)
