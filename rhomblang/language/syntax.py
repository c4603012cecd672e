"""The syntax tree. Every node knows where it was written."""

from __future__ import annotations

from fractions import Fraction
from typing import NamedTuple

from rhomblang.errors import Diagnostic, Span, suggestion

MAX_ERRORS = 20

# An example of each key, for hints.
EXAMPLES = {
    "name": 'name = "My tiling"',
    "n": "n = 5",
    "edge": "edge = (1, -1)",
    "variant": "variant = c",
    "subset": "subset = even",
    "dissection": "dissection = whole",
    "corners": "corners = roses",
    "tile": "tile thick = rhomb 2 (e, e, e', e')",
    "dissect": "dissect thick { thin at (0, 2) turn 3 }",
    "choice": "choice domino = 2",
    "mirrors": "mirrors = yes",
    "let": "let long = sqrt(3)",
    "inflation": "inflation = phi",
    "finish": "finish triangle { hat at (long*1) turn 2 mirror }",
    "finish edge": "finish edge x = (long*11, short*2)",
    "finish tile": "finish tile half = (0, 1, 2, 3)",
    "start": "start = star 2",
    "generations": "generations = 5",
    "crop": "crop = rect 40 30",
    "center": "center = (10, -2.5)",
    "seed": "seed = 7",
    "border": "border = clip",
    "rotate": "rotate = 18",
    "wrap": "wrap = yes",
    "palette": "palette = ocean",
    "color": 'color thick = "#2f6690"',
    "color_by": "color_by = orientation",
    "stroke": "stroke = 0.04 black",
    "background": "background = white",
    "decorate": "decorate = arcs",
    "outlines": "outlines = 2",
    "sides": "sides = jigsaw",
    "side": "side long = ((0, 0), (0.4, 0.15), (1, 0)) smooth",
    "gap": "gap = 2mm",
}
_SPELLINGS = {"centre": "center", "colour": "color", "colour_by": "color_by"}


def key_of(word: str) -> str:
    key = word.casefold().replace("-", "_")
    return _SPELLINGS.get(key, key)


def unknown_key(span: Span) -> Diagnostic:
    return Diagnostic(f"unknown key `{span.text[:40]}`", suggestion(span.text, EXAMPLES), span)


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
    is_block: bool = False

    @property
    def identity(self) -> tuple[str, str]:
        """Two statements with the same identity set the same thing."""
        return self.key, self.name.folded if self.name else "e" if self.key == "edge" else ""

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
