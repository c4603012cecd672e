"""Drawing a block that fails, in place of the picture that was asked for."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from rhomblang.cli import options

if TYPE_CHECKING:
    from rhomblang.drawing.page import Layout
    from rhomblang.errors import RhombError


def draw_failing_blocks(error: RhombError, outputs: Sequence[Path], layout: Layout, suffix: str | None = None) -> None:
    """Draw the blocks that fail, if the error is about any.

    With no outputs, the files are named for the rule and a suffix, if there is one.
    """
    from rhomblang.drawing.figures.blocks import draw_blocks
    from rhomblang.formats.saving import picture_files

    place = error.diagnostics[0].span
    if not outputs and suffix and place:
        outputs = options.default_outputs(place.source, suffix)
    if outputs and (picture := draw_blocks(error.diagnostics, layout)):
        with picture_files(outputs) as save:
            save(picture)
        options.say_written(outputs, err=True)
