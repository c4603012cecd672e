"""Random substitutions, against published counts and against their own fixed blocks."""

import json
from collections import Counter
from pathlib import Path

import attrs
import numpy as np
import pytest
import shapely
from hypothesis import given
from scipy import stats

import rhomblang
from rhomblang import testing
from rhomblang.analysis.proof import prove
from rhomblang.model.rules.dissections import Listed
from tests.support.fingerprints import fingerprint
from tests.support.patches import RANDOM, ROOT, assert_tiles_fit, exact_tiles, model, rule
from tests.support.running import cli, pixels

# One of each other way in which a rule is compiled.
UNIT_SIDES = """n = 2; edge = (0, 0); tile a = rhomb 1 (e, e, e', e'); tile b = rhomb 1 (e, e, e', e')
dissect a weight 1 { a; b at (0); b at (1); a at (0, 1) }
dissect a weight 2 { b; a at (0); a at (1); b at (0, 1) }
dissect b { a; a at (0); b at (1); b at (0, 1) }"""
TILTED = """inflation = (2, 1); tile t = corners ((0, 0), (2, 0), (0, 1))
dissect t weight 1 { t corners ((2, 2), (4, 2), (2, 1)); t corners ((0, 2), (0, 0), (-1, 2))
  t corners ((0, 1), (2, 1), (0, 0)); t corners ((0, 1), (2, 1), (0, 2)); t corners ((2, 2), (0, 2), (2, 1)) }
dissect t weight 1 { t corners ((2, 2), (4, 2), (2, 1)); t corners ((0, 2), (0, 0), (-1, 2))
  t corners ((0, 1), (2, 1), (0, 0)); t at point (0, 2) mirror; t at point (2, 1) toward (-1, 0) mirror }"""


def with_two_blocks(name):
    """A shipped rule in which one tile has its block twice, the second time with the children in reverse."""
    head, block = rule(name).expand().rsplit("\ndissect ", 1)
    title, *children = block.partition("\n}")[0].split("\n")
    blocks = [f"dissect {title[:-1]}weight 1 {{\n" + "\n".join(order) + "\n}" for order in (children, children[::-1])]
    return "\n".join([head, *blocks, block.partition("\n}")[2]])


def supertiles(name, tile, generations, seeds):
    own = rule(name, start=f"tile {tile}", crop="none", outlines=0)
    found = Counter()
    for seed in range(seeds):
        patch = own.grow(generations, random=seed)
        found[frozenset(map(tuple, patch.vertices[patch.tiles].sum(axis=1).round(5).tolist()))] += 1
    return found


@pytest.mark.parametrize(
    ("name", "tile", "generations", "published"),
    [
        ("random-penrose", "half-dart", 1, 2),
        ("random-penrose", "half-kite", 1, 4),
        ("random-penrose", "half-dart", 2, 12),
        ("random-table", "domino", 1, 5),
    ],
)
def test_there_are_as_many_supertiles_as_was_published(name, tile, generations, published):
    assert len(supertiles(name, tile, generations, 15 * published)) == published


@pytest.mark.exhaustive
def test_the_88_half_kites_have_their_probabilities():
    found = np.array(sorted(supertiles("random-penrose", "half-kite", 2, 2560).values()))
    # 56 have the probability 1/128, 24 have 2/128 and 8 have 3/128.
    assert len(found) == 88 and found[-8:].sum() / 2560 == pytest.approx(24 / 128, abs=0.02)
    assert found[:56].sum() / 2560 == pytest.approx(56 / 128, abs=0.03)


def count_supertiles(own, kind, generations):
    """By brute force from the blocks, as sets of the middles of tiles. No hash takes part."""

    def grown(kind, generations):
        if not generations:
            return {frozenset([complex(own.corners(kind).mean())])}
        found = set()
        for fixed in own.by_block[: len(own.weights(kind))]:
            unions = {frozenset()}
            block = fixed.dissections[kind]
            for child, turn, at in zip(block.kind, block.turn, own.space.floats(block.offset), strict=True):
                shift = at * own.inflation ** (generations - 1)
                parts = [{shift + own.space.units[turn] * z for z in part} for part in grown(child, generations - 1)]
                unions = {
                    whole | {complex(round(z.real, 7), round(z.imag, 7)) for z in part}
                    for whole in unions
                    for part in parts
                }
            found |= unions
        return found

    return len({frozenset((round(z.real, 3), round(z.imag, 3)) for z in whole) for whole in grown(kind, generations)})


