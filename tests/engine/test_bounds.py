"""What the engine assumes when it drops supertiles, or does not look for tiles that coincide."""

import numpy as np
import pytest
import shapely

from rhomblang.engine.supertiles.hierarchy import Hierarchy
from rhomblang.engine.supertiles.outline import whole_outline
from rhomblang.model.settings import Start
from tests.support.patches import model, rule
from tests.support.running import cli, pixels

# Each edge runs round a square before it goes on, and each tile has a second layer that fills the loop.
TWICE_ROUND = """
n = 2
edge a = (0 b, 0 b)
edge b = (0 b, 0 b)
edge c = (0 b, 0 b, 1 b, 2 b, 3 b, 0 b)
tile looped = (0 c, 1 a, 2 a, 3 a)
tile square = (0 b, 1 b, 2 b, 3 b)
dissect square { square; square at (0 b); square at (1 b); square at (0 b, 1 b) }
dissect looped { square; square at (0 b); square at (1 b); square at (0 b, 1 b); square at (0 b) }
start = tile looped
"""
FINISH = """
finish edge a = (0)
finish edge b = (0)
finish edge c = (0)
finish tile square = (0, 1, 2, 3)
"""


@pytest.mark.parametrize(("text", "kind"), [("penrose", 0), ("penrose", 1), ("n = 5; edge = (1, 2, -2, -1)", 2)])
def test_the_reach_of_a_supertile_holds_its_outline_however_deep(text, kind):
    hierarchy = Hierarchy(model(text), Start(kind))
    for generations in (1, 3, 7 if "=" in text else 12):
        top = hierarchy.descend_tiles(generations)
        corners = whole_outline(hierarchy, generations).tails * top.scale
        assert np.abs(corners - top.middles()).max() <= top.reach()[0]


@pytest.mark.parametrize("text", ["n = 5; edge = (1, 2, -2, -1)", "n = 7; edge = (3, 1, -1, -3)", "harriss"])
def test_a_reach_holds_those_of_the_children_at_every_level(text):
    """By induction, it then holds all descendants. The last reach stands for all deeper levels."""
    found = model(text)
    hierarchy = Hierarchy(found, Start(2))
    for generations in (2, 5, 9, 30, 200):
        descent = hierarchy.descend_tiles(generations)
        middle = descent.middles()[0]
        reach = descent.reach()[0]
        descent.down()
        farthest = np.abs(descent.middles() / found.inflation - middle) + descent.reach() / found.inflation
        assert farthest.max() <= reach


@pytest.mark.parametrize("text", [TWICE_ROUND, TWICE_ROUND + FINISH], ids=["unit", "finished"])
def test_positive_tiles_that_coincide_are_merged(text):
    patch = rule(text).grow(2)
    assert sorted(patch.weights.tolist()) == [1] * 12 + [2] * 4


def test_a_finished_tile_may_have_the_name_of_a_tile():
    found = rule(TWICE_ROUND + FINISH, start="tile square")
    assert found.check()["start_legal"] and len(found.atlas()["stars"]) == 1


def test_a_flat_tile_may_finish_as_nothing():
    text = """
        n = 2; edge e = (0, 0); finish edge e = (0); finish tile plain = (0, 1, 2, 3)
        tile square = rhomb 1 (e, e, e', e'); tile flat = rhomb 0 (e, e, e', e')
        dissect flat { flat }; finish flat { }
    """
    assert rule(text).check(examples=30)["ok"]
    assert rule(text, start="tile flat").info()["total"] == 0


@pytest.mark.parametrize("size", [0.01, 500])
def test_tiles_of_any_size_give_the_same_tiling(size):
    def triangles(side):
        return rule(f"inflation = 2; tile b = corners ((0, 0), ({side}, 0), (0, {side})); color_by = orientation")

    def window(side, radius, **keys):
        return triangles(side).grow(crop=f"disc {radius * side}", center=(300.25 * side, 200.5 * side), **keys)

    assert len(window(size, 150)) == len(window(1, 150))
    assert len(triangles(size).grow(crop=f"rect {2000 * size} {size}", max_tiles=20_000)) > 4000
    seeded = triangles(size).grow(crop=f"square {6 * size}", seed=1, border="clip")
    assert shapely.area(seeded.pieces()[2]).sum() == pytest.approx(36 * size**2)
    for format_ in ("png", "pdf", "svg"):
        images = []
        for side in (1, size):
            window(side, 30, decorate="arcs").save(f"a.{format_}", size=500)
            images.append(pixels(f"a.{format_}", 500))
        assert np.abs(images[0] - images[1]).mean() < 1
    lines = [window(side, 8, decorate="arcs").save("a.svg", view="lines")[0] for side in (1, size)]
    assert lines[0].split(" with ")[0] == lines[1].split(" with ")[0]


def test_small_tiles_are_not_taken_for_a_pile():
    text = "inflation = 2; tile b = corners ((0,0),(0.01,0),(0,0.01)); crop = disc 1.5"
    assert cli("run - -o a.png --size 100", stdin=text).stdout.count("142,346 tiles") == 1
