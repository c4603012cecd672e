"""Writing a rule in the studio, by typing and with controls."""

import re

import pytest
from playwright.sync_api import expect

from tests.support.studio import (
    SQUARES,
    choose,
    click,
    control,
    expect_tiles,
    open_tab,
    pick,
    settle,
    shown_share,
    text_of,
    write,
)

THREE_OF_FOUR = """inflation = 2
tile d = corners ((0, 0), (2, 0), (2, 1), (0, 1))
generations = 2
dissect d {
  d corners ((1, 0), (1, 2), (0, 2), (0, 0))
  d corners ((1, 0), (3, 0), (3, 1), (1, 1))
  d corners ((1, 1), (3, 1), (3, 2), (1, 2))
}
"""
_SELECTED = "({ value, selectionStart, selectionEnd }) => value.slice(selectionStart, selectionEnd)"


def test_typing_errors_and_recovery(visit, server):
    page = visit(server)
    expect_tiles(page, 16)
    write(page, "n = 5\nedge = (1/2, -1/2)\nvariant = c\n")
    page.keyboard.type("generations = 3")
    expect_tiles(page, 55)
    expect(page.locator("#painted .key").first).to_have_text("n")

    page.keyboard.type("\ncrop = dsic")
    expect(page.locator("#problems")).to_contain_text("did you mean disc?")
    expect(page.locator("#painted .wrong")).to_have_text("dsic")
    expect(page.locator("#stale")).to_be_visible()
    expect(page.locator("#picture canvas")).to_be_visible()

    click(page, "Line 5")
    page.keyboard.type("none")
    expect(page.locator("#problems")).to_be_empty()
    expect(page.locator("#stale")).to_be_hidden()
    expect_tiles(page, 55)
    assert server.file.read_text() == SQUARES

    write(page, "n = 2\nedge = (0, 0)\ngenerations = 900")
    expect(page.locator("#problems")).to_contain_text("over the limit")


def test_a_block_that_fails_is_shown_and_its_gap_is_filled_by_a_click(visit, server):
    page = visit(server)
    write(page, THREE_OF_FOUR)
    expect(page.locator("#blocks .gap")).to_be_visible()
    page.locator("#blocks .line-6 path").click()
    assert page.locator("#text").evaluate(_SELECTED) == THREE_OF_FOUR.splitlines()[5].strip()
    expect(page.locator("#blocks [aria-current=true]")).to_have_class("line-6")
    page.keyboard.press("ArrowDown")
    expect(page.locator("#blocks [aria-current=true]")).to_have_class("line-7")
    click(page, "Apply this")
    expect(page.locator("#blocks")).to_be_hidden()
    expect(page.locator("#verdict")).to_contain_text("Proved")
    assert text_of(page).count("  d corners") == 4


@pytest.mark.exhaustive
def test_completion_and_help(visit, server):
    page = visit(server)
    page.locator("#text").press("Control+End")
    page.keyboard.type("pal")
    settle(page)
    expect(page.locator("#offers li")).to_have_text(["palette"])
    # A half-typed line is no mistake while words are offered.
    expect(page.locator("#problems")).to_be_empty()
    page.keyboard.press("Escape")
    expect(page.locator("#stale")).to_be_visible()

    page.keyboard.press("Control+Space")
    page.keyboard.press("Tab")
    page.keyboard.type("o")
    expect(page.locator("#offers li")).to_have_text(["ocean", "okabe-ito"])
    page.keyboard.press("ArrowDown")
    page.keyboard.press("Enter")
    expect(page.locator("#text")).to_have_value(re.compile("\npalette = okabe-ito$"))
    page.keyboard.press("ArrowUp")
    expect(page.locator("#key-help")).to_contain_text("generations: how many times")


def test_controls_make_small_edits_and_move_nothing(visit, server):
    page = visit(server)
    frames = [page.locator(frame).bounding_box() for frame in (".editor", "#picture")]
    click(page, "Directions, n: more")
    pick(page, "variant", "b")
    open_tab(page, "Look")
    control(page, "generations").get_by_label("Generations: more").click()
    settle(page)
    assert text_of(page) == "# mine\nn = 3\nedge = (0, 0)\ngenerations = 3\nvariant = b\n"
    expect_tiles(page, 64)

    for head, value, line in [
        ("color T1", "#ff8800", 'color T1 = "#ff8800"'),
        ("stroke", "0", "stroke = 0\n"),
        ("rotate", "30", "rotate = 30"),
    ]:
        control(page, head).locator("[type=range], [type=color]").first.fill(value)
        settle(page)
        assert line in text_of(page)
    assert shown_share(page, "#ff8800") > 0.1
    click(page, "Rotate: back to the default")
    assert "rotate" not in text_of(page)
    assert [page.locator(frame).bounding_box() for frame in (".editor", "#picture")] == frames


@pytest.mark.exhaustive
def test_only_a_number_that_may_change_has_a_slider(studio):
    choose(studio, "hat")
    open_tab(studio, "Rule")
    control(studio, "let long").locator("[type=range]").fill("0.58")
    settle(studio)
    assert re.search(r"let long = 0\.58\b", text_of(studio))
    expect(studio.locator("#verdict")).to_contain_text("Proved")
    choose(studio, "equithirds")
    assert "let " in text_of(studio)
    expect(studio.locator('[data-head^="let "]')).to_have_count(0)
