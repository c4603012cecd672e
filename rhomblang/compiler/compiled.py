"""What the compilers of all kinds of rule share."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from rhomblang.compiler.children.choices import Choices
from rhomblang.compiler.statements import Statements
from rhomblang.compiler.values import Names, yes_or_no
from rhomblang.language.syntax import Statement
from rhomblang.model.substitution import AsWritten, Substitution

FINISH_KEYS = ("finish", "finish edge", "finish tile")
# The keys that the substitution depends on. All others are settings.
RULE_KEYS = frozenset(
    {"n", "edge", "variant", "subset", "dissection", "corners", "tile", "dissect"}
    | {"let", "inflation", "mirrors", "choice", *FINISH_KEYS}
)


class Compiled(NamedTuple):
    rule: Substitution
    choices: Choices | None = None


def may_mirror(statements: Statements) -> bool:
    """Whether a search may use mirror images."""
    return statements.value("mirrors", yes_or_no, False)


def has_mirrored_child(blocks: Sequence[Statement]) -> bool:
    return any(child.mirror for block in blocks for child in block.children)


def has_mirrors(statements: Statements) -> bool:
    """Whether typed edges and prototiles need their mirror images."""
    walks = [statement.walk.steps for statement in statements.every("edge", "tile") if statement.walk]
    walks += [child.moves for block in statements.every("dissect") for child in block.children]
    has_mirrored_step = any(step.mirrored for walk in walks for step in walk)
    return may_mirror(statements) or has_mirrored_child(statements.every("dissect")) or has_mirrored_step


def blocks_by_kind(statements: Statements, key: str, names: Names) -> dict[int, Statement]:
    blocks = {}
    for block in statements.every(key):
        if block.name:
            with statements.mistakes.noted():
                blocks[names.find(block.name)] = block
    return blocks


def as_written(statements: Statements, found_blocks: Sequence[str]) -> AsWritten:
    return AsWritten(
        statements=tuple(statement.whole.text for statement in statements.every(*RULE_KEYS - {"choice"})),
        choices=tuple(statement.whole.text for statement in statements.every("choice")),
        found_blocks=tuple(found_blocks),
    )
