"""The picture of a patch's net result. The order of its layers is stated here, and nowhere else."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import TYPE_CHECKING, NamedTuple, TypeVar

import numpy as np

from rhomblang.drawing.decorations import Decorator, decorators_of
from rhomblang.drawing.making.cut_patterns import located_with_patterns
from rhomblang.drawing.page import Page
from rhomblang.drawing.pen import Pen
from rhomblang.drawing.picture import Mark, Paths, Picture, Stamp
from rhomblang.engine.graph.lattice import pairs
from rhomblang.engine.tiles.shapes import Located
from rhomblang.engine.tiles.tileset import TileSet
from rhomblang.model.numbers.columns import Array, by_value
from rhomblang.model.numbers.geometry import first_of_each
from rhomblang.model.numbers.tolerances import HAIR
from rhomblang.model.placed import Placed
from rhomblang.model.progress import Progress
from rhomblang.model.settings import SPOTS, Style
from rhomblang.resolving.net import Net

Painter = Callable[[Located], list[Mark]]
# Tiles of fewer pixels than this are stamped into an image.
_FEW_PIXELS = 12
# A single tile that covers less of a pixel than this would be rounded away in its own stamp.
_FAINTEST = 0.1
# Beyond this many tiles, outlines are cut at the crop and not at the last tiles, which would all have to be held.
_MOST_TRIMMED = 1_000_000
# A border with more points than this is drawn in runs of so many.
_RUN_POINTS = 256

if TYPE_CHECKING:
    from rhomblang.drawing.making.workpieces import Workpieces
    from rhomblang.drawing.ornament.ornaments import Ornament
    from rhomblang.drawing.ornament.spots import Spots


class Layer(NamedTuple):
    """Marks that are held, and what paints this layer for the tiles that are streamed."""

    marks: list[Mark]
    painter: Painter | None = None


_Item = TypeVar("_Item")


def in_drawing_order(style: Style, by_name: Mapping[str, _Item], ornaments: Sequence[Ornament]) -> list[_Item]:
    """Put the layers that lie on the tiles in order: any motif, and then the decorations as they are listed.

    The tiles' own `lines` lie under an ornament of lines, so that those run on unbroken, but over one that has fills.
    """
    names = ["motif", *(decoration.name for decoration in style.decorations)]
    names.insert(1 if lines_lie_over_motif(ornaments) else 0, "lines")
    return [by_name[name] for name in names if name in by_name]


def lines_lie_over_motif(ornaments: Sequence[Ornament]) -> bool:
    return bool(ornaments) and ornaments[0].has_fills


def layers_of(net: Net, pen: Pen, ornaments: Sequence[Ornament] = (), *, streamed: bool = False) -> list[Layer]:
    """Return the layers: tiles, then their ornaments and decorations, then borders."""
    held = net.contested if streamed else net
    tiles = Layer(_tile_marks(held, pen) if held else [], pen.tiles)
    on_tiles = _decoration_layers(net, pen, streamed=streamed)
    on_tiles |= {own.name: Layer([] if streamed else _painted(own, net, pen), own.marks) for own in ornaments}
    if pen.width and lines_lie_over_motif(ornaments):
        on_tiles["lines"] = Layer(_unfilled(tiles.marks), lambda located: _unfilled(pen.tiles(located)))
    borders = _supertile_marks(net, pen) + (_border_marks(net.patch, pen) if streamed else [])
    return [tiles, *(in_drawing_order(pen.style, on_tiles, ornaments) or [Layer([])]), Layer(borders)]


def _unfilled(marks: list[Mark]) -> list[Mark]:
    return [mark._replace(name="lines", fill=None, mirrored=False) for mark in marks]


def _painted(ornament: Ornament, net: Net, pen: Pen) -> list[Mark]:
    tiles = located_with_patterns(net.patch)
    pieces = ornament.pieces
    if pieces is None:
        return ornament.marks(tiles)
    return ornament.marks(tiles.only(pieces.whole)) + ornament.marks_on_pieces(tiles.only(pieces.cut_from), pieces.cut)


def scored(ornaments: Sequence[Ornament], net: Net) -> list[Mark]:
    """Return the ornaments as lines, for the formats that cut or plot."""
    tiles = located_with_patterns(net.patch)
    marks = []
    for ornament in ornaments:
        if (pieces := ornament.pieces) is None:
            marks += ornament.lines(tiles)
        else:
            marks += ornament.lines(tiles.only(pieces.whole)) + ornament.lines(tiles.only(pieces.cut_from), pieces.cut)
    return marks


def spots_of(pen: Pen, patch: TileSet) -> list[Spots]:
    if not pen.style.decorated(*SPOTS):
        return []
    from rhomblang.drawing.ornament.spots import Spots

    return [Spots(own, pen, patch.facts.places.get("decorate")) for own in pen.style.decorated(*SPOTS)]


def _decoration_layers(net: Net, pen: Pen, *, streamed: bool = False) -> dict[str, Layer]:
    """Return the layers of the arrows, arcs, dots and bars. A picture with dots or bars is never streamed."""
    held = net.contested if streamed else net
    layers = {own.name: Layer(own.marks_on(net)) for own in spots_of(pen, net.patch)}
    for decorator in decorators_of(pen, net.patch):
        layers[decorator.name] = Layer(_decorations(held, decorator) if held else [], decorator.marks)
    return layers


def overlays(net: Net, pen: Pen) -> list[Mark]:
    """Return all that is drawn over the tiles, apart from their ornaments."""
    layers = in_drawing_order(pen.style, _decoration_layers(net, pen), ())
    return [mark for layer in layers for mark in layer.marks] + _supertile_marks(net, pen)


def net_marks(net: Net, pen: Pen, ornaments: Sequence[Ornament] = ()) -> list[list[Mark]]:
    """Return every layer, with all its tiles held."""
    return [layer.marks for layer in layers_of(net, pen, ornaments)]


def _tile_marks(net: Net, pen: Pen) -> list[Mark]:
    tiles = pen.located(net.patch)
    pieces = pen.workpieces.pieces if pen.workpieces else net.visible
    if pieces is None:
        return pen.tiles(tiles)
    marks = pen.tiles(tiles.only(pieces.whole))
    cut_from = tiles.only(pieces.cut_from)
    if pen.workpieces and pen.workpieces.merging:
        cut_from = cut_from._replace(code=pen.workpieces.named_kinds(pieces.cut_from) * pen.shapes.order)
    for kind, fill, places in pen.groups(cut_from):
        marks.append(pen.tile_mark(Paths.of_polygons(pieces.cut[places]), kind, fill))
    marks.append(pen.mark(Paths.of_polygons(pieces.negative), "negative", pen.negative))
    return marks


def _decorations(net: Net, decorator: Decorator) -> list[Mark]:
    """Draw the arrows or the arcs. Tiles that are cut by negative ones go without."""
    patch = net.patch
    tiles = located_with_patterns(patch)
    if not patch.single_layer:
        tiles = tiles.only(np.unique(net.unclipped.whole))
    marks = decorator.marks(tiles)
    if (border := patch.facts.clip_outline) is not None:
        gap = decorator.pen.workpieces.outlines.gap if decorator.pen.workpieces else 0
        margin = -(gap + decorator.width) / 2 if gap else 0
        marks = [mark._replace(paths=mark.paths.clipped(border, margin)) for mark in marks]
    return marks


def _border_marks(patch: TileSet, pen: Pen) -> list[Mark]:
    """Draw a line round a picture that cairo clips. Half of it is clipped away."""
    if (border := patch.facts.clip_outline) is None or not pen.width:
        return []
    paths = Paths.of_border(border)
    if len(paths.points) > _RUN_POINTS:
        # Each strip of an image strokes the whole of any path that reaches it.
        rings = paths.opened().each()
        runs = [ring[at : at + _RUN_POINTS + 1] for ring in rings for at in range(0, len(ring) - 1, _RUN_POINTS)]
        paths = Paths.of_lines(runs)
    return [Mark(paths, "border", stroke=pen.line, width=2 * pen.width)]


def _along_shaped_sides(ends: Array, workpieces: Workpieces) -> Paths:
    """Return the tiles' own curves, wherever they take the place of these straight segments."""
    import shapely

    stretches = workpieces.sides(np.arange(len(workpieces.patch)))[0]
    middles = shapely.points(pairs(stretches.ends().mean(axis=1)))
    on_border = shapely.STRtree(shapely.linestrings(pairs(ends))).query(middles, "dwithin", HAIR)[0]
    return stretches.only(np.unique(on_border))


