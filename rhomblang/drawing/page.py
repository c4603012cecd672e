"""Page sizes and lengths, and where a drawing goes on its page. Lengths are in millimetres."""

from __future__ import annotations

import re
from collections.abc import Collection
from fractions import Fraction
from numbers import Real
from typing import TYPE_CHECKING

import attrs

from rhomblang.drawing.extras import Extras
from rhomblang.errors import Diagnostic, LimitError, RhombError, suggestion, warn
from rhomblang.model.lengths import UNITS_HINT, count_of, length_of, lengths_of
from rhomblang.model.numbers.tolerances import DISTINCT, ROUNDING
from rhomblang.model.settings import Crop, Settings, Style

if TYPE_CHECKING:
    from rhomblang.engine.tiles.tileset import Box

MM_PER_POINT = 25.4 / 72
DEFAULT_SIDE = 200.0
DEFAULT_PIXELS = 1600
DEFAULT_DPI = 300
# cairo's limit on an image, and Acrobat's on a page.
MAX_PIXELS = 32_767
MAX_PDF_POINTS = 14_400

# For a page too large for the default resolution.
FALLBACK_PIXELS = 8000
# A page with no unit and no side over this many millimetres was probably meant in inches.
_DOUBTFUL_PAGE = 50

_A_SIDES = (1189, 841, 594, 420, 297, 210, 148, 105)
_PAGE_SIZES = {f"A{i}": f"{_A_SIDES[i + 1]}x{_A_SIDES[i]}" for i in range(7)}
_PAGE_SIZES |= {"letter": "8.5x11in", "legal": "8.5x14in", "tabloid": "11x17in"}

PageSize = str | tuple[str | float, str | float]
Pixels = int | str | tuple[int, int]


def millimetres_of(value: str | float, what: str) -> Fraction:
    """A number is in millimetres; text may name its unit."""
    if (length := length_of(str(value))) is None:
        raise RhombError(f"`{str(value)[:40]}` is not a length for {what}", UNITS_HINT)
    return length.millimetres()


def _pair_text(value: object) -> str:
    return "x".join(map(str, value)) if isinstance(value, tuple | list) else str(value)


def page_size_of(page: PageSize) -> tuple[Fraction, Fraction]:
    text = _pair_text(page)
    name, turned = re.subn(r"[\s_-]*landscape$", "", re.sub(r"[\s_-]*portrait$", "", text.strip().casefold()))
    sides = lengths_of({key.casefold(): size for key, size in _PAGE_SIZES.items()}.get(name, name))
    if sides is None or len(sides) != 2:
        hint = suggestion("", [*_PAGE_SIZES, "A3-landscape", "or a size such as 600x400mm"])
        raise RhombError(
            f"`{text[:40]}` is not a page size", UNITS_HINT if name[:1].isdigit() and "x" in name else hint
        )
    width, height = (side.millimetres() for side in sides)
    if not min(width, height) > 0:
        raise RhombError(f"the page {text} has no area", "give a size such as 600x400mm")
    if not sides[-1].unit and max(width, height) <= _DOUBTFUL_PAGE:
        message = f"the page {text} is read as {float(width):g} × {float(height):g} mm"
        warn(Diagnostic(message, f"write {name}in for inches, or {name}mm if that was meant"))
    return (max(width, height), min(width, height)) if turned else (width, height)


def pixels_of(size: Pixels) -> tuple[int, ...]:
    """The longer side of an image, or its width and height."""
    parts = re.split("[x×]", _pair_text(size).casefold().replace("px", ""), maxsplit=1)
    return tuple(count_of(part, "--size") for part in parts)


@attrs.frozen
class Page:
    """A page, and the map from the plane onto it. y runs down the page."""

    width: float
    height: float
    scale: float
    middle: complex
    pixels_per_mm: float
    # Whether the length of an edge was asked for, so that things will be measured on it.
    true_scale: bool = attrs.field(default=False, kw_only=True)
    # What the tiling is turned by on its way to the page. `middle` and `corner` are of the turned plane.
    turn: complex = attrs.field(default=1, kw_only=True)
    # The length in the plane that formats keep their precision for: 1, unless tiles are very small or very large.
    detail: float = attrs.field(default=1, kw_only=True)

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
        if format_ == "pdf" and max(self.width, self.height) / MM_PER_POINT > MAX_PDF_POINTS + DISTINCT:
            raise LimitError(
                f"the page would be {self.width:,.0f} × {self.height:,.0f} mm, over PDF's limit of "
                f"{MAX_PDF_POINTS:,} pt ({MAX_PDF_POINTS * MM_PER_POINT:,.0f} mm) a side",
                "use a smaller --page or --edge-length, or write SVG or DXF",
            )


