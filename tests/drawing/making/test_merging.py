"""Merged pieces are counted as what they are, by a plain model in shapely."""

import re
from collections import Counter

import numpy as np
import pytest
import shapely

from tests.support.patches import rule
from tests.support.reading import dxf_polygons
from tests.support.running import cli


def test_a_rooms_merged_pieces_are_counted_whole_and_cut():
    keys = "merge = 1; color_by = type; border = clip"
    said = cli(f"run chair --edge-length 10mm --crop 'rect 300mm 300mm' --set '{keys}' -o a.dxf").stdout
    is_whole = np.isclose(shapely.area(dxf_polygons("a.dxf")), 4 * 3 * 10**2)
    assert "56 whole and 32 cut" in said and is_whole.sum() == 56


def outline_signature(polygon):
    """Its sides and turns from the corner where they are least, which turning does not change and mirroring does."""
    corners = shapely.get_coordinates(shapely.orient_polygons(polygon).exterior) @ [1, 1j]
    sides = np.diff(corners)
    turns = np.angle(np.roll(sides, -1) / sides)
    rows = list(zip(np.abs(sides).round(1).tolist(), turns.round(2).tolist(), strict=True))
    if straight := [place for place, (_, turn) in enumerate(rows) if not turn]:
        return outline_signature(shapely.Polygon(np.delete(np.c_[corners.real, corners.imag][1:], straight, axis=0)))
    return min(tuple(rows[start:] + rows[:start]) for start in range(len(rows)))


@pytest.mark.parametrize(
    ("name", "generations", "levels", "expected"),
    [("pinwheel", 3, 1, [13, 12]), ("chair", 3, 1, [64]), ("sphinx", 3, 1, None), ("table", 3, 2, None)],
)
def test_merged_parts_are_the_congruent_pieces(name, generations, levels, expected):
    patch = rule(name).grow(generations, crop="none", merge=levels, decorate="none", outlines=0)
    patch.save("layout.dxf", edge_length=10)
    report = "\n".join(patch.save("parts.dxf", view="parts", edge_length=10))
    counts = sorted(map(int, re.findall(r"(\d+) × ", report.partition("\n")[0])), reverse=True)
    congruent = Counter(map(outline_signature, dxf_polygons("layout.dxf")))
    assert counts == sorted(congruent.values(), reverse=True) == (expected or counts)


def test_each_merged_part_has_one_name():
    said = cli("run penrose --set 'merge = 2' --view parts -o a.svg").stdout
    assert " or piece" not in said and len(set(re.findall(r"piece of (\d+) tiles", said))) == 3
