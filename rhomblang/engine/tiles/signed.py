"""Patches whose tiles can coincide or cancel. A large one is made square by square, as often as it is needed.

Only the tiles near a negative one take part in resolving, so only those are ever held together.
"""

from __future__ import annotations

import functools
import math
import threading
from collections.abc import Iterator
from typing import NamedTuple

import attrs
import numpy as np

from rhomblang.engine.planning.estimates import PILED
from rhomblang.engine.planning.plan import Plan
from rhomblang.engine.supertiles.outline import Outline, covers
from rhomblang.engine.supertiles.wrapping import cells_of_points, moved
from rhomblang.engine.tiles.abilities import Contested, Stack, TileStream, WithoutRepeats
from rhomblang.engine.tiles.planned import PlannedTiles
from rhomblang.engine.tiles.shapes import Located
from rhomblang.engine.tiles.tileset import CHUNK
from rhomblang.engine.windows.box import Box
from rhomblang.engine.windows.window import Window
from rhomblang.errors import LimitError, spoken
from rhomblang.model.numbers.columns import Array
from rhomblang.model.numbers.geometry import cells_around, cells_of, middles_of
from rhomblang.model.numbers.tolerances import SEARCH_MARGIN
from rhomblang.model.placed import Placed
from rhomblang.option_names import option_name

_DESCENDING = threading.Lock()


class _Survey(NamedTuple):
    tiles: int
    negative: int
    single_layer: bool
    bounds: Box
    # The coarse cells in which tiles may overlap a negative one.
    troubled: Array


