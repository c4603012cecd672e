"""Choosing a writer by format, and refusing what a format cannot hold before any work is done."""

from __future__ import annotations

import contextlib
import functools
from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from pathlib import Path
from typing import TYPE_CHECKING, BinaryIO

import attrs

from rhomblang.drawing.page import DEFAULT_SIDE, Layout, millimetres_of
from rhomblang.drawing.picture import Picture
from rhomblang.drawing.tile_colors import TileColors
from rhomblang.drawing.views import DEFAULT_EDGE, VIEWS, Scene, page_of
from rhomblang.engine.tileset import Progress, TileSet, unwatched
from rhomblang.errors import Diagnostic, RhombError, listed, suggestion, warn
from rhomblang.formats import warnings as about
from rhomblang.formats.atomic import blamed_on, format_of, replacing
from rhomblang.formats.canvas import load_cairo
from rhomblang.formats.capacity import check_capacity
from rhomblang.formats.csv import TABLES, write_csv
from rhomblang.formats.geojson import write_geojson
from rhomblang.formats.json import write_json
from rhomblang.formats.names import CAIRO_FORMATS, FORMATS, MADE_FORMATS, PICTURE_FORMATS
from rhomblang.formats.npz import write_npz
from rhomblang.formats.pdf import write_pdf
from rhomblang.formats.png import write_png
from rhomblang.formats.svg import write_svg
from rhomblang.formats.xyz import write_xyz
from rhomblang.resolving.net import MAX_CONTESTED, Net

if TYPE_CHECKING:
    from rhomblang.drawing.making.bill import Bill

MAX_TALLIED = 200_000
DEFAULT_THICKNESS = 3

# Gives the progress callback for writing one file.
Watcher = Callable[[Path], Progress]


@attrs.frozen
class Options:
    layout: Layout = attrs.field(factory=Layout)
    view: str = "net"
    resolve: bool = False
    table: str = "vertices"
    # In millimetres.
    allowance: float | None = None
    thickness: float | None = None
    own_colors: TileColors | None = None


def making_lengths(allowance: str | float | None, thickness: str | float | None) -> tuple[float | None, float | None]:
    """Both in millimetres."""
    return _length(allowance, "the allowance"), _length(thickness, "the thickness", 0.001)


def _length(value: str | float | None, what: str, least: float = 0) -> float | None:
    length = None if value is None else float(millimetres_of(value, what))
    if length is not None and not least <= length <= 10**6:
        raise RhombError(f"{what} must be from {least:g} mm to a kilometre, not {value}")
    return length


