"""A patch after `shuffle`. Its tiles are those of another patch, moved. They have no ids, supertiles or arrows."""

from __future__ import annotations

import functools
from collections.abc import Callable, Iterator

import attrs
import numpy as np

from rhomblang.engine.shuffling.flips import Flipper
from rhomblang.engine.shuffling.phases import find_phases
from rhomblang.engine.supertiles.wrapping import cells_of_points, shifted
from rhomblang.engine.tiles.grown import GrownTiles
from rhomblang.engine.tiles.shapes import Shapes
from rhomblang.engine.tiles.tileset import TileSet
from rhomblang.engine.windows.box import Box
from rhomblang.errors import Diagnostic, LimitError, RuleError, Unavailable, counted, spoken, warn
from rhomblang.model.numbers.columns import Array, add, distinct, narrow, transform
from rhomblang.model.numbers.geometry import ASKEW, following
from rhomblang.model.numbers.tolerances import DISTINCT, NUDGE, TIE_PLACES
from rhomblang.model.placed import Placed
from rhomblang.model.progress import Progress, unwatched

MAX_SHUFFLED_TILES = 5_000_000
# Sweeps times tiles.
MAX_WORK = 1_000_000_000


def _are_rhombs(shapes: Shapes) -> bool:
    outlines = [shapes.own_corners(kind) for kind in shapes.sides]
    if any(len(corners) != 4 for corners in outlines):
        return False
    lengths = np.abs(following(np.array(outlines)) - outlines)
    return bool(np.ptp(lengths) < DISTINCT)


def _sides_of(shapes: Shapes, tiles: Placed) -> tuple[Array, Array]:
    """Return the different exact sides, which point up or to the right, and the way of each side of each tile."""
    codes, which = np.unique(tiles.code, return_inverse=True)
    corners = shapes.exact_corners(codes)
    steps = add(np.roll(corners, -1, axis=2), -corners).reshape(len(corners), -1)
    angles = (np.angle(shapes.space.floats(steps)) + DISTINCT) % (2 * np.pi)
    is_against = angles >= np.pi
    upward = np.where(is_against, -steps, steps)
    examples, families = distinct(upward)
    by_angle = np.argsort((angles[examples] % np.pi).round(TIE_PLACES))
    ways = np.argsort(by_angle)[families] + len(examples) * is_against
    return upward[:, examples[by_angle]], ways.astype(np.int16).reshape(-1, 4)[which]


def _lost_with_arrows(patch: TileSet) -> Iterator[Diagnostic]:
    facts = patch.facts
    for decoration in facts.style.decorated("arrows", "arcs"):
        message = f"`decorate = {decoration.name}` has no effect on a shuffled patch"
        yield Diagnostic(
            message, "flips break the arrows; `truchet` and `straps` need none", facts.places.get("decorate")
        )
    if facts.style.outlines:
        hint = "flips break up the supertiles"
        yield Diagnostic("`outlines` has no effect on a shuffled patch", hint, facts.places.get("outlines"))


def _check(patch: GrownTiles) -> None:
    facts = patch.facts
    place = facts.places.get("shuffle")
    sweeps = facts.settings.shuffle
    hint = "a flip turns over three rhombs, as in `penrose` or a multigrid"
    if not _are_rhombs(patch.shapes):
        raise RuleError("`shuffle` needs whole rhombs, and these tiles are not all rhombs of one side", hint, place)
    if patch.stack is not None:
        raise RuleError("`shuffle` needs whole rhombs, and this rule's tiles are signed or overlap", hint, place)
    is_by_ancestor = facts.style.color_by == "ancestor"
    for key, is_set in (("merge", facts.style.merge is not None), ("color_by", is_by_ancestor)):
        if is_set:
            message = f"this `{key}` needs supertiles, and `shuffle` breaks them up"
            raise RuleError(message, "leave out one of the two", facts.places.get(key))
    if patch.expected > MAX_SHUFFLED_TILES:
        message = f"about {spoken(patch.expected)} tiles is over the limit of {MAX_SHUFFLED_TILES:,} for `shuffle`"
        raise LimitError(message, "use a smaller patch", place)
    if sweeps * patch.expected > MAX_WORK:
        work = f"{counted(sweeps, 'sweep')} of about {spoken(patch.expected)} tiles"
        hint = f"use at most {MAX_WORK // patch.expected:,} sweeps, or a smaller patch"
        raise LimitError(f"{work} is over the limit of {MAX_WORK:,} for their product", hint, place)


