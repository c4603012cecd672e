"""`make pictures`: draws every image in docs/images, and writes gallery.md.

The figures, recipes and tutorial are drawn by running their own pages. Name some parts to draw only those.
"""

import contextlib
import html
import itertools
import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
import trimesh
from matplotlib import pyplot
from matplotlib.collections import PolyCollection
from matplotlib.colors import to_rgb
from PIL import Image
from playwright.sync_api import sync_playwright

DOCS = Path(__file__).resolve().parent
IMAGES = DOCS / "images"
sys.path.insert(0, str(DOCS.parent))

import rhomblang  # noqa: E402
from rhomblang.analysis.classify.text import headline, table_row  # noqa: E402
from rhomblang.shipped import entries  # noqa: E402
from tests.serve.test_journeys import draw_the_pinwheel  # noqa: E402
from tests.support import studio as hand  # noqa: E402
from tests.support.browser import launch  # noqa: E402
from tests.support.examples import run_page  # noqa: E402
from tests.support.running import cli, studio_port  # noqa: E402

TRUCHET = {"decorate": "truchet 0.42 #f6ecd4", "palette": ("#17334f", "#c8502d")}
STRAPS = {"decorate": "straps 54 0.19 #f3d48a", "stroke": "none", "palette": ("#1b2a5e", "#17606e", "#17606e")}
RANGE = [
    ("penrose", 12, {}),
    ("hat", 22, TRUCHET),
    ("pinwheel", 13, {}),
    ("girih-darb-i-imam", 13, STRAPS),
    ("spectre", 15, {"sides": "jigsaw", "color_by": "map"}),
    ("sub-rosa-7", 13, {"palette": "night"}),
]


def keep(name, side, colors=96):
    """Small, and with few colours, so that the repository stays light."""
    with Image.open(f"{name}.png") as image:
        small = Image.alpha_composite(Image.new("RGBA", image.size, "#fcfaf5"), image.convert("RGBA")).convert("RGB")
    small.thumbnail((side, side), Image.LANCZOS)
    small.quantize(colors, Image.Quantize.FASTOCTREE if colors < 256 else None, dither=Image.Dither.NONE).save(
        IMAGES / f"{name}.png", optimize=True
    )


def verdicts(name):
    rule = rhomblang.load(name)
    info = rule.info(generations=None)
    if "multigrid" in info or info["weights"]:
        return ""
    if (found := rule.classify())["bragg_peaks"] is None:
        return ""
    words = headline(found)
    groups = table_row(found)[-2:]
    return f"<br>*{words[0].upper()}{words[1:]}*" + ("; H¹ {}, H² {}".format(*groups) if found["cohomology"] else "")


def gallery():
    lines = [
        "# Gallery\n\nEach is what `rhomblang run NAME` draws. Its file gives its source, and something to try.",
        "Under it is what [`classify`](commands.md#classify) proves of it. `make pictures` writes this page.",
    ]
    for family, members in itertools.groupby(entries(), lambda entry: entry.family):
        cells = []
        for name, _, about, *_ in members:
            rhomblang.load(name).grow().save(f"{name}.png", size=1000)
            keep(name, 400)
            image = f'<img src="images/{name}.png" width="250" alt="{html.escape(about)}">'
            cells.append(f"{image}<br>[`{name}`](../rules/{name}.rhomb)<br>{about}{verdicts(name)}")
        lines += [f"\n## {family}\n", "| | | |", "|---|---|---|"]
        lines += [f"| {' | '.join([*cells, '', ''][start : start + 3])} |" for start in range(0, len(cells), 3)]
    (DOCS / "gallery.md").write_text("\n".join([*lines, ""]), encoding="utf-8")


def strip():
    """The README's picture."""
    image = Image.new("RGB", (6 * 410 - 10, 500), "white")
    for number, (name, width, keys) in enumerate(RANGE):
        crop = ("rect", width, width * 1.25)
        rhomblang.load(name).grow(crop=crop, generations="auto", border="clip", **keys).save(
            "one.png", size=500, margin=0
        )
        image.paste(Image.open("one.png"), (410 * number, 0))
    image.save("range.png")
    keep("range", 1500, 256)


def solid(name, color):
    """Lit from the upper left, and drawn from the back to the front, with the tops last."""
    mesh = trimesh.load(f"{name}.stl")
    tilt = np.radians(38)
    tops = mesh.face_normals[:, 2] > 0.5
    seen = np.flatnonzero(mesh.face_normals @ [0, -np.sin(tilt), np.cos(tilt)] > 0)
    seen = seen[np.lexsort((-mesh.triangles_center[seen, 1], tops[seen]))]
    light = 0.62 + 0.42 * mesh.face_normals[seen] @ [-0.45, -0.35, 0.82]
    colors = np.clip(light[:, None] * to_rgb(color), 0, 1)
    corners = mesh.triangles[seen] @ [[1, 0], [0, np.cos(tilt)], [0, np.sin(tilt)]]
    axes = pyplot.figure(figsize=(7, 3.5 if name == "hats" else 5.6)).add_axes((0, 0, 1, 1), aspect=1)
    axes.add_collection(PolyCollection(corners, facecolors=colors, edgecolors=colors, linewidths=0.3))
    axes.autoscale()
    axes.set_axis_off()
    pyplot.savefig(f"{name}.png", dpi=200)


