"""Users print and publish the default and seeded patches of the shipped rules, so those never move."""

import json

import pytest

from tests.support.cases import PINNED_FIRST, exhaustive_beyond
from tests.support.fingerprints import SEEDED, chance_fingerprint, fingerprint
from tests.support.patches import ROOT, rule

# Taken from the release in which each rule first had its present patches. Entries are added, and never changed.
RELEASED = json.loads((ROOT / "tests" / "fixtures" / "released-patches.json").read_text())


@pytest.mark.parametrize("name", exhaustive_beyond(PINNED_FIRST, RELEASED))
def test_the_default_and_the_seeded_patch_are_as_released(name):
    # The tiles of `overlap` pile up too deep for any generation to cover the crop.
    seeded = SEEDED | {"generations": 2} if name == "overlap" else SEEDED
    assert [fingerprint(rule(name).grow()), fingerprint(rule(name).grow(**seeded))] == RELEASED[name]


def test_a_patch_that_moved_would_be_noticed():
    assert fingerprint(rule("penrose").grow(**SEEDED | {"seed": 8})) != RELEASED["penrose"][1]


CHANCES = json.loads((ROOT / "tests" / "fixtures" / "released-chances.json").read_text())


@pytest.mark.parametrize("case", CHANCES)
def test_what_a_random_number_yields_is_as_released(case):
    assert [chance_fingerprint(case, random) for random in (0, 7)] == CHANCES[case]
