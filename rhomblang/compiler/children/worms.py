"""Filling a boundary with whole rhombs, after Kannan and Soroker, and Kenyon.

In any rhomb tiling, crossing from side to opposite side traces a worm that joins a step of the
boundary to an antiparallel one. Parallel worms never cross; other worms cross, in one rhomb, just
when their ends interleave. So the boundary can be filled if and only if its steps can be paired
without parallel crossings, and with every forced crossing turning anticlockwise.

What is left to choose is the order of the crossings. Here each worm is a straight chord of a
slightly rounded square. That spreads the rhombs evenly, and has every symmetry of the boundary,
except among three or more worms through the centre, where no rhomb tiling can have it.

The choice is part of the language: the same boundary must give the same rhombs in every release.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from rhomblang.model.numbers.columns import Array, narrow
from rhomblang.model.numbers.geometry import cross
from rhomblang.model.numbers.ring import Ring
from rhomblang.model.rules.prototiles import Step

MAX_SEARCH_WORK = 2_000_000


class Obstacle(NamedTuple):
    """Why a boundary cannot be filled. `first` and `second` are places in it."""

    # "crossing": their worms cross the wrong way. "arrows": they end one worm, but do not match.
    reason: str
    first: int
    second: int
    # False if other pairings were left untried.
    certain: bool = True
    forced: bool = True


class Rhombs(NamedTuple):
    """Each rhomb is a corner and the two boundary steps that its first two sides copy."""

    corner: Array
    first: Array
    second: Array


def pair_steps(steps: Sequence[Step], n: int, undirected: frozenset[int]) -> Array | Obstacle:
    """Return the place of each step's partner, in the first pairing that can be filled."""
    turns = [step.direction % (2 * n) for step in steps]
    ambiguous = _ambiguous_lines(turns, n)
    partner = np.zeros(len(steps), np.int64)
    obstacle = None
    work = 0
    # Each entry is a place to go on from, and the worms that are open there.
    untried: list[tuple[int, list[int]]] = [(0, [])]
    while untried and work < MAX_SEARCH_WORK:
        start, opened = untried.pop()
        for place in range(start, len(steps)):
            line = turns[place] % n
            depth = next((d for d in reversed(range(len(opened))) if turns[opened[d]] % n == line), None)
            work += 1 + len(opened) // 4
            if depth is None or turns[opened[depth]] == turns[place]:
                opened.append(place)
                continue
            if line in ambiguous:
                work += len(steps) // 4
                if _can_close([*opened, place], place + 1, turns, n):
                    untried.append((place + 1, [*opened, place]))
            other = opened.pop(depth)
            crossed = opened[depth:]
            wrong = next((i for i in crossed if not 0 < (turns[i] - turns[other]) % (2 * n) < n), None)
            if wrong is not None or not _match(steps[other], steps[place], undirected):
                found = Obstacle("arrows", other, place) if wrong is None else Obstacle("crossing", other, wrong)
                obstacle = obstacle or found
                break
            partner[other] = place
            partner[place] = other
        else:
            return partner
    assert obstacle is not None
    return obstacle._replace(certain=not untried, forced=not ambiguous)


def _match(one: Step, other: Step, undirected: frozenset[int]) -> bool:
    return one.edge == other.edge and (one.edge in undirected or one.primed != other.primed)


def _ambiguous_lines(turns: Sequence[int], n: int) -> set[int]:
    """Return the lines along which the boundary goes to and fro more than once. Others pair in just one way."""
    senses = defaultdict(list)
    for turn in turns:
        senses[turn % n].append(turn)
    reversals = {line: np.count_nonzero(np.not_equal(run, np.roll(run, 1))) for line, run in senses.items()}
    return {line for line, count in reversals.items() if count > 2}


