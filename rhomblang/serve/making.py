"""Making a file in the studio. A request becomes the arguments of a command, and is made as that would be."""

from __future__ import annotations

import dataclasses
import math
import shlex
from fractions import Fraction
from typing import NamedTuple

from rhomblang.compiler.program import Program
from rhomblang.drawing.cutting import HAIRLINE_MM
from rhomblang.engine.tiles.grown import GrownTiles
from rhomblang.errors import Diagnostic, RhombError
from rhomblang.formats.cropping import cropped
from rhomblang.formats.option_values import layout_of, read_options
from rhomblang.formats.options import OPTIONS, SaveOptions, Takes
from rhomblang.formats.table import CAIRO_FORMATS, FORMATS
from rhomblang.formats.writer import PatchWriter
from rhomblang.language.source import source_of, stem_of
from rhomblang.resolving.net import Net
from rhomblang.serve.controls.for_options import option_controls
from rhomblang.serve.likeness import likeness_of
from rhomblang.serve.products import JIGSAW, PRODUCTS, WEB_PAGE, Product
from rhomblang.serve.requests import Body, compiled, diagnostics_data, encoded, file_options, to_download, written
from rhomblang.serve.study import failure_data
from rhomblang.serve.viewport import AS_IMAGE, IN_OTHER_FILES, density_of, most_tiles, own_patch, small_square
from rhomblang.tilers.tiler import tiler_of
from rhomblang.travel.saving import plane_text

# These name a file, and so can only be given as one that was dropped.
_FROM_FILES = (Takes.PHOTO, Takes.DRAWINGS, Takes.STENCIL, Takes.VALUES)
_WEB_PAGE_TILES = 1200


class _Order(NamedTuple):
    """All that decides a file. `options` and `statements` are text, as they would be typed."""

    program: Program
    product: Product
    extension: str
    options: dict[str, str]
    statements: list[str]
    files: list[Body]
    usual_edge: str

    @property
    def is_plane(self) -> bool:
        return self.product is PRODUCTS[WEB_PAGE]

    @property
    def file_name(self) -> str:
        return f"{stem_of(self.program.source)}.{self.extension}"

    def save_options(self) -> SaveOptions:
        return read_options({**self.options, **file_options({"files": self.files})})


def _as_path(name: str) -> str:
    """Keep a file's name from being taken for an option."""
    return f"./{name}" if name.startswith("-") else name


def _command(order: _Order) -> str:
    words = ["rhomblang", "plane" if order.is_plane else "run", _as_path(order.program.source.name)]
    words += ["--set", "; ".join(order.statements)] if order.statements else []
    for name, value in order.options.items():
        flag = f"--{name.replace('_', '-')}"
        words += [flag] if OPTIONS[name].takes is Takes.NOTHING else [flag, value]
    for file in order.files:
        type_name = f"{file['type']}=" if file["option"] == "motif" else ""
        words += [f"--{file['option'].replace('_', '-')}", type_name + _as_path(file["name"])]
    return shlex.join([*words, "-o", _as_path(order.file_name)])


def _edge_to_fill(program: Program, product: Product, options: dict[str, str]) -> str:
    """Choose the length of an edge at which the product's page holds a good number of tiles."""
    width, height = layout_of(read_options({name: options.get(name) for name in ("page", "margin")})).inside_margins()
    patch = own_patch(program)
    least, most = product.tiles
    # Merged pieces count as tiles do.
    per_piece = (
        1 if program.settings.style.merge_by else program.rule.inflation ** (2 * (program.settings.style.merge or 0))
    )
    tiles = min(max(len(patch), least * per_piece), most * per_piece)
    edge = math.sqrt(float(width * height) * density_of(patch) / tiles)
    return f"{float(f'{edge:.2g}'):g}mm" if edge >= 0.1 else f"{float(f'{1000 * edge:.2g}'):g}um"


def _is_given(name: str, value: str) -> bool:
    """Say whether a control asks for anything. A slider at nothing means no wall, say."""
    is_nothing = OPTIONS[name].takes is Takes.POSITIVE_LENGTH and not value.strip("0.mu")
    return bool(value) and not is_nothing and value != OPTIONS[name].default


