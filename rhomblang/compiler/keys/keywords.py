"""Python keyword arguments as statements of the language."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping

from rhomblang.compiler.keys.key import Control, Key
from rhomblang.compiler.keys.table import KEYS, LEXICON
from rhomblang.compiler.values import answer_text
from rhomblang.errors import RuleError, Source
from rhomblang.language.printer import bracketed, quoted
from rhomblang.language.source import source_of

_ONE_COLOR = re.compile(r"#\w*")


def statements_of(keywords: Mapping[str, object]) -> list[Source]:
    """Return one source with a statement for each keyword, or none. A dictionary has a statement for each name."""
    lines = []
    for word, value in keywords.items():
        # An unknown key is written out all the same, so that the compiler can say what was meant.
        key = KEYS.get(LEXICON.key_of(word)) or Key(word, "", "")
        named = value.items() if isinstance(value, Mapping) else [("", value)]
        for name, part in named:
            line = f"{word} {name}".strip() + f" = {_value_text(key, part)}"
            if "\n" in line and not word.startswith("edge"):
                raise RuleError(f"the value of `{word}` has a line break", "give each key as its own argument")
            lines.append(line)
    return [source_of("\n".join(lines), "<arguments>", role="argument")] if lines else []


def _is_sequence(value: object) -> bool:
    return isinstance(value, Iterable) and not isinstance(value, str)


def _value_text(key: Key, value: object) -> str:
    if value is None:
        return key.off
    if isinstance(value, bool):
        return answer_text(value)
    if isinstance(value, str):
        return quoted(value) if key.control is Control.TEXT or _ONE_COLOR.fullmatch(value) else value
    if isinstance(value, Iterable):
        return _sequence_text(key, list(value))
    try:
        return str(value)
    except ValueError:
        raise RuleError(f"the number given for `{key.name}` is too long", "keep to 4,000 digits") from None


def _sequence_text(key: Key, items: list[object]) -> str:
    if key.before_points is not None and any(map(_is_sequence, items)):
        return key.before_points + _sequence_text(KEYS["center"], items)
    texts = [_value_text(key, item) for item in items]
    return bracketed(texts) if key.is_list else " ".join(texts)
