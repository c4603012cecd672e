"""A rule drawn as papers draw it: prototiles beside their supertiles, edge curves, and worms."""

from __future__ import annotations

import itertools
from collections.abc import Sequence

import attrs
import numpy as np

from rhomblang.analysis.coverage import edge_loops
from rhomblang.compiler.paper_rules import VARIANTS, paper_rule, shortest_period
from rhomblang.drawing.decorations import chevrons
from rhomblang.drawing.figures.panels import INK, IVORY, Panel, compose, line, tints
from rhomblang.drawing.figures.supertiles import supertile_row
from rhomblang.drawing.layers import net_marks
from rhomblang.drawing.page import Layout, Page
from rhomblang.drawing.pen import Pen, palette_of
from rhomblang.drawing.picture import Label, Mark, Paths, Picture
from rhomblang.engine.descent import Descent
from rhomblang.engine.outline import edge_curve
from rhomblang.engine.system import TileSystem
from rhomblang.engine.tile_shapes import Shapes
from rhomblang.engine.tileset import Facts, ListedTiles
from rhomblang.errors import LimitError, RhombError, counted, spoken
from rhomblang.model.boundary import placed_children
from rhomblang.model.placed import Placed
from rhomblang.model.settings import Settings, Style
from rhomblang.model.substitution import PaperForm, Substitution
from rhomblang.model.vector_substitution import Shaped
from rhomblang.resolving.net import Net

MAX_SHEET_TILES = 300_000
MAX_PANELS = 800
_LOOP = "#e0457b"
# Arrows on more children than this are too small to read.
_MOST_ARROWED = 40


@attrs.frozen
class Request:
    """`kinds` are the prototiles to show. `generations` is None to let the sheet choose."""

    kinds: Sequence[int]
    generations: int | None = None
    variants: bool = False
    edges: str | None = None
    worms: bool = False
    labels: bool = False
    outline: bool = False


def default_kinds(rule: Substitution, negative: bool = False) -> list[int]:
    """Negative prototiles are left out unless asked for, since they are the positive ones over again."""
    first_phase = len(rule.prototiles) // len(rule.paper.schedule) if rule.paper else len(rule.prototiles)
    first_phase = min(first_phase, sum(not rule.prototiles[kind].mirrored for kind in rule.kinds))
    return [kind for kind in range(first_phase) if (negative or rule.area(kind) >= 0) and rule.in_subset(kind)]


def draw_sheet(rule: Substitution, settings: Settings, request: Request, layout: Layout) -> Picture:
    if request.edges and rule.is_stone:
        raise RhombError("straight tiles have no edge curve", "leave out --edges")
    if request.edges:
        rows = _edge_rows(rule, request.edges == "all", 3 if request.generations is None else request.generations)
        return compose(settings.name, rows, layout, IVORY)
    if request.worms:
        if rule.paper is None or rule.paper.whole:
            raise RhombError("--worms needs a rule on the paper's grid", 'for `whole`, add --set "dissection = grid"')
        return compose(settings.name, _worm_rows(_Artist(rule, settings.style), settings.start.kind), layout)
    widest = max(rule.dissections.tally(kind).total() for kind in rule.kinds)
    longest = max(len(edge.steps) for edge in rule.edges)
    generations = request.generations
    if generations is None:
        generations = 2 if request.variants or widest < 18 else 1
    _refuse_above(len(request.kinds) * (generations + 1 + 3 * request.variants), MAX_PANELS, "panels")
    work = sum(widest**generations + len(rule.prototiles[kind].sides) * longest**generations for kind in request.kinds)
    _refuse_above(work * (4 if request.variants else 1), MAX_SHEET_TILES, "tiles and steps")
    if isinstance(rule, Shaped) and not request.variants:
        if request.generations is None and widest < 5:
            generations = 3 if rule.inflation > 1.5 else 4
        rows = [
            supertile_row(rule, settings, k, range(generations + 1), request.labels, request.outline)
            for k in request.kinds
        ]
        return compose(settings.name, rows, layout, IVORY)
    if not request.variants:
        artist = _Artist(rule, settings.style, request.labels, request.outline)
        return compose(
            settings.name, [[artist.supertile(k, g) for g in range(generations + 1)] for k in request.kinds], layout
        )
    artists = {variant: _Artist(_varied(rule, variant, "--variants"), settings.style) for variant in VARIANTS}
    rows = []
    for s in (rule.prototiles[kind].angle(rule.n) for kind in request.kinds):
        firsts = [artists["a"].supertile(s, g) for g in range(min(generations, 2))]
        rows.append(
            firsts + [artist.supertile(s, generations)._replace(caption=f"{v})") for v, artist in artists.items()]
        )
    return compose(f"{settings.name}: the four variants at generation {generations}", rows, layout)


