"""Choosing a writer by format, and sharing one picture among the formats that can."""

from __future__ import annotations

import functools
from collections.abc import Sequence
from fractions import Fraction
from typing import TYPE_CHECKING, BinaryIO

import attrs

from rhomblang.drawing.fitting import page_of
from rhomblang.drawing.page import DEFAULT_SIDE, Layout, Page
from rhomblang.drawing.picture import Picture
from rhomblang.drawing.views import DEFAULT_EDGE, Scene
from rhomblang.errors import Diagnostic, RhombError, RuleError
from rhomblang.formats.capacity import MAX_TALLIED, check_capacity
from rhomblang.formats.effects import shows_heights, shows_raw_tiles
from rhomblang.formats.option_values import check_lengths, extras_of, layout_of
from rhomblang.formats.options import SaveOptions
from rhomblang.formats.pictures.canvas import load_cairo
from rhomblang.formats.table import FORMATS, Content, Format
from rhomblang.formats.warnings import warnings_about, why_empty
from rhomblang.model.progress import Progress, unwatched
from rhomblang.resolving.limits import check_pile
from rhomblang.resolving.net import Net

if TYPE_CHECKING:
    from rhomblang.drawing.making.bill import Bill
    from rhomblang.drawing.making.solids import Model

DEFAULT_THICKNESS = 3
DEFAULT_RISE = 5


def _check_page(page: Page, format_: Format) -> None:
    if check := getattr(format_.module, "check_page", None):
        check(page)


def write_picture(picture: Picture, extension: str, stream: BinaryIO, progress: Progress = unwatched) -> None:
    format_ = FORMATS[extension]
    _check_page(picture.page, format_)
    format_.module.write(picture, stream, progress)


