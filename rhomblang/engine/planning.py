"""From settings to a patch: choosing the generation, the centre and the window, and refusing what is too big."""

from __future__ import annotations

import functools
import math
from fractions import Fraction
from typing import NamedTuple

import attrs
import numpy as np

from rhomblang.compiler.patch_keys import star_fault
from rhomblang.engine.blocks import BlockTiles
from rhomblang.engine.descent import ORIGIN
from rhomblang.engine.hierarchy import Hierarchy
from rhomblang.engine.outline import DeepPoints, clearance, covers
from rhomblang.engine.planned_tiles import PILED, Plan, PlannedTiles
from rhomblang.engine.polygon_window import window_of
from rhomblang.engine.recurrence import star_period
from rhomblang.engine.signed import PILE_HINT, SignedTiles
from rhomblang.engine.window import Window
from rhomblang.errors import Diagnostic, LimitError, RhombError, RuleError, spoken, warn
from rhomblang.model.geometry import turn_of
from rhomblang.model.settings import MAX_GENERATIONS, MAX_TILES, Crop, Point, Settings, Start
from rhomblang.model.substitution import Substitution

DEFAULT_TILES = 3000
# The corners of all tiles, since finding which hang together takes the whole graph.
MAX_SOLID_CORNERS = 40_000_000
# A window is given up as uncoverable once the patch is this many times too wide for it.
_HOPELESS = 1000
# Supertiles to be outlined or coloured by may be this many edges wide before floats give out.
_WIDEST_SUPERTILE = 1e6
# How many tiles to make in finding out how deep they lie.
_QUICK_SAMPLE = 150_000
# Tiles to a unit of area, before any cancel, from which even the outline is slow to follow.
_BOTTOMLESS = 10**6


def plan_patch(
    rule: Substitution, settings: Settings, max_tiles: int = MAX_TILES
) -> tuple[PlannedTiles, list[Diagnostic]]:
    """The patch, with none of its tiles made yet, and any warnings."""
    unused = []
    if settings.wrap and settings.crop != Crop():
        # An override may wrap a file that has a crop of its own.
        crop, wrap = (settings.places.get(key) for key in ("crop", "wrap"))
        if crop and wrap and (crop.source == wrap.source or crop.source.name.startswith(("-", "<arguments"))):
            unused.append(
                Diagnostic("`crop` has no effect with `wrap`", "`generations` sets the size of the cell", crop)
            )
        places = {key: span for key, span in settings.places.items() if key != "border"}
        settings = attrs.evolve(settings, crop=Crop(), border="touch", places=places)
    if settings.crop.unit:
        message = f"a crop in {settings.crop.unit} needs the length of an edge"
        raise RuleError(message, "give --edge-length, or `edge_length` in Python", settings.places.get("crop"))
    planner = _Planner(Hierarchy(rule, settings.start), settings, max_tiles)
    if planner.hierarchy.census.signed and settings.crop.size:
        planner = _cheapest(planner)
    plan = planner.plan()
    return (SignedTiles if _can_coincide(plan.hierarchy) else BlockTiles)(plan), unused + planner.warnings


def _cheapest(usual: _Planner) -> _Planner:
    """Where signed tiles pile up, what the file leaves open is chosen so as to need fewer generations."""
    settings, rule = usual.settings, usual.hierarchy.rule
    if settings.generations is not None or settings.center is not None or usual.pile < PILED:
        return usual
    starts = [settings.start]
    if "start" not in settings.places:
        widest = sorted(usual.hierarchy.census.kinds, key=lambda kind: -rule.area(kind))[:3]
        starts += [Start(kind, star=not star_fault(rule, kind)) for kind in widest if rule.area(kind) > 0]
    others = [
        _Planner(Hierarchy(rule, start), attrs.evolve(settings, start=start), usual.max_tiles, cramped=True)
        for start in dict.fromkeys(starts)
        if start != settings.start or settings.seed is not None
    ]
    best = usual
    for other in others:
        other.last_generation = best.place.generations - 1
        if other.pile < best.pile:
            best = other
    return best


def whole_generation(hierarchy: Hierarchy, settings: Settings) -> int:
    """The generation to use when no crop's size decides it."""
    if settings.generations is not None:
        return settings.generations
    # The largest disc or square keeps about half the tiles.
    return hierarchy.generation_of_about(DEFAULT_TILES * (2 if settings.crop in (Crop("disc"), Crop("square")) else 1))


