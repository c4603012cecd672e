"""Pairs of tiles that may meet, and the pairs of their children that may.

A pair is a vector: two classes, and then the offset from the first tile to the second. Pairs that differ by a turn of
the table are kept as one. What decides whether two tiles meet is not their polygons but the shapes that their
descendants fill, which are fractal if supertiles are ragged. Each of those is held in a convex hull that is a little
too wide, so floats may let in a pair that does not meet, and never leave out one that does.
"""

from __future__ import annotations

import functools
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
import shapely
from scipy.spatial import KDTree

from rhomblang.analysis.exact.bounds import Budget, Unbounded
from rhomblang.analysis.exact.growth import graph_of
from rhomblang.analysis.exact.registry import Registry
from rhomblang.analysis.exact.table import TileTable
from rhomblang.engine.graph.lattice import pairs as xy
from rhomblang.model.numbers.columns import Array, add, by_value, narrow, ranges, transform
from rhomblang.model.numbers.tolerances import DISTINCT, SLACK
from rhomblang.model.progress import Progress, unwatched

MAX_PAIRS = 1_000_000
MAX_TRIED = 1_000_000_000
MAX_ARROWS = 20_000_000
# Hulls are too wide by this share of the largest tile, and are measured in so many directions.
_WIDENING = 0.002
_DIRECTIONS = 24
_TRIED_AT_ONCE = 1_000_000
_PAIRS_AT_ONCE = 10_000_000
_FEW_CHILDREN = 150


class Hulls:
    """For each class: a disc that holds all its descendants, and how far they `reach` in each of some `directions`.

    No tile's own point is farther than `astray` from its hull.
    """

    def __init__(self, table: TileTable) -> None:
        children = table.children
        factor = table.factor
        offsets = table.floats(children.at)
        points = np.zeros(len(table), complex)
        counts = np.ones(len(table), int)
        # The descendants of each class are within this distance of the hull of its points.
        error = float(np.abs(offsets).max()) / (abs(factor) - 1)
        widening = _WIDENING * table.radius
        hulls = shapely.points(xy(points))
        while error > widening / 2:
            rows, child = ranges((np.cumsum(counts) - counts)[children.classes], counts[children.classes])
            spread = xy((offsets[child] + points[rows]) / factor)
            hulls = shapely.convex_hull(shapely.multipoints(spread, indices=children.owner[child]))
            corners, owner = shapely.get_coordinates(hulls, return_index=True)
            points = corners @ [1, 1j]
            counts = np.bincount(owner)
            error = error / abs(factor)
        starts = np.cumsum(counts) - counts
        self.directions = np.exp(2j * np.pi * np.arange(_DIRECTIONS) / _DIRECTIONS)
        self.astray = float(shapely.distance(hulls, shapely.Point(0, 0)).max()) + widening
        self.reach = np.maximum.reduceat((points / self.directions[:, None]).real, starts, axis=1) + widening
        self.radii = np.maximum.reduceat(np.abs(points), starts) + widening

    def may_meet(self, firsts: Array, seconds: Array, offsets: Array, margin: float = 0) -> Array:
        """Return the rows of the pairs whose hulls may come within a margin of each other."""
        rows = np.arange(len(firsts))
        half = len(self.directions) // 2
        # The directions are taken out of order, so that most pairs that are apart are dropped early.
        for number in sorted(range(half), key=lambda number: f"{number:08b}"[::-1]):
            along = (offsets * self.directions[number].conjugate()).real
            forwards = self.reach[number] + margin / 2
            backwards = self.reach[number + half] + margin / 2
            kept = (along < forwards[firsts] + backwards[seconds]) & (-along < backwards[firsts] + forwards[seconds])
            rows = rows[kept]
            firsts = firsts[kept]
            seconds = seconds[kept]
            offsets = offsets[kept]
        return rows


class PairGraph(NamedTuple):
    """Column i of `pairs` is node i. `arrows` counts how often each pair is among the children of each other."""

    pairs: Array
    arrows: Any

    @property
    def coincidences(self) -> Array:
        return coincide(self.pairs)


def coincide(pairs: Array) -> Array:
    """Say whether the two tiles of each pair are one."""
    same: Array = (pairs[0] == pairs[1]) & ~pairs[2:].any(axis=0)
    return same


