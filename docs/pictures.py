"""`make pictures`: draws every image in docs/images, and writes gallery.md.

The figures and recipes are drawn by running the examples on their own pages.
"""

import contextlib
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
from PIL import Image, ImageDraw, ImageFont
from playwright.sync_api import sync_playwright

DOCS = Path(__file__).resolve().parent
IMAGES = DOCS / "images"
sys.path.insert(0, str(DOCS.parent))

import rhomblang  # noqa: E402
from rhomblang.shipped import catalogue, summary  # noqa: E402
from tests.support.browser import launch  # noqa: E402
from tests.support.examples import run_page  # noqa: E402
from tests.support.running import preview_port  # noqa: E402


def keep(name, side, colors=96):
    """Small, and with few colours, so that the repository stays light."""
    with Image.open(f"{name}.png") as image:
        small = image.convert("RGB")
    small.thumbnail((side, side), Image.LANCZOS)
    small.quantize(colors, Image.Quantize.FASTOCTREE if colors < 256 else None, dither=Image.Dither.NONE).save(
        IMAGES / f"{name}.png", optimize=True
    )


def gallery():
    cells = []
    for name, path in catalogue().items():
        rhomblang.load(name).grow().save(f"{name}.png", size=1000)
        keep(name, 660 if name == "penrose" else 400)
        about = summary(path.read_text(encoding="utf-8"))
        cells.append(
            f'<img src="images/{name}.png" width="250" alt=""><br>[`{name}`](../rules/{name}.rhomb)<br>{about}'
        )
    rows = [f"| {' | '.join([*cells, '', ''][start : start + 3])} |" for start in range(0, len(cells), 3)]
    head = (
        "# Gallery\n\nEach is what `rhomblang run NAME` draws. Its file gives its source, and something to try.\n"
        "`make pictures` writes this page.\n"
    )
    (DOCS / "gallery.md").write_text("\n".join([head, "| | | |", "|---|---|---|", *rows, ""]), encoding="utf-8")


def spectrum():
    counts, _ = np.histogram(np.loadtxt("spectrum.txt"), 91, (-4.55, 4.55))
    image = Image.new("RGB", (700, 300), "#fcfaf5")
    draw, font = ImageDraw.Draw(image), ImageFont.load_default(15)
    for i, count in enumerate(counts):
        draw.rectangle((32 + 7 * i, 255 - 235 * count / counts.max(), 37 + 7 * i, 255), "#2f6690")
    for energy in range(-4, 5, 2):
        draw.text((350 + 70 * energy, 267), str(energy), "#1c2733", font, "mm")
    draw.text((350, 287), "energy", "#1c2733", font, "mm")
    image.save(IMAGES / "spectrum.png", optimize=True)


def recipes():
    run_page(DOCS / "recipes.md")
    spectrum()
    # Hairlines are widened, or they would not show.
    Path("board.svg").write_text(
        Path("board.svg").read_text(encoding="utf-8").replace('"0.025"', '"0.7"'), encoding="utf-8"
    )
    subprocess.run(["rsvg-convert", "-b", "white", "-w", "1400", "-o", "board.png", "board.svg"], check=True)
    for name in ("board", "poster", "sharp", "hazy"):
        keep(name, 700, 256)


def figures():
    run_page(DOCS / "figures.md")
    for path in Path().glob("figure-*.png"):
        keep(path.stem, 760)


def preview():
    with preview_port() as port, sync_playwright() as playwright, launch(playwright) as browser:
        page = browser.new_page(viewport={"width": 1280, "height": 680})
        page.goto(f"http://127.0.0.1:{port}/")
        page.wait_for_selector("#picture svg")
        page.select_option("#rules", "goodman-strauss")
        page.get_by_text("Goodman-Strauss: ").wait_for()
        page.mouse.move(915, 370)
        page.mouse.wheel(0, -700)
        page.wait_for_timeout(1500)
        page.mouse.move(930, 330)
        page.screenshot(path="preview.png")
    keep("preview", 1280, 256)


if __name__ == "__main__":
    shutil.rmtree(IMAGES, ignore_errors=True)
    IMAGES.mkdir()
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
        for part in (gallery, recipes, figures, preview):
            part()
