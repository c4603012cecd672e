"""All chance, as a hash of the key `random` and of what is being decided.

What a number yields may never change, so no library's generator is used. The hash is Steele, Lea and Flood's
SplitMix64.
"""

from __future__ import annotations

import enum

import numpy as np

from rhomblang.model.numbers.columns import Array

MAX_RANDOM = 2**64 - 1
_GOLDEN_STEP = np.uint64(0x9E3779B97F4A7C15)
_ROUNDS = ((np.uint64(30), np.uint64(0xBF58476D1CE4E5B9)), (np.uint64(27), np.uint64(0x94D049BB133111EB)))


class Purpose(enum.IntEnum):
    """What is being decided. Each has a sequence of its own, so that none follows another."""

    HEIGHT = 1
    MERGE = 2
    FLIP = 3
    BLOCK = 4


def splitmix(states: Array) -> Array:
    """Return the next output of the generator in each state."""
    mixed: Array = states.astype(np.uint64) + _GOLDEN_STEP
    for shift, factor in _ROUNDS:
        mixed ^= mixed >> shift
        mixed *= factor
    mixed ^= mixed >> np.uint64(31)
    return mixed


def key_of(random: int, purpose: Purpose, *details: int) -> Array:
    """Return one word that depends on all these numbers."""
    key = splitmix(np.array([random], np.uint64))
    for detail in (purpose, *details):
        key = splitmix(key ^ np.uint64(detail & MAX_RANDOM))
    return key


def hashed(key: Array, numbers: Array) -> Array:
    """Return 64 bits for each whole number from 0 up. A number gives the same, however wide the array's type is."""
    if numbers.dtype != object:
        return splitmix(key + numbers.astype(np.uint64) * _GOLDEN_STEP)
    words = hashed(key, (numbers & MAX_RANDOM).astype(np.uint64))
    rest = numbers >> 64
    is_long = rest != 0
    if is_long.any():
        words[is_long] = hashed(words[is_long], rest[is_long])
    return words


def shares_of(words: Array) -> Array:
    """Return a float from 0 up to 1 for each word."""
    shares: Array = (words >> np.uint64(11)) / 2.0**53
    return shares
