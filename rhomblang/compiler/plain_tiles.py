"""Plain tiles, whose sides have no type: straight tiles, and what a `finish` ends in."""

from __future__ import annotations

import cmath
import itertools
from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from rhomblang.compiler.children.choices import GaveUp, Pose
from rhomblang.compiler.children.polygons import MAX_TRIALS, PolygonFiller
from rhomblang.compiler.edges import MAX_K, explained, walk_of
from rhomblang.compiler.numbers.expressions import Scope, at_span
from rhomblang.compiler.numbers.field import ONE, ZERO, Complex
from rhomblang.compiler.numbers.guesses import exact_forms
from rhomblang.compiler.prototiles import MAX_SIDES, check_polygon, unclosed
from rhomblang.compiler.statements import Statements
from rhomblang.compiler.values import Names
from rhomblang.errors import LimitError, RuleError, Span
from rhomblang.language.syntax import ChildNode, Number, Statement, StepNode
from rhomblang.model.columns import Array
from rhomblang.model.substitution import Prototile, Step
from rhomblang.model.tilts import whole_turns
from rhomblang.model.tolerances import HAIR, TIE_PLACES

MAX_PLAIN_TILES = 100
MAX_PLAIN_CHILDREN = 5000
ORIGIN, NO_TURN = Complex(ZERO), Complex(ONE)


class PlainChild(NamedTuple):
    """Tile `kind`, carried by z → at + turn·z."""

    kind: int
    turn: Complex
    at: Complex


def floats_of(points: Sequence[Complex]) -> Array:
    return np.array([complex(point) for point in points], complex)


def sides_of(corners: Sequence[Complex]) -> list[Complex]:
    return [head - tail for tail, head in zip(corners, [*corners[1:], *corners[:1]], strict=True)]


