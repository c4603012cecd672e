"""The named palettes. Output extends each to as many colours as a picture needs."""

import attrs

TRANSPARENT = "#00000000"


@attrs.frozen
class Palette:
    colors: tuple[str, ...]
    stroke: str = "#1c2733"
    background: str = "#fcfaf5"
    negative: str = "#c75b8b"


PALETTES = {
    "dusk": Palette(("#2f6690", "#f0b94d", "#f5ebd7", "#b8482f", "#8cbfc4", "#22334d")),
    "ocean": Palette(("#14577a", "#7cc6c9", "#edf5ee", "#2f93a8", "#e3c98f", "#102c4a"), "#0b2236"),
    "ember": Palette(("#a8352a", "#f2a649", "#f9e9cb", "#57222b", "#dd6b34", "#8c8577"), "#2e1618", negative="#2a9df4"),
    "forest": Palette(("#3d6b4f", "#c5d18a", "#f3eed9", "#a8683a", "#7ba37c", "#233d35"), "#1b2a22"),
    "pastel": Palette(("#a9cce8", "#f9d9a8", "#e7a9b6", "#b7dfc0", "#b0a0d6", "#fdf6e8"), "#4d5566", "#ffffff"),
    "night": Palette(
        ("#27407a", "#e0b552", "#6f9fd8", "#8a4a86", "#ece5d3", "#2c8577"), "#0c101c", "#0c101c", "#ff4f6d"
    ),
    # Okabe and Ito's Color Universal Design set, without its black.
    "okabe-ito": Palette(
        ("#0072b2", "#e69f00", "#56b4e9", "#009e73", "#f0e442", "#d55e00", "#cc79a7"), "#1a1a1a", "#ffffff", "#4b0f5e"
    ),
    "gray": Palette(("#8d8d8d", "#e6e6e6", "#4f4f4f", "#bababa"), "#111111", "#ffffff"),
}
