"""What every set of tiles offers to drawing and to files, however it came about."""

from __future__ import annotations

import functools
import itertools
from collections.abc import Callable, Iterator, Mapping
from typing import NamedTuple

import attrs
import numpy as np

from rhomblang.engine.graph.lattice import Lattice
from rhomblang.engine.graph.torus import Torus
from rhomblang.engine.supertiles.outline import Outline
from rhomblang.engine.tiles.shapes import Located, Shapes
from rhomblang.engine.windows.polygon_window import PolygonWindow
from rhomblang.engine.windows.window import Window
from rhomblang.errors import RhombError, Span
from rhomblang.model.numbers.columns import Array
from rhomblang.model.numbers.geometry import turn_of
from rhomblang.model.placed import Placed
from rhomblang.model.rules.prototiles import Edge
from rhomblang.model.rules.tile_source import TileSource
from rhomblang.model.settings import Settings, Style

# Told the share of the work that is done, from 0 to 1.
Progress = Callable[[float], None]
CHUNK = 100_000


def unwatched(done: float) -> None:
    """Progress that goes nowhere."""


class Box(NamedTuple):
    low: complex
    high: complex

    @staticmethod
    def around(points: Array) -> Box:
        if not points.size:
            return Box(-0.5 - 0.5j, 0.5 + 0.5j)
        return Box(complex(points.real.min(), points.imag.min()), complex(points.real.max(), points.imag.max()))

    @property
    def middle(self) -> complex:
        return (self.low + self.high) / 2

    @property
    def size(self) -> complex:
        return self.high - self.low

    def grown(self, margin: float) -> Box:
        return Box(self.low - complex(margin, margin), self.high + complex(margin, margin))


@attrs.frozen(eq=False, kw_only=True)
class Facts:
    """All that is known of a patch besides its tiles. `center` is relative to the exact `origin`."""

    name: str
    n: int
    generations: int
    inflation: float
    origin: Array
    style: Style = attrs.field(factory=Style)
    window: Window | None = None
    center: complex = 0j
    border: str = "touch"
    # Edge types whose arrows mean nothing, or None if arrows are not known at all.
    undirected: frozenset[int] | None = None
    # Where each key was written.
    places: Mapping[str, Span] = attrs.field(factory=dict)
    # The degrees by which pictures are turned.
    rotate: float = 0
    # Whether the crop is a room, so that whole and cut tiles are worth counting.
    room: bool = False
    edges: tuple[Edge, ...] = ()
    # The two exact periods of a wrapped patch, as the engine has its points.
    periods: Array | None = None
    # The same two periods as rows of indices, for a multigrid.
    period_rows: Array | None = None
    # Whether data leaves out the vertices that are no tile's true corner.
    corners_only: bool = False
    # Which of its rule's planes the patch is a part of, if any.
    plane: int | None = None

    @staticmethod
    def of(rule: TileSource, settings: Settings, *, generations: int, origin: Array) -> Facts:
        """For a patch with no crop."""
        return Facts(
            name=settings.name,
            n=rule.n,
            generations=generations,
            inflation=rule.inflation,
            origin=origin,
            style=settings.style,
            edges=rule.edges,
            undirected=rule.undirected,
            places=settings.places,
            rotate=float(settings.rotate),
            corners_only=settings.vertices == "corners",
            plane=settings.start.plane,
        )

    @property
    def turn(self) -> complex:
        return turn_of(self.rotate)


class Block(NamedTuple):
    """Copies of a template at the points `at`. `original` is the template before it was turned.

    Where tiles are numbered, `ids` has the first id of each copy. Its other tiles follow in the template's order.
    """

    template: Placed
    at: Array
    original: Placed
    turn: int
    ids: Array | None = None

    def copies(self, which: slice) -> Block:
        return self._replace(at=self.at[:, which], ids=None if self.ids is None else self.ids[which])

    @property
    def size(self) -> int:
        return len(self.template) * len(self.at.T)


class Contested(NamedTuple):
    """The tiles that take part in resolving. Only those marked `own` belong to the patch.

    `limit` is a polygon beyond which tiles are missing.
    """

    tiles: Placed
    own: Array
    limit: Array | None


class Ancestry(NamedTuple):
    """For each of some tiles, the supertile that it lies in: its least id, its kind, and how many tiles it has."""

    first_ids: Array
    kinds: Array
    sizes: Array


