"""The tiles of a multigrid in a window. Only those near its border are held.

Along each line, crossings are taken in short runs. A run that lies well inside the window needs no closer look, so its
tiles are made again whenever they are wanted. That costs about as much as copying them.
"""

from __future__ import annotations

import functools
import math
from collections.abc import Iterator

import attrs
import numpy as np

from rhomblang.engine.multigrid.crossings import Crossings, Duals, LocalGrid
from rhomblang.engine.multigrid.ids import crossings_of_ids, ids_of_crossings
from rhomblang.engine.supertiles.wrapping import cells_of_points
from rhomblang.engine.tiles.abilities import IndexFinder, TileStream, WithoutRepeats
from rhomblang.engine.tiles.facts import Facts
from rhomblang.engine.tiles.grown import GrownTiles
from rhomblang.engine.tiles.origins import with_own_origin
from rhomblang.engine.tiles.shapes import Located, Shapes
from rhomblang.engine.tiles.tileset import ListedTiles, TileSet
from rhomblang.engine.windows.box import Box
from rhomblang.engine.windows.window import Window
from rhomblang.errors import counted
from rhomblang.model.numbers.columns import Array, add, narrow, ranges
from rhomblang.model.numbers.geometry import cross
from rhomblang.model.numbers.tolerances import ROUNDING, SLACK
from rhomblang.model.placed import Placed

# The crossings in a run. Longer runs would be fewer, but more of them would reach the border.
_RUN = 6
# So many tiles, and so many runs, fit in the processor's cache.
_AT_ONCE = 16_000
_RUNS_AT_ONCE = 60_000
# A disc of this radius is taken to show every way in which tiles meet.
_SAMPLE_RADIUS = 25


def _runs_in(local: LocalGrid, pair: int, box: Box, turn: complex) -> Iterator[tuple[Crossings, Array, complex]]:
    """Yield runs that hold every crossing in a box on the page: their first crossings, where those
    are, and the step.
    """
    r, s = local.grid.pairs[pair]
    one, other = local.duals.gradients[[r, s]] * turn
    # From one line of the first family to the next, and likewise for the second.
    across, along = np.array([-1j * other, 1j * one]) / cross(one, other)
    corners = np.array([box.low, box.high, complex(box.low.real, box.high.imag), complex(box.high.real, box.low.imag)])
    values = (corners * one.conjugate()).real + local.offsets[r]
    first, last = math.ceil(values.min()), math.floor(values.max())
    longest = min(axis(box.size) / max(abs(axis(along)), ROUNDING) for axis in (np.real, np.imag))
    at_once = max(int(_RUNS_AT_ONCE / (1 + longest / _RUN)), 1)
    for start in range(first, last + 1, at_once):
        lines = np.arange(start, min(start + at_once, last + 1))
        zeros = (lines - local.offsets[r]) * across - local.offsets[s] * along
        # The part of each line that is in the box, in steps from its crossing with line 0 of the second family.
        low, high = np.full(len(lines), -np.inf), np.full(len(lines), np.inf)
        for axis in (np.real, np.imag):
            if abs(axis(along)) > ROUNDING:
                ends = np.sort([(axis(side) - axis(zeros)) / axis(along) for side in box], axis=0)
                low, high = np.maximum(low, ends[0]), np.minimum(high, ends[1])
        low, high = (np.floor(end / _RUN).astype(np.int64) for end in (low, high))
        runs, line = ranges(low, np.maximum(high - low + 1, 0))
        yield Crossings(pair, lines[line], runs * _RUN), (zeros[line] + runs * _RUN * along) / turn, along / turn


