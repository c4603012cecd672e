"""The sheet of a rule's choices: each dissection that the compiler can find, beside what it grows into."""

from __future__ import annotations

import itertools
import textwrap
from collections.abc import Sequence
from typing import NamedTuple

from rhomblang.compiler.children.choices import MAX_CHOICES, SearchedTile
from rhomblang.compiler.keys.table import parse
from rhomblang.compiler.printing import substitution_text
from rhomblang.compiler.program import Program
from rhomblang.drawing.figures.panels import IVORY, Panel, compose
from rhomblang.drawing.figures.supertiles import SupertilePainter
from rhomblang.drawing.page import Layout
from rhomblang.drawing.picture import Picture
from rhomblang.engine.supertiles.hierarchy import Hierarchy
from rhomblang.errors import Diagnostic, RhombError, Source, warn
from rhomblang.model.settings import Start

# With more choices than this, those that differ only by a symmetry of the parent or of its children share a row.
_FEW = 8


def _runs(numbers: Sequence[int]) -> str:
    """Write numbers in runs, such as `2, 5 to 9`."""
    runs = [[number for _, number in run] for _, run in itertools.groupby(enumerate(numbers), lambda at: at[1] - at[0])]
    texts: list[str] = []
    for run in runs:
        texts += [f"{run[0]} to {run[-1]}"] if len(run) > 2 else map(str, run)
    return ", ".join(texts)


def _chosen(program: Program, tile: SearchedTile, number: int) -> Program:
    return program.overridden([Source("--choices", f"choice {tile.name} = {number}", role="option")])


def _weighted_block(program: Program, tile: SearchedTile, number: int) -> str:
    """Write a choice out, as a block with a weight."""
    chosen = _chosen(program, tile, number)
    expanded = Source("--choices", substitution_text(chosen.substitution("a sheet"), chosen.settings, expanded=True))
    block = next(own for own in parse(expanded).statements if own.identity == ("dissect", tile.name.casefold()))
    return (
        f"# choice {tile.name} = {number}\n{block.span.text} weight 1{block.whole.text.removeprefix(block.span.text)}"
    )


def _row(program: Program, tile: SearchedTile, numbers: Sequence[int], generations: int | None) -> list[Panel]:
    """Draw the first of some choices, and what it grows into. The others are named under that."""
    choice = f"choice {tile.name} = {numbers[0]}"
    rule = _chosen(program, tile, numbers[0]).substitution("a sheet")
    if generations is None:
        generations = max(Hierarchy(rule, Start(tile.kind)).generation_of_about(80), 2)
    painter = SupertilePainter(rule, program.settings.style)
    first, *later = (painter.supertile(tile.kind, g) for g in sorted({1, max(generations, 1)}))
    others = textwrap.wrap(f"and by symmetry {_runs(numbers[1:])}", 28) if numbers[1:] else []
    return [first._replace(caption="\n".join([choice, *others])), *later]


class ChoiceSheet(NamedTuple):
    """`blocks` has the text of each choice that has a row, where a tile has several."""

    picture: Picture
    blocks: list[str]


def draw_choices(program: Program, kinds: Sequence[int], generations: int | None, layout: Layout) -> ChoiceSheet:
    searched = program.choices.searched if program.choices else {}
    tiles = [searched[kind] for kind in kinds if kind in searched]
    if not tiles:
        hint = "there are choices only for a named tile that has no `dissect` block"
        raise RhombError("no children were left for the compiler to choose", hint)
    rows = []
    blocks = []
    for tile in tiles:
        found, complete = tile.first_few(MAX_CHOICES)
        if not complete:
            message = f"the search for dissections of `{tile.name}` stopped at its bound, after {len(found)}"
            warn(Diagnostic(message, "others may exist, and can be written in a `dissect` block"))
        groups: dict[bytes, list[int]] = {}
        for number, poses in enumerate(found, 1):
            groups.setdefault(tile.silhouettes.layout(tile.kind, poses), []).append(number)
        # If they are few, each has a row of its own, and shows what it grows into.
        for numbers in groups.values() if len(found) > _FEW else [[number + 1] for number in range(len(found))]:
            rows.append(_row(program, tile, numbers, generations))
            blocks += [_weighted_block(program, tile, numbers[0])] if len(found) > 1 else []
    return ChoiceSheet(compose(f"{program.settings.name}: the choices", rows, layout, IVORY), blocks)
