"""From settings to a patch whose tiles are not made yet: frame the crop, count its tiles, and refuse too many."""

from __future__ import annotations

import contextlib
import math
from collections.abc import Iterator
from typing import NamedTuple

import attrs

from rhomblang.engine.plane.choosing import NoPlane, plane_like, plane_of
from rhomblang.engine.plane.tiling import PlaneTiling
from rhomblang.engine.planning.estimates import PILED, QUICK_SAMPLE, Estimator, PileWarning
from rhomblang.engine.planning.from_plane import plan_window, unused_by_plane
from rhomblang.engine.planning.plan import Plan
from rhomblang.engine.planning.siting import Frame, Framer, whole_generation
from rhomblang.engine.supertiles.descent import ORIGIN
from rhomblang.engine.supertiles.hierarchy import Hierarchy
from rhomblang.engine.tiles.copied import BlockTiles
from rhomblang.engine.tiles.planned import PlannedTiles
from rhomblang.engine.tiles.signed import SignedTiles
from rhomblang.engine.windows.polygon_window import window_of
from rhomblang.errors import Diagnostic, LimitError, RhombError, RuleError, counted
from rhomblang.model.rules.substitution import Substitution
from rhomblang.model.settings import MAX_COORDINATE, MAX_TILES, SMALLEST_CROP, Crop, Settings, Start

# Supertiles to be outlined or coloured by may be this many edges wide before floats give out.
_WIDEST_SUPERTILE = 1e6
# How far a seed may move the centre, where the usual reach would take a deep pile of signed tiles.
_SHORT_SEED_REACH = 2


class _Framed(NamedTuple):
    """The estimator has the hierarchy and the settings that the frame is for."""

    estimator: Estimator
    frame: Frame


def prepared(settings: Settings) -> tuple[Settings, list[Diagnostic]]:
    """With no crop if the patch is wrapped. A crop must be in edge lengths by now."""
    warnings = list(_crop_under_wrap(settings))
    if settings.wrap and settings.crop != Crop():
        places = {key: span for key, span in settings.places.items() if key != "border"}
        settings = attrs.evolve(settings, crop=Crop(), border="touch", places=places)
    if settings.crop.unit:
        message = f"a crop in {settings.crop.unit} needs the length of an edge"
        raise RuleError(message, "give `edge_length`", settings.places.get("crop"))
    if settings.crop.measured:
        _check_size_in_edges(settings)
    return settings, warnings


def _check_size_in_edges(settings: Settings) -> None:
    """For a crop that was given in units, which could not be held to the limits until its edge was known."""
    crop = settings.crop
    if crop.shape == "polygon" and max(map(abs, crop.size)) > MAX_COORDINATE:
        message = f"this polygon has a point over the limit of {MAX_COORDINATE:,} edges out"
        raise LimitError(message, "use longer edges, or move it with `center`", settings.places.get("crop"))
    if crop.shape != "polygon" and min(crop.size) < SMALLEST_CROP:
        message = f"this crop is under the limit of {float(SMALLEST_CROP):f} edges in size"
        raise LimitError(message, "use a larger one, or shorter edges", settings.places.get("crop"))


def plan_patch(
    rule: Substitution, settings: Settings, max_tiles: int = MAX_TILES, *, tiling: PlaneTiling | None = None
) -> tuple[PlannedTiles, list[Diagnostic]]:
    """The patch, and any warnings. `tiling` is the plane that the settings name, if that is at hand."""
    settings, warnings = prepared(settings)
    if settings.start.plane is None:
        settings = with_enough_generations(rule, settings, max_tiles)
        plan = _plan_from_start(Estimator(Hierarchy(rule, settings.start), settings, max_tiles), warnings)
    else:
        plan = plan_window(tiling or plane_of(rule, settings.start, settings.places.get("start")), settings, max_tiles)
        warnings += unused_by_plane(settings)
    _refuse_wide_supertiles(rule, settings, plan.generations)
    warnings += [*unused_keys(plan.settings), *_uncovered(plan), *_missing_levels(plan)]
    return (SignedTiles if plan.hierarchy.can_coincide else BlockTiles)(plan), warnings


