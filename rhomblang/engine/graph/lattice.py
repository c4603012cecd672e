"""A patch as a graph. Vertices are matched by their exact coordinates, never by a tolerance."""

from __future__ import annotations

import functools
import math
from typing import NamedTuple

import numpy as np

from rhomblang.engine.graph.junctions import split_sides
from rhomblang.engine.supertiles.outline import Outline
from rhomblang.engine.tiles.shapes import Shapes
from rhomblang.errors import Unavailable
from rhomblang.model.numbers.columns import Array, add, components, distinct, group, ranges, run_sums, varying
from rhomblang.model.numbers.geometry import following
from rhomblang.model.numbers.ring import Ring
from rhomblang.model.numbers.space import Space
from rhomblang.model.numbers.tolerances import HAIR
from rhomblang.model.placed import Placed


class SidesByEdge(NamedTuple):
    """The sides of all tiles, sorted by the edge that they lie on. One with corners on it counts as several."""

    # The two vertices of each edge.
    edges: Array
    # For each side: its place in the flattened `tiles`, and 1 if it runs from its edge's first vertex, or else −1.
    places: Array
    senses: Array
    # Where the sides of each edge begin.
    starts: Array


def shared_corners(shapes: Shapes, tiles: Placed) -> tuple[Array, Array]:
    """Return each different corner once, in the engine's points, and a row of their numbers for each tile."""
    codes, which = np.unique(tiles.code, return_inverse=True)
    corners = add(tiles.at[:, :, None], shapes.exact_corners(codes)[:, which]).reshape(shapes.space.degree, -1)
    examples, numbers = distinct(varying(corners))
    real = np.arange(shapes.width) < shapes.corner_count[shapes.kinds(tiles.code), None]
    return corners[:, examples], np.where(real, numbers.reshape(real.shape), -1)


