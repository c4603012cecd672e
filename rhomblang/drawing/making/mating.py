"""Which sides of which prototiles lie against each other, and so must be given the same shape.

Typed sides go by their edge type and arrow. Other sides are first cut wherever a neighbour's corner can fall,
so that all tiles meet stretch against stretch. Stretches that mate are then told apart as bumps and dents. Where
that cannot be done, since some stretch may meet its own copy, they get a shape that is the same turned round.
"""

from __future__ import annotations

import itertools
from collections import defaultdict
from collections.abc import Hashable, Iterable, Iterator
from typing import NamedTuple

import numpy as np

from rhomblang.engine.tiles.tileset import TileSet
from rhomblang.model.numbers.columns import distinct
from rhomblang.model.numbers.geometry import following
from rhomblang.model.numbers.tolerances import DISTINCT, MEASURE_STEP, SHAPE_STEP, snapped
from rhomblang.model.rules.prototiles import Step

# A side on which corners fall in more places than this stays straight.
MAX_CUTS = 7

# A prototile's own kind, which its tilted copies share, and the number of one of its sides.
Side = tuple[int, int]
# Two sides, and x: the point at s along one is at x − s along the other.
Contact = tuple[Side, Side, float]


class Stretch(NamedTuple):
    """Part of a side, between two shares of its length. `sense` is 1 or −1 along the arrow, or 0 if there is none.

    Stretches with the same `number` have the same shape. `edges` are the edge types that have it.
    """

    start: float
    end: float
    number: int
    sense: int
    edges: tuple[int, ...] = ()


def _contacts(patch: TileSet) -> Iterator[Contact]:
    lattice = patch.lattice
    shapes = patch.shapes
    corners = lattice.corners()
    kinds = shapes.kinds(patch.tiles.code)
    tails = corners.ravel()
    heads = following(corners).ravel()
    one, other = lattice.contacts()
    offsets = ((tails[other] - tails[one]) * np.sign(heads[one] - tails[one]).conj()).real
    sides = (kinds[:, None] * shapes.width + np.arange(shapes.width)).ravel()
    for i in distinct([sides[one], sides[other], snapped(offsets, MEASURE_STEP)])[0].tolist():
        (a, first), (b, second) = (divmod(int(sides[place[i]]), shapes.width) for place in (one, other))
        yield (shapes.prototiles[a].kind, first), (shapes.prototiles[b].kind, second), float(offsets[i])
        yield (shapes.prototiles[b].kind, second), (shapes.prototiles[a].kind, first), float(offsets[i])


def _families(nodes: Iterable[Hashable], mates: Iterable[tuple[Hashable, Hashable]]) -> list[dict[Hashable, int]]:
    """Return each set of nodes that mating joins, with opposite senses for mates, or 0 for all if
    that is impossible.
    """
    around = defaultdict(list)
    for one, other in mates:
        around[one].append(other)
        around[other].append(one)
    families: list[dict[Hashable, int]] = []
    for node in nodes:
        if any(node in family for family in families):
            continue
        family = {node: 1}
        waiting = [node]
        for one in waiting:
            waiting += (fresh := [other for other in dict.fromkeys(around[one]) if other not in family])
            family |= dict.fromkeys(fresh, -family[one])
        clash = any(family[one] == family[other] for one in family for other in around[one])
        families.append(dict.fromkeys(family, 0) if clash else family)
    return families


def stretches_of(patch: TileSet) -> dict[Side, list[Stretch]]:
    """Return the stretches for every side, in order along it. A side that cannot be shaped has none."""
    samples = patch.samples()
    lengths: dict[Side, float] = {}
    steps: dict[Side, Step] = {}
    for shapes in (sample.shapes for sample in [*samples, patch]):
        for kind, sides in shapes.sides.items():
            corners = shapes.own_corners(kind)
            for number, length in enumerate(np.abs(following(corners) - corners).tolist()):
                lengths[shapes.prototiles[kind].kind, number] = length
                steps[shapes.prototiles[kind].kind, number] = sides[number]
    contacts = [contact for sample in samples for contact in _contacts(sample)]
    if patch.shapes.corners_on_sides and not patch.facts.settings.shuffle:
        return _by_place(lengths, contacts)
    if patch.facts.settings.shuffle:
        # Flips can bring any side against any other, either way round.
        return {side: [Stretch(0, 1, 0, 0, tuple({step.edge for step in steps.values()}))] for side in steps}
    return _by_type(steps, contacts, patch.facts.undirected or frozenset())


def _by_type(steps: dict[Side, Step], contacts: list[Contact], undirected: frozenset[int]) -> dict[Side, list[Stretch]]:
    """Give each typed side one stretch.

    Contacts matter too, since a flat tile that is left out may have lain between unlike sides.
    """
    edges = sorted({step.edge for step in steps.values()})
    node = {side: (step.edge, step.primed) for side, step in steps.items()}
    mates = [((edge, False), (edge, True)) for edge in edges] + [((edge, False),) * 2 for edge in undirected]
    mates += [(node[one], node[other]) for one, other, _ in contacts]
    families = _families([(edge, False) for edge in edges], mates)
    stretches = {}
    for number, family in enumerate(families):
        own_edges = tuple(edge for edge in edges if (edge, False) in family)
        for side in steps:
            if node[side] in family:
                stretches[side] = [Stretch(0, 1, number, family[node[side]], own_edges)]
    return stretches


def _cuts(lengths: dict[Side, float], contacts: list[Contact]) -> dict[Side, list[float]]:
    """Return where on each side a corner or another cut can fall.

    Sides with too many, and their mates, are left out.
    """
    cuts = {side: [0, length] for side, length in lengths.items()}
    changed = True
    while changed:
        changed = False
        for one, other, offset in contacts:
            if one not in cuts:
                continue
            for place in [offset - place for place in cuts.get(other, ())]:
                if 0 < place < lengths[one] and min(abs(place - cut) for cut in cuts[one]) > DISTINCT:
                    cuts[one] = sorted([*cuts[one], place])
                    changed = True
            if other not in cuts or len(cuts[one]) > MAX_CUTS + 2:
                del cuts[one]
                changed = True
    return cuts


def _by_place(lengths: dict[Side, float], contacts: list[Contact]) -> dict[Side, list[Stretch]]:
    spans = {side: list(itertools.pairwise(cuts)) for side, cuts in _cuts(lengths, contacts).items()}
    mates = []
    for one, other, offset in contacts:
        for i, (start, _) in enumerate(spans.get(one, ())):
            facing = [j for j, (_, end) in enumerate(spans.get(other, ())) if abs(start + end - offset) < 2 * DISTINCT]
            mates += [((one, i), (other, j)) for j in facing]
    families = _families([(side, i) for side in spans for i in range(len(spans[side]))], mates)
    senses = {node: sense for family in families for node, sense in family.items()}
    sizes = sorted({int(snapped(end - start, SHAPE_STEP)) for parts in spans.values() for start, end in parts})
    stretches: dict[Side, list[Stretch]] = {side: [] for side in lengths}
    for side, length in lengths.items():
        for i, (start, end) in enumerate(spans.get(side, ())):
            size_number = sizes.index(int(snapped(end - start, SHAPE_STEP)))
            stretches[side].append(Stretch(start / length, end / length, size_number, senses[side, i]))
    return stretches
