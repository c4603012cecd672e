"""The one file that the studio may read and write."""

from __future__ import annotations

import hashlib
from collections.abc import Sequence
from pathlib import Path

from rhomblang.compiler.editing import with_statements
from rhomblang.errors import FileError, LimitError, Source
from rhomblang.formats.atomic import blamed_on, replacing
from rhomblang.language.source import decode, read_bytes, source_of

MAX_TEXT = 256 * 1024
MISSING = "missing"


class Conflict(Exception):
    """The file has changed since the page last read it."""


def editable(data: bytes, name: str, overrides: Sequence[Source]) -> str:
    if len(data) > MAX_TEXT:
        raise LimitError(f"{name} is over the studio's limit of {MAX_TEXT >> 10} KiB", "use `rhomblang run --watch`")
    return with_statements(source_of(data, name), overrides)


class Document:
    """A version is a digest of the file's bytes, since two saves can share a timestamp."""

    def __init__(self, path: Path, overrides: Sequence[Source]) -> None:
        self.path = path
        self.overrides = overrides

    def read(self) -> dict[str, str]:
        data = read_bytes(self.path)
        return {"text": editable(data, self.path.name, self.overrides), "version": _version(data)}

    def version(self) -> str:
        try:
            return _version(read_bytes(self.path))
        except FileError:
            return MISSING

    def save(self, text: str, version: str) -> str:
        """Replace the given version, and no other. Returns the new one."""
        if self.version() != version:
            raise Conflict
        if version != MISSING and "\r\n" in decode(read_bytes(self.path)):
            text = text.replace("\n", "\r\n")
        data = text.encode(errors="replace")
        with replacing([self.path]) as (stream,), blamed_on(self.path):
            stream.write(data)
            # Another editor may have saved while this was being written.
            if self.version() != version:
                raise Conflict
        return _version(data)


def _version(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()
