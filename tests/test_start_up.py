"""What a command may load. Nearly all that a small run takes is loading, so anything more has to be argued for here."""

import subprocess
import sys

import pytest

# Some of these are the private parts of others, and lark tries to import interegular wherever that is installed.
FOR_ANY_RULE = {"click", "attr", "attrs", "numpy", "lark", "interegular"}
FOR_CAIRO = {"cairocffi", "cffi", "_cffi_backend", "pycparser", "isal"}
NEVER_FOR_A_PLAIN_RUN = [
    "analysis",
    "serve",
    "compiler.numbers",
    "compiler.rules.stone",
    "compiler.rules.vector",
    "engine.multigrid",
    "language.mistakes",
    "drawing.figures",
    "drawing.ornament",
    "drawing.making.workpieces",
    "resolving.resolve",
    "formats.art",
    "formats.solids",
]


def modules_after(code):
    script = f"import sys\ntry:\n    {code}\nexcept SystemExit:\n    pass\nprint(*sys.modules, file=sys.stderr)"
    return set(
        subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True).stderr.split()
    )


def loaded_by(line):
    """The other people's libraries, and our own modules."""
    modules = modules_after(f"from rhomblang.cli.main import commands; commands({line.split()})") - modules_after(
        "pass"
    )
    libraries = {name.partition(".")[0] for name in modules} - sys.stdlib_module_names - {"rhomblang"}
    own = {name.removeprefix("rhomblang.") for name in modules if name.startswith("rhomblang.")}
    return {name for name in libraries if not name.startswith(("_sysconfigdata", "_cython", "cython"))}, own


@pytest.mark.parametrize("line", ["--help", "run --help"])
def test_help_loads_only_click_and_the_commands(line):
    libraries, own = loaded_by(line)
    tables = {"formats", "formats.options", "formats.table", "model", "model.aspects"}
    assert libraries == {"click"}
    assert {name for name in own if not name.startswith("cli")} == {*tables, "option_names", "shipped"}


@pytest.mark.parametrize(("options", "more"), [("", FOR_CAIRO), ("-o a.json", {"orjson"}), ("-o a.npz", set())])
def test_a_plain_run_loads_only_what_it_uses(options, more):
    libraries, own = loaded_by(f"run penrose {options}")
    assert {"numpy", "lark"} <= libraries <= FOR_ANY_RULE | more
    assert own & set(NEVER_FOR_A_PLAIN_RUN) == set() and len(own) < 185


def test_info_needs_no_heavy_algebra():
    assert not loaded_by("info penrose")[0] & {"scipy", "flint"}
