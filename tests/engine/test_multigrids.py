"""Multigrids, against pynrose, published counts, the substitution for Penrose's rhombs, and a slow, plain model."""

import csv
import itertools
import json
import pickle
from fractions import Fraction
from pathlib import Path

import mpmath
import numpy as np
import pynrose
import pytest
import shapely
import trimesh
from hypothesis import example, given, settings
from hypothesis import strategies as st

import rhomblang
from rhomblang.compiler.rules import multigrids
from rhomblang.engine.multigrid import crossings
from tests.support.patches import GRIDS, assert_tiles_fit, exact_tiles, float_tiles, points, rule
from tests.support.reading import dxf_lines, dxf_polygons
from tests.support.running import cli, pixels
from tests.support.slow_model import spot

PENROSE = "n = 5; multigrid = (0.1, 0.2, -0.3, 0.15, -0.15)"
OFFSETS = st.sampled_from([Fraction(0), Fraction(1, 2), Fraction(1, 3)]) | st.fractions(-2, 2, max_denominator=50)
GRID = st.integers(2, 9).flatmap(
    lambda n: st.lists(OFFSETS, min_size=n, max_size=n) | OFFSETS.map(lambda own: [own] * n)
)


def grid_of(offsets, **keys):
    return rule(f"n = {len(offsets)}; multigrid = ({', '.join(map(str, offsets))})", **keys)


def units(n):
    return np.exp(1j * np.pi * np.arange(n) * (1 + n % 2) / n)


def slow_rhombs(offsets, reach):
    """Each as the indices of its corners. Ties are broken by a shift that is small but real, with 400 digits."""
    n = len(offsets)
    with mpmath.workdps(400):
        shifts = [mpmath.mpf(10) ** (-30 * (j + 1)) for j in range(n - 1)]
        shifts = [shift + mpmath.mpf(10) ** (-30 * n) for shift in [*shifts, -sum(shifts)]]
        moved = [
            mpmath.mpf(own.numerator) / own.denominator + shift for own, shift in zip(offsets, shifts, strict=True)
        ]
        steps = [mpmath.expjpi(mpmath.mpf(j * (1 + n % 2)) / n) for j in range(n)]
        for (r, s), k, m in itertools.product(itertools.combinations(range(n), 2), *[range(-reach, reach + 1)] * 2):
            z = 1j * (steps[s] * (k - moved[r]) - steps[r] * (m - moved[s])) / (steps[r] * steps[s].conjugate()).imag
            low = [int(mpmath.ceil((z * step.conjugate()).real + own)) for step, own in zip(steps, moved, strict=True)]
            corners = np.array([low] * 4)
            corners[:, r] = [k, k + 1, k + 1, k]
            corners[:, s] = [m, m, m + 1, m + 1]
            yield frozenset(map(tuple, corners.tolist()))


@settings(max_examples=12)
@given(GRID.filter(lambda offsets: len(offsets) < 8))
@example([Fraction(0)] * 5)
@example([Fraction(1, 2)] * 6)
@example([Fraction(0)] * 3)
def test_tiles_and_indices_are_those_of_a_slow_model(offsets):
    patch = grid_of(offsets).grow(crop="disc 4")
    ours = {frozenset(map(tuple, corners)) for corners in patch.indices[patch.tiles].tolist()}
    assert len(ours) == len(patch) > 50 and ours <= set(slow_rhombs(offsets, int(np.abs(patch.indices).max())))
    assert patch.indices @ units(patch.n) == pytest.approx(points(patch))


@settings(max_examples=20)
@given(GRID, st.sampled_from([(0, 0), (37.5, -90), (10**30, 7)]))
@example([Fraction(0)] * 12, (0, 0))
@example([Fraction(1, 2)] * 12, (10**30, 0))
@example([Fraction(0)] * 9, (0, 0))
def test_any_offsets_cover_a_window_just_once(offsets, center):
    own = grid_of(offsets)
    patch = own.grow(crop="rect 30 22", center=center)
    assert_tiles_fit(patch)
    middle = patch._data.facts.center
    box = shapely.box(middle.real - 15, middle.imag - 11, middle.real + 15, middle.imag + 11)
    parts = shapely.area(shapely.intersection(patch.polygons(), box))
    assert parts.sum() == pytest.approx(660) and parts.min() > 0
    assert own.check(center=center)["ok"]


def test_an_offset_that_floats_cannot_tell_from_a_tie_is_no_tie():
    def tiles(first):
        return exact_tiles(rule(f"n = 5; multigrid = ({first}, 0, 0, 0, 0)").grow(crop="disc 9")).keys()

    assert tiles("1e-40") == tiles("1e-5") != tiles("-1e-5") == tiles("-1e-40")
    assert tiles("sqrt(2) - 1.414213562373095048801688724") == tiles("1e-5")


