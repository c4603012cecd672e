"""The ways to look at a patch: its net result, its raw signed tiles, its lines for cutting, or its parts."""

from __future__ import annotations

import functools
from typing import TYPE_CHECKING

import numpy as np

from rhomblang.drawing.colors import faded, to_lab
from rhomblang.drawing.cutting import lines_picture
from rhomblang.drawing.layers import StreamedPicture, bulge, net_marks
from rhomblang.drawing.map_colors import map_colors
from rhomblang.drawing.page import Layout, Page
from rhomblang.drawing.pen import Pen
from rhomblang.drawing.picture import Label, Mark, Paths, Picture
from rhomblang.drawing.tile_colors import TileColors
from rhomblang.drawing.wrapped import among_copies
from rhomblang.engine.polygon_window import PolygonWindow
from rhomblang.engine.tileset import Box, TileSet
from rhomblang.errors import RuleError
from rhomblang.model.columns import Array
from rhomblang.resolving.net import Net

if TYPE_CHECKING:
    from rhomblang.drawing.making.bill import Bill
    from rhomblang.drawing.making.workpieces import Workpieces

VIEWS = ("net", "signed", "lines", "parts")
# In millimetres, for parts whose size was not given.
DEFAULT_EDGE = 25


def page_of(patch: TileSet, layout: Layout) -> Page:
    window, center, turn = patch.facts.window, patch.facts.center, patch.facts.turn
    fills_page = layout.page_size is not None and layout.edge_length is not None
    # On a filled page, whole tiles at the border may run into the margin.
    if window and (fills_page or patch.frame is not None or not len(patch)):
        reach = window.outline() * turn if isinstance(window, PolygonWindow) else np.array([-window.half, window.half])
        return layout.page_for(Box.around(center * turn + reach), turn, patch.shapes.fine_scale)
    box, margin = patch.bounds(), bulge(patch) * (1 + 1j)
    if patch.facts.periods is not None and layout.edge_length is None:
        # For some of the copies all round.
        margin += 0.25 * max(box.size.real, box.size.imag) * (1 + 1j)
    return layout.page_for(Box(box.low - margin, box.high + margin), turn, patch.shapes.fine_scale)


class Scene:
    """A patch on a page, from which each view is made. shapely is loaded only for those that need it."""

    def __init__(self, net: Net, page: Page, own_colors: TileColors | None = None) -> None:
        self.net, self.patch, self.page, self._own_colors = net, net.patch, page, own_colors
        self.style = net.patch.facts.style

    @functools.cached_property
    def workpieces(self) -> Workpieces:
        from rhomblang.drawing.making.workpieces import Workpieces

        return Workpieces(self.net, self.page)

    @functools.cached_property
    def pen(self) -> Pen:
        patch, own_colors = self.patch, self._own_colors
        if own_colors is None and self.style.color_by == "map":
            if not patch.single_layer:
                hint = "this patch has negative or doubled ones; try `color_by = orientation`"
                raise RuleError("`color_by = map` needs whole tiles", hint, patch.facts.places.get("color_by"))
            own_colors = TileColors([], map_colors(len(patch), patch.graph.neighbors))
        return Pen(self.style, patch.shapes, self.page, self.workpieces if self.style.reshaped else None, own_colors)

    def bill(self, allowance: float) -> Bill:
        from rhomblang.drawing.making.bill import Bill

        return Bill(self.workpieces, self.pen, self.page.scale, allowance)

    def picture(self, view: str = "net", *, streamed: bool = False) -> Picture:
        """`streamed` allows a picture that only cairo can draw, whose memory does not grow with the patch."""
        net, patch, pen, page = self.net, self.patch, self.pen, self.page
        if view == "lines":
            return lines_picture(net, pen, page, self._labels(scored=True))
        if view == "signed" and not patch.single_layer:
            return Picture(patch.facts.name, page, pen.background, _signed_layers(patch, pen))
        if streamed and not reasons_to_hold(patch, pen.own_colors is not None) and net.streams:
            return StreamedPicture(net, pen, page)
        layers = net_marks(net, pen)
        if patch.facts.periods is not None:
            layers = among_copies(layers, patch, pen, page)
        return Picture(patch.facts.name, page, pen.background, layers, self._labels())

    def _labels(self, scored: bool = False) -> list[Label]:
        if self.style.decorate != "labels":
            return []
        from rhomblang.drawing.making.parts import numbers_on, parts_of

        pen, located = self.pen, self.pen.located(self.patch)
        inks = dict(
            zip(pen.fills, np.where(to_lab(pen.fills)[:, 0] > 0.62, "#1c2733", "#ffffff").tolist(), strict=True)
        )
        chosen = pen.chosen.get("labels", "#0000ff" if scored else None)

        def ink(tiles: Array) -> list[str]:
            return [chosen or inks[fill] for fill in pen.fills_of(located.only(tiles))]

        return numbers_on(parts_of(self.workpieces), ink, self.patch.shapes.size)


def reasons_to_hold(patch: TileSet, own_colors: bool) -> list[str]:
    """Whatever makes a picture need all the tiles at once, as the user wrote it."""
    style = patch.facts.style
    cut = patch.frame is not None or not patch.side_by_side
    reasons = {
        "`gap`": style.gap is not None and cut,
        "shaped sides": style.shaped and (cut or style.outlines > 0),
        "`colors`": own_colors and style.color_by != "map",
        "`color_by = map`": style.color_by == "map",
        "`wrap`": patch.facts.periods is not None,
        "`decorate = labels`": style.decorate == "labels",
    }
    return [reason for reason, holds in reasons.items() if holds]


def _signed_layers(patch: TileSet, pen: Pen) -> list[list[Mark]]:
    """Positive tiles are see-through. Negative ones have their own colour and a minus sign."""
    tiles, negative = pen.located(patch), patch.tiles.weight < 0
    width = max(pen.width, pen.suited / 2)
    plus = [mark._replace(fill=faded(mark.fill or "", 0.6), blend="over") for mark in pen.tiles(tiles.only(~negative))]
    minus = [
        Mark(mark.paths, "negative", faded(pen.negative, 0.3), pen.negative, width)
        for mark in pen.tiles(tiles.only(negative))
    ]
    middles = [mark.paths.points.reshape(len(mark.paths.counts), -1).mean(axis=1) for mark in minus]
    signs: Array = np.concatenate([np.zeros(0), *middles])[:, None] + np.array([-0.11, 0.11])
    return [plus, minus, [Mark(Paths.rows(signs, closed=False), "minus", stroke=pen.negative, width=1.5 * width)]]
