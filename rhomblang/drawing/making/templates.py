"""`--view parts`: each different part once, at true size, on as many sheets as that takes. Lengths are in mm."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import shapely

from rhomblang.drawing.colors import mixed
from rhomblang.drawing.page import Layout, Page
from rhomblang.drawing.picture import Label, Mark, Paths, Picture
from rhomblang.engine.windows.box import Box
from rhomblang.errors import LimitError
from rhomblang.model.borders import Border
from rhomblang.model.numbers.columns import Array
from rhomblang.model.numbers.geometry import following
from rhomblang.option_names import option_name
from rhomblang.resolving.regions import mirrored, moved, offset

MAX_PAGES = 1000
A4 = 210, 297
_INK = "#1c2733"
# Lasers tell their work by colour, or else cut every line under about 0.18 mm. So no other line is like the cut.
_SEAM_COLOR = "#b8482f"
_RULER_COLOR = "#2c7550"
_LINE = 0.2
_TEXT = 3.2
_SPACE = 5.0
_FOOT = 16.0
# A wider allowance is a seam, so the line to sew along is drawn too.
_WIDEST_KERF = 1.0
_SHARPEST = 8


class Paint(NamedTuple):
    """The colour of a part, and that of each geometry in its relief."""

    fill: str = _INK
    raised: tuple[str, ...] = ()


class Template(NamedTuple):
    """A part, with its top left at the origin. `size` has space for the caption too.

    `inner` is what is raised on it, or the hollow if it `is_tray`.
    """

    polygon: shapely.Geometry
    inner: shapely.Geometry
    marks: list[Mark]
    caption: str
    height: float
    size: complex
    is_tray: bool = False
    paint: Paint = Paint()


class Blank(NamedTuple):
    """A part before it is laid on a sheet: what to cut, the line to sew along if there is one, and what is on it."""

    polygon: shapely.Geometry
    caption: str
    seam: shapely.Geometry | None = None
    inner: shapely.Geometry = shapely.Polygon()
    marks: Sequence[Mark] = ()
    is_tray: bool = False
    paint: Paint = Paint()

    def flipped(self) -> Blank:
        marks = [mark.flipped(0).moved(-1, 0) for mark in self.marks]
        return self._replace(
            polygon=mirrored(self.polygon), seam=mirrored(self.seam), inner=mirrored(self.inner), marks=marks
        )


def blank_of(polygon: shapely.Geometry, caption: str, *, allowance: float, wall: float) -> Blank:
    """Grow a part by its allowance. With a wall, it is a cutter, whose inside is the part."""
    grown = offset(polygon, allowance, _SHARPEST)
    if wall:
        return Blank(grown.buffer(wall, quad_segs=6).difference(grown), caption)
    return Blank(grown, caption, polygon if allowance > _WIDEST_KERF else None)


def template_of(blank: Blank, cut: Mark, space: complex) -> Template:
    """Lay a part on the side that makes it lowest, among those with which it fits the width of the space.

    `cut` has the paint for its outline.
    """
    hull = shapely.get_coordinates(shapely.orient_polygons(shapely.convex_hull(blank.polygon)))[:-1] @ [1, 1j]
    turns = (np.sign(following(hull) - hull).conj() * np.array([[1], [1j]])).ravel()
    boxes = [Box.around(hull * turn) for turn in turns]

    def awkwardness(i: int) -> tuple[int, float]:
        size = boxes[i].size
        return math.ceil(size.real / space.real) * math.ceil((size.imag + 2 * _TEXT) / space.imag), round(size.imag, 3)

    best = min(range(len(turns)), key=awkwardness)
    turn = turns[best]
    shift = -complex(boxes[best].low.real, boxes[best].high.imag)
    size = boxes[best].size
    polygon, inner, seam = moved(
        np.array([blank.polygon, blank.inner, blank.seam]), np.full(3, turn), np.full(3, shift)
    )
    to_cut = [polygon, inner] if blank.is_tray else [polygon]
    marks = [cut._replace(paths=Paths.of_polygons(shapely.get_parts(to_cut)))]
    if seam:
        marks.append(Mark(Paths.of_polygons(shapely.get_parts(seam)), "seam", None, _SEAM_COLOR, _LINE))
    for mark in blank.marks:
        # Fine and dark, since it is there to be traced.
        fine = mark._replace(width=max(min(mark.width, 0.8), _LINE), stroke=mixed([mark.stroke or _INK, _INK], [3, 2]))
        marks.append(fine.moved(turn, shift))
    width = max(size.real, 0.56 * _TEXT * len(blank.caption))
    with_caption = complex(width, size.imag + 2 * _TEXT)
    return Template(polygon, inner, marks, blank.caption, size.imag, with_caption, blank.is_tray, blank.paint)


def shelved(templates: list[Template], space: complex) -> list[list[tuple[Template, complex]]]:
    """Lay the templates out in order, row by row and sheet by sheet, each with the place of its top left.

    One too large is alone.
    """
    sheets: list[list[tuple[Template, complex]]] = [[]]
    x = top = bottom = 0.0
    for template in templates:
        size = template.size
        if x and x + size.real > space.real:
            x = 0
            top = bottom + _SPACE
        oversized = size.real > space.real or size.imag > space.imag
        if sheets[-1] and (top + size.imag > space.imag or (oversized and math.isfinite(space.imag))):
            sheets.append([])
            x = top = bottom = 0
        sheets[-1].append((template, complex(x, -top)))
        x = x + size.real + _SPACE
        bottom = max(bottom, top + size.imag, space.imag if oversized and math.isfinite(space.imag) else 0)
    return sheets


def _ruler(corner: complex, width: float, caption: str) -> tuple[Mark, list[Label]]:
    """Draw a ruler, with centimetres above the line, and inches below. `corner` is the top left of the sheet's foot."""
    length = min(100, 10 * max(int(width // 10), 1))
    at = corner - 7j
    ticks: list[tuple[float, complex]] = [(x, 1j * (2.5 if x % 10 == 0 else 1)) for x in range(length + 1)]
    for quarter_inch in range(int(length / 25.4 * 4) + 1):
        depth = 1 if quarter_inch % 4 else 2.5
        ticks.append((25.4 * quarter_inch / 4, -1j * depth))
    lines: Array = at + np.array([(0, length), *((x, x + tick) for x, tick in ticks)])
    labels = [
        Label(f"{length} mm, and inches", at + length + 3, 2.6, left=True),
        Label(caption, at - 6.5j, 2.6, left=True),
    ]
    return Mark(Paths.rows(lines, closed=False), "ruler", stroke=_RULER_COLOR, width=_LINE), labels


class Sheets:
    """`paged` allows several. Otherwise there is one, which grows as needed."""

    def __init__(self, layout: Layout, *, paged: bool) -> None:
        self.layout = layout
        self.paged = paged
        self.size = complex(*(layout.page_size or A4))
        self.margin = min(self.size.real, self.size.imag) / 20 if layout.margin is None else float(layout.margin)
        self.space = self.size - 2 * self.margin * (1 + 1j) - 1j * _FOOT
        if min(self.space.real, self.space.imag) < 20:
            hint = f"use a larger {option_name('page')} or a smaller {option_name('margin')}"
            raise LimitError("the page has no space for parts and a ruler", hint)

    def pictures(self, title: str, caption: str, templates: list[Template]) -> list[Picture]:
        space = self.space
        if not self.paged:
            square = 0 if self.layout.page_size else math.sqrt(1.3 * sum(t.size.real * t.size.imag for t in templates))
            width = max([space.real, square, *(template.size.real for template in templates)])
            shelf = shelved(templates, complex(width, math.inf))[0]
            extent = Box.around(np.array([0, *(at + template.size.conjugate() for template, at in shelf)])).size
            least = space if self.layout.page_size else complex(min(140, space.real), 0)
            return [
                self._sheet(
                    title, caption, shelf, 0, complex(max(extent.real, least.real), max(extent.imag, least.imag))
                )
            ]
        views: list[tuple[list[tuple[Template, complex]], complex, str]] = []
        for shelf in shelved(templates, space):
            size = shelf[0][0].size if shelf else space
            rows, columns = math.ceil(size.imag / space.imag), math.ceil(size.real / space.real)
            if len(views) + rows * columns > MAX_PAGES:
                hint = f"use a larger {option_name('page')}, or write DXF"
                raise LimitError(f"these parts need over {MAX_PAGES:,} pages", hint)
            for row, column in np.ndindex(rows, columns):
                where = f"; row {row + 1}, column {column + 1}: trim and join" if rows * columns > 1 else ""
                views.append((shelf, complex(column * space.real, -row * space.imag), where))
        return [
            self._sheet(title, f"{caption}; page {number} of {len(views)}{where}", shelf, corner, space, bool(where))
            for number, (shelf, corner, where) in enumerate(views, 1)
        ]

    def _sheet(
        self,
        title: str,
        caption: str,
        shelf: list[tuple[Template, complex]],
        corner: complex,
        space: complex,
        trimmed: bool = False,
    ) -> Picture:
        size = space + 2 * self.margin * (1 + 1j) + 1j * _FOOT
        middle = corner + self.margin * (-1 + 1j) + size.conjugate() / 2
        page = Page(
            size.real,
            size.imag,
            1,
            middle,
            self.layout.pixels_per_mm(size.real, size.imag, printed=True),
            true_scale=True,
        )
        marks = [mark.moved(1, at) for template, at in shelf for mark in template.marks]
        ruler, labels = _ruler(corner - 1j * space.imag, space.real - 35, caption)
        for template, at in shelf:
            at = corner - 2j * _TEXT + 1 if trimmed else at - 1j * (template.height + 1.1 * _TEXT)
            labels.append(Label(template.caption, at, _TEXT, left=True))
        if trimmed:
            trim = corner + np.array([0, -1j * space.imag, space.conjugate(), space.real])
            marks = [mark._replace(paths=mark.paths.clipped(Border.of(trim))) for mark in marks]
            marks.append(Mark(Paths.rows(trim[None]), "trim", stroke="#999999", width=_LINE))
        return Picture(title, page, None, [marks, [ruler]], labels)
