"""The `rhomblang` command: its subcommands, and how every failure becomes a message and a status."""

from __future__ import annotations

import contextlib
import gc
import io
import os
import signal
import sys
import warnings
from collections.abc import Iterator
from typing import Any

import click

from rhomblang import __version__
from rhomblang.cli import atlas, classify, examine, extension, figures, options, plane, run, search, serve
from rhomblang.cli.unquoted import requoted, with_command
from rhomblang.option_names import options_as_flags

# Each of these would end the program at once, and leave its unfinished files behind.
_STOPS = ("SIGTERM", "SIGHUP", "SIGQUIT", "SIGXCPU", "SIGALRM", "SIGUSR1", "SIGUSR2")
_OBJECTS_BETWEEN_COLLECTIONS = 100_000
_OUT_OF_MEMORY = "out of memory", "use fewer generations or a smaller crop"


@contextlib.contextmanager
def _warnings_shown() -> Iterator[None]:
    """Show warnings on standard error. Ours are laid out as errors are, and each is shown once."""
    shown: set[str] = set()
    with warnings.catch_warnings():
        show_other = warnings.showwarning

        def show(warning: Any, *details: Any) -> None:
            if not hasattr(warning, "diagnostic"):
                show_other(warning, *details)
            elif (text := warning.diagnostic.render("warning")) not in shown:
                shown.add(text)
                click.echo(text, err=True)

        warnings.showwarning = show  # type: ignore[assignment]
        warnings.simplefilter("always", UserWarning)
        yield


class _Commands(click.Group):
    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        return super().parse_args(ctx, args if ctx.resilient_parsing else requoted(with_command(args, self.commands)))

    def invoke(self, ctx: click.Context) -> Any:
        try:
            with _warnings_shown(), options_as_flags():
                return super().invoke(ctx)
        except KeyboardInterrupt:
            # After a hang-up there is no terminal to tell.
            with contextlib.suppress(OSError):
                click.echo("interrupted; no unfinished file was kept", err=True)
            ctx.exit(130)
        except (click.ClickException, click.exceptions.Exit):
            raise
        except MemoryError:
            click.echo("error: {}; {}".format(*_OUT_OF_MEMORY), err=True)
        except Exception as error:
            from rhomblang.errors import RhombError

            if isinstance(error, OSError) and not isinstance(error, BrokenPipeError):
                error = RhombError(f"{error.filename or 'input or output'} failed: {error.strerror or error}")
            # This is how GEOS and cairo run out of memory.
            if "bad_alloc" in str(error) or "CAIRO_STATUS_NO_MEMORY" in str(error):
                error = RhombError(*_OUT_OF_MEMORY)
            if not isinstance(error, RhombError):
                raise
            options.say_error(error)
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
    plane.plane,
    examine.check,
    examine.info,
    atlas.atlas,
    classify.classify,
    figures.sheet,
    examine.expand,
    examine.list_rules,
    search.search,
    figures.diffract,
    serve.serve,
    extension.extension,
    completion,
):
    commands.add_command(command)


def main() -> None:
    # The matrices are small, and BLAS's idle threads would take a core from drawing.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # Tile counts at generation 1,000 have thousands of digits.
    sys.set_int_max_str_digits(0)
    for stop in (getattr(signal, name) for name in _STOPS if hasattr(signal, name)):
        # nohup has its hang-ups ignored, and they stay so.
        if signal.getsignal(stop) != signal.SIG_IGN:
            signal.signal(stop, signal.default_int_handler)
    if hasattr(signal, "SIGCHLD"):
        # If the parent ignored this, children could not be waited for.
        signal.signal(signal.SIGCHLD, signal.SIG_DFL)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="replace", encoding=None if stream.isatty() else "utf-8")
    # Loading makes many lasting objects and little garbage, and the collector would search them again and again.
    gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
    try:
        commands(prog_name="rhomblang")
    finally:
        # Python would search them all once more on its way out.
        gc.freeze()