def _overrides(program: Program, product: Product, options: dict[str, str]) -> list[str]:
    """Return the statements that a product needs in the place of the file's own."""
    settings = program.settings
    statements = list(product.statements)
    if product is PRODUCTS[JIGSAW] and not settings.style.shaped and not settings.style.merge:
        statements.append("sides = jigsaw")
    if "page" in options and settings.border != "clip" and "border" in settings.places:
        # Whole tiles at the border would leave the sheet ragged, or run off it.
        statements.append("border = clip")
    if options.get("view") in ("lines", "parts") and "stroke" in settings.places:
        # A look's lines may be white, or so wide that a laser would engrave them.
        statements.append(f"stroke = {HAIRLINE_MM}mm black")
    return list(dict.fromkeys(statements))


def _order_of(body: Body) -> _Order:
    product = PRODUCTS.get(body["product"])
    asked = body["options"]
    is_known = all(name in OPTIONS and OPTIONS[name].takes not in _FROM_FILES for name in asked)
    if product is None or body["format"] not in product.formats or not is_known:
        raise RhombError("this product, format or option is not known", "reload the page")
    program = compiled(body)
    is_plane = body["product"] == WEB_PAGE
    files = [file for file in body["files"] if not is_plane or file["option"] == "motif"]
    options = {name: value for name, value in {**product.options, **asked}.items() if _is_given(name, value)}
    if "dpi" in options:
        options.pop("size", None)
    has_stencil = any(file["option"] == "crop_to" for file in files)
    usual_edge = _edge_to_fill(program, product, options) if "page" in options else "10mm"
    if has_stencil:
        options.pop("page", None)
    elif "page" in options:
        options.setdefault("edge_length", usual_edge)
    return _Order(program, product, body["format"], options, _overrides(program, product, options), files, usual_edge)


def _grown(order: _Order) -> tuple[GrownTiles, SaveOptions, list[Diagnostic]]:
    overrides = [source_of("; ".join(order.statements), "--set", role="option")] if order.statements else []
    program = order.program.overridden(overrides)
    tiler = tiler_of(program.rule)
    settings, options = cropped(tiler, program.settings, order.save_options(), ())
    limit = most_tiles(program, AS_IMAGE if order.extension in CAIRO_FORMATS else IN_OTHER_FILES)
    patch, warnings = tiler.grow(settings, limit)
    return patch, options, warnings


def _plane(order: _Order) -> Program:
    return order.program.as_plane(order.program.settings.start.plane or 0)


def _plane_file(order: _Order) -> bytes:
    program = _plane(order)
    plane = tiler_of(program.rule).plane(program.settings.start)
    return plane_text(plane, program.settings, order.extension, order.save_options()).encode(errors="replace")


def make(body: Body) -> Body:
    order = _order_of(body)
    if order.is_plane:
        return {"file": _plane_file(order)}
    patch, options, _ = _grown(order)
    return {"file": to_download(patch, order.extension, options)}


def _plane_preview(order: _Order, pixels: int) -> Body:
    size = len(_plane_file(order))
    program = _plane(order).without(["merge"])
    density = density_of(own_patch(order.program))
    patch = tiler_of(program.rule).grow(small_square(program, _WEB_PAGE_TILES, density))[0]
    png = written(patch, "png", SaveOptions(margin=Fraction(0), size=(pixels,)))[1]
    report = [f"one file of {size / 1000:,.0f} kB, with a tiling that has no edge"]
    return {"png": encoded(png), "report": report, "diagnostics": []}


def _patch_preview(order: _Order, pixels: int) -> Body:
    patch, options, warnings = _grown(order)
    writer = PatchWriter(Net(patch), [order.extension], options)
    writer.refuse_nothing_to_make()
    small = dataclasses.replace(options, size=(pixels,), dpi=None)
    return {
        "png": encoded(likeness_of(writer, FORMATS[order.extension], small)),
        "report": [patch.summary(), *writer.report()],
        "diagnostics": diagnostics_data([*warnings, *writer.warnings()], "warning"),
    }


def preview(body: Body) -> Body:
    """Show what the file will hold. The controls come even if it cannot be made, so that it can be put right."""
    order = _order_of(body)
    format_ = FORMATS.get(order.extension) if not order.is_plane else None
    controls = list(option_controls(order.product, format_, order.options, order.usual_edge)) if format_ else []
    try:
        shown = (_plane_preview if order.is_plane else _patch_preview)(order, body["pixels"])
    except RhombError as error:
        shown = failure_data(error)
    needs = [order.program.source.name, *(file["name"] for file in order.files)]
    return shown | {"controls": controls, "command": _command(order), "needs": needs, "fileName": order.file_name}
