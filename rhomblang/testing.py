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

import itertools
from fractions import Fraction

from hypothesis import strategies as st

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
    "net_count_is_the_winding_number",
    "rules",
    "straight_rules",
    "window_is_a_cut",
]


@st.composite
def rules(draw: st.DrawFn, max_n: int = 12, max_pairs: int = 2) -> Rule:
    """Rules on the paper's grid: any n, integer or half-integer steps with overhangs, primes and a schedule.

    Steps come in up to `max_pairs` ± pairs, and sometimes in an unpaired triple like Lord's.
    """
    n, halves = draw(st.integers(2, max_n)), draw(st.booleans())
    half = Fraction(halves, 2)
    ks = [
        sign * (k + half)
        for k in draw(st.lists(st.integers(0, n - 1), min_size=1, max_size=max_pairs))
        for sign in (1, -1)
    ]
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
    """Rules of straight tiles: triangles or rectangles, cut at random, with children turned and mirrored."""
    return loads(draw(_triangles() | _rectangles()))


@st.composite
def _triangles(draw: st.DrawFn) -> str:
    """A right triangle is cut along its height, and each part into a grid, as the pinwheel is for legs 2 and 1."""
    a, b = draw(st.integers(1, 3)), draw(st.integers(1, 2))
    children = []
    # The two parts lie on the legs, which the inflation (a, b) takes to (a², ab) and (−b², ab).
    for count, turn in ((a, 1 + 0j), (b, -1j)):
        for i, j in (cell for cell in itertools.product(range(count), repeat=2) if sum(cell) < count):
            low, size = complex(i * a, j * b), complex(a, b)
            # Two halves make a rectangle, which can be cut along either diagonal.
            poses = [(low, 1, False), (low + size, -1, False)][: 1 if i + j == count - 1 else 2]
            if len(poses) == 2 and draw(st.booleans()):
                poses = [(low + a, -1, True), (low + 1j * b, 1, True)]
            for at, toward, mirror in poses:
                at, facing = 1j * a * b + turn * at.conjugate(), turn * toward
                place = f"at point ({at.real:g}, {at.imag:g}) toward ({facing.real:g}, {facing.imag:g})"
                children.append(f"t {place}" if mirror else f"t {place} mirror")
    block = "\n".join(children)
    return f"inflation = ({a}, {b})\ntile t = corners ((0, 0), ({a}, 0), (0, {b}))\ndissect t {{\n{block}\n}}"


@st.composite
def _rectangles(draw: st.DrawFn) -> str:
    """The products of two lengths, 1 and L, where L² = p·L + q. Each row is cut in an order of its own."""
    p, q = draw(st.integers(1, 2)), draw(st.integers(1, 3))
    lines = [f"let L = root(x^2 - {p}*x - {q})", "inflation = L"]
    parts = {"1": ["L"], "L": ["L"] * p + ["1"] * q}
    for width, height in itertools.product(parts, repeat=2):
        lines += [f"tile r{width}{height} = corners ((0, 0), ({width}, 0), ({width}, {height}), (0, {height}))"]
        lines += [f"dissect r{width}{height} {{"]
        rows = draw(st.permutations(parts[height]))
        for row, tall in enumerate(rows):
            columns = draw(st.permutations(parts[width]))
            for column, wide in enumerate(columns):
                x, y = "+".join(["0", *columns[:column]]), "+".join(["0", *rows[:row]])
                poses = [
                    f"r{wide}{tall} at point ({x}, {y})",
                    f"r{wide}{tall} at point ({x}, {y} + {tall}) mirror",
                    f"r{tall}{wide} at point ({x} + {wide}, {y}) toward (0, 1)",
                ]
                lines.append(draw(st.sampled_from(poses)))
        lines.append("}")
    return "\n".join(lines)


def cases(rule: Rule | st.SearchStrategy[Rule]) -> st.SearchStrategy[Case]:
    """Random start tiles, generations and sample points for a rule, or for each rule of a strategy."""
    return cases_of(rule._program.rule) if isinstance(rule, Rule) else rule.flatmap(cases)
