"""`classify`, against published values and against slow, plain models."""

import json
import math
import re
from pathlib import Path

import numpy as np
import pytest
import shapely
from hypothesis import assume, example, given, settings
from hypothesis import strategies as st

import rhomblang
from rhomblang.analysis.classify import reduction
from rhomblang.analysis.classify.classification import KEYS, Classification
from rhomblang.analysis.exact import collars, pairing
from rhomblang.analysis.exact.contacts import Polygons, contacts_of
from rhomblang.model.numbers.ring import ring_of
from tests.support import words
from tests.support.patches import ROOT, rule
from tests.support.running import cli, pixels, share_of

PHI = (1 + 5**0.5) / 2
PENROSES = ["penrose", "kite-dart", "penrose-p1", "robinson-half-rhombs", "robinson-half-kite-dart"]


def classification(own):
    program = (rule(own) if isinstance(own, str) else own)._program
    return Classification(program.rule, program.settings)


def answer(own, key):
    return classification(own).answer(key).value


def ranks(found, prime=0):
    groups = found["h1"], found["h2"]
    return tuple(group["ranks_mod"][str(prime)] if prime else group["rank"] for group in groups)


@pytest.mark.parametrize(
    ("name", "expected", "mod_2"),
    [
        *((name, (5, 8), (5, 8)) for name in PENROSES),
        ("ammann-beenker", (5, 9), (5, 9)),
        ("ammann-beenker-halves", (5, 9), (5, 9)),
        ("socolar", (7, 28), (7, 28)),
        ("chair", (2, 3), (0, 0)),
        ("table", (2, 8), (1, 4)),
        ("thue-morse-2d", (4, 4), (2, 1)),
        ("fibonacci-product", (4, 4), (4, 4)),
        ("hat", (4, 10), (4, 10)),
    ],
)
def test_published_cohomology(name, expected, mod_2):
    found = answer(name, "cohomology")
    assert (ranks(found), ranks(found, 2)) == (expected, mod_2)
    # A group is named only where it is free.
    assert found["h2"]["group"] == (f"Z^{expected[1]}" if expected == mod_2 else None)


def test_tuebingen_has_the_published_torsion():
    # By Gähler, Hunton and Kellendonk, H² is Z²⁴ ⊕ (Z/5)².
    found = answer("tuebingen", "cohomology")
    assert (ranks(found), ranks(found, 5)) == ((5, 24), (7, 26))
    assert (found["h2"]["torsion"], found["h2"]["group"], found["h1"]["group"]) == ([5], None, "Z^5")
    assert "H² has torsion at 5" in cli("classify tuebingen").stdout


def test_published_polynomials():
    robinson = answer("robinson-half-rhombs", "cohomology")
    assert robinson["h1"]["factors"] == "(x + 1)(x^2 - x - 1)^2"
    assert robinson["h2"]["factors"] == "(x^2 - 3x + 1)(x^2 + x - 1)^3"
    assert answer("hat", "cohomology")["h1"]["polynomial"] == np.polymul([1, -3, 1], [1, -3, 1]).tolist()


@pytest.mark.parametrize(
    ("name", "bragg_peaks", "pure_point"),
    [
        *((name, True, True) for name in ("penrose", "ammann-beenker", "chair", "sphinx", "hat", "shield", "pisot-7")),
        *((name, True, False) for name in ("table", "thue-morse-2d", "rudin-shapiro-2d", "squiral-block")),
        ("golden-triangle", True, True),
        ("lancon-billard", False, False),
        ("pinwheel", False, False),
    ],
)
def test_published_spectra(name, bragg_peaks, pure_point):
    found = classification(name)
    assert (found.answer("bragg_peaks").value, found.answer("pure_point").value) == (bragg_peaks, pure_point)


@pytest.mark.parametrize(
    ("name", "dimension"),
    [("hat", math.log(2 + 3**0.5) / (2 * math.log(PHI))), ("penrose", 1), ("ammann-beenker", 1), ("chair", None)],
)
def test_published_dimensions_of_windows(name, dimension):
    assert answer(name, "window_dimension") == (dimension and pytest.approx(dimension, abs=1e-6))


