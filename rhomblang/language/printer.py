"""Rules back to text that reads as the same rule."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction

import attrs

from rhomblang.errors import LimitError, printable, spoken
from rhomblang.model.lengths import Length
from rhomblang.model.settings import COLORED_PARTS, Point, Settings, Style
from rhomblang.model.substitution import Child, Step, Substitution, Twin, directions, rhomb_directions

MAX_PRINTED_CHILDREN = 2_000_000


def quoted(text: str) -> str:
    return '"' + printable(text).replace("\\", "\\\\").replace('"', '\\"') + '"'


def number_text(value: Fraction) -> str:
    """A short decimal where that is exact, else a fraction."""
    if value.denominator > 1 and abs(value) < 10**15 and Fraction(repr(float(value))) == value:
        return repr(float(value))
    return str(value)


def length_text(length: Length) -> str:
    return number_text(length.amount) + length.unit


def edge_text(steps: Sequence[Step], halves: bool) -> str:
    """An edge in the paper's form."""
    return _listed([f"{step.direction + Fraction(halves, 2)}{_prime(step)}" for step in steps])


def typed_walk_text(rule: Substitution, steps: Sequence[Step], unit: Fraction) -> str:
    """`unit` is what one of the rule's own directions is written as."""
    return _listed([f"{step.direction * unit} {rule.edges[step.edge].name}{_prime(step)}" for step in steps])


def _prime(step: Step) -> str:
    return "'" if step.primed else ""


def _listed(items: Sequence[str]) -> str:
    return "(" + ", ".join(items) + ")"


def print_rule(rule: Substitution, settings: Settings, *, expanded: bool = False) -> str:
    """The rule in the paper's form if it has one. `expanded` writes out every child regardless."""
    lines = [f"name = {quoted(settings.name)}", f"n = {rule.n}"]
    style = settings.style
    blocks: list[str] = []
    if rule.as_written:
        own, choices, found = attrs.astuple(rule.as_written, recurse=False)
        lines[1:] = [*own, *(found if expanded else choices)]
    elif rule.paper and not expanded:
        lines.append(f"edge = {edge_text(rule.paper.steps, rule.halves)}")
        if rule.paper.schedule != "a":
            lines.append(f"variant = {' '.join(rule.paper.schedule)}")
        if rule.paper.whole:
            lines.append("dissection = whole")
        if rule.paper.corners != "any":
            lines.append(f"corners = {rule.paper.corners}")
    else:
        # A twin is written as the prototile that it equals, so it is needed only to start from.
        kinds = [
            kind
            for kind in range(len(rule.prototiles))
            if rule.canonical(kind) == Twin(kind, 0, 1) or kind == settings.start.kind
        ]
        kinds = [kind for kind in kinds if not rule.prototiles[kind].mirrored]
        if rule.prototiles[-1].mirrored:
            lines.append("mirrors = yes")
        rule = _start_named_for_its_twin(rule, settings.start.kind)
        lines += _definitions(rule, kinds)
        labels = {*COLORED_PARTS, *(rule.prototiles[kind].label for kind in kinds)}
        style = attrs.evolve(style, colors=tuple(color for color in style.colors if color[0] in labels))
        blocks = list(_blocks(rule, kinds))
    if rule.subset != "all":
        lines.append(f"subset = {rule.subset}")
    return "\n".join([*lines, *_settings(rule, settings), *_style(style, rule.finish_levels > 0), *blocks]) + "\n"


def _start_named_for_its_twin(rule: Substitution, kind: int) -> Substitution:
    """A negative start has the type of the positive tile that it is minus, and must keep it when written out."""
    twin, tiles = rule.canonical(kind).kind, list(rule.prototiles)
    if twin != kind:
        tiles[kind] = attrs.evolve(tiles[kind], name=f"{tiles[twin].name}.negative")
    return attrs.evolve(rule, prototiles=tuple(tiles))