def _cut_to_patch(ends: Array, patch: TileSet) -> Paths:
    """Return the parts of some segments that have a tile of the patch beside them."""
    window = patch.facts.window
    ragged = patch.facts.border in ("inside", "solid")
    if window is None or patch.facts.crop_outline is None:
        return Paths.rows(ends, closed=False)
    if ragged and patch.single_layer and patch.expected <= _MOST_TRIMMED:
        from rhomblang.resolving.regions import covered_area

        return Paths.rows(ends, closed=False).within(covered_area(patch.lattice.outline(patch.lattice.weights)))
    # Sides that are longer than a tile are cut at the crop, or they would stick out of the patch.
    long = np.abs(np.diff(ends)).max(initial=0) > 1.01 * patch.shapes.diameter
    local = ends - patch.facts.center
    paths = Paths.rows(ends[window.holds(local) if ragged and not long else window.meets_segments(*local.T)], False)
    return paths.clipped(patch.facts.crop_outline) if long and patch.facts.clip_outline is None else paths


def _supertile_marks(net: Net, pen: Pen) -> list[Mark]:
    patch = net.patch
    if not pen.style.outlines:
        return []
    ends = net.supertile_borders(pen.style.outlines)
    # Each border is met from both its sides.
    ends = ends[first_of_each(ends.sum(axis=1), patch.shapes.fine_scale)]
    paths = (
        _along_shaped_sides(ends, pen.workpieces) if pen.workpieces and pen.style.shaped else _cut_to_patch(ends, patch)
    )
    if patch.facts.clip_outline is not None:
        paths = paths.clipped(patch.facts.clip_outline)
    color, width = supertile_line(pen, patch)
    return [Mark(paths, "supertiles", stroke=color, width=width)]