def flipper_of(patch: TileSet) -> tuple[Flipper, Array]:
    """Return what flips a patch of rhombs, and the exact sides by which it counts their moves."""
    place = patch.facts.places.get("shuffle")
    tiles = patch.tiles
    graph = patch.graph
    if graph.has_split_sides:
        hint = "here a corner lies on a neighbour's side"
        raise RuleError("`shuffle` needs rhombs that meet side to side", hint, place)
    sides, ways = _sides_of(patch.shapes, tiles)
    phases = find_phases(sides, patch.facts.periods)
    if phases is None:
        raise RuleError("this cell is too small to be shuffled", "use a larger one", place)
    steps = np.append(phases.half_of(sides), -phases.half_of(sides))[ways]
    halves = phases.half_of(tiles.at)[:, None] + np.cumsum(steps, axis=1) - steps
    return Flipper(graph, ways, sides, phases, np.uint64(2) * halves), sides


class ShuffledTiles(GrownTiles):
    """The outline stays where it was. The tiles of a torus wander, and are brought back into one parallelogram."""

    stack = None

    def __init__(self, unshuffled: GrownTiles) -> None:
        _check(unshuffled)
        self.warnings = list(_lost_with_arrows(unshuffled))
        settings = unshuffled.facts.settings
        style = attrs.evolve(settings.style, outlines=0)
        super().__init__(
            attrs.evolve(unshuffled.facts, settings=attrs.evolve(settings, style=style)), unshuffled.shapes
        )
        self._unshuffled = unshuffled
        self._progress: Progress = unwatched

    def prepare(self, stage: Callable[[str], Progress]) -> None:
        self._progress = stage("shuffling")
        try:
            self.held = self._all_tiles()
        finally:
            self._progress = unwatched

    @functools.cached_property
    def _moves(self) -> tuple[Array, Array]:
        """The exact sides, and a row for each tile with how often it has moved by each."""
        settings = self.facts.settings
        if not len(self._unshuffled):
            return np.zeros((self.shapes.space.degree, 0), int), np.zeros((0, 0), int)
        flipper, sides = flipper_of(self._unshuffled)
        if not flipper.can_flip:
            warn(
                Diagnostic("`shuffle` has no effect", "no three rhombs fill a hexagon", settings.places.get("shuffle"))
            )
        for number in range(settings.shuffle if flipper.can_flip else 0):
            flipper.sweep(settings.random, number)
            self._progress((number + 1) / settings.shuffle)
        return sides, flipper.moves

    @functools.cached_property
    def _wandered(self) -> Placed:
        sides, moves = self._moves
        tiles = self._unshuffled.tiles
        return Placed(tiles.code, add(tiles.at, transform(sides, moves.T)), tiles.weight)

    @functools.cached_property
    def _cells(self) -> Array:
        """The copy of the cell that each tile of a torus has wandered into."""
        assert self.facts.periods is not None
        middles = self.shapes.polygons(self._wandered).mean(axis=1)
        return cells_of_points(middles + ASKEW * NUDGE, self.shapes.anchors(self.facts.periods))

    def _all_tiles(self) -> Placed:
        tiles = self._wandered
        periods = self.facts.periods
        return attrs.evolve(tiles, at=narrow(tiles.at if periods is None else shifted(tiles.at, periods, -self._cells)))

    def indices_of_corners(self) -> Array | None:
        before = self._unshuffled.indices_of_corners()
        if before is None or not len(before):
            return before
        sides, moves = self._moves
        ways = _sides_of(self.shapes, self._unshuffled.tiles)[1]
        # How the indices change along each way.
        changes = np.zeros((2 * sides.shape[1], before.shape[2]), np.int64)
        changes[ways] = np.roll(before, -1, axis=1) - before
        shifts = moves @ changes[: sides.shape[1]]
        if self.facts.period_rows is not None:
            shifts -= self._cells @ self.facts.period_rows
        return add(before, shifts[:, None])

    @property
    def ids(self) -> Array:
        raise Unavailable("the tiles of a shuffled patch have no ids", "flips have taken them from their places")

    def __len__(self) -> int:
        return len(self._unshuffled)

    def bounds(self) -> Box:
        return self._unshuffled.bounds() if self.facts.periods is None else super().bounds()

    def tiles_near(self, point: complex) -> Placed:
        return self.tiles[np.abs(self.shapes.anchors(self.tiles.at) - point) <= self.shapes.diameter]

    @property
    def expected(self) -> int:
        return self._unshuffled.expected

    @property
    def covered(self) -> bool:
        return self._unshuffled.covered

    def summary(self) -> str:
        return f"{self._unshuffled.summary()}, shuffled by {counted(self.facts.settings.shuffle, 'sweep')}"
