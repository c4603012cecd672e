"""`height_by`: how far the top of each tile lies above the thickness. Lengths are in millimetres."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from rhomblang.drawing.colors import to_lab
from rhomblang.drawing.making.workpieces import Workpieces
from rhomblang.drawing.pen import Pen
from rhomblang.engine.graph.lattice import Lattice
from rhomblang.engine.tiles.tileset import TileSet
from rhomblang.errors import RuleError, Unavailable
from rhomblang.model.chance import Purpose, hashed, key_of, shares_of
from rhomblang.model.numbers.columns import Array, components
from rhomblang.model.numbers.geometry import cross

# There are so many heights in all, so that tiles of one height can share a mesh.
_LEVELS = 256


class Tops(NamedTuple):
    """A plane for each tile: its height over the tile's first corner, and its gradient, as a complex number."""

    rises: Array
    slopes: Array


def ids_or_rows(patch: TileSet) -> Array:
    """Return each tile's id, or its row if the tiles have no ids."""
    try:
        return patch.ids
    except Unavailable:
        return np.arange(len(patch))


def _darkness(pen: Pen, patch: TileSet) -> Array:
    """Return 0 for the lightest tiles, and 1 for the darkest. A clear tile counts as white."""
    used, numbers = np.unique(pen.fill_numbers(pen.located(patch)), return_inverse=True)
    fills = [pen.fills[number] for number in used.tolist()]
    opacities = np.array([int(fill[7:] or "ff", 16) / 255 for fill in fills])
    darkness = (1 - to_lab(fills)[:, 0]) * opacities
    shares: Array = (darkness - darkness.min()) / (np.ptp(darkness) or 1)
    return shares[numbers]


def refuse_impossible_roof(patch: TileSet) -> None:
    shapes = patch.shapes
    are_rhombs = shapes.unit_sides or shapes.unit_steps
    are_rhombs &= all(shapes.corner_count[kind] == 4 for kind in shapes.sides) and not shapes.corners_on_sides
    reasons = {
        "its tiles are not rhombs that meet side to side": not are_rhombs,
        f"its n is {patch.facts.n}, so an edge would have to rise both ways": patch.facts.n % 2 == 0,
        "it has negative or doubled tiles": not patch.single_layer,
        "a merged piece has no flat top": patch.facts.style.merge is not None,
    }
    for reason in filter(reasons.get, reasons):
        hint = "a roof needs single whole rhombs with an odd n, as in `penrose`; try `height_by = color`"
        raise RuleError(f"this patch has no roof: {reason}", hint, patch.facts.places.get("height_by"))


def _climbs(steps: Array, n: int) -> Array:
    """Return 1 for each step in a direction 2πj/n, and −1 for the opposite ones.

    A patch whose directions all lie halfway between those is treated as if it were turned back by half a step.
    """
    climbs: Array = 1 - 2 * (np.floor(np.angle(steps) * n / np.pi + 0.25).astype(int) % 2)
    return climbs


def _levels(graph: Lattice) -> Array:
    """Return how many half edges each vertex is above the lowest of its part of the patch."""
    from scipy import sparse

    count = len(graph.points)
    tails, heads = graph.edges.T
    parts = components(count, graph.edges)
    # One more vertex is joined to each separate part, so that one search finds a way to every vertex.
    firsts = np.unique(parts)
    ends = np.append(tails, np.full(len(firsts), count)), np.append(heads, firsts)
    links = sparse.coo_array((np.ones(len(ends[0])), ends), shape=(count + 1, count + 1))
    parents = sparse.csgraph.breadth_first_order(links.tocsr(), count, directed=False)[1][:count]
    parents[firsts] = firsts
    levels = _climbs(graph.points - graph.points[parents], graph.n)
    levels[firsts] = 0
    # Each round doubles the length of the way that has been added up.
    while not np.array_equal(parents, further := parents[parents]):
        levels = levels + levels[parents]
        parents = further
    lowest = np.zeros(count, int)
    np.minimum.at(lowest, parts, levels)
    above_lowest: Array = levels - lowest[parts]
    return above_lowest


def _roof(patch: TileSet, scale: float) -> Tops:
    graph = patch.lattice
    corners = graph.corners()
    heights = _levels(graph)[graph.tiles] / 2
    one, other = (corners[:, [1, 3]] - corners[:, :1]).T
    up_one, up_other = (heights[:, [1, 3]] - heights[:, :1]).T
    return Tops(heights[:, 0] * scale, 1j * (up_other * one - up_one * other) / cross(one, other))


def tops_of(workpieces: Workpieces, pen: Pen, rise: float) -> Tops:
    """Return the tops of all the tiles. A merged piece has that of its leader."""
    patch = workpieces.patch
    shares = np.zeros(len(patch))
    match pen.style.height_by:
        case "roof":
            return _roof(patch, pen.scale)
        case "color":
            shares = _darkness(pen, patch)
        case "random":
            shares = shares_of(hashed(key_of(patch.facts.settings.random, Purpose.HEIGHT), ids_or_rows(patch)))
    return Tops(np.rint(shares * (_LEVELS - 1)) / (_LEVELS - 1) * rise, np.zeros(len(patch), complex))
