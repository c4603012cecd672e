import pytest

import rhomblang
from tests.support.cases import MAIN_RULES, exhaustive_beyond
from tests.support.patches import ROOT, SUBSTITUTIONS, exact_tiles, rule

OTHERS = [
    "n = 4; edge = (0, 0); start = tile 5; generations = 0; color T7 = red",
    "n = 5; edge = (1, -1); variant = b a c; generations = 4",
    "n = 5; edge = (1/2, -1/2); start = tile 7; generations = 3",
    "n = 5; edge = (1, -1); start = tile 5; generations = 3",
    "n = 4; edge = (0, 0); start = tile 4; generations = 1",
]


@pytest.mark.parametrize("text", exhaustive_beyond(MAIN_RULES, SUBSTITUTIONS) + OTHERS)
def test_an_expanded_rule_runs_to_the_same_patch(text):
    original = rule(text)
    expanded = rhomblang.loads(original.expand())
    assert "dissect " in original.expand()
    assert exact_tiles(expanded.grow()) == exact_tiles(original.grow())


def test_written_and_found_children_mix():
    block = "\ndissect thin { thin at (6, 2) turn 7\n thick at (2) turn 4\n thick\n minus thick }"
    mixed = rhomblang.loads((ROOT / "rules" / "penrose.rhomb").read_text(encoding="utf-8") + block)
    assert exact_tiles(mixed.grow(4)) == exact_tiles(rule("penrose").grow(4))


def test_a_tile_may_be_written_facing_any_way():
    turned = rule("n = 2; edge = (0, 0); tile chair = (1, 1, 2, 3, 2, 3, 0, 0); start = star chair; generations = 4")
    assert exact_tiles(turned.grow()) == exact_tiles(rule("chair").grow())
