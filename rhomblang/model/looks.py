"""Ready-made looks, as statements of the language. The studio and the extension for Inkscape both offer them."""

from rhomblang.errors import RhombError, suggestion

# A look takes out the statements for all these keys, so that nothing is left over from the one before.
LOOK_KEYS = ("palette", "color", "color_by", "stroke", "background", "decorate", "outlines", "gap")

LOOKS = {
    "Dusk": {"palette": "dusk"},
    "Ocean": {"palette": "ocean", "color_by": "orientation"},
    "Ember": {"palette": "ember", "color_by": "orientation"},
    "Forest": {"palette": "forest"},
    "Pastel": {"palette": "pastel", "color_by": "orientation", "stroke": "white"},
    "Stained glass": {"palette": "night", "color_by": "orientation", "stroke": "0.12"},
    "Mosaic": {
        "palette": "dusk",
        "color_by": "orientation",
        "stroke": "none",
        "gap": "0.07",
        "background": '"#e9e2d2"',
    },
    "Arcs": {"palette": '("#f5ebd7", "#ecdfc3")', "stroke": '"#c9b994"', "decorate": "arcs"},
    "Truchet": {"palette": '("#14577a", "#14577a")', "decorate": 'truchet "#f9e9cb"'},
    "Straps": {"palette": "ocean", "decorate": "straps"},
    "Lattice": {"palette": "(white, white)", "background": "white", "decorate": 'dots "#b8482f"'},
    "Blueprint": {"palette": '("#173f73", "#1d4c88")', "stroke": "white", "background": '"#173f73"'},
    "Lines only": {"palette": "(none, none)", "stroke": "black", "background": "white"},
}


def statements_of_look(name: str) -> list[str]:
    if name not in LOOKS:
        raise RhombError(f"there is no look called {name[:40]}", suggestion(name, LOOKS))
    return [f"{key} = {value}" for key, value in LOOKS[name].items()]
