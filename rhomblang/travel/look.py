"""A file's own look, as the endless page takes it. It is read off a sample window, which is drawn as `run` would."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

import attrs

from rhomblang.drawing.colors import opaque
from rhomblang.drawing.decorations import Decorator, decorators_of
from rhomblang.drawing.layers import bulge, in_drawing_order, spots_of, supertile_line
from rhomblang.drawing.making.cut_patterns import cut_patterns
from rhomblang.drawing.ornament.spots import Spots, spot_size
from rhomblang.drawing.pen import Pen
from rhomblang.engine.supertiles.descent import ORIGIN
from rhomblang.engine.tiles.plane_table import Json, decimal_of
from rhomblang.errors import Diagnostic
from rhomblang.formats.options import SaveOptions
from rhomblang.formats.writer import PatchWriter
from rhomblang.model.palettes import PALETTES
from rhomblang.model.settings import MAX_TILES, SPOTS, STRANDS, Crop, Settings
from rhomblang.resolving.net import Net
from rhomblang.tilers.tiler import WholePlane
from rhomblang.travel.drawings import MAX_OUTLINE_POINTS, MAX_OUTLINE_TILES, Draughtsman

_CENTER_PLACES = 12


class Look:
    """`warnings` say what of the look cannot travel. They are complete once `data` has been called."""

    def __init__(self, plane: WholePlane, table: Json, settings: Settings, options: SaveOptions) -> None:
        self._plane = plane
        self._kinds = table["kinds"]
        self._has_finish = bool(table.get("substitution", {}).get("finish"))
        self._settings = settings
        self._style = settings.style
        self.warnings: list[Diagnostic] = []
        self._leave_out_what_needs_a_patch()
        sample = self._sample(options)
        if cut_patterns(sample.patch).of_tiles is not None:
            why = "this rule's neighbours meet a side in too many ways for one drawing to suit all its tiles"
            self._leave_out_decorations(why, "arcs", *STRANDS)
            sample = self._sample(options)
        if sample.patch.data_lattice.has_split_sides and self._style.decorated("bars"):
            self._leave_out_decorations(
                "corners cut this rule's sides into edges that differ from tile to tile", "bars"
            )
            sample = self._sample(options)
        if any(motif.bitmap for motif in sample.scene.motifs):
            self.warnings.append(Diagnostic("a bitmap is not carried into the page", "it has only drawings"))
        sample.refuse_nothing_to_make()
        self.warnings += sample.warnings()
        self._scene = sample.scene
        self._pen = sample.scene.pen
        self._draughtsman = Draughtsman(self._pen, self._kinds)

    def _leave_out(self, key: str, what: str, why: str, **instead: Any) -> None:
        self.warnings.append(Diagnostic(f"{what} is not carried into the page", why, self._settings.places.get(key)))
        self._style = attrs.evolve(self._style, **instead)

    def _leave_out_decorations(self, why: str, *names: str) -> None:
        for lost in self._style.decorated(*names):
            kept = tuple(own for own in self._style.decorations if own != lost)
            self._leave_out("decorate", f"`decorate = {lost.name}`", why, decorations=kept)

    def _leave_out_what_needs_a_patch(self) -> None:
        style = self._style
        if style.color_by == "map":
            why = "a tile's colour would depend on the whole patch, so the page colours by type"
            self._leave_out("color_by", "`color_by = map`", why, color_by="type")
        if style.merge is not None:
            self._leave_out("merge", "`merge`", "it draws single tiles; try `outlines`", merge=None)
        self._leave_out_decorations("point at a tile to see its type", "labels")

    def _sample(self, options: SaveOptions) -> PatchWriter:
        # Outlines are made from the rule, and not from the sample.
        style = attrs.evolve(self._style, outlines=min(self._style.outlines, 1))
        own = self._settings
        settings = Settings(own.name, own.start, crop=Crop("disc"), style=style, places=own.places)
        return PatchWriter(Net(self._plane.window(settings, MAX_TILES)[0]), ["svg"], options)

    def _level(self, generations: int) -> int:
        return generations + self._has_finish

    def _outlines(self) -> Iterator[Json]:
        pen = self._pen
        color, width = supertile_line(pen, self._scene.patch)
        stroke = "line" if color == pen.line else color
        level = self._level(self._style.outlines)
        drawings = self._draughtsman.outlines(self._plane, level, stroke=stroke, width=self._draughtsman.rounded(width))
        if drawings:
            yield {"name": "supertiles", "level": level, "drawings": drawings}
        else:
            why = f"they may be {MAX_OUTLINE_TILES:,} tiles wide, with {MAX_OUTLINE_POINTS:,} points; use fewer levels"
            self._leave_out("outlines", f"`outlines = {self._style.outlines}`", why)

    def _layers(self) -> list[Json]:
        pen = self._pen
        patch = self._scene.patch
        draughtsman = self._draughtsman
        ornaments = self._scene.ornaments
        drawings = {own.name: draughtsman.ornaments(own.marks) for own in ornaments}
        decorators: list[Decorator | Spots] = [*decorators_of(pen, patch), *spots_of(pen, patch)]
        drawings |= {own.name: draughtsman.decorations(own.marks) for own in decorators}
        if pen.width:
            drawings["lines"] = draughtsman.tiles(stroke="line", width=draughtsman.rounded(pen.width))
        drawings["tiles"] = draughtsman.tiles(fill="tile")
        by_name = {name: {"name": name, "level": 0, "drawings": own} for name, own in drawings.items()}
        layers = [by_name["tiles"], *in_drawing_order(self._style, by_name, ornaments)]
        return [*layers, *self._outlines()] if self._style.outlines else layers

    def _scheme(self, name: str, pen: Pen) -> Json:
        fills, _ = pen.fills_by_turn(len(self._kinds))
        return {"name": name, "fills": fills, "line": pen.line, "background": pen.background}

    def _schemes(self) -> list[Json]:
        schemes = [self._scheme("as written", self._pen)]
        for name in PALETTES:
            style = attrs.evolve(self._style, palette=name, colors=(), stroke_color=None, background=None)
            schemes.append(self._scheme(name, Pen(style, self._pen.shapes, self._scene.page)))
        return schemes

    def _margin(self) -> float:
        """Return how far beyond its tile anything may be drawn."""
        pen = self._pen
        patch = self._scene.patch
        spots = [spot_size(own, pen.shapes, pen.scale)[1] / 2 for own in self._style.decorated(*SPOTS)]
        return bulge(patch) + supertile_line(pen, patch).width + max([0.1 * pen.shapes.size, *spots])

    def data(self) -> Json:
        pen = self._pen
        style = self._style
        fills, numbers = pen.fills_by_turn(len(self._kinds))
        names = pen.painted or (["Not mirrored", "Mirrored"] if style.color_by == "handedness" else [])
        return {
            "layers": self._layers(),
            "schemes": self._schemes(),
            "fill_names": names or [f"Colour {number + 1}" for number in range(len(fills))],
            "fill_numbers": [row if len(set(row)) > 1 else row[:1] for row in numbers.tolist()],
            "fill_level": self._level(style.ancestor) if style.color_by == "ancestor" else 0,
            "seamless": pen.covers and not (pen.width and opaque(pen.line)),
            "margin": self._margin(),
            "rotate": float(self._settings.rotate),
            "flip": style.flip,
            "center": [decimal_of(part, _CENTER_PLACES) for part in self._settings.center or ORIGIN],
        }
