"""Collared tiles: tiles that are told apart by what lies round them, to a depth of so many coronas.

Labels are built up a corona at a time. A vertex is labelled by the tiles at it, with their labels so far, and then a
tile by the labels of all the vertices on it. So one corona is all the tiles that touch. A label is −1 where the patch
does not reach far enough to tell.

In a primitive rule, all collared tiles descend from any one. So they are found by dividing each with its collar.
"""

from __future__ import annotations

import contextlib
from collections.abc import Callable, Iterator
from typing import NamedTuple, TypeVar

import numpy as np
from scipy import sparse

from rhomblang.analysis.exact.bounds import Budget, Inapplicable, Unbounded
from rhomblang.analysis.exact.contacts import Contacts
from rhomblang.analysis.exact.registry import Registry, SetRegistry
from rhomblang.analysis.exact.table import ClassTiles, TileTable
from rhomblang.model.numbers.columns import Array, add, distinct, narrow
from rhomblang.model.numbers.tolerances import SLACK
from rhomblang.model.progress import Progress, unwatched

MAX_COLLARED = 60_000
MAX_CORONAS = 4
_MOST_EXAMINED = 5_000_000
_AT_ONCE = 150_000
_Found = TypeVar("_Found")


class TooThin(Exception):
    """The children of a collar do not surround those of its tile. That happens where supertiles are ragged."""


class Meeting(NamedTuple):
    """Some patches, how their tiles meet, and their vertices."""

    tiles: ClassTiles
    contacts: Contacts
    points: Array

    @staticmethod
    def of(table: TileTable, tiles: ClassTiles) -> Meeting:
        return Meeting(tiles, *table.contacts(tiles))

    def places(self, rows: Array | slice) -> Array:
        """Return where the tails of some stretches are, from their own tiles' points."""
        return add(self.points[:, self.contacts.tail[rows]], -self.tiles.at[:, self.contacts.tile[rows]])

    def around(self, centers: Array, coronas: int) -> ClassTiles:
        """Return a patch for each of some tiles, which is at its origin."""
        contacts = self.contacts
        count = self.tiles.size
        touches = sparse.csr_array((np.ones(len(contacts.tile), bool), (contacts.tile, contacts.tail)))
        reached = sparse.csr_array(
            (np.ones(len(centers), bool), (np.arange(len(centers)), centers)), (len(centers), count)
        )
        for _ in range(coronas):
            reached = reached @ touches @ touches.T
        owner, rows = reached.tocsr().nonzero()
        at = add(self.tiles.at[:, rows], -self.tiles.at[:, centers[owner]])
        return ClassTiles(self.tiles.classes[rows], narrow(at), owner.astype(np.int64))


class Labels(NamedTuple):
    vertices: Array
    tiles: Array


class Labeller:
    """Gives the same labels to the same surroundings, in any patch."""

    def __init__(self, table: TileTable) -> None:
        self._places = Registry(table.rank)
        self._sets = SetRegistry()

    def coronas(self, meeting: Meeting) -> Iterator[Labels]:
        """Yield the labels for one corona, and then for two, without end."""
        contacts = meeting.contacts
        places = self._places.number(meeting.places(slice(None)))
        tiles = classes = meeting.tiles.classes
        while True:
            at_vertices = np.where(contacts.complete[contacts.tail], tiles[contacts.tile], -1)
            vertices = self._labelled(np.zeros(len(contacts.complete), int), contacts.tail, at_vertices, places)
            tiles = self._labelled(1 + classes, contacts.tile, vertices[contacts.tail], places)
            yield Labels(vertices, tiles)

    def _labelled(self, heads: Array, owners: Array, labels: Array, places: Array) -> Array:
        is_known = np.ones(len(heads), bool)
        is_known[owners[labels < 0]] = False
        rows = is_known[owners]
        return np.where(is_known, self._sets.number(heads, owners[rows], labels[rows], places[rows]), -1)


class Descendants(NamedTuple):
    """Those of some collared tiles, with those of their collars nearby. `own` marks the first sort."""

    tiles: ClassTiles
    own: Array
    parents: ClassTiles


def descendants_of(table: TileTable, patches: ClassTiles, steps: int, margin: float) -> Descendants:
    """Divide some patches so many times.

    Each patch has a tile at its origin. Tiles are kept if they may be within a margin of its descendants.
    """
    tiles = patches
    own = np.all(patches.at == 0, axis=0)
    parents = patches
    first = patches.owner.min()
    spread = max(np.abs(table.floats(table.children.at)).max(), abs(table.factor) * table.radius)
    for left in reversed(range(steps)):
        children, parent = table.divided(tiles)
        distances = np.abs(table.floats(children.at))
        own = own[parent]
        farthest = np.zeros(patches.owner.max() + 1 - first)
        np.maximum.at(farthest, children.owner[own] - first, distances[own])
        # Until the last step, each tile stands for descendants that may lie some way from it.
        slack = 2 * spread / (abs(table.factor) - 1) if left else 0
        kept = distances < farthest[children.owner - first] + margin / abs(table.factor) ** left + slack + SLACK
        parents = tiles.only(parent[kept])
        tiles = children.only(kept)
        own = own[kept]
    return Descendants(tiles, own, parents)


