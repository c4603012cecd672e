"""A contact sheet: many tilings, each small, with a caption."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction

import attrs

from rhomblang.drawing.figures.panels import Panel, compose
from rhomblang.drawing.layers import net_marks
from rhomblang.drawing.page import Layout, Page
from rhomblang.drawing.pen import Pen
from rhomblang.drawing.picture import Picture
from rhomblang.engine.planning.substitutions import plan_patch
from rhomblang.errors import RhombError
from rhomblang.model.progress import Progress
from rhomblang.model.rules.substitution import Substitution
from rhomblang.model.settings import Crop, Settings
from rhomblang.resolving.net import Net

_SIDE = 16


def draw_contact_sheet(
    title: str, tilings: Sequence[tuple[Substitution, Settings]], layout: Layout, progress: Progress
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
        layers = net_marks(Net(patch), Pen(settings.style, patch.shapes, Page(unit, unit, 1, 0j, 1)))
        # Larger than one panel, so that a long caption fits under it.
        rows.append([Panel(layers, settings.name, unit / 1.2)])
        progress(len(rows) / len(tilings))
    return compose(title, rows, layout, "#fcfaf5")
