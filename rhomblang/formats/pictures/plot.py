"""A patch on matplotlib's axes. matplotlib is needed only here."""

from __future__ import annotations

from typing import Any

import numpy as np

from rhomblang.drawing.fitting import page_of
from rhomblang.drawing.page import Layout
from rhomblang.drawing.picture import Paths
from rhomblang.drawing.views import Scene
from rhomblang.engine.graph.lattice import pairs
from rhomblang.errors import LimitError, RhombError, spoken
from rhomblang.resolving.net import Net

MAX_TILES = 1_000_000


def plot(net: Net, axes: Any, colors: Any) -> Any:
    try:
        from matplotlib import collections, pyplot
    except ImportError:
        raise RhombError(
            "plot needs matplotlib, which was not found", "install it with `pip install matplotlib`"
        ) from None
    patch = net.patch
    if patch.expected > MAX_TILES:
        message = f"about {spoken(patch.expected)} tiles is over the limit of {MAX_TILES:,} for plot"
        raise LimitError(message, "use a smaller crop, or save a PNG")
    values = None if colors is None else np.asarray(colors)
    if values is not None and values.shape[:1] != (len(patch),):
        raise RhombError(f"`colors` needs a colour or a number for each tile, and the patch has {len(patch):,}")
    pen = Scene(net, page_of(patch, Layout())).pen
    pieces = net.visible
    tiles = np.arange(len(patch)) if pieces is None else np.append(pieces.whole, pieces.cut_from)
    polygons: Any = pairs(patch.lattice.corners(tiles if pieces is None else pieces.whole))
    if pieces is not None:
        rings = Paths.of_polygons(pieces.cut)
        assert rings.holes is not None
        # A piece with a hole goes under the tiles that fill it.
        polygons = [*map(pairs, rings.only(~rings.holes).each()), *polygons]
        tiles = np.roll(tiles, len(pieces.cut))
    drawn = collections.PolyCollection(
        polygons, edgecolors=pen.line, linewidths=min(300 * pen.width / max(np.abs(patch.bounds().size), 1), 1.5)
    )
    axes = axes or pyplot.gca()
    if values is not None and values.ndim == 1 and values.dtype.kind in "biuf":
        drawn.set_array(values[tiles].astype(float))
    elif values is None:
        drawn.set_facecolor(pen.fills_of(pen.located(patch).only(tiles)))
    else:
        try:
            drawn.set_facecolor(values[tiles].tolist())
        except ValueError as error:
            raise RhombError(f"`colors` is not numbers or colours: {error}") from None
    axes.add_collection(drawn)
    axes.set_aspect("equal")
    axes.autoscale_view()
    if pyplot.get_fignums() and axes is pyplot.gca():
        pyplot.sci(drawn)
    return axes
