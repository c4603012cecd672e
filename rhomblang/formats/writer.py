"""Choosing a writer by format, and refusing what a format cannot hold before any work is done."""

from __future__ import annotations

import contextlib
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from typing import BinaryIO

import attrs

from rhomblang.drawing.page import Layout
from rhomblang.drawing.pen import Pen
from rhomblang.drawing.picture import Picture
from rhomblang.drawing.views import VIEWS, page_of, picture_of
from rhomblang.engine.tileset import Progress, TileSet, unwatched
from rhomblang.errors import Diagnostic, LimitError, RhombError, listed, spoken, suggestion, warn
from rhomblang.formats import cautions
from rhomblang.formats.atomic import blamed_on, format_of, replacing
from rhomblang.formats.canvas import load_cairo
from rhomblang.formats.csv import TABLES, write_csv
from rhomblang.formats.geojson import write_geojson
from rhomblang.formats.json import write_json
from rhomblang.formats.npz import write_npz
from rhomblang.formats.pdf import write_pdf
from rhomblang.formats.png import write_png
from rhomblang.formats.svg import write_svg
from rhomblang.formats.xyz import write_xyz
from rhomblang.resolving.net import Net

CAIRO_FORMATS = ("pdf", "png")
PICTURE_FORMATS = (*CAIRO_FORMATS, "svg", "dxf")
FORMATS = (*PICTURE_FORMATS, "json", "npz", "csv", "xyz", "geojson")
# These hold the whole patch in memory, several times over.
MAX_TILES_IN = {
    "svg": 10**7,
    "dxf": 10**6,
    "json": 10**7,
    "npz": 2 * 10**7,
    "csv": 10**7,
    "xyz": 10**7,
    "geojson": 5 * 10**6,
}
MAX_TILES_AS_LINES = 2 * 10**6

# Gives the progress callback for writing one file.
Watcher = Callable[[Path], Progress]


@attrs.frozen
class Options:
    layout: Layout = attrs.field(factory=Layout)
    view: str = "net"
    resolve: bool = False
    table: str = "vertices"


def check_request(patch: TileSet, format_: str, options: Options) -> None:
    for name, value, choices in (("view", options.view, VIEWS), ("table", options.table, TABLES)):
        if value not in choices:
            raise RhombError(f"`{value}` is not a {name}", suggestion(str(value), choices))
    limits = {f".{format_} files": MAX_TILES_IN.get(format_)}
    if options.view == "lines" and format_ in PICTURE_FORMATS:
        limits["--view lines"] = MAX_TILES_AS_LINES
    for what, limit in limits.items():
        if limit and patch.expected > limit:
            message = f"about {spoken(patch.expected)} tiles is over the limit of {limit:,} for {what}"
            raise LimitError(message, "use a smaller patch, draw it as PDF or PNG, or read it with patch.chunks()")
    if format_ in CAIRO_FORMATS:
        load_cairo()


def write_picture(picture: Picture, format_: str, stream: BinaryIO, progress: Progress = unwatched) -> None:
    picture.page.check(format_)
    write = {"pdf": write_pdf, "png": write_png, "svg": write_svg}.get(format_)
    if write is None:
        # ezdxf is slow to load.
        from rhomblang.formats.dxf import write_dxf

        write = write_dxf
    write(picture, stream, progress)


def _write_data(net: Net, format_: str, stream: BinaryIO, options: Options, progress: Progress) -> None:
    if format_ == "csv":
        write_csv(net.patch, stream, progress, options.table)
    elif format_ == "xyz":
        write_xyz(net.patch, stream, progress)
    else:
        writers = {"json": write_json, "npz": write_npz, "geojson": write_geojson}
        writers[format_](net, stream, progress, options.resolve)


class PatchWriter:
    """Writes one patch in some formats, making one picture for cairo's and one for the others."""

    def __init__(self, net: Net, formats: Sequence[str], options: Options) -> None:
        self.net, self.patch, self.formats, self.options = net, net.patch, formats, options
        self.notes: list[str] = []
        self._pictures: dict[bool, Picture] = {}
        for format_ in formats:
            check_request(net.patch, format_, options)
            if options.view != "signed" if format_ in PICTURE_FORMATS else options.resolve:
                net.patch.check_resolvable()
        if drawn := [format_ for format_ in formats if format_ in PICTURE_FORMATS]:
            self.page = page_of(net.patch, options.layout)
            for format_ in drawn:
                self.page.check(format_)

    def cautions(self) -> list[Diagnostic]:
        """What had no effect, or a surprising one."""
        patch, formats, options, layout = self.patch, self.formats, self.options, self.options.layout
        found = list(cautions.about_tiles(self.net))
        if set(formats) & set(PICTURE_FORMATS):
            found += cautions.about_page(self.page, formats, layout)
            found += cautions.about_style(patch, Pen(patch.facts.style, patch.shapes, self.page), options.view)
        else:
            found += cautions.about_data(patch, formats, layout, options.view)
        for what, used, needs in (
            ("--size", layout.size and len(layout.size) == 1, ["png"]),
            ("--size", layout.size and len(layout.size) == 2, PICTURE_FORMATS),
            ("--dpi", layout.dpi, ["png"]),
            ("--table", options.table != "vertices", ["csv"]),
            ("--resolve", options.resolve, ["json", "npz", "geojson"]),
        ):
            if used and not set(needs) & set(formats):
                found.append(cautions.unused(what, formats, f"it is for {listed(f'.{name}' for name in needs)}"))
        return found

    def write(self, format_: str, stream: BinaryIO, progress: Progress = unwatched) -> None:
        self.net.progress = progress
        try:
            self._write(format_, stream, progress)
        finally:
            self.net.progress = unwatched

    def _write(self, format_: str, stream: BinaryIO, progress: Progress) -> None:
        if format_ not in PICTURE_FORMATS:
            _write_data(self.net, format_, stream, self.options, progress)
            return
        streamed = format_ in CAIRO_FORMATS and self.options.view != "lines"
        if streamed not in self._pictures:
            self._pictures[streamed] = picture_of(self.net, self.page, self.options.view, streamed=streamed)
        self.notes = self._pictures[streamed].notes
        write_picture(self._pictures[streamed], format_, stream, progress)


def save_patch(
    net: Net,
    paths: Sequence[Path],
    options: Options,
    watch: Watcher | None = None,
    pipe: BinaryIO | None = None,
) -> list[str]:
    """Write all the files or none, then JSON to the pipe if there is one. Returns what the pictures report."""
    formats = [format_of(path, FORMATS) for path in paths]
    with replacing(paths) as streams:
        writer = PatchWriter(net, [*formats, "json"] if pipe else formats, options)
        for path, format_, stream in zip(paths, formats, streams, strict=True):
            with blamed_on(path):
                writer.write(format_, stream, watch(path) if watch else unwatched)
    if pipe:
        writer.write("json", pipe)
    warn(*writer.cautions())
    return writer.notes


class _NothingDrawn(Exception):
    """Leaves the files as they were."""


@contextlib.contextmanager
def picture_files(
    paths: Sequence[Path], allowed: Sequence[str] = (*CAIRO_FORMATS, "svg")
) -> Iterator[Callable[[Picture], None]]:
    """Checks the paths at once, and gives a function that writes a picture to them all."""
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
