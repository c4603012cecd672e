"""Choosing a writer by format, and sharing one picture among the formats that can."""

from __future__ import annotations

import functools
from collections.abc import Sequence
from fractions import Fraction
from typing import TYPE_CHECKING, BinaryIO

from rhomblang.drawing.fitting import page_of
from rhomblang.drawing.page import DEFAULT_SIDE, Layout
from rhomblang.drawing.picture import Picture
from rhomblang.drawing.views import DEFAULT_EDGE, Scene
from rhomblang.engine.tiles.tileset import Progress, unwatched
from rhomblang.errors import Diagnostic, RhombError, RuleError
from rhomblang.formats.capacity import MAX_TALLIED, check_capacity
from rhomblang.formats.data.csv import write_csv
from rhomblang.formats.data.geojson import write_geojson
from rhomblang.formats.data.json import write_json
from rhomblang.formats.data.npz import write_npz
from rhomblang.formats.data.obj import write_obj
from rhomblang.formats.data.xyz import write_xyz
from rhomblang.formats.names import CAIRO_FORMATS, MADE_FORMATS, PICTURE_FORMATS
from rhomblang.formats.options import Options
from rhomblang.formats.pictures.canvas import load_cairo
from rhomblang.formats.pictures.pdf import write_pdf
from rhomblang.formats.pictures.png import write_png
from rhomblang.formats.pictures.svg import write_svg
from rhomblang.formats.warnings import warnings_about, why_empty
from rhomblang.resolving.limits import check_pile
from rhomblang.resolving.net import Net

if TYPE_CHECKING:
    from rhomblang.drawing.making.bill import Bill

DEFAULT_THICKNESS = 3


def write_picture(picture: Picture, format_: str, stream: BinaryIO, progress: Progress = unwatched) -> None:
    picture.page.check(format_)
    write = {"pdf": write_pdf, "png": write_png, "svg": write_svg}.get(format_)
    if write is None:
        # ezdxf is slow to load.
        from rhomblang.formats.pictures.dxf import write_dxf

        write = write_dxf
    write(picture, stream, progress)


def _write_data(net: Net, format_: str, stream: BinaryIO, options: Options, progress: Progress) -> None:
    if format_ == "csv":
        write_csv(net.patch, stream, progress, options.table)
    elif format_ == "xyz":
        write_xyz(net.patch, stream, progress)
    elif format_ == "obj":
        write_obj(net.patch, stream, progress)
    else:
        writers = {"json": write_json, "npz": write_npz, "geojson": write_geojson}
        writers[format_](net, stream, progress, options.resolve)


