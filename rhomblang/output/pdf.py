"""Vector PDF files by cairo, with each repeated supertile stored once."""

from __future__ import annotations

from typing import Any, BinaryIO

from rhomblang.engine.patch import Progress
from rhomblang.output.canvas import Canvas, load_cairo
from rhomblang.output.colors import rgba
from rhomblang.output.page import MM_PER_POINT
from rhomblang.output.picture import Mark, Paths, Picture, Stamp

# cairo rounds to 1/256 of a unit, so supertiles are recorded with edges this long and then scaled.
_RECORDED_EDGE = 32
# A line of the fill's own colour this wide, in points, hides the seams that viewers leave.
_SEAL = 0.3


def write_pdf(picture: Picture, stream: BinaryIO, progress: Progress) -> None:
    cairo, page = load_cairo(), picture.page
    # Given a name, cairo writes by itself. Calling back into Python would swallow Ctrl-C.
    name = getattr(stream, "name", None)
    surface = cairo.PDFSurface(name or stream, page.width / MM_PER_POINT, page.height / MM_PER_POINT)
    _describe(surface, picture.title)
    scale = page.scale / MM_PER_POINT
    seal = min(_SEAL / scale, 0.06)
    canvas = Canvas(surface, page.corner, scale, raster=False, hairline=seal * scale)
    if picture.background and rgba(picture.background)[3]:
        canvas.flood(picture.background)
    if picture.image:
        canvas.show(picture.image)
    if picture.clip is not None:
        canvas.trace(Paths.rows(picture.clip[None]))
        canvas.context.clip()
    # The marks are kept too, so that their id is not used again.
    recordings: dict[int, tuple[Any, list[Mark]]] = {}
    for item in picture.vectors(progress):
        if not isinstance(item, Stamp):
            canvas.paint(item)
        elif item.marks:
            if id(item.marks) not in recordings:
                recordings[id(item.marks)] = _recorded(item.marks, seal), item.marks
            _stamp(canvas, recordings[id(item.marks)][0], item)
    canvas.write(picture.labels)
    surface.finish()


def _describe(surface: Any, title: str) -> None:
    cairo = load_cairo()
    # cairo 1.16 does not escape these in an ASCII title. One invisible character makes it write hex.
    unsafe = title.isascii() and any(character in title for character in "()\\")
    surface.set_metadata(cairo.PDF_METADATA_TITLE, title + "\u200b" * unsafe)
    surface.set_metadata(cairo.PDF_METADATA_CREATOR, "rhomblang")
    # Without a fixed date, no two runs would give the same bytes.
    surface.set_metadata(cairo.PDF_METADATA_CREATE_DATE, "2000-01-01T00:00:00Z")


def _recorded(marks: list[Mark], seal: float) -> Any:
    cairo = load_cairo()
    recording = cairo.RecordingSurface(cairo.CONTENT_COLOR_ALPHA, None)
    Canvas(recording, 0j, _RECORDED_EDGE, raster=False, hairline=seal * _RECORDED_EDGE).paint(marks)
    return recording


def _stamp(canvas: Canvas, recording: Any, stamp: Stamp) -> None:
    context = canvas.context
    turn = stamp.turn.conjugate() * canvas.scale / _RECORDED_EDGE
    for at in canvas.device(stamp.at).tolist():
        context.set_matrix(canvas.cairo.Matrix(turn.real, turn.imag, -turn.imag, turn.real, at.real, at.imag))
        context.set_source_surface(recording)
        context.paint()
    context.identity_matrix()
