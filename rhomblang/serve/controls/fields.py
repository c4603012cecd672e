"""The parts that the studio's controls are made of. The page draws each sort of part, and knows no key.

A control's value is the text of its parts, one after another, each between its `before` and its `after`. A part says
nothing if its value is empty, or if it has a `when` that does not hold.
"""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

from rhomblang.serve.requests import Body


def words(label: str, value: str, choices: Iterable[str], **details: Any) -> Body:
    return {"sort": "words", "label": label, "value": value, "words": list(dict.fromkeys([*choices, value])), **details}


def count(label: str, value: int | str, least: int, most: int, **details: Any) -> Body:
    return {"sort": "count", "label": label, "value": str(value), "min": least, "max": most, **details}


def slider(label: str, value: float | str, least: float, most: float, **details: Any) -> Body:
    """Make a number with a slider. Other text can be typed beside that, such as a length with a unit."""
    text = value if isinstance(value, str) else f"{value:.4g}"
    return {"sort": "slider", "label": label, "value": text, "min": least, "max": most, **details}


def color(label: str, value: str, **details: Any) -> Body:
    return {"sort": "color", "label": label, "value": value[:7], "before": '"', "after": '"', **details}


def switch(label: str, word: str, *, is_on: bool, **details: Any) -> Body:
    """Make a box to tick, which then says a word."""
    return {"sort": "switch", "label": label, "value": word if is_on else "", "word": word, **details}


def text(label: str, value: str, example: str, **details: Any) -> Body:
    return {"sort": "text", "label": label, "value": value, "example": example, **details}


def statement(label: str, example: str, line: int | None) -> Body:
    """Make a button that goes to a statement in the text, or puts an example there."""
    return {"sort": "statement", "label": label, "value": "", "example": example, "line": line}


def when(part: int, *values: str) -> Body:
    """Say that a part counts only while an earlier one has one of some values, or any value if none is named."""
    return {"when": {"part": part, "values": values}}


def unless_changed(part: Body) -> Body:
    """Return a part that shows its value, but says nothing until it is changed. The picture chose that value."""
    return part | {"isImplied": True}
