"""Every format that a patch can be written in, once.

The choice of a writer, the help, the refusals and the warnings all follow from these entries. `rhomblang --help` reads
them, so nothing that is slow to load is imported here.
"""

from __future__ import annotations

import enum
import importlib
from types import ModuleType
from typing import NamedTuple

from rhomblang.model.aspects import FILLS, PAINT, Aspect


class Content(enum.Enum):
    """What a format holds. Its value lists what the format's `write` is given."""

    PICTURE = "picture, stream, progress"
    SOLIDS = "model, stream, progress"
    DATA = "net, stream, progress, options"


class Format(NamedTuple):
    extension: str
    content: Content
    # Those options that only some formats have a use for.
    options: tuple[str, ...] = ()
    # The aspects that it has no place for, and the reason to give.
    lacks: frozenset[Aspect] = frozenset()
    why_it_lacks: str = ""
    # The most points that can be written in about 6 GB. It is None where cairo draws the tiles as they are made.
    max_points: int | None = 40_000_000
    # For those that keep an object for each tile, in their own library or in the program that opens them.
    max_tiles: int | None = None
    has_pages: bool = False
    # Whether it has nothing but hairlines, as for a cutter.
    is_lines_only: bool = False
    # Why the lines round the tiles are not in it, if they are not.
    why_no_tile_lines: str = ""
    has_bitmaps: bool = False
    media_type: str = "application/octet-stream"
    # The name of its file, where the extension cannot be one.
    file: str = ""

    @property
    def module(self) -> ModuleType:
        """The file that has its `write`, and perhaps a `check_page` and a `report`. It is loaded on first use."""
        folder = {Content.PICTURE: "pictures", Content.SOLIDS: "solids", Content.DATA: "data"}[self.content]
        return importlib.import_module(f"rhomblang.formats.{folder}.{self.file or self.extension}")

    @property
    def is_made(self) -> bool:
        """Whether it shows the tiles as they are to be made, where data holds the exact tiling."""
        return self.content is not Content.DATA

    @property
    def has_colors(self) -> bool:
        return self.is_made and not self.lacks >= FILLS

    @property
    def is_drawn_by_cairo(self) -> bool:
        return self.max_points is None

    def __str__(self) -> str:
        return f".{self.extension}"


_NOT_IN_SOLIDS = frozenset({Aspect.BACKGROUND, Aspect.DECORATION, Aspect.OUTLINES})
_STL = Format(
    "stl",
    Content.SOLIDS,
    options=("thickness",),
    lacks=_NOT_IN_SOLIDS | PAINT,
    why_it_lacks="solids have only motifs and strands, as a relief",
    max_points=14_000_000,
    max_tiles=1_000_000,
)
_SOLIDS_IN_COLOR = _STL._replace(lacks=_NOT_IN_SOLIDS, why_no_tile_lines="solids have no lines; `gap` parts them")

_FORMATS = (
    Format("pdf", Content.PICTURE, max_points=None, has_pages=True, has_bitmaps=True, media_type="application/pdf"),
    Format("png", Content.PICTURE, options=("size", "dpi"), max_points=None, has_bitmaps=True, media_type="image/png"),
    Format("svg", Content.PICTURE, max_points=100_000_000, has_bitmaps=True, media_type="image/svg+xml"),
    Format(
        "dxf",
        Content.PICTURE,
        lacks=frozenset({Aspect.BACKGROUND}),
        why_it_lacks="a DXF file has only lines",
        max_points=25_000_000,
        max_tiles=1_000_000,
        is_lines_only=True,
        why_no_tile_lines="each tile is a hairline of its own colour",
    ),
    Format(
        "gds",
        Content.PICTURE,
        lacks=FILLS | {Aspect.BACKGROUND},
        why_it_lacks="a mask has layers, but no colours",
        why_no_tile_lines="each tile is a filled shape; walls are the lines between them",
    ),
    _STL,
    _SOLIDS_IN_COLOR._replace(extension="3mf", media_type="model/3mf", file="threemf"),
    _SOLIDS_IN_COLOR._replace(extension="glb", media_type="model/gltf-binary"),
    Format("json", Content.DATA, options=("resolve",)),
    Format("npz", Content.DATA, options=("resolve",)),
    Format("csv", Content.DATA, options=("table",)),
    Format("xyz", Content.DATA),
    Format("geojson", Content.DATA, options=("resolve",), max_points=20_000_000),
    Format("obj", Content.DATA),
)

FORMATS = {format_.extension: format_ for format_ in _FORMATS}
CAIRO_FORMATS = tuple(format_.extension for format_ in _FORMATS if format_.is_drawn_by_cairo)
