"""The parts of a patch, with their decorations, as templates and in words."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence

import numpy as np
import shapely

from rhomblang.drawing.cutting import HAIRLINE_MM, cut_mark
from rhomblang.drawing.decorations import Decorator, decorators_of
from rhomblang.drawing.layers import spots_of
from rhomblang.drawing.making.parts import parts_of
from rhomblang.drawing.making.tally import sorts_of
from rhomblang.drawing.making.templates import Blank, Paint, Sheets, Template, blank_of, template_of
from rhomblang.drawing.making.walls import Pierced
from rhomblang.drawing.making.workpieces import Workpieces
from rhomblang.drawing.ornament.ornaments import Ornament, relief_on
from rhomblang.drawing.ornament.relief import moved_relief
from rhomblang.drawing.ornament.spots import Spots
from rhomblang.drawing.page import Layout
from rhomblang.drawing.pen import Pen
from rhomblang.drawing.picture import Mark, Paths, Picture
from rhomblang.errors import Diagnostic, RhombError, counted, listed, warn
from rhomblang.model.numbers.tolerances import DISTINCT
from rhomblang.resolving.regions import moved


class Bill:
    """`scale` is the millimetres to an edge. `allowance` and `wall` are in millimetres."""

    def __init__(
        self,
        workpieces: Workpieces,
        pen: Pen,
        *,
        scale: float,
        allowance: float,
        wall: float,
        ornaments: Sequence[Ornament],
        tray: Pierced | None,
    ) -> None:
        self.workpieces = workpieces
        self.pen = pen
        self.scale = scale
        self.allowance = allowance
        self._wall = wall
        self._ornaments = ornaments
        self._tray = tray
        decorators: list[Decorator | Spots] = [*decorators_of(pen, workpieces.patch), *spots_of(pen, workpieces.patch)]
        self._decorators = [] if wall else decorators
        self._located = pen.located(workpieces.patch)
        self.parts = parts_of(workpieces, self._decoration)

    def _decoration(self, tile: int, polygon: shapely.Geometry) -> list[Mark]:
        """Cut down to one part, since a border may cut a tile into several."""
        tiles = self._located.only(self.workpieces.merged_with(tile))
        marks = [mark for decorator in self._decorators for mark in decorator.marks(tiles)]
        marks += [mark for ornament in self._ornaments for mark in ornament.lines(tiles)]
        lines = [mark._replace(fill=None, stroke=mark.stroke or mark.fill) for mark in marks]
        return [mark._replace(paths=mark.paths.within(polygon)) for mark in lines]

    def _in_mm(self, shape: shapely.Geometry) -> shapely.Geometry:
        return moved(np.array([shape]), np.array([self.scale]), np.zeros(1))[0]

    def _blanks(self) -> Iterator[Blank]:
        lost = []
        for number, part in enumerate(self.parts, 1):
            caption = f"{number}: {len(part.tiles):,} × {part.name}"
            blank = blank_of(self._in_mm(part.polygon), caption, allowance=self.allowance, wall=self._wall)
            if blank.polygon.area:
                relief = moved_relief(relief_on(self._ornaments, self.workpieces, part.tile), self.scale)
                yield blank._replace(
                    inner=shapely.GeometryCollection(list(relief.values())),
                    paint=Paint(self.pen.fills_of(self._located.only(np.array([part.tile])))[0], tuple(relief)),
                    marks=[mark.moved(self.scale, 0) for mark in self._decoration(part.tile, part.polygon)],
                )
            elif not part.cut:
                message = f"an allowance of {self.allowance:.4g} mm leaves nothing of {part.name}"
                raise RhombError(message, "use one nearer to 0, or longer edges")
            else:
                lost.append(str(number))
        if len(lost) == len(self.parts):
            raise RhombError(f"an allowance of {self.allowance:.4g} mm leaves nothing to make", "use one nearer to 0")
        if lost:
            message = f"the allowance leaves nothing of {counted(len(lost), 'cut part')}: {listed(lost)}"
            warn(Diagnostic(message, "they are counted, but have no template"))
        if self._tray:
            hollow = shapely.MultiPolygon(self._tray.holes.tolist())
            yield Blank(self._in_mm(self._tray.outer), "the tray", inner=self._in_mm(hollow), is_tray=True)

    def templates(self, space: complex) -> list[Template]:
        # The paths of a template are in millimetres.
        cut = cut_mark(Paths.joined([]), self.pen.style, self.scale, HAIRLINE_MM / self.scale).moved(self.scale, 0)
        return [template_of(blank.flipped() if self.pen.style.flip else blank, cut, space) for blank in self._blanks()]

    def picture(self, layout: Layout, *, paged: bool) -> Picture:
        sheets = Sheets(layout, paged=paged)
        name = self.workpieces.patch.facts.name
        caption = f"{name[:40]}: {self.scale:.4g} mm edges"
        if self.allowance:
            caption += f", {self.allowance:.4g} mm allowance"
        first, *others = sheets.pictures(name, caption, self.templates(sheets.space))
        page = first.page
        report = self.report()
        if layout.page_size and page.height * page.width > layout.page_size[0] * layout.page_size[1] + DISTINCT:
            report.append(f"the parts need a sheet of {page.width:.0f} × {page.height:.0f} mm; a PDF has pages")
        return Picture(name, page, None, first.layers, first.labels, report=report, later_pages=others)

    def report(self) -> list[str]:
        counts = [f"{len(part.tiles):,} × {part.name}" for part in self.parts if not part.cut]
        if cut := [part for part in self.parts if part.cut]:
            counts.append(
                f"{counted(sum(len(part.tiles) for part in cut), 'cut piece')} of {counted(len(cut), 'shape')}"
            )
        return [f"parts, with {self.scale:.4g} mm edges: {'; '.join(counts) or 'none'}", *self._mixed_parts()]

    def _mixed_parts(self) -> Iterator[str]:
        """Yield a line for each whole part whose copies differ in type or colour."""
        for number, part in enumerate(self.parts, 1):
            sorts = Counter(() if part.cut else sorts_of(self.workpieces, self.pen, part.tiles))
            if len(sorts) > 1:
                yield f"part {number} is " + listed(f"{count:,} × {sort}" for sort, count in sorted(sorts.items()))
