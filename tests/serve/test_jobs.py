"""The jobs behind the studio, called with no browser: its controls, its products, and the released downloads."""

import re
from pathlib import Path

import pymupdf
import pytest
import shapely
import trimesh

import rhomblang
from rhomblang.compiler.keys.table import KEYS
from rhomblang.formats.options import OPTIONS
from rhomblang.formats.table import FORMATS
from rhomblang.serve import jobs
from rhomblang.serve.products import PRODUCTS
from rhomblang.shipped import catalogue
from tests.support.cases import MAIN_RULES, exhaustive_beyond
from tests.support.reading import dxf_polygons
from tests.support.running import cli, pixels
from tests.support.studio import SQUARES

ORDERS = [(name, format_) for name, product in PRODUCTS.items() for format_ in product.formats]
RHOMBS = "n = 5; edge = (1/2, -1/2); variant = c; subset = even; start = star 2; crop = disc 4\n"


def job(name, text, **fields):
    usual = {"name": "mine.rhomb", "view": None, "files": [], "pixels": 200, "type": "", "options": {}}
    return jobs.JOBS[name]({"text": text, **usual, **fields})


def shipped(name):
    return catalogue()[name].read_text(encoding="utf-8")


def keys_offered(text):
    shown = job("show", text, tab="look")
    return {control["key"] for control in [*shown["ruleControls"], *shown["picture"]["settingControls"]]}


def test_every_key_has_a_control_where_it_applies():
    names = ("harriss", "penrose", "hat", "table", "thue-morse-2d", "generalized-penrose", "random-table")
    offered = {name: keys_offered(shipped(name)) for name in names}
    offered["periodic"] = keys_offered("n = 5; multigrid = 0.2; approximant = 2")
    offered["dressed"] = keys_offered(shipped("penrose") + "\nsides = curved; decorate = dots")
    offered["whole"] = keys_offered("n = 4; edge = (0, 0); dissection = whole")
    assert set().union(*offered.values()) == set(KEYS)
    assert "variant" in offered["harriss"] - offered["hat"]
    assert "shuffle" in offered["penrose"] - offered["hat"]
    assert "wrap" in offered["periodic"] - offered["penrose"] - offered["generalized-penrose"]
    assert "generations" in offered["hat"] - offered["generalized-penrose"]


@pytest.mark.parametrize("name", ["penrose", "chair", "thue-morse-2d", "generalized-penrose"])
def test_the_examples_of_a_side_and_a_motif_suit_the_rule(name):
    controls = job("show", shipped(name), tab="look")["picture"]["settingControls"]
    edits = [{"set": own["parts"][0]["example"]} for own in controls if own["key"] in ("side", "motif")]
    text = job("change", shipped(name), edits=edits)["text"]
    assert len(edits) == 2 and "picture" in job("show", text, tab="look")


def test_every_option_has_a_control_but_those_that_are_files_or_arrays():
    previews = [
        job("preview", SQUARES, product="Poster", format="png"),
        job("preview", SQUARES, product="Cut sheet", format="svg", options={"view": "parts"}),
        job("preview", SQUARES, product="3D print", format="stl"),
        job("preview", SQUARES, product="Data", format="csv"),
        job("preview", SQUARES, product="Data", format="json"),
    ]
    offered = {control["key"] for preview in previews for control in preview["controls"]}
    assert set(OPTIONS) - offered == {"motif", "image", "colors"}
    assert {format_ for _, format_ in ORDERS} >= set(FORMATS)


@pytest.mark.parametrize(("product", "format_"), ORDERS)
def test_a_products_command_makes_the_same_file(product, format_):
    Path("mine.rhomb").write_text(RHOMBS)
    preview = job("preview", RHOMBS, product=product, format=format_)
    assert not preview.get("failed")
    cli(preview["command"].removeprefix("rhomblang "))
    assert job("make", RHOMBS, product=product, format=format_)["file"] == Path(preview["fileName"]).read_bytes()


def test_lines_to_cut_are_black_hairlines_whatever_the_look():
    sheets = [job("make", RHOMBS + look, product="Jigsaw", format="svg")["file"] for look in ("", "stroke = 0.1 white")]
    for name, sheet in zip("ab", sheets, strict=True):
        Path(f"{name}.svg").write_bytes(sheet)
    assert pixels("a.svg").std() > 0 and (pixels("a.svg") == pixels("b.svg")).all()


@pytest.mark.parametrize("name", exhaustive_beyond(MAIN_RULES, catalogue()))
def test_every_shipped_rule_has_a_thumbnail_and_opens_in_each_tab(name):
    Path("a.png").write_bytes(job("thumbnail", shipped(name))["file"])
    assert pixels("a.png").std() > 10
    for tab in ("rule", "shape", "art"):
        shown = job("show", shipped(name), tab=tab)
        assert shown["isProved"] and "picture" in shown
        assert bool(shown["diagnostics"]) == (name == "overlap")


def test_a_rule_that_is_drawn_again_is_placed_as_if_for_the_first_time():
    text = "n = 2; edge = (0, 0, 0)\n"
    changes = ["crop = disc 3", "crop = disc 3; palette = ember", "crop = disc 3; seed = 1", "crop = disc 30"]
    in_turn = [job("show", text + change, tab="look")["picture"] for change in changes]
    afresh = [job("show", f"n = 2; edge = ({' ' * at}0, 0, 0); {own}", tab="look") for at, own in enumerate(changes, 1)]
    assert [own["png"] for own in in_turn] == [own["picture"]["png"] for own in afresh]
    assert len({own["png"] for own in in_turn}) == len(changes)


def test_the_released_download_gives_every_format_at_the_size_that_is_asked():
    for format_ in FORMATS:
        made = job("download", SQUARES, format=format_, page="100x100mm", edgeLength="1cm")
        Path(f"a.{format_}").write_bytes(made["file"])
    assert pymupdf.open("a.pdf")[0].rect.width == pytest.approx(100 * 72 / 25.4)
    assert shapely.area(dxf_polygons("a.dxf")).max() == pytest.approx(100)
    assert trimesh.load("a.stl").volume == pytest.approx(90 * 90 * 3, rel=1e-3)
    assert len(rhomblang.read("a.json")) == len(rhomblang.read("a.npz")) >= 81


def test_another_rule_with_the_same_settings_is_placed_afresh():
    halved, in_tenths = (rhomblang.loads(f"n = 2; edge = {(0,) * steps}; crop = disc 10") for steps in (2, 10))
    assert [rule.grow().generations for rule in (halved, in_tenths, halved)] == [5, 2, 5]


def test_a_moved_motif_is_turned_and_then_shifted():
    text = SQUARES + 'motif T1 { path "M 0.1 0 L 0.3 0.1" stroke 0.05 white }'
    moved = job("change", text, edits=[{"motif": "T1", "by": [0, 2, 0.5, 0.25]}])["text"]
    numbers = re.findall(r"-?[\d.]+", moved.partition("path")[2].partition("stroke")[0])
    assert list(map(float, numbers)) == [0.5, 0.45, 0.3, 0.85] and "stroke 0.1 " in moved
