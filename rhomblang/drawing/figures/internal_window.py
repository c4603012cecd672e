"""A window in internal space. Each vertex has the colour of the tile to its right, in a shade for each direction.

So the window is cut into one part for each tile class, or more where a class lies to the right of several corners.
"""

from __future__ import annotations

import math

import numpy as np
from scipy import ndimage

from rhomblang.analysis.classify.internal_window import Pane, WindowCloud
from rhomblang.drawing.colors import extended, to_bytes, to_lab
from rhomblang.drawing.figures.panels import IVORY
from rhomblang.drawing.page import Layout
from rhomblang.drawing.pen import palette_of
from rhomblang.drawing.picture import Image, Label, Mark, Paths, Picture
from rhomblang.engine.windows.box import Box
from rhomblang.model.numbers.columns import Array, by_value
from rhomblang.model.settings import Settings

_MOST_PANES = 4
_PIXELS = 1400
_POINTS_TO_A_PIXEL = 3.5
# The range of lightness over the directions of a type.
_SHADING = 0.22


def _box_of(cloud: WindowCloud, pane: Pane) -> Box:
    boxes = np.array([Box.around(points[::16]) for points in cloud.points])
    return Box.around((boxes[pane.classes] + pane.shifts[:, None]).ravel())


def _painted(cloud: WindowCloud, pane: Pane, middle: complex, scale: float, side: int, colors: Array) -> Array:
    """Return rows of Oklab colours. `colors` has one for each class, and then the background's."""
    shown = np.full((side, side), -1)
    # Where the tile to the right has no corner at a vertex, another tile's colour shows through.
    for corner in np.argsort(pane.is_right, kind="stable").tolist():
        points = (cloud.points[pane.classes[corner]] + pane.shifts[corner] - middle) * scale + side / 2 * (1 + 1j)
        rows, columns = (own.astype(int).clip(0, side - 1) for own in (side - points.imag, points.real))
        shown[rows, columns] = pane.classes[corner]
    # A pixel here and there gets no point, and the median fills it in.
    painted: Array = ndimage.gaussian_filter(colors[ndimage.median_filter(shown, 3)], 0.5, axes=(0, 1))
    return painted


def draw_window(settings: Settings, cloud: WindowCloud, layout: Layout) -> Picture:
    """Draw the largest panes side by side, on one scale."""
    names = list(dict.fromkeys(sorted(cloud.type_names)))
    colors = dict(zip(names, extended(palette_of(settings.style).colors, len(names), (IVORY,)), strict=False))
    lab = to_lab([*(colors[name] for name in cloud.type_names), IVORY])
    for _, own in by_value(np.unique(cloud.type_names, return_inverse=True)[1]):
        lab[own, 0] = lab[own, 0].clip(0.38, 0.83) + _SHADING * (np.arange(0.5, len(own)) / len(own) - 0.5)
    counts = np.array([len(points) for points in cloud.points])
    panes = sorted(cloud.panes, key=lambda pane: -counts[pane.classes].sum())[:_MOST_PANES]
    boxes = [_box_of(cloud, pane) for pane in panes]
    columns = math.ceil(math.sqrt(len(panes)))
    vertices = counts[panes[0].classes[panes[0].is_right]].sum()
    side = int(min(_PIXELS / columns, 1.25 * math.sqrt(vertices / _POINTS_TO_A_PIXEL)))
    scale = 0.94 * side / max(max(box.size.real, box.size.imag) for box in boxes)
    image = np.tile(lab[-1], (columns * side, columns * side, 1))
    rows = math.ceil(len(panes) / columns)
    for number, (pane, box) in enumerate(zip(panes, boxes, strict=True)):
        top = (side * (columns - rows)) // 2 + number // columns * side
        left = number % columns * side
        image[top : top + side, left : left + side] = _painted(cloud, pane, box.middle, scale, side, lab)
    title = f"{settings.name}: the window in internal space"
    title += f", {len(panes)} of {len(cloud.panes)} panes" if len(panes) < len(cloud.panes) else ""
    swatches, labels = _legend(colors)
    labels.append(Label(title, 1.06j, min(0.055, 3.2 / len(title))))
    page = layout.page_for(Box(-1 - 1.17j, 1 + 1.13j))
    return Picture(title, page, IVORY, [swatches], labels, image=Image(to_bytes(image), 1))


def _legend(colors: dict[str, str]) -> tuple[list[Mark], list[Label]]:
    widths = np.array([3 + 0.6 * len(name) for name in colors])
    size = min(0.045, 2 / widths.sum())
    lefts = (np.cumsum(widths) - widths - widths.sum() / 2 + 0.7) * size - 1.1j
    square = size * np.array([[-0.5j, 1 - 0.5j, 1 + 0.5j, 0.5j]])
    swatches = [
        Mark(Paths.rows(square + left), name, color) for (name, color), left in zip(colors.items(), lefts, strict=True)
    ]
    return swatches, [Label(name, left + 1.4 * size, size, left=True) for name, left in zip(colors, lefts, strict=True)]
