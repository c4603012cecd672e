"""Rules whose typed edges are not all 1 long: unequal edges, and edges with a `finish`.

Both are compiled in three stages. The edges are given their vectors, the tiles are checked to close, and then
the children are read or searched for.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from fractions import Fraction

import attrs
import numpy as np

from rhomblang.compiler.children.settling_typed import settled_on_edges
from rhomblang.compiler.children.typed import Searcher, check_block
from rhomblang.compiler.children.written import ChildReader, TypedNotation, WrittenChild, with_mirrored
from rhomblang.compiler.numbers.coordinates import Coordinates
from rhomblang.compiler.numbers.eigenvector import edge_matrix, lengths_of
from rhomblang.compiler.numbers.expressions import Scope, at_span
from rhomblang.compiler.numbers.field import Complex
from rhomblang.compiler.numbers.vectors import NO_TURN, ORIGIN, Vectors
from rhomblang.compiler.rules.compiled import Compiled, as_written, block_head, blocks_by_kind, has_mirrors, is_open
from rhomblang.compiler.shapes.edges import EdgeWalks, direction_of, edge_names, inflates
from rhomblang.compiler.shapes.finish import endings_of, finishing_form, read_finishing_walks, with_finish
from rhomblang.compiler.shapes.mirrors import EdgeForm, Mirrors
from rhomblang.compiler.shapes.prototiles import check_polygon, unclosed
from rhomblang.compiler.statements import Statements
from rhomblang.compiler.values import Names, one_of
from rhomblang.errors import Diagnostic, LimitError, RuleError, counted
from rhomblang.language.printer import block_text, child_text, typed_walk_text
from rhomblang.language.syntax import Number, Statement
from rhomblang.model.numbers.columns import add, transform
from rhomblang.model.numbers.geometry import following
from rhomblang.model.numbers.tolerances import EIGENVALUE_ERROR, ROUNDING
from rhomblang.model.rules.dissections import Dissection, Listed
from rhomblang.model.rules.prototiles import Edge, Prototile, Step
from rhomblang.model.rules.vector_substitution import VectorSubstitution

MAX_FINISHED_EDGES = 32

_Family = Sequence[WrittenChild[Complex]]


@attrs.frozen(kw_only=True)
class _Written:
    """The prototiles with any mirror images, and the blocks and the children of those that have them."""

    mirrors: Mirrors
    prototiles: tuple[Prototile, ...]
    blocks: Mapping[int, Statement]
    families: Mapping[int, _Family]


class VectorCompiler:
    """Half-integer directions are made whole by doubling n, so the rule itself never has halves."""

    def __init__(self, statements: Statements, scope: Scope, n: int, walks: EdgeWalks, tiles: list[Prototile]) -> None:
        self.statements = statements
        self.numbers = scope.numbers
        self.doubled = walks.halves
        self.n = 2 * n if self.doubled else n
        self.vectors = Vectors(scope, written_n=n, n=self.n)
        self.edges = [Edge(edge.name, self._doubled(edge.steps, half=True)) for edge in walks.edges]
        self.tiles = [attrs.evolve(tile, sides=self._doubled(tile.sides, half=False)) for tile in tiles]
        self.edge_names = edge_names(statements.every("edge"))
        self.mirrored = has_mirrors(statements)
        statements.forbid(["subset"], "is only for rules with unit sides", "remove it")

    def _doubled(self, steps: Sequence[Step], *, half: bool) -> tuple[Step, ...]:
        if not self.doubled:
            return tuple(steps)
        return tuple(attrs.evolve(step, direction=2 * step.direction + half) for step in steps)

    def unequal(self, faults: Sequence[Diagnostic]) -> Compiled:
        """Compile a rule with unequal edges.

        The edges' lengths are the eigenvector of their walks. `faults` say why unit lengths do not fit.
        """
        with at_span(faults[0].span):
            solution = lengths_of(self.edges, self.n, self.numbers)
        if isinstance(solution, str):
            raise RuleError(attrs.evolve(fault, hint=f"{fault.hint}; {solution}") for fault in faults)
        inflation, lengths = solution
        written = self._written(Mirrors(self.edges, self.n, wanted=self.mirrored), similar=True)
        vectors = [Complex(lengths[edge]) for edge in written.mirrors.bases]
        shifts = [child.shift for family in written.families.values() for child in family if not child.spots]
        with at_span(faults[0].span):
            coordinates = Coordinates(self.numbers, self.n, vectors + shifts, [Complex(inflation)])
        rule = VectorSubstitution(
            n=self.n,
            edges=written.mirrors.edges,
            prototiles=written.prototiles,
            space=coordinates.space,
            vectors=coordinates.points(vectors),
            inflation=float(inflation),
            scale=coordinates.multiplier(Complex(inflation)),
        )
        some = zip(self.edges[:6], lengths, strict=False)
        self._check_tiles(
            rule, "by the edge rules, " + ", ".join(f"`{e.name}` is {float(x):.4g} long" for e, x in some)
        )
        return self._with_children(rule, written, coordinates=coordinates, lengths=vectors)

    def finished(self) -> Compiled:
        """Compile a rule with a finish. An edge's vector is the sum of its finishing walk."""
        statements = self.statements
        span = self.statements.every("edge")[0].span
        if len(self.edges) > MAX_FINISHED_EDGES:
            raise LimitError(f"a rule with a finish may have up to {MAX_FINISHED_EDGES} edge types", "use fewer", span)
        applied = statements.value("finish", lambda line: one_of(line, ("none", "yes", "no")), "yes") == "yes"
        written_walks = read_finishing_walks(statements, self.vectors, self.edge_names)
        endings = endings_of(written_walks, self.vectors)
        mirrors = Mirrors(self.edges, self.n, wanted=self.mirrored, endings=endings)
        written = self._written(mirrors, similar=False)
        inflation = float(np.abs(np.linalg.eigvals(edge_matrix(mirrors.edges, self.n))).max())
        if not inflates(inflation - EIGENVALUE_ERROR):
            raise RuleError(
                f"the edges must grow, but L is {inflation:.3g}", "give them more steps that go forward", span
            )
        forms = [EdgeForm(base, edge.mirrored) for base, edge in zip(mirrors.bases, mirrors.edges, strict=True)]
        walks = [finishing_form(written_walks, form) for form in forms]
        vectors = [sum(walk, ORIGIN) for walk in walks]
        with at_span(span):
            coordinates = Coordinates(self.numbers, self.n, vectors)
        rule = VectorSubstitution(
            n=self.n,
            edges=mirrors.edges,
            prototiles=written.prototiles,
            one_way=frozenset(
                edge for edge, form in enumerate(forms) if endings[form] != endings[form._replace(backwards=True)]
            ),
            space=coordinates.space,
            vectors=coordinates.points(vectors),
            inflation=inflation,
        )
        self._check_tiles(rule, "check its sides, and their `finish edge` walks", drawn=not applied)
        rule, finish_blocks = with_finish(statements, rule, self.vectors, walks) if applied else (rule, [])
        return self._with_children(rule, written, found_blocks=finish_blocks)

    def _direction(self, k: Number) -> int:
        half = self.doubled and k.value.denominator == 2
        direction = direction_of(k, half, "this rule's edges have integer directions")
        return (2 * direction + half if self.doubled else direction) % (2 * self.n)

    def _written(self, mirrors: Mirrors, *, similar: bool) -> _Written:
        names = Names("tile", (tile.name for tile in self.tiles))
        notation = TypedNotation(edges=self.edge_names, mirrors=mirrors, direction=self._direction, similar=similar)
        reader = ChildReader(names, self.statements, n=self.vectors.written_n, typed=notation, vectors=self.vectors)
        blocks = blocks_by_kind(self.statements, "dissect", names)
        families = {kind: reader.block(block) for kind, block in blocks.items()}
        self.statements.stop_if_wrong("dissect")
        prototiles = tuple(mirrors.with_images(self.tiles) if self.mirrored else self.tiles)
        return _Written(mirrors=mirrors, prototiles=prototiles, blocks=blocks, families=families)

    def _check_tiles(self, rule: VectorSubstitution, hint: str, *, drawn: bool = True) -> None:
        """Check that each tile closes at every level.

        Those that are `drawn` as they are must be simple polygons too.
        """
        for kind, statement in enumerate(self.statements.every("tile")):
            with self.statements.mistakes.noted():
                end = rule.proving_ruler.walk(rule.prototiles[kind].sides)[:, -1]
                end_by_level = end.reshape(-1, rule.space.degree).T
                open_levels = np.flatnonzero(end_by_level.any(axis=0))
                if len(open_levels):
                    level = open_levels[0]
                    later = f"it closes as written, but not {counted(level, 'level')} up; check the edge rules"
                    miss = complex(rule.space.floats(end_by_level)[level])
                    raise unclosed(miss, later if level else hint, statement.value_span)
                if drawn:
                    corners = rule.corners(kind)
                    check_polygon(corners[np.abs(following(corners) - corners) > ROUNDING], statement.value_span, hint)
        self.statements.stop_if_wrong()

    def _with_children(
        self,
        rule: VectorSubstitution,
        written: _Written,
        *,
        coordinates: Coordinates | None = None,
        lengths: Sequence[Complex] = (),
        found_blocks: Sequence[str] = (),
    ) -> Compiled:
        """Give the rule its children, and prove that they fit.

        `coordinates` and the edges' `lengths` are given if supertiles are similar, so that children have points.
        """
        searcher = Searcher(self.statements, rule)
        ruler = rule.ruler(searcher.backtracker.level)
        families = dict(written.families)
        # Each block is printed in its own round, and all else in the first.
        is_first_round = not self.statements.round
        texts = list(found_blocks) if is_first_round else []
        for kind, block in written.blocks.items():
            with self.statements.mistakes.noted():
                families[kind] = settled_on_edges(rule, kind, families[kind], block, zero=ORIGIN, one=NO_TURN)
                if is_open(block) and block.alternative == self.statements.round:
                    texts.append(self._block_text(rule, kind, families[kind], lengths, block))
        self.statements.stop_if_wrong()
        given = {kind: rule.measured(_dissection(rule, own, coordinates), ruler) for kind, own in families.items()}
        choices, _ = searcher.search(given)
        for kind, poses in choices.poses.items() if choices else ():
            families[kind] = [
                WrittenChild(
                    kind=pose.kind,
                    toward=NO_TURN,
                    shift=ORIGIN,
                    turn=pose.exact[0],
                    steps=walk,
                    counts=(1,) * len(walk),
                )
                for pose, walk in zip(poses, searcher.backtracker.walks(kind, poses), strict=True)
            ]
            texts += [self._block_text(rule, kind, families[kind], lengths)] if is_first_round else []
        in_order = [families[kind] for kind in rule.written_kinds]
        if self.mirrored:
            in_order = with_mirrored(in_order, len(in_order), written.mirrors)
        dissections = Listed(tuple(_dissection(rule, family, coordinates) for family in in_order))
        rule = attrs.evolve(rule, dissections=dissections, as_written=as_written(self.statements, texts))
        for kind, block in written.blocks.items():
            with self.statements.mistakes.noted():
                check_block(rule, kind, block)
        self.statements.stop_if_wrong()
        return Compiled(rule, choices)

    def _block_text(
        self,
        rule: VectorSubstitution,
        kind: int,
        family: _Family,
        lengths: Sequence[Complex],
        block: Statement | None = None,
    ) -> str:
        def spelled(direction: int) -> Fraction:
            return Fraction(direction, 2 if self.doubled else 1)

        lines = []
        for child in family:
            walk = [step for step, count in zip(child.steps, child.counts, strict=True) for _ in range(count)]
            tile = rule.prototiles[child.kind]
            at = typed_walk_text(rule, walk, spelled)
            if child.shift:
                end = sum((self.vectors.turned(lengths[step.edge], step.direction) for step in walk), child.shift)
                at = f"point {self.vectors.text(end)}"
            lines.append(child_text(tile.name, at, f"turn {spelled(child.turn)}", mirrored=tile.mirrored))
        return block_text(block_head(rule.prototiles[kind].name, block), lines)


def _dissection(rule: VectorSubstitution, family: _Family, coordinates: Coordinates | None) -> Dissection:
    """Turn one tile's children into arrays.

    Each offset is a count of the steps of each edge type in each direction, or with `coordinates` a point.
    """
    offsets = np.zeros((len(rule.typed_edges) * rule.order, len(family)), np.int64)
    for column, child in zip(offsets.T, family, strict=True):
        np.add.at(column, [step.edge * rule.order + step.direction % rule.order for step in child.steps], child.counts)
    if coordinates:
        offsets = add(transform(rule.ruler().table, offsets), coordinates.points([child.shift for child in family]))
    kinds, turns = np.array([(child.kind, child.turn) for child in family], np.int64).reshape(-1, 2).T
    return Dissection(kinds, turns % rule.order, offsets, np.ones(len(family), np.int8))