def shortest_two(vectors: Array) -> list[int]:
    """Return the places of the shortest of some vectors, and of the shortest in another direction,
    if there are such.
    """
    order = np.argsort(np.abs(vectors), kind="stable")
    across = order[np.abs((vectors[order] / vectors[order[:1]]).imag) > DISTINCT]
    return [*order[:1].tolist(), *across[:1].tolist()]


class Pairing:
    """Finds pairs for one table. `progress` is told what share of its bounds a search has used."""

    def __init__(self, table: TileTable, progress: Progress = unwatched) -> None:
        self.table = table
        self.hulls = Hulls(table)
        self._progress = progress
        self._child_floats = table.floats(table.children.at)
        self._child_radii = self.hulls.radii[table.children.classes]
        self._best_turn = np.argmin([turn.classes for turn in table.turns], axis=0)

    def _near(self, pairs: Array) -> Array:
        return self.hulls.may_meet(pairs[0], pairs[1], self.table.floats(pairs[2:]))

    def _turned(self, pairs: Array, number: int) -> Array:
        turn = self.table.turns[number]
        return np.vstack([narrow(turn.classes)[pairs[:2]], transform(turn.matrix, pairs[2:])])

    def _upright(self, pairs: Array) -> Array:
        """Turn each pair so that its first class is the least that it can be."""
        if len(self.table.turns) == 1:
            return pairs
        upright = pairs.astype(np.int64)
        for number, rows in by_value(narrow(self._best_turn)[pairs[0]]):
            upright[:, rows] = self._turned(pairs[:, rows], number)
        return narrow(upright)

    def _few_children_near(self, ones: Array, others: Array, shifts: Array, margin: float) -> Iterator[Array]:
        """Yield the children that come near, by trying every child of the first tile against every
        child of the second.
        """
        ones, others = np.repeat(ones, len(others)), np.tile(others, len(ones))
        between = self._child_floats[others] - self._child_floats[ones]
        within = self._child_radii[ones] + self._child_radii[others] + margin
        # |s + b|² < r² is one matrix product: 2s·b + |s|² < r² − |b|².
        terms = np.vstack([2 * between.real, 2 * between.imag, np.ones(len(ones))])
        bounds = within**2 - np.abs(between) ** 2
        at_once = max(_TRIED_AT_ONCE // len(ones), 1)
        for start in range(0, len(shifts), at_once):
            own = shifts[start : start + at_once]
            pair, tried = np.nonzero(np.column_stack([own.real, own.imag, np.abs(own) ** 2]) @ terms < bounds)
            yield np.vstack([pair + start, ones[tried], others[tried]])

    def _many_children_near(self, ones: Array, others: Array, shifts: Array, margin: float) -> Iterator[Array]:
        within = self._child_radii[ones].max() + self._child_radii[others].max() + margin
        places = KDTree(xy((self._child_floats[ones] - shifts[:, None]).ravel()), balanced_tree=False)
        found = places.sparse_distance_matrix(KDTree(xy(self._child_floats[others])), within, output_type="ndarray")
        yield np.vstack([found["i"] // len(ones), ones[found["i"] % len(ones)], others[found["j"]]])

    def _children_near(self, first: int, second: int, shifts: Array, margin: float) -> Iterator[Array]:
        """Yield, for pairs of two classes, rows of a pair and of a child of each tile that come within the margin."""
        table = self.table
        classes = self.table.children.classes
        ones, others = (table.first_child[own] + np.arange(table.child_counts[own]) for own in (first, second))
        by_discs = self._few_children_near if len(others) <= _FEW_CHILDREN else self._many_children_near
        for found in by_discs(ones, others, shifts, margin):
            pair, one, other = found
            offsets = shifts[pair] + self._child_floats[other] - self._child_floats[one]
            yield found[:, self.hulls.may_meet(classes[one], classes[other], offsets, margin)]

    def _divided(self, pairs: Array, margin: float) -> tuple[Array, Array]:
        """Return the pairs of their children that may meet, and the column of each one's parents."""
        table = self.table
        expanded = transform(self.table.expansion, pairs[2:])
        shifts = table.floats(expanded)
        found = [np.zeros((3, 0), int)]
        for both, rows in by_value(pairs[0].astype(np.int64) * len(table) + pairs[1]):
            for part in self._children_near(*divmod(both, len(table)), shifts[rows], margin):
                found.append(np.vstack([rows[part[0]], part[1:]]))
        parent, one, other = np.hstack(found)
        offsets = add(add(expanded[:, parent], table.children.at[:, other]), -table.children.at[:, one])
        classes = narrow(table.children.classes)
        return self._upright(np.vstack([classes[one], classes[other], offsets])), parent

    def _closure(self, seeds: Array, *, margin: float = 0, dividing_coincidences: bool = True) -> PairGraph:
        """Return all that some pairs lead to."""
        registry = Registry(len(seeds))
        done = 0
        tails = [np.zeros(0, np.int32)]
        heads = [np.zeros(0, np.int32)]
        registry.number(self._upright(seeds))
        tried = Budget(MAX_TRIED, "pairs of children tried")
        arrows = Budget(MAX_ARROWS, "pairs of children kept")
        while done < len(registry):
            waiting = registry.vectors[:, done:]
            counts = self.table.child_counts[waiting[:2]]
            work = np.cumsum(counts[0] * np.minimum(counts[1], _FEW_CHILDREN))
            count = max(int(np.searchsorted(work, _PAIRS_AT_ONCE)), 1)
            tried.spend(int(work[count - 1]))
            rows = np.flatnonzero(dividing_coincidences | ~coincide(waiting[:, :count]))
            children, parent = self._divided(waiting[:, rows], margin)
            arrows.spend(len(parent))
            tails.append((done + rows[parent]).astype(np.int32))
            heads.append(registry.number(children).astype(np.int32))
            done += count
            if len(registry) > MAX_PAIRS:
                raise Unbounded(f"{MAX_PAIRS:,} pairs of tiles")
            self._progress(max(len(registry) / MAX_PAIRS, tried.share_used, arrows.share_used))
        return PairGraph(registry.vectors, graph_of(np.concatenate(tails), np.concatenate(heads), len(registry)))

    def _within(self, margin: float) -> PairGraph:
        """Return every pair in any supertile that comes within a margin.

        Its parents did too, and so on up to one tile.
        """
        classes = np.arange(len(self.table))
        seeds = np.vstack([classes, classes, np.zeros((self.table.rank, len(classes)), int)])
        return self._closure(seeds, margin=margin)

    @functools.cached_property
    def neighbors(self) -> PairGraph:
        """The pairs that occur in the tiling and may touch. They are finitely many just if its complexity is finite."""
        return self._within(0)

    def _in_every_turn(self, pairs: Array) -> Array:
        return np.hstack([self._turned(pairs, number) for number in range(len(self.table.turns))])

    def occurring(self, distance: float) -> Array:
        """Return, in every turn, the pairs that occur in the tiling with their points up to a distance apart."""
        pairs = self._within(distance + 2 * self.hulls.astray).pairs
        return self._in_every_turn(pairs[:, np.abs(self.table.floats(pairs[2:])) <= distance])

    def _two_return_vectors(self) -> Array:
        """Return two short return vectors, in different directions."""
        graph = self.neighbors
        margin = 0.0
        while True:
            shifts = self._in_every_turn(graph.pairs[:, (graph.pairs[0] == graph.pairs[1]) & ~graph.coincidences])[2:]
            chosen = shortest_two(self.table.floats(shifts))
            if len(chosen) == 2:
                return shifts[:, chosen]
            margin = 2 * margin + self.table.radius
            graph = self._within(margin)

    @functools.cached_property
    def overlaps(self) -> PairGraph:
        """The pairs of a tile of the tiling and one of its copy, when that is moved by Qᵏx, for any k.

        Here x is either of two return vectors. Pairs that coincide are not followed further.
        """
        shifts = self._two_return_vectors()
        nearby = self._in_every_turn(self._within(float(np.abs(self.table.floats(shifts)).max()) + SLACK).pairs)
        seeds = np.hstack([np.vstack([nearby[:2], add(nearby[2:], -shift[:, None])]) for shift in shifts.T])
        return self._closure(seeds[:, self._near(seeds)], dividing_coincidences=False)
