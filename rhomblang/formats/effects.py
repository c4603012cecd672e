"""Which inputs no file of a request shows, and why.

Each input affects one aspect of what is made. A format, a view or another input may have no place for that aspect.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from rhomblang.compiler.keys.table import SETTING_KEYS
from rhomblang.engine.tiles.tileset import TileSet
from rhomblang.errors import Diagnostic, Span, listed
from rhomblang.formats.options import OPTIONS, SaveOptions
from rhomblang.formats.table import FORMATS, Content, Format
from rhomblang.model.aspects import FILLS, GEOMETRY, ON_TILES, PAINT, Aspect
from rhomblang.model.settings import PHOTO_TESTS
from rhomblang.option_names import option_name

FOR_PICTURES = "it is for pictures, and data holds the exact tiling in edge lengths"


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


def _loss_in_view(view: str) -> _Loss:
    named = option_name("view", view)
    if view == "lines":
        return _Loss(FILLS, f"{{}} has no effect with {named}", "lines have no fill")
    if view == "parts":
        aspects = FILLS | {Aspect.BACKGROUND, Aspect.OUTLINES}
        hint = "each part is drawn by itself, with no fill"
        return _Loss(aspects, f"{{}} has no effect on the templates of {named}", hint)
    aspects = ON_TILES | {Aspect.SURROUND, Aspect.CLIPPING}
    return _Loss(aspects, f"{{}} has no effect with {named}", "that shows the raw tiles and nothing else")


def shows_raw_tiles(patch: TileSet, formats: Iterable[Format], options: SaveOptions) -> bool:
    has_picture = any(format_.content is Content.PICTURE for format_ in formats)
    return has_picture and options.view == "signed" and not patch.single_layer


def shows_heights(formats: Iterable[Format], options: SaveOptions) -> bool:
    has_solids = any(format_.content is Content.SOLIDS for format_ in formats)
    return has_solids and options.view != "parts" and not options.wall


def _losses(patch: TileSet, format_: Format, options: SaveOptions) -> Iterator[_Loss]:
    """Yield all that a picture or a solid leaves out."""
    view = options.view
    is_solid = format_.content is Content.SOLIDS
    is_raw = shows_raw_tiles(patch, [format_], options)
    not_carried = f"{{}} is not carried into {format_}"
    heights = frozenset({Aspect.HEIGHT})
    colors_give_heights = is_solid and patch.facts.style.height_by == "color" and view != "parts"
    yield _Loss(format_.lacks - FILLS if colors_give_heights else format_.lacks, not_carried, format_.why_it_lacks)
    if not is_solid:
        yield _Loss(heights, not_carried, "that is flat; write .stl, .3mf or .glb")
    elif view == "parts":
        yield _Loss(heights, f"{{}} has no effect with {option_name('view', view)}", "each part stands for many tiles")
    if format_.why_no_tile_lines and (is_solid or view in ("net", "signed")) and not options.wall:
        yield _Loss(frozenset({Aspect.LINES}), not_carried, format_.why_no_tile_lines)
    if is_raw or (view in ("lines", "parts") and not is_solid):
        yield _loss_in_view(view)
    if options.wall and not is_raw:
        message = f"{option_name('wall')} leaves no place for {{}}"
        yield _Loss(FILLS | ON_TILES | heights, message, "walls are drawn in place of the tiles", is_conflict=True)
    for name in options.given():
        if OPTIONS[name].affects is Aspect.OWN_COLORS:
            message = f"{{}} has no effect with {option_name(name)}"
            hint = "that gives each tile its colour; `merge` gives each supertile one"
            yield _Loss(frozenset({Aspect.COLORING}), message, hint, is_conflict=True)


def _is_counted_by_color(patch: TileSet, options: SaveOptions) -> bool:
    """Say whether a photograph takes a listed palette's colours, so that the report counts the pieces of each."""
    return options.image is not None and not isinstance(patch.facts.style.palette, str)


def _written_keys(patch: TileSet, options: SaveOptions, *, as_parts: bool) -> Iterator[_Input]:
    """Yield the keys that were written, and that ask for something."""
    facts = patch.facts
    # Parts have the numbers that are the labels, and are counted by the colours that a photograph takes.
    is_met = {
        "palette": as_parts and _is_counted_by_color(patch, options),
        "decorate": as_parts and [own.name for own in facts.style.decorations] == ["labels"],
        "border": facts.clip_outline is None,
    }
    for key in SETTING_KEYS:
        for identity, aspect in key.wishes(facts.settings):
            if identity in facts.places and aspect not in GEOMETRY and not is_met.get(identity):
                yield _Input(f"`{identity}`", aspect, facts.places[identity])


