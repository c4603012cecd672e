"""What the sweep combines: a rule of each sort, and every key and option of the product's own tables.

Each takes the value of its example, unless it is given others here. The keys that define a rule vary with its sort.
"""

from typing import NamedTuple

from rhomblang.compiler.keys.table import SETTING_KEYS
from rhomblang.formats.options import OPTIONS, Takes
from rhomblang.formats.table import FORMATS

MADE = [extension for extension, format_ in FORMATS.items() if format_.is_made]


class Sort(NamedTuple):
    """A shipped rule, one of its types, and the radius of a disc that holds some dozens of its tiles.

    `generations` are more than that disc needs, and they still cover it at `center`.
    """

    name: str
    tile: str
    radius: float
    generations: int
    center: tuple[float, float]
    start: str = ""


SORTS = {
    "rhombs": Sort("penrose", "thick", 4, 7, (5.3, 2.1)),
    "finished": Sort("hat", "hat", 9, 4, (83.2, 24.1)),
    "tilted": Sort("pinwheel", "triangle", 4, 5, (22.9, 20.3)),
    "corners on sides": Sort("chair", "chair", 6, 6, (17.3, 15.6), "tile chair"),
    "sliding corners": Sort("golden-triangle", "large", 3.5, 13, (9.1, 9.2)),
    "blocks": Sort("thue-morse-2d", "a", 3.5, 5, (14.7, 17.2)),
    "chance": Sort("random-table", "domino", 4, 5, (22.9, 15.3)),
    "signed": Sort("full-dent", "T2", 3, 8, (14.4, 18.7), "tile 2"),
    "multigrid": Sort("penrose-approximant", "T2", 4, 2, (20.3, 11.1)),
}


class Input(NamedTuple):
    """A key or an option, and its value. That may name a field of the sort, or the `diameter` of its disc."""

    name: str
    value: str = ""

    def arguments(self, sort):
        value = self.value.format(**sort._asdict(), diameter=2 * sort.radius)
        if self.name.startswith("--"):
            return [self.name, value] if value else [self.name]
        return ["--set", f"{self.name} {value}"]

    def __str__(self):
        return f"{self.name} {self.value}"


# These stand for the example where that suits only some rules, or where a key has several values that differ in kind.
VALUES = {
    "name": ['= "A <b> & (c)"'],
    "start": ["= plane"],
    "generations": ["= {generations}"],
    "crop": ["= rect {diameter} {radius}", "= polygon ((0, 0), ({diameter}, 0), ({radius}, 2), (1, {diameter}))"],
    "center": ["= {center}"],
    "seed": ["= 5"],
    "border": ["= clip", "= inside", "= solid"],
    "rotate": ["= 25"],
    "palette": ["= forest", "= (teal, gold, plum)"],
    "color": ["{tile} = tomato"],
    "color_by": ["= map", "= ancestor 1", "= orientation", "= handedness"],
    "stroke": ["= 0.07 indigo"],
    "background": ["= lavender"],
    "decorate": ["= arrows", "= arcs", "= labels", "= truchet", "= straps", "= bars, dots 0.2"],
    "height_by": ["= color", "= random", "= roof"],
    "outlines": ["= 1"],
    "side": ["= ((0, 0), (0.4, 0.04), (0.6, -0.04), (1, 0))"],
    "merge": ["= 1", "= 2 by chance"],
    "shuffle": ["= 3"],
    "gap": ["= 0.06"],
    "motif": ['{tile} {{ path "M 0 0 L 2 0.6 L 0.3 1 Z" fill navy }}'],
    "--size": ["300", "320x200"],
}
EXAMPLES = {key.name: key.example.removeprefix(key.name).strip() for key in SETTING_KEYS}
EXAMPLES |= {
    f"--{name.replace('_', '-')}": option.example
    for name, option in OPTIONS.items()
    # Every request has a view, and only a program can give a value for each tile.
    if name != "view" and option.takes is not Takes.VALUES
}
INPUTS = [Input(name, value) for name, example in EXAMPLES.items() for value in VALUES.get(name, [example])]


class Refusal(NamedTuple):
    """Two things that do not go together, each by the start of how it is written, and what the error says."""

    one: str
    other: str
    message: str
    format: str = "png"


REFUSALS = [
    Refusal("--size", "--dpi", "give only one"),
    Refusal("--size 320x200", "--page", "both set the shape"),
    Refusal("wrap", "start", "cannot be wrapped"),
    *(Refusal("wrap", sort, "cannot be wrapped") for sort in ("rhombs", "finished", "tilted", "sliding corners")),
    *(Refusal(key, "multigrid", "needs a substitution") for key in ("merge", "color_by = ancestor")),
    *(Refusal(key, "signed", "whole tiles") for key in ("merge", "color_by = map", "side")),
    *(Refusal("height_by = roof", own, "has no roof", "stl") for own in {"merge", *SORTS} - {"rhombs", "multigrid"}),
    *(Refusal("shuffle", sort, "needs whole rhombs") for sort in set(SORTS) - {"rhombs", "multigrid", "blocks"}),
    *(Refusal("shuffle", key, "breaks them up") for key in ("merge", "color_by = ancestor")),
    Refusal("wrap", "--crop-to", "cannot be cropped to a drawing"),
]

# Rows in which the first asks for just what the others give already, so that there is nothing to warn of.
REDUNDANT = [
    ("start = plane", "multigrid"),
    ("decorate = labels", "--view parts"),
    ("color_by = ancestor 1", "merge = 1"),
    # For solid parts a page is only a bound on the width, and a few parts keep within it anyway.
    *(("--page A5", "--view parts", solid) for solid in (".stl", ".3mf", ".glb")),
    # A named palette asks for a photograph's true colours, which a rule with no list of its own gives already.
    *(("palette = forest", "--image photo.png", solid) for solid in (".stl", ".3mf", ".glb")),
    ("generations = {generations}", "wrap = yes", "corners on sides"),
    ("generations = {generations}", "--crop-to shape.svg", "corners on sides"),
    ("generations = {generations}", "center = {center}", "tilted"),
    # Squares cannot flip, and `shuffle` gets the warning for that.
    ("random = 7", "shuffle = 3", "blocks"),
]
