"""Source text, with any overrides, to a rule and its settings."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from typing import Any

import attrs

from rhomblang.compiler.children.choices import Choices
from rhomblang.compiler.keys.keywords import statements_of
from rhomblang.compiler.keys.table import RULE_KEYS, parse
from rhomblang.compiler.rules.compiled import Compiled
from rhomblang.compiler.rules.dispatch import compile_rule
from rhomblang.compiler.settings import read_settings
from rhomblang.compiler.statements import Statements
from rhomblang.errors import Diagnostic, RhombError, RuleError, Source
from rhomblang.language.syntax import MAX_ERRORS, Parsed, Statement
from rhomblang.model.rules.substitution import Substitution
from rhomblang.model.rules.tile_source import TileSource
from rhomblang.model.settings import Settings


@attrs.frozen(kw_only=True)
class Program:
    """A compiled file."""

    rule: TileSource
    settings: Settings
    source: Source = attrs.field(eq=False, repr=False)
    statements: tuple[Statement, ...] = attrs.field(eq=False, repr=False)
    warnings: tuple[Diagnostic, ...] = attrs.field(eq=False, repr=False)
    choices: Choices | None = attrs.field(eq=False, repr=False)

    def substitution(self, needed_by: str) -> Substitution:
        """Return the rule, for something that a multigrid cannot do."""
        if not isinstance(self.rule, Substitution):
            raise RhombError(f"{needed_by} needs a substitution, and {self.settings.name} is a multigrid")
        return self.rule

    def fixed_substitution(self, needed_by: str) -> Substitution:
        """Return the rule, for something that takes each supertile to be decided by its kind."""
        rule = self.substitution(needed_by)
        if rule.is_random:
            weight = next(statement.weight for statement in self.statements if statement.alternative)
            message = f"{needed_by} needs a rule with no chance, and this one draws its blocks at random"
            raise RuleError(message, "keep one block for each tile, to study that rule", weight and weight.span)
        return rule

    def overridden(self, overrides: Sequence[Source]) -> Program:
        """Return the program with some statements replaced.

        The children are not searched for again unless they could change.
        """
        statements = Statements(self.source, self.statements)
        changed = {key for override in overrides for key in statements.read(parse(override))}
        return _program(statements, None if changed & RULE_KEYS else Compiled(self.rule, self.choices))

    def restated(self, source: Source, parsed: Parsed) -> Program:
        """Return the program of another text, in which the statements that define the rule are the same."""
        statements = Statements(source)
        statements.read(parsed)
        return _program(statements, Compiled(self.rule, self.choices))

    def without(self, keys: Collection[str]) -> Program:
        """Return the program with no statement for some keys, none of which may define the rule."""
        kept = tuple(statement for statement in self.statements if statement.key not in keys)
        return _program(Statements(self.source, kept), Compiled(self.rule, self.choices))

    def as_plane(self, number: int) -> Program:
        """Return the program for one of the rule's planes, without the keys that are only for a patch."""
        keys = {"start": f"plane {number}", "wrap": False, "seed": None, "generations": None, "shuffle": 0}
        return self.overridden(statements_of(keys))

    def choice_warnings(self) -> list[Diagnostic]:
        """Warn of the tiles that have other dissections than those that were found. This takes a search of its own."""
        return self.choices.warnings() if self.choices else []

    def __reduce__(self) -> tuple[Any, ...]:
        # The searches hold numbers that cannot be pickled.
        return _program, (Statements(self.source, self.statements),)


def compile_source(source: Source, overrides: Sequence[Source] = ()) -> Program:
    """Compile a file, or raise a RuleError with every mistake that one pass can find."""
    statements = Statements(source)
    for text in (source, *overrides):
        statements.read(parse(text))
    return _program(statements)


def _program(statements: Statements, known: Compiled | None = None) -> Program:
    compiled = known or compile_rule(statements)
    mistakes = statements.mistakes
    settings = read_settings(statements, compiled.rule if compiled else None)
    if mistakes.found or compiled is None:
        raise mistakes.error()
    # With `finish = none`, the numbers that only the finished tiles use are not read.
    is_finished = any(tile.finished for tile in compiled.rule.prototiles)
    if known is None and (is_finished or not statements.every("finish tile")):
        mistakes.warnings += statements.unused_numbers()
    own = tuple(statements.all())
    warnings = tuple(dict.fromkeys(mistakes.warnings))[:MAX_ERRORS]
    return Program(
        rule=compiled.rule.seeded(settings.random),
        settings=settings,
        source=statements.source,
        statements=own,
        warnings=warnings,
        choices=compiled.choices,
    )
