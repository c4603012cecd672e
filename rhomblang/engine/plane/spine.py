"""The plane of a rule with whole tiles, built upwards from one tile at the origin.

That tile is declared a child of a supertile, that one a child of a larger one, and so on. The chain is the spine. It
follows routes that lead well inside, so the origin lies ever deeper, and the supertiles come to cover everything.
"""

from __future__ import annotations

import hashlib
import math
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from rhomblang.engine.plane.root import Root
from rhomblang.engine.plane.routes import Routes
from rhomblang.engine.plane.tiling import PlaneTiling
from rhomblang.engine.supertiles.descent import ORIGIN
from rhomblang.engine.supertiles.hierarchy import Hierarchy
from rhomblang.engine.supertiles.numbering import Numbering
from rhomblang.engine.supertiles.outline import clearance
from rhomblang.engine.tiles.point_location import hold_origin
from rhomblang.errors import LimitError
from rhomblang.model.numbers.columns import add
from rhomblang.model.numbers.geometry import log_of
from rhomblang.model.rules.substitution import Substitution
from rhomblang.model.settings import MAX_GENERATIONS, Start


class FirstTile(NamedTuple):
    """Tile 0 is of this kind, has this turn, and has this one of its corners at the origin."""

    kind: int
    turn: int
    corner: int


class SpineTiling(PlaneTiling):
    def __init__(self, rule: Substitution, routes: Routes, choice: int) -> None:
        super().__init__(Hierarchy(rule, Start(routes.kind)), routes.generations)
        self._routes = routes
        self._choice = choice
        self.first_tile = self._first_tile()

    def _first_tile(self) -> FirstTile:
        """Return the first corner at which the tile owns the origin.

        If there is none, there is one after a turn by π.
        """
        hierarchy = self.hierarchy
        rule = self.hierarchy.rule
        kind = hierarchy.start.kind
        if rule.finish_levels:
            kind = int(hierarchy.tiles.children(kind, 1).code[0]) // rule.order
        corners = hierarchy.shapes(0).own_corners(kind)
        from_each_corner = corners - corners[:, None]
        turned, corner = divmod(
            int(hold_origin(np.vstack([from_each_corner, -from_each_corner])).argmax()), len(corners)
        )
        return FirstTile(kind, turned * rule.n, corner)

    def _route(self, number: int) -> list[int]:
        """Return the route from root `number` + 1 down to root `number`.

        Planes with near numbers differ at once, round the origin.
        """
        digest = hashlib.sha256(f"{self._choice:x} {number}".encode()).digest()
        steps = self._routes.steps
        route: list[int] = steps[(int.from_bytes(digest) if number else self._choice) % len(steps)].tolist()
        return route

    def spine(self, roots: int) -> list[int]:
        """Return, for each level from 1 up to that root's, which child of the spine's supertile is the spine's too."""
        finish = [0] * self.hierarchy.rule.finish_levels
        return finish + [child for number in range(roots) for child in reversed(self._route(number))]

    def _make_root(self, number: int) -> Root:
        generations = number * self.period
        spine = self.spine(number)
        first = self.first_tile
        hierarchy = self.hierarchy.at(generations)
        rule = hierarchy.rule
        numbering = Numbering(rule, hierarchy.census, spine)
        descent = hierarchy.descend_tiles(generations, numbering=numbering if rule.is_random else None)
        for child in reversed(spine):
            descent.down()
            descent.items = descent.items[child : child + 1]
        tile = descent.items
        corner = add(tile.at, hierarchy.shapes(generations).exact_corners(tile.code)[:, :, first.corner])
        turn = (first.turn - int(tile.code[0])) % rule.order
        return Root(hierarchy.turned(turn), generations, rule.space.turned(corner, turn), numbering)

    def _sure_radius(self, root: Root) -> Fraction:
        return clearance(root.hierarchy, root.generations, root.engine_point(ORIGIN), disc=True)

    def root_with(self, tile_id: int, *, generations: int = 0) -> Root:
        """Return the first root that has this tile, and at least so many generations."""
        hierarchy = self.hierarchy
        # Counts in floats are near enough to skip most roots, and to refuse at once.
        for number in range(math.ceil(generations / self.period), self.last + 1):
            if log_of(hierarchy.count(number * self.period)) > log_of(tile_id) - math.log(2):
                sizes = hierarchy.census.exact_sizes(hierarchy.levels(number * self.period))
                if tile_id < int(sizes[hierarchy.start.kind]):
                    return self.root(number)
        digits = int(log_of(hierarchy.count(self.last * self.period)) / math.log(10))
        message = f"this id is too large: its tile is in no supertile of up to {MAX_GENERATIONS:,} generations"
        raise LimitError(message, f"ids up to 1e{digits} can be used")
