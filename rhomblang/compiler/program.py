"""Source text, with any overrides, to a rule and its settings."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any, TypeVar

import attrs

from rhomblang.compiler import placement
from rhomblang.compiler.children.corners import CORNERS
from rhomblang.compiler.edges import edge_names, read_edges
from rhomblang.compiler.named import with_children
from rhomblang.compiler.paper import MAX_PROTOTILES, SUBSETS, VARIANTS, paper_rule, shortest_period
from rhomblang.compiler.prototiles import read_prototile
from rhomblang.compiler.style import STYLE_KEYS, read_style, read_tile_color
from rhomblang.compiler.values import Mistakes, choice, one_of, whole_number
from rhomblang.errors import Diagnostic, RuleError, Source, Span, printable
from rhomblang.language import parse
from rhomblang.language.printer import quoted
from rhomblang.language.source import stem_of
from rhomblang.language.syntax import EXAMPLES, MAX_ERRORS, Parsed, Statement, Text, Value, Values, Word, unknown_key
from rhomblang.model.settings import BORDERS, MAX_GENERATIONS, Crop, Settings, Style
from rhomblang.model.substitution import PaperForm, Substitution

MAX_N = 360
# The keys that the Substitution depends on. All others are settings.
RULE_KEYS = frozenset({"n", "edge", "variant", "subset", "dissection", "corners", "tile", "dissect"})

T = TypeVar("T")


@attrs.frozen
class Program:
    """A compiled file."""

    rule: Substitution
    settings: Settings
    source: Source = attrs.field(eq=False, repr=False)
    statements: tuple[Statement, ...] = attrs.field(eq=False, repr=False)
    warnings: tuple[Diagnostic, ...] = attrs.field(default=(), eq=False, repr=False)

    def overridden(self, overrides: Sequence[Source]) -> Program:
        """With some statements replaced. The children are not searched for again unless they could change."""
        compiler = _Compiler(self.source, self.statements)
        changed = {key for override in overrides for key in compiler.read(parse(override))}
        return compiler.program(None if changed & RULE_KEYS else self.rule)


def compile_source(source: Source, overrides: Sequence[Source] = ()) -> Program:
    """Raises RuleError, with every mistake that one pass can find."""
    compiler = _Compiler(source, ())
    for text in (source, *overrides):
        compiler.read(parse(text))
    return compiler.program(None)


class _Compiler:
    def __init__(self, source: Source, statements: Sequence[Statement]) -> None:
        self.source = source
        self.statements = {statement.identity: statement for statement in statements}
        self.mistakes = Mistakes()
        self.unreadable: set[str] = set()

    def complain(self, message: str, hint: str, span: Span) -> None:
        self.mistakes.found.append(Diagnostic(message, hint, span))

    def read(self, parsed: Parsed) -> set[str]:
        """Take in a text's statements, over any earlier ones, and say which keys they set."""
        self.mistakes.found += parsed.errors
        self.mistakes.warnings += parsed.warnings
        self.unreadable |= parsed.unreadable
        seen: dict[tuple[str, str], Statement] = {}
        for statement in parsed.statements:
            with self.mistakes.noted():
                if statement.key not in EXAMPLES:
                    self.mistakes.found.append(mistake := unknown_key(statement.span))
                    self.unreadable |= {key for key in EXAMPLES if f"`{key}`" in mistake.hint}
                elif first := seen.get(statement.identity):
                    message = f"`{' '.join(statement.span.text.split())}` is given twice"
                    self.complain(message, f"remove this or the one on line {first.span.line}", statement.span)
                else:
                    seen[statement.identity] = statement
        # These two both say where to look, so an override of either replaces both.
        if seen.keys() & {("center", ""), ("seed", "")}:
            for identity in {("center", ""), ("seed", "")} - seen.keys():
                if identity in self.statements and self.statements[identity].span.source == self.source:
                    del self.statements[identity]
        self.statements |= seen
        return {statement.key for statement in seen.values()}

    def every(self, key: str) -> list[Statement]:
        return [statement for statement in self.statements.values() if statement.key == key]

    def value(self, key: str, reader: Callable[[Statement], T], default: T) -> T:
        if statement := self.statements.get((key, "")):
            with self.mistakes.noted():
                return reader(statement)
            self.unreadable.add(key)
        return default

    def places(self) -> dict[str, Span]:
        """By key, and also by key and name, such as `color thin`."""
        places = {" ".join(identity): statement.value_span for identity, statement in self.statements.items()}
        return places | {statement.key: statement.value_span for statement in self.statements.values()}

    def program(self, known: Substitution | None) -> Program:
        rule = known or self.rule()
        settings = self.settings(rule)
        if self.mistakes.found or rule is None or settings is None:
            raise self.mistakes.error()
        warnings = tuple(self.mistakes.warnings[:MAX_ERRORS])
        return Program(rule, settings, self.source, tuple(self.statements.values()), warnings)

    def rule(self) -> Substitution | None:
        for key in ("n", "edge"):
            if not self.every(key) and key not in self.unreadable:
                self.complain(
                    f"the rule has no `{key}`", f"add a line such as `{EXAMPLES[key]}`", Span(self.source, 0, 0)
                )
        n = self.value("n", lambda statement: whole_number(statement, 2, MAX_N), 0)
        schedule = self.value("variant", _read_schedule, "a")
        subset = self.value("subset", lambda statement: one_of(statement, SUBSETS), "all")
        whole = self.value("dissection", lambda statement: one_of(statement, ("grid", "whole")), "grid") == "whole"
        corners = self.value("corners", lambda statement: one_of(statement, CORNERS), "any")
        if corners != "any" and not whole and not self.every("tile"):
            hint = "add `dissection = whole`: the grid leaves no choice of children"
            self.mistakes.warnings.append(Diagnostic("`corners` has no effect here", hint, self.places()["corners"]))
            corners = "any"
        if not n or not self.every("edge") or "edge" in self.unreadable:
            return None
        rule = read_edges(self.every("edge"), n, self.mistakes)
        with self.mistakes.noted():
            if self.every("tile"):
                return self.named_rule(rule and attrs.evolve(rule, subset=subset), n)
            if "tile" not in self.unreadable:
                for extra in [*self.every("edge")[1:2], *self.every("dissect")[:1]]:
                    message = f"this `{extra.key}` needs `tile` statements, but there are none"
                    self.complain(message, "`rhomblang expand` prints a rule with its tiles written out", extra.span)
                    return None
            if rule and not self.unreadable & RULE_KEYS:
                form = PaperForm(rule.edges[0].steps, schedule, whole, corners)
                return paper_rule(n, rule.halves, form, subset, self.places())
        return None

    def named_rule(self, rule: Substitution | None, n: int) -> Substitution | None:
        for statement in self.every("variant") + self.every("dissection") + self.every("corners"):
            hint = "remove it: with named tiles, primes set the arrows and the compiler finds the children"
            self.complain(f"`{statement.key}` is only for the paper's form, which has no `tile`", hint, statement.span)
        statements, edges = self.every("tile"), edge_names(self.every("edge"))
        if len(statements) > MAX_PROTOTILES:
            self.complain(f"a rule may have up to {MAX_PROTOTILES:,} tiles", "use fewer", statements[-1].span)
            return None
        tiles = []
        for statement in statements:
            with self.mistakes.noted():
                tiles.append(read_prototile(statement, n, edges, self.mistakes))
        if rule is None or len(tiles) < len(statements) or self.unreadable & {"tile", "dissect"}:
            return None
        rule = attrs.evolve(rule, prototiles=tuple(tiles))
        return with_children(rule, statements, self.every("dissect"), self.mistakes)

    def settings(self, rule: Substitution | None) -> Settings | None:
        start = None
        if rule is None:
            self.value("start", placement.split_start, None)
        elif self.every("start"):
            start = self.value("start", lambda statement: placement.read_start(statement, rule), None)
        else:
            with self.mistakes.noted():
                start = placement.default_start(rule, self.places().get("subset") or self.places().get("n"))
        name = self.value("name", _read_name, printable(stem_of(self.source)))
        generations = self.value("generations", _read_generations, None)
        crop = self.value("crop", lambda statement: placement.read_crop(statement, self.mistakes), Crop())
        center = self.value("center", placement.read_center, None)
        seed = self.value("seed", placement.read_seed, None)
        border = self.value("border", lambda statement: one_of(statement, BORDERS), "touch")
        style: dict[str, Any] = {}
        for key in STYLE_KEYS:
            style |= self.value(key, read_style, dict[str, Any]())
        colors = []
        for statement in self.every("color"):
            with self.mistakes.noted():
                colors.append(read_tile_color(statement, rule))
        if start is None:
            return None
        look = Style(colors=tuple(colors), **style)
        return Settings(name, start, generations, crop, center, seed, border, look, self.places())


def _read_schedule(statement: Statement) -> str:
    first = statement.values[0]
    values = first.items if isinstance(first, Values) and len(statement.values) == 1 else statement.values
    return shortest_period("".join(map(_variants, values)))


def _variants(value: Value) -> str:
    """One letter, or several run together."""
    if isinstance(value, Word | Text) and value.text and set(value.text.casefold()) <= set(VARIANTS):
        return value.text.casefold()
    return choice("variant", value, VARIANTS)


def _read_name(statement: Statement) -> str:
    match statement.values:
        case [Text(text) | Word(text)]:
            return printable(text)
    text = " ".join(statement.value_span.text[:200].split())
    raise RuleError("a name must be one string in quotes", f"write name = {quoted(text)}", statement.value_span)


def _read_generations(statement: Statement) -> int | None:
    match statement.values:
        case [Word() as word] if word.folded == "auto":
            return None
    return whole_number(statement, 0, MAX_GENERATIONS)
