import re

import numpy as np
import pytest

import rhomblang
from tests.support.patches import rule


def grid(patch):
    """The types, in rows from the top."""
    side = round(len(patch) ** 0.5)
    names = np.array(patch.type_names)[patch.types]
    return names[np.lexsort((patch.positions[:, 0], -patch.positions[:, 1]))].reshape(side, side)


def test_rows_go_from_the_top_and_the_start_is_the_first_block():
    own = rule("block b {; a b b; a a b; b a a; }; block a { a a a; a a a; a a b }")
    assert grid(own.grow(1)).tolist() == [["a", "b", "b"], ["a", "a", "b"], ["b", "a", "a"]]
    for text in (str(own), own.expand()):
        assert np.array_equal(grid(rhomblang.loads(text).grow(2)), grid(own.grow(2)))


def test_thue_morse_is_the_parity_of_the_binary_digits():
    parities = np.array([number.bit_count() % 2 for number in range(32)])
    expected = np.array(["a", "b"])[parities ^ parities[:, None]]
    assert np.array_equal(grid(rule("block a { a b; b a }; block b { b a; a b }").grow(5)), expected)


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("block a { ab; ba }; block b { b a; a b }", "put spaces between the names"),
        ("block a { 0 1; 1 0 }", "have names"),
        ("block a { a a a; a a }", "has 2 rows, but this row has 3"),
        ("block a { a }", "at least two rows"),
        ("block a { a c; a a }", "no block called `c`"),
        ("block a { a a; a a }; block b { a a a; a a a; a a a }", "one size"),
        ("block a { a a; a a }; inflation = 2", "needs nothing else"),
        ("block a {" + ("a " * 80 + ";") * 80 + "}", "up to 5,000"),
    ],
    ids=range(8),
)
def test_blocks_that_are_wrong(text, said):
    with pytest.raises(rhomblang.RhombError, match=re.escape(said)):
        rhomblang.loads(text)


def test_the_new_words_may_still_be_names():
    text = (
        "n = 2; let deg = 2; let tau = 1; inflation = deg; tile block = (0, 1, 2, 3); tile corners = (tau*0, 1, 2, 3)"
    )
    text += (
        "; dissect block {; corners; block at (0); corners at (1); block at (0, 1); }; start = block; color block = red"
    )
    assert len(rule(text).grow(2)) == 16
