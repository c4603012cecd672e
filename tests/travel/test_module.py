"""The JavaScript walker against the library, with which it shares no code."""

import json
import re
from fractions import Fraction
from pathlib import Path

import numpy as np
import pytest

import rhomblang
from rhomblang.travel.bundles import module_of
from tests.support.cases import MAIN_RULES, exhaustive_beyond
from tests.support.node import ask
from tests.support.patches import GRIDS, ROOT, WHOLE, rule

CENTERS = [(0, 0), ("1000.5", -20), (-(10**9), "123456789.25"), (3 * 10**17, -(10**18)), (10**30, -(10**30))]
MAIN = {"penrose", "hat", "spectre", "lancon-billard", "chair", "pinwheel", "square-triangle", "generalized-penrose"}
OWN_RULES = [
    "n = 5; multigrid = 0",
    "n = 3; multigrid = 0",
    "n = 3; multigrid = 1/3",
    "n = 7; multigrid = 0",
    "n = 4; multigrid = 1/2; approximant = 2",
    "n = 5; multigrid = 0; approximant = 3",
    "n = 5; multigrid = (1e-15, 0, -1e-15, 0, 0)",
    "n = 6; multigrid = (sqrt(2), 0, -sqrt(2), 1000, 0, 0)",
    "n = 3; edge = (0, 0)",
    "inflation = 2; tile a = corners ((0, 0), (1, 0), (0, 1)); dissect a { a at point (0, 0); a at point (1, 0); "
    "a at point (0, 1); a corners ((1, 1), (0, 1), (1, 0)) }",
    "block a { a b ; b a }\nblock b { b b ; a b }".replace(" ; ", "\n"),
]
ANSWERS = """
return given.map(({ center, side, points, ids }) => {
  const here = plane.at(...center);
  return {
    window: here.window(0, 0, side, side / 2),
    located: points.map((point) => here.locate(...point)),
    tiles: ids.map((id) => here.tile(id)),
    neighbors: ids.map((id) => plane.neighbors(id)),
    ancestors: ids.map((id) => [0, 1, 3].map((k) => { try { return plane.ancestor(id, k); } catch { return null; } })),
  };
});
"""


def polygons_of(patch):
    """As seen from the centre of the window."""
    points = patch.vertices @ [1, 1j] - patch._data.facts.center
    return [points[row[row >= 0]] for row in patch.tiles]


def assert_same_tile(tile, patch, row, polygon):
    assert (tile["type"], tile["mirrored"]) == (patch.type_names[patch.types[row]], patch.mirrored[row])
    assert np.abs(np.array(tile["polygon"]) @ [1, 1j] - polygon).max() < 1e-9
    position = patch.positions[row] @ [1, 1j] - patch._data.facts.center
    assert abs(complex(tile["x"], tile["y"]) - position) < 1e-9
    assert 0 <= tile["angle"] < 360 and abs((tile["angle"] - patch.angles[row] + 180) % 360 - 180) < 1e-8


