"""The studio loses no work, and replaces no file unasked."""

import re
import signal
from pathlib import Path
from urllib.parse import urlencode

import pytest
from PIL import Image
from playwright.sync_api import expect

from tests.support.patches import ROOT
from tests.support.running import spawn, studio_port
from tests.support.studio import (
    SQUARES,
    Server,
    choose,
    click,
    downloaded,
    drop,
    expect_tiles,
    open_tab,
    pick,
    settle,
    shown_share,
    text_of,
    write,
)


def test_saving_following_and_conflicts(visit, server):
    page = visit(server)
    server.file.write_text("n = 2\nedge = (0, 0, 0)\ngenerations = 1\n")
    expect_tiles(page, 9)

    write(page, "n = 3\nedge = (0, 0)\n")
    page.keyboard.press("Control+s")
    expect(page.locator("#state")).to_contain_text("saved")
    assert server.file.read_text() == "n = 3\nedge = (0, 0)\n"

    write(page, "# mine")
    server.file.write_text("# theirs")
    expect(page.locator("#state")).to_contain_text("changed on disk")
    for answer, kept in (("dismiss", "# theirs"), ("accept", "# mine")):
        page.once("dialog", lambda dialog, answer=answer: getattr(dialog, answer)())
        with page.expect_event("dialog"):
            page.click("#save")
        expect(page.locator("#state")).to_contain_text("saved" if answer == "accept" else "changed on disk")
        assert server.file.read_text() == kept

    server.file.unlink()
    expect(page.locator("#state")).to_contain_text("deleted on disk")
    page.click("#save")
    expect(page.locator("#state")).to_contain_text("saved")
    assert server.file.read_text() == "# mine"


@pytest.mark.exhaustive
def test_neither_the_gallery_nor_a_link_replaces_the_file_unasked(visit, server):
    page = visit(server)
    page.on("dialog", lambda dialog: dialog.dismiss())
    link = server.url + "#" + urlencode({"rule": "n = 3; edge = (0, 0)"})
    for opening in (lambda: choose(page, "chair"), lambda: page.goto(link)):
        opening()
        expect(page.locator("#text")).not_to_have_value(SQUARES)
        page.reload()
        settle(page)
        with page.expect_event("dialog") as asked:
            page.keyboard.press("Control+s")
        assert "Replace your mine.rhomb" in asked.value.message
        page.keyboard.press("Control+z")
        expect(page.locator("#text")).to_have_value(SQUARES)
        assert server.file.read_text() == SQUARES


def test_typing_controls_and_saves_from_outside_can_all_be_undone(visit, server):
    page = visit(server)
    texts = [SQUARES]

    def note_the_change():
        expect(page.locator("#text")).not_to_have_value(texts[-1])
        settle(page)
        texts.append(text_of(page))

    server.file.write_text("n = 3\nedge = (0, 0)\n")
    note_the_change()
    pick(page, "variant", "b")
    note_the_change()
    page.locator("#text").press("#")
    note_the_change()
    for text in texts[-2::-1]:
        page.keyboard.press("Control+z")
        expect(page.locator("#text")).to_have_value(text)
    page.click("#redo")
    expect(page.locator("#text")).to_have_value(texts[1])


@pytest.mark.exhaustive
def test_work_outlasts_a_crash_of_the_server_and_a_reload(visit):
    Image.new("RGB", (40, 40), "#c81e28").save("red.png")
    with spawn("serve", "--port", "0") as crashing:
        try:
            port = int(re.search(r":(\d+)/", crashing.stdout.readline())[1])
            page = visit(Server(port, None))
            choose(page, "table")
            drop(page, "red.png")
        finally:
            crashing.send_signal(signal.SIGKILL)
    page.click("#fold")
    work = text_of(page) + "rotate = 90\n"
    write(page, work)
    expect(page.locator("#problems")).to_contain_text("the server does not answer")
    assert downloaded(page, page.locator("#save")).read_text() == work

    with studio_port(port=port):
        expect(page.locator("#problems")).not_to_contain_text("does not answer")
        page.reload()
        settle(page)
        assert text_of(page) == work and not page.is_visible("#gallery")
        assert shown_share(page, "#c81e28") > 0.1


@pytest.mark.exhaustive
def test_kept_edits_do_not_hide_a_file_that_changed_while_the_page_was_shut(visit, server):
    page = visit(server)
    write(page, SQUARES + "# unsaved")
    page.goto("about:blank")
    server.file.write_text("# theirs")
    visit(server)
    expect(page.locator("#state")).to_contain_text("changed on disk too")
    assert (text_of(page), server.file.read_text()) == (SQUARES + "# unsaved", "# theirs")


@pytest.mark.exhaustive
def test_a_link_holds_the_text_and_all_of_it_stays_text(visit, catalogue_server):
    planted = "<img id=planted src=x>"
    text = f'# é & # % {planted}\nname = "{planted}"\nn = 2\nedge = (0, 0)\ngenerations = 1\n'
    page = visit(catalogue_server, "#" + urlencode({"name": "../$(a); -b", "rule": text}))
    expect(page.locator("#summary")).to_contain_text(f"{planted}: 4 tiles")
    click(page, "Link")
    link = page.input_value("#link-text")
    page.evaluate("() => localStorage.clear()")
    page.goto("about:blank")
    visit(catalogue_server, link.removeprefix(catalogue_server.url))
    assert text_of(page) == text
    page.click("#fold")
    open_tab(page, "Study")
    open_tab(page, "Make")
    assert page.input_value("#command").startswith("rhomblang run a-b.rhomb ")
    expect(page.locator("#planted")).to_have_count(0)


@pytest.mark.exhaustive
def test_files_can_be_dropped_anywhere_on_the_page(visit, server):
    page = visit(server)
    Path("broken.png").write_text("no picture")
    drop(page, "broken.png")
    expect(page.locator("#problems")).to_contain_text("broken.png is damaged")
    assert text_of(page) == SQUARES

    drop(page, ROOT / "rules/kite-dart.rhomb")
    drop(page, ROOT / "tests/fixtures/drawn-in-inkscape.svg")
    assert "motif dart" in text_of(page)
    assert shown_share(page, "#c8102e") > 0.001
