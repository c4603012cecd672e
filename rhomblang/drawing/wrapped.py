"""The picture of a wrapped patch: its cell, outlined, among fainter copies."""

from __future__ import annotations

import itertools

import numpy as np

from rhomblang.drawing.colors import mixed, opaque
from rhomblang.drawing.page import Page
from rhomblang.drawing.pen import Pen
from rhomblang.drawing.picture import Mark, Paths
from rhomblang.engine.tileset import TileSet
from rhomblang.engine.wrapping import cells_of_points

_FARTHEST = 6


def among_copies(layers: list[list[Mark]], patch: TileSet, pen: Pen, page: Page) -> list[list[Mark]]:
    assert patch.facts.periods is not None
    periods, half = patch.shapes.anchors(patch.facts.periods), complex(page.width, page.height) / page.scale / 2
    ground = pen.background if opaque(pen.background) else "#ffffff"

    def faint(color: str | None) -> str | None:
        return color and (mixed([color, ground], [1, 2]) if opaque(color) else color)

    corners = (page.middle + np.array([half, -half, half.conjugate(), -half.conjugate()])) / page.turn
    cells = np.clip(cells_of_points(corners, periods), -_FARTHEST, _FARTHEST)
    copies = []
    for cell in itertools.product(*map(range, cells.min(axis=0) - 1, cells.max(axis=0) + 2)):
        for mark in (
            mark.moved(1, complex(periods @ cell)) for mark in layers[0] if any(cell) and len(mark.paths.counts)
        ):
            seen = mark.paths.points[mark.paths.starts] * page.turn - page.middle
            near = np.maximum(np.abs(seen.real) - half.real, np.abs(seen.imag) - half.imag) < patch.shapes.diameter
            paths = mark.paths.only(near) if mark.paths.holes is None else mark.paths
            copies.append(mark._replace(paths=paths, name="copies", fill=faint(mark.fill), stroke=faint(mark.stroke)))
    if pen.workpieces:
        return [copies + layers[0], *layers[1:]]
    tails, heads, _ = patch.lattice.outline(patch.lattice.weights)
    border = Mark(Paths.rows(np.column_stack([tails, heads]), closed=False), "cell", None, pen.ink, 2.5 * pen.suited)
    return [copies + layers[0], *layers[1:], [border]]
