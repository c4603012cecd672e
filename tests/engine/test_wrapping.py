import json
import shlex

import numpy as np
import pytest
import shapely

import rhomblang
from tests.support.patches import rule

CELLS = [
    ("ammann-beenker", "square", 2),
    ("ammann-beenker", "square", 0),
    ("lancon-billard", "2", 3),
    ("sub-rosa-5", "2", 1),
    ("chair", "chair", 3),
    ("table", None, 3),
    ("fibonacci-product-variant", None, 4),
]
SIGNED = [("harriss", "2", 2), ("half-dent", "1", 3), ("n = 5; edge = (1, -1)", "2", 3), ("koch", "1", 4)]


def wrapped(name, start, generations):
    return rule(name).grow(generations, wrap=True, **{"start": f"tile {start}"} if start else {})


def test_the_published_site_counts():
    patches = [wrapped("ammann-beenker", "square", g) for g in range(1, 5)]
    assert [(len(p.vertices), len(p.edges)) for p in patches] == [(v, 2 * v) for v in (7, 41, 239, 1393)]
    assert np.allclose(patches[1].periods, (1 + 2**0.5) ** 2 * np.eye(2))


@pytest.mark.parametrize("cell", CELLS)
def test_the_torus_is_what_lies_in_the_middle_of_many_copies(cell):
    patch = wrapped(*cell)
    assert len(patch.vertices) - len(patch.edges) + len(patch) == 0 and not patch.boundary.any()
    moves = [np.array([i, j]) @ patch.periods for i in range(-3, 4) for j in range(-3, 4)]
    copies = np.concatenate([shapely.transform(patch.polygons(), lambda xy, move=move: xy + move) for move in moves])
    tree = shapely.STRtree(copies)
    assert np.array_equal(np.bincount(tree.query(shapely.points(patch.vertices), "dwithin", 1e-7)[0]), patch.degrees)
    tails = patch.vertices[patch.edges[:, 0]]
    heads = patch.vertices[patch.edges[:, 1]] + patch.shifts @ patch.periods
    edge, tile = tree.query(shapely.points((tails + heads) / 2), "dwithin", 1e-7)
    assert (np.bincount(edge) == 2).all()
    beside = {tuple(sorted(pair)) for pair in (tile % len(patch)).reshape(-1, 2).tolist() if pair[0] != pair[1]}
    assert beside == set(map(tuple, patch.neighbors.tolist()))
    assert np.linalg.norm(heads - tails, axis=1).sum() == pytest.approx(shapely.length(patch.polygons()).sum() / 2)


@pytest.mark.parametrize("cell", CELLS + SIGNED)
def test_a_cell_has_the_area_of_its_periods_and_is_read_back(cell, tmp_path):
    patch = wrapped(*cell)
    assert shapely.area(patch.polygons()) @ patch.weights == pytest.approx(np.linalg.det(patch.periods))
    for file in (tmp_path / "a.npz", tmp_path / "a.json"):
        patch.save(file)
        for name in ("vertices", "edges", "shifts", "periods", "tiles", "degrees", "neighbors", "exact"):
            assert np.array_equal(getattr(rhomblang.read(file), name), getattr(patch, name))
    patch.save(tmp_path / "a.svg")
    assert 'class="copies"' in (tmp_path / "a.svg").read_text() and json.loads(file.read_text())["version"] == 2


def test_altered_shifts_are_found(tmp_path):
    wrapped(*CELLS[0]).save(file := tmp_path / "a.json")
    stored = json.loads(file.read_text())
    stored["shifts"][0][0] += 1
    file.write_text(json.dumps(stored))
    with pytest.raises(rhomblang.RhombError, match="shifts"):
        rhomblang.read(file)


def test_xyz_and_csv_are_periodic(tmp_path):
    patch = wrapped(*CELLS[0])
    patch.save(tmp_path / "a.xyz")
    count, comment, *atoms = (tmp_path / "a.xyz").read_text().splitlines()
    fields = dict(field.split("=") for field in shlex.split(comment))
    assert int(count) == len(atoms) == 41 and fields["pbc"] == "T T F"
    assert np.array_equal(np.array(fields["Lattice"].split(), float).reshape(3, 3)[:2, :2], patch.periods)
    patch.save(tmp_path / "a.csv", table="edges")
    assert np.array_equal(np.loadtxt(tmp_path / "a.csv", int, delimiter=",", skiprows=1)[:, 3:], patch.shifts)


@pytest.mark.parametrize(
    ("name", "start", "said"),
    [
        ("penrose", "tile thick", r"(?s)opposite sides of thick.*ammann-beenker"),
        ("ammann-beenker", "star diamond", r"(?s)is a star.*start = tile square"),
        ("pinwheel", "tile triangle", "cannot be wrapped"),
    ],
)
def test_what_cannot_be_wrapped_says_why_and_what_can(name, start, said):
    with pytest.raises(rhomblang.RhombError, match=said):
        rule(name).grow(2, wrap=True, start=start)


@pytest.mark.parametrize("generations", [2, 3])
def test_signed_tiles_cancel_across_the_seams(generations):
    cell = rule("n = 5; edge = (2, -2, 0); start = tile 2").grow(generations, wrap=True)
    # Tiles that are translates by periods have the same vertices and the same shape.
    shapes = [np.round(shapely.bounds(tile)[2:] - shapely.bounds(tile)[:2], 6).tolist() for tile in cell.polygons()]
    tiles = {(*sorted(row), *shape) for row, shape in zip(cell.tiles.tolist(), shapes, strict=True)}
    assert len(tiles) == len(cell) < len(rule("n = 5; edge = (2, -2, 0); start = tile 2").grow(generations))
