"""Art on every tile: motifs, Truchet curves or straps. It can be painted, scored as lines, or raised as a relief."""

from __future__ import annotations

import functools
from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np
import shapely

from rhomblang.drawing.making.cut_patterns import cut_patterns, pattern_numbers
from rhomblang.drawing.making.workpieces import Workpieces
from rhomblang.drawing.ornament.relief import raised_parts
from rhomblang.drawing.ornament.strands import Strands
from rhomblang.drawing.page import Page
from rhomblang.drawing.picture import Art, Mark, Paths, Symbol
from rhomblang.engine.graph.lattice import pairs
from rhomblang.engine.tiles.placements import pose_on, prototiles_of
from rhomblang.engine.tiles.shapes import Located, Shapes
from rhomblang.model.motifs import Motif
from rhomblang.model.numbers.columns import Array, by_value
from rhomblang.model.numbers.tolerances import HAIR, SHAPE_STEP, snapped
from rhomblang.model.settings import STRANDS
from rhomblang.resolving.pieces import Pieces
from rhomblang.resolving.regions import moved, offset, polygons_of

# Art runs over the border of its tile by this share of the page, so that no seam shows between two clipped edges.
_BLEED = 1 / 2000


class _Laid(NamedTuple):
    """Art on a prototile. `frame` has the points of the prototile at which the art's 0, 1 and i lie."""

    art: Art
    frame: Array


def _carried(geometry: shapely.Geometry, frame: Array) -> shapely.Geometry:
    """Carry a shape from the art's frame to the one in which these three points are given."""
    return shapely.transform(geometry, lambda xy: pairs(frame[0] + xy @ (frame[1:] - frame[0])))


def _carried_back(geometry: shapely.Geometry, frame: Array) -> shapely.Geometry:
    axes = (frame[1:] - frame[0]).conj()
    return shapely.transform(geometry, lambda xy: ((xy @ [1, 1j] - frame[0])[:, None] * axes).real)


class Ornament:
    """`name` is its group or layer. Art is laid by the number of a tile's cut pattern.

    It is clipped to what is drawn of its tile, or to the tile's straight sides.
    """

    def __init__(
        self, name: str, laid: Mapping[int, _Laid], workpieces: Workpieces, page: Page, *, keeps_straight_sides: bool
    ) -> None:
        self.name = name
        self._laid = laid
        self._workpieces = workpieces
        self._shapes = workpieces.shapes
        self._straight = keeps_straight_sides
        self._patterns = cut_patterns(workpieces.patch).by_number
        longest = max(page.width, page.height) / page.scale
        self._bleed = 0 if workpieces.outlines.gap else min(_BLEED * longest, 0.03 * self._shapes.size)
        self._tolerance = workpieces.outlines.tolerance
        self._symbols: dict[tuple[Art, bytes], Symbol] = {}
        # Made now, since strips are drawn by several threads.
        self._whole = {
            pattern: self._symbol(own.art, _carried_back(self._bounds(pattern), own.frame))
            for pattern, own in laid.items()
        }
        self._lines = functools.cache(self._lines_of)
        self.relief = functools.cache(self._relief_of)

    @property
    def has_fills(self) -> bool:
        return any(path.fill for own in self._laid.values() for path in own.art.paths)

    @property
    def pieces(self) -> Pieces | None:
        """Tile by tile, whether or not they are merged. None if all are whole."""
        return self._workpieces.net.visible if self._straight else self._workpieces.tile_pieces

    def _bounds(self, pattern: int) -> shapely.Geometry:
        kind = self._patterns[pattern].kind
        if self._straight:
            return polygons_of(self._shapes.own_corners(kind)[None])[0]
        return self._workpieces.outlines.made[kind]

    def _symbol(self, art: Art, bounds: shapely.Geometry) -> Symbol:
        """Return the symbol for some art. Mirrored and tilted tiles share one, wherever they clip the art alike."""
        key = art, np.unique(snapped(shapely.get_coordinates(bounds) @ [1, 1j], SHAPE_STEP)).tobytes()
        if key not in self._symbols:
            parts = shapely.get_parts(offset(bounds, self._bleed, 2))
            self._symbols[key] = Symbol(art, Paths.of_polygons(parts[shapely.area(parts) > 0]))
        return self._symbols[key]

    def _frames(self, pattern: int, tiles: Located) -> Array:
        turns = self._shapes.space.units[tiles.code.astype(np.int64) % self._shapes.order]
        frames: Array = tiles.anchor[:, None] + turns[:, None] * self._laid[pattern].frame
        return frames

    def _by_pattern(self, tiles: Located) -> list[tuple[int, Array]]:
        return [(pattern, rows) for pattern, rows in by_value(self._shapes.patterns(tiles)) if pattern in self._laid]

    def _mark(self, symbol: Symbol, frames: Array) -> Mark:
        reach = float(np.abs(symbol.clip.points).max(initial=0))
        return Mark(Paths.rows(frames), self.name, fill="#000000", width=reach, symbol=symbol)

    def marks(self, tiles: Located) -> list[Mark]:
        """Paint it on whole tiles."""
        marks = [
            self._mark(self._whole[pattern], self._frames(pattern, tiles.only(rows)))
            for pattern, rows in self._by_pattern(tiles)
        ]
        return [mark for mark in marks if mark.width]

    def marks_on_pieces(self, tiles: Located, polygons: Array) -> list[Mark]:
        """Paint it on what is left of each of these tiles."""
        marks = []
        for pattern, rows in self._by_pattern(tiles):
            for frame, polygon in zip(self._frames(pattern, tiles.only(rows)), polygons[rows], strict=True):
                marks.append(
                    self._mark(self._symbol(self._laid[pattern].art, _carried_back(polygon, frame)), frame[None])
                )
        return marks

    def _lines_of(self, pattern: int) -> Paths:
        """Return the middles of strokes and the outlines of fills, on an unturned prototile."""
        art, frame = self._laid[pattern]
        subpaths = [own._replace(closed=own.closed or bool(path.fill)) for path in art.scored for own in path.subpaths]
        lines = Paths.of_lines([subpath.flattened(self._tolerance) for subpath in dict.fromkeys(subpaths)])
        lines = lines._replace(points=frame[0] + pairs(lines.points) @ (frame[1:] - frame[0]))
        return lines.within(self._bounds(pattern))

    def lines(self, tiles: Located, polygons: Array | None = None) -> list[Mark]:
        """Return the lines to be scored, on whole tiles or within a polygon for each."""
        found = []
        for pattern, rows in self._by_pattern(tiles):
            own = self._lines(pattern)
            turns = self._shapes.space.units[tiles.code[rows].astype(np.int64) % self._shapes.order]
            points = tiles.anchor[rows, None] + turns[:, None] * own.points
            if polygons is None:
                found.append(Paths(points.ravel(), np.tile(own.counts, len(rows)), closed=False))
            else:
                found += [
                    own._replace(points=row).within(shape) for row, shape in zip(points, polygons[rows], strict=True)
                ]
        return [Mark(Paths.joined(found), self.name, stroke="#0000ff", width=HAIR)]

    def _relief_of(self, pattern: int) -> shapely.Geometry:
        """Return what is raised on an unturned prototile."""
        if pattern not in self._laid:
            return shapely.Polygon()
        art, frame = self._laid[pattern]
        return _carried(raised_parts(art.scored, self._tolerance), frame).intersection(self._bounds(pattern))


