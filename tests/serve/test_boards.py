"""The boards on which rules, sides and drawings are made, by mouse, by finger and by keys."""

import numpy as np
import pytest
from PIL import Image
from playwright.sync_api import expect

import rhomblang
from tests.support.studio import (
    click,
    corners_of,
    drag,
    drop,
    grip,
    hold_and_move,
    let_go,
    made,
    middle_of,
    open_tab,
    settle,
    shown_share,
    start_new,
    text_of,
    write,
)

pytestmark = pytest.mark.exhaustive

TWO_OF_FOUR = """# A comment stays.
inflation = 2
tile d = corners ((0, 0), (2, 0), (2, 1), (0, 1))
generations = 2
dissect d {
  d corners ((1, 0), (1, 2), (0, 2), (0, 0))  # and so does this
  d corners ((1, 0), (3, 0), (3, 1), (1, 1))
}
"""
PLAIN_SQUARES = "n = 2; edge e = (0, 0); tile slab = (0, 1, 2, 3); generations = 2; stroke = none\n"


def press(page, *keys):
    for key in keys:
        page.keyboard.press(key)
        settle(page)


def test_children_are_turned_mirrored_and_finished(visit, server):
    page = visit(server)
    write(page, TWO_OF_FOUR)
    expect(page.locator("#children-board + .note")).to_contain_text("50% is left to fill")
    click(page, "Finish it")
    expect(page.locator("#verdict")).to_contain_text("Proved")
    assert text_of(page).startswith(TWO_OF_FOUR.removesuffix("}\n"))

    grip(page, "child 2").click()
    click(page, "Turn")
    assert "d corners ((3, 1), (1, 1), (1, 0), (3, 0))" in text_of(page)
    assert rhomblang.loads(text_of(page)).info()["mirrored"] == 0
    click(page, "Mirror")
    assert rhomblang.loads(text_of(page)).info()["mirrored"] > 0
    click(page, "Remove")
    expect(page.locator("#verdict")).to_have_text("Not yet a rule.")


def test_a_child_that_does_not_fit_is_red_and_goes_back(visit, server):
    page = visit(server)
    write(page, TWO_OF_FOUR)
    hold_and_move(page, middle_of(grip(page, "child 2")), middle_of(grip(page, "child 1")))
    expect(page.locator("#children-board .wrong")).to_have_css("stroke", "rgb(179, 38, 30)")
    let_go(page)
    assert text_of(page) == TWO_OF_FOUR


def test_children_that_overlap_in_the_text_are_red(visit, server):
    page = visit(server)
    write(page, TWO_OF_FOUR.replace("((1, 0), (3, 0), (3, 1), (1, 1))", "((0, 0), (2, 0), (2, 1), (0, 1))"))
    expect(page.locator("#children-board .wrong")).to_have_count(2)


def test_a_point_of_a_side_stays_where_it_is_dropped(visit, server):
    page = visit(server)
    write(page, PLAIN_SQUARES)
    open_tab(page, "Shape")
    start = middle_of(grip(page, "point 1"))
    drag(page, start, start + 14 - 17j)
    assert "side = " in text_of(page)
    assert middle_of(grip(page, "point 1")) == pytest.approx(start + 14 - 17j, abs=1)


def test_the_tutorials_two_drags_give_the_pinwheels_tile_and_inflation(studio):
    start_new(studio, "Draw tiles")
    origin, one, _ = corners_of(studio.locator("#tile-board .tile"))
    drag(studio, one, one + (one - origin))
    knob = middle_of(grip(studio, "inflation"))
    drag(studio, knob, knob - 1j * (one - origin))
    assert text_of(studio).startswith("inflation = (2, 1)\ntile steelblue = corners ((0, 0), (2, 0), (0, 1))\n")


