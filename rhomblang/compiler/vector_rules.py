"""Rules whose typed edges are not all 1 long: unequal edges, and edges with a `finish`."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

import attrs
import numpy as np

from rhomblang.compiler.compiled import Compiled, blocks_by_kind, written
from rhomblang.compiler.edges import MAX_STEPS, EdgeWalks, direction_of, edge_names, inflates, typed_steps
from rhomblang.compiler.finish import Finishing
from rhomblang.compiler.mirrors import Mirrors
from rhomblang.compiler.numbers.coordinates import Coordinates
from rhomblang.compiler.numbers.eigenvector import edge_matrix, lengths_of
from rhomblang.compiler.numbers.expressions import Scope, at_span
from rhomblang.compiler.numbers.field import Complex
from rhomblang.compiler.plain_tiles import ORIGIN, PlainTiles
from rhomblang.compiler.prototiles import check_polygon, edge_of, unclosed
from rhomblang.compiler.statements import Statements
from rhomblang.compiler.unit_rules import Searcher, check_block, has_mirrors
from rhomblang.compiler.values import Names, one_of
from rhomblang.errors import Diagnostic, LimitError, RuleError
from rhomblang.language.printer import typed_walk_text
from rhomblang.language.syntax import ChildNode, Number
from rhomblang.model.columns import Array, add, transform
from rhomblang.model.geometry import following
from rhomblang.model.substitution import Dissection, Edge, Listed, Prototile, Step
from rhomblang.model.tolerances import EIGENVALUE_ERROR, ROUNDING
from rhomblang.model.vector_substitution import Shaped

MAX_FINISHED_EDGES = 32


class _Child(NamedTuple):
    """Its first corner is at the end of a typed walk, and then of a plain vector."""

    kind: int
    turn: int
    steps: tuple[Step, ...]
    shift: Complex = ORIGIN


class ShapedCompiler:
    """Half-integer directions are made whole by doubling n."""

    def __init__(self, statements: Statements, scope: Scope, n: int, walks: EdgeWalks, tiles: list[Prototile]) -> None:
        self.statements, self.scope, self.written_n = statements, scope, n
        self.halves, self.n = walks.halves, 2 * n if walks.halves else n
        self.edges = [Edge(edge.name, self._whole(edge.steps, walks.halves)) for edge in walks.edges]
        self.tiles = [attrs.evolve(tile, sides=self._whole(tile.sides, False)) for tile in tiles]
        self.edge_names = edge_names(statements.every("edge"))
        self.names = Names("tile", (tile.name for tile in tiles))
        self.twinned = has_mirrors(statements)
        self.plain = PlainTiles(statements, scope, n)
        statements.forbid(["subset"], "is only for rules with unit sides", "remove it")

    def _whole(self, steps: Sequence[Step], halves: bool) -> tuple[Step, ...]:
        if not self.halves:
            return tuple(steps)
        return tuple(attrs.evolve(step, direction=2 * step.direction + halves) for step in steps)

    def unequal(self, faults: Sequence[Diagnostic]) -> Compiled:
        """`faults` say why unit lengths do not fit."""
        with at_span(faults[0].span):
            found = lengths_of(self.edges, self.n, self.scope.numbers)
        if isinstance(found, str):
            raise RuleError(attrs.evolve(fault, hint=f"{fault.hint}; {found}") for fault in faults)
        self._add_mirrors(Mirrors(self.edges, self.n, False, self.twinned))
        children = self._read_children(similar=True)
        factor, vectors = Complex(found[0]), [Complex(found[1][edge]) for edge in self.mirrors.originals]
        shifts = [child.shift for own in children.values() for child in own]
        with at_span(faults[0].span):
            self.coordinates = Coordinates(self.scope.numbers, self.n, vectors + shifts, [factor])
        rule = self._childless(self.coordinates.points(vectors), float(factor.x))
        rule = attrs.evolve(rule, scale=self.coordinates.multiplier(factor))
        lengths = ", ".join(
            f"`{e.name}` is {float(v.x):.4g} long" for e, v in zip(self.edges[:6], vectors, strict=False)
        )
        self._check_tiles(rule, f"by the edge rules, {lengths}")
        return self._with_children(rule, children, [])

    def finished(self) -> Compiled:
        statements, span = self.statements, self.statements.every("edge")[0].span
        if len(self.edges) > MAX_FINISHED_EDGES:
            raise LimitError(f"a rule with a finish may have up to {MAX_FINISHED_EDGES} edge types", "use fewer", span)
        switch = statements.value("finish", lambda statement: one_of(statement, ("none", "yes", "no")), "yes")
        finishing = Finishing(statements, self.scope, self.written_n, self.n, self.edge_names)
        statements.stop_if_wrong()
        self._add_mirrors(Mirrors(self.edges, self.n, False, self.twinned, finishing.endings()))
        finishing.add_mirrored_edges(self.mirrors)
        children = self._read_children(similar=False)
        factor = float(np.abs(np.linalg.eigvals(edge_matrix(self.mirrors.edges, self.n))).max())
        if not inflates(factor - EIGENVALUE_ERROR):
            raise RuleError(f"the edges must grow, but L is {factor:.3g}", "give them more steps that go forward", span)

        vectors = finishing.vectors()
        with at_span(span):
            self.coordinates = Coordinates(self.scope.numbers, self.n, vectors)
        rule = self._childless(self.coordinates.points(vectors), factor)
        self._check_tiles(rule, "check its sides, and their `finish edge` walks", simple=switch != "yes")
        if switch != "yes":
            return self._with_children(rule, children, [])

        finishing.fill(self.tiles)
        finished = [attrs.evolve(tile, sides=finishing.shifted(tile.sides)) for tile in finishing.plain.prototiles()]
        plain = finishing.plain.vectors
        with at_span(span):
            offsets = [child.at for own in finishing.children for child in own]
            self.coordinates = Coordinates(self.scope.numbers, self.n, plain + offsets)
        rule = attrs.evolve(
            rule,
            finish=finishing.built(self.coordinates, len(self.tiles)),
            edges=(*rule.edges, *[Edge("side", ())] * len(plain)),
            prototiles=(*self.tiles, *finished),
            points=self.coordinates.space,
            vectors=self.coordinates.points([ORIGIN] * len(vectors) + plain),
            arrowless=rule.arrowless | frozenset(range(len(vectors), len(vectors) + len(plain))),
        )
        finishing.prove(rule)
        return self._with_children(rule, children, finishing.found)

    def _add_mirrors(self, mirrors: Mirrors) -> None:
        self.mirrors = mirrors
        self.tiles = [attrs.evolve(tile, sides=mirrors.resolved(tile.sides)) for tile in self.tiles]
        if self.twinned:
            self.tiles += [mirrors.prototile(tile) for tile in self.tiles]

    def _childless(self, vectors: Array, factor: float) -> Shaped:
        edges = self.mirrors.edges
        return Shaped(
            self.n,
            False,
            edges,
            tuple(self.tiles),
            points=self.coordinates.space,
            vectors=vectors,
            factor=factor,
            typed=len(edges),
            arrowless=self.mirrors.undirected,
        )

    def _check_tiles(self, rule: Shaped, hint: str, simple: bool = True) -> None:
        for kind, statement in enumerate(self.statements.every("tile")):
            with self.statements.mistakes.noted():
                end = rule.proving_ruler.walk(self.tiles[kind].sides)[:, -1].reshape(-1, rule.space.degree).T
                if len(levels := np.flatnonzero(end.any(axis=0))):
                    later = f"it closes as written, but not {levels[0]} levels up; check the edge rules"
                    miss = complex(rule.space.floats(end)[levels[0]])
                    raise unclosed(miss, later if levels[0] else hint, statement.value_span)
                if simple:
                    corners = rule.corners(kind)
                    check_polygon(corners[np.abs(following(corners) - corners) > ROUNDING], statement.value_span, hint)
        self.statements.stop_if_wrong()

    def _read_children(self, similar: bool) -> dict[int, list[_Child]]:
        self.blocks = blocks_by_kind(self.statements, "dissect", self.names)
        children: dict[int, list[_Child]] = {kind: [] for kind in self.blocks}
        for kind, block in self.blocks.items():
            for node in block.children:
                with self.statements.mistakes.noted():
                    children[kind].append(self._child(node, similar))
        self.statements.stop_if_wrong("dissect")
        return children

    def _direction(self, node: Number) -> int:
        half = self.halves and node.value.denominator == 2
        direction = direction_of(node, half, "this rule's edges have integer directions")
        return (2 * direction + half if self.halves else direction) % (2 * self.n)

    def _child(self, node: ChildNode, similar: bool) -> _Child:
        if node.minus:
            raise RuleError("only tiles with unit sides can be subtracted", "remove `minus`", node.span)
        if node.toward:
            raise RuleError("tiles with typed edges turn by multiples of π/n", "use `turn`", node.toward.span)
        if node.point and not similar:
            hint = "shapes change with the level, so go by edges, as in `at (0 a, 2 b')`"
            raise RuleError("a rule with a finish cannot place a supertile at a point", hint, node.point.span)
        shift = self.scope.point(node.point) if node.point else ORIGIN
        steps: list[Step] = []
        for move in node.moves:
            assert move.k is not None
            if similar and not move.edge:
                shift += self.plain.walk([move])[0]
            else:
                edge = edge_of(move, self.edge_names)
                steps += typed_steps(move, self._direction(move.k), edge, self.edge_names, MAX_STEPS)
        kind = self.names.find(node.name) + (len(self.names.names) if node.mirror else 0)
        return _Child(kind, self._direction(node.turn) if node.turn else 0, self.mirrors.resolved(steps), shift)

    def _dissection(self, rule: Shaped, children: Sequence[_Child]) -> Dissection:
        counts = np.zeros((rule.typed * rule.order, len(children)), np.int64)
        for place, child in enumerate(children):
            np.add.at(counts[:, place], [s.edge * rule.order + s.direction % rule.order for s in child.steps], 1)
        kinds, turns = (np.array([child[field] for child in children], np.int64) for field in (0, 1))
        if rule.similar:
            counts = add(transform(rule.ruler().table, counts), self.coordinates.points([c.shift for c in children]))
        return Dissection(kinds, turns % rule.order, counts, np.ones(len(children), np.int8))

    def _with_children(self, rule: Shaped, children: dict[int, list[_Child]], found: list[str]) -> Compiled:
        count = len(self.names.names)
        searcher = Searcher(self.statements, rule)
        ruler = rule.ruler(searcher.backtracker.level)
        given = {kind: rule.measured(self._dissection(rule, own), ruler) for kind, own in children.items()}
        for kind, poses in searcher.search(given).items():
            walks = searcher.backtracker.walks(kind, poses)
            children[kind] = [_Child(pose.kind, pose.exact[0], walk) for pose, walk in zip(poses, walks, strict=True)]
            found.append(self._block_text(rule, kind, children[kind]))
        families = [children[kind] for kind in range(count)]
        families += [list(map(self._mirrored, family)) for family in families[: len(self.tiles) - count]]
        dissections = Listed(tuple(self._dissection(rule, family) for family in families))
        rule = attrs.evolve(rule, dissections=dissections, as_written=written(self.statements, found))
        for kind, block in self.blocks.items():
            with self.statements.mistakes.noted():
                check_block(rule, kind, block)
        self.statements.stop_if_wrong()
        return Compiled(rule, searcher.choices)

    def _mirrored(self, child: _Child) -> _Child:
        kind = (child.kind + len(self.names.names)) % len(self.tiles)
        return _Child(kind, -child.turn, self.mirrors.steps(child.steps), child.shift.conjugate())

    def _block_text(self, rule: Shaped, kind: int, children: Sequence[_Child]) -> str:
        unit = Fraction(self.written_n, self.n)
        lines = [
            f"{self.tiles[child.kind].name.removesuffix('~')} at {typed_walk_text(rule, child.steps, unit)}"
            f" turn {child.turn * unit}{' mirror' if self.tiles[child.kind].mirrored else ''}"
            for child in children
        ]
        return "\n  ".join([f"dissect {self.tiles[kind].name} {{", *lines]) + "\n}"