def with_enough_generations(rule: Substitution, settings: Settings, max_tiles: int = MAX_TILES) -> Settings:
    """A shipped rule's own generations give way where they do not cover a crop or a centre that the user gave.

    A signed rule keeps them, since its tiles may pile up with each further one.
    """
    places = settings.places
    is_default = (
        settings.generations is not None and "generations" in places and places["generations"].source.is_shipped
    )
    is_moved = any(key in places and not places[key].source.is_shipped for key in ("crop", "center"))
    has_crop = settings.crop.shape != "none" and not settings.crop.unit and not settings.wrap
    if not (is_default and is_moved and has_crop) or settings.start.plane is not None:
        return settings
    hierarchy = Hierarchy(rule, settings.start)
    if hierarchy.census.signed:
        return settings
    estimator = Estimator(hierarchy, settings, max_tiles)
    framed = _sized(estimator, PileWarning()) if settings.crop.size else _unsized(estimator)
    return settings if framed.frame.covered else attrs.evolve(settings, generations=None)


def _plan_from_start(estimator: Estimator, warnings: list[Diagnostic]) -> Plan:
    """A centre that the start never covers is looked for in the plane, and a warning is added."""
    rule, settings = estimator.hierarchy.rule, estimator.settings
    slow = PileWarning()
    framed = _sized(estimator, slow) if settings.crop.size else _unsized(estimator)
    misses_center = settings.center is not None and settings.crop.shape != "none" and not framed.frame.covered
    if misses_center and settings.generations is None:
        in_plane = attrs.evolve(settings, start=plane_like(rule, settings.start))
        with contextlib.suppress(NoPlane):
            plan = plan_window(plane_of(rule, in_plane.start), in_plane, estimator.max_tiles)
            message = "the start never covers this crop, so it is taken from a tiling of the whole plane"
            warnings.append(
                Diagnostic(message, "`start = plane` does so at every center", settings.places.get("center"))
            )
            return plan
    if settings.crop.shape != "none" and not framed.frame.crop.size:
        raise RuleError(
            f"there is no covered {settings.crop.shape} round the centre at generation {framed.frame.generations}",
            "use `crop = none` to see the whole patch, or choose another center, or `start = plane`",
            settings.places.get("crop"),
        )
    return _plan(framed, slow, sized=bool(settings.crop.size))


def _plan(framed: _Framed, slow: PileWarning, *, sized: bool) -> Plan:
    estimator, frame = framed
    hierarchy, settings, generations = estimator.hierarchy, estimator.settings, frame.generations
    window, density = window_of(frame.crop, settings.rotate) if frame.crop.size else None, 0.0
    if window is None:
        predicted = hierarchy.count(generations)
    else:
        predicted = estimator.in_crop(frame.crop, settings.generations if sized else generations)
    estimator.refuse_above_limit(predicted, generations)
    if window and hierarchy.census.signed:
        predicted, density = estimator.sample(generations, frame.center, window, least=predicted, slow=slow)
    if window and settings.border == "solid":
        estimator.refuse_solid_above_limit(predicted)
    return Plan(
        hierarchy=hierarchy.at(generations),
        settings=settings,
        generations=generations,
        window=window,
        center=frame.center,
        covered=frame.covered,
        predicted=predicted,
        max_tiles=estimator.max_tiles,
        density=density,
    )


def _unsized(estimator: Estimator) -> _Framed:
    hierarchy, settings = estimator.hierarchy, estimator.settings
    generations = whole_generation(hierarchy, settings)
    if settings.crop.shape == "none":
        return _Framed(estimator, Frame(generations, ORIGIN, settings.crop, covered=False))
    return _Framed(estimator, Framer(hierarchy, settings).largest(generations))


def _sized(estimator: Estimator, slow: PileWarning) -> _Framed:
    hierarchy, settings = estimator.hierarchy, estimator.settings
    # Framing a crop takes time that grows with its size, so one that is too large is refused first.
    estimator.refuse_above_limit(estimator.in_crop(settings.crop, settings.generations), settings.generations)
    usual = _Framed(estimator, Framer(hierarchy, settings, slow=slow).sized())
    left_open = settings.generations is None and settings.center is None
    return _least_piled(usual) if hierarchy.census.signed and left_open else usual


