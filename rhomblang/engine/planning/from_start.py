"""Plans for patches that grow from a start, whose generation and centre may still have to be chosen."""

from __future__ import annotations

import contextlib
from collections import deque
from collections.abc import Callable
from typing import NamedTuple

import attrs

from rhomblang.engine.plane.choosing import NoPlane, plane_like, plane_of
from rhomblang.engine.planning.estimates import PILED, QUICK_SAMPLE, Estimator, PileWarning
from rhomblang.engine.planning.from_plane import plan_window
from rhomblang.engine.planning.plan import Plan
from rhomblang.engine.planning.siting import Spot, SpotFinder, whole_generation
from rhomblang.engine.supertiles.descent import ORIGIN
from rhomblang.engine.supertiles.hierarchy import Hierarchy
from rhomblang.engine.windows.polygon_window import window_of
from rhomblang.errors import Diagnostic, LimitError, RhombError, RuleError
from rhomblang.model.rules.substitution import Substitution
from rhomblang.model.settings import MAX_TILES, Settings, Start, Style

# How far a seed may move the centre, where the usual reach would take a deep pile of signed tiles.
_SHORT_SEED_REACH = 2
# The latest spot that was found, after the rule and the settings that it is for.
_LATEST: deque[tuple[Substitution, Settings, Spot]] = deque(maxlen=1)


class _Choice(NamedTuple):
    """The estimator has the hierarchy and the settings that the spot is for."""

    estimator: Estimator
    spot: Spot


def with_enough_generations(rule: Substitution, settings: Settings, max_tiles: int = MAX_TILES) -> Settings:
    """Let a shipped rule's own generations give way, where they do not cover a crop or a centre that the user gave.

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
    choice = _sized(estimator, PileWarning()) if settings.crop.size else _unsized(estimator)
    return settings if choice.spot.covered else attrs.evolve(settings, generations=None)


def plan_from_start(rule: Substitution, settings: Settings, max_tiles: int) -> Plan:
    """Plan a patch of the start.

    A centre that the start never covers is looked for in the plane, and a warning is added.
    """
    settings = with_enough_generations(rule, settings, max_tiles)
    estimator = Estimator(Hierarchy(rule, settings.start), settings, max_tiles)
    slow = PileWarning()
    choice = _sized(estimator, slow) if settings.crop.size else _unsized(estimator)
    misses_center = settings.center is not None and settings.crop.shape != "none" and not choice.spot.covered
    if misses_center and settings.generations is None:
        in_plane = attrs.evolve(settings, start=plane_like(rule, settings.start))
        with contextlib.suppress(NoPlane):
            plan = plan_window(plane_of(rule, in_plane.start), in_plane, estimator.max_tiles)
            message = "the start never covers this crop, so it is taken from a tiling of the whole plane"
            warning = Diagnostic(message, "`start = plane` does so at every center", settings.places.get("center"))
            return attrs.evolve(plan, warnings=(warning,))
    if settings.crop.shape != "none" and not choice.spot.crop.size:
        raise RuleError(
            f"there is no covered {settings.crop.shape} round the centre at generation {choice.spot.generations}",
            "use `crop = none` to see the whole patch, or choose another center, or `start = plane`",
            settings.places.get("crop"),
        )
    return _plan(choice, slow, sized=bool(settings.crop.size))


def _plan(choice: _Choice, slow: PileWarning, *, sized: bool) -> Plan:
    estimator, spot = choice
    hierarchy = estimator.hierarchy
    settings = estimator.settings
    generations = spot.generations
    window = window_of(spot.crop, settings.rotate) if spot.crop.size else None
    density = 0.0
    if window is None:
        predicted = hierarchy.count(generations)
    else:
        predicted = estimator.in_crop(spot.crop, settings.generations if sized else generations)
    estimator.refuse_above_limit(predicted, generations)
    if window and hierarchy.census.signed:
        predicted, density = estimator.sample(generations, spot.center, window, least=predicted, slow=slow)
    return Plan(
        hierarchy=hierarchy.at(generations),
        settings=settings,
        generations=generations,
        window=window,
        center=spot.center,
        covered=spot.covered,
        predicted=predicted,
        max_tiles=estimator.max_tiles,
        density=density,
    )


def _remembered(estimator: Estimator, find: Callable[[], Spot]) -> _Choice:
    """Find a spot, unless it was the last to be found. That is most of the work when only a patch's look has changed.

    The search for a signed rule's spot may give a warning, so that one is always made.
    """
    if estimator.hierarchy.census.signed:
        return _Choice(estimator, find())
    rule = estimator.hierarchy.rule
    placing = attrs.evolve(estimator.settings, style=Style())
    for known_rule, known_placing, spot in list(_LATEST):
        if known_rule is rule and known_placing == placing:
            return _Choice(estimator, spot)
    spot = find()
    _LATEST.append((rule, placing, spot))
    return _Choice(estimator, spot)


def _unsized(estimator: Estimator) -> _Choice:
    hierarchy = estimator.hierarchy
    settings = estimator.settings
    generations = whole_generation(hierarchy, settings)
    if settings.crop.shape == "none":
        return _Choice(estimator, Spot(generations, ORIGIN, settings.crop, covered=False))
    return _remembered(estimator, lambda: SpotFinder(hierarchy, settings).largest(generations))


def _sized(estimator: Estimator, slow: PileWarning) -> _Choice:
    hierarchy = estimator.hierarchy
    settings = estimator.settings
    # Finding the spot for a crop takes time that grows with its size, so one that is too large is refused first.
    estimator.refuse_above_limit(estimator.in_crop(settings.crop, settings.generations), settings.generations)
    usual = _remembered(estimator, lambda: SpotFinder(hierarchy, settings, slow=slow).sized())
    left_open = settings.generations is None and settings.center is None
    return _least_piled(usual) if hierarchy.census.signed and left_open else usual


def _pile(choice: _Choice) -> float:
    """Count the tiles to a unit of area at the centre, before any cancel."""
    generations = choice.spot.generations
    center = choice.spot.center
    try:
        return choice.estimator.density_at(generations, center, QUICK_SAMPLE)
    except LimitError:
        # Too deep to count quickly, so the earlier generation is the better.
        return QUICK_SAMPLE * (1 + generations)


def _least_piled(usual: _Choice) -> _Choice:
    """Look for a place where fewer tiles pile up.

    Where signed tiles pile up, a shorter reach for the seed or another start may need fewer generations.
    """
    best = usual
    least = _pile(usual)
    if least < PILED:
        return usual
    hierarchy = usual.estimator.hierarchy
    settings = usual.estimator.settings
    rule = hierarchy.rule
    starts = [settings.start]
    if "start" not in settings.places:
        widest = sorted(hierarchy.census.kinds, key=lambda kind: -rule.area(kind))[:3]
        starts += [Start(kind, star=not rule.star_fault(kind)) for kind in widest if rule.area(kind) > 0]
    for start in dict.fromkeys(starts):
        if start == settings.start and settings.seed is None:
            continue
        other = Estimator(Hierarchy(rule, start), attrs.evolve(settings, start=start), usual.estimator.max_tiles)
        earlier = best.spot.generations - 1
        finder = SpotFinder(other.hierarchy, other.settings, last_generation=earlier, seed_reach=_SHORT_SEED_REACH)
        try:
            choice = _Choice(other, finder.sized())
        except RhombError:
            continue
        if (pile := _pile(choice)) < least:
            best = choice
            least = pile
    return best
