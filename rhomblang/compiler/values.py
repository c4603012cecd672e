"""Reading the values of statements, and collecting what is wrong with them."""

from __future__ import annotations

import contextlib
import re
from collections.abc import Iterable, Iterator, Sequence

from rhomblang.errors import Diagnostic, Edit, LimitError, RuleError, suggestion
from rhomblang.language.syntax import MAX_ERRORS, Number, Statement, Text, Value, Word

_DECIMAL_COMMA = re.compile(r"(?<=\d),(?=\d)")
ANSWERS = ("yes", "no")
_SPELLINGS = {
    "disk": "disc",
    "circle": "disc",
    "rectangle": "rect",
    "grey": "gray",
    "true": "yes",
    "false": "no",
    "on": "yes",
    "off": "no",
}


class Mistakes:
    """Lets the compiler go on after an error, so that one pass finds them all."""

    def __init__(self, found: Iterable[Diagnostic] = ()) -> None:
        self.found = list(found)
        self.warnings: list[Diagnostic] = []
        # Whether a step of compiling has failed. A line that could not be read need not stop the others.
        self.failed = False

    @contextlib.contextmanager
    def noted(self) -> Iterator[None]:
        try:
            yield
        except (RuleError, LimitError) as error:
            self.found += error.diagnostics
            self.failed = True
        if len(self.found) >= MAX_ERRORS:
            raise self.error()

    def error(self) -> RuleError:
        def position(diagnostic: Diagnostic) -> tuple[bool, int]:
            span = diagnostic.span
            return (span.source.role == "option", span.start) if span else (True, 0)

        # A warning that comes with a correction may well be the cause of the errors.
        found = self.found + [warning for warning in self.warnings if warning.edits]
        return RuleError(sorted(dict.fromkeys(found), key=position)[:MAX_ERRORS])


def decimal_comma_hint(text: str) -> str:
    """Return the text with decimal points, if it seems to have decimal commas."""
    pointed = _DECIMAL_COMMA.sub(".", text)
    # In a list with no spaces at all, such as (1,0,-1), they part the items.
    if pointed == text or re.search(r"\d\.\d+\.|,[^\s]", pointed):
        return ""
    return f"decimals take a point, not a comma: {' '.join(pointed[:200].split())}"


def in_degrees_perhaps(message: str, turn: Number) -> Diagnostic:
    meant = f"{turn.span.text[:40]}°"
    return Diagnostic(message, f"for degrees, write `turn {meant}`", turn.span, edits=(Edit(turn.span, meant),))


def misuse(statement: Statement, requirement: str) -> RuleError:
    span = statement.value_span
    shown = " ".join(span.text[:40].split())
    hint = decimal_comma_hint(span.text) or f"write it like this: {statement.example}"
    return RuleError(f"`{statement.key}` must be {requirement}, not `{shown}`", hint, span)


def whole_number(statement: Statement, low: int, high: int, values: Sequence[Value] | None = None) -> int:
    match statement.values if values is None else values:
        case [Number(value)] if value.denominator == 1 and low <= value <= high:
            return int(value)
    raise misuse(statement, f"a whole number from {low:,} to {high:,}")


def choice(key: str, value: Value, choices: Sequence[str]) -> str:
    word = value.text.casefold() if isinstance(value, Word | Text) else ""
    if (word := _SPELLINGS.get(word, word)) in choices:
        return word
    shown = " ".join(value.span.text[:40].split())
    raise RuleError(f"`{shown}` is not a choice for `{key}`", suggestion(shown, choices), value.span)


def one_of(statement: Statement, choices: Sequence[str]) -> str:
    chosen = choice(statement.key, statement.values[0], choices)
    if len(statement.values) > 1:
        raise misuse(statement, "one word")
    return chosen


def yes_or_no(statement: Statement) -> bool:
    return one_of(statement, ANSWERS) == "yes"


def answer_text(answer: bool) -> str:
    return "yes" if answer else "no"


class Names:
    """The numbers of edge types or prototiles, by name in any letter case."""

    def __init__(self, what: str, names: Iterable[str]) -> None:
        self.what = what
        self.names = list(names)
        self.numbers = {name.casefold(): number for number, name in enumerate(self.names)}

    def find(self, word: Word) -> int:
        if word.folded not in self.numbers:
            message = f"there is no {self.what} called `{word.text[:40]}`"
            raise RuleError(message, suggestion(word.text, self.names), word.span)
        return self.numbers[word.folded]
