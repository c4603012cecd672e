"""Art on every tile: motifs, Truchet curves or straps. It can be painted, scored as lines, or raised as a relief."""

from __future__ import annotations

import functools
from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np
import shapely

from rhomblang.drawing.making.workpieces import Workpieces
from rhomblang.drawing.ornament.relief import raised_parts
from rhomblang.drawing.ornament.strands import Strands
from rhomblang.drawing.page import Page
from rhomblang.drawing.picture import Art, Mark, Paths, Symbol
from rhomblang.engine.lattice import pairs
from rhomblang.engine.placements import pose_on, prototiles_of
from rhomblang.engine.tile_shapes import Located, Shapes
from rhomblang.model.columns import Array, by_value
from rhomblang.model.motifs import Motif
from rhomblang.model.settings import STRANDS
from rhomblang.model.tolerances import HAIR, SHAPE_STEP, snapped
from rhomblang.resolving.pieces import Pieces
from rhomblang.resolving.regions import moved, offset, polygons_of

# Art runs over the border of its tile by this share of the page, so that no seam shows between two clipped edges.
_BLEED = 1 / 2000


class _Laid(NamedTuple):
    """Art on a prototile. `frame` has the points of the prototile at which the art's 0, 1 and i lie."""

    art: Art
    frame: Array


def _carried(geometry: shapely.Geometry, frame: Array) -> shapely.Geometry:
    """From the art's frame to the one in which these three points are given."""
    return shapely.transform(geometry, lambda xy: pairs(frame[0] + xy @ (frame[1:] - frame[0])))


def _carried_back(geometry: shapely.Geometry, frame: Array) -> shapely.Geometry:
    axes = (frame[1:] - frame[0]).conj()
    return shapely.transform(geometry, lambda xy: ((xy @ [1, 1j] - frame[0])[:, None] * axes).real)


class Ornament:
    """`name` is its group or layer. Art is clipped to what is drawn of its tile, or to the tile's straight sides."""

    def __init__(
        self, name: str, laid: Mapping[int, _Laid], workpieces: Workpieces, page: Page, *, keeps_straight_sides: bool
    ) -> None:
        self.name, self._laid, self._workpieces, self._shapes = name, laid, workpieces, workpieces.shapes
        self._straight = keeps_straight_sides
        longest = max(page.width, page.height) / page.scale
        self._bleed = 0 if workpieces.outlines.gap else min(_BLEED * longest, 0.03 * self._shapes.size)
        self._tolerance = workpieces.outlines.tolerance
        self._symbols: dict[tuple[Art, bytes], Symbol] = {}
        # Made now, since strips are drawn by several threads.
        self._whole = {
            kind: self._symbol(own.art, _carried_back(self._bounds(kind), own.frame)) for kind, own in laid.items()
        }
        self._lines, self.relief = functools.cache(self._lines_of), functools.cache(self._relief_of)

    @property
    def has_fills(self) -> bool:
        return any(path.fill for own in self._laid.values() for path in own.art.paths)

    @property
    def pieces(self) -> Pieces | None:
        """Tile by tile, whether or not they are merged. None if all are whole."""
        return self._workpieces.net.visible if self._straight else self._workpieces.tile_pieces

    def _bounds(self, kind: int) -> shapely.Geometry:
        if self._straight:
            return polygons_of(self._shapes.own_corners(kind)[None])[0]
        return self._workpieces.outlines.made[kind]

    def _symbol(self, art: Art, bounds: shapely.Geometry) -> Symbol:
        """Mirrored and tilted tiles share one, wherever they clip the art alike."""
        key = art, np.unique(snapped(shapely.get_coordinates(bounds) @ [1, 1j], SHAPE_STEP)).tobytes()
        if key not in self._symbols:
            parts = shapely.get_parts(offset(bounds, self._bleed, 2))
            self._symbols[key] = Symbol(art, Paths.of_polygons(parts[shapely.area(parts) > 0]))
        return self._symbols[key]

    def _frames(self, kind: int, tiles: Located) -> Array:
        turns = self._shapes.space.units[tiles.code.astype(np.int64) % self._shapes.order]
        frames: Array = tiles.anchor[:, None] + turns[:, None] * self._laid[kind].frame
        return frames

    def _by_kind(self, tiles: Located) -> list[tuple[int, Array]]:
        return [(kind, rows) for kind, rows in by_value(self._shapes.kinds(tiles.code)) if kind in self._laid]

    def _mark(self, symbol: Symbol, frames: Array) -> Mark:
        reach = float(np.abs(symbol.clip.points).max(initial=0))
        return Mark(Paths.rows(frames), self.name, fill="#000000", width=reach, symbol=symbol)

    def marks(self, tiles: Located) -> list[Mark]:
        """On whole tiles."""
        marks = [
            self._mark(self._whole[kind], self._frames(kind, tiles.only(rows))) for kind, rows in self._by_kind(tiles)
        ]
        return [mark for mark in marks if mark.width]

    def marks_on_pieces(self, tiles: Located, polygons: Array) -> list[Mark]:
        """On what is left of each of these tiles."""
        marks = []
        for kind, rows in self._by_kind(tiles):
            for frame, polygon in zip(self._frames(kind, tiles.only(rows)), polygons[rows], strict=True):
                marks.append(self._mark(self._symbol(self._laid[kind].art, _carried_back(polygon, frame)), frame[None]))
        return marks

    def _lines_of(self, kind: int) -> Paths:
        """The middles of strokes and the outlines of fills, on an unturned prototile."""
        art, frame = self._laid[kind]
        subpaths = [own._replace(closed=own.closed or bool(path.fill)) for path in art.scored for own in path.subpaths]
        lines = Paths.of_lines([subpath.flattened(self._tolerance) for subpath in dict.fromkeys(subpaths)])
        lines = lines._replace(points=frame[0] + pairs(lines.points) @ (frame[1:] - frame[0]))
        return lines.within(self._bounds(kind))

    def lines(self, tiles: Located, polygons: Array | None = None) -> list[Mark]:
        """To be scored: on whole tiles, or within a polygon for each."""
        found = []
        for kind, rows in self._by_kind(tiles):
            own = self._lines(kind)
            turns = self._shapes.space.units[tiles.code[rows].astype(np.int64) % self._shapes.order]
            points = tiles.anchor[rows, None] + turns[:, None] * own.points
            if polygons is None:
                found.append(Paths(points.ravel(), np.tile(own.counts, len(rows)), closed=False))
            else:
                found += [
                    own._replace(points=row).within(shape) for row, shape in zip(points, polygons[rows], strict=True)
                ]
        return [Mark(Paths.joined(found), self.name, stroke="#0000ff", width=HAIR)]

    def _relief_of(self, kind: int) -> shapely.Geometry:
        """What is raised on an unturned prototile."""
        if kind not in self._laid:
            return shapely.Polygon()
        art, frame = self._laid[kind]
        return _carried(raised_parts(art.scored, self._tolerance), frame).intersection(self._bounds(kind))


