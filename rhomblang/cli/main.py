"""The `rhomblang` command: its subcommands, and how every failure becomes a message and a status."""

from __future__ import annotations

import gc
import io
import os
import signal
import sys
from typing import Any

import click

from rhomblang import __version__
from rhomblang.cli import examine, figures, preview, run, search


class _Commands(click.Group):
    def invoke(self, ctx: click.Context) -> Any:
        try:
            return super().invoke(ctx)
        except KeyboardInterrupt:
            click.echo("interrupted; no unfinished file was kept", err=True)
            ctx.exit(130)
        except MemoryError:
            click.echo("error: out of memory; use fewer generations or a smaller crop", err=True)
        except Exception as error:
            from rhomblang.errors import RhombError

            if isinstance(error, OSError) and not isinstance(error, BrokenPipeError):
                error = RhombError(f"{error.filename or 'input or output'} failed: {error.strerror or error}")
            if not isinstance(error, RhombError):
                raise
            click.echo(str(error), err=True)
        ctx.exit(2)

    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(self.commands)


@click.group(cls=_Commands, context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100})
@click.version_option(__version__, prog_name="rhomblang")
def commands() -> None:
    """Exact substitution tilings from a few lines of text.

    Start with `rhomblang run penrose`. FILE is a path, `-` for standard input, or a name from
    `rhomblang list`.
    """


@click.command()
@click.argument("shell", type=click.Choice(["bash", "zsh", "fish"]))
def completion(shell: str) -> None:
    """Print the script that turns on Tab completion.

    For bash, put this in ~/.bashrc:  eval "$(rhomblang completion bash)"
    """
    from click.shell_completion import get_completion_class

    script = get_completion_class(shell)
    assert script is not None
    click.echo(script(commands, {}, "rhomblang", "_RHOMBLANG_COMPLETE").source())


for command in (
    run.run,
    examine.check,
    examine.info,
    figures.sheet,
    examine.expand,
    examine.list_rules,
    search.search,
    figures.diffract,
    preview.serve,
    completion,
):
    commands.add_command(command)


def main() -> None:
    # The matrices are small, and BLAS's idle threads would take a core from drawing.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # Imports make many objects and no garbage, so looking for it that often only slows start-up.
    gc.set_threshold(200_000)
    # Tile counts at generation 1,000 have thousands of digits.
    sys.set_int_max_str_digits(0)
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="replace", encoding=None if stream.isatty() else "utf-8")
    try:
        commands(prog_name="rhomblang")
    finally:
        # Spares the exit a last search of everything that was imported.
        gc.freeze()
