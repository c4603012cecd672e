"""The library's plane: one fixed tiling with no edge, in which every tile has an id."""

from __future__ import annotations

import functools
from fractions import Fraction
from typing import Any

import attrs
import numpy as np

from rhomblang.compiler.keys.keywords import statements_of
from rhomblang.compiler.program import Program
from rhomblang.compiler.rules.compiled import RULE_KEYS
from rhomblang.drawing.page import Layout
from rhomblang.engine.sources import whole_plane
from rhomblang.engine.tiles.tileset import TileSet
from rhomblang.errors import LimitError, RhombError, spoken, warn
from rhomblang.model.arguments import Points, ids_of, point_of, whole_number_of
from rhomblang.model.lengths import count_of
from rhomblang.model.numbers.columns import Array
from rhomblang.model.settings import MAX_TILES, Crop, Settings
from rhomblang.patch import Patch, wide_integers
from rhomblang.resolving.net import Net

# The most that `tiles` gives at once. Each is followed down from the top by itself.
MAX_PICKED = 5_000_000


class Plane:
    """A tiling of the whole plane. Get one from `Rule.plane`.

    All its windows agree, tile for tile and id for id, in every release. It can be pickled, and shared between threads.
    """

    def __init__(self, program: Program) -> None:
        self._program, settings = program, program.settings
        self._plane = whole_plane(program.rule, settings.start)
        self.name: str = settings.name
        self.k: int = settings.start.plane or 0
        # Most windows differ from the last only in their centre, so the keys need not be read again.
        self._with = functools.lru_cache(16)(lambda *overrides: program.overridden(overrides))

    def __reduce__(self) -> tuple[Any, ...]:
        return Plane, (self._program,)

    def __repr__(self) -> str:
        return f"<Plane {self.k} of {self.name!r}>"

    def window(
        self,
        crop: Any = "disc",
        center: Any = (0, 0),
        *,
        max_tiles: int = MAX_TILES,
        edge_length: str | float | None = None,
        **keys: Any,
    ) -> Patch:
        """The tiles in a crop round a centre, as in `plane.window("rect 16 16", (1e30, 0))`.

        The keys are those of `Rule.grow`, less the ones that would make it another tiling.
        """
        for key in keys.keys() & {"start", *RULE_KEYS}:
            raise RhombError(f"`{key}` would make this another tiling", "give it to `rule.replace`, before `plane`")
        point = point_of(center)
        program = self._with(*statements_of({"crop": crop, **keys, **({} if point else {"center": center})}))
        layout, limit = Layout.of(edge_length=edge_length), count_of(max_tiles, "max_tiles")
        settings = layout.filled(attrs.evolve(program.settings, center=point or program.settings.center), ())
        patch, warnings = self._plane.window(settings, limit)
        warn(*program.warnings, *warnings)
        return Patch(Net(patch), layout)

    def locate(self, points: Any) -> Array:
        """The id of the tile at each point of an (N, 2) array. For far points, give ints, fractions or decimal text.

        A point on an edge belongs to the tile on its right, or to the one above if the edge is level.
        """
        given = Points.of(points)
        return wide_integers(self._plane.ids_at(given.floats, given.exact).reshape(given.shape))

    def tiles(self, ids: Any) -> Patch:
        """A patch of just these tiles, in this order."""
        return Patch(Net(self._picked(ids_of(ids))))

    def _picked(self, ids: Array) -> TileSet:
        if len(ids) > MAX_PICKED:
            raise LimitError(f"{spoken(len(ids))} ids is over the limit of {MAX_PICKED:,}", "ask for a part at a time")
        return self._plane.picked(self._program.settings, ids)

    def neighbors(self, id: Any) -> Array:
        """The ids of the tiles that share part of a side with this one, in rising order."""
        own = whole_number_of(id, "an id")
        tile = self._picked(ids_of(own))
        shapes = tile.shapes
        center = shapes.space.fractions(tile.facts.origin[:, 0].astype(object) + tile.tiles.at[:, 0])
        disc = Crop("disc", (Fraction(1.1 * shapes.diameter),))
        around = Settings(self.name, self._program.settings.start, crop=disc, center=center)
        patch = self._plane.window(around, MAX_TILES)[0]
        pairs = patch.ids[patch.lattice.neighbors]
        return wide_integers(np.sort(pairs[pairs[:, ::-1] == own]))
