"""Small drawings, each as a motif on one square, against librsvg's picture of the drawing itself."""

import gzip
import re
from pathlib import Path

import numpy as np
import pytest
import shapely
import trimesh

from rhomblang.formats.art.inputs import motif_files_of
from rhomblang.formats.art.motif_reader import read_motifs
from tests.support.patches import rule
from tests.support.running import cli, pixels

SQUARE = "n = 2; edge = (0, 0); start = tile T1; generations = 0; stroke = none; palette = (white, white)"
SIDE = 200
BOX = '<rect x="20" y="10" width="50" height="30" {}/>'
BENT = '<path d="M 15 80 L 45 25 L 60 70 L 85 60" fill="none" stroke="navy" stroke-width="12" {}/>'
RED = BOX.format('fill="red"')
DISC = '<circle cx="60" cy="50" r="25" fill="teal"/>'
USE = '<use href="#s" x="10" y="20" width="50" height="70"/>'
SYMBOL = f'<symbol id="s" viewBox="10 10 60 40" {{}}>{RED}{DISC}</symbol>{USE}'
CLIP = '<clipPath id="c" {}>{}</clipPath>'


def styled(sheet, attributes=""):
    return f'<style>{sheet}</style><g class="outer">' + BOX.format(f'id="one" class="a b" {attributes}') + "</g>"


DRAWINGS = {
    "rgb with spaces": BOX.format('fill="rgb(255 0 0)"'),
    "hsl and alpha": BOX.format('fill="hsla(120, 60%, 40%, 0.5)"'),
    "inherit": '<g fill="red">' + BOX.format('fill="blue" style="fill: inherit"') + "</g>",
    "current colour": '<g color="red" fill="currentColor">' + BOX.format('color="green"') + "</g>",
    "fallback before P3": BOX.format('style="fill: red; fill: color(display-p3 0 0 1)"'),
    "unknown colour": '<g fill="green">' + BOX.format('fill="reddish"') + "</g>",
    "important": styled("rect { fill: red !important }", 'style="fill: blue"'),
    "specificity": styled("#one { fill: red } .a.b { fill: blue } rect { fill: green }"),
    "descendants": styled(".outer > rect, circle { fill: red } .other rect { fill: blue }", 'fill="green"'),
    "wrong selector": styled("rect:nonsense { fill: blue } /* a */ [id=one] { fill: red }"),
    "units": '<rect x="10%" y="5mm" width="0.5in" height="30pt" rx="8" fill="red"/>',
    "ellipse and polygon": '<ellipse cx="30" cy="30" rx="20" ry="9"/><polygon points="50,50 90,60 80-1e1"/>',
    "exponent and empty path": '<path/><path d="M 1.5e-005 20 H 6e+001 V 70 Z" fill="red"/>',
    "even-odd": '<path d="M 10 10 h 80 v 70 h -80 Z M 30 30 h 30 v 20 h -30 Z" fill-rule="evenodd"/>',
    "symbol": f'<symbol id="s" viewBox="10 0 80 80">{RED}{DISC}</symbol>{USE}',
    "inner svg": f'<svg x="30" y="10" width="50" height="50" viewBox="0 0 70 70">{RED}{DISC}</svg>',
    "clone": "<defs>" + BOX.format('id="r"') + '</defs><use href="#r" y="30" fill="red" transform="rotate(10)"/>',
    "switch": f'<switch><g requiredExtensions="x">{DISC}</g>{RED}{DISC}</switch>',
    "hidden": f'<g display="none">{DISC}</g><g visibility="hidden">{DISC}'
    + BOX.format('visibility="visible"')
    + "</g>",
    "nested opacity": f'<g opacity="0.5"><g opacity="0.7">{RED}</g></g>',
    "group opacity": f'<g opacity="0.5">{RED}{DISC}</g>',
    "opacity over a stroke": BOX.format('fill="red" stroke="blue" stroke-width="14" opacity="0.5"'),
    "paint order": BOX.format('fill="gold" stroke="blue" stroke-width="14" paint-order="stroke"'),
    **{
        f"{cap} caps and {join} joins": BENT.format(f'stroke-linecap="{cap}" stroke-linejoin="{join}"')
        for cap in ("butt", "round", "square")
        for join in ("miter", "round", "bevel")
    },
    "clear round caps": BENT.format('stroke-linecap="round" stroke-opacity="0.5"'),
    "long mitre": '<path d="M 40 95 50 40 60 95" fill="none" stroke="red" stroke-width="9" stroke-miterlimit="10"/>',
    "unequal scaling": '<circle cx="15" cy="50" r="9" stroke="red" stroke-width="5" transform="scale(3 1)"/>',
    "dashes": BENT.format('stroke-dasharray="14 6 3" stroke-dashoffset="5"'),
    "dots": '<circle cx="50" cy="50" r="30" fill="none" stroke="red" stroke-width="9" stroke-linecap="round" '
    'stroke-dasharray="0,15"/>',
    "clip": CLIP.format('transform="translate(-9)"', DISC) + f'<g clip-path="url(#c)">{RED}{BENT.format("")}</g>',
    "clip with a hole": CLIP.format(
        "", '<path d="M 0 0 H 65 V 99 H 0 Z M 30 20 h 20 v 9 h -20 Z" clip-rule="evenodd"/>'
    )
    + f"<g style=\"clip-path: url('#c')\">{RED}</g>",
    "off the page": '<circle cx="95" cy="20" r="40" fill="red"/>',
}
# librsvg 2.54 departs from the standard in these.
FOR_CHROMIUM = {
    "symbol that overflows": SYMBOL.format(""),
    "symbol sliced": SYMBOL.format('preserveAspectRatio="xMaxYMin slice"'),
    "symbol stretched": SYMBOL.format('preserveAspectRatio="none" overflow="visible"'),
    "clip by the box": CLIP.format('clipPathUnits="objectBoundingBox"', '<circle cx=".3" cy=".5" r=".6"/>')
    + BOX.format('clip-path="url(#c)" transform="rotate(20)"'),
}


