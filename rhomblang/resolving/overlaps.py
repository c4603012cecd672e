"""Which positive tiles overlap, and how.

How two tiles lie depends only on their prototiles and on where one is as seen from the other. Few such
sorts of pair occur, so the geometry is done once for each sort, and all else is look-up.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
import shapely

from rhomblang.engine.tiles.shapes import Shapes
from rhomblang.errors import Diagnostic, LimitError, spoken, warn
from rhomblang.model.numbers.columns import Array, by_value, distinct, ranges
from rhomblang.model.numbers.geometry import following, inset, windings
from rhomblang.model.numbers.tolerances import DISTINCT, ROUNDING, SEARCH_MARGIN, TOUCH
from rhomblang.model.placed import Placed
from rhomblang.resolving.limits import resolving_hint
from rhomblang.resolving.regions import polygons_of
from rhomblang.resolving.symmetry import Symmetry, fingerprints, marks_of, scrambled

# Tiles overlap if they still do when shrunk by this much.
_SHRINK = DISTINCT
# What is cut away is grown by this much, so that rounding leaves no sliver along a shared line.
_GROW = ROUNDING
MAX_PAIRS = 60_000_000
_AT_ONCE = 400_000
# Resolving takes seconds from this many close pairs, if there are also this many for each tile.
_MANY_PAIRS = 300_000
_CROWDED = 70


class Pairs(NamedTuple):
    """Each overlap twice, once from either tile. `sort` says how the other lies as seen from the one."""

    one: Array
    other: Array
    sort: Array

    def only(self, which: Array) -> Pairs:
        return Pairs(self.one[which], self.other[which], self.sort[which])


class Overlaps:
    """A tile's own frame is that of its prototile: `anchors` and `turns` carry it to the plane.

    Each tile has probes near its corners and sides. `hides` has, for each sort of pair, a bit for each of
    the one's probes that the other covers. `marks` tell tiles apart by their surroundings, in a way that
    the patch's symmetries keep.
    """

    def __init__(self, shapes: Shapes, tiles: Placed, symmetries: Sequence[Symmetry]) -> None:
        self.shapes = shapes
        self.kinds = shapes.kinds(tiles.code)
        self.anchors = shapes.anchors(tiles.at)
        self.turns = shapes.space.units[tiles.code.astype(np.int64) % shapes.order] * shapes.halves_turn
        self.outlines = shapes.corners(np.arange(len(shapes.sign)) * shapes.order) / shapes.halves_turn
        middles = self.outlines.sum(axis=1) / np.maximum(shapes.corner_count, 1)
        self.middles = self.anchors + self.turns * middles[self.kinds]
        radii = np.abs(self.outlines - middles[:, None]).max(axis=1)[self.kinds]

        one, other = _near_pairs(self.middles, radii)
        examples, numbers = _alike(tiles, one, other)
        firsts = np.append(one[examples], other[examples])
        seconds = np.append(other[examples], one[examples])
        seen = self.corners(seconds, firsts)
        sorted_out, sorts = distinct([self.kinds[firsts], *fingerprints(seen).view(np.int64).T])
        overlapping = self._measure(self.kinds[firsts[sorted_out]], self.kinds[seconds[sorted_out]], seen[sorted_out])
        kept = overlapping[sorts[: len(examples)]][numbers]
        one = one[kept]
        other = other[kept]
        numbers = numbers[kept]
        numbers = np.append(numbers, numbers + len(examples))
        self.pairs = Pairs(np.append(one, other), np.append(other, one), sorts.astype(np.int32)[numbers])

        def around(tiles: Array, center: Array) -> Array:
            corners: Array = self.corners(tiles) - self.middles[center, None]
            return corners

        sides = marks_of(symmetries, np.hstack([around(firsts, firsts) * np.pi, around(seconds, firsts)]))[numbers]
        self.marks = np.zeros(len(tiles), np.uint64)
        for _ in range(2):
            heard = scrambled(self.marks)[self.pairs.other]
            heard *= sides | np.uint64(1)
            np.add.at(self.marks, self.pairs.one, heard)
        self.marks = scrambled(self.marks)

    def corners(self, tiles: Array, frames: Array | None = None) -> Array:
        """Return the tiles' corners in the plane, or in the frames of other tiles."""
        corners: Array = self.anchors[tiles, None] + self.turns[tiles, None] * self.outlines[self.kinds[tiles]]
        return corners if frames is None else (corners - self.anchors[frames, None]) / self.turns[frames, None]

    def polygons(self, kinds: Array, corners: Array, shrink: float = 0) -> Array:
        polygons = np.empty(len(kinds), object)
        for count, places in by_value(self.shapes.corner_count[kinds]):
            polygons[places] = polygons_of(inset(corners[places, :count], shrink))
        return polygons

    def _measure(self, kinds: Array, other_kinds: Array, seen: Array) -> Array:
        """Work out each sort of pair, and say which overlap."""
        present, which = np.unique(kinds, return_inverse=True)
        own = self.polygons(present, self.outlines[present], _SHRINK)
        shapely.prepare(own)
        self.cutters = self.polygons(other_kinds, seen, -_GROW)
        overlapping: Array = shapely.intersects(own[which], self.cutters)
        self.hides = np.zeros(len(kinds), np.uint64)
        self.probes = np.zeros(len(self.outlines), np.uint64)
        for kind, places in by_value(kinds):
            probes = _probes(self.outlines[kind, : self.shapes.corner_count[kind]])
            bits = np.uint64(1) << np.arange(len(probes), dtype=np.uint64)
            places = places[overlapping[places]]
            # Grown, so that a probe on a side is hidden from either hand alike.
            self.probes[kind] = bits.sum()
            hiders = seen[places] + TOUCH * (seen[places] - seen[places].mean(axis=1)[:, None])
            for probe, bit in zip(probes, bits, strict=True):
                self.hides[places] |= bit * (windings(hiders - probe) != 0)
        return overlapping


