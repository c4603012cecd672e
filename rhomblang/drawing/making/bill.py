"""The parts of a patch, with their colours and decorations, as templates and in words."""

from __future__ import annotations

import numpy as np
import shapely

from rhomblang.drawing.colors import mixed
from rhomblang.drawing.decorations import Decorator
from rhomblang.drawing.making.parts import parts_of
from rhomblang.drawing.making.templates import Sheets, Template, template_of
from rhomblang.drawing.making.things import Things
from rhomblang.drawing.page import Layout
from rhomblang.drawing.pen import Pen
from rhomblang.drawing.picture import Mark, Picture
from rhomblang.errors import counted


class Bill:
    """`scale` is the millimetres to an edge, and `allowance` is in millimetres."""

    def __init__(self, things: Things, pen: Pen, scale: float, allowance: float) -> None:
        self.things, self.pen, self.scale, self.allowance = things, pen, scale, allowance
        undirected = things.patch.facts.undirected
        self._decorator = None if undirected is None else Decorator(pen, undirected)
        self._located = pen.located(things.patch)
        self.parts = parts_of(things, self._decoration)

    def _decoration(self, tile: int) -> list[Mark]:
        """Cut down to what is left of the tile."""
        if self._decorator is None or self.pen.style.decorate not in ("arcs", "arrows"):
            return []
        pieces = self.things.pieces
        own = pieces.cut[pieces.cut_from == tile]
        shape = shapely.union_all(own if len(own) else self.things.polygons(np.array([tile])))
        marks = self._decorator.marks(self._located.only(np.array([tile])))
        return [mark._replace(paths=mark.paths.within(shape)) for mark in marks]

    def templates(self, room: complex) -> list[Template]:
        templates = []
        for number, part in enumerate(self.parts, 1):
            fills = set(self.pen.fills_of(self._located.only(part.tiles)))
            # A pale colour saves ink and lets lines show. A part that comes in several has none.
            fill = mixed([fills.pop(), "#ffffff"], [1, 1.5]) if len(fills) == 1 else "#f2f0ea"
            templates.append(template_of(number, part, fill, self._decoration, self.scale, self.allowance, room))
        return templates

    def picture(self, layout: Layout, paged: bool) -> Picture:
        sheets, name = Sheets(layout, paged), self.things.patch.facts.name
        caption = f"{name[:40]}: {self.scale:.4g} mm edges"
        if self.allowance:
            caption += f", {self.allowance:.4g} mm allowance"
        first, *others = sheets.pictures(name, caption, self.templates(sheets.room))
        first.later_pages, first.notes = others, self.notes()
        if layout.paper and first.page.height * first.page.width > layout.paper[0] * layout.paper[1] + 1e-6:
            first.notes.append(
                f"the parts need a sheet of {first.page.width:.0f} × {first.page.height:.0f} mm; a PDF has pages"
            )
        return first

    def notes(self) -> list[str]:
        listed = [f"{len(part.tiles):,} × {part.name}" for part in self.parts if not part.cut]
        if cut := [part for part in self.parts if part.cut]:
            listed.append(
                f"{counted(sum(len(part.tiles) for part in cut), 'cut piece')} of {counted(len(cut), 'shape')}"
            )
        return [f"parts, with {self.scale:.4g} mm edges: {'; '.join(listed) or 'none'}"]
