"""Where a patch lies, and how that is chosen on a tiling with no edge."""

from __future__ import annotations

import math
from fractions import Fraction

import attrs

from rhomblang.engine.planning.estimates import refuse_large_crop, tiles_in_crop
from rhomblang.engine.planning.siting import DEFAULT_TILES, scattered, seed_reach
from rhomblang.engine.supertiles.descent import ORIGIN
from rhomblang.engine.windows.polygon_window import window_of
from rhomblang.engine.windows.window import Window
from rhomblang.errors import Diagnostic
from rhomblang.model.settings import Crop, Point, Settings


@attrs.frozen(kw_only=True)
class Site:
    """A patch's settings, with every choice made that they left open."""

    settings: Settings
    # None if the patch is not cropped.
    window: Window | None
    center: Point
    # About how many tiles there will be.
    predicted: int
    warnings: tuple[Diagnostic, ...] = ()


def _sized(crop: Crop, density: float) -> Crop:
    """Give a crop without a size one of two digits, which holds a few thousand tiles."""
    if crop.size:
        return crop
    side = math.sqrt(DEFAULT_TILES / density)
    if crop.shape == "square":
        return Crop("rect", (Fraction(f"{side:.2g}"),) * 2)
    return Crop("disc", (Fraction(f"{side / math.sqrt(math.pi):.2g}"),))


def endless_site(settings: Settings, max_tiles: int, *, density: float, tile_scale: float, signed: bool) -> Site:
    """Place a window on a tiling with no edge, which has `density` tiles to a unit of area."""
    settings = attrs.evolve(settings, crop=_sized(settings.crop, density), generations=None)
    predicted = tiles_in_crop(settings.crop, density, tile_scale)
    refuse_large_crop(predicted, max_tiles, settings)
    window = window_of(settings.crop, settings.rotate)
    center = settings.center or ORIGIN
    if settings.center is None and settings.seed is not None:
        center = scattered(ORIGIN, Fraction(seed_reach(window, signed=signed)), settings.seed)
    return Site(settings=settings, window=window, center=center, predicted=predicted)