def _probes(corners: Array) -> Array:
    """Return up to 64 points inside a polygon, with all its symmetries."""
    depth = abs(np.sum(corners.conj() * following(corners)).imag) / np.abs(following(corners) - corners).sum()
    rings = [inset(corners, share * depth) for share in (0.13, 0.61)]
    points = np.concatenate([*rings, *((ring + following(ring)) / 2 for ring in rings)])
    inside: Array = points[windings(corners - points[:, None]) != 0][:64]
    return inside


def _near_pairs(middles: Array, radii: Array) -> tuple[Array, Array]:
    """Yield each pair of tiles whose circles overlap, once. Tiles are sorted along rows, and meet the next row too."""
    reach = 2 * radii.max(initial=SEARCH_MARGIN)
    rows = np.floor(middles.imag / reach)
    width = np.ptp(np.append(middles.real, middles.real[:1] if len(middles) else 0)) + 4 * reach
    keys = (rows - rows[:1]) * width + middles.real
    order = np.argsort(keys).astype(np.int32)
    keys = keys[order]
    middles = middles[order]
    radii = radii[order]
    in_own_row = np.arange(len(keys)) + 1, np.searchsorted(keys, keys + reach)
    in_next_row = np.searchsorted(keys, keys + width - reach), np.searchsorted(keys, keys + width + reach)
    windows = [in_own_row, in_next_row]
    count = sum(int((last - first).sum()) for first, last in windows)
    if count > MAX_PAIRS:
        message = f"tiles pile up here: {spoken(count)} pairs lie close, over the limit of {MAX_PAIRS:,} for resolving"
        raise LimitError(message, resolving_hint())
    if count > max(_MANY_PAIRS, _CROWDED * len(keys)):
        message = f"tiles pile up here: {spoken(count)} pairs lie close, so resolving will take a while"
        warn(Diagnostic(message, resolving_hint()))

    def parts() -> Iterator[Array]:
        yield np.zeros((2, 0), np.int32)
        for first, last in windows:
            counts = last - first
            for batch in np.array_split(np.arange(len(keys)), int(counts.sum()) // _AT_ONCE + 1):
                other, owner = ranges(first[batch], counts[batch])
                one = batch[owner]
                near = np.abs(middles[other] - middles[one]) < radii[one] + radii[other] - _SHRINK
                yield np.array([order[one[near]], order[other[near]]])

    one, other = np.hstack(list(parts()))
    return one, other


def _alike(tiles: Placed, one: Array, other: Array) -> tuple[Array, Array]:
    """Return one pair of each set that are translates, and the number of each pair's set.

    A pair's codes and exact offset are folded into 64 bits, in which two sets will not meet by chance.
    """
    at = tiles.at % 2**64 if tiles.at.dtype == object else tiles.at
    places = (at.astype(np.uint64) * scrambled(np.arange(len(at)))[:, None]).sum(axis=0)
    codes = scrambled(tiles.code.astype(np.int64) + len(at))
    keys = (places + codes)[other] - (places + scrambled(codes))[one]
    known = np.unique(keys)
    numbers = np.searchsorted(known, keys).astype(np.int32)
    examples = np.zeros(len(known), np.int64)
    examples[numbers] = np.arange(len(numbers))
    return examples, numbers
