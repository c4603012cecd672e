"""Which inputs no file of a request shows, and why.

Each input affects one *aspect* of what is made. A format, a view or another input may have no place for that aspect.
"""

from __future__ import annotations

import enum
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from rhomblang.engine.tiles.tileset import TileSet
from rhomblang.errors import Diagnostic, Span, listed
from rhomblang.formats.names import MADE_FORMATS
from rhomblang.formats.options import Options
from rhomblang.model.settings import STRANDS


class Aspect(enum.Enum):
    # The colours that there are, which tile has which, and the colour that each has by itself.
    PALETTE = enum.auto()
    COLORING = enum.auto()
    OWN_COLORS = enum.auto()
    LINES = enum.auto()
    BACKGROUND = enum.auto()
    # Arrows, arcs and labels, which are only ever drawn. Art is motifs and strands, which can be raised too.
    DECORATION = enum.auto()
    ART = enum.auto()
    OUTLINES = enum.auto()
    # Walls and the tray.
    SURROUND = enum.auto()
    CLIPPING = enum.auto()


_FILLS = frozenset({Aspect.PALETTE, Aspect.COLORING, Aspect.OWN_COLORS})
_PAINT = _FILLS | {Aspect.LINES, Aspect.BACKGROUND}
_ON_TILES = frozenset({Aspect.DECORATION, Aspect.ART, Aspect.OUTLINES})


class _Loss(NamedTuple):
    """Some aspects that are not shown. `message` has a place for the input's name."""

    aspects: frozenset[Aspect]
    message: str
    hint: str
    # Whether another input is the cause. One of the two is then a mistake, wherever they were written.
    is_conflict: bool = False


class _Input(NamedTuple):
    name: str
    aspect: Aspect
    place: Span | None = None


_IN_FORMAT = {
    "dxf": _Loss(frozenset({Aspect.BACKGROUND}), "{} is not carried into .dxf", "a DXF file has only lines"),
    "stl": _Loss(
        _PAINT | {Aspect.DECORATION, Aspect.OUTLINES},
        "{} is not carried into .stl",
        "solids have only motifs and strands, as a relief",
    ),
}
_IN_VIEW = {
    "lines": _Loss(_FILLS, "{} has no effect with --view lines", "lines have no fill"),
    "parts": _Loss(
        frozenset({Aspect.PALETTE, Aspect.COLORING, Aspect.BACKGROUND, Aspect.OUTLINES}),
        "{} has no effect on the templates of --view parts",
        "each part is drawn by itself, with no fill",
    ),
    "signed": _Loss(
        _ON_TILES | {Aspect.SURROUND, Aspect.CLIPPING},
        "{} has no effect with --view signed",
        "that shows the raw tiles and nothing else",
    ),
}
_DXF_LINES = _Loss(
    frozenset({Aspect.LINES}), "{} is not carried into .dxf", "each tile is a hairline of its own colour"
)
_UNDER_WALLS = _Loss(
    _FILLS | _ON_TILES, "--wall leaves no place for {}", "walls are drawn in place of the tiles", is_conflict=True
)


def _losses(patch: TileSet, format_: str, options: Options) -> Iterator[_Loss]:
    """For a format that shows tiles as they are to be made."""
    view = options.view
    is_raw = view == "signed" and not patch.single_layer and format_ != "stl"
    if format_ in _IN_FORMAT:
        yield _IN_FORMAT[format_]
    if format_ == "dxf" and view in ("net", "signed") and not options.extras.wall:
        yield _DXF_LINES
    if is_raw or view in ("lines", "parts"):
        yield _IN_VIEW[view]
    if options.extras.wall and not is_raw:
        yield _UNDER_WALLS
    if options.extras.photo or options.extras.own_colors:
        giver = "--image" if options.extras.photo else "`colors`"
        hint = "that gives each tile its colour; `merge` gives each supertile one"
        yield _Loss(frozenset({Aspect.COLORING}), f"{{}} has no effect with {giver}", hint, is_conflict=True)


