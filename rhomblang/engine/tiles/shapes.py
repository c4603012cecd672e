"""The prototiles as polygons: what output needs to know of a tile's code."""

from __future__ import annotations

import functools
import itertools
import math
from collections.abc import Iterable, Sequence
from typing import NamedTuple

import attrs
import numpy as np

from rhomblang.model.numbers.columns import Array, add, multiply, narrow, transform, varying
from rhomblang.model.numbers.geometry import areas, following
from rhomblang.model.numbers.ring import Ring, ring_of
from rhomblang.model.numbers.rulers import Ruler
from rhomblang.model.numbers.space import Space
from rhomblang.model.numbers.tolerances import FEW_ROUNDINGS, ROUNDING, SHAPE_STEP, snapped
from rhomblang.model.placed import Placed, net_weights
from rhomblang.model.rules.prototiles import Prototile, Step, directions


def _least_rotation(walk: Sequence[int]) -> tuple[int, ...]:
    return min((*walk[i:], *walk[:i]) for i in range(len(walk)))


def _keys(first: Array, second: Array) -> list[int]:
    """Return an integer for each pair of floats, the same for pairs that differ only by rounding."""
    high, low = (snapped(values, SHAPE_STEP) for values in (first, second))
    keys: list[int] = (high * 2**30 + low).tolist()
    return keys


def _type_numbers(prototiles: Sequence[Prototile], labels: Sequence[str]) -> Array:
    """Return the place of each prototile's type among some labels."""
    numbers = {label: number for number, label in enumerate(labels)}
    return narrow(np.array([numbers.get(tile.label, 0) for tile in prototiles], np.int64))


def _labels_of(prototiles: Sequence[Prototile], kinds: Iterable[int]) -> list[str]:
    return list(dict.fromkeys(prototiles[kind].label for kind in kinds))


def _anticlockwise(ruler: Ruler, sides: tuple[Step, ...]) -> tuple[tuple[Step, ...], int]:
    """Return the sides that have any length, walked anticlockwise, and the sign of the area as they were given."""
    if not ruler.unit_steps:
        sides = tuple(itertools.compress(sides, np.count_nonzero(np.diff(ruler.walk(sides)), axis=0)))
    area = areas(ruler.corners(sides))
    if area < -ROUNDING:
        half_turn = ruler.space.order // 2
        return tuple(Step(side.direction + half_turn, side.edge, not side.primed) for side in reversed(sides)), -1
    return sides, int(area > ROUNDING)


class Located(NamedTuple):
    """Tiles with their first corners as floats, ready to draw.

    `ancestor` is the kind of a supertile, or the tile's own if none was tracked. Where each tile has a colour of
    its own, `color` has the number of that. Where each has its sides cut in its own way, so has `pattern`.
    """

    code: Array
    anchor: Array
    ancestor: Array
    color: Array | None = None
    pattern: Array | None = None

    def only(self, which: Array) -> Located:
        color = None if self.color is None else self.color[which]
        pattern = None if self.pattern is None else self.pattern[which]
        return Located(self.code[which], self.anchor[which], self.ancestor[which], color, pattern)

    @staticmethod
    def joined(parts: Sequence[Located]) -> Located:
        """Join parts that have no colours or patterns of their own."""
        codes, anchors, ancestors, *_ = zip(*parts, strict=True)
        return Located(np.concatenate(codes), np.concatenate(anchors), np.concatenate(ancestors))


