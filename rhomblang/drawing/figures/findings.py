"""What `check` found, drawn on the outline."""

from __future__ import annotations

import numpy as np

from rhomblang.analysis.check import Report
from rhomblang.analysis.coverage import edge_loops
from rhomblang.drawing.figures.panels import INK, Panel, compose
from rhomblang.drawing.page import Layout
from rhomblang.drawing.picture import Label, Mark, Paths, Picture
from rhomblang.engine.supertiles.outline import edge_curve
from rhomblang.engine.windows.box import Box
from rhomblang.model.rules.substitution import Substitution

_LEGEND = {
    "one layer": "#9dc0d8",
    "negative": "#ffffff",
    "overlap": "#d1402f",
    "negative overlap": "#6b3fa0",
    "gap": "#f0b94d",
}
_MOST_CIRCLED = 60


def draw_findings(rule: Substitution, report: Report, layout: Layout) -> Picture:
    outline, faces, counts, findings = report.coverage
    size = Box.around(outline.tails).size
    unit = max(size.real, size.imag) / 3
    selections = (counts == 1, counts == -1, counts > 1, counts < -1, counts == 0)
    fills = [
        Mark(Paths.of_polygons(faces[chosen]), name.replace(" ", "-"), color)
        for (name, color), chosen in zip(_LEGEND.items(), selections, strict=True)
    ]
    width = min(unit / 150, 0.15 + unit / 1000)
    lines = [Mark(Paths.rows(np.column_stack(outline[:2]), closed=False), "outline", stroke=INK, width=width)]
    # Overlaps too small to see are circled.
    small = [f.place for f in findings if f.kind == "overlap" and f.area < (unit / 25) ** 2][:_MOST_CIRCLED]
    circles = np.array(small, complex)[:, None] + unit / 14 * np.exp(2j * np.pi * np.arange(40) / 40)
    lines.append(Mark(Paths.rows(circles), "circles", stroke=_LEGEND["overlap"], width=unit / 150))
    row = [Panel([fills, lines], f"generation {report.generations}", unit), _legend()]
    for edge, kind in enumerate(rule.edges):
        if any(finding.edge == kind.spelling for finding in findings):
            points = edge_curve(rule, edge, report.generations)
            loops = Mark(Paths.of_polygons(edge_loops(rule, edge, report.generations)), "loop", _LEGEND["overlap"])
            curve = Mark(Paths.rows(points[None], closed=False), "edge", stroke=INK, width=width)
            row.insert(-1, Panel([[loops], [curve]], f"loops in edge {kind.spelling}", abs(points[-1]) / 1.8))
    return compose(report.headline, [row], layout)


def _legend() -> Panel:
    square = np.array([[0, 1, 1 + 1j, 1j]]) * 0.1
    marks = [
        Mark(Paths.rows(square - 0.16j * i), "legend", color, INK, 0.005) for i, color in enumerate(_LEGEND.values())
    ]
    labels = [Label(name, 0.16 + 0.05j - 0.16j * i, 0.075, left=True) for i, name in enumerate(_LEGEND)]
    # An unpainted line makes space for the text.
    return Panel([marks, [Mark(Paths.rows(np.array([[0j, 0.85]]), closed=False), "space")]], "", 1, labels)
