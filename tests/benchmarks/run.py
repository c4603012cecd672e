"""`make bench`: the figures of docs/performance.md, as Markdown tables. Name some benchmarks to run only those.

Things that are compared take turns, and the best time of each is kept.
"""

import compileall
import contextlib
import os
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import rhomblang
from tests.benchmarks.peers import context_free_rule, pynrose_rates
from tests.compiler.children.test_whole import sub_rosa
from tests.support.browser import find_chromium, launch
from tests.support.patches import rule
from tests.support.running import preview_port

RHOMBLANG = str(Path(sys.executable).with_name("rhomblang"))
MILLION = [RHOMBLANG, "run", "penrose", "--crop", "disc 504"]

# A child starts with its parent's peak memory, so each is measured from a small process of its own.
_MEASURE = """
import os, subprocess, sys, time
start = time.perf_counter()
_, status, usage = os.wait4(subprocess.Popen(sys.argv[1:], stdout=subprocess.DEVNULL).pid, 0)
print(time.perf_counter() - start, usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10))
sys.exit(bool(status))
"""


def processes(rounds, *commands):
    """Seconds and peak MiB of each command."""

    def once(command):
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


def row(work, target, measured, met):
    print(f"| {work} | {target} | {measured} | {'met' if met else '**missed**'} |", flush=True)


def files():
    if not shutil.which("cfdg"):
        print("Context Free (cfdg) is not installed, so it is not compared.", file=sys.stderr)
        return
    Path("peer.cfdg").write_text(context_free_rule())
    peer = ["cfdg", "-q", "-s", "2000"]
    ours, theirs = processes(3, [*MILLION, "--size", "2000", "-o", "a.png"], [*peer, "peer.cfdg", "b.png"])
    ratio = theirs[0] / ours[0]
    measured = f"{ratio:.1f}×: {ours[0]:.2f} s, {ours[1]:.0f} MiB against {theirs[0]:.1f} s, {theirs[1]:.0f} MiB"
    row("985,000 rhombs to a 2000 px PNG", "4× Context Free, under 300 MiB", measured, ratio >= 4 and ours[1] < 300)
    ours, theirs = processes(2, [*MILLION, "-o", "a.pdf"], [*peer, "-V", "peer.cfdg", "b.svg"])
    ratio, (small, large) = theirs[0] / ours[0], (os.path.getsize(name) / 1e6 for name in ("a.pdf", "b.svg"))
    measured = f"{ratio:.1f}×: {ours[0]:.2f} s, {small:.2f} MB against {theirs[0]:.1f} s, {large:.0f} MB"
    row("The same to a vector PDF", "4× Context Free's SVG, under 3 MB", measured, ratio >= 4 and small < 3)


def memory():
    penrose, binary = rule("penrose", crop="none"), rule("lancon-billard", start="tile 2")

    def tiles(rule_, generations):
        return rule_.grow(generations)._data.tiles

    made = tiles(penrose, 15)
    arrays = [made.code, made.at, made.weight]
    grow, copy, small, other = calls(
        7,
        lambda: tiles(penrose, 15),
        lambda: [array.copy() for array in arrays],
        lambda: tiles(penrose, 13),
        lambda: tiles(binary, 11),
    )
    size = sum(array.nbytes for array in arrays) / len(made)
    rate, peer_size = pynrose_rates()
    measured = (
        f"{grow / copy:.1f}×: {grow * 1e3:.0f} ms, {len(made) / grow / 1e6:.0f} million a second, {size:.0f} "
        f"bytes a tile; pynrose makes {rate / 1e6:.2f} million a second, of {peer_size:.0f} bytes"
    )
    row(
        "10.9 million exact tiles in memory",
        "3× a copy of the arrays, 24 bytes a tile",
        measured,
        grow < 3 * copy and size <= 24,
    )
    count = len(tiles(binary, 11))
    same_size, largest = (other / count / each for each in (small / len(tiles(penrose, 13)), grow / len(made)))
    measured = f"{same_size:.1f}× a patch of like size, {largest:.1f}× the 10.9 million"
    row(
        f"{count / 1e6:.1f} million Lançon–Billard tiles",
        "10× Penrose's time a tile",
        measured,
        max(same_size, largest) <= 10,
    )


