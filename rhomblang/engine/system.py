"""One generation of substitution, on arrays.

Tiles and the arrows of an outline grow in the same way: each item is replaced by a table of
children, set at the item's inflated position. So one class serves both, and everything that can
be done to a patch, such as looking at it through a window, can be done to its outline.
"""

from __future__ import annotations

import functools
from collections.abc import Sequence

import numpy as np

from rhomblang.errors import LimitError, spoken
from rhomblang.model.boundary import arrows_along, placed_children
from rhomblang.model.columns import Array, add, holding, multiply, ranges, transform
from rhomblang.model.placed import Placed
from rhomblang.model.substitution import Substitution

# Added to every bound, to outweigh rounding.
SLACK = 1e-5


def turned(rule: Substitution, items: Placed, turn: int) -> Placed:
    """The items turned together about the origin."""
    code = items.code.astype(np.int64)
    code += (code + turn) % rule.order - code % rule.order
    return Placed(code, rule.ring.turned(items.at, turn), items.weight, items.ancestor)


class System:
    """Substitution on the given kinds, out of `total`. Children's tables are built as codes turn up."""

    def __init__(self, rule: Substitution, kinds: Sequence[int], total: int, cancels: bool) -> None:
        self.rule, self.kinds, self.total, self.cancels = rule, kinds, total, cancels
        self.code_type = holding(total * rule.order)
        self._unturned: dict[int, Placed] = {}
        self._table = Placed(
            np.zeros(0, self.code_type), np.zeros((rule.ring.degree, 0), np.int8), np.zeros(0, np.int8)
        )
        self._first = np.zeros(total * rule.order, np.int64)
        self._count = np.zeros(total * rule.order, np.int64)
        self._known = np.zeros(total * rule.order, bool)

    def corners(self, kind: int) -> Array:
        raise NotImplementedError

    def _build_children(self, kind: int) -> Placed:
        raise NotImplementedError

    def _flip_shift(self, kinds: Array) -> tuple[Array, int]:
        """Which kinds are minus themselves when turned by π, and how many steps that moves them."""
        raise NotImplementedError

    def children(self, kind: int) -> Placed:
        if kind not in self._unturned:
            self._unturned[kind] = self._build_children(kind)
        return self._unturned[kind]

    def upright(self, items: Placed) -> Placed:
        """Items that can be written in two ways, written in one, so that they cancel."""
        kinds, turns = np.divmod(items.code.astype(np.int64), self.rule.order)
        flips, shift = self._flip_shift(kinds)
        flips = flips & (turns >= self.rule.n)
        at = add(items.at, self.rule.ring.steps(turns) * flips) if shift and flips.any() else items.at
        code = (items.code - self.rule.n * flips).astype(self.code_type)
        return Placed(code, at, np.where(flips, -items.weight, items.weight))

    def _learn(self, codes: Array) -> None:
        parts, size = [self._table], len(self._table)
        for code in np.flatnonzero(np.bincount(codes)).tolist():
            kind, turn = divmod(code, self.rule.order)
            parts.append(self.upright(turned(self.rule, self.children(kind), turn)))
            self._first[code], self._count[code], self._known[code] = size, len(parts[-1]), True
            size += len(parts[-1])
        self._table = Placed.joined(parts)

    def child_counts(self, items: Placed) -> Array:
        if not (known := self._known[items.code]).all():
            self._learn(items.code[~known])
        counts: Array = self._count[items.code]
        return counts

    def substitute(self, items: Placed) -> Placed:
        counts = self.child_counts(items)
        rows, parent = ranges(self._first[items.code], counts)
        table = self._table
        inflated = transform(self.rule.expansion, items.at)
        children = Placed(
            table.code[rows],
            add(np.repeat(inflated, counts, axis=1), np.take(table.at, rows, axis=1)),
            multiply(items.weight[parent], table.weight[rows]),
            None if items.ancestor is None else items.ancestor[parent],
        )
        return children.cancelled() if self.cancels else children

    @functools.cached_property
    def _middles(self) -> Array:
        middles = np.zeros(self.total, complex)
        middles[list(self.kinds)] = [self.corners(kind).mean() for kind in self.kinds]
        return middles

    def middles(self, items: Placed) -> Array:
        kinds, turns = np.divmod(items.code.astype(np.int64), self.rule.order)
        points: Array = self.rule.ring.floats(items.at) + self._middles[kinds] * self.rule.ring.units[turns]
        return points

    @functools.cached_property
    def _reaches(self) -> list[Array]:
        """By level, a radius round each kind's middle that holds all its descendants that many levels down.

        Children overhang their parents, so it grows with the level, but by a factor 1/L less each
        time. The last entry adds the rest of that geometric series, and holds for all deeper levels.
        """
        inflation = self.rule.inflation
        expansion = inflation * self.rule.half_turns(-1)
        reach = np.zeros(self.total)
        families = []
        for kind in self.kinds:
            reach[kind] = np.abs(self.corners(kind) - self._middles[kind]).max()
            children = self.children(kind)
            distances = np.abs(self.middles(children) - expansion * self._middles[kind])
            families.append((kind, children.code // self.rule.order, distances))
        reaches = [reach]
        for _ in range(100):
            reach = reach.copy()
            for kind, kinds, distances in families:
                reach[kind] = max(reach[kind], (distances + reaches[-1][kinds]).max(initial=0) / inflation)
            rest = (reach - reaches[-1]).max() / (inflation - 1)
            reaches.append(reach)
            if rest < 0.01:
                break
        return [*reaches, reach + rest]

    def reach(self, items: Placed, level: int) -> Array:
        radii: Array = self._reaches[min(level, len(self._reaches) - 1)][items.code // self.rule.order] + SLACK
        return radii


class TileSystem(System):
    def __init__(self, rule: Substitution, kinds: Sequence[int], cancels: bool, children: int) -> None:
        super().__init__(rule, kinds, len(rule.prototiles), cancels)
        self._all_children = children
        twins = [rule.canonical(kind) for kind in range(self.total)]
        self._twins = np.array([(twin.kind, twin.turn, twin.sign) for twin in twins]).T
        self._odd = np.array([bool(tile.twin) for tile in rule.prototiles])

    def corners(self, kind: int) -> Array:
        return self.rule.corners(kind)

    def canonical(self, tiles: Placed) -> Placed:
        """With each twin replaced by the prototile that it equals."""
        kind, turn, sign = self._twins[:, tiles.code // self.rule.order]
        code = kind * self.rule.order + (tiles.code + turn) % self.rule.order
        return Placed(code, tiles.at, tiles.weight * sign.astype(np.int8))[sign != 0]

    def start(self, kind: int, copies: int, generations: int) -> Placed:
        """Copies all round the origin, turned so that the first side's chord runs along +x in the end."""
        rule = self.rule
        first = generations // 2 * rule.halves - rule.prototiles[kind].sides[0].direction
        codes = [kind * rule.order + (first + turn) % rule.order for turn in range(0, rule.order, rule.order // copies)]
        return self.upright(self.canonical(Placed.at_origin(codes, rule.ring.degree)))

    def _build_children(self, kind: int) -> Placed:
        if self._unturned and self._all_children > self.rule.max_children:
            raise LimitError(
                f"this needs all {spoken(self._all_children)} children of the rule's prototiles, over the "
                f"limit of {self.rule.max_children:,} for n = {self.rule.n}",
                "use a shorter edge, or one generation with no crop",
            )
        return self.canonical(placed_children(self.rule, self.rule.dissections[kind]))

    def _flip_shift(self, kinds: Array) -> tuple[Array, int]:
        return self._odd[kinds], 0


class ArrowSystem(System):
    def __init__(self, rule: Substitution) -> None:
        super().__init__(rule, range(len(rule.edges)), len(rule.edges), cancels=True)

    def corners(self, kind: int) -> Array:
        return np.array([0j, 1])

    def _build_children(self, kind: int) -> Placed:
        return arrows_along(self.rule, self.rule.edges[kind].steps)

    def _flip_shift(self, kinds: Array) -> tuple[Array, int]:
        return np.isin(kinds, list(self.rule.undirected)), 1
