"""PNG files, drawn by cairo and compressed strip by strip on every core, so that no whole image is held."""

from __future__ import annotations

import os
import struct
from collections import deque
from collections.abc import Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from typing import BinaryIO

import numpy as np
from isal import isal_zlib

from rhomblang.drawing.colors import opaque
from rhomblang.drawing.page import MAX_PIXELS, Page
from rhomblang.drawing.picture import Paths, Picture, Stamp
from rhomblang.errors import LimitError
from rhomblang.formats.pictures.canvas import ALPHA, CHANNELS, Canvas, load_cairo
from rhomblang.formats.pictures.stamps import MAX_BYTES, Stamper, StampPixels, bytes_for, stamp_rows
from rhomblang.model.progress import Progress
from rhomblang.option_names import option_name

_STRIP_ROWS = 100
_MAX_THREADS = 8


def check_page(page: Page) -> None:
    if max(page.pixels) > MAX_PIXELS:
        width, height = page.pixels
        message = f"the image would be {width:,} × {height:,} px, over cairo's limit of {MAX_PIXELS:,} px a side"
        raise LimitError(message, f"lower {option_name('size')} or {option_name('dpi')}, or write a PDF")


def write(picture: Picture, stream: BinaryIO, progress: Progress) -> None:
    def chunk(kind: bytes, data: bytes) -> None:
        stream.write(struct.pack(">I", len(data)) + kind + data + struct.pack(">I", isal_zlib.crc32(kind + data)))

    load_cairo()
    width, height = picture.page.pixels
    background = picture.background or "#ffffff"
    per_metre = min(round(picture.page.pixels_per_mm * 1000), 2**31 - 1)
    stream.write(b"\x89PNG\r\n\x1a\n")
    chunk(b"IHDR", struct.pack(">IIBBBBB", width, height, 8, 2 if opaque(background) else 6, 0, 0, 0))
    chunk(b"pHYs", struct.pack(">IIB", per_metre, per_metre, 1))
    chunk(b"iTXt", b"Title\0\0\0\0\0" + picture.title.encode())
    checksum = 1
    header = b"\x78\x5e"
    for number, (rows, packed) in enumerate(_strips(picture, background)):
        checksum = isal_zlib.adler32(rows, checksum)
        chunk(b"IDAT", header + packed)
        header = b""
        progress(min(1, (number + 1) * _STRIP_ROWS / height))
    # An empty last block ends the stream that the strips make up.
    chunk(b"IDAT", b"\x03\x00" + struct.pack(">I", checksum))
    chunk(b"IEND", b"")


def _strips(picture: Picture, background: str) -> Iterator[tuple[bytes, bytes]]:
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    # Threads would race to measure the same glyphs.
    threads = 1 if picture.labels else min(cores, _MAX_THREADS)
    pool = ThreadPoolExecutor(threads)
    try:
        corner, scale = _view(picture.page, 0)
        stamps = picture.small_stamps()
        alike: dict[int, list[Stamp]] = {}
        for stamp in stamps if bytes_for(stamps, scale) <= MAX_BYTES else ():
            alike.setdefault(id(stamp.marks), []).append(stamp)
        # Each group has a stamper of its own, so that what was drawn for it is soon let go.
        groups = pool.map(lambda own: list(map(Stamper(corner, scale).pixels_of, own)), alike.values())
        pixels = [part for parts in groups for part in parts]
        stamper = Stamper(corner, scale)
        running: deque[Future[tuple[bytes, bytes]]] = deque()
        for top in range(0, picture.page.pixels[1], _STRIP_ROWS):
            running.append(pool.submit(_strip, picture, pixels, stamper, background, top))
            if len(running) > 2 * threads:
                yield running.popleft().result()
        while running:
            yield running.popleft().result()
    finally:
        pool.shutdown(wait=False, cancel_futures=True)


def _view(page: Page, top: int) -> tuple[complex, float]:
    """Return the point of the plane at the left of a row, and the pixels to an edge."""
    width, height = page.pixels
    scale = page.scale * page.pixels_per_mm
    return page.middle + complex(-width / 2, height / 2 - top) / scale, scale


def _strip(
    picture: Picture, stamps: list[StampPixels], stamper: Stamper, background: str, top: int
) -> tuple[bytes, bytes]:
    """Draw some rows, and return them in PNG's form, and the same compressed."""
    cairo = load_cairo()
    page = picture.page
    width, height = page.pixels
    rows = min(_STRIP_ROWS, height - top)
    corner, scale = _view(page, top)
    surface = cairo.ImageSurface(cairo.FORMAT_ARGB32, width, rows)
    pixels = np.frombuffer(surface.get_data(), np.uint8).reshape(rows, -1, 4)[:, :width]
    low, high = corner.imag - (rows + 1) / scale, corner.imag + 1 / scale
    if is_stamped := bool(stamps) or picture.stamps_each_tile:
        stamp_rows(stamps or map(stamper.pixels_of, picture.tile_stamps(low, high)), pixels, top)
        surface.mark_dirty()
    canvas = Canvas(surface, corner, scale, raster=True)
    if picture.image:
        canvas.show(picture.image)
    for marks in picture.held_strip(low, high) if is_stamped else picture.strip(low, high):
        canvas.paint(marks)
    if picture.clip is not None:
        canvas.context.set_operator(cairo.OPERATOR_DEST_IN)
        canvas.context.set_source_rgb(0, 0, 0)
        canvas.trace(Paths.of_border(picture.clip))
        canvas.context.fill()
    canvas.flood(background, "under")
    canvas.write([label for label in picture.labels if low - 2 * label.size < label.at.imag < high + 2 * label.size])
    surface.flush()

    depth = 3 if opaque(background) else 4
    lines = np.zeros((rows, 1 + width * depth), np.uint8)
    alpha = pixels[..., ALPHA].astype(np.uint16) if depth == 4 else None
    for place, channel in enumerate(CHANNELS[:depth]):
        values = pixels[..., channel]
        if alpha is not None and place < 3:
            # cairo keeps colours multiplied by their alpha, and PNG does not.
            values = np.minimum((values * np.uint16(255) + alpha // 2) // np.maximum(alpha, 1), 255)
        lines[:, 1 + place :: depth] = values
    # ISA-L is five times as quick as zlib here, for files that are up to a tenth larger.
    packer = isal_zlib.compressobj(2, wbits=-15)
    data = lines.tobytes()
    return data, packer.compress(data) + packer.flush(isal_zlib.Z_SYNC_FLUSH)
