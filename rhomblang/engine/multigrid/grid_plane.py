"""A multigrid as a plane: its windows, its tiles by id, and the tile at any point."""

from __future__ import annotations

import functools
from collections.abc import Callable
from fractions import Fraction

import attrs
import numpy as np

from rhomblang.engine.multigrid.crossings import Duals
from rhomblang.engine.multigrid.location import GridLocator
from rhomblang.engine.multigrid.tiles import GridTiles, PickedRhombs
from rhomblang.engine.planning.estimates import too_many_tiles
from rhomblang.engine.planning.planner import cut_patch
from rhomblang.engine.planning.site import Site, endless_site
from rhomblang.engine.tiles.facts import Facts
from rhomblang.engine.tiles.grown import GrownTiles
from rhomblang.engine.tiles.origins import is_near
from rhomblang.engine.tiles.plane_table import FloatChildren, PlaneTable
from rhomblang.engine.tiles.shapes import Shapes
from rhomblang.engine.windows.window import Window
from rhomblang.errors import Diagnostic, RuleError, Span
from rhomblang.model.numbers.columns import Array, narrow
from rhomblang.model.numbers.geometry import cross, turn_of
from rhomblang.model.numbers.rulers import UnitRuler
from rhomblang.model.rules.multigrid import Multigrid
from rhomblang.model.settings import Point, Settings

# A polygon's box may hold this many times the tiles that are allowed in the polygon itself.
_SPARSEST = 20


def _refuse_above(what: str, predicted: float, limit: int, place: Span | None) -> None:
    if predicted > limit:
        raise too_many_tiles(f"{what} would have about", round(predicted), limit, "use a smaller crop or cell", place)


class GridPlane:
    def __init__(self, grid: Multigrid) -> None:
        self.grid = grid
        self._duals = Duals(grid)
        kinds = sorted({grid.kind_of(r, s) for r, s in grid.pairs})
        self.shapes = Shapes(UnitRuler(grid.space), grid.prototiles, kinds)
        self._density = float(grid.densities.sum())

    def _facts(self, settings: Settings) -> Facts:
        return Facts.of(self.grid, settings, generations=0, origin=np.zeros((self.grid.space.degree, 1), np.int8))

    @property
    def source(self) -> Multigrid:
        return self.grid

    def _cell(self) -> tuple[Array, Window, Point]:
        """Return the rows of its two periods, anticlockwise, and a disc round its cell, with the disc's centre."""
        rows = np.array(self.grid.periods)
        one, other = rows @ self._duals.steps
        middle = (one + other) / 2
        disc = Window.disc(max(abs(one + other), abs(one - other)) / 2)
        return rows if cross(one, other) > 0 else rows[::-1], disc, (Fraction(middle.real), Fraction(middle.imag))

    def _site_of_cell(self, settings: Settings, max_tiles: int) -> Site:
        place = settings.places.get("wrap")
        if self.grid.cell_size is None:
            hint = "add `approximant = 4`, or `periods`"
            raise RuleError("a multigrid can be wrapped only if it is periodic", hint, place)
        _refuse_above("this", self.grid.cell_size, max_tiles, place)
        _, disc, center = self._cell()
        _refuse_above("the disc round this cell", disc.padded_area * self._density, _SPARSEST * max_tiles, place)
        return Site(settings=settings, window=None, center=center, predicted=self.grid.cell_size)

    def site(self, settings: Settings, max_tiles: int) -> Site:
        if settings.wrap:
            return self._site_of_cell(settings, max_tiles)
        site = endless_site(settings, max_tiles, density=self._density, tile_scale=self.grid.tile_scale, signed=False)
        assert site.window is not None
        box = site.window.box(turn_of(settings.rotate)).size
        limit = _SPARSEST * max(max_tiles, 10**6)
        _refuse_above(
            "the box round this crop", box.real * box.imag * self._density, limit, settings.places.get("crop")
        )
        return site

    def tiles_at(self, site: Site) -> GridTiles:
        facts = self._facts(site.settings)
        local = self._duals.near(site.center)
        if site.window is None:
            rows, disc, _ = self._cell()
            facts = attrs.evolve(facts, periods=narrow(self.grid.steps @ rows.T), period_rows=rows)
            return GridTiles(facts, self.shapes, local, disc, predicted=site.predicted)
        if is_near(site.center):
            facts = attrs.evolve(facts, window=site.window, center=complex(*site.center))
        else:
            facts = attrs.evolve(facts, window=site.window, center=local.center, origin=local.origin)
        return GridTiles(facts, self.shapes, local, site.window, predicted=site.predicted)

    def window(self, settings: Settings, max_tiles: int) -> tuple[GrownTiles, list[Diagnostic]]:
        return cut_patch(self, settings, max_tiles)

    def picked(self, settings: Settings, ids: Array) -> PickedRhombs:
        return PickedRhombs(self._facts(settings), self.shapes, self._duals, ids)

    @functools.cached_property
    def _locator(self) -> GridLocator:
        return GridLocator(self._duals, self.shapes)

    def ids_at(self, floats: Array, exact: Callable[[int], Point]) -> Array:
        return self._locator.ids_at(floats, exact)

    def table(self) -> PlaneTable:
        from rhomblang.engine.multigrid.table import multigrid_table

        return multigrid_table(self._duals, self.shapes)

    def children_at(self, level: int) -> dict[int, FloatChildren]:
        return {}
