"""The endless page, in Chromium."""

import io
import json
import re
from pathlib import Path

import numpy as np
import pytest
from PIL import Image, ImageFilter
from playwright.sync_api import expect

import rhomblang
from tests.support.cases import exhaustive_beyond
from tests.support.patches import ROOT, rule
from tests.support.running import cli, pixels, share_of

SIDE = 400
TURTLE = 'motif {} {{ path "M 0 0 L 2 0.6 L 0.3 1 Z" fill navy }}'


@pytest.fixture
def visit(browser):
    """Opens a file, and fails the test if the page fetches anything or has an error."""
    problems = []
    contexts = []

    def visit(path="a.html", address="", **options):
        contexts.append(
            browser.new_context(**{"viewport": {"width": SIDE, "height": SIDE}, "offline": True, **options})
        )
        page = contexts[-1].new_page()
        url = Path(path).resolve().as_uri()
        page.on("request", lambda request: request.url.startswith((url, "blob:")) or problems.append(request.url))
        page.on("pageerror", problems.append)
        page.on("console", lambda message: message.type == "error" and problems.append(message.text))
        page.goto(url + address)
        return page

    yield visit
    for context in contexts:
        context.close()
    assert problems == []


def seen(page):
    """The canvas, once it is complete."""
    page.wait_for_selector("canvas[aria-busy=false]")
    shot = page.screenshot(style="h1, nav, output { display: none } canvas { outline: none }")
    return np.asarray(Image.open(io.BytesIO(shot)).convert("RGBA")).astype(int)


def unlike(one, other):
    """The share of the pixels that differ by more than two ways of smoothing lines can explain."""
    blurred = [
        Image.fromarray(own[..., :3].astype(np.uint8)).filter(ImageFilter.GaussianBlur(1.5)) for own in (one, other)
    ]
    return (np.abs(np.subtract(*blurred, dtype=int)).max(axis=2) > 40)[12:-12, 12:-12].mean()


def expect_address(page, **wanted):
    for name, value in wanted.items():
        expect(page).to_have_url(re.compile(rf"[#&]{name}={re.escape(value)}(&|$)"))


def downloaded(page, name):
    with page.expect_download() as download:
        page.get_by_label(f"Download as {name}").click()
    download.value.save_as(download.value.suggested_filename)
    return download.value.suggested_filename


LOOKS = [
    ("hat", "", 40),
    ("penrose", "decorate = arcs; color thick = teal; rotate = 30; flip = yes", 16),
    ("spectre", "sides = jigsaw; gap = 0.2; background = plum", 25),
    ("pinwheel", "color_by = orientation; outlines = 2; center = (1e20, -7.5)", 20),
    ("hat", TURTLE.format("hat") + "; color_by = ancestor 1; outlines = 1; stroke = 0.22", 40),
    ("girih-bowtie-hexagon", "decorate = straps", 10),
    ("chair", "decorate = truchet; color_by = parity", 16),
    ("kite-dart", "decorate = arrows; color_by = shape; stroke = white 0.08", 16),
    ("penrose", "sides = curved; outlines = 2; color_by = ancestor 2", 16),
    ("pinwheel", TURTLE.format("triangle") + "; color_by = parity", 16),
    ("lancon-billard", "color_by = orientation; outlines = 1", 16),
    ("square-triangle", "decorate = truchet; gap = 0.1", 16),
    ("multigrid-7", "color_by = orientation; stroke = none; center = (1e9, 3)", 16),
]


@pytest.mark.parametrize(("name", "look", "across"), exhaustive_beyond({"hat", "penrose"}, LOOKS))
def test_the_page_and_its_downloads_look_as_run_draws_the_same_window(visit, name, look, across):
    # The default width of lines depends on the size of the picture.
    statements = ["stroke = 0.05", "center = (0, 0)", *filter(None, look.split("; "))]
    overrides = " ".join(f"--set '{statement}'" for statement in statements)
    cli(f"plane {name} {overrides} -o a.html")
    window = f"--start plane --crop 'square {across}' --set 'border = clip' --margin 0 --size {SIDE}"
    cli(f"run {name} {overrides} {window} -o run.png")
    page = visit(address=f"#scale={SIDE / across}")
    screen = seen(page)
    assert unlike(screen, pixels("run.png")) < 0.01 < 0.1 < unlike(np.roll(screen, 9, axis=1), pixels("run.png"))
    for format_ in ("PNG", "SVG"):
        assert unlike(screen, pixels(downloaded(page, format_))) < 0.002


def test_pointing_names_the_librarys_tile_even_far_out(visit):
    plane = rule("hat").plane()
    plane.save("a.html")
    page = visit(address=f"#x={10**30 - 5}.5&y=-3&scale=20")
    page.mouse.move(SIDE / 2 + 40, SIDE / 2 - 70)
    (id_,) = plane.locate([(f"{10**30 - 3}.5", 0.5)]).tolist()
    mirrored = ", mirrored" * bool(plane.tiles([id_]).mirrored[0])
    expect(page.locator("#tile")).to_have_text(f"hat{mirrored} · id {id_}")
    page.keyboard.press("ArrowLeft")
    expect_address(page, x=f"{10**30 - 8}.5", y="-3")


def test_mouse_wheel_keys_and_buttons_pan_and_zoom(visit):
    rule("penrose").plane().save("a.html")
    page = visit(address="#x=0&y=0&scale=20")
    before = seen(page)
    page.mouse.move(200, 200)
    page.mouse.down()
    page.mouse.move(300, 240, steps=3)
    page.mouse.up()
    expect_address(page, x="-5", y="2")
    assert unlike(seen(page)[40:, 100:], before[:-40, :-100]) < 0.01
    page.mouse.wheel(0, -400)
    expect_address(page, x="-2.5", y="1", scale="40")
    for key in ("ArrowUp", "ArrowRight", "-"):
        page.keyboard.press(key)
    expect_address(page, x="-1", y="2.5", scale="28.571")
    page.get_by_label("Zoom in").click()
    expect_address(page, scale="40")
    page.get_by_text("Home").click()
    expect_address(page, x="0", y="0")


