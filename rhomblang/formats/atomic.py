"""Files appear whole or not at all."""

from __future__ import annotations

import contextlib
import errno
import os
import stat
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import BinaryIO

from rhomblang.errors import FileError, suggestion


def format_of(path: Path, formats: Sequence[str]) -> str:
    extension = path.suffix.casefold().removeprefix(".")
    if extension not in formats:
        problem = f"the extension .{extension} is unknown here" if extension else "it has no extension"
        raise FileError(f"cannot write {path}: {problem}", suggestion("", [f".{name}" for name in formats]))
    return extension


@contextlib.contextmanager
def blamed_on(path: Path | str) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        hint = "make its folder first" if error.errno == errno.ENOENT else ""
        raise FileError(f"cannot write {path}: {error.strerror or error}", hint) from None


@contextlib.contextmanager
def replacing(paths: Sequence[Path]) -> Iterator[list[BinaryIO]]:
    """Give a stream for each path. The files are replaced together, and only if the `with` statement ends well.

    The streams are opened first, so that a path that cannot be written is refused before any work.
    """
    targets = [Path(os.path.realpath(path)) for path in paths]
    drafts = [target.with_name(f".rhomblang-{os.urandom(6).hex()}.part") for target in targets]
    streams: list[BinaryIO] = []
    try:
        for path, target, draft in zip(paths, targets, drafts, strict=True):
            with blamed_on(path):
                mode = _mode_of(target)
                streams.append(draft.open("xb"))
                if mode is not None:
                    draft.chmod(mode)
        yield streams
        for path, stream in zip(paths, streams, strict=True):
            with blamed_on(path):
                stream.close()
        for path, target, draft in zip(paths, targets, drafts, strict=True):
            with blamed_on(path):
                draft.replace(target)
    finally:
        for stream in streams:
            with contextlib.suppress(OSError):
                stream.close()
        for draft in drafts:
            with contextlib.suppress(OSError):
                draft.unlink()


def _mode_of(target: Path) -> int | None:
    """Return the permissions of a file that may be replaced, or None if there is no file yet."""
    try:
        mode = target.stat().st_mode
    except FileNotFoundError:
        return None
    if not stat.S_ISREG(mode):
        raise OSError("it is a folder" if stat.S_ISDIR(mode) else "it is not an ordinary file")
    if not os.access(target, os.W_OK):
        raise OSError("it is read-only")
    return stat.S_IMODE(mode)
