"""The commands that print something about a rule: `check`, `info`, `expand` and `list`."""

from __future__ import annotations

import os
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING

import click

from rhomblang.cli import options
from rhomblang.cli.failing_blocks import draw_failing_blocks
from rhomblang.cli.progress import Bar

if TYPE_CHECKING:
    from rhomblang.tilers.tiler import Checked


@click.command()
@click.argument("files", nargs=-1, required=True, metavar="FILE...", shell_complete=options.complete_file)
@options.output_option("Draw what was found: .pdf .png or .svg. For one FILE only.")
@options.override_options
@click.option(
    "--examples", type=click.IntRange(0, 10**6), default=20, metavar="N", help="Random cases to try.  [default: 20]"
)
@click.option("--seed", type=int, default=0, metavar="N", help="Seeds the random cases.")
@options.json_option
def check(
    files: Sequence[str], outputs: Sequence[Path], overrides: options.Overrides, examples: int, seed: int, as_json: bool
) -> None:
    """Prove that neighbours always fit, and search one generation for overlaps.

    The status is 0 if every FILE passes, 1 if a check fails, and 2 if a FILE is wrong.
    """
    import tempfile

    from rhomblang.errors import RhombError

    if outputs and len(files) > 1:
        raise RhombError("-o draws one file's findings, but several files were given")
    status = 0
    results = []
    # Hypothesis would otherwise leave a cache in the user's folder.
    with tempfile.TemporaryDirectory() as scratch:
        os.environ["HYPOTHESIS_STORAGE_DIRECTORY"] = scratch
        for file in files:
            try:
                with Bar(f"checking {file}"):
                    report = _check_one(file, outputs, overrides, examples, seed)
            except RhombError as error:
                options.say_error(error)
                status = 2
                results.append({"file": file, "ok": False, "error": str(error)})
                continue
            status = max(status, not report.ok)
            results.append({"file": file} | report.data)
            if not as_json:
                click.echo(report.text)
            if outputs:
                options.say_written(outputs, err=as_json)
    if as_json:
        options.print_json(results if len(files) > 1 else results[0])
    click.get_current_context().exit(int(status))


def _check_one(file: str, outputs: Sequence[Path], overrides: options.Overrides, examples: int, seed: int) -> Checked:
    from rhomblang.analysis.check import check
    from rhomblang.drawing.figures.findings import draw_findings
    from rhomblang.drawing.page import Layout
    from rhomblang.errors import RuleError, warn
    from rhomblang.formats.saving import picture_files
    from rhomblang.tilers.substitution import checked
    from rhomblang.tilers.tiler import tiler_of

    try:
        program = overrides.load(file)
    except RuleError as error:
        draw_failing_blocks(error, outputs, Layout())
        raise
    warn(*program.choice_warnings())
    if not outputs:
        return tiler_of(program.rule).check(program.settings, examples, seed)
    rule = program.substitution("`check -o`")
    with picture_files(outputs) as save:
        report = check(rule, program.settings, examples, seed)
        save(draw_findings(rule, report, Layout()))
    return checked(report)


@click.command()
@options.file_argument
@options.override_options
@options.json_option
def info(file: str, overrides: options.Overrides, as_json: bool) -> None:
    """Show a rule's matrices, inflation factor and tile counts."""
    from rhomblang.tilers.tiler import tiler_of

    program = overrides.load(file)
    tiler = tiler_of(program.rule)
    data = tiler.info(program.settings)
    if as_json:
        options.print_json(data)
    else:
        click.echo(tiler.info_text(data))


@click.command()
@options.file_argument
@options.override_options
@options.motif_option
def expand(file: str, overrides: options.Overrides, motif: tuple[str, ...]) -> None:
    """Print a rule with every child written out, and with the motifs of a drawing as blocks."""
    from rhomblang.errors import Diagnostic, warn
    from rhomblang.language.source import MAX_BYTES
    from rhomblang.tilers.tiler import tiler_of

    program = overrides.load(file)
    if motif:
        from rhomblang.formats.art.motif_files import blocks_from

        program = program.overridden([blocks_from(motif, program)])
    text = tiler_of(program.rule).text(program.settings, expanded=True)
    click.echo(text, nl=False)
    if len(text.encode()) > MAX_BYTES:
        warn(Diagnostic(f"this is over the limit of {MAX_BYTES >> 20} MiB for a rule file", "it cannot be run"))


@click.command("list")
@click.argument("words", nargs=-1, metavar="[WORD]...")
@options.json_option
def list_rules(words: Sequence[str], as_json: bool) -> None:
    """List the shipped rules by family, or those that mention each WORD."""
    from rhomblang.cli.tables import print_table
    from rhomblang.shipped import matching

    rules = matching(words)
    if as_json:
        rules.sort()
        options.print_json([{"name": r.name, "about": r.about, "path": str(r.path), "family": r.family} for r in rules])
    elif rules:
        print_table(["rule", "family", "what it is"], [[rule.name, rule.family, rule.about] for rule in rules])
    else:
        click.echo("no shipped rule mentions that; `rhomblang list` shows them all", err=True)
