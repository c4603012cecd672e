"""A multigrid as a plane: its windows, its tiles by id, and the tile at any point."""

from __future__ import annotations

import itertools
from collections.abc import Callable
from fractions import Fraction

import attrs
import numpy as np

from rhomblang.engine.multigrid.crossings import Crossings, Duals, LocalGrid
from rhomblang.engine.multigrid.ids import ids_of_crossings
from rhomblang.engine.multigrid.tiles import GridTiles, PickedRhombs, box_on_page
from rhomblang.engine.planning.estimates import MAX_SOLID_CORNERS
from rhomblang.engine.planning.from_plane import sized_crop
from rhomblang.engine.planning.from_start import prepared, unused_keys
from rhomblang.engine.planning.siting import scattered
from rhomblang.engine.supertiles.descent import NEAR, ORIGIN
from rhomblang.engine.tiles.point_location import hold_origin
from rhomblang.engine.tiles.shapes import Shapes
from rhomblang.engine.tiles.tileset import Facts
from rhomblang.engine.windows.polygon_window import window_of
from rhomblang.engine.windows.window import Window
from rhomblang.errors import Diagnostic, LimitError, RuleError, spoken
from rhomblang.model.numbers.columns import Array, by_value, distinct, narrow
from rhomblang.model.numbers.geometry import cross
from rhomblang.model.numbers.rulers import UnitRuler
from rhomblang.model.numbers.tolerances import SLACK
from rhomblang.model.rules.multigrid import Multigrid
from rhomblang.model.settings import Point, Settings

# Points share a local grid if they are in one square of this side. Floats place them in it well enough.
_SQUARE, _POINTS_AT_ONCE = 2**18, 20_000
# A polygon's box may hold this many times the tiles that are allowed in the polygon itself.
_SPARSEST = 20