@pytest.mark.exhaustive
def test_on_a_phone_it_fits_and_fingers_pan_and_pinch(visit):
    rule("penrose").plane().save("a.html")
    phone = {"viewport": {"width": 320, "height": 600}, "has_touch": True, "is_mobile": True, "device_scale_factor": 2}
    page = visit(address="#x=0&y=0&scale=20", **phone)
    page.get_by_text("Colours").tap()
    for box in (page.locator(selector).bounding_box() for selector in ("canvas", "nav", "#panel")):
        assert min(box["x"], box["y"]) >= 0 and box["x"] + box["width"] <= 320 and box["y"] + box["height"] <= 600
    page.get_by_text("Colours").tap()
    session = page.context.new_cdp_session(page)

    def touch(*moments):
        for phase, xs in zip(("touchStart", "touchMove", "touchEnd"), (*moments, []), strict=True):
            points = [{"x": x, "y": 300, "id": finger} for finger, x in enumerate(xs)]
            session.send("Input.dispatchTouchEvent", {"type": phase, "touchPoints": points})

    touch([100], [200])
    expect_address(page, x="-5")
    touch([160, 209], [160, 259])
    expect_address(page, x="-5", scale="40")
    expect(page.locator("#tile")).to_contain_text("id")


@pytest.mark.exhaustive
def test_a_link_shares_the_place_and_the_colours(visit):
    rule("penrose").plane().save("a.html")
    page = visit(address="#x=123456.75&y=-9&scale=25")
    page.get_by_text("Colours").click()
    page.get_by_label("Palette").select_option("forest")
    page.get_by_label("thin").fill("#ff00ff")
    expect(page).to_have_url(re.compile("x=123456.75.*palette=forest&fill.=ff00ff"))
    shared = seen(visit(address="#" + page.url.partition("#")[2]))
    assert unlike(shared, seen(page)) == 0 and share_of(shared, "#ff00ff") > 0.1


@pytest.mark.parametrize(
    "bad",
    ["#x=1e31&y=0", "#x=NaN&y=%3Cb%3E&scale=", "#x=1e-999999999&y=0&palette=__proto__&fill0=url(a)&line=red", "#%"],
)
@pytest.mark.exhaustive
def test_a_wrong_address_shows_the_files_own_place_and_colours(visit, bad):
    rule("chair").plane().save("a.html")
    assert unlike(seen(visit(address=bad)), seen(visit())) == 0


def test_names_stay_text(visit):
    name = '</title></script><img src=x onerror="document.title=1"> & $data <!--'
    rule("chair", name=name).plane().save("a.html")
    page = visit()
    assert (page.title(), page.locator("h1").text_content(), page.locator("img").count()) == (name, name, 0)
    assert share_of(seen(page), "#2f6690") > 0.05 and share_of(pixels(downloaded(page, "SVG")), "#2f6690") > 0.05


@pytest.mark.exhaustive
def test_a_notebook_shows_it_in_a_frame_that_cannot_reach_the_notebook(visit):
    Path("notebook.html").write_text(rule("hat").plane()._repr_html_(), encoding="utf-8")
    page = visit("notebook.html")
    frame = page.frame_locator("iframe")
    frame.locator("canvas[aria-busy=false]").hover()
    expect(frame.locator("#tile")).to_contain_text("hat")
    frame.get_by_label("Zoom in").click()
    page.wait_for_timeout(400)
    assert page.frames[1].evaluate("origin") == "null"
    assert rhomblang.load("harriss").plane()._repr_html_() is None


def test_the_recipe_walks_a_token_over_endless_hats(browser):
    recipes = (ROOT / "docs" / "recipes.md").read_text(encoding="utf-8")
    (walk,) = re.findall(r"^```html\n(.*?)^```", recipes, re.MULTILINE | re.DOTALL)
    Path("index.html").write_text(walk, encoding="utf-8")
    cli("plane hat -o hat.mjs")
    plane = rule("hat").plane()
    with browser.new_page() as page:
        # A browser loads no module from a file, so this stands in for a web server.
        page.route("**/*", lambda route: route.fulfill(path=Path(route.request.url).name))
        page.goto("http://localhost/index.html")
        expect(page).to_have_title("0")
        here = 0
        for key, way in [("ArrowRight", 1)] * 4 + [("ArrowUp", 1j)] * 3 + [("ArrowLeft", -1), ("ArrowDown", -1j)]:
            page.keyboard.press(key)
            expect(page).not_to_have_title(str(here))
            step = plane.tiles([here, page.title()])
            before, after = (step.vertices[corners].mean(axis=0) @ [1, 1j] for corners in step.tiles)
            assert int(page.title()) in plane.neighbors(here) and ((after - before) / way).real > 0
            here = int(page.title())
        canvas = np.asarray(Image.open(io.BytesIO(page.locator("canvas").screenshot())))
    assert 0.001 < share_of(canvas, "#f0b94d") < 0.05 < 0.5 < share_of(canvas, "#9cc5d6")


def test_the_hats_page_is_small_and_holds_its_table():
    cli("plane hat -o a.html -o a.json")
    text = Path("a.html").read_text(encoding="utf-8")
    data = json.loads(re.search('type="application/json">(.*?)</script>', text)[1])
    assert Path("a.html").stat().st_size < 60_000 and data["table"] == json.loads(Path("a.json").read_text())
