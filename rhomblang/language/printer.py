"""Rules back to text that reads as the same rule."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from fractions import Fraction
from typing import NamedTuple

import attrs

from rhomblang.errors import LimitError, printable, spoken
from rhomblang.language.path_data import path_text
from rhomblang.model.lengths import Length
from rhomblang.model.motifs import Motif
from rhomblang.model.rules.dissections import Child
from rhomblang.model.rules.multigrid import Multigrid
from rhomblang.model.rules.prototiles import Alias, Step, directions, rhomb_directions
from rhomblang.model.rules.substitution import PaperForm, Substitution
from rhomblang.model.rules.tile_source import TileSource
from rhomblang.model.settings import COLORED_PARTS, Point, Settings, Style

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


def typed_walk_text(rule: Substitution, steps: Sequence[Step], spelled: Callable[[int], object] = str) -> str:
    """`spelled` gives what one of the rule's own directions is written as."""
    return _listed([f"{spelled(step.direction)} {_typed(rule, step)}" for step in steps])


def _typed(rule: Substitution, step: Step) -> str:
    return rule.edges[step.edge].spelling + _prime(step)


def _prime(step: Step) -> str:
    return "'" if step.primed else ""


def _listed(items: Sequence[str]) -> str:
    return "(" + ", ".join(items) + ")"


def child_text(name: str, at: str, turn: str, *, mirrored: bool, sign: int = 1) -> str:
    """One line of a block. `turn` has its keyword, or is empty."""
    words = ["minus" if sign < 0 else "", name, "at", at, turn, "mirror" if mirrored else ""]
    return " ".join(filter(None, words))


def block_text(head: str, children: Iterable[str]) -> str:
    return "\n  ".join([f"{head} {{", *children]) + "\n}"


class _RuleText(NamedTuple):
    """The statements that go before the settings, the blocks that go after them, and the types that they name."""

    definitions: list[str]
    blocks: list[str]
    labels: set[str]


def print_rule(rule: TileSource, settings: Settings, *, expanded: bool = False) -> str:
    """The rule in the paper's form if it has one. `expanded` writes out every child regardless, or a grid's periods."""
    if isinstance(rule, Multigrid):
        return _multigrid_text(rule, settings, expanded)
    assert isinstance(rule, Substitution)
    definitions, blocks, labels = _rule_text(rule, settings.start.kind, expanded)
    if rule.subset != "all":
        definitions.append(f"subset = {rule.subset}")
    colors = tuple(color for color in settings.style.colors if color[0] in {*labels, *COLORED_PARTS})
    motifs = tuple(motif for motif in settings.style.motifs if motif.type_name in labels)
    style = _style(attrs.evolve(settings.style, colors=colors, motifs=motifs), finished=rule.finish_levels > 0)
    start = rule.prototiles[settings.start.kind].name if not blocks else _name_of(rule, settings.start.kind)
    lines = [f"name = {quoted(settings.name)}", *definitions, f"start = {settings.start.written(start)}"]
    lines += [*_settings(settings), *style, *blocks]
    return "\n".join(lines) + "\n"


def _multigrid_text(grid: Multigrid, settings: Settings, expanded: bool) -> str:
    lines = [f"name = {quoted(settings.name)}", *grid.statements]
    if expanded and grid.periods:
        lines = [line for line in lines if not line.casefold().startswith(("approximant", "periods"))]
        lines.append(f"periods = {grid.periods}")
    lines += ["start = plane"] * (settings.start.plane is not None)
    return "\n".join([*lines, *_settings(settings), *_style(settings.style, finished=False)]) + "\n"


def _rule_text(rule: Substitution, start: int, expanded: bool) -> _RuleText:
    labels = {tile.label for tile in rule.prototiles}
    if written := rule.as_written:
        return _RuleText(
            [*written.statements, *(written.exact_blocks if expanded else written.open_statements)], [], labels
        )
    if rule.paper and not expanded:
        return _RuleText(list(_paper_form(rule, rule.paper)), [], labels)
    # An alias is written as the prototile that it equals, so it is needed only to start from.
    kinds = [kind for kind in rule.written_kinds if rule.canonical(kind) == Alias(kind, 0, 1) or kind == start]
    labels = {rule.prototiles[rule.canonical(kind).kind].label for kind in kinds}
    return _RuleText(list(_definitions(rule, kinds)), _blocks(rule, kinds), labels)


def _paper_form(rule: Substitution, form: PaperForm) -> Iterator[str]:
    yield f"n = {rule.n}"
    yield f"edge = {edge_text(form.steps, rule.halves)}"
    if form.schedule != "a":
        yield f"variant = {' '.join(form.schedule)}"
    if form.whole:
        yield "dissection = whole"
    if form.corners != "any":
        yield f"corners = {form.corners}"


