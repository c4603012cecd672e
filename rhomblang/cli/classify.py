"""`rhomblang classify`."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING

import click

from rhomblang.cli import options
from rhomblang.cli.progress import Bar

if TYPE_CHECKING:
    from rhomblang.drawing.page import Layout


@click.command()
@click.argument("files", metavar="FILE...", nargs=-1, required=True, shell_complete=options.complete_file)
@options.output_option("Draw the window in internal space: .pdf or .png.")
@options.override_options
@options.page_options
@click.option("--hands", is_flag=True, help="Tell a tile from its mirror image, even where they look alike.")
@options.json_option
def classify(
    files: Sequence[str],
    outputs: Sequence[Path],
    overrides: options.Overrides,
    layout: Layout,
    hands: bool,
    as_json: bool,
) -> None:
    """Say if a tiling is a quasicrystal: its spectrum, window and cohomology."""
    from rhomblang.analysis.classify.classification import Classification
    from rhomblang.analysis.classify.text import HEADINGS, page_text, table_row
    from rhomblang.cli.tables import print_table
    from rhomblang.drawing.figures.internal_window import draw_window
    from rhomblang.errors import Diagnostic, RhombError, warn
    from rhomblang.formats.saving import picture_files
    from rhomblang.formats.table import CAIRO_FORMATS

    if outputs and len(files) > 1:
        raise RhombError("-o draws the window of one rule", "give one FILE")
    programs = [overrides.load(file) for file in files]
    found = []
    no_window = ""
    with Bar("classifying") as bar, picture_files(outputs, CAIRO_FORMATS) as save:
        for program in programs:
            options.warn_of_patch_keys(program, "a classification")
            rule = program.fixed_substitution("`classify`")
            if hands and not any(tile.mirrored for tile in rule.prototiles):
                warn(Diagnostic(f"--hands has no effect on {program.settings.name}", "no tile is mirrored"))
            classification = Classification(rule, program.settings, bar.stage, hands=hands)
            found.append(classification.as_data())
        if outputs and not (no_window := classification.why_no_window()):
            bar.stage("drawing the window")
            save(draw_window(program.settings, classification.window(), layout))
    if as_json:
        options.print_json(found if len(files) > 1 else found[0])
    elif len(files) > 1:
        print_table(HEADINGS, [table_row(data) for data in found])
        click.echo(found[0]["marking"])
        click.echo("– is not known, or does not apply; `classify` of one rule says why")
    else:
        click.echo(page_text(found[0]))
    if no_window:
        warn(Diagnostic("there is no window to draw", no_window))
    elif outputs:
        options.say_written(outputs, err=as_json)
