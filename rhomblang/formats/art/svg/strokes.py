"""SVG's strokes as a motif's, which are solid, of even width, and either round or sharp all over.

A stroke stays a stroke wherever it can, so that a cutter scores its middle. Otherwise it becomes the area it covers.
"""

from __future__ import annotations

import itertools
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
import shapely

from rhomblang.drawing.colors import opaque
from rhomblang.engine.graph.lattice import pairs
from rhomblang.errors import LimitError
from rhomblang.formats.art.svg.geometry import Affine
from rhomblang.formats.art.svg.layering import paint_over
from rhomblang.model.motifs import MAX_CURVES, PaintedPath, Subpath
from rhomblang.model.numbers.columns import Array
from rhomblang.model.numbers.tolerances import NOT_ZERO

# A motif's sharp corners are cut off where their mitre is longer than this many widths.
_MITRE_LIMIT = 4
# Where a path turns by fewer radians than this, every sort of join looks the same.
_SLIGHTEST_CORNER = 0.2


class Stroke(NamedTuple):
    """Its lengths are in the element's own coordinates."""

    color: str
    width: float
    cap: str
    join: str
    mitre_limit: float
    dashes: tuple[float, ...]
    dash_offset: float


class _Course(NamedTuple):
    """A subpath's curves, as rows of four points, with its closing line and without those of no length."""

    curves: Array
    closed: bool

    @staticmethod
    def of(subpath: Subpath) -> _Course:
        closing = Subpath.through(np.array([subpath.points[-1], subpath.points[0]])).points[1:]
        points = np.array(subpath.points + closing * subpath.closed)
        curves = np.lib.stride_tricks.sliding_window_view(points, 4)[::3]
        is_moving = (curves != curves[:, :1]).any(axis=1)
        return _Course(curves[is_moving] if is_moving.any() else curves[:1], subpath.closed)

    def outwards(self, *, at_start: bool) -> Array:
        """Return the direction in which each curve would run on past one of its ends."""
        curves = self.curves if at_start else self.curves[:, ::-1]
        arms = curves[:, :1] - curves[:, 1:]
        first_arms = arms[np.arange(len(arms)), (arms != 0).argmax(axis=1)]
        directions: Array = np.where(first_arms == 0, -1 if at_start else 1, np.sign(first_arms))
        return directions

    @property
    def turns(self) -> Array:
        """The angle by which it turns after each curve."""
        turns = np.abs(np.angle(-np.roll(self.outwards(at_start=True), -1) / self.outwards(at_start=False)))
        return turns if self.closed else turns[:-1]

    def lengthened(self, length: float) -> _Course:
        if self.closed:
            return self
        thirds = np.linspace(0, length, 4)
        before = self.curves[0, 0] + self.outwards(at_start=True)[0] * thirds[::-1]
        after = self.curves[-1, -1] + self.outwards(at_start=False)[-1] * thirds
        return _Course(np.vstack([before, self.curves, after]), closed=False)

    def subpath(self) -> Subpath:
        return Subpath((complex(self.curves[0, 0]), *self.curves[:, 1:].ravel().tolist()), self.closed)


def _dashed(subpath: Subpath, stroke: Stroke, tolerance: float) -> Iterator[Subpath]:
    points = subpath.flattened(tolerance)
    along = np.append(0, np.cumsum(np.abs(np.diff(points))))
    pattern = np.cumsum([0, *stroke.dashes * (1 + len(stroke.dashes) % 2)])
    if along[-1] / pattern[-1] * len(pattern) > 2 * MAX_CURVES:
        raise LimitError(f"a line has over {MAX_CURVES:,} dashes, which is the limit", "use longer dashes")
    starts = np.arange(-(stroke.dash_offset % pattern[-1]), along[-1], pattern[-1])
    for first, last in (starts[:, None] + pattern[:-1]).reshape(-1, 2):
        if last >= 0 and first < along[-1]:
            places = np.array([first, *along[(along > first) & (along < last)], last])
            yield Subpath.through(np.interp(places, along, points))


def _area(subpaths: Sequence[Subpath], stroke: Stroke, affine: Affine, tolerance: float) -> list[PaintedPath]:
    lines = [shapely.LineString(pairs(subpath.flattened(tolerance))) for subpath in subpaths]
    style = {
        "cap_style": stroke.cap.replace("butt", "flat"),
        "join_style": stroke.join.replace("miter", "mitre"),
        "mitre_limit": max(stroke.mitre_limit, 1),
    }
    covered = shapely.union_all(shapely.buffer(lines, stroke.width / 2, **style))
    return [path._replace(subpaths=affine.carried(path.subpaths)) for path in paint_over(covered, stroke.color)]


def _cut_at_corners(course: _Course) -> tuple[list[_Course], list[complex]]:
    """Return the parts between its corners, and those corners."""
    corners = np.flatnonzero(course.turns > _SLIGHTEST_CORNER)
    parts = [_Course(curves, closed=False) for curves in np.split(course.curves, corners + 1) if len(curves)]
    return parts, course.curves[corners, -1].tolist()


def _in_sharp_lines_and_dots(courses: list[_Course], stroke: Stroke) -> tuple[list[Subpath], list[Subpath]]:
    dots: list[complex] = []
    if stroke.cap == "round":
        dots += [complex(end) for own in courses if not own.closed for end in (own.curves[0, 0], own.curves[-1, -1])]
    elif stroke.cap == "square":
        courses = [course.lengthened(stroke.width / 2) for course in courses]
    if stroke.join == "round":
        parts, corners = zip(*map(_cut_at_corners, courses), strict=True)
        courses = list(itertools.chain(*parts))
        dots += itertools.chain(*corners)
    return [course.subpath() for course in courses], [Subpath((dot,) * 4) for dot in dots]


def stroke_paths(subpaths: Sequence[Subpath], stroke: Stroke, affine: Affine, tolerance: float) -> list[PaintedPath]:
    """Return what a stroke paints, once it is carried by the transform. The tolerance is in its own coordinates."""
    if stroke.dashes and min(stroke.dashes) >= 0 and any(stroke.dashes):
        subpaths = [dash for subpath in subpaths for dash in _dashed(subpath, stroke, tolerance)]
    if not subpaths:
        return []
    courses = [_Course.of(subpath) for subpath in subpaths]
    turns = np.concatenate([course.turns for course in courses])
    mitres = 1 / np.maximum(np.cos(turns[turns > _SLIGHTEST_CORNER] / 2), NOT_ZERO)
    has_ends = not all(subpath.closed for subpath in subpaths)
    limit = 1 if stroke.join == "bevel" else stroke.mitre_limit
    has_other_mitres = stroke.join != "round" and ((mitres > limit) != (mitres > _MITRE_LIMIT)).any()

    def painted(own: Sequence[Subpath], *, sharp: bool) -> list[PaintedPath]:
        return [PaintedPath(affine.carried(own), None, stroke.color, stroke.width * affine.scale, sharp)] if own else []

    if not affine.is_similar or has_other_mitres:
        return _area(subpaths, stroke, affine, tolerance)
    if (stroke.cap == "butt" or not has_ends) and (stroke.join != "round" or not len(mitres)):
        return painted(subpaths, sharp=True)
    if (stroke.cap == "round" or not has_ends) and (stroke.join == "round" or not len(mitres)):
        return painted(subpaths, sharp=False)
    lines, dots = _in_sharp_lines_and_dots(courses, stroke)
    # A dot would show through a line that is not opaque.
    if dots and not opaque(stroke.color):
        return _area(subpaths, stroke, affine, tolerance)
    return painted(lines, sharp=True) + painted(dots, sharp=False)
