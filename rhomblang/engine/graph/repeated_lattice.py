"""The graph of a patch of repeats. The inside of a template is matched once, and only its border for each copy.

It is the same graph, number for number, that `Lattice` finds by sorting every corner and side.
"""

from __future__ import annotations

import functools
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from rhomblang.engine.graph.junctions import split_sides
from rhomblang.engine.graph.lattice import Lattice, shared_corners
from rhomblang.engine.tiles.abilities import Repeat
from rhomblang.engine.tiles.facts import Facts
from rhomblang.engine.tiles.shapes import Shapes
from rhomblang.model.numbers.columns import Array, add, distinct, group, holding, magnitude, varying
from rhomblang.model.placed import Placed


class _Template(NamedTuple):
    """`exact` has its vertices in the engine's points.

    `border` has a row for each side that no other tile of it shares: the tail, the head and the tile.
    """

    lattice: Lattice
    exact: Array
    inner_edges: Array
    border: Array

    @staticmethod
    def of(facts: Facts, shapes: Shapes, tiles: Placed) -> _Template:
        lattice = Lattice.of(facts.n, shapes, tiles, facts.origin)
        exact = shared_corners(shapes, tiles)[0] if shapes.halves else lattice.exact
        edges, places, senses, starts = lattice.sides_by_edge
        lone = np.diff(starts, append=len(places)) == 1
        ends = np.where(senses[starts[lone], None] > 0, edges[lone], edges[lone, ::-1])
        return _Template(lattice, exact, edges[~lone], np.column_stack([ends, places[starts[lone]] // shapes.width]))


class _Copies(NamedTuple):
    """`vertices` has a row for each copy, with the patch's number for each of the template's vertices."""

    template: _Template
    vertices: Array
    first_tiles: Array


class _Seams(NamedTuple):
    """What the borders of all copies come to: edges, pairs of tiles, and the edges with a tile on one side only."""

    edges: Array
    neighbors: Array
    outline: Array
    has_split_sides: bool


def _keys(pairs: Array) -> Array:
    """Return one number for each pair along the last axis, whichever way round it is. They sort as the pairs do."""
    one, other = pairs[..., 0], pairs[..., 1]
    keys: Array = np.minimum(one, other).astype(np.int64) << 32 | np.maximum(one, other)
    return keys.ravel()


def _sorted_pairs(keys: Array) -> Array:
    keys.sort()
    pairs = np.empty((len(keys), 2), np.int64)
    np.right_shift(keys, 32, out=pairs[:, 0])
    np.bitwise_and(keys, 2**32 - 1, out=pairs[:, 1])
    return pairs


def _templates_of(facts: Facts, shapes: Shapes, repeats: Sequence[Repeat]) -> list[_Template]:
    """Match up each template just once. Turning it moves its vertices, but leaves how they are joined."""
    unturned: dict[int, _Template] = {}
    templates = []
    for repeat in repeats:
        if id(repeat.original) not in unturned:
            unturned[id(repeat.original)] = _Template.of(facts, shapes, repeat.original)
        template = unturned[id(repeat.original)]
        templates.append(template._replace(exact=shapes.space.turned(template.exact, repeat.turn)))
    return templates


def _numbered_vertices(repeats: Sequence[Repeat], templates: Sequence[_Template]) -> tuple[Array, Array]:
    """Return each different vertex once, in sorted order, and the number of each vertex of each copy."""
    parts = [(repeat.at, template.exact) for repeat, template in zip(repeats, templates, strict=True)]
    reach = max(magnitude(at) + magnitude(own) for at, own in parts)
    degree = len(repeats[0].at)
    bits = (2 * reach).bit_length()
    if degree * bits > 62:
        exact = np.concatenate([add(at[:, :, None], own[:, None]).reshape(degree, -1) for at, own in parts], axis=1)
        examples, numbers = distinct(varying(exact))
        return exact[:, examples], numbers.astype(np.int32)
    # A point's coordinates are the digits of one key. That is linear, so it is the copy's key plus the template's.
    shifts = bits * np.arange(degree)[::-1]
    keys = np.concatenate(
        [_point_keys(add(at, np.array(reach)), shifts)[:, None] + _point_keys(own, shifts) for at, own in parts],
        axis=None,
    )
    order = np.argsort(keys)
    keys = keys[order]
    is_new = np.append(True, keys[1:] != keys[:-1])
    numbers = np.empty(len(keys), np.int32)
    numbers[order] = np.cumsum(is_new, dtype=np.int32) - 1
    keys = keys[is_new]
    # Each vertex has its coordinates together, as files keep them.
    exact = np.empty((degree, len(keys)), holding(reach), order="F")
    for row, shift in zip(exact, shifts.tolist(), strict=True):
        row[:] = (keys >> shift & (1 << bits) - 1) - reach
    return exact, numbers


def _point_keys(points: Array, shifts: Array) -> Array:
    keys: Array = (1 << shifts) @ points.astype(np.int64)
    return keys


class RepeatedLattice(Lattice):
    def __init__(self, facts: Facts, shapes: Shapes, repeats: Sequence[Repeat]) -> None:
        templates = _templates_of(facts, shapes, repeats)
        exact, numbers = _numbered_vertices(repeats, templates)
        tiles = np.empty((sum(repeat.size for repeat in repeats), shapes.width), np.int64)
        self._copies: list[_Copies] = []
        vertex = 0
        tile = 0
        for repeat, template in zip(repeats, templates, strict=True):
            own = template.lattice.tiles
            count = repeat.at.shape[1]
            each = template.exact.shape[1]
            vertices = numbers[vertex : vertex + count * each].reshape(count, each)
            rows = tiles[tile : tile + count * len(own)].reshape(count, *own.shape)
            rows[:] = np.take(vertices, own, axis=1)
            rows[:, own < 0] = -1
            self._copies.append(_Copies(template, vertices, tile + len(own) * np.arange(count)))
            vertex = vertex + count * each
            tile = tile + count * len(own)
        first = templates[0].lattice
        super().__init__(
            n=facts.n,
            space=first.space,
            origin=first.origin,
            exact=shapes.with_halves(exact)[1],
            tiles=tiles,
            weights=np.ones(len(tiles), np.int8),
            corners_on_sides=shapes.corners_on_sides,
            has_internal=shapes.has_internal,
        )

    def _gathered(self, part: Callable[[_Copies], Array]) -> Array:
        return np.concatenate([part(copies).ravel() for copies in self._copies])

    @functools.cached_property
    def _seams(self) -> _Seams:
        tails = self._gathered(lambda copies: copies.vertices[:, copies.template.border[:, 0]])
        heads = self._gathered(lambda copies: copies.vertices[:, copies.template.border[:, 1]])
        owners = self._gathered(lambda copies: copies.first_tiles[:, None] + copies.template.border[:, 2])
        unsplit = len(owners)
        if self.corners_on_sides:
            tails, heads, whole = split_sides(self.points, tails, heads)
            owners = owners[whole]
        ends = np.column_stack([tails, heads])
        order, starts = group([_keys(ends)])
        shared = np.diff(starts, append=len(order)) == 2
        neighbors = owners[order[starts[shared, None] + np.arange(2)]]
        return _Seams(ends[order[starts]], neighbors, ends[order[starts[~shared]]], len(owners) > unsplit)

    @property
    def has_split_sides(self) -> bool:
        return self._seams.has_split_sides or any(copies.template.lattice.has_split_sides for copies in self._copies)

    @functools.cached_property
    def edges(self) -> Array:
        inner = (_keys(np.take(copies.vertices, copies.template.inner_edges, axis=1)) for copies in self._copies)
        return _sorted_pairs(np.concatenate([*inner, _keys(self._seams.edges)]))

    @functools.cached_property
    def neighbors(self) -> Array:
        # Both tiles of a pair are moved on by the same number, and so is each half of their key.
        inner = (
            _keys(copies.template.lattice.neighbors) + copies.first_tiles[:, None] * (2**32 + 1)
            for copies in self._copies
        )
        across = np.sort(_keys(self._seams.neighbors))
        return _sorted_pairs(np.concatenate([*inner, across[np.diff(across, prepend=-1) != 0]], axis=None))

    @functools.cached_property
    def boundary(self) -> Array:
        flags = np.zeros(self.exact.shape[1], bool)
        flags[self._seams.outline] = True
        return flags