def _written_out(runs: Crossings) -> Iterator[Crossings]:
    for start in range(0, len(runs.firsts), _AT_ONCE // _RUN):
        _, firsts, seconds = runs.only(slice(start, start + _AT_ONCE // _RUN))
        yield Crossings(runs.pair, np.tile(firsts, _RUN), (seconds + np.arange(_RUN)[:, None]).ravel())


def corner_indices(duals: Duals, ids: Array) -> Array:
    """Return the indices, by rhomb, corner and family."""
    parts = [(rows, local.corner_indices(crossings)) for rows, local, crossings in crossings_of_ids(duals, ids)]
    found = np.empty((len(ids), 4, duals.grid.n), np.result_type(np.int8, *(part for _, part in parts)))
    for rows, part in parts:
        found[rows] = part
    return found


class GridTiles(WithoutRepeats, GrownTiles):
    """The `region` round the local grid's centre is the window, or holds the cell of a wrapped patch."""

    stack = None

    def __init__(
        self, facts: Facts, shapes: Shapes, local: LocalGrid, region: Window, *, predicted: int, with_ids: bool = False
    ) -> None:
        super().__init__(facts, shapes)
        self._local = local
        self._region = region
        self._predicted = predicted
        self._with_ids = with_ids or facts.plane is not None
        self._shift = narrow(add(local.origin, -facts.origin))
        self._center = local.center + complex(shapes.anchors(self._shift)[0])
        self._reach = local.duals.astray + SLACK
        self._box = region.box(facts.turn).grown(self._reach)

    def _placed(self, crossings: Crossings) -> Placed:
        tiles = self._local.tiles(crossings)
        ids = ids_of_crossings(self._local, crossings) if self._with_ids else None
        return Placed(tiles.code, add(tiles.at, self._shift), tiles.weight, ids=ids)

    def _runs(self, box: Box, *, inside: bool) -> Iterator[Crossings]:
        """Yield the runs that are well inside the region, or else those that may cross its border."""
        for pair in range(len(self._local.grid.pairs)):
            for runs, starts, step in _runs_in(self._local, pair, box, self.facts.turn):
                distances = self._region.distance(starts + step * (_RUN - 1) / 2)
                reach = self._reach + abs(step) * (_RUN - 1) / 2
                is_inside = (distances < -reach) & self._has_an_inside
                yield runs.only(is_inside if inside else ~is_inside & (distances < reach))

    def _inner(self, box: Box) -> Iterator[Placed]:
        return (self._placed(crossings) for runs in self._runs(box, inside=True) for crossings in _written_out(runs))

    @property
    def _has_an_inside(self) -> bool:
        """A solid patch and a cell are chosen from all their tiles at once."""
        return not self.solid and self.facts.periods is None

    @functools.cached_property
    def _rim(self) -> Placed:
        parts = [self._placed(Crossings(0, *np.zeros((2, 0), int)))]
        for crossings in (part for runs in self._runs(self._box, inside=False) for part in _written_out(runs)):
            tiles = self._placed(crossings)
            parts.append(tiles if self.solid else tiles[self.selected(tiles)])
        tiles = Placed.joined(parts)
        return tiles[self.selected(tiles)] if self.solid else tiles

    def selected(self, tiles: Placed) -> Array:
        if self.facts.periods is None:
            return super().selected(tiles)
        middles = self.shapes.polygons(tiles).mean(axis=1)
        periods = self.shapes.space.nearest_floats(self.facts.periods)
        in_cell: Array = np.all(cells_of_points(middles, periods) == 0, axis=1)
        return in_cell

    def _parts(self, size: int) -> Iterator[Placed]:
        waiting: list[Placed] = []
        for tiles in self._inner(self._box):
            if sum(map(len, waiting)) + len(tiles) > size and waiting:
                yield Placed.joined(waiting)
                waiting = []
            waiting.append(tiles)
        yield Placed.joined([*waiting, self._rim])

    def _all_tiles(self) -> Placed:
        return Placed.joined([*self._inner(self._box), self._rim])

    @functools.cached_property
    def _count(self) -> int:
        return _RUN * sum(len(runs.firsts) for runs in self._runs(self._box, inside=True)) + len(self._rim)

    def __len__(self) -> int:
        return self._count

    @functools.cached_property
    def _located_rim(self) -> Located:
        return self.shapes.located(self._rim)

    @property
    def stream(self) -> TileStream:
        return self

    def loose(self) -> Iterator[Placed]:
        return self.chunks()

    def strip(self, low: float, high: float) -> Iterator[Located]:
        def near(tiles: Located) -> Located:
            heights = (tiles.anchor * self.facts.turn).imag
            return tiles.only((heights > low - self.shapes.diameter) & (heights < high + self.shapes.diameter))

        middle = (self._center * self.facts.turn).imag
        bottom = max(low - middle - self._reach, self._box.low.imag)
        top = min(high - middle + self._reach, self._box.high.imag)
        box = Box(complex(self._box.low.real, bottom), complex(self._box.high.real, top))
        yield near(self._located_rim)
        yield from (near(self.shapes.located(tiles)) for tiles in (self._inner(box) if bottom < top else ()))

    @functools.cached_property
    def _bounds(self) -> Box:
        return self.box_round(self._rim)

    def bounds(self) -> Box:
        return self._bounds

    def _seen(self, facts: Facts, region: Window, *, with_ids: bool) -> GridTiles:
        return GridTiles(facts, self.shapes, self._local, region, predicted=self._predicted, with_ids=with_ids)

    @functools.cached_property
    def _numbered(self) -> GridTiles:
        return self._seen(self.facts, self._region, with_ids=True)

    @property
    def numbered(self) -> GridTiles:
        return self if self._with_ids else self._numbered

    @property
    def corner_indices(self) -> IndexFinder:
        return functools.partial(corner_indices, self._local.duals)

    def samples(self) -> list[TileSet]:
        disc = Window.disc(_SAMPLE_RADIUS)
        settings = attrs.evolve(self.facts.settings, border="touch")
        facts = attrs.evolve(self.facts, settings=settings, window=disc, center=self._center, periods=None)
        return [self._seen(facts, disc, with_ids=False)]

    def tiles_near(self, point: complex) -> Placed:
        seen = (point - self._center) * self.facts.turn
        return Placed.joined([*self._inner(Box(seen, seen).grown(self._reach)), self._rim])

    @property
    def expected(self) -> int:
        return self._predicted

    @property
    def covered(self) -> bool:
        return self.facts.window is not None

    def summary(self) -> str:
        count = counted(len(self), "tile") + (" on a torus" if self.facts.periods is not None else "")
        sort = "a periodic multigrid" if self._local.grid.periods else "a multigrid"
        return f"{self.facts.name}: {count}, from {sort} of {self.facts.n} families"


class PickedRhombs(ListedTiles):
    """Some tiles of a multigrid, in the order of their ids as those were given."""

    stack = None

    def __init__(self, facts: Facts, shapes: Shapes, duals: Duals, ids: Array) -> None:
        parts = [Placed.at_origin([], shapes.space.degree)]
        rows = [np.zeros(0, int)]
        for own_rows, local, crossings in crossings_of_ids(duals, ids):
            tiles = local.tiles(crossings)
            parts.append(attrs.evolve(tiles, at=add(tiles.at, local.origin)))
            rows.append(own_rows)
        tiles = Placed.joined(parts)[np.argsort(np.concatenate(rows))]
        self._duals = duals
        tiles, origin = with_own_origin(tiles, shapes.space)
        super().__init__(attrs.evolve(facts, origin=origin), shapes, attrs.evolve(tiles, ids=ids))

    @property
    def corner_indices(self) -> IndexFinder:
        return functools.partial(corner_indices, self._duals)
