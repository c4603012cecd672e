"""How many tiles there are of each type and colour, as someone would order them."""

from __future__ import annotations

from collections import Counter

import numpy as np

from rhomblang.drawing.making.workpieces import Workpieces
from rhomblang.drawing.pen import Pen
from rhomblang.engine.tiles.shapes import Shapes
from rhomblang.errors import counted
from rhomblang.model.numbers.columns import Array

# More colours than this are a gradient, and not something to order by.
MAX_COUNTED_COLORS = 48


def _name_of(shapes: Shapes, kind: int) -> str:
    """Name a prototile for a tally. It is called mirrored unless some turned tile is known to have its shape."""
    if not shapes.mirrored[kind]:
        return shapes.label(kind)
    unmirrored = {shapes.shape(other, handed=True) for other in shapes.sides if not shapes.mirrored[other]}
    is_symmetric = kind in shapes.sides and shapes.shape(kind, handed=True) in unmirrored
    return shapes.label(kind) + ("" if is_symmetric else ", mirrored")


def sorts_of(workpieces: Workpieces, pen: Pen | None, tiles: Array) -> list[str]:
    """Say what to call the piece of each of some tiles: its type, its hand, and its colour if that type has several."""
    kinds = workpieces.named_kinds(tiles).tolist()
    names = {kind: _name_of(workpieces.shapes, kind) for kind in set(kinds)}
    sorts = [names[kind] for kind in kinds]
    fills = pen.fills_of(pen.located(workpieces.patch).only(tiles)) if pen else []
    if not 0 < len(set(fills)) <= MAX_COUNTED_COLORS:
        return sorts
    colors = Counter(sort for sort, _ in set(zip(sorts, fills, strict=True)))
    return [f"{sort} in {fill}" if colors[sort] > 1 else sort for sort, fill in zip(sorts, fills, strict=True)]


def whole_and_cut(workpieces: Workpieces) -> tuple[Array, Array]:
    """Return a tile for each piece that lies whole in the room, and one for each that is cut or will have to be."""
    patch = workpieces.patch
    pieces = workpieces.pieces
    whole = np.append(pieces.whole, pieces.cut_from[workpieces.models >= 0])
    cut = np.unique(pieces.cut_from[workpieces.models < 0])
    if patch.facts.clip_outline is not None or patch.facts.window is None:
        return whole, cut
    sticks_out = ~patch.facts.window.holds(patch.shapes.polygons(patch.tiles) - patch.facts.center)
    if workpieces.merging:
        sticks_out = workpieces.merging.anywhere_in_piece(sticks_out)
    return whole[~sticks_out[whole]], np.union1d(cut, whole[sticks_out[whole]])


def tally(workpieces: Workpieces, pen: Pen | None) -> str:
    """Count the whole and the cut pieces of a room. Without a pen, colours are not counted."""
    whole, cut = whole_and_cut(workpieces)
    sorts = sorts_of(workpieces, pen, np.append(whole, cut))
    wholes = Counter(sorts[: len(whole)])
    cuts = Counter(sorts[len(whole) :])
    rows = [f"{sort}: {wholes[sort]:,} whole and {cuts[sort]:,} cut" for sort in sorted(set(sorts))]
    return "; ".join(rows) or counted(0, "tile")


def tally_by_color(workpieces: Workpieces, pen: Pen) -> str:
    """Count the pieces of each colour, for a mosaic whose colours are the palette's."""
    tiles = np.union1d(workpieces.pieces.whole, workpieces.pieces.cut_from)
    counts = Counter(pen.fills_of(pen.located(workpieces.patch).only(tiles)))
    return "in the nearest colours of the palette: " + "; ".join(
        f"{count:,} × {fill}" for fill, count in counts.most_common()
    )
