"""Art on every tile: motifs, Truchet curves or straps. It can be painted, scored as lines, or raised as a relief."""

from __future__ import annotations

import functools
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

import numpy as np
import shapely

from rhomblang.drawing.colors import opaque
from rhomblang.drawing.making.cut_patterns import cut_patterns, pattern_numbers
from rhomblang.drawing.making.workpieces import Workpieces
from rhomblang.drawing.ornament.relief import Relief, moved_relief, raised_parts, side_by_side, stacked
from rhomblang.drawing.ornament.strands import Strands
from rhomblang.drawing.page import Page
from rhomblang.drawing.picture import Art, Mark, Paths, Symbol
from rhomblang.engine.graph.lattice import pairs
from rhomblang.engine.tiles.placements import pose_on, prototiles_of
from rhomblang.engine.tiles.shapes import Located, Shapes
from rhomblang.model.motifs import Motif, PaintedPath, Subpath
from rhomblang.model.numbers.columns import Array, by_value
from rhomblang.model.numbers.tolerances import HAIR, SHAPE_STEP, snapped
from rhomblang.model.settings import Decoration
from rhomblang.resolving.pieces import Pieces
from rhomblang.resolving.regions import offset, polygons_of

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


def _bleed_of(workpieces: Workpieces, page: Page) -> float:
    longest = max(page.width, page.height) / page.scale
    return 0 if workpieces.outlines.gap else min(_BLEED * longest, 0.03 * workpieces.shapes.size)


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
        self._bleed = _bleed_of(workpieces, page)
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
        return any(art.bitmap or any(path.fill for path in art.paths) for art, _ in self._laid.values())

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

    def _relief_of(self, pattern: int) -> Relief:
        """Return what is raised on an unturned prototile."""
        if pattern not in self._laid:
            return {}
        art, frame = self._laid[pattern]
        raised = raised_parts(art.scored, self._tolerance)
        return {color: _carried(own, frame).intersection(self._bounds(pattern)) for color, own in raised.items()}


def _frame_on(shapes: Shapes, kind: int, drawn_on: Array, *, mirrored: bool) -> Array:
    """Return the frame that carries art from a polygon to a prototile that is congruent to it."""
    at, turn = pose_on(shapes, kind, drawn_on, shapes.own_corners(kind), mirrored=mirrored)
    frame: Array = at + turn * np.array([0, 1, -1j if mirrored else 1j])
    return frame


def outline_under_motif(workpieces: Workpieces, kind: int) -> shapely.Geometry:
    """Return a prototile with its shaped sides, in the frame of its type's motif."""
    shapes = workpieces.shapes
    drawn_on = prototiles_of(shapes)[shapes.label_of[kind]]
    frame = _frame_on(shapes, kind, drawn_on, mirrored=bool(shapes.mirrored[kind]))
    return _carried_back(workpieces.outlines.shaped[kind], frame)


def _sealed(paths: Sequence[PaintedPath], outline: shapely.Geometry, width: float) -> Iterator[PaintedPath]:
    """Yield the paths, and a fine line wherever a fill ends on the outline of its tile.

    Such a fill is meant to meet its neighbour's, and without the line a seam would show between the two.
    """
    border = outline.boundary.buffer(width / 8)
    for path in paths:
        yield path
        if opaque(path.fill) and not path.stroke:
            rings = [subpath._replace(closed=True).flattened(width / 8) for subpath in path.subpaths]
            along = Paths.of_lines(rings).within(border).each()
            seams = tuple(Subpath.through(line) for line in along if np.abs(line - line[0]).max() > 2 * width)
            if seams:
                yield PaintedPath(seams, stroke=path.fill, width=width, sharp=True)


def motif_ornament(motifs: Sequence[Motif], workpieces: Workpieces, page: Page) -> Ornament:
    shapes = workpieces.shapes
    by_type = {motif.type_name: motif for motif in motifs if motif.paths or motif.bitmap}
    prototiles = prototiles_of(shapes)
    bleed = _bleed_of(workpieces, page)
    arts: dict[str, Art] = {}
    laid = {}
    for kind in shapes.sides:
        if motif := by_type.get(shapes.label(kind)):
            drawn_on = prototiles[shapes.label_of[kind]]
            frame = _frame_on(shapes, kind, drawn_on, mirrored=bool(shapes.mirrored[kind]))
            if motif.type_name not in arts:
                outline = outline_under_motif(workpieces, kind)
                painted = tuple(_sealed(motif.paths, outline, 2 * bleed)) if bleed else motif.paths
                arts[motif.type_name] = Art(painted, motif.paths, motif.bitmap)
            laid[kind] = _Laid(arts[motif.type_name], frame)
    patterns = cut_patterns(workpieces.patch).by_number
    by_pattern = {number: laid[pattern.kind] for number, pattern in patterns.items() if pattern.kind in laid}
    return Ornament("motif", by_pattern, workpieces, page, keeps_straight_sides=False)


def strand_ornament(decoration: Decoration, workpieces: Workpieces, page: Page, *, color: str, ink: str) -> Ornament:
    """Lay strands on every cut pattern.

    Strands cross from tile to tile on the straight sides, so they take no notice of shaped ones.
    """
    shapes = workpieces.shapes
    width = decoration.width.edges(page.scale) if decoration.width else None
    strands = Strands(workpieces.patch, decoration, width=width, color=color, ink=ink)
    arts = {example: strands.art(example) for example in set(strands.examples.values())}
    patterns = cut_patterns(workpieces.patch).by_number
    laid = {}
    for number, example in strands.examples.items():
        drawn_on = shapes.own_corners(patterns[example].kind)
        laid[number] = _Laid(arts[example], _frame_on(shapes, patterns[number].kind, drawn_on, mirrored=False))
    has_gap = workpieces.patch.facts.style.gap is not None
    return Ornament(decoration.name, laid, workpieces, page, keeps_straight_sides=not has_gap)


def relief_on(ornaments: Sequence[Ornament], workpieces: Workpieces, tile: int) -> Relief:
    """Return what is raised on a tile where it lies, and on all that are merged with it."""
    if not ornaments:
        return {}
    tiles = workpieces.merged_with(tile)
    _, turns, anchors = workpieces.placements(tiles)
    patterns = pattern_numbers(workpieces.patch, tiles).tolist()
    poses = list(zip(patterns, turns.tolist(), anchors.tolist(), strict=True))
    return stacked(
        side_by_side(moved_relief(own.relief(pattern), turn, anchor) for pattern, turn, anchor in poses)
        for own in ornaments
    )
