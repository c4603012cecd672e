"""A shipped rule's own generations give way to a crop that the user gave. A user's own do not."""

import shutil

import pytest
import shapely

import rhomblang
from tests.support.cases import MAIN_RULES, exhaustive_beyond
from tests.support.patches import ROOT, WHOLE, quietly, rule
from tests.support.running import cli

FIXED = [name for name in WHOLE if "\ngenerations" in (ROOT / f"rules/{name}.rhomb").read_text(encoding="utf-8")]
FAR = "--crop 'disc 3' --set 'center = (100, 0)' -o a.svg"


@pytest.mark.parametrize("name", exhaustive_beyond(MAIN_RULES, FIXED))
def test_a_far_crop_of_a_shipped_rule_is_covered(name):
    patch = quietly(rule(name), crop="disc 3", center=(900, 0), border="touch")
    tiles = shapely.union_all(shapely.buffer(patch.polygons(), 1e-6))
    assert tiles.contains(shapely.Point(900, 0).buffer(2.99))


def test_a_file_of_ones_own_and_the_option_keep_their_generations():
    shutil.copy(ROOT / "rules/chair.rhomb", "mine.rhomb")
    assert cli(f"run chair {FAR}").stderr == ""
    for source in ("mine.rhomb", "chair -g 4"):
        assert "the patch has no tiles" in cli(f"run {source} {FAR}", 2).stderr


def test_generations_that_cover_the_crop_are_kept():
    assert rule("chair").grow(crop="disc 3").generations == rule("chair").grow().generations


def test_a_signed_rule_keeps_its_generations():
    assert quietly(rule("full-dent"), crop="disc 3", center=(900, 0)).generations == 5


def test_the_text_of_such_a_rule_gives_the_same_patch():
    far = rule("chair", crop="disc 3", center=(100, 0))
    assert len(rhomblang.loads(str(far)).grow()) == len(far.grow()) > 0
