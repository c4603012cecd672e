"""Finding one's way among the tilings, and about in one."""

import re

import pytest
from playwright.sync_api import expect

from tests.support.patches import CATALOGUE
from tests.support.running import eventually
from tests.support.studio import (
    choose,
    click,
    control,
    drag,
    expect_tiles,
    hold_and_move,
    let_go,
    middle_of,
    open_tab,
    pick,
    settle,
    shown_share,
    text_of,
    tile_count,
    write,
)

pytestmark = pytest.mark.exhaustive

BACKGROUND = "#fcfaf5"


def pan(page, across=-90):
    middle = middle_of(page.locator("#picture"))
    drag(page, middle, middle + across)


def test_the_gallery_has_thumbnails_by_family_and_finds_whole_words(studio):
    expect(studio.locator("#families button")).to_have_count(len(CATALOGUE))
    studio.fill("#search", "monotile Kaplan")
    expect(studio.locator("#families b")).to_have_text(["hat", "spectre", "turtle"])
    eventually(lambda: studio.locator("img[data-rule=hat]").evaluate("image => image.naturalWidth") > 100)
    studio.fill("#search", "no such thing")
    expect(studio.locator("#families")).to_have_text("No shipped rule mentions that.")
    studio.fill("#search", "hat")
    settle(studio)
    assert 1 < studio.locator("#families button").count() < 8
    studio.keyboard.press("Enter")
    expect(studio.locator("#state")).to_have_text("hat.rhomb")


def test_panning_zooming_and_pointing(studio):
    click(studio, "Close")
    expect_tiles(studio, 2800)
    studio.hover("#picture")
    expect(studio.locator("#tile")).to_have_text(re.compile("^(thick|thin)$"))
    for _ in range(4):
        pan(studio, -400)
    # This is well beyond the file's own disc, and is still covered from corner to corner.
    assert shown_share(studio, BACKGROUND) < 0.001

    before = tile_count(studio)
    studio.mouse.wheel(0, -600)
    eventually(lambda: 0 < tile_count(studio) < before / 3)
    studio.locator("#picture").press("0")
    expect_tiles(studio, 2800)
    studio.locator("#picture").press("ArrowLeft")
    click(studio, "Crop to this view")
    assert "crop = rect" in text_of(studio) and shown_share(studio, BACKGROUND) < 0.25
    expect(studio.locator("#home")).to_be_hidden()


def test_the_picture_follows_a_drag_before_the_server_answers(studio):
    click(studio, "Close")
    held = []
    studio.route("**/api/show", lambda route: held.append(route))
    canvas = studio.locator("#picture canvas")
    before = middle_of(canvas)
    hold_and_move(studio, before, before + 70 - 30j)
    assert middle_of(canvas) == pytest.approx(before + 70 - 30j, abs=1)
    assert shown_share(studio, BACKGROUND) < 0.6
    studio.unroute("**/api/show")
    let_go(studio)


@pytest.mark.parametrize("size", [(1024, 768), (1000, 600)])
def test_the_page_goes_quiet_after_a_drag(studio, size):
    studio.set_viewport_size({"width": size[0], "height": size[1]})
    click(studio, "Close")
    pan(studio)
    asked = []
    studio.on("request", lambda request: request.url.endswith("show") and asked.append(request))
    studio.wait_for_timeout(1000)
    assert tile_count(studio) != 2800 and asked == []


def test_a_new_crop_ends_a_pan_and_a_new_palette_does_not(visit, server):
    page = visit(server)
    open_tab(page, "Look")
    pan(page)
    pick(page, "palette", "ember")
    assert "palette = ember" in text_of(page)
    expect(page.locator("#home")).to_be_visible()
    write(page, text_of(page) + "crop = disc 1")
    expect_tiles(page, 4)
    expect(page.locator("#home")).to_be_hidden()


def test_a_pinch_zooms(studio):
    studio.set_viewport_size({"width": 390, "height": 780})
    click(studio, "Close")
    touch = studio.context.new_cdp_session(studio)
    for kind, apart in (("touchStart", 20), ("touchMove", 50), ("touchMove", 150)):
        points = [{"x": 195 + side * apart, "y": 200, "id": side + 1} for side in (-1, 1)]
        touch.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": points})
    touch.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})
    eventually(lambda: tile_count(studio) < 400)


def test_zooming_out_reaches_a_million_tiles(studio):
    click(studio, "Close")
    for _ in range(6):
        studio.click("#farther")
    settle(studio)
    assert tile_count(studio) > 1_690_000 and shown_share(studio, BACKGROUND) < 0.01


def test_a_planes_tile_is_named_with_its_id(visit, server):
    page = visit(server)
    write(page, "n = 2; edge e = (0, 0); tile slab = (0, 1, 2, 3); start = plane; crop = square 200")
    page.hover("#picture", position={"x": 300, "y": 300})
    expect(page.locator("#tile")).to_have_text(re.compile(r"slab, id \d+"))


def test_each_study_shows_what_its_command_says(studio):
    choose(studio, "ammann-beenker")
    open_tab(studio, "Study")
    expect(studio.locator("#figure svg")).to_contain_text("square")
    studies = {"Atlas": "6 vertex stars", "Info": "x^2 - 2x - 1", "Check": "passes", "Classify": "H¹ Z^5, H² Z^9"}
    for study, words in studies.items():
        click(studio, study)
        expect(studio.locator("#verdicts")).to_contain_text(words)
    expect(studio.locator("#window")).to_be_visible()


def test_a_slider_flips_the_tiles_of_a_multigrid_and_it_can_be_panned(studio):
    choose(studio, "generalized-penrose")
    open_tab(studio, "Rule")
    before = studio.locator("#picture").screenshot()
    control(studio, "let across").locator("[type=range]").fill("-0.3")
    settle(studio)
    assert "let across = -0.3" in text_of(studio) and studio.locator("#picture").screenshot() != before
    pan(studio)
    expect(studio.locator("#home")).to_be_visible()
    expect(studio.locator("#summary")).to_contain_text("multigrid")
    open_tab(studio, "Study")
    expect(studio.locator("#refusals")).to_contain_text("needs a substitution")
