"""Source text, with any overrides, to a rule and its settings."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from typing import Any

import attrs

from rhomblang.compiler.children.choices import Choices
from rhomblang.compiler.keys import lengths as length_keys
from rhomblang.compiler.keys import patch as patch_keys
from rhomblang.compiler.keys.motifs import read_motifs
from rhomblang.compiler.keys.style import STYLE_KEYS, default_coloring, read_style, read_tile_color
from rhomblang.compiler.rules.compiled import RULE_KEYS, Compiled
from rhomblang.compiler.rules.dispatch import compile_rule
from rhomblang.compiler.statements import Statements
from rhomblang.compiler.values import one_of, whole_number, yes_or_no
from rhomblang.errors import Diagnostic, RhombError, RuleError, Source, printable
from rhomblang.language import parse
from rhomblang.language.printer import quoted
from rhomblang.language.source import stem_of
from rhomblang.language.syntax import MAX_ERRORS, Statement, Text, Word
from rhomblang.model.rules.substitution import Substitution
from rhomblang.model.rules.tile_source import TileSource
from rhomblang.model.settings import BORDERS, MAX_GENERATIONS, VERTICES, Crop, Settings, Start, Style


@attrs.frozen(kw_only=True)
class Program:
    """A compiled file."""

    rule: TileSource
    settings: Settings
    source: Source = attrs.field(eq=False, repr=False)
    statements: tuple[Statement, ...] = attrs.field(eq=False, repr=False)
    warnings: tuple[Diagnostic, ...] = attrs.field(eq=False, repr=False)
    choices: Choices | None = attrs.field(eq=False, repr=False)

    def substitution(self, needed_by: str) -> Substitution:
        """The rule, for something that a multigrid cannot do."""
        if not isinstance(self.rule, Substitution):
            raise RhombError(f"{needed_by} needs a substitution, and {self.settings.name} is a multigrid")
        return self.rule

    def overridden(self, overrides: Sequence[Source]) -> Program:
        """With some statements replaced. The children are not searched for again unless they could change."""
        statements = Statements(self.source, self.statements)
        changed = {key for override in overrides for key in statements.read(parse(override))}
        return _program(statements, None if changed & RULE_KEYS else Compiled(self.rule, self.choices))

    def choice_warnings(self) -> list[Diagnostic]:
        """Which tiles have other dissections than those that were found. This takes a search of its own."""
        return self.choices.warnings() if self.choices else []

    def __reduce__(self) -> tuple[Any, ...]:
        # The searches hold numbers that cannot be pickled.
        return _program, (Statements(self.source, self.statements),)


def compile_source(source: Source, overrides: Sequence[Source] = ()) -> Program:
    """Raises RuleError, with every mistake that one pass can find."""
    statements = Statements(source)
    for text in (source, *overrides):
        statements.read(parse(text))
    return _program(statements)


def _program(statements: Statements, known: Compiled | None = None) -> Program:
    compiled, mistakes = known or compile_rule(statements), statements.mistakes
    settings = _settings(statements, compiled.rule if compiled else None)
    if mistakes.found or compiled is None or settings is None:
        raise mistakes.error()
    # With `finish = none`, the numbers that only the finished tiles use are not read.
    is_finished = any(tile.finished for tile in compiled.rule.prototiles)
    if known is None and (is_finished or not statements.every("finish tile")):
        mistakes.warnings += statements.unused_numbers()
    own, warnings = tuple(statements.by_identity.values()), tuple(dict.fromkeys(mistakes.warnings))[:MAX_ERRORS]
    return Program(
        rule=compiled.rule,
        settings=settings,
        source=statements.source,
        statements=own,
        warnings=warnings,
        choices=compiled.choices,
    )


def _start(statements: Statements, rule: TileSource | None) -> Start | None:
    places = statements.places()
    if rule is None:
        return statements.value("start", patch_keys.check_start, None)
    if not isinstance(rule, Substitution):
        return statements.value("start", patch_keys.read_grid_start, Start(0))
    if statements.every("start"):
        return statements.value("start", lambda statement: patch_keys.read_start(statement, rule), None)
    with statements.mistakes.noted():
        return patch_keys.default_start(rule, places.get("subset") or places.get("n"))
    return None


def _without_supertiles(settings: Settings, statements: Statements) -> Settings:
    """For a multigrid. What can simply be left out gets a warning, and the rest is an error."""
    style, needs = settings.style, "needs a substitution, and a multigrid has no supertiles"
    for key, is_set in (("generations", settings.generations is not None), ("outlines", style.outlines)):
        if is_set:
            statements.warn(f"`{key}` {needs}", "it has no effect; the crop sets the size", settings.places[key])
    if style.merge is not None or style.color_by == "ancestor":
        key, what = ("color_by", "color_by = ancestor") if style.merge is None else ("merge", "merge")
        statements.complain(f"`{what}` {needs}", "remove it", settings.places[key])
    return attrs.evolve(settings, generations=None, style=attrs.evolve(style, outlines=0))


def _settings(statements: Statements, rule: TileSource | None) -> Settings | None:
    value, mistakes, places = statements.value, statements.mistakes, statements.places()
    start, substitution = _start(statements, rule), rule if isinstance(rule, Substitution) else None
    name = value("name", _read_name, printable(stem_of(statements.source)))
    generations = value("generations", _read_generations, None)
    crop = value("crop", lambda statement: patch_keys.read_crop(statement, mistakes), Crop())
    center = value("center", lambda statement: patch_keys.read_center(statement, statements), None)
    seed = value("seed", patch_keys.read_seed, None)
    border = value("border", lambda statement: one_of(statement, BORDERS), "touch")
    colors = []
    for statement in statements.every("color"):
        with mistakes.noted():
            colors.append(read_tile_color(statement, rule))
    style: dict[str, Any] = {"color_by": default_coloring(substitution, colors)}
    for key in STYLE_KEYS:
        style |= value(key, read_style, dict[str, Any]())
    if style.get("merge") is not None and "color_by" not in places:
        style |= {"color_by": "ancestor", "ancestor": style["merge"]}
    style["motifs"] = read_motifs(statements, rule)
    curves = []
    for statement in statements.every("side"):
        with mistakes.noted():
            curves.append(length_keys.read_curve(statement, rule))
    look = Style(colors=tuple(colors), curves=tuple(curves), gap=value("gap", length_keys.read_gap, None), **style)
    rotate, wrap = value("rotate", length_keys.read_rotation, Fraction(0)), value("wrap", yes_or_no, False)
    vertices = value("vertices", lambda statement: one_of(statement, VERTICES), "all")
    if start is None:
        return None
    settings = Settings(
        name,
        start,
        generations,
        crop=crop,
        center=center,
        seed=seed,
        border=border,
        style=look,
        rotate=rotate,
        wrap=wrap,
        vertices=vertices,
        places=places,
    )
    return _without_supertiles(settings, statements) if rule and not substitution else settings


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