def _can_close(opened: Sequence[int], start: int, turns: Sequence[int], n: int) -> bool:
    """Say whether the steps from `start` on can end all open worms parallel to the newest."""
    line = turns[opened[-1]] % n
    waiting = [turns[place] for place in opened if turns[place] % n == line]
    for turn in turns[start:]:
        if turn % n == line:
            if waiting and waiting[-1] != turn:
                waiting.pop()
            else:
                waiting.append(turn)
    return not waiting


def fill(ring: Ring, turns: Array, partner: Array, side_lengths: Sequence[int]) -> Rhombs:
    """Return one rhomb for each crossing, for a boundary of four sides with so many steps each."""
    places = np.arange(len(turns))
    if not len(turns):
        return Rhombs(np.zeros((ring.degree, 0), np.int32), places, places)
    opens = np.flatnonzero(places < partner)
    # Every crossing is met twice, once along each worm, at the other's end that lies between its own.
    inside = (opens[:, None] < places) & (places < partner[opens, None])
    row, met = np.nonzero(inside & ~inside[:, partner])
    worm = opens[row]
    ends = _chord_ends(turns, partner, side_lengths, ring.order)
    chord = ends[partner] - ends
    order = np.lexsort((cross(ends[met] - ends[worm], chord[met]) / cross(chord[worm], chord[met]), worm))
    worm = worm[order]
    met = met[order]
    # Along a worm, each rhomb stands where the one before it ends.
    steps = narrow(ring.steps(turns))[:, met]
    before = np.cumsum(steps, axis=1, dtype=np.int32) - steps
    corner = before - before[:, np.searchsorted(worm, worm)] + narrow(ring.walk(turns))[:, worm]
    once = met < partner[met]
    return Rhombs(corner[:, once], worm[once], met[once])


def _chord_ends(turns: Array, partner: Array, side_lengths: Sequence[int], order: int) -> Array:
    """Return a point on the rounded square for each step, shaken so that no three chords meet by chance."""
    places = np.arange(len(turns))
    symmetries = _symmetries(turns, partner, side_lengths, order)
    noise = _noise(places)
    shake = sum(sense * noise[image] for image, sense in symmetries) / len(symmetries) / 4
    for image, _ in symmetries[1:]:
        # Chords that are their own images would meet in one point, so they give up a trace of symmetry.
        shake = shake + np.where((image == partner) | (image == places), _noise(places + len(places)) / 2**16, 0)
    side = np.repeat(np.arange(4), side_lengths)
    lengths = np.array(side_lengths)
    along = 2 * (places - (np.cumsum(lengths) - lengths)[side] + 0.5 + shake) / lengths[side] - 1
    bulge = (1 - along * along) / 8
    side_turns = np.array([1, 1j, -1, -1j])[side]
    ends: Array = (1 + bulge + 1j * along) * side_turns
    return ends


def _symmetries(turns: Array, partner: Array, side_lengths: Sequence[int], order: int) -> list[tuple[Array, int]]:
    """Return each turn (+1) or reflection (−1) that keeps the boundary, as the image of each place; identity first."""
    places = np.arange(len(turns))
    corners = np.cumsum([0, *side_lengths[:-1]])
    found = []
    for sense in (1, -1):
        for corner in corners:
            image = (corner + places if sense > 0 else corner - 1 - places) % len(turns)
            keeps_corners = set((corner + sense * corners) % len(turns)) == set(corners)
            keeps_turns = len(set((turns[image] - sense * turns) % order)) == 1
            if keeps_corners and keeps_turns and np.array_equal(partner[image], image[partner]):
                found.append((image, sense))
    return found


def _noise(numbers: Array) -> Array:
    """Return fixed scatter in [−1, 1). Library generators do not promise the same values in every version."""
    mixed = numbers.astype(np.uint64) + np.uint64(1)
    for _ in range(3):
        mixed *= np.uint64(0x9E3779B97F4A7C15)
        mixed ^= mixed >> np.uint64(29)
    scatter: Array = (mixed >> np.uint64(24)).astype(float) / 2**39 - 1
    return scatter
