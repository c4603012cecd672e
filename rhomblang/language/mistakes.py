"""Syntax errors, put in the words of someone who is writing a rule."""

from __future__ import annotations

import difflib
import re

import lark

from rhomblang.errors import Diagnostic, Span
from rhomblang.language.syntax import EXAMPLES, Statement, key_of, unknown_key

_TERMINALS = {
    "NUMBER": "a number",
    "NAME": "a name",
    "STRING": "a quoted string",
    "PRIME": "a prime",
    "OPEN": "`(`",
    "CLOSE": "`)`",
    "_EQUALS": "`=`",
    "_COMMA": "a comma",
    "_BEGIN": "`{`",
    "_END": "`}`",
    "_RHOMB": "`rhomb`",
    "_AT": "`at`",
    "_TURN": "`turn`",
}
_COLOR_KEYS = ("color", "palette", "stroke", "background")
_COLOR_AFTER_SIGN = re.compile(r"[=:,(\[]\s*(#[0-9a-fA-F]{3,8})\b")
_COLOR_AFTER_VALUE = re.compile(r"[^\S\n]*(#(?:[0-9a-fA-F]{6,8}\b|[0-9a-fA-F]{3,4}[^\S\n]*$))", re.MULTILINE)


def _needs_quotes(span: Span) -> Diagnostic:
    return Diagnostic("`#` starts a comment, so this colour needs quotes", f'write "{span.text.strip()}"', span)


def unquoted_color(statement: Statement) -> Diagnostic | None:
    """`stroke = 0.1 #ff0000` parses, but only by taking the colour for a comment."""
    span = statement.value_span
    found = statement.key in ("stroke", "palette") and _COLOR_AFTER_VALUE.match(span.source.text, span.end)
    return _needs_quotes(Span(span.source, *found.span(1))) if found else None


def explain(error: lark.UnexpectedInput, statement: Span) -> tuple[Diagnostic, str]:
    """What is wrong with one statement, and the key that it was probably meant to have."""
    text = statement.text

    def within(start: int, end: int) -> Span:
        return Span(statement.source, statement.start + start, statement.start + end)

    if (escape := text.find("\x1b[")) >= 0:
        hint = "it was probably copied from a terminal; save it as plain text"
        return Diagnostic("this line has a terminal's colour codes in it", hint, within(escape, escape + 1)), ""
    first = re.match(r"\s*([^\W\d][\w-]*)", text)
    if not first:
        start = len(text) - len(text.lstrip())
        hint = "write one `key = value` a line, and start comments with #"
        return Diagnostic("a statement must begin with a key", hint, within(start, start + 1)), ""
    key = key_of(first[1])
    if key not in EXAMPLES:
        meant = difflib.get_close_matches(key[:40], EXAMPLES, n=1)
        return unknown_key(within(*first.span(1))), "".join(meant)
    if key in _COLOR_KEYS and (color := _COLOR_AFTER_SIGN.search(text)):
        return _needs_quotes(within(*color.span(1))), key

    hint = f"write it like this: {EXAMPLES[key]}"
    if isinstance(error, lark.UnexpectedToken):
        token = error.token
        start, end = token.start_pos or 0, token.end_pos or 0
        wanted = [words for name, words in _TERMINALS.items() if name in error.accepts]
        expected = " or ".join(filter(None, [", ".join(wanted[:-1]), *wanted[-1:]])) or "the end of the line"
        if token.type in ("$END", "_NL"):
            start = end = end if token.type == "$END" else start
            if closer := "`)`" if "CLOSE" in error.accepts else "`}`" if "_END" in error.accepts else "":
                return Diagnostic(f"a closing {closer} is missing", hint, within(start, end)), key
            return Diagnostic(f"expected {expected}, but the line ends", hint, within(start, end)), key
        found = f"`{token[:40]}`"
        if token.type == "PRIME" and "STRING" in error.accepts:
            found = "a stray quote"
        if token.type == "NUMBER" and "_COMMA" in error.accepts:
            hint = "put a comma between the items of a list"
        return Diagnostic(f"expected {expected}, but found {found}", hint, within(start, end)), key
    start = error.pos_in_stream or 0
    character = text[start]
    if character in '"“„”':
        return Diagnostic("this string has no closing quote", hint, within(start, len(text))), key
    shown = f"`{character}`" if character.isprintable() else f"character U+{ord(character):04X}"
    return Diagnostic(f"unexpected {shown}", hint, within(start, start + 1)), key
