import cmath
import math

import numpy as np
import pytest

import rhomblang
from rhomblang.model.numbers.columns import add, distinct, multiply, run_sums, transform
from rhomblang.model.numbers.ring import cyclotomic_polynomial, ring_of
from rhomblang.model.placed import Placed


def test_cyclotomic_polynomials_are_the_known_ones():
    assert cyclotomic_polynomial(10) == (1, -1, 1, -1, 1)
    assert cyclotomic_polynomial(12) == (1, 0, -1, 0, 1)
    assert min(cyclotomic_polynomial(105)) == -2


@pytest.mark.parametrize("order", [4, 6, 10, 18, 210, 720])
def test_every_direction_is_its_root_of_unity(order):
    ring = ring_of(order)
    assert ring.degree == sum(math.gcd(j, order) == 1 for j in range(order))
    assert np.allclose(ring.floats(ring.steps(range(order))), np.exp(2j * np.pi * np.arange(order) / order))


def test_equal_points_have_equal_vectors():
    ring = ring_of(10)
    assert ring.total([1, -1]).tolist() == ring.total([0, 2, -2]).tolist()
    assert not ring.total([0, 2, 4, 6, 8]).any()


def test_a_small_point_with_huge_coefficients_keeps_its_value():
    ring = ring_of(10)
    point = ring.steps([1])
    for _ in range(60):
        point = transform(ring.multiplier([2, -2]), point)
    assert np.abs(point).max() > 10**11
    assert ring.floats(point)[0] == pytest.approx(cmath.exp(0.2j * math.pi) * 0.6180339887498949**60, rel=1e-6, abs=0)


@pytest.mark.parametrize("value", [127, 2**15 - 1, 2**31 - 1, 2**53 + 1, 2**63 - 1])
def test_nothing_wraps_round(value):
    array = np.array([value], np.min_scalar_type(-value))
    assert add(array, array).tolist() == [2 * value]
    assert multiply(array, array).tolist() == [value**2]
    assert transform(np.array([[3]]), array[None]).tolist() == [[3 * value]]
    assert run_sums(np.tile(array, 3), np.array([0])).tolist() == [3 * value]


@pytest.mark.parametrize("scale", [1, 2**40, 2**100])
def test_distinct_agrees_with_a_set(scale):
    rows = np.random.default_rng(0).integers(-2, 3, (4, 500)).astype(object) * scale
    examples, numbers = distinct(rows)
    assert [tuple(rows[:, i]) for i in examples] == sorted(set(map(tuple, rows.T)))
    assert np.array_equal(rows[:, examples[numbers]], rows)


def test_cancelling_adds_up_equal_items_only():
    left = Placed(np.array([1, 1, 2, 2, 2]), np.array([[0, 0, 0, 0, 1]]), np.array([1, -1, 2, 3, -1])).cancelled()
    assert (left.code.tolist(), left.at.tolist(), left.weight.tolist()) == ([2, 2], [[0, 1]], [5, -1])


@pytest.mark.parametrize("generations", [3, 12, 16])
def test_the_quick_way_to_the_nearest_floats_agrees_with_sums_in_fixed_point(generations):
    patch = rhomblang.load("pinwheel").grow(generations, crop="disc 12")._data
    space, exact = patch.lattice.space, patch.lattice.exact
    assert np.array_equal(space.nearest_floats(exact), space.far_floats(exact))
