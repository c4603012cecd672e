"""Which kind of rule a file has, and so which compiler it goes to."""

from __future__ import annotations

import attrs

from rhomblang.compiler.keys.table import KEYS, RULE_KEYS
from rhomblang.compiler.rules.compiled import FINISH_KEYS, GRID_KEYS, Compiled, has_mirrors, may_mirror
from rhomblang.compiler.rules.paper import MAX_PROTOTILES, paper_rule, shortest_period
from rhomblang.compiler.rules.unit import compile_unit_rule
from rhomblang.compiler.shapes.edges import EdgeWalks, edge_names, read_edges, unit_faults
from rhomblang.compiler.shapes.prototiles import check_unit_tile, read_prototile
from rhomblang.compiler.statements import Abandoned, Statements
from rhomblang.compiler.values import choice, one_of, whole_number
from rhomblang.errors import LimitError, RuleError, Span
from rhomblang.language.syntax import Statement, Text, Value, Values, Word
from rhomblang.model.rules.prototiles import SUBSETS
from rhomblang.model.rules.substitution import CORNERS, DISSECTIONS, VARIANTS, PaperForm

MAX_N = 360
_PAPER_KEYS = ("variant", "dissection", "corners")


def compile_rule(statements: Statements) -> Compiled | None:
    """Compile the rule, or return None if it is wrong, in which case the mistakes are noted."""
    with statements.mistakes.noted():
        try:
            return _RuleCompiler(statements).compiled()
        except Abandoned:
            pass
    return None


