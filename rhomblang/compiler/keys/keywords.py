"""Python keyword arguments as statements of the language."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping
from typing import Any

from rhomblang.errors import RuleError, Source
from rhomblang.language.printer import quoted
from rhomblang.language.source import source_of
from rhomblang.language.syntax import key_of

# What None means for the keys that a file can switch on.
_OFF = {"generations": "auto"}
_LISTS = ("center", "edge", "palette", "inflation", "multigrid", "periods")
_ONE_COLOR = re.compile(r"#\w*")


def statements_of(keys: Mapping[str, Any]) -> list[Source]:
    lines = []
    for key, value in keys.items():
        named = value.items() if isinstance(value, Mapping) else [("", value)]
        lines += [f"{key} {name}".strip() + f" = {_text(key_of(key), part)}" for name, part in named]
    if broken := next((line for line in lines if "\n" in line and not line.startswith("edge")), None):
        raise RuleError(f"the value of `{broken.split()[0]}` has a line break", "give each key as its own argument")
    return [source_of("\n".join(lines), "<arguments>", role="argument")] if lines else []


def _text(key: str, value: Any) -> str:
    if value is None:
        return _OFF.get(key, "none")
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, str):
        return quoted(value) if key == "name" or _ONE_COLOR.fullmatch(value) else value
    if isinstance(value, Iterable):
        value = list(value)
        if any(isinstance(item, Iterable) and not isinstance(item, str) for item in value) and key in ("crop", "side"):
            return ("polygon " if key == "crop" else "") + _text("center", value)
        items = [_text(key, item) for item in value]
        return "(" + ", ".join(items) + ")" if key in _LISTS else " ".join(items)
    try:
        return str(value)
    except ValueError:
        raise RuleError(f"the number given for `{key}` is too long", "keep to 4,000 digits") from None
