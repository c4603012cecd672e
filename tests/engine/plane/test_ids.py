"""Ids, ancestors and placements."""

import json

import numpy as np
import pytest
import shapely

import rhomblang
from tests.support.cases import PINNED_FIRST, exhaustive_beyond
from tests.support.fingerprints import numbering_fingerprint, plane_fingerprint
from tests.support.patches import CATALOGUE, GRIDS, RANDOM, ROOT, WHOLE, rule

# Users store ids. Entries are added for new rules, and never changed.
RELEASED = json.loads((ROOT / "tests" / "fixtures" / "released-planes.json").read_text())
NUMBERED = json.loads((ROOT / "tests" / "fixtures" / "released-ids.json").read_text())


@pytest.mark.parametrize("name", exhaustive_beyond(PINNED_FIRST, sorted(set(CATALOGUE) - {"overlap"})))
def test_the_planes_of_shipped_rules_are_as_released(name):
    assert plane_fingerprint(rule(name)) == RELEASED[name]


@pytest.mark.parametrize("name", exhaustive_beyond(PINNED_FIRST, sorted([*WHOLE, *GRIDS, *RANDOM])))
def test_each_id_names_the_tile_that_it_did_when_released(name):
    assert numbering_fingerprint(rule(name)) == NUMBERED[name]


@pytest.mark.parametrize("name", ["hat", "spectre", "chair"])
def test_any_two_children_that_changed_places_would_be_noticed(name):
    lines = rule(name).expand().splitlines()
    is_child = [line.startswith("  ") for line in lines]
    firsts = [row for row in range(1, len(lines) - 1) if is_child[row] and is_child[row + 1] and not is_child[row - 1]]
    assert firsts and numbering_fingerprint(rhomblang.loads("\n".join(lines))) == NUMBERED[name]
    for row in firsts:
        swapped = [*lines[:row], lines[row + 1], lines[row], *lines[row + 2 :]]
        assert numbering_fingerprint(rhomblang.loads("\n".join(swapped))) != NUMBERED[name], lines[row - 1]


def union(patch, rows=slice(None)):
    return shapely.union_all(shapely.buffer(patch.polygons()[rows], 1e-9, join_style="mitre"))


def test_each_supertile_of_the_chair_is_a_run_of_ids_and_an_enlarged_chair():
    patch = rule("chair").plane(3).tiles(range(4**5))
    assert np.array_equal(patch.ids, np.arange(4**5))
    for level in range(7):
        assert np.array_equal(patch.ancestors(level), patch.ids // 4**level * 4**level)
    for first in range(0, 4**5, 4**3):
        supertile = union(patch, slice(first, first + 4**3))
        assert (supertile.area, supertile.length) == pytest.approx((3 * 4**3, 8 * 2**3))


@pytest.mark.parametrize("name", ["penrose", "hat", "pinwheel", "lancon-billard"])
def test_an_ordinary_patch_is_numbered_within_its_start(name):
    generations = rule(name).grow("auto", crop="none").generations + 1
    whole, cut = (rule(name).grow(generations, crop=crop) for crop in ("none", "disc 12"))
    assert sorted(whole.ids.tolist()) == list(range(len(whole)))
    assert np.allclose(whole.positions[np.argsort(whole.ids)[cut.ids]], cut.positions)
    assert np.array_equal(whole.ancestors(2)[np.argsort(whole.ids)[cut.ids]], cut.ancestors(2))
    assert np.array_equal(whole.ancestors(99), whole.ancestors(generations))


@pytest.mark.parametrize(("name", "level"), [("penrose", 3), ("hat", 0), ("hat", 2)])
def test_ancestors_count_as_color_by_does(name, level):
    patch = rule(name).plane().window("disc 60", (500, 9), color_by=f"ancestor {level}")
    ancestors = patch.ancestors(level)
    kinds = patch._data.tiles.ancestor
    assert len(set(zip(ancestors.tolist(), kinds.tolist(), strict=True))) == len(set(ancestors.tolist())) < len(patch)
    assert (ancestors <= patch.ids).all() and np.array_equal(next(patch.chunks(50)).ancestors(level), ancestors[:50])


def test_clusters_of_hats_have_one_two_or_four():
    patch = rule("hat").grow(2, crop="none")
    assert set(np.unique(patch.ancestors(0), return_counts=True)[1].tolist()) == {1, 2, 4}


def assert_placements_rebuild(patch):
    for row, corners in enumerate(patch.tiles):
        shape = patch.prototiles[patch.types[row]] @ [1, -1j if patch.mirrored[row] else 1j]
        placed = shape * np.exp(1j * np.radians(patch.angles[row])) + patch.positions[row] @ [1, 1j]
        own = patch.vertices[corners[corners >= 0]] @ [1, 1j]
        assert len(own) == len(placed) and np.abs(own - placed[:, None]).min(axis=0).max() < 1e-9


@pytest.mark.parametrize(
    "name", ["penrose", "lancon-billard", "hat", "spectre", "pinwheel", "socolar", "shield", "half-dent", "tuebingen"]
)
@pytest.mark.parametrize("generations", [3, 4])
def test_placements_rebuild_the_tiles(name, generations):
    patch = rule(name).grow(generations, crop="disc")
    patch = next(patch.chunks(200))
    assert_placements_rebuild(patch)
    patch.save("patch.npz")
    assert_placements_rebuild(rhomblang.read("patch.npz"))


def test_prototiles_are_as_the_file_writes_them():
    patch = rule("pinwheel").plane().window("disc 3", (10**12, 5))
    assert_placements_rebuild(patch)
    assert np.allclose(patch.prototiles[0], [(0, 0), (2, 0), (0, 1)])


def test_a_type_with_two_shapes_has_no_placements():
    text = """inflation = 2; n = 2
        tile box.small = corners ((0, 0), (1, 0), (1, 1), (0, 1))
        tile box.long = corners ((0, 0), (2, 0), (2, 1), (0, 1))
        dissect box.long {; box.long; box.long at point (2, 0); box.long at point (0, 1)
          box.small at point (2, 1); box.small at point (3, 1); }"""
    with pytest.raises(rhomblang.RhombError, match="differ in shape"):
        len(rule(text).grow(2).angles)
