"""`rhomblang atlas`."""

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
@options.file_argument
@options.output_option("Draw the stars: .pdf .png or .svg.")
@options.override_options
@options.page_options
@click.option("--marked", is_flag=True, help="Tell tiles apart by type and arrow, and not only by shape.")
@options.json_option
def atlas(
    file: str, outputs: Sequence[Path], overrides: options.Overrides, layout: Layout, marked: bool, as_json: bool
) -> None:
    """List the vertex stars with exact frequencies, and say if the tiling is periodic."""
    from rhomblang.analysis.atlas.atlas import atlas_of
    from rhomblang.analysis.reports import atlas_text
    from rhomblang.drawing.figures.stars import draw_stars
    from rhomblang.errors import Diagnostic, warn
    from rhomblang.formats.saving import picture_files

    program = overrides.load(file)
    rule = program.fixed_substitution("an atlas")
    settings = program.settings
    options.warn_of_patch_keys(program, "an atlas")
    with Bar("closing the atlas"), picture_files(outputs) as save:
        found, data = atlas_of(rule, settings, marked=marked)
        if outputs and found:
            save(draw_stars(found, layout))
    if as_json:
        options.print_json(data)
    else:
        click.echo(atlas_text(data))
    if outputs and found:
        options.say_written(outputs, err=as_json)
    elif outputs:
        warn(Diagnostic("there are no stars to draw", "`rhomblang sheet` draws the tiles"))
