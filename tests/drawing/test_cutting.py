import itertools
import re
from pathlib import Path

import ezdxf
import numpy as np
import pytest
import shapely

from tests.support.patches import rule

CASES = {
    "whole": ("penrose", {"crop": "disc 9"}),
    "clipped square": ("penrose", {"crop": "rect 12 9", "border": "clip"}),
    "clipped disc": ("socolar", {"crop": "disc 6", "border": "clip"}),
    "clipped along edges": ("chair", {"crop": "rect 8 7", "border": "clip"}),
    "cut tiles": ("full-dent", {"generations": 4}),
    "cut and clipped": ("harriss", {"generations": 3, "crop": "rect 12 9", "border": "clip"}),
}


def cut(patch):
    report = " ".join(patch.save("cut.dxf", view="lines", edge_length=10, margin=0))
    return report, [np.array(line.get_points("xy")) / 10 for line in ezdxf.readfile("cut.dxf").modelspace()]


@pytest.mark.parametrize("case", CASES)
def test_every_edge_is_cut_exactly_once(case):
    name, keys = CASES[case]
    patch = rule(name).grow(**keys)
    report, strokes = cut(patch)
    segments = np.concatenate([shapely.linestrings(np.stack([s[:-1], s[1:]], axis=1)) for s in strokes])
    middles = shapely.centroid(segments[shapely.length(segments) > 1e-3])
    assert len(shapely.STRtree(segments).query(middles, "dwithin", 1e-5)[0]) == len(middles)

    # Inner lines border two pieces and outer lines one.
    pieces = patch.pieces()[2]
    outer = shapely.union_all(shapely.buffer(pieces, 1e-7, join_style="mitre")).length
    length = shapely.length(segments).sum()
    assert length == pytest.approx((shapely.length(pieces).sum() + outer) / 2, rel=1e-5)
    assert f"cut length {10 * length:,.0f} mm in {len(strokes):,} strokes" in report


def test_strokes_are_as_few_as_can_be_with_little_travel():
    patch = rule("penrose").grow(crop="disc 20")
    report, strokes = cut(patch)
    assert len(strokes) == (patch.degrees % 2).sum() / 2
    travel = sum(np.linalg.norm(after[0] - before[-1]) for before, after in itertools.pairwise(strokes))
    assert travel < 0.35 * len(patch.edges)
    thick, thin = np.bincount(patch.types)
    assert f"{thin:,} × 36° rhomb, {thick:,} × 72° rhomb" in report


def test_svg_lines_are_hairlines_with_no_fill():
    rule("penrose").grow(2).save("cut.svg", view="lines")
    text = Path("cut.svg").read_text(encoding="utf-8")
    assert re.findall(r'(?:fill|stroke-width)="([^"]*)"', text) == ["none", "0.025"]
