"""The tiler of a multigrid. Most runs only grow a patch, so the analysis is loaded when it is asked for."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any, NamedTuple

import attrs

from rhomblang.compiler.printing import multigrid_text
from rhomblang.engine.multigrid.grid_plane import GridPlane
from rhomblang.engine.tiles.grown import GrownTiles
from rhomblang.engine.tiles.shapes import Shapes
from rhomblang.engine.windows.window import Window
from rhomblang.errors import Diagnostic
from rhomblang.model.rules.multigrid import Multigrid
from rhomblang.model.settings import MAX_TILES, Point, Settings, Start
from rhomblang.tilers.tiler import Checked, Offers, WholePlane


class GridTiler(NamedTuple):
    grid: Multigrid

    def grow(self, settings: Settings, max_tiles: int = MAX_TILES) -> tuple[GrownTiles, list[Diagnostic]]:
        return GridPlane(self.grid).window(settings, max_tiles)

    def plane(self, start: Start) -> WholePlane:
        return GridPlane(self.grid)

    def panned(self, settings: Settings, max_tiles: int, shift: Point, window: Window) -> Settings:
        x, y = GridPlane(self.grid).site(settings, max_tiles).center
        return attrs.evolve(settings, center=(x + shift[0], y + shift[1]))

    def shapes(self, start: Start) -> Shapes:
        return GridPlane(self.grid).shapes

    def is_signed(self, start: Start) -> bool:
        return False

    def info(self, settings: Settings) -> dict[str, Any]:
        from rhomblang.analysis.multigrids import describe_grid

        return describe_grid(self.grid, settings)

    def info_text(self, info: Mapping[str, Any]) -> str:
        from rhomblang.analysis.reports import grid_info_text

        return grid_info_text(info)

    def check(self, settings: Settings, examples: int, seed: int) -> Checked:
        from rhomblang.analysis.multigrids import check_grid
        from rhomblang.analysis.reports import grid_report_text

        report = check_grid(self.grid, settings)
        return Checked(report.ok, report.as_data(), grid_report_text(report))

    def text(self, settings: Settings, *, expanded: bool = False) -> str:
        return multigrid_text(self.grid, settings, expanded=expanded)

    def can_wrap(self) -> bool:
        return self.grid.cell_size is not None

    def offers(self) -> Offers:
        return Offers(
            starts=["plane"],
            supertile_levels=range(0),
            variant=None,
            subset="all",
            fixed=["generations", "n", "subset"],
            let_range=(-1, 1),
        )
