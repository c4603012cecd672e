"""`rhomblang serve`."""

from __future__ import annotations

import click

from rhomblang.cli import options

DEFAULT_PORT = 8536


@click.command()
@click.argument("file", required=False, shell_complete=options.complete_file)
@options.picture_override_options
@options.motif_option
@click.option(
    "--port",
    type=click.IntRange(0, 65535),
    default=DEFAULT_PORT,
    show_default=True,
    metavar="N",
    help="0 picks a free one.",
)
def serve(file: str | None, overrides: options.Overrides, motif: tuple[str, ...], port: int) -> None:
    """Open the studio: make a tiling, dress it and take it away, in the browser.

    Without FILE, it opens on the gallery, or on the work that was left there. Overrides are written into the text.
    """
    from rhomblang.serve.server import serve as listen

    sources = overrides.sources()
    if motif:
        from rhomblang.formats.art.motif_files import blocks_from

        sources.append(blocks_from(motif, overrides.load(file or "penrose")))
    listen(file, sources, port, lambda address: click.echo(f"serving {address} (press Ctrl-C to stop)"))
