"""Children that are written by their corners, and what is said and drawn when they are wrong."""

import re
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import rhomblang
from tests.support.cases import MAIN_RULES, exhaustive_beyond
from tests.support.patches import CATALOGUE, ROOT, exact_tiles, float_tiles, rule
from tests.support.running import cli, pixels, share_of
from tests.support.sketching import sketched


def text_of(name):
    return (ROOT / "rules" / f"{name}.rhomb").read_text(encoding="utf-8")


WITH_BLOCKS = [name for name in CATALOGUE if re.search("^(dissect|inflation)", text_of(name), re.MULTILINE)]
# Where shapes change with the level, children have no corners to give.
SKETCHABLE = [name for name in WITH_BLOCKS if not re.search("^finish", text_of(name), re.MULTILINE)]


def first_supertiles(text):
    """The tiles of each prototile's first two generations, or of one if that has many, with their types and hands."""
    own = rhomblang.loads(text, crop="none", border="touch")
    found = []
    for name in re.findall(r"^dissect (\S+)", text, re.MULTILINE)[:3]:
        patch = own.grow(1, start=f"tile {name}")
        patch = own.grow(2, start=f"tile {name}") if len(patch) < 12 else patch
        first_corners = np.round(patch.vertices[patch.tiles[:, :2]].reshape(len(patch), -1), 6) + 0.0
        found.append(sorted(np.column_stack([patch.types, patch.mirrored, first_corners]).tolist()))
    return found


@pytest.mark.parametrize("name", exhaustive_beyond(MAIN_RULES, SKETCHABLE))
def test_shuffled_corners_that_are_off_by_a_hundredth_give_the_same_patch(name):
    text = text_of(name) if "dissect " in text_of(name) else rule(name).expand()
    # A random rule draws its blocks by the tiles' ids, and those follow the order of the children.
    seed = None if name.startswith("random") else len(name)
    assert first_supertiles(sketched(text, noise=0.01, seed=seed)) == first_supertiles(text)


@settings(max_examples=30)
@given(
    name=st.sampled_from(["pinwheel", "table", "danzer-7-a", "viper", "ammann-a4", "girih-bowtie-hexagon"]),
    noise=st.sampled_from([0.019, 0.025, 0.04, 0.1, 0.5]),
    seed=st.integers(0, 1000),
)
def test_more_noise_gets_an_error_and_never_another_tiling(name, noise, seed):
    text = sketched(text_of(name), noise=noise, seed=seed)
    if noise >= 0.04:
        with pytest.raises(rhomblang.RhombError, match=r"this child|not the corners"):
            rhomblang.loads(text)
        return
    try:
        found = first_supertiles(text)
    except rhomblang.RhombError:
        assert noise > 0.02
    else:
        assert found == first_supertiles(text_of(name))


@pytest.mark.parametrize("name", ["kite-dart", "lancon-billard", "spectre"])
def test_rules_of_every_other_kind_take_corners_too(name):
    if name == "spectre":
        # A finish of one tile that is given by its corners, straight ones left out.
        text = (
            "n = 2; edge e = (0, 0); tile s = (0, 1, 2, 3); finish edge e = (0, 0); finish tile d = (0, 0, 1, 2, 2, 3)"
        )
        text += (
            "; finish s {; d corners ((0, 0), (2, 0), (2, 1), (0, 1)); d corners ((0, 2), (2, 2), (2, 1), (0, 1)); }"
        )
        assert rule(text).grow(0).mirrored.tolist() == [False, True] and "corners" not in rule(text).expand()
        return
    written = rule(name).expand()
    own = rhomblang.loads(sketched(written, digits=2))
    assert exact_tiles(own.grow(3, crop="none")) == exact_tiles(rule(name).grow(3, crop="none"))
    assert "corners" not in own.expand() and float_tiles(rhomblang.loads(own.expand()).grow(2)) == float_tiles(
        own.grow(2)
    )


