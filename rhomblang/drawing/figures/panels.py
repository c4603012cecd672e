"""Small captioned drawings, laid out in rows on one page."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from rhomblang.drawing.colors import extended, farthest, from_lab, to_lab
from rhomblang.drawing.page import Layout
from rhomblang.drawing.picture import Label, Mark, Paths, Picture
from rhomblang.engine.windows.box import Box
from rhomblang.model.numbers.columns import Array

INK = "#1c2733"
IVORY = "#fcfaf5"
GREY = "#c9ccd1"
# Lengths on the page, in units of one panel.
_GAP = 0.16
_CAPTION = 0.075
_CHARACTER = 0.6
_LEADING = 1.3


class Panel(NamedTuple):
    """`unit` is the length in the drawing that is to take up one panel's width."""

    layers: list[list[Mark]]
    caption: str
    unit: float
    labels: Sequence[Label] = ()

    def box(self) -> Box:
        points = [mark.paths.points for layer in self.layers for mark in layer]
        return Box.around(np.concatenate([np.zeros(0), *points]) / self.unit)


def compose(
    title: str, rows: Sequence[Sequence[Panel]], layout: Layout, background: str = GREY, *, lettering: float = _CAPTION
) -> Picture:
    """Lay panels out on a page.

    The rows run down the page, in as many banks side by side as keep it nearest to a landscape sheet.

    `lettering` is the height of the captions, which may have several lines.
    """
    captions = [[panel.caption.split("\n") for panel in row] for row in rows]
    # How much taller than one line each row's captions are.
    extras = [_LEADING * lettering * (max(map(len, row)) - 1) for row in captions]
    boxes = [[panel.box() for panel in row] for row in rows]
    widths = [0.0] * max(map(len, rows))
    for row, sizes in zip(rows, boxes, strict=True):
        for column, (panel, box) in enumerate(zip(row, sizes, strict=True)):
            letters = max(map(len, panel.caption.split("\n"))) + 2
            widths[column] = max(widths[column], box.size.real + _GAP, _CHARACTER * lettering * letters)
    heights = [
        max(box.size.imag for box in sizes) + _GAP + 1.6 * lettering + extra
        for sizes, extra in zip(boxes, extras, strict=True)
    ]
    gutter = _GAP if len(widths) > 1 else 0
    stride = sum(widths) + gutter

    def lines(banks: int) -> list[float]:
        return [max(heights[start : start + banks]) for start in range(0, len(rows), banks)]

    def misfit(banks: int) -> float:
        shape = banks * stride / sum(lines(banks))
        return abs(math.log(shape / 1.3))

    banks = min(range(1, len(rows) + 1), key=misfit)
    line_heights = lines(banks)
    layers: list[list[Mark]] = [[] for _ in range(max(len(panel.layers) for row in rows for panel in row))]
    labels = []
    for number, (row, sizes) in enumerate(zip(rows, boxes, strict=True)):
        row_number, bank = divmod(number, banks)
        floor = -sum(line_heights[: row_number + 1]) + _GAP / 2
        extra = max(extras[row_number * banks : (row_number + 1) * banks])
        for column, (panel, box) in enumerate(zip(row, sizes, strict=True)):
            across = bank * stride + sum(widths[:column]) + widths[column] / 2
            shift = (
                complex(across, floor + 0.8 * lettering + (line_heights[row_number] + extra - _GAP) / 2) - box.middle
            )
            for layer, marks in zip(layers, panel.layers, strict=False):
                layer += [mark.moved(1 / panel.unit, shift) for mark in marks]
            for place, text in enumerate(captions[number][column]):
                baseline = floor + extra + (0.3 - _LEADING * place) * lettering
                labels.append(Label(text, complex(across, baseline), lettering))
            labels += [
                label._replace(at=label.at / panel.unit + shift, size=label.size / panel.unit) for label in panel.labels
            ]
    width = banks * stride - gutter
    size = min(width / 38 + 0.02, width / (_CHARACTER * (len(title) + 1)))
    labels.append(Label(title, complex(width / 2, size), size))
    box = Box(complex(0, -sum(line_heights)), complex(width, 1.7 * size))
    return Picture(title, layout.page_for(box), background, layers, labels)


def line(points: Array, name: str, width: float, color: str = INK) -> Mark:
    return Mark(Paths.rows(np.atleast_2d(points), closed=False), name, stroke=color, width=width)


def tints(palette: tuple[str, ...], count: int) -> tuple[str, ...]:
    """Return colours that are light enough for arrows and names to show on, and never near white,
    which means negative.
    """
    darker = tuple(color for color, lab in zip(palette, to_lab(palette), strict=True) if lab[0] < 0.92)
    own = darker or palette
    lab = to_lab(extended(own, len(own) + 4 * max(count - len(own), 0)))
    lab[:, 0] = 0.45 + 0.48 * lab[:, 0]
    lighter = from_lab(lab)
    # Lightening brings some of the added colours together, so the most distinct are chosen afterwards.
    return *lighter[: len(own)], *farthest(lighter, [*lighter[: len(own)], "#ffffff"], count - len(own))
