"""Colouring tiles like a map, so that no two neighbours are alike."""

from __future__ import annotations

import itertools

import numpy as np

from rhomblang.model.numbers.columns import Array, components

# An attempt with few colours may recolour this many tiles for each tile, and so many more, before it is given up.
_PATIENCE = 10
_LEAST_PATIENCE = 300_000
_EVENING_ROUNDS = 6


def map_colors(count: int, neighbors: Array) -> Array:
    """Return a colour's number for each tile.

    Two are used if they will do, and otherwise as few as a quick search finds.
    """
    ends = np.concatenate([neighbors, neighbors[:, ::-1]])
    ends = ends[ends[:, 0] != ends[:, 1]]
    others = ends[np.argsort(ends[:, 0], kind="stable"), 1].tolist()
    stops = np.cumsum(np.bincount(ends[:, 0], minlength=count)).tolist()
    around = [others[start:stop] for start, stop in itertools.pairwise([0, *stops])]
    colors = _alternating(around)
    if colors is None:
        order = _smallest_last(around)
        colors = next(found for most in itertools.count(3) if (found := _greedy(around, order, most)))
    return _evened(np.array(colors, np.int64), neighbors)


def _evened(colors: Array, neighbors: Array) -> Array:
    """Recolour the map with about as many tiles of each colour.

    Swapping two colours all along a Kempe chain keeps a map a map.
    """
    for _ in range(_EVENING_ROUNDS):
        before = colors
        for common, rare in itertools.permutations(range(int(colors.max(initial=0)) + 1), 2):
            colors = _swapped(colors, neighbors, common, rare)
        if colors is before:
            break
    return colors


def _swapped(colors: Array, neighbors: Array, common: int, rare: int) -> Array:
    """Return the colours with enough chains swapped to even out two colours, if the first is the commoner."""
    signs = (colors == common).astype(np.int64) - (colors == rare)
    wanted = signs.sum() // 2
    if wanted <= len(colors) // 2000:
        return colors
    chains = components(len(colors), neighbors[np.all(signs[neighbors] != 0, axis=1)])
    surplus = np.bincount(chains, signs)
    useful = np.flatnonzero((surplus > 0) & (surplus <= wanted))
    # In a scattered order, or one part of the patch would get all the changes.
    useful = useful[np.argsort(useful * (5**0.5 - 1) / 2 % 1)]
    chosen = np.isin(chains, useful[np.cumsum(surplus[useful]) <= wanted])
    return np.where(chosen, common + rare - colors, colors) if chosen.any() else colors


def _alternating(around: list[list[int]]) -> list[int] | None:
    colors = [-1] * len(around)
    for first in range(len(around)):
        if colors[first] < 0:
            colors[first] = 0
            waiting = [first]
            for tile in waiting:
                for other in around[tile]:
                    if colors[other] == colors[tile]:
                        return None
                    if colors[other] < 0:
                        colors[other] = 1 - colors[tile]
                        waiting.append(other)
    return colors


def _smallest_last(around: list[list[int]]) -> list[int]:
    """Return Matula and Beck's order, in which a tile with the fewest neighbours is taken away again and again, and
    goes last.
    """
    degrees = [len(others) for others in around]
    piles: list[list[int]] = [[] for _ in range(max(degrees) + 1)]
    for tile, degree in enumerate(degrees):
        piles[degree].append(tile)
    order: list[int] = []
    lowest = 0
    while len(order) < len(around):
        if not piles[lowest]:
            lowest += 1
        elif degrees[tile := piles[lowest].pop()] == lowest:
            order.append(tile)
            degrees[tile] = -1
            for other in around[tile]:
                if degrees[other] > 0:
                    degrees[other] -= 1
                    piles[degrees[other]].append(other)
            lowest = max(lowest - 1, 0)
    return order[::-1]


def _greedy(around: list[list[int]], order: list[int], most: int) -> list[int] | None:
    """Colour the tiles in turn, or return None if so few colours will not do.

    Where no colour is free, two are swapped along a Kempe chain to free one.
    """
    colors = [-1] * len(around)
    patience = _PATIENCE * len(around) + _LEAST_PATIENCE
    for tile in order:
        used = {colors[other] for other in around[tile]}
        colors[tile] = next((color for color in range(most) if color not in used), -1)
        # Short chains are tried first.
        swaps = itertools.product((30, 1000, len(around)), itertools.permutations(range(most), 2))
        while colors[tile] < 0:
            longest, (freed, spare) = next(swaps, (0, (0, 0)))
            if not longest or patience < 0:
                return None
            chain, ends = _chain(around, colors, tile, freed, spare, longest)
            patience -= len(chain)
            if ends:
                for member in chain:
                    colors[member] = freed + spare - colors[member]
                colors[tile] = freed
    return colors


def _chain(
    around: list[list[int]], colors: list[int], tile: int, freed: int, spare: int, longest: int
) -> tuple[list[int], bool]:
    """Return the tiles of two colours that hang on a tile's neighbours of the first, and whether swapping them frees
    it.
    """
    chain = list({other for other in around[tile] if colors[other] == freed})
    seen = set(chain)
    blocking = {other for other in around[tile] if colors[other] == spare}
    for member in chain:
        if member in blocking or len(chain) > longest:
            return chain, False
        for other in around[member]:
            if colors[other] in (freed, spare) and other not in seen:
                seen.add(other)
                chain.append(other)
    return chain, True
