"""Putting a patch or a picture into files: all of them, or none."""

from __future__ import annotations

import contextlib
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from typing import BinaryIO

from rhomblang.drawing.picture import Picture
from rhomblang.errors import RuleError, warn
from rhomblang.formats.atomic import blamed_on, format_of, replacing
from rhomblang.formats.options import SaveOptions
from rhomblang.formats.table import CAIRO_FORMATS, FORMATS
from rhomblang.formats.warnings import why_empty
from rhomblang.formats.writer import PatchWriter, write_picture
from rhomblang.model.progress import Progress, unwatched
from rhomblang.resolving.net import Net

# Gives the progress callback for writing one file.
Watcher = Callable[[Path], Progress]


def save_patch(
    net: Net,
    paths: Sequence[Path],
    options: SaveOptions,
    *,
    watch: Watcher | None = None,
    pipe: BinaryIO | None = None,
    refuse_blank: bool = False,
    extension: str | None = None,
) -> list[str]:
    """Write all the files or none, then JSON to the pipe if there is one. Returns what the pictures report.

    An `extension` says what format the files have, whatever they are called.
    """
    formats = [extension or format_of(path, tuple(FORMATS)) for path in paths]
    with replacing(paths) as streams:
        writer = PatchWriter(net, [*formats, "json"] if pipe else formats, options)
        if refuse_blank and any(FORMATS[extension].is_made for extension in formats) and not len(net.patch):
            raise RuleError([why_empty(net.patch)])
        writer.refuse_nothing_to_make()
        for path, format_, stream in zip(paths, formats, streams, strict=True):
            with blamed_on(path):
                writer.write(format_, stream, watch(path) if watch else unwatched)
        report = writer.report()
    if pipe:
        writer.write("json", pipe)
    warn(*writer.warnings())
    return report


def write_patch(net: Net, stream: BinaryIO, extension: str, options: SaveOptions) -> list[str]:
    """Write to a file that is open already, and return the report. What is refused is refused before any is written."""
    writer = PatchWriter(net, [extension], options)
    writer.refuse_nothing_to_make()
    with blamed_on("the open file"):
        writer.write(extension, stream)
    report = writer.report()
    warn(*writer.warnings())
    return report


class _NothingDrawn(Exception):
    """Leaves the files as they were."""


@contextlib.contextmanager
def picture_files(
    paths: Sequence[Path], allowed: Sequence[str] = (*CAIRO_FORMATS, "svg")
) -> Iterator[Callable[[Picture], None]]:
    """Check the paths at once, and give a function that writes a picture to them all."""
    formats = [format_of(path, allowed) for path in paths]
    saved: list[Picture] = []

    def save(picture: Picture) -> None:
        for path, format_, stream in zip(paths, formats, streams, strict=True):
            with blamed_on(path):
                write_picture(picture, format_, stream)
        saved.append(picture)

    with contextlib.suppress(_NothingDrawn), replacing(paths) as streams:
        yield save
        if not saved:
            raise _NothingDrawn
