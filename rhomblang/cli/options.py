"""Arguments and options that several commands share."""

from __future__ import annotations

import functools
import os
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

import click

from rhomblang.formats.options import OPTIONS, Takes
from rhomblang.shipped import catalogue

if TYPE_CHECKING:
    from rhomblang.compiler.program import Program
    from rhomblang.drawing.page import Layout
    from rhomblang.errors import Source

Command = Callable[..., None]
OptionAdder = Callable[[Command], Command]


def complete_file(ctx: click.Context, param: click.Parameter, incomplete: str) -> list[str]:
    folder, start = os.path.split(incomplete)
    try:
        entries = [entry for entry in os.scandir(folder or ".") if entry.name.startswith(start or "")]
    except OSError:
        entries = []
    shown = [entry for entry in entries if not entry.name.startswith(".")]
    paths = [os.path.join(folder, entry.name, "") for entry in shown if entry.is_dir()]
    paths += [
        os.path.join(folder, entry.name) for entry in shown if entry.name.endswith(".rhomb") and not entry.is_dir()
    ]
    return [name for name in catalogue() if name.startswith(incomplete)] + sorted(paths)


file_argument = click.argument("file", shell_complete=complete_file)
json_option = click.option("--json", "as_json", is_flag=True, help="Print JSON.")


def output_option(help_: str) -> OptionAdder:
    return click.option("-o", "--output", "outputs", multiple=True, metavar="OUT", type=Path, help=help_)


def _bundle(name: str, build: Callable[..., Any], options: dict[str, OptionAdder]) -> OptionAdder:
    """Make options that reach a command as one argument."""

    def decorate(command: Command) -> Command:
        @functools.wraps(command)
        def bundled(**arguments: Any) -> None:
            value = build(**{key: arguments.pop(key) for key in options})
            command(**arguments, **{name: value})

        for option in reversed(options.values()):
            option(bundled)
        return bundled

    return decorate


class Overrides(NamedTuple):
    statements: Sequence[str]
    generations: str | None = None
    start: str | None = None
    crop: str | None = None
    seed: str | None = None
    palette: str | None = None

    def sources(self) -> list[Source]:
        from rhomblang.language.source import source_of

        named = [("-g", "generations"), *((f"--{key}", key) for key in ("start", "crop", "seed", "palette"))]
        sources = [source_of(text, "--set", role="option") for text in self.statements]
        for flag, key in named:
            if (value := getattr(self, key)) is not None:
                sources.append(source_of(f"{key} = {value}", flag, role="option"))
        return sources

    def load(self, file: str) -> Program:
        from rhomblang.language.source import read_source

        source = read_source(file)
        from rhomblang.compiler.program import compile_source
        from rhomblang.errors import warn

        program = compile_source(source, self.sources())
        warn(*program.warnings)
        return program


def save_option(name: str) -> OptionAdder:
    """Make the flag for an entry of the table of options."""
    option = OPTIONS[name]
    flag = f"--{name.replace('_', '-')}"
    if option.takes is Takes.NOTHING:
        return click.option(flag, is_flag=True, help=option.meaning)
    if option.takes is Takes.WORD:
        return click.option(flag, type=click.Choice(option.words), default=option.default, help=option.meaning)
    sort = float if option.takes is Takes.NUMBER else str
    is_repeatable = option.takes is Takes.DRAWINGS
    return click.option(flag, type=sort, multiple=is_repeatable, metavar=option.metavar, help=option.meaning)


motif_option = save_option("motif")


def overridden_keys(program: Program) -> set[str]:
    return {statement.key for statement in program.statements if statement.span.source != program.source}


def warn_of_patch_keys(program: Program, what: str) -> None:
    from rhomblang.errors import Diagnostic, warn

    shuffle = {"shuffle"} if program.settings.shuffle else set()
    for key in sorted(overridden_keys(program) & {"generations", "crop"} | shuffle):
        hint = "it is worked out from the rule alone"
        warn(Diagnostic(f"`{key}` has no effect on {what}", hint, program.settings.places[key]))


_OVERRIDES: dict[str, OptionAdder] = {
    "generations": click.option("-g", "--generations", metavar="N", help="How many times to substitute."),
    "start": click.option("--start", metavar="S", help='Such as "star thick" or "tile 2".'),
    "crop": click.option("--crop", metavar="C", help='Such as none, disc, "disc 50" or "rect 80 60".'),
    "statements": click.option(
        "--set", "statements", multiple=True, metavar='"KEY = VALUE"', help="Override any line of the file."
    ),
}
_PICTURE_OVERRIDES: dict[str, OptionAdder] = {
    "seed": click.option("--seed", metavar="N", help="Another place for a crop that has a size."),
    "palette": click.option("--palette", metavar="P", help="A palette's name, or some colours."),
}
override_options = _bundle("overrides", Overrides, _OVERRIDES)
picture_override_options = _bundle("overrides", Overrides, _OVERRIDES | _PICTURE_OVERRIDES)
look_override_options = _bundle(
    "overrides", Overrides, {"statements": _OVERRIDES["statements"], "palette": _PICTURE_OVERRIDES["palette"]}
)


def _layout(**given: object) -> Layout:
    from rhomblang.formats.option_values import layout_of, read_options

    return layout_of(read_options(given))


page_options = _bundle("layout", _layout, {name: save_option(name) for name in ("size", "dpi", "page", "margin")})
# These are left as they were typed, so that `--watch` reads any files that they name each time.
save_options = _bundle(
    "given", dict, {name: save_option(name) for name, option in OPTIONS.items() if option.takes is not Takes.VALUES}
)


def default_outputs(source: Source, suffix: str = "") -> list[Path]:
    from rhomblang.language.source import stem_of

    return [Path(f"{stem_of(source)}{suffix}.{extension}") for extension in ("pdf", "png")]


def say_written(paths: Sequence[Path], err: bool = False) -> None:
    from rhomblang.errors import listed, printable

    click.echo("wrote " + listed(printable(str(path)) for path in paths), err=err)


def print_json(data: Any) -> None:
    import json

    click.echo(json.dumps(data))


def say_error(error: Exception) -> None:
    click.echo(str(error), err=True)
