"""Every way of installing gives a command that works outside the checkout. The tests' own is the editable one."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from tests.support.cases import exhaustive_beyond
from tests.support.patches import ROOT


def run(*command, **options):
    result = subprocess.run(list(map(str, command)), capture_output=True, text=True, **options)
    assert result.returncode == 0, result.stderr
    return result.stdout


@pytest.mark.parametrize("way", exhaustive_beyond({"wheel"}, ["wheel", "sdist", "git"]))
def test_an_installed_copy_runs_a_shipped_rule(way):
    copy = Path("copy").resolve()
    target = Path("target").resolve()
    shutil.copytree(ROOT, copy, ignore=shutil.ignore_patterns(".*", "__pycache__", "docs", "tests", "*.png", "*.pdf"))
    if way == "git":
        identity = ["-c", "user.name=test", "-c", "user.email=test@example.invalid", "-c", "commit.gpgsign=false"]
        for step in (["init"], ["add", "."], [*identity, "commit", "-m", "copy"]):
            run("git", *step, cwd=copy)
        source = f"git+{copy.as_uri()}"
    else:
        run(sys.executable, "-m", "hatchling", "build", "-t", way, cwd=copy)
        (source,) = (copy / "dist").iterdir()
    run(
        sys.executable,
        "-m",
        "pip",
        "install",
        "--no-deps",
        "--no-index",
        "--no-build-isolation",
        "--no-compile",
        "--target",
        target,
        source,
    )
    shutil.rmtree(copy)
    environment = os.environ | {"PYTHONPATH": str(target)}
    assert "2,800 tiles" in run(target / "bin" / "rhomblang", "run", "penrose", env=environment)
    assert str(target) in run(target / "bin" / "rhomblang", "list", "--json", env=environment)
    assert Path("penrose.png").exists()
    page = [path.relative_to(ROOT) for path in (ROOT / "rhomblang/serve/page").rglob("*.*")]
    assert len(page) > 40 and all((target / path).exists() for path in page)
