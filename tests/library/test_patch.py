import copy
import io
import json
import multiprocessing
import pickle
import sys
import zipfile
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import networkx
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import rhomblang
from tests.support.patches import ROOT, exact_tiles, rule
from tests.support.running import pixels


@pytest.mark.parametrize("name", ["penrose", "full-dent"])
@pytest.mark.parametrize("used", [False, True])
def test_a_patch_can_be_pickled_and_copied(name, used):
    patch = rule(name).grow(3)
    if used:
        patch.save("p.png", size=50)
        assert len(patch.vertices) and len(patch.pieces()[0])
    for twin in (pickle.loads(pickle.dumps(patch)), copy.deepcopy(patch), copy.copy(patch)):
        assert exact_tiles(twin) == exact_tiles(patch) and not twin.vertices.flags.writeable


def test_a_patch_comes_back_from_a_process_pool():
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        assert len(pool.submit(rule("harriss").grow, 1).result().polygons()) == len(rule("harriss").grow(1))


def test_a_page_and_a_size_may_be_pairs():
    patch = rule("penrose").grow(2)
    patch.save("a.png", page=(100, 50), dpi=25.4)
    patch.save("b.png", size=(300, 200))
    assert (pixels("a.png").shape[:2], pixels("b.png").shape[:2]) == ((50, 100), (200, 300))


@pytest.mark.parametrize("keyword", ["page", "margin", "edge_length", "dpi", "size", "view", "table"])
@pytest.mark.parametrize("value", ["wide", (1, 2, 3), -1, float("nan"), {}, 1j])
def test_a_wrong_keyword_is_our_error(keyword, value):
    with pytest.raises(rhomblang.RhombError):
        rule("chair").grow(1).save("p.png", **{keyword: value})


@pytest.mark.parametrize("call", [rhomblang.load, rhomblang.read, lambda value: rule("chair").grow(max_tiles=value)])
def test_a_wrong_argument_is_our_error(call):
    with pytest.raises(rhomblang.RhombError):
        call(None)


def test_a_solid_border_is_the_largest_part_that_hangs_together():
    inside, solid = (rule("penrose").grow(crop="rect 9 8", border=border) for border in ("inside", "solid"))
    largest = max(networkx.connected_components(networkx.Graph(inside.neighbors.tolist())), key=len)
    assert len(largest) < len(inside)
    assert set(exact_tiles(solid)) == {tile for i, tile in enumerate(exact_tiles(inside)) if i in largest}


SAMPLES = sorted(path.name for path in (ROOT / "tests" / "fixtures").glob("version-*"))
JUNK = st.sampled_from(
    [None, True, -1, 0, 3, 10**9, 10**40, -(10**400), 0.5, 1e308, float("nan"), "", "x", [], [[]], {}]
)


def alter_json(node, draw):
    if not isinstance(node, dict | list) or not node or draw(st.integers(0, 5)) == 0:
        return draw(JUNK)
    key = draw(st.sampled_from(list(node) if isinstance(node, dict) else range(len(node))))
    node[key] = alter_json(node[key], draw)
    return node


def alter_bytes(data, draw):
    start = draw(st.integers(0, min(len(data), draw(st.sampled_from([128, len(data)])))))
    return data[:start] + draw(st.binary(max_size=6)) + data[start + draw(st.integers(0, 6)) :]


def alter_npz(data, draw):
    """One member is changed, with a checksum that still agrees."""
    stream = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(data)) as old, zipfile.ZipFile(stream, "w") as new:
        victim = draw(st.sampled_from(old.namelist()))
        for name in old.namelist():
            if name != victim or draw(st.booleans()):
                new.writestr(name, alter_bytes(old.read(name), draw) if name == victim else old.read(name))
            else:
                with new.open(name, "w") as member:
                    np.save(member, np.array(draw(JUNK)))
    return stream.getvalue()


@settings(max_examples=400)
@given(st.sampled_from(SAMPLES), st.data())
def test_a_damaged_file_gives_a_patch_or_our_error(name, data):
    stored = (ROOT / "tests" / "fixtures" / name).read_bytes()
    draw = data.draw
    if draw(st.integers(0, 3)) == 0:
        stored = alter_bytes(stored, draw)
    elif name.endswith(".json"):
        stored = json.dumps(alter_json(json.loads(stored), draw)).encode()
    else:
        stored = alter_npz(stored, draw)
    Path(name).write_bytes(stored)
    try:
        patch = rhomblang.read(name)
    except rhomblang.RhombError:
        return
    assert len(patch.polygons()) == len(patch) and patch.vertices.shape[1] == 2


def test_a_notebook_gets_a_summary_where_a_picture_would_be_slow():
    signed = rhomblang.load("full-dent").grow(crop="disc 700", generations="auto")
    assert signed._repr_png_() is None and "about" in repr(signed) and signed._data.held is None
    huge = rhomblang.load("penrose").grow(crop="disc 2000")
    assert huge._repr_png_().startswith(b"\x89PNG") and huge._data.held is None


@pytest.mark.parametrize("name", ["socolar", "harriss"])
def test_plot_draws_each_piece_with_its_own_value(name):
    import shapely
    from matplotlib.figure import Figure

    patch = rhomblang.load(name).grow(crop="disc 6")
    (drawn,) = patch.plot(Figure().add_subplot(), colors=np.arange(len(patch))).collections
    tiles, _, pieces = patch.pieces()
    areas = [shapely.Polygon(path.vertices).area for path in drawn.get_paths()]
    assert np.allclose(np.bincount(drawn.get_array().astype(int), areas), np.bincount(tiles, shapely.area(pieces)))
    assert patch.plot(Figure().add_subplot(), ["red"] * len(patch)).collections[0].get_facecolor()[0].tolist() == [
        1,
        0,
        0,
        1,
    ]
    with pytest.raises(rhomblang.RhombError, match="for each tile"):
        patch.plot(Figure().add_subplot(), [1, 2])


def test_plot_says_how_to_get_matplotlib(monkeypatch):
    monkeypatch.setitem(sys.modules, "matplotlib", None)
    with pytest.raises(rhomblang.RhombError, match="pip install matplotlib"):
        rhomblang.load("penrose").grow(1).plot()
