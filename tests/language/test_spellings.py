from fractions import Fraction
from pathlib import Path

import pytest

import rhomblang
from rhomblang.compiler.editing import with_statements
from rhomblang.errors import Source
from rhomblang.language.grammar import built, grammar_text
from tests.support.cases import MAIN_RULES, exhaustive_beyond
from tests.support.patches import SUBSTITUTIONS, rule

CLEAN = 'name = "Lançon"\nn = 5\nedge = (1/2, -1/2\')\nvariant = b\nstart = star 2\ncenter = (1, -2.5)\n'


def test_the_grammar_has_no_conflicts():
    assert built(grammar_text(), strict=True).parse(CLEAN).data == "start"


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("1/2", "0.5"),
        ("1/2", ".5"),
        ("1/2", "½"),
        ("1/2", "1⁄2"),
        ("(1", "(+1"),
        ("-", "−"),
        ("-", "–"),
        ("'", "′"),
        ("'", "’"),
        ('"Lançon"', "“Lançon”"),
        ('"Lançon"', "‘Lançon’"),
        ("ç", "c\u0327"),
        (" ", "\xa0"),
        (" ", "\u202f"),
        (" ", "\t"),
        ("(1/2, -1/2')", "[1/2, -1/2']"),
        ("(1/2, -1/2')", "(\n  1/2, # up\n\n  -1/2',\n)"),
        (" =", ":"),
        ("\n", "\r\n"),
        ("\n", "\r"),
        ("\n", "  # note\n\n"),
        ("5)\n", "5)"),
        ("variant = b", "VARIANT = B"),
        ("variant = b", "variant = b b"),
        ("star 2", "Star t2"),
        ("center", "centre"),
        ("(1/2, -1/2')", "1/2, -1/2'"),
        ("(1/2, -1/2')", "(1/2 -1/2')"),
        ("(1/2, -1/2')", "(1/2; -1/2')"),
        ("(1/2, -1/2')", "{1/2, -1/2'}"),
        ("(1/2, -1/2')", r"$\left\{\frac{1}{2}, -\tfrac12'\right\}$"),
        ("(1, -2.5)", "1, -2.5"),
        ("\n", "; "),
        ("\n", " // it's; a note\n"),
    ],
)
def test_spellings_give_the_same_rule(old, new):
    assert old in CLEAN
    assert rhomblang.loads(CLEAN.replace(old, new)) == rhomblang.loads(CLEAN)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"])
def test_encodings_give_the_same_rule(encoding):
    Path("saved.rhomb").write_bytes(CLEAN.replace("1/2'", "½’").replace("-", "–").encode(encoding))
    assert rhomblang.load("saved.rhomb") == rhomblang.loads(CLEAN)


def test_a_stray_byte_does_not_garble_the_other_accents():
    assert rhomblang.loads(CLEAN.encode() + b"# caf\xe9") == rhomblang.loads(CLEAN)


def test_colour_codes_are_named_as_the_cause():
    with pytest.raises(rhomblang.RhombError, match="colour codes"):
        rhomblang.loads(f"\x1b[32m{CLEAN}\x1b[0m")


def test_statements_come_in_any_order():
    assert rhomblang.loads("\n".join(reversed(CLEAN.splitlines()))) == rhomblang.loads(CLEAN)


def test_different_rules_are_not_equal():
    assert rhomblang.loads(CLEAN.replace("'", "")) != rhomblang.loads(CLEAN)


def test_numbers_are_read_exactly():
    assert f"center = ({10**30}, {Fraction(-1, 3)})" in str(rule("penrose", center="(10^30, -1/3)"))
    assert f"center = ({10**30}, 0.1)" in str(rule("penrose", center=(1e30, 0.1)))


@pytest.mark.parametrize("name", exhaustive_beyond(MAIN_RULES, SUBSTITUTIONS))
def test_shipped_rules_print_as_themselves(name):
    assert rhomblang.loads(str(rule(name))) == rule(name)


def test_styles_and_odd_names_print_as_themselves():
    styled = rule(
        "penrose",
        name='a "b" \\ # c',
        palette=["navy", "#abc"],
        color={"thin": "#11223344"},
        color_by="ancestor 2",
        stroke="0.2mm red",
        background=None,
        decorate="arcs",
        outlines=3,
        seed=-4,
        border="clip",
    )
    assert styled.name == 'a "b" \\ # c'
    assert rhomblang.loads(str(styled)) == styled


