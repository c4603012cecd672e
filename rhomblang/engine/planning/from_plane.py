"""Plans for the windows of a plane."""

from __future__ import annotations

import math
from collections.abc import Iterator
from fractions import Fraction

import attrs

from rhomblang.engine.plane.tiling import PlaneTiling
from rhomblang.engine.planning.estimates import Estimator, PileWarning
from rhomblang.engine.planning.plan import Plan
from rhomblang.engine.planning.siting import DEFAULT_TILES, scattered
from rhomblang.engine.supertiles.descent import ORIGIN
from rhomblang.engine.supertiles.outline import covers
from rhomblang.engine.tiles.planned import SIGNED_MARGIN
from rhomblang.engine.windows.polygon_window import window_of
from rhomblang.errors import Diagnostic, RuleError
from rhomblang.model.settings import Crop, Settings


def sized_crop(crop: Crop, density: float) -> Crop:
    """A crop without a size gets one of two digits, which holds a few thousand tiles."""
    if crop.size:
        return crop
    side = math.sqrt(DEFAULT_TILES / density)
    if crop.shape == "square":
        return Crop("rect", (Fraction(f"{side:.2g}"),) * 2)
    return Crop("disc", (Fraction(f"{side / math.sqrt(math.pi):.2g}"),))


def plan_window(tiling: PlaneTiling, settings: Settings, max_tiles: int) -> Plan:
    hierarchy, style, places = tiling.hierarchy, settings.style, settings.places
    if settings.wrap:
        raise RuleError(
            "a plane cannot be wrapped", "start from a tile, whose supertile is the cell", places.get("wrap")
        )
    settings = attrs.evolve(settings, crop=sized_crop(settings.crop, hierarchy.usual_density), generations=None)
    estimator = Estimator(hierarchy, settings, max_tiles)
    predicted, density = estimator.in_crop(settings.crop), 0.0
    estimator.refuse_above_limit(predicted, None)
    window, center = window_of(settings.crop, settings.rotate), settings.center or ORIGIN
    if settings.center is None and settings.seed is not None:
        # Deep generations cost a signed rule density, so its seeds move less far.
        center = scattered(
            ORIGIN, Fraction(2 * window.radius + 10) * (1 if hierarchy.census.signed else 10), settings.seed
        )
    margin = 2 * hierarchy.shapes(0).diameter + SIGNED_MARGIN * hierarchy.can_coincide
    root = tiling.root_for(
        center, window.radius + margin, generations=max(style.levels_up.values()), place=places.get("center")
    )
    if hierarchy.census.signed:
        predicted, density = estimator.sample(root.generations, center, window, least=predicted, slow=PileWarning())
    if settings.border == "solid":
        estimator.refuse_solid_above_limit(predicted)
    return Plan(
        hierarchy=root.hierarchy,
        settings=settings,
        generations=root.generations,
        window=window,
        center=center,
        covered=not hierarchy.can_coincide or covers(hierarchy, root.generations, center, window),
        predicted=predicted,
        max_tiles=max_tiles,
        density=density,
        root=root,
        numbering=root.numbering,
    )


def unused_by_plane(settings: Settings) -> Iterator[Diagnostic]:
    generations, start = settings.places.get("generations"), settings.places.get("start")
    if settings.generations is None or generations is None:
        return
    # An override may take the plane of a file that has a generation of its own, and that is no mistake.
    if generations.source.role != "file" or (start and start.source == generations.source):
        yield Diagnostic("`generations` has no effect with `start = plane`", "the crop sets the size", generations)
