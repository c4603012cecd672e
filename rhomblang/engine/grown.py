"""Patches that a rule grows. Their tiles are made only when they are asked for."""

from __future__ import annotations

import math
from collections.abc import Iterator
from typing import TYPE_CHECKING

import attrs
import numpy as np

from rhomblang.engine.descent import Descent
from rhomblang.engine.growth import Growth
from rhomblang.engine.outline import MAX_OUTLINE, outline_of
from rhomblang.engine.patch import CHUNK, BasePatch, Facts
from rhomblang.engine.window import Window
from rhomblang.errors import LimitError, spoken
from rhomblang.model.boundary import boundary
from rhomblang.model.columns import Array, by_value, distinct, narrow, transform
from rhomblang.model.placed import Placed
from rhomblang.model.settings import Point, Settings

if TYPE_CHECKING:
    from rhomblang.engine.pieces import Pieces


@attrs.frozen
class Plan:
    """Settings with every choice made. `predicted` is about how many tiles there will be."""

    growth: Growth
    settings: Settings
    generations: int
    window: Window | None
    center: Point
    predicted: int
    max_tiles: int


class GrownPatch(BasePatch):
    """Keeps the few supertiles, about as large as the window, that all its tiles descend from."""

    def __init__(self, plan: Plan) -> None:
        self.plan = plan
        rule, style = plan.growth.rule, plan.settings.style
        self.rule = rule
        shapes = plan.growth.shapes(plan.generations)
        self.ancestor_level = min(style.ancestor, plan.generations) if style.ancestor else None
        self.top = plan.growth.descend_tiles(plan.generations, plan.center)
        # Pieces at the border depend on the tiles just beyond it.
        self.surroundings = plan.window and plan.window.grown(shapes.diameter)
        if self.surroundings:
            self.top.zoom(self.surroundings, max(style.ancestor, style.outlines))
        bottom = self.top.fork()
        if bottom.origin.any():
            bottom.origin = self.inflated(bottom.origin, self.top.level)
        bottom.level = 0
        facts = Facts(
            plan.settings.name,
            rule.n,
            plan.generations,
            rule.inflation,
            bottom.origin,
            style,
            plan.window,
            bottom.local_center() if len(self.top.items) else 0j,
            plan.settings.border,
            rule.undirected,
        )
        super().__init__(facts, shapes)

    def descend(self, window: Window | None, shift: complex = 0, level: int = 0) -> Descent:
        """The supertiles of a level that may reach a window, whose centre is `shift` from the patch's."""
        descent = self.top.fork(shift)
        while True:
            descent.mark_ancestors(self.ancestor_level)
            if window:
                descent.cull(window)
            if descent.level <= level:
                return descent
            widest = int(descent.system.child_counts(descent.items).max(initial=0))
            descent.down(8 * max(self.plan.max_tiles, 100_000, 100 * widest))

    def selected(self, tiles: Placed) -> Array:
        """Which tiles the crop keeps."""
        if not self.facts.window:
            return np.ones(len(tiles), bool)
        return self.facts.window.selects(self.shapes.polygons(tiles) - self.facts.center, self.facts.border)

    @property
    def expected(self) -> int:
        return self.plan.predicted

    def summary(self) -> str:
        facts, plan = self.facts, self.plan
        negative = 0 if self.single_layer else int((self.tiles.weight < 0).sum())
        count = f"{len(self):,} tile{'s' * (len(self) != 1)}" + f" ({negative:,} negative)" * (negative > 0)
        # A centre that was chosen is given so that it can be written into the file.
        chosen = plan.window and plan.settings.center is None and any(plan.center) and max(map(abs, plan.center)) < 1e13
        center = ", center ({:.15g}, {:.15g})".format(*map(float, plan.center)) if chosen else ""
        return f"{facts.name}: {count}, generation {facts.generations}{center}, inflation factor {facts.inflation:.7g}"

    def inflated(self, at: Array, levels: int) -> Array:
        """Where the first corners of supertiles end up."""
        for _ in range(levels):
            at = narrow(transform(self.rule.expansion, at))
        return at

    def supertile_borders(self, level: int) -> Array:
        level = min(level, self.top.level)
        items = self.descend(self.facts.window, level=level).items
        anchors = self.shapes.anchors(self.inflated(items.at, level))
        borders = [np.zeros((0, 2), complex)]
        for code, places in by_value(items.code):
            arrows = boundary(self.rule, Placed.at_origin([code], self.rule.ring.degree))
            descent = Descent(self.plan.growth.arrows, arrows, level).finished(MAX_OUTLINE)
            ends = np.column_stack(outline_of(self.rule, descent.items, self.shapes.phase)[:2])
            borders.append((anchors[places, None, None] + ends).reshape(-1, 2))
        return np.concatenate(borders)


class SignedPatch(GrownPatch):
    """For rules whose tiles can coincide or cancel. Large patches are made square by square."""

    def _within(self, window: Window | None, shift: complex = 0) -> Placed:
        return self.shapes.merged(self.descend(window, shift).items)

    def _squares(self) -> Iterator[Placed]:
        # A single generation is one table of children, which is no larger than the patch.
        if self.plan.predicted <= 4 * CHUNK or self.plan.generations < 2:
            tiles = self._within(self.facts.window)
            yield tiles[self.selected(tiles)]
            return
        half = self.facts.window.grown(self.shapes.diameter).half if self.facts.window else None
        if half is None:
            radius = (np.abs(self.top.middles()) + self.top.reach()).max(initial=0) / self.top.scale
            half = complex(radius, radius)
        side = math.sqrt(4 * half.real * half.imag * CHUNK / self.plan.predicted)
        columns, rows = (math.ceil(2 * extent / side) for extent in (half.real, half.imag))
        cell = complex(2 * half.real / columns, 2 * half.imag / rows)
        for row, column in np.ndindex(rows, columns):
            shift = complex((column + 0.5) * cell.real, (row + 0.5) * cell.imag) - half
            tiles = self._within(Window(False, cell / 2).grown(1e-3), shift)
            # A tile belongs to the square that its first corner is in: the same float in every square.
            corner = self.shapes.anchors(tiles.at) - self.facts.center + half
            tiles = tiles[(corner.real // cell.real == column) & (corner.imag // cell.imag == row)]
            yield tiles[self.selected(tiles)]

    def _counted_squares(self) -> Iterator[Placed]:
        count = 0
        for tiles in self._squares():
            count += len(tiles)
            if count > self.plan.max_tiles:
                message = f"the patch has more than the limit of {spoken(self.plan.max_tiles)} tiles"
                raise LimitError(message, "use a smaller crop, or raise --max-tiles")
            yield tiles

    def _all_tiles(self) -> Placed:
        return Placed.joined(list(self._counted_squares()))

    def chunks(self, size: int = CHUNK) -> Iterator[Placed]:
        for tiles in [self.tiles] if "tiles" in vars(self) else self._counted_squares():
            for start in range(0, len(tiles), size):
                yield tiles[start : start + size]

    def _unclipped_pieces(self) -> Pieces:
        from rhomblang.engine.resolve import resolve

        if not self.surroundings or not self.facts.window:
            return resolve(self.lattice)
        around = self._within(self.surroundings)
        both = Placed.joined([self.tiles, around])
        _, numbers = distinct([*both.at, both.code])
        own = np.full(len(both), -1)
        own[numbers[: len(self)]] = np.arange(len(self))
        pieces = resolve(self.lattice_of(around), self.surroundings.outline() + self.facts.center)
        return pieces.renumbered(own[numbers[len(self) :]], self.facts.window.outline() + self.facts.center)
