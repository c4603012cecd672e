"""Options as they are given, read into SaveOptions, and what the drawing is told of those."""

from __future__ import annotations

import dataclasses
import re
from collections.abc import Mapping
from fractions import Fraction
from numbers import Real
from typing import Any

import attrs

from rhomblang.drawing.extras import Extras
from rhomblang.drawing.page import Layout
from rhomblang.drawing.tile_colors import tile_colors_of
from rhomblang.engine.tiles.placements import prototiles_by_type
from rhomblang.engine.tiles.tileset import TileSet
from rhomblang.errors import Diagnostic, LimitError, RhombError, suggestion, warn
from rhomblang.formats.options import OPTIONS, SaveOptions, Takes
from rhomblang.model.lengths import UNITS_HINT, count_of, length_of, lengths_of
from rhomblang.model.numbers.tolerances import DISTINCT
from rhomblang.option_names import option_name

# In edge lengths. A finer wall, frame or solid would be lost in rounding.
_FINEST = DISTINCT
_WIDEST = 10**6
# A page with no unit and no side over this many millimetres was probably meant in inches.
_DOUBTFUL_PAGE = 50

_A_SIDES = (1189, 841, 594, 420, 297, 210, 148, 105)
_PAGE_SIZES = {f"A{i}": f"{_A_SIDES[i + 1]}x{_A_SIDES[i]}" for i in range(7)}
_PAGE_SIZES |= {"letter": "8.5x11in", "legal": "8.5x14in", "tabloid": "11x17in"}


def millimetres_of(value: object, what: str) -> Fraction:
    """Read a length. A number is in millimetres; text may name its unit."""
    if (length := length_of(str(value))) is None:
        raise RhombError(f"`{str(value)[:40]}` is not a length for {what}", UNITS_HINT)
    return length.millimetres()


def _pair_text(value: object) -> str:
    return "x".join(map(str, value)) if isinstance(value, tuple | list) else str(value)


def page_size_of(page: object) -> tuple[Fraction, Fraction]:
    text = _pair_text(page)
    name, turned = re.subn(r"[\s_-]*landscape$", "", re.sub(r"[\s_-]*portrait$", "", text.strip().casefold()))
    sides = lengths_of({key.casefold(): size for key, size in _PAGE_SIZES.items()}.get(name, name))
    if sides is None or len(sides) != 2:
        hint = suggestion("", [*_PAGE_SIZES, "A3-landscape", "or a size such as 600x400mm"])
        raise RhombError(
            f"`{text[:40]}` is not a page size", UNITS_HINT if name[:1].isdigit() and "x" in name else hint
        )
    width, height = (side.millimetres() for side in sides)
    if not min(width, height) > 0:
        raise RhombError(f"the page {text} has no area", "give a size such as 600x400mm")
    if not sides[-1].unit and max(width, height) <= _DOUBTFUL_PAGE:
        message = f"the page {text} is read as {float(width):g} × {float(height):g} mm"
        warn(Diagnostic(message, f"write {name}in for inches, or {name}mm if that was meant"))
    return (max(width, height), min(width, height)) if turned else (width, height)


def pixels_of(size: object) -> tuple[int, ...]:
    """Read the longer side of an image, or its width and height."""
    parts = re.split("[x×]", _pair_text(size).casefold().replace("px", ""), maxsplit=1)
    return tuple(count_of(part, option_name("size")) for part in parts)


def _signed_length(value: object, what: str) -> float:
    text = str(value).strip()
    is_negative = text.startswith(("-", "−"))
    return -float(millimetres_of(text[1:], what)) if is_negative else float(millimetres_of(value, what))


