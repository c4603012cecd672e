"""Properties of the rules whose sides are not all 1 long, and of expressions."""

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


@given(HATS | SHIPPED | testing.straight_rules())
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
