import re
from collections import Counter
from fractions import Fraction

import numpy as np
import pytest
import shapely
from hypothesis import assume, given, settings
from hypothesis import strategies as st

import rhomblang
from rhomblang import testing
from tests.support.patches import exact_tiles, float_tiles, layers, quietly, scatter
from tests.support.slow_model import grid_patch


def written(rule):
    """The steps, primes and schedule, read from the rule's text."""
    steps = re.search(r"edge = \((.*)\)", str(rule))[1].split(", ")
    schedule = re.search(r"variant = (.*)|$", str(rule))[1] or "a"
    return [Fraction(step.strip("'")) for step in steps], [step.endswith("'") for step in steps], schedule.split()


@st.composite
def grown(draw, most=3000):
    """A rule with a start tile and a generation."""
    rule = draw(testing.rules())
    deepest = max(g for g in range(7) if len(written(rule)[0]) ** (2 * g) <= most)
    s = draw(st.integers(0, 2 * rule.n - 1))
    return rule.replace(start=f"tile {s}", generations=deepest - draw(st.integers(0, deepest))), s


@given(testing.cases(testing.rules()))
def test_the_public_properties(case):
    for holds in testing.PROPERTIES:
        holds(case)


@given(grown())
def test_the_engine_agrees_with_the_plain_model(drawn):
    rule, s = drawn
    patch = rule.grow()
    assert float_tiles(patch) == grid_patch(rule.n, *written(rule), s, patch.generations)


@given(grown())
def test_signed_area_is_exactly_l_to_the_2g_times_the_starts(drawn):
    rule, s = drawn
    patch = rule.grow()
    order = 4 * rule.n

    def reduced(polynomial):
        """At every primitive root of unity, to 1e-6: a non-zero algebraic integer cannot be so small at all."""
        return np.fft.fft(polynomial)[np.gcd(np.arange(order), order) == 1]

    # 2i·sin(angle) for each rhomb, as a polynomial in e^(iπ/2n).
    sines, edge, start = np.zeros((3, order))
    z = patch.vertices @ [1, 1j]
    angles = np.rint(
        np.angle((z[patch.tiles[:, 3]] - z[patch.tiles[:, 0]]) / (z[patch.tiles[:, 1]] - z[patch.tiles[:, 0]]))
        * order
        / (2 * np.pi)
    ).astype(int)
    for sign in (1, -1):
        np.add.at(sines, sign * angles, sign * patch.weights)
        start[sign * 2 * s % order] += sign
    np.add.at(edge, [int(2 * k) % order for k in written(rule)[0]], 1)
    assert np.abs(reduced(sines) - reduced(edge) ** (2 * patch.generations) * reduced(start)).max() < 1e-6


@given(testing.rules())
def test_the_boundary_invariant(rule):
    assert all(part["ok"] for part in rule.check(generations=0)["proof"].values())


@given(st.integers(3, 12), st.lists(st.integers(1, 5), min_size=1, max_size=2), st.booleans(), st.data())
def test_c_mirrors_d(n, half, halves, data):
    ks = [Fraction(k) - Fraction(halves, 2) for k in half]
    ks += [-k for k in reversed(ks)]
    assume(sum(np.cos(float(k) * np.pi / n) for k in ks) > 1.01)
    s = data.draw(st.integers(1, n - 1))
    generations = data.draw(st.integers(1, 4 // len(half)))
    c, d = (rhomblang.loads(f"n = {n}", edge=ks, variant=v, start=s).grow(generations) for v in "cd")
    # The mirror runs along the diagonal that misses the first corner.
    a = c.inflation**generations
    b = a * np.exp(1j * np.pi * s / n)
    assert float_tiles(c, lambda z: a + (b - a) * ((z - a) / (b - a)).conj()) == float_tiles(d)


@given(grown(most=300))
def test_printing_then_parsing_gives_the_same_rule(drawn):
    rule, _ = drawn
    assert rhomblang.loads(str(rule)) == rule
    assert exact_tiles(rhomblang.loads(rule.expand()).grow()) == exact_tiles(rule.grow())


@given(testing.rules())
def test_s_is_m_squared_for_paired_edges_and_counts_the_children(rule):
    ks = written(rule)[0]
    edge = rule.info()["edges"][0]
    m = np.array(edge["M"])
    assert np.array_equal(edge["S"], m @ m if edge["paired"] else m @ m.T)
    differences = Counter((j - i) % (2 * rule.n) for i in ks for j in ks)
    assert edge["n_t"] == [differences[t] for t in range(2 * rule.n)]


@given(grown(most=700))
def test_pieces_make_up_the_positive_net_count(drawn):
    rule, _ = drawn
    patch = rule.grow()
    assume(len(patch))
    tiles, whole, polygons = patch.pieces()
    coverage = rule.check()["coverage"]
    positive = sum(int(count) * area for count, area in coverage.items() if int(count) > 0)
    assert shapely.area(polygons).sum() == pytest.approx(positive, abs=1e-4)
    assert shapely.is_valid(polygons).all()
    assert np.allclose(shapely.area(polygons[whole]), shapely.area(patch.polygons()[tiles[whole]]))
    probes = scatter(patch.vertices.min(axis=0), patch.vertices.max(axis=0))
    net = layers(patch.polygons(), patch.weights, probes)
    assert np.array_equal(layers(polygons, np.ones(len(tiles)), probes), np.maximum(net, 0))


SIZES = st.sampled_from([0.01, 0.5, 1, 2, 3.7, 9])


@given(grown(), SIZES, SIZES, st.booleans(), st.sampled_from(["touch", "inside"]), st.data())
def test_a_window_is_the_same_cut_from_the_whole_patch(drawn, width, height, round_, border, data):
    rule, _ = drawn
    whole = rule.grow()
    assume(len(whole))
    x, y = (
        whole.vertices[data.draw(st.integers(0, len(whole.vertices) - 1))].round(1) + np.array([0.01234, 0.02345])
    ).tolist()
    polygons = whole.polygons()
    middle = shapely.Point(x, y)
    if round_:
        crop = f"disc {width}"
        kept = (shapely.hausdorff_distance if border == "inside" else shapely.distance)(polygons, middle) < width
    else:
        crop = f"rect {width} {height}"
        box = shapely.box(x - width / 2, y - height / 2, x + width / 2, y + height / 2)
        kept = (shapely.within if border == "inside" else shapely.intersects)(polygons, box)
    expected = dict(tile for tile, keep in zip(exact_tiles(whole).items(), kept, strict=True) if keep)
    assert exact_tiles(quietly(rule, crop=crop, center=(x, y), border=border)) == expected


@settings(max_examples=settings().max_examples // 3)
@given(
    st.sampled_from(["penrose", "lancon-billard-7", "lancon-billard-4", "chair"]),
    st.integers(-(10**9), 10**9),
    st.integers(-8, 8),
)
def test_overlapping_windows_agree_exactly(name, x, shift):
    rule = rhomblang.load(name, generations=51, crop="rect 10 4")
    one, other = (exact_tiles(rule.grow(center=(x + dx, 12345))) for dx in (0, shift))
    common = exact_tiles(rule.grow(center=(x + Fraction(shift, 2), 12345), crop=f"rect {10 - abs(shift)} 4"))
    assert common and common.items() <= one.items() & other.items()