def _refuse_above(count: int, limit: int, what: str) -> None:
    if count > limit:
        message = f"this sheet would have up to {spoken(count)} {what}, over the limit of {limit:,}"
        raise LimitError(message, "use a smaller -g, or fewer --tiles")


def _varied(rule: Substitution, schedule: str, option: str) -> Substitution:
    """The same edge on the grid, with all prototiles, so that T_s is number s."""
    if rule.paper is None:
        raise RhombError(f"{option} needs a rule in the paper's form", "this one has named tiles")
    return paper_rule(rule.n, rule.halves, PaperForm(rule.paper.steps, shortest_period(schedule)), "all", {})


class _Artist:
    """Draws the supertiles of one rule, in colours that are the same in every panel."""

    def __init__(self, rule: Substitution, style: Style, labels: bool = False, outline: bool = False) -> None:
        self.rule, self.labels, self.outline = rule, labels, outline
        kinds = [kind for kind in range(len(rule.prototiles)) if rule.canonical(kind).kind == kind]
        self.shapes = [Shapes(rule.ruler(), rule.prototiles, kinds, rule.halves and odd) for odd in (False, True)]
        colors = tints(palette_of(style).colors, len(self.shapes[0].labels))
        self.style = Style(colors, (*style.colors, ("negative", "#ffffff")), stroke_color=INK)
        self.system = TileSystem(rule, kinds, cancels=True, children=0)
        self.span = max(self.shapes[0].diameter, 2) + 0.6

    def unit(self, generations: int) -> float:
        """A prototile is drawn to the scale of its first supertile, unless that would make it tiny."""
        return self.span * (self.rule.inflation**generations if generations else min(self.rule.inflation, 2.2)) * 0.8

    def net(self, tiles: Placed, generations: int) -> list[Mark]:
        shapes = self.shapes[generations % 2]
        facts = Facts("", self.rule.n, generations, self.rule.inflation, np.zeros((self.rule.ring.degree, 1), int))
        side = 1.6 * self.unit(generations)
        pen = Pen(self.style, shapes, Page(side, side, 1, 0j, 1))
        return net_marks(Net(ListedTiles(facts, shapes, shapes.merged(tiles))), pen)[0]

    def supertile(self, kind: int, generations: int) -> Panel:
        rule, tile, unit = self.rule, self.rule.prototiles[kind], self.unit(generations)
        upright = rule.ring.units[-tile.sides[0].direction]
        corners = rule.corners(kind) * upright * rule.inflation**generations
        ends = zip(tile.sides, corners, np.roll(corners, -1), strict=True)
        lines = []
        for side, tail, head in ends:
            tail, head = (head, tail) if side.primed else (tail, head)
            curve = edge_curve(rule, side.edge, generations)
            lines.append(
                line(tail + curve * (head - tail) / abs(head - tail), "outline", min(unit / 110, 0.08 + unit / 600))
            )
        labels: list[Label] = []
        if generations == 0:
            lines.append(line(chevrons(corners, tile.sides, rule.undirected, unit / 2.6), "arrows", unit / 130))
        if generations == 1:
            marks, labels = self.children(placed_children(rule, rule.dissections[kind]), upright)
            lines = marks + lines
        if self.outline:
            fills = [line(np.append(corners, corners[0]), "chords", unit / 200, "#ffffff")]
        else:
            descent = Descent(self.system, self.system.start(kind, 1, generations), generations)
            fills = self.net(descent.finished().items, generations)
        name = tile.label if rule.paper else tile.name
        return Panel([fills, lines], f"generation {generations}" if generations else name, unit, labels)

    def children(self, children: Placed, upright: complex) -> tuple[list[Mark], list[Label]]:
        """Flat children as lines, negative ones as white outlines, and arrows or names."""
        rule, unit = self.rule, self.unit(1)
        marks: list[Mark] = []
        labels: list[Label] = []
        turn = upright * rule.halves_turn(1)
        for code, at in zip(children.code.tolist(), rule.ring.floats(children.at).tolist(), strict=True):
            kind = code // rule.order
            if self.outline or (len(children) > 4 * _MOST_ARROWED and rule.prototiles[kind].twin is None):
                continue
            corners = (at + rule.corners(kind) * rule.ring.units[code % rule.order]) * turn
            if not rule.area(kind):
                marks.append(line(corners, "flat", min(unit / 110, 0.1)))
            elif rule.area(kind) < 0:
                marks.append(line(np.append(corners, corners[0]), "subtracted", min(unit / 250, 0.04), "#ffffff"))
            if self.labels:
                labels.append(Label(rule.prototiles[kind].label, complex(corners.mean()), 0.22))
            elif len(children) <= _MOST_ARROWED and rule.area(kind) >= 0:
                arrows = chevrons(corners, rule.prototiles[kind].sides, rule.undirected, min(unit / 3.6, 1.3))
                marks.append(line(arrows, "arrows", min(unit / 150, 0.05)))
        return marks, labels


