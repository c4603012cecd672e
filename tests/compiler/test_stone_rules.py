"""Straight tiles, exact numbers and choices."""

import hashlib
import json
import math
import re
from pathlib import Path

import attrs
import numpy as np
import pytest
import shapely

import rhomblang
from rhomblang.analysis.proof import prove
from rhomblang.compiler.children import polygons
from rhomblang.model.rules.dissections import Listed
from tests.support.patches import ROOT, float_tiles, model, rule
from tests.support.running import cli

PINWHEEL = """inflation = (2, 1)
tile triangle = corners ((0, 0), (2, 0), (0, 1))
dissect triangle {
  triangle at point (2, 2) mirror
  triangle at point (0, 2) toward (0, -1) mirror
  triangle at point (0, 1) mirror
  triangle at point (0, 1)
  triangle at point (2, 2) toward (-1, 0)
}
"""
DOMINO = "n = 2; edge e = (0, 0); tile domino = (0, 0, 1, 2, 2, 3)"
ROBINSON = "n = 5; inflation = phi; mirrors = yes; tile acute = (phi*0, 3, phi*6); tile obtuse = (0, 2, phi*6)"


def value_of(expression):
    found = rule(f"let w = {expression}; inflation = 2; tile box = corners ((0, 0), (w, 0), (w, 1), (0, 1))")
    return found.grow(0).vertices[:, 0].max()


@pytest.mark.parametrize(
    ("expression", "value"),
    [
        ("2^3^0 - -1/4*2", 2.5),
        ("phi^-2", ((1 + 5**0.5) / 2) ** -2),
        ("sqrt(3 + 2*sqrt(2)) - √2", 1),
        ("root(x^3 - x - 1)", 1.324717957244746),
        ("root((x^2 - 2)*(2x - 5))", 2.5),
        ("2cos(pi/7) + 2*cos(3*pi/7) + 2*cos(5*pi/7)", 1),
        ("sin(2*pi/7)/sin(pi/7) + tan(pi/8)", 2 * math.cos(math.pi / 7) + 2**0.5 - 1),
        ("2^(1/3) * 1.5", 1.5 * 2 ** (1 / 3)),
    ],
)
def test_expressions(expression, value):
    assert value_of(expression) == pytest.approx(value, abs=1e-14)


@pytest.mark.parametrize(
    ("expression", "message"),
    [
        ("9^9^9", "4,000 bits"),
        ("phi^100000", "4,000 bits"),
        ("root(x^1000 - 2)", "degree 24"),
        ("cos(pi/1009)", "degree 24"),
        ("sqrt(2) + sqrt(3) + sqrt(5) + sqrt(7) + sqrt(11)", "degree 24"),
        ("1/(phi^2 - phi - 1)", "divides by zero"),
        ("sqrt(1 - phi)", "negative"),
        ("cos(36)", "multiple of `pi`"),
        ("2*pi", "not algebraic"),
        ("root(x^2 + 1)", "no real root"),
        ("__import__(1)", "no function called"),
        ("w + 1", "no value yet"),
        ("(" * 200 + "1" + ")" * 200, "nested"),
    ],
    ids=lambda text: text[:20],
)
def test_expressions_that_are_refused(expression, message):
    with pytest.raises(rhomblang.RhombError, match=f"(?s)<text>:1:\\d+: .*{re.escape(message)}"):
        value_of(expression)


def test_a_name_that_is_never_used_is_warned_of():
    with pytest.warns(rhomblang.RhombWarning, match="`lnog` is never used"):
        rule("hat", let={"lnog": 2})


def test_the_patch_is_the_start_tile_as_written():
    for generation in range(4):
        union = shapely.union_all(rule("pinwheel", crop="none").grow(generation).polygons(), grid_size=1e-9)
        size = 5 ** (generation / 2)
        assert union.symmetric_difference(shapely.Polygon([(0, 0), (2 * size, 0), (0, size)])).area < 1e-6


def test_the_pinwheel_takes_ever_more_turns():
    def turns(generation):
        patch = rule("pinwheel", crop="none").grow(generation)
        corners = patch.vertices[patch.tiles] @ [1, 1j]
        return len(set((np.angle((corners[:, 1] - corners[:, 0]) ** 4) + 1).round(6) % 6.283185))

    assert turns(2) < turns(4) < turns(6)


@pytest.mark.parametrize(
    ("old", "new", "line", "message"),
    [
        (
            "triangle at point (0, 1)\n",
            "triangle at point (0, 1.5)\n",
            "(0, 1.5)",
            r"overlaps the one on line.*a gap of area 0\.75",
        ),
        ("(0, 2) toward (0, -1) mirror", "(0, 2) toward (0, -1)", "toward (0, -1)", r"this child .*area .* at \(.*\)"),
        ("  triangle at point (0, 1)\n", "", "dissect", r"leave a gap of area 1 at.*add the line `triangle corners"),
    ],
)
def test_a_wrong_child_gets_its_line_and_the_size_and_place_of_the_fault(old, new, line, message):
    text = PINWHEEL.replace(old, new, 1)
    with pytest.raises(rhomblang.RhombError, match=f"(?s){message}") as raised:
        rhomblang.loads(text)
    assert line in text.splitlines()[raised.value.diagnostics[0].span.line - 1]


