import itertools
import json
import math
from pathlib import Path

import pytest

import rhomblang
from tests.support.patches import rule
from tests.support.running import cli, pixels, share_of


def finds(options):
    return json.loads(cli(f"search {options} --json").stdout)["finds"]


def images(steps):
    return frozenset(tuple(sign * k for k in steps[::way]) for sign in (1, -1) for way in (1, -1))


@pytest.mark.parametrize(("n", "length", "halves"), [(5, 4, False), (6, 4, False), (3, 3, True), (4, 4, True)])
def test_the_list_is_what_brute_force_gives(n, length, halves):
    ks = [k / 2 for k in range(-n, n + 1) if k % 2 == halves]
    expected = {
        images(steps)
        for steps in itertools.product(ks, repeat=length)
        if abs(sum(math.sin(k * math.pi / n) for k in steps)) < 1e-9 < sum(math.cos(k * math.pi / n) for k in steps) - 1
    }
    found = [images(find["steps"]) for find in finds(f"-n {n} -l {length} {'--halves' * halves}")]
    assert len(found) == len(expected) > 1
    assert set(found) == expected


def test_whole_finds_are_written_as_rules_that_pass_and_drawn():
    found = finds("-n 7 -l 5 --whole --pisot --essential --write finds -o sheet.png --size 500")
    assert [find["edge"] for find in found] == ["(2, 0, -2, -1', 1')"]
    (path,) = Path("finds").iterdir()
    assert rhomblang.load(path).check()["ok"] and rhomblang.load(path).inflation == rule("pisot-7").inflation
    assert share_of(pixels("sheet.png"), "#2f6690") > 0.03


def test_the_loop_filter_drops_edges_and_names_a_variant_that_works():
    everything = finds("-n 4 -l 4")
    kept = finds("-n 4 -l 4 --no-loops -g 3")
    assert 0 < len(kept) < len(everything)
    for find in kept:
        assert not rule(f"n = 4; edge = {find['edge']}; variant = {find['variant']}").check(generations=3)["edge_loops"]


def test_the_bound_is_stated_and_kept():
    assert "complete for n = 5 and 2 integer steps with |k| ≤ n/2" in cli("search -n 5 -l 2").stdout
    assert "over the limit" in cli("search -n 60 -l 30", 2).stderr
    assert "write it like" in cli("search -n five -l 2", 2).stderr
