"""`rhomblang run`."""

from __future__ import annotations

import sys
import time
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING

import click

from rhomblang.cli import options
from rhomblang.cli.progress import Bar
from rhomblang.formats.table import FORMATS

if TYPE_CHECKING:
    from rhomblang.compiler.program import Program

_POLL_SECONDS = 0.15


@click.command()
@options.file_argument
@options.output_option(
    f"A file to write: {' '.join(map(str, FORMATS.values()))}, or - for JSON on "
    "standard output. May be repeated.  [default: STEM.pdf and STEM.png]"
)
@options.picture_override_options
@options.save_options
@click.option("--max-tiles", metavar="N", help="Refuse more tiles.  [default: 5e7]")
@click.option("--watch", is_flag=True, help="Draw again each time FILE is saved.")
def run(
    file: str,
    outputs: Sequence[Path],
    overrides: options.Overrides,
    given: Mapping[str, object],
    max_tiles: str | None,
    watch: bool,
) -> None:
    """Grow a rule's tiling, and write it as pictures or data."""

    def once() -> None:
        _run(overrides.load(file), outputs, given, max_tiles)

    if watch:
        _watch(file, once)
    else:
        once()


def _run(program: Program, outputs: Sequence[Path], given: Mapping[str, object], max_tiles: str | None) -> None:
    from rhomblang.errors import warn
    from rhomblang.formats.cropping import cropped
    from rhomblang.formats.option_values import read_options
    from rhomblang.formats.saving import save_patch
    from rhomblang.model.lengths import count_of
    from rhomblang.model.settings import MAX_TILES
    from rhomblang.resolving.net import Net
    from rhomblang.tilers.tiler import tiler_of

    piped = Path("-") in outputs
    with Bar("growing") as bar:
        tiler = tiler_of(program.rule)
        settings, how = cropped(tiler, program.settings, read_options(given), options.overridden_keys(program))
        patch, warnings = tiler.grow(settings, count_of(max_tiles or MAX_TILES, "--max-tiles"))
        warn(*program.choice_warnings(), *warnings)
        patch.prepare(bar.stage)
        paths = [path for path in dict.fromkeys(outputs) if path != Path("-")]
        if not outputs:
            paths = options.default_outputs(program.source, "-parts" if how.view == "parts" else "")
        pipe = sys.stdout.buffer if piped else None
        report = save_patch(
            Net(patch), paths, how, watch=lambda path: bar.stage(f"writing {path.name}"), pipe=pipe, refuse_blank=True
        )
    click.echo(patch.summary(), err=piped)
    for line in report:
        click.echo(line, err=piped)
    if paths:
        options.say_written(paths, err=piped)


def _watch(file: str, once: Callable[[], None]) -> None:
    from rhomblang.errors import FileError, RhombError
    from rhomblang.language.source import locate, read_bytes

    if file == "-":
        raise RhombError("--watch needs a file, not standard input")
    path = locate(file)

    def contents() -> bytes:
        try:
            return read_bytes(path)
        except FileError:
            # Some editors remove a file for a moment while they save it.
            return b""

    drawn = None
    seen = read_bytes(path)
    try:
        while True:
            # Drawn only once it has stood still, so that half a save is not reported as a mistake.
            before = seen
            seen = contents()
            if seen == before != drawn and path.exists():
                drawn = seen
                try:
                    once()
                except RhombError as error:
                    options.say_error(error)
                click.echo(f"watching {path}; press Ctrl-C to stop", err=True)
            time.sleep(_POLL_SECONDS)
    except KeyboardInterrupt:
        click.echo("stopped watching", err=True)
