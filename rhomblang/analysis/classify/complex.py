"""Anderson and Putnam's complex of collared tiles, and what substitution does to it.

It has a face for each collared tile, a vertex for each label of a vertex, and an edge for each stretch between two
labels. A face goes to the sum of its children. An edge goes to a path between the expansions of its ends. Any path
will do, since two of them differ by the boundaries of faces. So there is no need to follow a ragged outline.
"""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np
from scipy import sparse
from scipy.sparse import csgraph

from rhomblang.analysis.exact.collars import Collars, Divided, TooThin
from rhomblang.analysis.exact.contacts import following_rows
from rhomblang.analysis.exact.registry import Registry
from rhomblang.analysis.exact.table import ClassTiles, TileTable
from rhomblang.model.numbers.columns import Array, add, transform
from rhomblang.model.progress import Progress


class CellComplex(NamedTuple):
    """`ends` has the tail and the head of each edge. The rest are sparse matrices of integers.

    `boundaries` has a row of edges for each face, and `children` a row of faces. There is a row of `paths` for each
    time that an edge occurs on a face: what it becomes there. `path_edges` says which edge that is.
    """

    ends: Array
    boundaries: Any
    children: Any
    paths: Any
    path_edges: Array


class _Entries(NamedTuple):
    """Of a sparse matrix."""

    rows: Array
    columns: Array
    values: Array


def _matrix(parts: list[_Entries], shape: tuple[int, int]) -> Any:
    rows, columns, values = map(np.concatenate, zip(*parts, strict=True))
    matrix = sparse.csr_array((values.astype(np.int64), (rows, columns)), shape)
    matrix.eliminate_zeros()
    return matrix


class _Builder:
    def __init__(self, table: TileTable, coronas: int) -> None:
        self._table = table
        self._collars = Collars(table, coronas)
        # The labels of an edge's ends, and the vector between them.
        self._edges = Registry(2 + table.rank)

    def _numbered_edges(self, tails: Array, heads: Array, vectors: Array) -> tuple[Array, Array]:
        """Number the edges, each with a sign.

        An edge runs the way in which the first of its coordinates that is not 0 rises.
        """
        signs = np.sign(vectors[(vectors != 0).argmax(axis=0), np.arange(len(tails))]).astype(np.int8)
        ends = np.where(signs > 0, [tails, heads], [heads, tails])
        return self._edges.number(np.vstack([ends, vectors * signs])), signs

    def _images(self, divided: Divided, outlines: ClassTiles) -> Array:
        """Return the vertex that each one on some faces becomes."""
        meeting = divided.meeting
        vertices = Registry(1 + self._table.rank)
        owners = np.zeros(len(meeting.contacts.complete), int)
        owners[meeting.contacts.tail] = meeting.tiles.owner[meeting.contacts.tile]
        rows = np.argsort(vertices.number(np.vstack([owners, meeting.points])))
        found = vertices.find(np.vstack([outlines.owner, transform(self._table.expansion, outlines.at)]))
        if (found < 0).any() or (divided.labels.vertices[rows[found]] < 0).any():
            raise TooThin
        images: Array = rows[found]
        return images

    def _paths_to(self, divided: Divided, targets: Array, sources: Array) -> _Entries:
        """Find a path to each of some vertices from the one source in its patch, along edges that have labels."""
        contacts = divided.meeting.contacts
        points = divided.meeting.points
        labels = divided.labels.vertices
        usable = (labels[contacts.tail] >= 0) & (labels[contacts.head] >= 0)
        links = contacts.tail[usable], contacts.head[usable]
        graph = sparse.csr_array((np.ones(len(links[0])), links), (len(labels), len(labels)))
        distances, before, _ = csgraph.dijkstra(
            graph, indices=sources, return_predecessors=True, unweighted=True, min_only=True
        )
        if np.isinf(distances[targets]).any():
            raise TooThin
        rows = np.arange(len(targets))
        here = targets
        steps = []
        while len(rows):
            rows = rows[before[here] >= 0]
            here = here[before[here] >= 0]
            steps.append((rows, before[here], here))
            here = before[here]
        rows, tails, heads = map(np.concatenate, zip(*steps, strict=True))
        return _Entries(
            rows, *self._numbered_edges(labels[tails], labels[heads], add(points[:, heads], -points[:, tails]))
        )

    def build(self, progress: Progress) -> CellComplex:
        children = list[_Entries]()
        paths = list[_Entries]()
        image_labels = []
        done = 0
        for divided in self._collars.divide_all(progress):
            parents = divided.meeting.tiles.owner[divided.own]
            outlines = ClassTiles.joined(self._collars.outlines)
            children.append(_Entries(parents, divided.numbers, np.ones(len(parents))))
            outlines = outlines.only(slice(done, np.searchsorted(outlines.owner, parents.max(), "right")))
            images = self._images(divided, outlines)
            found = self._paths_to(divided, images, images[np.diff(outlines.owner, prepend=-1) > 0])
            paths.append(found._replace(rows=found.rows + done))
            image_labels.append(divided.labels.vertices[images])
            done += outlines.size
        labels, at, faces = ClassTiles.joined(self._collars.outlines)
        _, examples, alike = np.unique(labels, return_index=True, return_inverse=True)
        if ((own := np.concatenate(image_labels)) != own[examples[alike]]).any():
            raise TooThin
        following = following_rows(np.bincount(faces))
        count = len(self._collars)
        edges, signs = self._numbered_edges(labels, labels[following], add(at[:, following], -at))
        to_vertices = _matrix(paths, (len(labels), len(self._edges)))
        return CellComplex(
            ends=np.unique(self._edges.vectors[:2], return_inverse=True)[1].reshape(2, -1),
            boundaries=_matrix([_Entries(faces, edges, signs)], (count, len(self._edges))),
            children=_matrix(children, (count, count)),
            paths=(to_vertices[following] - to_vertices).multiply(signs[:, None]).tocsr(),
            path_edges=edges,
        )


def complex_of(table: TileTable, coronas: int, progress: Progress) -> CellComplex:
    """Build the complex of collared tiles, or raise TooThin if more coronas are needed."""
    return _Builder(table, coronas).build(progress)
