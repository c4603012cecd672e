"""What `info` and `check` say of a multigrid."""

from __future__ import annotations

from collections.abc import Mapping
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np

from rhomblang.analysis.exact.modules import span
from rhomblang.analysis.proof import Claim
from rhomblang.engine.multigrid.grid_plane import GridPlane
from rhomblang.engine.tileset import TileSet
from rhomblang.errors import counted
from rhomblang.model.geometry import cross
from rhomblang.model.multigrid import Multigrid, family_directions
from rhomblang.model.settings import MAX_TILES, Crop, Settings

_CHECKED_RADIUS = 30
BRAGG_PEAKS = "a multigrid's vertices are a model set, so they diffract into Bragg peaks alone"


def is_singular(grid: Multigrid) -> bool:
    """Whether three lines meet anywhere: whether the constant of some tie is a sum of its other terms."""
    has_lines = grid.crosses.any(axis=(0, 1))
    for r, s in grid.pairs:
        for j in np.flatnonzero(has_lines).tolist():
            # With all three families crossing, their order does not matter.
            is_new = j > s or (
                j not in (r, s) and not {(min(j, r), max(j, r)), (min(j, s), max(j, s))} <= set(grid.pairs)
            )
            if is_new and np.array_equal(span((terms := grid.tie_terms(r, s, j))[:, :3]), span(terms)):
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


def _sides_claim(patch: TileSet) -> list[str]:
    """Inside a disc, each edge must be a side of two tiles, which run along it oppositely and agree on its arrow."""
    lattice, shapes = patch.lattice, patch.shapes
    edges, places, senses, starts = lattice.sides_by_edge
    marks = np.zeros((len(shapes.prototiles), 4, 2), int)
    for kind, sides in shapes.sides.items():
        marks[kind] = [
            (side.edge, 0 if side.edge in (patch.facts.undirected or ()) else 1 - 2 * side.primed) for side in sides
        ]
    types, arrows = marks[shapes.kinds(patch.tiles.code)].reshape(-1, 2)[places].T
    is_inner = np.abs(lattice.points[edges] - patch.facts.center).max(axis=1) < _CHECKED_RADIUS
    is_paired = (np.diff(starts, append=len(places)) == 2) & (np.add.reduceat(senses, starts) == 0)
    arrows = arrows * senses
    agree = np.all(
        [np.minimum.reduceat(own, starts) == np.maximum.reduceat(own, starts) for own in (types, arrows)], axis=0
    )
    wrong = int(np.count_nonzero(is_inner & ~(is_paired & agree)))
    return [f"{counted(wrong, 'edge')} with no fitting neighbour"] * bool(wrong)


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
    """De Bruijn's proof holds everywhere. The tiles round the file's centre are made and looked at too."""
    disc = Settings(
        settings.name, settings.start, crop=Crop("disc", (Fraction(_CHECKED_RADIUS),)), center=settings.center
    )
    patch = GridPlane(grid).window(disc, MAX_TILES)[0]
    lattice, steps = patch.lattice, grid.space.units[family_directions(grid.n)]
    senses = {bool(grid.cross_floats[r, s] * cross(steps[r], steps[s]) > 0) for r, s in grid.pairs}
    folded = ["some lie face down"] * (len(senses) > 1)
    holes = lattice.exact.shape[1] - len(lattice.edges) + len(patch) - 1
    claims = [
        Claim("every rhomb lies the same way up, so they cover the whole plane just once", folded),
        Claim(
            f"in a disc of {len(patch):,} tiles, sides meet in pairs" + ", arrow to arrow" * grid.has_arrows,
            _sides_claim(patch),
        ),
        Claim("that disc has no hole", [f"its vertices less edges plus tiles are {holes + 1}"] * bool(holes)),
    ]
    return GridReport(describe_grid(grid, settings), claims)
