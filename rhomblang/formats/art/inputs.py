"""The files that options name."""

from __future__ import annotations

import io
import os
import re
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any, NamedTuple

from rhomblang.errors import FileError, LimitError
from rhomblang.language.source import path_of

_TYPE_AND_FILE = re.compile(r"\s*([^\W\d][^=/\\.\s]*)\s*=\s*(.+)")


class InMemory(NamedTuple):
    """A file that was handed over, where it would otherwise be read from a path."""

    name: str
    data: bytes

    def __str__(self) -> str:
        return self.name


def input_of(given: Any) -> Path | InMemory:
    return given if isinstance(given, InMemory) else path_of(given)


class MotifFile(NamedTuple):
    """A drawing or a bitmap for one type, or for all if `type_name` is None."""

    type_name: str | None
    path: Path | InMemory


def motif_files_of(given: Any) -> tuple[MotifFile, ...]:
    """Read a path, text such as `kite=cat.svg`, a sequence of those, or a dictionary of paths by type."""
    if isinstance(given, Mapping):
        return tuple(MotifFile(str(name), input_of(path)) for name, path in given.items())
    if isinstance(given, Iterable) and not isinstance(given, str | bytes):
        return tuple(file for item in given for file in motif_files_of(item))
    # A file may have an equals sign in its own name.
    named = _TYPE_AND_FILE.fullmatch(given) if isinstance(given, str) and not os.path.exists(given) else None
    return (MotifFile(named[1], path_of(named[2])) if named else MotifFile(None, path_of(given)),)


def bytes_of(path: Path | InMemory, most: int, what: str) -> bytes:
    try:
        with io.BytesIO(path.data) if isinstance(path, InMemory) else path.open("rb") as stream:
            data = stream.read(most + 1)
    except OSError as error:
        raise FileError(f"cannot read {path}: {error.strerror}") from None
    if len(data) > most:
        raise LimitError(f"{path} is over the limit of {most >> 20} MiB for {what}", "make it smaller")
    return data
