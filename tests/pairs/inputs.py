"""What the sweep combines: a rule of each sort, and each key and option with a value that should change something."""

from typing import NamedTuple

VIEWS = ("net", "signed", "lines", "parts")
PICTURES = ("pdf", "png", "svg", "dxf")
MADE = (*PICTURES, "stl")
FORMATS = (*MADE, "json", "npz", "csv", "xyz", "geojson", "obj")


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
    "finished": Sort("hat", "hat", 9, 3, (83.2, 24.1)),
    "tilted": Sort("pinwheel", "triangle", 4, 5, (22.9, 20.3)),
    "corners on sides": Sort("chair", "chair", 6, 6, (17.3, 15.6), "tile chair"),
    "sliding corners": Sort("golden-triangle", "large", 3.5, 13, (9.1, 9.2)),
    "blocks": Sort("thue-morse-2d", "a", 3.5, 5, (14.7, 17.2)),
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


def each(name, *values):
    return [Input(name, value if name.startswith("--") or "{tile}" in value else f"= {value}") for value in values]


INPUTS = [
    *each("name", '"A <b> & (c)"'),
    *each("start", "plane"),
    *each("generations", "{generations}"),
    *each("crop", "rect {diameter} {radius}", "polygon ((0, 0), ({diameter}, 0), ({radius}, 2), (1, {diameter}))"),
    *each("center", "{center}"),
    *each("seed", "5"),
    *each("border", "clip", "inside", "solid"),
    *each("rotate", "25"),
    *each("wrap", "yes"),
    *each("vertices", "corners"),
    *each("palette", "forest", "(teal, gold, plum)"),
    *each("color", "{tile} = tomato"),
    *each("color_by", "map", "ancestor 1", "orientation", "handedness"),
    *each("stroke", "0.07 indigo"),
    *each("background", "lavender"),
    *each("decorate", "arrows", "arcs", "labels", "truchet", "straps"),
    *each("outlines", "1"),
    *each("sides", "jigsaw"),
    *each("side", "((0, 0), (0.4, 0.04), (0.6, -0.04), (1, 0))"),
    *each("motif", '{tile} {{ path "M 0 0 L 2 0.6 L 0.3 1 Z" fill navy }}'),
    *each("merge", "1"),
    *each("flip", "yes"),
    *each("gap", "0.06"),
    *each("--page", "A4"),
    *each("--margin", "4mm"),
    *each("--edge-length", "6mm"),
    *each("--size", "300", "320x200"),
    *each("--dpi", "40"),
    *each("--allowance", "0.4mm"),
    *each("--thickness", "5mm"),
    *each("--motif", "drawing.svg"),
    *each("--image", "photo.png"),
    *each("--wall", "0.5mm"),
    *each("--frame", "7mm"),
    *each("--table", "tiles"),
    Input("--resolve"),
]


class Refusal(NamedTuple):
    """Two things that do not go together, each by the start of how it is written, and what the error says."""

    one: str
    other: str
    message: str


REFUSALS = [
    Refusal("--size", "--dpi", "give only one"),
    Refusal("--size 320x200", "--page", "both set the shape"),
    Refusal("wrap", "start", "cannot be wrapped"),
    *(Refusal("wrap", sort, "cannot be wrapped") for sort in ("rhombs", "finished", "tilted", "sliding corners")),
    *(Refusal(key, "multigrid", "needs a substitution") for key in ("merge", "color_by = ancestor")),
    *(Refusal(key, "signed", "whole tiles") for key in ("merge", "color_by = map", "side")),
]

# Pairs in which the first asks for just what the second gives already, so that there is nothing to warn of.
REDUNDANT = [
    ("start = plane", "multigrid"),
    ("decorate = labels", "--view parts"),
    ("color_by = ancestor 1", "merge = 1"),
]