def check_request(patch: TileSet, format_: str, options: Options) -> None:
    for name, value, choices in (("view", options.view, VIEWS), ("table", options.table, TABLES)):
        if value not in choices:
            raise RhombError(f"`{value}` is not a {name}", suggestion(str(value), choices))
    # No tile is made to find out how many points a shaped one has, so corners are counted first.
    check_capacity(patch, format_, view=options.view, own_colors=options.own_colors is not None)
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
        if any(options.view != "signed" if format_ in MADE_FORMATS else options.resolve for format_ in formats):
            net.patch.check_resolvable(MAX_CONTESTED)
        self._made = [format_ for format_ in formats if format_ in MADE_FORMATS]
        if self._made:
            layout = options.layout
            if options.view == "parts":
                layout = Layout(edge_length=layout.edge_length or Fraction(DEFAULT_EDGE))
            self.page = page_of(net.patch, layout)
            self.scene = Scene(net, self.page, options.own_colors)
            for format_ in self._made if options.view != "parts" else ():
                self.page.check(format_)
                if net.patch.facts.style.shaped:
                    points = self.scene.workpieces.outlines.most_points
                    check_capacity(
                        net.patch,
                        format_,
                        view=options.view,
                        own_colors=options.own_colors is not None,
                        shaped_points=points,
                    )

    def warnings(self) -> list[Diagnostic]:
        """What had no effect, or a surprising one."""
        patch, formats, options, layout = self.patch, self.formats, self.options, self.options.layout
        found = list(about.tile_layers(self.net))
        if self._made:
            found += about.page_limits(self.page, formats, layout) if options.view != "parts" else ()
            found += about.picture_style(patch, self.scene.pen, options.view)
            found += self.scene.workpieces.warnings() if patch.facts.style.reshaped else ()
        else:
            found += about.data_only(patch, formats, layout, options.view)
        data_formats = [format_ for format_ in formats if format_ not in MADE_FORMATS]
        found += [*about.exactness(patch, data_formats), *about.data_graph(patch, data_formats)]
        if "stl" in formats:
            found += about.solids(self.scene.workpieces, self.page, options.view)
        for what, used, needs in (
            ("--size", layout.size and len(layout.size) == 1, ["png"]),
            ("--size", layout.size and len(layout.size) == 2, PICTURE_FORMATS),
            ("--dpi", layout.dpi, ["png"]),
            ("--table", options.table != "vertices", ["csv"]),
            ("--resolve", options.resolve, ["json", "npz", "geojson"]),
            ("--thickness", options.thickness, ["stl"]),
            ("`colors`", options.own_colors, PICTURE_FORMATS),
            (f"--view {options.view}", options.view in ("lines", "signed") and self._made, PICTURE_FORMATS),
        ):
            if used and not set(needs) & set(formats):
                found.append(about.unused(what, formats, f"it is for {listed(f'.{name}' for name in needs)}"))
        if options.allowance and not (options.view == "parts" and self._made):
            found.append(Diagnostic("--allowance has no effect here", "it is for --view parts; `gap` sets tiles in"))
        return found

    def report(self) -> list[str]:
        """What there is to make."""
        if (
            not self.patch.facts.room
            or self.patch.expected > MAX_TALLIED
            or not (self._made or self.patch.single_layer)
        ):
            return self.notes
        from rhomblang.drawing.making.tally import tally

        if self._made:
            return [tally(self.scene.workpieces, self.scene.pen), *self.notes]
        return [tally(Scene(self.net, page_of(self.patch, self.options.layout)).workpieces, None), *self.notes]

    def write(self, format_: str, stream: BinaryIO, progress: Progress = unwatched) -> None:
        self.net.progress = progress
        try:
            if format_ == "stl":
                self._write_solids(stream, progress)
            elif format_ in PICTURE_FORMATS:
                picture = self._picture(format_)
                self.notes = list(dict.fromkeys([*self.notes, *picture.notes]))
                write_picture(picture, format_, stream, progress)
            else:
                _write_data(self.net, format_, stream, self.options, progress)
        finally:
            self.net.progress = unwatched

    @functools.cached_property
    def _bill(self) -> Bill:
        return self.scene.bill(self.options.allowance or 0)

    def _picture(self, format_: str) -> Picture:
        if self.options.view == "parts":
            return self._bill.picture(self.options.layout, paged=format_ == "pdf")
        streamed = format_ in CAIRO_FORMATS and self.options.view != "lines"
        if streamed not in self._pictures:
            self._pictures[streamed] = self.scene.picture(self.options.view, streamed=streamed)
        return self._pictures[streamed]

    def _write_solids(self, stream: BinaryIO, progress: Progress) -> None:
        from rhomblang.formats.stl import laid_out, one_of_each, write_stl

        layout, thickness = self.options.layout, self.options.thickness or DEFAULT_THICKNESS
        notes = [f"solids {thickness:g} mm thick, with {self.page.scale:.4g} mm edges"]
        if self.options.view == "parts":
            width = float(layout.inside_margins()[0]) if layout.page_size else DEFAULT_SIDE
            copies, notes = one_of_each(self._bill.templates(complex(width, width)), width), self._bill.notes() + notes
        else:
            copies = laid_out(self.scene.workpieces, self.page)
        write_stl(copies, thickness, stream, progress)
        self.notes = list(dict.fromkeys([*self.notes, *notes]))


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
        report = writer.report()
    if pipe:
        writer.write("json", pipe)
    warn(*writer.warnings())
    return report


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
