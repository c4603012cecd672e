"""What the outline alone can tell: whether a window is covered, and where it is farthest away.

The net number of tiles over a point is the outline's winding number there. So a window is covered
exactly once if the outline stays out of it and the count at its centre is 1.
"""

from __future__ import annotations

import math
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from rhomblang.engine.supertiles.descent import MAX_PILE, ORIGIN, Descent
from rhomblang.engine.supertiles.hierarchy import Hierarchy
from rhomblang.engine.supertiles.stone_outline import StoneOutline
from rhomblang.engine.windows.window import Window
from rhomblang.model.numbers.columns import Array
from rhomblang.model.numbers.geometry import ASKEW, cross, net_counts, segment_distances
from rhomblang.model.numbers.tolerances import DISTINCT, NUDGE, TIE_PLACES
from rhomblang.model.placed import Placed
from rhomblang.model.rules.boundary import boundary
from rhomblang.model.rules.substitution import Substitution
from rhomblang.model.settings import Point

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


def outline_of(descent: Descent, arrows: Placed) -> Outline:
    """Return arrows of a descent's level, in the edges of that level, and as seen from its centre."""
    ruler = descent.rule.ruler(descent.level)
    tails, heads, weights = ruler.segments(arrows)
    # An edge may finally become nothing.
    moving = (tails != heads).any(axis=0)
    turn = descent.halves_turn
    center = descent.local_center()
    tails, heads = (ruler.floats(ends[:, moving]) * turn - center for ends in (tails, heads))
    return Outline(tails, heads, weights[moving])


def _seen(descent: Descent) -> Outline:
    return outline_of(descent, descent.items)


def drawn_out(descent: Descent) -> Outline:
    """Return what some arrows finally become, in edge lengths."""
    if not descent.rule.is_stone:
        return _seen(descent.finished(MAX_OUTLINE))
    tails, heads, weights = _seen(descent)
    return Outline(tails / descent.scale, heads / descent.scale, weights)


def whole_outline(hierarchy: Hierarchy, generations: int) -> Outline:
    return drawn_out(hierarchy.descend_outline(generations))


def outline_at(hierarchy: Hierarchy, generations: int, level: int) -> Outline:
    """Return the outline by the edges of one level, in that level's units."""
    if not level:
        return whole_outline(hierarchy, generations)
    descent = hierarchy.descend_outline(generations)
    while descent.level > level:
        descent.down(MAX_OUTLINE)
    return _seen(descent)


def edge_curve(rule: Substitution, edge: int, generations: int) -> Array:
    """Return the points, in order, that one arrow of direction 0 has become."""
    levels = generations + rule.finish_levels
    types = [{edge}]
    for level in range(levels, 0, -1):
        types.append({step.edge for kind in types[-1] for step in rule.replacement(kind, level)})
    # A walk is a row of edge types over a row of directions. They are built up from the lowest level.
    walks = {kind: np.array([[kind], [0]]) for kind in types.pop()}
    for level, kinds in enumerate(reversed(types), 1):
        below = walks
        walks = {}
        for kind in kinds:
            parts = [np.zeros((2, 0), int)]
            for step in rule.replacement(kind, level):
                part = below[step.edge][:, ::-1] if step.primed else below[step.edge]
                parts.append(part + np.array([[0], [step.direction]]))
            walks[kind] = np.hstack(parts)
    steps = rule.ruler().steps(walks[edge][0], walks[edge][1] % rule.order)
    points = np.cumsum(np.insert(steps, 0, 0, axis=1), axis=1, dtype=object if steps.dtype == object else np.int64)
    return rule.space.floats(points) * rule.halves_turn(generations)


def outline_length(hierarchy: Hierarchy, generations: int) -> int:
    """Return the steps in the outline before any cancel. A plain side counts as many as it is tiles long."""
    rule = hierarchy.rule
    lengths = [math.ceil(rule.exact_scale(generations, 0)) if rule.is_stone else 1] * len(rule.edges)
    for level in range(0 if rule.is_stone else hierarchy.levels(generations)):
        walks = (rule.replacement(edge, level + 1) for edge in hierarchy.arrows.kinds)
        lengths = [sum(lengths[step.edge] for step in walk) for walk in walks]
    return hierarchy.copies * sum(lengths[side.edge] for side in rule.prototiles[hierarchy.start.kind].sides)


def _net_count(hierarchy: Hierarchy, generations: int, center: Point, level: int) -> int:
    """Return the net count at the centre, counted among the supertiles of a level whose outline is well clear of it."""
    descent = hierarchy.descend_tiles(generations, center)
    descent.zoom(Window.disc(0), level)
    arrows = boundary(descent.rule, descent.items, descent.rule.ruler(descent.level))
    around = outline_of(descent, arrows)
    return int(around.net_counts(np.array([ASKEW * 0.4 * NUDGE]))[0])


