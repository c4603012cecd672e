"""Input that is right, though it looks odd, and the first mistakes of a newcomer."""

from pathlib import Path

import pytest

from tests.support.patches import rule
from tests.support.running import cli


@pytest.mark.parametrize("space", ["\u00a0", "\u202f", "\u2003", "\t"])
def test_any_space_parts_the_numbers_of_a_path(space):
    plain = 'motif thick { path "M 0 0 L 1 0.5" }'
    spaced = plain.replace("L 1 0.5", f"L{space}1{space}0.5")
    assert cli(f"expand penrose --set '{spaced}'").stdout == cli(f"expand penrose --set '{plain}'").stdout


def test_a_side_may_be_as_short_as_the_limit():
    assert len(rule("hat", let={"short": "0.01"}).grow(1, crop="none")) == len(rule("hat").grow(1, crop="none"))


@pytest.mark.parametrize("text", ["", "# only a comment\n"])
def test_an_empty_file_is_shown_a_whole_rule(text):
    Path("empty.rhomb").write_text(text)
    assert "this file has no rule" in cli("run empty.rhomb", 2).stderr


def test_a_quadratic_curve_is_the_cubic_with_the_same_points():
    text = cli("""expand penrose --set 'motif thick { path "M 0 0 Q 3 6 6 0" }'""").stdout
    assert "M 0 0 C 2 4 4 4 6 0" in text
