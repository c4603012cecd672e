"""The tiles of a plan. They are made only when they are asked for."""

from __future__ import annotations

from typing import NamedTuple

import attrs
import numpy as np

from rhomblang.engine.planning.estimates import PILED
from rhomblang.engine.planning.plan import Plan
from rhomblang.engine.supertiles.descent import Descent
from rhomblang.engine.supertiles.outline import Outline, drawn_out, outline_length, whole_outline
from rhomblang.engine.supertiles.wrapping import periods_of
from rhomblang.engine.tiles.abilities import Supertiles
from rhomblang.engine.tiles.facts import Facts
from rhomblang.engine.tiles.grown import GrownTiles
from rhomblang.engine.tiles.origins import is_near
from rhomblang.engine.tiles.tileset import CHUNK, ListedTiles, TileSet
from rhomblang.engine.windows.window import Window
from rhomblang.errors import counted
from rhomblang.model.numbers.columns import Array, add, by_value, narrow
from rhomblang.model.numbers.geometry import following
from rhomblang.model.numbers.tolerances import SLACK
from rhomblang.model.placed import Placed
from rhomblang.model.rules.boundary import boundary

# How far beyond a crop, in edge lengths, signed tiles take part in resolving.
SIGNED_MARGIN = 8


class _Placing(NamedTuple):
    """A patch's exact `origin`, its `center` as seen from there, and the `shift` that its points need to be so too."""

    origin: Array
    center: complex
    shift: Array


def _placing_of(plan: Plan, top: Descent) -> _Placing:
    bottom = top.at_bottom()
    zero = np.zeros(bottom.origin.shape, np.int8)
    if plan.root is None:
        # A far window that misses the patch has no origin near it.
        return _Placing(bottom.origin, bottom.local_center() if len(top.items) or is_near(plan.center) else 0j, zero)
    origin = narrow(add(bottom.origin, -plan.root.anchor))
    return (
        _Placing(zero, complex(*plan.center), origin)
        if is_near(plan.center)
        else _Placing(origin, bottom.local_center(), zero)
    )


def _facts_of(plan: Plan, placing: _Placing) -> Facts:
    settings = plan.settings
    return attrs.evolve(
        Facts.of(plan.hierarchy.rule, settings, generations=plan.generations, origin=placing.origin),
        window=plan.window,
        center=placing.center,
        periods=periods_of(plan.hierarchy, plan.generations, settings.places.get("wrap")) if settings.wrap else None,
    )