@pytest.mark.parametrize("offsets", [(0.1, 0.2, -0.3, 0.15, -0.15), (0.31, -0.42, 0.07, 0.23, -0.19)])
def test_tiles_are_those_of_pynrose(offsets):
    # pynrose counts its families clockwise, and its offsets the other way. Together those swap left and right.
    tiling = pynrose.Tiling(offsets=list(offsets), check_offsets=False)
    cell = pynrose.Grid(pynrose.Vector(-12, -12), pynrose.Vector(24, 24)).cell(0, 0)
    theirs = {
        frozenset(spot(complex(-v.coordinate.x, v.coordinate.y)) for v in own.vertices())
        for own in tiling.rhombii(cell)
    }
    ours = float_tiles(grid_of(offsets).grow(crop="square 20")).keys()
    assert len(ours) > 500 and ours <= theirs


@pytest.mark.parametrize(("n", "sites"), [(5, [4, 11, 29, 76, 199, 521, 1364, 3571]), (4, [7, 41, 239, 1393])])
def test_the_published_approximants(n, sites):
    for place, count in enumerate(sites, 1):
        cell = rule(f"n = {n}; multigrid = 0; approximant = {place}").grow(wrap=True)
        assert len(cell) == len(cell.vertices) == len(cell.edges) / 2 == count and not cell.boundary.any()
        assert shapely.area(cell.polygons()).sum() == pytest.approx(np.linalg.det(cell.periods))
        assert cell.indices @ units(n) == pytest.approx(points(cell))
    assert "periods = ((0, 3, 2, -2, -3), (-3, 0, 3, 2, -2))" in rule("penrose-approximant").expand()


@pytest.mark.parametrize("n", [6, 7, 8, 9, 10, 12])
def test_approximants_tend_to_the_quasicrystal(n):
    exact = rule(f"n = {n}; multigrid = 0.3").info()["frequencies"]
    late = rule(f"n = {n}; multigrid = 0.3; approximant = {4 if n > 7 else 6}")
    assert late.info()["frequencies"] == pytest.approx(exact, abs=0.005) and late.check()["ok"]


def test_a_periodic_grid_is_moved_onto_itself_by_its_periods():
    own = rule("penrose-approximant")
    small = own.grow(crop="disc 6")
    large = float_tiles(own.grow(crop="disc 17")).keys()
    for period in own.grow(wrap=True).periods @ [1, 1j]:
        assert float_tiles(small, lambda z, period=period: z + period).keys() <= large


def stars_of(patch):
    """The angles round each inner vertex, in order, up to turning and mirroring."""
    found = set()
    around = [[] for _ in patch.vertices]
    for one, other in patch.edges:
        around[one].append(other), around[other].append(one)
    for vertex in np.flatnonzero(~patch.boundary):
        ways = np.sort(np.angle(points(patch)[around[vertex]] - points(patch)[vertex], deg=True))
        found.add(least_form(np.diff(ways, append=ways[0] + 360)))
    return found


def least_form(angles):
    angles = [round(angle) for angle in angles]
    return min(tuple(own[i:] + own[:i]) for own in (angles, angles[::-1]) for i in range(len(angles)))


def test_just_a_whole_sum_gives_the_vertex_stars_of_penrose():
    atlas = {least_form(star["angles"]) for star in rule("penrose").atlas()["stars"]}
    for text in (PENROSE, "n = 5; multigrid = 0", "n = 5; multigrid = 3/5"):
        assert stars_of(rule(text).grow(crop="disc 14")) == atlas and rule(text).info()["penrose"]
    assert stars_of(rule("generalized-penrose").grow()) - atlas and not rule("generalized-penrose").info()["penrose"]


def test_arrows_are_those_of_the_substitution():
    def marked_shapes(patch):
        shapes = patch._data.shapes
        found = set()
        for kind, sides in shapes.sides.items():
            corners = shapes.own_corners(kind)
            angles = np.angle((np.roll(corners, 1) - corners) / (np.roll(corners, -1) - corners), deg=True).round()
            found |= {
                (angle, patch._data.facts.edges[side.edge].name, side.primed, sides[i - 1].primed)
                for i, (angle, side) in enumerate(zip(angles, sides, strict=True))
            }
        return found

    assert marked_shapes(rule(PENROSE).grow()) == marked_shapes(rule("penrose").grow())
    assert len(set(rule(PENROSE).grow().indices.sum(axis=1))) == 4


