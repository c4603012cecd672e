"""One generation of substitution, on arrays.

Tiles and the arrows of an outline grow in the same way: each item is replaced by a table of
children, set at the item's inflated position. So one class serves both, and everything that can
be done to a patch, such as looking at it through a window, can be done to its outline.
"""

from __future__ import annotations

import abc
import functools
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from rhomblang.engine.supertiles.census import Census
from rhomblang.engine.supertiles.locking import GROWING
from rhomblang.errors import LimitError, spoken
from rhomblang.model.numbers.columns import Array, add, holding, multiply, ranges
from rhomblang.model.numbers.tolerances import SLACK
from rhomblang.model.placed import Placed
from rhomblang.model.rules.boundary import arrows_along, placed_children
from rhomblang.model.rules.prototiles import Step
from rhomblang.model.rules.substitution import Substitution


def turned(rule: Substitution, items: Placed, turn: int) -> Placed:
    """Return the items turned together about the origin."""
    code = items.code.astype(np.int64)
    code += (code + turn) % rule.order - code % rule.order
    return Placed(code, rule.space.turned(items.at, turn), items.weight, items.ancestor)


class _Table:
    """The children of every code that has turned up at one level, one lot after another.

    The *row* of a code's later block is that many times the number of codes further on.
    """

    def __init__(self, codes: int, blocks: int, degree: int) -> None:
        self.children = Placed(np.zeros(0, holding(codes)), np.zeros((degree, 0), np.int8), np.zeros(0, np.int8))
        self.unturned: dict[tuple[int, int], Placed] = {}
        self.first = np.zeros(codes * blocks, np.int32)
        # −1 until the code's children are known.
        self.count = np.full(codes * blocks, -1, np.int32)


class _Bounds(NamedTuple):
    """For each kind at one level: its middle, and a radius round that which holds all its descendants."""

    middles: Array
    reaches: Array


