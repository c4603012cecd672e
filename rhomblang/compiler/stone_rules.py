"""Rules with `inflation`: straight tiles, whose children fill the enlarged parent exactly."""

from __future__ import annotations

import cmath
from collections.abc import Sequence

import attrs
import numpy as np

from rhomblang.compiler.children.choices import Choices, Pose
from rhomblang.compiler.compiled import Compiled, blocks_by_kind, has_mirrored_child, may_mirror, written
from rhomblang.compiler.numbers.coordinates import Coordinates
from rhomblang.compiler.numbers.expressions import Scope, at_span
from rhomblang.compiler.numbers.field import Complex
from rhomblang.compiler.plain_tiles import NO_TURN, PlainChild, PlainTiles, floats_of
from rhomblang.compiler.statements import Statements
from rhomblang.errors import LimitError, RuleError
from rhomblang.language.syntax import Statement
from rhomblang.model.rays import plain_mismatch
from rhomblang.model.substitution import Dissection, Edge, Listed
from rhomblang.model.tilts import Tilts
from rhomblang.model.tolerances import ROUNDING
from rhomblang.model.vector_substitution import Shaped

MAX_INFLATION = 100


def compile_straight(statements: Statements, scope: Scope, n: int | None) -> Compiled:
    tiles, mirrors = statements.every("tile"), may_mirror(statements)
    plain = PlainTiles(statements, scope, n)
    inflation = statements.value("inflation", lambda statement: _read_inflation(statement, scope), NO_TURN)
    plain.read_tiles(tiles, mirrors or has_mirrored_child(statements.every("dissect")))
    statements.stop_if_wrong("tile", "inflation", "n", "mirrors")
    blocks = blocks_by_kind(statements, "dissect", plain.names)
    children = {kind: plain.read_children(block) for kind, block in blocks.items()}
    statements.stop_if_wrong("dissect")

    outlines = [[inflation * corner for corner in corners] for corners in plain.corners[: len(tiles)]]
    with at_span(statements.places()["inflation"]):
        factor, back = Complex(scope.numbers.length(inflation)), scope.numbers.unit(inflation).conjugate()

    def upright(own: Sequence[PlainChild]) -> list[PlainChild]:
        """As they lie in a parent that is only enlarged, and not turned."""
        return [PlainChild(kind, back * turn, back * at) for kind, turn, at in own]

    enlarged = [[factor * corner for corner in corners] for corners in plain.corners[: len(tiles)]]
    labels = [tile.label for tile in plain.prototiles()]
    choices = Choices(tiles, list(map(floats_of, plain.corners)), labels, float(factor.x))
    for kind, own in children.items():
        choices.poses[kind] = [Pose(child, complex(turn), complex(at)) for child, turn, at in upright(own)]
    filler, firsts = plain.filler(mirrors, any_turn=True), {}
    for kind, tile in enumerate(tiles):
        if kind not in blocks:
            with statements.mistakes.noted():
                firsts[kind] = plain.first_filling(filler, enlarged[kind], f"`{plain.names.names[kind]}`", tile.span)
    statements.stop_if_wrong()
    choices.choose(statements, firsts, lambda kind, effort: filler.arrangements(floats_of(enlarged[kind]), effort))
    for kind in firsts:
        with at_span(tiles[kind].span):
            exact = plain.made_exact(choices.poses[kind], enlarged[kind])
        children[kind] = [
            PlainChild(child, back.conjugate() * turn, back.conjugate() * at) for child, turn, at in exact
        ]

    families = [upright(children[kind]) for kind in range(len(tiles))]
    families += map(plain.mirrored, families[: len(plain.corners) - len(tiles)])
    with at_span(statements.places()["inflation"]):
        rule = _built(plain, factor, families)
    for kind, tile in enumerate(tiles):
        with statements.mistakes.noted():
            if not children[kind] or len(plain_mismatch(rule.unrolled(1), kind)):
                what = f"the enlarged `{plain.names.names[kind]}`"
                raise plain.misfit(what, outlines[kind], children[kind], blocks.get(kind, tile))
    statements.stop_if_wrong()
    found = [plain.block_text(f"dissect {plain.names.names[kind]}", children[kind]) for kind in firsts]
    return Compiled(attrs.evolve(rule, as_written=written(statements, found)), choices)


def _read_inflation(statement: Statement, scope: Scope) -> Complex:
    value = scope.point(statement.pairs[0]) if statement.pairs else Complex(scope.real(statement.expressions[0]))
    size = abs(complex(value))
    if size < 1 + ROUNDING:
        hint = "give how many times larger a parent is than its prototile"
        raise RuleError(f"the inflation factor must exceed 1, but is {size:.6g}", hint, statement.value_span)
    if size > MAX_INFLATION:
        raise LimitError(f"the inflation factor is over the limit of {MAX_INFLATION}", "use less", statement.value_span)
    return value


def _built(plain: PlainTiles, factor: Complex, families: Sequence[Sequence[PlainChild]]) -> Shaped:
    prototiles = plain.prototiles()
    tilts = [NO_TURN]
    turns, used = [], []
    for family in families:
        split = [plain.split_turn(child.turn) for child in family]
        for _, tilt in split:
            if all(tilt - other for other in tilts):
                tilts.append(tilt)
        turns.append([whole for whole, _ in split])
        used.append(tuple(next(i for i, other in enumerate(tilts) if not tilt - other) for _, tilt in split))
    offsets = [child.at for family in families for child in family]
    coordinates = Coordinates(plain.numbers, plain.n, [*plain.vectors, *offsets], [factor, *tilts[1:]])
    dissections = [
        Dissection(
            np.array([child.kind for child in family], np.int64),
            np.array(own, np.int64),
            coordinates.points([child.at for child in family]),
            np.ones(len(family), np.int8),
        )
        for family, own in zip(families, turns, strict=True)
    ]
    numbers = tuple(coordinates.rational([tilt]) for tilt in tilts)
    return Shaped(
        plain.n,
        False,
        (Edge("side", ()),) * len(plain.vectors),
        tuple(prototiles),
        Listed(tuple(dissections)),
        points=coordinates.space,
        vectors=coordinates.points(plain.vectors),
        factor=float(factor.x),
        typed=0,
        arrowless=frozenset(range(len(plain.vectors))),
        scale=coordinates.multiplier(factor),
        tilts=Tilts(numbers, tuple(cmath.phase(complex(t)) for t in tilts), tuple(used)) if tilts[1:] else None,
    )
