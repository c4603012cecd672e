"""`--image`: each tile takes the colour under it."""

import re
from pathlib import Path

import numpy as np
import pytest
from PIL import Image

import rhomblang
from tests.support.patches import rule
from tests.support.running import cli, pixels

SQUARES = "n = 2; edge = (0, 0); start = tile T1; generations = 1; stroke = none"
QUARTERS = np.array([[(200, 30, 30), (30, 160, 60)], [(20, 40, 200), (240, 220, 40)]], np.uint8)


def photo():
    return Image.fromarray(QUARTERS).resize((64, 64), Image.Resampling.NEAREST)


def quarters(path, suffix="png", **keys):
    rule(SQUARES).grow(**keys).save(f"out.{suffix}", image=path, page="100x100mm", margin="0mm")
    image = pixels(f"out.{suffix}", 200)
    places = [len(image) // 4, 3 * len(image) // 4]
    return image[np.ix_(places, places)][..., :3]


@pytest.mark.parametrize(
    ("name", "mode", "suffix"),
    [
        ("a.png", "RGB", "pdf"),
        ("a.png", "P", "svg"),
        ("a.jpg", "RGB", "png"),
        ("a.jpg", "CMYK", "png"),
        ("a.webp", "RGB", "png"),
    ],
)
def test_each_tile_has_the_colour_under_it(name, mode, suffix):
    photo().convert(mode, palette=Image.Palette.ADAPTIVE).save(name, quality=98)
    assert np.abs(quarters(name, suffix) - QUARTERS).max() <= 8


def test_the_colour_is_a_mean():
    stripes = np.zeros((64, 64), np.uint8)
    stripes[:, ::4] = 200
    Image.fromarray(stripes).save("grey.png")
    assert np.abs(quarters("grey.png") - 50).max() <= 3
    Image.fromarray(np.full((8, 8), 0x8000, np.uint16)).save("deep.png")
    assert (quarters("deep.png") == 128).all()


@pytest.mark.parametrize(
    ("orientation", "stored_as"),
    [(2, "FLIP_LEFT_RIGHT"), (3, "ROTATE_180"), (5, "TRANSPOSE"), (6, "ROTATE_90"), (8, "ROTATE_270")],
)
def test_the_orientation_of_the_camera_is_honoured(orientation, stored_as):
    # Its margins are cut off to fit the square, but only if its width and height are taken the right way round.
    wide = Image.new("RGB", (192, 64))
    wide.paste(photo(), (64, 0))
    exif = Image.Exif()
    exif[0x0112] = orientation
    wide.transpose(Image.Transpose[stored_as]).save("a.jpg", exif=exif, quality=98, subsampling=0)
    assert np.abs(quarters("a.jpg") - QUARTERS).max() <= 8


@pytest.mark.parametrize("rotate", [90, 30, 200])
def test_the_photograph_stays_upright_when_the_tiling_is_turned(rotate):
    photo().save("a.png")
    keys = {"generations": 6, "crop": "rect 16 16", "border": "clip"}
    assert np.abs(quarters("a.png", rotate=rotate, **keys) - QUARTERS).max() <= 8
    assert np.abs(quarters("a.png", rotate=rotate, flip=True, **keys) - QUARTERS[:, ::-1]).max() <= 8


def test_the_background_shows_where_the_photograph_is_clear():
    image = photo().convert("RGBA")
    image.paste((0, 0, 0, 0), (0, 0, 32, 32))
    image.save("a.png")
    found = quarters("a.png", background="#ff00ff")
    assert found[0, 0].tolist() == [255, 0, 255] and np.abs(found[1] - QUARTERS[1]).max() <= 3


def test_a_listed_palette_is_kept_to_and_counted():
    photo().save("a.png")
    keys = {"palette": ["#ff0000", "#00a040", "#0000ff"], "generations": 2}
    assert quarters("a.png", **keys)[[0, 0, 1], [0, 1, 0]].tolist() == [[255, 0, 0], [0, 160, 64], [0, 0, 255]]
    for view in ("net", "parts"):
        report = "\n".join(rule(SQUARES).grow(**keys).save("out.svg", image="a.png", view=view, edge_length=10))
        assert re.search(r"\b4\b.*#0000ff|#0000ff.*\b4\b", report), report


def test_a_photograph_that_cannot_be_used_is_refused():
    photo().save("whole.png"), photo().save("a.gif")
    Path("cut.png").write_bytes(Path("whole.png").read_bytes()[:80])
    Image.new("1", (12_000, 10_000)).save("huge.png")
    for name, message in [
        ("cut.png", "damaged"),
        ("a.gif", "no JPEG"),
        ("huge.png", "limit"),
        ("no.png", "cannot read"),
    ]:
        assert message in cli(f"run chair --image {name} -o out.png", 2).stderr and not Path("out.png").exists()
    with pytest.warns(rhomblang.RhombWarning, match="image"):
        rule(SQUARES).grow().save("out.json", image="whole.png")
