"""Trays and walls have the size that was asked for, and lie on their page with all else."""

from pathlib import Path

import numpy as np
import pytest
import shapely
import trimesh

from tests.pairs.judging import numbers, read_svg
from tests.support.cases import MAIN_RULES, exhaustive_beyond
from tests.support.patches import CATALOGUE, WHOLE, rule
from tests.support.reading import dxf_polygons
from tests.support.running import cli, pixels, share_of


@pytest.mark.parametrize("name", exhaustive_beyond(MAIN_RULES, CATALOGUE))
def test_a_round_tray_is_on_the_page(name):
    # Signed tiles may pile up in a generation that is large enough for this disc.
    generations = "-g auto" if name in WHOLE else ""
    cli(f"run {name} {generations} --crop 'disc 5' --frame 8mm --edge-length 10mm --view lines -o t.svg")
    sheet = read_svg("t.svg")
    points = np.concatenate([line for lines in sheet.paths.values() for line in lines])
    assert points.min() > 0 and (points.max(axis=0) < sheet.size).all()
    assert np.ptp(points, axis=0).min() >= 2 * (50 + 8) - 0.1 or name not in WHOLE


@pytest.mark.parametrize("name", ["penrose", "table", "pinwheel", "danzer-7-a"])
def test_clipped_walls_stand_half_their_width_outside_the_room(name):
    room = "--edge-length 20mm --crop 'rect 200mm 100mm' --set 'border = clip' --wall 4mm"
    cli(f"run {name} {room} -o w.stl -o w.dxf")
    assert trimesh.load("w.stl").extents == pytest.approx([204, 104, 3], abs=1e-3)
    outside, *holes = sorted(dxf_polygons("w.dxf"), key=shapely.area, reverse=True)
    assert outside.area == pytest.approx(204 * 104, rel=1e-5)
    # The holes of cut tiles leave a whole wall, both at the border and between them.
    assert shapely.distance(outside.exterior, holes).min() == pytest.approx(4, abs=1e-3)
    one, other = np.triu_indices(len(holes), 1)
    assert shapely.distance(np.array(holes)[one], np.array(holes)[other]).min() == pytest.approx(4, abs=1e-3)


def test_a_tray_that_cannot_be_on_the_page_is_refused():
    line = "run hat --page A4 --margin 0mm --edge-length 20mm --set 'border = touch' --frame 8mm -o a.pdf"
    assert "would run off the 210 × 297 mm page" in cli(line, 2).stderr and not Path("a.pdf").exists()


@pytest.mark.parametrize("frame", [None, "3mm"])
def test_the_copies_of_a_wrapped_cell_have_their_strands(frame):
    keys = {"decorate": "truchet 0.3 #000000", "palette": ["#ffffff"], "background": "#ffffff"}
    rule("n = 2; edge = (0, 0); start = tile 1").grow(2, wrap=True, **keys).save("a.png", frame=frame, size=400)
    corner = pixels("a.png")[:45, :45]
    # A copy is painted at a third of its strength.
    assert 0.2 < 1 - share_of(corner, "#ffffff") < 0.9 and corner[..., :3].min() > 60


def test_lengths_are_limited_by_the_edge_and_not_by_the_millimetre():
    cli("run penrose -g 2 --crop none --edge-length 1um --wall 130nm --thickness 200nm -o a.stl")
    assert trimesh.load("a.stl", process=False).extents[2] == pytest.approx(0.0002)
    assert "outside the limits" in cli("run penrose -g 2 --edge-length 10m --wall 1nm -o b.stl", 2).stderr


@pytest.mark.parametrize("output", ["-o o.stl", "-o o.svg --view parts", "-o o.dxf --view lines", "-o o.png"])
def test_a_gap_that_leaves_nothing_to_make_is_an_error(output):
    assert "nothing to make" in cli(f"run penrose --set 'gap = 2' {output}", 2).stderr and not list(Path().iterdir())


def test_a_tray_with_no_piece_in_it_is_an_error():
    line = "run tritriangle --crop 'rect 12 0.3' --set 'gap = 0.3' --view parts --frame 8mm -o o.svg"
    assert "nothing to make" in cli(line, 2).stderr


def test_a_room_is_the_same_whichever_way_round_its_corners_are_listed():
    corners = [(0, 0), (6, 0), (6, 2), (3, 2), (3, 5), (0, 5)]
    for name, listed in (("one", corners), ("other", corners[::-1])):
        rule("penrose").grow(crop=listed, border="clip", gap=0.1, decorate="arcs").save(f"{name}.svg")
    assert Path("one.svg").read_bytes() == Path("other.svg").read_bytes()


def test_whole_tiles_that_stick_out_of_a_room_are_counted_as_cut():
    patch = rule("penrose").grow(crop="rect 9cm 6cm", center=(20, 7), edge_length=10)
    inside = shapely.covers(shapely.box(15.5, 4, 24.5, 10).buffer(1e-6), patch.polygons())
    report = "\n".join(patch.save("a.svg"))
    assert [sum(numbers(f"N {word}", report)) for word in ("whole", "cut")] == [inside.sum(), (~inside).sum()]