def _keys(patch: TileSet, options: Options, view: str | None) -> Iterator[_Input]:
    """Those that were written, and that ask for something. There is no `view` if all the files are data."""
    style = patch.facts.style
    aspects = {"palette": Aspect.PALETTE, "color_by": Aspect.COLORING, "stroke": Aspect.LINES}
    aspects["background"] = Aspect.BACKGROUND
    # Parts have the numbers that are the labels, and are counted by the colours that a photograph takes.
    if view == "parts" and options.extras.photo:
        del aspects["palette"]
    if style.decorate != "none" and (style.decorate, view) != ("labels", "parts"):
        aspects["decorate"] = Aspect.ART if style.decorate in STRANDS else Aspect.DECORATION
    if style.outlines:
        aspects["outlines"] = Aspect.OUTLINES
    if patch.frame is not None:
        aspects["border"] = Aspect.CLIPPING
    for motif in style.motifs:
        aspects[f"motif {motif.type_name.casefold()}"] = Aspect.ART
    for name, _ in style.colors:
        aspects[f"color {name.casefold()}"] = _aspect_of_color(name, patch)
    places = patch.facts.places
    return (_Input(f"`{key}`", aspect, places[key]) for key, aspect in aspects.items() if key in places)


def _aspect_of_color(name: str, patch: TileSet) -> Aspect:
    if name in (*patch.shapes.labels, *patch.shapes.ancestor_labels):
        return Aspect.COLORING
    return {"negative": Aspect.PALETTE, "outlines": Aspect.OUTLINES}.get(name, Aspect.DECORATION)


def _options(options: Options) -> Iterator[_Input]:
    extras = options.extras
    given = (
        (extras.own_colors, _Input("`colors`", Aspect.OWN_COLORS)),
        (extras.photo, _Input("--image", Aspect.OWN_COLORS)),
        (extras.motifs, _Input("--motif", Aspect.ART)),
        (extras.wall, _Input("--wall", Aspect.SURROUND)),
        (extras.tray, _Input("--frame", Aspect.SURROUND)),
    )
    return (own for value, own in given if value)


def _is_worth_a_warning(lost: _Input, loss: _Loss) -> bool:
    """A file's own paint is there for other runs, and a shipped rule's style is not of the user's choosing."""
    if lost.place is None or lost.place.source.role == "option":
        return True
    is_deliberate = not lost.place.source.is_shipped
    return is_deliberate and (loss.is_conflict or lost.aspect not in _PAINT)


def inputs_not_shown(patch: TileSet, formats: Sequence[str], options: Options) -> Iterator[Diagnostic]:
    made = [format_ for format_ in dict.fromkeys(formats) if format_ in MADE_FORMATS]
    for given in (*_keys(patch, options, options.view if made else None), *_options(options)):
        if not made:
            yield from _not_in_data(given, formats, options)
            continue
        losses = [
            next((loss for loss in _losses(patch, format_, options) if given.aspect in loss.aspects), None)
            for format_ in made
        ]
        for loss in dict.fromkeys(filter(None, losses)):
            # Whoever prints a solid beside its picture still expects to find what is drawn on the tiles.
            is_missed = all(losses) or given.aspect in _ON_TILES
            if is_missed and _is_worth_a_warning(given, loss):
                yield Diagnostic(loss.message.format(given.name), loss.hint, given.place)


def _not_in_data(given: _Input, formats: Sequence[str], options: Options) -> Iterator[Diagnostic]:
    """A file's own style is left alone, since it is there for other runs."""
    if given.place and given.place.source.role != "option":
        return
    message = f"{given.name} has no effect on {listed(f'.{name}' for name in dict.fromkeys(formats))}"
    if given.aspect is not Aspect.CLIPPING:
        yield Diagnostic(message, "it is for pictures, and data holds the exact tiling in edge lengths", given.place)
    elif not options.resolve:
        yield Diagnostic(f"{given.name} cuts no tile of data", "--resolve adds the pieces that it leaves", given.place)
