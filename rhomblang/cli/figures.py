"""The commands that draw something about a rule: `sheet` and `diffract`."""

from __future__ import annotations

import math
from collections.abc import Sequence
from fractions import Fraction
from pathlib import Path
from typing import TYPE_CHECKING

import click

from rhomblang.cli import options
from rhomblang.cli.failing_blocks import draw_failing_blocks
from rhomblang.cli.progress import Bar

if TYPE_CHECKING:
    from rhomblang.compiler.program import Program
    from rhomblang.drawing.page import Layout


@click.command()
@options.file_argument
@options.output_option("A file to write: .pdf .png or .svg.  [default: STEM-sheet.pdf and .png]")
@options.override_options
@options.page_options
@click.option("--tiles", metavar='"X Y …"', help="Only these prototiles, or `all` for the negative ones too.")
@click.option("--variants", is_flag=True, help="The four variants side by side.")
@click.option(
    "--edges", type=click.Choice(["all", "schedule"]), help="The edge curve by generation: every shape, or the file's."
)
@click.option("--worms", is_flag=True, help="The start tile built up worm by worm.")
@click.option("--labels", is_flag=True, help="Name each child, in place of its arrows.")
@click.option("--outline", is_flag=True, help="Only the supertiles' edges, on their chords.")
@click.option("--choices", is_flag=True, help="The dissections that `choice` picks from, numbered.")
@click.option("--template", is_flag=True, help="An SVG with an outline of each type, to draw motifs on.")
def sheet(
    file: str,
    outputs: Sequence[Path],
    overrides: options.Overrides,
    layout: Layout,
    tiles: str | None,
    variants: bool,
    edges: str | None,
    worms: bool,
    labels: bool,
    outline: bool,
    choices: bool,
    template: bool,
) -> None:
    """Draw each prototile beside its supertiles, up to generation -g."""
    from rhomblang.drawing.figures.choices import draw_choices
    from rhomblang.drawing.figures.sheet import Request, draw_sheet
    from rhomblang.errors import RhombError, RuleError
    from rhomblang.formats.saving import picture_files

    if variants + bool(edges) + worms + labels + outline + choices + template > 1:
        raise RhombError(
            "--variants, --edges, --worms, --labels, --outline, --choices and --template are different sheets",
            "give only one",
        )
    try:
        program = overrides.load(file)
    except RuleError as error:
        draw_failing_blocks(error, outputs, layout, "-sheet")
        raise
    if template:
        _write_template(program, outputs)
        return
    rule = program.substitution("a sheet")
    keys = options.overridden_keys(program)
    # A file's own generation is meant for its patch, and is far too deep for a sheet.
    generations = program.settings.generations if "generations" in keys else None
    kinds = [program.settings.start.kind] if "start" in keys and tiles is None else _kinds(program, tiles)
    paths = outputs or options.default_outputs(program.source, "-sheet")
    with Bar("drawing"), picture_files(paths) as save:
        request = Request(
            kinds=kinds,
            generations=generations,
            variants=variants,
            edges=edges,
            worms=worms,
            labels=labels,
            outline=outline,
        )
        blocks: list[str] = []
        if choices:
            picture, blocks = draw_choices(program, kinds, generations, layout)
        else:
            picture = draw_sheet(rule, program.settings, request, layout)
        save(picture)
    if blocks:
        click.echo(
            "\n\n".join(["# To draw among these at random, put them in the rule, with any weights.", *blocks, ""])
        )
    options.say_written(paths)


def _write_template(program: Program, outputs: Sequence[Path]) -> None:
    from rhomblang.formats.art.motif_files import save_template

    paths = outputs or [options.default_outputs(program.source, "-template")[0].with_suffix(".svg")]
    save_template(program, paths)
    options.say_written(paths)


def _kinds(program: Program, tiles: str | None) -> list[int]:
    from rhomblang.drawing.figures.sheet import default_kinds
    from rhomblang.language.source import source_of

    names = (tiles or "").replace(",", " ").split()
    if names in ([], ["all"]):
        return default_kinds(program.substitution("a sheet"), negative=bool(names))
    return [
        program.overridden([source_of(f"start = tile {name}", "--tiles", role="option")]).settings.start.kind
        for name in names
    ]


