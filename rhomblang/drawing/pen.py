"""A style applied to a patch's shapes: which colour each tile gets, and how heavy its lines are."""

from __future__ import annotations

import functools
from collections.abc import Callable
from typing import TYPE_CHECKING

import numpy as np

from rhomblang.compiler.keys.style import color_called
from rhomblang.drawing import colors
from rhomblang.drawing.making.cut_patterns import located_with_patterns
from rhomblang.drawing.page import Page
from rhomblang.drawing.picture import Mark, Paths
from rhomblang.drawing.tile_colors import TileColors
from rhomblang.engine.tiles.shapes import Located, Shapes
from rhomblang.engine.tiles.tileset import TileSet
from rhomblang.model.numbers.columns import Array, by_value
from rhomblang.model.numbers.tolerances import DISTINCT
from rhomblang.model.palettes import PALETTES, Palette
from rhomblang.model.settings import STRANDS, Style

if TYPE_CHECKING:
    from rhomblang.drawing.making.workpieces import Workpieces

_HUES = 120


def palette_of(style: Style) -> Palette:
    return PALETTES[style.palette] if isinstance(style.palette, str) else Palette(style.palette)


class Pen:
    """`workpieces` is given where tiles are not drawn as they are, and `own_colors` where each has its own.

    `codes_used` finds the codes of the tiles that will be drawn, if those are known.
    """

    def __init__(
        self,
        style: Style,
        shapes: Shapes,
        page: Page,
        workpieces: Workpieces | None = None,
        own_colors: TileColors | None = None,
        codes_used: Callable[[], Array] | None = None,
    ) -> None:
        self._codes_used = codes_used
        self.scale = page.scale
        self.style = style
        self.shapes = shapes
        self.workpieces = workpieces
        self.own_colors = own_colors
        self._turned_rings = functools.cache(self._rings_at_every_turn)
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
        sizes = shapes.corner_count if shapes.unit_steps else shapes.perimeters
        inradii = 2 * np.abs(shapes.areas[kinds]) / sizes[kinds] if kinds else np.array([0.5])
        self.thinnest = float(inradii.min())
        # Lines scale with the tiles, but stay fine when the tiles are few or narrow.
        middling = float(np.sort(inradii)[len(inradii) // 2])
        across = max(page.width, page.height) / page.scale
        self.suited = min(0.046 * shapes.size, 0.15 * middling, across / 330)
        self.width = self.suited if style.stroke_width is None else style.stroke_width.edges(page.scale)
        # Strands make a pattern of their own, which the tiles' lines would muddle unless they are asked for.
        is_left_out = style.decorated(*STRANDS) and style.stroke_width is None and style.stroke_color is None
        if is_left_out or not colors.rgba(self.line)[3]:
            self.width = 0
        # The types whose own colours are used.
        self.painted: list[str] = []
        self.fills, self._by_code = self._fills()
        if own_colors:
            self.fills = own_colors.fills or self._palette(int(own_colors.numbers.max(initial=0)) + 1)
            self.painted = []

    def located(self, patch: TileSet) -> Located:
        """Return all the tiles, with their own colours if they have any.

        Those of a merged piece all have its colour.
        """
        tiles = located_with_patterns(patch)
        if self.own_colors:
            return tiles._replace(color=self.own_colors.numbers)
        if self.workpieces and (merging := self.workpieces.merging):
            return tiles._replace(color=self._merged_fill_numbers(tiles.only(merging.leaders), merging.kinds))
        return tiles

    def _merged_fill_numbers(self, leaders: Located, kinds: Array) -> Array:
        """Return the number of each merged piece's fill.

        A piece has the type and the hand of its supertile, if that is an enlarged tile, or else its leader's.
        """
        is_enlarged_tile = set(self.shapes.ancestor_labels) == set(self.shapes.labels)
        if is_enlarged_tile and self.style.color_by in ("type", "name", "handedness"):
            numbers: Array = self._by_code[kinds * self.shapes.order]
            return numbers
        return self.fill_numbers(leaders)

    def fill_numbers(self, tiles: Located) -> Array:
        if tiles.color is not None:
            return tiles.color
        by_ancestor = self.style.color_by == "ancestor"
        numbers: Array = self._by_code[
            tiles.ancestor.astype(np.int64) * self.shapes.order if by_ancestor else tiles.code
        ]
        return numbers

    def fills_of(self, tiles: Located) -> list[str]:
        return [self.fills[number] for number in self.fill_numbers(tiles).tolist()]

    @property
    def turns_with_tiles(self) -> bool:
        """Whether a turned supertile has the colours of an unturned one."""
        return self.style.color_by not in ("orientation", "parity")

    @property
    def covers(self) -> bool:
        """Whether the tiles hide all that is under them."""
        return not self.style.gap and all(map(colors.opaque, self.fills))

    def _fills(self) -> tuple[list[str], Array]:
        """Return the fills, and the number of the fill for each code."""
        shapes = self.shapes
        by = self.style.color_by
        if by == "orientation":
            return self._orientations() if shapes.unit_steps and not shapes.has_mirrors else self._angles()
        if by == "handedness":
            return self._palette(2), np.repeat(shapes.mirrored.astype(np.int64), shapes.order)
        if by == "parity":
            return self._palette(2), np.arange(len(shapes.sign) * shapes.order) % 2
        return self._sorts()

    def _palette(self, count: int) -> list[str]:
        return list(colors.extended(self.palette.colors, count, (self.negative, self.background, self.ink)))

    def spare_colors(self, count: int) -> list[str]:
        """Return colours that show on every tile: the palette's next ones, the ink or white, or else others."""
        own = [*self.palette.colors[len(self.fills) :], self.ink, "#ffffff"]
        spare = colors.showing_on(self.fills, own, count)
        return [spare[number % len(spare)] for number in range(count)]

    def _sorts(self) -> tuple[list[str], Array]:
        shapes = self.shapes
        sorts = shapes.label_of.astype(np.int64)
        names = shapes.labels
        if self.style.color_by == "ancestor":
            sorts = shapes.ancestor_of.astype(np.int64)
            names = shapes.ancestor_labels
        if self.style.color_by == "shape":
            firsts: dict[tuple[int, ...], int] = {}
            for kind in shapes.sides:
                sorts[kind] = firsts.setdefault(shapes.shape(kind), len(firsts))
            names = [shapes.label(next(k for k in shapes.sides if sorts[k] == i)) for i in firsts.values()]
        fills = self._palette(max(len(names), 1))
        if self.style.color_by == "name":
            fills[: len(names)] = [color_called(name) or fill for name, fill in zip(names, fills, strict=False)]
        fills[: len(names)] = [self._named.get(name, fill) for name, fill in zip(names, fills, strict=False)]
        self.painted = names
        return fills, np.repeat(sorts, shapes.order)

    def _orientations(self) -> tuple[list[str], Array]:
        """Return the fills for `color_by = orientation`, and the number of each code's.

        Each shape goes once round the palette as it turns, and later shapes are darker.
        """
        shapes = self.shapes
        order = self.shapes.order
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
        return self._wheel(shares, families, by_code), by_code

    def _angles(self) -> tuple[list[str], Array]:
        """Colour orientations by the true angle, to the nearest of some steps, since there may be any
        number of those.
        """
        shapes = self.shapes
        order = self.shapes.order
        by_code = np.zeros(len(shapes.sign) * order, np.int64)
        families: dict[tuple[int, ...], int] = {}
        numbers: dict[tuple[int, int], int] = {}
        outlines: dict[tuple[int, ...], int] = {}
        for kind in shapes.sides:
            family = families.setdefault(shapes.shape(kind), len(families))
            codes = range(kind * order, (kind + 1) * order)
            for code, step in zip(codes, self._hues(kind, shapes.space.units), strict=True):
                by_code[code] = outlines.setdefault(
                    shapes.outline(code), numbers.setdefault((step, family), len(numbers))
                )
        return self._wheel([step / _HUES for step, _ in numbers], [family for _, family in numbers], by_code), by_code

    def _hues(self, kind: int, turns: Array) -> list[int]:
        """Return how many steps round the palette a kind has gone at each of some turns."""
        shapes = self.shapes
        codes = range(kind * shapes.order, (kind + 1) * shapes.order)
        symmetry = shapes.order // len(set(map(shapes.outline, codes)))
        # A mirror image is walked backwards, so its first side comes last.
        side = shapes.own_corners(kind)[-1 if shapes.mirrored[kind] else 1]
        return [round(angle * symmetry / (2 * np.pi) * _HUES + DISTINCT) % _HUES for angle in np.angle(side * turns)]

    def fills_by_turn(self, kinds: int) -> tuple[list[str], Array]:
        """Return the fills, and a row for each of the first kinds, with its fill's number in equal parts of a turn.

        Any later kinds are tilted copies. Tiles then turn by any angle, and so need more fills than this patch has.
        """
        shapes = self.shapes
        if self.style.color_by != "orientation" or kinds == len(shapes.prototiles):
            return self.fills, self._by_code.reshape(-1, shapes.order)[:kinds]
        turns = np.exp(1j * np.radians(np.arange(360) + 0.5))
        numbers = np.zeros((kinds, len(turns)), int)
        families: dict[tuple[int, ...], int] = {}
        for kind in sorted(shapes.sides.keys() & range(kinds)):
            family = families.setdefault(shapes.shape(kind), len(families))
            numbers[kind] = family * _HUES + np.array(self._hues(kind, turns))
        family_of, hue_of = np.divmod(np.arange(len(families) * _HUES), _HUES)
        return self._blended((hue_of / _HUES).tolist(), family_of.tolist()), numbers

    def _wheel(self, shares: list[float], families: list[int], by_code: Array) -> list[str]:
        """Return a colour for each class of orientation: its own, if a listed palette has enough, or else a blend."""
        fills = self._blended(shares, families)
        if isinstance(self.style.palette, str):
            return fills
        classes = np.lexsort((shares, families))
        # Most rules leave some turns out, and those need no colour.
        if len(classes) > len(self.palette.colors) and self._codes_used:
            classes = classes[np.isin(classes, by_code[self._codes_used()])]
        if len(classes) <= len(self.palette.colors):
            for number, color in zip(classes.tolist(), self.palette.colors, strict=False):
                fills[number] = color
        return fills

    def _blended(self, shares: list[float], families: list[int]) -> list[str]:
        stops = colors.extended(self.palette.colors, 5)
        # Named palettes have their lightest colour third and their darkest first, and this order runs smoothly.
        cycle = [stops[place] for place in (0, 4, 2, 1, 3)]
        if not isinstance(self.style.palette, str) and len(self.palette.colors) > len(cycle):
            cycle = list(self.palette.colors)
        lab = colors.gradient([*cycle, cycle[0]], np.array(shares))
        lab[:, 0] *= 1 - 0.22 * np.array(families) / max(*families, 1)
        return colors.from_lab(lab)

    def groups(self, tiles: Located) -> list[tuple[int, str, Array]]:
        """Return, for each kind and fill, the kind, the fill, and which tiles have them."""
        keys = self.shapes.kinds(tiles.code) * len(self.fills) + self.fill_numbers(tiles)
        found = []
        # Small keys sort in linear time.
        for key, places in by_value(keys.astype(np.uint16) if keys.max(initial=0) < 2**16 else keys):
            kind, fill = divmod(key, len(self.fills))
            found.append((kind, self.fills[fill], places))
        return found

    def mark(self, paths: Paths, label: str, fill: str) -> Mark:
        return Mark(paths, label, fill, self.line if self.width else None, self.width, "abut")

    def tile_mark(self, paths: Paths, kind: int, fill: str) -> Mark:
        mark = self.mark(paths, self.shapes.label(kind), fill)
        return mark._replace(mirrored=bool(self.shapes.mirrored[kind]))

    def _rings_at_every_turn(self, kind: int) -> list[Array]:
        shapes = self.shapes
        if self.workpieces:
            return [shapes.space.units[:, None] * ring for ring in self.workpieces.outlines.rings(kind)]
        return [shapes.corners(kind * shapes.order + np.arange(shapes.order))[:, : shapes.corner_count[kind]]]

    def tiles(self, tiles: Located) -> list[Mark]:
        marks = []
        order = self.shapes.order
        for kind, fill, places in self.groups(tiles):
            for corners in self._turned_rings(kind):
                polygons = np.take(corners, tiles.code[places].astype(np.int64) - kind * order, axis=0)
                polygons += tiles.anchor[places, None]
                marks.append(self.tile_mark(Paths.rows(polygons), kind, fill))
        return marks
