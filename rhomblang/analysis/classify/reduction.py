"""Making a complex small, without changing its homology or what substitution does to that.

A spanning tree is shrunk to a point. Then each face that has some edge just once is used to say what that edge equals,
and both are dropped. All of it is in whole numbers, so the result holds modulo every prime too.
"""

from __future__ import annotations

import heapq
from collections import defaultdict
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse
from scipy.sparse import csgraph

from rhomblang.analysis.classify.complex import CellComplex
from rhomblang.analysis.exact.bounds import Budget, Unbounded
from rhomblang.analysis.exact.collars import TooThin
from rhomblang.analysis.exact.modules import span
from rhomblang.model.numbers.columns import Array, distinct, magnitude

MAX_CELLS = 700
# Sums of millions of such numbers still fit in a machine word.
_LARGEST = 2**20


class Reduced(NamedTuple):
    """A complex with one vertex. Each matrix has a row for each cell: its boundary, or its image."""

    boundaries: Array
    on_faces: Array
    on_edges: Array


class _Cancelled(NamedTuple):
    """A face and an edge that were dropped. The edge `equals` a sum of others, and the face was `added` to others."""

    face: int
    edge: int
    equals: dict[int, int]
    added: dict[int, int]


def _cancel(boundaries: Any) -> tuple[dict[int, dict[int, int]], list[_Cancelled]]:
    """Cancel cells, and return the faces that are left, with their boundaries, and the steps that were taken.

    Short boundaries go first.
    """
    rows = boundaries.tolil()
    faces = {face: dict(zip(*row, strict=True)) for face, row in enumerate(zip(rows.rows, rows.data, strict=True))}
    having: dict[int, set[int]] = defaultdict(set)
    for face, boundary in faces.items():
        for edge in boundary:
            having[edge].add(face)
    waiting = sorted((len(boundary), face) for face, boundary in faces.items())
    steps = []
    work = Budget(20_000_000, "steps in cancelling cells")
    while waiting:
        length, face = heapq.heappop(waiting)
        units = [edge for edge, count in faces.get(face, {}).items() if abs(count) == 1]
        if not units or length != len(faces[face]):
            continue
        edge = min(units, key=lambda edge: len(having[edge]))
        boundary = faces.pop(face)
        for own in boundary:
            having[own].discard(face)
        added = {other: -faces[other][edge] * boundary[edge] for other in having[edge]}
        work.spend(len(added) * length)
        for other, times in added.items():
            for own, count in boundary.items():
                if total := faces[other].get(own, 0) + times * count:
                    faces[other][own] = total
                    having[own].add(other)
                else:
                    del faces[other][own]
                    having[own].discard(other)
            heapq.heappush(waiting, (len(faces[other]), other))
        sign = boundary.pop(edge)
        steps.append(_Cancelled(face, edge, {own: -sign * count for own, count in boundary.items()}, added))
    return faces, steps


def _spread(count: int, kept: list[int], sums: list[tuple[int, dict[int, int]]]) -> Array:
    """Return a row for each cell, in terms of those that were kept.

    Each of the others is a sum of ones dropped after it.
    """
    if len(kept) > MAX_CELLS:
        raise Unbounded(f"{MAX_CELLS} cells after cancelling")
    rows = np.zeros((count, len(kept)), np.int32)
    rows[kept, np.arange(len(kept))] = 1
    for cell, terms in reversed(sums):
        if max(map(abs, terms.values()), default=0) > _LARGEST:
            raise Unbounded(f"{_LARGEST:,} for a coefficient")
        rows[cell] = row = np.array(list(terms.values()), np.int64) @ rows[list(terms)]
        if magnitude(row) > _LARGEST:
            raise Unbounded(f"{_LARGEST:,} for a coefficient")
    return rows


def _tree(ends: Array) -> list[tuple[int, int, int, int]]:
    """List each vertex but the first, after the one that it is reached from: those two, their edge, and its sign."""
    count = int(ends.max()) + 1
    edges = {}
    for edge, (tail, head) in enumerate(ends.T.tolist()):
        edges[tail, head] = (edge, 1)
        edges[head, tail] = (edge, -1)
    graph = sparse.csr_array((np.ones(ends.shape[1]), tuple(ends)), (count, count))
    order, before = (own.tolist() for own in csgraph.breadth_first_order(graph, 0, directed=False))
    return [(vertex, before[vertex], *edges[before[vertex], vertex]) for vertex in order[1:]]


def _edge_images(whole: CellComplex, edge_rows: Array, boundaries: Array) -> Array:
    """Return what each edge becomes. That must be the same on whichever face it is, but for the boundaries of faces."""
    edges, examples = np.unique(whole.path_edges, return_index=True)
    assert len(edges) == len(edge_rows)
    differences = whole.paths - whole.paths[examples[whole.path_edges]]
    known = span(boundaries.T)
    for start in range(0, differences.shape[0], 20_000):
        found = (differences[start : start + 20_000] @ edge_rows).T
        found = found[:, found.any(axis=0)]
        if found.size and not np.array_equal(span(np.hstack([known, found[:, distinct(found)[0]]])), known):
            raise TooThin
    images: Array = whole.paths[examples] @ edge_rows
    return images


def reduced(whole: CellComplex) -> Reduced:
    """Remove the cells that cancel, or raise TooThin if substitution is not well defined on the complex."""
    tree = _tree(whole.ends)
    face_count, edge_count = whole.boundaries.shape
    is_free = np.ones(edge_count, bool)
    is_free[[edge for _, _, edge, _ in tree]] = False
    free = whole.boundaries.multiply(is_free).tocsr()
    free.eliminate_zeros()
    faces, steps = _cancel(free)
    is_free[[step.edge for step in steps]] = False
    edges = np.flatnonzero(is_free).tolist()
    edge_rows = _spread(edge_count, edges, [(step.edge, step.equals) for step in steps])
    face_rows = _spread(face_count, list(faces), [(step.face, step.added) for step in steps])
    boundaries = np.array([[own.get(edge, 0) for edge in edges] for own in faces.values()], np.int64)
    images = _edge_images(whole, edge_rows, boundaries)
    # An edge that is kept stands for a loop: out along the tree to its tail, and back from its head.
    to_vertices = np.zeros((len(tree) + 1, len(edges)), np.int64)
    for vertex, before, edge, sign in tree:
        to_vertices[vertex] = to_vertices[before] + sign * images[edge]
    tails, heads = whole.ends[:, edges]
    on_faces = (whole.children[:, list(faces)].T @ face_rows).T
    return Reduced(boundaries, on_faces, to_vertices[tails] + images[edges] - to_vertices[heads])