def _given_options(patch: TileSet, options: SaveOptions, *, as_parts: bool, is_made: bool) -> Iterator[_Input]:
    shapes_pieces = is_made and patch.facts.style.merge_by in PHOTO_TESTS
    is_met = {"image": shapes_pieces or (as_parts and _is_counted_by_color(patch, options))}
    for name in options.given():
        if (aspect := OPTIONS[name].affects) and not is_met.get(name):
            yield _Input(option_name(name), aspect)


def _is_worth_a_warning(lost: _Input, loss: _Loss) -> bool:
    """Say whether the user should hear of it.

    A file's own paint is there for other runs, and a shipped rule's style is not of the user's choosing.
    """
    if lost.place is None or lost.place.source.role == "option":
        return True
    is_deliberate = not lost.place.source.is_shipped
    return is_deliberate and (loss.is_conflict or lost.aspect not in PAINT)


def inputs_not_shown(patch: TileSet, formats: Sequence[Format], options: SaveOptions) -> Iterator[Diagnostic]:
    made = [format_ for format_ in formats if format_.is_made]
    as_parts = bool(made) and options.view == "parts"
    keys = _written_keys(patch, options, as_parts=as_parts)
    for given in (*keys, *_given_options(patch, options, as_parts=as_parts, is_made=bool(made))):
        yield from _not_made(given, patch, made, options) if made else _not_in_data(given, formats, options)


def _not_made(given: _Input, patch: TileSet, formats: Sequence[Format], options: SaveOptions) -> Iterator[Diagnostic]:
    losses = [
        next((loss for loss in _losses(patch, format_, options) if given.aspect in loss.aspects), None)
        for format_ in formats
    ]
    # Whoever prints a solid beside its picture still expects to find what is drawn on the tiles.
    is_missed = all(losses) or given.aspect in ON_TILES
    for loss in dict.fromkeys(filter(None, losses)):
        if is_missed and _is_worth_a_warning(given, loss):
            yield Diagnostic(loss.message.format(given.name), loss.hint, given.place)


def _not_in_data(given: _Input, formats: Sequence[Format], options: SaveOptions) -> Iterator[Diagnostic]:
    """Warn of an input that data has no place for.

    A file's own style is left alone, since it is there for other runs.
    """
    if given.place and given.place.source.role != "option":
        return
    if given.aspect is not Aspect.CLIPPING:
        yield no_effect(given.name, formats, FOR_PICTURES, given.place)
    elif not options.resolve:
        hint = f"{option_name('resolve')} adds the pieces that it leaves"
        yield Diagnostic(f"{given.name} cuts no tile of data", hint, given.place)


def no_effect(what: str, formats: Iterable[Format], hint: str, place: Span | None = None) -> Diagnostic:
    return Diagnostic(f"{what} has no effect on {listed(map(str, formats))}", hint, place)


def shapes_not_in_data(patch: TileSet, formats: Sequence[Format]) -> Iterator[Diagnostic]:
    """Name the keys that reshape or turn the tiles, wherever they were written, if any of the formats is data."""
    data = [str(format_) for format_ in formats if not format_.is_made]
    for key in SETTING_KEYS:
        if data and key.affects in GEOMETRY and key.wishes(patch.facts.settings):
            hint = "data keeps the exact tiling"
            hint += ", and it is the crop that is turned" if key.affects is Aspect.ANGLE else ""
            yield Diagnostic(f"`{key.name}` is not applied to {listed(data)}", hint, patch.facts.places.get(key.name))


def options_of_other_formats(formats: Sequence[Format], options: SaveOptions) -> Iterator[Diagnostic]:
    """Name the options that only some formats take, and none of these."""
    pictures = [format_ for format_ in FORMATS.values() if format_.content is Content.PICTURE]
    takers = {
        option_name(name): [format_ for format_ in FORMATS.values() if name in format_.options]
        for name in options.given()
    }
    if options.size and len(options.size) == 2:
        # Two sides set the shape of any picture.
        takers[option_name("size")] = pictures
    if options.view in ("lines", "signed") and any(format_.is_made for format_ in formats):
        takers[option_name("view", options.view)] = pictures
    for what, own in takers.items():
        if own and not set(own) & set(formats):
            yield no_effect(what, formats, f"it is for {listed(map(str, own))}")
