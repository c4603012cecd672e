import numpy as np
import pytest
import shapely

from tests.support.patches import layers, rule, scatter


@pytest.mark.parametrize("variant", "cd")
@pytest.mark.parametrize(("n", "generation", "count"), [(5, 4, 125), (5, 5, 450), (4, 4, 116), (4, 5, 396)])
def test_a_negative_patch_takes_its_twin_away_uncut(n, generation, count, variant):
    patch = rule(f"n = {n}; edge = (1/2, -1/2); variant = {variant}; start = tile 1").grow(generation)
    _, whole, _ = patch.pieces()
    assert patch.weights.min() < 0
    assert whole.all() and len(whole) == count


@pytest.mark.parametrize("n", [4, 5])
def test_at_generation_6_no_choice_of_whole_tiles_will_do(n):
    from scipy import sparse
    from scipy.optimize import Bounds, LinearConstraint, milp

    patch = rule(f"n = {n}; edge = (1/2, -1/2); variant = c; start = tile 1").grow(6)
    # Whole tiles make up the net count just when their sides add up to the same outline.
    tails, heads = patch.tiles, np.roll(patch.tiles, -1, axis=1)
    edges = np.unique(np.minimum(tails, heads) * len(patch.vertices) + np.maximum(tails, heads), return_inverse=True)[1]
    sides = sparse.coo_array((np.sign(heads - tails).ravel(), (edges.ravel(), np.repeat(np.arange(len(patch)), 4))))
    outline = sides @ patch.weights
    choice = milp(
        np.zeros(len(patch)),
        constraints=LinearConstraint(sides, outline, outline),
        integrality=np.ones(len(patch)),
        bounds=Bounds(0, np.maximum(patch.weights, 0)),
    )
    assert choice.status == 2
    assert 0 < (~patch.pieces()[1]).sum() < 10


def test_pieces_cover_two_layers_twice():
    patch = rule("n = 5; edge = (1, -1); start = tile 1").grow(5)
    probes = scatter(patch.vertices.min(axis=0), patch.vertices.max(axis=0), 20_000)
    net = layers(patch.polygons(), patch.weights, probes)
    tiles, _, polygons = patch.pieces()
    assert net.max() > 1 and net.min() < 0
    assert np.array_equal(layers(polygons, np.ones(len(tiles)), probes), np.maximum(net, 0))
    assert shapely.covered_by(polygons, shapely.buffer(patch.polygons()[tiles], 1e-6)).all()


@pytest.mark.parametrize("border", ["touch", "clip"])
@pytest.mark.parametrize(("name", "generations"), [("full-dent", 12), ("lord", 60)])
def test_pieces_fill_a_window_and_never_overlap(name, generations, border):
    tiles, _, polygons = rule(name).grow(generations, crop="rect 8 6", center=(40, 31), border=border).pieces()
    assert set(layers(polygons, np.ones(len(tiles)), scatter((36, 28), (44, 34)))) == {1}
    assert shapely.area(polygons).sum() == pytest.approx(shapely.union_all(polygons, grid_size=1e-9).area)


def test_pieces_repeat():
    one, other = (shapely.to_wkb(rule("full-dent").grow().pieces()[2]).tolist() for _ in range(2))
    assert one == other
