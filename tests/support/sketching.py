"""A rule's blocks, written again by their children's corners."""

import cmath
from collections import Counter

import numpy as np

from rhomblang.compiler.children.settling_typed import TypedShapes
from rhomblang.compiler.program import compile_source
from rhomblang.language.source import source_of


def _inflation_turn(program):
    from rhomblang.compiler.statements import Statements

    statements = Statements(program.source, program.statements)
    pairs = [pair for line in statements.every("inflation") for pair in line.pairs]
    return np.sign(statements.scope.rough_point(pairs[0])) if pairs else 1


def children_by_corners(text):
    """For each block: its statement, and the name, written corners and shortest side of each child."""
    program = compile_source(source_of(text, "sketch.rhomb"))
    blocks_seen = Counter()
    frame = _inflation_turn(program)
    for block in (line for line in program.statements if line.key == "dissect"):
        rule = program.rule.by_block[blocks_seen[block.name.text]]
        blocks_seen[block.name.text] += 1
        shapes = TypedShapes(rule)
        kind = next(kind for kind in rule.written_kinds if rule.prototiles[kind].name == block.name.text)
        children = []
        for place, child in enumerate(shapes.as_laid(kind, block).children):
            tilt = cmath.rect(1, rule.tilts.angles[rule.tilts.used[kind][place]]) if rule.tilts else 1
            corners = (child.corners[0] + (child.corners - child.corners[0]) * tilt) * frame
            written = child.tile._replace(corners=corners).in_written_order
            children.append((child.tile.name, written, np.abs(corners - np.roll(corners, 1)).min()))
        yield block, children


def sketched(text, *, noise=0.0, seed=None, digits=6):
    """With a seed, the children are shuffled, and each corner is moved by up to `noise` times the shortest side."""
    chance = np.random.default_rng(seed)
    for block, children in sorted(children_by_corners(text), key=lambda own: -own[0].whole.start):
        lines = []
        for place in range(len(children)) if seed is None else chance.permutation(len(children)):
            name, corners, shortest = children[place]
            shifts = chance.uniform(0.5, 1, len(corners)) * np.exp(2j * np.pi * chance.random(len(corners)))
            spots = (corners + noise * shortest * shifts).round(digits) + 0j
            lines.append(f"  {name} corners ({', '.join(f'({z.real:.10g}, {z.imag:.10g})' for z in spots)})\n")
        head = block.whole.text.partition("{")[0]
        text = f"{text[: block.whole.start]}{head}{{\n{''.join(lines)}}}{text[block.whole.end :]}"
    return text
