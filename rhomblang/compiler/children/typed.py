"""The children of prototiles with typed edges: checking those that a block gives, and searching for the rest."""

from __future__ import annotations

from collections.abc import Mapping

from rhomblang.compiler.children import backtrack
from rhomblang.compiler.children.choices import Choices, GaveUp, Pose, Silhouettes, choose
from rhomblang.compiler.children.settling_typed import TypedShapes
from rhomblang.compiler.children.whole import RhombFiller, carries_worms, check_size, describe
from rhomblang.compiler.children.worms import Obstacle
from rhomblang.compiler.rules.compiled import may_mirror
from rhomblang.compiler.statements import Statements
from rhomblang.errors import Diagnostic, LimitError, RuleError, Span
from rhomblang.language.syntax import Statement
from rhomblang.model.numbers.tolerances import DISTINCT
from rhomblang.model.rules.boundary import describe_mismatch, mismatch
from rhomblang.model.rules.dissections import Dissection
from rhomblang.model.rules.substitution import Substitution
from rhomblang.model.rules.unit_substitution import UnitSubstitution

# Steps in all inflated boundaries together, times the length of an exact point.
MAX_BOUNDARIES = 20_000_000
MAX_DRAWN_CHILDREN = 5000
_MOST_BLAMED = 60
_BY_HAND = "write its children in a `dissect` block"


def check_block(rule: Substitution, kind: int, block: Statement) -> None:
    name = rule.prototiles[kind].name
    children = rule.dissections[kind]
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
    # shapely is slow to load, and is needed only once a block has failed.
    from rhomblang.compiler.children.misfit import block_error

    unmatched = Diagnostic(message, hint, block.span)
    if len(children) > MAX_DRAWN_CHILDREN:
        raise RuleError([unmatched])
    raise block_error(TypedShapes(rule).as_laid(kind, block), unmatched=unmatched)


def _worm_filler(rule: Substitution) -> RhombFiller | None:
    """Return a filler that goes by worms, where that is sure to be quick.

    Worms are sure to be quick where every prototile is a unit rhomb that carries them, and none is mirrored.
    """
    if not isinstance(rule, UnitSubstitution) or rule.prototiles[-1].mirrored:
        return None
    return RhombFiller(rule) if all(carries_worms(rule, kind) for kind in rule.kinds) else None


class Searcher:
    """Finds children by worms where it can, and by backtracking otherwise."""

    def __init__(self, statements: Statements, rule: Substitution) -> None:
        self.statements = statements
        self.rule = rule
        self.tiles = statements.every("tile")
        steps = sum(len(rule.edges[side.edge].steps) for kind in rule.kinds for side in rule.prototiles[kind].sides)
        if steps > (most := MAX_BOUNDARIES // max(rule.space.degree, 20)):
            message = f"the inflated tiles have {steps:,} steps in all, over the limit of {most:,} for n = {rule.n}"
            raise LimitError(message, "use shorter edges or fewer tiles", self.tiles[-1].span)
        self.mirrors = may_mirror(statements)
        self.backtracker = backtrack.Backtracker(rule, rule.kinds if self.mirrors else rule.written_kinds)
        self._filler = _worm_filler(rule)

    def search(self, written: Mapping[int, Dissection]) -> tuple[Choices | None, dict[int, Dissection]]:
        """Return the children of the prototiles that are not written, and the same exactly wherever worms found them.

        The written ones are in the points of the backtracker's ruler.
        """
        firsts = {}
        by_worms = {}
        for kind in (kind for kind in self.rule.written_kinds if kind not in written):
            span = self.tiles[kind].span
            try:
                with self.statements.mistakes.noted():
                    if filled := self._by_worms(kind, span):
                        by_worms[kind] = filled
                    firsts[kind] = self._poses(filled) if filled else self._by_backtracking(kind, span)
            except GaveUp:
                # All prototiles share the one bound, so the others would only fail too.
                name = self.rule.prototiles[kind].name
                trials = backtrack.MAX_TRIALS
                self.statements.fail(
                    f"no dissection of `{name}` was found in {trials:,} trials, though one may exist", _BY_HAND, span
                )
                break
        self.statements.stop_if_wrong()
        if not firsts and not self.statements.every("choice"):
            return None, {}
        poses = {kind: self._poses(children) for kind, children in written.items()}
        choices = choose(
            self.statements, self._silhouettes(), self.backtracker.arrangements, written=poses, firsts=firsts
        )
        self.statements.stop_if_wrong()
        return choices, {kind: filled for kind, filled in by_worms.items() if choices.poses[kind] == firsts[kind]}

    def _silhouettes(self) -> Silhouettes:
        prototiles = [self.rule.prototiles[kind] for kind in self.rule.kinds]
        return Silhouettes(
            corners=[self.backtracker.ruler.corners(tile.sides) for tile in prototiles],
            labels=[tile.label for tile in prototiles],
            images=[tile.image for tile in prototiles if tile.image is not None],
            inflation=self.rule.inflation,
        )

    def _poses(self, children: Dissection) -> list[Pose]:
        halves_turn = self.rule.halves_turn(1)
        turns = halves_turn * self.rule.space.units[children.turn]
        ats = halves_turn * self.backtracker.ruler.floats(children.offset)
        return list(map(Pose, children.kind.tolist(), turns.tolist(), ats.tolist()))

    def _by_worms(self, kind: int, span: Span) -> Dissection | None:
        """Fill a prototile by worms, or return None if they cannot tell."""
        if self._filler is None:
            return None
        check_size(self._filler.rule, span)
        filled = self._filler.dissect(kind)
        if isinstance(filled, Obstacle) and filled.certain:
            raise RuleError(describe(self._filler.rule, kind, filled), f"change the edge, or {_BY_HAND}", span)
        return filled if isinstance(filled, Dissection) else None

    def _by_backtracking(self, kind: int, span: Span) -> list[Pose]:
        rule = self.rule
        name = self.rule.prototiles[kind].name
        if rule.area(kind) <= 0:
            raise RuleError(f"`{name}` is flat or negative, so positive children cannot fill it", _BY_HAND, span)
        found = self.backtracker.dissect(kind)
        if found is None:
            among = "these tiles" if rule.subset == "all" else f"the {rule.subset} tiles"
            message = f"there is no dissection of `{name}`: {among} cannot fill its inflated boundary"
            mirror = "" if self.mirrors else "allow mirrored children with `mirrors = yes`, "
            raise RuleError(message, f"{mirror}check the edge types and primes, add a tile, or {_BY_HAND}", span)
        return found
