"""Truchet curves: each tile's ports are joined in pairs, by curves that stay inside it and do not cross.

A curve leaves its port at right angles to the side, so curves join up smoothly from tile to tile.
"""

from __future__ import annotations

import functools
import random
from typing import NamedTuple

import numpy as np
import shapely

from rhomblang.drawing.ornament.ports import Ports
from rhomblang.engine.graph.lattice import pairs
from rhomblang.model.motifs import Subpath
from rhomblang.model.numbers.columns import Array
from rhomblang.model.numbers.tolerances import TIE_PLACES

# How many pairings are tried, how many ports apart the two of a pair may be, and the lengths of handle that are tried.
_TRIES = 120
_FARTHEST = 15
_HANDLES = (1, 0.7, 1.4, 2)
_SAMPLES = np.linspace(0, 1, 25)
_BASIS = np.array(
    [(1 - _SAMPLES) ** 3, 3 * _SAMPLES * (1 - _SAMPLES) ** 2, 3 * _SAMPLES**2 * (1 - _SAMPLES), _SAMPLES**3]
)


class _Curve(NamedTuple):
    """`clearance` is how far it keeps from the tile's border, away from its own ends."""

    points: Array
    line: shapely.LineString
    clearance: float


class _Pairer:
    def __init__(self, ports: Ports) -> None:
        self.ports = ports
        self._polygon = ports.polygon
        # Clearances of more than this are all equally good.
        self._ample = 0.3 * ports.spacing
        self.curve = functools.cache(self._curve)

    def _clearance(self, samples: Array) -> float:
        """Return how far a curve keeps from the tile's border, which is less than 0 if it goes outside."""
        inner = samples[np.abs(samples[:, None] - samples[[0, -1]]).min(axis=1) > self._ample]
        if not shapely.contains_xy(self._polygon, samples.real[1:-1], samples.imag[1:-1]).all():
            return -1
        return float(shapely.distance(shapely.points(pairs(inner)), self._polygon.boundary).min(initial=self._ample))

    def _curve(self, one: int, other: int) -> _Curve | None:
        """Join two ports, by an arc of a circle where that can be done."""
        start, end = self.ports.points[[one, other]]
        leaving, arriving = 1j * self.ports.along[[one, other]]
        handle = abs(end - start) / (3 * np.cos(np.angle(-arriving / leaving) / 4) ** 2)
        found = []
        for share in _HANDLES:
            points = np.array([start, start + share * handle * leaving, end + share * handle * arriving, end])
            samples = points @ _BASIS
            steps = np.diff(samples)
            is_smooth = np.abs(np.angle(steps[1:] * steps[:-1].conj())).max() < 0.5
            if is_smooth and (clearance := self._clearance(samples)) > 0:
                found.append(_Curve(points, shapely.LineString(pairs(samples)), clearance))
        return max(found, key=lambda curve: round(min(curve.clearance / self._ample, 0.8), 2), default=None)

    def random_pairs(self, run: list[int], chance: random.Random) -> list[tuple[int, int]] | None:
        """Pair up a run of ports at random.

        Those between the two of a pair go with one another, so no pairs need cross.
        """
        found = []
        while run:
            places = [place for place in range(1, min(len(run), _FARTHEST + 1), 2) if self.curve(run[0], run[place])]
            if not places:
                return None
            place = places[int(chance.random() * len(places))]
            if (between := self.random_pairs(run[1:place], chance)) is None:
                return None
            found += [(run[0], run[place]), *between]
            run = run[place + 1 :]
        return found

    def merit(self, curves: list[_Curve]) -> tuple[float, float]:
        """Score some curves: first that all keep clear, and then that they are long, which makes for long paths."""
        lines = np.array([curve.line for curve in curves], object)
        apart = shapely.distance(*lines[np.array(np.triu_indices(len(lines), 1))]).min(initial=np.inf)
        clearance = min(apart / 2, *(curve.clearance for curve in curves)) / self._ample
        return round(min(clearance, 0.75), 2), round(float(shapely.length(lines).sum()), TIE_PLACES)


def _hugging(ports: Ports, one: int, other: int) -> Subpath:
    """Return a curve from a port to the next, close along the border, with its corners rounded. This fits any tile."""
    depth = 0.12 * ports.spacing
    start, end = ports.points[[one, other]]
    inner = [start + 1j * depth * ports.along[one], *ports.round_the_border(one, other, depth)]
    corners = np.array([start, *inner, end + 1j * depth * ports.along[other], end])
    points = [complex(start)]
    for before, corner, after in zip(corners, corners[1:], corners[2:], strict=False):
        radius = min(abs(before - corner) / 2, abs(after - corner) / 2, depth)
        into, out = corner + radius * np.sign([before - corner, after - corner])
        points += [*Subpath.through(np.array([points[-1], into])).points[1:], corner, corner, out]
    return Subpath((*map(complex, points), *Subpath.through(np.array([points[-1], end])).points[1:]))


def truchet_curves(ports: Ports) -> list[Subpath]:
    """Join a tile's ports in pairs.

    There must be an even number of ports. The same tile always gets the same curves.
    """
    count = len(ports.points)
    pairer = _Pairer(ports)
    chance = random.Random(0)
    tried: dict[frozenset[frozenset[int]], list[_Curve]] = {}
    for first in range(_TRIES if count else 0):
        if found := pairer.random_pairs([(first + place) % count for place in range(count)], chance):
            curves = [curve for pair in found if (curve := pairer.curve(*pair))]
            tried.setdefault(frozenset(map(frozenset, found)), curves)
    best = max(tried.values(), key=pairer.merit, default=None)
    if best is None or pairer.merit(best)[0] <= 0:
        return [_hugging(ports, port, port + 1) for port in range(0, count, 2)]
    return [Subpath(tuple(curve.points.tolist())) for curve in best]
