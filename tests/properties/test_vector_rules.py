"""Properties of the rules whose sides are not all 1 long, and of expressions."""

import math
import re

import pytest
import shapely
from hypothesis import given, settings
from hypothesis import strategies as st

import rhomblang
from rhomblang import testing
from tests.support.patches import assert_tiles_fit, exact_tiles, rule

LENGTHS = st.sampled_from(["1", "3/2", "sqrt(2)", "sqrt(3)", "phi", "0.3"])
HATS = st.builds(lambda short, long: rule("hat", let={"short": short, "long": long}), LENGTHS, LENGTHS)
SHIPPED = st.sampled_from(["spectre", "kite-dart", "pinwheel", "ammann-a2"]).map(rule)


@given(testing.cases(HATS | SHIPPED | testing.straight_rules()))
def test_the_engine_agrees_with_the_outline_and_the_matrices(case):
    for holds in testing.PROPERTIES:
        holds(case)


KINDS = {"unequal": testing.unequal_rules(), "mirrored": testing.mirrored_rules(), "finished": testing.finished_rules()}


@pytest.mark.parametrize("kind", KINDS)
@settings(max_examples=settings().max_examples // 2)
@given(data=st.data())
def test_every_kind_of_rule_has_the_properties_and_passes_its_check(kind, data):
    found = data.draw(KINDS[kind])
    case = data.draw(testing.cases(found))
    for holds in testing.PROPERTIES:
        holds(case)
    assert all(claim["ok"] for claim in found.check(generations=1)["proof"].values())


@settings(max_examples=settings().max_examples // 2)
@given(testing.unequal_rules() | testing.finished_rules(), st.integers(0, 3))
def test_a_product_has_the_area_of_its_two_sides(found, generations):
    """Its opposite sides are translates, so shapely's area is that of the parallelogram on the two words."""
    text = str(found)
    words = {edge: re.findall(r"0 (\w)", walk) for edge, walk in re.findall(r"(?m)^edge (\w) = (.*)", text)}
    lengths = found.info(generations=0)["edge_lengths"]
    word = ["a"]
    for _ in range(generations):
        word = [letter for old in word for letter in words[old]]
    sine = math.sin(int(re.search(r"tile aa = \(0 a, (\d+)", text)[1]) * math.pi / found.n)
    patch = found.grow(generations, start="tile aa")
    assert_tiles_fit(patch)
    assert shapely.area(patch.polygons()).sum() == pytest.approx(sum(map(lengths.get, word)) ** 2 * sine)


@given(HATS | SHIPPED | testing.straight_rules() | st.one_of(*KINDS.values()))
def test_print_then_parse_gives_the_same_rule(found):
    assert rhomblang.loads(str(found)) == found
    assert exact_tiles(rhomblang.loads(found.expand()).grow(1, crop="none")) == exact_tiles(found.grow(1, crop="none"))


@given(testing.straight_rules(), st.integers(0, 2))
def test_random_straight_rules_conserve_area(found, generations):
    patch = found.grow(generations)
    assert_tiles_fit(patch)
    wanted = found.grow(0).polygons()[0].area * found.inflation ** (2 * generations)
    assert shapely.area(patch.polygons()).sum() == pytest.approx(wanted)


ATOMS = st.sampled_from(["0", "1", "2", "7", "0.5", "1e30", "1e-9", "999", "phi", "pi", "x", "w", "1/3"])
EXPRESSIONS = st.recursive(
    ATOMS,
    lambda inner: (
        st.builds("({}{}{})".format, inner, st.sampled_from("+-*/^"), inner)
        | st.builds("{}({})".format, st.sampled_from(["sqrt", "cos", "sin", "tan", "root", "-"]), inner)
    ),
    max_leaves=8,
)


@settings(max_examples=300)
@given(EXPRESSIONS | st.text("0123456789+-*/^().,xpihsqrt ", max_size=12))
def test_any_expression_gives_a_number_or_a_diagnostic(expression):
    text = f"let w = {expression}\ninflation = 2\ntile box = corners ((0, 0), (w, 0), (w, 1), (0, 1))"
    try:
        assert len(rhomblang.loads(text).grow(1)) == 4
    except rhomblang.RhombError as error:
        assert error.diagnostics and all(diagnostic.span for diagnostic in error.diagnostics)