def write(body, head='viewBox="0 0 100 100"'):
    Path("a.svg").write_text(f'<svg xmlns="http://www.w3.org/2000/svg" {head}>{body}</svg>')


def as_motif(path="a.svg"):
    rule(SQUARE).grow(crop="none").save("b.svg", motif=path, page="100x100mm", margin=0)
    return pixels("b.svg", SIDE)[..., :3]


def by_librsvg():
    image = pixels("a.svg", SIDE)
    return 255 + (image[..., :3] - 255) * image[..., 3:] / 255


def wrong_pixels(one, other):
    """Those that differ by more than the smoothing of an edge explains."""
    difference = np.abs(one - other).max(axis=2) > 20
    return int((difference[1:, 1:] & difference[:-1, 1:] & difference[1:, :-1] & difference[:-1, :-1]).sum())


@pytest.mark.parametrize("name", DRAWINGS)
def test_a_drawing_is_read_as_librsvg_draws_it(name):
    write(DRAWINGS[name])
    expected = by_librsvg()
    assert wrong_pixels(as_motif(), expected) <= 3 < 100 < wrong_pixels(np.roll(expected, 4, axis=1), expected)


@pytest.mark.parametrize("name", FOR_CHROMIUM)
def test_a_drawing_is_read_as_chromium_draws_it(browser, name):
    write(FOR_CHROMIUM[name])
    with browser.new_page(viewport={"width": SIDE, "height": SIDE}) as page:
        page.goto(Path("a.svg").resolve().as_uri())
        page.screenshot(path="seen.png")
    assert wrong_pixels(as_motif(), pixels("seen.png")[..., :3]) <= 3


def paths_on(corners, path="a.svg"):
    (motif,) = read_motifs(motif_files_of(path), {"tile": np.array(corners, complex)})
    return motif.paths


UNIT = [0, 1, 1 + 1j, 1j]


def test_an_opacity_may_be_a_percentage_and_a_gradient_becomes_its_mean():
    write(BOX.format('fill="red" opacity="50%"'))
    assert paths_on(UNIT)[0].fill == "#ff000080"
    stops = '<stop offset="50%" stop-color="red"/><stop offset="1" style="stop-color: blue"/>'
    write(
        f'<linearGradient id="a">{stops}</linearGradient><radialGradient id="b" href="#a"/>'
        + BOX.format('fill="url(#b)"')
    )
    assert paths_on(UNIT)[0].fill == "#bf0040"


@pytest.mark.parametrize("name", ["round caps and miter joins", "square caps and round joins", "dashes"])
def test_a_stroke_stays_a_line_to_score(name):
    write(DRAWINGS[name])
    assert all(path.stroke and not path.fill for path in paths_on(UNIT))


def test_a_clip_that_cuts_nothing_keeps_the_true_curves():
    write(CLIP.format("", '<rect width="90" height="90"/>') + f'<g clip-path="url(#c)">{DISC}</g>')
    assert paths_on(UNIT)[0].curves == 4


