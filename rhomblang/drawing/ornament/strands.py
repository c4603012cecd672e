"""`decorate = truchet` and `decorate = straps`, as art for each cut pattern."""

from __future__ import annotations

import math
from collections.abc import Hashable

import numpy as np

from rhomblang.drawing.making.cut_patterns import cut_patterns
from rhomblang.drawing.ornament.ports import Ports
from rhomblang.drawing.ornament.straps import crossings_of, edges_on_top, port_crossings, strap_lines
from rhomblang.drawing.ornament.truchet import truchet_curves
from rhomblang.drawing.picture import Art
from rhomblang.engine.tiles.tileset import TileSet
from rhomblang.model.motifs import PaintedPath, Subpath
from rhomblang.model.numbers.tolerances import TIE_PLACES
from rhomblang.model.settings import Decoration

# The usual widths, as shares of the space that a port has, and the share of a strap that is each of its dark edges.
_TRUCHET_WIDTH = 0.3
_STRAP_WIDTH = 0.2
_EDGE = 0.16
# In a narrow tile they take up no more than this share of its half height.
_OF_INRADIUS = 0.42


def _longer(subpath: Subpath, length: float) -> Subpath:
    """Return a strand that is carried straight on past both its ports, so that its ends are clipped away."""
    points = np.array(subpath.points)
    before, after = points[[0, -1]] + length * np.sign(points[[0, -1]] - points[[1, -2]])
    first = Subpath.through(np.array([before, points[0]]))
    last = Subpath.through(np.array([points[-1], after]))
    return Subpath((*first.points[:-1], *subpath.points, *last.points[1:]))


class Strands:
    """`width` is in edge lengths, or None for the usual one. `ink` is for the edges of straps."""

    def __init__(self, patch: TileSet, decoration: Decoration, *, width: float | None, color: str, ink: str) -> None:
        self._decoration = decoration
        self._color = color
        self._ink = ink
        shapes = patch.shapes
        patterns = cut_patterns(patch).by_number
        # Tilted copies of a prototile that are cut alike share their art, which is drawn on the first of them.
        firsts: dict[Hashable, int] = {}
        self.examples = {}
        for number, (kind, starts, _) in patterns.items():
            cuts = tuple(tuple(round(share, TIE_PLACES) for share in side) for side in starts)
            self.examples[number] = firsts.setdefault((shapes.prototiles[kind].kind, cuts), number)
        self._ports = {number: Ports.of(shapes, patterns[number]) for number in firsts.values()}
        is_truchet = self._decoration.name == "truchet"
        if is_truchet and any(len(ports.points) % 2 for ports in self._ports.values()):
            self._ports = {number: Ports.of(shapes, patterns[number], each=2) for number in self._ports}
        spacing = min([shapes.size, *(ports.spacing for ports in self._ports.values())])
        kinds = {patterns[number].kind for number in self._ports}
        inradius = min((2 * shapes.areas[kind] / shapes.perimeters[kind] for kind in kinds), default=1)
        self._width = width or min(spacing * (_TRUCHET_WIDTH if is_truchet else _STRAP_WIDTH), _OF_INRADIUS * inradius)

    def art(self, example: int) -> Art:
        """Draw the strands for one of the `examples`, in the frame of its own corners."""
        ports = self._ports[example]
        return self._truchet(ports) if self._decoration.name == "truchet" else self._straps(ports)

    def _truchet(self, ports: Ports) -> Art:
        curves = tuple(_longer(curve, self._width) for curve in truchet_curves(ports))
        paths = (PaintedPath(curves, stroke=self._color, width=self._width),)
        return Art(paths, paths)

    def _straps(self, ports: Ports) -> Art:
        angle = math.radians(self._decoration.angle)
        width = self._width
        edge = _EDGE * self._width
        lines = strap_lines(ports, angle)
        middles = tuple(_longer(Subpath.through(line), width / math.tan(angle) + width / 4) for line in lines)
        crossings = [*port_crossings(ports, angle), *crossings_of(lines)]
        on_top = tuple(Subpath.through(ends) for found in crossings for ends in edges_on_top(found, width - edge))
        band = PaintedPath(middles, stroke=self._ink, width=width, sharp=True)
        core = band._replace(stroke=self._color, width=width - 2 * edge)
        crossings_on_top = PaintedPath(on_top, stroke=self._ink, width=edge)
        return Art((band, core, crossings_on_top), (band._replace(stroke=self._color),))
