"""Random rules: a tile may have several blocks, each with a weight."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Sequence
from fractions import Fraction

import attrs

from rhomblang.compiler.rules.compiled import Compiled
from rhomblang.compiler.statements import Statements
from rhomblang.errors import LimitError, RuleError, listed
from rhomblang.language.syntax import Statement
from rhomblang.model.rules.dissections import Chances, Dissections
from rhomblang.model.rules.substitution import Substitution

MAX_BLOCKS = 60
# A block with less of its tile's weight than this could never be drawn by a hash of 64 bits.
_LEAST_SHARE = Fraction(1, 10**12)


def _blocks_by_tile(statements: Statements) -> dict[str, list[Statement]]:
    found: dict[str, list[Statement]] = {}
    for block in statements.every("dissect", "block"):
        found.setdefault(block.identity[1], []).append(block)
    return found


def count_rounds(statements: Statements) -> int:
    """Return the most blocks that any tile has."""
    return 1 + max((block.alternative for block in statements.alternatives), default=0)


def _counts(block: Statement) -> Counter[str]:
    names = [child.name for child in block.children] + [word for row in block.rows for word in row]
    return Counter(name.folded for name in names)


def _described(counts: Counter[str]) -> str:
    return listed(f"{count} × {name}" for name, count in sorted(counts.items())) if counts else "nothing"


def check_weights(statements: Statements) -> None:
    """Check all that can be told from the text of the blocks."""
    for blocks in _blocks_by_tile(statements).values():
        first, *later = blocks
        if len(blocks) > MAX_BLOCKS:
            raise LimitError(f"a tile may have up to {MAX_BLOCKS} blocks", "use fewer", blocks[-1].span)
        weights = [block.weight for block in blocks if block.weight]
        total = sum(weight.value for weight in weights)
        for weight in weights:
            if weight.value <= 0:
                hint = "give a number such as 1 or 1/3, or take the block out"
                statements.fail(f"a weight must be above 0, not {weight.span.text[:40]}", hint, weight.span)
            elif weight.value < _LEAST_SHARE * total:
                statements.fail("this weight is under 10⁻¹² of the sum for its tile", "take the block out", weight.span)
        if first.weight and not later:
            statements.warn("this `weight` has no effect", "the tile has no other block", first.weight.span)
        for block in later:
            if _counts(block) != _counts(first):
                message = (
                    f"this block holds {_described(_counts(block))}, but the first holds {_described(_counts(first))}"
                )
                statements.fail(message, "all the blocks of a tile must hold equally many of each tile", block.span)
    statements.stop_if_wrong()


def with_chances(rule: Substitution, statements: Statements, alternatives: Sequence[Dissections]) -> Substitution:
    """Return a rule with its later blocks, which have each been proved."""
    if not alternatives:
        return rule
    by_tile = _blocks_by_tile(statements)
    weights = []
    for kind in rule.kinds:
        blocks = by_tile.get(rule.prototiles[rule.prototiles[kind].base].name.casefold(), [])
        weights.append(tuple(block.weight.value for block in blocks if block.weight) or (Fraction(1),))
    subtracts = any(child.minus for block in statements.every("dissect") for child in block.children)
    if subtracts or not (rule.finish_levels or all(rule.area(kind) > 0 for kind in rule.kinds)):
        hint = "a tile and the one that cancels it would draw different blocks"
        statements.fail(
            "a random rule needs whole tiles, with none flat or negative", hint, statements.alternatives[0].span
        )
        statements.stop_if_wrong()
    return attrs.evolve(rule, chances=Chances(tuple(weights), tuple(alternatives)))


def round_by_round(statements: Statements, compile_: Callable[[], Compiled]) -> Compiled:
    """Compile a rule with typed edges once for each block that a tile may have."""
    rounds = []
    for number in range(count_rounds(statements)):
        statements.round = number
        rounds.append(compile_())
    rule, *later = (compiled.rule for compiled in rounds if isinstance(compiled.rule, Substitution))
    if any(own.space != rule.space for own in later):
        hint = "place their children by walks, as in `at (0 a, 1 b)`, or by their corners"
        raise RuleError("the points of these blocks are not in one lattice", hint, statements.alternatives[0].span)
    if rule.as_written:
        texts = (text for own in (rule, *later) if own.as_written for text in own.as_written.exact_blocks)
        rule = attrs.evolve(rule, as_written=attrs.evolve(rule.as_written, exact_blocks=tuple(texts)))
    return Compiled(with_chances(rule, statements, [own.dissections for own in later]), rounds[0].choices)
