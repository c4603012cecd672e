"""The library behaves as a Python programmer expects: attributes, open files, keywords, and the names in its errors."""

import inspect
import io
import os
import pickle
import warnings
from pathlib import Path

import numpy as np
import pytest

import rhomblang
from rhomblang.formats.table import FORMATS
from tests.support.patches import exact_tiles, rule
from tests.support.running import cli, pixels, share_of

PICTURE_KEYS = [
    {"palette": "ocean", "stroke": "0.1 red", "background": "black"},
    {"color": {"THICK": "red"}, "decorate": "straps 30", "flip": True},
    {"outlines": 5},
    {"color_by": "ancestor 2"},
    {"merge": 1, "gap": 0.1},
    {"sides": "jigsaw", "colour_by": "map"},
]
SOURCES = {
    "start": lambda own: own.grow(crop="disc 5"),
    "plane": lambda own: own.plane().window("disc 5", (30, 7)),
}


def stored(patch):
    patch.save("stored.npz")
    return rhomblang.read("stored.npz")


@pytest.mark.parametrize(
    ("name", "lacks"),
    [
        ("penrose", {"indices"}),
        ("hat", {"indices", "internal"}),
        ("full-dent", {"indices", "ids"}),
        ("penrose-approximant", set()),
    ],
)
def test_a_patch_has_no_attribute_that_it_cannot_give(name, lacks):
    patch = rule(name).grow(crop="disc 3")
    assert {own for own in dir(patch) if not hasattr(patch, own)} == lacks
    assert "vertices" in dict(inspect.getmembers(patch)) and "vertices" in dict(inspect.getmembers(stored(patch)))
    for own in lacks:
        with pytest.raises(rhomblang.RhombError) as caught:
            getattr(patch, own)
        assert str(pickle.loads(pickle.dumps(caught.value))) == str(caught.value)


@pytest.mark.parametrize("extension", FORMATS)
def test_an_open_file_gets_the_bytes_that_a_path_does(extension):
    patch = rule("chair").grow(1)
    stream = io.BytesIO()
    assert patch.save(stream, format=extension.upper()) == patch.save(f"a.{extension}")
    patch.save("no-extension", format=extension)
    with open(f"named.{extension}", "wb") as named:
        patch.save(named)
    others = [Path(name).read_bytes() for name in (f"a.{extension}", "no-extension", f"named.{extension}")]
    assert others == [stream.getvalue()] * 3


@pytest.mark.parametrize("extension", ["json", "npz"])
def test_a_patch_goes_through_a_pipe(extension):
    patch = rule("chair").grow(1)
    reading, writing = os.pipe()
    with open(writing, "wb") as stream:
        patch.save(stream, format=extension)
    with open(reading, "rb") as stream:
        assert exact_tiles(rhomblang.read(stream)) == exact_tiles(patch) and not stream.closed


def test_a_file_that_cannot_be_used_is_our_error():
    patch = rule("chair").grow(1)
    closed = io.BytesIO()
    closed.close()
    Path("old.png").touch()
    with open("old.png", "rb") as read_only, open("/dev/full", "wb", buffering=0) as full:
        for file, format_, message in [
            (io.BytesIO(), None, 'format="png"'),
            (io.BytesIO(), "pgn", "did you mean `png`"),
            (io.StringIO(), "svg", "open for text"),
            (closed, "png", "closed"),
            (read_only, "png", "cannot write"),
            (full, "json", "No space left"),
        ]:
            with pytest.raises(rhomblang.RhombError, match=message):
                patch.save(file, format=format_)
    with pytest.raises(rhomblang.RhombError, match="the open file is damaged"):
        rhomblang.read(io.BytesIO(b"PK"))


@pytest.mark.parametrize("keys", PICTURE_KEYS, ids=str)
@pytest.mark.parametrize("source", SOURCES)
def test_a_key_given_to_save_draws_what_it_does_when_given_to_the_rule(source, keys):
    plain = pickle.loads(pickle.dumps(SOURCES[source](rule("penrose"))))
    plain.save("before.svg")
    plain.save("late.svg", **keys)
    plain.save("after.svg")
    SOURCES[source](rule("penrose", **keys)).save("early.svg")
    before, late, after, early = (Path(f"{name}.svg").read_bytes() for name in ("before", "late", "after", "early"))
    assert before == after != late == early


def test_picked_tiles_can_be_coloured_by_their_supertiles():
    rule("hat").plane().tiles(range(90)).save("late.svg", color_by="ancestor 1")
    rule("hat", color_by="ancestor 1").plane().tiles(range(90)).save("early.svg")
    assert Path("late.svg").read_bytes() == Path("early.svg").read_bytes()


def test_each_tile_keeps_its_own_colour_when_a_key_has_the_tiles_made_again():
    patch = rule("penrose").plane().window("disc 50", (900, 20), stroke="none")
    colors = patch.positions[:, 0]
    patch.save("plain.png", colors=colors, size=300)
    patch.save("keyed.png", colors=colors, size=300, outlines=14, color={"outlines": None})
    assert np.abs(pixels("plain.png") - pixels("keyed.png")).mean() < 0.5


def test_a_stored_patch_takes_the_keys_that_need_no_supertiles():
    patch = stored(rule("penrose").grow(3))
    patch.save("a.png", color={"Thick": "#ff0000"}, stroke=None, size=200)
    assert share_of(pixels("a.png"), "#ff0000") > 0.2
    for keys, message in [({"merge": 1}, "no supertiles"), ({"color": {"thik": "red"}}, "did you mean `thick`")]:
        with pytest.raises(rhomblang.RhombError, match=message):
            patch.save("b.png", **keys)
    with pytest.warns(rhomblang.RhombWarning, match="no supertiles"):
        patch.save("b.png", outlines=1, size=50)


@pytest.mark.parametrize(("keyword", "hint"), [("crop", "give it to `grow`"), ("palete", "did you mean `palette`")])
def test_a_keyword_that_save_does_not_take_is_a_type_error_with_a_hint(keyword, hint):
    with pytest.raises(TypeError, match=hint) as caught:
        rule("chair").grow(1).save("a.png", **{keyword: "none"})
    assert isinstance(caught.value, rhomblang.RhombError)


def test_an_error_names_the_keyword_in_python_and_the_flag_in_a_command():
    with pytest.raises(rhomblang.RhombError, match="`size` and `dpi` both"):
        rule("chair").grow(1).save("a.png", size=30, dpi=30)
    assert "--size and --dpi both" in cli("run chair --size 30 --dpi 30", 2).stderr
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        rule("chair").grow(1).save("a.svg", allowance=1)
    assert [str(warning.message) for warning in caught] == [
        '`allowance` has no effect here; it is for `view="parts"`; `gap` sets tiles in'
    ]
