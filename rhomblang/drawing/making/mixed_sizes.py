"""`merge … by`: each tile joins its highest ancestor that passes a test.

Every supertile gets a score, and passes if that is at most a threshold. The threshold is 0, unless a number of pieces
is asked for.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from rhomblang.drawing.colors import lab_of
from rhomblang.engine.tiles.abilities import Ancestry
from rhomblang.engine.tiles.tileset import TileSet
from rhomblang.model.chance import Purpose, hashed, key_of, shares_of
from rhomblang.model.numbers.columns import Array
from rhomblang.model.numbers.geometry import middles_of
from rhomblang.model.numbers.tolerances import DISTINCT, NOT_ZERO, TIE_PLACES

# The percentiles of a photograph's tones that count as its white and its black.
_TONE_RANGE = (3, 97)
# How uneven a supertile of the highest level may be, as a share of how uneven the whole photograph is.
_EVEN_ENOUGH = 0.2
_LUCK = 0.35


class _Tier(NamedTuple):
    """The supertiles of one level, and the number of each tile's among them. `rank` runs from 0 up to below 1."""

    level: int
    rank: float
    ancestry: Ancestry
    first_ids: Array
    numbers: Array
    areas: Array

    def mean(self, values: Array) -> Array:
        """Return the mean over each supertile's area of a value that each tile has."""
        means: Array = np.bincount(self.numbers, values * self.areas) / np.bincount(self.numbers, self.areas)
        return means


Scorer = Callable[[_Tier], Array]


def _on_white(means: Array) -> Array:
    """Return the Oklab of each row of red, green, blue and alpha, as it would look on white paper."""
    return lab_of(np.clip((means[:, :3] + 255 - means[:, 3:]) / 255, 0, 1))


def _by_darkness(means: Array) -> Scorer:
    lightness = _on_white(means)[:, 0]
    black, white = np.percentile(lightness, _TONE_RANGE)
    darkness = np.clip((white - lightness) / max(white - black, DISTINCT), 0, 1)
    return lambda tier: tier.mean(darkness) - (1 - tier.rank)


def _by_detail(means: Array) -> Scorer:
    channels = _on_white(means).T
    whole = max(float(channels.var(axis=1).sum()), DISTINCT)

    def scores(tier: _Tier) -> Array:
        variances = sum(tier.mean(channel**2) - tier.mean(channel) ** 2 for channel in channels)
        # A fault shows more in a large piece than in a small one.
        found: Array = np.sqrt(np.maximum(variances, 0) / whole) * tier.rank - _EVEN_ENOUGH
        return found

    return scores


def _by_distance(patch: TileSet) -> Scorer:
    shapes = patch.shapes
    middles = middles_of(shapes.polygons(patch.tiles), shapes.corner_count[shapes.kinds(patch.tiles.code)])
    distances = np.abs(middles - (patch.facts.center if patch.facts.window else middles.mean()))
    shares = distances / max(distances.max(), NOT_ZERO)
    return lambda tier: tier.rank - tier.mean(shares)


def _by_chance(random: int) -> Scorer:
    return lambda tier: shares_of(hashed(key_of(random, Purpose.MERGE, tier.level), tier.first_ids)) - _LUCK


def _scorer(patch: TileSet, photo_means: Callable[[], Array]) -> Scorer:
    match patch.facts.style.merge_by:
        case "darkness":
            return _by_darkness(photo_means())
        case "detail":
            return _by_detail(photo_means())
        case "distance":
            return _by_distance(patch)
    return _by_chance(patch.facts.settings.random)


def _tiers(patch: TileSet, levels: int) -> list[_Tier]:
    """List them from the lowest up. Level 0 counts only where a finish makes it more than the tiles themselves."""
    assert patch.ancestry is not None
    areas = patch.shapes.areas[patch.shapes.kinds(patch.tiles.code)]
    ancestries = {level: patch.ancestry(patch.ids, level) for level in range(levels + 1)}
    if ancestries[0].sizes.max() == 1:
        del ancestries[0]
    return [
        _Tier(
            level, place / (len(ancestries) + 1), ancestry, *np.unique(ancestry.first_ids, return_inverse=True), areas
        )
        for place, (level, ancestry) in enumerate(ancestries.items(), 1)
    ]


def _threshold_for(pieces: int, tiers: list[_Tier], scores: list[Array]) -> float:
    """Return the threshold that comes nearest to so many pieces. `scores` are by tier and tile.

    A supertile is a piece from its own score up to the least score of its ancestors.
    """
    least_above = np.full(len(scores[0]), np.inf)
    begins = []
    ends = []
    for tier, own in zip(reversed(tiers), reversed(scores), strict=True):
        examples = np.zeros(len(tier.first_ids), int)
        examples[tier.numbers] = np.arange(len(own))
        begins.append(np.minimum(own, least_above)[examples])
        ends.append(least_above[examples])
        least_above = np.minimum(own, least_above)
    begun = np.sort(np.concatenate([*begins, np.full(len(least_above), -np.inf)]))
    ended = np.sort(np.concatenate([*ends, least_above]))
    tried = np.unique(begun)
    counts = np.searchsorted(begun, tried, "right") - np.searchsorted(ended, tried, "right")
    return float(tried[np.abs(counts - pieces).argmin()])


def chosen_ancestry(patch: TileSet, levels: int, photo_means: Callable[[], Array]) -> Ancestry:
    """Return the supertile that each tile joins, which is the tile itself if none passes."""
    chosen = Ancestry(patch.ids, patch.shapes.kinds(patch.tiles.code), np.ones(len(patch), int))
    tiers = _tiers(patch, levels) if len(patch) else []
    if not tiers:
        return chosen
    scorer = _scorer(patch, photo_means)
    scores = [scorer(tier).round(TIE_PLACES)[tier.numbers] for tier in tiers]
    pieces = patch.facts.style.pieces
    threshold = _threshold_for(pieces, tiers, scores) if pieces else 0
    for tier, own in zip(tiers, scores, strict=True):
        chosen = Ancestry(*(np.where(own <= threshold, *pair) for pair in zip(tier.ancestry, chosen, strict=True)))
    return chosen
