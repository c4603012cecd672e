"""What people come to the studio for, each by pointer alone, and judged by the file that they take away."""

import cmath
import re
import xml.etree.ElementTree as ET

import numpy as np
import pymupdf
import pytest
import shapely
from PIL import Image
from playwright.sync_api import expect

import rhomblang
from tests.support.patches import ROOT, rule
from tests.support.reading import dxf_lines, read_3mf, volumes_by_color
from tests.support.running import pixels, share_of
from tests.support.studio import (
    choose,
    click,
    click_at,
    control,
    corners_of,
    drag,
    drop,
    grip,
    hold_and_move,
    let_go,
    made,
    middle_of,
    open_tab,
    pick,
    settle,
    shown_share,
    start_new,
    text_of,
)

POINTS_PER_MM = 72 / 25.4
PINWHEEL_CHILDREN = [
    (2 + 2j, 4 + 2j, 2 + 1j),
    (2j, 0, -1 + 2j),
    (1j, 2 + 1j, 0),
    (1j, 2 + 1j, 2j),
    (2 + 2j, 2j, 2 + 1j),
]


def made_as(page, product, format_=None):
    """Return the download, once it is known that the copied command gives the same bytes."""
    open_tab(page, "Make")
    click(page, product)
    if format_:
        click(page, format_)
    download, by_command = made(page)
    assert download.read_bytes() == by_command.read_bytes()
    return download


def test_from_the_gallery_to_a_poster_in_five_clicks(studio):
    studio.evaluate("() => { window.clicks = 0; addEventListener('click', (event) => (clicks += event.isTrusted)) }")
    choose(studio, "hat")
    click(studio, "Stained glass")
    open_tab(studio, "Make")
    download, by_command = made(studio)
    assert studio.evaluate("() => window.clicks") == 5
    sheet = pymupdf.open(download)[0].rect
    assert (sheet.width, sheet.height) == pytest.approx((297 * POINTS_PER_MM, 420 * POINTS_PER_MM), abs=0.01)
    drawn = pixels(download, 600)
    assert np.array_equal(drawn, pixels(by_command, 600))
    assert "palette = night" in text_of(studio)
    for border in (drawn[5], drawn[-6], drawn[:, 5], drawn[:, -6]):
        # The palette's background and lines are dark, and its tiles are not.
        assert (border[:, :3].max(axis=1) > 110).mean() > 0.5


def test_the_papers_form_is_dragged_into_penroses_rhombs(studio):
    start_new(studio, "Bend an edge")
    click(studio, "Directions, n: more")
    click(studio, "Remove a step")
    expect(studio.locator("#edge-board + .note")).to_contain_text("It lacks the step -1.")
    assert len(corners_of(studio.locator("#edge-board .lacking"))) == 2
    expect(studio.locator("#verdict")).to_have_text("Not yet a rule.")
    click(studio, "Half steps")
    assert "edge = (1/2, 3/2)" in text_of(studio)

    tail, head = middle_of(grip(studio, "step 1")), middle_of(grip(studio, "step 2"))
    # This is 7° off the lawful direction, and too short.
    drag(studio, head, tail + 0.8 * abs(head - tail) * cmath.exp(1j * np.radians(25)))
    assert "edge = (1/2, -1/2)" in text_of(studio)
    grip(studio, "arrow 2").click()
    settle(studio)
    assert "edge = (1/2, -1/2')" in text_of(studio)
    grip(studio, "arrow 2").click()
    for variant in "bdc":
        pick(studio, "variant", variant)
    pick(studio, "subset", "even")
    expect(studio.locator("#verdict")).to_contain_text("Proved")

    patch = rhomblang.read(made_as(studio, "Data", "JSON"))
    areas, counts = np.unique(shapely.area(patch.polygons()).round(6), return_counts=True)
    assert areas == pytest.approx(np.sin(np.radians([36, 72])), abs=1e-6)
    assert counts[1] / counts[0] == pytest.approx((1 + 5**0.5) / 2, rel=0.02)


def draw_the_pinwheel(page):
    start_new(page, "Draw tiles")
    origin, one, _ = corners_of(page.locator("#tile-board .tile"))
    click(page, "Draw it anew")
    for corner in (0, 2, 1j, 0):
        click_at(page, origin + (one - origin) * (corner.conjugate() + 0.2 + 0.1j))
    knob = middle_of(grip(page, "inflation"))
    drag(page, knob, knob - 1j * (one - origin))
    for child in PINWHEEL_CHILDREN:
        tray = middle_of(grip(page, "tray steelblue"))
        origin, far, _ = corners_of(page.locator("#children-board .parent"))
        roughly = np.mean(child) + 0.04 - 0.03j
        drag(page, tray, origin + (far - origin) * (roughly / (4 + 2j)).conjugate())


def test_the_pinwheel_is_drawn_from_nothing(studio):
    draw_the_pinwheel(studio)
    expect(studio.locator("#verdict")).to_contain_text("Proved")
    shipped = (ROOT / "rules/pinwheel.rhomb").read_text(encoding="utf-8").replace("triangle", "steelblue")
    assert set(text_of(studio).splitlines()) - set(shipped.splitlines()) == {"color_by = name", "stroke = white"}
    assert share_of(pixels(made_as(studio, "Poster", "PNG")), "#4682b4") > 0.4

    patch = rhomblang.read(made_as(studio, "Data", "NPZ"))
    expected = rule("pinwheel").grow(generations=5, crop="none")
    middles = [shapely.get_coordinates(shapely.centroid(own.polygons())).round(6) for own in (patch, expected)]
    assert set(map(tuple, middles[0])) == set(map(tuple, middles[1]))


