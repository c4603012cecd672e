"""How many tiles there are of each type and colour, as someone would order them."""

from __future__ import annotations

from collections import Counter

import numpy as np

from rhomblang.drawing.making.workpieces import Workpieces
from rhomblang.drawing.pen import Pen
from rhomblang.errors import counted
from rhomblang.model.columns import Array

# More colours than this are a gradient, and not something to order by.
MAX_COUNTED_COLORS = 48


def _is_chiral(workpieces: Workpieces, kind: int) -> bool:
    """Whether a mirrored tile has a shape that no turned tile has."""
    shapes = workpieces.shapes
    own = shapes.shape(kind, handed=True)
    return all(shapes.mirrored[other] or shapes.shape(other, handed=True) != own for other in shapes.sides)


def sorts_of(workpieces: Workpieces, pen: Pen | None, tiles: Array) -> list[str]:
    """What to call each of some tiles: its type, its hand, and its colour if that type comes in several."""
    shapes = workpieces.shapes
    names = {
        kind: shapes.label(kind) + (", mirrored" if shapes.mirrored[kind] and _is_chiral(workpieces, kind) else "")
        for kind in shapes.sides
    }
    sorts = [names[kind] for kind in workpieces.placements(tiles)[0].tolist()]
    fills = pen.fills_of(pen.located(workpieces.patch).only(tiles)) if pen else []
    if not 0 < len(set(fills)) <= MAX_COUNTED_COLORS:
        return sorts
    colors = Counter(sort for sort, _ in set(zip(sorts, fills, strict=True)))
    return [f"{sort} in {fill}" if colors[sort] > 1 else sort for sort, fill in zip(sorts, fills, strict=True)]


def tally(workpieces: Workpieces, pen: Pen | None) -> str:
    """The whole and the cut tiles of a room. Without a pen, colours are not counted."""
    patch, shapes, pieces = workpieces.patch, workpieces.shapes, workpieces.pieces
    whole, cut = pieces.whole, np.unique(pieces.cut_from)
    if patch.frame is None and patch.facts.window:
        held = patch.facts.window.holds(shapes.polygons(patch.tiles[whole]) - patch.facts.center)
        whole, cut = whole[held], np.union1d(cut, whole[~held])
    sorts = sorts_of(workpieces, pen, np.append(whole, cut))
    wholes, cuts = Counter(sorts[: len(whole)]), Counter(sorts[len(whole) :])
    rows = [f"{sort}: {wholes[sort]:,} whole and {cuts[sort]:,} cut" for sort in sorted(set(sorts))]
    return "; ".join(rows) or counted(0, "tile")


def tally_by_color(workpieces: Workpieces, pen: Pen) -> str:
    """For a mosaic whose colours are the palette's."""
    tiles = np.union1d(workpieces.pieces.whole, workpieces.pieces.cut_from)
    counts = Counter(pen.fills_of(pen.located(workpieces.patch).only(tiles)))
    return "in the nearest colours of the palette: " + "; ".join(
        f"{count:,} × {fill}" for fill, count in counts.most_common()
    )
