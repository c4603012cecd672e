"""Proofs that a tiling has two independent periods, or has not. Each gives None where it proves nothing.

Tiles are compared by a table of `Corners`: by shape, or by their marks too.
"""

from __future__ import annotations

import contextlib
import math
from collections.abc import Hashable, Mapping
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from rhomblang.analysis.atlas.closure import Closure, Ladder
from rhomblang.analysis.atlas.corners import Around
from rhomblang.analysis.atlas.frequencies import Algebraic, Frequencies
from rhomblang.analysis.atlas.register import Register, Star, Unbounded
from rhomblang.model.columns import Array, by_value, distinct
from rhomblang.model.geometry import cross, following, middles_of, segment_distances
from rhomblang.model.placed import Placed
from rhomblang.model.tolerances import DISTINCT, FINE_TIE_PLACES, HAIR, ROUNDING
from rhomblang.resolving.symmetry import fingerprints, scrambled

# The tiles in each supertile, and in all, with which to try whether they show their parents; and how many rings to use.
_SUPERTILE, _MOST_TILES, _MOST_RINGS = 200, 150_000, 4
# Periods that hold at every generation are looked for up to this many times those of one generation.
_LONGEST_PERIOD = 30


class Verdict(NamedTuple):
    periodic: bool | None
    reason: str
    periods: list[complex] | None = None


def irrational(counts: Frequencies, numbers: Mapping[Hashable, Algebraic], what: str) -> Verdict | None:
    """A periodic tiling has a whole number of everything in each cell."""
    present = [number for number in numbers.values() if number != 0]
    for number in present[1:]:
        if (ratio := counts.divided(number, present[0])).degree() > 0:
            size = f"{counts.closed_form(ratio)} = {counts.value(ratio):.6g}"
            return Verdict(False, f"two {what} occur in the ratio {size}, which is irrational")
    return None


def forbidden_turn(ladder: Ladder) -> Verdict | None:
    """If a prototile occurs in two directions, so do patches of any size, and that turn must keep the lattice."""
    corners, tiles = ladder.corners, ladder.sample
    polygons = corners.polygons(tiles, ladder.sample_level)
    order = 1
    for _, places in by_value(corners.untilted[corners.kinds(tiles)]):
        sides = polygons[places, 1] - polygons[places, 0]
        for share in np.unique((np.angle(sides / sides[0]) / math.tau).round(FINE_TIE_PLACES) % 1).tolist():
            near = Fraction(share).limit_denominator(12)
            order = math.lcm(order, near.denominator if abs(near - share) < HAIR else 5)
            if order not in (1, 2, 3, 4, 6):
                turn = (
                    f"turned by {360 * min(share, 1 - share):.6g}°"
                    if near.denominator not in (3, 4, 6)
                    else "in 12 directions"
                )
                return Verdict(False, f"patches of every size occur {turn} too, and no lattice has that symmetry")
    return None


def forced(closure: Closure, table: Array) -> Verdict | None:
    """If each side can have only one neighbour, one tile fixes all, and any two tiles alike are a period apart."""
    ladder = closure.ladder
    corners, across = ladder.corners, dict[int, int]()
    for star in closure.register.stars:
        kinds = corners.kinds(star.tiles)
        sides, arriving = table[kinds, star.sides], table[kinds, (star.sides - 1) % corners.counts[kinds]]
        pairs = zip(np.roll(sides, -1).tolist(), arriving.tolist(), strict=True)
        if star.shares.any() or any(across.setdefault(one, other) != other for one, other in pairs):
            return None
    lattice = _periods_in_sample(ladder, table)
    if lattice is None:
        return None
    reason = "each side of each tile can have only one neighbour"
    if ladder.period > 1:
        reason += f", at the generations that are multiples of {ladder.period}"
    periods = _lasting_periods(lattice, _turns_by_generation(ladder, table))
    return Verdict(True, reason + ("" if periods else "; the periods turn with the generation"), periods)


def _shortest_pair(shifts: Array) -> list[complex] | None:
    """The shortest shift that is not 0, and the shortest to the left of that."""
    shifts = shifts[np.abs(shifts) > ROUNDING]
    shifts = shifts[np.lexsort(((np.angle(shifts) + ROUNDING) % math.tau, np.abs(shifts).round(FINE_TIE_PLACES)))]
    others = shifts[cross(np.sign(shifts[:1]), np.sign(shifts)) > DISTINCT]
    return [complex(shifts[0]), complex(others[0])] if len(others) else None


def _periods_in_sample(ladder: Ladder, table: Array) -> list[complex] | None:
    corners = ladder.corners
    polygons = corners.polygons(ladder.sample, ladder.sample_level)
    middles = middles_of(polygons, corners.counts[corners.kinds(ladder.sample)])
    marks = corners.marks(ladder.sample, polygons - middles[:, None], table)
    central = np.abs(middles - middles.mean()).argmin()
    return _shortest_pair(middles[marks == marks[central]] - middles[central])


def _turns_by_generation(ladder: Ladder, table: Array) -> list[complex]:
    """Each turn that takes the sample's tiling to that of some generation. Empty if they are not all known.

    One tile fixes the whole tiling, so it is enough to follow one child of the start, one of its children, and so on,
    until a tile comes back as it lay before.
    """
    corners, sample = ladder.corners, ladder.sample
    hierarchy, rule = corners.hierarchy, corners.rule
    polygons = corners.polygons(sample, ladder.sample_level)
    sides, classes = (following(polygons) - polygons)[corners.real(sample)], table[corners.kinds(sample)]
    directions = dict(zip(classes[corners.real(sample)].tolist(), np.sign(sides).tolist(), strict=True))
    tile, turns, seen = hierarchy.start_tiles()[:1], list[complex](), set()
    for generation in range(1, ladder.top + 1):
        tile = hierarchy.tiles.substitute(tile, ladder.top + 1 - generation)[:1]
        if generation % ladder.period:
            continue
        kind, turn = divmod(int(tile.code[0]), rule.order)
        pose = kind, (2 * turn + generation * rule.halves) % (2 * rule.order)
        if pose in seen:
            return turns
        if (in_sample := directions.get(int(table[kind, 0]))) is None:
            break
        seen.add(pose)
        first, second = corners.polygons(tile, ladder.top - generation)[0, :2]
        turns.append(complex(np.sign(second - first)) * rule.halves_turn(generation) / in_sample)
    return []


