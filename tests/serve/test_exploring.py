"""Finding one's way among the tilings, in a real headless Chromium."""

import re

import pymupdf
import pytest
import shapely
import trimesh
from playwright.sync_api import expect

import rhomblang
from rhomblang.formats.table import FORMATS
from tests.support.browser import choose, tiles
from tests.support.patches import CATALOGUE
from tests.support.reading import dxf_polygons
from tests.support.running import eventually, pixels, share_of


def drag(page, across=-90):
    box = page.locator("#picture").bounding_box()
    x, y = box["x"] + box["width"] / 2, box["y"] + box["height"] / 2
    page.mouse.move(x, y)
    page.mouse.down()
    page.mouse.move(x + across, y, steps=3)
    page.mouse.up()


def count(page):
    return int(re.search(r"([\d,]+) tiles?", page.inner_text("#summary"))[1].replace(",", ""))


@pytest.mark.parametrize("size", [(1024, 768), (1000, 600)])
def test_the_page_goes_quiet_after_a_drag(visit, server, size):
    page = visit(server)
    asked = []
    page.set_viewport_size({"width": size[0], "height": size[1]})
    choose(page, "penrose")
    expect(tiles(page)).to_have_count(2800)
    page.on("request", lambda request: request.url.endswith("picture") and asked.append(request))
    drag(page)
    expect(page.locator("#summary")).not_to_contain_text("2,800")
    settled = len(asked)
    page.wait_for_timeout(1500)
    assert len(asked) == settled


def test_a_new_crop_ends_a_pan_and_a_new_palette_does_not(visit, server):
    page = visit(server)
    drag(page)
    page.select_option("#palette", "ember")
    expect(page.locator("#text")).to_have_value(re.compile("palette = ember"))
    expect(page.locator("body")).to_have_attribute("aria-busy", "false")
    expect(page.locator("#home")).to_be_visible()
    page.fill("#text", page.input_value("#text") + "crop = disc 1")
    expect(tiles(page)).to_have_count(4)
    expect(page.locator("#home")).to_be_hidden()


def test_nothing_looks_current_that_is_not(visit, server):
    page = visit(server)
    server.file.unlink()
    expect(page.locator("#state")).to_contain_text("deleted on disk")
    page.click("#save")
    expect(page.locator("#state")).to_contain_text("saved")
    assert "n = 2" in server.file.read_text()

    choose(page, "chair")
    expect(tiles(page)).to_have_count(1024)
    page.click("#browse")
    expect(page.locator("[aria-current=true] b")).to_have_text("chair")
    page.keyboard.press("Escape")
    page.fill("#text", "n = ")
    expect(page.locator("#stale")).to_be_visible()
    expect(page.locator("#picture")).to_have_css("opacity", "0.3")
    page.click("#browse")
    expect(page.locator("[aria-current=true]")).to_have_count(0)
    page.keyboard.press("Escape")
    page.click("#undo")
    expect(page.locator("#stale")).to_be_hidden()


def test_a_phone_has_room_to_write_and_a_pinch_zooms(visit, server):
    page = visit(server)
    page.set_viewport_size({"width": 390, "height": 780})
    choose(page, "penrose")
    expect(tiles(page)).to_have_count(2800)
    editor = page.locator(".editor").bounding_box()
    line = page.locator("#painted > div:empty").first.bounding_box()
    assert editor["y"] + editor["height"] <= 780 and editor["height"] / line["height"] > 12
    touch = page.context.new_cdp_session(page)
    for kind, apart in (("touchStart", 20), ("touchMove", 50), ("touchMove", 120)):
        points = [{"x": 195 + side * apart, "y": 200, "id": side + 1} for side in (-1, 1)]
        touch.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": points})
    touch.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})
    eventually(lambda: count(page) < 400)


def test_the_gallery_has_thumbnails_by_family_and_a_search(visit, server):
    page = visit(server)
    page.click("#browse")
    expect(page.locator("#families button")).to_have_count(len(CATALOGUE))
    page.fill("#search", "monotile Kaplan")
    expect(page.locator("#families b:visible")).to_have_text(["hat", "spectre", "turtle"])
    expect(page.locator("#families h2:visible")).to_have_text("Monotiles")
    eventually(lambda: page.locator("img[name=hat]").evaluate("image => image.naturalWidth") > 100)
    page.fill("#search", "no such thing")
    expect(page.locator("#nothing")).to_be_visible()


