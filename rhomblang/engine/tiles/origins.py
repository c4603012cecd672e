"""When a patch is given an exact origin of its own, because it is too far out for floats."""

from __future__ import annotations

import attrs
import numpy as np

from rhomblang.engine.supertiles.descent import NEAR
from rhomblang.model.numbers.columns import Array, add, narrow
from rhomblang.model.numbers.space import Space
from rhomblang.model.placed import Placed
from rhomblang.model.settings import Point


def is_near(center: Point) -> bool:
    return max(map(abs, center)) <= NEAR


def with_own_origin(tiles: Placed, space: Space) -> tuple[Placed, Array]:
    """Return the tiles as seen from an origin, and that origin. It is the first of them if that is far out, or zero."""
    first = tiles.at[:, :1]
    is_far = len(tiles) and np.abs(space.floats(first)).max() > NEAR
    origin = first if is_far else np.zeros((space.degree, 1), np.int8)
    return attrs.evolve(tiles, at=narrow(add(tiles.at, -origin))), origin
