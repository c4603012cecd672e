"""The statements that do not define the rule, read into its settings by the table of keys."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

import attrs

from rhomblang.compiler.keys.key import STYLE_FIELDS, Fields, NamedKey, Reading
from rhomblang.compiler.keys.keywords import statements_of
from rhomblang.compiler.keys.patch import default_start
from rhomblang.compiler.keys.style import default_coloring
from rhomblang.compiler.keys.table import SETTING_KEYS, parse
from rhomblang.compiler.statements import Statements
from rhomblang.errors import Diagnostic, Source, printable
from rhomblang.language.source import stem_of
from rhomblang.model.rules.substitution import Substitution
from rhomblang.model.rules.tile_source import TileSource
from rhomblang.model.settings import Settings, Start


def read_settings(statements: Statements, rule: TileSource | None) -> Settings:
    """Read them all. A value that is wrong is noted among the mistakes, and leaves its default."""
    settings = Settings(printable(stem_of(statements.source)), _default_start(statements, rule))
    settings = _with_statements(settings, statements, rule, _type_names(rule))
    return _without_supertiles(settings, statements) if rule and not isinstance(rule, Substitution) else settings


def with_keywords(
    settings: Settings,
    keywords: Mapping[str, object],
    rule: TileSource | None,
    *,
    type_names: Sequence[str],
    has_supertiles: bool,
) -> tuple[Settings, list[Diagnostic]]:
    """Return a patch's settings with some keys changed, and any warnings. A stored patch has types, but no rule."""
    statements = Statements(Source("<arguments>", ""))
    for source in statements_of(keywords):
        statements.read(parse(source))
    settings = _with_statements(settings, statements, rule, _type_names(rule) or type_names)
    if not (has_supertiles and isinstance(rule, Substitution)):
        settings = _without_supertiles(settings, statements, "this patch")
    if statements.mistakes.found:
        raise statements.mistakes.error()
    return settings, statements.mistakes.warnings


def _type_names(rule: TileSource | None) -> list[str] | None:
    return None if rule is None else [tile.label for tile in rule.prototiles]


def _default_start(statements: Statements, rule: TileSource | None) -> Start:
    if isinstance(rule, Substitution) and not statements.every("start"):
        places = statements.places()
        with statements.mistakes.noted():
            return default_start(rule, places.get("subset") or places.get("n"))
    return Start(0)


def _with_statements(
    settings: Settings, statements: Statements, rule: TileSource | None, type_names: Sequence[str] | None
) -> Settings:
    reading = Reading(rule, type_names, statements.mistakes, lambda: statements.scope)
    fields: Fields = {}
    for key in SETTING_KEYS:
        if own := statements.every(key.name):
            with statements.mistakes.noted():
                fields |= key.fields(own, reading)
        if isinstance(key, NamedKey):
            fields[key.field] = key.merged(key.value_in(settings), fields.get(key.field, ()))
    style = attrs.evolve(settings.style, **{name: fields.pop(name) for name in STYLE_FIELDS if name in fields})
    places = {**settings.places, **statements.places()}
    if "color_by" not in places:
        has_one_size = style.merge is not None and not style.merge_by
        coloring = "ancestor" if has_one_size else default_coloring(rule, style.colors)
        style = attrs.evolve(style, color_by=coloring, ancestor=(style.merge or 0) if has_one_size else 0)
    return attrs.evolve(settings, **fields, style=style, places=places)


def _without_supertiles(settings: Settings, statements: Statements, source: str = "a multigrid") -> Settings:
    """Warn of the keys that need supertiles but can simply be left out. The others are errors."""
    style = settings.style
    places = statements.places()
    needs = f"needs a substitution, and {source} has no supertiles"
    for key, is_set in (("generations", settings.generations is not None), ("outlines", style.outlines)):
        if is_set and key in places:
            statements.warn(f"`{key}` {needs}", "it has no effect; the crop sets the size", places[key])
    if style.merge is not None and "merge" in places:
        statements.complain(f"`merge` {needs}", "remove it", places["merge"])
    elif style.color_by == "ancestor" and "color_by" in places:
        statements.complain(f"`color_by = ancestor` {needs}", "remove it", places["color_by"])
    return attrs.evolve(settings, generations=None, style=attrs.evolve(style, outlines=0))