def _worm_rows(artist: _Artist, kind: int) -> list[list[Panel]]:
    rule = artist.rule
    assert rule.paper is not None
    count = len(rule.paper.steps)
    _refuse_above(count**3 // 2, MAX_SHEET_TILES, "tiles")
    children = placed_children(rule, rule.dissections[kind])
    curve = edge_curve(rule, rule.prototiles[kind].sides[0].edge, 1)
    shifts = curve * rule.ring.units[rule.prototiles[kind].angle(rule.n)]
    unit = artist.unit(1) * 0.75
    rows = []
    for worms in range(1, count + 1):
        built = children[np.arange(len(children)) % count < worms]
        sides = [line(curve + shifts[place], "outline", unit / 110) for place in (0, worms)]
        caption = counted(worms, "worm")
        rows.append([Panel([artist.net(artist.system.canonical(built), 1), sides], caption, unit)])
    return rows


def _edge_rows(rule: Substitution, every_shape: bool, generations: int) -> list[list[Panel]]:
    """The last generation's variant sets only arrows, so generation g has 4^(g−1) shapes."""
    steps = max(len(edge.steps) for edge in rule.edges) ** generations
    if every_shape:
        _refuse_above(4**generations // 3, MAX_PANELS, "panels")
        curves = [
            (_varied(rule, "".join(letters) or "a", "--edges all"), 0, g, " ".join(letters) or "the edge")
            for g in range(1, generations + 1)
            for letters in itertools.product(VARIANTS, repeat=g - 1)
        ]
    else:
        edges = [0] if rule.paper else [e for e, edge in enumerate(rule.edges) if edge.steps and "~" not in edge.name]
        curves = [
            (rule, edge, g, ("" if rule.paper else f"{rule.edges[edge].name}, ") + f"generation {g}")
            for edge in edges
            for g in range(1, generations + 1)
        ]
    _refuse_above(steps * (len(curves) if every_shape else len(rule.edges)), MAX_SHEET_TILES, "steps")
    if not curves:
        raise RhombError("there is no edge curve at generation 0", "use -g 1 or more")
    panels = []
    for varied, edge, generation, caption in curves:
        points, loops = edge_curve(varied, edge, generation), edge_loops(varied, edge, generation)
        unit = max(rule.inflation**generation, float(np.abs(points).max()) if isinstance(rule, Shaped) else 0)
        marks = [
            line(points[[0, -1]], "chord", unit / 300, "#a9aeb6"),
            line(points, "edge", min(unit / 90, 0.2 + unit / 500)),
        ]
        filled = [Mark(Paths.of_polygons(loops), "loop", _LOOP)]
        panels.append(Panel([filled, marks], f"{caption}: a loop" if len(loops) else caption, unit))
    if not every_shape:
        return [[panel] for panel in panels]
    return [panels[:1], *(panels[start : start + 4] for start in range(1, len(panels), 4))]
