"""Ready-made looks, as statements of the language. The studio and the extension for Inkscape both offer them."""

# Each look sets all of these, so that nothing is left over from the one before. None takes a statement out.
_BARE: dict[str, str | None] = dict.fromkeys(
    ("palette", "color_by", "stroke", "background", "decorate", "outlines", "gap")
)

_LOOKS = {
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

# The value of each key, by the name of the look.
LOOKS = {name: _BARE | values for name, values in _LOOKS.items()}