class PlannedTiles(GrownTiles):
    """Keeps the few supertiles, about as large as the window, that all its tiles descend from. Those are its `top`."""

    def __init__(self, plan: Plan) -> None:
        self.plan = plan
        self.rule = plan.hierarchy.rule
        hierarchy = plan.hierarchy
        style = plan.settings.style
        shapes = hierarchy.shapes(plan.generations)
        # At level 0 a tile is its own ancestor, so there is nothing to track.
        ancestor_level = hierarchy.levels(min(style.ancestor, plan.generations))
        self.ancestor_level = ancestor_level if ancestor_level and style.color_by == "ancestor" else None
        # Pieces at the border depend on the tiles beyond it. In a pile, a wide margin would cost too much.
        margin = shapes.diameter
        if hierarchy.census.signed:
            margin = max(SIGNED_MARGIN if plan.density < PILED else 0, 2 * shapes.diameter)
        self.surroundings = plan.window and plan.window.grown(margin)
        lowest = hierarchy.levels(max(style.levels_up.values()))
        if plan.root and self.surroundings:
            self.top = plan.root.zoomed(plan.center, self.surroundings, lowest)
        else:
            self.top = hierarchy.descend_tiles(plan.generations, plan.center, plan.numbering)
            if self.surroundings:
                self.top.zoom(self.surroundings, lowest)
        placing = _placing_of(plan, self.top)
        self._shift = placing.shift
        super().__init__(_facts_of(plan, placing), shapes)

    def in_patch_points(self, points: Array, level: int) -> Array:
        """Return where points of some level of a descent from the top end up."""
        points = self.top.in_tile_points(points, level)
        return narrow(add(points, self._shift)) if self._shift.any() else points

    def descend(self, window: Window | None, shift: complex = 0, level: int = 0) -> Descent:
        """Return the supertiles of a level that may reach a window, whose centre is `shift` from the patch's."""
        descent = self.top.fork(shift)
        while True:
            descent.mark_ancestors(self.ancestor_level)
            if window:
                descent.cull(window)
            if descent.level <= level:
                return descent
            widest = int(descent.system.child_counts(descent.items, descent.level).max(initial=0))
            descent.down(8 * max(self.plan.max_tiles, 100_000, 100 * widest))

    def _in_patch(self, tiles: Placed) -> Placed:
        return attrs.evolve(tiles, at=self.in_patch_points(tiles.at, 0))

    def tiles_near(self, point: complex) -> Placed:
        tiles = self.shapes.merged(self._in_patch(self.descend(Window.disc(SLACK), point - self.facts.center).items))
        return tiles[self.selected(tiles)]

    @property
    def expected(self) -> int:
        return self.plan.predicted

    @property
    def negative_tiles(self) -> int:
        return 0

    @property
    def covered(self) -> bool:
        return self.plan.covered

    def samples(self) -> list[TileSet]:
        """Include an early generation too, so that a small crop gets the same parts as a large one."""
        hierarchy = self.plan.hierarchy.original
        small = self.expected <= CHUNK
        generations = hierarchy.generation_of_about(3000 if small else 30_000)
        # The start keeps its hand.
        generations += (self.plan.generations - generations) % hierarchy.census.period
        hierarchy = hierarchy.at(generations)
        shapes = hierarchy.shapes(generations)
        early = ListedTiles(self.facts, shapes, shapes.merged(hierarchy.all_tiles(generations)))
        return [early, self] if small else [early]

    def uncropped_outline(self, most: int) -> Outline | None:
        hierarchy = self.plan.hierarchy
        generations = self.plan.generations
        return whole_outline(hierarchy, generations) if outline_length(hierarchy, generations) <= most else None

    def summary(self) -> str:
        facts = self.facts
        plan = self.plan
        count = counted(len(self), "tile")
        if self.negative_tiles:
            count += f" ({self.negative_tiles:,} negative)"
        # A centre that was chosen is given so that it can be written into the file.
        chosen = plan.window and plan.settings.center is None and any(plan.center)
        fits_floats = max(map(abs, plan.center)) < 1e13
        center = ", center ({:.15g}, {:.15g})".format(*map(float, plan.center)) if chosen and fits_floats else ""
        if plan.settings.wrap:
            # Tiles that lie on one another are no mesh of a torus: their vertices less edges plus faces is not 0.
            count += " on a torus" if self.single_layer else " in a periodic cell"
        plane = plan.settings.start.plane
        source = f"generation {facts.generations}" if plane is None else f"plane {plane}"
        return f"{facts.name}: {count}, {source}{center}, inflation factor {facts.inflation:.7g}"

    @property
    def supertiles(self) -> Supertiles:
        return self

    def supertiles_at(self, level: int) -> Placed:
        return self.descend(self.facts.window, level=min(self.plan.hierarchy.levels(level), self.top.level)).items

    def supertile_borders(self, level: int) -> Array:
        return self.borders_of(self.supertiles_at(level), level)

    def borders_of(self, supertiles: Placed, level: int) -> Array:
        items = supertiles
        level = min(self.plan.hierarchy.levels(level), self.top.level)
        anchors = self.shapes.anchors(self.in_patch_points(items.at, level))
        borders = [np.zeros((0, 2), complex)]
        for code, places in by_value(items.code):
            arrows = boundary(self.rule, Placed.at_origin([code], self.rule.space.degree), self.rule.ruler(level))
            descent = Descent(self.plan.hierarchy.arrows, arrows, level, halves_owed=self.top.halves_owed)
            ends = np.column_stack(drawn_out(descent)[:2])
            borders.append((anchors[places, None, None] + ends).reshape(-1, 2))
        return np.concatenate(borders)

    def chords_of(self, supertiles: Placed, level: int) -> Array:
        level = min(level, self.top.level)
        inflation = (
            self.rule.inflation**level * self.rule.halves_turn(self.top.halves_owed - level) / self.shapes.halves_turn
        )
        corners = self.shapes.corners(supertiles.code) * inflation
        corners += self.shapes.anchors(self.top.in_tile_points(supertiles.at, level))[:, None]
        ends = np.stack([corners, following(corners)], axis=2).reshape(-1, 2)
        chords: Array = ends[ends[:, 0] != ends[:, 1]]
        return chords
