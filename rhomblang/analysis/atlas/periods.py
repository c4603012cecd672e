"""Proofs that a tiling has two independent periods, or has not. Each gives None where it proves nothing.

Tiles are compared by a table of `Corners`: by shape, or by their marks too.
"""

from __future__ import annotations

import math
from collections.abc import Hashable, Mapping
from typing import NamedTuple

import numpy as np

from rhomblang.analysis.atlas.closure import Closure, Ladder
from rhomblang.analysis.atlas.frequencies import Algebraic, Frequencies
from rhomblang.analysis.exact.bounds import Inapplicable, Unbounded
from rhomblang.analysis.exact.tabulating import table_of
from rhomblang.model.numbers.columns import Array, add, by_value
from rhomblang.model.numbers.geometry import cross, following, middles_of
from rhomblang.model.numbers.tolerances import DISTINCT, FINE_TIE_PLACES, ROUNDING

# Periods that hold at every generation are looked for up to this many times those of one generation.
_LONGEST_PERIOD = 30


class Verdict(NamedTuple):
    periodic: bool | None
    reason: str
    periods: list[complex] | None = None
    single_period: complex | None = None


def irrational(counts: Frequencies, numbers: Mapping[Hashable, Algebraic], what: str) -> Verdict | None:
    """Rule out periods by an irrational ratio. A periodic tiling has a whole number of everything in each cell."""
    present = [number for number in numbers.values() if number != 0]
    for number in present[1:]:
        if (ratio := counts.divided(number, present[0])).degree() > 0:
            size = f"{counts.closed_form(ratio)} = {counts.value(ratio):.6g}"
            return Verdict(False, f"two {what} occur in the ratio {size}, which is irrational")
    return None


