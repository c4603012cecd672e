"""The keys and the words that each takes, for an editor to offer. They are the lists that the compiler checks."""

from __future__ import annotations

from typing import Any

from rhomblang.compiler.children.corners import CORNERS
from rhomblang.compiler.keys.patch import CROPS, STARTS
from rhomblang.compiler.keys.style import COLORINGS
from rhomblang.compiler.rules.paper import DISSECTIONS, VARIANTS
from rhomblang.compiler.values import ANSWERS
from rhomblang.language.syntax import KEYS
from rhomblang.model.palettes import PALETTES
from rhomblang.model.rules.prototiles import SUBSETS
from rhomblang.model.settings import BORDERS, DECORATIONS, SIDES, VERTICES

WORDS = {
    "variant": VARIANTS,
    "subset": SUBSETS,
    "dissection": DISSECTIONS,
    "corners": CORNERS,
    "mirrors": ANSWERS,
    "wrap": ANSWERS,
    "flip": ANSWERS,
    "start": STARTS,
    "generations": ("auto",),
    "crop": CROPS,
    "border": BORDERS,
    "vertices": VERTICES,
    "palette": tuple(PALETTES),
    "color_by": COLORINGS,
    "decorate": DECORATIONS,
    "sides": SIDES,
}


def vocabulary() -> dict[str, dict[str, Any]]:
    return {
        key: {"example": example, "meaning": meaning, "words": WORDS.get(key, ())}
        for key, (example, meaning) in KEYS.items()
    }
