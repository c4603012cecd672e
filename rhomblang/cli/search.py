"""`rhomblang search`."""

from __future__ import annotations

import re
from collections.abc import Sequence
from fractions import Fraction
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from rhomblang.cli import options
from rhomblang.cli.progress import Bar

if TYPE_CHECKING:
    from rhomblang.analysis.search import Find, Query
    from rhomblang.model.rules.substitution import Substitution
    from rhomblang.model.settings import Settings

MAX_DRAWN = 48
MAX_WRITTEN = 500


def _numbers(text: str, option: str, low: int, high: int) -> list[int]:
    from rhomblang.errors import RhombError

    numbers: set[int] = set()
    for part in text.split(","):
        found = re.fullmatch(r"\s*([0-9]{1,6})(?:\s*(?:-|–|\.\.)\s*([0-9]{1,6}))?\s*", part)
        if not found or not low <= int(found[1]) <= int(found[2] or found[1]) <= high:
            raise RhombError(f"{option} must be from {low} to {high}, not `{part}`", "write it like 5, 4-9 or 5,7")
        numbers.update(range(int(found[1]), int(found[2] or found[1]) + 1))
    return sorted(numbers)


@click.command()
@click.option("-n", "--n", "ns", required=True, metavar="N", help="One n, or several, as in 4-9 or 5,7.")
@click.option("-l", "--length", "lengths", required=True, metavar="N", help="Steps in the edge; several as for -n.")
@click.option("--halves", is_flag=True, help="Half-integer steps, in place of integers.")
@click.option("--max-step", type=click.FloatRange(0, 360), metavar="K", help="The largest |k|.  [default: n/2]")
@click.option("--dents", type=click.IntRange(min=0), metavar="N", help="Only edges with 2N steps that are not 0.")
@click.option("--unordered", is_flag=True, help="One edge for each set of steps, not every order.")
@click.option("--essential", is_flag=True, help="Leave out integer L, and edges that belong to a smaller n.")
@click.option("--pisot", is_flag=True, help="Only edges whose L is a Pisot number.")
@click.option("--pisot-family", is_flag=True, help="Only edges whose L² is a Pisot number, as Bragg peaks need.")
@click.option("--whole", is_flag=True, help="Only edges with a whole dissection, under some primes and subset.")
@click.option("--non-periodic", is_flag=True, help="Only edges with a whole dissection that is proved not periodic.")
@click.option("--pure-point", is_flag=True, help="Only edges with a whole dissection that is proved to be pure point.")
@click.option("--no-loops", is_flag=True, help="Only edges that have no loop up to generation -g, under some variant.")
@click.option(
    "-g", "--generations", type=click.IntRange(1, 20), default=3, metavar="N", help="For --no-loops.  [default: 3]"
)
@click.option("--write", "folder", type=Path, metavar="FOLDER", help="Write each find as a rule file.")
@options.output_option(f"Draw a contact sheet of the first {MAX_DRAWN} finds: .pdf .png or .svg.")
@options.page_options
@options.json_option
def search(
    ns: str,
    lengths: str,
    max_step: float | None,
    no_loops: bool,
    generations: int,
    folder: Path | None,
    outputs: Sequence[Path],
    layout: Any,
    as_json: bool,
    **filters: Any,
) -> None:
    """List edge sequences, up to reversal and reflection."""
    from rhomblang.analysis import search as searching
    from rhomblang.cli.tables import print_table
    from rhomblang.compiler.rules.dispatch import MAX_N
    from rhomblang.drawing.figures.contact import draw_contact_sheet
    from rhomblang.formats.saving import picture_files

    filters["whole"] |= filters["non_periodic"] or filters["pure_point"]
    filters["pisot_family"] |= filters["pure_point"]
    query = searching.Query(
        _numbers(ns, "-n", 2, MAX_N),
        _numbers(lengths, "--length", 2, searching.MAX_LENGTH),
        max_step=Fraction(max_step) if max_step is not None and max_step >= 0 else None,
        loop_free_to=generations if no_loops else 0,
        **filters,
    )
    with Bar("searching") as bar, picture_files(outputs) as save:
        finds, examined = searching.search(query, bar.stage("searching"))
        bound = _bound(query, ns, lengths)
        if folder:
            _write_rules(finds, folder)
        if outputs and finds:
            tilings = [_tiling(find) for find in finds[:MAX_DRAWN]]
            title = f"{len(tilings)} of {len(finds):,} finds for n = {ns}, length {lengths}"
            save(draw_contact_sheet(title, tilings, layout, bar.stage("drawing")))
    rows = [_row(find) for find in finds]
    if as_json:
        options.print_json({"bound": bound, "examined": examined, "finds": rows})
    else:
        columns = ["n", "edge", "inflation", "pisot", "pisot_family"]
        if query.whole or no_loops:
            columns.append("subset" if query.whole else "variant")
        print_table(columns, [[_cell(row[column]) for column in columns] for row in rows])
        click.echo(f"{len(finds):,} found; {bound}")
    if finds and (written := [*outputs, *([folder] if folder else [])]):
        options.say_written(written, err=as_json)


def _bound(query: Query, ns: str, lengths: str) -> str:
    steps = "half-integer" if query.halves else "integer"
    largest = "n/2" if query.max_step is None else f"{float(query.max_step):g}"
    loops = f", with loops looked for up to generation {query.loop_free_to}" if query.loop_free_to else ""
    if query.pisot:
        loops += "; Bragg peaks need only L² to be Pisot, and --pisot-family finds those edges too"
    if query.non_periodic:
        loops += "; a find needs a proof that it is not periodic"
    if query.pure_point:
        loops += "; a find needs a proof that its spectrum is pure point"
    return f"the search is complete for n = {ns} and {lengths} {steps} steps with |k| ≤ {largest}{loops}"


def _cell(value: Any) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    return f"{value:.6f}" if isinstance(value, float) else str(value)


def _row(find: Find) -> dict[str, Any]:
    from rhomblang.language.printer import edge_text

    return {
        "n": find.n,
        "edge": edge_text(find.form.steps, find.halves),
        "steps": [step.direction + 0.5 if find.halves else step.direction for step in find.form.steps],
        "inflation": find.inflation,
        "pisot": find.pisot,
        "pisot_family": find.pisot_family,
        "variant": find.form.schedule,
        "subset": find.subset,
        "dissection": "whole" if find.form.whole else "grid",
    }


def _tiling(find: Find) -> tuple[Substitution, Settings]:
    from rhomblang.compiler.keys.patch import default_start
    from rhomblang.model.settings import Settings

    rule = find.rule()
    return rule, Settings(f"n = {find.n}, {_row(find)['edge']}", default_start(rule, None))


def _write_rules(finds: Sequence[Find], folder: Path) -> None:
    from rhomblang.compiler.printing import substitution_text
    from rhomblang.errors import LimitError
    from rhomblang.formats.atomic import blamed_on, replacing

    if len(finds) > MAX_WRITTEN:
        raise LimitError(f"{len(finds):,} finds is over the limit of {MAX_WRITTEN} for --write", "add a filter")
    with blamed_on(folder):
        folder.mkdir(parents=True, exist_ok=True)
    for find in finds:
        steps = "_".join(f"{step:g}" for step in _row(find)["steps"])
        path = folder / f"n{find.n}_{steps}{'_whole' if find.form.whole else ''}.rhomb"
        with replacing([path]) as (stream,), blamed_on(path):
            stream.write(substitution_text(*_tiling(find)).encode())