def _laid_on(shapes: Shapes, kind: int, art: Art, drawn_on: Array, *, mirrored: bool) -> _Laid:
    """Return art that was drawn on a polygon, carried to a prototile that is congruent to it."""
    at, turn = pose_on(shapes, kind, drawn_on, shapes.own_corners(kind), mirrored=mirrored)
    return _Laid(art, at + turn * np.array([0, 1, -1j if mirrored else 1j]))


def motif_ornament(motifs: Sequence[Motif], workpieces: Workpieces, page: Page) -> Ornament:
    shapes = workpieces.shapes
    arts = {motif.type_name: Art(motif.paths, motif.paths) for motif in motifs}
    prototiles = prototiles_of(shapes)
    laid = {}
    for kind in shapes.sides:
        art = arts.get(shapes.label(kind))
        if art and art.paths:
            drawn_on = prototiles[shapes.label_of[kind]]
            laid[kind] = _laid_on(shapes, kind, art, drawn_on, mirrored=bool(shapes.mirrored[kind]))
    patterns = cut_patterns(workpieces.patch).by_number
    by_pattern = {number: laid[pattern.kind] for number, pattern in patterns.items() if pattern.kind in laid}
    return Ornament("motif", by_pattern, workpieces, page, keeps_straight_sides=False)


def strand_ornament(workpieces: Workpieces, page: Page, *, color: str, ink: str) -> Ornament:
    """Lay strands on every cut pattern.

    Strands cross from tile to tile on the straight sides, so they take no notice of shaped ones.
    """
    shapes = workpieces.shapes
    style = workpieces.patch.facts.style
    assert style.decorate in STRANDS
    width = style.strand_width.edges(page.scale) if style.strand_width else None
    strands = Strands(workpieces.patch, width=width, color=color, ink=ink)
    arts = {example: strands.art(example) for example in set(strands.examples.values())}
    patterns = cut_patterns(workpieces.patch).by_number
    laid = {}
    for number, example in strands.examples.items():
        drawn_on = shapes.own_corners(patterns[example].kind)
        laid[number] = _laid_on(shapes, patterns[number].kind, arts[example], drawn_on, mirrored=False)
    return Ornament(style.decorate, laid, workpieces, page, keeps_straight_sides=style.gap is None)


def relief_on(ornaments: Sequence[Ornament], workpieces: Workpieces, tile: int) -> shapely.Geometry:
    """Return what is raised on a tile where it lies, and on all that are merged with it."""
    if not ornaments:
        return shapely.Polygon()
    tiles = workpieces.merged_with(tile)
    _, turns, anchors = workpieces.placements(tiles)
    patterns = pattern_numbers(workpieces.patch, tiles).tolist()
    parts = [moved(np.array(list(map(own.relief, patterns)), object), turns, anchors) for own in ornaments]
    return shapely.union_all(np.concatenate(parts))
