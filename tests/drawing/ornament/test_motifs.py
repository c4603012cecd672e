"""Motifs, judged by where other programs draw them, against the places that the public arrays give."""

import re
from pathlib import Path

import numpy as np
import pymupdf
import pytest
import shapely
import trimesh
from PIL import Image

import rhomblang
from tests.support.patches import rule
from tests.support.reading import dxf_lines, dxf_polygons
from tests.support.running import cli, pixels, share_of

RED = "#ff0000"


def dot_at(name, point, radius):
    x = point[0] - radius
    y = point[1]
    r = radius
    return f'motif {name} {{ path "M {x:f} {y:f} a {r} {r} 0 1 0 {2 * r} 0 a {r} {r} 0 1 0 {-2 * r} 0 Z" fill {RED} }}'


def with_motifs(name, *blocks):
    return rhomblang.loads("\n".join([str(rule(name)), *blocks]))


def carried(patch, point):
    """Where a point of the prototile lies on each tile."""
    own = np.where(patch.mirrored, complex(*point).conjugate(), complex(*point))
    return patch.positions @ [1, 1j] + own * np.exp(1j * np.radians(patch.angles))


def off_centre(patch):
    """A point well inside the first prototile, but not on any axis of it."""
    polygon = shapely.Polygon(patch.prototiles[0])
    (x, y), touching = shapely.get_coordinates(shapely.maximum_inscribed_circle(polygon))
    radius = float(np.hypot(x - touching[0], y - touching[1]))
    return (x + 0.4 * radius, y + 0.2 * radius), round(0.3 * radius, 3)


@pytest.mark.parametrize("name", ["hat", "spectre", "pinwheel", "sphinx", "penrose", "lancon-billard"])
@pytest.mark.parametrize("suffix", ["png", "pdf", "svg"])
def test_a_motif_is_turned_and_mirrored_with_each_tile(name, suffix):
    keys = {"crop": "none", "outlines": 0, "decorate": "none", "rotate": 0}
    plain = rule(name).grow(1 if name in ("hat", "spectre") else 2, **keys)
    point, radius = off_centre(plain)
    patch = with_motifs(name, dot_at(plain.type_names[0], point, radius)).grow(plain.generations, **keys)
    patch.save(f"a.{suffix}", page="200x200mm", margin="0mm", dpi=100 if suffix == "png" else None)
    image = pixels(f"a.{suffix}", 787)
    low, high = patch.vertices.min(axis=0), patch.vertices.max(axis=0)
    scale = len(image) / (high - low).max()
    spots = (carried(patch, point)[patch.types == 0] - (low + high) @ [0.5, 0.5j]) * scale
    rows = (len(image) / 2 - spots.imag).astype(int)
    columns = (len(image) / 2 + spots.real).astype(int)
    assert (image[rows, columns, :3] == [255, 0, 0]).all()
    assert share_of(image, RED) * len(image) ** 2 == pytest.approx(len(spots) * np.pi * (radius * scale) ** 2, rel=0.25)


def test_curves_are_true_and_stored_once():
    patch = with_motifs("chair", dot_at("chair", (0.5, 0.5), 0.3)).grow(3)
    patch.save("a.svg"), patch.save("a.pdf")
    text = Path("a.svg").read_text()
    assert len(re.findall(r'<path[^>]* d="[^"]*[Cc]', text)) == 1 and text.count("<use") >= len(patch)
    with pymupdf.open("a.pdf") as document:
        streams = [document.xref_stream(xref) or b"" for xref in range(1, document.xref_length())]
    assert 4 <= sum(len(re.findall(rb" c\s", stream)) for stream in streams) <= 16


EVERYWHERE = f'motif chair {{ path "M -9 -9 H 9 V 9 H -9 Z" fill {RED} }}'


