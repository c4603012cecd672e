"""How many tiles a patch will have, known before any is made, so that one that is too large can be refused."""

from __future__ import annotations

import math
from fractions import Fraction
from typing import NamedTuple

from rhomblang.engine.supertiles.hierarchy import Hierarchy
from rhomblang.engine.windows.polygon_window import window_of
from rhomblang.engine.windows.window import Window
from rhomblang.errors import Diagnostic, LimitError, Span, spoken, warn
from rhomblang.model.rules.tile_source import TileSource
from rhomblang.model.settings import Crop, Point, Settings
from rhomblang.option_names import option_name

PILE_HINT = "try a smaller crop, another start, or fewer generations"
# Signed tiles are said to pile up from this many to a unit of area.
PILED = 25
# How many tiles to make in finding out how deep they lie: at first, and at most.
QUICK_SAMPLE = 150_000
_SLOW_SAMPLE = 4_000_000
# A whole patch of up to this many signed tiles is simply taken to be the size of any crop of it.
_SMALL_PATCH = 400_000
# The corners of all tiles under `border = solid`, since finding which hang together takes the whole graph.
MAX_SOLID_CORNERS = 40_000_000


class Sample(NamedTuple):
    """The tiles expected in a window, and how many lie on a unit of area before any cancel, or 0 if that is few."""

    predicted: int
    density: float


class PileWarning:
    """Said at once, and only once, since the plan itself may take long where tiles pile up."""

    def __init__(self) -> None:
        self._given = False

    def __call__(self, generations: int) -> None:
        if not self._given:
            self._given = True
            warn(Diagnostic(f"tiles pile up here from generation {generations}, so this will take a while", PILE_HINT))


def tiles_in_crop(crop: Crop, density: float, tile_scale: float) -> int:
    """Estimate them from its area, with a rim for the tiles that stick out."""
    rim = Fraction(tile_scale)
    if crop.shape == "disc":
        count = (crop.size[0] + rim / 2) ** 2 * Fraction(density * math.pi)
    elif crop.shape == "rect":
        count = (crop.size[0] + rim) * (crop.size[1] + rim) * Fraction(density)
    else:
        count = Fraction(window_of(crop).scaled(1 / tile_scale).padded_area) * rim**2 * Fraction(density)
    return math.ceil(count)


def too_many_tiles(subject: str, count: int, limit: int, hint: str, place: Span | None) -> LimitError:
    """Return the error for a patch over the limit. `subject` is all that comes before the count."""
    message = f"{subject} {spoken(count)} tiles, over the limit of {spoken(limit)}"
    return LimitError(message, f"{hint}, or raise {option_name('max_tiles')}", place)


def refuse_large_crop(predicted: int, max_tiles: int, settings: Settings) -> None:
    if predicted > max_tiles:
        subject = "this crop would have about"
        raise too_many_tiles(subject, predicted, max_tiles, "use a smaller crop", settings.places.get("crop"))


def refuse_large_solid(predicted: int, source: TileSource, settings: Settings) -> None:
    most = MAX_SOLID_CORNERS // max(len(tile.sides) for tile in source.prototiles)
    if predicted > most:
        message = f"about {spoken(predicted)} tiles is over the limit of {most:,} for `border = solid`"
        raise LimitError(message, "use `border = inside`", settings.places.get("border"))


class Estimator:
    def __init__(self, hierarchy: Hierarchy, settings: Settings, max_tiles: int) -> None:
        self.hierarchy = hierarchy
        self.settings = settings
        self.max_tiles = max_tiles
        self._densities: dict[tuple[int, Point], float] = {}

    def in_crop(self, crop: Crop, generations: int | None = None) -> int:
        """Estimate the tiles in a crop, but never more than the whole generation has."""
        count = tiles_in_crop(crop, self.hierarchy.usual_density, self.hierarchy.rule.tile_scale)
        return count if generations is None else min(count, self.hierarchy.count(generations))

    def density_at(self, generations: int, center: Point, most: int) -> float:
        """Count the tiles to a unit of area round a point, before any cancel.

        It is a LimitError if that takes over `most` tiles.
        """
        if (generations, center) not in self._densities:
            disc = Window.disc(3)
            descent = self.hierarchy.descend_tiles(generations, center)
            descent.zoom(disc)
            while descent.level:
                descent.down(most)
                descent.cull(disc)
            # The tiles that are left reach about one edge beyond the disc.
            self._densities[generations, center] = len(descent.items) / (math.pi * 4**2)
        return self._densities[generations, center]

    def sample(self, generations: int, center: Point, window: Window, *, least: int, slow: PileWarning) -> Sample:
        """Estimate the tiles in a window.

        Signed tiles get denser with each generation, by no simple law, so some are counted.
        """
        whole = self.hierarchy.count(generations)
        if whole <= min(self.max_tiles, _SMALL_PATCH):
            return Sample(whole, self.density_at(generations, center, _SLOW_SAMPLE) if whole > 10_000 else 0)
        try:
            density = self.density_at(generations, center, 3 * QUICK_SAMPLE)
        except LimitError:
            slow(generations)
            density = self.density_at(generations, center, _SLOW_SAMPLE)
        predicted = min(whole, max(least, math.ceil(density * window.padded_area)))
        self.refuse_above_limit(predicted, generations)
        return Sample(predicted, density)

    def refuse_above_limit(self, predicted: int, generations: int | None) -> None:
        settings = self.settings
        if settings.crop.size:
            refuse_large_crop(predicted, self.max_tiles, settings)
        if predicted <= self.max_tiles:
            return
        is_exact = not self.hierarchy.census.signed and settings.crop.shape == "none"
        subject = f"generation {generations} would have" + ("" if is_exact else " about")
        fitting = [fewer for fewer in range(60) if self.hierarchy.count(fewer) <= self.max_tiles]
        hint = "give a crop a size, as in `disc 100`"
        if fitting:
            hint = f"use generation {len(fitting) - 1} or less, or {hint}"
        raise too_many_tiles(subject, predicted, self.max_tiles, hint, settings.places.get("generations"))
