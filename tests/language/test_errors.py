"""Each file in bad/ ends with what it should give: `# expect LINE:COLUMN part of the message | part of the hint`."""

import re
from pathlib import Path

import pytest

import rhomblang
from rhomblang.compiler.children import backtrack
from tests.support.patches import rule
from tests.support.running import cli


@pytest.mark.parametrize("path", sorted((Path(__file__).parent / "bad").glob("*.rhomb")), ids=lambda path: path.stem)
def test_every_mistake_is_reported_at_its_place(path):
    expected = re.findall(r"# expect (\d+:\d+) (.*) \| (.*)", path.read_text(encoding="utf-8"))
    with pytest.raises(rhomblang.RhombError) as raised:
        rhomblang.load(path)
    found = raised.value.diagnostics
    assert [f"{d.span.line}:{d.span.column}" for d in found] == [place for place, _, _ in expected]
    for diagnostic, (_, message, hint) in zip(found, expected, strict=True):
        assert message in diagnostic.message
        assert hint in diagnostic.hint


def test_the_layout_of_an_error():
    Path("penrose.rhomb").write_text("n = 5\n\nedge = (1, 0)\n")
    assert cli("run penrose.rhomb", 2).stderr == (
        "penrose.rhomb:3:8: error: the edge ends 0.588 above its own line\n"
        "  3 | edge = (1, 0)\n"
        "    |        ^^^^^^\n"
        "  hint: pair each step with its opposite, as in (1, -1, 0)\n"
    )


def test_a_mistake_in_an_option_names_the_option():
    assert cli("run penrose -g many", 2).stderr.startswith("-g:1:15: error: `generations` must be a whole number")


def test_errors_are_short_and_carry_no_control_codes():
    message = cli("run -", 2, "n = \x1bc" + "x" * 5000 + "\n" + "junk\n" * 500).stderr
    assert "\x1b" not in message
    assert message.count("error:") == 20
    assert max(map(len, message.splitlines())) < 250


def test_an_edge_may_have_a_thousand_steps_and_no_more():
    assert rule(f"n = 360; edge = ({'1, -1, ' * 500})").inflation == pytest.approx(999.96192)
    with pytest.raises(rhomblang.RhombError, match="1,001 steps, over the limit of 1,000"):
        rule(f"n = 5; edge = ({'0, ' * 1001})")


@pytest.mark.parametrize("command", ["run - -g 2", "check -", "expand -", "sheet -", "run - --set dissection=whole"])
def test_the_largest_rule_is_refused_what_it_cannot_do(command):
    text = f"n = 360\nedge = ({', '.join(f'{k % 170}, {-(k % 170)}' for k in range(500))})"
    assert "over the limit" in cli(command, 2, text).stderr


def test_a_long_file_is_read_but_not_a_huge_statement_or_a_flood_of_them():
    assert rhomblang.loads("n = 5\n" + "# note\n" * 20_000 + "edge = (1,\n -1)") == rule("n = 5; edge = (1, -1)")
    for text, limit in ((f"n = 5; edge = ({'0,' * 30_000})", "characters"), ("n = 5;" * 50_001, "statements")):
        with pytest.raises(rhomblang.RhombError, match=f"over the limit of 50,000 {limit}") as raised:
            rule(text)
        assert len(raised.value.diagnostics) == 1


def test_the_search_for_children_is_bounded_and_says_so(monkeypatch):
    monkeypatch.setattr(backtrack, "MAX_TRIALS", 300)
    with pytest.raises(rhomblang.RhombError, match="though one may exist"):
        rule(f"n = 2; edge = ({'0, ' * 31}); tile chair = (0, 0, 1, 2, 1, 2, 3, 3)")
