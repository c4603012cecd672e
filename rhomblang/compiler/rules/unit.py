"""Rules with named tiles and unit sides. Each tile's children come from a `dissect` block, or else from a search."""

from __future__ import annotations

from collections.abc import Sequence

import attrs
import numpy as np

from rhomblang.compiler.children.settling_typed import settled_on_edges
from rhomblang.compiler.children.typed import Searcher, check_block
from rhomblang.compiler.children.written import ChildReader, TypedNotation, WrittenChild, with_mirrored
from rhomblang.compiler.rules.compiled import Compiled, blocks_by_kind, has_mirrors
from rhomblang.compiler.shapes.edges import EdgeWalks, direction_of, edge_names
from rhomblang.compiler.shapes.mirrors import Mirrors
from rhomblang.compiler.statements import Statements
from rhomblang.compiler.values import Names
from rhomblang.model.rules.dissections import Child, Dissection, Listed
from rhomblang.model.rules.prototiles import Prototile, directions
from rhomblang.model.rules.unit_substitution import UnitSubstitution

_HALVES_HINT = "`at` and `turn` take halves if the edge's steps are halves, and integers if not"


def compile_unit_rule(
    statements: Statements, n: int, walks: EdgeWalks, tiles: list[Prototile], subset: str
) -> Compiled:
    mirrors = Mirrors(walks.edges, n, halves=walks.halves) if has_mirrors(statements) else None
    rule = UnitSubstitution(
        n=n,
        halves=walks.halves,
        edges=mirrors.edges if mirrors else walks.edges,
        prototiles=tuple(mirrors.with_images(tiles) if mirrors else tiles),
        subset=subset,
    )
    searcher = Searcher(statements, rule)
    names = Names("tile", (tile.name for tile in tiles))
    notation = TypedNotation(
        edges=edge_names(statements.every("edge")),
        mirrors=mirrors,
        direction=lambda k: direction_of(k, rule.halves, _HALVES_HINT),
        turn_needed=_HALVES_HINT if rule.halves else "",
    )
    blocks = blocks_by_kind(statements, "dissect", names)
    reader = ChildReader(names, statements, n=n, typed=notation)
    families = {kind: reader.block(block) for kind, block in blocks.items()}
    statements.stop_if_wrong()
    for kind, block in blocks.items():
        with statements.mistakes.noted():
            families[kind] = settled_on_edges(rule, kind, families[kind], block)
    statements.stop_if_wrong()
    written = {kind: _dissection(rule, family) for kind, family in families.items()}

    # A block's own mistakes are worth hearing of even if another tile has no dissection.
    partial = attrs.evolve(
        rule, dissections=Listed(tuple(written.get(kind, _dissection(rule, [])) for kind in rule.kinds))
    )
    for kind, block in blocks.items():
        with statements.mistakes.noted():
            check_block(partial, kind, block)

    choices, by_worms = searcher.search(written)
    for kind, poses in choices.poses.items() if choices else ():
        families[kind] = [] if kind in by_worms else searcher.backtracker.unit_children(poses)
    in_order = [families[kind] for kind in rule.written_kinds]
    # Worms are used only where there are no mirrors. They may find a million children, which stay in their arrays.
    known = written | by_worms
    all_families = with_mirrored(in_order, len(tiles), mirrors) if mirrors else in_order
    dissections = tuple(
        known[kind] if kind in known else _dissection(rule, family) for kind, family in enumerate(all_families)
    )
    return Compiled(attrs.evolve(rule, dissections=Listed(dissections)), choices)


def _dissection(rule: UnitSubstitution, family: Sequence[WrittenChild[int]]) -> Dissection:
    children = []
    for child in family:
        offset = rule.space.steps(directions(child.steps)) @ np.array(child.counts, np.int64)
        children.append(Child(child.kind, child.turn % rule.order, tuple(offset.tolist()), child.sign))
    return Dissection.of(children, rule.space.degree)
