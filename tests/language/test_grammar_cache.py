"""The cache of the parser's tables saves work, and can do no harm."""

import hashlib
import os
import pickle
from pathlib import Path

import pytest

from rhomblang.language import grammar

TEXT = 'start: WORD+\nWORD: /[a-z]+/\n%ignore " "'


@pytest.fixture
def builds(monkeypatch, tmp_path):
    """The grammars that were built, and not loaded, with a cache in the test's own folder."""
    texts = []
    built = grammar.built
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path))
    monkeypatch.setattr(grammar, "built", lambda text: texts.append(text) or built(text))
    return texts


def words(text=TEXT):
    return grammar.parser_for(text).parse("one two").children


def cached():
    (path,) = Path("rhomblang").iterdir()
    return path


class Trap:
    def __reduce__(self):
        return os.mkdir, ("trapped",)


def test_a_grammar_is_built_once_and_again_when_it_changes(builds):
    assert words() == words() == ["one", "two"] and builds == [TEXT]
    older = cached().read_bytes()
    other = TEXT.replace("+/", "/")
    assert words(other) == list("onetwo")
    # Tables for another grammar are not trusted, even under the right name.
    for path in Path("rhomblang").iterdir():
        path.write_bytes(older)
    assert words(other) == list("onetwo") and builds == [TEXT, other, other]


@pytest.mark.parametrize(
    "damage", [lambda data: b"", lambda data: data[:-9], lambda data: data.replace(b"a-z", b"a-c")]
)
def test_a_damaged_file_is_replaced(builds, damage):
    words()
    cached().write_bytes(damage(cached().read_bytes()))
    assert words() == words() == ["one", "two"] and len(builds) == 2


def test_a_file_with_the_right_seal_still_cannot_run_code(builds, monkeypatch):
    keys = []
    sealed = grammar._sealed
    monkeypatch.setattr(grammar, "_sealed", lambda key, tables: keys.append(key) or sealed(key, tables))
    words()
    trap = pickle.dumps(Trap())
    cached().write_bytes(hashlib.sha256(keys[0] + trap).digest() + trap)
    assert words() == ["one", "two"] and len(builds) == 2 and not Path("trapped").exists()


def test_the_file_of_another_user_is_ignored(builds, monkeypatch):
    words()
    monkeypatch.setattr(os, "getuid", lambda: cached().stat().st_uid + 1)
    assert words() == ["one", "two"] and len(builds) == 2


def test_it_can_be_switched_off_and_need_not_be_writable(builds, monkeypatch):
    monkeypatch.setenv("RHOMBLANG_NO_CACHE", "1")
    assert words() == ["one", "two"] and not list(Path().iterdir())
    monkeypatch.delenv("RHOMBLANG_NO_CACHE")
    Path("rhomblang").write_text("in the way")
    assert words() == ["one", "two"] and Path("rhomblang").read_text() == "in the way"