def test_a_rule_is_drawn_with_the_keys_alone(studio):
    start_new(studio, "Draw tiles")
    studio.get_by_role("button", name="Draw it anew").press("Enter")
    for way in ("ArrowRight", "ArrowUp", "ArrowLeft", "ArrowDown"):
        press(studio, "Enter", way)
    press(studio, "Enter")
    assert "corners ((0, 0), (1, 0), (1, 1), (0, 1))" in text_of(studio)
    grip(studio, "inflation").focus()
    press(studio, "ArrowRight")
    grip(studio, "tray steelblue").focus()
    press(studio, *["Enter"] * 9)
    assert "inflation = 3" in text_of(studio) and text_of(studio).count("  steelblue corners") == 9
    expect(studio.locator("#verdict")).to_contain_text("Proved")
    grip(studio, "child 9").focus()
    press(studio, "Delete")
    expect(studio.locator("#children-board + .note")).to_contain_text("11% is left to fill")


def test_an_edge_is_bent_by_keys_and_by_a_finger(studio):
    studio.set_viewport_size({"width": 390, "height": 780})
    start_new(studio, "Bend an edge")
    grip(studio, "step 1").focus()
    press(studio, "ArrowUp")
    assert "edge = (1, 1, -1)" in text_of(studio)

    start = middle_of(grip(studio, "step 1"))
    tail = corners_of(studio.locator("#edge-board .walk").first)[0]
    touch = studio.context.new_cdp_session(studio)
    for kind, at in (("touchStart", start), ("touchMove", start + 20j), ("touchMove", tail + abs(start - tail))):
        touch.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": [{"x": at.real, "y": at.imag}]})
    touch.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})
    settle(studio)
    grip(studio, "arrow 1").tap()
    settle(studio)
    assert "edge = (0', 1, -1)" in text_of(studio)


def test_squares_take_the_colours_that_they_are_named_for(studio):
    start_new(studio, "Colour squares")
    assert shown_share(studio, "#4682b4") > 0.1 and shown_share(studio, "#f5deb3") > 0.1
    click(studio, "Block steelblue, row 1, column 2: wheat")
    assert "block steelblue {\n  steelblue steelblue\n" in text_of(studio)
    assert shown_share(studio, "#f5deb3") == 0


def test_a_picture_can_be_traced_and_is_no_part_of_the_rule(studio):
    Image.new("RGB", (60, 40), "black").save("paper.png")
    start_new(studio, "Draw tiles")
    text = text_of(studio)
    drop(studio, "paper.png", "#tile-board")
    traced = studio.locator("#tile-board .traced")
    before = middle_of(traced)
    knob = middle_of(studio.locator("#tile-board [data-grip=move]"))
    drag(studio, knob, knob + 30)
    assert middle_of(traced) == pytest.approx(before + 30, abs=1)
    expect(studio.locator("#children-board .traced")).to_be_attached()
    assert text_of(studio) == text


def test_a_pen_stroke_is_on_every_tile_where_it_was_drawn(visit, server):
    page = visit(server)
    write(page, PLAIN_SQUARES)
    open_tab(page, "Art")
    click(page, "Pen")
    page.get_by_label("Colour of the pen").fill("#ff0000")
    page.get_by_label("Size of the pen").fill("20")
    corners = corners_of(page.locator("#motif-board .tile"))
    start, end = (0.75 * corner + 0.25 * np.mean(corners) for corner in (corners[0], corners[2]))
    drag(page, start, end)
    # The stroke is 3/4 of a diagonal long, and 6% of one wide.
    assert shown_share(page, "#ff0000") / shown_share(page, "#2f6690") == pytest.approx(0.096 / 0.904, rel=0.2)


def test_a_bitmap_is_moved_on_its_tile_and_the_command_names_it(visit, server):
    Image.new("RGB", (50, 50), "#ff0000").save("red.png")
    page = visit(server)
    write(page, PLAIN_SQUARES)
    open_tab(page, "Art")
    drop(page, "red.png", "#motif-board")
    whole = shown_share(page, "#ff0000")
    corners = corners_of(page.locator("#motif-board .tile"))
    knob = middle_of(grip(page, "move"))
    drag(page, knob, knob + (corners[1] - corners[0]) / 4)
    assert shown_share(page, "#ff0000") == pytest.approx(0.75 * whole, rel=0.06)
    open_tab(page, "Make")
    click(page, "SVG")
    download, by_command = made(page)
    assert "red-on-slab.png" in page.inner_text("#needs") and download.read_bytes() == by_command.read_bytes()