class PatchWriter:
    """Writes one patch in some formats. What any of them cannot hold is refused here, before any work is done."""

    def __init__(self, net: Net, extensions: Sequence[str], options: SaveOptions) -> None:
        self.net = net
        self.patch = net.patch
        self.options = options
        self.formats = [FORMATS[extension] for extension in dict.fromkeys(extensions)]
        self._layout = layout_of(options)
        self._extras = extras_of(options, net.patch)
        self._made = [format_ for format_ in self.formats if format_.is_made]
        self._pictures: dict[tuple[bool, ...], Picture] = {}
        self._check_capacity()
        if any(format_.is_drawn_by_cairo for format_ in self.formats):
            load_cairo()
        if any(options.view != "signed" if format_.is_made else options.resolve for format_ in self.formats):
            check_pile(self.patch)
        for format_ in self._made if options.view != "parts" else ():
            _check_page(self.scene.page, format_)
        # Tiles are made to find out how many points a shaped one has, so their corners were counted first.
        if self._made and self.patch.facts.style.shaped:
            self._check_capacity(shaped_points=self.scene.workpieces.outlines.most_points)
        if self._made:
            check_lengths(options, self.scene.page.scale)
        if shows_heights(self.formats, self.options) and self.patch.facts.style.height_by == "roof":
            from rhomblang.drawing.making.heights import refuse_impossible_roof

            refuse_impossible_roof(self.patch)

    def refuse_nothing_to_make(self) -> None:
        """Raise an error if there is nothing to make.

        A picture may show an empty crop or a negative region, but a file for a machine needs some piece.
        """
        patch = self.patch
        is_to_cut = self.options.view in ("lines", "parts")
        is_for_machine = any(is_to_cut or format_.content is Content.SOLIDS for format_ in self._made)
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
        view = self.options.view
        extras = self._extras
        for format_ in self.formats:
            check_capacity(self.patch, format_, view=view, extras=extras, shaped_points=shaped_points)

    @functools.cached_property
    def scene(self) -> Scene:
        layout = self._layout
        if self.options.view == "parts":
            # The page that was asked for is that of the parts, and not of the patch.
            layout = Layout(edge_length=layout.edge_length or Fraction(DEFAULT_EDGE))
        extras = attrs.evolve(self._extras, is_raw=shows_raw_tiles(self.patch, self.formats, self.options))
        return Scene(self.net, page_of(self.patch, layout, extras), extras)

    def write(self, extension: str, stream: BinaryIO, progress: Progress = unwatched) -> None:
        format_ = FORMATS[extension]
        with self.net.watched(progress):
            match format_.content:
                case Content.PICTURE:
                    write_picture(self.picture(format_), extension, stream, progress)
                case Content.SOLIDS:
                    format_.module.write(self.model(format_), stream, progress)
                case Content.DATA:
                    format_.module.write(self.net, stream, progress, self.options)

    def warnings(self) -> list[Diagnostic]:
        """List what had no effect, or a surprising one."""
        return warnings_about(self.net, self.scene if self._made else None, self.formats, self.options)

    def report(self) -> list[str]:
        """Say what there is to make."""
        patch = self.patch
        lines = []
        if patch.facts.room and patch.expected <= MAX_TALLIED and (self._made or patch.single_layer):
            from rhomblang.drawing.making.tally import tally

            lines.append(tally(self.scene.workpieces, self.scene.pen if self._made else None))
        if self._made and self._extras.photo and not isinstance(patch.facts.style.palette, str):
            from rhomblang.drawing.making.tally import tally_by_color

            lines.append(tally_by_color(self.scene.workpieces, self.scene.pen))
        for format_ in self._made:
            lines += self._solids_report() if format_.content is Content.SOLIDS else self._picture_report(format_)
        return list(dict.fromkeys(lines))

    @functools.cached_property
    def _bill(self) -> Bill:
        return self.scene.bill(self.options.allowance or 0)

    def picture(self, format_: Format) -> Picture:
        """Return the picture for a format. Only cairo can draw a picture that is streamed, and only a PDF has pages."""
        view = self.options.view
        streamed = format_.is_drawn_by_cairo and view in ("net", "signed")
        paged = format_.has_pages and view == "parts"
        for_machine = format_.is_lines_only and bool(self.scene.ornaments)
        key = streamed, paged, for_machine
        if key not in self._pictures:
            if view == "parts":
                self._pictures[key] = self._bill.picture(self._layout, paged=paged)
            else:
                self._pictures[key] = self.scene.picture(view, streamed=streamed, for_machine=for_machine)
        return self._pictures[key]

    @property
    def _thickness(self) -> float:
        return self.options.thickness or DEFAULT_THICKNESS

    def _picture_report(self, format_: Format) -> list[str]:
        picture = self.picture(format_)
        own_report = getattr(format_.module, "report", None)
        return [*picture.report, *(own_report(picture) if own_report else ())]

    @property
    def _rise(self) -> float:
        return self.options.rise or DEFAULT_RISE

    def _solids_report(self) -> list[str]:
        parts = self._bill.report() if self.options.view == "parts" else []
        thickness = f"{self._thickness:g} mm thick"
        match self.patch.facts.style.height_by if shows_heights(self.formats, self.options) else "none":
            case "color" | "random":
                thickness = f"from {self._thickness:g} to {self._thickness + self._rise:g} mm thick"
            case "roof":
                thickness += " under the roof's lowest point"
        return [*parts, f"solids {thickness}, with {self.scene.page.scale:.4g} mm edges"]

    def model(self, format_: Format) -> Model:
        from rhomblang.drawing.making.solids import Model, laid_out, one_of_each

        if self.options.view == "parts":
            width = float(self._layout.inside_margins()[0]) if self._layout.page_size else DEFAULT_SIDE
            templates = self._bill.templates(complex(width, width))
            solids = one_of_each(templates, width, self._thickness, in_color=format_.has_colors)
        else:
            solids = laid_out(self.scene, self._thickness, self._rise, in_color=format_.has_colors)
        return Model(self.patch.facts.name, solids)
