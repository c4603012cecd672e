"""Each entry of the table of keys does all that the table promises."""

import pytest

import rhomblang
from rhomblang.compiler.keys.table import KEYS, SETTING_KEYS
from rhomblang.compiler.vocabulary import vocabulary
from tests.support.patches import rule

WITH_WORDS = sorted(name for name, key in KEYS.items() if key.words and name != "generations")
# A rule that has the types and the edge that the examples name.
NAMES_ALL = """
n = 4; edge long = (0, 0); start = tile thick
tile thick = rhomb 2 (long, long, long', long'); tile hat = rhomb 1 (long, long, long', long')
"""


@pytest.mark.parametrize("name", WITH_WORDS)
def test_an_editor_is_offered_the_words_that_an_error_lists(name):
    with pytest.raises(rhomblang.RhombError) as caught:
        rhomblang.loads(f"n = 5\nedge = (1, -1)\n{name} = zzzzz" + " 2" * (name == "start"))
    assert f"choose from {', '.join(vocabulary()[name]['words'])}" in str(caught.value)


@pytest.mark.parametrize("key", SETTING_KEYS, ids=lambda key: key.name)
def test_an_example_changes_its_own_field_and_is_printed_as_it_was_meant(key):
    plain = rule(NAMES_ALL)._program.settings
    changed = rule(NAMES_ALL.replace("start = tile thick", "") + key.example)
    assert key.value_in(changed._program.settings) != key.value_in(plain)
    assert rhomblang.loads(str(changed))._program.settings == changed._program.settings


@pytest.mark.parametrize("key", [key for key in SETTING_KEYS if key.is_for_pictures], ids=lambda key: key.name)
def test_every_key_of_the_picture_says_what_it_affects(key):
    assert key.wishes(rule(NAMES_ALL + key.example)._program.settings)


@pytest.mark.parametrize(("given", "lost"), [({"seed": 3}, "center"), ({"center": (4, 1)}, "seed")])
def test_an_override_of_the_seed_or_the_centre_takes_the_place_of_both(given, lost):
    text = str(rule("n = 5; edge = (1, -1); crop = disc 2; center = (9, 9); seed = 8", **given))
    assert f"\n{lost} =" not in text and f"\n{next(iter(given))} =" in text
