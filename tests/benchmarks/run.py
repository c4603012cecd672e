"""`make bench`: all the figures, of which docs/performance.md has some, as a Markdown table.

Name some benchmarks to run only those. Things that are compared take turns, and the best time of each is kept.
"""

import compileall
import contextlib
import functools
import itertools
import os
import random
import re
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
import warnings
from collections import Counter
from pathlib import Path

import numpy as np
import shapely
from PIL import Image

import rhomblang
from rhomblang.engine.shuffling.tiles import flipper_of
from tests.benchmarks.measuring import RELEASE, RHOMBLANG, against, calls, processes, release, row
from tests.benchmarks.peers import context_free_rule, pynrose_rates
from tests.benchmarks.studio import studio
from tests.compiler.children.test_whole import sub_rosa
from tests.support import turned_squares
from tests.support.browser import find_chromium, launch
from tests.support.node import ask
from tests.support.patches import CATALOGUE, GRIDS, WHOLE, rule

MILLION = [RHOMBLANG, "run", "penrose", "--crop", "disc 504"]
PNG = ["--size", "2000", "-o", "a.png"]


def files():
    if not shutil.which("cfdg"):
        print("Context Free (cfdg) is not installed, so it is not compared.", file=sys.stderr)
        return
    Path("peer.cfdg").write_text(context_free_rule())
    peer = ["cfdg", "-q", "-s", "2000"]
    ours, theirs = processes(4, [*MILLION, *PNG], [*peer, "peer.cfdg", "b.png"])
    measured = f"{ours[0]:.2f} s and {ours[1]:.0f} MiB against {theirs[0]:.1f} s and {theirs[1]:.0f} MiB"
    row("985,000 rhombs to a 2000 px PNG", f"{theirs[0] / ours[0]:.1f}× as fast as Context Free: {measured}")
    ours, theirs = processes(1, [*MILLION, "-o", "a.pdf"], [*peer, "-V", "peer.cfdg", "b.svg"])
    small, large = (os.path.getsize(name) / 1e6 for name in ("a.pdf", "b.svg"))
    measured = f"{ours[0]:.2f} s and {small:.1f} MB against {theirs[0]:.1f} s and {large:.0f} MB"
    row("The same to a vector PDF", f"{theirs[0] / ours[0]:.1f}× as fast as its SVG: {measured}")


def crop_of(name, tiles):
    """The command for a disc of about so many tiles."""
    radius = 100 * (tiles / len(rule(name, generations=None).grow(crop="disc 100"))) ** 0.5
    look = ["--set", "border = touch; generations = auto"]
    return [RHOMBLANG, "run", name, "--crop", f"disc {radius:.0f}", *look]


def scaling():
    names = ("hat", "spectre", "tuebingen", "pinwheel")
    commands = [[*MILLION, *PNG], [*MILLION[:-1], "disc 1594", *PNG]]
    for name in names:
        commands.append([*crop_of(name, 1e6), "--set", "outlines = 0", *PNG])
    one, ten, *others = processes(3, *commands)
    row("Ten million rhombs to the same PNG", against(ten, one, f"the {one[0]:.2f} s for one million"))
    for name, ours in zip(names, others, strict=True):
        row(f"A million tiles of `{name}` to the same PNG", against(ours, one, f"Penrose's {one[0]:.2f} s"))
    text, arrays = processes(3, [*MILLION, "-o", "a.json"], [*MILLION, "-o", "a.npz"])
    row("A million rhombs to JSON", against(text, arrays, "the time for NPZ"))