class Shapes:
    """The polygons of the `drawn` kinds that have area. Arrays have a row for every kind, drawn or not.

    Corners run anticlockwise. A polygon with fewer corners than `width` repeats its first to fill the row.
    """

    def __init__(
        self,
        ruler: Ruler,
        prototiles: Sequence[Prototile],
        drawn: Sequence[int],
        *,
        halves: bool = False,
        ancestors: Sequence[int] | None = None,
        corners_on_sides: bool = False,
        has_internal: bool = True,
        labels: Sequence[str] | None = None,
        has_mirrors: bool = False,
    ) -> None:
        """With `halves`, everything is turned on by half a direction on its way out.

        `ancestors` are the kinds of supertiles, where those are not the kinds of the tiles. `has_internal` says whether
        Galois conjugates can mean anything. A stored patch gives its `labels`, and whether its rule `has_mirrors`,
        since its own tiles may not show all that.
        """
        self.ruler = ruler
        self.space = ruler.space
        self.order = ruler.space.order
        self.prototiles = prototiles
        self.halves = halves
        self.halves_turn = complex(ring_of(2 * self.order).units[1]) if halves else 1
        self.corners_on_sides = corners_on_sides
        self.unit_steps = ruler.unit_steps
        self.has_internal = has_internal and isinstance(self.space, Ring)

        self.sides: dict[int, tuple[Step, ...]] = {}
        self.sign = np.zeros(len(prototiles), np.int8)
        for kind in drawn:
            sides, self.sign[kind] = _anticlockwise(ruler, prototiles[kind].sides)
            if self.sign[kind]:
                self.sides[kind] = sides
        self.corner_count = np.array([len(self.sides.get(kind, ())) for kind in range(len(prototiles))], np.int64)
        self.width = int(self.corner_count.max(initial=0)) or 4
        self._corners = np.zeros((len(prototiles), self.width), complex)
        for kind, sides in self.sides.items():
            self._corners[kind, : len(sides)] = ruler.corners(sides)

        self.labels = _labels_of(prototiles, self.sides) if labels is None else list(labels)
        self.label_of = _type_numbers(prototiles, self.labels)
        self.ancestor_labels = _labels_of(prototiles, ancestors or self.sides)
        self.ancestor_of = _type_numbers(prototiles, self.ancestor_labels)
        self.mirrored = np.array([tile.mirrored for tile in prototiles], bool)
        self.has_mirrors = has_mirrors or bool(self.mirrored[list(self.sides)].any())

        self.areas = areas(self._corners)
        self.perimeters = np.abs(following(self._corners) - self._corners).sum(axis=1)
        spans = (np.abs(row - row[:, None]).max() for row in self._corners[list(self.sides)])
        self.diameter = float(max(spans, default=1.0))
        self.radius = float(np.abs(self._corners - self._corners.mean(axis=1, keepdims=True)).max(initial=0.5))
        self._outlines: dict[int, tuple[int, ...]] = {}
        self._exact_corners: dict[int, Array] = {}

    @functools.cached_property
    def unit_sides(self) -> bool:
        """Whether every side is a root of unity of the space's own order."""
        sides = (following(self._corners) - self._corners)[np.arange(self.width) < self.corner_count[:, None]]
        return isinstance(self.space, Ring) and bool(
            np.allclose(
                sides, self.space.units[np.rint(np.angle(sides) * self.order / math.tau).astype(int)], 0, FEW_ROUNDINGS
            )
        )

    @property
    def size(self) -> float:
        """A length to scale lines and marks by: 1 for unit sides, else about the width of a tile."""
        if self.unit_steps or not self.sides:
            return 1
        return float(np.sqrt(np.median(self.areas[list(self.sides)]) / 0.8))

    @property
    def fine_scale(self) -> float:
        """A length for margins and for telling points apart: 1, unless the tiles are very small or very large."""
        return min(self.diameter, max(1, self.diameter / 32))

    def label(self, kind: int) -> str:
        return self.prototiles[kind].label

    def kinds(self, codes: Array) -> Array:
        return codes.astype(np.int64) // self.order

    def patterns(self, tiles: Located) -> Array:
        """Return the number of the way in which each tile's sides are cut."""
        return self.kinds(tiles.code) if tiles.pattern is None else tiles.pattern

    def corners(self, codes: Array) -> Array:
        """Return the corners of each code, relative to the first corner."""
        kinds, turns = np.divmod(codes.astype(np.int64), self.order)
        corners: Array = self._corners[kinds] * (self.space.units[turns] * self.halves_turn)[:, None]
        return corners

    def anchors(self, at: Array) -> Array:
        return self.space.floats(at) * self.halves_turn

    def located(self, tiles: Placed) -> Located:
        ancestor = self.kinds(tiles.code) if tiles.ancestor is None else tiles.ancestor
        return Located(narrow(tiles.code), self.anchors(tiles.at), narrow(ancestor))

    def polygons(self, tiles: Placed) -> Array:
        polygons: Array = self.corners(tiles.code) + self.anchors(tiles.at)[:, None]
        return polygons

    def own_corners(self, kind: int) -> Array:
        """Return the corners of a prototile that is not turned, with none repeated."""
        corners: Array = self._corners[kind, : self.corner_count[kind]] * self.halves_turn
        return corners

    def exact_corners(self, codes: Array) -> Array:
        """Return the exact corners, indexed by coefficient, code and corner."""
        tables = [self._exact_corners_of(code) for code in codes.tolist()]
        return narrow(np.stack(tables, axis=1)) if tables else np.zeros((self.space.degree, 0, self.width), np.int8)

    def _exact_corners_of(self, code: int) -> Array:
        if code not in self._exact_corners:
            kind, turn = divmod(code, self.order)
            table = np.zeros((self.space.degree, self.width), object)
            table[:, : len(self.sides[kind])] = self.ruler.walk(self.sides[kind], turn)[:, :-1]
            self._exact_corners[code] = narrow(table)
        return self._exact_corners[code]

    def outline(self, code: int) -> tuple[int, ...]:
        """Return a key that is equal for two codes just when one's polygon is a translate of the other's."""
        if code not in self._outlines:
            kind, turn = divmod(code, self.order)
            walk = [(side.direction + turn) % self.order for side in self.sides[kind]]
            if not self.unit_steps:
                corners = self.own_corners(kind) * self.space.units[turn]
                sides = following(corners) - corners
                walk = _keys(sides.real, sides.imag)
            self._outlines[code] = _least_rotation(walk)
        return self._outlines[code]

    def shape(self, kind: int, handed: bool = False) -> tuple[int, ...]:
        """Return a key that is the same for all congruent prototiles, mirror images included unless `handed`.

        For unit sides, the angles.
        """
        if self.unit_steps:
            walk = directions(self.sides[kind])
            half_turn = self.order // 2
            forwards = [(walk[i - 1] + half_turn - walk[i]) % self.order for i in range(len(walk))]
            backwards = forwards[::-1]
        else:
            leaving = following(self.own_corners(kind)) - self.own_corners(kind)
            arriving = np.roll(leaving, 1)
            bends = np.angle(leaving / arriving)
            forwards = _keys(bends, np.abs(leaving))
            backwards = _keys(bends, np.abs(arriving))[::-1]
        return _least_rotation(forwards) if handed else min(_least_rotation(forwards), _least_rotation(backwards))

    def describe(self, shape: Sequence[int]) -> str:
        if not self.unit_steps:
            alike = (self.label(kind) for kind in self.sides if self.shape(kind) == shape)
            return " or ".join(dict.fromkeys(alike))
        degrees = [f"{360 * angle / self.order:.4g}°" for angle in shape]
        if len(shape) == 4:
            return "square" if shape[0] == shape[1] else f"{degrees[0]} rhomb"
        return f"{len(shape)}-gon ({' '.join(degrees)})"

    def net_tiles(self, tiles: Placed) -> tuple[Array, Array]:
        """Return a row for each polygon that the tiles with area come to, whatever their arrows, and its net weight."""
        signs = self.sign[self.kinds(tiles.code)]
        rows = np.flatnonzero(signs)
        tiles = attrs.evolve(tiles, weight=tiles.weight * signs)[rows]
        if not len(tiles):
            return rows, tiles.weight
        codes, which = np.unique(tiles.code, return_inverse=True)
        numbers: dict[tuple[int, ...], int] = {}
        outlines = np.array([numbers.setdefault(self.outline(code), len(numbers)) for code in codes.tolist()])
        # Translates coincide when the sums of their corners are equal.
        corner_sums = add(
            multiply(tiles.at, self.corner_count[self.kinds(tiles.code)]),
            narrow(self.exact_corners(codes).sum(axis=2))[:, which],
        )
        kept, weights = net_weights(tiles.weight, [*varying(corner_sums), outlines[which]])
        return rows[kept], weights

    def merged(self, tiles: Placed) -> Placed:
        """Return the tiles that have area, with coincident ones added up."""
        rows, weights = self.net_tiles(tiles)
        return attrs.evolve(tiles[rows], weight=weights)

    def with_halves(self, points: Array) -> tuple[Space, Array]:
        """Return exact points as they are given out, and their space."""
        if not self.halves:
            return self.space, points
        finer = ring_of(2 * self.order)
        return finer, narrow(transform(finer.steps(2 * np.arange(self.space.degree) + 1), points))
