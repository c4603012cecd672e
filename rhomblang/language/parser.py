"""Text to statements, by the grammar in grammars/rhomb.lark."""

from __future__ import annotations

import itertools
import re
from collections.abc import Iterator
from fractions import Fraction
from typing import Any

import lark

from rhomblang.errors import Diagnostic, RuleError, Source, Span
from rhomblang.language.grammar import grammar
from rhomblang.language.lexicon import Lexicon
from rhomblang.language.spellings import respelled
from rhomblang.language.syntax import (
    MAX_ERRORS,
    ChildNode,
    Expression,
    Number,
    Pair,
    Parsed,
    Statement,
    StepNode,
    Text,
    Values,
    Walk,
    Word,
)

MAX_DIGITS = 4000
MAX_STATEMENT_LENGTH = 50_000
MAX_STATEMENTS = 50_000
MAX_DEPTH = 60

_ASCII_SIGNS = str.maketrans("−–‐‑‒—⁄∕", "------//", " ")
_VULGAR = {"½": Fraction(1, 2), "¼": Fraction(1, 4), "¾": Fraction(3, 4)}
_OPENS_STATEMENT = re.compile(r"\s*([^\W\d][\w.-]*)(\s+[\w.-]+){0,2}\s*[=:{]")
_FIRST_WORD = re.compile(r"\s*([\w-]+)")
_HAS_NAME = re.compile(r"(?<![\d.])[^\W\d]")
_STRING = re.compile(r'"[^"\n]*"')


def parse_source(source: Source, lexicon: Lexicon) -> Parsed:
    text, warnings = respelled(source, lexicon)
    parsed = Parsed([], [], set(), tuple(warnings))
    try:
        # A long text goes statement by statement, so that what is past a limit is never parsed.
        short = len(text) <= MAX_STATEMENT_LENGTH
        if short:
            parsed.statements.extend(_statements(Span(source, 0, len(text)), text, lexicon))
    except (lark.UnexpectedInput, RuleError):
        short = False
    spans = [] if short else list(itertools.islice(_statement_spans(source, text), MAX_STATEMENTS + 1))
    if len(spans) > MAX_STATEMENTS:
        message = f"the file is over the limit of {MAX_STATEMENTS:,} statements"
        return Parsed([], [Diagnostic(message, "check that it is a rule", spans[-1])], set(lexicon.examples))
    for span in spans:
        if len(parsed.errors) < MAX_ERRORS:
            _recover(span, text[span.start : span.end], parsed, lexicon)
    return parsed


def _recover(span: Span, text: str, parsed: Parsed, lexicon: Lexicon) -> None:
    first = _FIRST_WORD.match(text)
    key = lexicon.key_of(first[1]) if first else ""
    try:
        if len(text) > MAX_STATEMENT_LENGTH and key not in ("dissect", "finish", "block", "motif"):
            message = f"this statement is over the limit of {MAX_STATEMENT_LENGTH:,} characters"
            raise RuleError(message, "only a `dissect` block may be longer", span)
        parsed.statements.extend(_statements(span, text, lexicon))
        return
    except lark.UnexpectedInput as error:
        if key == "center" and (center := _calculated_center(span, text, lexicon)):
            parsed.statements.append(center)
            return
        # A file with no mistake in it need not wait for this.
        from rhomblang.language.mistakes import explain

        diagnostic, key = explain(error, span, text, _parses, lexicon)
        parsed.errors.append(diagnostic)
    except RuleError as error:
        parsed.errors.extend(error.diagnostics)
    parsed.unreadable.add(key)


def _statement_spans(source: Source, text: str) -> Iterator[Span]:
    """Cut a faulty or long text where statements seem to begin, so that one mistake does not hide the next."""
    start = end = position = depth = 0
    for line in text.split("\n"):
        if code := _STRING.sub('""', line).strip():
            if depth <= 0 or _OPENS_STATEMENT.match(code):
                if end > start:
                    yield Span(source, start, end)
                start = position
                depth = 0
            depth += sum(map(code.count, "([{")) - sum(map(code.count, ")]}"))
            end = position + len(line.rstrip())
        position += len(line) + 1
    if end > start:
        yield Span(source, start, end)


def _statements(span: Span, text: str, lexicon: Lexicon) -> list[Statement]:
    builder = _Builder(span, lexicon)
    statements = [builder.statement(tree) for tree in grammar().parse(text).children]
    for place, found in enumerate(statements):
        if found.key == "center" and _HAS_NAME.search(found.value_span.text):
            own_text = text[found.whole.start - span.start : found.whole.end - span.start]
            statements[place] = _calculated_center(found.whole, own_text, lexicon) or found
    return statements


