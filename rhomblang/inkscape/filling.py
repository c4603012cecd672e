"""Filling the selected shapes of a document with a tiling. The shapes stay, and the tiles go in a group above them."""

from __future__ import annotations

import dataclasses
import io
import itertools
import re
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple
from xml.dom import minidom
from xml.parsers.expat import ExpatError

from rhomblang.compiler.keys.keywords import statements_of
from rhomblang.compiler.program import Program, compile_source
from rhomblang.drawing.page import Page
from rhomblang.errors import Diagnostic, FileError, RhombError, RuleError, warn
from rhomblang.formats.art.inputs import bytes_of
from rhomblang.formats.art.stencils import MM_PER_PIXEL
from rhomblang.formats.art.svg.geometry import Affine
from rhomblang.formats.cropping import cropped
from rhomblang.formats.option_values import read_options
from rhomblang.formats.warnings import why_empty
from rhomblang.formats.writer import PatchWriter
from rhomblang.inkscape.installing import AS_WRITTEN, OWN_FILE
from rhomblang.inkscape.selection import Selection, selection_in
from rhomblang.language.source import read_source, source_of
from rhomblang.model.looks import LOOK_KEYS, statements_of_look
from rhomblang.option_names import option_name
from rhomblang.resolving.net import Net
from rhomblang.tilers.tiler import tiler_of

# Inkscape itself crawls with more paths than this.
MAX_TILES = 100_000
_MAX_DOCUMENT_BYTES = 200 * 2**20
_SVG = "http://www.w3.org/2000/svg"
_XLINK = "http://www.w3.org/1999/xlink"
_INKSCAPE = "http://www.inkscape.org/namespaces/inkscape"
_ID_OR_LINK = re.compile(r'( id="|href="#|url\(#)')


class Form(NamedTuple):
    """What was chosen in the extension's window."""

    rule: str
    file: str
    edge_length: str
    look: str | None
    border: str


def as_sentences(diagnostic: Diagnostic) -> str:
    """Write an error or a warning for a dialogue box, where a caret would not line up."""
    span = diagnostic.span
    place = f" ({span.source.name}, line {span.line})" if span and span.source.role == "file" else ""
    hint = diagnostic.hint.removesuffix(f", or raise {option_name('max_tiles')}")
    hint = hint.replace(option_name("edge_length"), "edge length")
    parts = filter(None, [diagnostic.message + place, hint])
    return " ".join(part[0].upper() + part[1:] + ("" if part.endswith("?") else ".") for part in parts)


def _program(form: Form) -> Program:
    if form.rule == OWN_FILE and not Path(form.file).is_file():
        raise RhombError("no rule file is chosen", "choose a .rhomb file, or one of the tilings in the list")
    look = [] if form.look in (None, AS_WRITTEN) else statements_of_look(str(form.look))
    program = compile_source(read_source(form.file if form.rule == OWN_FILE else form.rule))
    program = program.without(LOOK_KEYS if look else ())
    overrides = source_of("\n".join(look), "the look", role="argument")
    return program.overridden([overrides, *statements_of({"border": form.border, "wrap": False})])


def _into_document(page: Page, center: complex, selection: Selection) -> Affine:
    """Return what takes the page of the tiles to where the selection is, in its parent's coordinates."""
    center_on_page = (center * page.turn - page.corner).conjugate() * page.scale
    shift = selection.stencil.middle.conjugate() - center_on_page
    to_pixels = Affine(shift / MM_PER_PIXEL, 1 / MM_PER_PIXEL, 1j / MM_PER_PIXEL)
    return selection.to_page.inverse().after(to_pixels)


def _group_of(svg: str, document: minidom.Document, title: str, placing: Affine) -> minidom.Element:
    """Return the tiles as a group whose ids the document does not have yet."""
    ids = {element.getAttribute("id").partition("-")[0] for element in document.getElementsByTagName("*")}
    name = next(name for number in itertools.count(1) if (name := f"tiling{number}") not in ids)
    body = svg[svg.index("</title>") + len("</title>") : svg.rindex("</svg>")]
    body = _ID_OR_LINK.sub(rf"\g<1>{name}-", re.sub('<rect id="background"[^>]*>', "", body))
    matrix = " ".join(
        f"{part:.12g}" for point in (placing.across, placing.down, placing.origin) for part in (point.real, point.imag)
    )
    namespaces = f'xmlns="{_SVG}" xmlns:xlink="{_XLINK}" xmlns:inkscape="{_INKSCAPE}"'
    head = f'<g {namespaces} id="{name}" transform="matrix({matrix})" stroke-linejoin="round" stroke-linecap="round">'
    group = minidom.parseString(f"{head}{body}</g>").documentElement
    assert group is not None
    group.setAttribute("inkscape:label", title)
    return group


def filled(path: Path, ids: Sequence[str], form: Form) -> bytes:
    """Return the document with the tiles in it."""
    try:
        document = minidom.parseString(bytes_of(path, _MAX_DOCUMENT_BYTES, "a document"))
    except ExpatError as error:
        raise FileError(f"the document cannot be read: {error}", "save it, and open it again") from None
    selection = selection_in(document, ids)
    program = _program(form)
    tiler = tiler_of(program.rule)
    options = dataclasses.replace(read_options({"edge_length": form.edge_length}), crop_to=selection.stencil)
    settings, options = cropped(tiler, program.settings, options, ())
    patch, warnings = tiler.grow(settings, MAX_TILES)
    if not len(patch):
        raise RuleError([why_empty(patch)])
    writer = PatchWriter(Net(patch), ["svg"], options)
    writer.refuse_nothing_to_make()
    svg = io.BytesIO()
    writer.write("svg", svg)
    warn(*program.warnings, *warnings, *writer.warnings())
    placing = _into_document(writer.scene.page, patch.facts.center, selection)
    group = _group_of(svg.getvalue().decode(), document, settings.name, placing)
    parent = selection.topmost.parentNode
    assert isinstance(parent, minidom.Element)
    parent.replaceChild(group, selection.topmost)
    parent.insertBefore(selection.topmost, group)
    return document.toxml("utf-8")
