"""Every check passes on the shipped rules, and is seen to fail on a rule that is broken on purpose."""

import json
from collections import Counter
from pathlib import Path

import attrs
import pytest
import shapely

import rhomblang
from rhomblang import testing
from rhomblang.analysis import properties
from rhomblang.analysis.check import check
from rhomblang.analysis.proof import prove
from rhomblang.engine.supertiles.system import System
from rhomblang.model.rules.dissections import Dissection, Listed
from rhomblang.model.settings import Settings, Start
from tests.support.cases import MAIN_RULES, exhaustive_beyond
from tests.support.patches import ROOT, SUBSTITUTIONS, model, rule
from tests.support.running import cli, pixels, share_of


@pytest.mark.parametrize("name", exhaustive_beyond(MAIN_RULES, SUBSTITUTIONS))
def test_shipped_rules_pass_unless_they_are_lessons_in_failing(name):
    lesson = "lesson in failing" in (ROOT / "rules" / f"{name}.rhomb").read_text(encoding="utf-8")
    assert json.loads(cli(f"check {name} --examples 4 --json", int(lesson)).stdout)["ok"] != lesson


def broken(change):
    """Penrose's rule, with the thick rhomb's children changed."""
    sound = model("penrose")
    children = Dissection.of(change(list(sound.dissections[0])), sound.space.degree)
    return attrs.evolve(sound, dissections=Listed((children, sound.dissections[1])))


def dropped(children):
    return children[1:]


def moved(children):
    return [attrs.evolve(children[0], offset=(3, 0, 0, 0)), *children[1:]]


def failing(rule_):
    return [verdict.claim for verdict in prove(rule_) if verdict.failures]


def test_each_part_of_the_proof_can_fail():
    assert failing(broken(list)) == []
    assert failing(broken(moved)) == ["boundary invariant"]
    assert failing(broken(dropped)) == ["boundary invariant", "area conservation"]
    assert failing(attrs.evolve(model("half-dent"), subset="even")) == ["closure of the subset"]


def test_a_wrong_arrow_breaks_the_proof_though_the_shapes_fit():
    sound = model("penrose")
    thin = sound.prototiles[1]
    flipped = attrs.evolve(thin, sides=(attrs.evolve(thin.sides[0], primed=False), *thin.sides[1:]))
    assert "boundary invariant" in failing(attrs.evolve(sound, prototiles=(sound.prototiles[0], flipped)))


@pytest.mark.parametrize(
    "holds", [testing.area_is_conserved, testing.boundary_is_the_outline, testing.net_count_is_the_winding_number]
)
def test_properties_fail_when_a_child_is_missing(holds):
    holds(properties.case_of(broken(list), Start(0), 1, (1, -0.2)))
    with pytest.raises(AssertionError):
        holds(properties.case_of(broken(dropped), Start(0), 1, (1.3, 0)))


def test_the_count_property_fails_when_the_matrix_is_wrong(monkeypatch):
    case = properties.case_of(broken(list), Start(0), 2, (0, 0))
    monkeypatch.setattr(Listed, "tally", lambda self, kind: Counter({(0, 1): 2, (1, 1): 2}))
    with pytest.raises(AssertionError, match="counts exceed"):
        testing.counts_match_the_matrix(case)


def test_a_failure_is_shrunk_to_a_file_that_reproduces_it(monkeypatch):
    # With too small a bound on overhang, windows lose tiles.
    reach = System.reach
    monkeypatch.setattr(System, "reach", lambda *arguments: reach(*arguments) / 4)
    report = json.loads(cli("check penrose --json", 1).stdout)
    text = report["properties"]["counterexample"]
    assert text.startswith("# window_is_a_cut fails") and rhomblang.loads(text).info()["generations"] <= 3
    Path("shrunk.rhomb").write_text(text, encoding="utf-8")
    assert "this file reproduces" in cli("check shrunk.rhomb --examples 1", 1).stdout
    monkeypatch.undo()
    assert rhomblang.loads(text).check(examples=1)["ok"]


def test_a_broken_proof_fails_the_report():
    assert not check(broken(moved), Settings("broken", Start(0), 2), 0, 0).ok


def test_findings_have_areas_and_places():
    findings = rule("overlap").check()["findings"]
    (overlap,) = [finding for finding in findings if finding["kind"] == "overlap"]
    assert (overlap["layers"], round(overlap["area"], 4)) == (-2, 0.1213)
    patch = rule("overlap").grow()
    assert patch.weights[shapely.contains_xy(patch.polygons(), *overlap["place"])].sum() == -2


def test_gaps_and_loops_are_notes():
    report = rule("socolar").check(generations=3)
    assert report["ok"] and {finding["kind"] for finding in report["findings"]} == {"gap", "loop"}


def test_generation_9_of_a_two_by_two_rule():
    found = rule("n = 5; edge = (1, -1); start = tile 2")
    coverage = found.check(generations=9)["coverage"]
    net = sum(int(count) * area for count, area in coverage.items())
    assert net == pytest.approx(found.inflation**18 * 0.9510565162951535)


def test_statuses_with_several_files():
    assert [report["ok"] for report in json.loads(cli("check chair overlap --examples 0 --json", 1).stdout)] == [
        True,
        False,
    ]
    assert "Chair: passes" in cli("check missing.rhomb chair --examples 0", 2).stdout
    assert "over the limit" in cli("check penrose -g 1000", 2).stderr


def test_findings_are_drawn():
    cli("check overlap --examples 0 -o found.png", 1)
    cli("check chair --examples 0 -o sound.png")
    assert share_of(pixels("found.png"), "#6b3fa0") > 3 * share_of(pixels("sound.png"), "#6b3fa0") > 0
