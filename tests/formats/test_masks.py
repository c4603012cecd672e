"""Masks, as KLayout reads them, and the dots and bars that most of them are for."""

from pathlib import Path

import numpy as np
import pytest
import shapely
from klayout import db

import rhomblang
from tests.pairs.judging import read_svg
from tests.support.patches import rule
from tests.support.running import cli, pixels, share_of


class Mask:
    def __init__(self, patch, **options):
        report = patch.save("a.gds", **options)[-1].partition(": ")[2].replace(" and ", ", ")
        self.layers = {name: int(number) for number, name in (part.split(" for ") for part in report.split(", "))}
        self.layout = db.Layout()
        self.layout.read("a.gds")

    def region(self, name, datatype=0):
        """In nanometres."""
        assert self.layout.dbu == pytest.approx(0.001)
        return db.Region(
            self.layout.top_cell().begin_shapes_rec(self.layout.layer(self.layers[name], datatype))
        ).flatten()

    def middles(self, name):
        return np.array([(own.bbox().center().x, own.bbox().center().y) for own in self.region(name).each()])


def same_points(ours, theirs, within):
    ours = ours - ours.mean(axis=0)
    theirs = theirs - theirs.mean(axis=0)
    return len(ours) == len(theirs) and np.linalg.norm(ours - theirs[:, None], axis=2).min(axis=1).max() < within


def test_bars_lie_on_the_edges_and_dots_on_the_vertices_as_references():
    patch = rule("penrose").grow(crop="disc 6", edge_length="500nm", decorate="bars 80nm 400nm, dots 60nm")
    mask = Mask(patch)
    assert mask.layers == {"thick": 1, "thin": 2, "bars": 3, "dots": 4}
    assert same_points(mask.middles("dots"), 500 * patch.vertices, 2)
    assert same_points(mask.middles("bars"), 500 * patch.vertices[patch.edges].mean(axis=1), 2)
    assert mask.region("bars").area() / len(patch.edges) == pytest.approx(80 * 320 + np.pi * 40**2, rel=0.02)
    assert mask.region("dots").area() / len(patch.vertices) == pytest.approx(np.pi * 30**2, rel=0.02)
    cells = [cell.name.partition("_")[0] for cell in mask.layout.each_cell()]
    assert (cells.count("dots"), cells.count("bars")) == (1, 5)
    areas = np.bincount(patch.types, shapely.area(patch.polygons())) * 500**2
    assert [mask.region(name).area() for name in patch.type_names] == pytest.approx(areas, rel=0.005)


def test_walls_are_one_piece_with_a_hole_for_each_tile():
    patch = rule("penrose").grow(crop="disc 9", edge_length="5um")
    (walls,) = Mask(patch, wall="400nm").region("walls").merged().each()
    assert walls.holes() == len(patch)


def test_mirror_images_have_another_datatype_and_names_stay_text():
    patch = rule("hat").replace(name="ü/\\ $(x)").grow(crop="disc 20", edge_length="1um")
    mask = Mask(patch)
    assert mask.region("hat", 1).count() == patch.mirrored.sum() > 0
    assert mask.region("hat").count() == (~patch.mirrored).sum()


def test_strands_are_turned_and_mirrored_with_their_tiles():
    patch = rule("hat").grow(crop="disc 14", edge_length="1um", decorate="truchet red")
    strands = Mask(patch).region("truchet").merged()
    patch.save("a.png", margin=0, size=1200)
    width, height = np.ptp(patch.vertices, axis=0) * 1000
    assert strands.area() / (width * height) == pytest.approx(share_of(pixels("a.png"), "#ff0000"), rel=0.2)
    # Strands that met no other across a side would be several for each tile.
    assert strands.count() < 2 * len(patch)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("--edge-length 1m", "over the limit of 2,147 mm"),
        ("--edge-length 3nm", "under the limit of 20 nm"),
        ("--edge-length 100nm --set 'decorate = dots 1nm'", "the dots are under the limit of 4 nm"),
        ("--edge-length 100nm --wall 1nm", "under the limit of 4 nm"),
    ],
)
def test_a_mask_that_its_integers_cannot_hold_is_an_error(options, message):
    assert message in cli(f"run penrose --crop 'disc 4' {options} -o a.gds", 2).stderr and not Path("a.gds").exists()


@pytest.mark.parametrize("names", [["arcs", "truchet", "dots", "bars"], ["bars", "dots", "straps", "arrows", "arcs"]])
def test_decorations_are_layers_in_the_order_that_they_are_listed(names):
    own = rule("penrose", decorate=names)
    own.grow(2).save("a.svg")
    assert list(read_svg("a.svg").paths)[2:] == names
    assert rhomblang.loads(str(own)) == own


def test_sizes_and_colours_of_decorations_are_printed_as_they_were_read():
    own = rule("n = 2; edge = (0, 0); decorate = straps 40 0.1 red, bars 1mm 0.5 #123456, dots #abc")
    assert 'decorate = straps 40 0.1 "#ff0000", bars 1mm 0.5 "#123456", dots "#aabbcc"' in str(own)


@pytest.mark.parametrize(
    ("value", "message"),
    [
        ("dots, dots", "given twice"),
        ("none, arcs", "either `none`"),
        ("arcs, dost", "did you mean `dots`"),
        ("dots 0", "diameter above 0"),
        ("bars 0.5 0.2", "the width comes first"),
    ],
)
def test_a_wrong_decoration_is_an_error(value, message):
    assert message in cli(f"run penrose --set 'decorate = {value}' -o a.svg", 2).stderr


def test_a_tile_may_still_be_called_dots():
    rule("block dots { dots bars; bars dots }; block bars { bars dots; dots bars }; color dots = red").grow(3).save(
        "a.png"
    )
    assert share_of(pixels("a.png"), "#ff0000") > 0.3


def test_large_dots_stay_on_the_page():
    rule("penrose").grow(1, decorate="dots 0.9 red").save("a.png", margin=0, size=400)
    red = (pixels("a.png")[..., 1] < 20).astype(int)
    assert max(red[0].sum(), red[-1].sum(), red[:, 0].sum(), red[:, -1].sum()) < 30 < red[200].sum()
