import networkx
import numpy as np
import pytest
import shapely

from rhomblang.engine.graph.repeated_lattice import RepeatedLattice
from tests.support.patches import points, rule


@pytest.mark.parametrize("keys", [{}, {"generations": 3}])
@pytest.mark.parametrize("name", ["penrose", "lancon-billard", "chair"])
def test_the_graph_is_that_of_the_polygons(name, keys):
    patch = rule(name).grow(**keys or {"crop": "disc 9"})
    polygons = patch.polygons()
    z = points(patch)
    assert len(np.unique(z.round(6))) == len(z)
    assert np.allclose(np.abs(np.diff(z[patch.edges])), 1)
    assert np.allclose(patch.exact @ np.exp(2j * np.pi * np.arange(patch.exact.shape[1]) / patch.order), z)
    assert shapely.coverage_is_valid(polygons) and shapely.is_ccw(shapely.get_exterior_ring(polygons)).all()

    graph = networkx.Graph(patch.edges.tolist())
    assert graph.number_of_edges() == len(patch.edges)
    assert [graph.degree[i] for i in range(len(z))] == patch.degrees.tolist()
    assert len(z) - len(patch.edges) + len(patch) == 1

    one, other = shapely.STRtree(polygons).query(polygons, "touches")
    share = (one < other) & (shapely.length(shapely.intersection(polygons[one], polygons[other])) > 0.5)
    assert sorted(zip(one[share], other[share], strict=True)) == list(map(tuple, patch.neighbors))
    rim = shapely.coverage_union_all(polygons).boundary
    assert np.array_equal(shapely.dwithin(rim, shapely.points(patch.vertices), 1e-9), patch.boundary)


def test_internal_space_turns_each_step_by_its_conjugate():
    patch = rule("ammann-beenker").grow(2)
    inner = patch.internal @ [1, 1j]
    assert np.allclose(np.diff(inner[patch.edges]), np.diff(points(patch)[patch.edges]) ** 3)


def test_tiles_with_fewer_corners_are_filled_up():
    patch = rule("socolar").grow(crop="disc 4")
    corners = dict(zip(patch.types.tolist(), (patch.tiles >= 0).sum(axis=1).tolist(), strict=True))
    assert {patch.type_names[t]: count for t, count in corners.items()} == {"hexagon": 6, "square": 4, "thin": 4}


def test_arrays_cannot_be_changed_by_accident():
    with pytest.raises(ValueError, match="read-only"):
        rule("penrose").grow(1).edges[0] = 0


@pytest.mark.parametrize("name", ["penrose", "hat", "pinwheel", "table", "lancon-billard"])
@pytest.mark.parametrize("keys", [{"crop": "disc"}, {"crop": "none"}])
def test_the_graph_from_templates_is_that_from_sorting_every_corner(name, keys):
    generations = rule(name).grow("auto", crop="none").generations + 1
    patch = rule(name).grow(generations | (name == "lancon-billard"), **keys)._data
    plain = patch.lattice_of(patch.tiles)
    quick = RepeatedLattice(
        patch.facts, patch.shapes, patch.repeats + [patch._as_repeat(patch.rim)] * bool(len(patch.rim))
    )
    for member in ("exact", "tiles", "edges", "neighbors", "boundary", "degrees", "has_split_sides"):
        assert np.array_equal(getattr(quick, member), getattr(plain, member)), member
