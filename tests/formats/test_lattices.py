"""What physicists read: the hat's true corners, and where a far or wrapped patch lies in the plainer formats."""

import csv
import json
from fractions import Fraction
from pathlib import Path

import ase.io
import numpy as np
import pytest
import shapely
import trimesh

import rhomblang
from tests.support.patches import rule


def zero_modes(patch, flux=0):
    """`flux` is in quanta to a tile, in Landau's gauge."""
    (x, y), (u, v) = patch.vertices[patch.edges.T].transpose(0, 2, 1)
    hops = np.zeros((len(patch.vertices),) * 2, complex)
    hops[*patch.edges.T] = np.exp(2j * np.pi * flux / patch.polygons()[0].area * (x + u) / 2 * (v - y))
    return int((np.abs(np.linalg.eigvalsh(hops + hops.conj().T)) < 1e-8).sum())


def test_the_hats_true_corners_have_the_published_zero_modes():
    every, corners = (rule("hat").grow(2, crop="none", vertices=vertices) for vertices in ("all", "corners"))
    assert (len(corners), corners.mirrored.sum(), len(every.vertices), len(corners.vertices)) == (169, 22, 1144, 1084)
    assert (zero_modes(corners), zero_modes(corners, 0.5)) == (8, 22)
    assert np.array_equal(corners.neighbors, every.neighbors) and corners.tiles.shape == (169, 13)


@pytest.mark.parametrize(
    ("name", "keys"),
    [
        ("hat", {}),
        ("chair", {}),
        ("chair", {"wrap": True, "start": "tile chair"}),
        ("n = 2; edge = (0, 0); tile t = (2*0, 1, 2*2, 3)", {}),
    ],
)
@pytest.mark.parametrize("file", ["a.json", "a.npz"])
def test_true_corners_are_stored_and_read_back(name, keys, file):
    patch = rule(name, vertices="corners").grow(2, crop="none", **keys)
    patch.save(file)
    back = rhomblang.read(file)
    assert np.array_equal(back.edges, patch.edges) and np.array_equal(back.tiles, patch.tiles)
    assert shapely.equals(
        shapely.set_precision(back.polygons(), 1e-6), shapely.set_precision(patch.polygons(), 1e-6)
    ).all()


def test_vertices_is_printed_and_warns_where_it_does_nothing():
    assert "vertices = corners" in str(rule("hat", vertices="corners"))
    with pytest.warns(rhomblang.RhombWarning, match="`vertices` has no effect"):
        rule("penrose").grow(2, vertices="corners").save("a.json")


def rows(path):
    with open(path, newline="", encoding="utf-8") as stream:
        return list(csv.DictReader(stream))


def test_a_far_patch_keeps_its_origin():
    patch = rule("penrose").grow(200, crop="disc 3", center=(10**30, -(10**29)))
    for file in ("a.csv", "a.xyz", "a.geojson"):
        patch.save(file)
    origin = json.loads(Path("a.geojson").read_text())["origin"]
    assert ase.io.read("a.xyz").info["patch_origin"] == "({}, {})".format(*origin)
    assert {(row["origin_x"], row["origin_y"]) for row in rows("a.csv")} == {tuple(origin)}
    middle = patch.vertices.mean(axis=0)
    assert abs(Fraction(origin[0]) - 10**30 + middle[0]) < 1 and abs(Fraction(origin[1]) + 10**29 + middle[1]) < 1


def test_a_wrapped_table_keeps_its_periods():
    patch = rule("ammann-beenker").grow(2, start="tile square", wrap=True)
    for table in ("vertices", "tiles"):
        patch.save(f"{table}.csv", table=table)
    first = rows("vertices.csv")[0]
    assert [[float(first[f"period{i}_{axis}"]) for axis in "xy"] for i in (1, 2)] == patch.periods.tolist()
    for row in rows("tiles.csv"):
        shifts = np.array([[int(row[f"vertex{i}_shift{j}"]) for j in (1, 2)] for i in range(1, 5)])
        corners = patch.vertices[[int(row[f"vertex{i}"]) for i in range(1, 5)]] + shifts @ patch.periods
        assert shapely.Polygon(corners).length == pytest.approx(4)
    patch.save("a.geojson")
    assert json.loads(Path("a.geojson").read_text())["periods"] == patch.periods.tolist()


def test_xyz_is_ascii_and_says_where_bonds_come_from():
    rule("penrose", name='Gähler–"π"').grow(2).save("a.xyz")
    atoms = ase.io.read("a.xyz")
    assert Path("a.xyz").read_bytes().isascii() and "edges" in atoms.info["bonds"]
    assert atoms.info["name"] == 'Gahler-"\\u03c0"'


def test_a_negative_tile_of_a_mesh_faces_downwards():
    patch = rule("full-dent").grow(2, crop="none")
    patch.save("a.obj")
    mesh = trimesh.load("a.obj", force="mesh", process=False)
    signed_area = shapely.area(patch.polygons()) @ np.sign(patch.weights)
    assert patch.weights.min() < 0 and mesh.area_faces @ mesh.face_normals[:, 2] == pytest.approx(signed_area)
