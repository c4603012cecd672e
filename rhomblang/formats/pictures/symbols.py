"""Painting copies of symbols with cairo. Each piece of art is recorded once, and so a PDF stores it once."""

from __future__ import annotations

import math
from typing import Any

import numpy as np

from rhomblang.drawing.colors import rgba
from rhomblang.drawing.picture import Art, Symbol
from rhomblang.model.motifs import Bitmap, PaintedPath
from rhomblang.model.numbers.columns import Array

# cairo rounds to 1/256 of a unit, so art is recorded with so many units to a symbol's reach.
_RECORDED_REACH = 512
# In an image, a symbol that reaches fewer pixels than this is drawn once, twice too large, and those pixels are copied.
_FEW_PIXELS = 60
# Scaling a bitmap down well is slow, so that is done once for larger symbols too.
_FEW_PIXELS_OF_BITMAP = 500
_FINE = 2
# A PDF gets the true curves, but cairo flattens them again for every copy, just to measure them. That may be rough, so
# long as the tolerance is less than the line's width, since cairo leaves out any line that is much thinner than it.
_ROUGHEST = 1.5


def _trace(context: Any, path: PaintedPath, scale: float) -> None:
    for points, closed in path.subpaths:
        numbers = (np.array(points) * scale).view(float).clip(-4e6, 4e6).tolist()
        context.move_to(*numbers[:2])
        for first in range(2, len(numbers), 6):
            context.curve_to(*numbers[first : first + 6])
        if closed:
            context.close_path()


class SymbolPainter:
    def __init__(self, cairo: Any, *, raster: bool) -> None:
        self._cairo = cairo
        self._raster = raster
        self._images: dict[Bitmap, Any] = {}
        self._arts: dict[Art, tuple[Any, float]] = {}
        self._sources: dict[Symbol, tuple[Any, float]] = {}

    def _recording(self) -> Any:
        return self._cairo.RecordingSurface(self._cairo.CONTENT_COLOR_ALPHA, None)

    def _paint_bitmap(self, context: Any, bitmap: Bitmap, scale: float) -> None:
        cairo = self._cairo
        height, width, _ = bitmap.pixels.shape
        if bitmap not in self._images:
            red, green, blue, alpha = bitmap.pixels.astype(np.uint32).transpose(2, 0, 1)
            words = bytearray((alpha << 24 | red << 16 | green << 8 | blue).tobytes())
            self._images[bitmap] = cairo.ImageSurface.create_for_data(words, cairo.FORMAT_ARGB32, width, height)
        with context:
            context.translate(bitmap.top_left.real * scale, bitmap.top_left.imag * scale)
            context.scale(bitmap.size.real * scale / width, -bitmap.size.imag * scale / height)
            context.set_source_surface(self._images[bitmap])
            context.get_source().set_extend(cairo.EXTEND_PAD)
            context.rectangle(0, 0, width, height)
            context.fill()

    def _paint_art(self, context: Any, art: Art, scale: float) -> None:
        cairo = self._cairo
        if art.bitmap:
            self._paint_bitmap(context, art.bitmap, scale)
        context.set_miter_limit(4)
        for path in art.paths:
            _trace(context, path, scale)
            context.set_line_join(cairo.LINE_JOIN_MITER if path.sharp else cairo.LINE_JOIN_ROUND)
            context.set_line_cap(cairo.LINE_CAP_BUTT if path.sharp else cairo.LINE_CAP_ROUND)
            if path.fill:
                context.set_source_rgba(*rgba(path.fill))
                context.set_fill_rule(cairo.FILL_RULE_EVEN_ODD if path.even_odd else cairo.FILL_RULE_WINDING)
                context.fill_preserve()
            if path.stroke:
                context.set_source_rgba(*rgba(path.stroke))
                width = path.width * scale
                context.set_line_width(width)
                if not self._raster:
                    context.set_tolerance(min(width / 2, _ROUGHEST))
                context.stroke_preserve()
            context.new_path()

    @staticmethod
    def _clip(context: Any, symbol: Symbol, scale: float) -> None:
        for ring in symbol.clip.each():
            context.new_sub_path()
            for point in (ring * scale).tolist():
                context.line_to(point.real, point.imag)
            context.close_path()
        context.clip()

    def _recorded(self, symbol: Symbol, reach: float) -> tuple[Any, float]:
        """Return a source, and its units to an edge."""
        if symbol.art not in self._arts:
            self._arts[symbol.art] = recording, scale = self._recording(), _RECORDED_REACH / reach
            self._paint_art(self._cairo.Context(recording), symbol.art, scale)
        art, scale = self._arts[symbol.art]
        clipped = self._recording()
        context = self._cairo.Context(clipped)
        self._clip(context, symbol, scale)
        context.set_source_surface(art)
        context.paint()
        return self._cairo.SurfacePattern(clipped), scale

    def _pixels(self, symbol: Symbol, scale: float) -> tuple[Any, float]:
        cairo = self._cairo
        points = symbol.clip.points * scale
        left, top = math.floor(points.real.min()) - _FINE, math.floor(points.imag.min()) - _FINE
        size = math.ceil(points.real.max()) + _FINE - left, math.ceil(points.imag.max()) + _FINE - top
        image = cairo.ImageSurface(cairo.FORMAT_ARGB32, *size)
        context = cairo.Context(image)
        context.translate(-left, -top)
        self._clip(context, symbol, scale)
        self._paint_art(context, symbol.art, scale)
        pattern = cairo.SurfacePattern(image)
        pattern.set_matrix(cairo.Matrix(x0=-left, y0=-top))
        pattern.set_filter(cairo.FILTER_BILINEAR)
        return pattern, scale

    def paint(self, context: Any, symbol: Symbol, frames: Array) -> None:
        """Paint copies of a symbol.

        `frames` has a row for each copy: the points of the surface to which it takes 0, 1 and i.
        """
        if not len(frames):
            return
        reach = float(np.abs(symbol.clip.points).max())
        size = abs(frames[0, 1] - frames[0, 0])
        is_small = self._raster and reach * size < (_FEW_PIXELS_OF_BITMAP if symbol.art.bitmap else _FEW_PIXELS)
        if is_small and symbol not in self._sources:
            self._sources[symbol] = self._pixels(symbol, _FINE * size)
        elif not self._raster and symbol not in self._sources:
            self._sources[symbol] = self._recorded(symbol, reach)
        source, scale = self._sources.get(symbol, (None, _RECORDED_REACH / reach))
        rows = np.column_stack([(frames[:, 1:] - frames[:, :1]) / scale, frames[:, 0]]).view(float)
        context.set_operator(self._cairo.OPERATOR_OVER)
        for row in rows.tolist():
            context.save()
            context.set_matrix(self._cairo.Matrix(*row))
            if source:
                context.set_source(source)
                context.paint()
            else:
                self._clip(context, symbol, scale)
                self._paint_art(context, symbol.art, scale)
            context.restore()
