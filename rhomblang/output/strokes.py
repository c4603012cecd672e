"""Edges joined into few, long strokes, with little travel between them.

A stroke can end only where an odd number of edges meet. Joining those vertices in nearby pairs by
pen-up moves makes every degree even, and then one Euler tour draws everything with the fewest
strokes possible.
"""

from __future__ import annotations

import numpy as np

from rhomblang.model.columns import Array
from rhomblang.output.picture import Paths


def _snake(points: Array) -> Array:
    """An order that goes to and fro along narrow rows."""
    rows = np.floor(points.imag / 1.7 + 0.137)
    return np.lexsort((np.where(rows % 2, -points.real, points.real).round(6), rows))


def strokes(points: Array, edges: Array) -> Paths:
    order = _snake(points)
    degrees = np.bincount(edges.ravel(), minlength=len(points))
    moves = order[degrees[order] % 2 == 1].reshape(-1, 2)
    # Entries 2i and 2i + 1 are the two ends of edge i. Moves come after the edges that are drawn.
    ends = np.concatenate([edges, moves]).ravel()
    by_vertex = np.argsort(ends, kind="stable").tolist()
    stops = np.cumsum(np.bincount(ends, minlength=len(points)))
    unread, last = [0, *stops[:-1].tolist()], stops.tolist()
    vertex_of, used = ends.tolist(), bytearray(len(ends) // 2)
    drawn: list[int] = []
    for start in order.tolist():
        # Hierholzer's algorithm. The tour comes off the stack backwards, as the ends that it arrived by.
        tour, stack, vertex = [], [], start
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
    steps = np.array(drawn, np.int64)
    tails, heads = ends[steps], ends[steps ^ 1]
    begins = np.flatnonzero(tails != np.append(-1, heads[:-1]))
    vertices = np.insert(heads, begins, tails[begins])
    return Paths(points[vertices], np.diff(begins, append=len(steps)) + 1, closed=False)
