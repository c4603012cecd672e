"""Edges joined into few, long strokes, with little travel between them.

A stroke can end only where an odd number of edges meet. Joining those vertices in nearby pairs by
pen-up moves makes every degree even, and then one Euler tour draws everything with the fewest
strokes possible.
"""

from __future__ import annotations

import numpy as np

from rhomblang.drawing.picture import Paths
from rhomblang.model.numbers.columns import Array
from rhomblang.model.numbers.tolerances import POINT_STEP, TIE_PLACES, snapped

_MOST_SORTED = 8000


def _snake(points: Array, size: float) -> Array:
    """Return an order that goes to and fro along narrow rows."""
    rows = np.floor(points.imag / (1.7 * size) + 0.137)
    return np.lexsort((np.where(rows % 2, -points.real, points.real).round(TIE_PLACES), rows))


def strokes(points: Array, edges: Array, size: float) -> Paths:
    """Join edges into strokes that draw each once. `size` is about the width of a tile, here and below."""
    steps = _tour(points, edges, size)
    tails, heads = edges.ravel()[steps], edges.ravel()[steps ^ 1]
    begins = np.flatnonzero(tails != np.append(-1, heads[:-1]))
    vertices = np.insert(heads, begins, tails[begins])
    return Paths(points[vertices], np.diff(begins, append=len(steps)) + 1, closed=False)


def joined(paths: Paths, size: float) -> Paths:
    """Open paths, joined where their ends meet, in an order with little travel."""
    if not len(paths.counts):
        return paths
    ends = paths.ends().ravel()
    _, examples, numbers = np.unique(snapped(ends, POINT_STEP * size / 10), return_index=True, return_inverse=True)
    steps = _tour(ends[examples], numbers.reshape(-1, 2), size)
    begins = numbers[steps] != np.append(-1, numbers[steps ^ 1][:-1])
    # A path that carries on from the one before does not repeat the point that they share.
    toured = _picked(paths, steps // 2, backwards=steps % 2 == 1, skipped=~begins)
    counts = np.add.reduceat(toured.counts, np.flatnonzero(begins))
    return _nearest_first(Paths(toured.points, counts, closed=False), size)


def _picked(paths: Paths, which: Array, *, backwards: Array, skipped: Array | int = 0) -> Paths:
    """Return some paths in a new order, each perhaps backwards, and without so many of its first points."""
    counts: Array = paths.counts[which] - skipped
    senses = np.where(backwards, -1, 1)
    firsts = paths.starts[which] + backwards * (paths.counts[which] - 1) + senses * skipped
    # Each place is one on from the last, except at the start of a path. A running sum needs only one long array.
    places = np.repeat(senses, counts)
    places[np.cumsum(counts) - counts] = firsts - np.append(0, (firsts + senses * (counts - 1))[:-1])
    return Paths(paths.points[np.cumsum(places, out=places)], counts, closed=False)


def _nearest_first(paths: Paths, size: float) -> Paths:
    """Put the paths in an order with little travel.

    After each path comes the one with the nearest end. A tour of many paths is near enough to that already.
    """
    if len(paths.counts) > _MOST_SORTED:
        return paths
    ends = paths.ends().ravel()
    free = np.ones(len(ends), bool)
    # Sorted backwards from the bottom, where the cuts will begin.
    order = []
    pen = ends[_snake(ends, size)[0]]
    for _ in paths.counts:
        end = int(np.where(free, np.abs(ends - pen).round(TIE_PLACES), np.inf).argmin())
        order.append(end)
        pen = ends[end ^ 1]
        free[end] = False
        free[end ^ 1] = False
    backwards = np.array(order[::-1])
    return _picked(paths, backwards // 2, backwards=backwards % 2 == 0)


def _tour(points: Array, edges: Array, size: float) -> Array:
    """Return the edges in the order that they are drawn: 2i for edge i forwards, and 2i + 1 for it backwards."""
    order = _snake(points, size)
    degrees = np.bincount(edges.ravel(), minlength=len(points))
    moves = order[degrees[order] % 2 == 1].reshape(-1, 2)
    # Entries 2i and 2i + 1 are the two ends of edge i. Moves come after the edges that are drawn.
    ends = np.concatenate([edges, moves]).ravel()
    by_vertex = np.argsort(ends, kind="stable").tolist()
    stops = np.cumsum(np.bincount(ends, minlength=len(points)))
    unread = [0, *stops[:-1].tolist()]
    last = stops.tolist()
    vertex_of = ends.tolist()
    used = bytearray(len(ends) // 2)
    drawn: list[int] = []
    for start in order.tolist():
        # Hierholzer's algorithm. The tour comes off the stack backwards, as the ends that it arrived by.
        tour = []
        stack = []
        vertex = start
        while True:
            while unread[vertex] < last[vertex] and used[by_vertex[unread[vertex]] // 2]:
                unread[vertex] += 1
            if unread[vertex] < last[vertex]:
                end = by_vertex[unread[vertex]] ^ 1
                used[end // 2] = True
                stack.append(end)
                vertex = vertex_of[end]
            elif stack:
                tour.append(stack.pop())
                vertex = vertex_of[tour[-1] ^ 1]
            else:
                break
        first_move = next((place for place, end in enumerate(tour) if end >= 2 * len(edges)), 0)
        drawn += [end for end in tour[first_move:] + tour[:first_move] if end < 2 * len(edges)]
    return np.array(drawn, np.int64)