class GridPlane:
    def __init__(self, grid: Multigrid) -> None:
        self.grid, self._duals = grid, Duals(grid)
        kinds = sorted({grid.kind_of(r, s) for r, s in grid.pairs})
        self.shapes = Shapes(UnitRuler(grid.space), grid.prototiles, kinds)
        self._density = float(grid.densities.sum())

    def _facts(self, settings: Settings) -> Facts:
        return Facts.of(self.grid, settings, generations=0, origin=np.zeros((self.grid.space.degree, 1), np.int8))

    def _refuse_above(self, predicted: float, limit: int, settings: Settings, key: str, what: str = "this") -> None:
        if predicted > limit:
            message = f"{what} would have about {spoken(round(predicted))} tiles, over the limit of {spoken(limit)}"
            hint = "use `border = inside`" if key == "border" else "use a smaller crop or cell, or raise `max_tiles`"
            raise LimitError(message, hint, settings.places.get(key))

    def _cell(self, settings: Settings, max_tiles: int) -> GridTiles:
        if self.grid.periods is None or self.grid.cell_size is None:
            hint = "add `approximant = 4`, or `periods`"
            raise RuleError("a multigrid can be wrapped only if it is periodic", hint, settings.places.get("wrap"))
        self._refuse_above(self.grid.cell_size, max_tiles, settings, "wrap")
        rows = np.array(self.grid.periods)
        one, other = rows @ self._duals.steps
        rows, middle = rows if cross(one, other) > 0 else rows[::-1], (one + other) / 2
        region = Window.disc(max(abs(one + other), abs(one - other)) / 2)
        in_disc = region.padded_area * self._density
        self._refuse_above(in_disc, _SPARSEST * max_tiles, settings, "wrap", "the disc round this cell")
        local = self._duals.near((Fraction(middle.real), Fraction(middle.imag)))
        facts = attrs.evolve(self._facts(settings), periods=narrow(self.grid.steps @ rows.T), period_rows=rows)
        return GridTiles(facts, self.shapes, local, region, predicted=self.grid.cell_size)

    def window(self, settings: Settings, max_tiles: int) -> tuple[GridTiles, list[Diagnostic]]:
        """With no crop it is a disc of a few thousand tiles."""
        settings, warnings = prepared(settings)
        if settings.wrap:
            return self._cell(settings, max_tiles), [*warnings, *unused_keys(settings)]
        settings = attrs.evolve(settings, crop=sized_crop(settings.crop, self._density))
        window, facts = window_of(settings.crop, settings.rotate), self._facts(settings)
        predicted, box = window.padded_area * self._density, box_on_page(window, facts.turn).size
        self._refuse_above(predicted, max_tiles, settings, "crop")
        in_box = box.real * box.imag * self._density
        self._refuse_above(in_box, _SPARSEST * max(max_tiles, 10**6), settings, "crop", "the box round this crop")
        if settings.border == "solid":
            self._refuse_above(predicted, MAX_SOLID_CORNERS // 4, settings, "border")
        center = settings.center or ORIGIN
        if settings.center is None and settings.seed is not None:
            center = scattered(ORIGIN, Fraction(20 * window.radius + 100), settings.seed)
        local, is_near = self._duals.near(center), max(map(abs, center)) <= NEAR
        facts = attrs.evolve(
            facts,
            origin=facts.origin if is_near else local.origin,
            window=window,
            center=complex(*center) if is_near else local.center,
            border=settings.border,
            room=settings.crop.is_room,
        )
        tiles = GridTiles(facts, self.shapes, local, window, predicted=round(predicted))
        return tiles, [*warnings, *unused_keys(settings)]

    def picked(self, settings: Settings, ids: Array) -> PickedRhombs:
        return PickedRhombs(self._facts(settings), self.shapes, self._duals, ids)

    def _ids_near(self, local: LocalGrid, points: Array) -> Array:
        """Points are measured from its centre. Only the few lines that pass near one can make its tile."""
        gradients, steps = self._duals.gradients, self._duals.steps
        reaches = np.abs((gradients[:, None] * steps.conj()).real).sum(axis=1) / 2 + SLACK
        values = (points * gradients[:, None].conj()).real + local.offsets[:, None]
        lows, highs = np.ceil(values - reaches[:, None]).astype(np.int64), values + reaches[:, None]
        found = np.full(len(points), -1, object)
        waiting, counts = np.ones(len(points), bool), np.ceil(2 * reaches).astype(int)
        for pair, (r, s) in enumerate(self.grid.pairs):
            for one, other in itertools.product(range(counts[r]), range(counts[s])):
                rows = np.flatnonzero(waiting & (lows[r] + one < highs[r]) & (lows[s] + other < highs[s]))
                crossings = Crossings(pair, lows[r, rows] + one, lows[s, rows] + other)
                rhombs = self.shapes.polygons(local.tiles(crossings)) - local.center
                held = hold_origin(rhombs - points[rows, None])
                found[rows[held]], waiting[rows[held]] = ids_of_crossings(local, crossings.only(held)), False
        return found

    def ids_at(self, floats: Array, exact: Callable[[int], Point]) -> Array:
        """`exact` gives the point of a row, for those that are too far out for floats."""
        squares = np.rint(np.array([floats.real, floats.imag]).clip(-(2.0**40), 2.0**40) / _SQUARE).astype(np.int64)
        seen = floats - _SQUARE * (squares[0] + 1j * squares[1])
        if len(far := np.flatnonzero(np.abs(floats) > _SQUARE * 16)):
            squares = squares.astype(object)
        for row in far.tolist():
            point = exact(row)
            squares[:, row] = own = [round(part / _SQUARE) for part in point]
            seen[row] = complex(*(part - square * _SQUARE for part, square in zip(point, own, strict=True)))
        found = np.zeros(len(floats), object)
        for _, rows in by_value(distinct(squares)[1]):
            x, y = (Fraction(int(part) * _SQUARE) for part in squares[:, rows[0]])
            local = self._duals.near((x, y))
            for part in np.array_split(rows, 1 + len(rows) // _POINTS_AT_ONCE):
                found[part] = self._ids_near(local, seen[part])
        return found
