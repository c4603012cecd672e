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
from rhomblang.errors import LimitError
from rhomblang.formats.pictures.canvas import Canvas, load_cairo
from rhomblang.formats.pictures.symbols import SymbolPainter
from rhomblang.model.numbers.tolerances import DISTINCT
from rhomblang.model.progress import Progress
from rhomblang.option_names import option_name

# Acrobat's limit on the side of a page.
MAX_POINTS = 14_400
# cairo rounds to 1/256 of a unit, so supertiles are recorded with edges this long and then scaled.
_RECORDED_EDGE = 32
_WIDEST_RECORDING = 2**21
# A line of the fill's own colour this wide, in points, hides the seams that viewers leave.
_SEAL = 0.3
# Lines under this share of the page are under a pixel wide on most screens.
_FINE_LINE = 1 / 2000
_RESOURCES = re.compile(rb"/XObject << ((?:/x\d+ \d+ 0 R )+)>>")


def check_page(page: Page) -> None:
    if max(page.width, page.height) / MM_PER_POINT > MAX_POINTS + DISTINCT:
        raise LimitError(
            f"the page would be {page.width:,.0f} × {page.height:,.0f} mm, over PDF's limit of "
            f"{MAX_POINTS:,} pt ({MAX_POINTS * MM_PER_POINT:,.0f} mm) a side",
            f"use a smaller {option_name('page')} or {option_name('edge_length')}, or write SVG or DXF",
        )


def write(picture: Picture, stream: BinaryIO, progress: Progress) -> None:
    cairo = load_cairo()
    page = picture.page
    # cairo 1.16 ends the process after a failed write, so it writes only to memory.
    document = io.BytesIO()
    surface = cairo.PDFSurface(document, page.width / MM_PER_POINT, page.height / MM_PER_POINT)
    if page.true_scale:
        # Later versions let cairo compress the catalogue, which `_asking_for_true_size` must read.
        surface.restrict_to_version(cairo.PDF_VERSION_1_4)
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
    data = _RESOURCES.sub(_each_once, document.getvalue())
    stream.write(data)
    if page.true_scale:
        stream.write(_asking_for_true_size(data))


def _asking_for_true_size(document: bytes) -> bytes:
    """Return an update to append, which asks viewers not to fit the pages to the printer's page. cairo cannot write
    that.
    """
    trailer, _, last_table = document[document.rindex(b"trailer") :].partition(b"startxref")
    root = int(trailer.partition(b"/Root")[2].split()[0])
    start = document.rindex(b"\n%d 0 obj" % root)
    entries = document[start : document.rindex(b">>", start, document.index(b"endobj", start))]
    catalogue = entries + b"   /Version /1.6\n   /ViewerPreferences << /PrintScaling /None >>\n>>\nendobj\n"
    table = b"xref\n%d 1\n%010d 00000 n \n" % (root, len(document) + 1)
    trailer = trailer[: trailer.rindex(b">>")] + b"   /Prev %d\n>>\n" % int(last_table.split()[0])
    return catalogue + table + trailer + b"startxref\n%d\n%%%%EOF\n" % (len(document) + len(catalogue))


def _describe(surface: Any, title: str) -> None:
    cairo = load_cairo()
    # cairo 1.16 does not escape these in an ASCII title. One invisible character makes it write hex.
    unsafe = title.isascii() and any(character in title for character in "()\\")
    surface.set_metadata(cairo.PDF_METADATA_TITLE, f"{title}\u200b" if unsafe else title)
    surface.set_metadata(cairo.PDF_METADATA_CREATOR, "rhomblang")
    # Without a fixed date, no two runs would give the same bytes.
    surface.set_metadata(cairo.PDF_METADATA_CREATE_DATE, "2000-01-01T00:00:00Z")


def _each_once(resources: re.Match[bytes]) -> bytes:
    """Shorten a page's list of resources. cairo names a recording again for each use.

    Spaces in place of the repeats keep every offset as it is.
    """
    entries = dict.fromkeys(re.findall(rb"/x\d+ \d+ 0 R ", resources[1]))
    return b"/XObject << " + b"".join(entries).ljust(len(resources[1])) + b">>"


def _draw(surface: Any, picture: Picture, progress: Progress) -> None:
    page = picture.page
    scale = page.scale / MM_PER_POINT
    seal = min(_SEAL / scale, 0.06 * page.detail)
    symbols = SymbolPainter(load_cairo(), raster=False)
    sheet = Canvas(surface, page.corner, scale, raster=False, hairline=seal * scale, symbols=symbols)
    if picture.background and rgba(picture.background)[3]:
        sheet.flood(picture.background)
    if picture.image:
        sheet.show(picture.image)
    magnified = _recording() if page.true_scale and scale < _recorded_scale(page) else None
    canvas = _recorder(magnified, page, page.corner, seal, symbols) if magnified else sheet
    if picture.clip is not None:
        canvas.trace(Paths.of_border(picture.clip))
        canvas.context.clip()
    # The marks are kept too, so that their id is not used again.
    recordings: dict[int, tuple[Any, list[Mark]]] = {}
    for item in picture.vectors(progress):
        if not isinstance(item, Stamp):
            _paint(canvas, item, page)
        elif item.marks:
            if id(item.marks) not in recordings:
                recordings[id(item.marks)] = _recording(), item.marks
                _paint(_recorder(recordings[id(item.marks)][0], page, 0j, seal, symbols), item.marks, page)
            _stamp(canvas, recordings[id(item.marks)][0], item, page)
    if magnified:
        _stamp(sheet, magnified, Stamp([], 1, np.array([page.corner])), page)
    sheet.write(picture.labels)


def _paint(canvas: Canvas, marks: list[Mark], page: Page) -> None:
    canvas.paint(keeping_tone(marks, _FINE_LINE * max(page.width, page.height) / page.scale, page.detail))


def _recording() -> Any:
    cairo = load_cairo()
    return cairo.RecordingSurface(cairo.CONTENT_COLOR_ALPHA, None)


def _recorded_scale(page: Page) -> float:
    """Return the units of a recording to an edge.

    It is less where the page is so wide that cairo's coordinates would wrap.
    """
    return min(_RECORDED_EDGE / page.detail, _WIDEST_RECORDING * page.scale / max(page.width, page.height))


def _recorder(recording: Any, page: Page, corner: complex, seal: float, symbols: SymbolPainter) -> Canvas:
    scale = _recorded_scale(page)
    return Canvas(recording, corner, scale, raster=False, hairline=seal * scale, symbols=symbols)


def _stamp(canvas: Canvas, recording: Any, stamp: Stamp, page: Page) -> None:
    context = canvas.context
    turn = stamp.turn.conjugate() * canvas.scale / _recorded_scale(page)
    for at in canvas.device(stamp.at).tolist():
        context.set_matrix(canvas.cairo.Matrix(turn.real, turn.imag, -turn.imag, turn.real, at.real, at.imag))
        context.set_source_surface(recording)
        context.paint()
    context.identity_matrix()
