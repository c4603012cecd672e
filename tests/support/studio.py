"""Using the studio in a browser, as a person does."""

import re
from pathlib import Path
from typing import NamedTuple

from playwright.sync_api import expect

from tests.support.running import cli, pixels, share_of

SQUARES = "# mine\nn = 2\nedge = (0, 0)\ngenerations = 2\n"
_PATIENCE = 90_000
_FILE = """([name, bytes]) => {
    const files = new DataTransfer();
    files.items.add(new File([new Uint8Array(bytes)], name));
    return files;
}"""
_ON_SCREEN = """(shape) => Array.from(shape.points, (point) => {
    const { x, y } = point.matrixTransform(shape.getScreenCTM());
    return [x, y];
})"""


class Server(NamedTuple):
    port: int
    file: Path | None

    @property
    def url(self):
        return f"http://127.0.0.1:{self.port}/"


def settle(page):
    """Wait until the page has shown all that it has asked the server for."""
    page.wait_for_function("() => document.body.dataset.busy === 'false'", timeout=_PATIENCE)


def click(page, name, role="button"):
    page.get_by_role(role, name=name, exact=True).click()
    settle(page)


def open_tab(page, name):
    click(page, name, "tab")


def choose(page, name):
    """Open a shipped rule."""
    if not page.is_visible("#gallery"):
        page.click("#browse")
    page.click(f"#families button[name={name}]")
    settle(page)


def start_new(page, title):
    if page.is_visible("#gallery"):
        click(page, "Close")
    page.click("#new")
    page.locator("#starter-cards button", has_text=title).click()
    settle(page)


def text_of(page):
    return page.input_value("#text")


def write(page, text):
    page.fill("#text", text)
    settle(page)


def expect_tiles(page, count):
    expect(page.locator("#summary")).to_contain_text(f": {count:,} tiles", timeout=_PATIENCE)


def tile_count(page):
    return int(re.search(r"([\d,]+) tiles?", page.inner_text("#summary"))[1].replace(",", ""))


def shown_share(page, color):
    """Return the share of the picture on the screen that has a colour."""
    page.locator("#picture").screenshot(path="shown.png")
    return share_of(pixels("shown.png"), color)


def control(page, head):
    """Return the control for a statement or an option, unfolded if need be."""
    found = page.locator(f'#panel .control[data-head="{head}"]')
    if not found.is_visible():
        page.locator("#panel details", has=page.locator(f'[data-head="{head}"]')).locator("summary").click()
    return found


def pick(page, head, word):
    """Choose a word, whether its control has buttons or a menu."""
    own = control(page, head)
    if own.get_by_role("button", name=word, exact=True).count():
        own.get_by_role("button", name=word, exact=True).click()
    else:
        own.locator("select").first.select_option(word)
    settle(page)


def middle_of(locator):
    """Return the middle of something on the screen, as a complex number with y down."""
    locator.scroll_into_view_if_needed()
    box = locator.bounding_box()
    return complex(box["x"] + box["width"] / 2, box["y"] + box["height"] / 2)


def grip(page, name):
    return page.locator(f'[data-grip="{name}"]')


def corners_of(locator):
    """Return the corners of a polygon of a board, on the screen."""
    locator.scroll_into_view_if_needed()
    return [complex(*point) for point in locator.evaluate(_ON_SCREEN)]


def click_at(page, point):
    page.mouse.click(point.real, point.imag)
    settle(page)


def hold_and_move(page, start, *stops):
    page.mouse.move(start.real, start.imag)
    page.mouse.down()
    for stop in stops:
        page.mouse.move(stop.real, stop.imag, steps=3)


def let_go(page):
    page.mouse.up()
    settle(page)


def drag(page, start, *stops):
    hold_and_move(page, start, *stops)
    let_go(page)


def drop(page, path, target="#picture"):
    files = page.evaluate_handle(_FILE, [Path(path).name, list(Path(path).read_bytes())])
    page.dispatch_event(target, "drop", {"dataTransfer": files})
    settle(page)


def downloaded(page, button, folder="."):
    with page.expect_download(timeout=_PATIENCE) as download:
        button.click()
    path = Path(folder, download.value.suggested_filename)
    download.value.save_as(path)
    return path


def made(page):
    """Download what Make offers, and check that its command makes the same file from the files that it names."""
    expect(page.locator("#report .error")).to_have_count(0)
    path = downloaded(page, page.locator("#download"), "downloads")
    for button in page.locator("#needs button").all():
        downloaded(page, button)
    program, arguments = page.input_value("#command").split(" ", 1)
    assert program == "rhomblang"
    cli(arguments)
    return path, Path(path.name)