def test_check_notices_wrong_arrows_folds_and_ties(monkeypatch):
    pose = crossings._pose
    with monkeypatch.context() as changed:
        changed.setattr(crossings, "_pose", lambda grid, pair, corner: pose(grid, pair, 0))
        assert "no fitting neighbour" in cli("check generalized-penrose --set 'let total = 0'", 1).stdout
    monkeypatch.setattr(multigrids, "_checked", lambda periods, *_: periods)
    folded = rule("n = 5; multigrid = 0.1; periods = ((0, 1, -1, 1, -1), (-3, 0, 3, 2, -2))").check()
    assert "some lie face down" in str(folded) and not folded["ok"]
    monkeypatch.setattr(crossings.LocalGrid, "_exactly", lambda self, own, j, nearest: nearest)
    assert not rule("n = 7; multigrid = 0").check()["ok"]


@pytest.mark.parametrize(
    ("text", "singular"),
    [
        ("n = 5; multigrid = 0", True),
        (PENROSE, False),
        ("n = 6; multigrid = 1/2", False),
        ("n = 9; multigrid = 1/3", True),
        ("n = 4; multigrid = 1/2", False),
        ("n = 4; multigrid = (1/4, sqrt(2)/4, 1/4, 0.1)", True),
        ("n = 2; multigrid = 0", False),
    ],
)
def test_info_tells_what_is_singular_and_the_frequencies(text, singular):
    info = rule(text).info()
    patch = rule(text).grow(crop="disc 60")
    assert info["singular"] is singular and len(patch) / shapely.area(patch.polygons()).sum() == pytest.approx(
        info["density"], rel=0.01
    )
    assert list(info["frequencies"].values()) == pytest.approx(np.bincount(patch.types) / len(patch), abs=0.01)


@pytest.mark.parametrize("name", GRIDS)
@pytest.mark.parametrize("center", [(3, 4), (-(10**30), 10**29)])
def test_a_plane_has_lasting_ids(name, center):
    plane = rule(name).plane()
    small = plane.window("disc 4", center)
    large = plane.window("square 40", (center[0] + 9, center[1]))
    by_id = dict(zip(large.ids.tolist(), exact_tiles(large), strict=True))
    assert len(by_id) == len(large) and [by_id[own] for own in small.ids.tolist()] == list(exact_tiles(small))
    assert list(exact_tiles(plane.tiles(small.ids))) == list(exact_tiles(small))
    middles = shapely.get_coordinates(shapely.centroid(small.polygons())) @ [1, 1j] - small._data.facts.center
    spots = [(center[0] + Fraction(z.real), center[1] + Fraction(z.imag)) for z in middles]
    assert plane.locate(spots).tolist() == small.ids.tolist() and len(plane.neighbors(small.ids[0])) == 4
    assert plane.tiles(small.ids).indices.tolist() == small.indices.tolist() or center[0] < 0


def test_every_vertex_belongs_to_one_of_its_tiles():
    plane = rule(PENROSE).plane()
    patch = plane.window("disc 9")
    inner = patch.vertices[~patch.boundary]
    assert plane.locate(inner).tolist() == patch.ids[patch.locate(inner)].tolist()


@pytest.mark.parametrize("keys", [{}, {"center": (10**30, 5)}, {"wrap": True}, {"start": "plane"}])
@pytest.mark.parametrize("suffix", ["json", "npz"])
def test_data_keeps_the_indices(keys, suffix):
    patch = rule("penrose-approximant").grow(**keys if "wrap" in keys else keys | {"crop": "disc 5"})
    patch.save(f"a.{suffix}"), patch.save("a.csv")
    assert rhomblang.read(f"a.{suffix}").indices.tolist() == patch.indices.tolist()
    rows = list(csv.DictReader(Path("a.csv").read_text().splitlines()))
    assert [int(row["index4"]) for row in rows] == patch.indices[:, 4].tolist()
    assert sum(len(chunk.indices) > 0 for chunk in patch.chunks(50)) > 1


