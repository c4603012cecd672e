"""Stone inflations: rules with `inflation` and plain tiles, whose children fill the enlarged parent exactly.

The file's inflation may turn as well as enlarge. Children are written as they lie after that turn, and are stored
upright, as they lie in a parent that is only enlarged.
"""

from __future__ import annotations

import cmath
from collections.abc import Sequence
from typing import NamedTuple

import attrs
import numpy as np

from rhomblang.compiler.children.choices import Choices, Pose, Silhouettes, choose
from rhomblang.compiler.children.written import with_mirrored
from rhomblang.compiler.numbers.coordinates import Coordinates
from rhomblang.compiler.numbers.expressions import Scope, at_span
from rhomblang.compiler.numbers.field import Complex
from rhomblang.compiler.numbers.vectors import NO_TURN, Vectors, floats_of
from rhomblang.compiler.rules.compiled import (
    Compiled,
    as_written,
    block_head,
    has_mirrored_child,
    is_open,
    may_mirror,
)
from rhomblang.compiler.rules.weighted import count_rounds, with_chances
from rhomblang.compiler.shapes.plain_tiles import PlainChild, PlainTiles, SideTypes
from rhomblang.compiler.statements import Statements
from rhomblang.errors import LimitError, RuleError
from rhomblang.language.syntax import Statement
from rhomblang.model.numbers.tolerances import ROUNDING
from rhomblang.model.rules.dissections import Dissection, Listed, Tilts
from rhomblang.model.rules.prototiles import Edge, Prototile
from rhomblang.model.rules.rays import plain_mismatch
from rhomblang.model.rules.vector_substitution import VectorSubstitution

MAX_INFLATION = 100


class _Place(NamedTuple):
    """Which block of which prototile."""

    alternative: int
    kind: int


def compile_stone_rule(statements: Statements, scope: Scope, n: int | None) -> Compiled:
    tiles = statements.every("tile")
    vectors = Vectors(scope, written_n=n, n=n or 2)
    mirrored = may_mirror(statements) or has_mirrored_child(statements, "dissect")
    inflation = statements.value("inflation", lambda statement: _read_inflation(statement, scope), NO_TURN)
    plain = PlainTiles(statements, vectors, tiles, mirrored=mirrored)
    statements.stop_if_wrong("tile", "inflation", "n", "mirrors")
    outlines = [[inflation * corner for corner in corners] for corners in plain.corners]
    blocks: dict[_Place, Statement] = {}
    written: dict[_Place, list[PlainChild]] = {}
    for block in statements.every("dissect"):
        with statements.mistakes.noted():
            assert block.name is not None
            place = _Place(block.alternative, plain.names.find(block.name))
            blocks[place] = block
            written[place] = plain.read_block(block, outlines[place.kind], _enlarged(plain, place.kind))
    statements.stop_if_wrong("dissect")

    inflation_span = statements.places()["inflation"]
    with at_span(inflation_span):
        factor = Complex(scope.numbers.length(inflation))
        turn = scope.numbers.unit(inflation)
    sides = SideTypes(vectors)
    prototiles = plain.prototiles(sides)
    upright = {place: _turned(children, turn.conjugate()) for place, children in written.items()}
    firsts = {place.kind: children for place, children in upright.items() if not place.alternative}
    choices, found = _searched(plain, prototiles, factor, firsts)
    searched = {_Place(0, kind): children for kind, children in found.items()}
    upright |= searched
    rounds: list[Sequence[Sequence[PlainChild]]] = []
    for alternative in range(count_rounds(statements)):
        families = [upright.get(_Place(alternative, kind), upright[_Place(0, kind)]) for kind in range(len(tiles))]
        rounds.append(with_mirrored(families, len(tiles)) if mirrored else families)
    with at_span(inflation_span):
        first_blocks, alternatives = _built(vectors, sides, prototiles, factor, rounds)
    rule = with_chances(first_blocks, statements, alternatives)

    for place, children in sorted(upright.items()):
        if not children or len(plain_mismatch(rule.unrolled(1).by_block[place.alternative], place.kind)):
            with statements.mistakes.noted():
                statement = blocks.get(place, tiles[place.kind])
                raise plain.misfit(
                    _enlarged(plain, place.kind), outlines[place.kind], _turned(children, turn), statement
                )
    statements.stop_if_wrong()
    worked_out = [*searched, *(place for place, block in blocks.items() if is_open(block))]
    texts = [
        plain.block_text(block_head(plain.name(place.kind), blocks.get(place)), _turned(upright[place], turn))
        for place in worked_out
    ]
    return Compiled(attrs.evolve(rule, as_written=as_written(statements, texts)), choices)


