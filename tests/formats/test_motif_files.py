"""The round trip of a template through a drawing program.

The fixture is the template of `kite-dart`, with a disc, a rectangle in a turned group, a clone of that group and a
curve added to it. Inkscape 1.2 then turned and moved both layers, and saved it.
"""

import re
from pathlib import Path

import numpy as np
import pytest

import rhomblang
from rhomblang.formats.art.inputs import motif_files_of
from rhomblang.formats.art.motif_reader import read_motifs
from tests.support.patches import ROOT, rule
from tests.support.running import cli, pixels, share_of

DRAWN = ROOT / "tests/fixtures/drawn-in-inkscape.svg"
# In the template, the kite's first corner is here, and its first side of φ edges is 76 mm long.
CORNER = 22 - 96.14015j
MILLIMETRES = 76 / 1.6180339887


def motifs_of(path):
    patch = rule("kite-dart").grow()
    corners = {name: own @ [1, 1j] for name, own in zip(patch.type_names, patch.prototiles, strict=True)}
    return {motif.type_name: motif.paths for motif in read_motifs(motif_files_of(path), corners)}


def drawn_on(shapes, head=""):
    rule("kite-dart").save_template("a.svg")
    text = Path("a.svg").read_text().replace('"Draw here">', f'"Draw here">{shapes}')
    Path("a.svg").write_text(text.replace("<svg ", f"{head}<svg "))


@pytest.mark.parametrize("names", ["kept", "lost"])
@pytest.mark.filterwarnings("error")
def test_what_inkscape_saves_is_read(names):
    text = DRAWN.read_text()
    Path("a.svg").write_text(
        text if names == "kept" else re.sub(r'(id="(outline|type)[^"]*|inkscape:label="[^"]*)"', "", text)
    )
    (disc, curve), (rectangle, clone) = motifs_of("a.svg").values()
    nodes = np.array(disc.subpaths[0].points[::3])
    assert disc.fill == "#c8102e" and np.abs(nodes - (50 - 76j - CORNER) / MILLIMETRES) == pytest.approx(
        9 / MILLIMETRES, abs=1e-4
    )
    assert (curve.stroke, curve.fill) == ("#008000", None) and curve.width == pytest.approx(0.05, rel=1e-3)
    assert curve.subpaths[0].points[0] == pytest.approx(1.6180339887 / 2, abs=1e-4)
    shift = np.subtract(clone.subpaths[0].points, rectangle.subpaths[0].points)
    assert clone.fill == "#0050a0" and shift == pytest.approx((6 + 20j) / MILLIMETRES, abs=1e-4)


def test_the_blocks_that_expand_prints_draw_the_same():
    Path("b.rhomb").write_text(cli(f"expand kite-dart --motif {DRAWN}").stdout)
    cli("run b.rhomb --size 400 -o b.png"), cli(f"run kite-dart --size 400 --motif {DRAWN} -o a.png")
    rule("kite-dart").grow().save("c.png", size=400, motif=DRAWN)
    assert share_of(pixels("a.png"), "#c8102e") > 0.001
    assert max(np.abs(pixels(name) - pixels("a.png")).mean() for name in ("b.png", "c.png")) < 0.1


@pytest.mark.parametrize("name", ["hat", "pinwheel", "lancon-billard", "girih-darb-i-imam"])
def test_every_outline_of_a_template_is_found_again(name):
    cli(f"sheet {name} --template -o a.svg")
    assert (pixels("a.svg", 400)[..., 3] > 0).any()
    warnings = cli(f"expand {name} --motif a.svg").stderr
    assert "nothing is drawn" in warnings and "no outline" not in warnings


DISC = '<circle cx="50" cy="76" r="9"'


@pytest.mark.parametrize(
    ("shapes", "named"),
    [
        ('<text x="40" y="80">hello</text>', "text"),
        ('<image href="beside.png" width="9" height="9"/>', "images"),
        (f'<linearGradient id="g"><stop/><stop offset="1"/></linearGradient>{DISC} fill="url(#g)"/>', "mean colour"),
        (f'<pattern id="p"/>{DISC} fill="url(#p)"/>', "patterns"),
        (f'{DISC} fill="oklch(0.6 0.2 30)"/>', "colours that are unknown or not in sRGB"),
        (f'<g mask="url(#m)">{DISC}/></g>', "masks"),
        (f'{DISC} style="filter: blur(2px)"/>', "filters"),
        (f'{DISC} style="transform: scale(2)"/>', "transforms in styles"),
        (f'{DISC} clip-path="circle(40%)"/>', "clips other than"),
        ("<style>@import url(beside.css);</style>", "@import"),
        ("<script>1</script>", "scripts"),
        ('<use href="beside.svg#a"/>', "links to other files"),
        ('<circle cx="115" cy="5" r="1"/>', "on no outline"),
    ],
)
def test_what_cannot_be_carried_is_named(shapes, named):
    drawn_on(f"{DISC}/>{shapes}")
    with pytest.warns(rhomblang.RhombWarning, match=named):
        assert motifs_of("a.svg")["kite"]


CLONES = "".join(f'<g id="g{i + 1}"><use href="#g{i}"/><use href="#g{i}"/></g>' for i in range(25))


@pytest.mark.parametrize(
    ("shapes", "head", "message"),
    [
        ("<g>", "", "damaged"),
        ("<title>&a;</title>", '<!DOCTYPE svg [<!ENTITY a "text">]>', "entities"),
        ('<path d="M 0 0 C 1 1"/>', "", "of a path"),
        (f'<path id="g0" d="M 0 0 h 1"/>{CLONES}', "", "limit"),
        ('<g id="g"><use href="#g"/></g>', "", "without end"),
        (f"<!--{' ' * 2**23}-->", "", "8 MiB"),
        (f'{DISC} transform="scale(1e999)"/>', "", "cannot be read"),
    ],
    ids=range(7),
)
def test_a_drawing_that_cannot_be_used_is_refused(shapes, head, message):
    drawn_on(shapes, head)
    assert message in cli("run kite-dart --motif a.svg -o a.png", 2).stderr and not Path("a.png").exists()


def test_the_template_of_another_rule_is_refused():
    assert "no outline of this rule's tiles" in cli(f"run chair --motif {DRAWN} -o a.png", 2).stderr
