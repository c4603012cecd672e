"""The bytes of a file that an option names."""

from __future__ import annotations

from pathlib import Path

from rhomblang.errors import FileError, LimitError


def bytes_of(path: Path, most: int, what: str) -> bytes:
    try:
        with path.open("rb") as stream:
            data = stream.read(most + 1)
    except OSError as error:
        raise FileError(f"cannot read {path}: {error.strerror}") from None
    if len(data) > most:
        raise LimitError(f"{path} is over the limit of {most >> 20} MiB for {what}", "make it smaller")
    return data
