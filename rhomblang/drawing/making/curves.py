"""The shapes of sides, as complex points from 0 to 1. Each `number` gives a shape that mates with no other."""

from __future__ import annotations

import numpy as np
import shapely

from rhomblang.engine.graph.lattice import pairs
from rhomblang.model.numbers.columns import Array
from rhomblang.model.numbers.tolerances import ROUNDING
from rhomblang.model.settings import Curve

# A knob has a head of radius 1, and is joined to the side by two arcs of this radius, this far from its axis.
_FILLET = 0.5
_FOOT = 1.12


def _spread(number: int, step: float) -> float:
    """Return a share from 0 to 1, which is different for each number."""
    return (0.9 + number * step) % 1


def _knob() -> Array:
    """Return a jigsaw's knob, standing on the origin, from left to right."""
    reach = np.arccos(_FOOT / (1 + _FILLET))
    head = 1j * (_FILLET + (1 + _FILLET) * np.sin(reach))
    fillet = complex(-_FOOT, _FILLET) + _FILLET * np.exp(1j * np.linspace(-np.pi / 2, reach, 24, endpoint=False))
    left = np.append(fillet, head + np.exp(1j * np.linspace(np.pi + reach, np.pi / 2, 48)))
    return np.append(left, -left[-2::-1].conj())


def built_in(style: str, number: int, size: float, directed: bool) -> Array:
    """Return the points of a built-in side.

    `size` is 1 for the largest bulge. An undirected shape is given only as far as its middle.

    None is its own mirror image, so a part that is turned over does not fit.
    """
    one, other = _spread(number, 0.382), _spread(number, 0.586)
    if style == "jigsaw":
        radius = (0.082 + 0.025 * other) * size * (1 if directed else 0.72)
        off_center = (0.02 + 0.06 * one) * (-1) ** number if directed else -radius * (1.3 + 0.5 * one)
        middle = 0.5 + off_center
        return np.concatenate([[0], middle + radius * _knob(), [1 if directed else 0.5]])
    x = np.linspace(0, 1 if directed else 0.5, 97)
    if directed:
        bulge = (0.13 + 0.05 * other) * np.sin(np.pi * x)
        lean = (0.02 + 0.04 * one) * (-1) ** number * np.sin(2 * np.pi * x)
        y = bulge + lean
    else:
        wave = (0.08 + 0.04 * other) * np.sin(2 * np.pi * x)
        ripple = 0.03 * (one - 0.9) * np.sin(4 * np.pi * x)
        y = wave + ripple
    points: Array = x + 1j * size * y
    return points


def drawn(curve: Curve) -> Array:
    """Return the points of a user's curve. A smooth one is the Catmull–Rom spline through its points."""
    points = np.array([complex(*point) for point in curve.points])
    if not curve.smooth:
        return points
    slopes = np.gradient(points)
    t = np.linspace(0, 1, 32, endpoint=False)[:, None]
    start_share = (1 + 2 * t) * (1 - t) ** 2
    end_share = t * t * (3 - 2 * t)
    spans = start_share * points[:-1] + end_share * points[1:]
    start_pull = t * (1 - t) ** 2
    end_pull = t * t * (t - 1)
    spans += start_pull * slopes[:-1] + end_pull * slopes[1:]
    return np.append(spans.T, 1)


def is_same_turned(points: Array) -> bool:
    return bool(np.allclose(points, 1 - points[::-1], 0, ROUNDING))


def first_half(points: Array) -> Array:
    """Return the first half of a shape that is the same turned round.

    Any other is made half as large, to be followed by its turned copy.
    """
    return np.append(points[: len(points) // 2], 0.5) if is_same_turned(points) else points / 2


def completed(points: Array, directed: bool, tolerance: float) -> Array:
    """Return the whole side, with no more points than are needed. It is thinned here once, so that mates stay exact."""
    points = shapely.get_coordinates(shapely.simplify(shapely.linestrings(pairs(points)), tolerance)) @ [1, 1j]
    return points if directed else np.append(points, 1 - points[-2::-1])
