"""Solids in colour and with heights, as lib3mf, PrusaSlicer, the glTF validator and trimesh find them."""

import json
import re
import subprocess
import zipfile
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pytest
import shapely
import trimesh
from PIL import Image

import rhomblang
from rhomblang.formats.solids import glb
from rhomblang.model.chance import splitmix
from tests.support.patches import ROOT, rule
from tests.support.programs import needed
from tests.support.reading import read_3mf, volumes_by_color
from tests.support.running import cli

NAME = 'A <b> & "c" ]]>'
COLORS = {"thick": "#2f6690", "thin": "#f0b94d"}
PHI = (1 + 5**0.5) / 2


def rhombs(**keys):
    return rule("penrose").replace(name=NAME).grow(**{"crop": "disc 4", "edge_length": 10} | keys)


def test_a_3mf_is_one_object_with_a_named_part_of_the_right_volume_for_each_colour():
    patch = rhombs()
    patch.save("a.3mf", thickness=2)
    areas = np.bincount(patch.types, shapely.area(patch.polygons()))
    expected = {COLORS[name]: 200 * area for name, area in zip(patch.type_names, areas, strict=True)}
    assert volumes_by_color("a.3mf") == pytest.approx(expected, rel=1e-3)
    model, mesh = read_3mf("a.3mf")
    materials = model.GetBaseMaterialGroupByID(mesh.GetTriangleProperties(0).ResourceID)
    names = map(materials.GetName, materials.GetAllPropertyIDs())
    assert mesh.GetName() == NAME and sorted(names) == ["thick #2f6690", "thin #f0b94d"]


@pytest.mark.parametrize("view", ["net", "parts"])
def test_a_relief_is_a_part_in_its_own_colour_and_as_large_as_in_an_stl(view):
    patch = rhombs(decorate="truchet tomato", gap=0.05)
    patch.save("a.3mf", view=view)
    patch.save("a.stl", view=view)
    volumes = volumes_by_color("a.3mf")
    assert volumes.keys() == {"#ff6347", *COLORS.values()} and volumes["#ff6347"] > 0
    assert sum(volumes.values()) == pytest.approx(trimesh.load("a.stl").volume, rel=1e-3)


def test_prusaslicer_gives_each_colour_a_filament():
    rhombs().save("a.3mf")
    subprocess.run([needed("prusa-slicer"), "--export-3mf", "-o", "b.3mf", "a.3mf"], check=True, capture_output=True)
    (solid,) = ElementTree.fromstring(zipfile.ZipFile("b.3mf").read("Metadata/Slic3r_PE_model.config"))
    parts = [{entry.get("key"): entry.get("value") for entry in part} for part in solid.findall("volume")]
    assert sorted(part["name"] for part in parts) == ["thick #2f6690", "thin #f0b94d"]
    assert [part["extruder"] for part in parts] == ["1", "2"]
    options = ["--nozzle-diameter", "0.4,0.4", "--export-gcode", "-o", "a.gcode"]
    subprocess.run([needed("prusa-slicer"), *options, "a.3mf"], check=True, capture_output=True)
    assert set(re.findall(r"^T\d", Path("a.gcode").read_text(), re.MULTILINE)) == {"T0", "T1"}


def validate(path):
    script = """
        const bytes = new Uint8Array(require("node:fs").readFileSync(process.argv[2]));
        require(process.argv[1]).validateBytes(bytes).then(({ issues }) => console.log(JSON.stringify(issues)));
    """
    validator = ROOT / ".venv/javascript/node_modules/gltf-validator"
    issues = json.loads(subprocess.check_output(["node", "-e", script, validator, path]))
    assert (issues["numErrors"], issues["numWarnings"]) == (0, 0), issues["messages"][:3]


@pytest.mark.parametrize("most_nodes", [glb.MAX_NODES, 5])
@pytest.mark.parametrize("keys", [{}, {"height_by": "roof", "flip": True, "decorate": "straps", "rotate": 20}])
def test_a_glb_is_valid_and_is_the_stl_in_metres_with_y_up(keys, most_nodes, monkeypatch):
    monkeypatch.setattr(glb, "MAX_NODES", most_nodes)
    patch = rhombs(**keys)
    patch.save("a.glb")
    patch.save("a.stl")
    validate("a.glb")
    ours = trimesh.load("a.glb").to_mesh()
    ours.vertices = ours.vertices[:, [0, 2, 1]] * [1000, -1000, 1000]
    printed = trimesh.load("a.stl")
    assert ours.bounds == pytest.approx(printed.bounds, abs=0.03)
    assert ours.volume == pytest.approx(printed.volume, rel=1e-3)
    assert ours.center_mass == pytest.approx(printed.center_mass, abs=0.01)


