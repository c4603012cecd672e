"""Where a start turns up again inside its own patch.

If generation p holds a copy of the start at q, then generation g + p holds a copy of generation g at
L^g·q. Repeating that gives ever larger patches that agree where they overlap: one unbounded tiling.
"""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from rhomblang.engine.supertiles.descent import ORIGIN, Descent
from rhomblang.engine.supertiles.hierarchy import Hierarchy
from rhomblang.engine.supertiles.outline import covers, outline_at
from rhomblang.engine.windows.window import Window
from rhomblang.model.numbers.columns import Array, group
from rhomblang.model.numbers.geometry import ASKEW, segment_distances
from rhomblang.model.numbers.tolerances import NUDGE, TIE_PLACES
from rhomblang.model.rules.substitution import Substitution
from rhomblang.model.settings import MAX_GENERATIONS, Point

_LONGEST_PERIOD = 24
# Places are enlarged later, so they are worked out to this many more bits.
_BITS = 200


def _copies(hierarchy: Hierarchy, generations: int, window: Window | None, most: int) -> Iterator[tuple[int, Array]]:
    """Yield, for p = 1, 2, …, the exact places of the start's copies in generation p, while it is small enough.

    They are as they lie when they are grown for some more generations, if the rule's points depend on that.
    """
    for period in range(1, _LONGEST_PERIOD + 1):
        if period == 1 or not hierarchy.rule.similar:
            total = generations + period if not hierarchy.rule.similar else _LONGEST_PERIOD
            own = hierarchy.at(total)
            top = hierarchy.levels(total)
            descent = Descent(own.tiles, own.start_tiles(), top)
        rule = descent.rule
        while descent.level > top - period:
            if descent.system.child_counts(descent.items, descent.level).sum() > most:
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
        places = rule.space.turned(found.at[:, order[complete]], period // 2 if rule.halves else 0)
        yield period, np.array([_fractions(rule, place, descent.level) for place in places.T[:200]], object)


def _fractions(rule: Substitution, place: Array, level: int) -> Point:
    """Return a point of some level, in the units of that level."""
    x, y = rule.space.fractions(place * np.array(2**_BITS, object))
    unit = 2**_BITS * rule.ruler(level).unit
    return x / unit, y / unit


def star_period(hierarchy: Hierarchy) -> int | None:
    """Find after how many generations a star stands at the origin again, if it soon does."""
    rule = hierarchy.rule
    if not hierarchy.start.star or hierarchy.census.signed or not rule.similar or rule.is_random:
        return None
    found = _copies(hierarchy, 0, Window.disc(0), 20_000)
    return next((period for period, places in found if any(not (x or y) for x, y in places)), None)


def _inner_copy(hierarchy: Hierarchy, generations: int) -> tuple[int, Point] | None:
    """Return the first period with a copy of the start well away from the outline, and the deepest such copy."""
    if period := star_period(hierarchy):
        return period, ORIGIN
    rule = hierarchy.rule
    level = hierarchy.levels(generations)
    size = np.abs(rule.ruler(level).corners(rule.prototiles[hierarchy.start.kind].sides)).max()
    for period, places in _copies(hierarchy, generations, None, 60_000):
        outline = (
            outline_at(hierarchy, period, 0) if rule.similar else outline_at(hierarchy, generations + period, level)
        )
        points = np.array([complex(*place) for place in places], complex)
        clearances = np.array([segment_distances(outline.tails - p, outline.heads - p).min() for p in points])
        clearances = clearances * (outline.net_counts(points + ASKEW * NUDGE) == 1)
        if clearances.max(initial=0) > size + rule.ruler().unit_steps:
            x, y = places[int(clearances.round(TIE_PLACES).argmax())]
            return period, (x, y)
    return None


def can_continue(hierarchy: Hierarchy, generations: int) -> bool:
    return hierarchy.area > 0 and not hierarchy.rule.is_random and _inner_copy(hierarchy, generations) is not None


def continued(hierarchy: Hierarchy, generations: int, center: Point, window: Window) -> tuple[int, Point] | None:
    """Return a generation and centre that show this window of the unbounded tiling round a given generation."""
    rule = hierarchy.rule
    copy = None
    shift = ORIGIN
    while True:
        moved = center[0] + shift[0], center[1] + shift[1]
        if covers(hierarchy, generations, moved, window):
            return generations, moved
        if copy is None or not rule.similar:
            copy = _inner_copy(hierarchy, generations) if hierarchy.area > 0 else None
        if copy is None or generations + copy[0] > MAX_GENERATIONS:
            return None
        scale = rule.exact_scale(hierarchy.levels(generations), 60)
        x, y = (round(scale * part, 12) for part in copy[1])
        shift = (shift[0] + x, shift[1] + y)
        generations = generations + copy[0]
