"""A contact sheet: many tilings, each small, with a caption."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction

import attrs

from rhomblang.engine.patch import Progress
from rhomblang.engine.planning import plan_patch
from rhomblang.errors import RhombError
from rhomblang.figures.panels import Panel, compose
from rhomblang.model.rule import Rule
from rhomblang.model.settings import Crop, Settings
from rhomblang.output.page import Layout, Page
from rhomblang.output.pen import Pen
from rhomblang.output.picture import Picture
from rhomblang.output.views import net_layers

_SIDE = 16


def draw_contact_sheet(
    title: str, tilings: Sequence[tuple[Rule, Settings]], layout: Layout, progress: Progress
) -> Picture:
    rows = []
    for rule, settings in tilings:
        square = attrs.evolve(settings, crop=Crop("rect", (Fraction(_SIDE),) * 2), border="clip")
        try:
            patch = plan_patch(rule, square, max_tiles=4000)[0]
        except RhombError:
            # Some signed rules cover no square, or only with a great pile of tiles.
            patch = plan_patch(rule, attrs.evolve(settings, generations=1))[0]
        size = patch.bounds().size
        unit = _SIDE if patch.facts.window else max(size.real, size.imag)
        layers = net_layers(patch, Pen(settings.style, patch.shapes, Page(unit, unit, 1, 0j, 1)))
        # Larger than one panel, so that a long caption fits under it.
        rows.append([Panel(layers, settings.name, unit / 1.2)])
        progress(len(rows) / len(tilings))
    return compose(title, rows, layout, "#fcfaf5")
