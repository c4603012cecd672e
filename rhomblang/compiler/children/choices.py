"""The different dissections of a tile, in the order that `choice` numbers them.

A search gives arrangements of outlines. In each, a child may have several poses: other turns, mirror images
or prototiles with the same outline. Two choices differ if they grow into different tiles. All arrangements
come first, each with its first poses, and then the other poses. The order is part of the language.
"""

from __future__ import annotations

import contextlib
import itertools
from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Any, NamedTuple

import attrs
import numpy as np

from rhomblang.compiler.statements import Statements
from rhomblang.compiler.values import Names, whole_number
from rhomblang.errors import Diagnostic, RuleError, counted
from rhomblang.language.syntax import Statement
from rhomblang.model.numbers.columns import Array, by_value
from rhomblang.model.numbers.tolerances import POINT_STEP, snapped

MAX_CHOICES = 60
_MOST_COMPARED = 600
_MOST_GROWN = 3000
_DEEPEST = 4


class GaveUp(Exception):
    """The bound on a search was reached."""


class Pose(NamedTuple):
    """A prototile carried by z → at + turn·z into its enlarged parent. `exact` is the searcher's own record of that."""

    kind: int
    turn: complex
    at: complex
    exact: Any = None


Arrangement = list[list[Pose]]
# Gives a prototile's arrangements, within a share of the search's bound.
Search = Callable[[int, float], Iterator[Arrangement]]


class _Tiles(NamedTuple):
    """Many poses, as arrays."""

    kinds: Array
    turns: Array
    ats: Array

    @staticmethod
    def of(poses: Sequence[Pose]) -> _Tiles:
        kinds, turns, ats, _ = zip(*poses, strict=True)
        return _Tiles(np.array(kinds), np.array(turns), np.array(ats))


def _symmetries(corners: Array, *, mirror: bool) -> Iterator[tuple[complex, complex]]:
    """Yield the turn and the shift of each way to lay a polygon, or its reflection, on itself."""
    own = corners[::-1].conj() if mirror else corners
    for first in range(len(corners)):
        target = np.roll(corners, -first)
        turn = complex(np.sign(np.vdot(own - own.mean(), target - target.mean())))
        at = complex(target.mean() - turn * own.mean())
        if np.abs(at + turn * own - target).max() < POINT_STEP:
            yield turn, at


@attrs.frozen(kw_only=True)
class Silhouettes:
    """What the prototiles look like, by kind. If the rule has mirrors, `images` has the kind of each one's image."""

    corners: Sequence[Array]
    labels: Sequence[str]
    images: Sequence[int]
    inflation: float

    def signature(self, root: int, poses: Mapping[int, Sequence[Pose]]) -> bytes:
        """Return a digest of the types and outlines of the tiles of the first generations from a prototile, in no
        order.
        """
        families = {kind: _Tiles.of(own) for kind, own in poses.items() if own}
        for kind, family in list(families.items()) if self.images else ():
            families[self.images[kind]] = _Tiles(
                np.array(self.images)[family.kinds], family.turns.conj(), family.ats.conj()
            )
        tiles = _Tiles.of([Pose(root, 1 + 0j, 0j)])
        generations: list[bytes] = []
        for _ in range(_DEEPEST):
            parents = [(families[kind], rows) for kind, rows in by_value(tiles.kinds) if kind in families]
            count = sum(len(family.kinds) * len(rows) for family, rows in parents)
            if not parents or (generations and count > _MOST_GROWN):
                break
            parts = [self._children(tiles, rows, family) for family, rows in parents]
            tiles = _Tiles(*map(np.concatenate, zip(*parts, strict=True)))
            generations.append(self._digest(tiles, self._polygons(tiles)))
        return b"".join(generations)

    def layout(self, parent: int, poses: Sequence[Pose]) -> bytes:
        """Return a digest that dissections share if their outlines and types agree, up to a turn or a reflection of the
        parent.
        """
        tiles = _Tiles.of(poses)
        corners = self.corners[parent] * self.inflation
        digests = []
        for mirror in (False, True):
            for turn, at in _symmetries(corners, mirror=mirror):
                polygons = [at + turn * (z.conj() if mirror else z) for z in self._polygons(tiles)]
                digests.append(self._digest(tiles, polygons))
        return min(digests)

    def _children(self, tiles: _Tiles, rows: Array, family: _Tiles) -> _Tiles:
        turns = tiles.turns[rows]
        ats = self.inflation * tiles.ats[rows, None]
        return _Tiles(
            np.tile(family.kinds, len(rows)),
            np.outer(turns, family.turns).ravel(),
            (ats + np.outer(turns, family.ats)).ravel(),
        )

    def _polygons(self, tiles: _Tiles) -> list[Array]:
        """Return a table of polygons for each kind."""
        return [
            tiles.ats[rows, None] + np.outer(tiles.turns[rows], self.corners[kind])
            for kind, rows in by_value(tiles.kinds)
        ]

    def _digest(self, tiles: _Tiles, polygons: Sequence[Array]) -> bytes:
        """Return one number for each tile, from its type, its middle and the moments of its corners."""
        keys = []
        for (kind, _), corners in zip(by_value(tiles.kinds), polygons, strict=True):
            middles = corners.mean(axis=1)
            arms = corners - middles[:, None]
            moments = (arms**2 + arms**3 + arms**4 / 7).mean(axis=1)
            keys.append(middles + moments / np.pi + np.e * self.labels.index(self.labels[kind]))
        return np.sort(snapped(np.concatenate(keys), POINT_STEP) + 0j).tobytes()


