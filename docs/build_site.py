"""`make site`: the manual as a static site in .site/html, with an endless page for each tiling of the gallery.

It fails on any warning from Sphinx, on a broken inner link, and on anything that a page would fetch from elsewhere.
"""

import re
import shutil
import subprocess
import sys
import warnings
from concurrent.futures import ProcessPoolExecutor
from html.parser import HTMLParser
from pathlib import Path
from urllib.parse import unquote, urlsplit

import click

import rhomblang
from rhomblang.cli.main import commands
from rhomblang.shipped import ShippedRule, entries

DOCS = Path(__file__).resolve().parent
ROOT = DOCS.parent
SOURCE = ROOT / ".site" / "source"
HTML = ROOT / ".site" / "html"
TILINGS = HTML / "tilings"
LARGE_PICTURE = 2000

API = """# API reference

The [library's page](library.md) is the guide to these.

```{eval-rst}
.. automodule:: rhomblang
   :members:
   :imported-members:
```
"""


def cannot_travel(entry: ShippedRule) -> bool:
    return "signed" in entry.family or entry.family == "Random substitutions"


def with_tilings(gallery: str) -> str:
    """Return the gallery, with each picture as a link to its tiling, and with its files beside its name."""
    for entry in entries():
        name = entry.name
        opened = f"../tilings/{name}.png" if cannot_travel(entry) else f"../tilings/{name}.html"
        gallery = re.sub(f'<img src="images/{name}.png"[^>]*>', rf'<a href="{opened}">\g<0></a>', gallery)
        files = f'`{name}` <a download href="../rules/{name}.rhomb">rule</a>'
        files += "" if cannot_travel(entry) else f' · <a download href="../tilings/{name}.mjs">module</a>'
        gallery = gallery.replace(f"[`{name}`](../rules/{name}.rhomb)", files)
    how = "Choose a picture to open its [endless page](travel.md), or a large picture if the rule is signed or random."
    # Sphinx would show a table's empty heading as a bar.
    style = "<style>thead { display: none } td { width: 33%; vertical-align: top }</style>"
    return gallery.replace("`make pictures` writes this page.", f"{how}\n\n{style}")


def command_reference() -> str:
    """Return a page with what `--help` says of each command."""
    program = click.Context(commands, info_name="rhomblang", terminal_width=90)
    sections = ["# Command reference\n\nThe [page on commands](commands.md) is the guide to these."]
    for name, command in commands.commands.items():
        text = command.get_help(click.Context(command, program, name))
        sections.append(f"## {name}\n\n```text\n{text}\n```")
    return "\n\n".join(sections)


def contents_of(readme: str) -> str:
    """Return the side bar, which has a group of pages for each row of the README's table."""
    groups = []
    for wish, reading in re.findall(r"^\| (.*?) \| (.*\(docs/.*) \|$", readme, re.MULTILINE):
        pages = re.findall(r"\((docs/\w+)\.md\)", reading)
        pages += ["docs/help", "docs/api"] if "docs/glossary" in pages else []
        groups.append("\n".join(["```{toctree}", ":hidden:", f":caption: {wish}", *pages, "```"]))
    return "\n\n".join(groups)


def gather_pages() -> None:
    """Lay the pages out as they are in the checkout, so that their links hold. The README is the front page."""
    shutil.copytree(DOCS, SOURCE / "docs", ignore=shutil.ignore_patterns("*.py", "__pycache__"))
    shutil.copytree(ROOT / "rules", SOURCE / "rules")
    shutil.copytree(ROOT / "grammars", SOURCE / "grammars")
    gallery = SOURCE / "docs" / "gallery.md"
    gallery.write_text(with_tilings(gallery.read_text(encoding="utf-8")), encoding="utf-8")
    (SOURCE / "docs" / "api.md").write_text(API, encoding="utf-8")
    (SOURCE / "docs" / "help.md").write_text(command_reference(), encoding="utf-8")
    readme = (ROOT / "README.md").read_text(encoding="utf-8")
    (SOURCE / "index.md").write_text(f"{readme}\n{contents_of(readme)}\n", encoding="utf-8")


def write_tiling(entry: ShippedRule) -> None:
    # What a shipped rule's look loses on the way is no fault of the site.
    with warnings.catch_warnings(action="ignore", category=rhomblang.RhombWarning):
        rule = rhomblang.load(entry.name)
        if cannot_travel(entry):
            rule.grow().save(TILINGS / f"{entry.name}.png", size=LARGE_PICTURE)
        else:
            plane = rule.plane()
            plane.save(TILINGS / f"{entry.name}.html")
            plane.save(TILINGS / f"{entry.name}.mjs")


class PageLinks(HTMLParser):
    """The ids of one page, the addresses that it links to, and those that it fetches."""

    def __init__(self, path: Path) -> None:
        super().__init__()
        self.ids = {""}
        self.linked: list[str] = []
        self.fetched: list[str] = []
        self.feed(path.read_text(encoding="utf-8"))

    def handle_starttag(self, tag: str, attributes: list[tuple[str, str | None]]) -> None:
        for name, value in attributes:
            if value and name == "id":
                self.ids.add(value)
            elif value and name in ("href", "src"):
                (self.linked if tag == "a" else self.fetched).append(value)


def faults_of(folder: Path) -> list[str]:
    pages = {path.resolve(): PageLinks(path) for path in folder.rglob("*.html")}
    faults = []
    for path, page in pages.items():
        faults += [f"{path.name} fetches {address}" for address in page.fetched if urlsplit(address).netloc]
        for address in page.linked + page.fetched:
            parts = urlsplit(address)
            if parts.scheme or parts.netloc:
                continue
            target = (path.parent / unquote(parts.path)).resolve() if parts.path else path
            if not target.exists() or (target in pages and unquote(parts.fragment) not in pages[target].ids):
                faults.append(f"{path.name} has a broken link to {address}")
    return faults


def main() -> None:
    shutil.rmtree(HTML.parent, ignore_errors=True)
    gather_pages()
    sphinx = [sys.executable, "-m", "sphinx", "-q", "-W", "--keep-going", "-c", DOCS, "-d", HTML.parent / "doctrees"]
    if subprocess.run([*sphinx, SOURCE, HTML]).returncode:
        sys.exit(1)
    # Sphinx copies nothing that only raw HTML names.
    shutil.copytree(DOCS / "images", HTML / "docs" / "images")
    shutil.copytree(ROOT / "rules", HTML / "rules")
    # GitHub Pages would otherwise leave out the folders that begin with an underscore.
    (HTML / ".nojekyll").touch()
    TILINGS.mkdir()
    with ProcessPoolExecutor() as pool:
        list(pool.map(write_tiling, entries()))
    if faults := faults_of(HTML):
        sys.exit("\n".join(faults))
    print(f"the site is in {HTML.relative_to(ROOT)}")


if __name__ == "__main__":
    main()
