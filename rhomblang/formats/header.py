"""What JSON and NPZ files say of themselves and of their patch."""

from __future__ import annotations

from typing import Any

from rhomblang.engine.tileset import TileSet

FORMAT = "rhomblang-patch"
VERSION = 1


def header_of(patch: TileSet) -> dict[str, Any]:
    facts = patch.facts
    head = {
        "format": FORMAT,
        "version": VERSION,
        "name": facts.name,
        "n": facts.n,
        "generations": facts.generations,
        "inflation": facts.inflation,
        "type_names": patch.shapes.labels,
    }
    if window := facts.window:
        head["crop"] = {
            "shape": "disc" if window.round else "rect",
            "size": [2 * window.half.real, 2 * window.half.imag],
            "center": [facts.center.real + 0.0, facts.center.imag + 0.0],
            # A solid patch is inside its crop, and format version 1 has no other word for that.
            "border": "inside" if facts.border == "solid" else facts.border,
        }
    return head