def _definitions(rule: Substitution, kinds: Sequence[int]) -> Iterator[str]:
    def typed(step: Step) -> str:
        return rule.edges[step.edge].name + _prime(step)

    for edge in (edge for edge in rule.edges if not edge.name.endswith("~")):
        steps = [f"{rule.written(step.direction)} {typed(step)}" for step in edge.steps]
        yield f"edge {edge.name} = {_listed(steps)}"
    for tile in (rule.prototiles[kind] for kind in kinds):
        s = tile.angle(rule.n)
        if directions(tile.sides) == [d % rule.order for d in rhomb_directions(s, rule.n)]:
            yield f"tile {tile.name} = rhomb {s} {_listed([typed(side) for side in tile.sides])}"
        else:
            yield f"tile {tile.name} = {_listed([f'{side.direction} {typed(side)}' for side in tile.sides])}"


def _blocks(rule: Substitution, kinds: Sequence[int]) -> Iterator[str]:
    count = sum(rule.dissections.tally(kind).total() for kind in kinds)
    if count > MAX_PRINTED_CHILDREN:
        raise LimitError(
            f"this rule has {spoken(count)} children, over the limit of {MAX_PRINTED_CHILDREN:,} for printing",
            "use a shorter edge or a smaller n",
        )
    for kind in kinds:
        yield f"\ndissect {rule.prototiles[kind].name} {{"
        yield from filter(None, (_child(rule, child) for child in rule.dissections[kind]))
        yield "}"


def _child(rule: Substitution, child: Child) -> str:
    twin = rule.canonical(child.kind)
    kind, turn, sign = twin.kind, child.turn + twin.turn, child.sign * twin.sign
    if not sign:
        return ""
    moves: list[str] = []
    for power, count in enumerate(child.offset):
        k = str(rule.written(power if count > 0 else power + rule.n))
        moves += [f"{abs(count)}*{k}"] if abs(count) > 3 else [k] * abs(count)
    name = ("minus " if sign < 0 else "") + rule.prototiles[kind].name.removesuffix("~")
    mirror = " mirror" if rule.prototiles[kind].mirrored else ""
    return f"  {name} at {_listed(moves)} turn {rule.written(turn % rule.order)}{mirror}"


def _settings(rule: Substitution, settings: Settings) -> Iterator[str]:
    yield f"start = {'star' if settings.start.star else 'tile'} {rule.prototiles[settings.start.kind].name}"
    if settings.generations is not None:
        yield f"generations = {settings.generations}"
    crop = settings.crop
    if crop.shape == "polygon":
        yield f"crop = polygon {_points_text(zip(crop.size[::2], crop.size[1::2], strict=True))} {crop.unit}".strip()
    elif crop.shape != "none":
        yield "crop = " + " ".join([crop.shape, *(number_text(size) + crop.unit for size in crop.size)])
    if settings.center is not None:
        yield f"center = {_listed([number_text(part) for part in settings.center])}"
    if settings.seed is not None:
        yield f"seed = {settings.seed}"
    if settings.border != "touch":
        yield f"border = {settings.border}"
    if settings.rotate:
        yield f"rotate = {number_text(settings.rotate)}"
    if settings.wrap:
        yield "wrap = yes"
    if settings.vertices != "all":
        yield f"vertices = {settings.vertices}"


def _points_text(points: Iterable[Point]) -> str:
    return _listed([_listed([number_text(part) for part in point]) for point in points])


def _style(style: Style, finished: bool) -> Iterator[str]:
    if not isinstance(style.palette, str):
        yield f"palette = {_listed([quoted(color) for color in style.palette])}"
    elif style.palette != Style().palette:
        yield f"palette = {style.palette}"
    for name, color in style.colors:
        yield f"color {name} = {quoted(color)}"
    if style.color_by != "type" or finished:
        yield f"color_by = {style.color_by}" + (f" {style.ancestor}" if style.color_by == "ancestor" else "")
    stroke = [] if style.stroke_width is None else [length_text(style.stroke_width)]
    if stroke := stroke + ([quoted(style.stroke_color)] if style.stroke_color else []):
        yield f"stroke = {' '.join(stroke)}"
    if style.background:
        yield f"background = {quoted(style.background)}"
    if style.decorate != "none":
        yield f"decorate = {style.decorate}"
    if style.outlines:
        yield f"outlines = {style.outlines}"
    if style.sides != "straight":
        yield f"sides = {style.sides}"
    for curve in style.curves:
        yield f"side {curve.edge}".strip() + f" = {_points_text(curve.points)}" + (" smooth" if curve.smooth else "")
    if style.gap:
        yield f"gap = {length_text(style.gap)}"
