"""`shuffle`, against the published counts of rhomb tilings and the known shares of vertices."""

import json
from collections import Counter

import attrs
import numpy as np
import pytest
import shapely
from scipy import stats

import rhomblang
from rhomblang.engine.shuffling import flips
from rhomblang.engine.shuffling.tiles import flipper_of
from rhomblang.engine.tiles.tileset import ListedTiles
from rhomblang.model.placed import Placed
from tests.pairs.judging import read_svg
from tests.support.patches import assert_tiles_fit, exact_tiles, rule
from tests.support.running import cli

LOZENGES = "n = 3; multigrid = 0.2; periods = (({0}, -{0}, 0), (0, {0}, -{0}))"


def hexagon(side):
    return rule(f"n = 3; edge = ({', '.join('0' * side)}); start = star 2").grow(1)


def polygon(n):
    """The regular 2n-gon at the centre of a singular multigrid."""
    middle = sum(np.exp((1 + n % 2) * 1j * np.pi * np.arange(n) / n)) / 2
    radius = round(0.5 / np.sin(np.pi / 2 / n) + 0.02, 3)
    center = round(middle.real, 4), round(middle.imag, 4)
    return rule(f"n = {n}; multigrid = 0").grow(crop=("disc", radius), center=center, border="inside")


def tilings_drawn(patch, copies, sweeps):
    """Many copies are shuffled side by side, which is as good as many runs."""
    one = patch._data
    tiles = Placed.joined([one.tiles] * copies)
    shifts = np.zeros(tiles.at.shape, int)
    shifts[0] = 20 * np.arange(copies).repeat(len(patch))
    flipper, sides = flipper_of(ListedTiles(one.facts, one.shapes, attrs.evolve(tiles, at=tiles.at + shifts)))
    for number in range(sweeps):
        flipper.sweep(0, number)
    middles = one.shapes.polygons(attrs.evolve(tiles, at=tiles.at + sides @ flipper.moves.T)).mean(axis=1)
    return Counter(map(frozenset, (middles.round(6).reshape(copies, -1)).tolist()))


# OEIS A006245 for the polygons, and MacMahon's formula for the hexagons.
@pytest.mark.parametrize(
    ("shape", "size", "published"), [(polygon, 4, 8), (polygon, 5, 62), (hexagon, 2, 20), (hexagon, 3, 980)]
)
def test_every_tiling_of_a_polygon_is_equally_likely(shape, size, published):
    drawn = tilings_drawn(shape(size), max(3000, 12 * published), 60)
    assert len(drawn) == published and stats.chisquare(list(drawn.values())).pvalue > 0.01


def test_a_sampler_that_flips_any_free_hexagons_would_be_noticed(monkeypatch):
    def flip_an_independent_set(self, random, number):
        chance = np.random.default_rng(number)
        for _ in range(6):
            centers = chance.permutation(np.flatnonzero(self._classes >= 0))
            tiles = self._corners_round(centers) >> 2
            first_user = np.full(len(self.moves), len(centers))
            np.minimum.at(first_user, tiles.ravel(), np.tile(np.arange(len(centers)), 3))
            free = centers[(first_user[tiles] == np.arange(len(centers))).all(axis=0)]
            self._flip(free[chance.random(len(free)) < 0.5])

    monkeypatch.setattr(flips.Flipper, "sweep", flip_an_independent_set)
    assert stats.chisquare(list(tilings_drawn(hexagon(2), 6000, 20).values())).pvalue < 1e-4


@pytest.mark.parametrize(
    ("text", "sweeps", "share"),
    [
        (LOZENGES.format(58), 1000, 0.2900),
        ("n = 4; multigrid = (0.1, 0.2, 0.3, 0.45); approximant = 5", 150, 0.309),
        ("n = 5; multigrid = (0.1, 0.2, -0.3, 0.15, -0.15); approximant = 9", 150, 0.312),
    ],
)
def test_a_shuffled_torus_has_the_known_share_of_vertices_of_degree_three(text, sweeps, share):
    patch = rule(text).grow(wrap=True, shuffle=sweeps)
    assert len(patch) > 3000 and len(patch.vertices) == len(patch) and not patch.boundary.any()
    assert np.mean(patch.degrees == 3) == pytest.approx(share, abs=0.012)