def _enlarged(plain: PlainTiles, kind: int) -> str:
    return f"the enlarged `{plain.name(kind)}`"


def _read_inflation(statement: Statement, scope: Scope) -> Complex:
    value = scope.point(statement.pairs[0]) if statement.pairs else Complex(scope.real(statement.expressions[0]))
    size = abs(complex(value))
    if size < 1 + ROUNDING:
        hint = "give how many times larger a parent is than its prototile"
        raise RuleError(f"the inflation factor must exceed 1, but is {size:.6g}", hint, statement.value_span)
    if size > MAX_INFLATION:
        raise LimitError(f"the inflation factor is over the limit of {MAX_INFLATION}", "use less", statement.value_span)
    return value


def _turned(children: Sequence[PlainChild], turn: Complex) -> list[PlainChild]:
    return [attrs.evolve(child, toward=turn * child.toward, shift=turn * child.shift) for child in children]


def _searched(
    plain: PlainTiles, prototiles: Sequence[Prototile], factor: Complex, written: dict[int, list[PlainChild]]
) -> tuple[Choices, dict[int, list[PlainChild]]]:
    """Search for the upright children of the tiles that have no block."""
    statements = plain.statements
    tiles = plain.statements.every("tile")
    enlarged = [[factor * corner for corner in corners] for corners in plain.corners[: len(tiles)]]
    filler = plain.filler(mirrors=may_mirror(statements), any_turn=True)
    firsts = {}
    for kind, tile in enumerate(tiles):
        if kind not in written:
            with statements.mistakes.noted():
                firsts[kind] = plain.first_filling(filler, enlarged[kind], f"`{plain.name(kind)}`", tile.span)
    statements.stop_if_wrong()
    silhouettes = Silhouettes(
        corners=list(map(floats_of, plain.corners)),
        labels=[tile.label for tile in prototiles],
        images=plain.images,
        inflation=float(factor.x),
    )
    choices = choose(
        statements,
        silhouettes,
        lambda kind, effort: filler.arrangements(floats_of(enlarged[kind]), effort),
        written={kind: list(map(_pose_of, children)) for kind, children in written.items()},
        firsts=firsts,
    )
    found = {}
    for kind, poses in choices.poses.items():
        with at_span(tiles[kind].span):
            found[kind] = plain.made_exact(poses, enlarged[kind])
    return choices, found


def _pose_of(child: PlainChild) -> Pose:
    return Pose(child.kind, complex(child.toward), complex(child.shift))


def _built(
    vectors: Vectors,
    sides: SideTypes,
    prototiles: Sequence[Prototile],
    factor: Complex,
    rounds: Sequence[Sequence[Sequence[PlainChild]]],
) -> tuple[VectorSubstitution, list[Listed]]:
    """Build the substitution from the first round of blocks, and return the later rounds with it.

    Exact numbers become vectors of integers. Each child's turn is split into whole turns and a tilt.
    """
    families = [family for round_ in rounds for family in round_]
    tilts = [NO_TURN]
    turns = []
    used = []
    for family in families:
        split = [vectors.split_turn(child.toward) for child in family]
        for _, tilt in split:
            if tilt not in tilts:
                tilts.append(tilt)
        turns.append([whole for whole, _ in split])
        used.append(tuple(tilts.index(tilt) for _, tilt in split))
    shifts = [child.shift for family in families for child in family]
    coordinates = Coordinates(vectors.numbers, vectors.n, [*sides.upright, *shifts], [factor, *tilts[1:]])
    dissections = []
    for family, own_turns in zip(families, turns, strict=True):
        kinds = np.array([child.kind for child in family], np.int64)
        offsets = coordinates.points([child.shift for child in family])
        dissections.append(Dissection(kinds, np.array(own_turns, np.int64), offsets, np.ones(len(family), np.int8)))
    exact_tilts = tuple(coordinates.rational([tilt]) for tilt in tilts)
    angles = tuple(cmath.phase(complex(tilt)) for tilt in tilts)
    parts = [slice(start, start + len(prototiles)) for start in range(0, len(families), len(prototiles))]
    first_used, *later_used = (tuple(used[part]) for part in parts)
    first, *later = (Listed(tuple(dissections[part])) for part in parts)
    rule = VectorSubstitution(
        n=vectors.n,
        edges=(Edge("side", ()),) * len(sides.upright),
        prototiles=tuple(prototiles),
        dissections=first,
        space=coordinates.space,
        vectors=coordinates.points(sides.upright),
        inflation=float(factor.x),
        scale=coordinates.multiplier(factor),
        tilts=Tilts(exact_tilts, angles, first_used, tuple(later_used)) if len(tilts) > 1 else None,
    )
    return rule, later