def covers(hierarchy: Hierarchy, generations: int, center: Point, window: Window) -> bool:
    """Say whether the net count is 1 all over a window. The outline is followed down only where it comes near."""
    window = window.enclosure
    # The count is taken at the centre, which for a concave window need not be inside.
    if inner := window.inner_disc[0]:
        center = (center[0] + Fraction(inner.real), center[1] + Fraction(inner.imag))
        window = window.moved(-inner)
    if hierarchy.rule.is_stone:
        return StoneOutline(hierarchy, generations, center).covers(window)
    descent = hierarchy.descend_outline(generations, center)
    while True:
        # An arrow that lies wholly inside the window settles it.
        if descent.cull(window).any() and descent.level:
            return False
        if not (descent.level and len(descent.items)):
            break
        descent.follow()
        descent.down(MAX_OUTLINE if window.radius * descent.scale > 1 else 20 * MAX_PILE)
    if len(descent.items) and window.meets_segments(*_seen(descent)[:2]).any():
        return False
    return _net_count(hierarchy, generations, center, descent.level) == 1


def clearance(hierarchy: Hierarchy, generations: int, center: Point, *, disc: bool) -> Fraction:
    """Return the radius of the largest covered disc, or half the side of the largest covered square."""
    if hierarchy.rule.is_stone:
        return StoneOutline(hierarchy, generations, center).clearance(disc=disc)
    descent = hierarchy.descend_outline(generations, center)
    point = Window(disc, 0j)
    # Nothing that was dropped on the way comes nearer than this.
    dropped = math.inf
    while len(descent.items):
        distance = point.distance(descent.middles())
        reach = descent.reach()
        near = distance - reach <= (distance + reach).min()
        dropped = min(dropped, (distance - reach)[~near].min(initial=math.inf))
        descent.items = descent.items[near]
        if not descent.level:
            tails, heads, _ = _seen(descent)
            exact = segment_distances(tails, heads) if disc else _square_distances(tails, heads)
            dropped = min(dropped, exact.min(initial=math.inf))
            break
        if (distance - reach).min() > 100_000 or len(descent.items) > MAX_PILE:
            dropped = min(dropped, (distance - reach).min())
            break
        descent.follow()
        descent.down(20 * MAX_OUTLINE)
        dropped *= hierarchy.rule.inflation
    if not DISTINCT < dropped < math.inf or _net_count(hierarchy, generations, center, descent.level) != 1:
        return Fraction(0)
    return Fraction(float(dropped)) * (hierarchy.rule.exact_scale(descent.level, 40) if descent.level else 1)


def _square_distances(tails: Array, heads: Array) -> Array:
    """Return half the side of the largest square round the origin that each segment stays out of."""
    middle = (tails + heads) / 2
    arm = (heads - tails) / 2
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
        """Return the deepest point, rounded to hundredths, so that it can be written down.

        It is the origin if nothing is covered.
        """
        rule = self.hierarchy.rule
        hierarchy = self.hierarchy
        sketched = 0 if rule.is_stone else min(generations, self._sketched)
        levels = generations - sketched
        if rule.similar:
            if sketched not in self._found:
                self._found[sketched] = _deepest(whole_outline(hierarchy, sketched))
            point = self._found[sketched]
        else:
            # Shapes change with the level, so the sketch is of this generation's own supertiles.
            point = _deepest(outline_at(hierarchy, generations, levels))
        if point is None:
            return ORIGIN
        scale = rule.exact_scale(levels, 40 + int(abs(point)).bit_length())
        x, y = (round(Fraction(f"{part:.4f}") * scale, 2) for part in (point.real, point.imag))
        return x, y


def _deepest(outline: Outline) -> complex | None:
    """Return the covered point that is farthest from the outline, found on a coarse grid and then on two finer ones."""
    if not len(outline.tails):
        return None
    x, y = outline.tails.real, outline.tails.imag
    middle = complex(x.max() + x.min(), y.max() + y.min()) / 2
    half = complex(np.ptp(x), np.ptp(y)) / 2
    found = None
    for count in (25, 7, 7):
        steps = np.linspace(-1, 1, count)
        points = (middle + half.real * steps + 1j * half.imag * steps[:, None]).ravel()
        points = points[outline.net_counts(points + ASKEW * NUDGE) == 1]
        if not len(points):
            break
        clearances = [segment_distances(outline.tails - point, outline.heads - point).min() for point in points]
        # Ties go to the point nearest the middle, and rounding keeps them ties on every machine.
        best = np.lexsort((np.abs(points - middle).round(TIE_PLACES), -np.round(clearances, TIE_PLACES)))[0]
        found = middle = complex(points[best])
        half *= 2 / (count - 1)
    return found
