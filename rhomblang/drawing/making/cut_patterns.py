"""How the sides of each tile are cut into stretches, for the arcs and strands that cross them.

Most sides are cut wherever a neighbour's corner can ever fall, so that all tiles of a kind have one pattern. A side
on which corners fall in too many places is cut only where they do fall in this patch, tile by tile.
"""

from __future__ import annotations

import weakref
from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from rhomblang.drawing.making.mating import Side, stretches_of
from rhomblang.engine.tiles.shapes import Located
from rhomblang.engine.tiles.tileset import TileSet
from rhomblang.model.numbers.columns import Array, by_value
from rhomblang.model.numbers.tolerances import DISTINCT, SHAPE_STEP, snapped
from rhomblang.model.settings import STRANDS
from rhomblang.resolving.symmetry import scrambled

# Past either limit, such sides are left uncut. Each pattern is a drawing of its own, and every tile is held.
MAX_PATTERNS = 2000
MAX_PATTERNED_TILES = 200_000


class CutPattern(NamedTuple):
    """For each side of a tile of some kind: the shares of its length at which stretches start.

    `varying` are the sides that are cut differently from tile to tile. Past the limits, those have no stretches.
    """

    kind: int
    starts: tuple[tuple[float, ...], ...]
    varying: frozenset[int]


class CutPatterns(NamedTuple):
    """`of_tiles` has the number of each tile's pattern. It is None where that number is simply the tile's kind."""

    by_number: dict[int, CutPattern]
    of_tiles: Array | None = None

    @property
    def uncut_kinds(self) -> list[int]:
        """Those with a side that nothing can cross."""
        return [pattern.kind for pattern in self.by_number.values() if not all(pattern.starts)]


_FOUND: weakref.WeakKeyDictionary[TileSet, CutPatterns] = weakref.WeakKeyDictionary()


def cut_patterns(patch: TileSet) -> CutPatterns:
    """Find a patch's cut patterns. They are kept for as long as it is, since finding them takes a patch of samples."""
    if patch not in _FOUND:
        by_kind = _by_kind(patch)
        is_needed = bool(by_kind.uncut_kinds) and patch.expected <= MAX_PATTERNED_TILES
        _FOUND[patch] = _tile_by_tile(patch, by_kind) if is_needed else by_kind
    return _FOUND[patch]


def located_with_patterns(patch: TileSet) -> Located:
    """Return all the tiles, each with its cut pattern."""
    return patch.shapes.located(patch.tiles)._replace(pattern=cut_patterns(patch).of_tiles)


def pattern_numbers(patch: TileSet, tiles: Array) -> Array:
    """Return the numbers of the cut patterns for some rows."""
    numbers = cut_patterns(patch).of_tiles
    return patch.shapes.kinds(patch.tiles.code[tiles]) if numbers is None else numbers[tiles]


def _by_kind(patch: TileSet) -> CutPatterns:
    shapes = patch.shapes
    is_crossed = patch.facts.style.decorated("arcs", *STRANDS)
    starts: Mapping[Side, tuple[float, ...]] = {}
    if is_crossed and shapes.corners_on_sides and len(patch):
        starts = {side: tuple(part.start for part in parts) for side, parts in stretches_of(patch).items()}
    patterns = {}
    for kind, sides in shapes.sides.items():
        own = tuple(starts.get((shapes.prototiles[kind].kind, side), (0.0,)) for side in range(len(sides)))
        patterns[kind] = CutPattern(kind, own, frozenset(side for side, shares in enumerate(own) if not shares))
    return CutPatterns(patterns)


def _corners_on_sides(patch: TileSet) -> tuple[Array, Array, Array]:
    """Return each tile and side that has another tile's corner on it, and the share of the side at which that is."""
    lattice = patch.lattice
    edges, places, senses, starts = lattice.sides_by_edge
    own_edges = np.repeat(edges, np.diff(starts, append=len(places)), axis=0)
    points = lattice.points[np.where(senses > 0, own_edges[:, 0], own_edges[:, 1])]
    tiles, sides = np.divmod(places, lattice.tiles.shape[1])
    tails = lattice.points[lattice.closed_tiles[tiles, sides]]
    heads = lattice.points[lattice.closed_tiles[tiles, (sides + 1) % lattice.tiles.shape[1]]]
    shares = np.abs((points - tails) / (heads - tails))
    is_inside = shares > DISTINCT
    return tiles[is_inside], sides[is_inside], shares[is_inside]


def _tile_by_tile(patch: TileSet, by_kind: CutPatterns) -> CutPatterns:
    shapes = patch.shapes
    kinds = shapes.kinds(patch.tiles.code)
    varies = np.zeros((len(shapes.prototiles), shapes.width), bool)
    for kind, pattern in by_kind.by_number.items():
        varies[kind, list(pattern.varying)] = True
    tiles, sides, shares = _corners_on_sides(patch)
    kept = varies[kinds[tiles], sides]
    tiles, sides, shares = (column[kept] for column in (tiles, sides, shares))
    marks = np.zeros(len(kinds), np.uint64)
    np.add.at(marks, tiles, scrambled(snapped(sides + shares, SHAPE_STEP)))
    # Tilted copies of a prototile share their drawings, so they do not count towards the limit.
    untilted = np.array([tile.kind for tile in shapes.prototiles])
    if len(np.unique(marks + scrambled(-1 - untilted[kinds]))) > MAX_PATTERNS:
        return by_kind
    _, examples, numbers = np.unique(marks + scrambled(-1 - kinds), return_index=True, return_inverse=True)
    cuts_of = dict(by_value(tiles))
    patterns = {}
    for number, tile in enumerate(examples.tolist()):
        usual = by_kind.by_number[int(kinds[tile])]
        rows = cuts_of.get(tile, tiles[:0])
        cuts = [sorted(shares[rows[sides[rows] == side]].tolist()) for side in range(len(usual.starts))]
        starts = tuple(own or (0.0, *cuts[side]) for side, own in enumerate(usual.starts))
        patterns[number] = usual._replace(starts=starts)
    return CutPatterns(patterns, numbers)
