"""The sheet of a rule's choices: each dissection that the compiler can find, beside what it grows into."""

from __future__ import annotations

from collections.abc import Sequence

from rhomblang.compiler.children.choices import MAX_CHOICES
from rhomblang.compiler.program import Program
from rhomblang.drawing.figures.panels import IVORY, compose
from rhomblang.drawing.figures.supertiles import SupertilePainter
from rhomblang.drawing.page import Layout
from rhomblang.drawing.picture import Picture
from rhomblang.engine.hierarchy import Hierarchy
from rhomblang.errors import Diagnostic, RhombError, Source, warn
from rhomblang.model.settings import Start


def draw_choices(program: Program, kinds: Sequence[int], generations: int | None, layout: Layout) -> Picture:
    searched = program.choices.searched if program.choices else {}
    tiles = [searched[kind] for kind in kinds if kind in searched]
    if not tiles:
        hint = "there are choices only for a named tile that has no `dissect` block"
        raise RhombError("no children were left for the compiler to choose", hint)
    rows = []
    for tile in tiles:
        found, complete = tile.first_few(MAX_CHOICES)
        if not complete:
            message = f"the search for dissections of `{tile.name}` stopped at its bound, after {len(found)}"
            warn(Diagnostic(message, "others may exist, and can be written in a `dissect` block"))
        for number in range(1, len(found) + 1):
            choice = f"choice {tile.name} = {number}"
            rule = program.overridden([Source("--choices", choice, role="option")]).rule
            painter = SupertilePainter(rule, program.settings.style)
            grown = (
                max(Hierarchy(rule, Start(tile.kind)).generation_of_about(80), 2)
                if generations is None
                else generations
            )
            first, *later = (painter.supertile(tile.kind, g) for g in sorted({1, max(grown, 1)}))
            rows.append([first._replace(caption=choice), *later])
    return compose(f"{program.settings.name}: the choices", rows, layout, IVORY)
