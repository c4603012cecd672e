"""Where a start turns up again inside its own patch.

If generation p holds a copy of the start at q, then generation g + p holds a copy of generation g at
L^g·q. Repeating that gives ever larger patches that agree where they overlap: one unbounded tiling.
"""

from __future__ import annotations

from collections.abc import Iterator
from fractions import Fraction

import numpy as np

from rhomblang.engine.descent import ORIGIN, Descent, exact_scale
from rhomblang.engine.hierarchy import Hierarchy
from rhomblang.engine.outline import covers, whole_outline
from rhomblang.engine.window import Window
from rhomblang.model.columns import Array, group
from rhomblang.model.plane import ASKEW, segment_distances
from rhomblang.model.ring import precision
from rhomblang.model.settings import Point

_LONGEST_PERIOD = 24


def _copies(hierarchy: Hierarchy, window: Window | None, most: int) -> Iterator[tuple[int, Array]]:
    """For p = 1, 2, …: the exact places of the start's copies in generation p, while it is small enough."""
    rule = hierarchy.rule
    descent = Descent(hierarchy.tiles, hierarchy.start_tiles(), _LONGEST_PERIOD)
    for period in range(1, _LONGEST_PERIOD + 1):
        if hierarchy.tiles.child_counts(descent.items).sum() > most:
            return
        descent.down(most)
        if window:
            descent.cull(window)
        if rule.halves and period % 2:
            continue
        # The descent began unturned, so the start is looked for turned back by as much.
        wanted = hierarchy.start_tiles(-period).code
        found = descent.items[np.isin(descent.items.code, wanted) & (descent.items.weight == 1)]
        order, starts = group(found.at)
        complete = starts[np.diff(starts, append=len(order)) == len(wanted)]
        yield period, rule.ring.turned(found.at[:, order[complete]], period // 2 * rule.halves)


def star_period(hierarchy: Hierarchy) -> int | None:
    """After how many generations a star stands at the origin again, if it soon does."""
    if not hierarchy.start.star or hierarchy.census.signed:
        return None
    found = _copies(hierarchy, Window.disc(0), 20_000)
    return next((period for period, places in found if not places.any(axis=0).all()), None)


def _inner_copy(hierarchy: Hierarchy) -> tuple[int, Array] | None:
    """The first period with a copy of the start well away from the outline, and the deepest such copy."""
    if period := star_period(hierarchy):
        return period, np.zeros(hierarchy.rule.ring.degree, np.int8)
    size = np.abs(hierarchy.rule.corners(hierarchy.start.kind)).max()
    for period, places in _copies(hierarchy, None, 60_000):
        outline = whole_outline(hierarchy, period)
        points = hierarchy.rule.ring.floats(places)[:500]
        room = np.array([segment_distances(outline.tails - p, outline.heads - p).min() for p in points])
        room = room * (outline.net_counts(points + ASKEW * 1e-6) == 1)
        if room.max(initial=0) > size + 1:
            return period, places[:, int(room.round(6).argmax())]
    return None


def continued(hierarchy: Hierarchy, generations: int, center: Point, window: Window) -> tuple[int, Point] | None:
    """A generation and centre that show this window of the unbounded tiling round a given generation."""
    copy = _inner_copy(hierarchy) if hierarchy.area > 0 else None
    shift = ORIGIN
    for _ in range(40):
        moved = center[0] + shift[0], center[1] + shift[1]
        if covers(hierarchy, generations, moved, window):
            return generations, moved
        if copy is None:
            break
        scale = exact_scale(hierarchy.rule, generations, 60)
        bits = int(scale).bit_length() + 60
        place = precision(bits).mpc(hierarchy.rule.ring.precise(copy[1], bits)) * 2**bits
        x, y = (round(scale * Fraction(int(part), 2**bits), 12) for part in (place.real, place.imag))
        shift, generations = (shift[0] + x, shift[1] + y), generations + copy[0]
    return None