def test_each_tile_of_a_glb_is_a_node_with_its_id_that_shares_its_mesh():
    patch = rhombs(start="plane", center=(10**20, 0))
    patch.save("a.glb")
    scene = trimesh.load("a.glb")
    assert sorted(map(int, scene.graph.nodes_geometry)) == sorted(patch.ids.tolist()) and len(scene.geometry) == 2
    places = np.array([scene.graph[str(id_)][0][[0, 2], 3] * [100, -100] for id_ in patch.ids.tolist()])
    assert np.ptp(places - patch.vertices[patch.tiles[:, 0]], axis=0).max() < 1e-4
    # These are #2f6690 as amounts of light, in bytes.
    assert scene.geometry["thick"].visual.material.baseColorFactor.tolist() == [7, 34, 71, 255]


def tops(path):
    """The middle and the height of each body."""
    bodies = trimesh.load(path).split()
    return np.array([body.center_mass[:2] for body in bodies]), np.array([body.bounds[1, 2] for body in bodies])


def test_a_photograph_becomes_a_terrain_whose_darkest_tiles_are_highest():
    Image.linear_gradient("L").rotate(90).save("ramp.png")
    rhombs(height_by="color", gap=0.1).save("a.stl", image="ramp.png", thickness=2, rise="7mm")
    middles, heights = tops("a.stl")
    assert (heights.min(), heights.max()) == pytest.approx((2, 9))
    assert np.corrcoef(middles[:, 0], heights)[0, 1] < -0.98


def test_random_heights_go_by_the_key_and_the_id():
    def heights(crop, random):
        rhombs(start="plane", crop=crop, height_by="random", random=random).save("a.glb")
        scene = trimesh.load("a.glb")
        return {
            node: round(1000 * scene.geometry[scene.graph[node][1]].extents[1], 2)
            for node in scene.graph.nodes_geometry
        }

    small = heights("disc 3", 7)
    large = heights("disc 8", 7)
    assert small.items() < large.items() and small != heights("disc 3", 0)
    assert 3 <= min(large.values()) < 3.2 and 7.8 < max(large.values()) <= 8


def test_the_hash_is_splitmix64():
    # The first outputs of the reference generator for the seed 1234567.
    states = np.array([(1234567 + step * 0x9E3779B97F4A7C15) % 2**64 for step in range(2)], np.uint64)
    assert splitmix(states).tolist() == [6457827717110365317, 3203168211198807973]


@pytest.mark.parametrize("name", ["penrose", "generalized-penrose"])
def test_wieringas_roof_is_of_golden_rhombs_that_meet(name):
    patch = rule(name).grow(crop="disc 4", edge_length=10, height_by="roof")
    patch.save("a.stl", thickness=2)
    mesh = trimesh.load("a.stl")
    assert mesh.is_watertight and mesh.bounds[0, 2] == 0
    slopes = np.degrees(np.arccos(mesh.face_normals[mesh.face_normals[:, 2] > 0.1, 2]))
    assert set(slopes.round(1)) == {31.7, 58.3}
    heights = {}
    for body in mesh.split():
        corners = body.vertices[body.vertices[:, 2] > 0]
        lengths = np.unique(np.linalg.norm(corners - corners[:, None], axis=2).round(1))
        assert len(corners) == 4 and lengths[-1] / lengths[-2] == pytest.approx(PHI, rel=0.01)
        for x, y, z in corners:
            heights.setdefault((round(x + 0.123), round(y + 0.123)), set()).add(round(z, 1))
    assert all(len(own) == 1 for own in heights.values())
    assert set().union(*heights.values()) <= {2, 7, 12, 17, 22} and {2} in heights.values()


@pytest.mark.parametrize(
    ("line", "reason"),
    [
        ("hat", "not rhombs"),
        ("ammann-beenker", "its n is 4"),
        ("penrose --set 'merge = 1'", "merged piece"),
        ("harriss", "negative or doubled"),
    ],
)
def test_a_roof_on_tiles_that_have_none_is_an_error(line, reason):
    assert reason in cli(f"run {line} --set 'height_by = roof' -o a.stl", 2).stderr and not Path("a.stl").exists()


@pytest.mark.parametrize(
    ("keys", "options", "path", "message"),
    [
        ({"height_by": "color"}, {}, "a.png", "is not carried into .png"),
        ({}, {"rise": 2}, "a.3mf", "`rise` has no effect"),
        ({"random": 3}, {}, "a.3mf", "`random` has no effect"),
        ({"height_by": "color", "palette": ("red", "red")}, {}, "a.3mf", "gives one height"),
        ({"color_by": "orientation", "crop": "disc 2"}, {"colors": np.arange(30)}, "a.3mf", "a part for each of 30"),
    ],
)
def test_heights_and_colours_that_come_to_nothing_get_a_warning(keys, options, path, message):
    with pytest.warns(rhomblang.RhombWarning, match=message):
        rhombs(**keys).save(path, **options)


@pytest.mark.parametrize("path", ["a.3mf", "a.glb", "a.gds"])
def test_the_bytes_repeat(path):
    rhombs().save(path)
    first = Path(path).read_bytes()
    cli(f"run penrose --set 'name = {json.dumps(NAME)}' --crop 'disc 4' --edge-length 10 -o {path}")
    assert Path(path).read_bytes() == first
