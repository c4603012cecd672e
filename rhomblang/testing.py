"""Hypothesis strategies and properties, for your own tests.

    from hypothesis import given
    from rhomblang import load, testing

    @given(testing.cases(load("mine.rhomb")))
    def test_my_rule(case):
        for holds in testing.PROPERTIES:
            holds(case)

A property raises AssertionError when it fails.
"""

from __future__ import annotations

from fractions import Fraction

from hypothesis import strategies as st

from rhomblang.analysis import random_rules
from rhomblang.analysis.properties import (
    PROPERTIES,
    Case,
    area_is_conserved,
    boundary_is_the_outline,
    cases_of,
    counts_match_the_matrix,
    net_count_is_the_winding_number,
    window_is_a_cut,
)
from rhomblang.errors import RuleError
from rhomblang.rule import Rule, loads

__all__ = [
    "PROPERTIES",
    "Case",
    "area_is_conserved",
    "boundary_is_the_outline",
    "cases",
    "counts_match_the_matrix",
    "finished_rules",
    "mirrored_rules",
    "net_count_is_the_winding_number",
    "rules",
    "straight_rules",
    "unequal_rules",
    "weighted_rules",
    "window_is_a_cut",
]


@st.composite
def rules(draw: st.DrawFn, max_n: int = 12, max_pairs: int = 2) -> Rule:
    """Draw rules on the paper's grid: any n, integer or half-integer steps with overhangs, primes and a schedule.

    Parameters
    ----------
    max_n : int
        The largest n.
    max_pairs : int
        The most ± pairs of steps in the edge. Some edges also have an unpaired triple like Lord's.

    Examples
    --------
    >>> from hypothesis import find
    >>> find(rhomblang.testing.rules(max_n=6), lambda rule: rule.n == 5).n
    5
    """
    n = draw(st.integers(2, max_n))
    halves = draw(st.booleans())
    half = Fraction(halves, 2)
    sizes = draw(st.lists(st.integers(0, n - 1), min_size=1, max_size=max_pairs))
    ks = [sign * (k + half) for k in sizes for sign in (1, -1)]
    if n % 3 == 0 and draw(st.booleans()):
        k = draw(st.integers(0, n - 1)) + half
        ks += [k, Fraction(n, 3) - k, -Fraction(n, 3) - k]
    if not halves:
        ks += [Fraction(0)] * draw(st.integers(0, 2))
    while True:
        steps = [f"{k}{draw(st.sampled_from(['', chr(39)]))}" for k in draw(st.permutations(ks))]
        schedule = draw(st.lists(st.sampled_from("abcd"), min_size=1, max_size=3))
        try:
            rule = loads(f"n = {n}\nedge = ({', '.join(steps)})\nvariant = {' '.join(schedule)}")
        except RuleError:
            rule = None
        # With L near 1, children overhang their parents by far, and patches are all cancelling.
        if rule is not None and rule.inflation > 1.3:
            return rule
        ks += [half, -half] if halves else [Fraction(0)]


@st.composite
def straight_rules(draw: st.DrawFn) -> Rule:
    """Return a strategy for stone inflations: triangles or rectangles, cut at random, with children turned and
    mirrored.
    """
    return loads(draw(random_rules.triangles() | random_rules.rectangles()))


def weighted_rules() -> st.SearchStrategy[Rule]:
    """Return a strategy for random substitutions: triangles or rectangles, each with several weighted blocks."""
    return (random_rules.triangles(is_random=True) | random_rules.rectangles(is_random=True)).map(loads)


def unequal_rules() -> st.SearchStrategy[Rule]:
    """Return a strategy for rules with two edge types of different lengths."""
    return random_rules.unequal_edges().map(loads)


def mirrored_rules() -> st.SearchStrategy[Rule]:
    """Return a strategy for rules with unit sides, some of whose children are mirrored.

    Most have flat and negative tiles.
    """
    return random_rules.mirrored_grids().map(loads)


def finished_rules() -> st.SearchStrategy[Rule]:
    """Return a strategy for rules with a finish, whose supertiles change shape with the level."""
    return random_rules.finishes().map(loads)


def cases(rule: Rule | st.SearchStrategy[Rule]) -> st.SearchStrategy[Case]:
    """Return a strategy for random start tiles, generations and sample points.

    Parameters
    ----------
    rule : Rule or strategy
        The rule to take them from, or a strategy for such rules.

    Examples
    --------
    >>> from hypothesis import find
    >>> case = find(rhomblang.testing.cases(rhomblang.load("chair")), lambda case: True)
    >>> "start = " in str(case)
    True
    """
    return cases_of(rule._program.substitution("`cases`")) if isinstance(rule, Rule) else rule.flatmap(cases)
