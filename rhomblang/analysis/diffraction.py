"""The diffraction pattern of a patch's vertices, or its tiles' centres: I(k) = |Σ w·e^(−ik·x)|² / (Σ |w|)².

The weights w fall smoothly to zero at the rim of a disc inside the patch. A sharp rim would put
rings round every peak, and a ragged one would spoil the symmetry.
"""

from __future__ import annotations

import math
from collections.abc import Mapping
from fractions import Fraction
from typing import NamedTuple

import attrs
import numpy as np

from rhomblang.analysis.fourier import Transform
from rhomblang.engine.tiles.tileset import TileSet
from rhomblang.engine.windows.box import Box
from rhomblang.engine.windows.polygon_window import window_of
from rhomblang.errors import LimitError, RhombError, spoken
from rhomblang.model.numbers.columns import Array
from rhomblang.model.numbers.geometry import cross, following
from rhomblang.model.numbers.tolerances import FEW_ROUNDINGS, NOT_ZERO, SEARCH_MARGIN
from rhomblang.model.rules.tile_source import TileSource
from rhomblang.model.settings import Crop, Settings

MAX_MODES = 4001
MAX_TILES = 2_000_000
_FEWEST_MODES = 801
# Enough vertices for sharp peaks, and still quick.
_LEAST_RADIUS = 80
# Samples of k across 2π/R, which is about the half-width of a peak.
_SAMPLES = 2.5


class Peak(NamedTuple):
    k: complex
    intensity: float


class Pattern(NamedTuple):
    """`intensity[row, column]` is at k = ks[column] + i·ks[row]."""

    ks: Array
    intensity: Array
    peaks: list[Peak]
    points: Array
    weights: Array


def wide_enough(rule: TileSource, settings: Settings) -> Settings:
    """Widen the crop for diffraction.

    The file's crop is usually meant for a picture, and has too few tiles for sharp peaks.
    """
    radius = _LEAST_RADIUS * rule.tile_scale
    crop = settings.crop
    if crop.size and (crop.unit or window_of(crop).inner_disc[1] >= radius):
        return settings
    return attrs.evolve(settings, crop=Crop("disc", (Fraction(f"{radius:.2g}"),)), generations=None)


def _modes(radius: float, k_max: float) -> int:
    modes = max(_FEWEST_MODES, 2 * math.ceil(k_max * radius * _SAMPLES / (2 * math.pi)) + 1)
    if modes > MAX_MODES:
        message = f"this needs a grid of {spoken(modes)} samples a side, over the limit of {MAX_MODES:,}"
        raise LimitError(message, "use a smaller crop or a smaller --k-max")
    return modes


def _scatterers(patch: TileSet, weights: Mapping[str, float] | None) -> tuple[Array, Array]:
    if weights is None:
        return patch.data_lattice.points, np.ones(len(patch.data_lattice.points))
    shapes = patch.shapes
    codes, which = np.unique(patch.tiles.code, return_inverse=True)
    corners = shapes.corners(codes)
    parts = cross(corners, following(corners))
    centroids = ((corners + following(corners)) * parts).sum(axis=1) / (3 * parts.sum(axis=1))
    by_type = np.array([weights.get(name, 1) for name in shapes.labels], float)
    return shapes.anchors(patch.tiles.at) + centroids[which], by_type[patch.type_numbers] * patch.tiles.weight.astype(
        float
    )


def _tapered(patch: TileSet, k_max: float, by_type: Mapping[str, float] | None) -> tuple[Array, Array, int]:
    """Return the points seen from the disc's centre, their weights, and the grid that they need."""
    if patch.expected > MAX_TILES:
        message = f"about {spoken(patch.expected)} tiles is over the limit of {MAX_TILES:,} for diffraction"
        raise LimitError(message, "use a smaller crop")
    if window := patch.facts.window:
        inner, radius = window.inner_disc
        center = patch.facts.center + inner
        _modes(radius, k_max)
    points, weights = _scatterers(patch, by_type)
    if not window:
        center = complex(points.mean()) if len(points) else 0j
        radius = min(Box.around(points).size.real, Box.around(points).size.imag) / 2
    kept = (np.abs(points - center) < radius) & (weights != 0)
    points = points[kept] - center
    if len(points) < 2:
        what = "vertices" if by_type is None else "tiles with any weight"
        raise RhombError(f"the patch has too few {what} to diffract", "use a larger crop or more generations")
    return points, weights[kept] * np.cos(np.pi / 2 * np.abs(points) / radius) ** 2, _modes(radius, k_max)


def diffract(patch: TileSet, k_max: float, count: int, by_type: Mapping[str, float] | None = None) -> Pattern:
    """Return the pattern for |kx|, |ky| ≤ k_max, in radians per edge length, and its strongest peaks but the central
    one.

    With weights `by_type`, it is of the tiles' centres of area. A type that is not named has the weight 1.
    """
    points, weights, modes = _tapered(patch, k_max, by_type)
    ks = np.linspace(-k_max, k_max, modes)
    step = ks[1] - ks[0]
    transform = Transform(points, weights / np.abs(weights).sum(), ks)
    intensity = transform.intensity_grid()
    places = _summits(intensity, 2 * count + 60) * step - k_max * (1 + 1j)
    resolution = max(step, 2 * np.pi / _SAMPLES / np.abs(points).max())
    central_peak = 3 * _SAMPLES * resolution / 1.5
    places = places[np.abs(places) > central_peak]
    peaks = list(map(Peak, places.tolist(), transform.intensity_at(places).tolist()))
    peaks.sort(key=lambda peak: (-round(peak.intensity, 4), round(np.angle(peak.k) + SEARCH_MARGIN, 3) % (2 * np.pi)))
    return Pattern(ks, intensity, peaks[:count], points, weights)


def _summits(intensity: Array, count: int) -> Array:
    """Return the highest local maxima as column + i·row, placed between samples by a parabola
    through the logarithms.
    """
    inner = intensity[1:-1, 1:-1]
    highest = np.ones(inner.shape, bool)
    for row, column in np.ndindex(3, 3):
        highest &= inner >= intensity[row : row + len(inner), column : column + len(inner)]
    rows, columns = np.nonzero(highest)
    strongest = np.argsort(-inner[rows, columns], kind="stable")[:count]
    rows, columns = rows[strongest] + 1, columns[strongest] + 1

    def shift(down: int, across: int) -> Array:
        before, here, after = (np.log(intensity[rows + i * down, columns + i * across] + NOT_ZERO) for i in (-1, 0, 1))
        offsets: Array = (after - before) / (2 * np.maximum(2 * here - before - after, FEW_ROUNDINGS))
        return offsets

    summits: Array = columns + shift(0, 1) + 1j * (rows + shift(1, 0))
    return summits
