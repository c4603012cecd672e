"""The shipped tilings by other people, against the numbers that they were written from, and against shapely."""

import json

import numpy as np
import pytest
import shapely

from rhomblang.shipped import FAMILIES, entries
from tests.support.cases import MAIN_RULES, exhaustive_beyond
from tests.support.patches import CATALOGUE, RANDOM, ROOT, WHOLE, assert_tiles_fit, rule
from tests.support.running import cli

# From a separate model in floats. For a generation from the first tile: the tiles of each type, and the sum
# of their middles' distances from the first corner, each times the type's place. That tells placements apart.
EXPECTED = {
    "ammann-a2": (11, {"large": 144, "small": 89}, 12060.82315),
    "ammann-a3": (6, {"six": 169, "eight": 64, "ten": 40}, 32975.81425),
    "ammann-a4": (3, {"large": 99, "small": 140}, 11353.73555),
    "chair-9": (3, {"chair": 729}, 26110.49324),
    "danzer-7-a": (4, {"A0": 227, "A1": 283, "A2": 126}, 29301.75993),
    "danzer-7-original-a": (3, {"t1": 153, "t0": 209, "t2": 113}, 18860.53156),
    "danzer-7-original-b": (3, {"t1": 153, "t0": 209, "t2": 113}, 18861.78902),
    "dense-3-fold": (3, {"T1": 85, "T2": 129}, 3860.19235),
    "dense-4-fold": (4, {"T1": 209, "T2": 416}, 19906.29971),
    "diamond-triangle": (3, {"dtriangle": 291, "dparallelogram": 876}, 67058.03460),
    "equithirds": (5, {"triangle": 60, "obtuse": 183}, 4035.63269),
    "fibonacci-product-variant": (6, {"rectangle": 129, "square2": 104, "square1": 40}, 8365.74885),
    "golden-triangle": (11, {"large": 144, "small": 89}, 3567.33111),
    "half-hex": (4, {"half-hex": 256}, 4535.86208),
    "minitangram": (4, {"parallelogram": 72, "triangle": 216, "square": 76}, 13280.29533),
    "p-pentomino": (4, {"pentochair": 256}, 7107.26223),
    "penrose-p1": (
        3,
        {"pentagon5": 41, "pentagon3": 105, "pentagon2": 155, "star": 25, "boat": 55, "diamond": 70},
        26228.36906,
    ),
    "pinwheel-13": (2, {"tile": 169}, 1902.66087),
    "pinwheel": (4, {"triangle": 625}, 12958.99966),
    "pythagoras-3-1": (18, {"tile_1": 65, "tile_2": 49, "tile_0": 37}, 3137.85111),
    "pythia-3-1": (4, {"tile_0": 151, "tile_2": 200, "tile_1": 265}, 31180.22639),
    "robinson-half-kite-dart": (6, {"half-kite": 233, "half-dart": 144}, 7172.54761),
    "robinson-half-rhombs": (6, {"acute": 89, "obtuse": 144}, 7058.82273),
    "sadun-1-2": (5, {"tile_1": 65, "tile_0": 116}, 4182.56975),
    "sadun-2-1": (4, {"tile_1": 305, "tile_0": 72}, 26214.62467),
    "semi-detached-house": (8, {"t1": 86, "t2": 85}, 3990.00688),
    "shield": (
        4,
        {
            "left-black-triangle": 37,
            "right-black-triangle": 36,
            "left-white-triangle": 16,
            "right-white-triangle": 17,
            "left-square": 17,
            "right-square": 16,
            "left-shield": 6,
            "right-shield": 6,
        },
        4249.06451,
    ),
    "sphinx": (4, {"sphinx": 256}, 6470.16164),
    "squiral-block": (3, {"a": 365, "b": 364}, 22581.26778),
    "table": (4, {"domino": 256}, 4857.84648),
    "thue-morse-2d": (4, {"a": 128, "b": 128}, 4699.77826),
    "tuebingen": (6, {"t1": 233, "t2": 144}, 7188.08735),
    "viper": (3, {"triangle": 729}, 17249.10850),
}
# More, by the same model.
EXPECTED |= json.loads((ROOT / "tests" / "fixtures" / "catalogue-numbers.json").read_text())


@pytest.mark.parametrize("name", exhaustive_beyond(MAIN_RULES, EXPECTED))
def test_counts_and_placements(name):
    generation, counts, moment = EXPECTED[name]
    patch = rule(name, crop="none", border="touch").grow(generation, start=f"tile {next(iter(counts))}")
    types = [patch.type_names[number] for number in patch.types]
    assert {kind: types.count(kind) for kind in counts} == counts
    distances = [abs(patch.vertices[row[row >= 0]].mean(axis=0) @ [1, 1j]) for row in patch.tiles]
    assert np.dot(distances, [list(counts).index(kind) + 1 for kind in types]) == pytest.approx(moment, abs=1e-4)


@pytest.mark.parametrize(
    ("name", "area_factor", "ratio"),
    [
        # Any twelve-fold tiling by squares and triangles has 4/√3 triangles to a square.
        (
            "square-triangle",
            7 + 4 * 3**0.5,
            lambda shares: 1 / sum(shares[t] for t in shares if "square" in t) - 1 - 4 / 3**0.5,
        ),
        ("watanabe-ito-soma-8", 6 + 4 * 2**0.5, lambda shares: shares["rhomb"] / shares["square"] - 2**0.5),
        (
            "stampfli-12",
            7 + 4 * 3**0.5,
            lambda shares: shares["triangle"] / shares["square"] - 9.77350269,
        ),
    ],
)
def test_tilings_whose_parents_share_children(name, area_factor, ratio):
    info = rule(name).info()
    assert info["inflation"] ** 2 == pytest.approx(area_factor) and ratio(info["frequencies"]) == pytest.approx(
        0, abs=1e-6
    )


def test_the_darb_i_imam_has_the_counts_of_its_source():
    # A tile that lies across a side counts as half, which comes to the same as giving it to one parent.
    rows = {"decagon": [36, 80, 80], "hexagon": [10, 22, 22], "bowtie": [6, 14, 14]}
    children = rule("girih-darb-i-imam").info()["children"]
    assert {parent: [children[parent][child] for child in rows] for parent in rows} == rows


@pytest.mark.parametrize("name", exhaustive_beyond(MAIN_RULES, WHOLE + RANDOM))
def test_tiles_neither_overlap_nor_leave_a_gap(name):
    patch = rule(name).grow(max_tiles=10_000)
    assert len(patch) > 200
    assert_tiles_fit(patch)


@pytest.mark.parametrize(
    ("name", "generation"),
    [("pinwheel", 100), ("sphinx", 100), ("ammann-a2", 40), ("hat", 100), ("spectre", 40), ("kite-dart", 40)],
)
def test_deep_windows_are_covered(name, generation):
    for seed in (1, 2):
        patch = rule(name).grow(generation, crop="rect 30 20", seed=seed, border="clip")
        assert_tiles_fit(patch)
        assert shapely.area(patch.pieces()[2]).sum() == pytest.approx(600)


def test_the_rules_are_in_families():
    assert len(CATALOGUE) >= 98 and {entry.family for entry in entries()} == set(FAMILIES)
    assert [entry.name for entry in entries() if "try" not in entry.comments.casefold()] == []
    assert [line.split()[0] for line in cli("list monotiles").stdout.splitlines()[1:]] == ["hat", "spectre", "turtle"]
    assert [found["name"] for found in json.loads(cli("list GAHLER --json").stdout)] == ["paperfolding-2d", "shield"]