class _RuleCompiler:
    def __init__(self, statements: Statements) -> None:
        self.statements = statements
        self.n = statements.value("n", lambda statement: whole_number(statement, 2, MAX_N), 0)

    def require(self, *keys: str) -> None:
        statements = self.statements
        for key in keys:
            if not statements.every(key) and key not in statements.unreadable:
                example = "tile half = corners ((0, 0), (1, 0), (0, 1))" if key == "tile" else KEYS[key].example
                hint = f"add a line such as `{example}`"
                if key == "edge" and statements.every("tile"):
                    hint += ", or `inflation = 2` for plain tiles"
                statements.complain(f"the rule has no `{key}`", hint, Span(statements.source, 0, 0))

    def compiled(self) -> Compiled:
        statements = self.statements
        if "let" in statements.unreadable or (statements.every("let") and not self.statements.scope.sound):
            raise Abandoned
        if statements.every("multigrid") or "multigrid" in statements.unreadable:
            from rhomblang.compiler.rules.multigrids import compile_multigrid

            self.require("n")
            if not self.n:
                raise Abandoned
            return Compiled(compile_multigrid(statements, self.n))
        hint = "add offsets, such as `multigrid = 0.2`; a substitution is made periodic by `wrap`"
        statements.forbid(GRID_KEYS, "is only for a multigrid", hint)
        if any(block.weight for block in statements.every("dissect", "block")):
            from rhomblang.compiler.rules.weighted import check_weights

            check_weights(statements)
        if statements.every("block") or "block" in statements.unreadable:
            from rhomblang.compiler.rules.squares import compile_block_rule

            return compile_block_rule(statements)
        if not statements.every(*RULE_KEYS) and not statements.unreadable:
            hint = (
                "start from a shipped one, as `rhomblang expand chair` prints it; or write `n` and `edge` "
                "for rhombs, `tile` and `inflation` for any polygons, `block` for squares, or `multigrid`"
            )
            statements.complain("this file has no rule", hint, Span(statements.source, 0, 0))
            raise Abandoned
        has_inflation = statements.every("inflation") or "inflation" in statements.unreadable
        return self.stone() if has_inflation and not statements.every("edge") else self.typed()

    def stone(self) -> Compiled:
        from rhomblang.compiler.rules.stone import compile_stone_rule

        self.require("tile")
        self.statements.forbid(
            [*_PAPER_KEYS, "subset", *FINISH_KEYS], "is not for a rule with `inflation`", "remove it"
        )
        if not self.statements.every("tile") or "n" in self.statements.unreadable:
            raise Abandoned
        return compile_stone_rule(self.statements, self.statements.scope, self.n or None)

    def typed(self) -> Compiled:
        statements = self.statements
        if statements.every("edge") or not any(tile.pairs for tile in statements.every("tile")):
            self.require("n")
        self.require("edge")
        hint = "the edges give the inflation factor, so remove either it or them"
        statements.forbid(["inflation"], "is for plain tiles, which have no `edge`", hint)
        schedule = statements.value("variant", _read_schedule, "a")
        subset = statements.value("subset", lambda statement: one_of(statement, SUBSETS), "all")
        whole = statements.value("dissection", lambda line: one_of(line, DISSECTIONS), "grid") == "whole"
        corners = statements.value("corners", lambda statement: one_of(statement, CORNERS), "any")
        if not self.n or not statements.every("edge") or "edge" in statements.unreadable:
            raise Abandoned
        walks = read_edges(statements.every("edge"), statements.mistakes)
        if statements.every("tile"):
            return self.named(walks, subset)
        if corners != "any" and not whole:
            hint = "add `dissection = whole`: the grid leaves no choice of children"
            statements.warn("`corners` has no effect here", hint, statements.places()["corners"])
        return self.paper(walks, PaperForm((), schedule, whole, corners if whole else "any"), subset)

    def with_unit_steps(self, walks: EdgeWalks) -> None:
        faults = unit_faults(walks, self.statements.every("edge"), self.n)
        self.statements.mistakes.warnings += faults.warnings
        with self.statements.mistakes.noted():
            if faults.found:
                raise faults.error()

    def paper(self, walks: EdgeWalks | None, form: PaperForm, subset: str) -> Compiled:
        statements = self.statements
        if walks:
            self.with_unit_steps(walks)
        extras = [*statements.every("edge")[1:], *statements.every("dissect", "choice", *FINISH_KEYS)]
        if has_mirrors(statements):
            extras += statements.every("mirrors" if may_mirror(statements) else "edge")
        if extras and "tile" not in statements.unreadable:
            hint = "`rhomblang expand` prints a rule with its tiles written out"
            raise RuleError(f"this `{extras[0].key}` needs `tile` statements, but there are none", hint, extras[0].span)
        statements.stop_if_wrong(*RULE_KEYS)
        assert walks is not None
        form = attrs.evolve(form, steps=walks.edges[0].steps)
        return Compiled(paper_rule(self.n, walks.halves, form, subset, statements.places()))

    def named(self, walks: EdgeWalks | None, subset: str) -> Compiled:
        statements = self.statements
        lines = self.statements.every("tile")
        hint = "remove it: with named tiles, primes set the arrows and the compiler finds the children"
        statements.forbid(_PAPER_KEYS, "is only for the paper's form, which has no `tile`", hint)
        if len(lines) > MAX_PROTOTILES:
            raise LimitError(f"a rule may have up to {MAX_PROTOTILES:,} tiles", "use fewer", lines[-1].span)
        finished = any(line.name for line in statements.every(*FINISH_KEYS)) or "finish" in statements.unreadable
        faults = unit_faults(walks, statements.every("edge"), self.n).found if walks and not finished else []
        # Several edge types that cannot all have length 1 may yet have other lengths.
        unit_sides = not finished and not (faults and len(statements.every("edge")) > 1)
        if walks and unit_sides:
            self.with_unit_steps(walks)
        tiles = []
        names = edge_names(statements.every("edge"))
        for kind, line in enumerate(lines):
            with statements.mistakes.noted():
                tiles.append(read_prototile(line, kind, self.n, names))
                if unit_sides:
                    check_unit_tile(tiles[-1], line, self.n, statements.mistakes)
        statements.stop_if_wrong("tile", "dissect", "finish", "mirrors")
        assert walks is not None
        if statements.every("finish") and not finished:
            statements.warn("`finish` has no effect here", "the rule has no finish", statements.places()["finish"])

        def compiled() -> Compiled:
            if unit_sides:
                return compile_unit_rule(statements, self.n, walks, tiles, subset)
            from rhomblang.compiler.rules.vector import VectorCompiler

            compiler = VectorCompiler(statements, self.statements.scope, self.n, walks, tiles)
            return compiler.finished() if finished else compiler.unequal(faults)

        if not statements.alternatives:
            return compiled()
        from rhomblang.compiler.rules.weighted import round_by_round

        return round_by_round(statements, compiled)


def _read_schedule(statement: Statement) -> str:
    first = statement.values[0]
    values = first.items if isinstance(first, Values) and len(statement.values) == 1 else statement.values
    return shortest_period("".join(map(_variants, values)))


def _variants(value: Value) -> str:
    """Read one letter, or several run together."""
    if isinstance(value, Word | Text) and value.text and set(value.text.casefold()) <= set(VARIANTS):
        return value.text.casefold()
    return choice("variant", value, VARIANTS)
