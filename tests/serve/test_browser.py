"""The page, in a real headless Chromium."""

import re
from pathlib import Path

from playwright.sync_api import expect

from tests.support.browser import choose, tiles
from tests.support.running import eventually, pixels, share_of


def test_typing_errors_and_recovery(visit, server):
    page = visit(server)
    expect(tiles(page)).to_have_count(16)
    page.fill("#text", "n = 5\nedge = (1/2, -1/2)\nvariant = c\n")
    page.keyboard.type("generations = 3")
    expect(tiles(page)).to_have_count(55)
    expect(page.locator("#painted .key").first).to_have_text("n")

    page.keyboard.type("\ncrop = dsic")
    expect(page.locator("#problems")).to_contain_text("5:8")
    expect(page.locator("#problems")).to_contain_text("did you mean `disc`?")
    expect(page.locator("#painted .wrong")).to_have_text("dsic")
    expect(tiles(page)).not_to_have_count(0)

    page.click("#problems button")
    page.keyboard.type("none")
    expect(page.locator("#problems")).to_be_empty()
    expect(tiles(page)).to_have_count(55)
    assert "n = 2" in server.file.read_text()


def test_panning_zooming_and_pointing(visit, catalogue_server):
    page = visit(catalogue_server)
    expect(page.locator("#summary")).to_contain_text("Penrose rhombs: 2,800 tiles")
    page.mouse.move(870, 400)
    expect(page.locator("#tile")).to_have_text(re.compile("^(thick|thin)$"))
    for _ in range(2):
        page.mouse.move(1150, 400)
        page.mouse.down()
        page.mouse.move(560, 400, steps=3)
        page.mouse.up()
    # This is well beyond the file's own disc, and is still covered from corner to corner.
    expect(page.locator("#summary")).not_to_contain_text("generation 7,")
    expect(page.locator("body")).to_have_attribute("aria-busy", "false")
    page.locator("#picture").screenshot(path="panned.png")
    assert share_of(pixels("panned.png"), "#fcfaf5") < 0.001

    before = tiles(page).count()
    page.mouse.wheel(0, -600)
    eventually(lambda: 0 < tiles(page).count() < before / 3)
    page.locator("#picture").press("0")
    expect(tiles(page)).to_have_count(2800)
    page.locator("#picture").press("ArrowLeft")
    expect(page.locator("#home")).to_be_visible()


def test_controls_edit_the_text_and_panels_follow(visit, server):
    page = visit(server)
    page.fill("#n", "4")
    page.select_option("#variant", "b")
    page.select_option("#subset", "odd")
    expect(page.locator("#text")).to_have_value(
        "# mine\nn = 4\nedge = (0, 0)\ngenerations = 2\nvariant = b\nsubset = odd\n"
    )
    page.fill("#generations", "3")
    page.keyboard.press("Tab")
    expect(tiles(page)).to_have_count(64)
    for panel, text in (("sheet", "T3"), ("info", "x - 2"), ("check", "mine: passes")):
        page.click(f"[data-panel={panel}]")
        expect(page.locator(f"#{panel}")).to_contain_text(text)


def test_saving_following_and_conflicts(visit, server):
    page = visit(server)
    server.file.write_text("n = 2\nedge = (0, 0, 0)\ngenerations = 1\n")
    expect(tiles(page)).to_have_count(9)

    page.fill("#text", "n = 3\nedge = (0, 0)\n")
    page.keyboard.press("Control+s")
    expect(page.locator("#state")).to_contain_text("saved")
    assert server.file.read_text() == "n = 3\nedge = (0, 0)\n"

    page.fill("#text", "# mine")
    server.file.write_text("# theirs")
    expect(page.locator("#state")).to_contain_text("changed on disk")
    for answer, kept in (("dismiss", "# theirs"), ("accept", "# mine")):
        page.once("dialog", lambda dialog, answer=answer: getattr(dialog, answer)())
        with page.expect_event("dialog"):
            page.click("#save")
        expect(page.locator("#state")).to_contain_text("saved" if answer == "accept" else "changed on disk")
        assert server.file.read_text() == kept


def test_downloads(visit, server):
    page = visit(server)
    page.click("#download")
    for extension in ("pdf", "png", "svg"):
        with page.expect_download() as download:
            page.click(f"[data-format={extension}]")
        download.value.save_as(name := download.value.suggested_filename)
        assert name == f"mine.{extension}" and share_of(pixels(Path(name), 300), "#2f6690") > 0.5


def test_a_name_stays_text_and_a_huge_rule_freezes_nothing(visit, server):
    page = visit(server)
    page.fill("#text", "n = 2\nedge = (0, 0)\ngenerations = 900")
    expect(page.locator("#problems")).to_contain_text("over the limit")
    page.fill("#text", 'name = "<img id=planted src=x>"\nn = 2\nedge = (0, 0)\ngenerations = 1')
    expect(page.locator("#summary")).to_contain_text("<img id=planted src=x>: 4 tiles")
    expect(page.locator("#planted")).to_have_count(0)


def test_the_catalogue_in_a_narrow_window(visit, server):
    page = visit(server)
    page.set_viewport_size({"width": 360, "height": 700})
    choose(page, "chair")
    expect(tiles(page)).to_have_count(1024)
    assert page.evaluate("() => document.querySelector('header').scrollWidth") <= 360
    for wider in ("0", "0.5em"):
        page.evaluate("s => document.querySelectorAll('*').forEach(e => e.style.letterSpacing = s)", wider)
        assert page.evaluate("() => document.documentElement.scrollWidth") <= 360


def test_a_gallery_rule_never_replaces_the_file_unasked(visit, server):
    page = visit(server)
    mine = server.file.read_text()
    choose(page, "penrose")
    expect(tiles(page)).to_have_count(2800)
    page.once("dialog", lambda dialog: dialog.dismiss())
    with page.expect_event("dialog") as asked:
        page.keyboard.press("Control+s")
    assert "Replace your mine.rhomb" in asked.value.message
    page.keyboard.press("Control+z")
    expect(page.locator("#text")).to_have_value(mine)
    assert server.file.read_text() == mine


def test_typing_controls_and_saves_from_outside_can_all_be_undone(visit, server):
    page = visit(server)
    texts = [server.file.read_text()]

    def changed():
        expect(page.locator("#text")).not_to_have_value(texts[-1])
        texts.append(page.input_value("#text"))

    server.file.write_text("n = 3\nedge = (0, 0)\n")
    changed()
    page.select_option("#variant", "b")
    changed()
    page.locator("#text").press("#")
    changed()
    for text in texts[-2::-1]:
        page.keyboard.press("Control+z")
        expect(page.locator("#text")).to_have_value(text)
    page.click("#redo")
    expect(page.locator("#text")).to_have_value(texts[1])