@pytest.mark.parametrize(
    ("name", "sides", "areas"), [("penrose", 5, [1, 1, PHI**2, PHI**2]), ("ammann-beenker", 8, [1])]
)
def test_windows_are_de_bruijns_polygons(name, sides, areas):
    cloud = classification(name).window(200_000)
    found = []
    for pane in cloud.panes:
        points = np.concatenate(
            [cloud.points[own] + shift for own, shift in zip(pane.classes, pane.shifts, strict=True)]
        )
        hull = shapely.linestrings(points.real, points.imag).convex_hull
        regular = sides / 2 * math.sin(math.tau / sides) * shapely.minimum_bounding_radius(hull) ** 2
        assert hull.area == pytest.approx(regular, rel=0.02)
        found.append(hull.area)
    assert np.sort(found) / min(found) == pytest.approx(areas, rel=0.02)


def invariants(own, power=1):
    """What must not depend on how a rule is written. Polynomials are compared by their roots."""
    found = own.classify()
    groups = [found["cohomology"][key] for key in ("h1", "h2")] if found["cohomology"] else []
    sums = [np.round((np.roots(group["polynomial"]) ** power).sum().real, 3) for group in groups]
    return [*(found[key] for key in KEYS[:-1]), *sums, *((group["rank"], group["ranks_mod"]) for group in groups)]


@settings(max_examples=5)
@given(words.blocks())
@pytest.mark.exhaustive
def test_the_answers_do_not_change_when_a_rule_is_squared_mirrored_or_renamed(blocks):
    own = words.block_rule(blocks)
    order = np.roll(np.arange(len(blocks)), 1)
    squared = words.block_rule([words.substituted(blocks, block) for block in blocks])
    renamed = words.block_rule(np.argsort(order)[blocks[order]], ["x", "y", "z"][: len(blocks)])
    assert invariants(own) == invariants(words.block_rule(blocks[:, :, ::-1])) == invariants(renamed)
    assert invariants(own, 2) == invariants(squared)


def test_a_rule_with_a_fractal_window_and_its_mirror_image_agree():
    def mirrored(block):
        width = max(float(x) for x in re.findall(r"\(([\d.]+), ", block[0]))
        points = re.sub(r"\(([\d.]+), ", lambda x: f"({width - float(x[1]):.2f}, ", block[0])
        # Each rectangle starts again from its lower left corner, so that it is not turned over.
        return re.sub(r"\((\(.*?\)), (\(.*?\)), (\(.*?\)), (\(.*?\))\)", r"(\2, \1, \4, \3)", points)

    text = (ROOT / "rules/fibonacci-castle.rhomb").read_text()
    image = re.sub(r"dissect \w+ {.*?}", mirrored, text, flags=re.DOTALL)
    assert image != text and invariants(rhomblang.loads(image)) == invariants(rhomblang.loads(text))


@settings(max_examples=8)
@given(st.integers(2, 3).flatmap(lambda length: st.tuples(words.words(length), words.words(length))))
def test_a_product_of_two_words_obeys_kunneth(factors):
    assume(not any(map(words.is_periodic_word, factors)))
    found = words.block_rule(words.product(*factors)).classify()
    for prime in (0, 2, 3):
        one, other = (words.word_cohomology(images, prime) for images in factors)
        assert ranks(found["cohomology"], prime) == (one + other, one * other)
    # By Dekking, a word of two letters is pure point just when their images agree in some place.
    assert found["pure_point"] == all((images[0] == images[1]).any() for images in factors)


@settings(max_examples=20)
@given(words.blocks())
@example(words.product(np.array([[0, 1, 0], [1, 0, 1]]), np.array([[0, 1, 0], [1, 0, 1]])))
@example(words.product(np.array([[0, 1], [1, 0]]), np.array([[0, 1], [0, 1]])))
@example(np.array([[[0, 1], [1, 2]], [[2, 0], [0, 1]], [[1, 2], [2, 0]]]))
@example(np.array([[[0, 1], [1, 0]], [[0, 1], [1, 0]]]))
def test_the_periods_of_a_block_rule_are_those_of_a_large_patch(blocks):
    atlas = words.block_rule(blocks).atlas(marked=True)
    directions, periods = words.period_directions(blocks)
    assert atlas["periodic"] is bool(directions == 2)
    given_periods = atlas["periods"] or [atlas["single_period"]] * bool(atlas["single_period"])
    assert len(given_periods) == directions and {tuple(period) for period in given_periods} <= periods


