"""A rule drawn as papers draw it: prototiles beside their supertiles, edge curves, and worms."""

from __future__ import annotations

import itertools
from collections.abc import Sequence

import attrs
import numpy as np

from rhomblang.analysis.coverage import edge_loops
from rhomblang.compiler.rules.paper import paper_rule, shortest_period
from rhomblang.drawing.figures.panels import IVORY, Panel, compose, line
from rhomblang.drawing.figures.supertiles import SupertilePainter
from rhomblang.drawing.page import Layout
from rhomblang.drawing.picture import Mark, Paths, Picture
from rhomblang.engine.planning.substitutions import plan_patch
from rhomblang.engine.supertiles.outline import edge_curve
from rhomblang.engine.tiles.tileset import ListedTiles
from rhomblang.errors import LimitError, RhombError, counted, spoken
from rhomblang.model.rules.boundary import placed_children
from rhomblang.model.rules.substitution import VARIANTS, PaperForm, Substitution
from rhomblang.model.settings import Settings, Start

MAX_SHEET_TILES = 300_000
MAX_PANELS = 800
_BLOCKS_IN_A_ROW = 5
_LOOP = "#e0457b"


@attrs.frozen(kw_only=True)
class Request:
    """`kinds` are the prototiles to show. `generations` is None to let the sheet choose."""

    kinds: Sequence[int]
    generations: int | None = None
    variants: bool = False
    edges: str | None = None
    worms: bool = False
    labels: bool = False
    outline: bool = False


def default_kinds(rule: Substitution, *, negative: bool = False) -> list[int]:
    """List the prototiles that a sheet shows.

    Negative prototiles are left out unless asked for, since they are the positive ones over again.
    """
    first_phase = len(rule.prototiles) // len(rule.paper.schedule) if rule.paper else len(rule.prototiles)
    first_phase = min(first_phase, len(rule.written_kinds))
    return [kind for kind in range(first_phase) if (negative or rule.area(kind) >= 0) and rule.in_subset(kind)]


def draw_sheet(rule: Substitution, settings: Settings, request: Request, layout: Layout) -> Picture:
    if request.edges and rule.is_stone:
        raise RhombError("the sides of plain tiles have no edge curve", "leave out --edges")
    if request.edges:
        rows = _edge_rows(rule, request.edges == "all", 3 if request.generations is None else request.generations)
        return compose(settings.name, rows, layout, IVORY)
    if request.worms:
        if rule.paper is None or rule.paper.whole:
            raise RhombError("--worms needs a rule on the paper's grid", 'for `whole`, add --set "dissection = grid"')
        return compose(settings.name, _worm_rows(SupertilePainter(rule, settings.style), settings.start.kind), layout)
    widest = max(rule.dissections.tally(kind).total() for kind in rule.kinds)
    longest = max(len(edge.steps) for edge in rule.edges)
    generations = request.generations
    if generations is None:
        generations = 2 if request.variants or widest < 18 else 1
        if widest < 5 and not rule.paper:
            generations = 3 if rule.inflation > 1.5 else 4
    _refuse_above(len(request.kinds) * (generations + 1 + 3 * request.variants), MAX_PANELS, "panels")
    work = sum(widest**generations + len(rule.prototiles[kind].sides) * longest**generations for kind in request.kinds)
    _refuse_above(work * (4 if request.variants else 1), MAX_SHEET_TILES, "tiles and steps")
    if not request.variants:
        painter = SupertilePainter(rule, settings.style, labels=request.labels, outline=request.outline)
        rows = [[painter.supertile(kind, g) for g in range(generations + 1)] for kind in request.kinds]
        if rule.is_random and generations and not request.outline:
            rows = _with_every_block(rule, settings, request, rows)
        return compose(settings.name, rows, layout, painter.background)
    painters = {v: SupertilePainter(_varied(rule, v, "--variants"), settings.style) for v in VARIANTS}
    rows = []
    for s in (rule.prototiles[kind].angle(rule.n) for kind in request.kinds):
        firsts = [painters["a"].supertile(s, g) for g in range(min(generations, 2))]
        rows.append(
            firsts + [painter.supertile(s, generations)._replace(caption=f"{v})") for v, painter in painters.items()]
        )
    return compose(f"{settings.name}: the four variants at generation {generations}", rows, layout)


