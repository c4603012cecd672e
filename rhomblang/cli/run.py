"""`rhomblang run`."""

from __future__ import annotations

import sys
import time
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

import click

from rhomblang.cli import options
from rhomblang.cli.progress import Bar

if TYPE_CHECKING:
    from rhomblang.compiler.program import Program
    from rhomblang.drawing.page import Layout
    from rhomblang.formats.options import Options

_POLL_SECONDS = 0.15


class _Art(NamedTuple):
    """The options that add to what is made."""

    motif: str | None
    image: str | None
    wall: str | None
    frame: str | None


@click.command()
@options.file_argument
@options.output_option(
    "A file to write: .pdf .png .svg .dxf .stl .json .npz .csv .xyz .geojson .obj, or - for JSON on "
    "standard output. May be repeated.  [default: STEM.pdf and STEM.png]"
)
@options.picture_override_options
@options.scaled_page_options
@click.option(
    "--view",
    type=click.Choice(["net", "signed", "lines", "parts"]),
    default="net",
    help="The net result, the raw signed tiles, each edge once for a cutter, or each different part once.",
)
@click.option(
    "--allowance", metavar="LENGTH", help="Grow each part, for a kerf or a seam, as in 0.15mm. Below 0, shrink it."
)
@options.motif_option
@click.option("--image", metavar="PHOTO", help="Colour each tile from a JPEG, PNG or WebP that covers the crop.")
@click.option(
    "--wall", metavar="LENGTH", help="Walls this wide along the edges, in place of the tiles; or cutters for parts."
)
@click.option("--frame", metavar="LENGTH", help="Add the tray that the pieces lie in, with a rim this wide.")
@click.option("--thickness", metavar="LENGTH", help="Of the solids in an STL.  [default: 3mm]")
@click.option("--resolve", is_flag=True, help="Add to data the pieces that negative tiles leave.")
@click.option(
    "--table",
    type=click.Choice(["vertices", "edges", "tiles", "placements"]),
    default="vertices",
    help="What a CSV lists.",
)
@click.option("--max-tiles", metavar="N", help="Refuse more tiles.  [default: 5e7]")
@click.option("--watch", is_flag=True, help="Draw again each time FILE is saved.")
def run(
    file: str,
    outputs: Sequence[Path],
    overrides: options.Overrides,
    layout: Layout,
    view: str,
    allowance: str | None,
    motif: str | None,
    image: str | None,
    wall: str | None,
    frame: str | None,
    thickness: str | None,
    resolve: bool,
    table: str,
    max_tiles: str | None,
    watch: bool,
) -> None:
    """Grow a rule's tiling, and write it as pictures or data."""

    def once() -> None:
        program = overrides.load(file)
        from rhomblang.formats.options import Options

        how = Options(layout, view=view, resolve=resolve, table=table, allowance=allowance, thickness=thickness)
        _run(program, outputs, how, max_tiles, _Art(motif=motif, image=image, wall=wall, frame=frame))

    if watch:
        _watch(file, once)
    else:
        once()


def _run(program: Program, outputs: Sequence[Path], how: Options, max_tiles: str | None, art: _Art) -> None:
    import attrs

    from rhomblang.engine.sources import grow
    from rhomblang.errors import warn
    from rhomblang.formats.options import extras_of, wall_and_tray
    from rhomblang.formats.saving import save_patch
    from rhomblang.model.lengths import count_of
    from rhomblang.model.settings import MAX_TILES
    from rhomblang.resolving.net import Net

    piped = Path("-") in outputs
    with Bar("growing") as bar:
        # The page of --view parts is for the parts, and says nothing of the crop.
        insisted = {"crop"} if how.view == "parts" else options.overridden_keys(program)
        settings = how.layout.filled(program.settings, insisted, wall_and_tray(art.wall, art.frame))
        patch, warnings = grow(program.rule, settings, count_of(max_tiles or MAX_TILES, "--max-tiles"))
        warn(*program.choice_warnings(), *warnings)
        how = attrs.evolve(how, extras=extras_of(patch, **art._asdict()))
        paths = (
            [path for path in dict.fromkeys(outputs) if path != Path("-")]
            if outputs
            else options.default_outputs(program.source, "-parts" if how.view == "parts" else "")
        )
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

    drawn, seen = None, read_bytes(path)
    try:
        while True:
            # Drawn only once it has stood still, so that half a save is not reported as a mistake.
            before, seen = seen, contents()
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
