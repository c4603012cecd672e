"""Every option that `rhomblang run` and `Patch.save` take, once.

The flags, the keywords, their help and the warning for no effect all follow from these fields. `rhomblang --help` reads
them, so nothing that is slow to load is imported here.
"""

from __future__ import annotations

import dataclasses
import enum
from typing import TYPE_CHECKING, Any, NamedTuple

from rhomblang.model.aspects import Aspect

if TYPE_CHECKING:
    from fractions import Fraction

    from rhomblang.drawing.ornament.photo import Photo
    from rhomblang.formats.art.inputs import MotifFile
    from rhomblang.formats.art.stencils import Stencil

VIEWS = ("net", "signed", "lines", "parts")
TABLES = ("vertices", "edges", "tiles", "placements")


class Takes(enum.Enum):
    """The sort of value that an option takes. That decides how it is read, and how an editor should offer it."""

    WORD = enum.auto()
    NOTHING = enum.auto()
    NUMBER = enum.auto()
    PIXELS = enum.auto()
    PAGE = enum.auto()
    # The lengths of a page are kept exactly, since a crop may be worked out from them.
    EXACT_LENGTH = enum.auto()
    POSITIVE_LENGTH = enum.auto()
    SIGNED_LENGTH = enum.auto()
    # One or several, each perhaps after the name of a type.
    DRAWINGS = enum.auto()
    STENCIL = enum.auto()
    PHOTO = enum.auto()
    # One for each tile, which only a program can give.
    VALUES = enum.auto()


class Option(NamedTuple):
    """`noun` is what an error calls a length. `metavar` stands for the value in the help."""

    takes: Takes
    meaning: str
    example: str = ""
    metavar: str = "LENGTH"
    words: tuple[str, ...] = ()
    default: Any = None
    noun: str = ""
    affects: Aspect | None = None


def option_field(takes: Takes, meaning: str, example: str = "", **details: Any) -> Any:
    option = Option(takes, meaning, example, **details)
    return dataclasses.field(default=option.default, metadata={"option": option})


@dataclasses.dataclass(frozen=True, kw_only=True, eq=False)
class SaveOptions:
    """How a patch is to be written, apart from the format. Lengths are in millimetres, and None means not given."""

    size: tuple[int, ...] | None = option_field(
        Takes.PIXELS, "The PNG's longer side, or such as 1920x1080.  [default: 1600]", "300", metavar="PX"
    )
    dpi: float | None = option_field(
        Takes.NUMBER, "The PNG's resolution.  [default: 300 with --page]", "40", metavar="N"
    )
    page: tuple[Fraction, Fraction] | None = option_field(
        Takes.PAGE, "Such as A3, A3-landscape, letter or 600x400mm.", "A5", metavar="SIZE"
    )
    margin: Fraction | None = option_field(Takes.EXACT_LENGTH, "Such as 10mm or 0.5in.", "4mm", noun="the margin")
    edge_length: Fraction | None = option_field(
        Takes.EXACT_LENGTH, "Such as 20mm. With --page, fills the sheet.", "6mm", noun="the edge"
    )
    crop_to: Stencil | None = option_field(
        Takes.STENCIL, "Crop to what a drawing fills, at its own size.", "shape.svg", metavar="SHAPE.svg"
    )
    view: str = option_field(
        Takes.WORD,
        "The net result, the raw signed tiles, each edge once for a cutter, or each different part once.",
        "lines",
        words=VIEWS,
        default="net",
    )
    allowance: float | None = option_field(
        Takes.SIGNED_LENGTH,
        "Grow each part, for a kerf or a seam, as in 0.15mm. Below 0, shrink it.",
        "0.4mm",
        noun="the allowance",
    )
    motif: tuple[MotifFile, ...] | None = option_field(
        Takes.DRAWINGS,
        "Put a drawing or a bitmap on every tile, or on one type, as in kite=cat.svg. May be repeated.",
        "drawing.svg",
        metavar="[TYPE=]FILE",
        affects=Aspect.ART,
    )
    image: Photo | None = option_field(
        Takes.PHOTO,
        "Colour each tile from a photograph that covers the crop.",
        "photo.png",
        metavar="PHOTO",
        affects=Aspect.OWN_COLORS,
    )
    wall: float | None = option_field(
        Takes.POSITIVE_LENGTH,
        "Walls this wide along the edges, in place of the tiles; or cutters for parts.",
        "0.5mm",
        noun="a wall",
        affects=Aspect.SURROUND,
    )
    frame: float | None = option_field(
        Takes.POSITIVE_LENGTH,
        "Add the tray that the pieces lie in, with a rim this wide.",
        "7mm",
        noun="a frame",
        affects=Aspect.SURROUND,
    )
    thickness: float | None = option_field(
        Takes.POSITIVE_LENGTH, "Of the solids.  [default: 3mm]", "5mm", noun="the thickness"
    )
    rise: float | None = option_field(
        Takes.POSITIVE_LENGTH,
        "How much higher `height_by` makes the highest solids.  [default: 5mm]",
        "2mm",
        noun="the rise",
        affects=Aspect.HEIGHT,
    )
    resolve: bool = option_field(Takes.NOTHING, "Add to data the pieces that negative tiles leave.", default=False)
    table: str = option_field(Takes.WORD, "What a CSV lists.", "tiles", words=TABLES, default="vertices")
    colors: Any = option_field(Takes.VALUES, "A colour or a number for each tile.", affects=Aspect.OWN_COLORS)

    def given(self) -> list[str]:
        """List the names of the options that differ from their defaults."""
        return [name for name, option in OPTIONS.items() if not _is_default(getattr(self, name), option)]


def _is_default(value: Any, option: Option) -> bool:
    return value is None if option.default is None else bool(value == option.default)


OPTIONS: dict[str, Option] = {field.name: field.metadata["option"] for field in dataclasses.fields(SaveOptions)}
# A patch has been cropped by the time that it is saved, so in the library it is `grow` that takes the stencil.
SAVE_OPTIONS = tuple(name for name, option in OPTIONS.items() if option.takes is not Takes.STENCIL)
