"""The `finish` statements: what each typed edge finally becomes, and which plain tiles each prototile holds."""

from __future__ import annotations

import itertools
from collections.abc import Hashable, Sequence
from typing import NamedTuple

import attrs
import numpy as np

from rhomblang.compiler.children.written import with_mirrored
from rhomblang.compiler.numbers.coordinates import Coordinates
from rhomblang.compiler.numbers.expressions import at_span
from rhomblang.compiler.numbers.field import Complex
from rhomblang.compiler.numbers.vectors import NO_TURN, ORIGIN, Vectors
from rhomblang.compiler.rules.compiled import blocks_by_kind, has_mirrored_child, is_open, may_mirror
from rhomblang.compiler.shapes.edges import MAX_STEPS, walk_of
from rhomblang.compiler.shapes.mirrors import EdgeForm, forms_of
from rhomblang.compiler.shapes.plain_tiles import PlainChild, PlainTiles, SideTypes
from rhomblang.compiler.statements import Statements
from rhomblang.compiler.values import Names
from rhomblang.errors import RuleError
from rhomblang.language.syntax import Statement
from rhomblang.model.rules.dissections import Dissection, Listed
from rhomblang.model.rules.prototiles import Edge, Prototile
from rhomblang.model.rules.rays import plain_mismatch
from rhomblang.model.rules.vector_substitution import Finish, VectorSubstitution

# The vector of each step that an edge finally becomes.
FinishingWalk = list[Complex]


def read_finishing_walks(statements: Statements, vectors: Vectors, edges: Names) -> list[FinishingWalk]:
    """Read a finishing walk for each written edge type."""
    lines = blocks_by_kind(statements, "finish edge", edges)
    walks = {}
    for edge, line in lines.items():
        with statements.mistakes.noted():
            walks[edge] = vectors.walk(walk_of(line, MAX_STEPS).steps)
    statements.stop_if_wrong("finish")
    for edge, statement in enumerate(statements.every("edge")):
        if edge not in walks:
            hint = f"add a line such as `finish edge {edges.names[edge]} = (0)`"
            statements.fail("this edge needs a finishing walk, which gives its vector", hint, statement.span)
    statements.stop_if_wrong()
    return [walks[edge] for edge in range(len(edges.names))]


def finishing_form(walks: Sequence[FinishingWalk], form: EdgeForm) -> FinishingWalk:
    steps = walks[form.edge][::-1] if form.backwards else walks[form.edge]
    return [step.conjugate() for step in steps] if form.mirrored else steps


def endings_of(walks: Sequence[FinishingWalk], vectors: Vectors) -> dict[EdgeForm, Hashable]:
    """Return, for each form of each edge type, a key that is equal where their finishing walks are."""
    sides = SideTypes(vectors)
    return {form: sides.steps(finishing_form(walks, form)) for form in forms_of(len(walks))}


class _Holdings(NamedTuple):
    """What one prototile finally holds, within the outline that its sides become. `block` is None if it was found."""

    outline: list[Complex]
    children: list[PlainChild]
    block: Statement | None


def with_finish(
    statements: Statements, rule: VectorSubstitution, vectors: Vectors, walks: Sequence[FinishingWalk]
) -> tuple[VectorSubstitution, list[str]]:
    """Return the rule with its finished tiles, proved, and the text of the blocks that were searched for.

    There is a walk for each of the rule's edge types, mirror images too.
    """
    if not statements.every("finish tile"):
        hint = "add one, or write `finish = none` to see the unfinished tiles"
        raise RuleError("the rule has no `finish tile`", hint, statements.every("finish edge")[0].span)
    has_images = rule.prototiles[-1].mirrored
    mirrored = has_images or may_mirror(statements) or has_mirrored_child(statements, "finish")
    plain = PlainTiles(statements, vectors, statements.every("finish tile"), mirrored=mirrored)
    statements.stop_if_wrong()
    tiles = [rule.prototiles[kind] for kind in rule.written_kinds]
    holdings = _holdings(plain, tiles, walks)
    families: Sequence[Sequence[PlainChild]] = [held.children for held in holdings]
    finished = _built(rule, plain, walks, with_mirrored(families, plain.written_count) if has_images else families)
    texts = []
    for tile, statement, held in zip(tiles, statements.every("tile"), holdings, strict=True):
        if len(plain_mismatch(finished, tile.kind)):
            with statements.mistakes.noted():
                raise plain.misfit(_walks_round(tile), held.outline, held.children, held.block or statement)
        if held.block is None or is_open(held.block):
            texts.append(plain.block_text(f"finish {tile.name}", held.children))
    return finished, texts


