"""What whoever prints the solids should know first."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

import numpy as np

from rhomblang.drawing.views import Scene
from rhomblang.errors import Diagnostic
from rhomblang.formats.options import SaveOptions
from rhomblang.formats.table import FORMATS, Format
from rhomblang.model.numbers.tolerances import ROUNDING
from rhomblang.option_names import option_name

# In millimetres. PrusaSlicer closes cracks under about 0.1 mm.
_NARROWEST_PRINTED_GAP = 0.15
# The most that the larger printers change between.
_MOST_FILAMENTS = 16


def advice_on_solids(scene: Scene, formats: Sequence[Format], options: SaveOptions) -> Iterator[Diagnostic]:
    patch = scene.patch
    places = patch.facts.places
    height_by = scene.style.height_by
    if options.view == "parts":
        return
    pen = scene.pen
    colors = len({pen.fills[number] for number in np.unique(pen.fill_numbers(pen.located(patch))).tolist()})
    if options.rise and height_by in ("none", "roof"):
        hint = "a roof rises by half of each edge" if height_by == "roof" else "add `height_by = color` or `random`"
        yield Diagnostic(f"{option_name('rise')} has no effect here", hint)
    if height_by == "color" and colors == 1:
        yield Diagnostic("`height_by = color` gives one height", "the tiles have one colour", places.get("height_by"))
    if FORMATS["3mf"] in formats and colors > _MOST_FILAMENTS:
        hint = "list the colours of your filaments, as in `palette = (white, tan, brown, black)`"
        yield Diagnostic(f"the 3MF has a part for each of {colors:,} colours", hint)
    gap = scene.workpieces.outlines.gap * scene.page.scale
    is_blank = height_by == "none" and (colors == 1 or not all(format_.has_colors for format_ in formats))
    if is_blank and len(patch) > 1 and gap < _NARROWEST_PRINTED_GAP - ROUNDING:
        apart = f"are only {gap:.2g} mm apart" if gap else "touch"
        message = f"the solids {apart}, so a slicer may join them into one blank slab"
        hint = f"set `gap` to {_NARROWEST_PRINTED_GAP}mm or more, or use {option_name('view', 'parts')}"
        yield Diagnostic(message, hint, places.get("gap"))