def test_the_shipped_blocks_give_the_larger_published_counts():
    assert count_supertiles(model("random-penrose"), 1, 3) == 1536
    assert count_supertiles(model("random-table"), 0, 2) == 1381


def test_blocks_are_drawn_by_their_weights_and_independently():
    patch = rule("block a weight 1 { a b; b b }; block a weight 3 { b b; b a }; block b { a a; a a }").grow(8)
    order = np.argsort(patch.ids)
    families = patch.types[order].reshape(-1, 4)
    is_first = families[families.sum(axis=1) == 3, 1] == 0
    assert stats.binomtest(int(is_first.sum()), len(is_first), 1 / 4).pvalue > 0.01
    assert stats.binomtest(int((is_first[:-1:2] & is_first[1::2]).sum()), len(is_first) // 2, 1 / 16).pvalue > 0.01


@pytest.mark.parametrize("text", [*RANDOM, UNIT_SIDES, TILTED])
def test_a_plane_is_one_tiling(text):
    plane = rule(text, random=7).plane(2)
    for x in (3, 10**12):
        wide = plane.window("rect 150 120", (x, 1))
        near = plane.window("disc 9", (x + 20, 5))
        tiles = dict(zip(wide.ids.tolist(), exact_tiles(wide), strict=True))
        if text != TILTED:
            assert dict(zip(near.ids.tolist(), exact_tiles(near), strict=True)).items() <= tiles.items()
            assert list(exact_tiles(plane.tiles(near.ids))) == list(exact_tiles(near))
        assert set(near.ids.tolist()) <= tiles.keys()
        assert_tiles_fit(near)
    patch = plane.window("rect 150 120", (3, 1))
    middles = shapely.get_coordinates(shapely.point_on_surface(patch.polygons()))
    assert np.array_equal(plane.locate(middles), patch.ids)
    with pytest.raises(rhomblang.RhombError, match="another tiling"):
        plane.window("disc 3", random=1)


@pytest.mark.parametrize("text", [*RANDOM, UNIT_SIDES, TILTED])
def test_printing_and_expanding_keep_the_tiling(text):
    own = rule(text, random=3)
    wanted = fingerprint(own.grow(3, crop="none"))
    for printed in (str(own), own.expand()):
        assert fingerprint(rhomblang.loads(printed).grow(3, crop="none")) == wanted
    assert fingerprint(own.grow(3, crop="none", random=4)) != wanted and own.check(examples=5)["ok"]


@pytest.mark.parametrize("name", ["hat", "ammann-beenker", "penrose", "chair"])
def test_two_blocks_with_the_same_children_give_the_fixed_tiling_with_other_ids(name):
    own = rhomblang.loads(with_two_blocks(name))
    assert fingerprint(own.grow(4, crop="none")) == fingerprint(rule(name).grow(4, crop="none"))
    assert np.array_equal(rhomblang.loads(own.expand()).grow(3, crop="none").ids, own.grow(3, crop="none").ids)
    patch = own.plane().window("disc 40", (5, 5))
    assert np.array_equal(
        own.plane().locate(shapely.get_coordinates(shapely.point_on_surface(patch.polygons()))), patch.ids
    )


@given(testing.cases(testing.weighted_rules()))
def test_the_properties_hold_for_random_rules(case):
    for holds in testing.PROPERTIES:
        holds(case)


def test_a_streamed_picture_shows_the_tiles_that_data_holds():
    patch = rule("random-penrose").grow(crop="rect 130 90", rotate=20, color_by="ancestor 3", random=5)
    patch.save("a.png", size=1400)
    patch.save("a.svg")
    assert np.abs(pixels("a.png") - pixels("a.svg", 1400)[: len(pixels("a.png"))]).mean() < 4
    assert len(patch) == len(patch.tiles) == sum(map(len, patch.chunks(1000)))


def test_the_proof_looks_at_every_block():
    own = model("random-table")
    (block,) = own.chances.alternatives[1].dissections
    moved = Listed((attrs.evolve(block, offset=block.offset + 1),))
    broken = attrs.evolve(own, chances=attrs.evolve(own.chances, alternatives=(moved, *own.chances.alternatives[1:])))
    assert not any(claim.failures for claim in prove(own))
    assert "(block 2)" in prove(broken)[0].failures[0]


def test_nothing_answers_as_if_the_first_block_were_the_only_one():
    for command in ("atlas", "classify", "plane"):
        assert "at random" in cli(f"{command} random-table", 2).stderr
    info = rule(TILTED).info()
    assert (info["mirrored"], info["bragg_peaks_possible"], info["weights"]) == (None, None, {"t": [0.5, 0.5]})
    assert info["children"] == {"t": {"t": 5}} and rule("random-table").check()["start_legal"] is None


def test_the_sheet_shows_each_block_and_its_choices_can_be_pasted():
    cli("sheet random-table -o a.svg")
    assert Path("a.svg").read_text().count("chance 1/5") == 5
    bare = (ROOT / "rules/random-penrose.rhomb").read_text(encoding="utf-8").partition("dissect")[0]
    Path("bare.rhomb").write_text(bare, encoding="utf-8")
    blocks = cli("sheet bare.rhomb --choices -o a.png").stdout.rpartition("wrote")[0]
    assert fingerprint(rhomblang.loads(bare + blocks).grow()) == fingerprint(rule("random-penrose").grow())


@pytest.mark.parametrize(
    ("blocks", "place", "message"),
    [
        ("block a weight 0 { a a; a a }\nblock a weight 1 { a a; a a }", "1:16", "above 0"),
        ("block a weight 1 { a a; a a }\nblock a weight -2 { a a; a a }", "2:16", "above 0"),
        ("block a { a a; a a }\nblock a weight 1 { a a; a a }", "1:1", "give each a weight"),
        ("block a { a a; a a }\nblock a { a a; a a }", "2:1", "give each a weight"),
        ("block a weight 1 { a a; a b }\nblock a weight 1 { a b; b a }\nblock b { a a; a a }", "2:1", "equally many"),
        (UNIT_SIDES.replace("b at (0, 1) }\ndissect b", "b at (0, 0) }\ndissect b"), "3:", "`a`"),
        (TILTED.replace("point (0, 2)", "point (0, 3)"), "5:39", "`t`"),
    ],
)
def test_a_wrong_block_is_an_error_at_its_place(blocks, place, message):
    Path("a.rhomb").write_text(blocks)
    said = cli("run a.rhomb", 2).stderr
    assert f"a.rhomb:{place}" in said and message in said and "hint:" in said


def test_a_tile_may_still_be_called_weight():
    assert len(rule("block weight { weight b; b weight }; block b { b b; b weight }").grow(2)) == 16


def test_an_override_replaces_all_the_blocks_of_its_tile():
    fixed = cli("info random-period-doubling --set 'block a { a b; b b }' --json").stdout
    assert json.loads(fixed)["weights"] is None


@pytest.mark.parametrize("path", ["a.json", "a.npz"])
@pytest.mark.parametrize(
    ("name", "keys", "stored"),
    [
        ("random-table", {"random": 2**64 - 1}, (0, 2**64 - 1)),
        ("penrose", {"shuffle": 3}, (3, 0)),
        ("penrose", {}, (0, None)),
    ],
)
def test_a_stored_patch_says_what_was_left_to_chance(name, keys, stored, path):
    patch = rule(name).grow(3, **keys)
    patch.save(path)
    rhomblang.read(path).save(path)
    twin = rhomblang.read(path)
    assert (twin.shuffle, twin.random) == (patch.shuffle, patch.random) == stored
    assert exact_tiles(twin) == exact_tiles(patch)
