"""What JSON and NPZ files say of themselves and of their patch."""

from __future__ import annotations

from fractions import Fraction
from typing import Any

import numpy as np

from rhomblang.engine.graph.lattice import pairs
from rhomblang.engine.graph.torus import Torus
from rhomblang.engine.tiles.tileset import TileSet
from rhomblang.engine.windows.box import Box
from rhomblang.engine.windows.polygon_window import PolygonWindow
from rhomblang.engine.windows.window import Window
from rhomblang.model.numbers.columns import Array
from rhomblang.model.numbers.space import Basis, StoredBasis, bits_for

FORMAT = "rhomblang-patch"
VERSION = 2


def version_of(patch: TileSet) -> int:
    """Choose the version of the format. Whatever version 1 can hold is written as version 1."""
    shapes = patch.shapes
    fits_first_version = shapes.unit_sides and shapes.has_internal and not shapes.has_mirrors
    has_plain_crop = patch.facts.window is None or type(patch.facts.window) is Window
    fits_first_version &= has_plain_crop and not patch.facts.rotate and patch.facts.periods is None
    return 1 if fits_first_version and patch.data_lattice is patch.lattice and not patch.lattice.has_split_sides else 2


def basis_of(patch: TileSet) -> dict[str, Any]:
    """Return the fields that say where the basis vectors are, unless they are roots of unity."""
    lattice = patch.lattice
    space = patch.lattice.space
    if not isinstance(space, Basis | StoredBasis):
        return {}
    bits = max(bits_for(lattice.exact), bits_for(lattice.origin), bits_for(np.array(space.denominator, object)))
    if isinstance(space, StoredBasis):
        bits = space.bits
    return {
        "basis": (pairs(space.basis_floats) + 0.0).tolist(),
        "basis_text": space.expressions(),
        "basis_bits": bits,
        "basis_fixed": [[hex(value) for value in row] for row in space.fixed(bits).T.tolist()],
    }


def _decimal(value: Fraction) -> str:
    """Write a number to twelve places, however large it is."""
    whole, fraction = divmod(round(abs(value) * 10**12), 10**12)
    return f"{'-' if value < 0 and whole + fraction else ''}{whole}.{fraction:012}"


def placing_of(patch: TileSet) -> dict[str, Any]:
    """Return a far patch's `origin`, in decimals, and a wrapped one's `periods`, for formats without exact points."""
    facts = patch.facts
    placing = dict[str, Any]()
    if facts.origin.any():
        space, origin = patch.shapes.with_halves(facts.origin)
        placing["origin"] = [_decimal(part) for part in space.fractions(origin[:, 0])]
    if facts.periods is not None and isinstance(patch.graph, Torus):
        placing["periods"] = (pairs(patch.graph.periods) + 0.0).tolist()
    return placing


def stored_ids(patch: TileSet) -> Array | None:
    """Return the ids to store. Only those of a plane last, so only those are kept."""
    return None if patch.facts.plane is None else patch.tiles.ids


def header_of(patch: TileSet) -> dict[str, Any]:
    facts = patch.facts
    head: dict[str, Any] = {
        "format": FORMAT,
        "version": version_of(patch),
        "name": facts.name,
        "n": facts.n,
        "generations": facts.generations,
        "inflation": facts.inflation,
        "type_names": patch.shapes.labels,
    }
    if head["version"] != 1:
        head["has_internal"] = patch.shapes.has_internal
    if window := facts.window:
        head["crop"] = {
            "shape": "disc" if window.round else "rect",
            "size": [2 * window.half.real, 2 * window.half.imag],
            "center": [facts.center.real + 0.0, facts.center.imag + 0.0],
            # A solid patch is inside its crop, and format version 1 has no other word for that.
            "border": "inside" if facts.border == "solid" else facts.border,
        }
    if window and type(window) is not Window:
        border = window.border().moved(facts.turn)
        size = Box.around(border.points).size
        head["crop"] |= {
            "shape": "polygon",
            "size": [size.real, size.imag],
            "points": (pairs(border.points).round(12) + 0.0).tolist(),
        }
        if not isinstance(window, PolygonWindow):
            head["crop"] |= {"shape": "region", "counts": border.counts.tolist(), "holes": border.holes.tolist()}
    if facts.plane is not None:
        head["plane"] = str(facts.plane)
    if facts.is_random:
        head["weighted"] = True
    if facts.settings.shuffle:
        head["shuffle"] = facts.settings.shuffle
    if facts.has_chance:
        head["random"] = str(facts.settings.random)
    if facts.rotate:
        head["rotate"] = facts.rotate
    if isinstance(patch.graph, Torus):
        head["periods"] = (pairs(patch.graph.periods) + 0.0).tolist()
    return head
