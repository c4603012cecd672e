"""Where the sketched children of a tile with typed edges lie exactly, and the picture of such a block that fails.

These children meet corner to corner. So each is set on a corner of the parent's boundary or of a child that is
settled already, and the way there along edges says exactly where it is.
"""

from __future__ import annotations

import cmath
import math
from collections import Counter
from collections.abc import Sequence
from typing import Any, NamedTuple

import attrs
import numpy as np

from rhomblang.compiler.children.backtrack import SETTLED_LEVEL
from rhomblang.compiler.children.laid_block import LaidBlock, LaidChild
from rhomblang.compiler.children.sketches import Sketch, TileOutline, misshapen
from rhomblang.compiler.children.written import WrittenChild
from rhomblang.language.syntax import Statement
from rhomblang.model.numbers.columns import Array
from rhomblang.model.numbers.tolerances import ROUNDING
from rhomblang.model.rules.prototiles import Step
from rhomblang.model.rules.substitution import Substitution


class TypedShapes:
    """A rule's prototiles and enlarged parents in floats. Shapes that change are taken at a late level."""

    def __init__(self, rule: Substitution) -> None:
        self.rule = rule
        self.level = 0 if rule.similar else SETTLED_LEVEL
        self.ruler = rule.ruler(self.level)
        self.halves_turn = rule.halves_turn(1)
        self.tiles = [
            self._outline(rule.prototiles[kind].name, rule.prototiles[kind].sides, kind) for kind in rule.kinds
        ]

    def _outline(self, name: str, sides: Sequence[Step], kind: int) -> TileOutline:
        senses = [-1 if side.primed else 1 for side in sides]
        marks = tuple(
            (side.edge, 0 if side.edge in self.rule.undirected else sense)
            for side, sense in zip(sides, senses, strict=True)
        )
        return TileOutline(name, self.ruler.corners(sides), self.rule.prototiles[kind].mirrored, marks)

    def boundary(self, kind: int) -> list[Step]:
        return self.rule.inflated(self.rule.prototiles[kind].sides, self.rule.finish_levels + 1)

    def turn(self, turn: int) -> complex:
        return complex(self.halves_turn * self.rule.space.units[turn % self.rule.order])

    def laid(self, kind: int, children: Sequence[LaidChild], block: Statement) -> LaidBlock:
        parent = self._outline(self.tiles[kind].name, self.boundary(kind), kind)
        parent = parent._replace(corners=parent.corners * self.halves_turn)
        return LaidBlock(f"the enlarged `{parent.name}`", parent, children, self.tiles, block, self.rule.similar)

    def as_laid(self, kind: int, block: Statement) -> LaidBlock:
        """Lay out in floats a block whose children the rule has."""
        own = self.rule.children(kind, self.level + 1)
        ats = self.ruler.floats(own.offset) * self.halves_turn
        children = [
            LaidChild(self.tiles[child], at + self.turn(turn) * self.tiles[child].corners, node.span, sign=sign)
            for child, turn, at, sign, node in zip(own.kind, own.turn, ats, own.sign, block.children, strict=True)
        ]
        return self.laid(kind, children, block)


class _Way(NamedTuple):
    """From the parent's first corner: a count of steps by direction and edge type, and then a shift."""

    counts: Counter[tuple[int, int]]
    shift: Any

    def then(self, steps: Sequence[Step], turn: int, order: int) -> _Way:
        return _Way(self.counts + Counter(((step.direction + turn) % order, step.edge) for step in steps), self.shift)


class _Corners:
    """The points whose exact places are known, with the way to each."""

    def __init__(self, order: int) -> None:
        self.order = order
        self.points: Array = np.zeros(0, complex)
        self._walks: list[tuple[_Way, Sequence[Step], int, int]] = []

    def add(self, points: Array, start: _Way, steps: Sequence[Step], turn: int) -> None:
        self.points = np.append(self.points, points)
        self._walks += [(start, steps, place, turn) for place in range(len(steps))]

    def way_to(self, corner: int) -> _Way:
        start, steps, place, turn = self._walks[corner]
        return start.then(steps[:place], turn, self.order)


