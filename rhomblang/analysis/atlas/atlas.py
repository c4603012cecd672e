"""`rhomblang atlas`: the stars as a user tells them apart, and the verdicts on a rule."""

from __future__ import annotations

import contextlib
import functools
from collections.abc import Hashable, Mapping
from typing import Any, NamedTuple

import numpy as np

from rhomblang.analysis.atlas import periods
from rhomblang.analysis.atlas.closure import Closure, Division, Ladder, close
from rhomblang.analysis.atlas.corners import Corners
from rhomblang.analysis.atlas.frequencies import MAX_UNKNOWNS, Algebraic, Frequencies, accounts_for_every_corner
from rhomblang.analysis.atlas.marking import Marking
from rhomblang.analysis.atlas.periods import Verdict
from rhomblang.analysis.atlas.register import Key, Register, Star, key_of, least_turn
from rhomblang.analysis.bragg import has_infinitely_many_turns
from rhomblang.analysis.exact.bounds import Unbounded
from rhomblang.analysis.exact.tabulating import is_irreducible
from rhomblang.analysis.info import describe
from rhomblang.engine.graph.lattice import pairs
from rhomblang.engine.supertiles.census import Census
from rhomblang.engine.supertiles.hierarchy import Hierarchy
from rhomblang.errors import LimitError
from rhomblang.model.numbers.columns import Array
from rhomblang.model.numbers.geometry import following
from rhomblang.model.rules.substitution import Substitution
from rhomblang.model.settings import Settings

# Where supertiles touch without sharing a vertex, one generation loses count of some stars, and more are tried.
_STRIDES = (1, 2, 3)
_UNCOUNTED = f"{_STRIDES[-1]} generations a step, with some vertices still not counted"


class AtlasStar(NamedTuple):
    """A star of the atlas. `frequency` is None where it is not known."""

    star: Star
    frequency: Algebraic | None


class Counted(NamedTuple):
    """`register` has the stars of the tiles that are drawn, which are the closure's own unless there is a finish.

    `tiles` and `stars` are their frequencies on one scale, where those are known, as numbers of `field`.
    """

    closure: Closure
    register: Register
    field: Frequencies | None = None
    tiles: Mapping[int, Algebraic] | None = None
    stars: Mapping[int, Algebraic] | None = None
    bound: str = ""


def _count(ladder: Ladder) -> Counted:
    """Count the stars of the supertiles, with longer rounds until every vertex is counted."""
    for attempt in _STRIDES:
        closure = close(ladder)
        counted = Counted(closure, closure.register, bound=closure.bound)
        division = closure.division
        if division is None:
            return counted
        field = Frequencies(division.children, ladder.corners.rule.inflation, division.levels)
        tiles = field.tiles
        stars = None if closure.bound or tiles is None else field.stars(division.inside, closure.between)
        if tiles is None or stars is None or accounts_for_every_corner(closure.register, tiles, stars):
            break
        if attempt == _STRIDES[-1]:
            return counted._replace(field=field, tiles=tiles, bound=_UNCOUNTED)
        ladder = Ladder(ladder.corners.hierarchy.original, closure.ladder.stride + 1)
    counted = counted._replace(field=field, tiles=tiles, stars=stars)
    if ladder.corners.rule.finish_levels:
        return _count_finished(counted)
    return counted._replace(bound=closure.bound or (f"{MAX_UNKNOWNS:,} equations" if tiles and not stars else ""))


def _count_finished(unfinished: Counted) -> Counted:
    """Count the stars of the finished tiles.

    One last division, down to the finished tiles, passes the frequencies on to their stars.
    """
    closure = unfinished.closure
    field = unfinished.field
    ladder = closure.ladder
    for stride in _STRIDES:
        register = Register(ladder.corners)
        levels = 1 + stride * ladder.period
        try:
            last = Division(register, ladder.kinds, level=levels, levels=levels)
            between = dict(
                enumerate(last.divide_stars([ladder.at_level(star, levels) for star in closure.register.stars]))
            )
        except Unbounded as bound:
            return Counted(closure, register, field, bound=str(bound))
        if unfinished.tiles is None or unfinished.stars is None:
            return Counted(closure, register, field, bound=closure.bound)
        tiles = dict[int, Algebraic]()
        stars = dict[int, Algebraic]()
        Frequencies.passed_on(unfinished.tiles, last.children, tiles)
        Frequencies.passed_on(unfinished.tiles, last.inside, stars)
        Frequencies.passed_on(unfinished.stars, between, stars)
        if accounts_for_every_corner(register, tiles, stars):
            return Counted(closure, register, field, tiles, stars)
    return Counted(closure, register, field, tiles, bound=_UNCOUNTED)


