"""SVG path data, to and from cubic Béziers. svgelements reads it, but passes over mistakes, so they are found here."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from rhomblang.model.motifs import Subpath
from rhomblang.model.numbers.tolerances import DISTINCT

_SEPARATOR = re.compile(r"[\s,]*")
_NUMBER = re.compile(r"[-+]?(?:[0-9]+(?:\.[0-9]+)?|\.[0-9]+)(?:[eE][-+]?[0-9]{1,4})?")
_FLAG = re.compile("[01]")
# What each command takes: n is a number, and f is a flag.
_ARGUMENTS = {"m": "nn", "l": "nn", "h": "n", "v": "n", "c": "n" * 6, "s": "n" * 4, "q": "n" * 4, "t": "nn"}
_ARGUMENTS |= {"a": "nnnffnn", "z": ""}
_LARGEST = 1e9


class PathMistake(Exception):
    """`place` counts characters from the start of the data."""

    def __init__(self, message: str, place: int) -> None:
        super().__init__(message)
        self.place = place


def _past_separators(data: str, place: int) -> int:
    found = _SEPARATOR.match(data, place)
    return found.end() if found else place


def count_segments(data: str, most: int) -> int:
    """Count a path's segments, or raise PathMistake. It stops counting once there are over `most`."""
    place = _past_separators(data, 0)
    command = ""
    count = 0
    while place < len(data) and count <= most:
        if data[place].isalpha() or not _ARGUMENTS.get(command.lower()):
            command = data[place]
            if command.lower() not in _ARGUMENTS:
                raise PathMistake(f"`{command}` is not a command of a path", place)
            if not count and command.lower() != "m":
                raise PathMistake("a path must begin with `M`", place)
            place = _past_separators(data, place + 1)
        for sort in (arguments := _ARGUMENTS[command.lower()]):
            found = (_NUMBER if sort == "n" else _FLAG).match(data, place)
            if not found:
                raise PathMistake(f"`{command}` needs {len(arguments)} numbers, and one is missing or wrong", place)
            if abs(float(found[0])) > _LARGEST:
                raise PathMistake(f"this number is over the limit of {_LARGEST:,.0f}", place)
            place = _past_separators(data, found.end())
        count += 1
    return count


def _controls(segment: Any) -> Iterator[complex]:
    """Yield the points after the first, of the cubics that an svgelements segment is."""
    import svgelements

    start, end = complex(segment.start), complex(segment.end)
    if isinstance(segment, svgelements.Arc) and segment.sweep:
        for cubic in segment.as_cubic_curves(int(np.ceil(abs(segment.sweep) / (np.pi / 2) - DISTINCT)) or 1):
            yield from _controls(cubic)
    elif isinstance(segment, svgelements.CubicBezier):
        yield from (complex(segment.control1), complex(segment.control2), end)
    elif isinstance(segment, svgelements.QuadraticBezier):
        yield from ((start + 2 * complex(segment.control)) / 3, (end + 2 * complex(segment.control)) / 3, end)
    else:
        yield from ((2 * start + end) / 3, (start + 2 * end) / 3, end)


def subpaths_of(path: Any) -> tuple[Subpath, ...]:
    """Make subpaths from an svgelements path, or from data that has been checked."""
    import svgelements

    subpaths: list[Subpath] = []
    points: list[complex] = []
    if isinstance(path, str):
        # svgelements knows only the spaces of ASCII, and editors put in others.
        path = " ".join(path.split())
    for segment in svgelements.Path(path).segments(transformed=False):
        if isinstance(segment, svgelements.Move | svgelements.Close):
            subpaths.append(Subpath(tuple(points), closed=isinstance(segment, svgelements.Close)))
            points = [complex(segment.end)]
        else:
            points += _controls(segment)
    return tuple(subpath for subpath in [*subpaths, Subpath(tuple(points))] if len(subpath.points) > 1)


def path_text(subpaths: Sequence[Subpath]) -> str:
    def point(z: complex) -> str:
        return " ".join(f"{round(part, 6) + 0.0:.6f}".rstrip("0").rstrip(".") for part in (z.real, z.imag))

    words = []
    for points, closed in subpaths:
        words.append(f"M {point(points[0])}")
        for first in range(0, len(points) - 1, 3):
            controls = points[first : first + 4]
            is_straight = np.abs(np.diff(controls, 2)).max() < DISTINCT
            words.append(f"L {point(controls[3])}" if is_straight else "C " + " ".join(map(point, controls[1:])))
        words += ["Z"] * closed
    return " ".join(words)