class System(abc.ABC):
    """Substitution on items of some `kinds`, out of `total`. At level 0 they are of the kinds `last`."""

    # What its items are called in a message.
    noun: str
    # The most blocks that any of its kinds has.
    blocks = 1

    def __init__(
        self, rule: Substitution, *, kinds: Sequence[int], last: Sequence[int], total: int, signed: bool, cancels: bool
    ) -> None:
        """`signed` says that the rule has flat or negative tiles, and `cancels` that these items can cancel."""
        self.rule = rule
        self.kinds = kinds
        self.last = last
        self.total = total
        self.signed = signed
        self.cancels = cancels
        self.code_type = holding(total * rule.order)
        self._tables: dict[int, _Table] = {}
        self._bounds: list[_Bounds] = []
        self._settled = False

    @abc.abstractmethod
    def corners(self, kind: int, level: int) -> Array:
        """Return the corners of an unturned item at the origin, in the edges of its level."""

    @abc.abstractmethod
    def _build_children(self, kind: int, level: int, block: int) -> Placed:
        """Return the children of an unturned item at the origin."""

    @abc.abstractmethod
    def upright(self, items: Placed, level: int = 0) -> Placed:
        """Return items that can be written in two ways, written in the one that turns by less than π, so that they
        cancel.
        """

    def _turned_back(self, items: Placed, which: Array, at: Array) -> Placed:
        """Write some items as minus themselves turned by π."""
        code = (items.code - self.rule.n * which).astype(self.code_type)
        return Placed(code, at, np.where(which, -items.weight, items.weight))

    def _table(self, level: int) -> _Table:
        level = self.rule.lowest_level_like(level)
        if level not in self._tables:
            self._tables.setdefault(level, _Table(self.total * self.rule.order, self.blocks, self.rule.space.degree))
        return self._tables[level]

    def children(self, kind: int, level: int, block: int = 0) -> Placed:
        unturned = self._table(level).unturned
        if (kind, block) not in unturned:
            unturned[kind, block] = self._build_children(kind, level, block)
        return unturned[kind, block]

    def child_counts(self, items: Placed, level: int) -> Array:
        """Return how many children each item has, which is the same for all its blocks."""
        return self._counts_in(items.code, level)

    def _counts_in(self, rows: Array, level: int) -> Array:
        """Return the number of children in some rows of the table. Those that are new are added on the way."""
        table = self._table(level)
        counts: Array = table.count[rows]
        if (counts < 0).any():
            with GROWING:
                self._add_rows(table, np.unique(rows[table.count[rows] < 0]), level)
            counts = table.count[rows]
        return counts.astype(np.int64)

    def _add_rows(self, table: _Table, rows: Array, level: int) -> None:
        parts = []
        for row in rows.tolist():
            block, code = divmod(row, self.total * self.rule.order)
            kind, turn = divmod(code, self.rule.order)
            parts.append(self.upright(turned(self.rule, self.children(kind, level, block), turn), level - 1))
        counts = np.array([len(part) for part in parts], np.int64)
        table.first[rows] = len(table.children) + np.cumsum(counts) - counts
        table.children = Placed.joined([table.children, *parts])
        # This comes last, since other threads take it to mean that the rest is ready.
        table.count[rows] = counts

    def substitute(self, items: Placed, level: int, blocks: Array | None = None) -> Placed:
        """Return the items of this level, replaced by those of the level below. `blocks` says which each has drawn."""
        own_rows = items.code if blocks is None else items.code + blocks * np.int64(self.total * self.rule.order)
        counts = self._counts_in(own_rows, level)
        rows, parent = ranges(self._table(level).first[own_rows], counts)
        table = self._table(level).children
        at = np.repeat(self.rule.lowered(items.at), counts, axis=1)
        at = add(at, np.take(table.at, rows, axis=1))
        weights = multiply(items.weight[parent], table.weight[rows])
        children = Placed(table.code[rows], at, weights, None if items.ancestor is None else items.ancestor[parent])
        return children.cancelled() if self.cancels else children

    def middles(self, items: Placed, level: int) -> Array:
        kinds, turns = items.kinds_and_turns(self.rule.order)
        middles = self._bounds_at(0 if self.rule.similar else level).middles
        points: Array = self.rule.ruler(level).floats(items.at) + middles[kinds] * self.rule.space.units[turns]
        return points

    def discs(self, level: int) -> tuple[Array, Array]:
        """Return, for each kind, unturned at the origin, the middle and the radius of a disc that holds its
        descendants.
        """
        return self._bounds_at(0 if self.rule.similar else level).middles, self._bounds_at(level).reaches + SLACK

    def reach(self, items: Placed, level: int) -> Array:
        radii: Array = self._bounds_at(level).reaches[items.code // self.rule.order] + SLACK
        return radii

    def _own_bounds(self, level: int) -> _Bounds:
        """Return the bounds round each kind's own corners."""
        own = _Bounds(np.zeros(self.total, complex), np.zeros(self.total))
        for kind in self.kinds if level else self.last:
            corners = self.corners(kind, level)
            own.middles[kind] = corners.mean()
            own.reaches[kind] = np.abs(corners - corners.mean()).max()
        return own

    def _bounds_at(self, level: int) -> _Bounds:
        with GROWING:
            self._extend_bounds(level)
        return self._bounds[min(level, len(self._bounds) - 1)]

    def _extend_bounds(self, level: int) -> None:
        """Work out the bounds up to a level. Children may overhang their parents, so reaches grow with the level.

        Where supertiles are similar, they grow by a factor 1/L less each time. The rest of that geometric
        series is soon small, and with it added they hold for all deeper levels.
        """
        rule = self.rule
        bounds = self._bounds
        if not bounds:
            bounds.append(self._own_bounds(0))
            self._settled = rule.is_stone
        while len(bounds) <= level and not self._settled:
            middles, reaches = bounds[-1] if rule.similar else self._own_bounds(len(bounds))
            reaches = reaches.copy()
            for kind, (kinds, distances) in zip(self.kinds, self._families(len(bounds), middles), strict=True):
                farthest = (distances + bounds[-1].reaches[kinds]).max(initial=0)
                reaches[kind] = max(reaches[kind], farthest / rule.inflation)
            rest = (reaches - bounds[-1].reaches).max() / (rule.inflation - 1)
            bounds.append(_Bounds(middles, reaches))
            if rule.similar and (rest < 0.01 or len(bounds) > 100):
                bounds.append(_Bounds(middles, reaches + rest))
                self._settled = True

    def _families(self, level: int, middles: Array) -> list[tuple[Array, Array]]:
        """Return, for each kind, the kinds of its children, and how far their middles are from its own."""
        if self.rule.similar and level > 1:
            return self._first_families
        expansion = self.rule.inflation * self.rule.halves_turn(-1)
        families = []
        for kind in self.kinds:
            children = Placed.joined([self.children(kind, level, block) for block in range(self.blocks)])
            distances = np.abs(self.middles(children, level - 1) - expansion * middles[kind])
            families.append((children.code // self.rule.order, distances))
        return families

    @functools.cached_property
    def _first_families(self) -> list[tuple[Array, Array]]:
        return self._families(1, self._bounds[0].middles)


class TileSystem(System):
    noun = "tiles"

    def __init__(self, rule: Substitution, census: Census, *, kinds: Sequence[int], drawn: Sequence[int]) -> None:
        signed = census.signed
        super().__init__(rule, kinds=kinds, last=drawn, total=len(rule.prototiles), signed=signed, cancels=signed)
        self.blocks = len(rule.by_block)
        self._all_children = census.children
        aliases = [rule.canonical(kind) for kind in range(self.total)]
        self._aliases = np.array([(alias.kind, alias.turn, alias.sign) for alias in aliases]).T
        # Of the prototiles that `canonical` leaves, only a flat one has an alias: it is minus itself, turned by π.
        self._own_opposite = np.array([bool(tile.alias) for tile in rule.prototiles])

    def corners(self, kind: int, level: int) -> Array:
        return self.rule.ruler(level).corners(self.rule.prototiles[kind].sides)

    def canonical(self, tiles: Placed) -> Placed:
        """Return the tiles with each alias replaced by the prototile that it equals."""
        kind, turn, sign = self._aliases[:, tiles.code // self.rule.order]
        code = kind * self.rule.order + (tiles.code + turn) % self.rule.order
        return Placed(code, tiles.at, tiles.weight * sign.astype(np.int8))[sign != 0]

    def start_turn(self, kind: int) -> int:
        """Return the turn of a start.

        The first side runs along +x, but a plain tile, or one with a finish, stays as it was written.
        """
        rule = self.rule
        return 0 if rule.is_stone or not rule.similar else -rule.prototiles[kind].sides[0].direction

    def start(self, kind: int, copies: int, generations: int, extra_turn: int = 0) -> Placed:
        """Return copies all round the origin, turned so as to make up for the half turns of these generations."""
        rule = self.rule
        first = self.start_turn(kind) + extra_turn
        if rule.halves:
            first += generations // 2
        codes = [kind * rule.order + (first + turn) % rule.order for turn in range(0, rule.order, rule.order // copies)]
        return self.upright(self.canonical(Placed.at_origin(codes, rule.space.degree)))

    def _build_children(self, kind: int, level: int, block: int) -> Placed:
        if self._table(level).unturned and self._all_children > self.rule.max_children:
            raise LimitError(
                f"this needs all {spoken(self._all_children)} children of the rule's prototiles, over the "
                f"limit of {self.rule.max_children:,} for n = {self.rule.n}",
                "use a shorter edge, or one generation with no crop",
            )
        return self.canonical(placed_children(self.rule, self.rule.by_block[block].children(kind, level)))

    def upright(self, items: Placed, level: int = 0) -> Placed:
        kinds, turns = items.kinds_and_turns(self.rule.order)
        return self._turned_back(items, self._own_opposite[kinds] & (turns >= self.rule.n), items.at)


class ArrowSystem(System):
    noun = "steps of the outline"

    def __init__(self, rule: Substitution, *, signed: bool) -> None:
        typed = rule.typed_edges
        total = len(rule.edges)
        last = range(len(typed), total) if rule.corners_on_sides else typed
        super().__init__(rule, kinds=typed, last=last, total=total, signed=signed, cancels=True)

    def corners(self, kind: int, level: int) -> Array:
        return self.rule.ruler(level).corners([Step(0, kind)] * 2)

    def _build_children(self, kind: int, level: int, block: int) -> Placed:
        return arrows_along(self.rule, self.rule.replacement(kind, level), 0, self.rule.ruler(level - 1))

    def upright(self, items: Placed, level: int = 0) -> Placed:
        """Turn undirected arrows so that they can cancel.

        An undirected arrow is minus the opposite one, which starts at its head.
        """
        edges, turns = items.kinds_and_turns(self.rule.order)
        down = np.isin(edges, list(self.rule.undirected)) & (turns >= self.rule.n)
        at = add(items.at, self.rule.ruler(level).steps(edges, turns) * down) if down.any() else items.at
        return self._turned_back(items, down, at)
