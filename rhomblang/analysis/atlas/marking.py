"""The ways to tell tiles apart. A verdict on periods, or on patches that recur, holds for one of them only."""

from __future__ import annotations

import enum


class Marking(enum.Enum):
    # By the outline alone.
    SHAPE = enum.auto()
    # By outline, type, arrows and hand, as `atlas --marked` does.
    ARROWS = enum.auto()
    # By outline and type, and by those of the descendants, as `classify` does.
    DESCENT = enum.auto()
    # The same, and by hand too, as `classify --hands` does.
    DESCENT_AND_HAND = enum.auto()

    @property
    def goes_by_descent(self) -> bool:
        """If so, tiles that are alike have children that are alike."""
        return self in (Marking.DESCENT, Marking.DESCENT_AND_HAND)
