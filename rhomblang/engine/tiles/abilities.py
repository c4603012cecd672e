"""What only some sets of tiles can do. A TileSet gives each of these, or None where it lacks that ability."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import NamedTuple, Protocol

from rhomblang.engine.supertiles.outline import Outline
from rhomblang.engine.tiles.shapes import Located
from rhomblang.model.numbers.columns import Array
from rhomblang.model.placed import Placed


class Repeat(NamedTuple):
    """Copies of a template at the points `at`. `original` is the template before it was turned.

    Where tiles are numbered, `ids` has the first id of each copy. Its other tiles follow in the template's order.
    """

    template: Placed
    at: Array
    original: Placed
    turn: int
    ids: Array | None = None

    def only(self, which: slice) -> Repeat:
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


# It is given the ids of some tiles, and how many levels to go up.
AncestryFinder = Callable[[Array, int], Ancestry]
# It is given the ids of some rhombs of a multigrid, and gives their indices by rhomb, corner and family.
IndexFinder = Callable[[Array], Array]


class TileStream(Protocol):
    """Tiles that can be drawn without all being held. They are the repeats, the loose tiles and any contested ones."""

    @property
    def repeats(self) -> list[Repeat]: ...

    @property
    def small_repeats(self) -> list[Repeat]:
        """The same tiles as more copies of smaller templates, for where a template costs far more than a copy does."""

    def loose(self) -> Iterator[Placed]:
        """Yield the tiles that are in no repeat and are not contested, a part at a time."""

    def strip(self, low: float, high: float) -> Iterator[Located]:
        """Yield the tiles that may lie between two heights on the page, less the contested ones."""


class WithoutRepeats:
    """The part of a TileStream whose tiles are all loose."""

    @property
    def repeats(self) -> list[Repeat]:
        return []

    @property
    def small_repeats(self) -> list[Repeat]:
        return []


class Stack(Protocol):
    """Tiles that may lie on one another, and so have to be resolved."""

    @property
    def pile(self) -> int:
        """About how many tiles lie round the crop, where they are known to pile up before any is made. Otherwise 0."""

    def contested(self) -> Iterator[Contested]:
        """Yield them a part at a time. There are none if resolving needs just the set's own tiles, all together."""

    def is_contested(self, tiles: Placed) -> Array: ...

    def outline_around(self, tiles: Placed) -> Outline | None:
        """Return an outline that gives the net count under the contested tiles, or None if that is 1 under them all."""

    def likeness(self) -> tuple[Array, Array]:
        """Return the corners and weights of some tiles that have every symmetry of the whole patch."""


class Supertiles(Protocol):
    """The supertiles of a patch that was grown by a substitution."""

    def supertiles_at(self, level: int) -> Placed:
        """Return those that reach the patch, so many levels up."""

    def borders_of(self, supertiles: Placed, level: int) -> Array:
        """Return the two ends of each step round some of them."""

    def chords_of(self, supertiles: Placed, level: int) -> Array:
        """Return the two ends of each of their sides."""

    def uncropped_outline(self, most: int) -> Outline | None:
        """Return the outline of the whole patch, if it is known and has at most so many steps."""