@pytest.mark.parametrize("name", ["viper", "stampfli-8-filled-gap"])
def test_expand_prints_them_exactly(name):
    expanded = rule(name).expand()
    assert not re.search(r"\d\.\d", expanded) and first_supertiles(expanded) == first_supertiles(text_of(name))
    assert first_supertiles(str(rule(name))) == first_supertiles(text_of(name))


def test_corners_and_points_can_share_a_block():
    mixed = text_of("pinwheel").replace("triangle corners ((0, 1), (2, 1), (0, 2))", "triangle at point (0, 1)")
    assert "at point" in mixed and first_supertiles(mixed) == first_supertiles(text_of("pinwheel"))


def mended(text):
    """With the edits of its first error made."""
    with pytest.raises(rhomblang.RhombError) as raised:
        rhomblang.loads(text)
    first = raised.value.diagnostics[0]
    assert first.edits
    for edit in reversed(first.edits):
        text = text[: edit.span.start] + edit.text + text[edit.span.end :]
    return text, first


@pytest.mark.parametrize(
    "name", ["pinwheel", "golden-trapezoid", "dense-6-fold", "girih-bowtie-hexagon-decagon", "stampfli-12"]
)
@pytest.mark.parametrize("slip", ["left out", "moved"])
def test_where_the_gap_is_one_tile_the_hint_is_the_line_that_fills_it(name, slip):
    text = sketched(text_of(name), digits=4)
    line = re.search(r"^dissect.*\n.*\n(.*)\n", text, re.MULTILINE)[1]
    moved = re.sub(r"\((-?[\d.]+),", lambda x: f"({float(x[1]) + 0.37:.4f},", line)
    repaired, error = mended(text.replace(line, "" if slip == "left out" else moved, 1))
    assert re.search(r"`(\S+ corners .*)`", error.hint)[1] in repaired
    start = re.search(r"^dissect (\S+)", text, re.MULTILINE)[1]
    patches = [rhomblang.loads(own, crop="none", border="touch").grow(1, start=start) for own in (text, repaired)]
    assert float_tiles(patches[0]) == float_tiles(patches[1])


TABLE = """inflation = 2
tile d = corners ((0, 0), (2, 0), (2, 1), (0, 1))
dissect d {
  d corners ((1, 0), (1, 2), (0, 2), (0, 0))
  d corners ((1, 0), (3, 0), (3, 1), (1, 1))
  d corners ((1, 1), (3, 1), (3, 2), (1, 2))
  %s
}
"""
LAST = "d corners ((4, 0), (4, 2), (3, 2), (3, 0))"


@pytest.mark.parametrize(
    ("last", "said"),
    [
        ("d corners ((4, 0), (4, 2.06), (3, 2), (3, 0))", "7:3: error: this child fits no place within 0.02"),
        ("d corners ((4, 0), (4, 2), (3, 2))", "`d` has 4 corners, and this child has 3"),
        ("d corners ((8, 0), (8, 4), (6, 4), (6, 0))", "its side 1 is 4 long, and should be 2"),
        ("d corners ((3, 0), (4, 0), (4, 2), (3, 2))", f"they would fit as `{LAST}`"),
        (f"{LAST}\n{LAST}", "one is extra"),
        (f"{LAST} mirror", "has no `at`, `turn`, `toward` or `mirror`"),
        ("d corners ((1e999, 0), (4, 2), (3, 2), (3, 0))", "over the limit"),
    ],
)
def test_corners_that_are_wrong(last, said):
    with pytest.raises(rhomblang.RhombError, match=re.escape(said)):
        rhomblang.loads(TABLE % last)


