"""The shipped tilings are the ones that they are named for, by constructions that use no substitution."""

import itertools

import numpy as np
import pytest
from scipy import sparse
from scipy.optimize import linprog

import rhomblang
from tests.support.patches import float_tiles, points, rule
from tests.support.slow_model import spot


def lifted(patch, basis):
    """Each vertex as integer steps along the basis, found by walking the edges in floats."""
    z = points(patch)
    steps = np.vstack([np.eye(len(basis), dtype=int), -np.eye(len(basis), dtype=int)])
    around = [[] for _ in z]
    for a, b in patch.edges.tolist():
        step = steps[np.abs(steps @ basis - (z[b] - z[a])).argmin()]
        around[a].append((b, step))
        around[b].append((a, -step))
    lifts = {0: np.zeros(len(basis), int)}
    waiting = [0]
    while waiting:
        here = waiting.pop()
        for there, step in around[here]:
            if there not in lifts:
                lifts[there] = lifts[here] + step
                waiting.append(there)
    return np.array([lifts[i] for i in range(len(z))])


def fits_de_bruijns_window(patch, basis):
    """The window is the unit cube's shadow in internal space. Is there a shift that holds all the lifts?"""
    lifts = lifted(patch, basis)
    normals = []
    for i, j, k in itertools.combinations(range(len(basis)), 3):
        normal = np.zeros(len(basis))
        normal[[i, j, k]] = np.cross(basis[[i, j, k]].real, basis[[i, j, k]].imag)
        normals += [normal, -normal]
    normals = np.array(normals)
    room = np.abs(normals).sum(axis=1) / 2 - (lifts @ normals.T).max(axis=0) + 1e-9
    return linprog(np.zeros(len(basis)), A_ub=-normals, b_ub=room, bounds=(None, None)).success


FIVE = np.exp(2j * np.pi * np.arange(5) / 5)
FOUR = np.exp(1j * np.pi * np.arange(4) / 4)


@pytest.mark.parametrize("keys", [{}, {"crop": "disc 25", "seed": 3}])
def test_penrose_lies_in_de_bruijns_window(keys):
    patch = rule("penrose").grow(**keys)
    assert fits_de_bruijns_window(patch, FIVE)
    # Four pentagons, where the generalised tilings have five slices.
    assert len(set(lifted(patch, FIVE).sum(axis=1))) == 4


def test_ammann_beenker_lies_in_its_octagon():
    assert fits_de_bruijns_window(rule("ammann-beenker").grow(), FOUR)


def test_look_alikes_fail_the_same_test():
    assert not fits_de_bruijns_window(rule("lancon-billard").grow(4), FIVE)
    assert not fits_de_bruijns_window(rule("harriss-4").grow(), FOUR)


def test_internal_coordinates_are_bounded_only_for_a_quasicrystal():
    assert np.abs(rule("penrose").grow(10).internal).max() < 3
    assert np.abs(rule("penrose").grow(200, crop="disc 9", center=(10**30, 0)).internal).max() < 3
    spreads = [np.abs(rule("lancon-billard").grow(g).internal).max() for g in (3, 5, 7)]
    assert spreads[2] > 1.2 * spreads[1] > 1.44 * spreads[0]


TAU = (1 + 5**0.5) / 2
SILVER = 1 + 2**0.5


@pytest.mark.parametrize(
    ("name", "shares"),
    [
        ("penrose", [TAU**-2 + TAU**-4, TAU**-5, TAU**-3 + TAU**-6, TAU**-7, TAU**-6]),
        ("ammann-beenker", [1 / SILVER, 2 / SILVER**2, 2 / SILVER**3, 2 / SILVER**4, SILVER**-5, SILVER**-4]),
    ],
)
def test_shares_of_inner_vertices_by_degree(name, shares):
    patch = rule(name).grow(crop="disc 180", seed=1)
    inner = patch.degrees[~patch.boundary]
    assert (np.bincount(inner) / len(inner)).tolist() == pytest.approx([0, 0, 0, *shares], abs=0.002)


# The normals of two triangular grids at 30°.
SIX = np.exp(1j * np.pi * np.array([0, 4, 8, 3, 7, 11]) / 6)


def grid_shifts(patch):
    """Shifts under which every vertex is the dual of a cell, or None. Each grid's lines meet in threes."""
    lifts = lifted(patch, SIX)
    for first, second in itertools.product(range(3), repeat=2):
        cells = lifts + np.array([first, 0, 0, second, 0, 0])
        cells -= np.repeat(cells.reshape(-1, 2, 3).sum(axis=2) // 3, 3, axis=1)
        if not cells.reshape(-1, 3).sum(axis=1).all():
            continue
        # Unknowns: six shifts, a margin, and a point x in each cell, with K − 1 < x·e + shift < K.
        inside = sparse.kron(sparse.eye(len(cells)), np.column_stack([SIX.real, SIX.imag]))
        shifts = np.tile(np.eye(6), (len(cells), 1))
        ones = np.ones((cells.size, 1))
        ks = cells.ravel()
        sums = np.hstack([np.kron(np.eye(2), np.ones(3)), np.zeros((2, 1 + inside.shape[1]))])
        bounds = sparse.bmat([[shifts, ones, inside], [-shifts, ones, -inside]])
        best = linprog(-np.eye(1, bounds.shape[1], 6)[0], bounds, np.append(ks, 1 - ks), sums, [0, 0], (None, None))
        if best.x[6] > 1e-7:
            return best.x[:6], cells[0] @ SIX
    return None


def grid_dual(shifts, radius):
    """One tile for each crossing of lines: the cells round it, mapped to Σ K·e."""
    tiles = set()
    ring = 1e-7 * np.exp(1j * np.pi * (np.arange(12) + 0.5) / 6)
    lines = range(-radius, radius + 1)
    for (i, j), (k, m) in itertools.product(itertools.combinations(range(6), 2), itertools.product(lines, lines)):
        x = 1j * ((m - shifts[j]) * SIX[i] - (k - shifts[i]) * SIX[j]) / (SIX[j] * SIX[i].conjugate()).imag
        cells = np.ceil(((x + ring)[:, None] * SIX.conj()).real + shifts)
        tiles.add(frozenset(map(spot, cells @ SIX)))
    return tiles


def test_socolar_is_the_dual_of_two_triangular_grids():
    patch = rule("socolar").grow(crop="disc 15", seed=2)
    shifts, offset = grid_shifts(patch)
    dual = grid_dual(shifts, 12)
    tiles = float_tiles(patch, lambda z: z - z[0] + offset)
    assert len(tiles) > 600
    assert tiles.keys() <= dual


def test_socolar_with_a_hexagon_turned_the_wrong_way_is_not():
    text = str(rule("socolar")).replace("hexagon.left at", "hexagon.right at")
    assert grid_shifts(rhomblang.loads(text).grow(crop="disc 15", seed=2)) is None


def test_socolar_inflation_and_frequencies():
    info = rule("socolar").info()
    total = 1 + 2 * 3**0.5
    assert info["inflation"] == pytest.approx(2 + 3**0.5)
    assert info["frequencies"] == pytest.approx(
        {"thin": 3**0.5 / total, "square": 3**0.5 / total, "hexagon": 1 / total}
    )
