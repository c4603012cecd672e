"""What can be asked of any source of tiles."""

from __future__ import annotations

import importlib
from collections.abc import Callable, Mapping
from typing import TYPE_CHECKING, Any, NamedTuple, Protocol

from rhomblang.engine.tiles.grown import GrownTiles
from rhomblang.engine.tiles.shapes import Shapes
from rhomblang.engine.tiles.tileset import TileSet
from rhomblang.engine.windows.window import Window
from rhomblang.errors import Diagnostic
from rhomblang.model.numbers.columns import Array
from rhomblang.model.rules.tile_source import TileSource
from rhomblang.model.settings import MAX_TILES, Point, Settings, Start

if TYPE_CHECKING:
    from rhomblang.engine.tiles.plane_table import FloatChildren, PlaneTable


class WholePlane(Protocol):
    """One fixed tiling with no edge."""

    def window(self, settings: Settings, max_tiles: int) -> tuple[GrownTiles, list[Diagnostic]]: ...

    def picked(self, settings: Settings, ids: Array) -> TileSet:
        """Return just these tiles, in this order."""

    def ids_at(self, floats: Array, exact: Callable[[int], Point]) -> Array: ...

    def table(self) -> PlaneTable:
        """Return what a walker in another language needs. It is a RhombError if the tiles have no ids."""

    def children_at(self, level: int) -> dict[int, FloatChildren]:
        """Return the children of each kind of supertile at a level, if there are any such."""


class Checked(NamedTuple):
    """What `check` found, as data and as text."""

    ok: bool
    data: dict[str, Any]
    text: str


class Offers(NamedTuple):
    """What an editor may offer for one rule. `fixed` are the keys that it makes no sense to change."""

    starts: list[str]
    supertile_levels: range
    variant: str | None
    subset: str
    fixed: list[str]
    let_range: tuple[float, float]


class Tiler(Protocol):
    """A new source of tiles needs a TileSource, a compiler that makes it, and one of these."""

    def grow(self, settings: Settings, max_tiles: int = MAX_TILES) -> tuple[GrownTiles, list[Diagnostic]]:
        """Plan a patch, and return it with any warnings. Its tiles are made when they are asked for."""

    def plane(self, start: Start) -> WholePlane: ...

    def panned(self, settings: Settings, max_tiles: int, shift: Point, window: Window) -> Settings:
        """Return settings that show a window of the same tiling, `shift` away from the centre of these settings' patch.

        Which tiling that is depends on the settings alone, and never on the window.
        """

    def shapes(self, start: Start) -> Shapes:
        """Return the shapes of the tiles that a start leads to."""

    def is_signed(self, start: Start) -> bool: ...

    def info(self, settings: Settings) -> dict[str, Any]: ...

    def info_text(self, info: Mapping[str, Any]) -> str: ...

    def check(self, settings: Settings, examples: int, seed: int) -> Checked: ...

    def text(self, settings: Settings, *, expanded: bool = False) -> str:
        """Print a file that gives the same patch. With `expanded`, it leaves nothing for the compiler to find."""

    def can_wrap(self) -> bool:
        """Say whether `wrap` works from any start."""

    def offers(self) -> Offers: ...


def tiler_of(source: TileSource) -> Tiler:
    """Load the tiler that the source names, so that a run pays only for the one that it needs."""
    module, _, name = source.tiler.partition(":")
    tiler: Tiler = getattr(importlib.import_module(module), name)(source)
    return tiler