def test_what_follows_the_tiles_works_as_for_a_substitution():
    own = rule(PENROSE, crop="disc 5")
    own.grow(sides="jigsaw").save("a.dxf", edge_length=10)
    pieces = dxf_polygons("a.dxf")
    assert shapely.union_all(shapely.buffer(pieces, 1e-4)).area == pytest.approx(shapely.area(pieces).sum(), rel=1e-3)
    own.grow(decorate="arcs").save("b.dxf"), own.grow().save("a.stl", edge_length=10, wall=1)
    assert len(dxf_lines("b.dxf", "arcs")) == 2 * len(own.grow()) and trimesh.load("a.stl").is_watertight
    # de Bruijn's larger pentagons have the radius φ.
    internal = shapely.multipoints(own.grow(crop="disc 40").internal)
    assert shapely.minimum_bounding_radius(internal) == pytest.approx(1.618, abs=0.04)
    # A PNG is streamed in strips, and stamped if its tiles are small. An SVG holds every tile.
    turned = own.grow(crop="rect 60 40", rotate=20, center=(10**30, 0), color_by="orientation", border="inside")
    for width, most in ((600, 6), (150, 14)):
        turned.save("a.png", page="150x100mm", size=width), turned.save("a.svg", page="150x100mm")
        assert np.abs(pixels("a.png") - pixels("a.svg", width)).mean() < most
    assert_tiles_fit(own.grow(border="solid", crop=[(0, 0), (20, 0), (20, 4), (4, 4), (4, 20), (0, 20)]))
    peaks = json.loads(cli("diffract multigrid-7 --crop 'disc 30' --peaks 14 --json -o d.png --size 50").stdout)[
        "peaks"
    ]
    assert np.ptp([peak["intensity"] for peak in peaks]) < 0.02 and "T3" in cli("info multigrid-7").stdout
    for thing, tiles in ((own.grow(), len), (own.plane(), lambda plane: len(plane.window()))):
        assert tiles(pickle.loads(pickle.dumps(thing))) == tiles(thing)
    assert str(rhomblang.loads(str(own))) == str(own) and cli("sheet multigrid-7 --template")


@pytest.mark.parametrize(
    ("line", "status", "message"),
    [
        ("run --set 'multigrid = (0, 0, 0)'", 2, "3 offsets, but n = 5"),
        ("run --set 'n = 33; multigrid = 0'", 2, "up to 32"),
        ("run --set 'periods = ((1, 0, 0, 0, -1), (2, 0, 0, 0, -2))'", 2, "parallel"),
        ("run --set 'periods = ((0, 1, -1, 1, -1), (-3, 0, 3, 2, -2))'", 2, "fold the tiling over"),
        ("run --set 'periods = ((0, 1), (1, 0))'", 2, "two rows of 5"),
        ("run --set 'n = 3; multigrid = 0; approximant = 2'", 2, "no Pisot unit"),
        ("run --set 'approximant = 50'", 2, "over the limit"),
        ("run --set 'approximant = 25; wrap = yes'", 2, "over the limit"),
        ("run --crop 'disc 1e9'", 2, "over the limit"),
        ("run --set 'wrap = yes'", 2, "only if it is periodic"),
        ("run --set 'edge = (1, -1)'", 2, "is for a substitution"),
        ("run --start 'star 2'", 2, "only start is `plane`"),
        ("run --set 'merge = 1'", 2, "needs a substitution"),
        ("run -g 3 -o a.json", 0, "`generations` needs a substitution"),
        ("run --set 'outlines = 1' -o a.svg", 0, "`outlines` needs a substitution"),
        *((command, 2, "needs a substitution") for command in ("sheet", "atlas", "classify", "check -o a.png")),
    ],
)
def test_what_a_multigrid_cannot_do_is_said(line, status, message):
    assert message in cli(f"{line} generalized-penrose", status).stderr


@pytest.mark.parametrize(
    "offsets", ["0.2", "(1/5)", "[0.2, .2, 1/5, 2e-1, 0.2]", "0.2, 0.2, 0.2, 0.2, 0.2", "(\n" + "0.2,\n" * 5 + ")"]
)
def test_ways_to_write_offsets(offsets):
    assert rhomblang.loads(f"n = 5\nmultigrid = {offsets}").info()["multigrid"] == [0.2] * 5


def test_the_new_keys_are_still_names_and_are_for_multigrids_only():
    blocks = "block A { A B; B B }; block B { B B; A B }".replace("A", "multigrid").replace("B", "periods")
    assert len(rule(blocks).grow(2)) == 16
    assert "only for a multigrid" in cli("run penrose --set 'approximant = 4'", 2).stderr


@pytest.mark.parametrize("text", ["generalized-penrose", "multigrid-12", "penrose-approximant", "n = 6; multigrid = 0"])
@pytest.mark.parametrize("spread", [30, 10**6, 10**9, 10**11])
def test_scattered_points_lie_in_the_tiles_that_are_found_for_them(text, spread):
    plane = rule(text).plane()
    points = np.random.default_rng(3).uniform(-spread, spread, (12, 2))
    for (x, y), found in zip(points.tolist(), plane.locate(points).tolist(), strict=True):
        assert plane.window("disc 0.000001", (Fraction(x), Fraction(y))).ids.tolist() == [found]