@attrs.frozen
class Layout:
    """What was asked of the page. None leaves it to the drawing."""

    page_size: tuple[Fraction, Fraction] | None = None
    margin: Fraction | None = None
    edge_length: Fraction | None = None
    dpi: float | None = None
    size: tuple[int, ...] | None = None

    @staticmethod
    def of(
        page: PageSize | None = None,
        margin: str | float | None = None,
        edge_length: str | float | None = None,
        dpi: float | None = None,
        size: Pixels | None = None,
    ) -> Layout:
        layout = Layout(
            None if page is None else page_size_of(page),
            None if margin is None else millimetres_of(margin, "the margin"),
            None if edge_length is None else millimetres_of(edge_length, "the edge"),
            dpi,
            None if size is None else pixels_of(size),
        )
        if size is not None and dpi is not None:
            raise RhombError("--size and --dpi both set the size of the image", "give only one")
        numbers = {"--size": layout.size and max(layout.size), "--dpi": dpi, "--edge-length": layout.edge_length}
        for name, value in numbers.items():
            if value is not None and not (isinstance(value, Real) and 0 < float(value) < 10**9):
                raise RhombError(f"{name} must be a number above 0 and below a billion, not {value}")
        if layout.page_size and layout.size and len(layout.size) == 2:
            raise RhombError(
                "--page and a --size with two sides both set the shape", "give --size only the longer side"
            )
        if layout.page_size and min(layout.inside_margins()) <= 0:
            raise RhombError(f"the margin leaves no space on the page {page}", "use a smaller --margin")
        return layout

    def inside_margins(self) -> tuple[Fraction, Fraction]:
        """The width and height of the page, less its margins."""
        assert self.page_size is not None
        margin = min(self.page_size) / 20 if self.margin is None else self.margin
        return self.page_size[0] - 2 * margin, self.page_size[1] - 2 * margin

    def filled(self, settings: Settings, insisted: Collection[str], extras: Extras | None = None) -> Settings:
        """With a page and an edge length, the crop is the page, unless it is a room or is insisted on.

        Space for any walls and tray is left free inside the margins.
        """
        if not self.edge_length:
            return settings
        if (
            not self.page_size
            or "crop" in insisted
            or settings.crop.unit
            or settings.crop.shape == "polygon"
            or settings.wrap
        ):
            return attrs.evolve(settings, crop=settings.crop.in_edges(self.edge_length))
        return attrs.evolve(
            settings,
            crop=Crop("rect", self.filling_size(settings.style, extras or Extras())),
            generations=settings.generations if "generations" in insisted else None,
            border=settings.border if "border" in settings.places else "clip",
            places={key: span for key, span in settings.places.items() if key != "crop"},
        )

    def filling_size(self, style: Style, extras: Extras) -> tuple[Fraction, ...]:
        """The width and the height, in edge lengths, of the crop that fills the page."""
        assert self.edge_length is not None
        border = Fraction(extras.border(style, float(self.edge_length)))
        sides = [side - 2 * border for side in self.inside_margins()]
        if min(sides) <= 0:
            raise RhombError("the walls and the frame leave no space for tiles", "use a larger page")
        return tuple(side / self.edge_length for side in sides)

    def page_for(self, box: Box, turn: complex = 1, detail: float = 1) -> Page:
        extent = complex(max(box.size.real, ROUNDING), max(box.size.imag, ROUNDING))
        longest = max(extent.real, extent.imag)
        if self.page_size:
            inner_width, inner_height = map(float, self.inside_margins())
            scale = float(self.edge_length or min(inner_width / extent.real, inner_height / extent.imag))
            width, height = map(float, self.page_size)
            if extent.real * scale > width + DISTINCT or extent.imag * scale > height + DISTINCT:
                raise RhombError(
                    f"the patch is {extent.real * scale:,.4g} × {extent.imag * scale:,.4g} mm at this edge "
                    f"length, and does not fit on the {width:g} × {height:g} mm page",
                    f"use `crop = rect {inner_width / scale:.4g} {inner_height / scale:.4g}` "
                    "with `border = clip` or `inside`",
                )
        else:
            scale = float(self.edge_length or 0.9 * DEFAULT_SIDE / longest)
            margin = longest * scale / 18 if self.margin is None else float(self.margin)
            width, height = extent.real * scale + 2 * margin, extent.imag * scale + 2 * margin
        density = self.pixels_per_mm(width, height, printed=self.page_size is not None)
        if self.size and len(self.size) == 2:
            width, height = self.size[0] / density, self.size[1] / density
        return Page(
            width, height, scale, box.middle, density, true_scale=self.edge_length is not None, turn=turn, detail=detail
        )

    def pixels_per_mm(self, width: float, height: float, *, printed: bool) -> float:
        longest = max(width, height)
        if self.size and len(self.size) == 2:
            return min(self.size[0] / width, self.size[1] / height)
        if self.size or not (self.dpi or printed):
            return (self.size[0] if self.size else DEFAULT_PIXELS) / longest
        density = (self.dpi or DEFAULT_DPI) / 25.4
        if not self.dpi and not 16 <= round(density * longest) <= MAX_PIXELS:
            return (FALLBACK_PIXELS if longest > 100 else DEFAULT_PIXELS) / longest
        return density
