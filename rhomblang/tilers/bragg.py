"""The test for Bragg peaks, for any source of tiles."""

from __future__ import annotations

from rhomblang.analysis.bragg import BraggTest
from rhomblang.errors import LimitError
from rhomblang.model.settings import Settings
from rhomblang.tilers.tiler import Tiler


def bragg_test_of(tiler: Tiler, settings: Settings) -> BraggTest:
    if settings.wrap:
        return BraggTest(None, "this is one cell of a periodic approximant, and not the rule's own tiling")
    if settings.shuffle:
        return BraggTest(None, "this patch is shuffled, and is not the rule's own tiling")
    try:
        info = tiler.info(Settings(settings.name, settings.start, 0))
    except LimitError as error:
        return BraggTest(None, f"the test for Bragg peaks was not made: {error.diagnostics[0].message}")
    return BraggTest(info["bragg_peaks_possible"], info["diffraction"])
