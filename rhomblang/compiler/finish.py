"""The `finish` statements: what each typed edge finally becomes, and which plain tiles each prototile holds."""

from __future__ import annotations

import itertools
from collections.abc import Hashable, Sequence

import numpy as np

from rhomblang.compiler.compiled import blocks_by_kind, has_mirrored_child, may_mirror
from rhomblang.compiler.edges import MAX_STEPS, walk_of
from rhomblang.compiler.mirrors import Mirrors
from rhomblang.compiler.numbers.coordinates import Coordinates
from rhomblang.compiler.numbers.expressions import Scope
from rhomblang.compiler.numbers.field import Complex
from rhomblang.compiler.plain_tiles import NO_TURN, ORIGIN, PlainChild, PlainTiles
from rhomblang.compiler.statements import Statements
from rhomblang.compiler.values import Names
from rhomblang.errors import RuleError
from rhomblang.language.syntax import Statement
from rhomblang.model.rays import plain_mismatch
from rhomblang.model.substitution import Dissection, Listed, Prototile, Step
from rhomblang.model.vector_substitution import Finish, Shaped


class Finishing:
    """`n` is the rule's own, which is twice the written one if its edges have halves."""

    def __init__(self, statements: Statements, scope: Scope, written_n: int, n: int, edges: Names) -> None:
        self.statements = statements
        self.plain = PlainTiles(statements, scope, written_n)
        self.plain.n = n
        self.walks: list[list[Complex]] = [[] for _ in edges.names]
        given = blocks_by_kind(statements, "finish edge", edges)
        for edge, statement in given.items():
            with statements.mistakes.noted():
                self.walks[edge] = self.plain.walk(walk_of(statement, MAX_STEPS).steps)
        statements.stop_if_wrong("finish")
        for edge, statement in enumerate(statements.every("edge")):
            with statements.mistakes.noted():
                if edge not in given:
                    hint = f"add a line such as `finish edge {edges.names[edge]} = (0)`"
                    raise RuleError("this edge needs a finishing walk, which gives its vector", hint, statement.span)
        self.children: list[list[PlainChild]] = []
        self._blocks: dict[int, Statement] = {}
        self._outlines: list[list[Complex]] = []
        self.found: list[str] = []

    def endings(self) -> dict[tuple[int, bool, bool], Hashable]:
        """Each edge's finishing walk, mirrored or not and reversed or not."""
        return {
            (edge, mirrored, back): self.plain.steps(
                [v.conjugate() if mirrored else v for v in walk[:: -1 if back else 1]]
            )
            for edge, walk in enumerate(self.walks)
            for mirrored, back in itertools.product((False, True), repeat=2)
        }

    def add_mirrored_edges(self, mirrors: Mirrors) -> None:
        self.walks += [[step.conjugate() for step in self.walks[e]] for e in mirrors.originals[len(self.walks) :]]

    def vectors(self) -> list[Complex]:
        return [sum(walk, ORIGIN) for walk in self.walks]

    def outline(self, tile: Prototile) -> list[Complex]:
        """The corners that its sides finally become."""
        steps = [
            self.plain.turned(step, side.direction)
            for side in tile.sides
            for step in self.walks[side.edge][:: -1 if side.primed else 1]
        ]
        return list(itertools.accumulate(steps, initial=ORIGIN))[:-1]

    def fill(self, prototiles: Sequence[Prototile]) -> None:
        """Read or find what each prototile holds. Mirror images follow the written prototiles."""
        statements, plain, tiles = self.statements, self.plain, self.statements.every("tile")
        if not statements.every("finish tile"):
            hint = "add one, or write `finish = none` to see the unfinished tiles"
            raise RuleError("the rule has no `finish tile`", hint, statements.every("finish edge")[0].span)
        mirrors = may_mirror(statements)
        twinned = mirrors or len(prototiles) > len(tiles) or has_mirrored_child(statements.every("finish"))
        plain.read_tiles(statements.every("finish tile"), twinned)
        statements.stop_if_wrong()
        self._blocks = blocks_by_kind(statements, "finish", Names("tile", (t.name for t in prototiles[: len(tiles)])))
        self._outlines = [self.outline(tile) for tile in prototiles[: len(tiles)]]
        filler = plain.filler(mirrors, any_turn=False)
        for kind, (tile, outline) in enumerate(zip(prototiles, self._outlines, strict=False)):
            with statements.mistakes.noted():
                if block := self._blocks.get(kind):
                    self.children.append(plain.read_children(block))
                    if any(plain.split_turn(child.turn)[1] - NO_TURN for child in self.children[-1]):
                        raise RuleError("finished tiles may turn only by multiples of π/n", "use `turn`", block.span)
                else:
                    poses = plain.first_filling(filler, outline, f"the finished `{tile.name}`", tiles[kind].span)
                    self.children.append(plain.made_exact(poses, outline))
                    self.found.append(plain.block_text(f"finish {tile.name}", self.children[-1]))
        statements.stop_if_wrong()
        self.children += map(plain.mirrored, self.children[: len(prototiles) - len(tiles)])

    def built(self, coordinates: Coordinates, first_kind: int) -> Finish:
        blocks = [
            Dissection(
                np.array([first_kind + child.kind for child in children], np.int64),
                np.array([self.plain.split_turn(child.turn)[0] for child in children], np.int64),
                coordinates.points([child.at for child in children]),
                np.ones(len(children), np.int8),
            )
            for children in self.children
        ]
        return Finish(tuple(self.shifted(self.plain.steps(walk)) for walk in self.walks), Listed(tuple(blocks)))

    def shifted(self, steps: Sequence[Step]) -> tuple[Step, ...]:
        """Plain edge types are numbered after the typed ones."""
        return tuple(Step(step.direction, len(self.walks) + step.edge) for step in steps)

    def prove(self, rule: Shaped) -> None:
        for kind, tile in enumerate(self.statements.every("tile")):
            with self.statements.mistakes.noted():
                if len(plain_mismatch(rule, kind)):
                    what = f"the finishing walks round `{rule.prototiles[kind].name}`"
                    raise self.plain.misfit(
                        what, self._outlines[kind], self.children[kind], self._blocks.get(kind, tile)
                    )
