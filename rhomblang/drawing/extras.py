"""What options add to a patch's own style."""

from __future__ import annotations

from typing import TYPE_CHECKING

import attrs

from rhomblang.drawing.tile_colors import TileColors
from rhomblang.model.motifs import Motif
from rhomblang.model.settings import Style

if TYPE_CHECKING:
    from rhomblang.drawing.ornament.photo import Photo

# Mitres on the outside of a wall, or of a tray's hollow, are cut off at this many times its distance from the tiles.
# That keeps a right angle sharp, and keeps every corner of the cut within the second number of those distances.
OUTER_MITRE = 1.7
OUTER_MITRE_REACH = 2


@attrs.frozen(kw_only=True)
class Extras:
    """Lengths are in millimetres, and 0 means none."""

    own_colors: TileColors | None = None
    photo: Photo | None = None
    motifs: tuple[Motif, ...] = ()
    wall: float = 0
    tray: float = 0
    # Whether the raw signed tiles are shown, which no border clips.
    is_raw: bool = False

    def skin(self, style: Style, scale: float) -> float:
        """Return how far the outer wall, or the hollow of a tray, lies outside the tiles, where an edge is `scale` mm
        long.
        """
        gap = style.gap.edges(scale) * scale if style.gap and self.tray else 0
        return (self.wall + gap) / 2

    def border(self, style: Style, scale: float) -> float:
        """Return the space to leave for walls and a tray, round a crop that fills a page."""
        return self.skin(style, scale) + self.tray if self.tray else self.wall
