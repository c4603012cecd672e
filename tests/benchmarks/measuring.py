"""How the benchmarks take times and print them, and the last release, which some compare with."""

import compileall
import io
import subprocess
import sys
import tarfile
import time
from pathlib import Path

from tests.support.patches import ROOT

RELEASE = "f2cb40c"
RHOMBLANG = str(Path(sys.executable).with_name("rhomblang"))

# A child starts with its parent's peak memory, so each is measured from a small process of its own.
_MEASURE = """
import os, subprocess, sys, time
start = time.perf_counter()
_, status, usage = os.wait4(subprocess.Popen(sys.argv[1:], stdout=subprocess.DEVNULL).pid, 0)
print(time.perf_counter() - start, usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10))
sys.exit(bool(status))
"""


def processes(rounds, *commands, removing=None):
    """Seconds and peak MiB of each command. Replacing a large file takes time, so it can be removed beforehand."""

    def once(command):
        if removing:
            Path(removing).unlink(missing_ok=True)
        return tuple(map(float, subprocess.check_output([sys.executable, "-S", "-c", _MEASURE, *command]).split()))

    return [
        min(results) for results in zip(*([once(command) for command in commands] for _ in range(rounds)), strict=True)
    ]


def calls(rounds, *functions):
    def once(function):
        start = time.perf_counter()
        function()
        return time.perf_counter() - start

    return [
        min(times) for times in zip(*([once(function) for function in functions] for _ in range(rounds)), strict=True)
    ]


def row(work, measured):
    print(f"| {work} | {measured} |", flush=True)


def against(ours, base, what):
    return f"{ours[0] / base[0]:.1f}× {what}: {ours[0]:.2f} s, {ours[1]:.0f} MiB"


def release():
    """The command of the last release, which is taken from the checkout's history. None if there is none."""
    if not Path("release").exists():
        archive = subprocess.run(["git", "-C", ROOT, "archive", RELEASE], capture_output=True)
        if archive.returncode:
            return None
        with tarfile.open(fileobj=io.BytesIO(archive.stdout)) as files:
            files.extractall("release", filter="data")
        compileall.compile_dir("release/rhomblang", quiet=1)
    return ["env", f"PYTHONPATH={Path('release').resolve()}", RHOMBLANG]
