"""Loops, overlaps, negative regions and gaps at one generation, all found from the outline alone."""

from __future__ import annotations

from typing import NamedTuple

import shapely

from rhomblang.engine.supertiles.hierarchy import Hierarchy
from rhomblang.engine.supertiles.outline import Outline, edge_curve, outline_length, whole_outline
from rhomblang.errors import LimitError, Span, spoken
from rhomblang.model.numbers.columns import Array
from rhomblang.model.numbers.tolerances import TIE_PLACES
from rhomblang.model.rules.substitution import Substitution
from rhomblang.resolving.regions import enclosed, inner_points, regions

MAX_STEPS = 300_000


class Finding(NamedTuple):
    """`kind` is loop, overlap, negative or gap. A loop's place is on its edge, laid along +x from the origin."""

    kind: str
    area: float
    place: complex
    layers: int | None = None
    edge: str | None = None


class Coverage(NamedTuple):
    outline: Outline
    regions: Array
    counts: Array
    findings: list[Finding]

    def areas(self) -> dict[int, float]:
        """Return the area of the regions, by net count. Zero stands for enclosed gaps."""
        sizes = shapely.area(self.regions)
        return {count: float(sizes[self.counts == count].sum()) for count in sorted(set(self.counts.tolist()))}


def edge_loops(rule: Substitution, edge: int, generations: int) -> Array:
    """Return the regions that an edge's curve encloses. Going back along itself encloses nothing."""
    points = edge_curve(rule, edge, generations)
    return enclosed(points[:-1], points[1:])


def _fault_of(net_count: int) -> str:
    if abs(net_count) > 1:
        return "overlap"
    return "negative" if net_count else "gap"


def survey(hierarchy: Hierarchy, generations: int, span: Span | None = None) -> Coverage:
    if (steps := outline_length(hierarchy, generations)) > MAX_STEPS:
        most = sum(outline_length(hierarchy, g) <= MAX_STEPS for g in range(20)) - 1
        message = f"the outline at generation {generations} has {spoken(steps)} steps, over the limit of {MAX_STEPS:,}"
        raise LimitError(message, f"check generation {most} or less: neighbours are proved to fit at all of them", span)
    rule = hierarchy.rule
    outline = whole_outline(hierarchy, generations)
    faces, counts = regions(outline)
    measured = zip(counts.tolist(), shapely.area(faces).tolist(), inner_points(faces).tolist(), strict=True)
    findings = [Finding(_fault_of(count), area, place, count) for count, area, place in measured if count != 1]
    for edge in sorted({side.edge for side in rule.prototiles[hierarchy.start.kind].sides if not rule.is_stone}):
        loops = edge_loops(rule, edge, generations)
        places = zip(shapely.area(loops).tolist(), inner_points(loops).tolist(), strict=True)
        findings += [Finding("loop", area, place, edge=rule.edges[edge].spelling) for area, place in places]
    findings.sort(
        key=lambda f: (
            f.kind,
            -round(f.area, TIE_PLACES),
            round(f.place.real, TIE_PLACES),
            round(f.place.imag, TIE_PLACES),
        )
    )
    return Coverage(outline, faces, counts, findings)
