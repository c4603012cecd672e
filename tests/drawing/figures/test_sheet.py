import re
from pathlib import Path
from xml.etree import ElementTree

import pytest

from tests.support.running import cli, pixels, share_of

SVG = "{http://www.w3.org/2000/svg}"


def sheet(options):
    """The texts, and the number of paths in each class."""
    cli(f"sheet {options} -o s.svg")
    root = ElementTree.parse("s.svg").getroot()
    groups = {group.get("class"): len(group.findall(f".//{SVG}path")) for group in root.findall(f"{SVG}g")}
    return [text.text for text in root.iter(f"{SVG}text")], groups


def test_each_prototile_stands_beside_its_supertiles():
    texts, groups = sheet("penrose -g 2")
    assert texts == ["thick", "generation 1", "generation 2", "thin", "generation 1", "generation 2", "Penrose rhombs"]
    assert (groups["thick"], groups["thin"]) == (1 + 2 + 5 + 1 + 3, 1 + 3 + 1 + 1 + 2)
    assert groups["arrows"] == 6 * (2 + 3 + 2)


def test_negative_parts_are_white_on_grey_and_flat_tiles_are_lines():
    texts, groups = sheet("full-dent --tiles '0 5' -g 1")
    assert texts[:4] == ["T0", "generation 1", "T5", "generation 1"]
    assert (groups["negative"], groups["flat"]) == (1, 2 + 4)
    image = pixels("s.svg", 600)
    assert share_of(image, "#c9ccd1") > 0.5 and share_of(image, "#ffffff") > 0.005


def test_variants_edges_worms_and_labels():
    assert sheet("half-dent --variants --tiles 2")[0][:6] == ["T2", "generation 1", "a)", "b)", "c)", "d)"]
    shapes = sheet("full-dent --edges all -g 3")[0]
    assert len(shapes) == 1 + 4 + 16 + 1 and [text for text in shapes if "loop" in text] == ["b a: a loop"]
    assert sheet("koch --edges schedule -g 8")[1]["edge"] == 8
    assert sheet("worms --worms")[0][:6] == ["1 worm", *(f"{count} worms" for count in range(2, 7))]
    assert sorted(sheet("full-dent --labels --tiles 3 -g 1")[0][2:6]) == ["T1", "T3", "T3", "T5"]
    assert sheet("worms --outline --tiles 3 -g 1")[1].keys() == {"chords", "outline", "arrows", "labels"}


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("penrose --variants", "paper's form"),
        ("goodman-strauss --worms", "grid"),
        ("penrose -g 30", "over the limit"),
        ("koch --edges all -g 9", "over the limit"),
        ("koch --worms --variants", "only one"),
        ("penrose --tiles thik", "did you mean `thick`?"),
    ],
)
def test_sheets_that_cannot_be_drawn(options, message):
    assert message in cli(f"sheet {options}", 2).stderr


def test_choices_that_differ_only_by_symmetry_share_a_row_and_keep_their_numbers():
    Path("halves.rhomb").write_text(
        "n = 4; let r = sqrt(2); inflation = 1 + r; mirrors = yes; tile rhomb = (0, 1, 4, 5); tile half = (0, 2, r*5)"
    )
    texts = sheet("halves.rhomb --choices --tiles rhomb")[0]
    listed = " ".join(text for text in texts if not text.startswith(("generation", "halves")))
    runs = [range(int(low), int(high or low) + 1) for low, high in re.findall(r"(\d+)(?: to (\d+))?", listed)]
    assert listed.count("choice") == 4 and sorted(number for run in runs for number in run) == list(range(1, 61))
