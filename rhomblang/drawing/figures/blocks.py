"""Blocks that fail: each parent, its children with their line numbers, and the gaps and overlaps in red."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

import numpy as np

from rhomblang.compiler.children.laid_block import BlockDiagnostic, LaidBlock, LaidChild
from rhomblang.drawing.figures.panels import INK, IVORY, Panel, compose, line, tints
from rhomblang.drawing.figures.supertiles import inner_point
from rhomblang.drawing.page import Layout
from rhomblang.drawing.picture import Label, Mark, Paths, Picture
from rhomblang.engine.windows.box import Box
from rhomblang.errors import Diagnostic
from rhomblang.model.numbers.columns import Array
from rhomblang.model.numbers.geometry import areas, following
from rhomblang.model.numbers.tolerances import POINT_STEP, snapped

_RED = "#d1281c"
_PALE_RED = "#fbd5d0"
_OVERLAP = "#d1281cb0"
# None of these is like red.
_FILLS = ("#2f6690", "#f0c85a", "#5ea37a", "#8a76b8", "#8cbfc4", "#9a9a8c")
_MOST_BLOCKS = 6


def _unmatched_arrows(block: LaidBlock) -> Array:
    """Return the two ends of each typed side that nothing cancels."""
    net: dict[tuple[complex, complex, int], int] = {}
    ends = {}
    walks = [(block.parent, block.parent.corners, -1), *((c.tile, c.corners, c.sign) for c in block.children)]
    for tile, corners, sign in walks:
        keys = snapped(corners, POINT_STEP).tolist()
        for side, (edge, sense) in enumerate(tile.marks):
            tail, head = keys[side], keys[(side + 1) % len(keys)]
            forwards = sense > 0 if sense else (tail.real, tail.imag) < (head.real, head.imag)
            key = (tail, head, edge) if forwards else (head, tail, edge)
            net[key] = net.get(key, 0) + (sign if forwards else -sign)
            ends[key] = corners[side], following(corners)[side]
    return np.array([ends[key] for key, count in net.items() if count], complex).reshape(-1, 2)


def _inradius(corners: Array) -> float:
    return float(2 * abs(areas(corners)) / max(np.abs(following(corners) - corners).sum(), POINT_STEP))


def _first_corner(child: LaidChild, size: float) -> Array:
    """Return a dot just inside a child's first corner."""
    corner = child.corners[0]
    after = child.corners[1]
    before = child.corners[-1]
    if areas(child.corners) < 0:
        after, before = before, after
    half = np.angle((before - corner) * np.conj(after - corner)) % (2 * np.pi) / 2
    bisector = np.sign(after - corner) * np.exp(1j * half)
    middle = corner + bisector * 2.5 * size / max(np.sin(half), 0.2)
    dot: Array = middle + size * np.exp(2j * np.pi * np.arange(16) / 16)
    return dot


def _labels(children: Sequence[LaidChild], unit: float) -> Iterator[Label]:
    """Label the children. Children that lie on one another share a label."""
    lines: dict[complex, list[LaidChild]] = {}
    for child in children:
        lines.setdefault(complex(snapped(np.array(inner_point(child.corners)), unit / 30)), []).append(child)
    for alike in lines.values():
        size = min(unit / 18, 0.8 * _inradius(alike[0].corners)) or unit / 40
        yield Label(", ".join(str(child.span.line) for child in alike), inner_point(alike[0].corners), size)


def _panel(found: BlockDiagnostic) -> Panel:
    block = found.block
    size = Box.around(np.concatenate([block.parent.corners, *(child.corners for child in block.children)])).size
    unit = max(size.real, size.imag)
    names = list(dict.fromkeys(tile.name for tile in block.tiles))
    fills = dict(zip(names, tints(_FILLS, len(names)), strict=False))
    width = unit / 400
    # A child's group is named for its line, by which the studio finds it.
    children = [
        Mark(Paths.rows(child.corners[None]), f"line-{child.span.line}", fills[child.tile.name] + "d0", INK, width)
        for child in block.children
    ]
    faults = [
        Mark(Paths.of_polygons(found.gaps), "gap", _PALE_RED, _RED, 2 * width),
        Mark(Paths.of_polygons(found.overlaps), "overlap", _OVERLAP, _RED, 2 * width),
    ]
    if not len(found.gaps) and not len(found.overlaps):
        faults.append(line(_unmatched_arrows(block), "unmatched", 5 * width, _RED))
    dots = [_first_corner(child, min(unit / 130, _inradius(child.corners) / 7)) for child in block.children]
    outline = line(np.append(block.parent.corners, block.parent.corners[0]), "parent", 2.5 * width)
    marks = [outline, Mark(Paths.rows(np.array(dots).reshape(-1, 16)), "first-corners", INK)]
    caption = f"line {block.statement.span.line}: {' '.join(block.statement.span.text.split())}"
    return Panel([children, marks, faults], caption, unit / 2, list(_labels(block.children, unit)))


def draw_blocks(diagnostics: Sequence[Diagnostic], layout: Layout) -> Picture | None:
    """Draw the blocks that fail, or return None if no diagnostic is about a block's children."""
    by_block = {found.block.statement.span: found for found in diagnostics if isinstance(found, BlockDiagnostic)}
    rows = [[_panel(found)] for found in list(by_block.values())[:_MOST_BLOCKS]]
    title = "Children by their lines, with a dot at each first corner. Gaps and overlaps are red."
    return compose(title, rows, layout, IVORY) if rows else None
