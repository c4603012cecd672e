"""The mathematical sentences that are printed, each against a computation."""

import json
import re

import numpy as np
import pytest
import shapely

from rhomblang.analysis.diffraction import diffract
from tests.support.patches import rule
from tests.support.running import cli


def strongest(name, radius):
    return diffract(rule(name, generations=None).grow(crop=f"disc {radius}")._data, 16, 1).peaks[0].intensity


@pytest.mark.parametrize(
    "name", ["shield", "penrose", "chair", "golden-triangle", "lancon-billard", "lancon-billard-7"]
)
def test_peaks_last_just_where_info_allows_them(name):
    info = rule(name).info()
    assert info["bragg_peaks_possible"] == info["pisot_family"] == (strongest(name, 100) > 0.95 * strongest(name, 20))
    assert ("no Bragg peak" in info["diffraction"]) != info["bragg_peaks_possible"]


def test_the_shield_has_a_pisot_square_and_a_strong_peak():
    assert rule("shield").info()["pisot"] is False
    assert strongest("shield", 60) == pytest.approx(0.7945, abs=2e-3)


@pytest.mark.parametrize(("name", "why"), [("harriss", "whole tiles"), ("hat", "similar")])
def test_nothing_is_claimed_where_the_hypotheses_fail(name, why):
    info = rule(name).info()
    assert info["bragg_peaks_possible"] is None and why in info["diffraction"]


def test_a_rule_that_is_not_primitive_gets_no_verdict_and_an_integer_no_guess():
    assert rule("sub-rosa-5", start="tile 4").info()["bragg_peaks_possible"] is None
    assert "periodic" not in cli("info thue-morse-2d").stdout


def test_half_integer_edges_can_be_pisot_families():
    found = json.loads(cli("search -n 4-12 -l 2 --halves --max-step 0.5 --pisot-family --json").stdout)["finds"]
    squares = {
        n: [4 * np.cos(j * np.pi / (2 * n)) ** 2 for j in range(3, n) if np.gcd(j, 4 * n) == 1] for n in range(4, 13)
    }
    assert [find["n"] for find in found] == [n for n in squares if max(squares[n], default=0) < 1] == [4, 6]
    assert not any(find["pisot"] for find in found)
    assert "--pisot-family" in cli("search -n 4 -l 2 --halves --pisot").stdout


def test_the_pinwheel_is_diffracted_on_a_large_disc_and_said_to_have_no_peaks():
    data = json.loads(cli("diffract pinwheel --json -o d.png --size 100").stdout)
    assert data["vertices"] > 10_000 and data["bragg_peaks_possible"] is False
    assert "finite patch" in cli("diffract pinwheel --crop 'disc 9' -o d.png --size 100").stdout


@pytest.mark.parametrize("name", ["pinwheel", "sadun-2-1", "viper", "golden-triangle", "pythagoras-3-1", "sphinx"])
def test_infinitely_many_turns_are_claimed_only_where_they_keep_coming(name):
    def turns(radius):
        patch = rule(name, generations=None).grow(crop=f"disc {radius}")
        first, second = (patch.vertices @ [1, 1j])[patch.tiles[:, :2].T]
        return len(np.unique(np.round(np.angle(second - first) % np.pi + 1e-7, 5) % round(np.pi, 5)))

    assert ("infinitely many" in rule(name).info()["diffraction"]) == (turns(200) > turns(15) + 2)


def test_check_says_what_holds_for_one_generation_only():
    text = "n = 3; edge = (0, -1, 1); variant = c"
    assert "tiling: passes at generation 4" in cli("check - --examples 0", stdin=text).stdout
    assert "FAILS" in cli("check - -g 5 --examples 0", 1, text).stdout
    assert [rule(name).check()["tiles_for_ever"] for name in ("pinwheel", "penrose", "worms")] == [True, None, False]


@pytest.mark.parametrize(
    "text",
    [
        "n = 2; inflation = 2; tile t = (2*0, 1, 2*2, 3); choice t = 3",
        "n = 2; inflation = 2; tile t = (2*0, 1, 2*2, 3); dissect t { t; t at (2*0); t at (1); t at (2*0, 1) }",
        "n = 3; inflation = 2; tile t = (0, 2, 4)",
    ],
)
def test_periods_hold_at_every_generation(text):
    periods = rule(text).atlas()["periods"]
    assert abs(np.linalg.det(periods)) > 0.1
    for generation in (5, 6, 7):
        middles = shapely.centroid(rule(text).grow(generation, crop="disc 8").polygons())
        every = shapely.multipoints(middles)
        inner = shapely.get_coordinates(middles[shapely.dwithin(middles, every.centroid, 4)])
        assert all(shapely.dwithin(shapely.points(inner + period), every, 1e-9).all() for period in periods)


def test_periods_that_turn_by_45_degrees_are_not_given():
    atlas = rule("n = 4; inflation = sqrt(2); tile t = corners ((0, 0), (1, 0), (0, 1))").atlas()
    assert atlas["periodic"] is True and atlas["periods"] is None


def test_a_periodic_shape_points_to_its_marks():
    assert rule("thue-morse-2d").atlas()["periodic_marked"] is False
    assert "with --marked       no" in cli("atlas thue-morse-2d").stdout


def test_a_start_that_is_listed_is_not_said_to_occur_nowhere():
    text = cli("atlas pisot-9").stdout
    number = re.search(r"not legal: it has the shape of star (\d+)", text)[1]
    assert "no supertile" not in text and re.search(rf"\n  {number} +9 .* (40 ){{8}}40\n", text)


@pytest.mark.parametrize("name", ["harriss", "half-dent", "koch", "lord"])
def test_only_a_torus_is_called_one(name):
    patch = rule(name).grow(2, start="tile 2", wrap=True)
    euler = len(patch.vertices) - len(patch.edges) + len(patch)
    result = cli(f"run {name} -g 2 --start 2 --set wrap=yes -o a.json")
    assert "on a torus" not in result.stdout or euler == 0
    assert ("no mesh of a torus" in result.stderr) == ("on a torus" not in result.stdout) == (patch.weights != 1).any()


def test_danzers_two_original_rules_share_most_tiles():
    a, b = (rule(f"danzer-7-original-{v}").grow(5, crop="none", start="tile t1") for v in "ab")
    spots = [set(map(tuple, shapely.get_coordinates(shapely.centroid(p.polygons())).round(5).tolist())) for p in (a, b)]
    assert len(spots[0] & spots[1]) / len(spots[0]) == pytest.approx(0.97, abs=0.01)
