"""Diagnostics are data: a message, a place and a hint. Errors carry one or more of them."""

from __future__ import annotations

import difflib
import math
import sys
import warnings
from collections.abc import Iterable
from typing import Literal

import attrs

Role = Literal["file", "option", "argument"]
EXCERPT_WIDTH = 100
# These are invisible, but are part of the spelling in Persian and in Indic scripts.
_JOINERS = "\u200c\u200d"


@attrs.frozen
class Source:
    """Text with a name. It is a rule's own file, or an override, from an option or a keyword argument."""

    name: str
    text: str = attrs.field(repr=False)
    role: Role = attrs.field(default="file", kw_only=True)
    # Whether it is the file of a shipped rule, whose choices are only defaults that the user never made.
    is_shipped: bool = attrs.field(default=False, kw_only=True)


@attrs.frozen
class Span:
    """Characters start to end of a source. Lines and columns count from 1."""

    source: Source
    start: int
    end: int

    @property
    def line(self) -> int:
        """The line that it starts on."""
        return self.source.text.count("\n", 0, self.start) + 1

    @property
    def column(self) -> int:
        """The column that it starts in."""
        return self.start - self.source.text.rfind("\n", 0, self.start)

    @property
    def text(self) -> str:
        """The characters themselves."""
        return self.source.text[self.start : self.end]

    def to(self, last: Span) -> Span:
        """Return the span from the start of this span to the end of a later one."""
        return Span(self.source, self.start, last.end)


@attrs.frozen
class Edit:
    """Text to put in the place of a span, which may be empty."""

    span: Span
    text: str


@attrs.frozen
class Diagnostic:
    """What is wrong, what to do about it, and where it was written. `edits` would do what the hint says."""

    message: str
    hint: str = ""
    span: Span | None = None
    edits: tuple[Edit, ...] = attrs.field(default=(), kw_only=True, repr=False)

    def render(self, severity: str = "error") -> str:
        """Write it as one line if it has no place, and else with the source line and a caret too."""
        if self.span is None:
            return printable(f"{severity}: {self.message}" + (f"; {self.hint}" if self.hint else ""))
        span = self.span
        lines = [f"{span.source.name}:{span.line}:{span.column}: {severity}: {self.message}", *_excerpt(span)]
        if self.hint:
            lines.append(f"  hint: {self.hint}")
        return "\n".join(map(printable, lines))


def _excerpt(span: Span) -> list[str]:
    before = span.column - 1
    line = span.source.text[span.start - before :].partition("\n")[0]
    if before > EXCERPT_WIDTH - 20:
        line = "…" + line[before - 40 :]
        before = 41
    if len(line) > EXCERPT_WIDTH:
        line = line[:EXCERPT_WIDTH] + "…"
    carets = "^" * max(1, min(span.end - span.start, len(line) - before))
    number = str(span.line)
    return [f"  {number} | {line}", f"  {' ' * len(number)} | {' ' * before}{carets}"]


def _printable_character(character: str) -> str:
    if character.isprintable() or character in _JOINERS:
        return character
    return " " if character.isspace() else "\ufffd"


def printable(text: str) -> str:
    """Return the text with no character that a terminal or a file format would act on."""
    return "".join(map(_printable_character, text))


class RhombError(Exception):
    """Bad input of any kind. `diagnostics` lists every mistake found."""

    def __init__(self, message: str | Iterable[Diagnostic], hint: str = "", span: Span | None = None) -> None:
        found = (Diagnostic(message, hint, span),) if isinstance(message, str) else tuple(message)
        super().__init__(found)
        self.diagnostics = found

    def __str__(self) -> str:
        return "\n".join(diagnostic.render() for diagnostic in self.diagnostics)


class RuleError(RhombError):
    """The text of a rule is wrong."""


class LimitError(RhombError):
    """The work asked for is past a stated limit."""


class FileError(RhombError):
    """A file cannot be read or written."""


class Unavailable(RhombError, AttributeError):
    """This patch does not have the attribute that was asked for, so `hasattr` says no."""


class RhombWarning(UserWarning):
    """The result is valid, but may not be what was meant. `diagnostic` has the message, the hint and the place."""

    diagnostic: Diagnostic


def warn(*diagnostics: Diagnostic) -> None:
    """Issue each as a RhombWarning, from the first caller outside this package."""
    caller = sys._getframe()
    depth = 1
    while caller.f_back and caller.f_globals.get("__name__", "").partition(".")[0] == "rhomblang":
        caller = caller.f_back
        depth = depth + 1
    for diagnostic in diagnostics:
        warning = RhombWarning("; ".join(filter(None, [diagnostic.message, diagnostic.hint])))
        warning.diagnostic = diagnostic
        warnings.warn(warning, stacklevel=depth)


def suggestion(word: str, choices: Iterable[str]) -> str:
    """Return a hint that names the nearest choice, or lists them."""
    known = {choice.casefold(): choice for choice in choices}
    close = difflib.get_close_matches(word.casefold()[:100], known, n=1)
    if close:
        return f"did you mean `{known[close[0]]}`?"
    names = list(known.values())
    return "choose from " + ", ".join(names[:24]) + (", …" if len(names) > 24 else "")


def spoken(count: int) -> str:
    """Write a count for a message, in full while it is readable."""
    if count < 10**15:
        return f"{count:,}"
    digits = math.log10(count)
    return f"{10 ** (digits % 1):.1f}e{int(digits)}"


def listed(words: Iterable[str], conjunction: str = "and") -> str:
    """Join words for a message: `a`, `a and b`, or `a, b and c`."""
    *others, last = words
    return f"{', '.join(others)} {conjunction} {last}" if others else last


def counted(count: int, noun: str) -> str:
    """Write a count with its noun, such as `1 tile` or `2,800 tiles`."""
    return f"1 {noun}" if count == 1 else f"{spoken(count)} {noun}s"
