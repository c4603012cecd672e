"""What the compilers of all kinds of rule share."""

from __future__ import annotations

import contextlib
from collections.abc import Sequence
from typing import NamedTuple

from rhomblang.compiler.children.choices import Choices
from rhomblang.compiler.children.sketches import runs_clockwise, spots_of
from rhomblang.compiler.keys.table import RULE_KEYS
from rhomblang.compiler.statements import Statements
from rhomblang.compiler.values import Names, yes_or_no
from rhomblang.errors import RhombError
from rhomblang.language.printer import number_text
from rhomblang.language.syntax import Statement
from rhomblang.model.rules.substitution import AsWritten
from rhomblang.model.rules.tile_source import TileSource

GRID_KEYS = ("multigrid", "periods", "approximant")
FINISH_KEYS = ("finish", "finish edge", "finish tile")
_OPEN_KEYS = ("choice", "block")


class Compiled(NamedTuple):
    rule: TileSource
    choices: Choices | None = None


def may_mirror(statements: Statements) -> bool:
    """Say whether a search may use mirror images."""
    return statements.value("mirrors", yes_or_no, False)


def has_mirrored_child(statements: Statements, key: str) -> bool:
    """Say whether any child is mirrored, in the blocks of `dissect` or of `finish`."""
    for child in (child for block in statements.every(key) for child in block.children):
        # Corners that cannot be read are reported with their block.
        with contextlib.suppress(RhombError):
            if child.mirror or (child.corners and runs_clockwise(spots_of(child, statements))):
                return True
    return False


def has_mirrors(statements: Statements) -> bool:
    """Say whether typed edges and prototiles need their mirror images."""
    walks = [statement.walk.steps for statement in statements.every("edge", "tile") if statement.walk]
    walks += [child.moves for block in statements.every("dissect") for child in block.children]
    has_mirrored_step = any(step.mirrored for walk in walks for step in walk)
    return may_mirror(statements) or has_mirrored_child(statements, "dissect") or has_mirrored_step


def blocks_by_kind(statements: Statements, key: str, names: Names) -> dict[int, Statement]:
    """Return each tile's block for this round, which is its first if it has too few."""
    blocks = {}
    for block in statements.every(key):
        if block.name and block.alternative in (0, statements.round):
            with statements.mistakes.noted():
                blocks[names.find(block.name)] = block
    return blocks


def is_open(block: Statement) -> bool:
    """Say whether `expand` prints a statement anew: any child is written by its corners, or it has a weight.

    The blocks of one tile must stay in their order, so either all are printed anew or none is.
    """
    return block.weight is not None or any(child.corners for child in block.children)


def block_head(name: str, block: Statement | None) -> str:
    weight = f" weight {number_text(block.weight.value)}" if block and block.weight else ""
    return f"dissect {name}{weight}"


def as_written(statements: Statements, exact_blocks: Sequence[str]) -> AsWritten:
    lines = statements.every(*RULE_KEYS - ({"n"} if statements.every("block") else set()))
    return AsWritten(
        statements=tuple(line.whole.text for line in lines if line.key not in _OPEN_KEYS and not is_open(line)),
        open_statements=tuple(line.whole.text for line in lines if line.key in _OPEN_KEYS or is_open(line)),
        exact_blocks=tuple(exact_blocks),
    )
