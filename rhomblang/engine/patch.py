"""What every patch offers to output, however it came about."""

from __future__ import annotations

import functools
from collections.abc import Callable, Iterator, Mapping
from typing import TYPE_CHECKING, NamedTuple

import attrs
import numpy as np

from rhomblang.engine.lattice import Lattice
from rhomblang.engine.shapes import Shapes
from rhomblang.engine.window import Window
from rhomblang.errors import Span
from rhomblang.model.columns import Array
from rhomblang.model.placed import Placed
from rhomblang.model.settings import Style

if TYPE_CHECKING:
    from rhomblang.engine.pieces import Pieces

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


@attrs.frozen(eq=False)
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


class BasePatch:
    """Tiles have area, and coincident ones are merged."""

    def __init__(self, facts: Facts, shapes: Shapes) -> None:
        self.facts, self.shapes = facts, shapes

    def _all_tiles(self) -> Placed:
        raise NotImplementedError

    @functools.cached_property
    def tiles(self) -> Placed:
        return self._all_tiles()

    def __len__(self) -> int:
        return len(self.tiles)

    def chunks(self, size: int = CHUNK) -> Iterator[Placed]:
        """Every tile once, in the order of `tiles`, at most `size` at a time."""
        for part in self._parts(size):
            yield from part.slices(size)

    def _parts(self, size: int) -> Iterator[Placed]:
        """The tiles in whatever parts are cheap to make, aiming at this size."""
        yield self.tiles

    def bounds(self) -> Box:
        return Box.around(self.shapes.polygons(self.tiles))

    @property
    def expected(self) -> int:
        """About how many tiles there are, known before any is made."""
        return len(self)

    def supertile_borders(self, level: int) -> Array:
        """The two ends of each step round the supertiles so many levels up, where those are known."""
        return np.zeros((0, 2), complex)

    def overlap(self) -> complex | None:
        """A place with two or more layers of tiles, if one is known."""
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

    @functools.cached_property
    def lattice(self) -> Lattice:
        return self.lattice_of(self.tiles)

    def lattice_of(self, tiles: Placed) -> Lattice:
        return Lattice.of(self.facts.n, self.shapes, tiles, self.facts.origin)

    def _resolve(self) -> Pieces:
        from rhomblang.engine.resolve import resolve

        return resolve(self.lattice)

    @functools.cached_property
    def unclipped_pieces(self) -> Pieces:
        return self._resolve()

    @functools.cached_property
    def pieces(self) -> Pieces:
        return self.unclipped_pieces.clipped(self.lattice, self.frame)


class ListedPatch(BasePatch):
    """Tiles that are all at hand, and their pieces if those depend on other tiles too."""

    def __init__(self, facts: Facts, shapes: Shapes, tiles: Placed, pieces: Pieces | None = None) -> None:
        super().__init__(facts, shapes)
        self._listed, self._resolved = tiles, pieces

    def _resolve(self) -> Pieces:
        return self._resolved or super()._resolve()

    def _all_tiles(self) -> Placed:
        return self._listed
