"""A style applied to a patch's shapes: which colour each tile gets, and how heavy its lines are."""

from __future__ import annotations

import numpy as np

from rhomblang.drawing import colors
from rhomblang.drawing.page import Page
from rhomblang.drawing.picture import Mark, Paths
from rhomblang.engine.shapes import Located, Shapes
from rhomblang.model.columns import Array, by_value
from rhomblang.model.palettes import PALETTES, Palette
from rhomblang.model.settings import Style


def palette_of(style: Style) -> Palette:
    return PALETTES[style.palette] if isinstance(style.palette, str) else Palette(style.palette)


class Pen:
    def __init__(self, style: Style, shapes: Shapes, page: Page) -> None:
        self.style, self.shapes = style, shapes
        self.palette = palette_of(style)
        self._named = dict(style.colors)
        # A tile that is called `arcs` keeps that name for itself.
        self.chosen = {part: color for part, color in style.colors if part not in shapes.labels}
        self.negative = self._named.get("negative", self.palette.negative)
        self.background = style.background or self.palette.background
        self.line = style.stroke_color or self.palette.stroke
        # For arrows and outlines, which show even if the tiles' own lines do not.
        self.ink = self.line if colors.opaque(self.line) else self.palette.stroke
        kinds = list(shapes.sides)
        # Half the height of a rhomb.
        inradii = 2 * np.abs(shapes.areas[kinds]) / shapes.corner_count[kinds] if kinds else np.array([0.5])
        self.thinnest = float(inradii.min())
        # Lines scale with the tiles, but stay fine when the tiles are few or narrow.
        self.suited = min(
            0.046, 0.15 * float(np.sort(inradii)[len(inradii) // 2]), max(page.width, page.height) / page.scale / 330
        )

        self.width = self.suited if style.stroke_width is None else style.stroke_width.edges(page.scale)
        if not colors.rgba(self.line)[3]:
            self.width = 0
        # The types whose own colours are used.
        self.painted: list[str] = []
        self.fills, self._by_code = self._orientations() if style.color_by == "orientation" else self._sorts()

    def spare_colors(self, count: int) -> list[str]:
        """Colours that show on every tile: the palette's next ones, the ink or white, or else others."""
        own = [*self.palette.colors[len(self.fills) :], self.ink, "#ffffff"]
        spare = colors.showing_on(self.fills, own, count)
        return [spare[number % len(spare)] for number in range(count)]

    def _sorts(self) -> tuple[list[str], Array]:
        """The fills, and the number of the fill for each code."""
        shapes = self.shapes
        sorts, names = shapes.label_of.astype(np.int64), shapes.labels
        if self.style.color_by == "shape":
            firsts: dict[tuple[int, ...], int] = {}
            for kind in shapes.sides:
                sorts[kind] = firsts.setdefault(shapes.shape(kind), len(firsts))
            names = [
                shapes.labels[shapes.label_of[next(k for k in shapes.sides if sorts[k] == i)]] for i in firsts.values()
            ]
        fills = list(
            colors.extended(self.palette.colors, max(len(names), 1), (self.negative, self.background, self.ink))
        )
        fills[: len(names)] = [self._named.get(name, fill) for name, fill in zip(names, fills, strict=False)]
        self.painted = names
        return fills, np.repeat(sorts, shapes.ring.order)

    def _orientations(self) -> tuple[list[str], Array]:
        """Each shape goes once round the palette as it turns, and later shapes are darker."""
        shapes, order = self.shapes, self.shapes.ring.order
        by_code = np.zeros(len(shapes.sign) * order, np.int64)
        numbers: dict[tuple[int, ...], int] = {}
        shares: list[float] = []
        families: list[int] = []
        for kind in shapes.sides:
            outlines = [shapes.outline(kind * order + turn) for turn in range(order)]
            fresh = [outline for outline in dict.fromkeys(outlines) if outline not in numbers]
            numbers |= {outline: len(numbers) + i for i, outline in enumerate(fresh)}
            shares += [i / len(fresh) for i in range(len(fresh))]
            families += [families[-1] + 1 if families else 0] * len(fresh)
            by_code[kind * order : (kind + 1) * order] = [numbers[outline] for outline in outlines]
        if not shares:
            return [self.palette.colors[0]], by_code
        stops = colors.extended(self.palette.colors, 5)
        lab = colors.gradient([stops[i] for i in (0, 4, 2, 1, 3, 0)], np.array(shares))
        lab[:, 0] *= 1 - 0.22 * np.array(families) / max(families[-1], 1)
        return colors.from_lab(lab), by_code

    def groups(self, tiles: Located) -> list[tuple[int, str, str, Array]]:
        """For each kind and fill: the kind, its label, the fill, and which tiles have them."""
        order = self.shapes.ring.order
        fills = self._by_code[tiles.ancestor.astype(np.int64) * order if self.style.ancestor else tiles.code]
        keys = self.shapes.kinds(tiles.code) * len(self.fills) + fills
        found = []
        # Small keys sort in linear time.
        for key, places in by_value(keys.astype(np.uint16) if keys.max(initial=0) < 2**16 else keys):
            kind, fill = divmod(key, len(self.fills))
            found.append((kind, self.shapes.labels[self.shapes.label_of[kind]], self.fills[fill], places))
        return found

    def mark(self, paths: Paths, label: str, fill: str) -> Mark:
        return Mark(paths, label, fill, self.line if self.width else None, self.width, "abut")

    def tiles(self, tiles: Located) -> list[Mark]:
        marks = []
        order = self.shapes.ring.order
        for kind, label, fill, places in self.groups(tiles):
            corners = self.shapes.corners(kind * order + np.arange(order))[:, : self.shapes.corner_count[kind]]
            polygons = np.take(corners, tiles.code[places].astype(np.int64) - kind * order, axis=0)
            polygons += tiles.anchor[places, None]
            marks.append(self.mark(Paths.rows(polygons), label, fill))
        return marks