def scaling():
    png = ["--size", "2000", "-o", "a.png"]
    one, ten = processes(2, [*MILLION, *png], [*MILLION[:-1], "disc 1594", *png])
    slower, larger = ten[0] / one[0], ten[1] / one[1]
    row(
        "Ten times the tiles, to PNG",
        "12× the time, 1.5× the memory",
        f"{slower:.1f}× and {larger:.2f}×",
        slower <= 12 and larger <= 1.5,
    )


def start():
    (base, _), *ours = processes(15, [sys.executable, "-c", "import numpy"], MILLION[:3], [RHOMBLANG, "--help"])
    for name, limit, (seconds, _) in zip(("run penrose", "--help"), (5, 1.5), ours, strict=True):
        measured = f"{seconds / base:.1f}×: {seconds:.2f} s against {base:.2f} s"
        row(f"`rhomblang {name}`", f"{limit}× importing numpy", measured, seconds <= limit * base)


def tasks():
    dense = rule("n = 7; edge = (1, -1); variant = c; start = star 2; generations = 9; crop = disc 84")
    Path("dent.rhomb").write_text("n = 5\nedge = (1, -1)\nvariant = b\nstart = tile 2")
    Path("huge.rhomb").write_text("#" * 5_000_000)

    def graph():
        patch = rule("penrose").grow(crop="disc 508")
        return patch.vertices, patch.edges, patch.neighbors, patch.degrees, patch.boundary, patch.internal

    def command(*arguments):
        return lambda: subprocess.run([RHOMBLANG, *arguments], capture_output=True)

    for work, limit, function in [
        (
            "A 100 × 100 window, generation 200, 10³⁰ edges out",
            1,
            lambda: rule("penrose").grow(200, crop="rect 100 100", center=(10**30, 0)).vertices,
        ),
        ("The graph of a million tiles", 3, graph),
        (f"Resolving {len(dense.grow()):,} signed tiles", 30, lambda: dense.grow().pieces()),
        ("Compiling Maloney's rule", 2, lambda: rule("maloney-11")),
        ("Compiling Sub Rosa for n = 21", 30, lambda: rule(sub_rosa(21)[1])),
        ("`check` of a 2 × 2 rule at generation 9", 10, command("check", "dent.rhomb", "-g", "9")),
        ("Refusing generation 1,000", 1, command("run", "penrose", "-g", "1000")),
        ("Refusing a 5 MB file", 1, command("run", "huge.rhomb")),
    ]:
        (seconds,) = calls(1 if limit > 10 else 3, function)
        row(work, f"{limit} s", f"{seconds:.2f} s", seconds <= limit)


_TYPE_AND_WAIT = """(text) => new Promise((done) => {
    const start = performance.now();
    const painted = () => requestAnimationFrame(() => setTimeout(() => done(performance.now() - start)));
    new MutationObserver(painted).observe(document.getElementById("summary"), { childList: true });
    Object.assign(document.getElementById("text"), { value: text }).dispatchEvent(new Event("input"));
})"""


def preview():
    from playwright.sync_api import sync_playwright

    if not find_chromium():
        print("Chromium is not installed, so the preview is not measured.", file=sys.stderr)
        return
    with preview_port() as port, sync_playwright() as playwright, launch(playwright) as browser:
        page = browser.new_page()
        page.goto(f"http://127.0.0.1:{port}/")
        page.wait_for_selector("#picture svg")
        for name, kind in (("penrose", "whole"), ("full-dent", "signed")):
            text = (rhomblang.shipped.folder("rules") / f"{name}.rhomb").read_text(encoding="utf-8")
            times = [time.sleep(0.5) or page.evaluate(_TYPE_AND_WAIT, text) for _ in range(9)]
            work = f"Key to picture in the preview, {len(rule(name).grow()):,} {kind} tiles (median)"
            row(work, "300 ms", f"{statistics.median(times):.0f} ms", statistics.median(times) <= 300)


def main():
    # An installed copy has its bytecode compiled, and a checkout may not.
    compileall.compile_dir(Path(rhomblang.__file__).parent, quiet=1)
    print("| Work | Target | Measured | |\n|---|---|---|---|")
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
        for benchmark in (files, memory, scaling, start, tasks, preview):
            if benchmark.__name__ in sys.argv[1:] or not sys.argv[1:]:
                benchmark()


if __name__ == "__main__":
    main()
