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
from rhomblang.model.numbers.columns import Array, add, distinct, group, varying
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


class RepeatedLattice(Lattice):
    def __init__(self, facts: Facts, shapes: Shapes, repeats: Sequence[Repeat]) -> None:
        templates = [_Template.of(facts, shapes, repeat.template) for repeat in repeats]
        exact = np.concatenate(
            [
                add(repeat.at[:, :, None], template.exact[:, None]).reshape(len(repeat.at), -1)
                for repeat, template in zip(repeats, templates, strict=True)
            ],
            axis=1,
        )
        examples, numbers = distinct(varying(exact))
        numbers = numbers.astype(np.int32)
        tiles = np.empty((sum(repeat.size for repeat in repeats), shapes.width), np.int64)
        self._copies: list[_Copies] = []
        vertex = 0
        tile = 0
        for repeat, template in zip(repeats, templates, strict=True):
            own = template.lattice.tiles
            count = repeat.at.shape[1]
            each = template.exact.shape[1]
            vertices = numbers[vertex : vertex + count * each].reshape(count, each)
            tiles[tile : tile + count * len(own)] = np.where(own < 0, -1, vertices[:, own]).reshape(-1, shapes.width)
            self._copies.append(_Copies(template, vertices, tile + len(own) * np.arange(count)))
            vertex = vertex + count * each
            tile = tile + count * len(own)
        first = templates[0].lattice
        super().__init__(
            n=facts.n,
            space=first.space,
            origin=first.origin,
            exact=shapes.with_halves(exact[:, examples])[1],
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
        keys = self._gathered(lambda copies: _keys(copies.vertices[:, copies.template.inner_edges]))
        keys = np.append(keys, _keys(self._seams.edges))
        return _sorted_pairs(keys)

    @functools.cached_property
    def neighbors(self) -> Array:
        inner = self._gathered(
            lambda copies: _keys(copies.first_tiles[:, None, None] + copies.template.lattice.neighbors)
        )
        across = np.sort(_keys(self._seams.neighbors))
        return _sorted_pairs(np.append(inner, across[np.diff(across, prepend=-1) != 0]))

    @functools.cached_property
    def boundary(self) -> Array:
        flags = np.zeros(self.exact.shape[1], bool)
        flags[self._seams.outline] = True
        return flags
