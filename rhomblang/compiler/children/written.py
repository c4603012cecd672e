"""Children as a block writes them, for every sort of rule: the one way to read them, and the one way to mirror them."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, Any, Generic, Protocol, Self, TypeVar

import attrs

from rhomblang.compiler.children.sketches import runs_clockwise, spots_of
from rhomblang.compiler.shapes.edges import MAX_K, MAX_STEPS, edge_number, repeats_of
from rhomblang.compiler.shapes.mirrors import Mirrors, image_kinds
from rhomblang.compiler.shapes.prototiles import edge_of
from rhomblang.compiler.statements import Statements
from rhomblang.compiler.values import Names, in_degrees_perhaps
from rhomblang.errors import RuleError
from rhomblang.language.syntax import ChildNode, Number, Statement, StepNode
from rhomblang.model.rules.prototiles import Step

if TYPE_CHECKING:
    from rhomblang.compiler.numbers.vectors import Vectors


class _Reflectable(Protocol):
    def conjugate(self) -> Self: ...


# An exact complex number. A rule with unit sides has none, and does not load FLINT, so there it is the int 0 or 1.
Exact = TypeVar("Exact", bound=_Reflectable)


@attrs.frozen(kw_only=True)
class WrittenChild(Generic[Exact]):
    """A prototile, turned by `turn` directions and by the unit vector `toward`.

    Its first corner is at the end of a walk, which takes each of `steps` as often as `counts` says, moved by `shift`.
    Typed tiles use the whole turns and the steps, and plain tiles the vectors. A child that is written by its corners
    has only those `spots`, until it is settled.
    """

    kind: int
    toward: Exact
    shift: Exact
    turn: int = 0
    steps: tuple[Step, ...] = ()
    counts: tuple[int, ...] = ()
    sign: int = 1
    spots: tuple[complex, ...] = ()


def with_mirrored(
    families: Sequence[Sequence[WrittenChild[Exact]]], child_kinds: int, edges: Mirrors | None = None
) -> list[Sequence[WrittenChild[Exact]]]:
    """Return the children of each written prototile, and then those of each one's mirror image.

    Children are chosen from `child_kinds` written prototiles, and from the images of those.
    """
    images = image_kinds(child_kinds)
    halves = edges is not None and edges.halves

    def mirrored(child: WrittenChild[Exact]) -> WrittenChild[Exact]:
        return attrs.evolve(
            child,
            kind=images[child.kind],
            toward=child.toward.conjugate(),
            shift=child.shift.conjugate(),
            turn=-child.turn - halves,
            steps=edges.reflected(child.steps, halves=halves) if edges else (),
        )

    return [*families, *(list(map(mirrored, family)) for family in families)]


@attrs.frozen(kw_only=True)
class TypedNotation:
    """How a rule with typed edges writes walks. `direction` reads the k of a step or of a turn."""

    edges: Names
    mirrors: Mirrors | None
    direction: Callable[[Number], int]
    # If children need a `turn`, since no half-integer is 0, this is the hint that says so.
    turn_needed: str = ""
    # Whether a vector means the same at every level, which it does not where shapes change.
    similar: bool = True


@attrs.frozen
class ChildReader:
    """A rule with unit sides has only a `typed` notation, and plain tiles have only `vectors`. Others have both."""

    tiles: Names
    statements: Statements
    # The file's own, if it has one.
    n: int | None = attrs.field(kw_only=True)
    typed: TypedNotation | None = attrs.field(default=None, kw_only=True)
    vectors: Vectors | None = attrs.field(default=None, kw_only=True)

    def block(self, block: Statement) -> list[WrittenChild[Any]]:
        """Read the children that can be read. What is wrong with the others is noted."""
        children = []
        for node in block.children:
            with self.statements.mistakes.noted():
                children.append(self._child(node))
        return children

    def _refuse_what_cannot_be_said(self, node: ChildNode) -> None:
        if self.vectors is None and (pair := node.point or node.toward):
            hint = "use `corners`, or a walk and `turn`, as in `at (0, 2) turn 3`"
            raise RuleError("`at point` and `toward` are not for tiles with unit sides", hint, pair.span)
        if self.vectors and node.minus:
            raise RuleError("only tiles with unit sides can be subtracted", "remove `minus`", node.span)
        if self.typed and node.toward:
            raise RuleError("tiles with typed edges turn by multiples of π/n", "use `turn`", node.toward.span)
        if self.typed and (point := node.point or next(iter(node.corners), None)) and not self.typed.similar:
            hint = "shapes change with the level, so go by edges, as in `at (0 a, 2 b')`"
            raise RuleError("a rule with a finish cannot place a supertile at a point", hint, point.span)
        if self.typed and self.typed.turn_needed and node.turn is None and not node.corners:
            raise RuleError("this child needs a `turn`", self.typed.turn_needed, node.span)

    def _is_typed(self, move: StepNode) -> bool:
        """Say whether a move is along a typed edge. A move with no edge type is a vector, wherever one is allowed."""
        return self.typed is not None and (self.vectors is None or not self.typed.similar or move.edge is not None)

    def _child(self, node: ChildNode) -> WrittenChild[Any]:
        kind = self.tiles.find(node.name)
        self._refuse_what_cannot_be_said(node)
        if node.corners:
            spots = spots_of(node, self.statements)
            kind = image_kinds(len(self.tiles.names))[kind] if runs_clockwise(spots) else kind
            return WrittenChild(kind=kind, toward=1, shift=0, sign=-1 if node.minus else 1, spots=spots)
        self._warn_of_degrees(node)
        typed_moves = [move for move in node.moves if self._is_typed(move)]
        shift: Any = 0
        toward: Any = 1
        if self.vectors:
            shift = self.vectors.position(node.point, [move for move in node.moves if not self._is_typed(move)])
            toward = self.vectors.turn(None if self.typed else node.turn, node.toward, in_degrees=node.in_degrees)
        return WrittenChild(
            kind=image_kinds(len(self.tiles.names))[kind] if node.mirror else kind,
            toward=toward,
            shift=shift,
            turn=self._whole_turn(node.turn, in_degrees=node.in_degrees) if self.typed and node.turn else 0,
            steps=tuple(map(self._step, typed_moves)),
            counts=tuple(repeats_of(move, MAX_STEPS if self.vectors else MAX_K) for move in typed_moves),
            sign=-1 if node.minus else 1,
        )

    def _warn_of_degrees(self, node: ChildNode) -> None:
        if self.n and node.turn and not node.in_degrees and abs(node.turn.value) > 2 * self.n:
            turn = node.turn.value
            message = f"turn {turn} counts in units of π/{self.n}, so it is over a full turn, and is read as "
            self.statements.mistakes.warnings.append(in_degrees_perhaps(f"{message}{turn % (2 * self.n)}", node.turn))

    def _whole_turn(self, turn: Number, *, in_degrees: bool) -> int:
        assert self.typed is not None and self.n is not None
        if in_degrees and (turn := turn._replace(value=turn.value * self.n / 180)).value.denominator > 2:
            raise RuleError(f"tiles with typed edges turn by multiples of {180 / self.n:g}°", "check `n`", turn.span)
        return self.typed.direction(turn)

    def _step(self, move: StepNode) -> Step:
        assert self.typed is not None and move.k is not None
        edges = self.typed.edges
        direction = self.typed.direction(move.k)
        if self.vectors is None:
            # Unit steps are alike whatever their type, which need only exist.
            if move.edge:
                edges.find(move.edge)
            return Step(direction)
        assert self.typed.mirrors is not None
        step = Step(direction, edge_number(move, edge_of(move, edges), edges), move.primed)
        return self.typed.mirrors.resolved([step])[0]
