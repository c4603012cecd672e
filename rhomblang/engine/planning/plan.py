"""A plan: the site of a substitution's patch, with all that is needed to make its tiles."""

from __future__ import annotations

import attrs

from rhomblang.engine.plane.root import Root
from rhomblang.engine.planning.site import Site
from rhomblang.engine.supertiles.hierarchy import Hierarchy
from rhomblang.engine.supertiles.numbering import Numbering


@attrs.frozen(kw_only=True)
class Plan(Site):
    hierarchy: Hierarchy
    generations: int
    # Whether there is a window, and it is covered just once.
    covered: bool
    max_tiles: int
    # For signed tiles that were sampled: how many lie on a unit of area, before any cancel.
    density: float = 0
    # For a window of a plane: the supertile that it descends from. The centre is then the plane's.
    root: Root | None = None
    # What gives the tiles their ids, if they are to have any.
    numbering: Numbering | None = None
