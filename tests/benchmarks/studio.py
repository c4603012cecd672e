"""The studio in Chromium: how soon a control shows, against the last release, and how smoothly things drag."""

import contextlib
import statistics
import subprocess
import sys
import time

from playwright.sync_api import sync_playwright

from tests.benchmarks.measuring import RELEASE, RHOMBLANG, release, row
from tests.support.browser import find_chromium, launch
from tests.support.studio import choose, grip, let_go, middle_of, open_tab, settle, start_new

_VIEWPORT = {"width": 1280, "height": 760}
_PALETTES = ("ocean", "ember") * 8
# Both pages write their summary as they put the picture in. This gives the milliseconds until that has been painted.
_CHOOSE_AND_WAIT = """(menu, word) => new Promise((done) => {
    const start = performance.now();
    const painted = () => requestAnimationFrame(() => setTimeout(() => done(performance.now() - start)));
    new MutationObserver(painted).observe(document.getElementById("summary"), { childList: true });
    menu.value = word;
    for (const name of ["input", "change"]) menu.dispatchEvent(new Event(name, { bubbles: true }));
})"""
# While the mouse is down, this moves it round a circle for three seconds. It gives the frames to a second.
_CIRCLE = """(target, [x, y, radius]) => new Promise((done) => {
    const start = performance.now();
    let frames = 0;
    function frame() {
        const angle = ++frames / 30;
        const at = { clientX: x + radius * Math.sin(angle), clientY: y + radius * (1 - Math.cos(angle)) };
        target.dispatchEvent(new PointerEvent("pointermove", { pointerId: 1, isPrimary: true, ...at }));
        if (performance.now() < start + 3000) requestAnimationFrame(frame);
        else done(1000 * frames / (performance.now() - start));
    }
    requestAnimationFrame(frame);
})"""


@contextlib.contextmanager
def _served(browser, command, *arguments):
    with subprocess.Popen([*command, "serve", *arguments, "--port", "0"], stdout=subprocess.PIPE, text=True) as server:
        try:
            address = next(word for word in server.stdout.readline().split() if word.startswith("http"))
            with browser.new_page(viewport=_VIEWPORT) as page:
                page.goto(address)
                page.wait_for_selector("#picture > *")
                yield page
        finally:
            server.terminate()


def _milliseconds(menu, word):
    time.sleep(0.5)
    return menu.evaluate(_CHOOSE_AND_WAIT, word)


def _control_to_picture(browser, older, name):
    with _served(browser, [RHOMBLANG], name) as page, _served(browser, older, name) as old_page:
        open_tab(page, "Look")
        menus = [page.locator("[data-head=palette] select"), old_page.locator("#palette")]
        times = [[_milliseconds(menu, word) for menu in menus] for word in _PALETTES]
    ours, theirs = map(statistics.median, zip(*times, strict=True))
    measured = f"{ours / theirs:.2f}× the {theirs:.0f} ms of {RELEASE}: {ours:.0f} ms"
    row(f"From a control of the studio to the picture, for `{name}`", measured)


def _frame_rate(page, held, target, radius):
    start = middle_of(held)
    page.mouse.move(start.real, start.imag)
    page.mouse.down()
    return page.locator(target).evaluate(_CIRCLE, [start.real, start.imag, radius])


def _dragging(browser):
    with browser.new_page(viewport=_VIEWPORT) as page:
        empty = _frame_rate(page, page.locator("html"), "html", 1)
    with _served(browser, [RHOMBLANG]) as page:

        def measure(work, held, target, radius):
            rate = _frame_rate(page, held, target, radius)
            let_go(page)
            row(f"{work} in the studio", f"{rate / empty:.0%} of an empty page's {empty:.0f} frames a second")

        settle(page)
        for name in ("penrose", "hat"):
            choose(page, name)
            measure(f"Panning `{name}`", page.locator("#picture"), "#picture", 250)
        choose(page, "spectre")
        open_tab(page, "Shape")
        measure("Dragging a point of the spectre's side", grip(page, "point 2"), "#side-board", 15)
        start_new(page, "Bend an edge")
        measure("Dragging a step of an edge", grip(page, "step 2"), "#edge-board", 60)
        choose(page, "pinwheel")
        measure("Dragging a child of the pinwheel", grip(page, "child 1"), "#children-board", 40)


def studio():
    if not find_chromium():
        print("Chromium is not installed, so the studio is not measured.", file=sys.stderr)
        return
    with sync_playwright() as playwright, launch(playwright) as browser:
        if older := release():
            for name in ("penrose", "hat"):
                _control_to_picture(browser, older, name)
        _dragging(browser)
