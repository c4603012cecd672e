"""Where a crop goes: the generation and the centre, wherever the file leaves those open.

Users keep the patches that these choices lead to, so they must be the same in every release.
"""

from __future__ import annotations

import math
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from rhomblang.engine.planning.estimates import PileWarning
from rhomblang.engine.supertiles.descent import ORIGIN
from rhomblang.engine.supertiles.hierarchy import Hierarchy
from rhomblang.engine.supertiles.outline import DeepPoints, clearance, covers
from rhomblang.engine.supertiles.recurrence import star_period
from rhomblang.engine.windows.polygon_window import window_of
from rhomblang.engine.windows.window import Window
from rhomblang.errors import RuleError
from rhomblang.model.numbers.geometry import log_of, turn_of
from rhomblang.model.settings import MAX_GENERATIONS, Crop, Point, Settings

DEFAULT_TILES = 3000
# A window is given up as uncoverable once the patch is this many times too wide for it.
_HOPELESS = 1000
# Tiles to a unit of area, before any cancel, from which even the outline is slow to follow.
_BOTTOMLESS = 10**6


class Spot(NamedTuple):
    """A crop with a size, where it lies, and whether the patch covers it just once."""

    generations: int
    center: Point
    crop: Crop
    covered: bool


def whole_generation(hierarchy: Hierarchy, settings: Settings) -> int:
    """Return the generation to use when no crop's size decides it."""
    if settings.generations is not None:
        return settings.generations
    # The largest disc or square keeps about half the tiles.
    keeps_half = settings.crop in (Crop("disc"), Crop("square"))
    return hierarchy.generation_of_about(2 * DEFAULT_TILES if keeps_half else DEFAULT_TILES)


def _multiples(period: int, first: int, stop: int) -> range:
    return range(math.ceil(first / period) * period, stop, period)


def seed_reach(window: Window, *, signed: bool) -> float:
    """Return how far a seed may move a window. Deep generations cost a signed rule density, so it moves less far."""
    return (2 * window.radius + 10) * (1 if signed else 10)


def scattered(center: Point, radius: Fraction, seed: int) -> Point:
    """Return a point within the radius that depends only on the seed."""
    import hashlib

    # Rounding to hundredths moves the point by less than this.
    radius -= Fraction(1, 50)
    if radius <= 0:
        return center
    digest = hashlib.sha256(hex(seed).encode()).digest()
    shares = [Fraction(int.from_bytes(half, signed=True), 2**127) for half in (digest[:16], digest[16:])]
    # A square with this half side fits in the disc.
    x, y = (round(radius * share * Fraction(7, 10), 2) for share in shares)
    return center[0] + x, center[1] + y


