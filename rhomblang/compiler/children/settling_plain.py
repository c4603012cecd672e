"""Where the sketched children of a plain tile lie exactly.

The front is the boundary of what is still to be filled. At each of its convex corners, some child must have a corner,
and a side along the segment that leaves it. So the children are settled from the parent's corners inwards, each in a
place that is forced. All this is in floats, and the caller makes it exact.
"""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from rhomblang.compiler.children.choices import Pose
from rhomblang.compiler.children.polygons import Segment, with_segment
from rhomblang.compiler.children.sketches import Sketch
from rhomblang.model.numbers.columns import Array
from rhomblang.model.numbers.geometry import following
from rhomblang.model.numbers.tolerances import DISTINCT, HAIR, ROUNDING

# A corner is tried wherever its rough place is within this many times its leeway.
_SEARCHED = 8


class Settled(NamedTuple):
    """`poses` has the children by their places in the block, in the order that they were settled.

    A pose's `exact` is the corner that it stands on. `rivals` are two children that both fit one place, if any do.
    """

    poses: dict[int, Pose]
    is_full: bool
    rivals: tuple[int, ...]


def _without(front: list[Segment], polygon: Array) -> list[Segment]:
    for tail, head in zip(polygon.tolist(), following(polygon).tolist(), strict=True):
        front = with_segment(front, head, tail)
    return front


def _convex_corners(front: list[Segment]) -> Iterator[tuple[complex, complex]]:
    """Yield each convex corner, and the direction that leaves it."""
    tails, heads = np.array(front).T
    along = np.sign(heads - tails)
    leaving, arriving = np.nonzero(np.abs(tails[:, None] - heads) < DISTINCT)
    openings = np.angle(-along[arriving] / along[leaving]) % math.tau
    for segment in np.unique(leaving[openings < math.pi - HAIR]).tolist():
        yield complex(tails[segment]), complex(along[segment])


def settle(outline: Array, exact: Sequence[Array], sketches: Mapping[int, Sketch], kinds: Sequence[int]) -> Settled:
    """Give each sketched child its exact place.

    `exact` are the polygons of the children that are not sketched, and `kinds` has an entry for every child.
    """
    front = _without([], outline[::-1])
    for polygon in exact:
        front = _without(front, polygon)
    corners = [(child, corner) for child, sketch in sketches.items() for corner in range(len(sketch.tile.corners))]
    rough = np.concatenate([[], *(sketch.outline() for sketch in sketches.values())])
    reaches = np.array([_SEARCHED * sketches[child].tile.leeway for child, _ in corners])
    poses: dict[int, Pose] = {}
    rivals: tuple[int, ...] = ()

    def fitting(point: complex, along: complex) -> Iterator[tuple[float, int, Pose]]:
        for child, corner in (corners[near] for near in np.flatnonzero(np.abs(rough - point) < reaches)):
            sketch = sketches[child]
            own = sketches[child].tile.corners
            turn = complex(along / np.sign(following(own)[corner] - own[corner]))
            at = complex(point - turn * own[corner])
            if (error := sketch.error(turn, at)) <= sketch.tile.leeway + ROUNDING:
                yield error, child, Pose(kinds[child], turn, at, corner)

    before = -1
    while front and before < len(poses) < len(sketches):
        before = len(poses)
        for point, along in list(_convex_corners(front)):
            found = sorted(fitting(point, along), key=lambda fit: fit[:2])
            rivals = rivals or (tuple(child for _, child, _ in found[:2]) if len(found) > 1 else ())
            # A child that was settled at another of its corners has filled this one too.
            if found and not any(child in poses for _, child, _ in found):
                _, child, pose = found[0]
                poses[child] = pose
                front = _without(front, pose.at + pose.turn * sketches[child].tile.corners)
    return Settled(poses, not front and len(poses) == len(sketches), rivals)
