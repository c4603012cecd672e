"""A block that fails, laid out in floats, so that the mistake can be found and drawn."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import attrs

from rhomblang.compiler.children.sketches import TileOutline
from rhomblang.errors import Diagnostic, Span
from rhomblang.language.syntax import Statement
from rhomblang.model.numbers.columns import Array
from rhomblang.model.numbers.geometry import areas
from rhomblang.model.numbers.tolerances import ROUNDING


class LaidChild(NamedTuple):
    """One that `is_loose` was sketched, and lies where it was written, since no exact place was found for it."""

    tile: TileOutline
    corners: Array
    span: Span
    sign: int = 1
    is_loose: bool = False


class LaidBlock(NamedTuple):
    """`what` names the `parent` in a message. `tiles` are all those that a child could be."""

    what: str
    parent: TileOutline
    children: Sequence[LaidChild]
    tiles: Sequence[TileOutline]
    statement: Statement
    # Whether its children could be written by their corners, which they cannot where shapes change with the level.
    takes_corners: bool = True

    @property
    def is_signed(self) -> bool:
        return any(
            child.sign < 0 or (not child.is_loose and areas(child.corners) < ROUNDING) for child in self.children
        )


@attrs.frozen
class BlockDiagnostic(Diagnostic):
    """One that can be drawn. `gaps` and `overlaps` are shapely polygons."""

    block: LaidBlock = attrs.field(kw_only=True, eq=False, repr=False)
    gaps: Array = attrs.field(kw_only=True, eq=False, repr=False)
    overlaps: Array = attrs.field(kw_only=True, eq=False, repr=False)
