"""Tile counts that are published, or computed by a separate model."""

import pytest

from tests.support.patches import float_tiles, rule, signs

FULL = "(1, -1)"
HALF = "(1/2, -1/2)"


@pytest.mark.parametrize(
    ("n", "edge", "variants", "generation", "table"),
    [
        (5, FULL, "a", 2, [(10, 5), (9, 1), (10, 2), (10, 5)]),
        (5, FULL, "a", 5, [(460, 371), (297, 153), (452, 308), (407, 318)]),
        (5, FULL, "b", 5, [(439, 350), (277, 133), (443, 299), (335, 246)]),
        (5, FULL, "cd", 5, [(388, 299), (344, 200), (292, 148), (382, 293)]),
        (5, HALF, "a", 5, [(451, 1), (734, 9), (771, 46), (604, 154)]),
        (5, HALF, "b", 5, [(451, 1), (736, 11), (780, 55), (618, 168)]),
        (5, HALF, "cd", 5, [(505, 55), (725, 0), (731, 6), (450, 0)]),
        (4, HALF, "cd", 5, [(450, 54), (566, 6), (396, 0), (212, 212)]),
    ],
)
def test_positive_and_negative_tiles(n, edge, variants, generation, table):
    for variant in variants:
        found = rule(f"n = {n}; edge = {edge}; variant = {variant}")
        assert [signs(found.grow(generation, start=f"tile {s}")) for s in (1, 2, 3, 4)] == table


@pytest.mark.parametrize(
    ("name", "start", "counts"),
    [
        ("penrose", "thick", [1, 3, 8, 21, 55, 144]),
        ("ammann-beenker", "diamond", [1, 5, 29, 169, 985]),
        ("lancon-billard", "2", [1, 4, 15, 55, 200, 725]),
        ("lancon-billard", "4", [1, 3, 10, 35, 125, 450]),
        ("chair", "chair", [1, 4, 16, 64]),
    ],
)
def test_tiles_by_generation(name, start, counts):
    assert [len(rule(name).grow(g, start=f"tile {start}", crop="none")) for g in range(len(counts))] == counts


def test_lord():
    lord = rule("lord")
    assert lord.inflation == pytest.approx(3**0.5)
    assert [signs(lord.grow(1, start=f"tile {s}")) for s in (1, 2)] == [(5, 2), (5, 2)]


@pytest.mark.parametrize("variant", "abcd")
def test_even_full_dents_of_8_are_the_half_dents_of_4(variant):
    for s in range(1, 5):
        full = rule(f"n = 8; edge = {FULL}; subset = even; variant = {variant}; start = tile {2 * s}").grow(3)
        half = rule(f"n = 4; edge = {HALF}; variant = {variant}; start = tile {s}").grow(3)
        assert len(half) > 0
        assert float_tiles(full) == float_tiles(half)


def test_defaults_are_the_largest_tile_and_a_few_thousand():
    found = rule("n = 7; edge = (1/2, -1/2); variant = c; subset = even")
    assert "start = tile T4" in str(found)
    assert 1000 < len(found.grow()) < 10_000


def test_flat_and_negative_starts():
    found = rule(f"n = 5; edge = {FULL}")
    assert len(found.grow(4, start="tile 0")) == 0
    assert signs(found.grow(1, start="tile 5")) == (1, 1)
    assert signs(found.grow(3, start="tile 7")) == signs(found.grow(3, start="tile 3"))[::-1]
