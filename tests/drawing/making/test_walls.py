"""Walls, trays and merged pieces, judged by trimesh and shapely."""

import numpy as np
import pytest
import shapely
import trimesh

from tests.support.patches import rule
from tests.support.reading import dxf_polygons
from tests.support.running import cli


@pytest.mark.parametrize(
    ("name", "generations", "keys"),
    [("penrose", 3, {}), ("hat", 1, {}), ("pinwheel", 2, {}), ("spectre", 1, {"sides": "curved"}), ("table", 2, {})],
)
def test_a_lattice_is_one_solid_with_a_hole_for_each_tile(name, generations, keys):
    patch = rule(name).grow(generations, crop="none", decorate="none", **keys)
    patch.save("a.stl", edge_length=20, wall="1.2mm", thickness=4)
    mesh = trimesh.load("a.stl")
    assert mesh.is_watertight and mesh.is_winding_consistent and mesh.body_count == 1
    assert mesh.euler_number == 2 - 2 * len(patch)
    if not keys:
        edges = shapely.union_all(shapely.boundary(patch.polygons()), grid_size=1e-6)
        assert mesh.volume == pytest.approx(4 * 20**2 * edges.buffer(0.03, join_style="mitre").area, rel=0.02)


def test_a_wall_that_closes_a_tile_is_refused():
    error = cli("run penrose -g 2 --edge-length 5mm --wall 3mm -o a.stl", 2).stderr
    # The thin rhomb is sin 36° edges high.
    assert "closes up every thin" in error and "2.94 mm" in error


def test_a_cutter_cuts_the_true_size():
    rule("chair").grow(1).save("a.stl", view="parts", edge_length=20, wall=1, thickness=10)
    mesh = trimesh.load("a.stl")
    assert mesh.is_watertight and mesh.euler_number == 0 and mesh.extents == pytest.approx([42, 42, 10])
    # It is rounded at the five outer corners.
    assert mesh.volume == pytest.approx(10 * (160 + 5 * np.pi / 4 - 1), rel=1e-3)


def test_the_pieces_fit_their_tray():
    patch = rule("hat").grow(1, crop="none", gap="0.4mm", decorate="none")
    patch.save("a.dxf", edge_length=10, frame="10mm"), patch.save("a.stl", edge_length=10, frame="10mm")
    *pieces, hollow, outside = sorted(dxf_polygons("a.dxf"), key=shapely.area)
    assert len(pieces) == len(patch) and hollow.contains(shapely.union_all(pieces))
    assert hollow.area == pytest.approx(100 * shapely.area(patch.polygons()).sum(), rel=0.02)
    assert outside.exterior.distance(hollow) == pytest.approx(10, abs=0.05)
    mesh = trimesh.load("a.stl")
    assert mesh.is_watertight and mesh.body_count == len(patch) + 1


@pytest.mark.parametrize(("name", "levels"), [("chair", 1), ("pinwheel", 1), ("hat", 0)])
def test_merged_pieces_are_the_supertiles(name, levels):
    patch = rule(name).grow(2, crop="none", merge=levels, decorate="none", outlines=0)
    patch.save("a.dxf", edge_length=1)
    areas = np.bincount(np.unique(patch.ancestors(levels), return_inverse=True)[1], shapely.area(patch.polygons()))
    assert np.sort(shapely.area(dxf_polygons("a.dxf"))) == pytest.approx(np.sort(areas), rel=1e-4)


def test_a_negative_allowance_shrinks_a_part():
    rule("chair").grow(1).save("a.dxf", view="parts", edge_length=20, allowance="-0.5mm")
    assert min(shapely.area(dxf_polygons("a.dxf"))) == pytest.approx(1200 - 160 * 0.5 + 4 * 0.25, rel=1e-3)
