"""Supertiles of positive tiles of any shape, for a rule's sheet and for the sheet of its choices."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from rhomblang.compiler.children.choices import MAX_CHOICES
from rhomblang.compiler.program import Program
from rhomblang.drawing.decorations import chevrons
from rhomblang.drawing.figures.panels import INK, IVORY, Panel, compose, line, tints
from rhomblang.drawing.page import Layout, Page
from rhomblang.drawing.pen import Pen, palette_of
from rhomblang.drawing.picture import Label, Mark, Picture
from rhomblang.engine.hierarchy import Hierarchy
from rhomblang.engine.planned_tiles import PlannedTiles
from rhomblang.engine.planning import plan_patch
from rhomblang.errors import Diagnostic, RhombError, Source, warn
from rhomblang.model.columns import Array, by_value
from rhomblang.model.settings import Settings, Start, Style
from rhomblang.model.substitution import Substitution

# Marks on more tiles than this are too small to read.
_MOST_MARKED = 45
# Half an arrowhead, which shows both the turn and the hand of a tile.
_FLAG = np.array([-0.5, 0.5, 0.1 + 0.35j])


def supertile_row(
    rule: Substitution,
    settings: Settings,
    kind: int,
    generations: Sequence[int],
    labels: bool = False,
    outline: bool = False,
) -> list[Panel]:
    """With a finish, the tiles have the colours of the prototiles that hold them."""
    names = list(dict.fromkeys(rule.prototiles[k].label for k in rule.kinds))
    palette = tints(palette_of(settings.style).colors, len(names))
    colors = (*zip(names, palette, strict=False), *settings.style.colors)
    style = Style(palette, colors, "ancestor" if rule.finish_levels else "type", stroke_color=INK)
    panels = []
    for generation in generations:
        patch = plan_patch(rule, Settings("", Start(kind), generation, style=style))[0]
        size = patch.bounds().size
        unit = max(size.real, size.imag) * (1 if generation else min(rule.inflation, 1.8))
        pen = Pen(style, patch.shapes, Page(1.6 * unit, 1.6 * unit, 1, 0j, 1))
        fills = [] if outline else pen.tiles(patch.shapes.located(patch.tiles))
        marked = not outline and len(patch) <= _MOST_MARKED
        marks = _poses(patch, unit) if marked and not labels and not rule.finish_levels else []
        if rule.finish_levels and generation:
            marks.append(line(patch.supertile_borders(0), "holders", unit / 170))
        marks.append(line(patch.supertile_borders(generation), "outline", unit / 110))
        caption = f"generation {generation}" if generation else rule.prototiles[kind].name
        panels.append(Panel([fills, marks], caption, unit, _names(patch) if marked and labels else []))
    return panels


def _poses(patch: PlannedTiles, unit: float) -> list[Mark]:
    """Arrows on typed edges, or else a flag along each tile's first side."""
    shapes, rule = patch.shapes, patch.rule
    rows = []
    for kind, places in by_value(shapes.kinds(patch.tiles.code)):
        for corners in shapes.polygons(patch.tiles[places])[:, : shapes.corner_count[kind]]:
            arrows = chevrons(corners, shapes.sides[kind], rule.undirected, min(unit / 3, shapes.size))
            first = np.sign(corners[-1 if shapes.mirrored[kind] else 1] - corners[0])
            flag = (_FLAG.conj() if shapes.mirrored[kind] else _FLAG) * first * 2 * shapes.areas[kind]
            rows += list(arrows) if len(arrows) else [_inner_point(corners) + flag / shapes.perimeters[kind]]
    return [line(np.array(rows), "arrows", unit / 170)]


def _inner_point(corners: Array) -> complex:
    import shapely

    circle = shapely.maximum_inscribed_circle(shapely.Polygon(np.column_stack([corners.real, corners.imag])))
    return complex(*circle.coords[0])


def _names(patch: PlannedTiles) -> list[Label]:
    shapes, kinds = patch.shapes, patch.shapes.kinds(patch.tiles.code)
    return [
        Label(shapes.labels[shapes.label_of[kind]], _inner_point(corners), 0.16 * shapes.size)
        for kind, corners in zip(kinds, shapes.polygons(patch.tiles), strict=True)
    ]


def draw_choices(program: Program, kinds: Sequence[int], generations: int | None, layout: Layout) -> Picture:
    """Each dissection that the compiler can find, beside what it grows into."""
    choices = program.choices
    searched = [kind for kind in kinds if choices and kind in choices.searched]
    if choices is None or not searched:
        hint = "there are choices only for a named tile that has no `dissect` block"
        raise RhombError("no children were left for the compiler to choose", hint)
    rows = []
    for kind in searched:
        found, complete = choices.first_few(kind, MAX_CHOICES)
        name = choices.name(kind)
        if not complete:
            message = f"the search for dissections of `{name}` stopped at its bound, after {len(found)}"
            warn(Diagnostic(message, "others may exist, and can be written in a `dissect` block"))
        for number in range(1, len(found) + 1):
            rule = program.overridden([Source("--choices", f"choice {name} = {number}")]).rule
            grown = max(Hierarchy(rule, Start(kind)).generation_of_about(80), 2) if generations is None else generations
            first, *later = supertile_row(rule, program.settings, kind, sorted({1, max(grown, 1)}))
            rows.append([first._replace(caption=f"choice {name} = {number}"), *later])
    return compose(f"{program.settings.name}: the choices", rows, layout, IVORY)
