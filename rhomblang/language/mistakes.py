"""Syntax errors, put in the words of someone who is writing a rule."""

from __future__ import annotations

import difflib
import re
from collections.abc import Callable

import lark

from rhomblang.errors import Diagnostic, Span, listed
from rhomblang.language.lexicon import Lexicon
from rhomblang.language.repairs import repair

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
    "END": "`}`",
    "_RHOMB": "`rhomb`",
    "_AT": "`at`",
    "PATH": "`path`",
    "_TURN": "`turn`",
    "_TOWARD": "`toward`",
    "MIRROR": "`mirror`",
    "_POINT": "`point`",
    "_CORNERS": "`corners`",
    "DIGITS": "a number",
    "SYMBOL": "a name",
    "SLASH": "an operator",
}
_PLUS_MINUS = re.compile(r"(?:±|\+/?-|\\pm\b)\s*([\d½][\d./½]*)")


def explain(
    error: lark.UnexpectedInput, statement: Span, text: str, parses: Callable[[str], bool], lexicon: Lexicon
) -> tuple[Diagnostic, str]:
    """Return what is wrong with one statement, respelled as `text`, and the key that it was probably meant to have."""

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
    key = lexicon.key_of(first[1])
    if key not in lexicon.examples:
        meant = difflib.get_close_matches(key[:40], lexicon.examples, n=1)
        mistake = lexicon.unknown_key(within(*first.span(1)))
        return mistake, "let" if mistake.edits else "".join(meant)
    if repaired := repair(statement, text, parses):
        return repaired, key
    if both := _PLUS_MINUS.search(text):
        corrected = " ".join(_PLUS_MINUS.sub(r"\1, -\1", text)[:200].split())
        message = "`±` does not say which of the two steps comes first"
        return Diagnostic(message, f"write both, as in {corrected}", within(*both.span())), key

    hint = f"write it like this: {lexicon.examples[key]}"
    if isinstance(error, lark.UnexpectedToken):
        token = error.token
        start, end = token.start_pos or 0, token.end_pos or 0
        wanted = [words for name, words in _TERMINALS.items() if name in error.accepts]
        otherwise = "`*`" if "_TIMES" in error.accepts else "the end of the line"
        expected = listed(wanted, "or") if wanted else otherwise
        if token.type in ("$END", "_NL"):
            start = end = end if token.type == "$END" else start
            if "CLOSE" in error.accepts or "END" in error.accepts:
                closer = "`)`" if "CLOSE" in error.accepts else "`}`"
                return Diagnostic(f"a closing {closer} is missing", hint, within(start, end)), key
            return Diagnostic(f"expected {expected}, but the line ends", hint, within(start, end)), key
        found = f"`{token[:40]}`"
        if token.type == "PRIME" and "STRING" in error.accepts:
            found = "a stray quote"
        if token.type == "NUMBER" and "_COMMA" in error.accepts:
            hint = "put a comma between the items of a list"
        if token.type == "NUMBER" and key == "block":
            hint = "the squares of a block have names, such as `a` and `b`, and not numbers"
        if token.type == "OPEN" and re.search(r"\b(sqrt|cos|sin)$", text[:start]):
            hint = "a step's length is a number or a name, so first name it, as in `let long = sqrt(3)`"
        return Diagnostic(f"expected {expected}, but found {found}", hint, within(start, end)), key
    start = error.pos_in_stream or 0
    character = text[start]
    if character in '"“„”':
        return Diagnostic("this string has no closing quote", hint, within(start, len(text))), key
    shown = f"`{character}`" if character.isprintable() else f"character U+{ord(character):04X}"
    return Diagnostic(f"unexpected {shown}", hint, within(start, start + 1)), key