@pytest.mark.parametrize(
    ("text", "keys", "why"),
    [
        ("harriss", KEYS, "negative tiles"),
        ("pinwheel", ["cohomology"], "finite local complexity"),
        ("n = 2; edge = (0, 0); start = tile 1", ["window_dimension"], "is periodic"),
        ("block a { a b; a a }; block b { b b; b b }; start = tile a", KEYS[2:], "not primitive"),
        ("pisot-7", ["window_dimension"], "4 dimensions"),
    ],
)
def test_what_does_not_apply_is_null_with_its_reason(text, keys, why):
    found = classification(text)
    assert [(own.value, why in own.reason) for own in map(found.answer, keys)] == [(None, True)] * len(keys)


def test_a_periodic_tiling_is_pure_point_whatever_its_rule_hides():
    found = rule("block t.a { t.a t.b; t.b t.a }; block t.b { t.b t.a; t.a t.b }").classify()
    assert [found[key] for key in ("periodic", "bragg_peaks", "pure_point")] == [True, True, True]


@pytest.mark.exhaustive
def test_stripes_get_no_cohomology_unless_their_period_is_ruled_out(monkeypatch):
    stripes = words.block_rule(np.array([[[0, 1], [0, 1]], [[1, 0], [1, 0]]]))
    assert "has a period" in classification(stripes).answer("cohomology").reason
    # The atlas finds only short periods. Without its find, the proof of recognisability must be what refuses.
    found = classification(stripes)
    monkeypatch.setattr(found._atlas(), "verdict", found._atlas().verdict._replace(single_period=None))
    assert found.answer("cohomology") == (None, "the tiling is not proved to have no period at all")


def test_a_search_stops_at_its_bound(monkeypatch):
    monkeypatch.setattr(pairing, "MAX_PAIRS", 100)
    found = rule("tuebingen").classify()
    assert found["pure_point"] is found["cohomology"] is None and "bound of 100 pairs" in found["reasons"]["pure_point"]


def test_a_map_that_does_not_respect_the_complex_is_noticed(monkeypatch):
    reduced = reduction._spread
    monkeypatch.setattr(reduction, "_spread", lambda *given: np.roll(reduced(*given), 1, axis=0))
    monkeypatch.setattr(collars, "MAX_CORONAS", 1)
    assert answer("table", "cohomology") is None


@pytest.mark.parametrize(("lift", "junctions"), [((0, 0), 1), ((665857, -470832), 0)])
def test_a_corner_that_floats_would_put_on_a_side_is_not_on_it(lift, junctions):
    # In the eighth roots of unity, i·(a + b√2) is (0, b, a, b). The second lift is under 10⁻⁶.
    ring = ring_of(8)
    a, b = lift
    corners = np.array([[0, 0, 0, 0], [0, 0, -1, 0], [2, 0, 0, 0], [1, b, a, b], [2, 0, 1, 0], [0, 0, 1, 0]]).T
    found = contacts_of(Polygons(corners, ring.far_floats(corners), np.array([3, 3]), np.zeros(2, int)), ring)
    assert found.junction.sum() == junctions


def test_the_command():
    page = cli("classify ammann-beenker -o window.png --size 300").stdout
    assert (
        "a quasicrystal" in page and "H¹ Z^5, H² Z^9" in page and 0.3 < share_of(pixels("window.png"), "#fcfaf5") < 0.6
    )
    assert json.loads(cli("classify table chair --json").stdout) == [rule("table").classify(), rule("chair").classify()]
    assert cli("classify table chair").stdout.splitlines()[1].split()[:5] == ["Table", "no", "yes", "yes", "no"]
    assert "p-adic" in cli("classify chair -o none.png").stderr and not Path("none.png").exists()
    assert (
        "no effect" in cli("classify chair -g 3").stderr and "one FILE" in cli("classify chair hat -o a.png", 2).stderr
    )


def test_the_papers_question():
    def finds(options):
        found = json.loads(cli(f"search {options} --essential --pure-point --json").stdout)["finds"]
        return [(find["n"], find["edge"]) for find in found]

    assert finds("-n 3-12 -l 2-4 --max-step 2 --dents 1") == [(5, "(1', -1', 0)"), (9, "(1', -1', 0)")]
    assert finds("-n 3-12 -l 2 --halves --non-periodic") == []
    assert "(0, 1', -1', 0)" not in str(finds("-n 5 -l 4"))
