"""Slips that people often make in a statement, each with the text that they meant.

A repair is offered only if the statement can then be read.
"""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator
from typing import NamedTuple

from rhomblang.errors import Diagnostic, Edit, Span

_NAME = r"[^\W\d][\w.-]*"
# A point, whose coordinates may have two more depths of brackets in them.
_PART = r"(?:[^(),\n]|\((?:[^()\n]|\([^()\n]*\))*\))+"
_POINT = rf"\({_PART},{_PART}\)"
_POINTS = rf"{_POINT}(?:[ \t]*,?[ \t]*{_POINT}){{2,}}"
_OPENING = rf"(?P<head>^\s*(?:finish\s+)?tile\s+{_NAME}\s*[=:]|(?:^|(?<={{))[ \t]*(?!at\b){_NAME})"
_CORNERS = re.compile(
    rf"{_OPENING}[ \t]*(?:(?:at|corners)[ \t]*)?(?:[(\[]\s*(?P<within>{_POINTS})\s*[)\]]|(?P<bare>{_POINTS}))",
    re.IGNORECASE | re.MULTILINE,
)
_AT_POINT = re.compile(rf"\bat[ \t]*(?P<point>{_POINT})", re.IGNORECASE)
_SAME_SHAPE = re.compile(rf"\s*tile\s+{_NAME}\s*[=:]\s*(?P<other>{_NAME})\s*", re.IGNORECASE)
# Longer statements are not searched, so that a wrong one is refused quickly.
_LONGEST = 20_000


class _Change(NamedTuple):
    start: int
    end: int
    text: str


class _Repair(NamedTuple):
    message: str
    changes: list[_Change]


def _corners(text: str) -> _Repair:
    changes = []
    for found in _CORNERS.finditer(text):
        points = re.findall(_POINT, found["within"] or found["bare"])
        meant = f" corners ({', '.join(points)})"
        if "".join(meant.split()) != "".join(text[found.end("head") : found.end()].split()):
            changes.append(_Change(found.end("head"), found.end(), meant))
    return _Repair(
        "a list of corners needs the word `corners`, commas between them, and brackets round them all", changes
    )


def _repairs(statement: Span, text: str) -> Iterator[_Repair]:
    yield _corners(text)
    points = [_Change(*found.span(), f"at point {found['point']}") for found in _AT_POINT.finditer(text)]
    yield _Repair("`at` alone takes a walk of directions, and a point needs `at point`", points)
    if found := _SAME_SHAPE.fullmatch(text):
        other = re.escape(found["other"])
        shape = re.search(
            rf"(?:^|;)\s*tile\s+{other}\s*[=:][ \t]*([^;#\n]*[^;#\s])", statement.source.text, re.I | re.M
        )
        meant = shape[1] if shape and shape[1] != found["other"] else "corners ((0, 0), (1, 0), (1, 1), (0, 1))"
        yield _Repair(
            "a tile is given by its own sides or corners, and not by a name", [_Change(*found.span("other"), meant)]
        )


def _changed(text: str, changes: list[_Change]) -> str:
    for start, end, new in reversed(changes):
        text = text[:start] + new + text[end:]
    return text


def repair(statement: Span, text: str, parses: Callable[[str], bool]) -> Diagnostic | None:
    """Look for a small change that lets a statement be read.

    `text` is the statement as it was respelled. The hint shows the first line that changes.
    """
    for message, changes in _repairs(statement, text) if len(text) < _LONGEST else ():
        if changes and parses(repaired := _changed(text, changes)):
            edits = [
                Edit(Span(statement.source, statement.start + start, statement.start + end), new)
                for start, end, new in changes
            ]
            line = repaired.split("\n")[text.count("\n", 0, changes[0].start)].strip()
            others = ", and the others likewise" if len(changes) > 1 else ""
            skipped = len(edits[0].span.text) - len(edits[0].span.text.lstrip())
            place = Span(statement.source, edits[0].span.start + skipped, edits[0].span.end)
            return Diagnostic(message, f"write `{line[:400]}`{others}", place, edits=tuple(edits))
    return None
