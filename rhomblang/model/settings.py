"""Which part of a rule's tiling to make, and how it should look."""

from __future__ import annotations

from collections.abc import Mapping
from fractions import Fraction

import attrs

from rhomblang.errors import Span
from rhomblang.model.lengths import Length

MAX_GENERATIONS = 1000
MAX_TILES = 50_000_000
BORDERS = ("touch", "inside", "solid", "clip")
# What `color` can name, besides a type of tile.
COLORED_PARTS = ("negative", "arcs", "arrows", "outlines")

Point = tuple[Fraction, Fraction]


@attrs.frozen
class Start:
    kind: int
    star: bool = False


@attrs.frozen
class Crop:
    """`size` is (R,) for a disc, (W, H) for a rect, and () for the largest disc or square that fits."""

    shape: str = "none"
    size: tuple[Fraction, ...] = ()


@attrs.frozen
class Style:
    """Colours are `#rrggbb` or `#rrggbbaa`. None leaves the choice to the picture."""

    palette: str | tuple[str, ...] = "dusk"
    colors: tuple[tuple[str, str], ...] = ()
    color_by: str = "type"
    ancestor: int = 0
    stroke_color: str | None = None
    stroke_width: Length | None = None
    background: str | None = None
    decorate: str = "none"
    outlines: int = 0


@attrs.frozen
class Settings:
    name: str
    start: Start
    generations: int | None = None
    crop: Crop = Crop()
    center: Point | None = None
    seed: int | None = None
    border: str = "touch"
    style: Style = Style()
    # Where each key's value was written, for errors that only show once a patch is planned.
    places: Mapping[str, Span] = attrs.field(factory=dict, eq=False, repr=False)
