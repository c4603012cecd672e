"""Painting marks with cairo."""

from __future__ import annotations

import functools
import os
import sys
from collections.abc import Sequence
from typing import Any

import numpy as np

from rhomblang.drawing.colors import opaque, rgba
from rhomblang.drawing.picture import Image, Label, Mark, Paths
from rhomblang.errors import RhombError
from rhomblang.formats.pictures.lettering import write_text
from rhomblang.formats.pictures.symbols import SymbolPainter
from rhomblang.model.numbers.columns import Array

_MOVE, _LINE, _CURVE, _CLOSE = range(4)
# Where red, green, blue and alpha are in one of cairo's pixels.
CHANNELS = (2, 1, 0, 3) if sys.byteorder == "little" else (1, 2, 3, 0)
ALPHA = CHANNELS[3]
_HOMEBREW = ("/opt/homebrew/lib", "/usr/local/lib")
_INSTALL = {
    "darwin": "install it with `brew install cairo`",
    "win32": "install it with MSYS2, and set CAIROCFFI_DLL_DIRECTORIES to the folder of libcairo-2.dll",
}
# cairo's coordinates wrap round past 2^23.
_FARTHEST = 4e6


@functools.cache
def load_cairo() -> Any:
    if sys.platform == "darwin":
        # Python does not look where Homebrew puts libraries.
        os.environ.setdefault("DYLD_FALLBACK_LIBRARY_PATH", ":".join(_HOMEBREW))
    try:
        import cairocffi
    except (OSError, ImportError) as error:
        if isinstance(error, OSError) and error.errno:
            # The search for the library needs a temporary file.
            raise RhombError(f"the cairo library could not be loaded: {error.strerror}") from None
        hint = _INSTALL.get(sys.platform, "install it with `sudo apt install libcairo2` or `sudo dnf install cairo`")
        raise RhombError("PDF and PNG need the cairo library, which was not found", hint) from None
    return cairocffi


def _pointer(context: Any) -> Any:
    """Return the context as C sees it. This is the only use of cairocffi's private names."""
    return context._pointer


def append_paths(context: Any, paths: Paths) -> None:
    """Hand cairo all the paths in one call, as its own 16-byte records: thirty times faster than line_to."""
    cairo = load_cairo()
    counts = paths.counts
    if not len(counts):
        return
    if counts.min() == counts.max():
        size = int(counts[0])
        verbs = [(_MOVE, 1)] + ([(_CURVE, 3)] * (size // 3) if paths.curved else [(_LINE, 1)] * (size - 1))
        if paths.closed:
            verbs.append((_CLOSE, 0))
        row = np.array([record for verb, taken in verbs for record in [_header(verb, taken + 1)] + [0] * taken])
        records: Array = np.empty((len(counts), len(row)), complex)
        records[:] = row
        records[:, row == 0] = paths.points.reshape(len(counts), size)
    else:
        starts = paths.starts
        extra = paths.closed * np.arange(len(counts))
        records = np.full(2 * len(paths.points) + paths.closed * len(counts), _header(_LINE, 2))
        records[2 * np.arange(len(paths.points)) + np.repeat(extra, counts) + 1] = paths.points
        records[2 * starts + extra] = _header(_MOVE, 2)
        if paths.closed:
            records[2 * (starts + counts) + extra] = _header(_CLOSE, 1)
    path = cairo.ffi.new("cairo_path_t *")
    path.data = cairo.ffi.cast(cairo.ffi.typeof(path.data), records.ctypes.data)
    path.num_data = records.size
    cairo.cairo.cairo_append_path(_pointer(context), path)


def _header(verb: int, length: int) -> complex:
    """Return a record's two integers, and padding that makes it compare as non-zero."""
    record = np.array([1j])
    record.view(np.int32)[:2] = verb, length
    return complex(record[0])


class Canvas:
    """A surface on which `corner` of the plane is at the top left, with `scale` units to an edge.

    Canvases that share their `symbols` share the recordings of them.
    """

    def __init__(
        self,
        surface: Any,
        corner: complex,
        scale: float,
        *,
        raster: bool,
        hairline: float = 0,
        symbols: SymbolPainter | None = None,
    ) -> None:
        self.cairo = load_cairo()
        self.context = self.cairo.Context(surface)
        self.corner = corner
        self.scale = scale
        self.raster = raster
        self.hairline = hairline
        self._symbols = symbols or SymbolPainter(self.cairo, raster=raster)
        self.context.set_line_join(self.cairo.LINE_JOIN_ROUND)
        self.context.set_line_cap(self.cairo.LINE_CAP_ROUND)

    def device(self, points: Any) -> Any:
        return (points - self.corner).conjugate() * self.scale

    def trace(self, paths: Paths) -> None:
        points = self.device(paths.points)
        if self.scale > _FARTHEST / 1000:
            np.clip(points.view(float), -_FARTHEST, _FARTHEST, out=points.view(float))
        append_paths(self.context, paths._replace(points=points))

    def _use(self, color: str, blend: str = "over") -> None:
        # Adding the shares of a pixel that neighbours cover gives exactly one; layering them does not.
        cairo = self.cairo
        operators = {"abut": cairo.OPERATOR_ADD, "under": cairo.OPERATOR_DEST_OVER, "atop": cairo.OPERATOR_ATOP}
        self.context.set_operator(operators[blend] if self.raster and blend != "over" else cairo.OPERATOR_OVER)
        self.context.set_source_rgba(*rgba(color))

    def paint(self, marks: Sequence[Mark], lines: str = "over") -> None:
        """Paint the fills of some marks, and then their strokes.

        With `lines` as "atop", strokes show only where there are fills.
        """
        context = self.context
        for mark in marks:
            if mark.fill and mark.symbol:
                self._symbols.paint(context, mark.symbol, self.device(mark.paths.points).reshape(-1, 3))
            elif mark.fill:
                self._use(mark.fill, mark.blend)
                # Filling closes a path anyway.
                seal = not self.raster and mark.blend == "abut" and opaque(mark.fill) and not opaque(mark.stroke)
                self.trace(mark.paths._replace(closed=seal))
                if seal:
                    context.fill_preserve()
                    context.set_line_width(self.hairline)
                    context.stroke()
                else:
                    context.fill()
        for mark in marks:
            if mark.stroke:
                self._use(mark.stroke, lines)
                self.trace(mark.paths)
                context.set_line_width(max(mark.width * self.scale, mark.least_pixels if self.raster else 0))
                context.stroke()

    def flood(self, color: str, blend: str = "over") -> None:
        self._use(color, blend)
        self.context.paint()

    def write(self, labels: Sequence[Label]) -> None:
        context = self.context
        for label in labels:
            size = label.size * self.scale
            self._use(label.color)
            write_text(
                context, _pointer(context), label.text, self.device(label.at) + 0.35j * size, size, not label.left
            )
            context.new_path()

    def show(self, image: Image) -> None:
        side = len(image.pixels)
        red, green, blue = image.pixels.astype(np.uint32).transpose(2, 0, 1)
        words = bytearray((red << 16 | green << 8 | blue).tobytes())
        surface = self.cairo.ImageSurface.create_for_data(words, self.cairo.FORMAT_RGB24, side, side)
        corner = self.device(complex(-image.half, image.half))
        with self.context:
            self.context.translate(corner.real, corner.imag)
            self.context.scale(2 * image.half * self.scale / side)
            self.context.set_source_surface(surface)
            self.context.get_source().set_extend(self.cairo.EXTEND_PAD)
            self.context.rectangle(0, 0, side, side)
            self.context.fill()
