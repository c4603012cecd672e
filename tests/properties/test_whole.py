"""On random edges, a whole dissection is either proved or refused for a reason that is true."""

import itertools
import re
from fractions import Fraction

import numpy as np
from hypothesis import assume, given, settings
from hypothesis import strategies as st

import rhomblang


@st.composite
def edges(draw):
    n = draw(st.integers(3, 9))
    half = Fraction(draw(st.booleans()), 2)
    dents = draw(st.lists(st.integers(0, n // 2), min_size=1, max_size=2))
    ks = [sign * (k + half) for k in dents for sign in (1, -1)] + [0] * (not half) * draw(st.integers(0, 2))
    ks = draw(st.permutations(ks))
    style = draw(st.sampled_from(["odd primed", "palindrome", "any"]))
    ks = [*ks, *reversed(ks)] if style == "palindrome" else ks
    primes = [draw(st.booleans()) if style == "any" else (k - half) % 2 == 1 for k in ks]
    assume(sum(np.cos(float(k) * np.pi / n) for k in ks) > 1.01)
    return n, ks, primes, draw(st.sampled_from(["even", "all", "odd"]))


def pairings(places, turns):
    """Every way to pair some parallel steps, each with an opposite one, without crossings."""
    if not places:
        yield []
    for i in range(1, len(places), 2):
        if turns[places[0]] != turns[places[i]]:
            for inner, outer in itertools.product(pairings(places[1:i], turns), pairings(places[i + 1 :], turns)):
                yield [(places[0], places[i]), *inner, *outer]


def faults(n, ks, primes, s):
    """For every pairing of T_s's inflated boundary, the set of all that is wrong with it."""
    names = []
    turns = []
    arrows = []
    for side, direction in enumerate((0, s, n, n + s)):
        for i in range(len(ks))[:: -1 if side > 1 else 1]:
            names.append((i + 1, side + 1))
            turns.append((direction + ks[i]) % (2 * n))
            arrows.append(primes[i] != (side > 1))
    lines = [[i for i, turn in enumerate(turns) if turn % n == line] for line in {turn % n for turn in turns}]
    for choice in itertools.product(*(pairings(line, turns) for line in lines)):
        worms = sorted(itertools.chain(*choice))
        wrong = {
            ("cross", names[i], names[k])
            for (i, j), (k, m) in itertools.combinations(worms, 2)
            if k < j < m and (turns[k] - turns[i]) % (2 * n) > n
        }
        yield wrong | {("arrows", names[i], names[j]) for i, j in worms if arrows[i] == arrows[j] and ks != ks[::-1]}


@settings(max_examples=3 * settings().max_examples)
@given(edges())
def test_a_whole_dissection_is_proved_or_truly_refused(edge):
    n, ks, primes, subset = edge
    text = f"n = {n}\nedge = ({', '.join(str(k) + chr(39) * prime for k, prime in zip(ks, primes, strict=True))})"
    try:
        whole = rhomblang.loads(text, dissection="whole", subset=subset)
    except rhomblang.RhombError as error:
        (refusal,) = error.diagnostics
        if "impossible" in refusal.message:
            every = list(faults(n, ks, primes, int(re.search(r"T(\d+)", refusal.message)[1])))
            steps = [
                (int(i), int(side)) for i, side in re.findall(r"step (\d+) \S+ = \S+ of side (\d)", refusal.message)
            ]
            assert all(every)
            assert any(("cross" if "cross" in refusal.message else "arrows", *steps) in wrong for wrong in every)
        elif "leaves" in refusal.message:
            assert int(re.search(r"needs T(\d+)", refusal.message)[1]) % 2 != (subset == "odd")
        else:
            assert "may exist" in refusal.message
        advice = dict(re.findall(r"`(\w+) = ([^`]*)`", refusal.hint))
        assert rhomblang.loads(text, **{"dissection": "whole", "subset": subset} | advice).n == n
        return
    assert all(part["ok"] for part in whole.check(generations=0)["proof"].values())
    for s in range(1 + (subset == "even"), n, 1 + (subset != "all")):
        assert set(whole.grow(1, start=s).weights) <= {1, 2}
        found, grid = (rule.info(generations=1, start=s)["counts_by_shape"] for rule in (whole, rhomblang.loads(text)))
        assert {shape: count for shape, count in found.items() if count} == {
            shape: count for shape, count in grid.items() if count
        }
