"""The tiler of a substitution. Most runs only grow a patch, so all else is loaded when it is asked for."""

from __future__ import annotations

import contextlib
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any, NamedTuple

from rhomblang.compiler.keys.patch import possible_starts
from rhomblang.engine.planning.from_start import with_enough_generations
from rhomblang.engine.planning.planner import cut_patch
from rhomblang.engine.planning.substitutions import SubstitutionGround, plan_patch
from rhomblang.engine.supertiles.census import Census
from rhomblang.engine.supertiles.hierarchy import Hierarchy
from rhomblang.engine.supertiles.wrapping import kinds_that_wrap
from rhomblang.engine.tiles.grown import GrownTiles
from rhomblang.engine.tiles.shapes import Shapes
from rhomblang.engine.windows.window import Window
from rhomblang.errors import Diagnostic, LimitError
from rhomblang.model.rules.substitution import Substitution
from rhomblang.model.settings import MAX_TILES, Point, Settings, Start
from rhomblang.tilers.tiler import Checked, Offers, WholePlane

if TYPE_CHECKING:
    from rhomblang.analysis.check import Report

_HIGHEST_OFFERED_LEVEL = 3


def checked(report: Report) -> Checked:
    from rhomblang.analysis.reports import report_text

    return Checked(report.ok, report.as_data(), report_text(report))


class SubstitutionTiler(NamedTuple):
    rule: Substitution

    def grow(self, settings: Settings, max_tiles: int = MAX_TILES) -> tuple[GrownTiles, list[Diagnostic]]:
        return cut_patch(SubstitutionGround(self.rule), settings, max_tiles)

    def plane(self, start: Start) -> WholePlane:
        from rhomblang.engine.plane.whole import SubstitutionPlane

        return SubstitutionPlane(self.rule, start)

    def panned(self, settings: Settings, max_tiles: int, shift: Point, window: Window) -> Settings:
        from rhomblang.engine.planning.panning import place_in_tiling

        home = plan_patch(self.rule, settings, max_tiles)[0].plan
        return place_in_tiling(home.hierarchy.original.rule, settings, home, shift, window)

    def shapes(self, start: Start) -> Shapes:
        return Hierarchy(self.rule, start).shapes(0)

    def is_signed(self, start: Start) -> bool:
        return Census(self.rule, start.kind).signed

    def info(self, settings: Settings) -> dict[str, Any]:
        from rhomblang.analysis.info import describe

        return describe(self.rule, settings)

    def info_text(self, info: Mapping[str, Any]) -> str:
        from rhomblang.analysis.reports import info_text

        return info_text(info)

    def check(self, settings: Settings, examples: int, seed: int) -> Checked:
        from rhomblang.analysis.check import check

        return checked(check(self.rule, settings, examples, seed))

    def text(self, settings: Settings, *, expanded: bool = False) -> str:
        from rhomblang.compiler.printing import substitution_text

        # A copy of a shipped rule keeps its generations, so it must be given those that are really used. A patch that
        # is past a limit can still be printed.
        with contextlib.suppress(LimitError):
            settings = with_enough_generations(self.rule, settings)
        return substitution_text(self.rule, settings, expanded=expanded)

    def can_wrap(self) -> bool:
        return next(kinds_that_wrap(self.rule), None) is not None

    def offers(self) -> Offers:
        rule = self.rule
        return Offers(
            starts=possible_starts(rule),
            supertile_levels=range(1 - rule.finish_levels, _HIGHEST_OFFERED_LEVEL + 1),
            variant=" ".join(rule.paper.schedule) if rule.paper else None,
            subset=rule.subset,
            # The directions of named tiles hold for one n only.
            fixed=[] if rule.paper else ["n", "subset"],
            let_range=(0.05, 3),
        )
