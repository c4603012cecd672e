"""The ways to look at a patch: its net result, its raw signed tiles, its lines for cutting, or its parts."""

from __future__ import annotations

import functools
from typing import TYPE_CHECKING

import numpy as np

from rhomblang.drawing.colors import faded, most_contrasting, opaque, to_lab
from rhomblang.drawing.cutting import lines_picture
from rhomblang.drawing.extras import Extras
from rhomblang.drawing.layers import StreamedPicture, net_marks, scored
from rhomblang.drawing.making.cut_patterns import cut_patterns
from rhomblang.drawing.map_colors import map_colors
from rhomblang.drawing.page import Page
from rhomblang.drawing.pen import Pen
from rhomblang.drawing.picture import Label, Mark, Paths, Picture
from rhomblang.drawing.tile_colors import TileColors
from rhomblang.drawing.wrapped import Copier, cell_border
from rhomblang.engine.tiles.tileset import TileSet
from rhomblang.errors import RuleError
from rhomblang.model.numbers.columns import Array
from rhomblang.model.settings import SPOTS, STRANDS
from rhomblang.resolving.net import Net

if TYPE_CHECKING:
    from rhomblang.drawing.making.bill import Bill
    from rhomblang.drawing.making.walls import Pierced
    from rhomblang.drawing.making.workpieces import Workpieces
    from rhomblang.drawing.ornament.ornaments import Ornament

# In millimetres, for parts whose size was not given.
DEFAULT_EDGE = 25
_LIGHT_STRAND = "#fcfaf5"
_DARK_STRAND = "#1c2733"
WOOD = "#d9bd8f"


class Scene:
    """A patch on a page, from which each view is made. shapely is loaded only for those that need it."""

    def __init__(self, net: Net, page: Page, extras: Extras | None = None) -> None:
        self.net = net
        self.patch = net.patch
        self.page = page
        self.extras = extras or Extras()
        self.style = net.patch.facts.style
        # Those of a drawing take the place of the file's own, type by type.
        self.motifs = list({motif.type_name: motif for motif in (*self.style.motifs, *self.extras.motifs)}.values())

    @functools.cached_property
    def workpieces(self) -> Workpieces:
        from rhomblang.drawing.making.workpieces import Workpieces

        return Workpieces(self.net, self.page, self.extras.photo)

    @functools.cached_property
    def pen(self) -> Pen:
        workpieces = self.workpieces if self.style.reshaped else None
        return Pen(self.style, self.patch.shapes, self.page, workpieces, self._own_colors(), self.patch.codes_used)

    def _own_colors(self) -> TileColors | None:
        patch = self.patch
        palette = self.style.palette
        merging = None if self.style.merge is None else self.workpieces.merging
        if self.extras.photo:
            from rhomblang.drawing.ornament.photo import colors_under

            leaders = merging.leaders if merging else None
            return colors_under(self.extras.photo, patch, None if isinstance(palette, str) else palette, leaders)
        if own := self.extras.own_colors:
            return own._replace(numbers=own.numbers[merging.leaders]) if merging else own
        if self.style.color_by != "map":
            return None
        if not patch.single_layer:
            hint = "this patch has negative or doubled ones; try `color_by = orientation`"
            raise RuleError("`color_by = map` needs whole tiles", hint, patch.facts.places.get("color_by"))
        if not merging:
            return TileColors([], map_colors(len(patch), patch.graph.neighbors))
        pieces = np.unique(merging.leaders, return_inverse=True)[1]
        pairs = np.unique(np.sort(pieces[patch.graph.neighbors]), axis=0)
        return TileColors([], map_colors(pieces.max(initial=-1) + 1, pairs[pairs[:, 0] != pairs[:, 1]])[pieces])

    @functools.cached_property
    def ornaments(self) -> list[Ornament]:
        """Motifs, and then any strands. Walls take the place of the tiles, and so of these."""
        strands = self.style.decorated(*STRANDS)
        if self.extras.wall or not (self.motifs or strands):
            return []
        from rhomblang.drawing.ornament.ornaments import motif_ornament, strand_ornament

        ornaments = [motif_ornament(self.motifs, self.workpieces, self.page)] if self.motifs else []
        for decoration in strands:
            pen = self.pen
            color = decoration.color or pen.chosen.get(decoration.name)
            grounds = [fill if opaque(fill) else pen.background for fill in pen.fills]
            color = color or most_contrasting([_LIGHT_STRAND, _DARK_STRAND], grounds)
            ink = most_contrasting([_DARK_STRAND, _LIGHT_STRAND], [color])
            ornaments.append(strand_ornament(decoration, self.workpieces, self.page, color=color, ink=ink))
        return ornaments

    @functools.cached_property
    def walls(self) -> Pierced | None:
        if not (self.extras.wall and len(self.patch)):
            return None
        from rhomblang.drawing.making.walls import walls_of

        return walls_of(self.workpieces, self.extras.wall / self.page.scale, self.page.scale)

    @functools.cached_property
    def tray(self) -> Pierced | None:
        if not (self.extras.tray and len(self.patch)):
            return None
        from rhomblang.drawing.making.walls import tray_of

        return tray_of(self.workpieces, self.extras.tray / self.page.scale, self.extras.wall / self.page.scale)

    def bill(self, allowance: float) -> Bill:
        from rhomblang.drawing.making.bill import Bill

        return Bill(
            self.workpieces,
            self.pen,
            scale=self.page.scale,
            allowance=allowance,
            wall=self.extras.wall,
            ornaments=self.ornaments,
            tray=self.tray,
        )

    def picture(self, view: str = "net", *, streamed: bool = False, for_machine: bool = False) -> Picture:
        """Draw one view.

        `streamed` allows a picture that only cairo can draw, whose memory does not grow with the patch.

        A picture `for_machine` has its ornaments as lines.
        """
        net = self.net
        patch = self.patch
        pen = self.pen
        page = self.page
        if view == "lines":
            picture = self._lines()
        elif view == "signed" and not patch.single_layer:
            picture = Picture(patch.facts.name, page, pen.background, _signed_layers(patch, pen))
        elif streamed and not reasons_to_hold(patch, self.extras) and net.streams and not self._has_own_patterns:
            return StreamedPicture(net, pen, page, self.ornaments)
        else:
            labels = [] if self.walls else self._labels()
            picture = Picture(patch.facts.name, page, pen.background, self._layers(for_machine=for_machine), labels)
        return picture.flipped() if self.style.flip else picture

    @property
    def _has_own_patterns(self) -> bool:
        """Whether arcs or strands differ from one tile of a kind to another, so that no supertile is a copy."""
        return cut_patterns(self.patch).of_tiles is not None

    def _layers(self, *, for_machine: bool) -> list[list[Mark]]:
        net = self.net
        pen = self.pen
        if self.walls:
            layers = [[Mark(self.walls.paths(), "walls", pen.ink, narrowest=self.extras.wall / self.page.scale)]]
        elif for_machine and self.ornaments:
            layers = [*net_marks(net, pen), scored(self.ornaments, net)]
        else:
            layers = net_marks(net, pen, self.ornaments)
        return self._surrounded(layers)

    def _surrounded(self, layers: list[list[Mark]]) -> list[list[Mark]]:
        """Put the patch in its tray, and among its copies if it is wrapped."""
        tray = [[self.pen.mark(self.tray.paths(), "tray", WOOD)._replace(blend="over")]] if self.tray else []
        if self.patch.facts.periods is None:
            return [*tray, *layers]
        copier = Copier(self.patch, self.pen, self.page)
        copies = [copier.copies_of(layer) for layer in layers]
        if self.tray:
            return [*copies, *tray, *layers]
        # Copies share their layers with the cell, so that no seam shows between them.
        together = [faint + own for faint, own in zip(copies, layers, strict=True)]
        return [*together, cell_border(self.patch, self.pen)]

    def _lines(self) -> Picture:
        tray = None
        if self.tray:
            # With no gap, the hollow is cut by the pieces' own lines.
            tray = (self.tray if self.style.gap else self.tray._replace(holes=self.tray.holes[:0])).paths()
            tray = tray.only(slice(None, None, -1))
        return lines_picture(
            self.net,
            self.pen,
            self.page,
            labels=[] if self.walls else self._labels(to_score=True),
            scores=scored(self.ornaments, self.net) if self.ornaments else (),
            walls=self.walls.paths() if self.walls else None,
            tray=tray,
        )

    def _labels(self, *, to_score: bool = False) -> list[Label]:
        if not self.style.decorated("labels"):
            return []
        from rhomblang.drawing.making.parts import numbers_on, parts_of

        pen = self.pen
        located = self.pen.located(self.patch)
        inks = dict(
            zip(pen.fills, np.where(to_lab(pen.fills)[:, 0] > 0.62, "#1c2733", "#ffffff").tolist(), strict=True)
        )
        chosen = pen.chosen.get("labels", "#0000ff" if to_score else None)

        def ink(tiles: Array) -> list[str]:
            return [chosen or inks[fill] for fill in pen.fills_of(located.only(tiles))]

        return numbers_on(parts_of(self.workpieces), ink, self.patch.shapes.size)


