"""What is drawn on one tile or one supertile of each kind, as SVG paths. The page puts a copy on every one."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable

import numpy as np
import shapely

from rhomblang.drawing.pen import Pen
from rhomblang.drawing.picture import Mark, Paths
from rhomblang.engine.tiles.plane_table import Json
from rhomblang.engine.tiles.shapes import Located
from rhomblang.model.motifs import PaintedPath
from rhomblang.model.numbers.columns import Array
from rhomblang.resolving.regions import moved, polygons_of, welded
from rhomblang.tilers.tiler import WholePlane

# Points are written to this many decimal places of a tile's size.
_PLACES = 4
# The outlines of supertiles may have so many points between them, and be so many tiles wide.
MAX_OUTLINE_POINTS = 50_000
MAX_OUTLINE_TILES = 10_000


class Draughtsman:
    """Turns what a pen draws into the page's drawings, for the kinds that the table has."""

    def __init__(self, pen: Pen, kinds: list[Json | None]) -> None:
        self._pen = pen
        self._kinds = kinds
        self._places = max(0, _PLACES - math.floor(math.log10(pen.shapes.size)))

    def rounded(self, length: float) -> float:
        return round(float(length), self._places + 1)

    def _subpath(self, points: Array, *, curved: bool, closed: bool) -> str:
        numbers = (np.round(part, self._places) + 0.0 for part in np.column_stack([points.real, points.imag]).ravel())
        x, y, *rest = (np.format_float_positional(number, trim="-") for number in numbers)
        return f"M{x} {y}" + ("C" if curved else "L") * bool(rest) + " ".join(rest) + "Z" * closed

    def path(self, paths: Paths) -> str:
        return "".join(self._subpath(points, curved=paths.curved, closed=paths.closed) for points in paths.each())

    def _art_figure(self, painted: PaintedPath, carry: Callable[[Array], Array]) -> Json:
        parts = (self._subpath(carry(np.array(own.points)), curved=True, closed=own.closed) for own in painted.subpaths)
        figure = {
            "path": "".join(parts),
            "fill": painted.fill,
            "stroke": painted.stroke if painted.width else None,
            "width": self.rounded(painted.width),
            "sharp": painted.sharp,
            "even_odd": painted.even_odd,
        }
        return {name: value for name, value in figure.items() if value}

    def _art(self, mark: Mark) -> Json:
        assert mark.symbol is not None
        origin, one, up = mark.paths.points

        def carry(points: Array) -> Array:
            carried: Array = origin + points.real * (one - origin) + points.imag * (up - origin)
            return carried

        clip = mark.symbol.clip
        figures = [self._art_figure(painted, carry) for painted in mark.symbol.art.paths]
        return {"figures": figures, "clip": self.path(clip._replace(points=carry(clip.points)))}

    def _marks_by_kind(self, painter: Callable[[Located], list[Mark]]) -> Iterable[list[Mark]]:
        """Yield what is painted on an unturned tile of each kind at the origin."""
        for number, kind in enumerate(self._kinds):
            tile = Located(np.array([number * self._pen.shapes.order]), np.zeros(1, complex), np.array([number]))
            yield painter(tile) if kind else []

    def tiles(self, **paint: object) -> list[Json | None]:
        """Return the tiles themselves, with shaped sides and gaps."""
        paths = ("".join(self.path(mark.paths) for mark in marks) for marks in self._marks_by_kind(self._pen.tiles))
        return [{"figures": [{"path": path, **paint}]} if path else None for path in paths]

    def ornaments(self, painter: Callable[[Located], list[Mark]]) -> list[Json | None]:
        return [self._art(marks[0]) if marks else None for marks in self._marks_by_kind(painter)]

    def decorations(self, painter: Callable[[Located], list[Mark]]) -> list[Json | None]:
        def figure(mark: Mark) -> Json:
            paint = {"fill": mark.fill} if mark.fill else {"stroke": mark.stroke, "width": self.rounded(mark.width)}
            return {"path": self.path(mark.paths), **paint}

        return [{"figures": list(map(figure, marks))} if marks else None for marks in self._marks_by_kind(painter)]

    def _tile_polygons(self) -> Array:
        pen = self._pen
        if pen.workpieces:
            return pen.workpieces.outlines.shaped
        polygons = np.full(len(self._kinds), shapely.Polygon(), object)
        for number, kind in enumerate(self._kinds):
            if kind:
                polygons[number] = polygons_of(pen.shapes.own_corners(number)[None])[0]
        return polygons

    def outlines(self, plane: WholePlane, top: int, **paint: object) -> list[Json | None] | None:
        """Return the outlines of the supertiles of a level, or None if those are too large."""
        polygons = self._tile_polygons()
        for level in range(1, top + 1):
            below = polygons
            polygons = np.full(len(self._kinds), shapely.Polygon(), object)
            for kind, children in plane.children_at(level).items():
                polygons[kind] = welded(moved(below[children.kinds], children.turn, children.at))
            width = np.nanmax(np.abs(shapely.bounds(polygons))) / self._pen.shapes.diameter
            if width > MAX_OUTLINE_TILES or shapely.get_num_coordinates(polygons).sum() > MAX_OUTLINE_POINTS:
                return None
        # A hole needs no line, since whatever fills it has an outline of its own.
        filled = (shapely.polygons(shapely.get_exterior_ring(shapely.get_parts(polygon))) for polygon in polygons)
        paths = (self.path(Paths.of_polygons(parts[shapely.area(parts) > 0])) for parts in filled)
        return [{"figures": [{"path": path, **paint}]} if path else None for path in paths]
