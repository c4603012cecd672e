"""SVG for editors and cutters: in millimetres, with a group and a class for each tile type."""

from __future__ import annotations

import base64
import html
import io
import itertools
import math
from collections.abc import Iterator, Mapping
from typing import BinaryIO

import numpy as np

from rhomblang.drawing.colors import opaque, rgba
from rhomblang.drawing.page import Page
from rhomblang.drawing.picture import Mark, Picture, Symbol
from rhomblang.language.path_data import path_text
from rhomblang.model.motifs import Bitmap, PaintedPath, Subpath
from rhomblang.model.progress import Progress

_POINTS_AT_ONCE = 200_000


def write(picture: Picture, stream: BinaryIO, progress: Progress) -> None:
    for text in _document(picture, progress):
        stream.write(text.encode())


def _number(value: float) -> str:
    return np.format_float_positional(value, 9, fractional=False, trim="-")


def _paint(attribute: str, color: str | None) -> str:
    if color is None or not rgba(color)[3]:
        return f'{attribute}="none"'
    return f'{attribute}="{color[:7]}"' + ("" if opaque(color) else f' {attribute}-opacity="{rgba(color)[3]:.3g}"')


def _document(picture: Picture, progress: Progress) -> Iterator[str]:
    page = picture.page
    width, height = _number(page.width), _number(page.height)
    symbols = {mark.symbol: 0 for layer in picture.layers for mark in layer if mark.symbol}
    symbols = {symbol: number for number, symbol in enumerate(symbols)}
    xlink = ' xmlns:xlink="http://www.w3.org/1999/xlink"' if symbols else ""
    yield (
        '<?xml version="1.0" encoding="UTF-8"?>\n'
        f'<svg xmlns="http://www.w3.org/2000/svg"{xlink} width="{width}mm" height="{height}mm" '
        f'viewBox="0 0 {width} {height}" stroke-linejoin="round" stroke-linecap="round">\n'
        f"<title>{html.escape(picture.title)}</title>\n"
    )
    yield from _definitions(symbols)
    if picture.background and rgba(picture.background)[3]:
        yield f'<rect id="background" width="{width}" height="{height}" {_paint("fill", picture.background)}/>\n'
    total = sum(len(mark.paths.counts) for layer in picture.layers for mark in layer)
    done = 0
    # Plotter programs number their layers by the digits in an id, from 1.
    numbers = itertools.count(1)
    for depth, layer in enumerate(picture.layers):
        groups: dict[str, list[Mark]] = {}
        for mark in layer:
            groups.setdefault(mark.name, []).append(mark)
        for name, marks in groups.items():
            style = _style(marks[0], page)
            shown = html.escape(name)
            yield f'<g id="layer{next(numbers)}-{shown}" class="{shown}" data-depth="{depth}" {style}>\n'
            for mark in marks:
                own = _style(mark, page)
                yield f"<g {own}>\n" if own != style else ""
                yield from _uses(mark, symbols[mark.symbol], page) if mark.symbol else _paths(mark, page)
                yield "</g>\n" if own != style else ""
                done += len(mark.paths.counts)
                progress(done / total)
            yield "</g>\n"
    yield f'<g id="layer{next(numbers)}-labels" class="labels">\n' if picture.labels else ""
    for label in picture.labels:
        at = (label.at - page.corner).conjugate() * page.scale
        size = label.size * page.scale
        yield (
            f'<text x="{at.real:.6g}" y="{at.imag + 0.35 * size:.6g}" font-family="sans-serif" font-size="{size:.3g}" '
            f'text-anchor="{"start" if label.left else "middle"}" fill="{label.color}">'
            f"{html.escape(label.text)}</text>\n"
        )
    yield "</g>\n" if picture.labels else ""
    yield "</svg>\n"


def _art_path(path: PaintedPath) -> str:
    style = f"{_paint('fill', path.fill)} {_paint('stroke', path.stroke)}"
    style += f' stroke-width="{path.width:.6g}"' if path.stroke else ""
    style += ' stroke-linejoin="miter" stroke-linecap="butt"' if path.sharp else ""
    style += ' fill-rule="evenodd"' if path.even_odd else ""
    return f'<path d="{path_text(path.subpaths)}" {style}/>\n'


