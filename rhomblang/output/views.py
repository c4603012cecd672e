"""The ways to look at a patch: its net result, its raw signed tiles, or its lines for cutting."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from rhomblang.engine.blocks import BlockPatch
from rhomblang.engine.patch import BasePatch, Box
from rhomblang.engine.signed import SignedPatch
from rhomblang.model.columns import Array
from rhomblang.model.plane import first_of_each
from rhomblang.output.colors import faded
from rhomblang.output.decorations import Decorator
from rhomblang.output.page import Layout, Page
from rhomblang.output.pen import Pen
from rhomblang.output.picture import Mark, Paths, Picture

if TYPE_CHECKING:
    from rhomblang.engine.pieces import Pieces

VIEWS = ("net", "signed", "lines")


def page_of(patch: BasePatch, layout: Layout) -> Page:
    window, center = patch.facts.window, patch.facts.center
    fills_page = layout.paper is not None and layout.edge_length is not None
    # On a filled page, whole tiles at the border may run into the margin.
    if window and (fills_page or patch.frame is not None or not len(patch)):
        return layout.page_for(Box(center - window.half, center + window.half))
    return layout.page_for(patch.bounds())


def picture_of(patch: BasePatch, page: Page, view: str = "net", *, streamed: bool = False) -> Picture:
    """`streamed` allows a picture that only cairo can draw, whose memory does not grow with the patch."""
    pen = Pen(patch.facts.style, patch.shapes, page)
    if view == "lines":
        from rhomblang.output.cutting import lines_picture

        return lines_picture(patch, pen, page)
    if streamed and isinstance(patch, BlockPatch):
        from rhomblang.output.streamed import StreamedPicture

        return StreamedPicture(patch, pen, page)
    if streamed and view == "net" and isinstance(patch, SignedPatch):
        from rhomblang.output.streamed_signed import StreamedSignedPicture, can_stream

        if can_stream(patch):
            return StreamedSignedPicture(patch, pen, page)
    layers = net_layers(patch, pen) if view == "net" or patch.single_layer else _signed_layers(patch, pen)
    return Picture(patch.facts.name, page, pen.background, layers)


def visible_pieces(patch: BasePatch) -> Pieces | None:
    """One layer of pieces, or None if the tiles are that already."""
    if patch.single_layer and patch.frame is None and (isinstance(patch, BlockPatch) or not _overlaps(patch)):
        return None
    return patch.pieces if isinstance(patch, BlockPatch) else patch.pieces.top_layer(patch.lattice, patch.crop_outline)


def _overlaps(patch: BasePatch) -> bool:
    from rhomblang.engine.regions import regions

    return bool((regions(patch.lattice.outline(patch.lattice.weights))[1] > 1).any())


def net_layers(patch: BasePatch, pen: Pen) -> list[list[Mark]]:
    tiles = patch.shapes.located(patch.tiles)
    pieces = visible_pieces(patch)
    if pieces is None:
        return [pen.tiles(tiles), *overlays(patch, pen)]
    marks = pen.tiles(tiles.only(pieces.whole))
    for _, label, fill, places in pen.groups(tiles.only(pieces.cut_from)):
        marks.append(pen.mark(Paths.of_polygons(pieces.cut[places]), label, fill))
    marks.append(pen.mark(Paths.of_polygons(pieces.negative), "negative", pen.negative))
    return [marks, *overlays(patch, pen)]


def overlays(patch: BasePatch, pen: Pen) -> list[list[Mark]]:
    """Decorations, which tiles cut by negative ones go without, and the outlines of supertiles."""
    marks = []
    if patch.facts.undirected is not None and pen.style.decorate != "none":
        tiles = patch.shapes.located(patch.tiles)
        if not patch.single_layer:
            tiles = tiles.only(np.unique(patch.unclipped_pieces.whole))
        marks = Decorator(pen, patch.facts.undirected).marks(tiles)
    if (frame := patch.frame) is not None:
        marks = [mark._replace(paths=mark.paths.clipped(frame)) for mark in marks]
    return [marks, supertile_marks(patch, pen)]


def border_marks(patch: BasePatch, pen: Pen) -> list[Mark]:
    """What goes on top of a picture that cairo clips: the outlines of supertiles, and a line round the frame."""
    marks = supertile_marks(patch, pen)
    if (frame := patch.frame) is not None and pen.width:
        # Half of it is clipped away.
        marks.append(Mark(Paths.rows(frame[None]), "frame", stroke=pen.line, width=2 * pen.width))
    return marks


def supertile_marks(patch: BasePatch, pen: Pen) -> list[Mark]:
    if not pen.style.outlines:
        return []
    ends = patch.supertile_borders(pen.style.outlines)
    # Each border is met from both its sides.
    ends = ends[first_of_each(ends.sum(axis=1))]
    if window := patch.facts.window:
        local = ends - patch.facts.center
        ends = ends[
            window.holds(local) if patch.facts.border in ("inside", "solid") else window.meets_segments(*local.T)
        ]
    paths = Paths.rows(ends, closed=False)
    if (frame := patch.frame) is not None:
        paths = paths.clipped(frame)
    return [
        Mark(paths, "supertiles", stroke=pen.chosen.get("outlines", pen.ink), width=3.5 * max(pen.width, pen.suited))
    ]


def _signed_layers(patch: BasePatch, pen: Pen) -> list[list[Mark]]:
    """Positive tiles are see-through. Negative ones have their own colour and a minus sign."""
    tiles, negative = patch.shapes.located(patch.tiles), patch.tiles.weight < 0
    width = max(pen.width, pen.suited / 2)
    plus = [mark._replace(fill=faded(mark.fill or "", 0.6), blend="over") for mark in pen.tiles(tiles.only(~negative))]
    minus = [
        Mark(mark.paths, "negative", faded(pen.negative, 0.3), pen.negative, width)
        for mark in pen.tiles(tiles.only(negative))
    ]
    middles = [mark.paths.points.reshape(len(mark.paths.counts), -1).mean(axis=1) for mark in minus]
    signs: Array = np.concatenate([np.zeros(0), *middles])[:, None] + np.array([-0.11, 0.11])
    return [plus, minus, [Mark(Paths.rows(signs, closed=False), "minus", stroke=pen.negative, width=1.5 * width)]]
