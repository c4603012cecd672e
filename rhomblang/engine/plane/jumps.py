"""The tiles that may hold each of many points, found in floats and several levels at a time.

A jump knows where the descendants of each kind lie some levels down. A point is moved into the frame of every one that
can reach it, and goes on from there. Rounding may let too many tiles through, but it never loses the right one.
"""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from rhomblang.engine.plane.spine import SpineTiling
from rhomblang.engine.supertiles.hierarchy import Hierarchy
from rhomblang.engine.supertiles.locking import GROWING
from rhomblang.engine.supertiles.numbering import Numbering
from rhomblang.engine.tiles.disc_grid import DiscGrid
from rhomblang.engine.tiles.plane_table import FloatChildren
from rhomblang.model.numbers.columns import Array, add, holding, magnitude, ranges
from rhomblang.model.numbers.tolerances import DISTINCT, LAST_DIGITS
from rhomblang.model.rules.substitution import Substitution

# About how many descendants a jump lists for one supertile, and at most for all kinds together.
_DESCENDANTS = 1000
_ALL_DESCENDANTS = 30_000
# Discs are made this much wider, which outweighs the rounding in any point that is near enough to be a float.
_MARGIN = 1.05


class _Poses(NamedTuple):
    """Supertiles that lie in the frames of some `holders`: a point z of one's own frame is `at` + `turn`·z there."""

    holders: Array
    kinds: Array
    at: Array
    turn: Array


class Candidates(NamedTuple):
    """For each pair of a point and a supertile: the supertile's kind and first id, and the point in its frame."""

    point: Array
    kind: Array
    ids: Array
    local: Array


class _Jump(NamedTuple):
    """`offsets` are the descendants' first ids, counted from their holder's."""

    descendants: _Poses
    offsets: Array
    grid: DiscGrid

    def taken_by(self, above: Candidates, holders: Array) -> Candidates:
        parent, row = self.grid.holding(holders, above.local)
        _, kinds, at, turn = self.descendants
        local = (above.local[parent] - at[row]) * turn[row].conj()
        return Candidates(above.point[parent], kinds[row], add(above.ids[parent], self.offsets[row]), local)


def _frame(rule: Substitution, level: int) -> complex:
    """Return the factor that turns the points of a level into lengths and directions of the plane."""
    return float(rule.exact_scale(level, 60)) * rule.halves_turn(-level)


def float_children(hierarchy: Hierarchy, kind: int, level: int, block: int = 0) -> FloatChildren:
    rule = hierarchy.rule.by_block[block]
    children = hierarchy.tiles.children(kind, level, block)
    kinds, turns = children.kinds_and_turns(rule.order)
    tilts = np.take(rule.tilts.angles, rule.tilts.used[kind]) if rule.tilts else 0
    at = rule.ruler(level - 1).floats(children.at) * _frame(rule, level - 1)
    return FloatChildren(kinds, at, rule.space.units[turns] * np.exp(1j * tilts))


