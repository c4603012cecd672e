"""Rules of `block`s: each named unit square becomes a larger square of them. That is a stone inflation."""

from __future__ import annotations

from collections.abc import Iterator
from fractions import Fraction

import attrs

from rhomblang.compiler.keys.table import RULE_KEYS
from rhomblang.compiler.rules.compiled import Compiled, as_written, block_head
from rhomblang.compiler.rules.stone import compile_stone_rule
from rhomblang.compiler.statements import Statements
from rhomblang.compiler.values import Names
from rhomblang.errors import RuleError, Span, counted
from rhomblang.language.printer import block_text
from rhomblang.language.syntax import ChildNode, Expression, Pair, Statement, Word
from rhomblang.model.rules.substitution import Substitution

_SQUARE = ((0, 0), (1, 0), (1, 1), (0, 1))


def compile_block_rule(statements: Statements) -> Compiled:
    blocks = statements.every("block")
    hint = "remove it, or write the squares with `tile` and `dissect` in place of `block`"
    statements.forbid(
        sorted(RULE_KEYS - {"block", "let", "n"}), "is not for a rule of blocks, which needs nothing else", hint
    )
    for line in statements.every("n"):
        statements.warn("`n` has no effect on blocks", "their squares are never turned", line.span)
    statements.stop_if_wrong("block")
    names = Names("block", (block.name.text for block in blocks if block.name and not block.alternative))
    for block in blocks:
        with statements.mistakes.noted():
            _check(block, blocks[0], names)
    statements.stop_if_wrong()
    span = blocks[0].span
    inflation = Statement("inflation", None, span, span, expressions=(_number(len(blocks[0].rows), span),))
    lines = [inflation, *(line for block in blocks for line in _spelled_out(block))]
    rule = compile_stone_rule(Statements(statements.source, lines, statements.mistakes), statements.scope, 2).rule
    assert isinstance(rule, Substitution)
    exact = ["n = 2", f"inflation = {len(blocks[0].rows)}", *(text for block in blocks for text in _in_full(block))]
    return Compiled(attrs.evolve(rule, as_written=as_written(statements, exact)))


def _check(block: Statement, first: Statement, names: Names) -> None:
    side = len(block.rows)
    for row in block.rows:
        span = row[0].span.to(row[-1].span)
        for word in row:
            if word.folded not in names.numbers and all(letter in names.numbers for letter in word.folded):
                raise RuleError(
                    f"there is no block called `{word.text[:40]}`", "put spaces between the names", word.span
                )
            names.find(word)
        if len(row) != side:
            message = f"a block is a square, and this one has {counted(side, 'row')}, but this row has {len(row)}"
            raise RuleError(message, "put each row on a line of its own, or end it with `;`", span)
    if side < 2:
        raise RuleError("a block needs at least two rows", f"write it like this: {block.example}", block.span)
    if side != len(first.rows):
        message = f"this block has {side} rows, and the first has {len(first.rows)}"
        raise RuleError(message, "all the blocks of a rule have one size", block.span)


def _number(value: int, span: Span) -> Expression:
    return Expression("number", (), span, Fraction(value))


def _point(x: int, y: int, span: Span) -> Pair:
    return Pair(_number(x, span), _number(y, span), span)


def _squares(block: Statement) -> Iterator[tuple[int, int, Word]]:
    """Yield a block's squares column by column, upwards. Ids follow this order."""
    for x, column in enumerate(zip(*reversed(block.rows), strict=True)):
        yield from ((x, y, word) for y, word in enumerate(column))


def _in_full(block: Statement) -> Iterator[str]:
    """Yield the text of the `tile` and the `dissect` that a `block` stands for."""
    assert block.name is not None
    if not block.alternative:
        yield f"tile {block.name.text} = corners {_SQUARE}"
    children = (f"{word.text} at point {x, y}" for x, y, word in _squares(block))
    yield block_text(block_head(block.name.text, block), children)


def _spelled_out(block: Statement) -> Iterator[Statement]:
    """Yield the `tile` and the `dissect` that a `block` stands for, with the places that its own words have."""
    children = tuple(
        ChildNode(minus=False, name=word, span=word.span, point=_point(x, y, word.span))
        for x, y, word in _squares(block)
    )
    if not block.alternative:
        yield block._replace(
            key="tile", rows=(), weight=None, pairs=tuple(_point(x, y, block.span) for x, y in _SQUARE)
        )
    yield block._replace(key="dissect", rows=(), children=children)