class Atlas:
    """For a rule with whole tiles. Each part is worked out when it is first needed."""

    def __init__(self, rule: Substitution, settings: Settings, marking: Marking = Marking.SHAPE) -> None:
        self.rule = rule
        self.settings = settings
        self.marking = marking
        self.by_marks = marking is not Marking.SHAPE
        self.hierarchy = Hierarchy(rule, settings.start)
        try:
            # The shortest rounds, which are enough for what can be told without the whole search.
            self._first_ladder = Ladder(self.hierarchy)
        except Unbounded as bound:
            message = f"this rule's supertiles are over the limit of {bound} for an atlas"
            raise LimitError(message, "use a shorter edge") from None

    @functools.cached_property
    def counted(self) -> Counted:
        return _count(self._first_ladder)

    @property
    def corners(self) -> Corners:
        return self.counted.closure.ladder.corners

    @property
    def counts(self) -> Frequencies:
        """The arithmetic of frequencies, for use where any is known."""
        assert self.counted.field is not None
        return self.counted.field

    @property
    def _table(self) -> Array:
        return self.corners.table(self.marking)

    def _look(self, star: Star) -> Key:
        """Return what a user tells a star by. By shape, mirror images are one star."""
        key = key_of(star, self.corners, self._table)
        if self.by_marks:
            return key
        kinds = self.corners.kinds(star.tiles)
        flipped = self.corners.flipped[kinds, (star.sides + (star.shares > 0)) % self.corners.counts[kinds]]
        shares = [self.corners.shares.from_the_end[share] for share in star.shares.tolist()]
        return min(key, least_turn(tuple(zip(flipped.tolist(), shares, strict=True))[::-1]))

    @functools.cached_property
    def entries(self) -> list[AtlasStar]:
        """By degree, and then from the commonest down."""
        found = self.counted.register.stars
        numbers = self.counted.stars
        alike: dict[Key, list[int]] = {}
        for number, star in enumerate(found):
            alike.setdefault(self._look(star), []).append(number)
        if not numbers:
            return sorted((AtlasStar(found[own[0]], None) for own in alike.values()), key=lambda e: len(e.star.tiles))
        total = sum(numbers.values())
        sums = [sum((numbers.get(number, 0) for number in own), total * 0) for own in alike.values()]
        entries = [
            AtlasStar(found[own[0]], self.counts.divided(part, total))
            for own, part in zip(alike.values(), sums, strict=True)
        ]
        return sorted(entries, key=lambda entry: (len(entry.star.tiles), -self.counts.value(entry.frequency)))

    def _by_sort(self, tiles: Mapping[int, Algebraic]) -> dict[Hashable, Algebraic]:
        sums: dict[Hashable, Algebraic] = {}
        for kind, number in tiles.items():
            sort = int(self._table[kind, : self.corners.counts[kind]].min())
            sums[sort] = sums.get(sort, 0) + number
        return sums

    @functools.cached_property
    def verdict(self) -> Verdict:
        if not self.rule.finish_levels and (found := periods.forbidden_turn(self._first_ladder)):
            return found
        counted = self.counted
        closure = self.counted.closure
        found = periods.irrational(self.counts, self._by_sort(counted.tiles), "tiles") if counted.tiles else None
        if not found and counted.stars:
            found = periods.irrational(self.counts, dict(enumerate(e.frequency for e in self.entries)), "vertex stars")
        if not found and not self.rule.finish_levels:
            for table in (self._table, self.corners.inner) if counted.stars else ():
                found = found or (periods.forced(closure, table) if self.settles(table) else None)
            found = found or periods.by_overlaps(closure.ladder, self._table, settles=self.settles(self._table))
        return found or Verdict(None, "none of the proofs applies")

    @property
    def periodic_with_marks(self) -> bool | None:
        """Marks can only take periods away, so this needs work only where the shapes may have some."""
        if self.by_marks or self.verdict.periodic is False:
            return self.verdict.periodic
        return Atlas(self.rule, self.settings, Marking.ARROWS).verdict.periodic if self.verdict.periodic else None

    @functools.cached_property
    def legal(self) -> bool | None:
        """Whether the start occurs inside a supertile."""
        if not self.settings.start.star:
            root = self.rule.canonical(self.settings.start.kind).kind
            return any(root == child for family in self.hierarchy.census.families.values() for child, _ in family)
        ladder = self._first_ladder
        seen = Register(self._first_ladder.corners)
        around = ladder.corners.around(ladder.sample, np.zeros(len(ladder.sample), int), ladder.sample_level)
        with contextlib.suppress(Unbounded):
            seen.number(ladder.sample, around, np.flatnonzero(around.complete), ladder.sample_level)
        # The whole search is needed only if the first supertile does not have it.
        if self._has_the_start(ladder, seen):
            return True
        if self._has_the_start(self.counted.closure.ladder, self.counted.closure.register):
            return True
        return False if self.counted.stars else None

    def _has_the_start(self, ladder: Ladder, register: Register) -> bool:
        corners = ladder.corners
        table = corners.inner if self.rule.finish_levels else corners.marked
        wanted = key_of(next(ladder.start_stars()), corners, table)
        return any(key_of(star, corners, table) == wanted for star in register.stars)

    def settles(self, table: Array) -> bool | None:
        """Say whether the stars that come to stand at the centre of the start are all in the atlas."""
        if not self.settings.start.star:
            return True
        closure = self.counted.closure
        corners = self.corners
        known = {key_of(star, corners, table) for star in closure.register.stars}
        # Each star so far, by its descendants, with how it looks by the table.
        seen: dict[Key, Key] = {}
        for star in closure.ladder.start_stars():
            inner = key_of(star, corners, corners.inner)
            if inner in closure.register.numbers:
                return True
            if inner in seen:
                cycle = list(seen.values())[list(seen).index(inner) :]
                return known.issuperset(cycle)
            seen[inner] = key_of(star, corners, table)
        return None

    @property
    def repetitive(self) -> bool | None:
        """Whether every patch recurs, turned perhaps, within a bounded distance of every point."""
        if not self.counted.stars or not is_irreducible(self.hierarchy):
            return None
        if self.settles(self.corners.inner):
            return True
        if self.rule.finish_levels:
            return None
        looks_legal = self.settles(self._table)
        # A star may look legal and still grow into a patch that is not, unless the marking shows what it grows into.
        return None if looks_legal and not self.marking.goes_by_descent else looks_legal

    @property
    def start_star(self) -> int | None:
        """The number, from 1, of the listed star that the start looks like, if there is one."""
        if not self.settings.start.star or self.rule.finish_levels:
            return None
        looks = [self._look(entry.star) for entry in self.entries]
        own = self._look(next(self.counted.closure.ladder.start_stars()))
        return looks.index(own) + 1 if own in looks else None

    def _star_data(self, entry: AtlasStar) -> dict[str, Any]:
        star = entry.star
        known = entry.frequency is not None
        polygons = self.corners.polygons(star.tiles, star.level)
        rows = np.arange(len(star.sides))
        leaving = (following(polygons) - polygons)[rows, star.sides]
        angles = np.degrees(np.angle(following(leaving) / leaving)) % 360
        return {
            "degree": len(star.tiles),
            "frequency": self.counts.value(entry.frequency) if known else None,
            "closed_form": self.counts.closed_form(entry.frequency) if known else None,
            "tiles": [self.corners.rule.prototiles[kind].label for kind in self.corners.kinds(star.tiles).tolist()],
            "angles": angles.round(6).tolist(),
        }

    def as_data(self) -> dict[str, Any]:
        verdict = self.verdict
        bound = self.counted.bound
        stars = [self._star_data(entry) for entry in self.entries]
        note = None if self.counted.tiles or bound else "the counts of the prototiles do not settle in just one way"
        return _data(self.rule, self.settings, self.by_marks) | {
            "stars": stars,
            "complete": not bound,
            "note": f"the search stopped at its bound of {bound}, so there may be more stars" if bound else note,
            "start_legal": self.legal,
            "start_star": self.start_star,
            "repetitive": self.repetitive,
            "up_to_turning": bool(self.repetitive) and has_infinitely_many_turns(self.hierarchy),
            "periodic": verdict.periodic,
            "periodic_marked": self.periodic_with_marks,
            "reason": verdict.reason,
            "periods": verdict.periods and _rounded(verdict.periods),
            "single_period": verdict.single_period and _rounded(verdict.single_period),
        }


