"""A slow, plain model of the paper's grid, in floats and dictionaries. It shares no code with the product."""

import cmath
import math
from collections import Counter

_REVERSED = {"a": (), "b": (0, 1), "c": (1,), "d": (0,)}


def spot(point):
    return round(point.real + 1.234e-7, 5), round(point.imag + 1.234e-7, 5)


def grid_patch(n, ks, primes, schedule, s, generations):
    """Net weights, by the set of a tile's corners. A tile is a corner and the two arrows that leave it."""

    def unit(direction):
        return cmath.exp(1j * math.pi * direction / n)

    def arrows(direction, variant):
        at = 0
        for i, (k, prime) in enumerate(zip(ks, primes, strict=True)):
            back = prime != (i % 2 in _REVERSED[variant])
            yield at + back * unit(direction + k), direction + k + n * back, back
            at += unit(direction + k)

    inflation = sum(map(unit, ks)).real
    tiles = [(0j, 0, s)]
    for generation in range(generations):
        variant = schedule[generation % len(schedule)]
        tiles = [
            (inflation * at + p + q, *((v, u) if one_back != other_back else (u, v)))
            for at, a, b in tiles
            for p, u, one_back in arrows(a, variant)
            for q, v, other_back in arrows(b, variant)
        ]
    net = Counter()
    for at, a, b in tiles:
        if (b - a) % n:
            corners = frozenset(map(spot, (at, at + unit(a), at + unit(b), at + unit(a) + unit(b))))
            net[corners] += 1 if (b - a) % (2 * n) < n else -1
    return {corners: weight for corners, weight in net.items() if weight}
