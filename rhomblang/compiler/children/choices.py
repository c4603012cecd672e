"""The different dissections of a tile, in the order that `choice` numbers them.

A search gives arrangements of outlines. In each, a child may have several poses: other turns, mirror images
or prototiles with the same outline. Two choices differ if they grow into different tiles. All arrangements
come first, each with its first poses, and then the other poses. The order is part of the language.
"""

from __future__ import annotations

import contextlib
import itertools
from collections.abc import Callable, Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np

from rhomblang.compiler.statements import Statements
from rhomblang.compiler.values import Names, whole_number
from rhomblang.errors import Diagnostic, RuleError, counted
from rhomblang.language.syntax import Statement
from rhomblang.model.columns import Array, by_value
from rhomblang.model.tolerances import POINT_STEP, snapped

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


class Choices:
    """`corners` and `labels` cover the mirror images too, which follow the written prototiles in the same order."""

    def __init__(
        self, tiles: Sequence[Statement], corners: Sequence[Array], labels: Sequence[str], scale: float
    ) -> None:
        self.tiles, self.corners, self.labels, self.scale = tiles, corners, labels, scale
        self.poses: dict[int, list[Pose]] = {}
        # The searched prototiles, with the poses of the others when each was chosen.
        self.searched: dict[int, tuple[Search, dict[int, list[Pose]]]] = {}
        self.chosen: set[int] = set()

    def choose(self, statements: Statements, firsts: dict[int, list[Pose]], search: Search) -> None:
        """Start from the first dissection of each searched prototile, and follow the file's `choice` lines."""
        names = Names("tile", (tile.name.text for tile in self.tiles if tile.name))
        wanted: dict[int, tuple[int, Statement]] = {}
        for statement in statements.every("choice"):
            with statements.mistakes.noted():
                assert statement.name is not None
                wanted[names.find(statement.name)] = whole_number(statement, 1, MAX_CHOICES), statement
        self.poses |= firsts
        for kind, (_, statement) in wanted.items():
            if kind not in firsts:
                statements.warn("this `choice` has no effect", "the tile's children are written out", statement.span)
        for kind in sorted(firsts):
            self.searched[kind] = search, dict(self.poses)
            if kind in wanted:
                self.chosen.add(kind)
                with statements.mistakes.noted():
                    self.poses[kind] = self._numbered(kind, *wanted[kind])

    def _numbered(self, kind: int, number: int, statement: Statement) -> list[Pose]:
        found, complete = self.first_few(kind, number)
        if len(found) < number:
            bound = "" if complete else " that the search found within its bound"
            message = f"`{self.name(kind)}` has only {counted(len(found), 'dissection')}{bound}"
            raise RuleError(message, "`rhomblang sheet --choices` draws them", statement.value_span)
        return found[-1]

    def name(self, kind: int) -> str:
        word = self.tiles[kind].name
        return word.text if word else ""

    def first_few(self, kind: int, most: int, effort: float = 1) -> tuple[list[list[Pose]], bool]:
        """Up to so many choices, and whether there are certainly no more."""
        found = []
        with contextlib.suppress(GaveUp):
            for poses in self._distinct(kind, effort):
                found.append(poses)
                if len(found) == most:
                    return found, False
            return found, True
        return found, False

    def warnings(self) -> list[Diagnostic]:
        """For each prototile that was left to the compiler, though a quick search finds another dissection."""
        open_ = [kind for kind in self.searched if kind not in self.chosen][:20]
        return [
            Diagnostic(
                f"`{self.name(kind)}` has more than one dissection, and this is the first",
                f"`rhomblang sheet --choices` draws them, and `choice {self.name(kind)} = K` picks one",
                self.tiles[kind].span,
            )
            for kind in open_
            if len(self.first_few(kind, 2, 0.25 / len(open_))[0]) > 1
        ]

    def _distinct(self, kind: int, effort: float) -> Iterator[list[Pose]]:
        search, context = self.searched[kind]
        yield context[kind]
        compared = 0

        def signature(poses: Sequence[Pose]) -> bytes:
            nonlocal compared
            compared += 1
            if compared > _MOST_COMPARED * max(effort, 0.25):
                raise GaveUp
            return self._signature(kind, context | {kind: list(poses)})

        def candidates() -> Iterator[Sequence[Pose]]:
            arrangements, complete = [], False
            with contextlib.suppress(GaveUp):
                for arrangement in search(kind, effort):
                    arrangements.append(arrangement)
                    yield [poses[0] for poses in arrangement]
                complete = True
            for arrangement in arrangements:
                yield from itertools.product(*_that_matter(arrangement, signature))
            if not complete:
                raise GaveUp

        seen = {signature(context[kind])}
        for poses in candidates():
            if (mark := signature(poses)) not in seen:
                seen.add(mark)
                yield list(poses)

    def _signature(self, root: int, poses: dict[int, list[Pose]]) -> bytes:
        """The types and outlines of the tiles of the first generations from a prototile, in no order."""
        count, twinned = len(self.tiles), len(self.corners) > len(self.tiles)
        tables = {
            kind: [np.array(column) for column in zip(*(p[:3] for p in own), strict=True)]
            for kind, own in poses.items()
            if own
        }
        for kind, (kinds, turns, ats) in list(tables.items()) if twinned else ():
            tables[kind + count] = [(kinds + count) % (2 * count), turns.conj(), ats.conj()]
        kinds, turns, ats = np.array([root]), np.ones(1, complex), np.zeros(1, complex)
        marks: list[bytes] = []
        for _ in range(_DEEPEST):
            families = [(tables[kind], which) for kind, which in by_value(kinds) if kind in tables]
            if not families or (marks and sum(len(table[0]) * len(which) for table, which in families) > _MOST_GROWN):
                break
            ats = np.concatenate([(self.scale * ats[w, None] + np.outer(turns[w], t[2])).ravel() for t, w in families])
            turns = np.concatenate([np.outer(turns[which], table[1]).ravel() for table, which in families])
            kinds = np.concatenate([np.tile(table[0], len(which)) for table, which in families])
            marks.append(self._outlines(kinds, turns, ats))
        return b"".join(marks)

    def _outlines(self, kinds: Array, turns: Array, ats: Array) -> bytes:
        """One number for each tile, from its type, its middle and the moments of its corners."""
        keys = []
        for kind, which in by_value(kinds):
            corners = ats[which, None] + np.outer(turns[which], self.corners[kind])
            middles = corners.mean(axis=1)
            arms = corners - middles[:, None]
            moments = (arms**2 + arms**3 + arms**4 / 7).mean(axis=1)
            keys.append(middles + moments / np.pi + np.e * self.labels.index(self.labels[kind]))
        return np.sort(snapped(np.concatenate(keys), POINT_STEP) + 0j).tobytes()


def _that_matter(arrangement: Arrangement, signature: Callable[[Sequence[Pose]], bytes]) -> Arrangement:
    """Without the poses that change nothing, even on their own."""
    firsts = [poses[0] for poses in arrangement]
    plain = signature(firsts)
    kept = []
    for place, poses in enumerate(arrangement):
        marks = {plain: poses[0]}
        for pose in poses[1:]:
            marks.setdefault(signature([*firsts[:place], pose, *firsts[place + 1 :]]), pose)
        kept.append(list(marks.values()))
    return kept
