"""Making the table of a rule.

Two prototiles, or two turns of one, are the same class if they have one type, one shape and one finish, and if their
children agree for ever. Were they told apart, a symmetric tile would carry a mark that nothing in the tiling shows.
"""

from __future__ import annotations

import functools
import math
from collections.abc import Hashable, Sequence
from typing import NamedTuple

import attrs
import numpy as np

from rhomblang.analysis.bragg import has_infinitely_many_turns
from rhomblang.analysis.exact.bounds import Budget, Inapplicable, Unbounded
from rhomblang.analysis.exact.modules import closed_span, coordinates_in, map_between
from rhomblang.analysis.exact.table import ClassTiles, TileTable, Turn
from rhomblang.engine.supertiles.hierarchy import Hierarchy
from rhomblang.model.numbers.columns import Array, Linear, narrow, transform
from rhomblang.model.numbers.tolerances import ROUNDING
from rhomblang.model.rules.boundary import placed_children
from rhomblang.model.rules.prototiles import Prototile, Step
from rhomblang.model.rules.substitution import Substitution

MAX_CLASSES = 3000
MAX_CHILDREN = 1_000_000
# Steps towards the limit shapes. Each brings them nearer by the ratio of two eigenvalues.
_TOWARDS_THE_LIMIT = 2000
_LONGEST_UNROLLING = 200


def cycle_of(leads_to: dict[int, list[int]], root: int) -> tuple[int, list[int]]:
    """Find after how many steps the same things come back, and those that the root then leads to."""
    depths = {root: 0}
    waiting = [root]
    period = 0
    for parent in waiting:
        for child in leads_to[parent]:
            if child not in depths:
                depths[child] = depths[parent] + 1
                waiting.append(child)
            period = math.gcd(period, depths[parent] + 1 - depths[child])
    period = max(period, 1)
    return period, sorted(thing for thing, depth in depths.items() if depth % period == 0)


def is_irreducible(hierarchy: Hierarchy) -> bool:
    """Say whether every prototile leads to every other."""
    families = hierarchy.census.families
    leading = {hierarchy.rule.canonical(hierarchy.start.kind).kind}
    while more := {kind for kind in families if kind not in leading and leading & {k for k, _ in families[kind]}}:
        leading |= more
    return leading == families.keys()


def _with_every_turn(hierarchy: Hierarchy) -> Hierarchy:
    """Return a hierarchy that has every turn.

    Where children are tilted, there is a copy of each prototile for each tilt, once no new one turns up.
    """
    sizes = []
    for generations in range(1, _LONGEST_UNROLLING):
        sizes.append(len(hierarchy.rule.unrolled(generations).prototiles))
        if sizes[-2:-1] == sizes[-1:]:
            return hierarchy.at(generations)
    raise Unbounded(f"{_LONGEST_UNROLLING} generations with new turns")


def _expansion_of(rule: Substitution) -> Linear:
    """Return the map that enlarges exact points.

    Where shapes change, it is what takes each step to the end of its walk.
    """
    if rule.enlargement:
        return rule.enlargement
    ruler = rule.proving_ruler
    steps = [[Step(turn, edge)] for edge in rule.typed_edges for turn in range(rule.order)]
    walks = [rule.inflated(step, rule.finish_levels + 1) for step in steps]
    return map_between(*(np.column_stack([ruler.walk(walk)[:, -1] for walk in own]) for own in (steps, walks)))


