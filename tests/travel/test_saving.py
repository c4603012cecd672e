"""`rhomblang plane` and `Plane.save`: their files, refusals and warnings."""

import json
import re
import warnings
from collections import Counter
from pathlib import Path

import pytest
from click.testing import CliRunner

import rhomblang
from rhomblang.cli.main import commands
from rhomblang.compiler.keys.table import SETTING_KEYS
from tests.pairs.inputs import INPUTS, SORTS
from tests.support.cases import exhaustive_beyond
from tests.support.node import ask
from tests.support.patches import ROOT, rule
from tests.support.running import cli


def test_the_command_and_the_library_write_the_same_files():
    assert cli("plane hat").stdout == "wrote hat.html\n"
    cli("plane hat --number 3 --palette ocean -o a.html -o a.mjs -o a.json")
    for extension in ("html", "mjs", "json"):
        rule("hat").plane(3).save(f"b.{extension}", palette="ocean")
        assert Path(f"a.{extension}").read_bytes() == Path(f"b.{extension}").read_bytes()
    assert Path("hat.html").read_bytes() != Path("a.html").read_bytes()


def test_a_files_own_plane_is_the_default():
    Path("mine.rhomb").write_text(str(rule("chair", start="plane 5")))
    assert cli("plane mine.rhomb -o a.json").stderr == ""
    assert json.loads(Path("a.json").read_text())["number"] == "5"


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("harriss", "signed, and so have no ids"),
        ("hat --number -1", "--number"),
        ("hat -o a.png", ".png is unknown here"),
        ("hat -o missing/a.html", "make its folder first"),
        ("hat --set 'center = (1e31, 0)' -o a.html", "past the page's reach"),
        ("penrose --set 'gap = 2' -o a.html", "nothing to make"),
    ],
)
def test_a_refusal_leaves_every_file_as_it_was(line, message):
    Path("old.mjs").write_text("old")
    assert message in cli(f"plane -o old.mjs {line}", 2).stderr
    assert [(path.name, path.read_text()) for path in Path().iterdir()] == [("old.mjs", "old")]


@pytest.mark.parametrize(
    ("line", "warning"),
    [
        ("hat --set 'color_by = map'", "`color_by = map` is not carried into the page"),
        ("chair --set 'merge = 1'", "`merge` is not carried into the page"),
        ("chair --set 'decorate = labels'", "`decorate = labels` is not carried into the page"),
        ("golden-triangle --set 'decorate = truchet'", "`decorate = truchet` is not carried into the page"),
        ("chair --set 'outlines = 15'", "`outlines = 15` is not carried into the page"),
        ("chair --set 'crop = disc 3'", "`crop` has no effect on a plane that travels"),
        ("chair --set 'start = tile chair'", "`start` has no effect on a plane that travels"),
        ("chair --palette ocean -o a.mjs", "`palette` has no effect on .mjs"),
    ],
)
def test_what_cannot_travel_gets_a_warning(line, warning):
    assert warning in cli(f"plane {line}").stderr


KEY_INPUTS = [own for own in INPUTS if not own.name.startswith("--") and str(own) != "start = plane"]


@pytest.mark.parametrize("sort", exhaustive_beyond({"rhombs"}, ["rhombs", "finished", "tilted", "multigrid"]))
def test_each_key_changes_the_page_or_is_answered(sort):
    def outcome(*arguments):
        plain = ["--set", "color_by = type; decorate = none; outlines = 0"]
        line = ["plane", SORTS[sort].name, *plain, *arguments, "-o", "a.html"]
        said = CliRunner().invoke(commands, line, catch_exceptions=False).stderr
        return said or Path("a.html").read_bytes()

    assert {key.name for key in SETTING_KEYS} <= {own.name.split()[0] for own in KEY_INPUTS} | {"start"}
    plain = outcome()
    assert isinstance(plain, bytes)
    assert [str(own) for own in KEY_INPUTS if outcome(*own.arguments(SORTS[sort])) == plain] == []


def test_the_library_warns_only_of_what_its_call_gave():
    plane = rule("hat", palette="ocean").plane()
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        plane.save("a.mjs")
    with pytest.warns(rhomblang.RhombWarning, match="`gap` has no effect on .json"):
        plane.save("a.json", gap=0.1)
    for keywords in ({"page": "A4"}, {"crop": "disc 3"}, {"palete": "ocean"}):
        with pytest.raises(TypeError, match="takes no"):
            plane.save("a.html", **keywords)


def test_a_drawing_travels_with_the_page():
    rule("chair").save_template("drawing.svg")
    spot = '<rect width="100%" height="100%" fill="#123456"/></svg>'
    Path("drawing.svg").write_text(Path("drawing.svg").read_text().replace("</svg>", spot))
    cli("plane chair --motif drawing.svg")
    assert "#123456" in Path("chair.html").read_text(encoding="utf-8")
    assert "--motif has no effect on .json" in cli("plane chair --motif drawing.svg -o a.json").stderr


def test_the_manuals_example_runs():
    manual = (ROOT / "docs" / "travel.md").read_text(encoding="utf-8")
    example = re.search(r"^```js\nimport .*?\n(.*?)^```", manual, re.MULTILINE | re.DOTALL)[1]
    cli("plane hat -o hat.mjs")
    here, ring = ask("hat.mjs", example.replace("console.log", "Array") + "return [here, ring.length];")
    plane = rule("hat").plane()
    assert (int(here), ring) == (plane.locate((1000.5, -20)), len(plane.neighbors(here)))


def test_no_two_scripts_define_one_name_since_they_are_joined():
    texts = [path.read_text(encoding="utf-8") for path in (ROOT / "rhomblang" / "travel").rglob("*.js")]
    names = Counter(re.findall(r"^(?:export )?(?:const|let|class|function\*?) (\w+)", "".join(texts), re.MULTILINE))
    assert len(names) > 50 and [name for name, count in names.items() if count > 1] == []
