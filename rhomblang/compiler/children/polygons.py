"""The search for plain children, where a corner may lie on a neighbour's side.

The front is the boundary of what is still to be filled. Some tile must have a corner in its sharpest
corner, and a side along the segment that leaves it. All this is in floats. The caller makes the
result exact, and proves it.

The order of trial is part of the language: the same file must give the same children in every release.
"""

from __future__ import annotations

import cmath
import math
from collections.abc import Iterator, Sequence

import numpy as np

from rhomblang.compiler.children.choices import Arrangement, GaveUp, Pose
from rhomblang.model.numbers.columns import Array
from rhomblang.model.numbers.geometry import areas, following, sticks_out
from rhomblang.model.numbers.tolerances import DISTINCT, HAIR, TIE_PLACES

MAX_TRIALS = 8000
MAX_CHILDREN = 400

Segment = tuple[complex, complex]


def _angle(leaving: complex, arriving: complex) -> float:
    """Return the angle inside a corner of an anticlockwise boundary."""
    return cmath.phase(-arriving / leaving) % math.tau


def with_segment(front: list[Segment], tail: complex, head: complex) -> list[Segment]:
    """Return the front with one more segment, which cancels or joins those on its line."""
    along = (head - tail) / abs(head - tail)
    length = abs(head - tail)
    kept = []
    ends = [(0.0, 1), (length, -1)]
    for segment in front:
        start, end = (segment[0] - tail) / along, (segment[1] - tail) / along
        if abs(start.imag) < HAIR and abs(end.imag) < HAIR:
            ends += [(start.real, 1), (end.real, -1)]
        else:
            kept.append(segment)
    # Walk along the line, counting the segments over each point, and keep each stretch over which the count is steady.
    ends.sort()
    count = before = 0
    since = 0.0
    for (here, change), (ahead, _) in zip(ends, [*ends[1:], (math.inf, 0)], strict=True):
        count += change
        if ahead - here > HAIR and count != before:
            stretch = tail + along * since, tail + along * here
            kept += [stretch if before > 0 else stretch[::-1]] * abs(before)
            before = count
            since = here
    return kept


def _sharpest(front: list[Segment]) -> tuple[float, Segment]:
    """Find the sharpest corner's angle and segment.

    Ties go to the newest segment, so that a wrong choice is found out soon.
    """
    corners = []
    for tail, head in reversed(front):
        arriving = [end - start for start, end in front if abs(end - tail) < DISTINCT]
        corners += [(round(_angle(head - tail, side), 7), (tail, head)) for side in arriving]
    return min(corners, key=lambda corner: corner[0], default=(0, front[0]))


class PolygonFiller:
    """Fills outlines with some polygons. If `order` is given, they turn only by multiples of 2π/order.

    A pose's `exact` is the number of the corner that it stands on.
    """

    def __init__(self, polygons: Sequence[Array], order: int | None = None) -> None:
        self.polygons = polygons
        self.order = order
        self.trials = 0
        self._areas = [float(areas(corners)) for corners in polygons]
        # The ways to stand each outline in a corner, with its next side along +x, and the angle that it takes there.
        fits: dict[tuple[complex, ...], tuple[float, Array, list[Pose]]] = {}
        for kind, corners in enumerate(polygons):
            for corner in range(len(corners)):
                seen = np.roll(corners, -corner) - corners[corner]
                turn = complex(np.sign(seen[1])).conjugate()
                angle = _angle(seen[1], -seen[-1])
                if angle < math.pi - HAIR:
                    fit = fits.setdefault(tuple((seen * turn).round(TIE_PLACES).tolist()), (angle, seen * turn, []))
                    fit[2].append(Pose(kind, turn, -corners[corner] * turn, corner))
        self._fits = list(fits.values())
        self._least_angle = min(angle for angle, _, _ in self._fits)

    def arrangements(self, outline: Array, effort: float = 1) -> Iterator[Arrangement]:
        """Return every way to fill an outline, within `effort` times the bound on trials."""
        front: list[Segment] = []
        for tail, head in zip(outline.tolist(), following(outline).tolist(), strict=True):
            front = with_segment(front, tail, head)
        if areas(outline) > MAX_CHILDREN * max(self._areas):
            raise GaveUp
        return self._filled(front, float(areas(outline)), [], self.trials + effort * MAX_TRIALS)

    def _filled(
        self, front: list[Segment], unfilled: float, children: Arrangement, bound: float
    ) -> Iterator[Arrangement]:
        if not front:
            yield children
            return
        opening, (tail, head) = _sharpest(front)
        along = (head - tail) / abs(head - tail)
        tails, heads = np.array(front).T
        for angle, outline, ways in self._fits:
            left = opening - angle
            is_too_large = self._areas[ways[0].kind] > unfilled + DISTINCT
            leaves_a_usable_angle = abs(left) < DISTINCT or left > self._least_angle - DISTINCT
            if is_too_large or not leaves_a_usable_angle:
                continue
            poses = [way._replace(turn=way.turn * along, at=tail + way.at * along) for way in ways]
            poses = [pose for pose in poses if not self.order or abs(pose.turn**self.order - 1) < DISTINCT]
            self.trials += 1 + len(front) * len(outline) // 100
            if self.trials > bound or len(children) > MAX_CHILDREN:
                raise GaveUp
            corners = tail + outline * along
            if poses and not sticks_out(corners, tails, heads):
                after = front
                for start, end in zip(corners.tolist(), following(corners).tolist(), strict=True):
                    after = with_segment(after, end, start)
                yield from self._filled(after, unfilled - self._areas[poses[0].kind], [*children, poses], bound)
