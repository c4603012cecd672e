"""A source of tiles: all that is the same whether they come from a substitution or from a multigrid."""

from __future__ import annotations

import abc
import functools
from typing import ClassVar

import attrs

from rhomblang.model.numbers.space import Space
from rhomblang.model.rules.prototiles import Edge, Prototile


@attrs.frozen(slots=False, kw_only=True)
class TileSource(abc.ABC):
    """Directions are multiples of π/n."""

    # The class that makes its tiles and reports on it, as `module:name`.
    tiler: ClassVar[str]

    n: int
    edges: tuple[Edge, ...]
    prototiles: tuple[Prototile, ...] = ()

    @property
    def order(self) -> int:
        """The number of directions."""
        return 2 * self.n

    @property
    @abc.abstractmethod
    def space(self) -> Space:
        """What the integers of a point mean."""

    @property
    @abc.abstractmethod
    def inflation(self) -> float:
        """L, the factor by which each generation enlarges the patch. It is 1 where there are no generations."""

    @functools.cached_property
    @abc.abstractmethod
    def undirected(self) -> frozenset[int]:
        """The edge types whose arrows mean nothing."""

    @property
    def is_random(self) -> bool:
        """Whether its tiles depend on the key `random`."""
        return False

    def seeded(self, random: int) -> TileSource:
        """Return the source whose tiles are those for this value of the key `random`."""
        return self

    @property
    def corners_on_sides(self) -> bool:
        """Whether a corner may lie on a neighbour's side."""
        return False

    @functools.cached_property
    def tile_scale(self) -> float:
        """A length for margins: 1, unless every tile is smaller than that, and then the width of the largest."""
        return 1
