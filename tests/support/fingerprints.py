"""A short digest of a patch, for pinning where its tiles lie."""

import hashlib

import numpy as np

SEEDED = {"crop": "rect 12 9", "generations": "auto", "seed": 7}


def fingerprint(patch):
    """The generation, the count, and a hash of each tile's exact corners, type, hand and weight, in any order."""
    points = [tuple(row) for row in (patch.exact.astype(object) + np.array(patch.origin, object)).tolist()]
    columns = (patch.tiles.tolist(), patch.types.tolist(), patch.mirrored.tolist(), patch.weights.tolist())
    tiles = sorted((sorted(points[i] for i in row if i >= 0), *rest) for row, *rest in zip(*columns, strict=True))
    return f"{patch.generations} {len(patch)} {hashlib.sha256(repr(tiles).encode()).hexdigest()[:16]}"
