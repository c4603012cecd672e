import csv
import hashlib
import json
import os
import shlex
import subprocess
from pathlib import Path
from xml.etree import ElementTree

import ezdxf
import numpy as np
import pytest
import shapely
from PIL import Image

import rhomblang
from rhomblang.formats.table import FORMATS
from tests.support.patches import ROOT, exact_tiles, float_tiles, rule
from tests.support.running import cli, pixels, spawn

PATCHES = {
    "plain": ("penrose", {"generations": 4}),
    "twisted": ("lancon-billard", {"generations": 3}),
    "signed": ("worms", {}),
    "polygons": ("socolar", {"crop": "disc 4", "border": "clip"}),
    "far": ("penrose", {"crop": "disc 3", "center": (10**30, 1)}),
    "heavy": ("lord", {"crop": "disc 2", "generations": 110, "start": "tile 1"}),
    "hat": ("hat", {"crop": "disc 9", "color_by": "type", "palette": "dusk"}),
    "field": ("ammann-a2", {"generations": 5, "outlines": 0}),
    "tilted": ("pinwheel", {"generations": 60, "crop": "disc 4", "seed": 1, "color_by": "type", "outlines": 0}),
    "empty": ("full-dent", {"start": "tile 0"}),
}


def test_the_json_format():
    data = json.loads(cli("run lancon-billard -g 3 -o -").stdout)
    assert (data["format"], data["version"], data["n"], data["generations"]) == ("rhomblang-patch", 1, 5, 3)
    assert data["inflation"] == pytest.approx(2 * np.cos(np.pi / 10))
    exact = data["exact"]
    vertices = np.array(data["vertices"])
    powers = np.exp(2j * np.pi * np.arange(len(exact["origin"])) / exact["order"])
    assert not any(exact["origin"]) and np.allclose(exact["vertices"] @ powers, vertices @ [1, 1j])
    assert len(set(map(tuple, exact["vertices"]))) == len(vertices)
    assert len(data["tiles"]) == 275 and {(t["type"], t["weight"]) for t in data["tiles"]} == {("T2", 1), ("T4", 1)}
    assert all(shapely.LinearRing(vertices[tile["vertices"]]).is_ccw for tile in data["tiles"])
    sides = {frozenset((t["vertices"][i - 1], t["vertices"][i])) for t in data["tiles"] for i in range(4)}
    assert len(sides) == len(data["edges"]) and sides == set(map(frozenset, data["edges"]))


def test_resolved_data_holds_the_pieces_that_are_drawn():
    cli("run worms --resolve -o w.json -o w.geojson -o w.dxf --edge-length 1")
    pieces = json.loads(Path("w.json").read_text())["pieces"]
    areas = sorted(shapely.Polygon(piece["rings"][0], piece["rings"][1:]).area for piece in pieces)
    assert sum(areas) == pytest.approx(14.0182, abs=1e-4) and {piece["whole"] for piece in pieces} == {True, False}
    drawn = [line for line in ezdxf.readfile("w.dxf").modelspace() if line.dxf.layer != "negative"]
    assert sorted(shapely.Polygon(line.get_points("xy")).area for line in drawn) == pytest.approx(areas, abs=1e-5)
    assert sorted(shapely.area(shapely.from_geojson(Path("w.geojson").read_text()).geoms)) == pytest.approx(areas)


@pytest.mark.parametrize("extension", ["json", "npz"])
@pytest.mark.parametrize("case", PATCHES)
def test_a_patch_is_read_back_whole(case, extension):
    name, keys = PATCHES[case]
    patch = rule(name).grow(**keys)
    patch.save(f"a.{extension}", resolve=True)
    again = rhomblang.read(f"a.{extension}")
    assert exact_tiles(again) == exact_tiles(patch) and (again.name, again.n) == (patch.name, patch.n)
    again.save(f"b.{extension}", resolve=True)
    assert Path(f"a.{extension}").read_bytes() == Path(f"b.{extension}").read_bytes()
    if case != "heavy":
        patch.save("a.png", size=200)
        again.save("b.png", size=200)
        assert np.abs(pixels("a.png") - pixels("b.png")).mean() < 1.5


@pytest.mark.parametrize("extension", ["json", "npz"])
def test_files_of_format_version_1_still_open(extension):
    stored = rhomblang.read(ROOT / "tests" / "fixtures" / f"version-1.{extension}")
    assert exact_tiles(stored) == exact_tiles(rule("worms").grow())
    assert shapely.area(stored.pieces()[2]).sum() == pytest.approx(14.0182, abs=1e-4)


