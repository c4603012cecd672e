"""The template for motifs: an outline of each type, to be drawn on in a program such as Inkscape.

Drawing programs may rename, regroup, move and scale things, but they leave colours alone. So each outline is told by
its colour, which differs from type to type by too little to see.
"""

from __future__ import annotations

import html
import math
from collections.abc import Iterator, Mapping

import numpy as np

from rhomblang.drawing.picture import Paths
from rhomblang.engine.windows.box import Box
from rhomblang.errors import LimitError
from rhomblang.model.numbers.columns import Array

MAX_TYPES = 255
# All else in the template that is no part of a motif has this colour.
GUIDE = "#9ab7c8"
_CELL = 120
_BORDER = 22


def outline_color(number: int) -> str:
    return f"#1e{0x80 + number // 16:02x}{0xC0 + number % 16:02x}"


def _data(rings: list[Array]) -> str:
    return " ".join("M " + " L ".join(f"{z.real:.5f},{z.imag:.5f}" for z in ring) + " Z" for ring in rings)


def _outlines(prototiles: Mapping[str, Array], shaped: Mapping[str, Paths], columns: int) -> Iterator[str]:
    sizes = [Box.around(own).size for own in prototiles.values()]
    widest = max(max(size.real, size.imag) for size in sizes)
    scale = (_CELL - 2 * _BORDER) / widest
    for number, (name, corners) in enumerate(prototiles.items()):
        middle = _CELL * complex(number % columns + 0.5, number // columns + 0.5)
        shift = middle - scale * Box.around(corners).middle.conjugate()
        points = shift + scale * corners.conj()
        label = html.escape(name)
        yield f'<g id="type-{number + 1}" inkscape:label="{label}">'
        if name in shaped:
            rings = [shift + scale * ring.conj() for ring in shaped[name].each()]
            yield f'<path d="{_data(rings)}" fill="{GUIDE}" fill-opacity="0.25"/>'
        paint = f'fill="none" stroke="{outline_color(number)}" stroke-width="0.4"'
        yield f'<path id="outline-{label}" d="{_data([points])}" {paint}/>'
        # Marks at the middles of the sides show where a line must end, to meet one from the next tile.
        for point in (points + np.roll(points, -1)) / 2:
            yield f'<circle cx="{point.real:.5f}" cy="{point.imag:.5f}" r="0.6" fill="{GUIDE}"/>'
        place = f'x="{middle.real}" y="{middle.imag + _CELL / 2 - 8}" text-anchor="middle"'
        yield f'<text {place} font-family="sans-serif" font-size="6" fill="{GUIDE}">{label}</text></g>'


def template_of(title: str, prototiles: Mapping[str, Array], shaped: Mapping[str, Paths]) -> bytes:
    """Return an SVG with a locked layer of outlines, and an empty one to draw in.

    `shaped` has any sides that are curves.
    """
    if len(prototiles) > MAX_TYPES:
        raise LimitError(f"a template may have up to {MAX_TYPES} types", "write `motif` blocks for those that you need")
    columns = math.ceil(math.sqrt(len(prototiles)))
    width, height = _CELL * columns, _CELL * math.ceil(len(prototiles) / columns)
    lines = [
        '<?xml version="1.0" encoding="UTF-8"?>',
        '<svg xmlns="http://www.w3.org/2000/svg" xmlns:inkscape="http://www.inkscape.org/namespaces/inkscape"',
        '  xmlns:sodipodi="http://sodipodi.sourceforge.net/DTD/sodipodi-0.dtd"',
        f'  width="{width}mm" height="{height}mm" viewBox="0 0 {width} {height}">',
        f"<title>{html.escape(title)}: motifs</title>",
        '<sodipodi:namedview id="view" inkscape:document-units="mm" inkscape:current-layer="drawing"/>',
        '<g id="outlines" inkscape:groupmode="layer" inkscape:label="Outlines" sodipodi:insensitive="true">',
        *_outlines(prototiles, shaped, columns),
        "</g>",
        '<g id="drawing" inkscape:groupmode="layer" inkscape:label="Draw here"></g>',
        "</svg>\n",
    ]
    return "\n".join(lines).encode()