def _turned(rule: Substitution, points: Array, turn: int) -> Array:
    """Turn some exact points. The proving ruler may have the rows of several levels."""
    return np.vstack([rule.space.turned(rows, turn) for rows in np.split(points, len(points) // rule.space.degree)])


def _as_set(*rows: Array) -> frozenset[tuple[int, ...]]:
    return frozenset(map(tuple, np.vstack(rows).T.tolist()))


class _Family(NamedTuple):
    """The codes of a tile's children, and where they are from the tile's own point, once that is expanded."""

    codes: Array
    at: Array


class _Codes:
    """Prototiles in each direction, by the proving ruler. Points are multiplied by a `scale` that makes all whole."""

    def __init__(self, hierarchy: Hierarchy, corner_classes: Array | None, *, hands: bool) -> None:
        self._corner_classes = corner_classes
        self._hands = hands
        self.hierarchy = hierarchy
        self.rule = hierarchy.rule
        self.expansion = _expansion_of(hierarchy.rule)
        outlines = {kind: self._true_corners(kind) for kind in hierarchy.kinds}
        # The expansion is an algebraic integer, so its powers need no greater divisor than this.
        divisor = self.expansion.divisor**self.rule.space.degree
        self.scale = math.lcm(*(corners.shape[1] for corners in outlines.values())) * divisor
        self._middles = np.zeros((self.rule.proving_ruler.degree, len(self.rule.prototiles)), object)
        self._corners = {}
        for kind, corners in outlines.items():
            self._middles[:, kind] = corners.sum(axis=1) * (self.scale // corners.shape[1])
            self._corners[kind] = narrow(corners * self.scale - self._middles[:, [kind]])
        self._unturned = functools.cache(self._unturned_family)

    def _true_corners(self, kind: int) -> Array:
        """Return the corners at which a prototile turns.

        A plain tile's corner of 180° need not be a corner of any child, so it is left out.
        """
        walk = self.rule.proving_ruler.walk(self.rule.prototiles[kind].sides).astype(object)
        leaving = np.diff(walk)
        corners = walk[:, :-1][:, leaving.any(axis=0)]
        leaving = leaving[:, leaving.any(axis=0)]
        if not self.rule.is_stone:
            return corners
        times = self.rule.space.conjugate_times
        arriving = np.roll(leaving, 1, axis=1)
        true_corners: Array = corners[:, (times(leaving, arriving) != times(arriving, leaving)).any(axis=0)]
        return true_corners

    def corners(self, code: int) -> Array:
        kind, turn = divmod(code, self.rule.order)
        return _turned(self.rule, self._corners[kind], turn)

    def _unturned_family(self, kind: int) -> _Family:
        children = self.hierarchy.tiles.canonical(placed_children(self.rule, self.rule.proving_children(kind)))
        kinds, turns = children.kinds_and_turns(self.rule.order)
        at = children.at.astype(object) * self.scale - self.expansion(self._middles[:, [kind]])
        for turn in np.unique(turns).tolist():
            at[:, turns == turn] += _turned(self.rule, self._middles[:, kinds[turns == turn]], turn)
        return _Family(children.code.astype(np.int64), narrow(at))

    def turned(self, codes: Array, turn: int) -> Array:
        turned: Array = codes - codes % self.rule.order + (codes + turn) % self.rule.order
        return turned

    def family(self, code: int) -> _Family:
        kind, turn = divmod(code, self.rule.order)
        return _Family(self.turned(self._unturned(kind).codes, turn), _turned(self.rule, self._unturned(kind).at, turn))

    def _written_corners(self, code: int) -> Array:
        """Return a tile's corners, with those of 180°, which are vertices of the tiling all the same."""
        kind, turn = divmod(code, self.rule.order)
        walk = self.rule.proving_ruler.walk(self.rule.prototiles[kind].sides)
        return _turned(self.rule, walk[:, :-1].astype(object) * self.scale - self._middles[:, [kind]], turn)

    def look(self, code: int) -> Hashable:
        """Return what a tile looks like: by the classes of its corners, if those were given."""
        if self._corner_classes is None:
            return None
        tile = self.rule.prototiles[code // self.rule.order]
        return _as_set(self._corner_classes[tile.kind, : len(tile.sides)], self._written_corners(code))

    def _name(self, tile: Prototile) -> Hashable:
        return tile.label, self._hands and tile.mirrored

    def marks(self, code: int) -> Hashable:
        """Return all that a tile shows: its type, its hand if that counts, its shape, and the tiles that it finishes
        as.
        """
        rule = self.rule
        kind, turn = divmod(code, self.rule.order)
        finished = []
        for child in rule.children(kind) if rule.finish_levels else ():
            tile = rule.prototiles[child.kind]
            corners = rule.ruler().walk(tile.sides, child.turn).astype(object) + np.array(child.offset)[:, None]
            seen = corners * self.scale - self._middles[: rule.space.degree, [kind]]
            finished.append((self._name(tile), _as_set(rule.space.turned(seen, turn))))
        shape = _as_set(self._written_corners(code))
        return self._name(rule.prototiles[kind]), shape, frozenset(finished), self.look(code)


def _families_from(codes: _Codes, root: int) -> dict[int, _Family]:
    families = dict[int, _Family]()
    waiting = [root]
    classes = Budget(MAX_CLASSES, "tiles up to translation")
    children = Budget(MAX_CHILDREN, "children")
    while waiting:
        if (code := waiting.pop()) not in families:
            families[code] = family = codes.family(code)
            classes.spend(1)
            children.spend(len(family.codes))
            waiting += np.unique(family.codes).tolist()
    return families


def _numbered(keys: Sequence[Hashable]) -> list[int]:
    numbers: dict[Hashable, int] = {}
    return [numbers.setdefault(key, len(numbers)) for key in keys]


def _classes(codes: _Codes, families: dict[int, _Family]) -> Array:
    """Return the class of each code, or −1.

    Codes that look alike are taken as one, until their children tell them apart.
    """
    used = list(families)
    classes = np.full(len(codes.rule.prototiles) * codes.rule.order, -1)
    classes[used] = _numbered([codes.marks(code) for code in used])
    while True:
        finer = _numbered([(classes[code], _as_set(classes[own.codes], own.at)) for code, own in families.items()])
        if max(finer) == classes.max():
            return classes
        classes[used] = finer


def _limit_floats(floats: Array, expansion: Array, growth: float) -> Array:
    """Return the leading eigenvector, which says what shapes the supertiles tend to."""
    for _ in range(_TOWARDS_THE_LIMIT):
        floats = floats @ expansion.astype(float) / growth
    following = floats @ expansion.astype(float)
    if np.abs(following - floats * np.vdot(floats, following) / np.vdot(floats, floats)).max() > ROUNDING:
        raise Inapplicable("this rule's supertiles do not tend to fixed shapes")
    return floats


def _one_generation(codes: _Codes, families: dict[int, _Family], classes: Array) -> TileTable:
    rule = codes.rule
    used = np.array(list(families))
    examples = used[np.unique(classes[used], return_index=True)[1]]
    own = [families[code] for code in examples.tolist()]
    corners = [codes.corners(code) for code in examples.tolist()]
    offsets = np.hstack([family.at for family in own])
    basis = closed_span(np.hstack([offsets, *corners]), codes.expansion)
    coordinates = coordinates_in(basis)
    looks = _numbered([codes.look(code) or code for code in examples.tolist()])
    turns = []
    for turn in range(rule.order):
        if ((turned := classes[codes.turned(examples, turn)]) >= 0).all():
            turns.append(Turn(turned, coordinates(_turned(rule, basis, turn))))
    owners = np.repeat(np.arange(len(own)), [len(family.codes) for family in own])
    return TileTable(
        generations=1,
        expansion=coordinates(codes.expansion(basis)),
        children=ClassTiles(classes[np.concatenate([family.codes for family in own])], coordinates(offsets), owners),
        corners=coordinates(np.hstack(corners)),
        corner_counts=np.array([points.shape[1] for points in corners]),
        looks=np.array(looks),
        type_names=tuple(rule.prototiles[code // rule.order].label for code in examples.tolist()),
        basis_floats=rule.space.far_floats(basis[: rule.space.degree]) / codes.scale,
        basis=basis,
        space=rule.space if rule.is_stone else None,
        turns=tuple(turns),
    )


def _primitive_power(table: TileTable) -> TileTable:
    """Return the least power of the table that is primitive.

    A rule in which every type leads to every other may still bring each direction back only now and then.
    """
    leads_to = dict(enumerate(own.tolist() for own in np.split(table.children.classes, table.first_child[1:])))
    period, kept = cycle_of({parent: list(set(own)) for parent, own in leads_to.items()}, 0)
    numbers = np.full(len(table), -1)
    numbers[kept] = np.arange(len(kept))
    tiles = table.at_origin(kept)
    expansion = np.eye(table.rank, dtype=np.int8)
    budget = Budget(MAX_CHILDREN, "children")
    corners = table.corners_of(tiles)[0]
    for _ in range(period):
        budget.spend(int(table.child_counts[tiles.classes].sum()))
        tiles = table.divided(tiles)[0]
        expansion = narrow(transform(table.expansion, expansion))
    turns = (turn._replace(classes=numbers[turn.classes[kept]]) for turn in table.turns)
    return attrs.evolve(
        table,
        generations=period,
        expansion=expansion,
        children=tiles._replace(classes=numbers[tiles.classes]),
        corners=corners,
        corner_counts=table.corner_counts[kept],
        looks=table.looks[kept],
        type_names=tuple(table.type_names[number] for number in kept),
        turns=tuple(turn for turn in turns if (turn.classes >= 0).all()),
    )


def table_of(hierarchy: Hierarchy, corner_classes: Array | None = None, *, hands: bool = False) -> TileTable:
    """Build the table of tile classes.

    Class 0 is that of the start's first tile. With `hands`, a mirror image is never in the class of its original.

    Every class has its own look, unless there are `corner_classes`: for each kind, numbers that are alike for corners
    that are to count as alike.
    """
    if hierarchy.census.signed:
        raise Inapplicable("this rule has flat or negative tiles, so it makes no tiling")
    if not is_irreducible(hierarchy):
        raise Inapplicable("this rule is not primitive, since some of its tiles never lead back to the first")
    if has_infinitely_many_turns(hierarchy):
        raise Inapplicable("tiles turn in infinitely many directions, so there is no finite local complexity")
    codes = _Codes(_with_every_turn(hierarchy), corner_classes, hands=hands)
    families = _families_from(codes, int(codes.hierarchy.start_tiles().code[0]))
    if not all(len(family.codes) for family in families.values()):
        raise Inapplicable("this rule is not primitive, since one of its tiles has no children")
    table = _primitive_power(_one_generation(codes, families, _classes(codes, families)))
    if not hierarchy.rule.similar:
        growth = hierarchy.rule.inflation**table.generations
        table = attrs.evolve(table, basis_floats=_limit_floats(table.basis_floats, table.expansion, growth))
    return table