def _pile(framed: _Framed) -> float:
    """Tiles to a unit of area at the centre, before any cancel."""
    generations, center = framed.frame.generations, framed.frame.center
    try:
        return framed.estimator.density_at(generations, center, QUICK_SAMPLE)
    except LimitError:
        # Too deep to count quickly, so the earlier generation is the better.
        return QUICK_SAMPLE * (1 + generations)


def _least_piled(usual: _Framed) -> _Framed:
    """Where signed tiles pile up, a shorter reach for the seed or another start may need fewer generations."""
    best, least = usual, _pile(usual)
    if least < PILED:
        return usual
    hierarchy, settings = usual.estimator.hierarchy, usual.estimator.settings
    rule, starts = hierarchy.rule, [settings.start]
    if "start" not in settings.places:
        widest = sorted(hierarchy.census.kinds, key=lambda kind: -rule.area(kind))[:3]
        starts += [Start(kind, star=not rule.star_fault(kind)) for kind in widest if rule.area(kind) > 0]
    for start in dict.fromkeys(starts):
        if start == settings.start and settings.seed is None:
            continue
        other = Estimator(Hierarchy(rule, start), attrs.evolve(settings, start=start), usual.estimator.max_tiles)
        earlier = best.frame.generations - 1
        framer = Framer(other.hierarchy, other.settings, last_generation=earlier, seed_reach=_SHORT_SEED_REACH)
        try:
            framed = _Framed(other, framer.sized())
        except RhombError:
            continue
        if (pile := _pile(framed)) < least:
            best, least = framed, pile
    return best


def _refuse_wide_supertiles(rule: Substitution, settings: Settings, generations: int) -> None:
    for key, levels in settings.style.levels_up.items():
        if rule.inflation ** min(levels, generations) > _WIDEST_SUPERTILE:
            message = f"supertiles {levels} levels up are over the limit of {_WIDEST_SUPERTILE:,.0f} edges wide"
            hint = f"use at most {int(math.log(_WIDEST_SUPERTILE, rule.inflation))}"
            raise LimitError(message, hint, settings.places.get(key))


def _crop_under_wrap(settings: Settings) -> Iterator[Diagnostic]:
    wrap = settings.places.get("wrap")
    if not (settings.wrap and wrap and settings.crop != Crop()):
        return
    for key in ("crop", "border") if settings.border != "touch" else ("crop",):
        place = settings.places.get(key)
        # An override may wrap a file that has a crop of its own, and that is no mistake.
        if place and (place.source == wrap.source or place.source.role != "file"):
            yield Diagnostic(f"`{key}` has no effect with `wrap`", "`generations` sets the size of the cell", place)


def unused_keys(settings: Settings) -> Iterator[Diagnostic]:
    crop, places = settings.crop, settings.places
    if settings.seed is not None and (not crop.size or settings.center is not None):
        yield Diagnostic(
            "`seed` has no effect here", "it needs a crop with a size, and no `center`", places.get("seed")
        )
    if crop.shape != "none":
        return
    hint = "add one, such as `crop = disc 20`"
    if settings.center is not None:
        yield Diagnostic("`center` has no effect without a crop", hint, places.get("center"))
    # An override may take away the crop that the file's border is for, and that is no mistake.
    border = places.get("border")
    if settings.border != "touch" and border and places.get("crop", border).source == border.source:
        yield Diagnostic("`border` has no effect without a crop", hint, border)


def _uncovered(plan: Plan) -> Iterator[Diagnostic]:
    if plan.window and not plan.covered:
        key, hint = "generations", "leave out `generations`, or use `start = plane`, which covers everything"
        if plan.settings.generations is None:
            key, hint = "center", "this rule has no plane, so choose a center inside the patch"
        yield Diagnostic(
            f"generation {plan.generations} does not cover the whole crop", hint, plan.settings.places.get(key)
        )


def _missing_levels(plan: Plan) -> Iterator[Diagnostic]:
    for key, levels in plan.settings.style.levels_up.items():
        if levels > plan.generations:
            message = f"there are no supertiles {counted(levels, 'level')} up at generation {plan.generations}"
            yield Diagnostic(message, f"{plan.generations} is used instead", plan.settings.places.get(key))