@pytest.mark.parametrize(
    ("name", "keys"),
    [
        ("penrose", {"crop": "disc 9"}),
        ("penrose", {"crop": "disc 9", "start": "plane", "center": (10**30, 5)}),
        ("ammann-beenker", {"crop": "rect 14 9"}),
        ("lancon-billard", {"generations": 3, "crop": "none"}),
        ("sub-rosa-7", {"crop": "disc 7"}),
        ("n = 12; multigrid = 0.13", {"crop": "disc 6"}),
    ],
)
def test_the_outline_and_the_counts_stay_and_the_tiles_fit(name, keys):
    before = rule(name).grow(**keys)
    after = rule(name).grow(**keys, shuffle=20)
    assert_tiles_fit(after)
    assert sorted(after.exact[after.boundary].tolist()) == sorted(before.exact[before.boundary].tolist())
    assert (len(after.vertices), len(after.edges)) == (len(before.vertices), len(before.edges))
    assert Counter(after.types.tolist()) == Counter(before.types.tolist())
    assert len(exact_tiles(after).keys() & exact_tiles(before).keys()) < 0.8 * len(before)
    assert not hasattr(after, "ids")


@pytest.mark.parametrize("keys", [{"crop": "disc 12"}, {"wrap": True}])
def test_indices_and_internal_space_follow(keys):
    patch = rule("penrose-approximant").grow(**keys, shuffle=40)
    steps = np.exp(2j * np.pi * np.arange(5) / 5)
    assert patch.indices @ steps == pytest.approx(patch.vertices @ [1, 1j])
    assert patch.internal @ [1, 1j] == pytest.approx(patch.indices @ steps**3)
    patch.save("a.npz")
    assert np.array_equal(rhomblang.read("a.npz").indices, patch.indices)
    if "wrap" not in keys:
        assert (np.abs(np.diff(patch.indices[patch.edges], axis=1)).sum(axis=2) == 1).all()


def test_a_wrapped_supertile_stays_a_torus_of_the_same_area():
    patch = rule("ammann-beenker").grow(2, start="tile square", wrap=True, shuffle=50)
    assert len(patch.vertices) - len(patch.edges) + len(patch) == 0 and not patch.boundary.any()
    assert shapely.union_all(shapely.buffer(patch.polygons(), 1e-7)).area == pytest.approx(
        abs(np.linalg.det(patch.periods)), rel=1e-5
    )


def test_diffraction_follows_and_claims_nothing():
    plain, shuffled = (
        json.loads(
            cli(f"diffract penrose --crop 'disc 30' --set 'shuffle = {sweeps}' -o a.png --size 99 --json").stdout
        )
        for sweeps in (0, 30)
    )
    assert shuffled["bragg_peaks_possible"] is None and plain["bragg_peaks_possible"]
    assert shuffled["peaks"][-1]["intensity"] < 0.9 * plain["peaks"][-1]["intensity"]


def test_shaped_sides_still_fit():
    patch = rule("ammann-beenker").grow(crop="disc 5", shuffle=9, sides="jigsaw")
    patch.save("a.svg")
    pieces = [shapely.Polygon(ring) for name in patch.type_names for ring in read_svg("a.svg").paths[name]]
    assert shapely.union_all(pieces).area == pytest.approx(sum(shapely.area(pieces)), rel=1e-3)


@pytest.mark.parametrize(
    ("line", "status", "message"),
    [
        ("hat", 2, "not all rhombs"),
        ("harriss", 2, "signed or overlap"),
        ("penrose --set 'merge = 1'", 2, "breaks them up"),
        ("penrose --set 'color_by = ancestor 1'", 2, "breaks them up"),
        ("penrose --crop 'disc 500' --set 'shuffle = 5000'", 2, "over the limit of 1,000,000,000"),
        ("penrose --set 'decorate = arcs'", 0, "flips break the arrows"),
        ("penrose --set 'outlines = 1'", 0, "`outlines` has no effect on a shuffled patch"),
        ("thue-morse-2d -g 2", 0, "no three rhombs fill a hexagon"),
    ],
)
def test_what_loses_its_meaning_is_said(line, status, message):
    said = cli(f"run --set 'shuffle = 2' {line} -o a.svg", status).stderr
    assert message in said and "hint:" in said and "--set:1:" in said


def test_a_long_shuffle_reports_its_progress():
    told = []
    rule("penrose").grow(3, shuffle=4)._data.prepare(lambda stage: told.append(stage) or told.append)
    assert told == ["shuffling", 0.25, 0.5, 0.75, 1]
