"""A rule as the studio's boards draw it. It is read from the statements, so a rule that is not yet right shows too."""

from __future__ import annotations

import contextlib
from collections.abc import Iterable

import numpy as np

from rhomblang.compiler.children.written import ChildReader
from rhomblang.compiler.keys.style import color_called
from rhomblang.compiler.numbers.vectors import Vectors, floats_of
from rhomblang.compiler.program import Program
from rhomblang.compiler.rules.dispatch import MAX_N
from rhomblang.compiler.shapes.edges import MAX_STEPS, repeats_of
from rhomblang.compiler.shapes.plain_tiles import PlainTiles
from rhomblang.compiler.statements import Statements
from rhomblang.compiler.values import whole_number
from rhomblang.drawing.colors import extended
from rhomblang.engine.graph.lattice import pairs
from rhomblang.errors import RhombError
from rhomblang.language.syntax import Statement
from rhomblang.model.numbers.columns import Array
from rhomblang.model.numbers.tolerances import FINE_TIE_PLACES
from rhomblang.model.palettes import PALETTES
from rhomblang.serve.requests import Body

# A board with more steps or children than this would be too crowded to use.
_MOST_HANDLES = 300


def json_points(points: Array) -> list[list[float]]:
    listed: list[list[float]] = (pairs(np.asarray(points, complex)).round(FINE_TIE_PLACES) + 0.0).tolist()
    return listed


def sort_of(statements: Statements) -> str:
    """Name the way in which a rule is written."""
    if statements.every("multigrid"):
        return "multigrid"
    if statements.every("block"):
        return "squares"
    if not statements.every("edge"):
        return "polygons"
    if statements.every("finish edge", "finish tile"):
        return "finished"
    return "named" if statements.every("tile") else "paper"


def _name(statement: Statement) -> str:
    return statement.name.text if statement.name else ""


def _colors(names: Iterable[str]) -> dict[str, str]:
    own = list(dict.fromkeys(names))
    usual = extended(PALETTES["dusk"].colors, max(len(own), 1), ())
    return {name: color_called(name) or color for name, color in zip(own, usual, strict=False)}


def _n(statements: Statements) -> int | None:
    return statements.value("n", lambda statement: whole_number(statement, 2, MAX_N), None)


def _edge(statement: Statement) -> Body:
    steps = []
    for step in statement.walk.steps if statement.walk else ():
        type_name = (step.edge.text if step.edge else "") + "~" * step.mirrored
        own = {"k": float(step.k.value) if step.k else 0, "type": type_name, "isPrimed": step.primed}
        steps += [own] * repeats_of(step, MAX_STEPS)
    return {"head": statement.span.text, "steps": steps}


def _edges(statements: Statements) -> Body | None:
    edges = list(map(_edge, statements.every("edge")))
    is_usable = _n(statements) and all(0 < len(edge["steps"]) <= _MOST_HANDLES for edge in edges)
    return {"n": _n(statements), "edges": edges} if is_usable else None


def _squares(statements: Statements) -> Body:
    blocks = statements.every("block")
    return {
        "colors": _colors(map(_name, blocks)),
        "blocks": [
            {
                "name": _name(own),
                "alternative": own.alternative,
                "rows": [[word.text for word in row] for row in own.rows],
            }
            for own in blocks
        ],
    }


def _child(plain: PlainTiles, kind: int, corners: Array) -> Body:
    """Describe a child by where its tile's own corners go. `corners` run anticlockwise."""
    as_written = np.roll(corners[::-1], 1) if plain.is_mirrored(kind) else corners
    return {"tile": plain.name(kind), "corners": json_points(as_written)}


def _written_block(plain: PlainTiles, reader: ChildReader, block: Statement) -> Body:
    children = [
        {"tile": plain.name(child.kind), "corners": json_points(np.array(child.spots))}
        if child.spots
        else _child(plain, child.kind, floats_of(plain.corners_of(child)))
        for child in reader.block(block)
    ]
    name = plain.name(plain.names.find(block.name)) if block.name else ""
    return {"tile": name, "alternative": block.alternative, "children": children, "found": []}


def _polygons(statements: Statements, program: Program | None) -> Body | None:
    scope = statements.scope
    vectors = Vectors(scope, written_n=_n(statements), n=_n(statements) or 2)
    tiles = statements.every("tile")
    plain = PlainTiles(statements, vectors, tiles, mirrored=True)
    inflation = 2 + 0j
    for line in statements.every("inflation"):
        inflation = scope.rough_point(line.pairs[0]) if line.pairs else complex(float(scope.real(line.expressions[0])))
    if statements.mistakes.failed or any(len(own.children) > _MOST_HANDLES for own in statements.every("dissect")):
        return None
    reader = ChildReader(plain.names, statements, n=vectors.written_n, vectors=vectors)
    blocks = [_written_block(plain, reader, block) for block in statements.every("dissect")]
    searched = program.choices.poses if program and program.choices else {}
    for kind, name in enumerate(plain.names.names):
        if not any(block["tile"] == name for block in blocks):
            # The search works in a parent that is enlarged, but not turned.
            laid = [
                (pose.kind, pose.at + pose.turn * floats_of(plain.corners[pose.kind]))
                for pose in searched.get(kind, ())
            ]
            found = [_child(plain, child, corners * np.sign(inflation)) for child, corners in laid]
            blocks.append({"tile": name, "alternative": 0, "children": [], "found": found})
    if statements.mistakes.failed:
        return None
    return {
        "inflation": [inflation.real, inflation.imag],
        "colors": _colors(plain.names.names),
        "tiles": [
            {"name": name, "corners": json_points(floats_of(own))}
            for name, own in zip(plain.names.names, plain.corners, strict=False)
        ],
        "blocks": blocks,
    }


def boards_of(statements: Statements, program: Program | None) -> Body:
    """Describe whichever board suits the rule. There is none if its statements cannot be made out."""
    sort = sort_of(statements)
    boards: Body = {"sort": sort}
    with contextlib.suppress(RhombError):
        if sort in ("paper", "named"):
            boards["edges"] = _edges(statements)
        elif sort == "squares":
            boards["squares"] = _squares(statements)
        elif sort == "polygons" and not statements.unreadable:
            boards["polygons"] = _polygons(statements, program)
    return boards
