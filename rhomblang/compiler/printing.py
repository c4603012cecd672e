"""Whole rules back to text that reads as the same rule."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import attrs

from rhomblang.compiler.keys.table import SETTING_KEYS
from rhomblang.errors import LimitError, spoken
from rhomblang.language.printer import (
    block_text,
    bracketed,
    child_text,
    edge_text,
    number_text,
    typed_edge_text,
    typed_walk_text,
)
from rhomblang.model.rules.dissections import Child
from rhomblang.model.rules.multigrid import Multigrid
from rhomblang.model.rules.prototiles import Alias, directions, rhomb_directions
from rhomblang.model.rules.substitution import PaperForm, Substitution
from rhomblang.model.rules.tile_source import TileSource
from rhomblang.model.settings import COLORED_PARTS, Settings

MAX_PRINTED_CHILDREN = 2_000_000


class _RuleText(NamedTuple):
    """The statements that go before the settings, the blocks that go after them, and the types that they name."""

    definitions: list[str]
    blocks: list[str]
    labels: set[str]


def _file_text(rule: TileSource, settings: Settings, definitions: Sequence[str], blocks: Sequence[str] = ()) -> str:
    """Put the name first, then what defines the rule, then the other settings, and the long blocks last."""
    name, *others = (line for key in SETTING_KEYS for line in key.lines(settings, rule))
    return "\n".join([name, *definitions, *others, *blocks]) + "\n"


def substitution_text(rule: Substitution, settings: Settings, *, expanded: bool = False) -> str:
    """Print a rule, in the paper's form if it has one. With `expanded`, every child is written out regardless."""
    definitions, blocks, labels = _rule_text(rule, settings.start.kind, expanded)
    if rule.subset != "all":
        definitions.append(f"subset = {rule.subset}")
    start = _name_of(rule, settings.start.kind) if blocks else rule.prototiles[settings.start.kind].name
    definitions.append(f"start = {settings.start.written(start)}")
    colors = tuple(color for color in settings.style.colors if color[0] in {*labels, *COLORED_PARTS})
    motifs = tuple(motif for motif in settings.style.motifs if motif.type_name in labels)
    style = attrs.evolve(settings.style, colors=colors, motifs=motifs)
    return _file_text(rule, attrs.evolve(settings, style=style), definitions, blocks)


def multigrid_text(grid: Multigrid, settings: Settings, *, expanded: bool = False) -> str:
    """Print a multigrid. With `expanded`, the periods of an approximant are written out."""
    definitions = list(grid.statements)
    if expanded and grid.periods:
        definitions = [line for line in definitions if not line.casefold().startswith(("approximant", "periods"))]
        definitions.append(f"periods = {grid.periods}")
    if settings.start.plane is not None:
        definitions.append("start = plane")
    return _file_text(grid, settings, definitions)


def _rule_text(rule: Substitution, start: int, expanded: bool) -> _RuleText:
    labels = {tile.label for tile in rule.prototiles}
    if written := rule.as_written:
        return _RuleText(
            [*written.statements, *(written.exact_blocks if expanded else written.open_statements)], [], labels
        )
    if rule.paper and not expanded:
        return _RuleText(list(_paper_form(rule, rule.paper)), [], labels)
    # An alias is written as the prototile that it equals, so it is needed only to start from.
    kinds = [kind for kind in rule.written_kinds if rule.canonical(kind) == Alias(kind, 0, 1) or kind == start]
    labels = {rule.prototiles[rule.canonical(kind).kind].label for kind in kinds}
    return _RuleText(list(_definitions(rule, kinds)), _blocks(rule, kinds), labels)


def _paper_form(rule: Substitution, form: PaperForm) -> Iterator[str]:
    yield f"n = {rule.n}"
    yield f"edge = {edge_text(form.steps, rule.halves)}"
    if form.schedule != "a":
        yield f"variant = {' '.join(form.schedule)}"
    if form.whole:
        yield "dissection = whole"
    if form.corners != "any":
        yield f"corners = {form.corners}"


def _name_of(rule: Substitution, kind: int) -> str:
    """Return the name to print for a prototile.

    A negative start has the type of the positive tile that it is minus, and must keep it when written out.
    """
    positive = rule.canonical(kind).kind
    return rule.prototiles[positive].name + ("" if positive == kind else ".negative")


def _definitions(rule: Substitution, kinds: Sequence[int]) -> Iterator[str]:
    yield f"n = {rule.n}"
    if rule.prototiles[-1].mirrored:
        yield "mirrors = yes"
    for edge in rule.edges:
        if not edge.mirrored:
            yield f"edge {edge.name} = {typed_walk_text(rule, edge.steps, rule.written)}"
    for kind in kinds:
        sides = rule.prototiles[kind].sides
        s = rule.prototiles[kind].angle(rule.n)
        if directions(sides) == [direction % rule.order for direction in rhomb_directions(s, rule.n)]:
            marks = bracketed([typed_edge_text(rule, side) for side in sides])
            yield f"tile {_name_of(rule, kind)} = rhomb {s} {marks}"
        else:
            yield f"tile {_name_of(rule, kind)} = {typed_walk_text(rule, sides)}"


def _blocks(rule: Substitution, kinds: Sequence[int]) -> list[str]:
    count = sum(rule.dissections.tally(kind).total() for kind in kinds)
    if count > MAX_PRINTED_CHILDREN:
        raise LimitError(
            f"this rule has {spoken(count)} children, over the limit of {MAX_PRINTED_CHILDREN:,} for printing",
            "use a shorter edge or a smaller n",
        )
    blocks = []
    for kind in kinds:
        weights = rule.weights(kind)
        for fixed, weight in zip(rule.by_block, weights, strict=False):
            children = [_child(rule, child) for child in fixed.dissections[kind] if rule.canonical(child.kind).sign]
            head = f"dissect {_name_of(rule, kind)}" + (f" weight {number_text(weight)}" if len(weights) > 1 else "")
            blocks.append("\n" + block_text(head, children))
    return blocks


def _child(rule: Substitution, child: Child) -> str:
    """Print one child. Its offset is a count of unit steps in each of the first directions."""
    alias = rule.canonical(child.kind)
    tile = rule.prototiles[alias.kind]
    turn = rule.written((child.turn + alias.turn) % rule.order)
    moves: list[str] = []
    for direction, count in enumerate(child.offset):
        k = str(rule.written(direction if count > 0 else direction + rule.n))
        moves += [f"{abs(count)}*{k}"] if abs(count) > 3 else [k] * abs(count)
    return child_text(tile.name, bracketed(moves), f"turn {turn}", mirrored=tile.mirrored, sign=child.sign * alias.sign)