class SignedTiles(WithoutRepeats, PlannedTiles):
    def __init__(self, plan: Plan) -> None:
        super().__init__(plan)
        # A single generation is one table of children, which is no larger than the patch.
        is_large = plan.predicted > 12 * CHUNK and plan.generations > 1
        self._streams = is_large and not (self.solid or self.facts.rotate or plan.settings.wrap)

    @property
    def stream(self) -> TileStream | None:
        return self if self._streams else None

    @property
    def stack(self) -> Stack:
        return self

    def _within(self, window: Window | None, shift: complex = 0) -> Placed:
        # Strips are drawn by several threads, and the tables of children grow as they are used.
        with _DESCENDING:
            return self.shapes.merged(self.descend(window, shift).items)

    @functools.cached_property
    def _all_around(self) -> Placed:
        tiles = self._within(self.surroundings)
        periods = self.facts.periods
        if periods is None:
            return tiles
        # Tiles cancel across the seams too. Those that are left go back to where they were.
        middles = middles_of(self.shapes.polygons(tiles), self.shapes.corner_count[self.shapes.kinds(tiles.code)])
        cells = cells_of_points(middles, self.shapes.anchors(periods))
        rows, weights = self.shapes.net_tiles(moved(tiles, periods, -cells))
        return attrs.evolve(tiles[rows], weight=weights)

    def uncropped_outline(self, most: int) -> Outline | None:
        return None if self.plan.settings.wrap else super().uncropped_outline(most)

    @functools.cached_property
    def _half(self) -> complex:
        """Half the size of a box round the centre that holds every tile's first corner."""
        if self.surroundings:
            return self.surroundings.grown(self.shapes.diameter).half
        return (1 + 1j) * float((np.abs(self.top.middles()) + self.top.reach()).max(initial=0)) / self.top.scale

    def _cells(self, low: float, high: float) -> Iterator[Placed]:
        """Yield the tiles whose first corner lies between two heights above the centre, about a chunk at a time."""
        half = self._half
        side = math.sqrt(4 * half.real * half.imag * CHUNK / self.plan.predicted)
        rows = max(1, round((high - low) / side))
        columns = math.ceil(2 * half.real * (high - low) / rows / side**2)
        xs = np.linspace(-half.real, half.real, columns + 1)
        ys = np.linspace(low, high, rows + 1)
        for row, column in np.ndindex(rows, columns):
            cell = Box(complex(xs[column], ys[row]), complex(xs[column + 1], ys[row + 1]))
            window = Window(False, cell.size / 2).grown(SEARCH_MARGIN)
            if (
                self.surroundings
                and self.surroundings.distance(np.array(cell.middle)) > window.radius + self.shapes.diameter
            ):
                continue
            tiles = self._within(window, cell.middle)
            # A corner is the same float whichever cell it is seen from, so it falls in just one.
            corner = self.shapes.anchors(tiles.at) - self.facts.center
            x, y = corner.real, corner.imag
            in_column = (x >= xs[column]) & (x < xs[column + 1])
            in_row = (y >= ys[row]) & (y < ys[row + 1])
            yield tiles[in_column & in_row]

    def _squares(self) -> Iterator[tuple[Placed, Array]]:
        """Yield the patch and its surroundings in parts, and which tiles of each are the patch's own."""
        count = 0
        for tiles in self._cells(-self._half.imag, self._half.imag) if self._streams else [self._all_around]:
            own = self.selected(tiles)
            count += int(own.sum())
            if count > self.plan.max_tiles:
                message = f"the patch has more than the limit of {spoken(self.plan.max_tiles)} tiles"
                raise LimitError(message, f"use a smaller crop, or raise {option_name('max_tiles')}")
            yield tiles, own

    def _all_tiles(self) -> Placed:
        return Placed.joined([tiles[own] for tiles, own in self._squares()])

    def _parts(self, size: int) -> Iterator[Placed]:
        return (tiles[own] for tiles, own in self._squares()) if self.held is None else iter([self.held])

    @functools.cached_property
    def _survey(self) -> _Survey:
        count = negative = 0
        single_layer = True
        extremes = [np.zeros(0, complex)]
        troubled = [np.zeros(0, int)]
        for tiles, own in self._squares():
            weights = tiles.weight[own]
            count = count + len(weights)
            negative = negative + int((weights < 0).sum())
            single_layer &= bool(np.all(weights == 1))
            if len(weights):
                extremes.append(np.array(self.box_round(tiles[own])))
            if self._streams:
                troubled.append(
                    cells_around(cells_of(self.shapes.polygons(tiles[tiles.weight < 0]), self.shapes.radius))
                )
        return _Survey(count, negative, single_layer, Box.around(np.concatenate(extremes)), np.concatenate(troubled))

    def __len__(self) -> int:
        return self._survey.tiles if self.held is None else len(self.held)

    def bounds(self) -> Box:
        return self._survey.bounds

    @property
    def negative_tiles(self) -> int:
        return self._survey.negative

    @property
    def single_layer(self) -> bool:
        return self._survey.single_layer

    def is_contested(self, tiles: Placed) -> Array:
        """Say which tiles are negative or near a negative one. In a patch that is held, all take part."""
        if not self._streams:
            return np.ones(len(tiles), bool)
        return np.isin(cells_of(self.shapes.polygons(tiles), self.shapes.radius), self._survey.troubled)

    def contested(self) -> Iterator[Contested]:
        limit = self.surroundings.outline() + self.facts.center if self.surroundings else None
        for tiles, own in self._squares():
            near = self.is_contested(tiles)
            yield Contested(tiles[near], own[near], limit)

    def outline_around(self, tiles: Placed) -> Outline | None:
        plan = self.plan
        if self.surroundings and covers(plan.hierarchy, plan.generations, plan.center, self.surroundings):
            return None
        return self.uncropped_outline(len(tiles)) or self.lattice_of(tiles).outline(tiles.weight)

    @property
    def pile(self) -> int:
        piled = self.plan.density > PILED
        return round(self.plan.density * self.surroundings.padded_area) if self.surroundings and piled else 0

    def likeness(self) -> tuple[Array, Array]:
        """Return an early generation of the whole patch, so that all windows agree."""
        hierarchy = self.plan.hierarchy
        generations = min(self.plan.generations, hierarchy.generation_of_about(3000))
        shapes = hierarchy.shapes(generations)
        tiles = shapes.merged(hierarchy.all_tiles(generations))
        return shapes.polygons(tiles), tiles.weight

    def loose(self) -> Iterator[Placed]:
        return (tiles[~self.is_contested(tiles)] for tiles in self.chunks())

    def strip(self, low: float, high: float) -> Iterator[Located]:
        margin = self.shapes.diameter
        middle = self.facts.center.imag
        for tiles in self._cells(low - margin - middle, high + margin - middle):
            yield self.shapes.located(tiles[self.selected(tiles) & ~self.is_contested(tiles)])