@pytest.mark.parametrize("extension", ["json", "npz"])
def test_files_of_format_version_2_still_open(extension):
    stored = rhomblang.read(ROOT / "tests" / "fixtures" / f"version-2.{extension}")
    grown = rule("pinwheel", crop="none").grow(2)
    assert float_tiles(stored) == float_tiles(grown) and np.array_equal(stored.mirrored, grown.mirrored)
    assert (len(stored.edges), len(stored.neighbors)) == (len(grown.edges), len(grown.neighbors))
    wrapped, room = (
        rhomblang.read(ROOT / "tests" / "fixtures" / f"version-2-{name}.{extension}") for name in ("wrapped", "room")
    )
    assert (len(wrapped.vertices), len(wrapped.shifts)) == (7, 14) and np.allclose(
        wrapped.periods, (1 + 2**0.5) * np.eye(2)
    )
    assert sum(piece.area for piece in room.pieces()[2]) == pytest.approx(3)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda d: d.update(version=3), "newer release"),
        (lambda d: d.update(format="other"), "not a rhomblang patch"),
        (lambda d: d.pop("exact"), "'exact' is missing"),
        (lambda d: d.update(n="five"), "should be an integer"),
        (lambda d: d["vertices"][3].reverse(), "do not agree"),
        (lambda d: d["edges"].pop(), "edges are not those"),
        (lambda d: d["tiles"][0].update(vertices=[0, 1, 2, 9999]), "not there"),
        (lambda d: d["tiles"][0].update(weight=0.5), "should be an integer"),
        (lambda d: d["tiles"][0]["vertices"].reverse(), "anticlockwise"),
        (lambda d: d.update(tiles=None), "damaged"),
        (lambda d: d["type_names"].append("=SUM(A1)"), "not a name"),
    ],
)
def test_altered_json_is_refused(change, message):
    rule("penrose").grow(3).save("p.json")
    data = json.loads(Path("p.json").read_text())
    change(data)
    Path("p.json").write_text(json.dumps(data))
    with pytest.raises(rhomblang.RhombError, match=message):
        rhomblang.read("p.json")


@pytest.mark.parametrize("extension", ["json", "npz"])
def test_cut_and_corrupted_files_are_refused(extension):
    path = Path(f"p.{extension}")
    rule("penrose").grow(3).save(path)
    data = path.read_bytes()
    middle = len(data) // 2
    for damaged in (b"", data[:middle], data[:-30], data[:middle] + b"\xff" * 40 + data[middle + 40 :]):
        path.write_bytes(damaged)
        with pytest.raises(rhomblang.RhombError, match="damaged"):
            rhomblang.read(path)


def test_a_pickle_is_never_loaded():
    np.savez("p.npz", format=np.array([{"a": 1}], object))
    with pytest.raises(rhomblang.RhombError, match="damaged"):
        rhomblang.read("p.npz")


def test_tables():
    patch = rule("ammann-beenker").grow(2)

    def table(name):
        patch.save("p.csv", table=name)
        return list(csv.DictReader(Path("p.csv").read_text().splitlines()))

    rows = table("vertices")
    assert [[float(row[key]) for key in ("x", "y", "internal_x1", "internal_y1", "degree")] for row in rows] == (
        np.column_stack([patch.vertices, patch.internal, patch.degrees]).tolist()
    )
    assert [[int(row["from"]), int(row["to"])] for row in table("edges")] == patch.edges.tolist()
    assert [row["type"] for row in table("tiles")] == [patch.type_names[t] for t in patch.types]
    patch.save("p.xyz")
    assert int(Path("p.xyz").read_text(encoding="utf-8").split()[0]) == len(rows)
    assert np.array_equal(np.loadtxt("p.xyz", skiprows=2, usecols=(1, 2), encoding="utf-8"), patch.vertices)


def test_the_same_input_gives_the_same_bytes_in_every_format():
    def start(folder, hash_seed):
        os.mkdir(folder)
        outputs = [part for extension in FORMATS for part in ("-o", f"p.{extension}")]
        environment = os.environ | {"PYTHONHASHSEED": hash_seed, "TZ": f"UTC+{hash_seed}"}
        return spawn("run", "harriss", "-g", "1", "--resolve", *outputs, cwd=folder, env=environment)

    for process in [start("one", "1"), start("other", "2")]:
        assert process.communicate()[1].startswith("warning: the solids touch") and process.returncode == 0
    one, other = (
        {p.name: hashlib.sha256(p.read_bytes()).digest() for p in Path(f).iterdir()} for f in ("one", "other")
    )
    assert one == other and len(one) == len(FORMATS)


@pytest.mark.parametrize(
    "name", ['</title><script>alert("x")</script>&amp;', "a) /Author (b\\", "=1+1, ^J %%c", "Lançon 五 🙂"]
)
def test_a_name_stays_text_in_every_format(name):
    patch = rule("penrose", name=name).grow(1)
    for extension in FORMATS:
        patch.save(f"p.{extension}")
    assert ElementTree.parse("p.svg").getroot()[0].text == name
    assert rhomblang.read("p.json").name == rhomblang.read("p.npz").name == name
    assert json.loads(Path("p.geojson").read_text())["name"] == name
    assert ezdxf.tools.text.caret_decode(ezdxf.readfile("p.dxf").header.custom_vars.get("name")) == name
    in_ascii = name if name.isascii() else r"Lancon \u4e94 \U0001f642"
    assert shlex.split(Path("p.xyz").read_text(encoding="ascii").splitlines()[1])[1] == f"name={in_ascii}"
    assert name not in Path("p.csv").read_text()
    with Image.open("p.png") as image:
        assert image.text["Title"] == name
    described = subprocess.check_output(["pdfinfo", "-enc", "UTF-8", "p.pdf"], encoding="utf-8")
    assert described.splitlines()[0].removeprefix("Title:").strip(" \u200b") == name and "\nAuthor:" not in described


def test_control_characters_never_reach_a_name():
    assert rhomblang.loads('n = 2\nedge = (0, 0)\nname = "a\x00b\x1b\tc"').name == "a\ufffdb\ufffd c"
