"""The values of the main keys, as the job `picture` gives them, and which numbers of a rule are free to change."""

from __future__ import annotations

import contextlib
from typing import Any

from rhomblang.compiler.keys.style import COLORINGS
from rhomblang.compiler.program import Program
from rhomblang.drawing.pen import Pen
from rhomblang.engine.tiles.grown import GrownTiles
from rhomblang.errors import RhombError
from rhomblang.language.source import source_of
from rhomblang.model.settings import DECORATIONS, Style
from rhomblang.serve.controls.setting_parts import lets_in
from rhomblang.tilers.tiler import tiler_of

_MOST_SLIDERS = _MOST_PICKERS = 12


def free_lets(program: Program) -> list[str]:
    """List the `let`s that can have other values. Many are fixed by the need for the tiles to fit."""
    free = []
    for name, value in list(lets_in(program.statements).items())[:_MOST_SLIDERS]:
        for other in (1.07 * value + 0.01, round(value) + 1):
            with contextlib.suppress(RhombError):
                program.overridden([source_of(f"let {name} = {other:.2f}", "control")])
                free.append(name)
                break
    return free


def _colors(pen: Pen) -> dict[str, str]:
    """Return the colours, by the key that sets each, or by its place in the palette.

    A picker has no place for how opaque one is.
    """
    colors = {f"color {name}": fill for name, fill in zip(pen.painted[:_MOST_PICKERS], pen.fills, strict=False)}
    if not colors and len(pen.fills) <= _MOST_PICKERS:
        colors = {f"palette {number}": fill for number, fill in enumerate(pen.fills, 1)}
    colors["background"] = pen.background
    return {key: color[:7] for key, color in colors.items()}


def _lengths(style: Style, pen: Pen) -> dict[str, Any]:
    """Return the ranges of the sliders. Sliders count in edge lengths, and reach as far as suits the thinnest tile."""
    gap = pen.workpieces.outlines.gap if pen.workpieces else 0
    return {
        "gap": {"value": gap, "max": max(round(pen.thinnest, 2), gap, 0.01)},
        "stroke": {
            "value": pen.width,
            "max": max(round(pen.thinnest, 2), pen.width, 0.01),
            "color": style.stroke_color,
        },
    }


def controls_of(program: Program, pen: Pen, patch: GrownTiles, *, moved: bool) -> dict[str, Any]:
    rule = program.rule
    settings = program.settings
    style = program.settings.style
    shapes = patch.shapes
    edges = {side.edge for sides in shapes.sides.values() for side in sides}
    useless = {
        "handedness": not shapes.has_mirrors,
        "map": patch.stack is not None,
        "ancestor": True,
        "arrows": edges <= rule.undirected,
    }
    offers = tiler_of(rule).offers()
    ancestors = [f"ancestor {level}" for level in offers.supertile_levels]
    return {
        "variant": offers.variant,
        "subset": offers.subset,
        # A subset that the file names can still be changed.
        "hidden": [key for key in offers.fixed if key != "subset" or key not in settings.places],
        "letRange": offers.let_range,
        "n": rule.n,
        "generations": settings.generations,
        "chosen": None if moved else patch.facts.generations,
        "palette": style.palette if isinstance(style.palette, str) else "own",
        "color_by": f"ancestor {style.ancestor}" if style.color_by == "ancestor" else style.color_by,
        "decorate": style.decorations[0].name if style.decorations else "none",
        "sides": style.sides if patch.stack is None else None,
        "words": {
            "color_by": [word for word in COLORINGS if not useless.get(word)] + ancestors,
            "decorate": [word for word in DECORATIONS if not useless.get(word)],
            "start": offers.starts,
        },
        "lets": lets_in(program.statements),
        "colors": _colors(pen),
        "ranges": _lengths(style, pen) | {"rotate": {"value": float(settings.rotate), "max": 360}},
    }
