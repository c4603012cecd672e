"""Paper sizes and lengths, and where a drawing goes on its page. Lengths are in millimetres."""

from __future__ import annotations

import re
from collections.abc import Collection
from fractions import Fraction
from typing import TYPE_CHECKING

import attrs

from rhomblang.errors import LimitError, RhombError, suggestion
from rhomblang.model.settings import Crop, Settings

if TYPE_CHECKING:
    from rhomblang.engine.patch import Box

MM_PER_POINT = 25.4 / 72
DEFAULT_SIDE = 200.0
DEFAULT_PIXELS = 1600
DEFAULT_DPI = 300
# cairo's limit on an image, and Acrobat's on a page.
MAX_PIXELS = 32_767
MAX_PDF_POINTS = 14_400

_UNITS = {"": "1", "mm": "1", "cm": "10", "m": "1000", "in": "25.4", '"': "25.4", "pt": "127/360"}
_A_SIDES = (1189, 841, 594, 420, 297, 210, 148, 105)
_PAPERS = {f"A{i}": f"{_A_SIDES[i + 1]}x{_A_SIDES[i]}" for i in range(7)}
_PAPERS |= {"letter": "8.5x11in", "legal": "8.5x14in", "tabloid": "11x17in"}
_LENGTH = re.compile(r'\s*([0-9]{1,9}\.?[0-9]{0,20}|\.[0-9]{1,20})\s*([a-z"]*)\s*')


def length_of(value: str | float, what: str, unit: str = "") -> Fraction:
    """A number is in millimetres; text may name its unit."""
    found = _LENGTH.fullmatch(value.casefold() if isinstance(value, str) else f"{value:.12f}")
    if not found or (found[2] or unit) not in _UNITS:
        raise RhombError(f"`{value}` is not a length for {what}", "write it like 20mm, 2cm, 0.5in or 36pt")
    return Fraction(found[1]) * Fraction(_UNITS[found[2] or unit])


def paper_of(text: str) -> tuple[Fraction, Fraction]:
    name, turned = re.subn(r"[\s_-]*landscape$", "", re.sub(r"[\s_-]*portrait$", "", text.strip().casefold()))
    name = {key.casefold(): size for key, size in _PAPERS.items()}.get(name, name)
    sides = re.split("[x×]", name)
    if len(sides) != 2 or not (last := _LENGTH.fullmatch(sides[1])):
        hint = suggestion("", [*_PAPERS, "A3-landscape", "or a size such as 600x400mm"])
        raise RhombError(f"`{text}` is not a page size", hint)
    width, height = (length_of(side, "the page", last[2]) for side in sides)
    return (max(width, height), min(width, height)) if turned else (width, height)


@attrs.frozen
class Page:
    """A page, and the map from the plane onto it. y runs down the page."""

    width: float
    height: float
    scale: float
    middle: complex
    pixels_per_mm: float

    @property
    def pixels(self) -> tuple[int, int]:
        return max(1, round(self.width * self.pixels_per_mm)), max(1, round(self.height * self.pixels_per_mm))

    @property
    def corner(self) -> complex:
        """The point of the plane at the page's top left."""
        return self.middle + complex(-self.width, self.height) / (2 * self.scale)

    def check(self, format_: str) -> None:
        if format_ == "png" and max(self.pixels) > MAX_PIXELS:
            message = "the image would be {:,} × {:,} px, over cairo's limit of {:,} px a side"
            raise LimitError(message.format(*self.pixels, MAX_PIXELS), "lower --size or --dpi, or write a PDF")
        if format_ == "pdf" and max(self.width, self.height) / MM_PER_POINT > MAX_PDF_POINTS + 1e-6:
            raise LimitError(
                f"the page would be {self.width:,.0f} × {self.height:,.0f} mm, over PDF's limit of "
                f"{MAX_PDF_POINTS:,} pt ({MAX_PDF_POINTS * MM_PER_POINT:,.0f} mm) a side",
                "use a smaller --page or --edge-length, or write SVG or DXF",
            )


@attrs.frozen
class Layout:
    """What was asked of the page. None leaves it to the drawing."""

    paper: tuple[Fraction, Fraction] | None = None
    margin: Fraction | None = None
    edge_length: Fraction | None = None
    dpi: float | None = None
    size: int | None = None

    @staticmethod
    def of(
        page: str | None = None,
        margin: str | float | None = None,
        edge_length: str | float | None = None,
        dpi: float | None = None,
        size: int | None = None,
    ) -> Layout:
        layout = Layout(
            None if page is None else paper_of(page),
            None if margin is None else length_of(margin, "the margin"),
            None if edge_length is None else length_of(edge_length, "the edge"),
            dpi,
            size,
        )
        if size is not None and dpi is not None:
            raise RhombError("--size and --dpi both set the size of the image", "give only one")
        for name, value in (("--size", size), ("--dpi", dpi), ("--edge-length", layout.edge_length)):
            if value is not None and not 0 < value < 10**9:
                raise RhombError(f"{name} must be above 0 and below a billion, not {value}")
        if layout.paper and min(layout.paper) < 1:
            raise RhombError(f"the page {page} is under 1 mm wide", "give a size such as 600x400mm")
        if layout.paper and min(layout.room()) <= 0:
            raise RhombError(f"the margin leaves no room on the page {page}", "use a smaller --margin")
        return layout

    def room(self) -> tuple[Fraction, Fraction]:
        """The paper less its margins."""
        assert self.paper is not None
        margin = min(self.paper) / 20 if self.margin is None else self.margin
        return self.paper[0] - 2 * margin, self.paper[1] - 2 * margin

    def filled(self, settings: Settings, insisted: Collection[str]) -> Settings:
        """With a page and an edge length, the crop is the page, unless its key is among those insisted on."""
        if not self.paper or not self.edge_length or "crop" in insisted:
            return settings
        return attrs.evolve(
            settings,
            crop=Crop("rect", tuple(side / self.edge_length for side in self.room())),
            generations=settings.generations if "generations" in insisted else None,
            border=settings.border if "border" in settings.places else "clip",
            places={key: span for key, span in settings.places.items() if key != "crop"},
        )

    def page_for(self, box: Box) -> Page:
        extent = complex(max(box.size.real, 1e-9), max(box.size.imag, 1e-9))
        longest = max(extent.real, extent.imag)
        if self.paper:
            room_x, room_y = map(float, self.room())
            scale = float(self.edge_length or min(room_x / extent.real, room_y / extent.imag))
            width, height = map(float, self.paper)
            if extent.real * scale > width + 1e-6 or extent.imag * scale > height + 1e-6:
                raise RhombError(
                    f"the patch is {extent.real * scale:,.0f} × {extent.imag * scale:,.0f} mm at this edge "
                    f"length, and does not fit on the {width:g} × {height:g} mm page",
                    f"use `crop = rect {room_x / scale:.4g} {room_y / scale:.4g}` with `border = clip` or `inside`",
                )
        else:
            scale = float(self.edge_length or 0.9 * DEFAULT_SIDE / longest)
            margin = longest * scale / 18 if self.margin is None else float(self.margin)
            width, height = extent.real * scale + 2 * margin, extent.imag * scale + 2 * margin
        if self.size is None and (self.dpi or self.paper):
            density = (self.dpi or DEFAULT_DPI) / 25.4
        else:
            density = (self.size or DEFAULT_PIXELS) / max(width, height)
        return Page(width, height, scale, box.middle, density)
