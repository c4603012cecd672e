"""`rhomblang extension`."""

from __future__ import annotations

import sys
import warnings
from pathlib import Path

import click

from rhomblang.cli import options


@click.group()
def extension() -> None:
    """Install an extension for another program."""


@extension.command()
@click.argument("folder", required=False, type=Path)
def inkscape(folder: Path | None) -> None:
    """Install "Fill with tiling", which fills the selected shapes by calling this installation.

    FOLDER is Inkscape's folder of user extensions, which Preferences > System names. The usual one is the default.
    """
    from rhomblang.inkscape.installing import install, usual_folder

    options.say_written(install(folder or usual_folder()))
    click.echo("restart Inkscape, select a shape, and choose Extensions > Render > Fill with tiling")


# Inkscape passes options of its own too, such as the nodes that are selected.
@extension.command(hidden=True, context_settings={"ignore_unknown_options": True})
@click.option("--id", "ids", multiple=True)
@click.option("--rule", default="penrose")
@click.option("--file", default="")
@click.option("--edge", default="5")
@click.option("--unit", default="mm")
@click.option("--look")
@click.option("--border", default="clip")
@click.argument("others", nargs=-1, required=True, type=click.UNPROCESSED)
def fill(
    ids: tuple[str, ...],
    rule: str,
    file: str,
    edge: str,
    unit: str,
    look: str | None,
    border: str,
    others: tuple[str, ...],
) -> None:
    """Print a document with its selected shapes filled. This is what Inkscape runs."""
    from rhomblang.errors import RhombError
    from rhomblang.inkscape.filling import Form, as_sentences, filled

    with warnings.catch_warnings(record=True) as caught:
        try:
            document = filled(Path(others[-1]), ids, Form(rule, file, f"{edge}{unit}", look, border))
        except RhombError as error:
            click.echo("\n\n".join(map(as_sentences, error.diagnostics)), err=True)
            sys.exit(2)
    diagnostics = (getattr(warning.message, "diagnostic", None) for warning in caught)
    for text in dict.fromkeys(map(as_sentences, filter(None, diagnostics))):
        click.echo(text, err=True)
    sys.stdout.buffer.write(document)
