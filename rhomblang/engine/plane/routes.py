"""The ways in which a prototile lies well inside a supertile of its own kind. A spine is a chain of these.

Users store the ids and the windows that a spine leads to, so nothing that this search finds may ever change.
"""

from __future__ import annotations

import itertools
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from rhomblang.engine.supertiles.descent import Descent
from rhomblang.engine.supertiles.hierarchy import Hierarchy
from rhomblang.engine.supertiles.outline import outline_at, outline_length
from rhomblang.model.numbers.columns import Array, ranges
from rhomblang.model.numbers.geometry import segment_distances
from rhomblang.model.numbers.tolerances import FINE_TIE_PLACES, TIE_PLACES
from rhomblang.model.rules.substitution import Substitution
from rhomblang.model.settings import Start

# With fewer routes than this, too many planes would look alike round the origin.
_ENOUGH_ROUTES = 4
# How far a copy's middle must be from the outline, in radii of the largest tile. It is not round, to avoid ties.
_CLEARANCE = 1.77
# Where shapes change with the level, they are judged at this generation, by which they have nearly settled.
_SETTLED = 8
# Bounds on the search: generations, descendants followed, copies measured, steps in the outline, and prototiles tried.
_DEEPEST = 60
_MOST_FOLLOWED = 4000
_MOST_MEASURED = 300
_LONGEST_OUTLINE = 200_000
_MOST_KINDS = 12


class Routes(NamedTuple):
    """Each row of `steps` says which child to take in each generation, from a supertile of `kind` down to its copy."""

    kind: int
    steps: Array

    @property
    def generations(self) -> int:
        return int(self.steps.shape[1])


def _evenly(count: int, most: int) -> Array:
    """Return at most so many places out of `count`, evenly spread."""
    return np.arange(min(count, most)) * count // max(min(count, most), 1)


def _descendants(hierarchy: Hierarchy, generations: int, depth: int) -> tuple[Descent, Array]:
    """Return a sample of the supertiles so many levels below the start, and the steps that lead to each."""
    descent = hierarchy.descend_tiles(generations)
    steps = np.zeros((1, 0), int)
    for _ in range(depth):
        followed = _evenly(len(descent.items), _MOST_FOLLOWED)
        descent.items = descent.items[followed]
        steps = steps[followed]
        counts = descent.system.child_counts(descent.items, descent.level)
        child, parent = ranges(np.zeros_like(counts), counts)
        steps = np.column_stack([steps[parent], child])
        descent.down()
    return descent, steps


def _routes_by_depth(hierarchy: Hierarchy) -> Iterator[Routes]:
    rule = hierarchy.rule
    kind = hierarchy.start.kind
    below = 0 if rule.similar else _SETTLED
    level = hierarchy.levels(below)
    outlines = (hierarchy.tiles.corners(other, level) for other in hierarchy.kinds)
    radius = max(np.abs(corners - corners.mean()).max() for corners in outlines)
    # Two halves make a whole direction, so after an even depth a copy can lie just as its prototile does.
    for depth in range(1 + rule.halves, _DEEPEST, 1 + rule.halves):
        if depth > 1 + rule.halves and outline_length(hierarchy, depth) > _LONGEST_OUTLINE:
            return
        descent, steps = _descendants(hierarchy, below + depth, depth)
        copies = np.flatnonzero(descent.items.code // rule.order == kind)
        copies = copies[_evenly(len(copies), _MOST_MEASURED)]
        if len(copies):
            tails, heads, _ = outline_at(hierarchy, below + depth, level)
            clearances = [segment_distances(tails - point, heads - point).min() for point in descent.middles()[copies]]
            yield Routes(kind, steps[copies[np.round(clearances / radius, TIE_PLACES) > _CLEARANCE]])


def find_routes(rule: Substitution, root: int) -> Routes | None:
    """Find the shortest routes, if there are enough, for the largest prototile that descends from
    the root and has any.
    """
    kinds = [kind for kind in Hierarchy(rule, Start(root)).kinds if rule.area(kind) > 0]
    kinds.sort(key=lambda kind: (rule.prototiles[kind].mirrored, -round(rule.area(kind), FINE_TIE_PLACES)))
    for kind in kinds[:_MOST_KINDS]:
        hierarchy = Hierarchy(rule, Start(kind))
        if not any(child == kind for family in hierarchy.census.families.values() for child, _ in family):
            continue
        found = (routes for routes in _routes_by_depth(hierarchy) if len(routes.steps))
        tried = []
        for routes in itertools.islice(found, _ENOUGH_ROUTES):
            if len(routes.steps) >= _ENOUGH_ROUTES:
                return routes
            tried.append(routes)
        if tried:
            return tried[0]
    return None