def _parses(text: str) -> bool:
    try:
        grammar().parse(text)
    except lark.UnexpectedInput:
        return False
    return True


def _calculated_center(span: Span, text: str, lexicon: Lexicon) -> Statement | None:
    """Read a centre that has to be calculated.

    A centre is usually two plain numbers, of any size. Otherwise it is read as the point of an `inflation` is.
    """
    key = _FIRST_WORD.match(text)
    assert key is not None
    stand_in = "inflation" + text[key.end() :]
    if not _parses(stand_in):
        return None
    start = span.start + key.end() - len("inflation")
    builder = _Builder(Span(span.source, start, span.end), lexicon)
    found = builder.statement(grammar().parse(stand_in).children[0])
    if not found.pairs:
        return None
    own_key = Span(span.source, span.start + key.start(1), span.start + key.end())
    return found._replace(key="center", example=lexicon.examples["center"], span=own_key, whole=own_key.to(found.whole))


def number_of(text: str, span: Span) -> Fraction:
    """Return the exact value of a NUMBER."""
    text = text.translate(_ASCII_SIGNS)
    sign = -1 if text[0] == "-" else 1
    digits = text.lstrip("+-")
    too_long = RuleError("this number is too long", f"keep to {MAX_DIGITS:,} digits", span)
    if len(digits) > MAX_DIGITS:
        raise too_long
    if digits.isdigit():
        return Fraction(sign * int(digits))
    if digits[-1] in _VULGAR:
        return sign * (int(digits[:-1] or 0) + _VULGAR[digits[-1]])
    base, mark, exponent = digits.partition("^") if "^" in digits else digits.lower().partition("e")
    if mark == "^":
        if int(exponent) * len(str(max(int(base) - 1, 1))) > MAX_DIGITS:
            raise too_long
        return sign * Fraction(int(base)) ** int(exponent)
    if mark and abs(int(exponent)) + len(base) > MAX_DIGITS:
        raise too_long
    try:
        return sign * Fraction(digits)
    except ZeroDivisionError:
        raise RuleError("this number divides by zero", "write a fraction such as 1/2", span) from None


