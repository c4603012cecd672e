"""How a patch is to be written, apart from the format."""

from __future__ import annotations

import attrs

from rhomblang.drawing.page import Layout, millimetres_of
from rhomblang.drawing.tile_colors import TileColors
from rhomblang.drawing.views import VIEWS
from rhomblang.errors import RhombError, suggestion
from rhomblang.formats.csv import TABLES


def _length(value: str | float | None, what: str, least: float) -> float | None:
    length = None if value is None else float(millimetres_of(value, what))
    if length is not None and not least <= length <= 10**6:
        raise RhombError(f"{what} must be from {least:g} mm to a kilometre, not {value}")
    return length


def _allowance(value: str | float | None) -> float | None:
    return _length(value, "the allowance", 0)


def _thickness(value: str | float | None) -> float | None:
    return _length(value, "the thickness", 0.001)


@attrs.frozen
class Options:
    """Lengths may be given as text with a unit, and are kept in millimetres."""

    layout: Layout = attrs.field(factory=Layout)
    view: str = attrs.field(default="net", kw_only=True)
    resolve: bool = attrs.field(default=False, kw_only=True)
    table: str = attrs.field(default="vertices", kw_only=True)
    allowance: float | None = attrs.field(default=None, kw_only=True, converter=_allowance)
    thickness: float | None = attrs.field(default=None, kw_only=True, converter=_thickness)
    own_colors: TileColors | None = attrs.field(default=None, kw_only=True)

    def __attrs_post_init__(self) -> None:
        for name, value, choices in (("view", self.view, VIEWS), ("table", self.table, TABLES)):
            if value not in choices:
                raise RhombError(f"`{value}` is not a {name}", suggestion(str(value), choices))
