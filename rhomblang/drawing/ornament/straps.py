"""Strapwork by Hankin's construction, with rays paired as C. S. Kaplan does it: the shortest that meet go first.

Two rays leave each port: one leans forwards along its side, and one backwards. Each goes straight on as a ray of the
neighbour's that leans the same way in that tile. So if the forward ray is on top at every port, and each strap then
goes under and over in turn, all tiles agree.
"""

from __future__ import annotations

import cmath
import itertools
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import shapely

from rhomblang.drawing.ornament.ports import Ports
from rhomblang.engine.graph.lattice import pairs
from rhomblang.model.numbers.columns import Array
from rhomblang.model.numbers.geometry import cross
from rhomblang.model.numbers.tolerances import DISTINCT, HAIR, TIE_PLACES


class Crossing(NamedTuple):
    """The directions of the strap that is on top there, and of the one under it."""

    point: complex
    over: complex
    under: complex


def _meetings(ports: Ports, forwards: Array, backwards: Array) -> Iterator[tuple[float, int, int, Array]]:
    """Yield the length, the two ports and the points of each way that a forward ray meets a backward one inside the
    tile.
    """
    inside = ports.polygon.buffer(HAIR)
    shapely.prepare(inside)
    for one, other in itertools.permutations(range(len(ports.points)), 2):
        start, end = ports.points[[one, other]]
        sine = cross(forwards[one], backwards[other])
        if abs(sine) > HAIR:
            out = cross(end - start, backwards[other]) / sine
            back = cross(end - start, forwards[one]) / sine
            points = np.array([start, start + out * forwards[one], end])
        else:
            off_aim = abs(np.sign(end - start) - forwards[one])
            faces = off_aim + abs(forwards[one] + backwards[other]) < DISTINCT
            out = abs(end - start) * faces / 2
            back = abs(end - start) / 2
            points = np.array([start, end])
        if min(out, back) > DISTINCT and inside.contains(shapely.LineString(pairs(points))):
            yield round(float(out + back), TIE_PLACES), one, other, points


def strap_lines(ports: Ports, angle: float) -> list[Array]:
    """Return the middle of each strap, from a forward ray to a backward one. The angle is in radians."""
    forwards = ports.along * cmath.rect(1, angle)
    backwards = -ports.along * cmath.rect(1, -angle)
    starts = list(range(len(forwards)))
    ends = list(range(len(forwards)))
    lines = []
    for _, one, other, points in sorted(_meetings(ports, forwards, backwards), key=lambda meeting: meeting[:3]):
        if one in starts and other in ends:
            starts.remove(one)
            ends.remove(other)
            lines.append(points)
    # In a concave tile, some rays meet no other. Those go a little way, and are then joined.
    for number, one in enumerate(starts):
        other = min(ends, key=lambda end: (end - one - 1) % len(forwards))
        ends.remove(other)
        for depth in ports.spacing * (0.3 - 0.1 * number / len(starts)) * 0.6 ** np.arange(8):
            start, end = ports.points[[one, other]]
            first = start + forwards[one] * depth / np.sin(angle)
            last = end + backwards[other] * depth / np.sin(angle)
            ways = [np.zeros(0), ports.round_the_border(one, other, depth)]
            tried = [np.array([start, first, *way, last, end]) for way in ways]
            inside = [line for line in tried if ports.polygon.contains(shapely.LineString(pairs(line[1:-1])))]
            if inside:
                break
        lines.append((inside or tried)[0])
    return lines


def crossings_of(lines: list[Array]) -> list[Crossing]:
    """Find the crossings inside the tile."""
    owners = np.repeat(np.arange(len(lines)), [len(line) - 1 for line in lines])
    tails = np.concatenate([[], *(line[:-1] for line in lines)])
    vectors = np.concatenate([[], *map(np.diff, lines)])
    sines = cross(vectors[:, None], vectors)
    between = tails - tails[:, None]
    with np.errstate(all="ignore"):
        shares = cross(between, vectors) / sines
        other_shares = cross(between, vectors[:, None]) / sines
    meets = (np.abs(sines) > HAIR) & (np.maximum(np.abs(shares - 0.5), np.abs(other_shares - 0.5)) < 0.5 - DISTINCT)
    crossings = []
    for line in range(len(lines)):
        on_it = sorted((own, shares[own, other], other) for own, other in np.argwhere(meets) if owners[own] == line)
        # It is on top at its first port, and so at every second crossing after that.
        for own, share, other in on_it[1::2]:
            crossings.append(Crossing(tails[own] + share * vectors[own], *np.sign(vectors[[own, other]])))
    return crossings


def port_crossings(ports: Ports, angle: float) -> list[Crossing]:
    turn = cmath.rect(1, angle)
    return [
        Crossing(point, along * turn, -along / turn) for point, along in zip(ports.points, ports.along, strict=True)
    ]


def edges_on_top(crossing: Crossing, width: float) -> Iterator[Array]:
    """Yield the two edges of the strap on top, where they pass over the other."""
    point, over, under = crossing
    reach = width / 2 / abs(cross(np.array(over), np.array(under)))
    for side in (-1, 1):
        yield point + side * reach * under + reach * over * np.array([-1, 1])