class _Builder:
    """Turns lark's trees for one stretch of a source into syntax nodes."""

    def __init__(self, stretch: Span, lexicon: Lexicon) -> None:
        self.source = stretch.source
        self.offset = stretch.start
        self.lexicon = lexicon

    def span(self, first: Any, last: Any = None) -> Span:
        return Span(self.source, self.offset + first.start_pos, self.offset + (last or first).end_pos)

    def word(self, token: Any) -> Word:
        return Word(str(token), self.span(token))

    def number(self, token: Any) -> Number:
        span = self.span(token)
        return Number(number_of(token, span), span)

    def atom(self, token: Any) -> Word | Text | Number:
        if token.type == "STRING":
            text = re.sub(r'\\(["\\])', r"\1", token[1:-1]) if token[0] == '"' else token[1:-1]
            return Text(text, self.span(token))
        if token.type in ("HEX", "RGB"):
            return Text(str(token), self.span(token))
        return self.word(token) if token.type in ("NAME", "DEGREES", "PATH") else self.number(token)

    def value(self, node: Any) -> Word | Text | Number | Values:
        if isinstance(node, lark.Token):
            return self.atom(node)
        opening, *items, closing = node.children
        return Values(tuple(map(self.value, items)), self.span(opening, closing))

    def walk(self, tree: Any) -> Walk:
        steps = tuple(self.step(node) for node in tree.children if isinstance(node, lark.Tree))
        return Walk(steps, self.extent(tree))

    def step(self, tree: Any) -> StepNode:
        length, k, edge, marks = [None, None, *tree.children][-4:]
        size = length and (self.word(length) if length.type == "NAME" else self.number(length))
        primed = bool((marks or "").strip("~"))
        mirrored = "~" in (marks or "")
        return StepNode(k and self.number(k), edge and self.word(edge), primed, self.extent(tree), size, mirrored)

    def child(self, tree: Any) -> ChildNode:
        minus, name, *details = tree.children
        fields: dict[str, Any] = {}
        said: set[str] = set()
        for detail in details:
            word = "mirror" if isinstance(detail, lark.Token) else str(detail.data)
            if (what := {"point": "at", "toward": "turn", "spots": "corners"}.get(word, word)) in said:
                hint = "give a child one `at`, one `turn` or `toward`, and at most one `mirror`"
                raise RuleError(f"this child's `{what}` is given twice", hint, self.extent(detail))
            said.add(what)
            if "corners" in said and len(said) > 1:
                hint = "they say where it lies, and run clockwise if it is mirrored"
                raise RuleError(
                    "a child with `corners` has no `at`, `turn`, `toward` or `mirror`", hint, self.extent(tree)
                )
            if word == "mirror":
                fields["mirror"] = True
            elif word == "at":
                fields["moves"] = self.walk(detail.children[0]).steps
            elif word == "turn":
                fields |= {"turn": self.number(detail.children[0]), "in_degrees": detail.children[1] is not None}
            elif word == "spots":
                fields["corners"] = tuple(map(self.pair, detail.children[0].children[1:-1]))
            else:
                fields[word] = self.pair(detail.children[0])
        return ChildNode(minus is not None, self.word(name), self.extent(tree), **fields)

    def pair(self, tree: Any) -> Pair:
        _, x, y, _ = tree.children
        return Pair(self.expression(x), self.expression(y), self.extent(tree))

    def expression(self, node: Any, depth: int = 0) -> Expression:
        span = self.extent(node)
        if depth > MAX_DEPTH:
            raise RuleError(f"this is nested over {MAX_DEPTH} deep", "name some of its parts with `let`", span)
        if isinstance(node, lark.Token):
            if node.type == "DIGITS":
                return Expression("number", (), span, number_of(node, span))
            return Expression("name", (), span, node.casefold())
        if node.data in ("bracket", "call", "surd", "bare_call"):
            inner = self.expression(node.children[-1 if node.data in ("surd", "bare_call") else -2], depth + 1)
            name = "sqrt" if node.data == "surd" else node.children[0].casefold()
            return inner._replace(span=span) if node.data == "bracket" else Expression("call", (inner,), span, name)
        operands = []
        before = ""
        for part in node.children:
            if isinstance(part, lark.Token) and part.type in ("SIGN", "STAR", "SLASH"):
                before = "/" if part.type == "SLASH" else part.translate(_ASCII_SIGNS)
                continue
            operand = self.expression(part, depth + 1)
            operands.append(Expression(before, (operand,), operand.span) if before in ("-", "/") else operand)
            before = ""
        return Expression({"product": "*", "power": "^"}.get(node.data, "+"), tuple(operands), span)

    def extent(self, node: Any) -> Span:
        """Return the span from the first token of a tree to its last."""
        first = last = node
        while isinstance(first, lark.Tree):
            first = next(filter(None, first.children))
        while isinstance(last, lark.Tree):
            last = next(filter(None, reversed(last.children)))
        return self.span(first, last)

    def statement(self, tree: Any) -> Statement:
        key, *rest = tree.children
        name = None if tree.data in ("setting", "inflation", "multigrid", "finish_setting") else rest.pop(0)
        keys = {"finish_edge": "finish edge", "finish_tile": "finish tile", "finish_corners": "finish tile"}
        own_key = keys.get(tree.data, self.lexicon.key_of(key))
        example = self.lexicon.examples.get(own_key, "")
        head = Statement(own_key, name and self.word(name), self.span(key, name), self.extent(tree), example=example)
        if tree.data in ("dissect", "squares") and (weight := rest.pop(0)):
            head = head._replace(weight=self.number(weight.children[0]))
        last = rest[-1].data if isinstance(rest[-1], lark.Tree) else ""
        if tree.data == "motif":
            paths = tuple(tuple(map(self.value, path.children)) for path in rest[:-1])
            return head._replace(paths=paths, is_block=True)
        if tree.data == "squares":
            return head._replace(rows=tuple(tuple(map(self.word, row.children)) for row in rest[:-1]), is_block=True)
        if last == "block":
            return head._replace(children=tuple(map(self.child, rest[0].children[:-1])), is_block=True)
        if last in ("pair", "pairs"):
            return head._replace(pairs=tuple(map(self.pair, rest if last == "pair" else rest[0].children[1:-1])))
        if tree.data in ("let", "inflation", "multigrid"):
            sums = (part for part in rest if getattr(part, "type", "") not in ("OPEN", "CLOSE"))
            return head._replace(expressions=tuple(map(self.expression, sums)))
        walk = self.walk(rest.pop()) if last in ("walk", "bare_walk", "moves", "sides") else None
        return head._replace(values=tuple(map(self.value, rest)), walk=walk)