class SpotFinder:
    """Finds the spot for the crop of some settings in one hierarchy, up to `last_generation`.

    A seed moves the centre by at most `seed_reach`, where the generation is open.
    """

    def __init__(
        self,
        hierarchy: Hierarchy,
        settings: Settings,
        *,
        slow: PileWarning | None = None,
        last_generation: int = MAX_GENERATIONS,
        seed_reach: float = math.inf,
    ) -> None:
        self.hierarchy = hierarchy
        self.settings = settings
        self._slow = slow
        self._last_generation = last_generation
        self._seed_reach = seed_reach
        self._deep_points = DeepPoints(hierarchy)

    def largest(self, generations: int) -> Spot:
        """Find the largest disc or square that is covered, for a crop without a size.

        If none is, it still has no size.
        """
        settings = self.settings
        is_disc = self.settings.crop.shape == "disc"
        center, radius = self._clearest(generations, disc=is_disc)
        if not radius:
            return Spot(generations, center, settings.crop, covered=False)
        if not is_disc and settings.rotate % 90:
            turn = turn_of(settings.rotate)
            radius /= Fraction(abs(turn.real) + abs(turn.imag))
        crop = Crop("disc", (radius,)) if is_disc else Crop("rect", (2 * radius, 2 * radius))
        return Spot(generations, center, crop, covered=True)

    def sized(self) -> Spot:
        """Find the spot for a crop with a size."""
        settings = self.settings
        window = window_of(settings.crop, settings.rotate)
        seed = settings.seed if settings.center is None else None
        if settings.generations is not None:
            return self._at_generation(settings.generations, window, seed)
        usual_reach = seed_reach(window, signed=self.hierarchy.census.signed)
        reach = 0 if seed is None else min(usual_reach, self._seed_reach)
        spot = self._covering(window.grown(reach))
        if not spot.covered and settings.center is None:
            raise RuleError(
                f"no generation up to {spot.generations} covers this crop exactly once",
                "choose another start or variant, or set `generations` to see what there is",
                settings.places.get("crop"),
            )
        return spot if seed is None else spot._replace(center=scattered(spot.center, Fraction(reach), seed))

    def _clearest(self, generations: int, *, disc: bool) -> tuple[Point, Fraction]:
        """Return the centre to use, and how far a disc or a square round it can reach."""
        hierarchy = self.hierarchy
        center = self.settings.center
        if center is None and hierarchy.start.star and (radius := clearance(hierarchy, generations, ORIGIN, disc=disc)):
            return ORIGIN, radius
        center = center or self._deep_points.at(generations)
        return center, clearance(hierarchy, generations, center, disc=disc)

    def _at_generation(self, generations: int, window: Window, seed: int | None) -> Spot:
        hierarchy = self.hierarchy
        center = self.settings.center
        if seed is not None:
            center, radius = self._clearest(generations, disc=True)
            center = scattered(center, radius - Fraction(window.radius), seed)
        elif center is None:
            on_star = hierarchy.start.star and covers(hierarchy, generations, ORIGIN, Window.disc(0.01))
            center = ORIGIN if on_star else self._deep_points.at(generations)
        return Spot(generations, center, self.settings.crop, covers(hierarchy, generations, center, window))

    def _worth_trying(self, window: Window) -> tuple[int, int]:
        """Return the first generation that is wide enough to reach the window, and the last before giving up."""
        rule = self.hierarchy.rule
        log_inflation = math.log(rule.inflation)
        width = float(np.abs(rule.corners(self.hierarchy.start.kind)).max()) + 1
        log_distance = max(log_of(window.radius), *(log_of(abs(part)) for part in self.settings.center or ()), -1.0)
        first = min(max(0, math.floor((log_distance - math.log(width)) / log_inflation)), MAX_GENERATIONS)
        if not rule.similar:
            # The corners of the start say little about the size of its supertiles.
            first = max(first - 2, 0)
        tries = min(math.ceil(math.log(_HOPELESS / rule.tile_scale) / log_inflation) + 1, 60)
        return first, min(first + tries, self._last_generation)

    def _covering(self, window: Window) -> Spot:
        """Find the first generation that covers the window, or else one that shows what there is."""
        hierarchy = self.hierarchy
        crop = self.settings.crop
        given = self.settings.center
        first, last = self._worth_trying(window)
        if given is not None or hierarchy.start.star:
            # Where a star recurs, those generations are parts of one tiling, so all its windows agree.
            period = star_period(hierarchy) or hierarchy.census.period
            for generations in _multiples(period, first, min(last + period, self._last_generation + 1)):
                if covers(hierarchy, generations, given or ORIGIN, window):
                    return Spot(generations, given or ORIGIN, crop, covered=True)
        if given is not None:
            return Spot(min(first + 2, last), given, crop, covered=False)
        for generations in _multiples(hierarchy.census.period, first, last + 1) if hierarchy.area > 0 else ():
            log_density = log_of(hierarchy.count(generations)) - 2 * generations * math.log(hierarchy.rule.inflation)
            if self._slow and log_density > log_of(_BOTTOMLESS):
                self._slow(generations)
            center = self._deep_points.at(generations)
            if covers(hierarchy, generations, center, window):
                return Spot(generations, center, crop, covered=True)
        return Spot(last, ORIGIN, crop, covered=False)
