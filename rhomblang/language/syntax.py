"""The syntax tree. Every node knows where it was written."""

from __future__ import annotations

from fractions import Fraction
from typing import NamedTuple

from rhomblang.errors import Diagnostic, Span

MAX_ERRORS = 20
DEGREE_WORDS = ("°", "deg", "degree", "degrees")


class Word(NamedTuple):
    text: str
    span: Span

    @property
    def folded(self) -> str:
        return self.text.casefold()


class Text(NamedTuple):
    text: str
    span: Span


class Number(NamedTuple):
    value: Fraction
    span: Span


class Values(NamedTuple):
    items: tuple[Value, ...]
    span: Span


class StepNode(NamedTuple):
    """A step of a walk, or a side of a rhomb, which has no k of its own."""

    k: Number | None
    edge: Word | None
    primed: bool
    span: Span
    length: Number | Word | None = None
    mirrored: bool = False


class Walk(NamedTuple):
    steps: tuple[StepNode, ...]
    span: Span


class Expression(NamedTuple):
    """`operator` is number, name or call, which have a `value`; + or * of several; - or / of one; or ^ of two."""

    operator: str
    operands: tuple[Expression, ...]
    span: Span
    value: Fraction | str | None = None


class Pair(NamedTuple):
    x: Expression
    y: Expression
    span: Span


class ChildNode(NamedTuple):
    minus: bool
    name: Word
    span: Span
    moves: tuple[StepNode, ...] = ()
    point: Pair | None = None
    turn: Number | None = None
    toward: Pair | None = None
    mirror: bool = False
    # Whether `turn` is in degrees, and not in units of π/n.
    in_degrees: bool = False
    corners: tuple[Pair, ...] = ()


Value = Word | Text | Number | Values


class Statement(NamedTuple):
    """`key [name] = …`. `span` is what comes before the `=`. Which later fields are filled depends on the key."""

    key: str
    name: Word | None
    span: Span
    whole: Span
    values: tuple[Value, ...] = ()
    walk: Walk | None = None
    children: tuple[ChildNode, ...] = ()
    expressions: tuple[Expression, ...] = ()
    pairs: tuple[Pair, ...] = ()
    rows: tuple[tuple[Word, ...], ...] = ()
    # For each `path` of a motif: that word, its data, and the values that paint it.
    paths: tuple[tuple[Value, ...], ...] = ()
    is_block: bool = False
    # A tile may have several blocks if each has a weight. They are numbered from 0 as they are read.
    weight: Number | None = None
    alternative: int = 0
    # A right statement with the same key, for hints. It is empty if the key is unknown.
    example: str = ""

    @property
    def identity(self) -> tuple[str, str]:
        """Two statements with the same identity set the same thing."""
        default_name = "e" if self.key == "edge" else ""
        return self.key, self.name.folded if self.name else default_name

    @property
    def value_span(self) -> Span:
        if self.values:
            return self.values[0].span.to((self.walk or self.values[-1]).span)
        if parts := self.expressions or self.pairs:
            return parts[0].span.to(self.whole)
        return self.walk.span if self.walk else self.span


class Parsed(NamedTuple):
    statements: list[Statement]
    errors: list[Diagnostic]
    # The keys of statements that could not be read: their absence is not a second mistake.
    unreadable: set[str]
    warnings: tuple[Diagnostic, ...] = ()
