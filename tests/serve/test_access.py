"""Every screen of the studio passes axe-core, and fits a phone and a large monitor."""

import pytest

from tests.support.patches import ROOT
from tests.support.studio import choose, click, open_tab, start_new

pytestmark = pytest.mark.exhaustive

AXE = ROOT / ".venv/javascript/node_modules/axe-core/axe.min.js"
_SERIOUS_FINDINGS = """async () => (await axe.run({ resultTypes: ["violations"] })).violations
    .filter(({ impact }) => ["serious", "critical"].includes(impact))
    .flatMap(({ id, nodes }) => nodes.map(({ html }) => `${id}: ${html.slice(0, 150)}`))"""
_CUT_OFF = """() => [...document.querySelectorAll("button, input, select, textarea, .board > svg")]
    .filter((own) => own.checkVisibility())
    .filter((own) => {
        const { left, right } = own.getBoundingClientRect();
        const frame = (own.closest("#panel, dialog") ?? document.body).getBoundingClientRect();
        const spills = own.matches("button:not(.main)") && own.scrollWidth > own.clientWidth + 1;
        return left < frame.left || right > frame.right || spills;
    })
    .map((own) => own.outerHTML.slice(0, 150))"""


def screens(page):
    """Go through the screens, and yield the name of each while it is shown."""
    page.fill("#search", "monotile")
    yield "Gallery"
    choose(page, "hat")
    for tab in ("Rule", "Look", "Shape", "Art", "Make", "Study"):
        open_tab(page, tab)
        page.eval_on_selector_all("details", "all => all.forEach((own) => (own.open = true))")
        yield tab
    for dialog in ("Help", "Link", "New"):
        click(page, dialog)
        yield dialog
        page.keyboard.press("Escape")
    for starter in ("Draw tiles", "Colour squares", "Bend an edge"):
        start_new(page, starter)
        yield starter
    click(page, "Remove a step")
    if not page.is_visible("#text"):
        click(page, "Text")
    yield "An error"


@pytest.mark.parametrize("size", [(390, 780), (1920, 1080)])
def test_every_screen_is_accessible_and_nothing_is_cut_off(studio, size):
    studio.set_viewport_size({"width": size[0], "height": size[1]})
    studio.evaluate(AXE.read_text(encoding="utf-8"))
    faults = {name: studio.evaluate(_SERIOUS_FINDINGS) + studio.evaluate(_CUT_OFF) for name in screens(studio)}
    assert {name: found for name, found in faults.items() if found} == {}

    studio.evaluate("() => document.querySelector('header').append(document.createElement('input'))")
    assert studio.evaluate(_SERIOUS_FINDINGS)
    studio.evaluate("() => (document.querySelector('header input').style = 'flex: none; width: 2000px')")
    assert studio.evaluate(_CUT_OFF)
