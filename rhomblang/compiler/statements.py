"""The statements of a file and its overrides, looked up by key."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, TypeVar

from rhomblang.compiler.keys.table import KEYS, LEXICON
from rhomblang.compiler.values import Mistakes
from rhomblang.errors import Diagnostic, RuleError, Source, Span
from rhomblang.language.syntax import Parsed, Statement

if TYPE_CHECKING:
    from rhomblang.compiler.numbers.expressions import Scope

T = TypeVar("T")


class Statements:
    def __init__(self, source: Source, statements: Sequence[Statement] = (), mistakes: Mistakes | None = None) -> None:
        self.source = source
        self.by_identity = {statement.identity: statement for statement in statements}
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
        for statement in parsed.statements:
            with self.mistakes.noted():
                if statement.key not in KEYS:
                    mistake = LEXICON.unknown_key(statement.span)
                    self.mistakes.found.append(mistake)
                    self.unreadable |= {key for key in KEYS if f"`{key}`" in mistake.hint}
                    self.unreadable |= {"let"} if mistake.edits else set()
                elif first := seen.get(statement.identity):
                    message = f"`{' '.join(statement.span.text.split())}` is given twice"
                    self.complain(message, f"remove this or the one on line {first.span.line}", statement.span)
                else:
                    seen[statement.identity] = statement
        # These two both say where to look, so an override of either replaces both.
        if seen.keys() & {("center", ""), ("seed", "")}:
            for identity in {("center", ""), ("seed", "")} - seen.keys():
                if identity in self.by_identity and self.by_identity[identity].span.source == self.source:
                    del self.by_identity[identity]
        self.by_identity |= seen
        return {statement.key for statement in seen.values()}

    def every(self, *keys: str) -> list[Statement]:
        return [statement for statement in self.by_identity.values() if statement.key in keys]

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
