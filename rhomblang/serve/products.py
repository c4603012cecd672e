"""The things that the studio offers to make. Each is only a choice of formats, and of options to start from."""

from __future__ import annotations

from collections.abc import Mapping
from typing import NamedTuple

from rhomblang.formats.table import FORMATS, Content

_PAPERS = ("A4", "A4-landscape", "A3", "A3-landscape", "A2", "A2-landscape", "A1", "letter", "tabloid")
_BOARDS = ("150x100mm", "300x200mm", "400x300mm", "600x400mm", "A4-landscape", "A3-landscape")


class Product(NamedTuple):
    """`first` are the options to show before any others, and `pages` are those to offer.

    Its page is filled with as many tiles as the picture has, within the range `tiles`. `statements` override the file.
    """

    about: str
    formats: tuple[str, ...]
    options: Mapping[str, str] = {}
    first: tuple[str, ...] = ()
    pages: tuple[str, ...] = ()
    tiles: tuple[int, int] = (0, 0)
    statements: tuple[str, ...] = ()


WEB_PAGE = "Web page"
JIGSAW = "Jigsaw"

PRODUCTS = {
    "Poster": Product(
        "A sheet to print, filled from edge to edge.",
        ("pdf", "png", "svg"),
        {"page": "A3", "margin": "0mm"},
        ("page", "edge_length", "margin"),
        _PAPERS,
        (300, 60_000),
    ),
    "Wallpaper": Product(
        "An image in the shape of a screen.",
        ("png",),
        {"page": "384x216mm", "margin": "0mm", "size": "3840"},
        ("page", "edge_length", "size"),
        ("384x216mm", "384x240mm", "108x234mm", "256x192mm"),
        (300, 60_000),
    ),
    "Cut sheet": Product(
        "Each line once, for a laser or a plotter.",
        ("svg", "dxf", "pdf"),
        {"view": "lines", "page": "600x400mm", "margin": "10mm"},
        ("page", "edge_length", "margin", "view"),
        _BOARDS,
        (100, 400),
    ),
    JIGSAW: Product(
        "Pieces to cut, and the tray that they lie in.",
        ("svg", "dxf", "pdf"),
        {"view": "lines", "page": "300x200mm", "margin": "0mm", "frame": "10mm"},
        ("page", "edge_length", "frame"),
        _BOARDS,
        (48, 48),
        ("border = clip",),
    ),
    "3D print": Product(
        "Solids, in colour unless it is an STL.",
        ("3mf", "stl", "glb"),
        {"page": "150x150mm", "margin": "0mm"},
        ("page", "edge_length", "thickness", "rise"),
        ("100x100mm", "150x150mm", "180x120mm", "120x180mm", "200x200mm"),
        (60, 4000),
    ),
    "Mask": Product(
        "A layer for each type and decoration, for lithography.",
        ("gds",),
        {"page": "50x50um", "margin": "0mm"},
        ("page", "edge_length", "wall"),
        ("10x10um", "50x50um", "200x200um", "1x1mm", "10x10mm"),
        (300, 20_000),
    ),
    WEB_PAGE: Product("The endless tiling in one file, or as a JavaScript module.", ("html", "mjs")),
    "Data": Product(
        "The exact tiles of the patch, for your own code.",
        tuple(extension for extension, format_ in FORMATS.items() if format_.content is Content.DATA),
        first=("table", "resolve"),
    ),
}
