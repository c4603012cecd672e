"""What every set of tiles offers to drawing and to files, however it came about."""

from __future__ import annotations

import copy
import functools
import itertools
from collections.abc import Iterator
from typing import NamedTuple

import attrs
import numpy as np

from rhomblang.engine.graph.lattice import Lattice
from rhomblang.engine.graph.torus import Torus
from rhomblang.engine.supertiles.outline import Outline
from rhomblang.engine.tiles.abilities import AncestryFinder, Contested, IndexFinder, Stack, Supertiles, TileStream
from rhomblang.engine.tiles.facts import Facts
from rhomblang.engine.tiles.shapes import Shapes
from rhomblang.engine.windows.box import Box
from rhomblang.errors import Unavailable
from rhomblang.model.numbers.columns import Array
from rhomblang.model.placed import Placed
from rhomblang.model.settings import Settings

CHUNK = 100_000
# The corners of so many tiles fit in the processor's cache.
_BOXED_AT_ONCE = 6000


class TileSet:
    """Tiles have area, and coincident ones are merged. The defaults here are those of a set that is simply held."""

    def __init__(self, facts: Facts, shapes: Shapes) -> None:
        self.facts = facts
        self.shapes = shapes
        self.held: Placed | None = None

    def _all_tiles(self) -> Placed:
        raise NotImplementedError

    @property
    def tiles(self) -> Placed:
        if self.held is None:
            self.held = self._all_tiles()
        return self.held

    def __len__(self) -> int:
        return len(self.tiles)

    def chunks(self, size: int = CHUNK) -> Iterator[Placed]:
        """Yield every tile once, in the order of `tiles`, at most `size` at a time."""
        for part in self._parts(size):
            yield from part.slices(size)

    def _parts(self, size: int) -> Iterator[Placed]:
        """Yield the tiles in whatever parts are cheap to make, aiming at this size."""
        yield self.tiles

    @property
    def stream(self) -> TileStream | None:
        return None

    @property
    def stack(self) -> Stack | None:
        """It is None where the tiles are known to lie side by side."""
        return _HeldStack(self)

    @property
    def supertiles(self) -> Supertiles | None:
        return None

    @property
    def ancestry(self) -> AncestryFinder | None:
        return None

    @property
    def corner_indices(self) -> IndexFinder | None:
        return None

    def with_settings(self, settings: Settings) -> TileSet:
        """Return the same tiles in another style, which must not look at other supertiles."""
        twin = copy.copy(self)
        twin.facts = attrs.evolve(self.facts, settings=settings)
        return twin

    def codes_used(self) -> Array:
        """Return each code that some tile has."""
        parts = self.chunks()
        if self.stream is not None and self.stream.repeats:
            parts = itertools.chain((repeat.template for repeat in self.stream.repeats), self.stream.loose())
        return np.unique(np.concatenate([np.zeros(0, np.int64), *(np.unique(part.code) for part in parts)]))

    def box_round(self, tiles: Placed) -> Box:
        """Return the box round some of its tiles, as they lie on the page."""
        boxes = [Box.around(self.shapes.polygons(part) * self.facts.turn) for part in tiles.slices(_BOXED_AT_ONCE)]
        return Box.around(np.array(boxes))

    def bounds(self) -> Box:
        """Return the box round all its tiles, as they lie on the page."""
        return self.box_round(self.tiles)

    def samples(self) -> list[TileSet]:
        """Return some patches that show all the ways in which this one's tiles meet."""
        return [self]

    @property
    def expected(self) -> int:
        """About how many tiles there are, known before any is made."""
        return len(self)

    @property
    def covered(self) -> bool:
        """Whether there is a crop that is known to be covered exactly once."""
        return False

    @property
    def single_layer(self) -> bool:
        """Whether the tiles are already their own net result."""
        return self.stack is None or bool(np.all(self.tiles.weight == 1))

    @property
    def numbered(self) -> TileSet:
        """The same tiles in the same order, with their ids if they have any."""
        return self

    @property
    def ids(self) -> Array:
        ids = self.numbered.tiles.ids
        if ids is None:
            hint = "whole tiles have them when they are grown, and a file keeps them if it is of `start = plane`"
            raise Unavailable("these tiles have no ids, since they are signed or were stored without", hint)
        return ids

    def indices_of_corners(self) -> Array | None:
        """Return the indices by tile, corner and family, if it is of a multigrid."""
        return None if self.corner_indices is None else self.corner_indices(self.ids)

    @functools.cached_property
    def indices(self) -> Array | None:
        """A row for each vertex of the graph, with the number of its mesh in each family, if it is of a multigrid."""
        corners = self.indices_of_corners()
        if corners is None:
            return None
        if isinstance(self.graph, Torus):
            corners = corners - self.graph.tile_shifts @ self.facts.period_rows
        found = np.zeros((self.graph.exact.shape[1], self.facts.n), corners.dtype)
        found[self.graph.tiles] = corners
        return found

    @property
    def type_numbers(self) -> Array:
        """Each tile's place in `shapes.labels`."""
        numbers: Array = self.shapes.label_of[self.shapes.kinds(self.tiles.code)]
        return numbers

    @property
    def mirrored(self) -> Array:
        """Which tiles are mirror images of their prototiles."""
        flags: Array = self.shapes.mirrored[self.shapes.kinds(self.tiles.code)]
        return flags

    @functools.cached_property
    def lattice(self) -> Lattice:
        return self.lattice_of(self.tiles)

    @functools.cached_property
    def data_lattice(self) -> Lattice:
        """The lattice with just the vertices that the file asks for."""
        return self.lattice.without_straight_corners() if self.facts.corners_only else self.lattice

    @functools.cached_property
    def graph(self) -> Lattice:
        """The lattice as data gives it, which for a wrapped patch is that of the torus."""
        periods = self.facts.periods
        return self.data_lattice if periods is None else Torus(self.data_lattice, self.shapes.with_halves(periods)[1])

    def lattice_of(self, tiles: Placed) -> Lattice:
        return Lattice.of(self.facts.n, self.shapes, tiles, self.facts.origin)


