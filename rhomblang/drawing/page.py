"""Where a drawing goes on its page. Lengths are in millimetres."""

from __future__ import annotations

from collections.abc import Collection
from fractions import Fraction
from typing import TYPE_CHECKING

import attrs

from rhomblang.drawing.extras import Extras
from rhomblang.errors import RhombError
from rhomblang.model.numbers.tolerances import DISTINCT, ROUNDING
from rhomblang.model.settings import Crop, Settings, Style

if TYPE_CHECKING:
    from rhomblang.engine.windows.box import Box

MM_PER_POINT = 25.4 / 72
DEFAULT_SIDE = 200.0
DEFAULT_PIXELS = 1600
DEFAULT_DPI = 300
# cairo's limit on an image.
MAX_PIXELS = 32_767
# For a page too large for the default resolution.
FALLBACK_PIXELS = 8000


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


@attrs.frozen
class Layout:
    """What was asked of the page. None leaves it to the drawing."""

    page_size: tuple[Fraction, Fraction] | None = None
    margin: Fraction | None = None
    edge_length: Fraction | None = None
    dpi: float | None = None
    size: tuple[int, ...] | None = None

    def inside_margins(self) -> tuple[Fraction, Fraction]:
        """Return the width and height of the page, less its margins."""
        assert self.page_size is not None
        margin = min(self.page_size) / 20 if self.margin is None else self.margin
        return self.page_size[0] - 2 * margin, self.page_size[1] - 2 * margin

    def filled(self, settings: Settings, insisted: Collection[str], extras: Extras | None = None) -> Settings:
        """Return the settings with their crop in edge lengths.

        With a page and an edge length, the crop is the page, unless it is a room or is insisted on.

        Space for any walls and tray is left free inside the margins.
        """
        if not self.edge_length:
            return settings
        if keeps_crop(settings, insisted) or not self.page_size:
            return attrs.evolve(settings, crop=settings.crop.in_edges(self.edge_length))
        return attrs.evolve(
            settings,
            crop=Crop("rect", self.filling_size(settings.style, extras or Extras())),
            generations=settings.generations if "generations" in insisted else None,
            border=settings.border if "border" in settings.places else "clip",
            places={key: span for key, span in settings.places.items() if key != "crop"},
        )

    def filling_size(self, style: Style, extras: Extras) -> tuple[Fraction, ...]:
        """Return the width and the height, in edge lengths, of the crop that fills the page."""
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


def keeps_crop(settings: Settings, insisted: Collection[str]) -> bool:
    """Say whether the crop stays as it is, though there is a page to fill."""
    return bool("crop" in insisted or settings.crop.unit or settings.crop.is_room or settings.wrap)