def _settled_child(
    shapes: TypedShapes, child: WrittenChild[Any], sketch: Sketch, known: _Corners
) -> WrittenChild[Any] | None:
    """Give a child its exact place, or return None if none of its corners is near to a known one."""
    rule = shapes.rule
    own = sketch.tile.corners
    turn = round(cmath.phase(sketch.nearest_pose()[0] / shapes.halves_turn) * rule.n / math.pi) % rule.order
    distances = np.abs(sketch.outline()[:, None] - known.points)
    corner, anchor = np.unravel_index(distances.argmin(), distances.shape)
    at = complex(known.points[anchor] - shapes.turn(turn) * own[corner])
    if sketch.error(shapes.turn(turn), at) > sketch.tile.leeway + ROUNDING:
        return None
    # The rest of the tile's own sides lead on from that corner to its first.
    sides = rule.prototiles[child.kind].sides
    way = known.way_to(int(anchor)).then(sides[corner:] if corner else (), turn, rule.order)
    steps = tuple(Step(direction, edge) for direction, edge in way.counts)
    return attrs.evolve(child, turn=turn, steps=steps, counts=tuple(way.counts.values()), shift=way.shift, spots=())


def settled_on_edges(
    rule: Substitution,
    kind: int,
    children: Sequence[WrittenChild[Any]],
    block: Statement,
    *,
    zero: Any = 0,
    one: Any = 1,
) -> list[WrittenChild[Any]]:
    """Return the children, with a turn and a walk in place of any spots.

    `zero` and `one` are the rule's exact numbers.
    """
    children = list(children)
    if not any(child.spots for child in children):
        return children
    shapes = TypedShapes(rule)
    known = _Corners(rule.order)
    polygons = {}
    known.add(shapes.laid(kind, [], block).parent.corners, _Way(Counter(), zero), shapes.boundary(kind), 0)

    def lay(place: int, child: WrittenChild[Any]) -> None:
        counts = Counter[tuple[int, int]]()
        at = complex(child.shift)
        for step, count in zip(child.steps, child.counts, strict=True):
            counts[step.direction % rule.order, step.edge] += count
            at += count * shapes.ruler.corners([step, step])[1] * shapes.halves_turn
        children[place] = attrs.evolve(child, toward=one)
        polygons[place] = at + shapes.turn(child.turn) * shapes.tiles[child.kind].corners
        known.add(polygons[place], _Way(counts, child.shift), rule.prototiles[child.kind].sides, child.turn)

    waiting: dict[int, Sketch] = {}
    for place, child in enumerate(children):
        if not child.spots:
            lay(place, child)
        elif (sketch := Sketch.of(shapes.tiles[child.kind], np.array(child.spots))) and sketch.has_its_shape:
            waiting[place] = sketch
    before = None
    while before != len(waiting):
        before = len(waiting)
        for place, sketch in list(waiting.items()):
            if found := _settled_child(shapes, children[place], sketch, known):
                lay(place, found)
                del waiting[place]
    if len(polygons) == len(children):
        return children
    laid = []
    for place, (child, node) in enumerate(zip(children, block.children, strict=True)):
        is_loose = place not in polygons
        outline = np.array(child.spots) if is_loose else polygons[place]
        laid.append(LaidChild(shapes.tiles[child.kind], outline, node.span, sign=child.sign, is_loose=is_loose))
    wrong = [
        misshapen(shapes.tiles[child.kind], np.array(child.spots), node, shapes.tiles)
        for place, (child, node) in enumerate(zip(children, block.children, strict=True))
        if place not in polygons and place not in waiting
    ]
    # shapely is slow to load, and is needed only once a block has failed.
    from rhomblang.compiler.children.misfit import block_error

    raise block_error(shapes.laid(kind, laid, block), wrong)