def _name_of(rule: Substitution, kind: int) -> str:
    """A negative start has the type of the positive tile that it is minus, and must keep it when written out."""
    positive = rule.canonical(kind).kind
    return rule.prototiles[positive].name + ("" if positive == kind else ".negative")


def _definitions(rule: Substitution, kinds: Sequence[int]) -> Iterator[str]:
    yield f"n = {rule.n}"
    if rule.prototiles[-1].mirrored:
        yield "mirrors = yes"
    for edge in rule.edges:
        if not edge.mirrored:
            yield f"edge {edge.name} = {typed_walk_text(rule, edge.steps, rule.written)}"
    for kind in kinds:
        sides, s = rule.prototiles[kind].sides, rule.prototiles[kind].angle(rule.n)
        if directions(sides) == [direction % rule.order for direction in rhomb_directions(s, rule.n)]:
            yield f"tile {_name_of(rule, kind)} = rhomb {s} {_listed([_typed(rule, side) for side in sides])}"
        else:
            yield f"tile {_name_of(rule, kind)} = {typed_walk_text(rule, sides)}"


def _blocks(rule: Substitution, kinds: Sequence[int]) -> list[str]:
    count = sum(rule.dissections.tally(kind).total() for kind in kinds)
    if count > MAX_PRINTED_CHILDREN:
        raise LimitError(
            f"this rule has {spoken(count)} children, over the limit of {MAX_PRINTED_CHILDREN:,} for printing",
            "use a shorter edge or a smaller n",
        )
    blocks = []
    for kind in kinds:
        children = [_child(rule, child) for child in rule.dissections[kind] if rule.canonical(child.kind).sign]
        blocks.append("\n" + block_text(f"dissect {_name_of(rule, kind)}", children))
    return blocks


def _child(rule: Substitution, child: Child) -> str:
    """Its offset is a count of unit steps in each of the first directions."""
    alias = rule.canonical(child.kind)
    tile, turn = rule.prototiles[alias.kind], rule.written((child.turn + alias.turn) % rule.order)
    moves: list[str] = []
    for direction, count in enumerate(child.offset):
        k = str(rule.written(direction if count > 0 else direction + rule.n))
        moves += [f"{abs(count)}*{k}"] if abs(count) > 3 else [k] * abs(count)
    return child_text(tile.name, _listed(moves), f"turn {turn}", mirrored=tile.mirrored, sign=child.sign * alias.sign)


def _settings(settings: Settings) -> Iterator[str]:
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


def _style(style: Style, *, finished: bool) -> Iterator[str]:
    if not isinstance(style.palette, str):
        yield f"palette = {_listed([quoted(color) for color in style.palette])}"
    elif style.palette != Style().palette:
        yield f"palette = {style.palette}"
    for name, color in style.colors:
        yield f"color {name} = {quoted(color)}"
    if style.color_by != "type" or finished or style.merge is not None:
        yield f"color_by = {style.color_by}" + (f" {style.ancestor}" if style.color_by == "ancestor" else "")
    stroke = [] if style.stroke_width is None else [length_text(style.stroke_width)]
    if stroke := stroke + ([quoted(style.stroke_color)] if style.stroke_color else []):
        yield f"stroke = {' '.join(stroke)}"
    if style.background:
        yield f"background = {quoted(style.background)}"
    if style.decorate != "none":
        words = [style.decorate, *[number_text(style.strap_angle)] * (style.decorate == "straps")]
        words += [length_text(style.strand_width)] if style.strand_width else []
        yield " ".join(["decorate =", *words, *([quoted(style.strand_color)] if style.strand_color else [])])
    if style.outlines:
        yield f"outlines = {style.outlines}"
    if style.sides != "straight":
        yield f"sides = {style.sides}"
    for curve in style.curves:
        yield f"side {curve.edge}".strip() + f" = {_points_text(curve.points)}" + (" smooth" if curve.smooth else "")
    if style.gap:
        yield f"gap = {length_text(style.gap)}"
    if style.merge is not None:
        yield f"merge = {style.merge}"
    if style.flip:
        yield "flip = yes"
    yield from map(motif_text, style.motifs)


def motif_text(motif: Motif) -> str:
    lines = []
    for path in motif.paths:
        words = ["path", quoted(path_text(path.subpaths))]
        words += ["fill", quoted(path.fill), *["evenodd"] * path.even_odd] if path.fill else []
        words += ["stroke", f"{path.width:.6g}", quoted(path.stroke), *["sharp"] * path.sharp] if path.stroke else []
        lines.append(" ".join(words))
    return block_text(f"motif {motif.type_name}", lines)