@pytest.mark.parametrize(
    ("text", "meant"),
    [
        (ROBINSON.replace("(phi*0, 3, phi*6)", "(1.618*0, 3, 1.618*6)"), "1.618 is probably phi"),
        ("inflation = 1.414; mirrors = yes; tile half = corners ((0, 0), (1, 0), (0, 1))", "sqrt(2)"),
        (
            (ROOT / "rules" / "dense-3-fold.rhomb").read_text(encoding="utf-8").replace("sqrt(3)/2", "0.866025"),
            "sqrt(3)/2",
        ),
    ],
)
def test_decimals_that_nearly_fit_get_their_exact_form(text, meant):
    with pytest.raises(rhomblang.RhombError, match=re.escape(meant)):
        rule(text)


def test_the_proof_of_straight_tiles_can_fail():
    sound = model("tuebingen")
    children = sound.dissections[0]
    for change, claims in (({"turn": children.turn + 1}, 1), ({"kind": children.kind * 0}, 2)):
        broken = attrs.evolve(
            sound, dissections=Listed((attrs.evolve(children, **change), *sound.dissections.dissections[1:]))
        )
        assert [verdict.claim for verdict in prove(broken) if verdict.failures] == [
            "boundary invariant",
            "area conservation",
        ][:claims]


@pytest.mark.parametrize("name", ["pinwheel", "sphinx", "ammann-a2", "viper"])
def test_edges_and_neighbours_are_shapelys_where_corners_lie_on_sides(name):
    patch = rule(name, border="touch").grow(40, crop="disc 11", seed=5)
    tiles = patch.polygons()
    dots = shapely.points(patch.vertices)
    one, other = shapely.STRtree(tiles).query(tiles, "dwithin", 1e-7)
    shared = shapely.length(shapely.intersection(shapely.boundary(tiles[one]), shapely.buffer(tiles[other], 1e-7)))
    assert {(a, b) for a, b, length in zip(one, other, shared, strict=True) if a < b and length > 1e-4} == set(
        map(tuple, patch.neighbors)
    )
    edges = shapely.linestrings(patch.vertices[patch.edges])
    assert len(shapely.STRtree(dots).query(edges, "dwithin", 1e-7)[0]) == 2 * len(edges) > (patch.tiles >= 0).sum()
    outer = shapely.union_all(shapely.buffer(tiles, 1e-9, join_style="mitre")).length
    length = (shapely.length(tiles).sum() + outer) / 2
    assert shapely.length(edges).sum() == pytest.approx(length)
    assert f"cut length {10 * length:,.0f} mm" in patch.save("cut.svg", view="lines", edge_length=10)[0]


def test_a_second_dissection_is_mentioned_and_can_be_chosen():
    Path("d.rhomb").write_text(DOMINO)
    assert "more than one dissection" in cli("run d.rhomb -g 1 -o p.svg").stderr
    assert "more than one dissection" in cli("check d.rhomb --examples 0").stderr
    assert cli("run d.rhomb -g 1 -o p.svg --set 'choice domino = 1'").stderr == ""

    def middles(found):
        return frozenset(shapely.to_wkt(shapely.centroid(found.grow(3).polygons()), 6))

    choices = [middles(rule(DOMINO, choice={"domino": k})) for k in range(1, 9)]
    assert choices[0] == middles(rule(DOMINO)) and len(set(choices)) == 8
    # A domino can be cut into four in five ways. The others differ only in how the children are turned.
    assert choices.index(middles(rule("table"))) < 5
    assert len({frozenset(float_tiles(rule(DOMINO, choice={"domino": k}).grow(1))) for k in range(1, 9)}) == 5
    with pytest.raises(rhomblang.RhombError, match="has only 1 dissection"):
        rule("chair", choice={"chair": 2})


def test_a_sheet_of_choices():
    Path("r.rhomb").write_text(ROBINSON)
    cli("sheet r.rhomb --choices --tiles obtuse -o s.svg")
    assert re.findall(r">choice obtuse = (\d+)<", Path("s.svg").read_text(encoding="utf-8"))[:3] == ["1", "2", "3"]
    assert "no children were left" in cli("sheet pinwheel --choices", 2).stderr


def test_poses_that_change_nothing_are_no_choice():
    assert rule("n = 2; inflation = 3; mirrors = yes; tile square = (0, 1, 2, 3)")._program.choice_warnings() == []


def test_the_search_is_bounded_and_says_so(monkeypatch):
    monkeypatch.setattr(polygons, "MAX_TRIALS", 20)
    with pytest.raises(rhomblang.RhombError, match="though one may exist"):
        rule("n = 2; inflation = 6; tile ell = (2*0, 1, 2, 1, 2, 2*3)")


def test_choices_stay_as_they_are():
    texts = [rule(ROBINSON, choice={"acute": 3, "obtuse": 2}).expand(), rule(DOMINO, choice={"domino": 9}).expand()]
    assert (
        hashlib.sha256("".join(text.partition("{")[2] for text in texts).encode()).hexdigest()[:16]
        == "867bf2f535004288"
    )


@pytest.mark.parametrize(("name", "version"), [("thue-morse-2d", 1), ("table", 2), ("kite-dart", 2), ("spectre", 2)])
def test_version_1_is_written_wherever_it_will_do(name, version):
    assert json.loads(cli(f"run {name} -g 2 --crop none -o -").stdout)["version"] == version


def test_too_many_turns_are_refused():
    with pytest.raises(rhomblang.RhombError, match="different turns"):
        rule("pythia-3-1").grow(1000)
