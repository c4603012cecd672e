"""What there is to draw, in the coordinates of the plane, for any format."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import attrs
import numpy as np

from rhomblang.drawing.page import Page
from rhomblang.model.borders import Border
from rhomblang.model.motifs import Bitmap, PaintedPath
from rhomblang.model.numbers.columns import Array, ranges
from rhomblang.model.numbers.geometry import bezier_weights, cross
from rhomblang.model.numbers.tolerances import HAIR
from rhomblang.model.progress import Progress


class Paths(NamedTuple):
    """Many paths in one array of complex points.

    A curved path is a point, then three more for each cubic Bézier. `holes` marks the paths that
    are holes in the one before.
    """

    points: Array
    counts: Array
    closed: bool = True
    curved: bool = False
    holes: Array | None = None

    @staticmethod
    def rows(points: Array, closed: bool = True, curved: bool = False) -> Paths:
        return Paths(points.ravel(), np.full(len(points), points.shape[1]), closed, curved)

    @staticmethod
    def of_polygons(polygons: Array) -> Paths:
        import shapely

        rings, owners = shapely.get_rings(shapely.orient_polygons(polygons), return_index=True)
        counts = shapely.get_num_points(rings)
        points = np.delete(shapely.get_coordinates(rings) @ [1, 1j], np.cumsum(counts) - 1)
        return Paths(points, counts - 1, holes=np.diff(owners, prepend=-1) == 0)

    @staticmethod
    def of_border(border: Border) -> Paths:
        return Paths(border.points, border.counts, holes=border.holes)

    @staticmethod
    def of_lines(lines: Sequence[Array]) -> Paths:
        """Open and straight."""
        counts = np.array([len(line) for line in lines], int)
        return Paths(np.concatenate([np.zeros(0, complex), *lines]), counts, closed=False)

    @staticmethod
    def joined(parts: Sequence[Paths]) -> Paths:
        """Open, straight paths, one lot after another."""
        points = np.concatenate([np.zeros(0, complex), *(part.points for part in parts)])
        return Paths(points, np.concatenate([np.zeros(0, int), *(part.counts for part in parts)]), closed=False)

    @property
    def travel(self) -> float:
        """How far a pen moves between open paths."""
        ends = self.ends()
        return float(np.abs(ends[1:, 0] - ends[:-1, 1]).sum())

    @property
    def length(self) -> float:
        """Of open, straight paths."""
        return float(np.abs(np.diff(self.points)).sum()) - self.travel

    @property
    def area(self) -> float:
        """Of closed paths, less their holes."""
        tails, heads = self.segments()
        return float(cross(tails - self.points[:1], heads - tails).sum() / 2)

    def segments(self) -> tuple[Array, Array]:
        """Return the two ends of each straight piece."""
        flat = self.flattened()
        lasts = flat.starts + flat.counts - 1
        after = np.arange(len(flat.points)) + 1
        after[lasts] = flat.starts if flat.closed else lasts
        moving = flat.points != flat.points[after]
        return flat.points[moving], flat.points[after[moving]]

    @property
    def starts(self) -> Array:
        starts: Array = np.cumsum(self.counts) - self.counts
        return starts

    def ends(self) -> Array:
        """Return the first and the last point of each path, in a row."""
        ends: Array = self.points[np.column_stack([self.starts, self.starts + self.counts - 1])]
        return ends

    def opened(self) -> Paths:
        """Return closed, straight paths as open ones that come back to their first point."""
        points = np.insert(self.points, self.starts + self.counts, self.points[self.starts])
        return Paths(points, self.counts + 1, closed=False)

    def only(self, which: Array | slice) -> Paths:
        points = self.points[ranges(self.starts[which], self.counts[which])[0]]
        holes = None if self.holes is None else self.holes[which]
        return self._replace(points=points, counts=self.counts[which], holes=holes)

    def backwards(self) -> Paths:
        ends = np.repeat(2 * self.starts + self.counts - 1, self.counts)
        return self._replace(points=self.points[ends - np.arange(len(self.points))])

    def each(self) -> list[Array]:
        return np.split(self.points, self.starts[1:]) if len(self.counts) else []

    def flattened(self) -> Paths:
        """Return the paths with straight segments in place of curves."""
        if not self.curved or not len(self.counts):
            return self._replace(curved=False)
        controls = self.points.reshape(len(self.counts), -1)
        t = np.linspace(0, 1, 13)[1:]
        basis = bezier_weights(t)
        arcs = [controls[:, start : start + 4] @ basis for start in range(0, controls.shape[1] - 1, 3)]
        points = np.hstack([controls[:, :1], *arcs])
        # A closed curve ends on its first point, which a polygon does not repeat.
        return Paths.rows(points[:, :-1] if self.closed else points, self.closed)

    def clipped(self, border: Border, margin: float = 0) -> Paths:
        """Return the parts of the lines that lie within a border, once that is grown by a margin."""
        from rhomblang.resolving.regions import inside_of

        return self.within(inside_of(border, margin))

    def within(self, shape: Any) -> Paths:
        """Return the parts of the lines that lie within a shapely polygon."""
        import shapely

        from rhomblang.engine.graph.lattice import pairs
        from rhomblang.resolving.regions import within

        flat = self.flattened()
        if not len(flat.counts):
            return flat
        lines = (shapely.linearrings if flat.closed else shapely.linestrings)(
            pairs(flat.points), indices=np.repeat(np.arange(len(flat.counts)), flat.counts)
        )
        parts = shapely.get_parts(within(lines, shape))
        parts = parts[shapely.length(parts) > HAIR]
        return Paths(shapely.get_coordinates(parts) @ [1, 1j], shapely.get_num_points(parts), closed=False)


@attrs.frozen(eq=False)
class Art:
    """A drawing that a file stores once. `scored` is what a cutter or a relief has of it, if that is less."""

    paths: tuple[PaintedPath, ...]
    scored: tuple[PaintedPath, ...]
    bitmap: Bitmap | None = None


@attrs.frozen(eq=False)
class Symbol:
    """Some art, clipped to polygons in its own frame."""

    art: Art
    clip: Paths


class Mark(NamedTuple):
    """Paths with paint. `name` is their group or layer, and `width` is in edge lengths.

    `blend` is "over"; "abut", for fills that share their borders and must show no seam; or "under",
    which only PNG supports.
    """

    paths: Paths
    name: str
    fill: str | None = None
    stroke: str | None = None
    width: float = 0
    blend: str = "over"
    # In an image the stroke is at least this wide, or a cutter's hairline would not show.
    least_pixels: float = 0
    # Whether these are mirror images of the tiles that have this name.
    mirrored: bool = False
    # With a symbol, each path is the three points to which one copy takes 0, 1 and i. `width` is then how far a copy
    # reaches from the first, and it is painted when fills are.
    symbol: Symbol | None = None
    # The width that its fills were given, if they are walls or spots.
    narrowest: float = 0

    def flipped(self, middle: float) -> Mark:
        """Return its mirror image in the upright line at this x. Polygons still run the way round that they did."""
        paths = self.paths if self.symbol else self.paths.backwards()
        return self._replace(paths=paths._replace(points=2 * middle - paths.points.conj()))

    def moved(self, factor: complex, shift: complex) -> Mark:
        paths = self.paths._replace(points=self.paths.points * factor + shift)
        return self._replace(paths=paths, width=self.width * abs(factor))


class Label(NamedTuple):
    """Text centred on a point, or starting there if `left`."""

    text: str
    at: complex
    size: float
    color: str = "#1c2733"
    left: bool = False


class Stamp(NamedTuple):
    """Copies of some marks, turned and then moved. Stamps with the same `marks` object share them in a PDF."""

    marks: list[Mark]
    turn: complex
    at: Array


class Image(NamedTuple):
    """Rows of RGB bytes, top row first, that fill a square of this half-width round the origin."""

    pixels: Array
    half: float


class Picture:
    """Layers of marks. Within a layer, all fills go down before any stroke."""

    # The border to which the formats that cairo draws are clipped.
    clip: Border | None = None

    def __init__(
        self,
        title: str,
        page: Page,
        background: str | None,
        layers: Sequence[list[Mark]] = (),
        labels: Sequence[Label] = (),
        *,
        image: Image | None = None,
        report: Sequence[str] = (),
        later_pages: Sequence[Picture] = (),
    ) -> None:
        """`report` has lines for the user, such as the length to cut. Only a PDF can have `later_pages`."""
        self.title = title
        self.page = page
        self.background = background
        self.layers = [self.turned([mark for mark in layer if len(mark.paths.counts)]) for layer in layers]
        self.labels = [label._replace(at=label.at * page.turn) for label in labels]
        self.image = image
        self._heights = [[_heights(mark) for mark in layer] for layer in self.layers]
        self.report = report
        self.later_pages = later_pages

    def turned(self, marks: list[Mark]) -> list[Mark]:
        return marks if self.page.turn == 1 else [mark.moved(self.page.turn, 0) for mark in marks]

    def flipped(self) -> Picture:
        """Return its mirror image, in which the labels can still be read."""
        page = attrs.evolve(self.page, turn=1)
        middle = self.page.middle.real
        layers = [[mark.flipped(middle) for mark in layer] for layer in self.layers]
        labels = [label._replace(at=2 * middle - label.at.conjugate()) for label in self.labels]
        return Picture(self.title, page, self.background, layers, labels, report=self.report)

    def vectors(self, progress: Progress) -> Iterator[list[Mark] | Stamp]:
        """Yield everything, in the order that it is painted."""
        for number, layer in enumerate(self.layers):
            yield layer
            progress((number + 1) / len(self.layers))

    def strip(self, low: float, high: float) -> Iterator[list[Mark]]:
        """Return what may show between two heights, in the order that it is painted."""
        return self.held_strip(low, high)

    def small_stamps(self) -> list[Stamp]:
        """Return all that is not held, as opaque stamps with a turn of 1 or −1, if its tiles are only a few pixels
        wide.
        """
        return []

    @property
    def stamps_each_tile(self) -> bool:
        """Whether its tiles are only a few pixels wide, and are to be had from `tile_stamps`."""
        return False

    def tile_stamps(self, low: float, high: float) -> Iterator[Stamp]:
        """Return the tiles that are not held and may show between two heights. Like ones have the same `marks`."""
        return iter(())

    def held_strip(self, low: float, high: float) -> Iterator[list[Mark]]:
        for layer, heights in zip(self.layers, self._heights, strict=True):
            yield [
                mark._replace(paths=mark.paths.only((own.tops > low) & (own.bottoms < high)))
                for mark, own in zip(layer, heights, strict=True)
                if own.highest > low and own.lowest < high
            ]


class _Heights(NamedTuple):
    """Where each path of a mark reaches, and where all do. A mosaic has thousands of marks, and few in any strip."""

    bottoms: Array
    tops: Array
    lowest: float
    highest: float


def _heights(mark: Mark) -> _Heights:
    heights = mark.paths.points.imag
    starts = mark.paths.starts
    bottoms = np.minimum.reduceat(heights, starts) - mark.width
    tops = np.maximum.reduceat(heights, starts) + mark.width
    return _Heights(bottoms, tops, float(bottoms.min()), float(tops.max()))
