"""How a patch is to be written, apart from the format."""

from __future__ import annotations

import os

import attrs

from rhomblang.drawing.page import Layout, millimetres_of
from rhomblang.drawing.tile_colors import TileColors
from rhomblang.drawing.views import VIEWS, Extras
from rhomblang.engine.placements import prototiles_by_type
from rhomblang.engine.tileset import TileSet
from rhomblang.errors import RhombError, suggestion
from rhomblang.formats.csv import TABLES
from rhomblang.language.source import path_of


def _length(value: str | float | None, what: str, least: float) -> float | None:
    if value is None:
        return None
    text = str(value).strip()
    is_negative = text.startswith(("-", "−"))
    length = -float(millimetres_of(text[1:], what)) if is_negative else float(millimetres_of(value, what))
    if not least <= length <= 10**6:
        raise RhombError(f"{what} must be from {least:g} mm to a kilometre, not {value}")
    return length


def _allowance(value: str | float | None) -> float | None:
    return _length(value, "the allowance", -1000)


def _thickness(value: str | float | None) -> float | None:
    return _length(value, "the thickness", 0.001)


def wall_and_tray(wall: str | float | None, frame: str | float | None) -> Extras:
    return Extras(wall=_length(wall, "a wall", 0.01) or 0, tray=_length(frame, "a frame", 0.01) or 0)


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
        from rhomblang.formats.photos import read_photo

        if own_colors:
            raise RhombError("`colors` and `image` both give the tiles their colours", "give only one")
        extras = attrs.evolve(extras, photo=read_photo(path_of(image)))
    if motif is not None:
        from rhomblang.formats.motif_reader import read_motifs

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