class _HeldStack(NamedTuple):
    """Tiles of which nothing is known but themselves. They are resolved all together."""

    patch: TileSet
    pile: int = 0

    def contested(self) -> Iterator[Contested]:
        return iter(())

    def is_contested(self, tiles: Placed) -> Array:
        return np.zeros(len(tiles), bool)

    def outline_around(self, tiles: Placed) -> Outline | None:
        return self.patch.lattice_of(tiles).outline(tiles.weight)

    def likeness(self) -> tuple[Array, Array]:
        return self.patch.shapes.polygons(self.patch.tiles), self.patch.tiles.weight


class ListedTiles(TileSet):
    """Tiles that are all at hand."""

    def __init__(self, facts: Facts, shapes: Shapes, tiles: Placed) -> None:
        super().__init__(facts, shapes)
        self.held = tiles


class StoredTiles(ListedTiles):
    """Tiles that were read from a file, with the vertex numbers that they have there."""

    def __init__(
        self, facts: Facts, shapes: Shapes, tiles: Placed, *, lattice: Lattice, graph: Lattice, indices: Array | None
    ) -> None:
        super().__init__(facts, shapes, tiles)
        self.lattice = lattice
        self.graph = graph
        self.indices = indices


class Chunk(ListedTiles):
    """Some of the tiles of another set."""

    def __init__(self, whole: TileSet, tiles: Placed) -> None:
        super().__init__(attrs.evolve(whole.facts, window=None, periods=None), whole.shapes, tiles)
        self._whole = whole

    @property
    def ancestry(self) -> AncestryFinder | None:
        return self._whole.ancestry

    @property
    def corner_indices(self) -> IndexFinder | None:
        return self._whole.corner_indices