def compare(plane, module="a.mjs", centers=CENTERS):
    side = 2 * round(3 * plane.tiles([0])._data.shapes.size + 1)
    patches = [plane.window(("rect", side, side // 2), center, border="touch", rotate=0) for center in centers]
    questions = []
    for center, patch in zip(centers, patches, strict=True):
        corners = np.concatenate(polygons_of(patch)[:6])
        # Corners, the middles of sides, and points that are on neither.
        points = np.concatenate([corners, (corners[1:] + corners[:-1]) / 2, corners * (0.83 + 0.1j)])
        ids = [str(id_) for id_ in patch.ids[[0, -1]]]
        pairs = np.column_stack([points.real, points.imag]).tolist()
        questions.append({"center": list(map(str, center)), "side": side, "points": pairs, "ids": ids})
    for patch, question, answer in zip(patches, questions, ask(module, ANSWERS, questions), strict=True):
        rows = {str(id_): row for row, id_ in enumerate(patch.ids.tolist())}
        assert sorted(tile["id"] for tile in answer["window"]) == sorted(rows)
        polygons = polygons_of(patch)
        for tile in answer["window"] + answer["tiles"]:
            assert_same_tile(tile, patch, rows[tile["id"]], polygons[rows[tile["id"]]])
        x, y = map(Fraction, question["center"])
        points = [(x + Fraction(across), y + Fraction(up)) for across, up in question["points"]]
        assert answer["located"] == list(map(str, plane.locate(points).tolist()))
        for id_, neighbors, ancestors in zip(question["ids"], answer["neighbors"], answer["ancestors"], strict=True):
            assert neighbors == list(map(str, plane.neighbors(id_).tolist()))
            tile = plane.tiles([id_])
            assert ancestors == [str(tile.ancestors(k)[0]) if tile._data.ancestry else None for k in (0, 1, 3)]


@pytest.mark.parametrize("name", exhaustive_beyond(MAIN, [*WHOLE, *GRIDS]))
def test_every_shipped_plane_is_the_librarys(name):
    plane = rule(name).plane()
    plane.save("a.mjs")
    compare(plane)


@pytest.mark.parametrize("text", OWN_RULES)
@pytest.mark.exhaustive
def test_so_are_singular_multigrids_and_ones_own_rules(text):
    plane = rule(text).plane()
    plane.save("a.mjs")
    compare(plane)


@pytest.mark.parametrize("name", exhaustive_beyond({"hat"}, sorted(MAIN_RULES & set(WHOLE))))
def test_so_are_planes_with_other_numbers(name):
    plane = rule(name).plane(10**20 + 7)
    plane.save("a.mjs")
    compare(plane, centers=CENTERS[::3])
    assert ask("a.mjs", "return plane.number") == str(10**20 + 7)


@pytest.mark.parametrize("name", ["penrose", "multigrid-7"])
def test_the_comparison_fails_if_the_table_has_only_the_digits_of_a_float(name):
    plane = rule(name).plane()
    plane.save("a.json")
    rounded = re.sub(r'("-?\d+\.\d{16})\d+', r"\1", Path("a.json").read_text())
    Path("a.mjs").write_text(module_of(json.loads(rounded)))
    with pytest.raises(AssertionError):
        compare(plane, centers=CENTERS[3:4])


@pytest.mark.parametrize("name", ["hat", "pinwheel", "generalized-penrose"])
def test_a_stored_table_of_version_1_still_gives_the_same_plane(name):
    table = json.loads((ROOT / "tests" / "fixtures" / f"plane-version-1-{name}.json").read_text())
    assert (table["format"], table["version"]) == ("rhomblang-plane", 1)
    Path("a.mjs").write_text(module_of(table))
    compare(rule(name).plane(), centers=CENTERS[::4])


def test_prototiles_and_coordinates_without_at():
    plane = rule("hat").plane()
    plane.save("a.mjs")
    body = """
    return [plane.name, plane.prototiles, plane.locate(1e22, -0.1), plane.locate(10n ** 30n, "0.25"),
      plane.window(1e23, 0.1, 9, 5).map((tile) => tile.id), plane.tile(plane.locate(1000.5, -20)), plane.tile(0).id];
    """
    name, prototiles, by_float, by_text, window, tile, first = ask("a.mjs", body)
    patch = plane.tiles(plane.locate([(1000.5, -20)]))
    assert (name, first) == ("Hat", "0") and list(prototiles) == list(patch.type_names)
    assert all(np.allclose(*both) for both in zip(prototiles.values(), patch.prototiles, strict=True))
    assert [int(by_float), int(by_text)] == [plane.locate((1e22, -0.1)), plane.locate((10**30, "0.25"))]
    assert sorted(map(int, window)) == sorted(plane.window("rect 9 5", (1e23, 0.1), border="touch").ids.tolist())
    assert np.allclose([tile["x"], tile["y"]], patch.positions[0], rtol=0, atol=1e-9)


def test_windows_far_apart_and_of_any_size_agree_with_one_another():
    rule("pinwheel").plane().save("a.mjs")
    body = """
    const ids = (...box) => plane.window(...box).map((tile) => tile.id);
    const first = ids(50000, 0, 6, 0.001);
    const long = new Set(ids(0, 0, 120000, 0.001));
    plane.locate(1e20, 0);
    return [first.length, first.every((id) => long.has(id)), String(ids(50000, 0, 6, 0.001)) === String(first)];
    """
    count, *agree = ask("a.mjs", body)
    assert count > 3 and agree == [True, True]


MISTAKES = {
    "plane.locate(NaN, 0)": "TypeError: a coordinate must be a finite number",
    "plane.locate(0, Infinity)": "TypeError: a coordinate must be a finite number",
    "plane.locate(0)": "TypeError: a coordinate must be",
    "plane.locate('', 0)": "TypeError: a coordinate must be",
    "plane.at([1], '0x10')": "TypeError: a coordinate must be",
    "plane.locate(1.1e30, 0)": "RangeError: the point (1.1e+30, 0) is past this plane's reach of 1e+30",
    "plane.at('1e999999999', 0)": "RangeError: the coordinate",
    "plane.at(1e30, 0).window(1e29, 0, 1, 1)": "RangeError: the point",
    "plane.window(0, 0, 1e4, 1e4)": "over the limit of 1000000",
    "plane.window(0, 0, Infinity, 1e-9)": "over the limit of 1000000",
    "plane.window(0, 0, 0, 5)": "TypeError: a window's width and height must be numbers above 0",
    "plane.window(0, 0, 5, NaN)": "TypeError: a window's width",
    "plane.tile(-1n)": "TypeError: an id must be",
    "plane.tile(1.5)": "TypeError: an id must be",
    "plane.neighbors(2 ** 60)": "TypeError: an id must be",
    "plane.neighbors(10n ** 70n)": "RangeError: the tile",
    "plane.tile(10n ** 190n)": "RangeError: the tile",
    "plane.tile(10n ** 5000n)": "RangeError: the tile",
    "plane.ancestor(3n, -1)": "TypeError: the number of levels",
}


@pytest.mark.parametrize("name", ["hat", "generalized-penrose"])
def test_bad_input_throws_a_clear_error(name):
    rule(name).plane().save("a.mjs")
    body = "return given.map((call) => { try { eval(call); return ''; } catch (error) { return String(error); } })"
    errors = ask("a.mjs", body, list(MISTAKES))
    assert [error for error, part in zip(errors, MISTAKES.values(), strict=True) if part not in error] == []
    assert ask("a.mjs", "return plane.locate('1e-999999999', 0)") == str(rule(name).plane().locate((0, 0)))


def test_names_stay_text():
    name = "*/ `${process.exit(3)}` </script> \\ é"
    plane = rhomblang.loads(
        "block __proto__ { __proto__ constructor\n constructor __proto__ }\n"
        "block constructor { __proto__ __proto__\n constructor __proto__ }",
        name=name,
    ).plane()
    plane.save("a.mjs")
    assert ask("a.mjs", "return [plane.name, Object.keys(plane.prototiles)]") == [name, ["__proto__", "constructor"]]
    assert not re.search(r"^\s*import\b|</script", Path("a.mjs").read_text(), re.MULTILINE)
