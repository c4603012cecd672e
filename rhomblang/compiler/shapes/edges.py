"""Edge statements to edge types: with unit steps, each must end on its own line, at the same length above 1."""

from __future__ import annotations

import contextlib
import math
import re
from collections.abc import Iterator, Sequence
from fractions import Fraction
from typing import NamedTuple

import attrs
import numpy as np

from rhomblang.compiler.values import Mistakes, Names, decimal_comma_hint
from rhomblang.errors import Diagnostic, LimitError, RuleError
from rhomblang.language.syntax import Number, Statement, StepNode, Walk
from rhomblang.model.numbers.ring import ring_of
from rhomblang.model.numbers.tolerances import ROUNDING
from rhomblang.model.rules.prototiles import Edge, Step, directions
from rhomblang.model.rules.unit_substitution import UnitSubstitution

MAX_STEPS = 1000
MAX_K = 1_000_000

_HALF_WITH_COMMA = re.compile(r"(?<![\d,])\d+,5(?!\d)")


def direction_of(k: Number, halves: bool, hint: str) -> int:
    """Return the stored form of a k, which must be of the rule's own sort."""
    if k.value.denominator > 2 or abs(k.value) > MAX_K:
        message = f"a direction must be an integer or a half-integer of size up to {MAX_K:,}"
        raise RuleError(message, "directions count in units of π/n, as in 2, -1 or 1/2", k.span)
    if (k.value.denominator == 2) != halves:
        sort = "a half-integer" if halves else "an integer"
        raise RuleError(f"integers and halves are mixed: this must be {sort}", hint, k.span)
    return math.floor(k.value)


def walk_of(statement: Statement, most: int) -> Walk:
    assert statement.walk is not None
    count = len(statement.walk.steps)
    # In a typed walk `4*1` is four steps, and in a plain one it is one long step.
    typed = statement.key == "edge" or (statement.key == "tile" and any(step.edge for step in statement.walk.steps))
    if typed:
        count = sum(repeats_of(step, most) for step in statement.walk.steps)
    if count > most:
        message = f"this {statement.key} has {count:,} steps, over the limit of {most:,}"
        raise LimitError(message, "use fewer steps", statement.walk.span)
    return statement.walk


@contextlib.contextmanager
def explained(walk: Walk, n: int, mistakes: Mistakes) -> Iterator[None]:
    """Look for a likely cause of a walk's trouble.

    If a walk seems to be in degrees or to have decimal commas, that is the hint for its error, or a warning.
    """
    doubt = _doubt(walk, n)
    try:
        yield
    except RuleError as error:
        if doubt is None:
            raise
        raise RuleError(error.diagnostics[0].message, doubt.hint, walk.span) from None
    if doubt:
        mistakes.warnings.append(doubt)


def _doubt(walk: Walk, n: int) -> Diagnostic | None:
    text = walk.span.text
    if _HALF_WITH_COMMA.search(text) and (hint := decimal_comma_hint(text)):
        return Diagnostic("each comma here starts a new step", hint, walk.span)
    ks = [step.k.value for step in walk.steps if step.k]
    widest = max(ks, key=abs, default=Fraction(0))
    if abs(widest) <= 2 * n:
        return None
    hint = f"directions count in units of π/{n}, which is {180 / n:.4g}°, not in degrees"
    meant = [Fraction(round(k * n / 90), 2) for k in ks]
    is_whole_directions = (abs(k - step * 180 / n) < 0.51 for k, step in zip(ks, meant, strict=True))
    if len(ks) <= 24 and all(is_whole_directions):
        hint += f": write ({', '.join(map(str, meant))})"
    return Diagnostic(f"direction {widest} is over a full turn, and is read as {widest % (2 * n)}", hint, walk.span)


def edge_names(statements: Sequence[Statement]) -> Names:
    return Names("edge type", (statement.name.text if statement.name else "e" for statement in statements))


class EdgeWalks(NamedTuple):
    """The edges as written, with any `~` types not yet resolved."""

    halves: bool
    edges: tuple[Edge, ...]


def repeats_of(step: StepNode, most: int) -> int:
    """Return how many steps one written step stands for. In a walk of typed or unit steps, `4*1` is four steps."""
    if step.length is None:
        return 1
    if isinstance(step.length, Number) and step.length.value.denominator == 1 and 0 < step.length.value <= most:
        return int(step.length.value)
    hint = "`4*1` is four steps in direction 1. Typed edges get their lengths from their rules; for sides "
    hint += "of any length, leave out `edge` and give `inflation`"
    raise RuleError(f"a repeat count must be a whole number from 1 to {most:,}", hint, step.length.span)


