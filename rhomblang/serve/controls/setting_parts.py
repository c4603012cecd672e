"""The controls of keys whose values have several parts, or whose ranges depend on the tiles. Also which keys apply."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator

from rhomblang.compiler.keys.decorations import STRAP_ANGLES
from rhomblang.compiler.keys.style import COLORINGS, color_called, coloring_text
from rhomblang.compiler.numbers.expressions import Scope
from rhomblang.compiler.statements import Statements
from rhomblang.compiler.values import Mistakes
from rhomblang.drawing.views import Scene
from rhomblang.language.printer import length_text
from rhomblang.language.syntax import Statement
from rhomblang.model.lengths import Length
from rhomblang.model.palettes import PALETTES
from rhomblang.model.settings import DECORATIONS, MERGE_TESTS, PHOTO_TESTS, SPOTS, STRANDS, Decoration
from rhomblang.serve.controls import fields
from rhomblang.serve.requests import Body
from rhomblang.tilers.tiler import Offers, Tiler, tiler_of

_MOST_PICKERS = 12
_MOST_LEVELS = 6
_OWN_PALETTE = "own colours"
# A crop's sliders reach about so many tiles across.
_WIDEST_CROP = 250


def _tiler(scene: Scene) -> Tiler:
    assert scene.patch.facts.source is not None
    return tiler_of(scene.patch.facts.source)


def _offers(scene: Scene) -> Offers:
    return _tiler(scene).offers()


def keys_that_do_not_apply(scene: Scene, *, has_photo: bool) -> set[str]:
    """Return the keys that could not change what is made of this patch. Most keep their control while written."""
    patch = scene.patch
    facts = patch.facts
    settings = facts.settings
    shapes = patch.shapes
    is_whole = patch.stack is None
    has_levels = bool(_offers(scene).supertile_levels)
    are_rhombs = is_whole and shapes.width == 4 and not shapes.corners_on_sides
    has_chance = facts.has_chance or scene.style.merge_by == "chance" or scene.style.height_by == "random"
    conditions = {
        "generations": has_levels and settings.start.plane is None,
        "start": has_levels,
        "center": facts.window is not None,
        "seed": bool(settings.crop.size) and settings.center is None,
        "border": facts.window is not None,
        "shuffle": are_rhombs,
        "random": has_chance,
        "color_by": not has_photo,
        "outlines": patch.supertiles is not None,
        "sides": is_whole and all(curve.edge for curve in scene.style.curves),
        "side": is_whole,
        "merge": patch.ancestry is not None,
    }
    unusable = {key for key, holds in conditions.items() if not holds and key not in settings.places}
    # Each type's colour has a control of its own.
    return unusable | ({"color"} if _tiler(scene).can_wrap() else {"color", "wrap"})


def lets_in(statements: Iterable[Statement]) -> dict[str, float]:
    lets = [statement for statement in statements if statement.key == "let"]
    values = Scope(lets, Mistakes()).values if lets else {}
    return {let.name.text: float(values[let.name.folded]) for let in lets if let.name}


def named_controls(statements: Statements, scene: Scene) -> Iterator[tuple[str, str, list[Body]]]:
    """Yield the key, the head and the parts of a control for each `let`, and for the colour of each type."""
    for name, value in lets_in(statements.all()).items():
        yield "let", f"let {name}", [fields.slider("", value, *_offers(scene).let_range)]
    for type_name, fill in zip(scene.pen.painted[:_MOST_PICKERS], scene.pen.fills, strict=False):
        yield "color", f"color {type_name}", [fields.color("", fill)]


def _length(label: str, length: Length | None, usual: float, most: float, **details: object) -> Body:
    if length is None:
        return fields.unless_changed(fields.slider(label, usual, 0, most, **details))
    return fields.slider(label, length_text(length), 0, most, **details)


def _palette(scene: Scene, has_photo: bool) -> list[Body]:
    palette = scene.style.palette
    colors = scene.pen.palette.colors[:_MOST_PICKERS]
    own = "only these colours" if has_photo else _OWN_PALETTE
    menu = fields.words("", palette if isinstance(palette, str) else own, [*PALETTES, own], silent=[own])
    listed = fields.when(0, own) | {"before": ', "', "isInRow": True}
    return [menu, *(fields.color(f"Colour {place}", color) | listed for place, color in enumerate(colors, 1))]


def _coloring(scene: Scene, has_photo: bool) -> list[Body]:
    patch = scene.patch
    is_useless = {
        "handedness": not patch.shapes.has_mirrors,
        "map": patch.stack is not None,
        "name": not any(map(color_called, patch.shapes.labels)),
        "ancestor": True,
    }
    has_ancestors = patch.supertiles is not None and len(patch.shapes.ancestor_labels) > 1
    levels = _offers(scene).supertile_levels if has_ancestors else ()
    choices = [word for word in COLORINGS if not is_useless.get(word)] + [f"ancestor {level}" for level in levels]
    return [fields.words("", coloring_text(patch.facts.settings, None) or "type", choices)]


def _stroke(scene: Scene, has_photo: bool) -> list[Body]:
    pen = scene.pen
    color = fields.color("Colour", pen.ink)
    width = _length("Width", scene.style.stroke_width, pen.width, round(pen.thinnest, 2) or 0.01)
    return [width, color if scene.style.stroke_color else fields.unless_changed(color)]


def _decorations(scene: Scene, has_photo: bool) -> list[Body]:
    patch = scene.patch
    size = patch.shapes.size
    edges = {side.edge for sides in patch.shapes.sides.values() for side in sides}
    undirected = patch.facts.undirected
    is_useless = {"none": True, "arcs": undirected is None, "arrows": undirected is None or edges <= undirected}
    given = {own.name: own for own in scene.style.decorations}
    parts: list[Body] = []
    offered = [name for name in DECORATIONS if name in given or not is_useless.get(name)]
    # The order is that in which they are drawn. Unless the text has another, it stays put when one is ticked.
    is_usual_order = [name for name in offered if name in given] == list(given)
    for name in offered if is_usual_order else dict.fromkeys([*given, *offered]):
        own = given.get(name, Decoration(name))
        is_on = fields.when(len(parts))
        parts.append(fields.switch(name.capitalize(), name, is_on=name in given, before=", "))
        if name == "straps":
            parts.append(fields.slider("Angle", float(own.angle), *STRAP_ANGLES, step=1, **is_on))
        if name == "bars":
            # The length is the second number, so the width has to be said.
            parts.append(
                fields.slider(
                    "Width", length_text(own.width) if own.width else 0.16 * size, 0.02 * size, size / 2, **is_on
                )
            )
            parts.append(_length("Length", own.length, 0.68 * size, 2 * size, **is_on) | {"min": size / 2})
        elif name in (*STRANDS, *SPOTS):
            parts.append(_length("Width", own.width, 0.25 * size, 0.7 * size, **is_on) | {"min": 0.02 * size})
        if name in (*STRANDS, *SPOTS):
            color = fields.color("Colour", own.color or "#ffffff", **is_on)
            parts.append(color if own.color else fields.unless_changed(color))
    return parts


def _merge(scene: Scene, has_photo: bool) -> list[Body]:
    style = scene.style
    levels = map(str, range(_offers(scene).supertile_levels.start, _MOST_LEVELS + 1))
    tests = [test for test in MERGE_TESTS if has_photo or test not in PHOTO_TESTS]
    tiles = len(scene.patch)
    pieces = fields.slider(
        "Pieces", str(style.pieces or tiles // 4), max(tiles // 50, 1), tiles, step=1, before="into "
    )
    pieces |= fields.when(1, *MERGE_TESTS)
    return [
        fields.words("Levels", "none" if style.merge is None else str(style.merge), ["none", *levels], silent=["none"]),
        fields.words("Sizes by", style.merge_by or "one size", ["one size", *tests], silent=["one size"], before="by ")
        | fields.when(0),
        pieces if style.pieces else fields.unless_changed(pieces),
    ]


def _crop(scene: Scene, has_photo: bool) -> list[Body]:
    facts = scene.patch.facts
    crop = facts.settings.crop
    if crop.is_room:
        return [fields.statement("In the text", "crop = disc 20", facts.places["crop"].line)]
    size = scene.patch.shapes.size
    half = facts.window.half if facts.window else 15 * size * (1 + 1j)
    most = round(_WIDEST_CROP * size)
    return [
        fields.words("", "rect" if crop.shape == "square" else crop.shape, ["none", "disc", "rect"]),
        fields.slider("Radius", half.real, size, most / 2, **fields.when(0, "disc")),
        fields.slider("Width", 2 * half.real, size, most, **fields.when(0, "rect")),
        fields.slider("Height", 2 * half.imag, size, most, **fields.when(0, "rect")),
    ]


def _start(scene: Scene, has_photo: bool) -> list[Body]:
    facts = scene.patch.facts
    assert facts.source is not None
    start = facts.settings.start
    return [fields.words("", start.written(facts.source.prototiles[start.kind].label), _offers(scene).starts)]


def _generations(scene: Scene, has_photo: bool) -> list[Body]:
    return [fields.count("", scene.patch.facts.generations, 0, 1000)]


def _gap(scene: Scene, has_photo: bool) -> list[Body]:
    return [_length("", scene.style.gap, 0, round(scene.pen.thinnest, 2) or 0.01)]


# Each is given the scene, and whether a photograph colours it.
PARTS: dict[str, Callable[[Scene, bool], list[Body]]] = {
    "palette": _palette,
    "color_by": _coloring,
    "stroke": _stroke,
    "background": lambda scene, _: [fields.color("", scene.pen.background)],
    "decorate": _decorations,
    "merge": _merge,
    "crop": _crop,
    "start": _start,
    "generations": _generations,
    "gap": _gap,
    "rotate": lambda scene, _: [fields.slider("", scene.patch.facts.rotate, 0, 360, step=1)],
}
