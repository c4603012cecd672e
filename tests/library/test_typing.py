"""A user's type checker knows the keywords and the results, and those types are true."""

import re
from pathlib import Path

import pytest
import typeguard
from mypy import api

from rhomblang import keywords, results
from rhomblang.compiler.keys.table import KEYS, RULE_KEYS, SETTING_KEYS
from rhomblang.formats.options import SAVE_OPTIONS
from tests.support.patches import ROOT, rule

# A line that ends in a comment must get the error that it names, and no other line may get any.
PROGRAM = """
import io
from fractions import Fraction

import numpy as np

import rhomblang

rule = rhomblang.load("penrose", palette=["red", "blue"], let={"long": 2}, centre=(1, Fraction(1, 3)))
patch = rule.grow(np.int64(3), crop=("rect", 20, 20), color={"thin": "#fff"}, stroke=None, max_tiles=1e6)
patch.save(io.BytesIO(), format="png", size=(30, 20), palette="ocean", colors=patch.angles, wall=1.5)
window = rule.plane().window("disc 3", (10**30, 0), border="clip")
total: int = rule.info(generations=3)["total"]
degree: int = rule.atlas(marked=True)["stars"][0]["degree"]
is_pure: bool | None = rule.classify(hands=True)["pure_point"]
is_sound: bool = rule.check(seed=3, generations=2)["ok"]

rule.grow(crpo="disc")  # call-arg
rule.grow(wrap=3)  # arg-type
rhomblang.loads("", colour_bye="map")  # call-arg
rhomblang.nonsense  # attr-defined
patch.save("a.png", crop="disc")  # call-arg
patch.save(io.StringIO())  # arg-type
rule.plane().window(variant="b")  # call-arg
rule.info()["totl"]  # typeddict-item
rule.atlas()["stars"][0]["angle"]  # typeddict-item
sure: bool = rule.classify()["periodic"]  # assignment
rule.check()["ok"].upper()  # attr-defined
"""


def test_mypy_accepts_right_uses_and_names_each_wrong_one(monkeypatch):
    monkeypatch.setenv("MYPYPATH", str(ROOT))
    Path("program.py").write_text(PROGRAM)
    said, _, _ = api.run(
        ["--strict", "--follow-imports=silent", f"--cache-dir={ROOT / '.mypy_cache/user'}", "program.py"]
    )
    found = [(int(line), code) for line, code in re.findall(r"program.py:(\d+): error: .*\[([\w-]+)\]", said)]
    lines = enumerate(PROGRAM.split("\n"), 1)
    assert found == [(number, line.partition("  # ")[2]) for number, line in lines if "  # " in line]


def spellings_of(keys):
    # A block cannot be a keyword. The statements of a finish are given as one dictionary.
    given = [key for key in keys if key.name == "finish" or not (key.is_block or " " in key.name)]
    return {spelling for key in given for spelling in (key.name, *key.spellings)}


def test_the_typed_keywords_are_those_of_the_tables():
    every = spellings_of(KEYS.values())
    for_pictures = spellings_of(key for key in SETTING_KEYS if key.is_for_pictures)
    assert keywords.Keys.__optional_keys__ == every
    assert keywords.GrowKeys.__optional_keys__ == every - {"generations"}
    assert keywords.CheckKeys.__optional_keys__ == every - {"seed"}
    assert keywords.WindowKeys.__optional_keys__ == every - RULE_KEYS - {"start", "crop", "center"}
    assert keywords.SaveKeywords.__optional_keys__ == for_pictures | set(SAVE_OPTIONS)


def assert_is(result, sort):
    typeguard.check_type(result, sort, collection_check_strategy=typeguard.CollectionCheckStrategy.ALL_ITEMS)


@pytest.mark.parametrize("name", ["penrose", "pinwheel", "hat", "full-dent", "overlap", "block a { a a; a a }"])
def test_the_results_of_a_substitution_have_their_types(name):
    own = rule(name)
    assert_is(own.info(), results.Info)
    assert_is(own.atlas(), results.AtlasInfo)
    assert_is(own.classify(), results.ClassifyInfo)
    assert_is(own.check(), results.CheckInfo)


def test_the_results_of_a_multigrid_have_their_types():
    assert_is(rule("penrose-approximant").info(), results.Info)
    assert_is(rule("penrose-approximant").check(), results.CheckInfo)
    with pytest.raises(typeguard.TypeCheckError):
        assert_is(rule("penrose-approximant").info() | {"untyped": 1}, results.Info)