def _with_every_block(
    rule: Substitution, settings: Settings, request: Request, rows: list[list[Panel]]
) -> list[list[Panel]]:
    """Put all a tile's blocks in the place of its first generation. Later generations are drawn at random."""
    _refuse_above(len(rule.by_block) * len(request.kinds), MAX_PANELS, "panels")
    painters = [SupertilePainter(fixed, settings.style, labels=request.labels) for fixed in rule.by_block]
    spread = []
    for kind, (tile, _, *later) in zip(request.kinds, rows, strict=True):
        weights = rule.weights(kind)
        blocks = [
            painter.supertile(kind, 1)._replace(caption=f"chance {weight / sum(weights)}")
            for painter, weight in zip(painters, weights, strict=False)
        ]
        spread += [
            [tile, *blocks[start : start + _BLOCKS_IN_A_ROW]] for start in range(0, len(blocks), _BLOCKS_IN_A_ROW)
        ]
        spread += [[tile, *later]] if later else []
    return spread


def _refuse_above(count: int, limit: int, what: str) -> None:
    if count > limit:
        message = f"this sheet would have up to {spoken(count)} {what}, over the limit of {limit:,}"
        raise LimitError(message, "use a smaller -g, or fewer --tiles")


def _varied(rule: Substitution, schedule: str, option: str) -> Substitution:
    """Return the same edge on the grid, with all prototiles, so that T_s is number s."""
    if rule.paper is None:
        raise RhombError(f"{option} needs a rule in the paper's form", "this one has named tiles")
    return paper_rule(rule.n, rule.halves, PaperForm(rule.paper.steps, shortest_period(schedule)), "all", {})


def _worm_rows(painter: SupertilePainter, kind: int) -> list[list[Panel]]:
    rule = painter.rule
    assert rule.paper is not None
    count = len(rule.paper.steps)
    _refuse_above(count**3 // 2, MAX_SHEET_TILES, "tiles")
    whole = plan_patch(rule, Settings("", Start(kind), 1))[0]
    children = placed_children(rule, rule.dissections[kind])
    curve = edge_curve(rule, rule.prototiles[kind].sides[0].edge, 1)
    shifts = curve * rule.space.units[rule.prototiles[kind].angle(rule.n)]
    unit = painter.unit(1) * 0.75
    rows = []
    for worms in range(1, count + 1):
        built = whole.plan.hierarchy.tiles.canonical(children[np.arange(len(children)) % count < worms])
        tiles = ListedTiles(whole.facts, whole.shapes, whole.shapes.merged(built))
        sides = [line(curve + shifts[place], "outline", unit / 110) for place in (0, worms)]
        rows.append([Panel([painter.net(tiles), sides], counted(worms, "worm"), unit)])
    return rows


def _edge_rows(rule: Substitution, every_shape: bool, generations: int) -> list[list[Panel]]:
    """Draw the edge's curves. The last generation's variant sets only arrows, so generation g has 4^(g−1) shapes."""
    steps = max(len(edge.steps) for edge in rule.edges) ** generations
    if every_shape:
        _refuse_above(4**generations // 3, MAX_PANELS, "panels")
        curves = []
        for g in range(1, generations + 1):
            for letters in itertools.product(VARIANTS, repeat=g - 1):
                varied = _varied(rule, "".join(letters) or "a", "--edges all")
                curves.append((varied, 0, g, " ".join(letters) or "the edge"))
    else:
        edges = [0] if rule.paper else [edge for edge in rule.typed_edges if not rule.edges[edge].mirrored]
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
        points = edge_curve(varied, edge, generation)
        loops = edge_loops(varied, edge, generation)
        unit = max(rule.inflation**generation, float(np.abs(points).max()) if not rule.unit_edges else 0)
        marks = [
            line(points[[0, -1]], "chord", unit / 300, "#a9aeb6"),
            line(points, "edge", min(unit / 90, 0.2 + unit / 500)),
        ]
        filled = [Mark(Paths.of_polygons(loops), "loop", _LOOP)]
        panels.append(Panel([filled, marks], f"{caption}: a loop" if len(loops) else caption, unit))
    if not every_shape:
        return [[panel] for panel in panels]
    return [panels[:1], *(panels[start : start + 4] for start in range(1, len(panels), 4))]
