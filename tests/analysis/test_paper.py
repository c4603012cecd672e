"""The statements of Hibma's paper, and the corrections that docs/mathematics.md lists."""

import itertools
import json
import math

import numpy as np
import pytest

from rhomblang.analysis.algebra import Inflation
from rhomblang.engine.supertiles.outline import edge_curve
from tests.support.patches import model, rule
from tests.support.running import cli

FULL = "(1, -1)"
HALF = "(1/2, -1/2)"
PISOT = {(0, 1, 0): [5], (1, 1, 0): [4, 5, 6, 9], (2, 1, 0): [4, 6], (1, 0, 1): [5, 7], (2, 0, 1): [5]}


def edge_info(text):
    return rule(text).info()["edges"][0]


def test_the_pisot_table():
    for m0, k in itertools.product(range(3), (1, 2)):
        found = []
        for n in range(3, 61):
            inflation = Inflation([0] * m0 + [k, -k], n, False)
            if m0 + 2 * math.cos(k * math.pi / n) > 1.001 and inflation.degree > 1 and inflation.is_pisot():
                found.append(n)
        doubled = [2 * n for n in PISOT[m0, 1, 0]] if k == 2 else []
        assert found == sorted(PISOT.get((m0, 2 - k, k - 1), []) + doubled)


def test_one_search_reproduces_the_pisot_table():
    line = "search -n 3-60 -l 2-4 --max-step 2 --dents 1 --unordered --essential --pisot --json"
    table = {}
    for find in json.loads(cli(line).stdout)["finds"]:
        table.setdefault(tuple(find["steps"].count(k) for k in range(3)), []).append(find["n"])
    assert table == PISOT


@pytest.mark.parametrize("n", range(4, 10))
def test_which_variants_keep_parity(n):
    def keeping(edge):
        return "".join(rule(f"n = {n}; edge = {edge}").info()["variants_that_keep_parity"])

    assert keeping(FULL) == ("ab" if n % 2 else "abcd")
    assert keeping(HALF) == ("cd" if n % 2 else "")


@pytest.mark.parametrize("n", range(4, 14))
def test_second_generation_full_dents_have_no_negative_region_unless_n_is_4(n):
    counts = set()
    for variant, s in itertools.product("bcd", range(1, n - 1)):
        counts |= set(rule(f"n = {n}; edge = {FULL}; variant = {variant}").check(start=s, generations=2)["coverage"])
    assert (counts == {"1"}) == (n > 4)


@pytest.mark.parametrize("n", [3, 5, 7])
def test_half_dents_under_b_twice_are_harrisss_edge(n):
    twice = edge_curve(model(f"n = {n}; edge = {HALF}; variant = b"), 0, 2)
    assert np.allclose(np.diff(twice), np.exp(1j * np.pi * np.array([0, 1, -1, 0]) / n))
    assert edge_info("n = 7; edge = (0, 1, -1, 0)")["n_t"][:4] == [6, 4, 1, 0]


def test_with_n_3_it_is_the_koch_curve():
    steps = np.array([1 + 0j])
    for _ in range(4):
        steps = np.outer(steps, np.exp(1j * np.pi * np.array([0, 1, -1, 0]) / 3)).ravel()
    assert np.allclose(np.diff(edge_curve(model("koch"), 0, 8)), steps)


def test_only_schedule_b_a_has_a_loop():
    found = rule(f"n = 5; edge = {FULL}; generations = 3")
    schedules = [" ".join(pair) for pair in itertools.product("abcd", repeat=2)]
    assert [schedule for schedule in schedules if found.check(variant=schedule)["edge_loops"]] == ["b a"]


def test_the_worm_figure():
    report = rule("worms").check()
    assert report["ok"]
    assert report["coverage"] == pytest.approx({"1": 14.0182, "-1": 1.5088}, abs=5e-5)


def test_slip_an_edge_without_loops_can_give_overlaps():
    report = rule("overlap").check()
    assert not report["ok"] and report["edge_loops"] == 0
    assert report["coverage"] == pytest.approx({"-2": 0.1213, "-1": 0.6716, "1": 2.3284}, abs=5e-5)


@pytest.mark.parametrize("n", [2, 5, 9])
def test_slip_the_half_dents_inflation_has_a_factor_2(n):
    assert rule(f"n = {n}; edge = {HALF}").inflation == pytest.approx(2 * math.cos(math.pi / (2 * n)))


def test_slip_the_full_dent_has_n_2_not_n_1():
    assert edge_info(f"n = 9; edge = {FULL}")["n_t"][:3] == [2, 0, 1]


def test_slip_the_binary_tiling_is_the_even_subset():
    assert not rule("lancon-billard").info()["signed"]
    assert rule("lancon-billard", subset="odd", start="tile 1").grow(4).weights.min() < 0


def test_slip_half_dents_have_penroses_shapes_but_not_his_inflation():
    half = rule("half-dent").info()
    penrose = rule("penrose").info()
    assert half["counts_by_shape"].keys() == penrose["counts_by_shape"].keys() == {"36° rhomb", "72° rhomb"}
    assert (half["pisot"], penrose["pisot"]) == (False, True)


def test_slip_conjugates_need_j_coprime_to_2n():
    # j = 2 is coprime to n = 9, and its eigenvalue is above 1, yet this L is Pisot.
    info = rule("n = 9; edge = (0, 1, -1)").info()
    eigenvalues = [x for x, _ in info["edges"][0]["M_eigenvalues"]]
    assert info["pisot"] and eigenvalues[2] > 1
    assert info["conjugates"] == pytest.approx([eigenvalues[5], eigenvalues[7]])
    assert rule("lancon-billard").info()["minimal_polynomial"] == [1, 0, -5, 0, 5]
    assert rule("n = 10; edge = (2, -2)").info()["conjugates"] == pytest.approx([-0.618034])


def test_slip_unpaired_edges_need_the_autocorrelation():
    edge = edge_info("lord")
    m = np.array(edge["M"])
    s = np.array(edge["S"])
    assert not edge["paired"]
    assert np.array_equal(s, m @ m.T) and not np.array_equal(s, m @ m)
    assert edge["n_t"] == [5, 0, 2, 0, 2, 0]


def test_slip_penroses_edges_agree_only_after_reduction():
    single, double = rule("penrose").info()["edges"]
    assert single["S"] != double["S"]
    assert single["n_double_prime"] == double["n_double_prime"] == [[1, 1], [1, 2]]


def test_slip_unlike_dents_keep_the_area_from_growing_by_exactly_l_squared():
    socolar = rule("socolar")
    area = sum(polygon.area for polygon in socolar.grow(1, start="square", crop="none").polygons())
    assert area == pytest.approx(socolar.inflation**2 - 4 * (1 - 3**0.5 / 2))
