import re

import click
import pytest

from rhomblang.cli.main import commands
from rhomblang.compiler.keys.table import KEYS
from rhomblang.formats.table import FORMATS
from rhomblang.model.palettes import PALETTES
from tests.support.cases import exhaustive_beyond
from tests.support.examples import run_page
from tests.support.patches import CATALOGUE, ROOT

PAGES = {path.stem: path for path in [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]}


def text(page):
    return PAGES[page].read_text(encoding="utf-8")


WITH_EXAMPLES = [page for page in PAGES if re.search("```(rhomb|sh|python)", text(page))]


@pytest.mark.parametrize("page", exhaustive_beyond({"README", "tutorial", "language", "library"}, WITH_EXAMPLES))
def test_the_examples_run(page):
    assert run_page(PAGES[page]) > 0


@pytest.mark.parametrize("page", PAGES)
def test_links_and_images_exist(page):
    targets = re.findall(r'(?:\]\(|src=")(?!https:)([^)"#]+)', text(page))
    assert [target for target in targets if not (PAGES[page].parent / target).exists()] == []


def test_every_option_has_help_and_the_manual_names_no_other():
    options = [own for command in commands.commands.values() for own in command.params if isinstance(own, click.Option)]
    assert [option.opts for option in options if not option.help] == []
    flags = {"--help", *(flag for option in options for flag in option.opts)}
    named = {flag for page in PAGES.keys() - {"developing"} for flag in re.findall(r"`(--[a-z][\w-]*)", text(page))}
    assert named - flags == set()


def test_the_front_page_leads_to_every_other():
    table = text("README").partition("## What do you want to do?")[2]
    assert sorted(re.findall(r"\(docs/(\w+)\.md\)", table)) == sorted(PAGES.keys() - {"README"})


def test_every_key_palette_and_rule_is_documented():
    assert [key for key in [*KEYS, *PALETTES] if f"`{key}" not in text("language")] == []
    assert sorted(re.findall(r"\[`([\w-]+)`\]\(\.\./rules", text("gallery"))) == CATALOGUE and 'alt=""' not in text(
        "gallery"
    )
    assert f"all {len(CATALOGUE)} " in text("README")


def first_cells(page):
    """The code in the first column of its tables."""
    cells = re.findall(r"^\| (.*?) \|", text(page), re.MULTILINE)
    return [code for cell in cells for code in re.findall("`(.*?)`", cell)]


def test_the_manuals_tables_have_a_row_for_each_key_and_format():
    keys = {code.split()[0] for page in ("language", "multigrids") for code in first_cells(page)}
    assert {name.split()[0] for name in KEYS} - keys == set()
    assert [extension for extension in FORMATS if f"`.{extension}`" not in text("formats")] == []


@pytest.mark.parametrize("key", [key for key in KEYS.values() if key.words], ids=lambda key: key.name)
def test_the_row_of_a_key_has_each_of_its_words(key):
    row = re.search(rf"^\| (`\w+`, )?`{key.name}`.*", text("language"), re.MULTILINE)[0]
    assert [word for word in key.words if f"`{word}" not in row] == []
