"""A plan: a rule's settings, with every choice made that the file left open."""

from __future__ import annotations

import attrs

from rhomblang.engine.plane.root import Root
from rhomblang.engine.supertiles.hierarchy import Hierarchy
from rhomblang.engine.supertiles.numbering import Numbering
from rhomblang.engine.windows.window import Window
from rhomblang.model.settings import Point, Settings


@attrs.frozen(kw_only=True)
class Plan:
    hierarchy: Hierarchy
    settings: Settings
    generations: int
    # None if the patch is not cropped.
    window: Window | None
    center: Point
    # Whether there is a window, and it is covered just once.
    covered: bool
    # About how many tiles there will be.
    predicted: int
    max_tiles: int
    # For signed tiles that were sampled: how many lie on a unit of area, before any cancel.
    density: float = 0
    # For a window of a plane: the supertile that it descends from. The centre is then the plane's.
    root: Root | None = None
    # What gives the tiles their ids, if they are to have any.
    numbering: Numbering | None = None
