"""Plans for the windows of a plane."""

from __future__ import annotations

from collections.abc import Iterator

from rhomblang.engine.plane.tiling import PlaneTiling
from rhomblang.engine.planning.estimates import Estimator, PileWarning
from rhomblang.engine.planning.plan import Plan
from rhomblang.engine.planning.site import endless_site
from rhomblang.engine.supertiles.outline import covers
from rhomblang.engine.tiles.planned import SIGNED_MARGIN
from rhomblang.errors import Diagnostic, RuleError
from rhomblang.model.settings import Settings


def plan_window(tiling: PlaneTiling, settings: Settings, max_tiles: int) -> Plan:
    hierarchy = tiling.hierarchy
    style = settings.style
    places = settings.places
    if settings.wrap:
        raise RuleError(
            "a plane cannot be wrapped", "start from a tile, whose supertile is the cell", places.get("wrap")
        )
    site = endless_site(
        settings,
        max_tiles,
        density=hierarchy.usual_density,
        tile_scale=hierarchy.rule.tile_scale,
        signed=hierarchy.census.signed,
    )
    window = site.window
    center = site.center
    assert window is not None
    margin = 2 * hierarchy.shapes(0).diameter + SIGNED_MARGIN * hierarchy.can_coincide
    root = tiling.root_for(
        center, window.radius + margin, generations=max(style.levels_up.values()), place=places.get("center")
    )
    predicted = site.predicted
    density = 0.0
    if hierarchy.census.signed:
        estimator = Estimator(hierarchy, site.settings, max_tiles)
        predicted, density = estimator.sample(root.generations, center, window, least=predicted, slow=PileWarning())
    return Plan(
        hierarchy=root.hierarchy,
        settings=site.settings,
        warnings=tuple(_unused_by_plane(settings)),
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


def _unused_by_plane(settings: Settings) -> Iterator[Diagnostic]:
    generations = settings.places.get("generations")
    start = settings.places.get("start")
    if settings.generations is None or generations is None:
        return
    # An override may take the plane of a file that has a generation of its own, and that is no mistake.
    if generations.source.role != "file" or (start and start.source == generations.source):
        yield Diagnostic("`generations` has no effect with `start = plane`", "the crop sets the size", generations)
