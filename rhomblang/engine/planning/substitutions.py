"""A substitution as ground to cut patches from."""

from __future__ import annotations

import math
from collections.abc import Iterator
from typing import NamedTuple

import attrs

from rhomblang.engine.plane.choosing import plane_of
from rhomblang.engine.plane.tiling import PlaneTiling
from rhomblang.engine.planning.from_plane import plan_window
from rhomblang.engine.planning.from_start import plan_from_start
from rhomblang.engine.planning.plan import Plan
from rhomblang.engine.planning.planner import cut_unshuffled
from rhomblang.engine.supertiles.outline import clearance
from rhomblang.engine.tiles.planned import PlannedTiles
from rhomblang.engine.tiles.repeated import RepeatedTiles
from rhomblang.engine.tiles.signed import SignedTiles
from rhomblang.errors import Diagnostic, LimitError, counted
from rhomblang.model.rules.substitution import Substitution
from rhomblang.model.settings import MAX_TILES, Settings

# Supertiles to be outlined or coloured by may be this many edges wide before floats give out.
_WIDEST_SUPERTILE = 1e6


class SubstitutionGround(NamedTuple):
    """`tiling` is the plane that the settings will name, if that is at hand."""

    source: Substitution
    tiling: PlaneTiling | None = None

    def site(self, settings: Settings, max_tiles: int) -> Plan:
        if settings.start.plane is None:
            plan = plan_from_start(self.source, settings, max_tiles)
        else:
            tiling = self.tiling or plane_of(self.source, settings.start, settings.places.get("start"))
            plan = plan_window(tiling, settings, max_tiles)
        _refuse_wide_supertiles(self.source, settings, plan.generations)
        return attrs.evolve(
            plan, warnings=(*plan.warnings, *_uncovered(plan), *_stuck_seed(plan), *_missing_levels(plan))
        )

    def tiles_at(self, site: Plan) -> PlannedTiles:
        if site.hierarchy.can_coincide:
            return SignedTiles(site)
        if not self.source.is_random:
            return RepeatedTiles(site)
        from rhomblang.engine.tiles.drawn import DrawnTiles

        return DrawnTiles(site)


def plan_patch(
    rule: Substitution, settings: Settings, max_tiles: int = MAX_TILES
) -> tuple[PlannedTiles, list[Diagnostic]]:
    """Return the patch as the rule itself makes it, before any shuffling, and any warnings."""
    return cut_unshuffled(SubstitutionGround(rule), settings, max_tiles)


def _refuse_wide_supertiles(rule: Substitution, settings: Settings, generations: int) -> None:
    for key, levels in settings.style.levels_up.items():
        if rule.inflation ** min(levels, generations) > _WIDEST_SUPERTILE:
            message = f"supertiles {levels} levels up are over the limit of {_WIDEST_SUPERTILE:,.0f} edges wide"
            hint = f"use at most {int(math.log(_WIDEST_SUPERTILE, rule.inflation))}"
            raise LimitError(message, hint, settings.places.get(key))


def _uncovered(plan: Plan) -> Iterator[Diagnostic]:
    if plan.window and not plan.covered:
        key = "generations"
        hint = "leave out `generations`, or use `start = plane`, which covers everything"
        if plan.settings.generations is None:
            key = "center"
            hint = "this rule has no plane, so choose a center inside the patch"
        yield Diagnostic(
            f"generation {plan.generations} does not cover the whole crop", hint, plan.settings.places.get(key)
        )


def _stuck_seed(plan: Plan) -> Iterator[Diagnostic]:
    settings = plan.settings
    is_seeded = settings.seed is not None and settings.center is None and settings.crop.size
    if not (is_seeded and plan.window and settings.generations is not None):
        return
    if clearance(plan.hierarchy.original, plan.generations, plan.center, disc=True) < plan.window.radius:
        message = f"`seed` has no effect, since generation {plan.generations} leaves the crop no room to move"
        yield Diagnostic(message, "leave out `generations`", settings.places.get("seed"))


def _missing_levels(plan: Plan) -> Iterator[Diagnostic]:
    for key, levels in plan.settings.style.levels_up.items():
        if levels > plan.generations:
            message = f"there are no supertiles {counted(levels, 'level')} up at generation {plan.generations}"
            yield Diagnostic(message, f"{plan.generations} is used instead", plan.settings.places.get(key))