def test_zooming_out_reaches_a_million_tiles(visit, server):
    page = visit(server)
    choose(page, "penrose")
    expect(tiles(page)).to_have_count(2800)
    for _ in range(6):
        page.click("#farther")
    eventually(lambda: count(page) > 1_690_000)
    page.locator("#picture").screenshot(path="far.png")
    assert share_of(pixels("far.png"), "#fcfaf5") < 0.01 and page.locator("#picture canvas").count() == 1
    for _ in range(6):
        page.click("#closer")
    eventually(lambda: 0 < tiles(page).count() < 3000)


def test_controls_write_the_text_and_hide_where_they_do_not_apply(visit, server):
    page = visit(server)
    choose(page, "hat")
    page.locator("input[name=long]").fill("0.58")
    expect(page.locator("#text")).to_have_value(re.compile(r"let long = 0\.58\b"))
    for key, word in (("palette", "ocean"), ("color_by", "map"), ("decorate", "labels"), ("sides", "curved")):
        page.select_option(f"#{key}", word)
        expect(page.locator("#text")).to_have_value(re.compile(f"{key} = {word}"))
    expect(page.locator(".controls :is(#sliders input, [type=number], select):visible")).to_have_count(7)
    page.on("dialog", lambda dialog: dialog.accept())
    choose(page, "harriss")
    expect(page.locator("#variant")).to_be_visible()
    expect(page.locator("#sides")).to_be_hidden()
    with page.expect_response("**/sliders") as answer:
        choose(page, "equithirds")
    assert answer.value.json() == {"free": []}
    expect(page.locator("#sliders input")).to_have_count(0)


def test_completion_and_help(visit, server):
    page = visit(server)
    page.locator("#text").press("Control+End")
    page.keyboard.type("pal")
    expect(page.locator("#offers li")).to_have_text(["palette"])
    page.keyboard.press("Tab")
    page.keyboard.type("o")
    expect(page.locator("#offers li")).to_have_text(["ocean", "okabe-ito"])
    page.keyboard.press("ArrowDown")
    page.keyboard.press("Enter")
    expect(page.locator("#text")).to_have_value(re.compile("\npalette = okabe-ito$"))
    page.keyboard.press("ArrowUp")
    expect(page.locator("#help")).to_contain_text("generations: how many times")


def test_every_format_downloads_at_the_size_that_is_asked(visit, server):
    page = visit(server)
    page.click("#download")
    page.fill("#page", "A9")
    page.click("[data-format=pdf]")
    expect(page.locator("#downloading")).to_contain_text("not a page size")
    page.fill("#page", "100x100mm")
    page.fill("#edge-length", "1cm")
    for extension in FORMATS:
        with page.expect_download() as download:
            page.click(f"[data-format={extension}]")
        download.value.save_as(f"a.{extension}")
    assert pymupdf.open("a.pdf")[0].rect.width == pytest.approx(100 * 72 / 25.4)
    assert shapely.area(dxf_polygons("a.dxf")).max() == pytest.approx(100)
    assert trimesh.load("a.stl").volume == pytest.approx(90 * 90 * 3, rel=1e-3)
    assert len(rhomblang.read("a.json")) == len(rhomblang.read("a.npz")) >= 81


def test_the_atlas_tab(visit, server):
    page = visit(server)
    choose(page, "ammann-beenker")
    page.click("[data-panel=atlas]")
    expect(page.locator("#verdicts")).to_contain_text("6 vertex stars")
    expect(page.locator("#stars svg")).to_contain_text("2/L^3")


def test_a_tile_is_named_where_the_picture_is_an_image(visit, server):
    page = visit(server)
    page.fill("#text", "n = 2; edge e = (0, 0); tile slab = (0, 1, 2, 3); start = plane; crop = square 200")
    expect(page.locator("#picture canvas")).to_have_count(1)
    page.hover("#picture", position={"x": 300, "y": 300})
    expect(page.locator("#tile")).to_have_text(re.compile(r"slab, id \d+"))
