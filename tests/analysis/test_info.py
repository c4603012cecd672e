import json
import math

import numpy as np
import pytest

from tests.support.patches import rule
from tests.support.running import cli


@pytest.mark.parametrize(
    ("name", "polynomial", "pisot"),
    [
        ("penrose", [1, -1, -1], True),
        ("ammann-beenker", [1, -2, -1], True),
        ("socolar", [1, -4, 1], True),
        ("lord", [1, 0, -3], False),
        ("chair", [1, -2], True),
        ("goodman-strauss", [1, -7, 14, -7], False),
    ],
)
def test_minimal_polynomials(name, polynomial, pisot):
    info = json.loads(cli(f"info {name} --json").stdout)
    assert (info["minimal_polynomial"], info["pisot"]) == (polynomial, pisot)
    assert sorted(np.roots(polynomial)) == pytest.approx(sorted([info["inflation"], *info["conjugates"]]))


def test_a_polynomial_too_long_for_floats():
    # For a prime n, 2cos(π/n) has binomial coefficients.
    degree = 89
    expected = [(-1) ** ((k + 1) // 2) * math.comb(degree - (k + 1) // 2, k // 2) for k in range(degree + 1)]
    assert rule("n = 179; edge = (1, -1)").info()["minimal_polynomial"] == expected


def test_counts_at_generation_1000_are_fibonacci_numbers():
    a, b = 0, 1
    for _ in range(2000):
        a, b = b, a + b
    assert rule("penrose").info(generations=1000, start="thick")["counts"] == {"thick": b, "thin": a}


def test_eigenvalues_are_those_of_the_matrices():
    edge = rule("lord").info()["edges"][0]
    for j, (x, y) in enumerate(edge["M_eigenvalues"]):
        vector = np.exp(2j * np.pi * j * np.arange(12) / 12)
        assert np.allclose(edge["M"] @ vector, complex(x, y) * vector)
        assert np.allclose(edge["S"] @ vector, edge["S_eigenvalues"][j] * vector)


def test_reduced_matrices():
    edge = rule("goodman-strauss").info()["edges"][0]
    assert edge["n_double_prime"] == [[5, 4, 1], [4, 6, 5], [1, 5, 10]]
    assert edge["n_prime"][0] == [5, 4, 1, 0, 0, 0]
    assert rule("ammann-beenker").info()["edges"][0]["n_double_prime"] == [[3, 2], [4, 3]]


def test_primitivity_and_frequencies():
    assert rule("penrose").info()["frequencies"] == pytest.approx({"thick": 0.618034, "thin": 0.381966})
    assert rule("half-dent", variant="b a").info()["primitive"]
    assert not rule("sub-rosa-5", start="tile 4").info()["primitive"]


def test_closed_subsets():
    assert rule("lancon-billard").info()["closed_subsets"] == ["all", "even", "odd"]
    assert rule("half-dent").info()["closed_subsets"] == ["all"]
    assert rule("goodman-strauss").info()["closed_subsets"] == ["even"]


def test_the_readable_form():
    text = cli("info lancon-billard -g 5 --start 2").stdout
    assert "x^4 - 5x^2 + 5" in text and "not a Pisot number" in text and text.rstrip().endswith("725")