@pytest.mark.parametrize(
    "keys", [{"gap": 0.2}, {"gap": 0.1, "sides": "jigsaw"}, {"crop": "disc 3.3", "border": "clip"}]
)
def test_a_motif_is_clipped_to_what_is_drawn_of_its_tile(keys):
    keys = {"stroke": "none", "color_by": "type", "crop": "none", "generations": 2} | keys
    with_motifs("chair", EVERYWHERE).grow(**keys).save("motif.png", size=500)
    rule("chair").grow(palette=[RED], **keys).save("plain.png", size=500)
    assert (np.abs(pixels("motif.png") - pixels("plain.png")).max(axis=2) > 128).mean() < 0.004


@pytest.mark.parametrize("suffix", ["png", "pdf", "svg"])
def test_no_seam_shows_where_paint_meets_across_a_side(suffix):
    with_motifs("chair", EVERYWHERE).grow(3, stroke="none", rotate=17).save(f"a.{suffix}")
    image = pixels(f"a.{suffix}", 900)
    middle = image[len(image) // 3 : -len(image) // 3, image.shape[1] // 3 : -image.shape[1] // 3]
    assert np.abs(middle[..., :3] - [255, 0, 0]).max() < 40


LINE = 'motif chair { path "M -1 0.5 H 5" stroke 0.2 white }'


@pytest.mark.parametrize(("view", "copies"), [("net", 16), ("lines", 16), ("parts", 1)])
def test_a_motif_is_scored_within_its_tile(view, copies):
    with_motifs("chair", LINE).grow(2, start="tile chair").save("a.dxf", view=view, edge_length=10)
    assert shapely.length(dxf_lines("a.dxf", "motif")) == pytest.approx([20] * copies)


def test_a_motif_is_a_relief_on_a_solid():
    keys = {"generations": 1, "start": "tile chair", "gap": 0.05}
    rule("chair").grow(**keys).save("plain.stl", edge_length=10, thickness=3)
    with_motifs("chair", dot_at("chair", (0.5, 0.5), 0.3)).grow(**keys).save("a.stl", edge_length=10, thickness=3)
    plain = trimesh.load("plain.stl")
    raised = trimesh.load("a.stl")
    assert raised.is_watertight and raised.body_count == 4 and raised.extents[2] == pytest.approx(3.6)
    assert raised.volume - plain.volume == pytest.approx(4 * np.pi * 3**2 * 0.6, rel=0.02)


def test_a_flipped_layout_is_the_mirror_image():
    for name, flip in (("a", False), ("b", True)):
        patch = with_motifs("hat", dot_at("hat", (0.3, 1), 0.3)).grow(1, crop="none", flip=flip)
        patch.save(f"{name}.png", size=400), patch.save(f"{name}.json"), patch.save(f"{name}.dxf", edge_length=5)
    assert (
        np.abs(pixels("a.png") - pixels("b.png")[:, ::-1]).mean()
        < 0.5
        < np.abs(pixels("a.png") - pixels("b.png")).mean()
    )
    assert (rhomblang.read("a.json").vertices == rhomblang.read("b.json").vertices).all()
    one, other = (shapely.get_coordinates(shapely.centroid(dxf_polygons(f"{name}.dxf"))) for name in "ab")
    assert np.ptp(one[:, 0] + other[:, 0]) < 1e-3 and one[:, 1] == pytest.approx(other[:, 1], abs=1e-3)


def test_a_rule_with_motifs_prints_as_itself():
    own = with_motifs("chair", LINE.replace("}", '\n path "M 0 0 q 1 0 1 1 Z" fill #00ff0080 evenodd }'))
    own = own.replace(merge=1, flip=True, decorate="straps 60 0.1 gold")
    assert str(rhomblang.loads(str(own))) == str(own) and all(word in str(own) for word in ("evenodd", "merge", "flip"))


@pytest.mark.parametrize(
    ("block", "message"),
    [
        ('motif chair { path "M 0 0 L 1" }', "number"),
        ('motif chair { path "L 1 1" }', "M"),
        ('motif chair { path "M 0 0 X 1 1" }', "X"),
        ('motif chair { path "M 0 0 L 1e999 1" }', "over the limit"),
        ('motif chairs { path "M 0 0 L 1 1" }', "no tile type called `chairs`"),
        ('motif chair { path "M 0 0 L 1 1" stroke 0 red }', "above 0"),
        (f'motif chair {{ path "M 0 0 {"h 1 " * 21_000}" }}', "over the limit"),
    ],
    ids=range(7),
)
def test_a_mistake_in_a_motif_is_named(block, message):
    Path("a.rhomb").write_text(f"{rule('chair')}\n{block}")
    assert message in cli("run a.rhomb -o a.png", 2).stderr and not Path("a.png").exists()


@pytest.mark.parametrize("suffix", ["png", "pdf", "svg"])
def test_a_fill_is_as_large_as_it_was_drawn(suffix):
    stripes = " ".join(f"M {x / 10} 0.1 h 0.01 v 0.8 h -0.01 Z" for x in range(1, 19))
    keys = {"start": "tile chair", "stroke": "none", "palette": ("white",) * 4, "background": "white"}
    patch = with_motifs("chair", f'motif chair {{ path "{stripes}" fill black }}').grow(0, **keys)
    patch.save(f"a.{suffix}", margin=0, size=2400)
    assert 1 - pixels(f"a.{suffix}", 2400)[..., 0].mean() / 255 == pytest.approx(18 * 0.01 * 0.8 / 4, rel=0.06)


def test_a_fill_that_ends_on_the_outline_leaves_no_seam():
    corners = rule("chair").grow(0).prototiles[0]
    block = f'motif chair {{ path "M {" ".join(map(str, corners.ravel()))} Z" fill red }}'
    with_motifs("chair", block).grow(3, stroke="none", rotate=17).save("a.png", size=900)
    assert np.abs(pixels("a.png")[330:-330, 330:-330, :3] - [255, 0, 0]).max() < 40


def square_of(color):
    Path(f"{color}.svg").write_text(f'<svg viewBox="0 0 1 1"><rect width="1" height="1" fill="{color}"/></svg>')
    return f"{color}.svg"


def test_a_drawing_for_one_type_comes_before_one_for_all():
    cli(f"run kite-dart -g 2 --motif Dart={square_of('lime')} --motif {square_of('red')} -o a.png")
    patch = rule("kite-dart").grow(2)
    patch.save("b.png", motif={"kite": "red.svg", "dart": "lime.svg"})
    assert np.array_equal(pixels("a.png"), pixels("b.png")) and share_of(pixels("a.png"), "#00ff00") > 0.02
    with pytest.warns(rhomblang.RhombWarning, match="red.svg has no effect"):
        patch.save("b.png", motif=["red.svg", "lime.svg"])
    assert "did you mean `dart`" in cli("run kite-dart --motif darts=red.svg", 2).stderr


@pytest.mark.parametrize("suffix", ["png", "pdf", "svg"])
def test_a_bitmap_covers_its_tile_upright(suffix):
    quarters = np.array([[[255, 0, 0], [0, 255, 0]], [[0, 0, 255], [0, 0, 0]]], np.uint8)
    Image.fromarray(quarters.repeat(60, 0).repeat(90, 1)).save("quarters.png")
    patch = rule("chair").grow(0, start="tile chair", stroke="none", background="white")
    patch.save(f"a.{suffix}", motif="chair=quarters.png", margin=0, size=400)
    seen = pixels(f"a.{suffix}", 400)[[[100], [300]], [100, 300], :3]
    # The chair has no top right quarter.
    assert seen.tolist() == [[[255, 0, 0], [255, 255, 255]], [[0, 0, 255], [0, 0, 0]]]
    with pytest.warns(rhomblang.RhombWarning, match="bitmap on the tiles is not carried into .dxf"):
        patch.save("a.dxf", motif="quarters.png")
    assert "cannot be written into a rule" in cli("expand chair --motif quarters.png", 2).stderr
