"""Truchet curves and straps, judged on the lines that ezdxf reads, and on the pixels of a picture."""

import itertools

import numpy as np
import pytest
import shapely
from scipy import ndimage, spatial

from rhomblang.drawing.making.cut_patterns import cut_patterns
from rhomblang.drawing.ornament.ports import Ports
from rhomblang.drawing.ornament.straps import crossings_of, port_crossings, strap_lines
from tests.support.cases import exhaustive_beyond
from tests.support.patches import rule
from tests.support.reading import dxf_lines, dxf_polygons
from tests.support.running import pixels

# Rhombs, concave tiles, triangles, and tiles with corners on their sides.
RULES = {"penrose": 4, "kite-dart": 4, "hat": 1, "spectre": 2, "chair": 2, "pinwheel": 3, "girih-darb-i-imam": 1}
RULES |= {"sphinx": 2, "table": 3}
# Corners fall on the sides of these in too many places for one pattern to serve every tile.
MUCH_CUT = ["golden-triangle", "octagonal-1225", "danzer-7-a", "danzer-7-b", "pythagoras-3-1", "fibonacci-castle"]
MUCH_CUT += ["fibonacci-island", "fibonacci-product-variant", "golden-trapezoid", "dense-8-fold", "pythia-3-1"]
MUCH_CUT += ["sadun-1-2", "sadun-2-1"]


def grown(name, decorate):
    if name in RULES:
        return rule(name).grow(RULES[name], crop="none", outlines=0, decorate=decorate)
    radius = 6 * shapely.area(rule(name).grow().polygons()).mean() ** 0.5
    return rule(name, generations=None).grow(crop=("disc", radius), border="touch", outlines=0, decorate=decorate)


@pytest.mark.parametrize("name", exhaustive_beyond({"penrose", "hat", "pinwheel", MUCH_CUT[0]}, [*RULES, *MUCH_CUT]))
@pytest.mark.parametrize("decorate", ["truchet", "straps 54", "straps 30", "arcs"])
def test_no_strand_ends_loose(name, decorate):
    grown(name, decorate).save("a.dxf", edge_length=10)
    lines = dxf_lines("a.dxf", decorate.split()[0])
    inside = shapely.union_all(shapely.buffer(dxf_polygons("a.dxf"), 0.01, join_style="mitre")).buffer(-0.1)
    ends = shapely.get_coordinates([shapely.get_point(lines, 0), shapely.get_point(lines, -1)])
    meeting = spatial.KDTree(ends).query_ball_point(ends, 0.01, return_length=True)[shapely.contains_xy(inside, ends)]
    # Arcs fork in a tile that has an odd number of stretches.
    allowed = {"truchet": {2}, "arcs": {2, 3, 4}}.get(decorate, {4})
    assert len(meeting) > 20 and set(meeting) <= allowed
    if decorate == "truchet":
        one, other = shapely.STRtree(lines).query(lines, "intersects")
        crossings = shapely.intersection(lines[one[one < other]], lines[other[one < other]])
        assert spatial.KDTree(ends).query(shapely.get_coordinates(crossings))[0].max() < 0.01


@pytest.mark.parametrize("name", RULES)
def test_straps_go_over_and_under_in_turn(name):
    patch = grown(name, "straps 54")._data
    for pattern in cut_patterns(patch).by_number.values():
        ports = Ports.of(patch.shapes, pattern)
        lines = strap_lines(ports, np.radians(54))
        crossings = [*port_crossings(ports, np.radians(54)), *crossings_of(lines)]
        for line in lines:
            path = shapely.LineString(np.column_stack([line.real, line.imag]))
            met = []
            for point, over, _ in crossings:
                if path.distance(spot := shapely.Point(point.real, point.imag)) < 1e-7:
                    near = [point + sign * 1e-4 * over for sign in (1, -1)]
                    on_top = min(path.distance(shapely.Point(z.real, z.imag)) for z in near) < 1e-7
                    met.append((path.project(spot), on_top))
            # A strap goes straight on through a port, so each port is one crossing, the same from both its tiles.
            tops = [on_top for _, on_top in sorted(met)]
            assert len(tops) >= 2 and all(one != other for one, other in itertools.pairwise(tops))


def test_in_a_picture_each_piece_of_a_strap_passes_over_one_crossing():
    squares = rule("n = 2; edge = (0, 0); start = tile T1").grow(3, decorate="straps 45 0.2 #ff0000", color_by="type")
    squares.save("a.png", size=900)
    image = pixels("a.png")
    pieces, _ = ndimage.label((image[..., 0] > 220) & (image[..., 1] < 40))
    sizes = np.bincount(pieces.ravel())[np.unique(pieces[300:600, 300:600])[1:]]
    assert len(sizes) > 20 and sizes.max() < 1.1 * sizes.min()


@pytest.mark.parametrize(("name", "decorate"), [("hat", "straps"), ("chair", "truchet")])
def test_strands_stand_out_from_most_of_their_tiles(name, decorate):
    lightness = []
    for keys in ({"decorate": "none", "stroke": "none"}, {"decorate": decorate}):
        rule(name).grow(crop="rect 12 12", border="clip", outlines=0, **keys).save("a.png", size=600, margin=0)
        lightness.append(pixels("a.png")[..., :3] @ [0.2126, 0.7152, 0.0722])
    change = np.abs(lightness[0] - lightness[1])
    assert np.median(change[change > 2]) > 75