def edge_number(step: StepNode, edge: int, names: Names) -> int:
    """Return the number of a step's edge type.

    Until `Mirrors` has resolved it, a step of the type `a~` has the number of `a` plus the number of types.
    """
    return edge + len(names.names) if step.mirrored else edge


def typed_steps(step: StepNode, direction: int, edge: int, names: Names, most: int = MAX_STEPS) -> list[Step]:
    return [Step(direction, edge_number(step, edge, names), step.primed)] * repeats_of(step, most)


def read_edges(statements: Sequence[Statement], mistakes: Mistakes) -> EdgeWalks | None:
    """Read the edges, or return None if any cannot be read."""
    names = edge_names(statements)
    first = statements[0].walk.steps[0].k if statements[0].walk else None
    halves = first is not None and first.value.denominator == 2
    edges: list[Edge] = []
    for number, statement in enumerate(statements):
        with mistakes.noted():
            hint = "use only integers, as in (1, -1), or only halves, as in (1/2, -1/2)"
            steps: list[Step] = []
            for node in walk_of(statement, MAX_STEPS).steps:
                assert node.k is not None
                direction = direction_of(node.k, halves, hint)
                steps += typed_steps(node, direction, names.find(node.edge) if node.edge else number, names)
            edges.append(Edge(names.names[number], tuple(steps)))
    return EdgeWalks(halves, tuple(edges)) if len(edges) == len(statements) else None


def unit_faults(walks: EdgeWalks, statements: Sequence[Statement], n: int) -> Mistakes:
    """Find what is wrong with these edges if all have length 1."""
    faults = Mistakes()
    sound: list[Edge] = []
    for edge, statement in zip(walks.edges, statements, strict=True):
        with faults.noted():
            walk = walk_of(statement, MAX_STEPS)
            with explained(walk, n, faults):
                _check_length(UnitSubstitution(n=n, halves=walks.halves, edges=(edge,)), walk)
            if sound:
                _check_same_length(UnitSubstitution(n=n, halves=walks.halves, edges=(sound[0], edge)), walk)
            sound.append(edge)
    return faults


def ends_on_its_line(turns: Sequence[int], n: int, halves: bool) -> bool:
    """Say exactly whether a walk ends on its own line, which is where its mirror image ends too."""
    ring = ring_of(2 * n)
    return np.array_equal(ring.total(turns), ring.total([-turn - halves for turn in turns]))


def inflates(length: float) -> bool:
    return length > 1 + ROUNDING


def _check_length(rule: UnitSubstitution, walk: Walk) -> None:
    turns = directions(rule.edges[0].steps)
    ks = [rule.written(turn) for turn in turns]
    if not ends_on_its_line(turns, rule.n, rule.halves):
        height = math.fsum(math.sin(math.pi * k / rule.n) for k in ks)
        side = "above" if height > 0 else "below"
        hint = f"pair each step with its opposite, as in {_paired(ks)}"
        raise RuleError(f"the edge ends {abs(height):.3g} {side} its own line", hint, walk.span)
    if not inflates(rule.inflation):
        raise RuleError(
            f"the inflation factor L must exceed 1, but this edge is {round(rule.inflation, 3) + 0.0:g} long",
            f"add steps that go forward, such as {'1/2, -1/2' if rule.halves else '0'}",
            walk.span,
        )


def _paired(ks: Sequence[Fraction]) -> str:
    """Print the steps, with the missing opposites put in."""
    if len(ks) > 12:
        return "(2, -2, 1, -1)"
    mended: list[Fraction] = []
    for place, k in enumerate(ks):
        mended += [k, -k] if ks[: place + 1].count(k) > ks.count(-k) else [k]
    return "(" + ", ".join(map(str, mended)) + ")"


def _check_same_length(rule: UnitSubstitution, walk: Walk) -> None:
    first, second = rule.edges
    if not np.array_equal(rule.space.total(directions(first.steps)), rule.space.total(directions(second.steps))):
        length = attrs.evolve(rule, edges=(second,)).inflation
        raise RuleError(
            f"edge `{second.name}` is {length:.6g} long, but edge `{first.name}` is {rule.inflation:.6g}",
            "with unit steps, every edge type must have the same length, which is the inflation factor",
            walk.span,
        )
