import ast
import subprocess
import sys

import rhomblang
from tests.support.patches import ROOT

CHAIN = ["model", "language", "compiler", "engine", "analysis", "output", "figures", "serve", "cli"]


def test_imports_never_point_back_up_the_chain():
    wrong = []
    for place, package in enumerate(CHAIN):
        for path in (ROOT / "rhomblang" / package).glob("*.py"):
            for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
                parts = node.module.split(".") if isinstance(node, ast.ImportFrom) else []
                if parts[:1] == ["rhomblang"] and set(parts[1:2]) & {*CHAIN[place + 1 :], "rule", "patch"}:
                    wrong.append(path.name)
    # The preview's warm-up loads the entry point, which each worker would otherwise load again.
    assert wrong == ["warmup.py"]


def loaded_by(code):
    script = f"import sys\ntry:\n    {code}\nexcept SystemExit:\n    pass\nprint(*sys.modules)"
    return set(
        subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True).stdout.split()
    )


def test_heavy_libraries_load_only_when_needed():
    main = "from rhomblang.cli.main import commands; commands({})"
    assert not loaded_by(main.format(["--help"])) & {"numpy", "lark", "attrs"}
    growing = loaded_by(main.format(["run", "penrose", "-o", "p.json"]))
    assert "numpy" in growing
    assert not growing & {"cairocffi", "shapely", "rich", "hypothesis", "mpmath", "ezdxf"}


def test_the_public_names():
    assert rhomblang.__all__ == ["Patch", "RhombError", "RhombWarning", "Rule", "load", "loads", "read"]
    assert [getattr(rhomblang, name).__name__ for name in rhomblang.__all__] == rhomblang.__all__