def _walks_round(tile: Prototile) -> str:
    return f"the finishing walks round `{tile.name}`"


def _outline(tile: Prototile, walks: Sequence[FinishingWalk], vectors: Vectors) -> list[Complex]:
    """Return the corners that a tile's sides finally become."""
    steps = []
    for side in tile.sides:
        walk = finishing_form(walks, EdgeForm(side.edge, backwards=side.primed))
        steps += [vectors.turned(step, side.direction) for step in walk]
    return list(itertools.accumulate(steps, initial=ORIGIN))[:-1]


def _holdings(plain: PlainTiles, tiles: Sequence[Prototile], walks: Sequence[FinishingWalk]) -> list[_Holdings]:
    """Read or find what each written prototile holds."""
    statements = plain.statements
    vectors = plain.vectors
    blocks = blocks_by_kind(statements, "finish", Names("tile", (tile.name for tile in tiles)))
    outlines = [_outline(tile, walks, vectors) for tile in tiles]
    filler = plain.filler(mirrors=may_mirror(statements), any_turn=False)
    holdings = []
    for tile, statement, outline in zip(tiles, statements.every("tile"), outlines, strict=True):
        with statements.mistakes.noted():
            if block := blocks.get(tile.kind):
                children = plain.read_block(block, outline, _walks_round(tile))
                if any(vectors.split_turn(child.toward)[1] != NO_TURN for child in children):
                    raise RuleError("finished tiles may turn only by multiples of π/n", "use `turn`", block.span)
            else:
                poses = plain.first_filling(filler, outline, f"the finished `{tile.name}`", statement.span)
                children = plain.made_exact(poses, outline)
            holdings.append(_Holdings(outline, children, block))
    statements.stop_if_wrong()
    return holdings


def _built(
    rule: VectorSubstitution,
    plain: PlainTiles,
    walks: Sequence[FinishingWalk],
    families: Sequence[Sequence[PlainChild]],
) -> VectorSubstitution:
    """Add the finish to a rule.

    The finished tiles and their sides are numbered after the rule's own prototiles and edge types.
    """
    vectors = plain.vectors
    first_kind = len(rule.prototiles)
    sides = SideTypes(vectors, first_edge=len(rule.edges))
    # The order in which sides are met decides the basis of exact points, which stored patches have.
    for form in forms_of(len(plain.statements.every("edge"))):
        sides.steps(finishing_form(walks, form))
    finished_tiles = plain.prototiles(sides, first_kind=first_kind, finished=True)
    shifts = [child.shift for family in families for child in family]
    with at_span(plain.statements.every("edge")[0].span):
        coordinates = Coordinates(vectors.numbers, rule.n, sides.upright + shifts)
    blocks = []
    for family in families:
        kinds = np.array([first_kind + child.kind for child in family], np.int64)
        turns = np.array([vectors.split_turn(child.toward)[0] for child in family], np.int64)
        offsets = coordinates.points([child.shift for child in family])
        blocks.append(Dissection(kinds, turns, offsets, np.ones(len(family), np.int8)))
    return attrs.evolve(
        rule,
        finish=Finish(tuple(map(sides.steps, walks)), Listed(tuple(blocks))),
        edges=(*rule.edges, *[Edge("side", ())] * len(sides.upright)),
        prototiles=(*rule.prototiles, *finished_tiles),
        space=coordinates.space,
        # No typed edge is left at level 0.
        vectors=coordinates.points([ORIGIN] * len(rule.edges) + sides.upright),
    )