class PlainTiles:
    """The tiles of one rule, with their mirror images after them if it has mirrors. `n` is None if not given."""

    def __init__(self, statements: Statements, scope: Scope, n: int | None) -> None:
        self.statements, self.scope, self.numbers = statements, scope, scope.numbers
        self.written_n, self.n = n, n or 2
        self.names = Names("tile", ())
        self.corners: list[list[Complex]] = []
        # One vector for each different side, at an angle below π/n.
        self.vectors: list[Complex] = []
        self._edges: dict[complex, list[int]] = {}
        self._directions: dict[Fraction, Complex] = {}

    def direction(self, share: Fraction) -> Complex:
        if share % 2 not in self._directions:
            self._directions[share % 2] = self.numbers.direction(share)
        return self._directions[share % 2]

    def turned(self, vector: Complex, turns: int) -> Complex:
        return vector * self.direction(Fraction(turns, self.n))

    def _written_direction(self, k: Number) -> Complex:
        if self.written_n is None:
            hint = "add a line such as `n = 4`, or use `corners`, `at point` and `toward`"
            raise RuleError("directions count in units of π/n, but the rule has no `n`", hint, k.span)
        if k.value.denominator > 2 or abs(k.value) > MAX_K:
            hint = "for other angles, use `corners`, `at point` and `toward`"
            raise RuleError(f"a direction must be an integer or a half-integer of size up to {MAX_K:,}", hint, k.span)
        with at_span(k.span):
            return self.direction(k.value / self.written_n)

    def walk(self, steps: Sequence[StepNode]) -> list[Complex]:
        """The vector of each step."""
        vectors = []
        for step in steps:
            if step.k is None or step.edge or step.primed or step.mirrored:
                hint = "write a direction, with any length before it, as in `phi*3`"
                raise RuleError("the steps of plain tiles have no edge type or arrow", hint, step.span)
            vectors.append(Complex(self.scope.length(step.length)) * self._written_direction(step.k))
        return vectors

    def decimals(self) -> str:
        keys = ("let", "inflation", "tile", "dissect", "finish", "finish edge", "finish tile")
        return exact_forms(statement.whole.text for statement in self.statements.every(*keys))

    def read_tiles(self, tiles: Sequence[Statement], mirrored: bool) -> None:
        if len(tiles) > MAX_PLAIN_TILES:
            raise LimitError(f"a rule may have up to {MAX_PLAIN_TILES} plain tiles", "use fewer", tiles[-1].span)
        self.names = Names("tile", (tile.name.text for tile in tiles if tile.name))
        for tile in tiles:
            with self.statements.mistakes.noted():
                self.corners.append(self._corners(tile))
        if mirrored:
            self.corners += [[corner.conjugate() for corner in [own[0], *own[:0:-1]]] for own in self.corners]

    def _corners(self, tile: Statement) -> list[Complex]:
        span = tile.value_span
        if len(tile.pairs) > MAX_SIDES:
            raise LimitError(f"this tile is over the limit of {MAX_SIDES} corners", "use fewer", span)
        if tile.pairs:
            points = list(map(self.scope.point, tile.pairs))
            corners = [point - points[0] for point in points]
            # Some programs list the first corner again at the end.
            if len(corners) > 3 and not corners[-1]:
                corners.pop()
            check_polygon(floats_of(corners), span, "list its corners once round it, anticlockwise")
            return corners
        walk = walk_of(tile, MAX_SIDES)
        with explained(walk, self.n, self.statements.mistakes):
            *corners, end = itertools.accumulate(self.walk(walk.steps), initial=ORIGIN)
            lengths = "check the lengths and directions of its sides"
            if end:
                raise unclosed(complex(end), (abs(complex(end)) < 0.1 and self.decimals()) or lengths, span)
            check_polygon(floats_of(corners), span, f"{lengths}, and walk once round it")
        return corners

    def twin(self, kind: int) -> int:
        return (kind + len(self.names.names)) % len(self.corners)

    def mirrored(self, children: Sequence[PlainChild]) -> list[PlainChild]:
        return [PlainChild(self.twin(kind), turn.conjugate(), at.conjugate()) for kind, turn, at in children]

    def read_children(self, block: Statement) -> list[PlainChild]:
        if len(block.children) > MAX_PLAIN_CHILDREN:
            raise LimitError(f"a block of plain tiles may have up to {MAX_PLAIN_CHILDREN:,}", "use fewer", block.span)
        children = []
        for node in block.children:
            with self.statements.mistakes.noted():
                children.append(self._child(node))
        return children

    def _child(self, node: ChildNode) -> PlainChild:
        if node.minus:
            raise RuleError("only tiles with unit sides can be subtracted", "remove `minus`", node.span)
        kind = self.names.find(node.name)
        at = self.scope.point(node.point) if node.point else sum(self.walk(node.moves), ORIGIN)
        turn = self._written_direction(node.turn) if node.turn else NO_TURN
        if node.toward:
            if not (vector := self.scope.point(node.toward)):
                raise RuleError(
                    "`toward` needs a direction, and (0, 0) has none", "write it like (0, 1)", node.toward.span
                )
            with at_span(node.toward.span):
                turn = self.numbers.unit(vector)
        return PlainChild(self.twin(kind) if node.mirror else kind, turn, at)

    def split_turn(self, vector: Complex) -> tuple[int, Complex]:
        """Whole turns of π/n, and the vector turned back by those."""
        turns = whole_turns(cmath.phase(complex(vector)), 2 * self.n)
        return turns % (2 * self.n), self.turned(vector, -turns)

    def steps(self, vectors: Sequence[Complex]) -> tuple[Step, ...]:
        """As steps of edge types, which are made as they are needed."""
        steps = []
        for vector in vectors:
            turns, upright = self.split_turn(vector)
            near = complex(round(float(upright.x), TIE_PLACES), round(float(upright.y), TIE_PLACES))
            alike = self._edges.setdefault(near, [])
            edge = next((edge for edge in alike if not self.vectors[edge] - upright), len(self.vectors))
            if edge == len(self.vectors):
                alike.append(edge)
                self.vectors.append(upright)
            steps.append(Step(turns, edge))
        return tuple(steps)

    def prototiles(self) -> list[Prototile]:
        names = [*self.names.names, *(f"{name}~" for name in self.names.names)]
        return [
            Prototile(name, self.steps(sides_of(corners)), mirrored=kind >= len(self.names.names))
            for kind, (name, corners) in enumerate(zip(names, self.corners, strict=False))
        ]

    def filler(self, mirrors: bool, any_turn: bool) -> PolygonFiller:
        usable = self.corners if mirrors else self.corners[: len(self.names.names)]
        return PolygonFiller(list(map(floats_of, usable)), None if any_turn else 2 * self.n)

    def first_filling(self, filler: PolygonFiller, outline: Sequence[Complex], what: str, span: Span) -> list[Pose]:
        hint = "write its children in a block"
        try:
            found = next(filler.arrangements(floats_of(outline), 1 - filler.trials / MAX_TRIALS), None)
        except GaveUp:
            message = f"no dissection of {what} was found in {MAX_TRIALS:,} trials, though one may exist"
            raise RuleError(message, hint, span) from None
        if found is None:
            if len(filler.polygons) == len(self.names.names):
                hint = f"if children may be mirrored, add `mirrors = yes`; or {hint}"
            raise RuleError(
                f"there is no dissection of {what}: these tiles cannot fill it", self.decimals() or hint, span
            )
        return [poses[0] for poses in found]

    def made_exact(self, poses: Sequence[Pose], outline: Sequence[Complex]) -> list[PlainChild]:
        """Each child stands on a corner, and along a side, of the outline or of an earlier child."""
        points, sides = list(outline), sides_of(outline)
        children = []
        for pose in poses:
            own = self.corners[pose.kind]
            side = sides_of(own)[pose.exact]
            share = Fraction(round(cmath.phase(pose.turn) * self.n / cmath.pi), self.n)
            turn = self.direction(share)
            if abs(complex(turn) - pose.turn) > HAIR:
                slopes = np.sign(floats_of(sides)) / (pose.turn * np.sign(complex(side)))
                nearest = int(np.abs(slopes.imag).argmin())
                along = sides[nearest] if slopes[nearest].real > 0 else ORIGIN - sides[nearest]
                turn = self.numbers.unit(along * side.conjugate())
            anchor = points[int(np.abs(floats_of(points) - pose.at - pose.turn * complex(own[pose.exact])).argmin())]
            children.append(PlainChild(pose.kind, turn, anchor - turn * own[pose.exact]))
            corners = self.corners_of(children[-1])
            points, sides = points + corners, sides + sides_of(corners)
        return children

    def corners_of(self, child: PlainChild) -> list[Complex]:
        return [child.at + child.turn * corner for corner in self.corners[child.kind]]

    def block_text(self, head: str, children: Sequence[PlainChild]) -> str:
        def pair(point: Complex) -> str:
            return f"({self.numbers.text(point.x)}, {self.numbers.text(point.y)})"

        lines = []
        for kind, turn, at in children:
            turns, tilt = self.split_turn(turn)
            words = [self.names.names[kind % len(self.names.names)], f"at point {pair(at)}"]
            if turn - NO_TURN:
                words.append(f"toward {pair(turn)}" if tilt - NO_TURN or self.written_n != self.n else f"turn {turns}")
            lines.append(" ".join([*words, "mirror"] if kind >= len(self.names.names) else words))
        return "\n  ".join([f"{head} {{", *lines]) + "\n}"

    def misfit(
        self, what: str, outline: Sequence[Complex], children: Sequence[PlainChild], block: Statement
    ) -> RuleError:
        from rhomblang.compiler.misfit import misfit

        polygons = [floats_of(self.corners_of(child)) for child in children]
        spans = [node.span for node in block.children] or [block.span] * len(children)
        return misfit(what, floats_of(outline), polygons, spans, block.span, self.decimals())