def _image(bitmap: Bitmap) -> str:
    from PIL import Image

    height, width, _ = bitmap.pixels.shape
    packed = io.BytesIO()
    Image.frombytes("RGBa", (width, height), bitmap.pixels.tobytes()).convert("RGBA").save(packed, "png")
    corner = bitmap.top_left
    matrix = bitmap.size.real / width, 0, 0, -bitmap.size.imag / height, corner.real, corner.imag
    return (
        f'<image width="{width}" height="{height}" transform="matrix({" ".join(map(_number, matrix))})" '
        f'xlink:href="data:image/png;base64,{base64.b64encode(packed.getvalue()).decode()}"/>\n'
    )


def _definitions(symbols: Mapping[Symbol, int]) -> Iterator[str]:
    """Define each piece of art once, and each way that it is clipped once."""
    if not symbols:
        return
    arts = {art: number for number, art in enumerate(dict.fromkeys(symbol.art for symbol in symbols))}
    yield "<defs>\n"
    for art, number in arts.items():
        image = _image(art.bitmap) if art.bitmap else ""
        yield f'<g id="art{number}">\n{image}{"".join(map(_art_path, art.paths))}</g>\n'
    for symbol, number in symbols.items():
        rings = path_text([Subpath.through(ring, closed=True) for ring in symbol.clip.each()])
        yield f'<clipPath id="clip{number}"><path d="{rings}"/></clipPath>\n'
        yield f'<g id="symbol{number}" clip-path="url(#clip{number})"><use xlink:href="#art{arts[symbol.art]}"/></g>\n'
    yield "</defs>\n"


def _uses(mark: Mark, number: int, page: Page) -> Iterator[str]:
    frames = ((mark.paths.points - page.corner).conjugate() * page.scale).reshape(-1, 3)
    rows = np.column_stack([frames[:, 1:] - frames[:, :1], frames[:, 0]]).view(float).round(9) + 0.0
    form = f'<use xlink:href="#symbol{number}" transform="matrix(%.7g %.7g %.7g %.7g %.9g %.9g)"/>\n'
    yield form * len(rows) % tuple(rows.ravel().tolist())


def _style(mark: Mark, page: Page) -> str:
    if mark.symbol:
        return 'fill="none"'
    stroke = mark.stroke
    width = mark.width * page.scale
    if stroke is None and mark.blend == "abut" and opaque(mark.fill):
        # A fine line of the fill's own colour hides the seams that viewers leave.
        stroke = mark.fill
        width = min(0.12, 0.06 * page.scale * page.detail)
    return f"{_paint('fill', mark.fill)} {_paint('stroke', stroke)}" + (
        f' stroke-width="{width:.3g}"' if stroke else ""
    )


def _paths(mark: Mark, page: Page) -> Iterator[str]:
    # Good to a hundredth of a millimetre, and to a part of an edge that is finer where things will be measured.
    decimals = max(2, math.ceil(math.log10((100_000 if page.true_scale else 500) / (page.scale * page.detail))))
    # Holes must stay with their polygon.
    outer = np.arange(len(mark.paths.counts)) if mark.paths.holes is None else np.flatnonzero(~mark.paths.holes)
    firsts = outer[np.unique(mark.paths.starts[outer] // _POINTS_AT_ONCE, return_index=True)[1]]
    for start, stop in itertools.pairwise([*firsts.tolist(), len(mark.paths.counts)]):
        paths = mark.paths.only(slice(start, stop))
        points = ((paths.points - page.corner).conjugate() * page.scale).view(float).round(decimals) + 0.0
        holes = np.zeros(len(paths.counts), bool) if paths.holes is None else paths.holes
        verb = "C" if paths.curved else "L"
        end = "Z" if paths.closed else ""
        forms = {
            count: f"M%.12g,%.12g{verb}" + " ".join(["%.12g,%.12g"] * (count - 1)) + end
            for count in set(paths.counts.tolist())
        }
        openings = np.where(holes, "", '"/>\n<path d="').tolist()
        form = "".join([opening + forms[count] for opening, count in zip(openings, paths.counts.tolist(), strict=True)])
        yield form.removeprefix('"/>\n') % tuple(points.tolist()) + '"/>\n'