class TileSet:
    """Tiles have area, and coincident ones are merged.

    A set that `streams` can be drawn without being held. It is then its `blocks`, its `loose` tiles and
    its `contested` ones. The defaults here are those of a set that is simply held.
    """

    streams = False
    # Whether the tiles are known to lie side by side, so that there is nothing to resolve.
    side_by_side = False
    # Whether it has an `ancestry` to give.
    knows_supertiles = False
    # Whether its vertices have `indices`, as those of a multigrid do.
    has_indices = False

    def __init__(self, facts: Facts, shapes: Shapes) -> None:
        self.facts, self.shapes = facts, shapes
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
        """Every tile once, in the order of `tiles`, at most `size` at a time."""
        for part in self._parts(size):
            yield from part.slices(size)

    def _parts(self, size: int) -> Iterator[Placed]:
        """The tiles in whatever parts are cheap to make, aiming at this size."""
        yield self.tiles

    @property
    def blocks(self) -> list[Block]:
        return []

    def loose(self) -> Iterator[Placed]:
        """The tiles that are in no block and are not contested, a part at a time."""
        return self.chunks()

    def codes_used(self) -> Array:
        """Each code that some tile has."""
        parts = itertools.chain((block.template for block in self.blocks), self.loose())
        return np.unique(np.concatenate([np.zeros(0, np.int64), *(np.unique(part.code) for part in parts)]))

    def strip(self, low: float, high: float) -> Iterator[Located]:
        """The tiles that may lie between two heights, less the contested ones."""
        return map(self.shapes.located, self.loose())

    def contested(self) -> Iterator[Contested]:
        """A part at a time. There are none if resolving needs just this set's own tiles, all together."""
        return iter(())

    def is_contested(self, tiles: Placed) -> Array:
        return np.zeros(len(tiles), bool)

    def bounds(self) -> Box:
        """As it lies on the page. So too are the heights of strips."""
        return Box.around(self.shapes.polygons(self.tiles) * self.facts.turn)

    def crop_box(self) -> Box:
        """Round the crop, which there must be, as that lies on the page."""
        window = self.facts.window
        assert window is not None
        is_polygon = isinstance(window, PolygonWindow)
        reach = window.outline() * self.facts.turn if is_polygon else np.array([-window.half, window.half])
        return Box.around(self.facts.center * self.facts.turn + reach)

    def samples(self) -> list[TileSet]:
        """Patches that show all the ways in which this one's tiles meet."""
        return [self]

    @property
    def expected(self) -> int:
        """About how many tiles there are, known before any is made."""
        return len(self)

    def supertiles(self, level: int) -> Placed:
        """Those that reach the patch so many levels up, if they are known."""
        return self.tiles[:0]

    def borders_of(self, supertiles: Placed, level: int) -> Array:
        """The two ends of each step round some of them."""
        return np.zeros((0, 2), complex)

    def chords_of(self, supertiles: Placed, level: int) -> Array:
        """The two ends of each of their sides."""
        return np.zeros((0, 2), complex)

    @property
    def pile(self) -> int:
        """About how many tiles lie round the crop, where they are known to pile up before any is made. Otherwise 0."""
        return 0

    def outline_around(self, tiles: Placed) -> Outline | None:
        """An outline that gives the net count under the contested tiles. None if that is 1 under them all."""
        return self.lattice_of(tiles).outline(tiles.weight)

    def likeness(self) -> tuple[Array, Array]:
        """The corners and weights of some tiles that have every symmetry of the whole patch."""
        return self.shapes.polygons(self.tiles), self.tiles.weight

    @property
    def covered(self) -> bool:
        """Whether there is a crop that is known to be covered exactly once."""
        return False

    def uncropped_outline(self, most: int) -> Outline | None:
        """The outline of the whole patch, if it is known and has at most so many steps."""
        return None

    @property
    def single_layer(self) -> bool:
        """Whether the tiles are already their own net result."""
        return bool(np.all(self.tiles.weight == 1))

    @property
    def crop_outline(self) -> Array | None:
        return self.facts.window.outline() + self.facts.center if self.facts.window else None

    @property
    def frame(self) -> Array | None:
        """The polygon that pictures and pieces are clipped to, if any."""
        return self.crop_outline if self.facts.border == "clip" else None

    @property
    def numbered(self) -> TileSet:
        """The same tiles in the same order, with their ids if they have any."""
        return self

    @property
    def ids(self) -> Array:
        ids = self.numbered.tiles.ids
        if ids is None:
            hint = "whole tiles have them when they are grown, and a file keeps them if it is of `start = plane`"
            raise RhombError("these tiles have no ids, since they are signed or were stored without", hint)
        return ids

    def ancestry(self, ids: Array, levels: int) -> Ancestry:
        """The supertiles of some of its tiles, so many levels up."""
        raise RhombError(
            "this patch does not know its supertiles", "only whole tiles that were grown from a substitution do"
        )

    def corner_indices(self, ids: Array) -> Array:
        """For some of its tiles: the indices of each corner."""
        raise NotImplementedError

    @functools.cached_property
    def indices(self) -> Array:
        """A row for each vertex of the graph, with the number of its mesh in each family of a multigrid."""
        if not self.has_indices:
            raise RhombError("only the vertices of a multigrid have indices", "`exact` has the integers of any vertex")
        corners, graph = self.corner_indices(self.ids), self.graph
        if isinstance(graph, Torus):
            corners = corners - graph.tile_shifts @ self.facts.period_rows
        found = np.zeros((graph.exact.shape[1], self.facts.n), corners.dtype)
        found[graph.tiles] = corners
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
        self.lattice, self.graph = lattice, graph
        if indices is not None:
            self.has_indices, self.indices = True, indices


class Chunk(ListedTiles):
    """Some of the tiles of another set."""

    def __init__(self, whole: TileSet, tiles: Placed) -> None:
        super().__init__(attrs.evolve(whole.facts, window=None, periods=None, room=False), whole.shapes, tiles)
        self._whole, self.knows_supertiles = whole, whole.knows_supertiles
        self.has_indices = whole.has_indices and not isinstance(whole, StoredTiles)

    def corner_indices(self, ids: Array) -> Array:
        return self._whole.corner_indices(ids)

    def ancestry(self, ids: Array, levels: int) -> Ancestry:
        return self._whole.ancestry(ids, levels)