def make_a_creature(page):
    choose(page, "spectre")
    open_tab(page, "Shape")
    for name, bulge in (("point 1", 0.1), ("point 2", 0.22), ("point 4", -0.14)):
        start, *_, end = corners_of(page.locator("#side-board .lit"))
        knob = middle_of(grip(page, name))
        drag(page, knob, knob + 1j * bulge * (end - start))
    open_tab(page, "Art")
    drop(page, ROOT / "docs/images/cat.svg", "#motif-board")
    knob = middle_of(grip(page, "turn"))
    drag(page, knob, knob + 10 - 25j)
    click(page, "Eye")
    click_at(page, middle_of(page.locator("#motif-board")) + 75 - 50j)


@pytest.mark.exhaustive
def test_a_spectre_becomes_a_creature_and_a_jigsaw(studio):
    make_a_creature(studio)
    text = text_of(studio)
    assert re.search(r"^side = \(\(0, 0\), .* smooth$", text, re.MULTILINE)
    assert text.count("motif spectre {") == 1 and 'fill "#ffffff"' in text

    sheet = ET.parse(made_as(studio, "Jigsaw")).getroot()
    assert (sheet.get("width"), sheet.get("height")) == ("300mm", "200mm")
    click(studio, "DXF")
    cutting = made(studio)[0]
    cuts = shapely.union_all(dxf_lines(cutting, "cut"), grid_size=0.001)
    faces = sorted(shapely.get_parts(shapely.polygonize([cuts])), key=lambda face: -shapely.area(face.envelope))
    tray, *pieces = faces
    assert np.diff(np.reshape(tray.bounds, (2, 2)), axis=0)[0] == pytest.approx([300, 200], abs=0.01)
    assert shapely.area(pieces).sum() == pytest.approx(280 * 180, rel=1e-3)
    whole = [piece for piece in pieces if piece.distance(tray) > 0.1]
    assert len(whole) > 15 and np.ptp(shapely.area(whole)) < 0.01 * whole[0].area
    assert min(shapely.get_num_coordinates(shapely.simplify(whole, 0.05))) > 4 * 14
    assert len(dxf_lines(cutting, "motif")) > 3 * len(whole)


@pytest.mark.exhaustive
def test_a_side_that_crosses_shows_in_red_and_the_picture_stays(studio):
    choose(studio, "spectre")
    open_tab(studio, "Shape")
    before = text_of(studio), studio.locator("#picture").screenshot()
    start, *_, end = corners_of(studio.locator("#side-board .lit"))
    hold_and_move(studio, middle_of(grip(studio, "point 1")), end + 0.3j * (end - start))
    let_go(studio)
    assert text_of(studio) != before[0]
    before = text_of(studio), studio.locator("#picture").screenshot()
    hold_and_move(studio, middle_of(grip(studio, "point 4")), start + 0.45j * (end - start))
    expect(studio.locator("#side-board .crossing").first).to_be_visible()
    expect(studio.locator("#side-board + .note")).to_have_text("A tile crosses itself.")
    let_go(studio)
    assert (text_of(studio), studio.locator("#picture").screenshot()) == before


@pytest.mark.exhaustive
def test_a_photograph_becomes_a_mosaic_and_a_relief(studio):
    photo = np.full((200, 300, 3), (200, 30, 40), np.uint8)
    greys = np.random.default_rng(0).integers(0, 120, (20, 15, 1))
    photo[:, 150:] = greys.repeat(10, 0).repeat(10, 1) + np.array([0, 130, 0])
    Image.fromarray(photo).save("my photo.png")
    choose(studio, "table")
    click(studio, "Blueprint")
    open_tab(studio, "Art")
    drop(studio, "my photo.png")
    assert shown_share(studio, "#c81e28") > 0.1
    click(studio, "Only the palette's colours")
    assert shown_share(studio, "#c81e28") == 0
    click(studio, "Only the palette's colours")
    click(studio, "Mixed sizes")

    mosaic = pixels(made_as(studio, "Wallpaper"))
    assert "my photo.png" in studio.inner_text("#needs")
    plain, busy = np.array_split((mosaic[..., :3] > 235).all(axis=2), 2, axis=1)
    assert share_of(mosaic, "#c81e28") > 0.3
    # The white lines are many where the photograph has detail, since the pieces are small there.
    assert busy.mean() > 2 * plain.mean() > 0

    click(studio, "3D print")
    pick(studio, "height_by", "color")
    relief = made_as(studio, "3D print")
    heights = {round(vertex.Coordinates[2], 3) for vertex in read_3mf(relief)[1].GetVertices()}
    assert len(heights) > 10
    assert len(volumes_by_color(relief)) > 2


@pytest.mark.parametrize(("prepare", "name"), [(draw_the_pinwheel, "steelblue"), (make_a_creature, "spectre")])
@pytest.mark.exhaustive
def test_what_was_made_travels_as_an_endless_page(studio, browser, prepare, name):
    prepare(studio)
    endless = made_as(studio, "Web page")
    with browser.new_page(offline=True) as page:
        page.goto(endless.resolve().as_uri())
        page.mouse.move(400, 300)
        expect(page.locator("body")).to_contain_text(re.compile(name + r".*\d"))


@pytest.mark.exhaustive
def test_what_cannot_travel_says_why(studio):
    choose(studio, "random-table")
    open_tab(studio, "Make")
    click(studio, "Web page")
    expect(studio.locator("#report .error")).to_contain_text("random")
    expect(studio.locator("#download")).to_be_disabled()
    click(studio, "Poster")
    expect(control(studio, "page")).to_be_visible()
    expect(studio.locator("#download")).to_be_enabled()
