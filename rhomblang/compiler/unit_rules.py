"""Named prototiles get their children: from a `dissect` block, or else by search."""

from __future__ import annotations

import attrs
import numpy as np

from rhomblang.compiler.children import backtrack
from rhomblang.compiler.children.choices import Choices, GaveUp, Pose
from rhomblang.compiler.children.whole import RhombFiller, carries_worms, check_size, describe
from rhomblang.compiler.children.worms import Obstacle
from rhomblang.compiler.compiled import Compiled, blocks_by_kind, has_mirrored_child, may_mirror
from rhomblang.compiler.edges import MAX_K, EdgeWalks, direction_of, edge_names, repeats_of
from rhomblang.compiler.mirrors import Mirrors
from rhomblang.compiler.statements import Statements
from rhomblang.compiler.values import Names
from rhomblang.errors import LimitError, RuleError, Span
from rhomblang.language.syntax import ChildNode, Statement
from rhomblang.model.boundary import describe_mismatch, mismatch
from rhomblang.model.columns import transform
from rhomblang.model.substitution import Child, Dissection, Listed, Prototile, Substitution
from rhomblang.model.tolerances import DISTINCT
from rhomblang.model.vector_substitution import Shaped

# Steps in all inflated boundaries together, times the length of an exact point.
MAX_BOUNDARIES = 20_000_000
_MOST_BLAMED = 60


def has_mirrors(statements: Statements) -> bool:
    """Whether typed edges and prototiles need their mirror images."""
    steps = [step for s in statements.every("edge", "tile") if s.walk for step in s.walk.steps]
    steps += [step for block in statements.every("dissect") for child in block.children for step in child.moves]
    return may_mirror(statements) or has_mirrored_child(statements.every("dissect")) or any(s.mirrored for s in steps)


def compile_named(statements: Statements, n: int, walks: EdgeWalks, tiles: list[Prototile], subset: str) -> Compiled:
    """For unit sides."""
    edges, count = walks.edges, len(tiles)
    if has_mirrors(statements):
        mirrors = Mirrors(edges, n, walks.halves, wanted=True)
        edges, tiles = mirrors.edges, [attrs.evolve(tile, sides=mirrors.resolved(tile.sides)) for tile in tiles]
        tiles += [mirrors.prototile(tile) for tile in tiles]
    rule = Substitution(n, walks.halves, edges, tuple(tiles), subset=subset)
    searcher, names = Searcher(statements, rule), Names("tile", (tile.name for tile in tiles[:count]))
    blocks = blocks_by_kind(statements, "dissect", names)
    found = {kind: _read_block(statements, rule, block, names) for kind, block in blocks.items()}
    statements.stop_if_wrong()
    # A block's own mistakes are worth hearing of even if another tile has no dissection.
    nothing = Dissection.of([], rule.space.degree)
    partial = attrs.evolve(rule, dissections=Listed(tuple(found.get(kind, nothing) for kind in rule.kinds)))
    for kind, block in blocks.items():
        with statements.mistakes.noted():
            check_block(partial, kind, block)
    for kind, poses in searcher.search(found).items():
        found[kind] = searcher.filled[kind] if poses[0].exact is None else searcher.backtracker.dissection(poses)
    dissections = [found[kind] for kind in range(count)]
    dissections += [_mirrored(rule, children) for children in dissections[: len(tiles) - count]]
    return Compiled(attrs.evolve(rule, dissections=Listed(tuple(dissections))), searcher.choices)


