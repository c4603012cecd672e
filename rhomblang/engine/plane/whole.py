"""A substitution's plane, as the library uses it: its windows, its tiles by id, and the tile at any point."""

from __future__ import annotations

import functools
from collections.abc import Callable

from rhomblang.engine.plane.choosing import plane_of
from rhomblang.engine.plane.jumps import float_children
from rhomblang.engine.plane.location import PlaneLocator
from rhomblang.engine.plane.spine import SpineTiling
from rhomblang.engine.plane.table import substitution_table
from rhomblang.engine.planning.planner import cut_patch
from rhomblang.engine.planning.substitutions import SubstitutionGround
from rhomblang.engine.tiles.grown import GrownTiles
from rhomblang.engine.tiles.picked import PickedTiles
from rhomblang.engine.tiles.plane_table import FloatChildren, PlaneTable
from rhomblang.engine.tiles.tileset import TileSet
from rhomblang.errors import Diagnostic, RhombError
from rhomblang.model.numbers.columns import Array
from rhomblang.model.rules.substitution import Substitution
from rhomblang.model.settings import Point, Settings, Start


class SubstitutionPlane:
    def __init__(self, rule: Substitution, start: Start) -> None:
        self._rule = rule
        self._tiling = plane_of(rule, start)

    @property
    def _numbered(self) -> SpineTiling:
        if not isinstance(self._tiling, SpineTiling):
            raise RhombError("the tiles of this plane are signed, and have no ids", "use `window`, and its `locate`")
        return self._tiling

    @functools.cached_property
    def _locator(self) -> PlaneLocator:
        return PlaneLocator(self._numbered)

    def window(self, settings: Settings, max_tiles: int) -> tuple[GrownTiles, list[Diagnostic]]:
        return cut_patch(SubstitutionGround(self._rule, self._tiling), settings, max_tiles)

    def picked(self, settings: Settings, ids: Array) -> TileSet:
        root = self._numbered.root_with(int(ids.max(initial=0)), generations=settings.style.ancestor)
        return PickedTiles(root, settings, ids)

    def ids_at(self, floats: Array, exact: Callable[[int], Point]) -> Array:
        return self._locator.ids_at(floats, exact)

    def table(self) -> PlaneTable:
        if not isinstance(self._tiling, SpineTiling):
            message = "this plane cannot travel: its tiles are signed, and so have no ids"
            raise RhombError(message, "`rhomblang run` draws any window of it")
        if self._rule.is_random:
            message = "this plane cannot travel: its supertiles draw their blocks at random, and a table holds only one"
            raise RhombError(message, "`rhomblang run` draws any window of it")
        return substitution_table(self._tiling)

    def children_at(self, level: int) -> dict[int, FloatChildren]:
        hierarchy = self._tiling.hierarchy
        return {kind: float_children(hierarchy, kind, level) for kind in hierarchy.kinds}