def _rounded(points: Any) -> Any:
    return (pairs(np.array(points)).round(12) + 0.0).tolist()


def _data(rule: Substitution, settings: Settings, marked: bool) -> dict[str, Any]:
    info = describe(rule, Settings(settings.name, settings.start, 0))
    kept = ("name", "start", "inflation", "minimal_polynomial", "pisot", "signed")
    return {key: info[key] for key in kept} | {"marked": marked, "tile_frequencies": info["frequencies"]}


def atlas_of(rule: Substitution, settings: Settings, *, marked: bool = False) -> tuple[Atlas | None, dict[str, Any]]:
    """Return the atlas, if it has stars to draw, and what `--json` prints."""
    if not Census(rule, settings.start.kind).signed:
        atlas = Atlas(rule, settings, Marking.ARROWS if marked else Marking.SHAPE)
        data = atlas.as_data()
        return atlas if data["stars"] else None, data
    note = "this rule has flat or negative tiles, which lie on one another and make no vertex stars"
    reason = "the proofs need whole tiles; try `dissection = whole`, or another variant or subset"
    unknown = dict.fromkeys(("start_legal", "start_star", "repetitive", "periodic", "periodic_marked", "periods"))
    return None, _data(rule, settings, marked) | unknown | {
        "up_to_turning": False,
        "single_period": None,
        "stars": [],
        "complete": False,
        "note": note,
        "reason": reason,
    }
