"""Vector pictures that keep their tone when a viewer shows their tiles only a pixel or two wide.

Viewers go wrong in three ways there. They draw any stroke at least a pixel wide, so fine lines are made fills.
They let the background leak through between small fills, so a ground of the mean colour goes under the tiles.
And some spread each fill a little over those before it, so no colour goes last: most lines go under the tiles,
and half the tiles go down in the opposite order of colours. From close by, none of this can be seen.
"""

from __future__ import annotations

import numpy as np

from rhomblang.drawing.colors import mixed, opaque
from rhomblang.drawing.picture import Mark, Paths
from rhomblang.model.numbers.columns import Array
from rhomblang.model.numbers.geometry import inset
from rhomblang.model.numbers.tolerances import POINT_STEP, snapped

# Curved sides have so many segments that their lines are only the ground showing between the tiles.
_MANY_CORNERS = 24


def keeping_tone(marks: list[Mark], finest: float, size: float) -> list[Mark]:
    """Return one layer of tiles in a form that keeps its tone, if its lines are finer than `finest`.

    `size` is the length by which points are told apart.
    """
    marks = [mark for mark in marks if len(mark.paths.counts)]
    if not marks or not all(opaque(mark.fill) and opaque(mark.stroke) and mark.width < finest for mark in marks):
        return marks
    width = marks[0].width
    ink = marks[0].stroke or ""
    tails, heads = np.concatenate([mark.paths.segments() for mark in marks], axis=1)
    _, once, uses = np.unique(snapped(tails + heads, POINT_STEP * size), return_index=True, return_counts=True)
    side = 0.5j * width * np.sign(heads - tails)
    lines = np.column_stack([tails - side, heads - side, heads + side, tails + side])[once]

    areas = np.array([mark.paths.area for mark in marks])
    inked = min(width * np.abs(heads - tails).sum() / 2 / areas.sum(), 1)
    tone = mixed([ink, *(mark.fill or "" for mark in marks)], [inked, *areas / areas.sum() * (1 - inked)])
    border = once[uses == 1]
    ground = Mark(_loops(tails[border], heads[border], size), "ground", tone)

    fills = [Mark(mark.paths, mark.name, mark.fill) for mark in marks]
    if any(mark.paths.holes is not None for mark in marks):
        # Pieces of any shape cannot simply be set in, to let lines show from beneath.
        return [ground, *fills, Mark(Paths.rows(lines), "lines", ink)]
    corners = [inset(mark.paths.points.reshape(len(mark.paths.counts), -1), width / 2) for mark in fills]
    if max(rows.shape[1] for rows in corners) > _MANY_CORNERS:
        inner = [mark._replace(paths=Paths.rows(rows)) for mark, rows in zip(fills, corners, strict=True)]
        return [ground._replace(fill=ink), *inner]
    first, second = (
        [mark._replace(paths=Paths.rows(rows[half::2])) for mark, rows in zip(fills, corners, strict=True)]
        for half in (0, 1)
    )
    on_top = np.arange(len(lines)) % 5 == 0
    under, over = (Mark(Paths.rows(lines[which]), "lines", ink) for which in (~on_top, on_top))
    return [ground, under, *first, *reversed(second), over]


def _loops(tails: Array, heads: Array, size: float) -> Paths:
    """Return segments that close up, as closed paths."""
    following = np.empty(len(tails), np.int64)
    following[np.argsort(snapped(heads, POINT_STEP * size), kind="stable")] = np.argsort(
        snapped(tails, POINT_STEP * size), kind="stable"
    )
    if np.abs(tails[following] - heads).max(initial=0) > 0.01 * size:
        return Paths(tails[:0], np.zeros(0, int))
    after = following.tolist()
    counts = []
    order: list[int] = []
    for first in range(len(after)):
        place = first
        before = len(order)
        while after[place] >= 0:
            order.append(place)
            after[place], place = -1, after[place]
        if len(order) > before:
            counts.append(len(order) - before)
    return Paths(tails[order], np.array(counts, int))