def plane():
    for name in ("penrose", "hat", "pinwheel"):
        own = rule(name, generations=None)
        seeds = itertools.count()
        steps = itertools.count()
        tiling = own.plane()

        def graph(patch):
            return patch.vertices, patch.edges, patch.neighbors

        def window(tiling=tiling, steps=steps):
            row, column = divmod(next(steps), 4)
            patch = tiling.window("rect 16 16", (16 * column - 300, 16 * row + 200))
            return graph(patch), patch.ids

        ours, base = calls(7, window, lambda own=own, seeds=seeds: graph(own.grow(crop="rect 16 16", seed=next(seeds))))
        row(
            f"A 16 × 16 window of a `{name}` plane, with graph and ids",
            f"{ours / base:.2f}× a seeded `grow`: {ours * 1000:.1f} ms",
        )
        points = np.random.default_rng(1).uniform(-0.5, 0.5, (100_000, 2))
        tree = shapely.STRtree(tiling.window("square 300").polygons())
        ours, base = calls(
            3,
            lambda tiling=tiling, points=points: tiling.locate(points * 1e6),
            lambda tree=tree, points=points: tree.query(shapely.points(points * 300), "intersects"),
        )
        row(
            f"Locating 100,000 points over 10⁶ edges of `{name}`",
            f"{ours / base:.1f}× shapely on a patch: {ours:.2f} s",
        )
    one, ten = processes(2, [*crop_of("hat", 1e6), *PNG], [*crop_of("hat", 1e7), *PNG])
    row("Ten million hats to a 2000 px PNG", f"{ten[1] / one[1]:.2f}× the memory for one million: {ten[1]:.0f} MiB")


def arrays():
    if (older := release()) is None:
        print(f"This copy has no commit {RELEASE} to compare with.", file=sys.stderr)
        return
    for name in ("penrose", "hat", "spectre", "pinwheel"):
        arguments = [*crop_of(name, 1e6)[1:], "-o", "a.npz"]
        ours, theirs = processes(3, [RHOMBLANG, *arguments], [*older, *arguments], removing="a.npz")
        size = os.path.getsize("a.npz") / 2**20
        memory = f"in {ours[1] / size:.2f}× the file's {size:.0f} MiB"
        row(
            f"A million tiles of `{name}` to NPZ",
            f"{theirs[0] / ours[0]:.2f}× as fast as {RELEASE}: {ours[0]:.1f} s, {memory}",
        )


def start_up():
    run = [RHOMBLANG, "run", "penrose"]
    libraries = [sys.executable, "-c", "import numpy, lark, attrs, click, cairocffi"]
    base, ours, first = processes(15, libraries, run, ["env", "RHOMBLANG_NO_CACHE=1", *run])
    row("`rhomblang run penrose`", against(ours, base, f"the {base[0]:.2f} s to import its five libraries"))
    row("The same with no cache, as on a first run", against(first, base, "that time"))


def multigrids():
    own = rule("generalized-penrose", let={"total": 0})
    (seconds,), count = (calls(5, lambda: own.grow(crop="disc 504")._data.tiles), len(own.grow(crop="disc 504")))
    rate = pynrose_rates()[0]
    row(
        "A million tiles of a multigrid in memory", f"{count / seconds / rate:.0f}× as fast as pynrose: {seconds:.3f} s"
    )
    grid = [RHOMBLANG, "run", "generalized-penrose", "--crop"]
    base, one, ten = processes(2, [*MILLION, *PNG], [*grid, "disc 504", *PNG], [*grid, "disc 1594", *PNG])
    row("The same to a 2000 px PNG", against(one, base, "the time for `penrose`"))
    row(
        "Ten million of them to that PNG",
        f"{ten[1] / one[1]:.2f}× the memory for one million: {ten[1]:.0f} MiB, {ten[0]:.1f} s",
    )
    plane = own.plane()
    near, far = calls(9, *(lambda x=x: plane.window("rect 40 40", (x, 0)).edges for x in (0, 10**30)))
    row("A 40 × 40 window of a multigrid, 10³⁰ edges out", f"{far / near:.1f}× one at the origin: {far * 1000:.1f} ms")
    planes = {name: rule(name).plane() for name in ("penrose", "generalized-penrose", "multigrid-7", "multigrid-12")}
    for digits in (6, 8):
        points = np.random.default_rng(1).uniform(-0.5, 0.5, (100_000, 2)) * 10**digits
        base, *ours = calls(3, *(functools.partial(plane.locate, points) for plane in planes.values()))
        ratios = ", ".join(f"{seconds / base:.1f}× for n = {n}" for seconds, n in zip(ours, (5, 7, 12), strict=True))
        row(f"Locating 100,000 points over 1e{digits} edges of a multigrid", f"{ratios}, of Penrose's {base:.2f} s")


def signed():
    names = ("penrose", "harriss", "half-dent", "lancon-billard-4", "koch", "lord", "full-dent")
    base, *ours = processes(3, *([RHOMBLANG, "run", name, "--crop", "disc 160", "-g", "auto", *PNG] for name in names))
    for name, result in zip(names[1:], ours, strict=True):
        row(f"`{name}`, disc 160, to a PNG", against(result, base, "Penrose's time"))