class Jumps:
    """The spine's supertiles number their children in another order, so they count as one more kind, `spine_kind`.

    A random rule jumps one level at a time. Each later block of a kind is then a holder of its own, after all those.
    """

    def __init__(self, tiling: SpineTiling) -> None:
        self._tiling = tiling
        self._hierarchy = tiling.hierarchy
        self._rule = tiling.hierarchy.rule
        self.spine_kind = len(self._rule.prototiles)
        most = min(_DESCENDANTS, _ALL_DESCENDANTS / len(self._hierarchy.kinds))
        self._depth = 1 if self._rule.is_random else max(1, int(math.log(most, self._rule.inflation**2)))
        self._numbering = Numbering(self._rule, self._hierarchy.census, tiling.spine(1))
        self._jumps: dict[int, _Jump] = {}

    def rounding(self, level: int) -> float:
        """Return a bound on the error in a point that has come down from this level."""
        width = float(np.abs(self._rule.corners(self._hierarchy.start.kind)).max()) + 1
        return DISTINCT + LAST_DIGITS * width * self._rule.inflation**level

    def _children(self, kind: int, level: int, block: int = 0) -> _Poses:
        children = float_children(self._hierarchy, kind, level, block)
        return _Poses(np.full(len(children.kinds), kind + block * (self.spine_kind + 1)), *children)

    def _holders(self, found: Candidates, level: int) -> Array:
        blocks = (
            self._numbering.blocks(found.kind % self.spine_kind, found.ids, level) if self._rule.is_random else None
        )
        return found.kind if blocks is None else found.kind + blocks.astype(np.int64) * (self.spine_kind + 1)

    def _spine(self, top: int) -> tuple[list[int], list[int]]:
        """Return, for each level up to `top`, the kind of the spine's supertile, and which of its children is the
        spine's.
        """
        steps = [0, *self._tiling.spine(top // self._tiling.period + 1)]
        kinds = [self._hierarchy.start.kind]
        for level in range(len(steps) - 1, 0, -1):
            kinds.append(int(self._hierarchy.tiles.children(kinds[-1], level).code[steps[level]]) // self._rule.order)
        return kinds[::-1], steps

    def _families(self, level: int, spine_kind: int, spine_step: int) -> _Poses:
        """Return the children of every kind at a level, in the order of the kinds."""
        _, kinds, at, turn = self._children(spine_kind, level)
        order = np.append(spine_step, np.delete(np.arange(len(kinds)), spine_step))
        kinds = np.append(self.spine_kind, kinds[order[1:]])
        own = _Poses(np.full(len(kinds), self.spine_kind), kinds, at[order], turn[order])
        families = [*(self._children(kind, level) for kind in self._hierarchy.kinds), own]
        for block in range(1, len(self._rule.by_block)):
            families += [self._children(kind, level, block) for kind in self._hierarchy.kinds]
        return _Poses(*map(np.concatenate, zip(*families, strict=True)))

    def _make_jump(self, top: int) -> _Jump:
        bottom = top - self._depth
        spine_kinds, steps = self._spine(top)
        poses = self._families(top, spine_kinds[top], steps[top])
        for level in range(top - 1, bottom, -1):
            below = self._families(level, spine_kinds[level], steps[level])
            first, last = (np.searchsorted(below.holders, poses.kinds, side) for side in ("left", "right"))
            child, parent = ranges(first, last - first)
            at = poses.at[parent]
            turn = poses.turn[parent]
            poses = _Poses(
                poses.holders[parent], below.kinds[child], at + turn * below.at[child], turn * below.turn[child]
            )
        kinds = np.where(poses.kinds == self.spine_kind, spine_kinds[bottom], poses.kinds)
        sizes = self._hierarchy.census.exact_sizes(bottom)[kinds]
        sizes = sizes.astype(holding(magnitude(sizes) * len(sizes)))
        before = np.cumsum(sizes, dtype=sizes.dtype) - sizes
        middles, reaches = self._hierarchy.tiles.discs(bottom)
        frame = _frame(self._rule, bottom)
        grid = DiscGrid(
            poses.holders,
            poses.at + poses.turn * middles[kinds] * frame,
            reaches[kinds] * abs(frame) * _MARGIN,
            group_count=(self.spine_kind + 1) * len(self._rule.by_block),
            cells_each=16,
        )
        return _Jump(poses, before - before[np.searchsorted(poses.holders, poses.holders)], grid)

    def _into_spine(self, points: Array, top: int) -> Array:
        """Return points of the plane, in the frame of the spine's supertile at a level."""
        first = self._tiling.first_tile
        kinds, steps = self._spine(top)
        turn = complex(self._rule.space.units[first.turn].conjugate())
        at = complex(self._hierarchy.shapes(0).own_corners(first.kind)[first.corner])
        for level in range(1, top + 1):
            children = self._children(kinds[level], level)
            child_at = children.at[steps[level]]
            child_turn = children.turn[steps[level]]
            at = child_at + child_turn * at
            turn = child_turn * turn
        return at + turn * points

    def top_for(self, level: int) -> int:
        """Return the first level from this one up at which a jump begins."""
        return max(1, math.ceil(level / self._depth)) * self._depth

    def tiles_near(self, points: Array, top: int) -> Candidates:
        """Find the tiles that may hold some points, which lie in the spine's supertile of level `top`."""
        count = len(points)
        ids = np.zeros(count, np.int8)
        found = Candidates(np.arange(count), np.full(count, self.spine_kind), ids, self._into_spine(points, top))
        for level in range(top, 0, -self._depth):
            with GROWING:
                if level not in self._jumps:
                    self._jumps[level] = self._make_jump(level)
            found = self._jumps[level].taken_by(found, self._holders(found, level))
        return found._replace(kind=np.where(found.kind == self.spine_kind, self._tiling.first_tile.kind, found.kind))