def _read(name: str, value: Any) -> object:
    option = OPTIONS[name]
    match option.takes:
        case Takes.WORD if value not in option.words:
            raise RhombError(f"`{value}` is not a {name}", suggestion(str(value), option.words))
        case Takes.NOTHING:
            return bool(value)
        case Takes.PIXELS:
            return pixels_of(value)
        case Takes.PAGE:
            return page_size_of(value)
        case Takes.EXACT_LENGTH:
            return millimetres_of(value, option.noun)
        case Takes.SIGNED_LENGTH | Takes.POSITIVE_LENGTH:
            length = _signed_length(value, option.noun)
            if length <= 0 and option.takes is Takes.POSITIVE_LENGTH:
                raise RhombError(f"{option.noun} must be above 0, not {value}")
            return length
        case Takes.DRAWINGS if value != ():
            from rhomblang.formats.art.inputs import motif_files_of

            return motif_files_of(value) or None
        case Takes.DRAWINGS:
            return None
        case Takes.STENCIL:
            from rhomblang.formats.art.stencils import read_stencil

            return read_stencil(value)
        case Takes.PHOTO:
            # Pillow is slow to load.
            from rhomblang.formats.art.photos import read_photo

            return read_photo(value)
    return value


def _refuse_conflicts(options: SaveOptions, given: Mapping[str, object]) -> None:
    size = option_name("size")
    page = option_name("page")
    if options.size is not None and options.dpi is not None:
        raise RhombError(f"{size} and {option_name('dpi')} both set the size of the image", "give only one")
    numbers = {"size": options.size and max(options.size), "dpi": options.dpi, "edge_length": options.edge_length}
    for name, value in numbers.items():
        if value is not None and not (isinstance(value, Real) and 0 < float(value) < 10**9):
            raise RhombError(f"{option_name(name)} must be a number above 0 and below a billion, not {value}")
    if options.page and options.size and len(options.size) == 2:
        raise RhombError(f"{page} and a {size} with two sides both set the shape", f"give {size} only the longer side")
    if options.page and min(layout_of(options).inside_margins()) <= 0:
        hint = f"use a smaller {option_name('margin')}"
        raise RhombError(f"the margin leaves no space on the page {given['page']}", hint)
    if options.colors is not None and options.image:
        raise RhombError("`colors` and `image` both give the tiles their colours", "give only one")


def read_options(given: Mapping[str, object], defaults: SaveOptions | None = None) -> SaveOptions:
    """Read some options by their names. None leaves an option as it is in the defaults."""
    values: dict[str, Any] = {name: _read(name, value) for name, value in given.items() if value is not None}
    _refuse_conflicts(SaveOptions(**values), given)
    return dataclasses.replace(defaults or SaveOptions(), **values)


def check_lengths(options: SaveOptions, scale: float) -> None:
    """Refuse lengths that are out of all proportion to an edge, which is `scale` mm long."""
    for name, option in OPTIONS.items():
        least = {Takes.POSITIVE_LENGTH: _FINEST, Takes.SIGNED_LENGTH: 0}.get(option.takes)
        length = getattr(options, name)
        if least is not None and length and not least <= abs(length) / scale <= _WIDEST:
            message = f"{option.noun} of {length:.4g} mm is outside the limits of {least:g} and {_WIDEST:,} edges"
            raise LimitError(message, f"an edge is {scale:.4g} mm here; change the one or the other")


def layout_of(options: SaveOptions) -> Layout:
    return Layout(options.page, options.margin, options.edge_length, options.dpi, options.size)


def surround_of(options: SaveOptions) -> Extras:
    """Return just the walls and the tray, which are known before there is a patch."""
    return Extras(wall=options.wall or 0, tray=options.frame or 0)


def extras_of(options: SaveOptions, patch: TileSet) -> Extras:
    extras = attrs.evolve(surround_of(options), photo=options.image)
    if options.colors is not None:
        # Numbers run through the palette, if that is a list of one's own.
        palette = patch.facts.style.palette
        gradient = None if isinstance(palette, str) else palette
        extras = attrs.evolve(extras, own_colors=tile_colors_of(options.colors, len(patch), gradient))
    if options.motif is not None:
        # svgelements is slow to load.
        from rhomblang.formats.art.motif_reader import read_motifs

        extras = attrs.evolve(extras, motifs=read_motifs(options.motif, prototiles_by_type(patch.shapes)))
    return extras
