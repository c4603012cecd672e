import pytest

import rhomblang
from rhomblang.compiler.vocabulary import WORDS


@pytest.mark.parametrize("key", sorted(WORDS.keys() - {"generations"}))
def test_an_editor_is_offered_the_words_that_an_error_lists(key):
    with pytest.raises(rhomblang.RhombError) as caught:
        rhomblang.loads(f"n = 5\nedge = (1, -1)\n{key} = zzzzz" + " 2" * (key == "start"))
    assert f"choose from {', '.join(WORDS[key])}" in str(caught.value)