def _mirrored(rule: Substitution, children: Dissection) -> Dissection:
    count = len(rule.prototiles)
    offset = transform(rule.ring.steps(-np.arange(rule.ring.degree) - rule.halves), children.offset)
    return Dissection(
        (children.kind + count // 2) % count, (-children.turn - rule.halves) % rule.order, offset, children.sign
    )


def _read_block(statements: Statements, rule: Substitution, block: Statement, names: Names) -> Dissection:
    children, edges = [], edge_names(statements.every("edge"))
    for node in block.children:
        with statements.mistakes.noted():
            children.append(_read_child(rule, node, names, edges))
        if node.turn and abs(node.turn.value) > rule.order:
            message = f"turn {node.turn.value} is over a full turn, and is read as {node.turn.value % rule.order}"
            statements.warn(message, f"turns count in units of π/{rule.n}, not in degrees", node.turn.span)
    return Dissection.of(children, rule.ring.degree)


def _read_child(rule: Substitution, node: ChildNode, names: Names, edges: Names) -> Child:
    hint = "`at` and `turn` take halves if the edge's steps are halves, and integers if not"
    kind = names.find(node.name) + (len(names.names) if node.mirror else 0)
    if pair := node.point or node.toward:
        advice = "use a walk and `turn`, as in `at (0, 2) turn 3`, or leave out `edge` and give `inflation`"
        raise RuleError("`at point` and `toward` are not for tiles with unit sides", advice, pair.span)
    if node.turn is None and rule.halves:
        raise RuleError("this child needs a `turn`", hint, node.span)
    turn = direction_of(node.turn, rule.halves, hint) if node.turn else 0
    for move in node.moves:
        if move.edge:
            edges.find(move.edge)
    counts = np.array([repeats_of(move, MAX_K) for move in node.moves], np.int64)
    steps = rule.ring.steps([direction_of(move.k, rule.halves, hint) for move in node.moves if move.k])
    return Child(kind, turn % rule.order, tuple((steps @ counts).tolist()), -1 if node.minus else 1)


def check_block(rule: Substitution, kind: int, block: Statement) -> None:
    name, children = rule.prototiles[kind].name, rule.dissections[kind]
    for node, child in zip(block.children, children.kind.tolist(), strict=True):
        if rule.in_subset(kind) and not rule.in_subset(child):
            message = f"the rule leaves the {rule.subset} subset: {name} has the child {node.name.text}"
            raise RuleError(message, "use `subset = all`", node.span)
    stray = mismatch(rule, kind)
    if not len(stray):
        return
    wanted = rule.supertile_area(kind, 1)
    area = sum(sign * count * rule.area(k) for (k, sign), count in rule.dissections.tally(kind).items())
    hint = f"their area is {area:.4g} but should be {wanted:.4g}, so a child is missing or extra"
    if abs(area - wanted) < DISTINCT:
        hint = "the areas agree, so check the `at` and `turn` of the children there"
        if 0 < len(children) <= _MOST_BLAMED:
            worst = min(range(len(children)), key=lambda place: len(mismatch(rule, kind, without=place)))
            hint += f", above all on line {block.children[worst].span.line}"
    message = f"the children of `{name}` do not fit its inflated boundary: {describe_mismatch(rule, stray)}"
    raise RuleError(message, hint, block.span)


class Searcher:
    """Worms where they are sure to be quick, and backtracking for all else."""

    def __init__(self, statements: Statements, rule: Substitution) -> None:
        self.statements, self.rule, self.tiles = statements, rule, statements.every("tile")
        steps = sum(len(rule.edges[side.edge].steps) for kind in rule.kinds for side in rule.prototiles[kind].sides)
        if steps > (most := MAX_BOUNDARIES // max(rule.space.degree, 20)):
            message = f"the inflated tiles have {steps:,} steps in all, over the limit of {most:,} for n = {rule.n}"
            raise LimitError(message, "use shorter edges or fewer tiles", self.tiles[-1].span)
        self.mirrors = may_mirror(statements)
        self.backtracker = backtrack.Backtracker(rule, rule.kinds if self.mirrors else range(len(self.tiles)))
        self.choices: Choices | None = None
        # The dissections that worms gave.
        self.filled: dict[int, Dissection] = {}
        self._gave_up = False
        by_worms = not isinstance(rule, Shaped) and not rule.prototiles[-1].mirrored
        self._filler = RhombFiller(rule) if by_worms and all(carries_worms(rule, k) for k in rule.kinds) else None

    def search(self, given: dict[int, Dissection]) -> dict[int, list[Pose]]:
        """The children of the prototiles that are not given. Those are in the points of the backtracker's ruler."""
        firsts = {}
        for kind, tile in enumerate(self.tiles):
            if kind not in given and not self._gave_up:
                with self.statements.mistakes.noted():
                    firsts[kind] = self._first(kind, tile.span)
        self.statements.stop_if_wrong()
        if not firsts and not self.statements.every("choice"):
            return {}
        prototiles = [self.rule.prototiles[kind] for kind in self.rule.kinds]
        corners = [self.backtracker.ruler.corners(tile.sides) for tile in prototiles]
        self.choices = Choices(self.tiles, corners, [tile.label for tile in prototiles], self.rule.inflation)
        self.choices.poses = {kind: self._poses(children) for kind, children in given.items()}
        self.choices.choose(self.statements, firsts, self.backtracker.arrangements)
        self.statements.stop_if_wrong()
        return {kind: self.choices.poses[kind] for kind in firsts}

    def _poses(self, children: Dissection) -> list[Pose]:
        halves_turn = self.rule.halves_turn(1)
        turns, ats = (
            halves_turn * self.rule.space.units[children.turn],
            halves_turn * self.backtracker.ruler.floats(children.offset),
        )
        return list(map(Pose, children.kind.tolist(), turns.tolist(), ats.tolist()))

    def _first(self, kind: int, span: Span) -> list[Pose]:
        rule, name = self.rule, self.rule.prototiles[kind].name
        by_hand = "write its children in a `dissect` block"
        if rule.area(kind) <= 0:
            raise RuleError(f"`{name}` is flat or negative, so positive children cannot fill it", by_hand, span)
        if self._filler:
            check_size(rule, span)
            filled = self._filler.dissect(kind)
            if isinstance(filled, Dissection):
                self.filled[kind] = filled
                return self._poses(filled)
            if isinstance(filled, Obstacle) and filled.certain:
                raise RuleError(describe(rule, kind, filled), f"change the edge, or {by_hand}", span)
        try:
            found = self.backtracker.dissect(kind)
        except GaveUp:
            self._gave_up = True
            message = f"no dissection of `{name}` was found in {backtrack.MAX_TRIALS:,} trials, though one may exist"
            raise RuleError(message, by_hand, span) from None
        if found is None:
            among = "these tiles" if rule.subset == "all" else f"the {rule.subset} tiles"
            message = f"there is no dissection of `{name}`: {among} cannot fill its inflated boundary"
            mirror = "" if self.mirrors else "allow mirrored children with `mirrors = yes`, "
            raise RuleError(message, f"{mirror}check the edge types and primes, add a tile, or {by_hand}", span)
        return found
