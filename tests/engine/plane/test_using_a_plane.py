"""Planes from the command line and in files, falling back on one, and bad input."""

import csv
import json
import math
from decimal import Decimal
from pathlib import Path

import numpy as np
import pytest
import shapely
import trimesh

import rhomblang
from rhomblang.formats.table import FORMATS
from tests.support.patches import exact_tiles, rule
from tests.support.running import cli


def test_a_centre_that_the_start_never_covers_is_taken_from_the_plane():
    result = cli("run spectre --crop 'square 80' --set 'center = (-104.71, -91.79)' -o a.json")
    assert result.stderr.count("warning") == 1 and "whole plane" in result.stderr and "plane 0" in result.stdout
    assert np.array_equal(
        rhomblang.read("a.json").ids, rule("spectre").plane().window("square 80", (-104.71, -91.79)).ids
    )
    with pytest.warns(rhomblang.RhombWarning, match="whole plane"):
        assert 2000 < len(rule("chair").grow("auto", crop="disc", center=(-300, 200))) < 4000


def test_the_plane_that_is_fallen_back_on_has_the_tiles_of_the_start():
    places = ["at (0, 0)", "at (1, 1)", "at (0, 0, 1, 1)", ""], ["at (0)", "at (1)", "at (0, 1)", ""]
    blocks = "".join(
        f"dissect {name} {{; {'; '.join(f'{name} {place}' for place in own)}; }};"
        for name, own in zip(("big", "unit"), places, strict=True)
    )
    two = rule(
        "n = 2; edge e = (0, 0); tile big = (0, 0, 1, 1, 2, 2, 3, 3); tile unit = (0, 1, 2, 3); start = unit; " + blocks
    )
    with pytest.warns(rhomblang.RhombWarning, match="whole plane"):
        assert two.grow(crop="disc 5", center=(0, -500)).type_names == ("unit",)
    assert two.plane().window().type_names == ("big",)


def test_a_blank_picture_is_an_error_whose_hint_names_the_plane():
    line = "run chair -g 3 --crop 'disc 5' --set 'center = (-300, 200)'"
    assert "`start = plane`" in cli(f"{line} -o a.png -o a.json", 2).stderr and not list(Path().iterdir())
    assert "needs a crop that holds" in cli("run chair --crop 'disc 0.1' --set 'border = inside' -o a.svg", 2).stderr
    assert "no tiles" in cli(f"{line} -o a.json").stderr


def test_every_format_and_key_works_with_a_plane():
    keys = "start = plane 2; rotate = 10; border = clip; outlines = 1; color_by = ancestor 1; sides = jigsaw; seed = 3"
    cli(f"run hat --crop 'disc 12' --set '{keys}' " + " ".join(f"-o a.{name}" for name in FORMATS))
    assert all(Path(f"a.{name}").stat().st_size > 1000 for name in FORMATS)
    for command in ("check", "info", "sheet", "atlas", "diffract --size 100"):
        cli(f"{command} chair --set 'start = plane'")
    assert (
        "start = plane 7" in str(rule("chair", start="plane 7")) and rule(str(rule("chair", start="plane 7"))).plane()
    )


def test_supertiles_are_outlined_where_their_tiles_are():
    patch = rule("penrose").plane().window("disc 9", (4000, -77), outlines=2)
    middles = patch._data.supertile_borders(2).mean(axis=1)
    middles = middles[np.abs(middles - (4000 - 77j)) < 8]
    ends = patch.vertices[patch.edges].mean(axis=1) @ [1, 1j]
    assert len(middles) > 50 and np.abs(middles[:, None] - ends).min(axis=1).max() < 1e-9


def test_a_generation_of_the_file_is_set_aside_and_one_that_is_asked_for_is_warned_of():
    assert not cli("run chair --set 'start = plane' -o a.json").stderr
    assert "no effect with `start = plane`" in cli("run chair --set 'start = plane' -g 3 -o a.json").stderr


def test_a_tile_may_still_be_called_plane():
    text = "n = 2; edge e = (0, 0); tile plane = (0, 1, 2, 3); generations = 2"
    assert len(rule(f"{text}; start = plane").grow()) == 16 < len(rule(text, start="plane 0").grow())


@pytest.mark.parametrize("suffix", ["json", "npz"])
@pytest.mark.parametrize("center", [(5, 5), (10**30, 0)])
def test_the_files_of_a_plane_keep_its_ids(suffix, center):
    patch = rule("hat").plane().window("disc 9", center)
    patch.save(f"a.{suffix}")
    stored = rhomblang.read(f"a.{suffix}")
    assert stored.ids.tolist() == patch.ids.tolist() and exact_tiles(stored) == exact_tiles(patch)
    stored.save("again.json")
    assert json.loads(Path("again.json").read_text())["ids"] == list(map(str, patch.ids.tolist()))
    rule("hat").grow(1).save(f"b.{suffix}")
    with pytest.raises(rhomblang.RhombError, match="no ids"):
        len(rhomblang.read(f"b.{suffix}").ids)


