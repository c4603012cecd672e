"""One supertile as a panel of a sheet, for a rule of any sort."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
import shapely

from rhomblang.drawing.decorations import chevrons
from rhomblang.drawing.figures.panels import GREY, INK, IVORY, Panel, line, tints
from rhomblang.drawing.layers import net_marks
from rhomblang.drawing.page import Page
from rhomblang.drawing.pen import Pen, palette_of
from rhomblang.drawing.picture import Label, Mark
from rhomblang.engine.graph.lattice import pairs
from rhomblang.engine.planning.substitutions import plan_patch
from rhomblang.engine.supertiles.hierarchy import Hierarchy
from rhomblang.engine.supertiles.outline import edge_curve
from rhomblang.engine.tiles.tileset import TileSet
from rhomblang.engine.windows.box import Box
from rhomblang.model.numbers.columns import Array
from rhomblang.model.numbers.geometry import following
from rhomblang.model.rules.boundary import placed_children
from rhomblang.model.rules.prototiles import Prototile
from rhomblang.model.rules.substitution import Substitution
from rhomblang.model.settings import Settings, Start, Style
from rhomblang.resolving.net import Net

_WHITE = "#ffffff"
# Marks on more tiles than this are too small to read.
_MOST_MARKED = 45
# Half an arrowhead, which shows both the turn and the hand of a tile.
_FLAG = np.array([-0.5, 0.5, 0.1 + 0.35j])


class _Child(NamedTuple):
    """A tile as the rule gives it, before any is dropped or merged. `area` is its prototile's, with its sign."""

    prototile: Prototile
    corners: Array
    area: float


def inner_point(corners: Array) -> complex:
    polygon = shapely.Polygon(pairs(corners))
    if not polygon.is_valid or (len(corners) == 4 and polygon.equals(polygon.convex_hull)):
        return complex(corners.mean())
    return complex(*shapely.maximum_inscribed_circle(polygon).coords[0])


