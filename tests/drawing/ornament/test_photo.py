"""`--image`: each tile takes the colour under it."""

import re
import struct
from pathlib import Path

import numpy as np
import pytest
from PIL import Image, ImageCms

import rhomblang
from tests.support.patches import rule
from tests.support.running import cli, pixels

SQUARES = "n = 2; edge = (0, 0); start = tile T1; generations = 1; stroke = none"
QUARTERS = np.array([[(200, 30, 30), (30, 160, 60)], [(20, 40, 200), (240, 220, 40)]], np.uint8)
SHARP = {"a.jpg": {"quality": 98, "subsampling": 0}}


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
        ("a.tif", "RGB", "png"),
        ("a.gif", "P", "png"),
        ("a.bmp", "RGB", "png"),
        ("a.webp", "RGB", "png"),
    ],
)
def test_each_tile_has_the_colour_under_it(name, mode, suffix):
    photo().convert(mode, palette=Image.Palette.ADAPTIVE).save(name, **SHARP.get(name, {}))
    assert np.abs(quarters(name, suffix) - QUARTERS).max() <= 8


def test_the_colour_is_a_mean():
    stripes = np.zeros((64, 64), np.uint8)
    stripes[:, ::4] = 200
    Image.fromarray(stripes).save("grey.png")
    assert np.abs(quarters("grey.png") - 50).max() <= 3
    Image.fromarray(np.full((8, 8), 0x8000, np.uint16)).save("deep.png")
    assert (quarters("deep.png") == 128).all()
    Image.fromarray(np.full((8, 8), 0.25, np.float32)).save("floats.tif")
    assert (quarters("floats.tif") == 64).all()


def linear_grey_profile():
    """The least that an ICC profile needs: a header, a white point, and a curve with a gamma of 1."""
    white = struct.pack(">3i", 0xF6D6, 0x10000, 0xD32D)
    tags = struct.pack(">I4sII4sII", 2, b"wtpt", 156, 20, b"kTRC", 176, 16)
    data = b"XYZ " + bytes(4) + white + b"curv" + bytes(4) + struct.pack(">IHxx", 1, 256)
    head = struct.pack(">I4xI12s12x4s28x", 192, 0x02100000, b"mntrGRAYXYZ ", b"acsp") + white
    return head.ljust(128, b"\0") + tags + data


@pytest.mark.parametrize("mode", ["L", "LA", "I;16"])
def test_the_profile_of_a_grey_image_is_honoured(mode):
    level = {"L": 55, "LA": (55, 255), "I;16": 55 * 257}[mode]
    Image.new(mode, (8, 8), level).save("a.png", icc_profile=linear_grey_profile())
    # This share of the light is the middle grey of sRGB.
    assert np.abs(quarters("a.png") - 128).max() <= 2


@pytest.mark.parametrize("mode", ["P", "RGB", "RGBA"])
def test_the_profile_of_a_colour_image_is_honoured(mode):
    profile = ImageCms.ImageCmsProfile(ImageCms.createProfile("sRGB")).tobytes()
    red_for_blue = re.sub(b"[rb]XYZ", lambda tag: b"bXYZ" if tag[0] == b"rXYZ" else b"rXYZ", profile)
    photo().convert(mode, palette=Image.Palette.ADAPTIVE).save("a.png", icc_profile=red_for_blue)
    assert np.abs(quarters("a.png") - QUARTERS[..., ::-1]).max() <= 3


@pytest.mark.parametrize("name", ["a.jpg", "a.tif"])
def test_inks_with_no_profile_look_as_a_pdf_viewer_shows_them(name):
    inks = np.array([[(255, 0, 0, 0), (0, 255, 255, 0)], [(130, 40, 200, 30), (0, 0, 0, 255)]], np.uint8)
    image = Image.frombytes("CMYK", (2, 2), inks.tobytes()).resize((64, 64), Image.Resampling.NEAREST)
    image.save(name, **SHARP.get(name, {}))
    image.save("inks.pdf", quality=98)
    viewed = pixels("inks.pdf", 64)[16::32, 16::32, :3]
    assert np.abs(quarters(name) - viewed).max() <= 12


def test_only_a_shipped_palette_that_posterises_gets_a_warning():
    photo().save("a.png")
    line = "run hat --crop 'disc 8' --image a.png -o a.svg"
    assert "brings the photograph down to" in cli(line).stderr
    assert cli(f"{line} --palette dusk").stderr == cli(f"{line} --palette '(red, blue)'").stderr == ""


@pytest.mark.parametrize(
    ("orientation", "stored_as"),
    [(2, "FLIP_LEFT_RIGHT"), (3, "ROTATE_180"), (5, "TRANSPOSE"), (6, "ROTATE_90"), (8, "ROTATE_270")],
)
@pytest.mark.parametrize("name", ["a.jpg", "a.tif"])
def test_the_orientation_of_the_camera_is_honoured(name, orientation, stored_as):
    # Its margins are cut off to fit the square, but only if its width and height are taken the right way round.
    wide = Image.new("RGB", (192, 64))
    wide.paste(photo(), (64, 0))
    exif = Image.Exif()
    exif[0x0112] = orientation
    wide.transpose(Image.Transpose[stored_as]).save(name, exif=exif, **SHARP.get(name, {}))
    assert np.abs(quarters(name) - QUARTERS).max() <= 8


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
    photo().save("whole.png")
    photo().save("a.pcx")
    Path("phone.jpg").write_bytes(b"\0\0\0\x18ftypheic\0\0\0\0mif1heic")
    Path("cut.png").write_bytes(Path("whole.png").read_bytes()[:80])
    Image.new("1", (12_000, 10_000)).save("huge.png")
    for name, message in [
        ("cut.png", "damaged"),
        ("a.pcx", "no JPEG"),
        ("phone.jpg", "the HEIC format"),
        ("huge.png", "limit"),
        ("no.png", "cannot read"),
    ]:
        assert message in cli(f"run chair --image {name} -o out.png", 2).stderr and not Path("out.png").exists()
    with pytest.warns(rhomblang.RhombWarning, match="image"):
        rule(SQUARES).grow().save("out.json", image="whole.png")
