"""The vertex stars of an atlas, each with its number and frequency."""

from __future__ import annotations

import numpy as np

from rhomblang.analysis.atlas.atlas import Atlas, AtlasStar
from rhomblang.drawing.decorations import chevrons
from rhomblang.drawing.figures.panels import INK, IVORY, Panel, compose, line, tints
from rhomblang.drawing.page import Layout
from rhomblang.drawing.pen import palette_of
from rhomblang.drawing.picture import Mark, Paths, Picture
from rhomblang.model.numbers.columns import Array
from rhomblang.model.numbers.tolerances import TIE_PLACES

MAX_DRAWN = 120


def _polygons(atlas: Atlas, entry: AtlasStar) -> list[tuple[int, Array]]:
    """Return each tile's kind and corners, turned so that the widest angle is at the bottom."""
    corners = atlas.corners
    star = entry.star
    kinds = corners.kinds(star.tiles).tolist()
    rows = [
        row[: corners.counts[kind]] for kind, row in zip(kinds, corners.polygons(star.tiles, star.level), strict=True)
    ]
    leaving = np.array([row[(side + 1) % len(row)] - row[side] for row, side in zip(rows, star.sides, strict=True)])
    angles = np.angle(np.roll(leaving, -1) / leaving) % (2 * np.pi)
    # The odd one out, if there is one, so that a star with an axis stands upright.
    best = np.lexsort((-angles.round(TIE_PLACES), np.isclose(angles, angles[:, None]).sum(axis=1)))[0]
    turn = -1j / np.sign(leaving[best]) / np.exp(0.5j * angles[best])
    return [(kind, row * turn) for kind, row in zip(kinds, rows, strict=True)]


def draw_stars(atlas: Atlas, layout: Layout) -> Picture:
    corners = atlas.corners
    rule = atlas.corners.rule
    entries = list(enumerate(atlas.entries, 1))
    if atlas.counted.stars:
        entries.sort(key=lambda pair: -atlas.counts.value(pair[1].frequency))
    entries = sorted(entries[:MAX_DRAWN], key=lambda pair: pair[0])
    stars = [_polygons(atlas, entry) for _, entry in entries]

    def sort_of(kind: int) -> tuple[int, str]:
        if atlas.by_marks:
            return rule.prototiles[kind].mirrored, rule.prototiles[kind].label
        return int(min(table[kind, : corners.counts[kind]].min() for table in (corners.by_shape, corners.flipped))), ""

    sorts = list(dict.fromkeys(map(sort_of, sorted({kind for star in stars for kind, _ in star}))))
    fills = dict(zip(sorts, tints(palette_of(atlas.settings.style).colors, len(sorts)), strict=False))
    unit = 1.7 * max(np.abs(row).max() for star in stars for _, row in star)
    panels = []
    for (number, entry), star in zip(entries, stars, strict=True):
        tiles = [
            Mark(Paths.rows(row[None]), rule.prototiles[k].label, fills[sort_of(k)], INK, unit / 130) for k, row in star
        ]
        marks = [Mark(Paths.rows(unit / 55 * np.exp(2j * np.pi * np.arange(24)[None] / 24)), "vertex", INK)]
        for kind, row in star if atlas.by_marks else ():
            marks.append(
                line(chevrons(row, rule.prototiles[kind].sides, rule.undirected, unit / 2.6), "arrows", unit / 130)
            )
        caption = str(number)
        if entry.frequency is not None:
            form = atlas.counts.closed_form(entry.frequency).replace("sqrt", "√").replace("*", "")
            caption += f": {atlas.counts.value(entry.frequency):.3%}"
            if len(form) < 16:
                caption += f"\n= {form}"
        panels.append([Panel([tiles, marks], caption, unit)])
    count = f"at least {len(atlas.entries):,}" if atlas.counted.bound else f"{len(atlas.entries):,}"
    if len(entries) < len(atlas.entries):
        count = f"{len(entries)} of {count}"
    return compose(f"{atlas.settings.name}: {count} vertex stars", panels, layout, IVORY, lettering=0.14)
