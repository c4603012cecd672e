"""What the outline alone can tell: whether a window is covered, and where there is most room.

The net number of tiles over a point is the outline's winding number there. So a window is covered
exactly once if the outline stays out of it and the count at its centre is 1.
"""

from __future__ import annotations

import math
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from rhomblang.engine.descent import MAX_PILE, ORIGIN, Descent, exact_scale
from rhomblang.engine.hierarchy import Hierarchy
from rhomblang.engine.window import Window
from rhomblang.model.boundary import arrow_ends, boundary, segments
from rhomblang.model.columns import Array
from rhomblang.model.placed import Placed
from rhomblang.model.plane import ASKEW, cross, net_counts, segment_distances
from rhomblang.model.settings import Point
from rhomblang.model.substitution import Substitution

MAX_OUTLINE = 4_000_000
# An outline of about this many steps is enough to find a deep point in.
_SKETCH = 600


class Outline(NamedTuple):
    """Closed, weighted segments."""

    tails: Array
    heads: Array
    weights: Array

    def net_counts(self, points: Array) -> Array:
        return net_counts(points, *self)


def outline_of(rule: Substitution, arrows: Placed, phase: complex, center: complex = 0) -> Outline:
    merged = segments(rule, arrows)
    tails, heads = (rule.ring.floats(end) * phase - center for end in arrow_ends(rule, merged))
    return Outline(tails, heads, merged.weight)


def _seen(descent: Descent) -> Outline:
    return outline_of(descent.rule, descent.items, descent.phase, descent.local_center())


def whole_outline(hierarchy: Hierarchy, generations: int) -> Outline:
    return _seen(hierarchy.descend_outline(generations).finished(MAX_OUTLINE))


def edge_curve(rule: Substitution, edge: int, generations: int) -> Array:
    """The points, in order, that one arrow along +x has become."""
    types = [{edge}]
    for _ in range(generations):
        types.append({step.edge for kind in types[-1] for step in rule.edges[kind].steps})
    walks = {kind: np.zeros(1, np.int64) for kind in types.pop()}
    for kinds in reversed(types):
        walks = {
            kind: np.concatenate(
                [walks[s.edge][:: -1 if s.primed else 1] + s.direction for s in rule.edges[kind].steps]
            )
            for kind in kinds
        }
    return rule.ring.floats(rule.ring.walk(walks[edge])) * rule.half_turns(generations)


def outline_length(hierarchy: Hierarchy, generations: int) -> int:
    """The steps in the outline before any cancel."""
    lengths = [1] * len(hierarchy.rule.edges)
    for _ in range(generations):
        lengths = [sum(lengths[step.edge] for step in edge.steps) for edge in hierarchy.rule.edges]
    return hierarchy.copies * sum(lengths[side.edge] for side in hierarchy.rule.prototiles[hierarchy.start.kind].sides)


def _net_count(hierarchy: Hierarchy, generations: int, center: Point, level: int) -> int:
    """At the centre, counted among the supertiles of a level whose outline is well clear of it."""
    descent = hierarchy.descend_tiles(generations, center)
    descent.zoom(Window.disc(0), level)
    around = outline_of(hierarchy.rule, boundary(hierarchy.rule, descent.items), descent.phase, descent.local_center())
    return int(around.net_counts(np.array([ASKEW * 4e-7]))[0])


def covers(hierarchy: Hierarchy, generations: int, center: Point, window: Window) -> bool:
    descent = hierarchy.descend_outline(generations, center)
    while True:
        if descent.cull(window).any() and descent.level:
            return False
        if not (descent.level and len(descent.items)):
            break
        descent.follow()
        descent.down(MAX_OUTLINE if window.radius * descent.scale > 1 else 20 * MAX_PILE)
    if len(descent.items) and window.meets_segments(*_seen(descent)[:2]).any():
        return False
    return _net_count(hierarchy, generations, center, descent.level) == 1


def clearance(hierarchy: Hierarchy, generations: int, center: Point, round_: bool) -> Fraction:
    """The radius of the largest covered disc, or half the side of the largest covered square."""
    descent = hierarchy.descend_outline(generations, center)
    point = Window(round_, 0j)
    # Nothing that was dropped on the way comes nearer than this.
    dropped = math.inf
    while len(descent.items):
        distance, reach = point.distance(descent.middles()), descent.reach()
        near = distance - reach <= (distance + reach).min()
        dropped = min(dropped, (distance - reach)[~near].min(initial=math.inf))
        descent.items = descent.items[near]
        if not descent.level:
            tails, heads, _ = _seen(descent)
            exact = segment_distances(tails, heads) if round_ else _square_distances(tails, heads)
            dropped = min(dropped, exact.min(initial=math.inf))
            break
        if (distance - reach).min() > 100_000 or len(descent.items) > MAX_PILE:
            dropped = min(dropped, (distance - reach).min())
            break
        descent.follow()
        descent.down(20 * MAX_OUTLINE)
        dropped *= hierarchy.rule.inflation
    if not 1e-6 < dropped < math.inf or _net_count(hierarchy, generations, center, descent.level) != 1:
        return Fraction(0)
    return Fraction(float(dropped)) * (exact_scale(hierarchy.rule, descent.level, 40) if descent.level else 1)


def _square_distances(tails: Array, heads: Array) -> Array:
    """Half the side of the largest square round the origin that each segment stays out of."""
    middle, arm = (tails + heads) / 2, (heads - tails) / 2
    across = np.abs(cross(middle, arm)) / (np.abs(arm.real) + np.abs(arm.imag))
    along = np.maximum(np.abs(middle.real) - np.abs(arm.real), np.abs(middle.imag) - np.abs(arm.imag))
    distances: Array = np.maximum(across, along)
    return distances


class DeepPoints:
    """Points far from the outline with a net count of 1, found in a coarse sketch of it."""

    def __init__(self, hierarchy: Hierarchy) -> None:
        self.hierarchy = hierarchy
        self._sketched = next((g for g in range(1, 30) if outline_length(hierarchy, g + 1) > 4 * _SKETCH), 30)
        self._found: dict[int, complex | None] = {}

    def at(self, generations: int) -> Point:
        """Rounded to hundredths, so that it can be written down. The origin if nothing is covered."""
        sketched = min(generations, self._sketched)
        if sketched not in self._found:
            self._found[sketched] = _deepest(whole_outline(self.hierarchy, sketched))
        point = self._found[sketched]
        if point is None:
            return ORIGIN
        scale = exact_scale(self.hierarchy.rule, generations - sketched, 40 + int(abs(point)).bit_length())
        x, y = (round(Fraction(f"{part:.4f}") * scale, 2) for part in (point.real, point.imag))
        return x, y


def _deepest(outline: Outline) -> complex | None:
    if not len(outline.tails):
        return None
    x, y = outline.tails.real, outline.tails.imag
    middle, half = complex(x.max() + x.min(), y.max() + y.min()) / 2, complex(np.ptp(x), np.ptp(y)) / 2
    found = None
    for count in (25, 7, 7):
        steps = np.linspace(-1, 1, count)
        points = (middle + half.real * steps + 1j * half.imag * steps[:, None]).ravel()
        points = points[outline.net_counts(points + ASKEW * 1e-6) == 1]
        if not len(points):
            break
        room = [segment_distances(outline.tails - point, outline.heads - point).min() for point in points]
        # Ties go to the point nearest the middle, and rounding keeps them ties on every machine.
        best = np.lexsort((np.abs(points - middle).round(6), -np.round(room, 6)))[0]
        found = middle = complex(points[best])
        half *= 2 / (count - 1)
    return found