class Line(NamedTuple):
    color: str
    width: float


def supertile_line(pen: Pen, patch: TileSet) -> Line:
    # The walks of signed supertiles double back and cross, and knobs are small, so those take a finer line.
    weight = 3.5 if patch.stack is None and not pen.style.shaped else 2.2
    return Line(pen.chosen.get("outlines", pen.ink), weight * max(pen.width, pen.suited))


def bulge(patch: TileSet) -> float:
    """Return how far shaped sides may stand out from straight ones."""
    style = patch.facts.style
    shapes = patch.shapes
    own = 0.0
    for x, y in (point for curve in style.curves for point in curve.points):
        overhang = max(float(abs(2 * x - 1)) - 1, 0)
        own = max(own, float(abs(y)) + overhang)
    return max(1.2 * own * shapes.diameter, 0 if style.sides == "straight" else 0.32 * shapes.size)


class StreamedPicture(Picture):
    """Holds only the contested tiles, and paints the others as they are made. Only cairo can draw it."""

    def __init__(self, net: Net, pen: Pen, page: Page, ornaments: Sequence[Ornament] = ()) -> None:
        layers = layers_of(net, pen, ornaments, streamed=True)
        border = net.patch.facts.clip_outline
        super().__init__(net.patch.facts.name, page, pen.background, [layer.marks for layer in layers])
        self.patch = net.patch
        self.pen = pen
        self.clip = None if border is None else border.moved(page.turn)
        self.painters = [layer.painter and self._turning(layer.painter) for layer in layers]
        assert net.patch.stream is not None
        self.stream = net.patch.stream
        self._one_tile: dict[int, list[Mark]] = {}
        # Worked out now, since strips are drawn by several threads.
        self.patch.bounds()

    def _turning(self, painter: Painter) -> Painter:
        return lambda tiles: self.turned(painter(tiles))

    def vectors(self, progress: Progress) -> Iterator[list[Mark] | Stamp]:
        work = len(self.patch) * sum(painter is not None for painter in self.painters)
        done = 0
        for marks, painter in zip(self.layers, self.painters, strict=True):
            yield marks
            for item, count in self._painted(painter) if painter else ():
                yield item
                done += count
                progress(done / max(work, 1))

    def _painted(self, painter: Painter) -> Iterator[tuple[list[Mark] | Stamp, int]]:
        """Yield one layer of the streamed tiles, a part at a time, with the number of tiles in each part."""
        shapes = self.patch.shapes
        turns = self.pen.turns_with_tiles
        drawn: dict[int, list[Mark]] = {}
        for repeat in self.stream.repeats:
            template = repeat.original if turns else repeat.template
            if id(template) not in drawn:
                drawn[id(template)] = painter(shapes.located(template))
            turn = complex(shapes.space.units[repeat.turn]) if turns else 1
            yield Stamp(drawn[id(template)], turn, shapes.anchors(repeat.at) * self.page.turn), repeat.size
        for tiles in self.stream.loose():
            yield painter(shapes.located(tiles)), len(tiles)

    @property
    def _pixels_to_a_tile(self) -> float:
        shapes = self.patch.shapes
        return float(np.mean(shapes.areas[list(shapes.sides)])) * (self.page.scale * self.page.pixels_per_mm) ** 2

    @property
    def _can_stamp(self) -> bool:
        return self._pixels_to_a_tile <= _FEW_PIXELS and self.pen.covers

    def _all_marks(self, tiles: Located) -> list[Mark]:
        return [mark for painter in self.painters if painter for mark in painter(tiles)]

    def _one_by_one(self, tiles: Located) -> Iterator[Stamp]:
        for key, places in by_value(tiles.code.astype(np.int64) * len(self.patch.shapes.sign) + tiles.ancestor):
            if key not in self._one_tile:
                one = tiles.only(places[:1])._replace(anchor=np.zeros(1, complex))
                self._one_tile.setdefault(key, self._all_marks(one))
            yield Stamp(self._one_tile[key], 1, tiles.anchor[places] * self.page.turn)

    @property
    def stamps_each_tile(self) -> bool:
        has_no_repeats = self.patch.stack is None and not self.stream.small_repeats
        return has_no_repeats and self._can_stamp and self._pixels_to_a_tile > _FAINTEST

    def tile_stamps(self, low: float, high: float) -> Iterator[Stamp]:
        # A stamp reaches a pixel or two beyond its tile.
        margin = self.pen.width + bulge(self.patch) + 2 / (self.page.scale * self.page.pixels_per_mm)
        return (stamp for tiles in self.stream.strip(low - margin, high + margin) for stamp in self._one_by_one(tiles))

    def small_stamps(self) -> list[Stamp]:
        shapes = self.patch.shapes
        repeats = self.stream.small_repeats
        is_mostly_repeats = 2 * sum(repeat.size for repeat in repeats) > len(self.patch)
        if not (is_mostly_repeats and self._can_stamp):
            return []
        stamps = []
        turn = self.page.turn
        half = shapes.order // 2
        drawn: dict[tuple[int, int], list[Mark]] = {}
        for repeat in repeats:
            opposite = drawn.get((id(repeat.original), repeat.turn - half)) if self.pen.turns_with_tiles else None
            marks = opposite or self._all_marks(shapes.located(repeat.template))
            drawn[id(repeat.original), repeat.turn] = marks
            stamps.append(Stamp(marks, -1 if opposite else 1, shapes.anchors(repeat.at) * turn))
        rim = shapes.located(Placed.joined([repeats[0].template[:0], *self.stream.loose()]))
        return [*stamps, *self._one_by_one(rim)]

    def strip(self, low: float, high: float) -> Iterator[list[Mark]]:
        margin = self.pen.width + 0.1 * self.page.detail + bulge(self.patch)
        batches = list(self.stream.strip(low - margin, high + margin))
        for held, painter in zip(self.held_strip(low, high), self.painters, strict=True):
            painted = [painter(tiles) for tiles in batches] if painter else []
            for marks in painted:
                yield [mark._replace(stroke=None) for mark in marks]
            yield held
            for marks in painted:
                yield [mark._replace(fill=None) for mark in marks]
