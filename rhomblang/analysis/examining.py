"""`info`, `check` and the test for Bragg peaks, for either source of tiles."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

from rhomblang.analysis import reports
from rhomblang.analysis.bragg import BraggTest
from rhomblang.analysis.info import describe
from rhomblang.errors import LimitError
from rhomblang.model.rules.multigrid import Multigrid
from rhomblang.model.rules.substitution import Substitution
from rhomblang.model.rules.tile_source import TileSource
from rhomblang.model.settings import Settings

if TYPE_CHECKING:
    from rhomblang.analysis.check import Report
    from rhomblang.analysis.multigrids import GridReport


def info_of(source: TileSource, settings: Settings) -> dict[str, Any]:
    if isinstance(source, Multigrid):
        from rhomblang.analysis.multigrids import describe_grid

        return describe_grid(source, settings)
    assert isinstance(source, Substitution)
    return describe(source, settings)


def report_of(source: TileSource, settings: Settings, examples: int, seed: int) -> Report | GridReport:
    from rhomblang.analysis.check import check
    from rhomblang.analysis.multigrids import check_grid

    if isinstance(source, Multigrid):
        return check_grid(source, settings)
    assert isinstance(source, Substitution)
    return check(source, settings, examples, seed)


def bragg_test_of(source: TileSource, settings: Settings) -> BraggTest:
    if settings.wrap:
        return BraggTest(None, "this is one cell of a periodic approximant, and not the rule's own tiling")
    try:
        info = info_of(source, Settings(settings.name, settings.start, 0))
    except LimitError as error:
        return BraggTest(None, f"the test for Bragg peaks was not made: {error.diagnostics[0].message}")
    return BraggTest(info["bragg_peaks_possible"], info["diffraction"])


def info_text(data: Mapping[str, Any]) -> str:
    return reports.grid_info_text(data) if "multigrid" in data else reports.info_text(data)


def report_text(report: Report | GridReport) -> str:
    from rhomblang.analysis.multigrids import GridReport

    return reports.grid_report_text(report) if isinstance(report, GridReport) else reports.report_text(report)
