"""The things about a picture or a solid that an input can affect.

Each key and option says which aspect it affects, and each format and view says which it has no place for. The warning
that an input has no effect follows from those two.
"""

import enum


class Aspect(enum.Enum):
    # The colours that there are, which tile has which, and the colour that each has by itself.
    PALETTE = enum.auto()
    COLORING = enum.auto()
    OWN_COLORS = enum.auto()
    LINES = enum.auto()
    BACKGROUND = enum.auto()
    # Arrows, arcs, labels, dots and bars are only ever drawn. Art is motifs and strands, which can be raised too.
    DECORATION = enum.auto()
    ART = enum.auto()
    OUTLINES = enum.auto()
    # Walls and the tray.
    SURROUND = enum.auto()
    CLIPPING = enum.auto()
    # How high each solid is.
    HEIGHT = enum.auto()
    # The shapes of the pieces, and the angle at which the whole lies on the page. Data keeps the exact tiling.
    SHAPE = enum.auto()
    ANGLE = enum.auto()


FILLS = frozenset({Aspect.PALETTE, Aspect.COLORING, Aspect.OWN_COLORS})
PAINT = FILLS | {Aspect.LINES, Aspect.BACKGROUND}
ON_TILES = frozenset({Aspect.DECORATION, Aspect.ART, Aspect.OUTLINES})
GEOMETRY = frozenset({Aspect.SHAPE, Aspect.ANGLE})