@pytest.mark.parametrize(
    ("corners", "head", "box"),
    [
        ([0, 2, 1j], 'viewBox="0 0 10 10"', (0, 0, 2 / 3, 2 / 3)),
        ([0, 4, 4 + 1j, 1j], 'width="20mm" height="10mm"', (1, 0, 3, 1)),
        ([0, 3, 3 + 1j, 1 + 1j, 1 + 3j, 3j], 'viewBox="5 5 10 30"', (0, 0, 1, 3)),
    ],
)
def test_the_page_is_fitted_to_the_largest_box_in_a_tile(corners, head, box):
    write('<rect width="200%" height="200%"/>', head)
    points = np.concatenate([subpath.points for subpath in paths_on(corners)[0].subpaths])
    assert shapely.MultiPoint(np.column_stack([points.real, points.imag])).bounds == pytest.approx(box, abs=0.002)


def test_a_drawing_with_no_page_is_fitted_by_what_it_draws_and_an_empty_one_is_refused():
    write(DISC, "")
    assert np.abs(np.array(paths_on(UNIT)[0].subpaths[0].points[::3]) - (0.5 + 0.5j)) == pytest.approx(0.5, abs=0.01)
    write("<text>cat</text>")
    assert "nothing in a.svg can be a motif" in cli("run hat --motif a.svg -o a.png", 2).stderr


def test_a_compressed_drawing_is_read_within_the_same_limit():
    write(DISC)
    Path("a.svgz").write_bytes(packed := gzip.compress(Path("a.svg").read_bytes()))
    assert paths_on(UNIT, "a.svgz") == paths_on(UNIT)
    for data, message in [(gzip.compress(b" " * 2**24), "unpacks to over the limit"), (packed[:30], "damaged")]:
        Path("a.svgz").write_bytes(data)
        assert message in cli("run hat --motif a.svgz -o a.png", 2).stderr


@pytest.mark.parametrize(
    ("body", "message"),
    [
        (BENT.format('stroke-dasharray="0.00001"'), "dashes, which is the limit"),
        (CLIP.format("", BOX.format('clip-path="url(#c)"')) + f'<g clip-path="url(#c)">{RED}</g>', "without end"),
        (f"<style>{':not(' * 2000}a{')' * 2000} {{ fill: red }}</style>{RED}", "nested too deeply"),
    ],
    ids=range(3),
)
def test_a_small_file_cannot_ask_for_endless_work(body, message):
    write(body)
    assert message in cli("run chair --motif a.svg -o a.png", 2).stderr


def hat_template():
    rule("hat").save_template("a.svg")
    return Path("a.svg").read_text().replace('"Draw here">', '"Draw here"><circle cx="60" cy="60" r="5" fill="red"/>')


def without_straight_corners(found):
    points = np.array(re.findall(r"([\d.]+),([\d.]+)", found[2]), float)
    kept = shapely.get_coordinates(shapely.LineString([*points, points[0]]).simplify(0.001))[:-1]
    assert len(kept) == len(points) - 1
    return found[1] + "M " + " L ".join(f"{x},{y}" for x, y in kept) + " Z"


@pytest.mark.parametrize(
    "change",
    [
        lambda text: text.replace('id="outlines"', 'id="outlines" style="display:none"'),
        lambda text: text.replace('id="outlines"', 'id="outlines" opacity="0.4" stroke-dasharray="2"'),
        lambda text: re.sub(r'(id="outline-hat" d=")([^"]*)', without_straight_corners, text),
    ],
    ids=["hidden", "faint", "optimised"],
)
def test_a_template_is_still_known_after_what_people_do_to_it(change):
    Path("a.svg").write_text(text := hat_template())
    Path("b.svg").write_text(change(text))
    corners = {"hat": rule("hat").grow(1, crop="none").prototiles[0] @ [1, 1j]}
    (before,), (after,) = (read_motifs(motif_files_of(name), corners)[0].paths for name in ("a.svg", "b.svg"))
    assert after.subpaths[0].points == pytest.approx(before.subpaths[0].points, abs=1e-4)


@pytest.mark.parametrize("name", ["round caps and miter joins", "dots", "clip", "group opacity"])
def test_what_is_read_can_be_cut_printed_and_kept_in_a_rule(name):
    write(DRAWINGS[name])
    patch = "kite-dart -g 1 --crop none --set 'gap = 0.05' --motif a.svg"
    cli(f"run {patch} -o a.stl -o a.dxf -o a.png --size 300")
    cli(f"run {patch} --view parts -o a.pdf")
    assert all(part.is_volume for part in trimesh.load("a.stl").split(only_watertight=False))
    Path("b.rhomb").write_text(cli(f"expand {patch}").stdout)
    cli("run b.rhomb -o b.png --size 300")
    assert np.abs(pixels("a.png") - pixels("b.png")).mean() < 0.1