def _lasting_periods(lattice: list[complex], turns: list[complex]) -> list[complex] | None:
    """Two short periods that a lattice has after every one of these turns."""
    if not turns:
        return None
    counts = np.arange(-_LONGEST_PERIOD, _LONGEST_PERIOD + 1)
    shifts = (lattice[0] * counts + lattice[1] * counts[:, None]).ravel() * turns[0]
    for turn in turns[1:]:
        one, other = np.array(lattice) * turn
        multiples = np.array([cross(shifts, other), cross(one, shifts)]) / cross(one, other)
        shifts = shifts[np.abs(multiples - multiples.round()).max(axis=0) < DISTINCT]
    return _shortest_pair(shifts)


def recognisable(closure: Closure, table: Array) -> Verdict | None:
    """If the tiles round each tile show where its parent is, a period is one of the parents too, and so on up.

    Each tile is judged in the star at the nearer end of its supertile's nearest edge, so none is missed.
    """
    ladder = closure.ladder
    corners, census = ladder.corners, ladder.corners.hierarchy.census
    levels = next((level for level in range(2, ladder.floor) if census.size(level).root >= _SUPERTILE), ladder.floor)
    work = census.size(levels).largest * sum(len(star.tiles) for star in closure.register.stars)
    rule, system = corners.rule, corners.hierarchy.tiles
    # Each star is tried in every direction that the children's turns can make up.
    codes = (code for kind in ladder.kinds for code in system.children(kind, 1).code.tolist())
    turns = rule.space.units[:: math.gcd(rule.order, *codes)]
    tilted = rule is not corners.hierarchy.original.rule
    if ladder.period > 1 or not rule.similar or tilted or work * max(len(turns) / 12, 1) > _MOST_TILES:
        return None
    with contextlib.suppress(Unbounded):
        register = Register(corners)
        views = [_View(register, star, levels) for star in closure.register.stars]
        found = [view.signatures(table, turn) for view in views for turn in turns]
        parents = np.concatenate([parent for parent, _ in found]).view(np.int64)
        for rings in range(1, min(len(seen) for _, seen in found) + 1):
            seen = np.concatenate([signatures[rings - 1] for _, signatures in found]).view(np.int64)
            if len(distinct([seen])[0]) == len(distinct([seen, parents])[0]):
                reason = (
                    "the tiles near each tile show which supertile it is in, so a period would be one of every level"
                )
                return Verdict(False, reason)
    return None


class _View:
    """The descendants of one star. `judged` are those that are nearest to a half of an edge at its centre."""

    def __init__(self, register: Register, star: Star, levels: int) -> None:
        self.corners, rule, level = register.corners, register.corners.rule, star.level - levels
        parents, supertile_rows = register.grown(star.tiles, star.level, levels - 1)
        self.tiles, parent_rows = register.grown(parents, level + 1, 1)
        self.around: Around = register.around(self.tiles, level)
        self.polygons = self.corners.polygons(self.tiles, level)
        self.middles = middles_of(self.polygons, self.corners.counts[self.corners.kinds(self.tiles)])
        self.points = rule.ruler(level).floats(self.around.points)
        growth = rule.inflation * rule.halves_turn(-1)
        self.parents: Placed = parents[parent_rows]
        self.parent_polygons = self.corners.polygons(self.parents, level + 1) * growth
        tops = supertile_rows[parent_rows]
        large, middles = self.corners.polygons(star.tiles, star.level) * growth**levels, self.middles[:, None]
        leaving = np.sign(following(large) - large)[np.arange(len(large)), star.sides]
        # Each edge from the centre runs as far as the first corner in its way.
        ahead = large.ravel() / leaving[:, None]
        halves = (
            leaving
            * np.where((np.abs(ahead.imag) < DISTINCT) & (ahead.real > DISTINCT), ahead.real, np.inf).min(axis=1)
            / 2
        )
        outline = segment_distances(large[tops] - middles, following(large)[tops] - middles).min(axis=1)
        self.judged = segment_distances(-middles, halves - middles).min(axis=1) < outline + DISTINCT

    def signatures(self, table: Array, turn: complex) -> tuple[Array, list[Array]]:
        """Of each judged tile: its parent, and its surroundings, for as many rings as all of them have."""
        around, middles = self.around, self.middles
        vertex = around.vertices()
        spokes = fingerprints((self.points[vertex] - middles[around.tile]) * turn)
        marks = self.corners.marks(self.tiles, (self.polygons - middles[:, None]) * turn, table)
        known, rings = np.ones(len(marks), bool), []
        for _ in range(_MOST_RINGS):
            stars = np.add.reduceat(scrambled(marks[around.tile] + spokes), around.starts)
            np.add.at(marks, around.tile, scrambled(stars[vertex] + spokes))
            known[
                around.tile[~(around.complete & np.logical_and.reduceat(known[around.tile], around.starts))[vertex]]
            ] = False
            if not known[self.judged].all():
                break
            rings.append(marks[self.judged])
        return self.corners.marks(self.parents, (self.parent_polygons - middles[:, None]) * turn, table)[
            self.judged
        ], rings
