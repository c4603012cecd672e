"""Command lines as people type them: with no command, or with no quotes round a value of several words."""

from __future__ import annotations

import os
import re
from collections.abc import Collection, Sequence

from rhomblang.shipped import catalogue

_SIZE = r"[x×]|[\d.][\d./,]*(?:e\d+)?[a-zµ]{0,2}(?:[x×][\d./]+[a-zµ]{0,2})?"


def with_command(words: Sequence[str], commands: Collection[str]) -> list[str]:
    """Put in the command, where it was left out. A rule on its own is run."""
    first = words[0] if words else ""
    if first in commands:
        return list(words)
    is_rule = first in catalogue() or first.endswith(".rhomb") or any(map(os.path.isfile, (first, f"{first}.rhomb")))
    return ["run", *words] if is_rule else list(words)


def requoted(words: Sequence[str]) -> list[str]:
    """Join the words of values that had no quotes, as in `--crop disc 10`, `--start star thick` and `--set n = 5`."""
    result: list[str] = []
    for word in words:
        option, value = result[-2:] if len(result) > 1 else ("", "")
        if _continues(option, value, word):
            result[-1] += f" {word}"
        else:
            result.append(word)
    return result


def _continues(option: str, value: str, word: str) -> bool:
    if word.startswith("-"):
        return False
    if option == "--crop":
        return bool(re.fullmatch(_SIZE, word, re.IGNORECASE)) and not os.path.isfile(word)
    if option == "--start":
        return value.casefold() in ("star", "tile")
    if option == "--set":
        return value.rstrip().endswith("=") or (word.startswith("=") and "=" not in value)
    return False