@pytest.mark.parametrize(
    "text",
    [
        TABLE % "d ((4, 0), (4, 2), (3, 2), (3, 0))",
        TABLE % "d corners (4, 0) (4, 2) (3, 2) (3, 0)",
        TABLE % "d at (4, 0) toward (0, 1)",
        TABLE % "d at (8/sqrt(4), 0) toward (0, 1)",
        TABLE % "d at point (4, 0) turn 90",
        "n = 2\n" + TABLE.replace("dissect d {", "dissect d {\nd at point (4, 0) turn 90") % "",
        (TABLE % LAST).replace("= corners", "="),
        (TABLE % LAST).replace("inflation = 2", "two = sqrt(4)\ninflation = two"),
    ],
)
def test_a_slip_gets_the_text_that_was_meant(text):
    if text.startswith("n = 2"):
        with pytest.raises(rhomblang.RhombError, match="for degrees, write `turn 90°`"):
            rhomblang.loads(text)
    assert float_tiles(rhomblang.loads(mended(text)[0]).grow(1)) == float_tiles(rhomblang.loads(TABLE % LAST).grow(1))


def test_a_tile_that_is_given_by_the_name_of_another():
    repaired, error = mended("inflation = 2\ntile s = corners ((0, 0), (1, 0), (1, 1), (0, 1))\ntile k = s")
    assert "`tile k = corners ((0, 0), (1, 0), (1, 1), (0, 1))`" in error.hint and rhomblang.loads(repaired)


@pytest.mark.parametrize("digits", [2, 3, 5])
def test_rounded_decimals_in_tiles_are_all_named_at_once(digits):
    exact = """inflation = phi
        tile a = corners ((0, 0), (phi, 0), (1 + cos(2*pi/5), sin(2*pi/5)))
        tile b = corners ((0, 0), (phi, 0), (phi/2, sin(pi/5)))
        mirrors = yes"""
    written = sketched(rhomblang.loads(exact).expand(), digits=3)
    forms = {
        "1 + cos(2*pi/5)": 1.309017,
        "sin(2*pi/5)": 0.9510565,
        "phi/2": 0.809017,
        "sin(pi/5)": 0.5877853,
        "phi": 1.618034,
    }
    rounded = written
    for form, value in forms.items():
        rounded = rounded.replace(form, f"{value:.{digits}f}")
    repaired, error = mended(rounded)
    assert error.hint.count("is probably") == 5 and first_supertiles(repaired) == first_supertiles(written)


@pytest.mark.parametrize("command", ["check bad.rhomb -o bad-sheet.png", "sheet bad.rhomb"])
def test_a_block_that_fails_is_drawn_with_its_faults_in_red(command):
    Path("bad.rhomb").write_text(TABLE % "d corners ((4.5, 0), (4.5, 2), (3.5, 2), (3.5, 0))")
    assert "wrote bad-sheet" in cli(command, 2).stderr
    image = pixels("bad-sheet.png")
    assert share_of(image, "#fbd5d0") > 0.02 and np.mean((image[..., 0] > 180) & (image[..., 1] < 120)) > 0.02


def groups_and_texts(text):
    Path("bad.rhomb").write_text(text)
    cli("sheet bad.rhomb -o bad.svg", 2)
    root = ElementTree.parse("bad.svg").getroot()
    return {group.get("class") for group in root}, [
        element.text for element in root.iter() if element.tag.endswith("text")
    ]


def test_children_are_drawn_with_their_lines_and_a_wrong_arrow_is_shown():
    groups, texts = groups_and_texts(TABLE % "")
    assert {"line-4", "line-5", "line-6", "gap"} <= groups and "overlap" not in groups and {"4", "5", "6"} < set(texts)
    squares = "n = 2; edge a = (0, 0); edge b = (0, 0); tile s = (0 a, 1 b, 2 a, 3 b); dissect s {; %s; }"
    squares %= "s at (0) turn 1; s at (0); s at (1); s at (0, 1)"
    groups, _ = groups_and_texts(squares)
    assert "unmatched" in groups and not groups & {"gap", "overlap"}


def test_other_errors_draw_nothing():
    Path("bad.rhomb").write_text("n = 5")
    cli("sheet bad.rhomb", 2)
    assert [path.name for path in Path().iterdir()] == ["bad.rhomb"]