def random_signed_rules(count):
    chance = random.Random(1)
    texts = ["n = 6; edge = (-3/2, 3/2); start = tile 2", "n = 20; edge = (0, -6, 6); seed = 12"]
    while len(texts) < count:
        n = chance.randint(4, 20)
        halves = chance.random() < 0.3
        ks = [chance.randint(1, n // 2) - halves / 2 for _ in range(chance.randint(1, 2))]
        steps = [sign * k for k in ks for sign in (1, -1)] + [0] * (not halves and chance.randint(0, 1))
        chance.shuffle(steps)
        text = (
            f"n = {n}; edge = {steps}; variant = {chance.choice('abcd')}; seed = {chance.choice(['none', len(texts)])}"
        )
        with contextlib.suppress(rhomblang.RhombError):
            texts += [text] * rule(text).info(generations=0)["signed"]
    return texts


def stalls():
    """A run is ended at its first line of output."""
    waits = []
    outcomes = Counter()
    for text in random_signed_rules(50):
        Path("random.rhomb").write_text(text)
        start = time.perf_counter()
        command = [RHOMBLANG, "run", "random.rhomb", "--crop", "disc 8", "-o", "a.png"]
        with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True) as run:
            line = run.stdout.readline()
            waits.append(time.perf_counter() - start)
            run.kill()
        outcomes["refused" if "error" in line else "warned" if "warning" in line else "drawn"] += 1
    counts = ", ".join(f"{count} {outcome}" for outcome, count in outcomes.most_common())
    row(
        "The wait for a first word, over 50 random signed crops",
        f"median {statistics.median(waits):.1f} s, longest {max(waits):.1f} s: {counts}",
    )


def making():
    plain = [RHOMBLANG, "run", "penrose", "--crop", "disc 50"]
    keys = ("sides = curved", "sides = jigsaw", "gap = 0.1")
    base, *ours = processes(3, plain, *([*plain, "--set", key] for key in keys))
    for key, result in zip(keys, ours, strict=True):
        row(f"10,000 tiles with `{key}`, to PDF and PNG", against(result, base, "plain ones"))
    for name in ("penrose", "hat", "pinwheel"):
        many = crop_of(name, 1e5)
        base, merged = processes(3, many, [*many, "--set", "merge = 3"])
        row(f"100,000 tiles of `{name}` with `merge = 3`, to PDF and PNG", against(merged, base, "plain ones"))
    lines = [RHOMBLANG, "run", "spectre", "--crop", "disc 160", "--view", "lines", "-o", "a.svg"]
    straight, shaped = processes(3, lines, [*lines, "--set", "sides = jigsaw"])
    row("10,000 jigsaw spectres as lines to cut", against(shaped, straight, "straight ones"))


def art():
    plain = [RHOMBLANG, "run", "penrose", "--crop", "disc 50"]
    curves = " ".join(f"S {x:.3f} {y:.3f} {y:.3f} {x:.3f}" for x, y in np.random.default_rng(1).random((100, 2)))
    motifs = "; ".join(f'motif {name} {{ path "M 0.5 0.5 {curves}" stroke 0.01 white }}' for name in ("thick", "thin"))
    base, *ours = processes(3, plain, [*plain, "--set", motifs], [*plain, "--set", "decorate = straps 54"])
    for what, result in zip(("a motif of 100 curves", "straps"), ours, strict=True):
        row(f"10,000 tiles with {what}, to PDF and PNG", against(result, base, "plain ones"))
    noise = Image.fromarray(np.random.default_rng(1).integers(0, 256, (60, 80, 3), np.uint8))
    noise.resize((4000, 3000), Image.Resampling.BICUBIC).save("photo.jpg")
    many = [RHOMBLANG, "run", "penrose", "--crop", "rect 328 246"]
    base, mosaic = processes(3, many, [*many, "--image", "photo.jpg"])
    row("100,000 tiles from a 12-megapixel photograph, to PDF and PNG", against(mosaic, base, "plain ones"))
    solids = [*plain, "--edge-length", "10mm", "-o", "a.stl"]
    base, walls = processes(3, [*solids, "--set", "gap = 0.2mm"], [*solids, "--wall", "1.2mm"])
    row("Walls for 10,000 tiles, to STL", against(walls, base, "solid ones"))


def memory():
    def maker(name, generations, **keys):
        own = rule(name, crop="none", **keys)
        return lambda: own.grow(generations)._data.tiles

    made = (penrose := maker("penrose", 15))()
    arrays = [made.code, made.at, made.weight]
    grow, copy = calls(7, penrose, lambda: [array.copy() for array in arrays])
    size = sum(array.nbytes for array in arrays) / len(made)
    rate, peer_size = pynrose_rates()
    row(
        "10.9 million exact tiles in memory",
        f"{grow / copy:.1f}× a copy of the arrays: {len(made) / grow / 1e6:.0f} million a second, {size:.0f} bytes a "
        f"tile; pynrose makes {rate / 1e6:.2f} million a second, of {peer_size:.0f} bytes",
    )
    binary = maker("lancon-billard", 12, start="tile 2")
    ours, base = calls(5, binary, penrose)
    count = len(binary())
    row(
        f"{count / 1e6:.1f} million of `lancon-billard`",
        f"{ours / count / (base / len(made)):.1f}× Penrose's time a tile",
    )


def catalogue():
    for work, names, function in (
        ("Compiling", CATALOGUE, rule),
        ("The atlas, or its bound", WHOLE, lambda name: rule(name).atlas()),
    ):
        times = {name: calls(1, lambda name=name, function=function: function(name))[0] for name in names}
        slowest = max(times, key=times.get)
        row(
            f"{work}, over {len(names)} shipped rules",
            f"median {statistics.median(times.values()):.2f} s, longest {times[slowest]:.1f} s (`{slowest}`)",
        )


def classify():
    references = ["penrose", "kite-dart", "penrose-p1", "robinson-half-rhombs", "robinson-half-kite-dart", "hat"]
    references += ["ammann-beenker", "socolar", "shield", "chair", "table", "sphinx", "thue-morse-2d"]
    times = {name: calls(1, lambda name=name: rule(name).classify())[0] for name in WHOLE}
    for which, names in (("with published values", references), ("that are shipped", WHOLE)):
        slowest = max(names, key=times.get)
        median = statistics.median(times[name] for name in names)
        row(
            f"`classify`, or its bound, over {len(names)} rules {which}",
            f"median {median:.1f} s, longest {times[slowest]:.1f} s (`{slowest}`)",
        )


def squares():
    chance = random.Random(1)
    rules = [turned_squares.as_plain_tiles([chance.randrange(8) for _ in range(4)]) for _ in range(40)]
    (base,) = calls(3, lambda: rule("penrose").classify())
    times = calls(1, *(functools.partial(own.classify, hands=hands) for own in rules for hands in (False, True)))
    row(
        "`classify` of 40 random rules of turned and mirrored squares, with and without hands",
        f"median {statistics.median(times) / base:.1f}×, longest {max(times) / base:.1f}× Penrose's {base:.2f} s",
    )


def tasks():
    Path("dent.rhomb").write_text("n = 5\nedge = (1, -1)\nvariant = b\nstart = tile 2")
    Path("huge.rhomb").write_text("#" * 5_000_000)
    Path("deep.rhomb").write_text(
        "let x = " + "sqrt(2 + " * 12 + "1" + ")" * 12 + "\nn = 2\ninflation = x\ntile t = (0, 1, 2, 3)"
    )

    def graph():
        patch = rule("penrose").grow(crop="disc 508")
        return patch.vertices, patch.edges, patch.neighbors, patch.degrees, patch.boundary, patch.internal

    def command(*arguments):
        return lambda: subprocess.run([RHOMBLANG, *arguments], capture_output=True)

    for work, function in [
        (
            "A 100 × 100 window, generation 200, 10³⁰ edges out",
            lambda: rule("penrose").grow(200, crop="rect 100 100", center=(10**30, 0)).vertices,
        ),
        ("The graph of a million tiles", graph),
        ("Compiling Sub Rosa for n = 21", lambda: rule(sub_rosa(21)[1])),
        ("`check` of a 2 × 2 rule at generation 9", command("check", "dent.rhomb", "-g", "9")),
        ("Refusing generation 1,000", command("run", "penrose", "-g", "1000")),
        ("Refusing a number of too high a degree", command("run", "deep.rhomb")),
        ("Refusing a 5 MB file", command("run", "huge.rhomb")),
    ]:
        row(work, f"{calls(2, function)[0]:.2f} s")


_WINDOWS = """
const rounds = [];
for (let round = 0, step = 0; round < 7; round++) {
  const start = performance.now();
  for (let count = 0; count < 100; count++, step++) plane.window(16 * (step % 4) - 300, 16 * (step >> 2) + 200, 16, 16);
  rounds.push((performance.now() - start) / 1e5);
}
return Math.min(...rounds);
"""
# It drags by 8 pixels a frame for three seconds. It gives the frames to a second, and the share that were all painted.
_PAN = """() => new Promise((done) => {
    const canvas = document.querySelector("canvas");
    const send = (name, clientX) => canvas.dispatchEvent(new PointerEvent(name, { pointerId: 1, clientX }));
    const start = performance.now();
    let frames = 0;
    let complete = 0;
    send("pointerdown", 0);
    function frame() {
        complete += canvas.ariaBusy === "false";
        send("pointermove", 8 * ++frames);
        if (performance.now() < start + 3000) requestAnimationFrame(frame);
        else done([1000 * frames / (performance.now() - start), complete / frames]);
    }
    requestAnimationFrame(frame);
})"""
_EMPTY_CANVAS = """<canvas width=1200 height=700 onpointermove="getContext('2d').clearRect(0, 0, 1200, 700)">"""


def travel():
    for name in ("penrose", "hat", "pinwheel"):
        tiling = rule(name).plane()
        tiling.save("a.mjs")
        steps = itertools.count()

        def windows(tiling=tiling, steps=steps):
            for step in itertools.islice(steps, 100):
                patch = tiling.window("rect 16 16", (16 * (step % 4) - 300, 16 * (step // 4) + 200))
                assert patch.ids.size and patch.vertices.size and patch.positions.size

        theirs = calls(3, windows)[0] / 100
        ours = ask("a.mjs", _WINDOWS)
        row(f"A 16 × 16 window of `{name}` in Node", f"{theirs / ours:.0f}× as fast as Python's: {ours * 1000:.2f} ms")
    base, ours = processes(5, [RHOMBLANG, "run", "hat"], [RHOMBLANG, "plane", "hat"])
    size = os.path.getsize("hat.html") / 1000
    row("Writing the hat's endless page", f"{against(ours, base, '`run hat`')}, for a page of {size:.0f} kB")
    if find_chromium():
        _panning()


def _panning():
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright, launch(playwright) as browser:
        page = browser.new_page(viewport={"width": 1200, "height": 700})
        page.set_content(_EMPTY_CANVAS)
        empty, _ = page.evaluate(_PAN)
        for name, tiles in itertools.product(("penrose", "hat"), (5_000, 100_000)):
            tiling = rule(name).plane()
            tiling.save(f"{name}-{tiles}.html")
            density = len(tiling.window("square 400")) / 400**2
            page.goto(
                f"{Path(f'{name}-{tiles}.html').resolve().as_uri()}#scale={(1200 * 700 * density / tiles) ** 0.5}"
            )
            page.wait_for_selector("canvas[aria-busy=false]")
            rate, complete = page.evaluate(_PAN)
            page.wait_for_url(re.compile("#x=-"))
            measured = f"{rate / empty:.0%} of an empty canvas's {empty:.0f} frames a second"
            row(f"Panning {tiles:,} tiles of `{name}` in Chromium", f"{measured}; {complete:.0%} of them complete")


def pages():
    def write(name):
        with warnings.catch_warnings(action="ignore", category=rhomblang.RhombWarning):
            rhomblang.load(name).plane().save("a.html")

    times = {name: calls(1, functools.partial(write, name))[0] for name in WHOLE + GRIDS}
    slowest = max(times, key=times.get)
    measured = f"median {statistics.median(times.values()):.2f} s, longest {times[slowest]:.1f} s (`{slowest}`)"
    row(f"Compiling and writing the page, over {len(times)} shipped rules", measured)


def solids_and_masks():
    patch = [*crop_of("penrose", 1e4), "--edge-length", "10mm", "--set", "gap = 0.2mm"]
    stl, *others = processes(3, *([*patch, "-o", f"a.{extension}"] for extension in ("stl", "3mf", "glb")))
    for name, ours in zip(("3MF", "GLB"), others, strict=True):
        row(f"10,000 tiles to {name}", against(ours, stl, "their STL"))
    dots = [*crop_of("penrose", 1e5), "--edge-length", "500nm", "--set", "decorate = dots"]
    gds, dxf = processes(1, [*dots, "-o", "a.gds"], [*dots, "-o", "a.dxf"])
    row("Dots on 100,000 tiles to GDS", f"{gds[0] / dxf[0]:.2f}× their DXF: {gds[0]:.2f} s, {gds[1]:.0f} MiB")


def stencils():
    turns = np.exp(2j * np.pi * np.arange(2001) / 2000)
    points = 100 + 100j + turns * (90 + 8 * (turns**23).real + 2 * (-1) ** np.arange(2001) * (turns**250).real)
    numbers = points.view(float).round(3).tolist()
    data = f"M {numbers[0]} {numbers[1]} Q {' '.join(map(str, numbers[2:]))} Z"
    Path("shape.svg").write_text(f'<svg width="200mm" height="200mm" viewBox="0 0 200 200"><path d="{data}"/></svg>')
    for edge in ("3mm", "0.5mm"):
        base = [RHOMBLANG, "run", "penrose", "--edge-length", edge]
        plain = [*base, "--crop", "rect 160mm 160mm", "--set", "border = clip; generations = auto"]
        ours, rectangle = processes(3, [*base, "--crop-to", "shape.svg"], plain)
        row(f"`--crop-to` with 1,000 curves and edges of {edge}", against(ours, rectangle, "a rectangle of its area"))


def chance():
    for name, twin in (("random-penrose", "robinson-half-kite-dart"), ("random-table", "table")):
        commands = [[*crop_of(own, 1e6), "--set", "outlines = 0", *PNG] for own in (name, twin)]
        ours, fixed = processes(3, *commands)
        row(f"A million tiles of `{name}` to a PNG", against(ours, fixed, f"`{twin}`"))
        rules = [rule(own, generations=None, outlines=0, crop=commands[0][4]) for own in (name, twin)]
        ours, fixed = calls(3, *(lambda own=own: own.grow()._data.tiles for own in rules))
        row(f"A million tiles of `{name}` in memory", f"{ours / fixed:.1f}× `{twin}`: {ours:.2f} s")

    def million():
        return rule("penrose").grow(crop="disc 504")

    flipper, _ = flipper_of(million()._data)
    sweeps = itertools.count()
    ours, graph = calls(4, lambda: flipper.sweep(0, next(sweeps)), lambda: million().edges)
    row("One sweep of `shuffle` over a million rhombs", f"{ours / graph:.2f}× building their graph: {ours:.2f} s")
    Image.effect_mandelbrot((1200, 1200), (-2, -1.5, 1, 1.5), 30).save("photo.png")
    for name in ("chair", "pinwheel"):
        plain = [*crop_of(name, 1e5), "--set", "outlines = 0"]
        merged = [
            [*plain, "--set", "merge = 4 by chance"],
            [*plain, "--set", "merge = 4 by darkness", "--image", "photo.png"],
        ]
        base, *others = processes(2, plain, *merged)
        for test, ours in zip(("chance", "darkness"), others, strict=True):
            row(
                f"100,000 tiles of `{name}` with `merge = 4 by {test}`, to PDF and PNG",
                against(ours, base, "plain ones"),
            )


def main():
    # An installed copy has its bytecode compiled, and a checkout may not.
    compileall.compile_dir(Path(rhomblang.__file__).parent, quiet=1)
    print("| Work | Measured |\n|---|---|")
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
        for benchmark in (
            start_up,
            files,
            scaling,
            arrays,
            plane,
            multigrids,
            signed,
            stalls,
            making,
            art,
            solids_and_masks,
            stencils,
            chance,
            memory,
            catalogue,
            classify,
            squares,
            tasks,
            studio,
            travel,
            pages,
        ):
            if benchmark.__name__ in sys.argv[1:] or not sys.argv[1:]:
                benchmark()


if __name__ == "__main__":
    main()
