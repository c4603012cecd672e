"""All the verdicts of one report are about one marking, and its sentences agree with the other commands."""

import json
from pathlib import Path

import pytest
from hypothesis import example, given, settings

from tests.support import turned_squares
from tests.support.patches import rule
from tests.support.running import cli

# Two squares on one diagonal, and their mirror images on the other.
MIRRORED_SQUARE = [7, 0, 0, 7]
VERDICTS = ("periodic", "bragg_peaks", "pure_point")


def verdicts(found):
    groups = [found["cohomology"][key] for key in ("h1", "h2")] if found["cohomology"] else []
    return [found[key] for key in VERDICTS], [(group["rank"], group["ranks_mod"]["2"]) for group in groups]


def test_a_square_with_mirrored_children_is_the_grid_or_else_thue_morse():
    square = turned_squares.as_plain_tiles(MIRRORED_SQUARE)
    assert verdicts(square.classify()) == ([True, True, True], [(2, 2), (1, 1)])
    assert verdicts(square.classify(hands=True)) == ([False, True, False], [(4, 2), (4, 1)])


def test_the_report_names_its_marking():
    Path("square.rhomb").write_text(str(turned_squares.as_plain_tiles(MIRRORED_SQUARE)))
    plain, handed = (cli(f"classify square.rhomb {flag}").stdout for flag in ("", "--hands"))
    assert "Marking: without hands" in plain and "quasicrystal" not in plain
    assert "Marking: with hands" in handed and "diffuse" in handed
    assert json.loads(cli("classify square.rhomb --hands --json").stdout)["hands"] is True


@pytest.mark.parametrize("hands", [False, True])
@settings(max_examples=6)
@given(turned_squares.children_poses())
@example(MIRRORED_SQUARE)
@pytest.mark.exhaustive
def test_turned_squares_get_the_verdicts_of_the_same_rule_in_blocks(hands, poses):
    plain = turned_squares.as_plain_tiles(poses).classify(hands=hands)
    assert plain["periodic"] is not None
    assert verdicts(plain) == verdicts(turned_squares.as_blocks(poses, hands).classify())


def test_halves_of_ammann_beenker_are_repetitive_as_the_whole_tiles_are():
    assert rule("ammann-beenker-halves").classify()["repetitive"] is True


def test_the_pinwheels_patches_recur_only_up_to_turning():
    assert "Repetitive: yes, up to turning" in cli("classify pinwheel").stdout
    assert [rule(name).atlas()["up_to_turning"] for name in ("pinwheel", "chair")] == [True, False]


def test_classify_and_info_agree_on_what_is_primitive():
    alternating = rule("block a { b b ; b b }; block b { a a ; a a }")
    assert alternating.info()["primitive"] is False
    assert "the rule itself is not" in alternating.classify()["reasons"]["repetitive"]
    assert "the rule is primitive" in rule("chair").classify()["reasons"]["repetitive"]


@pytest.mark.parametrize("text", ["n = 2; edge = (0, 0); start = tile 1", "block a { a a a; a a a; a a a }"])
def test_a_periodic_tiling_has_the_cohomology_of_a_torus_and_no_internal_space(text):
    found = rule(text).classify()
    assert [found["cohomology"][key]["group"] for key in ("h1", "h2")] == ["Z^2", "Z"]
    assert found["window_dimension"] is None and "adic" not in str(found)