def test_editing_keeps_comments_and_layout():
    text = "# top\nN : 5  # five\nedge = (1,\n -1)"
    edits = [Source("-", "n = 7"), Source("-", "edge = (0, 0)\nvariant = c")]
    assert with_statements(Source("f", text), edits) == "# top\nn = 7  # five\nedge = (0, 0)\nvariant = c\n"


@pytest.mark.parametrize(
    ("typed", "meant"),
    [
        ("variant = b, a", "variant = b a"),
        ("variant = BA", "variant = b a"),
        ("crop = disk 10", "crop = disc 10"),
        ("crop = circle 10", "crop = disc 10"),
        ("crop = rect 40x25.5", "crop = rect 40 25.5"),
        ("crop = rectangle 40 × 25", "crop = rect 40 25"),
        ("palette = grey", "palette = gray"),
        ("background = rgb(255, 0, 0)", "background = red"),
        ("palette = (rgba(100% 0 0 / 0.5), blue)", 'palette = ("#ff000080", blue)'),
        ("background = #f00 # red", "background = red"),
        ("stroke = 0.1 #00f", "stroke = 0.1 blue"),
        ("stroke = 1/8 in #00f", "stroke = blue 0.125in"),
        ("stroke = 0.1 red #00f", "stroke = 0.1 red"),
        ("stroke = 400µm", "stroke = 400 um"),
        ("palette = (\n #ff0000,\n blue, #add more\n #0f0\n)", "palette = (red, blue, lime)"),
        ("palette = (red,\n #add\n #add, maybe, later on\n blue)", "palette = (red, blue)"),
        ("palette = (#f00, #00f, white)", "palette = (red, blue, white)"),
        ("palette = (red, blue) #ff0000", "palette = (red, blue)"),
        ('name = "a; b // c"', "name = 'a; b // c'"),
    ],
)
def test_spellings_of_values(typed, meant):
    assert rhomblang.loads(f"n = 5\nedge = (1, -1)\n{typed}") == rhomblang.loads(f"n = 5\nedge = (1, -1)\n{meant}")


def test_a_comment_that_looks_like_a_colour_is_kept_and_warned_of():
    with pytest.warns(rhomblang.RhombWarning, match="`#ff0000` is read as a comment"):
        found = rhomblang.loads("n = 5; edge = 1, -1; palette = (red, #ff0000\n blue)")
    assert found == rhomblang.loads("n = 5; edge = 1, -1; palette = (red, blue)")


@pytest.mark.parametrize("name", ["side", "sides", "gap", "wrap", "rotate", "labels", "polygon", "smooth", "map"])
def test_the_words_of_making_can_be_names(name):
    text = f"n = 2\nedge {name} = (0, 0)\ntile {name} = (0 {name}, 1, 2, 3)\nstart = {name}\ncolor {name} = red\n"
    block = "".join(f"{name} {place}\n" for place in ("", "at (0)", "at (1)", "at (0, 1)"))
    patch = rhomblang.loads(f"{text}dissect {name} {{\n{block}}}").grow(2)
    assert patch.type_names == (name,) and len(patch) == 16


@pytest.mark.parametrize(
    "phi",
    [
        *("τ", "tau", "φ", "ϕ", "phi² - 1", "(1 + phi)²/phi³", "1/phi² + 2/phi", "(1 + sqrt5)/2", "(1 + sqrt 5)/2"),
        *(
            "(1 + √5)/2",
            "2(1+1)phi/4",
            "(1 + 1) (phi/2)",
            "phi(2 - 1)",
            "2cos(36°)",
            "2*cos(36deg)",
            "2 sin(54 degrees)",
        ),
    ],
)
def test_ways_to_write_a_number(phi):
    own = rule(f"n = 5; inflation = {phi}; mirrors = yes; tile a = (phi*0, 3, phi*6); tile b = (phi*0, 4, 6)")
    assert own.inflation == pytest.approx((1 + 5**0.5) / 2)


def test_degrees_and_calculated_centres():
    assert str(rule("chair", rotate="36°")) == str(rule("chair", rotate=36))
    assert "center = (1.61803398875, 0)" in str(rule("chair", crop="disc 2", center="(phi, 0)"))
    assert "center = (2.828427124746, -0.5)" in str(rule("chair", crop="disc 2", center="(2*sqrt(2), -1/2)"))
    with pytest.raises(rhomblang.RhombError, match=r"write `cos\(36°\)`"):
        rule("inflation = 2*cos(36); tile a = corners ((0, 0), (1, 0), (0, 1))")