def forbidden_turn(ladder: Ladder) -> Verdict | None:
    """Rule out periods by a turn that no lattice has.

    If a prototile occurs in two directions, so do patches of any size, and that turn must keep the lattice.

    Only the turns whose 4·cos² is 0, 1 or 4 can, and no lattice has both of the first two.
    """
    corners = ladder.corners
    space = ladder.corners.rule.space
    codes = np.unique(ladder.sample.code)
    met = set()
    for _, places in by_value(corners.untilted[codes // corners.rule.order]):
        sides = corners.exact(codes[places], ladder.sample_level)[:, :, 1]
        first = np.repeat(sides[:, :1], len(places), axis=1)
        turns = space.conjugate_times(first, sides)
        doubled_real = add(turns, space.conjugate_times(sides, first))
        squares, norms = (space.conjugate_times(own, own).astype(object) for own in (doubled_real, turns))
        fits = np.array([(squares == times * norms).all(axis=0) for times in (0, 1, 4)])
        met |= set(np.flatnonzero(fits[:2].any(axis=1)).tolist())
        floats = space.far_floats(sides)
        if angles := np.abs(np.angle(floats / floats[0], deg=True))[~fits.any(axis=0)].tolist():
            how = f"turned by {min(angles):.6g}°"
        elif len(met) == 2:
            how = "in 12 directions"
        else:
            continue
        return Verdict(False, f"patches of every size occur {how} too, and no lattice has that symmetry")
    return None


def forced(closure: Closure, table: Array) -> Verdict | None:
    """Prove the tiling periodic by its forced neighbours.

    If each side can have only one neighbour, one tile fixes all, and any two tiles alike are a period apart.
    """
    ladder = closure.ladder
    corners = ladder.corners
    across = dict[int, int]()
    for star in closure.register.stars:
        kinds = corners.kinds(star.tiles)
        sides = table[kinds, star.sides]
        arriving = table[kinds, (star.sides - 1) % corners.counts[kinds]]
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


def _shortest_periods(shifts: Array) -> list[complex]:
    """Return the shortest shift that is not 0, and the shortest to the left of that, if there are such."""
    shifts = np.append(shifts, -shifts)
    shifts = shifts[np.abs(shifts) > ROUNDING]
    shifts = shifts[np.lexsort(((np.angle(shifts) + ROUNDING) % math.tau, np.abs(shifts).round(FINE_TIE_PLACES)))]
    others = shifts[cross(np.sign(shifts[:1]), np.sign(shifts)) > DISTINCT]
    return [*shifts[:1].tolist(), *others[:1].tolist()]


def _shortest_pair(shifts: Array) -> list[complex] | None:
    found = _shortest_periods(shifts)
    return found if len(found) == 2 else None


def _periods_in_sample(ladder: Ladder, table: Array) -> list[complex] | None:
    corners = ladder.corners
    polygons = corners.polygons(ladder.sample, ladder.sample_level)
    middles = middles_of(polygons, corners.counts[corners.kinds(ladder.sample)])
    looks = corners.looks(ladder.sample, ladder.sample_level, table)
    central = np.abs(middles - middles.mean()).argmin()
    return _shortest_pair(middles[looks == looks[central]] - middles[central])


def _turns_by_generation(ladder: Ladder, table: Array) -> list[complex]:
    """Return each turn that takes the sample's tiling to that of some generation.

    The list is empty if they are not all known.

    One tile fixes the whole tiling, so it is enough to follow one child of the start, one of its children, and so on,
    until a tile comes back as it lay before.
    """
    corners = ladder.corners
    sample = ladder.sample
    hierarchy = corners.hierarchy
    rule = corners.rule
    polygons = corners.polygons(sample, ladder.sample_level)
    sides = (following(polygons) - polygons)[corners.real(sample)]
    classes = table[corners.kinds(sample)]
    directions = dict(zip(classes[corners.real(sample)].tolist(), np.sign(sides).tolist(), strict=True))
    tile = hierarchy.start_tiles()[:1]
    turns = list[complex]()
    seen = set()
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
    """Return two short periods that a lattice has after every one of these turns."""
    if not turns:
        return None
    counts = np.arange(-_LONGEST_PERIOD, _LONGEST_PERIOD + 1)
    shifts = (lattice[0] * counts + lattice[1] * counts[:, None]).ravel() * turns[0]
    for turn in turns[1:]:
        one, other = np.array(lattice) * turn
        multiples = np.array([cross(shifts, other), cross(one, shifts)]) / cross(one, other)
        shifts = shifts[np.abs(multiples - multiples.round()).max(axis=0) < DISTINCT]
    return _shortest_pair(shifts)


def by_overlaps(ladder: Ladder, table: Array, *, settles: bool | None) -> Verdict | None:
    """Decide on periods by overlaps, for a primitive rule with finitely many turns.

    A star that never `settles` may break the periods of the rest.
    """
    # These load scipy, which most atlases do without.
    from rhomblang.analysis.exact.pairing import Pairing
    from rhomblang.analysis.exact.periodicity import lacks_two_periods, shortest_periods

    hierarchy = ladder.corners.hierarchy.original
    try:
        pairing = Pairing(table_of(hierarchy, table))
        lacks_two = lacks_two_periods(pairing)
    except (Inapplicable, Unbounded):
        return None
    # A turn of a higher order would take one period to a second.
    is_possible = settles and (not lacks_two or len(pairing.table.turns) <= 2)
    found = _shortest_periods(shortest_periods(pairing)) if is_possible else []
    steps = pairing.table.generations
    when = f", at the generations that are multiples of {steps}" if steps > 1 else ""
    lasting = found if steps == 1 and not hierarchy.rule.halves else []
    if lacks_two:
        reason = "at every level, some shift between two like supertiles is no period" + when
        only = "it has periods in one direction only: " if found else ""
        return Verdict(False, only + reason, single_period=lasting[0] if lasting else None)
    reason = "each pair of tiles that occurs agrees with two shifts" + when
    return Verdict(True, reason, lasting or None) if len(found) == 2 else None
