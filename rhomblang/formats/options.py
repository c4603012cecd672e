"""How a patch is to be written, apart from the format."""

from __future__ import annotations

import os

import attrs

from rhomblang.drawing.extras import Extras
from rhomblang.drawing.page import Layout, millimetres_of
from rhomblang.drawing.tile_colors import TileColors
from rhomblang.drawing.views import VIEWS
from rhomblang.engine.tiles.placements import prototiles_by_type
from rhomblang.engine.tiles.tileset import TileSet
from rhomblang.errors import LimitError, RhombError, suggestion
from rhomblang.formats.data.csv import TABLES
from rhomblang.language.source import path_of
from rhomblang.model.numbers.tolerances import DISTINCT

# In edge lengths. A finer wall, frame or solid would be lost in rounding.
_FINEST = DISTINCT
_WIDEST = 10**6


def _signed_length(value: str | float, what: str) -> float:
    text = str(value).strip()
    is_negative = text.startswith(("-", "−"))
    return -float(millimetres_of(text[1:], what)) if is_negative else float(millimetres_of(value, what))


def _positive_length(value: str | float | None, what: str) -> float | None:
    if value is None:
        return None
    if (length := _signed_length(value, what)) <= 0:
        raise RhombError(f"{what} must be above 0, not {value}")
    return length


def _allowance(value: str | float | None) -> float | None:
    return None if value is None else _signed_length(value, "the allowance")


def _thickness(value: str | float | None) -> float | None:
    return _positive_length(value, "the thickness")


def wall_and_tray(wall: str | float | None, frame: str | float | None) -> Extras:
    return Extras(wall=_positive_length(wall, "a wall") or 0, tray=_positive_length(frame, "a frame") or 0)


def extras_of(
    patch: TileSet,
    *,
    own_colors: TileColors | None = None,
    motif: str | os.PathLike[str] | None = None,
    image: str | os.PathLike[str] | None = None,
    wall: str | float | None = None,
    frame: str | float | None = None,
) -> Extras:
    """From the options as they are given. The readers of drawings and photographs are slow to load."""
    extras = attrs.evolve(wall_and_tray(wall, frame), own_colors=own_colors)
    if image is not None:
        from rhomblang.formats.art.photos import read_photo

        if own_colors:
            raise RhombError("`colors` and `image` both give the tiles their colours", "give only one")
        extras = attrs.evolve(extras, photo=read_photo(path_of(image)))
    if motif is not None:
        from rhomblang.formats.art.motif_reader import read_motifs

        extras = attrs.evolve(extras, motifs=read_motifs(path_of(motif), prototiles_by_type(patch.shapes)))
    return extras


@attrs.frozen
class Options:
    """Lengths may be given as text with a unit, and are kept in millimetres."""

    layout: Layout = attrs.field(factory=Layout)
    view: str = attrs.field(default="net", kw_only=True)
    resolve: bool = attrs.field(default=False, kw_only=True)
    table: str = attrs.field(default="vertices", kw_only=True)
    allowance: float | None = attrs.field(default=None, kw_only=True, converter=_allowance)
    thickness: float | None = attrs.field(default=None, kw_only=True, converter=_thickness)
    extras: Extras = attrs.field(factory=Extras, kw_only=True)

    def __attrs_post_init__(self) -> None:
        for name, value, choices in (("view", self.view, VIEWS), ("table", self.table, TABLES)):
            if value not in choices:
                raise RhombError(f"`{value}` is not a {name}", suggestion(str(value), choices))

    def check_lengths(self, scale: float) -> None:
        """Their limits go by the length of an edge, which is `scale` mm."""
        lengths = {
            "a wall": (self.extras.wall, _FINEST),
            "a frame": (self.extras.tray, _FINEST),
            "a thickness": (self.thickness, _FINEST),
            "an allowance": (self.allowance, 0),
        }
        for what, (length, least) in lengths.items():
            if length and not least <= abs(length) / scale <= _WIDEST:
                message = f"{what} of {length:.4g} mm is outside the limits of {least:g} and {_WIDEST:,} edges"
                raise LimitError(message, f"an edge is {scale:.4g} mm here; change the one or the other")