def batches(patches: ClassTiles, growth: float) -> Iterator[ClassTiles]:
    """Yield a few patches at a time, if each tile is to become so many."""
    starts = np.flatnonzero(np.diff(patches.owner, prepend=-1))
    cuts = starts[np.unique(starts * growth // _AT_ONCE, return_index=True)[1]].tolist()
    return (patches.only(slice(start, end)) for start, end in zip(cuts, [*cuts[1:], None], strict=True))


class Divided(NamedTuple):
    """The children of some collared tiles and their collars. Each patch's owner is the number of its collared tile.

    `own` are the rows of those tiles' own children, and `numbers` say which collared tiles these are.
    """

    meeting: Meeting
    labels: Labels
    own: Array
    numbers: Array


class Collars:
    """Collared tiles are numbered as `divide_all` meets them.

    `patches` then has each with its collar. `outlines` has the vertices on each in order, as tiles whose classes are
    the labels of those vertices.
    """

    def __init__(self, table: TileTable, coronas: int) -> None:
        self._table = table
        self._coronas = coronas
        self._labeller = Labeller(table)
        self._numbers = Registry(1)
        self._examined = Budget(_MOST_EXAMINED, "tiles examined")
        self._found = Budget(MAX_COLLARED, "collared tiles")
        self.patches: list[ClassTiles] = []
        self.outlines: list[ClassTiles] = []

    def __len__(self) -> int:
        return len(self._numbers)

    def _examine(self, tiles: ClassTiles) -> tuple[Meeting, Labels]:
        self._examined.spend(tiles.size)
        meeting = Meeting.of(self._table, tiles)
        if len(distinct([meeting.contacts.tail, meeting.contacts.head])[0]) < len(meeting.contacts.tail):
            raise Inapplicable("this rule's tiles overlap, so it makes no tiling")
        coronas = self._labeller.coronas(meeting)
        return meeting, [next(coronas) for _ in range(self._coronas)][-1]

    def _number(self, meeting: Meeting, labels: Labels, rows: Array) -> Array:
        known = len(self)
        numbers = self._numbers.number(labels.tiles[None, rows])
        new, examples = np.unique(numbers, return_index=True)
        centers = rows[examples[new >= known]]
        if len(centers):
            self._found.spend(len(centers))
            patches = meeting.around(centers, self._coronas)
            self.patches.append(patches._replace(owner=patches.owner + known))
            owners = np.full(meeting.tiles.size, -1)
            owners[centers] = new[new >= known]
            stretches = np.flatnonzero(owners[meeting.contacts.tile] >= 0)
            stretches = stretches[np.argsort(owners[meeting.contacts.tile[stretches]], kind="stable")]
            vertices = meeting.contacts.tail[stretches]
            owner = owners[meeting.contacts.tile[stretches]]
            self.outlines.append(ClassTiles(labels.vertices[vertices], meeting.places(stretches), owner))
        return numbers

    def _find_some(self) -> None:
        tiles = self._table.at_origin([0])
        while not len(self):
            self._examined.expect(int(self._table.child_counts[tiles.classes].sum()))
            tiles = self._table.divided(tiles)[0]
            meeting, labels = self._examine(tiles)
            self._number(meeting, labels, np.flatnonzero(labels.tiles >= 0))

    def divide_all(self, progress: Progress = unwatched) -> Iterator[Divided]:
        """Divide every collared tile, or raise TooThin if more coronas are needed."""
        self._find_some()
        done = 0
        table = self._table
        while done < len(self.patches):
            waiting = ClassTiles.joined(self.patches[done:])
            done = len(self.patches)
            for batch in batches(waiting, table.child_counts.mean() / 2):
                tiles, own, _ = descendants_of(table, batch, 1, 2 * table.radius * (self._coronas + 1))
                meeting, labels = self._examine(tiles)
                if (labels.tiles[own] < 0).any():
                    raise TooThin
                yield Divided(meeting, labels, np.flatnonzero(own), self._number(meeting, labels, np.flatnonzero(own)))
                progress(max(self._examined.share_used, self._found.share_used))


def with_fewest_coronas(work: Callable[[int], _Found]) -> _Found:
    """Do the work with one corona, and with one more each time that it raises TooThin."""
    for coronas in range(1, MAX_CORONAS + 1):
        with contextlib.suppress(TooThin):
            return work(coronas)
    raise Unbounded(f"{MAX_CORONAS} coronas in a collar")


def collared_tiles(table: TileTable) -> ClassTiles:
    """Return a patch for each collared tile, with as few coronas as will do."""

    def patches(coronas: int) -> ClassTiles:
        collars = Collars(table, coronas)
        for _ in collars.divide_all():
            pass
        return ClassTiles.joined(collars.patches)

    return with_fewest_coronas(patches)