def reasons_to_hold(patch: TileSet, extras: Extras) -> list[str]:
    """List whatever makes a picture need all the tiles at once, as the user wrote it."""
    style = patch.facts.style
    cut = patch.facts.clip_outline is not None or patch.stack is not None
    has_art = bool(style.motifs or extras.motifs or style.decorated(*STRANDS))
    reasons = {
        "`gap`": style.gap is not None and cut,
        "shaped sides": style.shaped and (cut or style.outlines > 0),
        "`colors`": extras.own_colors is not None and style.color_by != "map",
        "an image": extras.photo is not None,
        "walls": bool(extras.wall),
        "a frame": bool(extras.tray),
        "`merge`": style.merge is not None,
        "`flip`": style.flip,
        "art on signed tiles": has_art and patch.stack is not None,
        "`color_by = map`": style.color_by == "map",
        "`wrap`": patch.facts.periods is not None,
    }
    reasons |= {f"`decorate = {own.name}`": True for own in style.decorated("labels", *SPOTS)}
    return [reason for reason, holds in reasons.items() if holds]


def _signed_layers(patch: TileSet, pen: Pen) -> list[list[Mark]]:
    """Draw the raw tiles. Positive tiles are see-through. Negative ones have their own colour and a minus sign."""
    tiles = pen.located(patch)
    negative = patch.tiles.weight < 0
    width = max(pen.width, pen.suited / 2)
    plus = [mark._replace(fill=faded(mark.fill or "", 0.6), blend="over") for mark in pen.tiles(tiles.only(~negative))]
    minus = [
        Mark(mark.paths, "negative", faded(pen.negative, 0.3), pen.negative, width)
        for mark in pen.tiles(tiles.only(negative))
    ]
    middles = [mark.paths.points.reshape(len(mark.paths.counts), -1).mean(axis=1) for mark in minus]
    signs: Array = np.concatenate([np.zeros(0), *middles])[:, None] + np.array([-0.11, 0.11])
    return [plus, minus, [Mark(Paths.rows(signs, closed=False), "minus", stroke=pen.negative, width=1.5 * width)]]
