"""The keys, as the data that an editor needs in order to offer them."""

from __future__ import annotations

from typing import Any

from rhomblang.compiler.keys.table import KEYS


def vocabulary() -> dict[str, dict[str, Any]]:
    return {
        name: {"example": key.example, "meaning": key.meaning, "words": key.words, "control": key.control.value}
        for name, key in KEYS.items()
    }
