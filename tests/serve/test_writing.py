"""Writing a rule in the preview, in a real headless Chromium."""

import re
from pathlib import Path

from PIL import Image
from playwright.sync_api import expect

from tests.support.browser import choose, tiles
from tests.support.patches import ROOT
from tests.support.running import eventually, pixels, share_of

THREE_OF_FOUR = """inflation = 2
tile d = corners ((0, 0), (2, 0), (2, 1), (0, 1))
generations = 2
dissect d {
  d corners ((1, 0), (1, 2), (0, 2), (0, 0))
  d corners ((1, 0), (3, 0), (3, 1), (1, 1))
  d corners ((1, 1), (3, 1), (3, 2), (1, 2))
}
"""


def test_a_block_that_fails_is_shown_and_its_gap_is_filled_by_a_click(visit, server):
    page = visit(server)
    page.fill("#text", THREE_OF_FOUR)
    expect(page.locator("#blocks .gap")).to_be_visible()
    expect(page.locator("#stale")).to_be_hidden()
    page.locator("#blocks .line-6 path").click()
    selected = page.evaluate(
        "({ value, selectionStart, selectionEnd } = text), value.slice(selectionStart, selectionEnd)"
    )
    assert selected == THREE_OF_FOUR.splitlines()[5].strip()
    expect(page.locator("#blocks [aria-current=true]")).to_have_class("line-6")
    page.keyboard.press("ArrowDown")
    expect(page.locator("#blocks [aria-current=true]")).to_have_class("line-7")
    page.click("#problems .apply")
    expect(page.locator("#blocks")).to_be_hidden()
    expect(tiles(page)).to_have_count(16)
    assert page.input_value("#text").count("  d corners") == 4


def test_a_half_typed_line_is_no_mistake_while_words_are_offered(visit, server):
    page = visit(server)
    page.focus("#text")
    page.keyboard.press("Control+End")
    with page.expect_response(
        lambda response: response.url.endswith("picture") and "pal" in response.request.post_data
    ):
        page.keyboard.type("pal")
    expect(page.locator("body")).to_have_attribute("aria-busy", "false")
    expect(page.locator("#offers")).to_be_visible()
    expect(page.locator("#stale")).to_be_hidden()
    expect(page.locator("#problems li")).to_have_count(0)
    page.keyboard.press("Escape")
    expect(page.locator("#stale")).to_be_visible()


def test_pickers_and_sliders_write_the_text_and_never_move_it(visit, server):
    page = visit(server)
    before = page.locator(".editor").bounding_box()
    for control, value, line in [
        ("#pickers [name='color T1']", "#ff8800", 'color T1 = "#ff8800"'),
        ("#gap", "0.2", "gap = 0.2"),
        ("#stroke", "0", "stroke = none"),
        ("#rotate", "30", "rotate = 30"),
    ]:
        page.locator(control).fill(value)
        expect(page.locator("#text")).to_have_value(re.compile(line))
    expect(page.locator("#picture .T1")).to_have_attribute("fill", "#ff8800")
    page.on("dialog", lambda dialog: dialog.accept())
    choose(page, "hat")
    page.wait_for_selector("#sliders input")
    assert page.locator(".editor").bounding_box() == before


def test_on_a_phone_no_control_runs_off_the_edge_and_the_status_is_whole(visit, server):
    page = visit(server)
    page.set_viewport_size({"width": 360, "height": 700})
    expect(page.locator("#palette")).to_be_hidden()
    page.click("#knobs summary")
    rights = page.eval_on_selector_all(
        ".controls label, header button", "all => all.map(one => one.getBoundingClientRect().right)"
    )
    assert len(rights) > 12 and max(rights) <= 360
    for status in ("#summary", "#state"):
        assert page.eval_on_selector(status, "one => one.scrollWidth <= one.clientWidth && one.offsetHeight < 40")


def test_a_drawing_or_a_photograph_can_be_dropped_on_the_page(visit, server):
    def drop(path):
        files = page.evaluate_handle(
            """([name, bytes]) => {
                const files = new DataTransfer();
                files.items.add(new File([new Uint8Array(bytes)], name));
                return files;
            }""",
            [path.name, list(path.read_bytes())],
        )
        page.dispatch_event("body", "drop", {"dataTransfer": files})

    page = visit(server)
    Image.new("RGB", (40, 40), "#000000").save("black.png")
    drop(Path("black.png"))
    expect(page.locator('#picture [fill="#000000"]').first).to_be_attached()
    page.click("#no-photo")
    expect(page.locator('#picture [fill="#000000"]')).to_have_count(0)
    Path("broken.png").write_text("no picture")
    drop(Path("broken.png"))
    expect(page.locator("#problems")).to_contain_text("broken.png is damaged")
    page.fill("#text", (ROOT / "rules/kite-dart.rhomb").read_text())
    drop(ROOT / "tests/fixtures/drawn-in-inkscape.svg")
    expect(page.locator("#text")).to_have_value(re.compile("motif dart"))
    expect(page.locator("body")).to_have_attribute("aria-busy", "false")

    def is_shown():
        page.locator("#picture").screenshot(path="shown.png")
        return share_of(pixels("shown.png"), "#c8102e") > 0.001

    eventually(is_shown)


def test_a_tab_classifies_the_rule_and_shows_its_window(visit, server):
    page = visit(server)
    page.fill("#text", (ROOT / "rules/ammann-beenker.rhomb").read_text())
    page.click("[data-panel=classify]")
    expect(page.locator("#classes")).to_contain_text("H¹ Z^5, H² Z^9")
    expect(page.locator("#window")).to_be_visible()


def test_a_slider_flips_the_tiles_of_a_multigrid_and_it_can_be_panned(visit, server):
    page = visit(server)
    page.fill("#text", (ROOT / "rules/generalized-penrose.rhomb").read_text().replace("disc 20", "disc 6"))
    expect(page.locator("#summary")).to_contain_text("multigrid")
    before = page.inner_html("#picture svg")
    page.locator("#sliders [name=across]").fill("-0.3")
    expect(page.locator("#text")).to_have_value(re.compile("let across = -0.3"))
    eventually(lambda: page.inner_html("#picture svg") != before)
    with page.expect_response(lambda response: response.url.endswith("picture")) as panned:
        page.press("#picture", "ArrowLeft")
    assert "multigrid" in panned.value.json()["summary"]
    page.click("[data-panel=sheet]")
    expect(page.locator("#problems")).to_contain_text("needs a substitution")
