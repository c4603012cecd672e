"""Named prototiles get their children: from a `dissect` block, or else by search."""

from __future__ import annotations

from collections.abc import Sequence

import attrs
import numpy as np

from rhomblang.compiler.children.backtrack import MAX_TRIALS, Backtracker, GaveUp
from rhomblang.compiler.children.whole import RhombFiller, carries_worms, check_size, describe
from rhomblang.compiler.children.worms import Obstacle
from rhomblang.compiler.edges import MAX_K, direction_of
from rhomblang.compiler.values import Mistakes, Names
from rhomblang.errors import Diagnostic, LimitError, RuleError, Span
from rhomblang.language.syntax import ChildNode, Statement
from rhomblang.model.boundary import describe_mismatch, mismatch
from rhomblang.model.substitution import Child, Dissection, Listed, Substitution

# Steps in all inflated boundaries together, times the length of an exact point.
MAX_BOUNDARIES = 20_000_000


def with_children(
    rule: Substitution, tiles: Sequence[Statement], blocks: Sequence[Statement], mistakes: Mistakes
) -> Substitution | None:
    """The finished rule, or None if some prototile is left without children."""
    steps = sum(len(rule.edges[side.edge].steps) for tile in rule.prototiles for side in tile.sides)
    if steps > (most := MAX_BOUNDARIES // max(rule.ring.degree, 20)):
        message = f"the inflated tiles have {steps:,} steps in all, over the limit of {most:,} for n = {rule.n}"
        raise LimitError(message, "use shorter edges or fewer tiles", tiles[-1].span)
    names = Names("tile", (tile.name for tile in rule.prototiles))
    found: dict[int, Dissection] = {}
    written: dict[int, Statement] = {}
    mistakes_before = len(mistakes.found)
    for block in blocks:
        with mistakes.noted():
            assert block.name is not None
            kind = names.find(block.name)
            written[kind] = block
            found[kind] = _read_block(rule, block, names, mistakes)
    if len(mistakes.found) > mistakes_before:
        return None
    if len(found) < len(tiles):
        search = _Search(rule)
        for kind, statement in enumerate(tiles):
            if kind not in found and not search.gave_up:
                with mistakes.noted():
                    found[kind] = search.dissect(kind, statement.span)
    nothing = Dissection.of([], rule.ring.degree)
    rule = attrs.evolve(rule, dissections=Listed(tuple(found.get(k, nothing) for k in range(len(tiles)))))
    for kind, block in written.items():
        with mistakes.noted():
            _check_block(rule, kind, block)
    return rule if len(mistakes.found) == mistakes_before else None


def _read_block(rule: Substitution, block: Statement, names: Names, mistakes: Mistakes) -> Dissection:
    children = []
    for node in block.children:
        with mistakes.noted():
            children.append(_read_child(rule, node, names))
        if node.turn and abs(node.turn.value) > rule.order:
            message = f"turn {node.turn.value} is over a full turn, and is read as {node.turn.value % rule.order}"
            hint = f"turns count in units of π/{rule.n}, not in degrees"
            mistakes.warnings.append(Diagnostic(message, hint, node.turn.span))
    return Dissection.of(children, rule.ring.degree)


def _read_child(rule: Substitution, node: ChildNode, names: Names) -> Child:
    hint = "`at` and `turn` take halves if the edge's steps are halves, and integers if not"
    kind = names.find(node.name)
    if node.turn is None and rule.halves:
        raise RuleError("this child needs a `turn`", hint, node.span)
    turn = direction_of(node.turn, rule.halves, hint) if node.turn else 0
    counts = []
    for times, _ in node.moves:
        if times and not (times.value.denominator == 1 and 0 < times.value <= MAX_K):
            message = f"a repeat count must be a whole number from 1 to {MAX_K:,}"
            raise RuleError(message, "`4*1` is four steps in direction 1", times.span)
        counts.append(int(times.value) if times else 1)
    steps = rule.ring.steps([direction_of(k, rule.halves, hint) for _, k in node.moves])
    offset = tuple((steps @ np.array(counts, np.int64)).tolist())
    return Child(kind, turn % rule.order, offset, -1 if node.minus else 1)


def _check_block(rule: Substitution, kind: int, block: Statement) -> None:
    name = rule.prototiles[kind].name
    for node, child in zip(block.children, rule.dissections[kind].kind.tolist(), strict=True):
        if rule.in_subset(kind) and not rule.in_subset(child):
            message = f"the rule leaves the {rule.subset} subset: {name} has the child {node.name.text}"
            raise RuleError(message, "use `subset = all`", node.span)
    stray = mismatch(rule, kind)
    if not len(stray):
        return
    wanted = rule.supertile_area(kind, 1)
    area = sum(sign * count * rule.area(k) for (k, sign), count in rule.dissections.tally(kind).items())
    hint = "the areas agree, so check the `at` and `turn` of the children there"
    if abs(area - wanted) > 1e-6:
        hint = f"their area is {area:.4g} but should be {wanted:.4g}, so a child is missing or extra"
    message = f"the children of `{name}` do not fit its inflated boundary: {describe_mismatch(rule, stray)}"
    raise RuleError(message, hint, block.span)


class _Search:
    """Worms where they are sure to be quick, and backtracking for all else."""

    def __init__(self, rule: Substitution) -> None:
        self.rule = rule
        self.gave_up = False
        self.backtracker = Backtracker(rule)
        all_worms = all(carries_worms(rule, kind) for kind in range(len(rule.prototiles)))
        self.filler = RhombFiller(rule) if all_worms else None

    def dissect(self, kind: int, span: Span) -> Dissection:
        rule, name = self.rule, self.rule.prototiles[kind].name
        by_hand = "write its children in a `dissect` block"
        if rule.area(kind) <= 0:
            raise RuleError(f"`{name}` is flat or negative, so positive children cannot fill it", by_hand, span)
        if self.filler:
            check_size(rule, span)
            filled = self.filler.dissect(kind)
            if isinstance(filled, Dissection):
                return filled
            if isinstance(filled, Obstacle) and filled.certain:
                raise RuleError(describe(rule, kind, filled), f"change the edge, or {by_hand}", span)
        try:
            found = self.backtracker.dissect(kind)
        except GaveUp:
            self.gave_up = True
            message = f"no dissection of `{name}` was found in {MAX_TRIALS:,} trials, though one may exist"
            raise RuleError(message, by_hand, span) from None
        if found is None:
            among = "these tiles" if rule.subset == "all" else f"the {rule.subset} tiles"
            message = f"there is no dissection of `{name}`: {among} cannot fill its inflated boundary"
            raise RuleError(message, f"check the edge types and primes, add a tile, or {by_hand}", span)
        return found
