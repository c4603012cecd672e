"""The picture of a wrapped patch: its cell, outlined, among fainter copies."""

from __future__ import annotations

import functools
import itertools

import attrs
import numpy as np

from rhomblang.drawing.colors import mixed, opaque
from rhomblang.drawing.page import Page
from rhomblang.drawing.pen import Pen
from rhomblang.drawing.picture import Art, Mark, Paths, Symbol
from rhomblang.engine.supertiles.wrapping import cells_of_points
from rhomblang.engine.tiles.tileset import TileSet
from rhomblang.model.motifs import Bitmap
from rhomblang.model.numbers.columns import Array

_FARTHEST = 6


class Copier:
    """Makes the copies of a cell's marks that show on its page."""

    def __init__(self, patch: TileSet, pen: Pen, page: Page) -> None:
        assert patch.facts.periods is not None
        self._page = page
        self._half_page = complex(page.width, page.height) / page.scale / 2
        self._ground = pen.background if opaque(pen.background) else "#ffffff"
        self._shifts = self._shifts_to_copies(patch.shapes.anchors(patch.facts.periods))
        # A file stores each drawing once, so the copies must share theirs too.
        self._faint_art = functools.cache(self._fainter_art)
        self._faint_symbol = functools.cache(lambda symbol: Symbol(self._faint_art(symbol.art), symbol.clip))

    def _shifts_to_copies(self, periods: Array) -> list[complex]:
        half = self._half_page
        corners = (self._page.middle + np.array([half, -half, half.conjugate(), -half.conjugate()])) / self._page.turn
        cells = np.clip(cells_of_points(corners, periods), -_FARTHEST, _FARTHEST)
        near = itertools.product(*map(range, cells.min(axis=0) - 1, cells.max(axis=0) + 2))
        return [complex(periods @ cell) for cell in near if any(cell)]

    def _faint(self, color: str | None) -> str | None:
        return color and (mixed([color, self._ground], [1, 2]) if opaque(color) else color)

    def _fainter_art(self, art: Art) -> Art:
        paths = tuple(path._replace(fill=self._faint(path.fill), stroke=self._faint(path.stroke)) for path in art.paths)
        return Art(paths, art.scored, art.bitmap and self._fainter_bitmap(art.bitmap))

    @staticmethod
    def _fainter_bitmap(bitmap: Bitmap) -> Bitmap:
        """Let the faint tile under it show through."""
        return attrs.evolve(bitmap, pixels=bitmap.pixels // 3)

    def _on_page(self, mark: Mark) -> Paths:
        """Return those of a mark's paths that may show. A hole stays with its polygon."""
        paths = mark.paths
        seen = paths.points * self._page.turn - self._page.middle
        shows = np.ones(len(paths.counts), bool)
        for along, half in ((seen.real, self._half_page.real), (seen.imag, self._half_page.imag)):
            shows &= np.minimum.reduceat(along, paths.starts) < half + mark.width
            shows &= np.maximum.reduceat(along, paths.starts) > -half - mark.width
        if paths.holes is not None:
            polygons = np.cumsum(~paths.holes) - 1
            shows = np.bincount(polygons, shows)[polygons] > 0
        return paths.only(shows)

    def copies_of(self, layer: list[Mark]) -> list[Mark]:
        faint = [
            mark._replace(
                name="copies",
                fill=self._faint(mark.fill),
                stroke=self._faint(mark.stroke),
                symbol=mark.symbol and self._faint_symbol(mark.symbol),
            )
            for mark in layer
            if len(mark.paths.counts)
        ]
        copies = (mark.moved(1, shift) for shift in self._shifts for mark in faint)
        return [mark._replace(paths=self._on_page(mark)) for mark in copies]


def cell_border(patch: TileSet, pen: Pen) -> list[Mark]:
    """Draw a line round the cell, unless its tiles are not drawn as they are."""
    if pen.workpieces:
        return []
    tails, heads, _ = patch.lattice.outline(patch.lattice.weights)
    return [Mark(Paths.rows(np.column_stack([tails, heads]), closed=False), "cell", None, pen.ink, 2.5 * pen.suited)]