def _can_coincide(hierarchy: Hierarchy) -> bool:
    """Even positive tiles lie on one another if a written rule winds twice round a point."""
    if hierarchy.census.signed or hierarchy.rule.paper or hierarchy.rule.is_stone:
        return hierarchy.census.signed
    tiles = hierarchy.all_tiles(min(hierarchy.generation_of_about(100), 4))
    return len(hierarchy.shapes(0).merged(tiles)) < len(tiles)


def _log(value: Fraction | float) -> float:
    value = Fraction(value)
    return math.log(value.numerator) - math.log(value.denominator) if value > 0 else -math.inf


class _Place(NamedTuple):
    generations: int
    center: Point
    window: Window
    covered: bool
    predicted: int


class _Planner:
    def __init__(self, hierarchy: Hierarchy, settings: Settings, max_tiles: int, cramped: bool = False) -> None:
        """`cramped` gives a seed only a little room."""
        self.cramped, self.last_generation, self.density = cramped, MAX_GENERATIONS, 0.0
        self.hierarchy, self.settings, self.max_tiles = hierarchy, settings, max_tiles
        self.warnings: list[Diagnostic] = []
        self.foretold = False
        self._densities: dict[tuple[int, Point], float] = {}
        self.deep_points = DeepPoints(hierarchy)

    @functools.cached_property
    def place(self) -> _Place:
        return self.sized(self.settings.crop)

    @functools.cached_property
    def pile(self) -> float:
        """Tiles to a unit of area, before any cancel, if the crop is covered."""
        try:
            place = self.place
        except RhombError:
            if not self.cramped:
                raise
            return math.inf
        try:
            return self.sampled_density(place.generations, place.center, _QUICK_SAMPLE)
        except LimitError:
            # Too deep to count quickly, so the earlier generation is the better.
            return _QUICK_SAMPLE * (1 + place.generations)

    def sampled_density(self, generations: int, center: Point, most: int) -> float:
        if (generations, center) in self._densities:
            return self._densities[generations, center]
        sample = Window.disc(3)
        descent = self.hierarchy.descend_tiles(generations, center)
        descent.zoom(sample)
        while descent.level:
            descent.down(most)
            descent.cull(sample)
        return self._densities.setdefault((generations, center), len(descent.items) / (16 * math.pi))

    def warn(self, key: str, message: str, hint: str) -> None:
        self.warnings.append(Diagnostic(message, hint, self.settings.places.get(key)))

    def foretell(self, generations: int) -> None:
        """A warning that cannot wait for the plan."""
        if not self.foretold and not self.cramped:
            self.foretold = True
            warn(Diagnostic(f"tiles pile up here from generation {generations}, so this will take a while", PILE_HINT))

    def plan(self) -> Plan:
        settings, crop = self.settings, self.settings.crop
        if settings.seed is not None and (not crop.size or settings.center is not None):
            self.warn("seed", "`seed` has no effect here", "it needs a crop with a size, and no `center`")
        if settings.center is not None and crop.shape == "none":
            self.warn("center", "`center` has no effect without a crop", "add one, such as `crop = disc 20`")
        # An override may take away the crop that the file's border is for.
        stray = settings.border != "touch" and "border" in settings.places and crop.shape == "none"
        if stray and settings.places.get("crop", settings.places["border"]).source == settings.places["border"].source:
            self.warn("border", "`border` has no effect without a crop", "add one, such as `crop = disc 20`")
        window, center, covered = None, ORIGIN, crop.shape != "none"
        if crop.size:
            generations, center, window, covered, predicted = self.place
        else:
            generations = whole_generation(self.hierarchy, settings)
            predicted = self.hierarchy.count(generations)
            if crop.shape != "none":
                center, crop = self.largest(generations, crop.shape == "disc")
                predicted = self.estimate(crop, generations)
            self.refuse_above_limit(predicted, generations)
            window = window_of(crop, settings.rotate) if crop.size else None
        if window and self.hierarchy.census.signed:
            predicted = self.sampled(generations, center, window, predicted)
        most_solid = MAX_SOLID_CORNERS // max(len(tile.sides) for tile in self.hierarchy.rule.prototiles)
        if window and settings.border == "solid" and predicted > most_solid:
            message = f"about {spoken(predicted)} tiles is over the limit of {most_solid:,} for `border = solid`"
            raise LimitError(message, "use `border = inside`", settings.places.get("border"))
        self.check_levels_up(generations)
        return Plan(
            self.hierarchy.at(generations),
            settings,
            generations,
            window,
            center,
            covered,
            predicted,
            self.max_tiles,
            self.density,
        )

    def check_levels_up(self, generations: int) -> None:
        style, inflation = self.settings.style, self.hierarchy.rule.inflation
        for key, levels in (("color_by", style.ancestor), ("outlines", style.outlines)):
            if inflation ** min(levels, generations) > _WIDEST_SUPERTILE:
                message = f"supertiles {levels} levels up are over the limit of {_WIDEST_SUPERTILE:,.0f} edges wide"
                hint = f"use at most {int(math.log(_WIDEST_SUPERTILE, inflation))}"
                raise LimitError(message, hint, self.settings.places.get(key))
            if levels > generations:
                message = f"there are no supertiles {levels} levels up at generation {generations}"
                self.warn(key, message, f"{generations} is used instead")

    def estimate(self, crop: Crop, generations: int | None) -> int:
        """The tiles in a crop, from its area and its border. For signed rules it is a lower bound."""
        hierarchy, rule = self.hierarchy, self.hierarchy.rule
        if hierarchy.census.signed:
            density = 1 / max(0.01, *(abs(rule.area(kind)) for kind in hierarchy.census.kinds))
        else:
            area = hierarchy.area * rule.inflation**24
            if not rule.similar:
                area = hierarchy.copies * rule.supertile_area(hierarchy.start.kind, 12)
            # A flat start may finish as nothing at all.
            density = hierarchy.count(12) / area if area > 0 else 0
        rim = Fraction(rule.tile_scale)
        sides = [size + rim for size in crop.size] if crop.shape == "rect" else [crop.size[0] + rim / 2] * 2
        if crop.shape == "polygon":
            sides = [Fraction(window_of(crop).scaled(1 / rule.tile_scale).padded_area), rim * rim]
        count = math.ceil(sides[0] * sides[1] * Fraction(density * (math.pi if crop.shape == "disc" else 1)))
        return count if generations is None else min(count, hierarchy.count(generations))

    def sampled(self, generations: int, center: Point, window: Window, least: int) -> int:
        """Signed tiles get denser with each generation, by no simple law, so some are counted."""
        whole = self.hierarchy.count(generations)
        if whole <= min(self.max_tiles, 400_000):
            self.density = self.sampled_density(generations, center, 4_000_000) if whole > 10_000 else 0
            return whole
        try:
            self.density = self.sampled_density(generations, center, 3 * _QUICK_SAMPLE)
        except LimitError:
            self.foretell(generations)
            self.density = self.sampled_density(generations, center, 4_000_000)
        predicted = min(whole, max(least, math.ceil(self.density * window.padded_area)))
        self.refuse_above_limit(predicted, generations)
        return predicted

    def refuse_above_limit(self, predicted: int, generations: int | None) -> None:
        if predicted <= self.max_tiles:
            return
        if self.settings.crop.size:
            key, subject, hint = "crop", "this crop would have about", "use a smaller crop"
        else:
            exact = not self.hierarchy.census.signed and self.settings.crop.shape == "none"
            key, subject = "generations", f"generation {generations} would have{'' if exact else ' about'}"
            fitting = sum(1 for g in range(60) if self.hierarchy.count(g) <= self.max_tiles) - 1
            hint = "give a crop a size, as in `disc 100`"
            if fitting >= 0:
                hint = f"use generation {fitting} or less, or {hint}"
        message = f"{subject} {spoken(predicted)} tiles, over the limit of {spoken(self.max_tiles)}"
        raise LimitError(message, f"{hint}, or raise --max-tiles", self.settings.places.get(key))

    def largest(self, generations: int, round_: bool) -> tuple[Point, Crop]:
        """The centre and size of the largest covered disc or square."""
        center, room = self.roomiest(generations, round_)
        if not room:
            raise RuleError(
                f"there is no covered {self.settings.crop.shape} round the centre at generation {generations}",
                "use `crop = none` to see the whole patch, or choose another start or center",
                self.settings.places.get("crop"),
            )
        if not round_ and self.settings.rotate % 90:
            turn = turn_of(self.settings.rotate)
            room /= Fraction(abs(turn.real) + abs(turn.imag))
        return center, Crop("disc", (room,)) if round_ else Crop("rect", (2 * room, 2 * room))

    def roomiest(self, generations: int, round_: bool) -> tuple[Point, Fraction]:
        if self.settings.center is not None:
            return self.settings.center, clearance(self.hierarchy, generations, self.settings.center, round_)
        if self.hierarchy.start.star and (room := clearance(self.hierarchy, generations, ORIGIN, round_)):
            return ORIGIN, room
        center = self.deep_points.at(generations)
        return center, clearance(self.hierarchy, generations, center, round_)

    def sized(self, crop: Crop) -> _Place:
        settings, generations = self.settings, self.settings.generations
        predicted = self.estimate(crop, generations)
        self.refuse_above_limit(predicted, generations)
        window = window_of(crop, settings.rotate)
        seeded = settings.seed is not None and settings.center is None
        if generations is None:
            # Deep generations cost a signed rule density, so its seeds get less room.
            spread = (2 * window.radius + 10) * (1 if self.hierarchy.census.signed else 10) if seeded else 0
            spread = min(spread, 2) if self.cramped else spread
            generations, center, covered = self.covering(window.grown(spread))
            if not covered and settings.center is None:
                raise RuleError(
                    f"no generation up to {generations} covers this crop exactly once",
                    "choose another start or variant, or set `generations` to see what there is",
                    settings.places.get("crop"),
                )
            if seeded:
                center = _scattered(center, Fraction(spread), settings.seed or 0)
        else:
            center, covered = self.placed(generations, window, seeded)
        if not covered:
            fixed = "center" if settings.generations is None else "generations"
            hint = "choose a center inside the patch" if fixed == "center" else "leave out `generations`, or raise it"
            self.warn(fixed, f"generation {generations} does not cover the whole crop", hint)
        return _Place(generations, center, window, covered, predicted)

    def placed(self, generations: int, window: Window, seeded: bool) -> tuple[Point, bool]:
        """The centre for a window at a fixed generation, and whether the window is covered."""
        center = self.settings.center
        if seeded:
            center, room = self.roomiest(generations, True)
            center = _scattered(center, room - Fraction(window.radius), self.settings.seed or 0)
        elif center is None:
            on_star = self.hierarchy.start.star and covers(self.hierarchy, generations, ORIGIN, Window.disc(0.01))
            center = ORIGIN if on_star else self.deep_points.at(generations)
        return center, covers(self.hierarchy, generations, center, window)

    def covering(self, window: Window) -> tuple[int, Point, bool]:
        """The first generation that covers the window, or else the last that was tried."""
        hierarchy, fixed = self.hierarchy, self.settings.center
        rate = math.log(hierarchy.rule.inflation)
        width = float(np.abs(hierarchy.rule.corners(hierarchy.start.kind)).max()) + 1
        far = max(_log(window.radius), *(_log(abs(part)) for part in fixed or ()), -1.0)
        first = min(max(0, math.floor((far - math.log(width)) / rate)), MAX_GENERATIONS)
        if not hierarchy.rule.similar:
            # The corners of the start say little about the size of its supertiles.
            first = max(first - 2, 0)
        last = min(
            first + min(math.ceil(math.log(_HOPELESS / hierarchy.rule.tile_scale) / rate) + 1, 60), self.last_generation
        )
        # Where a star recurs, those generations are parts of one tiling, so all its windows agree.
        period = star_period(hierarchy) or hierarchy.census.period
        if fixed is not None or hierarchy.start.star:
            aligned = math.ceil(first / period) * period
            for generations in range(aligned, min(last + period, self.last_generation + 1), period):
                if covers(hierarchy, generations, fixed or ORIGIN, window):
                    return generations, fixed or ORIGIN, True
        if fixed is not None:
            return min(first + 2, last), fixed, False
        period = hierarchy.census.period
        for generations in range(math.ceil(first / period) * period, last + 1 if hierarchy.area > 0 else 0, period):
            if _log(hierarchy.count(generations)) - 2 * generations * rate > _log(_BOTTOMLESS):
                self.foretell(generations)
            if covers(hierarchy, generations, center := self.deep_points.at(generations), window):
                return generations, center, True
        return last, ORIGIN, False


def _scattered(center: Point, radius: Fraction, seed: int) -> Point:
    """A point within the radius that depends only on the seed, in every release."""
    import hashlib

    if radius <= Fraction(1, 50):
        return center
    digest = hashlib.sha256(hex(seed).encode()).digest()
    shifts = [Fraction(int.from_bytes(part, signed=True), 2**127) for part in (digest[:16], digest[16:])]
    x, y = (round((radius - Fraction(1, 50)) * shift * Fraction(7, 10), 2) for shift in shifts)
    return center[0] + x, center[1] + y