def test_the_table_of_placements():
    cli("run pinwheel --set 'start = plane' --crop 'disc 5' --table placements -o a.csv")
    cli("run full-dent -g 2 --table placements -o signed.csv")
    rows, signed = (list(csv.DictReader(Path(name).read_text().splitlines())) for name in ("a.csv", "signed.csv"))
    patch = rule("pinwheel").plane().window("disc 5")
    assert list(rows[0]) == ["id", "type", "x", "y", "angle", "mirrored", "parent"]
    expected = np.column_stack([patch.ids, patch.positions, patch.angles, patch.mirrored, patch.ancestors(1)])
    assert np.array_equal([[float(cell) for key, cell in row.items() if key != "type"] for row in rows], expected)
    assert {row["id"] for row in signed} == {""} and "-1" in {row["weight"] for row in signed}


@pytest.mark.parametrize("name", ["penrose", "pinwheel", "chair", "table"])
def test_an_obj_is_one_mesh_without_cracks(name):
    patch = rule(name).plane().window("square 14", border="solid")
    patch.save("a.obj")
    mesh = trimesh.load("a.obj", force="mesh")
    whole = shapely.union_all(shapely.buffer(patch.polygons(), 1e-9, join_style="mitre"))
    lone = mesh.edges[trimesh.grouping.group_rows(mesh.edges_sorted, require_count=1)]
    assert np.linalg.norm(np.subtract(*mesh.vertices[lone.T]), axis=1).sum() == pytest.approx(whole.length)
    assert mesh.area == pytest.approx(whole.area)
    lines = Path("a.obj").read_text().splitlines()
    assert [line[2:] for line in lines if line[0] == "g"] == list(patch.type_names)
    assert [sum(line[0] == letter for line in lines) for letter in "vf"] == [len(patch.vertices), len(patch)]


@pytest.mark.parametrize(
    ("ask", "message"),
    [
        (lambda plane: plane.tiles([3, -1]), "an id must be a whole number from 0 up, not -1"),
        (lambda plane: plane.tiles(np.array([1.0])), "float may have lost digits"),
        (lambda plane: plane.neighbors("x"), "an id must be"),
        (lambda plane: plane.neighbors(True), "an id must be"),
        (lambda plane: plane.neighbors(10**5000), "id is too large"),
        (lambda plane: plane.tiles(np.zeros(5_000_001, int)), "over the limit"),
        (lambda plane: plane.locate([(0.0, 1.0), (math.nan, 0.0)]), "point 1 is not finite"),
        (lambda plane: plane.locate([(1, math.inf)]), "finite number"),
        (lambda plane: plane.locate([(Decimal("1e999999999"), 0)]), "4,000 digits"),
        (lambda plane: plane.locate([(1, None)]), "finite number"),
        (lambda plane: plane.locate([1, 2, 3]), r"\(N, 2\)"),
        (lambda plane: plane.locate([(10**400, 0)]), "too far out"),
        (lambda plane: plane.window("disc 3", (math.nan, 0)), "finite number"),
        (lambda plane: plane.window("disc 3", (0, 10**400)), "too far out"),
        (lambda plane: plane.window("disc 1e9"), "over the limit"),
        (lambda plane: plane.window("disc 3", n=7), "another tiling"),
        (lambda plane: plane.window("disc 3", wrap=True), "cannot be wrapped"),
        (lambda plane: plane.window("disc 3").ancestors(-1), "whole number"),
        (lambda plane: rule("penrose").plane(-1), "whole number"),
        (lambda plane: rule("penrose", start="plane 1/2"), "`plane K`"),
        (lambda plane: rule("overlap").plane(), "no plane: its tiles are signed"),
    ],
)
def test_bad_input(ask, message):
    with pytest.raises(rhomblang.RhombError, match=message):
        ask(rule("penrose").plane())


def test_nothing_is_asked_for_and_nothing_comes():
    plane = rule("penrose").plane()
    assert plane.locate([]).shape == (0,) and len(plane.tiles([])) == 0
    assert plane.tiles([]).locate([(0, 0)]).tolist() == [-1] == plane.tiles([5, 5]).locate([(1e300, 0)]).tolist()


@pytest.mark.parametrize("name", ["penrose", "hat", "chair"])
@pytest.mark.exhaustive
def test_a_window_does_not_depend_on_those_that_were_asked_for_before(name):
    # A plane remembers the supertiles round its last windows, at a level that goes by their size.
    used = rule(name).plane()
    center = (10**7, 3 * 10**6)
    for radius, keys in [(60, {}), (2, {}), (25, {}), (2, {"outlines": 9}), (0.5, {}), (9, {"outlines": 6}), (90, {})]:
        again, fresh = (plane.window(("disc", radius), center, **keys) for plane in (used, rule(name).plane()))
        assert (again.origin, again.ids.tolist()) == (fresh.origin, fresh.ids.tolist())
        assert np.array_equal(again.vertices, fresh.vertices)
        if keys:
            assert np.array_equal(again.ancestors(keys["outlines"]), fresh.ancestors(keys["outlines"]))
