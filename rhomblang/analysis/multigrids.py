"""What `info` and `check` say of a multigrid."""

from __future__ import annotations

import itertools
from collections.abc import Mapping
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np

from rhomblang.analysis.exact.modules import span
from rhomblang.analysis.proof import Claim
from rhomblang.engine.multigrid.grid_plane import GridPlane
from rhomblang.engine.tiles.tileset import TileSet
from rhomblang.errors import counted
from rhomblang.model.numbers.geometry import cross
from rhomblang.model.rules.multigrid import Multigrid, family_directions
from rhomblang.model.settings import MAX_TILES, Crop, Settings

_CHECKED_RADIUS = 30
BRAGG_PEAKS = "a multigrid's vertices are a model set, so they diffract into Bragg peaks alone"


def is_singular(grid: Multigrid) -> bool:
    """Say whether three lines meet anywhere: whether the constant of some tie is a sum of its other terms."""
    families = np.flatnonzero(grid.crosses.any(axis=(0, 1))).tolist()
    crossing = set(grid.pairs)
    for three in itertools.combinations(families, 3):
        # Any two of them that cross will do.
        for r, s in itertools.islice((pair for pair in itertools.combinations(three, 2) if pair in crossing), 1):
            (j,) = set(three) - {r, s}
            terms = grid.tie_terms(r, s, j)
            if np.array_equal(span(terms[:, :3]), span(terms)):
                return True
    return False


def describe_grid(grid: Multigrid, settings: Settings) -> dict[str, Any]:
    shares = grid.densities / grid.densities.sum()
    return {
        "name": settings.name,
        "n": grid.n,
        "multigrid": grid.offset_floats.tolist(),
        "periods": grid.periods and [list(row) for row in grid.periods],
        "cell": grid.cell_size,
        "singular": is_singular(grid),
        "penrose": grid.has_arrows,
        "frequencies": {
            tile.name: share for tile, share in zip(grid.prototiles, shares.tolist(), strict=True) if share
        },
        "density": float(grid.densities.sum()),
        "signed": False,
        "bragg_peaks_possible": True,
        "diffraction": BRAGG_PEAKS,
    }


def _unfitting_sides(patch: TileSet) -> list[str]:
    """Describe any sides that do not fit.

    Inside a disc, each edge must be a side of two tiles, which run along it oppositely and agree on its arrow.
    """
    lattice = patch.lattice
    shapes = patch.shapes
    edges, places, senses, starts = lattice.sides_by_edge
    undirected = patch.facts.undirected or frozenset()
    # For each side of each prototile: its edge type, and 1 or −1 for an arrow with or against the walk, or 0 for none.
    marks = np.zeros((len(shapes.prototiles), 4, 2), int)
    for kind, sides in shapes.sides.items():
        marks[kind] = [(side.edge, 0 if side.edge in undirected else 1 - 2 * side.primed) for side in sides]
    types, arrows = marks[shapes.kinds(patch.tiles.code)].reshape(-1, 2)[places].T
    fits = (np.diff(starts, append=len(places)) == 2) & (np.add.reduceat(senses, starts) == 0)
    for mark in (types, arrows * senses):
        fits &= np.minimum.reduceat(mark, starts) == np.maximum.reduceat(mark, starts)
    is_inner = np.abs(lattice.points[edges] - patch.facts.center).max(axis=1) < _CHECKED_RADIUS
    wrong = int(np.count_nonzero(is_inner & ~fits))
    return [f"{counted(wrong, 'edge')} with no fitting neighbour"] if wrong else []


class GridReport(NamedTuple):
    facts: Mapping[str, Any]
    claims: list[Claim]

    @property
    def ok(self) -> bool:
        return not any(claim.failures for claim in self.claims)

    def as_data(self) -> dict[str, Any]:
        proof = {claim: {"ok": not failures, "failures": failures} for claim, failures in self.claims}
        kept = {key: self.facts[key] for key in ("singular", "penrose", "frequencies")}
        return {"name": self.facts["name"], "ok": self.ok, "tiles_for_ever": self.ok, "proof": proof, **kept}


def check_grid(grid: Multigrid, settings: Settings) -> GridReport:
    """Check a multigrid.

    De Bruijn's proof holds everywhere. The tiles round the file's centre are made and looked at too.
    """
    disc = Crop("disc", (Fraction(_CHECKED_RADIUS),))
    patch, _ = GridPlane(grid).window(Settings("", settings.start, crop=disc, center=settings.center), MAX_TILES)
    steps = grid.space.units[family_directions(grid.n)]
    senses = {bool(grid.cross_floats[r, s] * cross(steps[r], steps[s]) > 0) for r, s in grid.pairs}
    folded = ["some lie face down"] if len(senses) > 1 else []
    euler = len(patch.lattice.points) - len(patch.lattice.edges) + len(patch)
    in_pairs = "sides meet in pairs" + (", arrow to arrow" if grid.has_arrows else "")
    claims = [
        Claim("every rhomb lies the same way up, so they cover the whole plane just once", folded),
        Claim(f"in a disc of {len(patch):,} tiles, {in_pairs}", _unfitting_sides(patch)),
        Claim("that disc has no hole", [] if euler == 1 else [f"its vertices less edges plus tiles are {euler}"]),
    ]
    return GridReport(describe_grid(grid, settings), claims)
