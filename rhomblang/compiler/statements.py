"""The statements of a file and its overrides, looked up by key."""

from __future__ import annotations

import contextlib
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from typing import TYPE_CHECKING, TypeVar

from rhomblang.compiler.keys.table import KEYS, LEXICON
from rhomblang.compiler.values import Mistakes
from rhomblang.errors import Diagnostic, RuleError, Source, Span
from rhomblang.language.syntax import Parsed, Statement

if TYPE_CHECKING:
    from rhomblang.compiler.numbers.expressions import Scope

T = TypeVar("T")


def _check_repeat(first: Statement, later: Statement) -> None:
    """Refuse a statement that is given again, unless both are blocks with weights."""
    if first.weight and later.weight:
        return
    at_fault, other = (first, later) if later.weight else (later, first)
    name = " ".join(at_fault.span.text.split())
    hint = f"remove this or the one on line {other.span.line}"
    if later.key in ("dissect", "block"):
        hint += f"; to choose between them at random, give each a weight, as in `{name} weight 1 {{`"
    raise RuleError(f"`{name}` is given twice", hint, at_fault.span)


class Statements:
    def __init__(self, source: Source, statements: Sequence[Statement] = (), mistakes: Mistakes | None = None) -> None:
        self.source = source
        self.by_identity = {statement.identity: statement for statement in statements if not statement.alternative}
        # The blocks after a tile's first.
        self.alternatives = [statement for statement in statements if statement.alternative]
        # Which of each tile's blocks is being compiled, by a compiler that takes one at a time.
        self.round = 0
        self.mistakes = mistakes or Mistakes()
        # The keys of statements that could not be read: their absence is not a second mistake.
        self.unreadable: set[str] = set()
        self._scope: Scope | None = None

    @property
    def scope(self) -> Scope:
        """The file's numbers. FLINT is loaded only by rules that need them."""
        from rhomblang.compiler.numbers.expressions import Scope

        self._scope = self._scope or Scope(self.every("let"), self.mistakes)
        return self._scope

    def unused_numbers(self) -> list[Diagnostic]:
        return self._scope.unused() if self._scope else []

    def complain(self, message: str, hint: str, span: Span) -> None:
        self.mistakes.found.append(Diagnostic(message, hint, span))

    def fail(self, message: str, hint: str, span: Span) -> None:
        """Complain of something that leaves no rule to go on with."""
        with self.mistakes.noted():
            raise RuleError(message, hint, span)

    def warn(self, message: str, hint: str, span: Span) -> None:
        self.mistakes.warnings.append(Diagnostic(message, hint, span))

    def read(self, parsed: Parsed) -> set[str]:
        """Take in a text's statements, over any earlier ones, and say which keys they set."""
        self.mistakes.found += parsed.errors
        self.mistakes.warnings += parsed.warnings
        self.unreadable |= parsed.unreadable
        seen: dict[tuple[str, str], Statement] = {}
        alternatives: list[Statement] = []
        counts: Counter[tuple[str, str]] = Counter()
        for statement in parsed.statements:
            with self._complained_of():
                if statement.key not in KEYS:
                    mistake = LEXICON.unknown_key(statement.span)
                    self.mistakes.found.append(mistake)
                    self.unreadable |= {key for key in KEYS if f"`{key}`" in mistake.hint}
                    self.unreadable |= {"let"} if mistake.edits else set()
                elif first := seen.get(statement.identity):
                    _check_repeat(first, statement)
                    counts[statement.identity] += 1
                    alternatives.append(statement._replace(alternative=counts[statement.identity]))
                else:
                    seen[statement.identity] = statement
        # These two both say where to look, so an override of either replaces both.
        if seen.keys() & {("center", ""), ("seed", "")}:
            for identity in {("center", ""), ("seed", "")} - seen.keys():
                if identity in self.by_identity and self.by_identity[identity].span.source == self.source:
                    del self.by_identity[identity]
        self.by_identity |= seen
        self.alternatives = [older for older in self.alternatives if older.identity not in seen] + alternatives
        return {statement.key for statement in seen.values()}

    @contextlib.contextmanager
    def _complained_of(self) -> Iterator[None]:
        """Note a mistake that still leaves a rule to compile."""
        with self.mistakes.noted():
            try:
                yield
            except RuleError as error:
                self.mistakes.found += error.diagnostics

    def all(self) -> list[Statement]:
        return [*self.by_identity.values(), *self.alternatives]

    def every(self, *keys: str) -> list[Statement]:
        return [statement for statement in self.all() if statement.key in keys]

    def value(self, key: str, reader: Callable[[Statement], T], default: T) -> T:
        if statement := self.by_identity.get((key, "")):
            with self.mistakes.noted():
                return reader(statement)
            self.unreadable.add(key)
        return default

    def places(self) -> dict[str, Span]:
        """Return where each value was written, by key, and also by key and name, such as `color thin`."""
        places = {" ".join(identity): statement.value_span for identity, statement in self.by_identity.items()}
        return places | {statement.key: statement.value_span for statement in self.by_identity.values()}

    def forbid(self, keys: Sequence[str], reason: str, hint: str) -> None:
        for statement in {statement.key: statement for statement in self.every(*keys)[::-1]}.values():
            self.complain(f"`{statement.key}` {reason}", hint, statement.span)

    def stop_if_wrong(self, *needed: str) -> None:
        """Give up on the rule, if anything so far was wrong with it or one of these keys could not be read."""
        if self.mistakes.failed or self.unreadable & set(needed):
            raise Abandoned


class Abandoned(Exception):
    """The rule cannot be built. Why not has been noted."""
