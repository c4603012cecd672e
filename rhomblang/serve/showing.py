"""What the studio shows of a rule: its picture, its controls, the board of the open tab, and the ready-made looks."""

from __future__ import annotations

import contextlib
import hashlib
import warnings

import attrs

from rhomblang.compiler.editing import parsed_once
from rhomblang.compiler.program import Program
from rhomblang.compiler.statements import Statements
from rhomblang.drawing.pen import palette_of
from rhomblang.engine.tiles.grown import GrownTiles
from rhomblang.errors import Diagnostic, RhombError, RhombWarning
from rhomblang.formats.art.photos import photo_of
from rhomblang.formats.option_values import read_options
from rhomblang.formats.options import SaveOptions
from rhomblang.formats.writer import PatchWriter
from rhomblang.language.source import source_of
from rhomblang.model.looks import LOOK_KEYS, LOOKS, statements_of_look
from rhomblang.resolving.net import Net
from rhomblang.serve.boards.rule import boards_of, sort_of
from rhomblang.serve.boards.tiles import art_board, shape_board
from rhomblang.serve.controls.for_keys import rule_controls, setting_controls
from rhomblang.serve.requests import Body, compiled, diagnostics_data, encoded, file_options, source_in, written
from rhomblang.serve.study import failure_data
from rhomblang.serve.viewport import (
    AS_IMAGE,
    FROM_PHOTO,
    about_picture,
    density_of,
    most_tiles,
    own_patch,
    patch_in_view,
    small_square,
)
from rhomblang.tilers.tiler import tiler_of

_LOOK_TILES = 70
_LOOK_PIXELS = 200
# A board takes its tiles from a patch of about so many.
_SAMPLE_TILES = 400


def _statements(body: Body) -> Statements:
    statements = Statements(source_in(body))
    statements.read(parsed_once(statements.source))
    return statements


def _apart_from_its_look(program: Program) -> str:
    """Return a digest that changes only when the thumbnails of the looks would."""
    texts = [statement.whole.text for statement in program.statements if statement.key not in LOOK_KEYS]
    return hashlib.sha256(repr(texts).encode()).hexdigest()


def _tile_boards(program: Program, shown: GrownTiles, body: Body) -> Body:
    # A signed rule may pile up in any other crop than its own.
    sample = small_square(program, _SAMPLE_TILES, density_of(shown)) if shown.stack is None else shown.facts.settings
    settings = attrs.evolve(sample, border="touch", wrap=False, places={})
    plain = attrs.evolve(settings.style, merge=None, merge_by=None, pieces=None)
    patch = tiler_of(program.rule).grow(attrs.evolve(settings, style=plain))[0]
    scene = PatchWriter(Net(patch), ["png"], SaveOptions()).scene
    return {"shape": shape_board(scene, body["type"])} if body["tab"] == "shape" else {"art": art_board(scene)}


def _picture(program: Program, statements: Statements, body: Body) -> tuple[Body, list[Diagnostic]]:
    settings = program.settings
    files = file_options(body)
    files.pop("crop_to", None)
    has_photo = "image" in files
    # Windows of such a patch would not agree, so the page only moves its one picture about.
    is_bounded = bool(has_photo or settings.wrap or settings.shuffle or settings.style.merge_by)
    view = None if is_bounded else body["view"]
    limit = min(most_tiles(program, AS_IMAGE), FROM_PHOTO if has_photo else AS_IMAGE[0])
    # Signed tiles get denser as the view widens, so the page may ask for more than it was told.
    patch, patch_warnings = patch_in_view(program, view, 2 * limit if view else limit, "touch")
    options = read_options({"margin": 0 if view else None, "size": body["pixels"], **files})
    writer, png = written(patch, "png", options)
    density = density_of(patch)
    home = PatchWriter(Net(own_patch(program, limit)), ["png"], options) if view else writer
    has_no_effect = [] if view else patch_warnings + writer.warnings()
    # Heights and `random` may be for solids, which this picture knows nothing of.
    for_solids = {
        settings.places.get("height_by"),
        *([settings.places.get("random")] if settings.style.height_by == "random" else []),
    }
    shown = [warning for warning in has_no_effect if warning.span is None or warning.span not in for_solids]
    picture = {
        "png": encoded(png),
        "background": writer.scene.pen.background,
        **about_picture(writer, settings, view, limit / density),
        "density": density,
        "isBounded": is_bounded,
        "summary": patch.summary(),
        "looksFor": _apart_from_its_look(program),
        "palette": {"isList": not isinstance(settings.style.palette, str), "colors": palette_of(settings.style).colors},
        "settingControls": list(setting_controls(statements, home.scene, has_photo=has_photo)),
    }
    boards = _tile_boards(program, patch, body) if body["tab"] in ("shape", "art") else {}
    return picture | boards, [*program.warnings, *shown]


def show(body: Body) -> Body:
    """Draw the patch, or say why not. The board and the controls of the rule itself come in either case."""
    program = None
    statements = _statements(body)
    try:
        program = compiled(body)
        picture, found = _picture(program, statements, body)
        shown: Body = {"picture": picture, "diagnostics": diagnostics_data(found, "warning")}
    except RhombError as error:
        shown = failure_data(error)
    shown["isProved"] = program is not None
    shown["ruleControls"] = list(rule_controls(statements, sort_of(statements)))
    return shown | ({"boards": boards_of(statements, program)} if body["tab"] == "rule" else {})


def looks(body: Body) -> Body:
    """Draw a thumbnail of this tiling in each ready-made look that suits it."""
    program = compiled(body).without([*LOOK_KEYS, "merge", "wrap"])
    tiler = tiler_of(program.rule)
    patch = own_patch(program)
    density = density_of(patch)
    tiles = _LOOK_TILES // max(patch.shapes.width // 6, 1)
    options = read_options({"margin": 0, "size": (_LOOK_PIXELS, _LOOK_PIXELS)})
    thumbnails = {}
    for name in LOOKS:
        with contextlib.suppress(RhombError), warnings.catch_warnings(action="ignore", category=RhombWarning):
            dressed = program.overridden([source_of("\n".join(statements_of_look(name)), "the look")])
            sample = tiler.grow(small_square(dressed, tiles, density))[0]
            thumbnails[name] = encoded(written(sample, "png", options)[1])
    return {"looks": thumbnails}


def photo(body: Body) -> Body:
    """Read a photograph or a bitmap, so that one that cannot be used is refused before the text is changed for it."""
    for file in body["files"]:
        photo_of(file["data"], file["name"])
    return {}