class PatchWriter:
    """Writes one patch in some formats. What any of them cannot hold is refused here, before any work is done."""

    def __init__(self, net: Net, formats: Sequence[str], options: Options) -> None:
        self.net, self.patch, self.formats, self.options = net, net.patch, formats, options
        self._made = [format_ for format_ in formats if format_ in MADE_FORMATS]
        self._pictures: dict[tuple[bool, ...], Picture] = {}
        self._check_capacity()
        if set(formats) & set(CAIRO_FORMATS):
            load_cairo()
        if any(options.view != "signed" if format_ in MADE_FORMATS else options.resolve for format_ in formats):
            check_pile(self.patch)
        for format_ in self._made if options.view != "parts" else ():
            self.scene.page.check(format_)
        # Tiles are made to find out how many points a shaped one has, so their corners were counted first.
        if self._made and self.patch.facts.style.shaped:
            self._check_capacity(shaped_points=self.scene.workpieces.outlines.most_points)
        if self._made:
            options.check_lengths(self.scene.page.scale)

    def refuse_nothing_to_make(self) -> None:
        """A picture may show an empty crop or a negative region, but a file for a machine needs some piece."""
        patch = self.patch
        is_for_machine = "stl" in self._made or (bool(self._made) and self.options.view in ("lines", "parts"))
        if is_for_machine and not len(patch):
            raise RuleError([why_empty(patch)])
        if not (self._made and len(patch)):
            return
        if patch.facts.style.gap and self._gap_leaves_nothing():
            raise RuleError([self.scene.workpieces.about_the_gap("the pieces, so there is nothing to make")])
        if is_for_machine and not patch.single_layer and self.scene.workpieces.is_empty:
            hint = "only where the net count is above 0 is there a piece; `rhomblang check` shows the counts"
            raise RhombError("negative tiles leave nothing to make", hint)

    def _gap_leaves_nothing(self) -> bool:
        workpieces = self.scene.workpieces
        if self.patch.expected <= MAX_TALLIED:
            return workpieces.is_empty
        # A larger patch may be streamed, and has tiles of every kind.
        return not any(polygon.area for polygon in workpieces.outlines.made)

    def _check_capacity(self, shaped_points: int = 0) -> None:
        view, extras = self.options.view, self.options.extras
        for format_ in self.formats:
            check_capacity(self.patch, format_, view=view, extras=extras, shaped_points=shaped_points)

    @functools.cached_property
    def scene(self) -> Scene:
        layout = self.options.layout
        if self.options.view == "parts":
            # The page that was asked for is that of the parts, and not of the patch.
            layout = Layout(edge_length=layout.edge_length or Fraction(DEFAULT_EDGE))
        return Scene(self.net, page_of(self.patch, layout, self.options.extras), self.options.extras)

    def write(self, format_: str, stream: BinaryIO, progress: Progress = unwatched) -> None:
        with self.net.watched(progress):
            if format_ == "stl":
                self._write_solids(stream, progress)
            elif format_ in PICTURE_FORMATS:
                write_picture(self._picture(format_), format_, stream, progress)
            else:
                _write_data(self.net, format_, stream, self.options, progress)

    def warnings(self) -> list[Diagnostic]:
        """What had no effect, or a surprising one."""
        return warnings_about(self.net, self.scene if self._made else None, self.formats, self.options)

    def report(self) -> list[str]:
        """What there is to make."""
        patch, lines = self.patch, []
        if patch.facts.room and patch.expected <= MAX_TALLIED and (self._made or patch.single_layer):
            from rhomblang.drawing.making.tally import tally

            lines.append(tally(self.scene.workpieces, self.scene.pen if self._made else None))
        if self._made and self.options.extras.photo and not isinstance(patch.facts.style.palette, str):
            from rhomblang.drawing.making.tally import tally_by_color

            lines.append(tally_by_color(self.scene.workpieces, self.scene.pen))
        for format_ in self._made:
            lines += self._solids_report() if format_ == "stl" else self._picture(format_).report
        return list(dict.fromkeys(lines))

    @functools.cached_property
    def _bill(self) -> Bill:
        return self.scene.bill(self.options.allowance or 0)

    def _picture(self, format_: str) -> Picture:
        """Only cairo can draw a picture that is streamed, and only a PDF has pages."""
        view = self.options.view
        streamed, paged = format_ in CAIRO_FORMATS and view in ("net", "signed"), format_ == "pdf" and view == "parts"
        key = streamed, paged, (for_machine := format_ == "dxf" and bool(self.scene.ornaments))
        if key not in self._pictures:
            if view == "parts":
                self._pictures[key] = self._bill.picture(self.options.layout, paged=paged)
            else:
                self._pictures[key] = self.scene.picture(view, streamed=streamed, for_machine=for_machine)
        return self._pictures[key]

    @property
    def _thickness(self) -> float:
        return self.options.thickness or DEFAULT_THICKNESS

    def _solids_report(self) -> list[str]:
        parts = self._bill.report() if self.options.view == "parts" else []
        return [*parts, f"solids {self._thickness:g} mm thick, with {self.scene.page.scale:.4g} mm edges"]

    def _write_solids(self, stream: BinaryIO, progress: Progress) -> None:
        from rhomblang.drawing.making.solids import laid_out, one_of_each
        from rhomblang.formats.solids.stl import write_stl

        layout = self.options.layout
        if self.options.view == "parts":
            width = float(layout.inside_margins()[0]) if layout.page_size else DEFAULT_SIDE
            solids = one_of_each(self._bill.templates(complex(width, width)), width, self._thickness)
        else:
            scene = self.scene
            solids = laid_out(
                scene.workpieces,
                scene.page,
                self._thickness,
                ornaments=scene.ornaments,
                walls=scene.walls,
                tray=scene.tray,
            )
        write_stl(solids, stream, progress)