def _weights_of(texts: Sequence[str], types: Sequence[str]) -> dict[str, float]:
    from rhomblang.errors import RhombError, suggestion

    known = {name.casefold(): name for name in types}
    weights = {}
    for text in filter(str.strip, ",".join(texts).split(",")):
        name, _, number = (part.strip() for part in text.partition("="))
        try:
            weight = float(Fraction(number.replace("−", "-")[:40])) if "e" not in number.lower() else float(number)
        except (ValueError, ZeroDivisionError):
            weight = math.nan
        if not abs(weight) <= 10**6:
            raise RhombError(f"`{text[:40]}` is no type and weight", f"write it like --weight {types[0]}=-1, up to 10⁶")
        if name.casefold() not in known:
            raise RhombError(f"there is no tile type called `{name[:40]}`", suggestion(name, types))
        weights[known[name.casefold()]] = weight
    return weights


@click.command()
@options.file_argument
@options.output_option("A file to write: .pdf or .png.  [default: STEM-diffraction.pdf and .png]")
@options.override_options
@options.page_options
@click.option(
    "--k-max", type=float, default=16.0, metavar="K", help="The range of k, in radians per edge length.  [default: 16]"
)
@click.option(
    "--peaks", type=click.IntRange(0, 10_000), default=20, metavar="N", help="How many peaks to list.  [default: 20]"
)
@click.option("--centers", is_flag=True, help="Scatter from the tiles' centres, in place of the vertices.")
@click.option(
    "--weight", "weights", multiple=True, metavar="TYPE=W", help="The weight of a type's centres.  [default: 1]"
)
@options.json_option
def diffract(
    file: str,
    outputs: Sequence[Path],
    overrides: options.Overrides,
    layout: Layout,
    k_max: float,
    peaks: int,
    centers: bool,
    weights: Sequence[str],
    as_json: bool,
) -> None:
    """Draw the diffraction pattern of the vertices or the tiles, and list its peaks.

    Unless --crop or -g is given, or the file's crop is larger, the patch is a disc of radius 80.
    """
    from rhomblang.analysis import diffraction
    from rhomblang.cli.tables import print_table
    from rhomblang.drawing.figures.pattern import draw_pattern
    from rhomblang.errors import RhombError, warn
    from rhomblang.formats.saving import picture_files
    from rhomblang.formats.table import CAIRO_FORMATS
    from rhomblang.tilers.bragg import bragg_test_of
    from rhomblang.tilers.tiler import tiler_of

    if not 0.01 <= k_max <= 1000:
        raise RhombError(f"--k-max must be from 0.01 to 1,000, not {k_max:g}")
    program = overrides.load(file)
    tiler = tiler_of(program.rule)
    settings = program.settings
    if not options.overridden_keys(program) & {"crop", "generations"}:
        settings = diffraction.wide_enough(program.rule, settings)
    paths = outputs or options.default_outputs(program.source, "-diffraction")
    with Bar("diffracting") as bar, picture_files(paths, CAIRO_FORMATS) as save:
        patch, warnings = tiler.grow(settings)
        patch.prepare(bar.stage)
        by_type = _weights_of(weights, patch.shapes.labels) if centers or weights else None
        pattern = diffraction.diffract(patch, k_max, peaks, by_type)
        save(draw_pattern(program.settings.name, pattern, layout))
    warn(*warnings)
    rows = [
        {
            "kx": k.real,
            "ky": k.imag,
            "k": abs(k),
            "angle": round(math.degrees(math.atan2(k.imag, k.real)), 2) % 360,
            "intensity": height,
        }
        for k, height in pattern.peaks
    ]
    bragg = bragg_test_of(tiler, settings)
    central = round((pattern.weights.sum() / abs(pattern.weights).sum()) ** 2, 4)
    scatterers = "vertices" if by_type is None else "tiles"
    if as_json:
        verdict = {"bragg_peaks_possible": bragg.possible, "diffraction": bragg.reason}
        options.print_json({"name": settings.name, scatterers: len(pattern.points), "peaks": rows} | verdict)
    else:
        click.echo(
            f"{settings.name}: {len(pattern.points):,} {scatterers}; the central peak has intensity {central:.4g}"
        )
        click.echo(bragg.reason)
        if bragg.possible is False:
            click.echo("the spots below belong to this finite patch alone, and fade as it grows")
        cells = [
            [
                f"{round(value, digits) + 0.0:9.{digits}f}"
                for value, digits in zip(row.values(), (3, 3, 3, 1, 4), strict=True)
            ]
            for row in rows
        ]
        print_table([f"{heading:>9}" for heading in ("kx", "ky", "|k|", "angle", "intensity")], cells)
    options.say_written(paths, err=as_json)
