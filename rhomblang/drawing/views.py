"""The ways to look at a patch: its net result, its raw signed tiles, or its lines for cutting."""

from __future__ import annotations

import numpy as np

from rhomblang.drawing.colors import faded
from rhomblang.drawing.cutting import lines_picture
from rhomblang.drawing.layers import StreamedPicture, net_marks
from rhomblang.drawing.page import Layout, Page
from rhomblang.drawing.pen import Pen
from rhomblang.drawing.picture import Mark, Paths, Picture
from rhomblang.engine.tileset import Box, TileSet
from rhomblang.model.columns import Array
from rhomblang.resolving.net import Net

VIEWS = ("net", "signed", "lines")


def page_of(patch: TileSet, layout: Layout) -> Page:
    window, center = patch.facts.window, patch.facts.center
    fills_page = layout.paper is not None and layout.edge_length is not None
    # On a filled page, whole tiles at the border may run into the margin.
    if window and (fills_page or patch.frame is not None or not len(patch)):
        return layout.page_for(Box(center - window.half, center + window.half))
    return layout.page_for(patch.bounds())


def picture_of(net: Net, page: Page, view: str = "net", *, streamed: bool = False) -> Picture:
    """`streamed` allows a picture that only cairo can draw, whose memory does not grow with the patch."""
    patch = net.patch
    pen = Pen(patch.facts.style, patch.shapes, page)
    if view == "lines":
        return lines_picture(net, pen, page)
    if view == "signed" and not patch.single_layer:
        return Picture(patch.facts.name, page, pen.background, _signed_layers(patch, pen))
    if streamed and net.streams:
        return StreamedPicture(net, pen, page)
    return Picture(patch.facts.name, page, pen.background, net_marks(net, pen))


def _signed_layers(patch: TileSet, pen: Pen) -> list[list[Mark]]:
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
