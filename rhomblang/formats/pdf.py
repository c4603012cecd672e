"""Vector PDF files by cairo, with each repeated supertile stored once."""

from __future__ import annotations

import io
import re
import threading
from typing import Any, BinaryIO

import numpy as np

from rhomblang.drawing.colors import rgba
from rhomblang.drawing.dense import keeping_tone
from rhomblang.drawing.page import MM_PER_POINT, Page
from rhomblang.drawing.picture import Mark, Paths, Picture, Stamp
from rhomblang.engine.tileset import Progress
from rhomblang.formats.canvas import Canvas, load_cairo

# cairo rounds to 1/256 of a unit, so supertiles are recorded with edges this long and then scaled.
_RECORDED_EDGE = 32
# A line of the fill's own colour this wide, in points, hides the seams that viewers leave.
_SEAL = 0.3
# Lines under this share of the page are under a pixel wide on most screens.
_FINE_LINE = 1 / 2000
_RESOURCES = re.compile(rb"/XObject << ((?:/x\d+ \d+ 0 R )+)>>")


def write_pdf(picture: Picture, stream: BinaryIO, progress: Progress) -> None:
    cairo, page = load_cairo(), picture.page
    # cairo 1.16 ends the process after a failed write, so it writes only to memory.
    document = io.BytesIO()
    surface = cairo.PDFSurface(document, page.width / MM_PER_POINT, page.height / MM_PER_POINT)
    try:
        _describe(surface, picture.title)
        _draw(surface, picture, progress)
        for later in picture.later_pages:
            surface.show_page()
            _draw(surface, later, progress)
    finally:
        # Ctrl-C would be swallowed in cairo's calls back into Python, but it reaches only the main thread.
        finishing = threading.Thread(target=surface.finish, daemon=True)
        finishing.start()
    finishing.join()
    stream.write(_RESOURCES.sub(_each_once, document.getvalue()))


def _describe(surface: Any, title: str) -> None:
    cairo = load_cairo()
    # cairo 1.16 does not escape these in an ASCII title. One invisible character makes it write hex.
    unsafe = title.isascii() and any(character in title for character in "()\\")
    surface.set_metadata(cairo.PDF_METADATA_TITLE, f"{title}\u200b" if unsafe else title)
    surface.set_metadata(cairo.PDF_METADATA_CREATOR, "rhomblang")
    # Without a fixed date, no two runs would give the same bytes.
    surface.set_metadata(cairo.PDF_METADATA_CREATE_DATE, "2000-01-01T00:00:00Z")


def _each_once(resources: re.Match[bytes]) -> bytes:
    """cairo names a recording again for each use. Spaces in place of the repeats keep every offset as it is."""
    entries = dict.fromkeys(re.findall(rb"/x\d+ \d+ 0 R ", resources[1]))
    return b"/XObject << " + b"".join(entries).ljust(len(resources[1])) + b">>"


def _draw(surface: Any, picture: Picture, progress: Progress) -> None:
    page = picture.page
    scale = page.scale / MM_PER_POINT
    seal = min(_SEAL / scale, 0.06)
    paper = Canvas(surface, page.corner, scale, raster=False, hairline=seal * scale)
    if picture.background and rgba(picture.background)[3]:
        paper.flood(picture.background)
    if picture.image:
        paper.show(picture.image)
    magnified = _recording() if page.true_scale and scale < _RECORDED_EDGE else None
    canvas = _recorder(magnified, page.corner, seal) if magnified else paper
    if picture.clip is not None:
        canvas.trace(Paths.rows(picture.clip[None]))
        canvas.context.clip()
    # The marks are kept too, so that their id is not used again.
    recordings: dict[int, tuple[Any, list[Mark]]] = {}
    for item in picture.vectors(progress):
        if not isinstance(item, Stamp):
            _paint(canvas, item, page)
        elif item.marks:
            if id(item.marks) not in recordings:
                recordings[id(item.marks)] = _recording(), item.marks
                _paint(_recorder(recordings[id(item.marks)][0], 0j, seal), item.marks, page)
            _stamp(canvas, recordings[id(item.marks)][0], item)
    if magnified:
        _stamp(paper, magnified, Stamp([], 1, np.array([page.corner])))
    paper.write(picture.labels)


def _paint(canvas: Canvas, marks: list[Mark], page: Page) -> None:
    canvas.paint(keeping_tone(marks, _FINE_LINE * max(page.width, page.height) / page.scale))


def _recording() -> Any:
    cairo = load_cairo()
    return cairo.RecordingSurface(cairo.CONTENT_COLOR_ALPHA, None)


def _recorder(recording: Any, corner: complex, seal: float) -> Canvas:
    return Canvas(recording, corner, _RECORDED_EDGE, raster=False, hairline=seal * _RECORDED_EDGE)


def _stamp(canvas: Canvas, recording: Any, stamp: Stamp) -> None:
    context = canvas.context
    turn = stamp.turn.conjugate() * canvas.scale / _RECORDED_EDGE
    for at in canvas.device(stamp.at).tolist():
        context.set_matrix(canvas.cairo.Matrix(turn.real, turn.imag, -turn.imag, turn.real, at.real, at.imag))
        context.set_source_surface(recording)
        context.paint()
    context.identity_matrix()