def _laid_on(shapes: Shapes, kind: int, art: Art, drawn_on: Array, *, mirrored: bool) -> _Laid:
    """Art that was drawn on a polygon, carried to a prototile that is congruent to it."""
    at, turn = pose_on(shapes, kind, drawn_on, shapes.own_corners(kind), mirrored=mirrored)
    return _Laid(art, at + turn * np.array([0, 1, -1j if mirrored else 1j]))


def motif_ornament(motifs: Sequence[Motif], workpieces: Workpieces, page: Page) -> Ornament:
    shapes, arts = workpieces.shapes, {motif.type_name: Art(motif.paths, motif.paths) for motif in motifs}
    prototiles = prototiles_of(shapes)
    laid = {
        kind: _laid_on(shapes, kind, art, prototiles[shapes.label_of[kind]], mirrored=bool(shapes.mirrored[kind]))
        for kind in shapes.sides
        if (art := arts.get(shapes.label(kind))) and art.paths
    }
    return Ornament("motif", laid, workpieces, page, keeps_straight_sides=False)


def strand_ornament(workpieces: Workpieces, page: Page, *, color: str, ink: str) -> Ornament:
    """Strands cross from tile to tile on the straight sides, so they take no notice of shaped ones."""
    shapes, style = workpieces.shapes, workpieces.patch.facts.style
    assert style.decorate in STRANDS
    width = style.strand_width.edges(page.scale) if style.strand_width else None
    strands = Strands(workpieces.patch, width=width, color=color, ink=ink)
    arts, laid = {kind: strands.art(kind) for kind in strands.examples.values()}, {}
    for kind in shapes.sides:
        example = strands.examples[shapes.prototiles[kind].kind]
        laid[kind] = _laid_on(shapes, kind, arts[example], shapes.own_corners(example), mirrored=False)
    return Ornament(style.decorate, laid, workpieces, page, keeps_straight_sides=style.gap is None)


def relief_on(ornaments: Sequence[Ornament], workpieces: Workpieces, tile: int) -> shapely.Geometry:
    """What is raised on a tile where it lies, and on all that are merged with it."""
    if not ornaments:
        return shapely.Polygon()
    kinds, turns, anchors = workpieces.placements(workpieces.merged_with(tile))
    parts = [
        moved(np.array([own.relief(kind) for kind in kinds.tolist()], object), turns, anchors) for own in ornaments
    ]
    return shapely.union_all(np.concatenate(parts))
