"""Everything public has a docstring. Where it takes arguments, that explains each, and has an example that runs."""

import doctest
import inspect
import re

import pytest

import rhomblang
from rhomblang import testing

PUBLIC = {name: getattr(module, name) for module in (rhomblang, testing) for name in module.__all__}
PUBLIC |= {
    f"{owner.__name__}.{name}": member
    for owner in (rhomblang.Rule, rhomblang.Patch, rhomblang.Plane)
    for name, member in vars(owner).items()
    if not name.startswith("_")
}


def arguments_of(function):
    return [name for name in inspect.signature(function).parameters if name not in ("self", "draw")]


WITH_ARGUMENTS = [name for name, thing in PUBLIC.items() if inspect.isfunction(thing) and arguments_of(thing)]


def test_everything_public_has_a_docstring():
    assert [name for name, thing in PUBLIC.items() if not inspect.getdoc(thing)] == []


@pytest.mark.parametrize("name", WITH_ARGUMENTS)
def test_each_argument_is_explained(name):
    section = inspect.getdoc(PUBLIC[name]).partition("Parameters\n----------\n")[2].partition("\n\n")[0]
    assert re.findall(r"^\**(\w+).*\n    \S", section, re.MULTILINE) == arguments_of(PUBLIC[name])


@pytest.mark.parametrize("name", ["rhomblang", *WITH_ARGUMENTS])
def test_the_example_runs(name):
    text = inspect.getdoc(PUBLIC.get(name, rhomblang)).partition("Examples\n--------\n")[2]
    example = doctest.DocTestParser().get_doctest(text, {"rhomblang": rhomblang}, name, None, None)
    failed, tried = doctest.DocTestRunner().run(example)
    assert tried and not failed
