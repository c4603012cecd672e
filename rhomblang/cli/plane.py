"""`rhomblang plane`."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path

import click

from rhomblang.cli import options
from rhomblang.cli.progress import Bar


@click.command()
@options.file_argument
@options.output_option(
    "A file to write: .html for an endless page, .mjs for a JavaScript module, or .json for the table. "
    "May be repeated.  [default: STEM.html]"
)
@click.option("--number", metavar="K", help="Which of the rule's planes.  [default: the file's own, or 0]")
@options.look_override_options
@options.motif_option
def plane(
    file: str, outputs: Sequence[Path], number: str | None, overrides: options.Overrides, motif: tuple[str, ...]
) -> None:
    """Write an endless tiling as a web page or a module, which need nothing installed."""
    from rhomblang.errors import Diagnostic, warn
    from rhomblang.formats.option_values import read_options
    from rhomblang.language.source import stem_of
    from rhomblang.model.arguments import whole_number_of
    from rhomblang.tilers.tiler import tiler_of
    from rhomblang.travel.saving import inputs_left_out, plane_formats, save_plane

    given = overrides.load(file)
    start = given.settings.start
    paths = list(dict.fromkeys(outputs)) or [Path(f"{stem_of(given.source)}.html")]
    how = read_options({"motif": motif})
    warn(*inputs_left_out(given.settings, plane_formats(paths), how))
    if "start" in options.overridden_keys(given) and (start.plane is None or number is not None):
        message = "`start` has no effect on a plane that travels"
        warn(Diagnostic(message, "--number chooses among the planes", given.settings.places["start"]))
    program = given.as_plane(start.plane or 0 if number is None else whole_number_of(number, "--number"))
    with Bar("writing the plane"):
        save_plane(tiler_of(program.rule).plane(program.settings.start), program.settings, paths, how)
    options.say_written(paths)