@attrs.frozen(kw_only=True)
class SearchedTile:
    """A prototile whose children were left to the compiler.

    `context` has the children of every prototile as they stood when this one's turn came to be chosen, which for
    itself and for later ones are the first that were found.
    """

    kind: int
    statement: Statement
    search: Search
    silhouettes: Silhouettes
    context: Mapping[int, Sequence[Pose]]

    @property
    def name(self) -> str:
        return self.statement.name.text if self.statement.name else ""

    def numbered(self, number: int, choice: Statement) -> list[Pose]:
        found, complete = self.first_few(number)
        if len(found) < number:
            bound = "" if complete else " that the search found within its bound"
            message = f"`{self.name}` has only {counted(len(found), 'dissection')}{bound}"
            raise RuleError(message, "`rhomblang sheet --choices` draws them", choice.value_span)
        return found[-1]

    def first_few(self, most: int, effort: float = 1) -> tuple[list[list[Pose]], bool]:
        """Return up to so many choices, and whether there are certainly no more."""
        found = []
        with contextlib.suppress(GaveUp):
            for poses in self._distinct(effort):
                found.append(poses)
                if len(found) == most:
                    return found, False
            return found, True
        return found, False

    def _distinct(self, effort: float) -> Iterator[list[Pose]]:
        first = list(self.context[self.kind])
        yield first
        compared = 0

        def signature(poses: Sequence[Pose]) -> bytes:
            nonlocal compared
            compared += 1
            if compared > _MOST_COMPARED * max(effort, 0.25):
                raise GaveUp
            return self.silhouettes.signature(self.kind, {**self.context, self.kind: poses})

        seen = {signature(first)}
        for poses in self._candidates(effort, signature):
            if (mark := signature(poses)) not in seen:
                seen.add(mark)
                yield list(poses)

    def _candidates(self, effort: float, signature: Callable[[Sequence[Pose]], bytes]) -> Iterator[Sequence[Pose]]:
        arrangements = []
        complete = False
        with contextlib.suppress(GaveUp):
            for arrangement in self.search(self.kind, effort):
                arrangements.append(arrangement)
                yield [poses[0] for poses in arrangement]
            complete = True
        for arrangement in arrangements:
            yield from itertools.product(*_that_matter(arrangement, signature))
        if not complete:
            raise GaveUp


@attrs.frozen(kw_only=True)
class Choices:
    """The children that were settled on for each searched prototile. `chosen` are those that have a `choice` line."""

    poses: Mapping[int, Sequence[Pose]]
    searched: Mapping[int, SearchedTile]
    chosen: frozenset[int]

    def warnings(self) -> list[Diagnostic]:
        """Return a warning for each prototile that was left to the compiler, though a quick search finds another
        dissection.
        """
        undecided = [tile for kind, tile in self.searched.items() if kind not in self.chosen][:20]
        return [
            Diagnostic(
                f"`{tile.name}` has more than one dissection, and this is the first",
                f"`rhomblang sheet --choices` draws them, and `choice {tile.name} = K` picks one",
                tile.statement.span,
            )
            for tile in undecided
            if len(tile.first_few(2, effort=0.25 / len(undecided))[0]) > 1
        ]


def choose(
    statements: Statements,
    silhouettes: Silhouettes,
    search: Search,
    *,
    written: Mapping[int, Sequence[Pose]],
    firsts: Mapping[int, Sequence[Pose]],
) -> Choices:
    """Start from the first dissection of each searched prototile, and follow the file's `choice` lines."""
    tiles = statements.every("tile")
    names = Names("tile", (tile.name.text for tile in tiles if tile.name))
    wanted: dict[int, tuple[int, Statement]] = {}
    for statement in statements.every("choice"):
        with statements.mistakes.noted():
            assert statement.name is not None
            wanted[names.find(statement.name)] = whole_number(statement, 1, MAX_CHOICES), statement
    for kind, (_, statement) in wanted.items():
        if kind not in firsts:
            statements.warn("this `choice` has no effect", "the tile's children are written out", statement.span)
    poses = {**written, **firsts}
    searched = {}
    for kind in sorted(firsts):
        searched[kind] = SearchedTile(
            kind=kind, statement=tiles[kind], search=search, silhouettes=silhouettes, context=dict(poses)
        )
        if kind in wanted:
            with statements.mistakes.noted():
                poses[kind] = searched[kind].numbered(*wanted[kind])
    return Choices(poses={kind: poses[kind] for kind in firsts}, searched=searched, chosen=frozenset(wanted))


def _that_matter(arrangement: Arrangement, signature: Callable[[Sequence[Pose]], bytes]) -> Arrangement:
    """Return the arrangement without the poses that change nothing, even on their own."""
    firsts = [poses[0] for poses in arrangement]
    unchanged = signature(firsts)
    kept = []
    for place, poses in enumerate(arrangement):
        marks = {unchanged: poses[0]}
        for pose in poses[1:]:
            marks.setdefault(signature([*firsts[:place], pose, *firsts[place + 1 :]]), pose)
        kept.append(list(marks.values()))
    return kept
