"""Which part of a rule's tiling to make, and how it should look."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from fractions import Fraction
from typing import Any

import attrs

from rhomblang.errors import Span
from rhomblang.model.lengths import UNITS, Length
from rhomblang.model.motifs import Motif

MAX_GENERATIONS = 1000
MAX_SWEEPS = 100_000
MAX_TILES = 50_000_000
# In edge lengths: the least size of a crop, and the farthest that a point of a polygon may be from its (0, 0).
SMALLEST_CROP = Fraction(1, 10**6)
MAX_COORDINATE = 10**6
BORDERS = ("touch", "inside", "solid", "clip")
VERTICES = ("all", "corners")
SIDES = ("straight", "curved", "jigsaw")
# The decorations that run on from tile to tile as bands.
STRANDS = ("truchet", "straps")
# Those that lie on the vertices and the edges of the graph, and not on the tiles.
SPOTS = ("dots", "bars")
DECORATIONS = ("none", "arrows", "arcs", "labels", *STRANDS, *SPOTS)
# The tests of `merge … by`. The first two look at a photograph.
PHOTO_TESTS = ("darkness", "detail")
MERGE_TESTS = (*PHOTO_TESTS, "distance", "chance")
HEIGHTS = ("none", "color", "random", "roof")
# What `color` can name, besides a type of tile.
COLORED_PARTS = ("negative", "arcs", "arrows", "outlines", "labels", *STRANDS, *SPOTS)

Point = tuple[Fraction, Fraction]


@attrs.frozen
class Start:
    """One tile, or a star of them. With a `plane`, it is that tiling of the whole plane, by the tile's descendants."""

    kind: int
    star: bool = False
    plane: int | None = attrs.field(default=None, kw_only=True)

    def written(self, tile_name: str) -> str:
        """Write it as the value of `start`."""
        return f"{'star' if self.star else 'tile'} {tile_name}" if self.plane is None else f"plane {self.plane}"


@attrs.frozen
class Crop:
    """`size` is (R,) for a disc, (W, H) for a rect, x and y in turn for a polygon, and () for the largest that fits.

    `unit` is that of the sizes, until they are turned into edge lengths. `measured` is true after that.

    The crop of a drawing has the shape `region`. It is `drawn` in edge lengths, and its size is that of its box.
    """

    shape: str = "none"
    size: tuple[Fraction, ...] = ()
    unit: str = ""
    measured: bool = False
    # The window of a drawing needs shapely, which the engine does without. So such a crop brings a function that
    # makes its window, given `rotate`.
    make_window: Callable[[Fraction], Any] | None = None

    @property
    def is_room(self) -> bool:
        """Whether it is something real to be tiled: a polygon, or a crop that was given in units."""
        return self.measured or self.shape == "polygon"

    def in_edges(self, edge_length: Fraction) -> Crop:
        """Return the crop in edge lengths, for edges of so many millimetres."""
        if not self.unit:
            return self
        return Crop(self.shape, tuple(size * UNITS[self.unit] / edge_length for size in self.size), measured=True)


@attrs.frozen
class Curve:
    """The shape of one edge type, or of all if `edge` is empty. It runs from (0, 0) to (1, 0) along the arrow."""

    edge: str
    points: tuple[Point, ...]
    smooth: bool


@attrs.frozen
class Decoration:
    """`width` is that of a strand or a bar, or the diameter of a dot. None leaves a choice to the picture."""

    name: str
    width: Length | None = None
    color: str | None = None
    # Of a bar, with its round ends.
    length: Length | None = None
    # Of straps to the sides, in degrees.
    angle: Fraction = Fraction(54)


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
    # In the order that they are drawn.
    decorations: tuple[Decoration, ...] = ()
    outlines: int = 0
    sides: str = "straight"
    curves: tuple[Curve, ...] = ()
    gap: Length | None = None
    motifs: tuple[Motif, ...] = attrs.field(default=(), kw_only=True)
    # How many levels up the supertiles are that are each one piece.
    merge: int | None = attrs.field(default=None, kw_only=True)
    # With a test, each tile joins only its highest ancestor that passes it. `pieces` is about how many there are to be.
    merge_by: str | None = attrs.field(default=None, kw_only=True)
    pieces: int | None = attrs.field(default=None, kw_only=True)
    flip: bool = attrs.field(default=False, kw_only=True)
    height_by: str = attrs.field(default="none", kw_only=True)

    def decorated(self, *names: str) -> list[Decoration]:
        """List those of its decorations that have one of these names."""
        return [decoration for decoration in self.decorations if decoration.name in names]

    @property
    def levels_up(self) -> dict[str, int]:
        """How far up each key looks at supertiles."""
        by_merge = {"merge": self.merge or 0}
        return (
            by_merge
            | {"outlines": self.outlines}
            | ({} if self.ancestor == self.merge else {"color_by": self.ancestor})
        )

    @property
    def shaped(self) -> bool:
        return self.sides != "straight" or bool(self.curves)

    @property
    def reshaped(self) -> bool:
        """Whether tiles are drawn other than as they are."""
        return self.shaped or self.gap is not None or self.merge is not None


@attrs.frozen
class Settings:
    name: str
    start: Start
    generations: int | None = None
    crop: Crop = attrs.field(default=Crop(), kw_only=True)
    center: Point | None = attrs.field(default=None, kw_only=True)
    seed: int | None = attrs.field(default=None, kw_only=True)
    border: str = attrs.field(default="touch", kw_only=True)
    style: Style = attrs.field(default=Style(), kw_only=True)
    # In degrees, anticlockwise.
    rotate: Fraction = attrs.field(default=Fraction(0), kw_only=True)
    wrap: bool = attrs.field(default=False, kw_only=True)
    vertices: str = attrs.field(default="all", kw_only=True)
    # How many sweeps of flips to make.
    shuffle: int = attrs.field(default=0, kw_only=True)
    # The number that seeds all chance.
    random: int = attrs.field(default=0, kw_only=True)
    # Where each key's value was written, for errors that only show once a patch is planned.
    places: Mapping[str, Span] = attrs.field(factory=dict, eq=False, repr=False, kw_only=True)
