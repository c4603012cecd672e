"""The one planner. Every patch is planned here, whatever it is cut from, and none of its tiles is made yet."""

from __future__ import annotations

from typing import Protocol, TypeVar

from rhomblang.engine.planning.estimates import refuse_large_solid
from rhomblang.engine.planning.request import prepared, unused_keys
from rhomblang.engine.planning.site import Site
from rhomblang.engine.tiles.grown import GrownTiles
from rhomblang.errors import Diagnostic
from rhomblang.model.rules.tile_source import TileSource
from rhomblang.model.settings import Settings

_Site = TypeVar("_Site", bound=Site)
_Tiles = TypeVar("_Tiles", bound=GrownTiles, covariant=True)


class Ground(Protocol[_Site, _Tiles]):
    """Something that patches are cut from: the supertiles of a start, the plane of a substitution, or a multigrid."""

    @property
    def source(self) -> TileSource: ...

    def site(self, settings: Settings, max_tiles: int) -> _Site:
        """Choose all that the settings leave open. A patch of over `max_tiles` is refused."""

    def tiles_at(self, site: _Site) -> _Tiles: ...


def cut_patch(ground: Ground[_Site, _Tiles], settings: Settings, max_tiles: int) -> tuple[GrownTiles, list[Diagnostic]]:
    """Return the patch that the settings ask for, and any warnings."""
    patch, warnings = cut_unshuffled(ground, settings, max_tiles)
    if not settings.shuffle:
        return patch, warnings
    from rhomblang.engine.shuffling.tiles import ShuffledTiles

    shuffled = ShuffledTiles(patch)
    return shuffled, warnings + shuffled.warnings


def cut_unshuffled(
    ground: Ground[_Site, _Tiles], settings: Settings, max_tiles: int
) -> tuple[_Tiles, list[Diagnostic]]:
    settings, warnings = prepared(settings)
    site = ground.site(settings, max_tiles)
    if site.window and settings.border == "solid":
        refuse_large_solid(site.predicted, ground.source, settings)
    return ground.tiles_at(site), [*warnings, *unused_keys(site.settings), *site.warnings]
