"""Which plane a rule has, or why it has none."""

from __future__ import annotations

from rhomblang.engine.plane.routes import find_routes
from rhomblang.engine.plane.spine import SpineTiling
from rhomblang.engine.plane.star import star_tilings
from rhomblang.engine.plane.tiling import PlaneTiling
from rhomblang.engine.supertiles.hierarchy import Hierarchy
from rhomblang.errors import RuleError, Span
from rhomblang.model.rules.substitution import Substitution
from rhomblang.model.settings import Start


class NoPlane(RuleError):
    """The rule has no tiling of the whole plane that can be found."""


def plane_of(rule: Substitution, start: Start, place: Span | None = None) -> PlaneTiling:
    """Return the plane that is made of the prototiles that descend from the start's."""
    choice = start.plane or 0
    hierarchy = Hierarchy(rule, Start(start.kind))
    hint = "start from a tile or a star, which gives a bounded patch"
    if not hierarchy.can_coincide:
        if routes := find_routes(rule.by_block[0], start.kind):
            return SpineTiling(rule, routes, choice)
        raise NoPlane(
            "this rule has no plane: no prototile turns up well inside a supertile of its own kind", hint, place
        )
    tilings = [] if rule.is_random else list(star_tilings(rule, list(filter(rule.in_subset, rule.written_kinds))))
    if tilings:
        return tilings[choice % len(tilings)]
    raise NoPlane(
        "this rule has no plane: its tiles are signed or overlap, and no star comes back at the origin and covers it",
        hint + ("; or try `dissection = whole`" if rule.paper and not rule.paper.whole else ""),
        place,
    )


def plane_like(rule: Substitution, start: Start) -> Start:
    """Return the start that `start = plane` gives, unless this start grows into other prototiles than that one does."""
    usual = rule.largest_kind
    same_tiles = usual is not None and usual in Hierarchy(rule, start).kinds
    return Start(usual if usual is not None and same_tiles else start.kind, plane=0)
