"""A short digest of a patch, for pinning where its tiles lie."""

import hashlib

import numpy as np

import rhomblang
from rhomblang.drawing.making.heights import tops_of
from rhomblang.formats.options import SaveOptions
from rhomblang.formats.writer import PatchWriter

SEEDED = {"crop": "rect 12 9", "generations": "auto", "seed": 7}


def fingerprint(patch):
    """The generation, the count, and a hash of each tile's exact corners, type, hand and weight, in any order."""
    points = [tuple(row) for row in (patch.exact.astype(object) + np.array(patch.origin, object)).tolist()]
    columns = (patch.tiles.tolist(), patch.types.tolist(), patch.mirrored.tolist(), patch.weights.tolist())
    tiles = sorted((sorted(points[i] for i in row if i >= 0), *rest) for row, *rest in zip(*columns, strict=True))
    return f"{patch.generations} {len(patch)} {hashlib.sha256(repr(tiles).encode()).hexdigest()[:16]}"


def plane_fingerprint(rule):
    """The first tiles of a plane, and the ids at some points of it and of another. For signed tiles, a window."""
    plane = rule.plane()
    info = rule.info(generations=0)
    if info["signed"]:
        return [fingerprint(plane.window("rect 5 4", (2, 1)))]
    ids = [
        *plane.locate([(7.3, -2.1), (-30000.2, 200.1)]),
        *rule.plane(0 if "multigrid" in info else 7).locate([(7.3, 0.1)]),
    ]
    return [fingerprint(plane.tiles(range(40))), *map(str, ids)]


def numbering_fingerprint(rule):
    """A hash of which tile of the plane has which id. Children that changed places would change it.

    The first ids show the order within small supertiles, and the scattered ones that within larger ones.
    """
    ids = [*range(600), *(number**2 * 101 for number in range(3, 1500))]
    patch = rule.plane().tiles(ids)
    corners = patch.exact.astype(object)[patch.tiles[:, :3]] + np.array(patch.origin, object)
    tiles = (corners.tolist(), patch.types.tolist(), patch.mirrored.tolist())
    return hashlib.sha256(repr(tiles).encode()).hexdigest()[:16]


def chance_fingerprint(case, random):
    """`case` is a shipped rule and some statements. Pieces and heights are pinned by their own numbers."""
    name, _, statements = case.partition(": ")
    patch = rhomblang.load(name).grow(random=random, **dict(own.split(" = ") for own in statements.split("; ")))
    scene = PatchWriter(patch._net, ["stl"], SaveOptions()).scene
    merging = scene.workpieces.merging
    if merging is None and scene.style.height_by == "none":
        return fingerprint(patch)
    numbers = patch.ids[merging.leaders] if merging else tops_of(scene.workpieces, scene.pen, 255).rises.round()
    return hashlib.sha256(repr(numbers[np.argsort(patch.ids)].astype(int).tolist()).encode()).hexdigest()[:16]
