"""The syntax tree. Every node knows where it was written."""

from __future__ import annotations

import re
from fractions import Fraction
from typing import NamedTuple

from rhomblang.errors import Diagnostic, Edit, Span, suggestion

MAX_ERRORS = 20
DEGREE_WORDS = ("°", "deg", "degree", "degrees")

# Each key, with an example and what it means, for hints and for the preview's help.
KEYS = {
    "name": ('name = "My tiling"', "the title of pictures and data"),
    "n": ("n = 5", "directions are multiples of π/n"),
    "edge": ("edge = (1, -1)", "the walk that replaces an enlarged edge; a prime reverses a step's arrow"),
    "variant": ("variant = c", "which arrows to reverse: none, all, the even steps' or the odd steps'"),
    "subset": ("subset = even", "which rhombs to keep, by the angle at their first corner"),
    "dissection": ("dissection = whole", "the paper's signed grid, or whole rhombs only"),
    "corners": ("corners = roses", "what a whole dissection sets in the corners first"),
    "tile": ("tile thick = rhomb 2 (e, e, e', e')", "a prototile: a rhomb, an anticlockwise walk, or its corners"),
    "dissect": ("dissect thick { thin at (0, 2) turn 3 }", "a tile's children, by their `corners` or by `at`"),
    "block": ("block a { a b; b a }", "the squares that one square becomes, in rows from the top"),
    "choice": ("choice domino = 2", "which of a tile's dissections to use"),
    "mirrors": ("mirrors = yes", "whether the search for children may reflect them"),
    "let": ("let long = sqrt(3)", "names an exact number"),
    "inflation": ("inflation = phi", "how much plain tiles are enlarged"),
    "finish": ("finish triangle { hat at (long*1) turn 2 mirror }", "the plain tiles that a tile finally holds"),
    "finish edge": ("finish edge x = (long*11, short*2)", "the walk that an edge finally becomes"),
    "finish tile": ("finish tile half = (0, 1, 2, 3)", "a plain tile, which is never divided"),
    "multigrid": ("multigrid = (0.1, 0.2, -0.3, 0.15, -0.15)", "the offsets of n grids, whose dual is the tiling"),
    "periods": (
        "periods = ((0, 3, 2, -2, -3), (-3, 0, 3, 2, -2))",
        "two rows of n indices that make a multigrid periodic",
    ),
    "approximant": ("approximant = 4", "a multigrid's periods, by their place in the usual series"),
    "start": ("start = star 2", "one tile, copies of it all round its first corner, or the whole `plane`"),
    "generations": ("generations = 5", "how many times to substitute"),
    "crop": ("crop = rect 40 30", "the part to keep: a disc, a square, a rectangle or a polygon"),
    "center": ("center = (10, -2.5)", "where the crop is"),
    "seed": ("seed = 7", "another place for a crop that has a size"),
    "border": ("border = clip", "what becomes of the tiles at the crop's border"),
    "rotate": ("rotate = 18", "turns the tiling against the crop and the page, in degrees"),
    "wrap": ("wrap = yes", "joins a supertile's opposite sides, for a periodic approximant"),
    "vertices": ("vertices = corners", "whether data keeps a vertex that is no tile's true corner"),
    "palette": ("palette = ocean", "a palette's name, or a list of colours"),
    "color": ('color thick = "#2f6690"', "the colour of one tile type, or of a decoration"),
    "color_by": ("color_by = orientation", "what decides a tile's colour"),
    "stroke": ("stroke = 0.04 black", "the width and colour of the lines"),
    "background": ("background = white", "the colour behind the tiles, and in the gaps"),
    "decorate": ("decorate = arcs", "what to draw on each tile"),
    "outlines": ("outlines = 2", "outlines the supertiles so many levels up"),
    "sides": ("sides = jigsaw", "the shape of the tiles' sides"),
    "side": ("side long = ((0, 0), (0.4, 0.15), (1, 0)) smooth", "a curve of your own for an edge type"),
    "motif": ('motif hat { path "M 0 0 C 1 0 1 1 2 1" stroke 0.15 white }', "a drawing on every tile of one type"),
    "merge": ("merge = 1", "makes one piece of each supertile so many levels up"),
    "flip": ("flip = yes", "the mirror image of the layout, as for cutting from the back"),
    "gap": ("gap = 2mm", "the space between tiles"),
}
EXAMPLES = {key: example for key, (example, _) in KEYS.items()}
_SPELLINGS = {"centre": "center", "colour": "color", "colour_by": "color_by"}
_NUMERIC_VALUE = re.compile(r"[ \t]*=([^,;#\n\"]+)(?=[;#\n]|$)")
_CALCULATES = re.compile(r"\b(?:phi|tau|sqrt|cos|sin|tan|root)(?![a-z_])|[φτ√]", re.IGNORECASE)
_NUMBER = re.compile(r"[-\d./]+|[\w.() ]+(?:[+*/^][\w.() ]+)+")


def key_of(word: str) -> str:
    key = word.casefold().replace("-", "_")
    return _SPELLINGS.get(key, key)


def unknown_key(span: Span) -> Diagnostic:
    """A name that is set to what looks like a number was probably meant for `let`."""
    hint = suggestion(span.text, EXAMPLES)
    value = _NUMERIC_VALUE.match(span.source.text, span.end)
    is_sum = bool(value and _CALCULATES.search(value[1]))
    if (
        value
        and span.text.isidentifier()
        and (is_sum or (not hint.endswith("?") and _NUMBER.fullmatch(value[1].strip())))
    ):
        hint = f"to name a number, write `let {span.text[:40]} = {value[1].strip()[:80]}`"
        return Diagnostic(f"unknown key `{span.text[:40]}`", hint, span, edits=(Edit(span, f"let {span.text}"),))
    return Diagnostic(f"unknown key `{span.text[:40]}`", hint, span)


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