def recipes():
    run_page(DOCS / "recipes.md")
    for name, color in (("hats", "#9cc5d6"), ("lattice", "#6fb0d5"), ("cutter", "#f0b94d")):
        solid(name, color)
    in_color = ("coaster", "roof", "terrain")
    models = [Path(f"{name}.glb").resolve() for name in in_color]
    # Blender takes the first Python on the path for its own, so it is given only the system's.
    system = os.environ | {"PATH": os.defpath}
    subprocess.run(
        [shutil.which("blender"), "-b", "-P", DOCS / "render_solids.py", "--", *models], check=True, env=system
    )
    for name in (
        "truchet",
        "turtles",
        "girih",
        "mosaic",
        "lattice",
        "cutter",
        "tray",
        "cats",
        "word",
        "magnets",
        *in_color,
    ):
        keep(name, 900, 256)
    subprocess.run(["pdftoppm", "-r", "110", "-png", "-singlefile", "quilt.pdf", "quilt"], check=True)
    for name in ("board", "jigsaw"):
        # Hairlines are widened, or they would not show.
        svg = Path(f"{name}.svg").read_bytes().replace(b'"0.025"', b'"0.7"')
        subprocess.run(["rsvg-convert", "-b", "white", "-w", "1400", "-o", f"{name}.png"], input=svg, check=True)
    cli("atlas ammann-beenker -o stars.png")
    for name in ("penrose", "hat", "spectre"):
        cli(f"classify {name} -o window-{name}.png")
        keep(f"window-{name}", 700, 256)
    for name in (
        "spectrum",
        "bands",
        "map",
        "board",
        "jigsaw",
        "floor",
        "quilt",
        "hats",
        "poster",
        "portrait",
        "detail",
        "arctic",
        "ordered",
        "shuffled",
        "sharp",
        "hazy",
        "stars",
    ):
        keep(name, 700, 256)


def figures():
    run_page(DOCS / "figures.md")
    for path in Path().glob("figure-*.png"):
        keep(path.stem, 760)


def tutorial():
    run_page(DOCS / "tutorial.md")
    for path in Path().glob("step-*.png"):
        keep(path.stem, 620, 128)


def draw_a_creature(page):
    hand.choose(page, "spectre")
    hand.click(page, "Ocean")
    hand.control(page, "stroke").locator("[type=range]").fill("0.06")
    hand.open_tab(page, "Shape")
    for number, bulge in enumerate((0.12, 0.19, 0.15, 0.05), 1):
        start, *_, end = hand.corners_of(page.locator("#side-board .lit"))
        knob = hand.middle_of(hand.grip(page, f"point {number}"))
        hand.drag(page, knob, knob + 1j * bulge * (end - start))
    hand.open_tab(page, "Art")
    middle = hand.middle_of(page.locator("#motif-board"))
    hand.click(page, "Pen")
    hand.drag(page, *(middle - 5 - 5j + 42 * np.exp(1j * np.linspace(0.6, 2.5, 8))))
    hand.click(page, "Eye")
    page.get_by_label("Size of the pen").fill("7")
    for eye in (-30 - 12j, 20 - 12j):
        hand.click_at(page, middle + eye)


def studio():
    with studio_port() as port, sync_playwright() as playwright, launch(playwright) as browser:
        page = browser.new_page(viewport={"width": 1280, "height": 800})
        page.goto(f"http://127.0.0.1:{port}/")
        hand.settle(page)

        def shoot(name):
            page.screenshot(path=f"studio-{name}.png")
            keep(f"studio-{name}", 1280, 256)

        hand.choose(page, "hat")
        hand.click(page, "Stained glass")
        shoot("look")

        draw_a_creature(page)
        hand.open_tab(page, "Shape")
        shoot("shape")
        hand.open_tab(page, "Make")
        hand.click(page, "Jigsaw")
        shoot("make")

        draw_the_pinwheel(page)
        hand.click(page, "Text")
        for _ in range(3):
            hand.click(page, "Zoom in")
        shoot("rule")


if __name__ == "__main__":
    if not sys.argv[1:]:
        for path in IMAGES.glob("*.png"):
            path.unlink()
    IMAGES.mkdir(exist_ok=True)
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
        for part in (gallery, strip, recipes, figures, tutorial, studio):
            if part.__name__ in sys.argv[1:] or not sys.argv[1:]:
                part()
