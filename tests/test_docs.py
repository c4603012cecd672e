import re

import pytest

from rhomblang.cli.main import commands
from rhomblang.language.syntax import EXAMPLES
from rhomblang.model.palettes import PALETTES
from tests.support.examples import run_page
from tests.support.patches import CATALOGUE, ROOT

PAGES = {path.stem: path for path in [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]}


def text(page):
    return PAGES[page].read_text(encoding="utf-8")


@pytest.mark.parametrize("page", [page for page in PAGES if re.search("```(rhomb|sh|python)", text(page))])
def test_the_examples_run(page):
    assert run_page(PAGES[page]) > 0


@pytest.mark.parametrize("page", PAGES)
def test_links_and_images_exist(page):
    targets = re.findall(r'(?:\]\(|src=")(?!https:)([^)"#]+)', text(page))
    assert [target for target in targets if not (PAGES[page].parent / target).exists()] == []


def test_every_key_palette_option_and_rule_is_documented():
    options = [max(p.opts, key=len) for command in commands.commands.values() for p in command.params]
    short = {"--output": "-o", "--generations": "-g", "--n": "-n", "--length": "-l"}
    assert [o for o in options if o.startswith("-") and short.get(o, o) not in text("commands")] == []
    assert [key for key in [*EXAMPLES, *PALETTES] if f"`{key}" not in text("language")] == []
    assert sorted(re.findall(r"\[`([\w-]+)`\]\(\.\./rules", text("gallery"))) == CATALOGUE and 'alt=""' not in text(
        "gallery"
    )
    assert f"all {len(CATALOGUE)} " in text("README")