class SupertilePainter:
    """Each type has one colour in every panel. With a finish, tiles have the colours of the prototiles that hold them.

    `labels` names the children in place of marking them, and `outline` leaves out the tiles.
    """

    def __init__(self, rule: Substitution, style: Style, *, labels: bool = False, outline: bool = False) -> None:
        self.rule = rule
        self.labels = labels
        self.outline = outline
        drawn = [kind for kind in rule.kinds if rule.canonical(kind).kind == kind and rule.area(kind)]
        names = list(dict.fromkeys(rule.prototiles[kind].label for kind in drawn))
        palette = tints(palette_of(style).colors, max(len(names), 1))
        colors = (*zip(names, palette, strict=False), *style.colors, ("negative", _WHITE))
        self.style = Style(palette, colors, "ancestor" if rule.finish_levels else "type", stroke_color=INK)
        # Negative parts are white, as in the paper, and need a darker ground to show on.
        self.background = GREY if any(rule.area(kind) <= 0 for kind in rule.kinds) or self.outline else IVORY
        self._widest = max(abs(Box.around(rule.corners(kind)).size) for kind in rule.written_kinds[:200])

    def unit(self, generations: int) -> float:
        """Return the length that takes up one panel.

        A prototile has the scale of its first supertile, unless that is tiny.
        """
        inflation = self.rule.inflation
        return 0.95 * self._widest * (inflation**generations if generations else min(inflation, 1.8))

    def net(self, patch: TileSet) -> list[Mark]:
        side = 1.6 * self.unit(patch.facts.generations)
        return net_marks(Net(patch), Pen(self.style, patch.shapes, Page(side, side, 1, 0j, 1)))[0]

    def supertile(self, kind: int, generations: int) -> Panel:
        tile = self.rule.prototiles[kind]
        unit = self.unit(generations)
        patch = plan_patch(self.rule, Settings("", Start(kind), generations, style=self.style))[0]
        hierarchy = patch.plan.hierarchy
        corners = self._corners(hierarchy, generations)
        # The sides of a flat tile would cancel, so where there are any, each side is drawn by itself.
        border = (
            self._sides(tile, corners, generations)
            if hierarchy.census.signed
            else [patch.supertile_borders(generations)]
        )
        lines = [line(points, "outline", unit / 110) for points in border]
        labels: list[Label] = []
        if self.outline:
            fills = [line(np.append(corners, corners[0]), "chords", unit / 200, _WHITE)]
            if not generations:
                lines += [self._pose(child, unit / 2.8, unit) for child in self._children(hierarchy, 0)]
        else:
            fills = self.net(patch)
            if self.rule.finish_levels and generations:
                lines.insert(0, line(patch.supertile_borders(0), "holders", unit / 170))
            children = self._children(hierarchy, generations)
            lines = self._signs(children, unit) + lines
            if self.labels and generations:
                size = 0.22 * patch.shapes.size
                labels = [Label(child.prototile.label, inner_point(child.corners), size) for child in children]
            elif len(children) <= _MOST_MARKED and not self.rule.finish_levels:
                size = min(unit / 2.8, 1.3 * patch.shapes.size)
                lines += [self._pose(child, size, unit) for child in children if child.area >= 0 or not generations]
        tile_name = tile.label if self.rule.paper else tile.name
        caption = f"generation {generations}" if generations else tile_name
        return Panel([fills, lines], caption, unit, labels)

    def _corners(self, hierarchy: Hierarchy, generations: int) -> Array:
        """Return the corners of the supertile, as its patch lies."""
        rule = hierarchy.rule
        kind = hierarchy.start.kind
        level = hierarchy.levels(generations)
        corners: Array = rule.ruler(level).corners(rule.prototiles[kind].sides) * float(rule.exact_scale(level, 40))
        return corners * complex(rule.space.units[hierarchy.tiles.start_turn(kind)])

    def _sides(self, tile: Prototile, corners: Array, generations: int) -> list[Array]:
        """Return the curve that each side has become."""
        curves = []
        for side, tail, head in zip(tile.sides, corners, following(corners), strict=True):
            tail, head = (head, tail) if side.primed else (tail, head)
            curve = edge_curve(self.rule, side.edge, generations)
            curves.append(tail + curve * (head - tail) / curve[-1])
        return curves

    def _children(self, hierarchy: Hierarchy, generations: int) -> list[_Child]:
        """Return the prototile itself, or its children. Later generations are too fine to be marked."""
        rule = hierarchy.rule
        kind = hierarchy.start.kind
        if generations > 1 or (rule.finish_levels and not self.labels):
            return []
        if not generations:
            return [_Child(rule.prototiles[kind], self._corners(hierarchy, 0), rule.area(kind))]
        level = rule.finish_levels
        ruler = rule.ruler(level)
        tiles = placed_children(rule, rule.children(kind, level + 1))
        turn = rule.space.units[hierarchy.tiles.start_turn(kind)] * rule.halves_turn(1) * float(ruler.unit)
        children = []
        for own, turns, at in zip(*tiles.kinds_and_turns(rule.order), ruler.floats(tiles.at), strict=True):
            tile = rule.prototiles[own]
            children.append(
                _Child(tile, (at + ruler.corners(tile.sides) * rule.space.units[turns]) * turn, rule.area(own))
            )
        return children

    @staticmethod
    def _signs(children: list[_Child], unit: float) -> list[Mark]:
        """Draw flat children as lines, and negative ones as white outlines."""
        marks = [line(child.corners, "flat", min(unit / 110, 0.1)) for child in children if not child.area]
        for corners in (child.corners for child in children if child.area < 0):
            marks.append(line(np.append(corners, corners[0]), "subtracted", min(unit / 250, 0.04), _WHITE))
        return marks

    def _pose(self, child: _Child, size: float, unit: float) -> Mark:
        """Draw arrows on a child's edges, or for a plain tile a flag along its first side."""
        corners = child.corners
        tile = child.prototile
        if not self.rule.is_stone:
            return line(chevrons(corners, tile.sides, self.rule.undirected, size), "arrows", min(unit / 150, size / 25))
        # A mirror image is walked backwards, so its first side comes last.
        along = np.sign(corners[-1 if tile.mirrored else 1] - corners[0])
        inradius = 2 * child.area / np.abs(following(corners) - corners).sum()
        flag = (_FLAG.conj() if tile.mirrored else _FLAG) * along * inradius
        return line(inner_point(corners) + flag, "arrows", unit / 170)
