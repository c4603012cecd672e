"""The tiles of a plan. They are made only when they are asked for."""

from __future__ import annotations

import attrs
import numpy as np

from rhomblang.engine.descent import NEAR, Descent
from rhomblang.engine.hierarchy import Hierarchy
from rhomblang.engine.outline import Outline, drawn_out, outline_length, whole_outline
from rhomblang.engine.tileset import CHUNK, Facts, ListedTiles, TileSet
from rhomblang.engine.window import Window
from rhomblang.engine.wrapping import periods_of
from rhomblang.errors import counted
from rhomblang.model.boundary import boundary
from rhomblang.model.columns import Array, by_value, narrow
from rhomblang.model.placed import Placed
from rhomblang.model.settings import Point, Settings

# How far beyond a crop, in edge lengths, signed tiles take part in resolving.
SIGNED_MARGIN = 8
# With this many tiles to a unit of area, all are contested, and a wide margin costs too much.
PILED = 25


@attrs.frozen
class Plan:
    """Settings with every choice made. `covered` says that there is a window, and it is covered once.

    `predicted` is about how many tiles there will be, and `density` how many to a unit of area, if they were sampled.
    """

    hierarchy: Hierarchy
    settings: Settings
    generations: int
    window: Window | None
    center: Point
    covered: bool
    predicted: int
    max_tiles: int
    density: float = 0


class PlannedTiles(TileSet):
    """Keeps the few supertiles, about as large as the window, that all its tiles descend from."""

    def __init__(self, plan: Plan) -> None:
        self.plan = plan
        rule, style = plan.hierarchy.rule, plan.settings.style
        self.rule = rule
        shapes = plan.hierarchy.shapes(plan.generations)
        # At level 0 a tile is its own ancestor, so there is nothing to track.
        ancestor = plan.hierarchy.levels(min(style.ancestor, plan.generations))
        self.ancestor_level = ancestor if ancestor and style.color_by == "ancestor" else None
        self.top = plan.hierarchy.descend_tiles(plan.generations, plan.center)
        # Pieces at the border depend on the tiles beyond it.
        margin = shapes.diameter
        if plan.hierarchy.census.signed:
            margin = max(SIGNED_MARGIN if plan.density < PILED else 0, 2 * shapes.diameter)
        self.surroundings = plan.window and plan.window.grown(margin)
        if self.surroundings:
            self.top.zoom(self.surroundings, plan.hierarchy.levels(max(style.ancestor, style.outlines)))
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
            bottom.local_center() if len(self.top.items) or max(map(abs, plan.center)) <= NEAR else 0j,
            plan.settings.border,
            rule.undirected,
            plan.settings.places,
            float(plan.settings.rotate),
            plan.settings.crop.room or plan.settings.crop.shape == "polygon",
            tuple(edge.name for edge in rule.edges),
            periods_of(plan.hierarchy, plan.generations, plan.settings.places.get("wrap"))
            if plan.settings.wrap
            else None,
            plan.settings.vertices == "corners",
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
            widest = int(descent.system.child_counts(descent.items, descent.level).max(initial=0))
            descent.down(8 * max(self.plan.max_tiles, 100_000, 100 * widest))

    def selected(self, tiles: Placed) -> Array:
        """Which tiles the crop keeps. For a solid border, they must all be given at once."""
        if not self.facts.window:
            return np.ones(len(tiles), bool)
        # Only the tiles near the border need a closer look.
        distances = self.facts.window.distance(self.shapes.anchors(tiles.at) - self.facts.center)
        kept, near = distances < 0, np.abs(distances) < 1.01 * self.shapes.diameter
        kept[near] = self.facts.window.selects(self.shapes.polygons(tiles[near]) - self.facts.center, self.facts.border)
        if self.solid and kept.any():
            kept[kept] = self.lattice_of(tiles[kept]).largest_part()
        return kept

    @property
    def solid(self) -> bool:
        return self.facts.window is not None and self.facts.border == "solid"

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
        """An early generation too, so that a small crop gets the same parts as a large one."""
        hierarchy, small = self.plan.hierarchy.original, self.expected <= CHUNK
        generations = hierarchy.generation_of_about(3000 if small else 30_000)
        # The start keeps its hand.
        generations += (self.plan.generations - generations) % hierarchy.census.period
        hierarchy = hierarchy.at(generations)
        shapes = hierarchy.shapes(generations)
        early = ListedTiles(self.facts, shapes, shapes.merged(hierarchy.all_tiles(generations)))
        return [early, self] if small else [early]

    def uncropped_outline(self, most: int) -> Outline | None:
        hierarchy, generations = self.plan.hierarchy, self.plan.generations
        return whole_outline(hierarchy, generations) if outline_length(hierarchy, generations) <= most else None

    def summary(self) -> str:
        facts, plan = self.facts, self.plan
        count = counted(len(self), "tile")
        if self.negative_tiles:
            count += f" ({self.negative_tiles:,} negative)"
        # A centre that was chosen is given so that it can be written into the file.
        chosen = plan.window and plan.settings.center is None and any(plan.center) and max(map(abs, plan.center)) < 1e13
        center = ", center ({:.15g}, {:.15g})".format(*map(float, plan.center)) if chosen else ""
        if plan.settings.wrap:
            # Tiles that lie on one another are no mesh of a torus: their vertices less edges plus faces is not 0.
            count += " on a torus" if self.single_layer else " in a periodic cell"
        return f"{facts.name}: {count}, generation {facts.generations}{center}, inflation factor {facts.inflation:.7g}"

    def inflated(self, at: Array, levels: int) -> Array:
        """Where the first corners of supertiles end up."""
        for _ in range(levels):
            at = narrow(self.rule.lowered(at))
        return at

    def supertiles(self, level: int) -> Placed:
        return self.descend(self.facts.window, level=min(self.plan.hierarchy.levels(level), self.top.level)).items

    def supertile_borders(self, level: int) -> Array:
        return self.borders_of(self.supertiles(level), level)

    def borders_of(self, supertiles: Placed, level: int) -> Array:
        items, level = supertiles, min(self.plan.hierarchy.levels(level), self.top.level)
        anchors = self.shapes.anchors(self.inflated(items.at, level))
        borders = [np.zeros((0, 2), complex)]
        for code, places in by_value(items.code):
            arrows = boundary(self.rule, Placed.at_origin([code], self.rule.space.degree), self.rule.ruler(level))
            descent = Descent(self.plan.hierarchy.arrows, arrows, level)
            descent.halves_owed = self.top.halves_owed
            ends = np.column_stack(drawn_out(descent)[:2])
            borders.append((anchors[places, None, None] + ends).reshape(-1, 2))
        return np.concatenate(borders)