class Lattice:
    """`exact` has a column for each vertex, relative to `origin`.

    `tiles` has a row of vertex numbers for each tile, filled up with −1.
    """

    def __init__(
        self,
        *,
        n: int,
        space: Space,
        origin: Array,
        exact: Array,
        tiles: Array,
        weights: Array,
        corners_on_sides: bool,
        has_internal: bool,
    ) -> None:
        self.n = n
        self.space = space
        self.origin = origin
        self.exact = exact
        self.tiles = tiles
        self.weights = weights
        # Whether a corner may lie on a neighbour's side, and whether Galois conjugates mean anything.
        self.corners_on_sides = corners_on_sides
        self.has_internal = has_internal

    @staticmethod
    def of(n: int, shapes: Shapes, tiles: Placed, origin: Array) -> Lattice:
        corners, numbers = shared_corners(shapes, tiles)
        space, exact = shapes.with_halves(corners)
        return Lattice(
            n=n,
            space=space,
            origin=shapes.with_halves(origin)[1][:, 0],
            exact=exact,
            tiles=numbers,
            weights=tiles.weight,
            corners_on_sides=shapes.corners_on_sides,
            has_internal=shapes.has_internal,
        )

    def without_straight_corners(self) -> Lattice:
        """Return the lattice in which each tile has its true corners only.

        A vertex that stays for one tile splits the others' sides.
        """
        counts = (self.tiles >= 0).sum(axis=1, keepdims=True)
        corners = self.corners()
        leaving = np.sign(following(corners) - corners)
        arriving = np.take_along_axis(leaving, (np.arange(corners.shape[1]) - 1) % counts, axis=1)
        true = (self.tiles >= 0) & (np.abs(leaving - arriving) > HAIR)
        if true.sum() == counts.sum():
            return self
        kept, numbers = np.unique(self.tiles[true], return_inverse=True)
        counts = true.sum(axis=1, keepdims=True)
        tiles = np.full((len(counts), counts.max()), -1)
        tiles[np.arange(tiles.shape[1]) < counts] = numbers
        return Lattice(
            n=self.n,
            space=self.space,
            origin=self.origin,
            exact=self.exact[:, kept],
            tiles=tiles,
            weights=self.weights,
            corners_on_sides=True,
            has_internal=self.has_internal,
        )

    @functools.cached_property
    def points(self) -> Array:
        return self.space.nearest_floats(self.exact)

    @functools.cached_property
    def closed_tiles(self) -> Array:
        """`tiles`, filled up with each tile's first vertex."""
        return np.where(self.tiles < 0, self.tiles[:, :1], self.tiles)

    def _sides_in_turn(self) -> tuple[Array, Array, Array]:
        """Return the sides round each tile, cut at the corners that lie on them: their tails, heads, and places in
        `tiles`.
        """
        real = self.tiles >= 0
        tails = self.tiles[real]
        heads = np.roll(self.closed_tiles, -1, axis=1)[real]
        owners = np.flatnonzero(real)
        if self.corners_on_sides:
            tails, heads, whole = split_sides(self.points, tails, heads)
            owners = owners[whole]
        return tails, heads, owners

    def faces(self) -> tuple[Array, Array]:
        """Return the vertices round each tile in turn, with those that lie on its sides, and how many each tile has."""
        tails, _, owners = self._sides_in_turn()
        return tails, np.bincount(owners // self.tiles.shape[1], minlength=len(self.tiles))

    @functools.cached_property
    def sides_by_edge(self) -> SidesByEdge:
        tails, heads, owners = self._sides_in_turn()
        low, high = np.minimum(tails, heads), np.maximum(tails, heads)
        order, starts = group([low, high])
        edges = np.column_stack([low[order[starts]], high[order[starts]]])
        return SidesByEdge(edges, owners[order], np.where(tails < heads, 1, -1).astype(np.int8)[order], starts)

    @property
    def has_split_sides(self) -> bool:
        return self.corners_on_sides and len(self.sides_by_edge.places) > int((self.tiles >= 0).sum())

    @functools.cached_property
    def edges(self) -> Array:
        return self.sides_by_edge.edges

    def net_sides(self, weights: Array) -> Array:
        """Return how often each edge is in the outline of these multiples of the tiles, from its lower vertex."""
        _, owners, senses, starts = self.sides_by_edge
        return run_sums(weights[owners // self.tiles.shape[1]] * senses, starts)

    def outline(self, weights: Array) -> Outline:
        net = self.net_sides(weights)
        tails, heads = self.points[self.edges[net != 0].T]
        return Outline(tails, heads, net[net != 0])

    def corners(self, tiles: Array | slice = slice(None)) -> Array:
        corners: Array = self.points[self.closed_tiles[tiles]]
        return corners

    def contacts(self) -> tuple[Array, Array]:
        """Return the two sides that share each edge, as places in the flattened `tiles`."""
        _, sides, _, starts = self.sides_by_edge
        counts = np.diff(starts, append=len(sides))
        places = np.arange(len(sides))
        later, earlier = ranges(places + 1, np.repeat(starts + counts, counts) - places - 1)
        return sides[earlier], sides[later]

    @functools.cached_property
    def neighbors(self) -> Array:
        one, other = (sides // self.tiles.shape[1] for sides in self.contacts())
        low, high = np.minimum(one, other), np.maximum(one, other)
        order, firsts = group([low, high])
        return np.column_stack([low[order[firsts]], high[order[firsts]]])

    def largest_part(self) -> Array:
        """Say which tiles are in the largest set that hangs together by edges. Among equals, the first."""
        leaders = components(len(self.tiles), self.neighbors)
        largest: Array = leaders == np.bincount(leaders, minlength=1).argmax()
        return largest

    @functools.cached_property
    def degrees(self) -> Array:
        return np.bincount(self.edges.ravel(), minlength=self.exact.shape[1])

    @functools.cached_property
    def boundary(self) -> Array:
        flags = np.zeros(self.exact.shape[1], bool)
        flags[self.edges[self.net_sides(self.weights) != 0]] = True
        return flags

    @functools.cached_property
    def internal(self) -> Array:
        """The Galois conjugates of each vertex's true position, as x and y in turn."""
        if not self.has_internal or not isinstance(self.space, Ring):
            hint = "it needs points that are sums of roots of unity, and supertiles that are similar to their tiles"
            raise Unavailable("this tiling has no internal space of Galois conjugates", hint)
        powers = [j for j in range(2, self.n) if math.gcd(j, 2 * self.n) == 1]
        images = np.empty((self.exact.shape[1], len(powers)), complex)
        for column, power in enumerate(powers):
            shift = self.space.conjugate_floats(self.origin[:, None], power)
            images[:, column] = self.space.conjugate_floats(self.exact, power) + shift
        return images.view(float)


def pairs(points: Array) -> Array:
    """Return complex numbers as (x, y) along a new last axis."""
    return np.stack([points.real, points.imag], axis=-1)
