"""The one place where the engine asks what a source of tiles is. All that follows is the same for both."""

from __future__ import annotations

import contextlib
import functools
from collections.abc import Callable
from typing import Protocol

from rhomblang.engine.multigrid.grid_plane import GridPlane
from rhomblang.engine.plane.choosing import plane_of
from rhomblang.engine.plane.location import PlaneLocator
from rhomblang.engine.plane.spine import SpineTiling
from rhomblang.engine.planning.from_start import plan_patch, with_enough_generations
from rhomblang.engine.supertiles.hierarchy import Hierarchy
from rhomblang.engine.tiles.grown import GrownTiles
from rhomblang.engine.tiles.picked import PickedTiles
from rhomblang.engine.tiles.shapes import Shapes
from rhomblang.engine.tiles.tileset import TileSet
from rhomblang.errors import Diagnostic, LimitError, RhombError
from rhomblang.model.numbers.columns import Array
from rhomblang.model.rules.multigrid import Multigrid
from rhomblang.model.rules.substitution import Substitution
from rhomblang.model.rules.tile_source import TileSource
from rhomblang.model.settings import MAX_TILES, Point, Settings, Start


class WholePlane(Protocol):
    """One fixed tiling with no edge."""

    def window(self, settings: Settings, max_tiles: int) -> tuple[GrownTiles, list[Diagnostic]]: ...

    def picked(self, settings: Settings, ids: Array) -> TileSet:
        """Just these tiles, in this order."""

    def ids_at(self, floats: Array, exact: Callable[[int], Point]) -> Array: ...


class _SubstitutionPlane:
    def __init__(self, rule: Substitution, start: Start) -> None:
        self._rule, self._tiling = rule, plane_of(rule, start)

    @property
    def _numbered(self) -> SpineTiling:
        if not isinstance(self._tiling, SpineTiling):
            raise RhombError("the tiles of this plane are signed, and have no ids", "use `window`, and its `locate`")
        return self._tiling

    @functools.cached_property
    def _locator(self) -> PlaneLocator:
        return PlaneLocator(self._numbered)

    def window(self, settings: Settings, max_tiles: int) -> tuple[GrownTiles, list[Diagnostic]]:
        return plan_patch(self._rule, settings, max_tiles, tiling=self._tiling)

    def picked(self, settings: Settings, ids: Array) -> TileSet:
        root = self._numbered.root_with(int(ids.max(initial=0)), generations=settings.style.ancestor)
        return PickedTiles(root, settings, ids)

    def ids_at(self, floats: Array, exact: Callable[[int], Point]) -> Array:
        return self._locator.ids_at(floats, exact)


def _substitution(source: TileSource) -> Substitution:
    assert isinstance(source, Substitution)
    return source


def grow(source: TileSource, settings: Settings, max_tiles: int = MAX_TILES) -> tuple[GrownTiles, list[Diagnostic]]:
    """A patch whose tiles are not made yet, and any warnings."""
    if isinstance(source, Multigrid):
        return GridPlane(source).window(settings, max_tiles)
    return plan_patch(_substitution(source), settings, max_tiles)


def whole_plane(source: TileSource, start: Start) -> WholePlane:
    return GridPlane(source) if isinstance(source, Multigrid) else _SubstitutionPlane(_substitution(source), start)


def shapes_of(source: TileSource, start: Start) -> Shapes:
    """Of the tiles that a start leads to."""
    return (
        GridPlane(source).shapes if isinstance(source, Multigrid) else Hierarchy(_substitution(source), start).shapes(0)
    )


def as_grown(source: TileSource, settings: Settings) -> Settings:
    """The settings that a file of one's own would need, to give the patch that these give."""
    # A patch that is past a limit can still be printed.
    with contextlib.suppress(LimitError):
        if isinstance(source, Substitution):
            return with_enough_generations(source, settings)
    return settings
