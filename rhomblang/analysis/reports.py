"""The results of `check` and `info`, as text to read."""

from __future__ import annotations

import textwrap
from collections.abc import Iterator, Mapping, Sequence
from typing import TYPE_CHECKING, Any

from rhomblang.analysis.algebra import polynomial_text
from rhomblang.errors import counted
from rhomblang.model.numbers.geometry import place

if TYPE_CHECKING:
    from rhomblang.analysis.check import Report
    from rhomblang.analysis.multigrids import GridReport

_FINDINGS = {"overlap": "overlap", "negative": "negative region", "gap": "enclosed gap", "loop": "edge loop"}
_MOST_LISTED = 5
_WIDEST = 14


def report_text(report: Report) -> str:
    return "\n".join(_report_lines(report))


def _report_lines(report: Report) -> Iterator[str]:
    yield report.headline
    yield "  exactly, for every generation"
    for claim, failures in report.proof:
        yield f"    {'FAIL' if failures else 'ok  '}  {claim}"
        yield from (f"            {failure}" for failure in failures[:_MOST_LISTED])
    if report.tiles_for_ever:
        yield "    ok    no overlap or gap, since children fill their enlarged parent exactly"
    if report.start_legal is False:
        yield "    note  the start is not legal: with its types and arrows, it occurs in no supertile"
    layers = ", ".join(f"{area:,.4f} at {count:+d}" for count, area in report.coverage.areas().items() if count)
    yield f"  at generation {report.generations}, area by net count: {layers or 'none'}"
    if report.ok and not report.fills_parents:
        yield "    note  only this generation was searched for overlaps; -g chooses another"
    for kind, noun in _FINDINGS.items():
        found = [finding for finding in report.coverage.findings if finding.kind == kind]
        if not found:
            yield f"    ok    no {noun}"
            continue
        total = sum(finding.area for finding in found)
        verdict = "FAIL" if kind == "overlap" else "note"
        yield f"    {verdict}  {counted(len(found), noun)}, of area {total:,.4f}"
        for finding in found[:_MOST_LISTED]:
            details = {"overlap": f", net count {finding.layers or 0:+d}", "loop": f" on edge {finding.edge}"}
            detail = details.get(kind, "")
            yield f"            {finding.area:,.4g} at {place(finding.place)}{detail}"
        if len(found) > _MOST_LISTED:
            yield f"            and {len(found) - _MOST_LISTED:,} more, which --json lists"
    if report.examples:
        yield f"  on {counted(report.examples, 'random choice')} of start, generation and point (seed {report.seed})"
        if report.counterexample:
            yield f"    FAIL  this file reproduces the smallest failure:\n\n{report.counterexample}"
        else:
            yield "    ok    the tiles agree with the outline and the matrices"


def info_text(data: Mapping[str, Any]) -> str:
    return "\n".join(_info_lines(data))


def _some(values: Sequence[Any], form: str = "{}") -> str:
    return ", ".join(map(form.format, values[: 2 * _WIDEST])) + (", …" if len(values) > 2 * _WIDEST else "")


def _field(name: str, text: str) -> str:
    return textwrap.fill(text, 100, initial_indent=f"  {name:<20}", subsequent_indent=" " * 22, break_long_words=False)


def _matrix(name: str, rows: Sequence[Sequence[Any]]) -> Iterator[str]:
    if len(rows) > _WIDEST:
        yield _field(name, f"{len(rows)} rows, which --json lists")
        return
    widths = [max(len(str(cell)) for cell in column) for column in zip(*rows, strict=True)]
    for number, row in enumerate(rows):
        yield f"  {'' if number else name:<20}" + "  ".join(
            str(cell).rjust(w) for cell, w in zip(row, widths, strict=True)
        )


def _info_lines(data: Mapping[str, Any]) -> Iterator[str]:
    yield f"{data['name']}, n = {data['n']}"
    yield "\nInflation"
    yield _field("L", f"{data['inflation']:.12g}")
    yield _field("minimal polynomial", polynomial_text(data["minimal_polynomial"]))
    yield _field(
        "conjugates", _some([complex(*c) if isinstance(c, list) else c for c in data["conjugates"]], "{:.6g}") or "none"
    )
    if not data["edges"] and data["edge_lengths"]:
        yield _field("edge lengths", _some([f"{name} {length:.6g}" for name, length in data["edge_lengths"].items()]))
    yield _field("L is Pisot", "yes" if data["pisot"] else "no")
    yield _field("diffraction", data["diffraction"])
    for edge in data["edges"][:_WIDEST]:
        yield f"\nEdge {edge['name']}" + ("" if edge["paired"] else ", with unpaired steps")
        yield _field("m_k", _some([f"m({k})={count}" for k, count in edge["m"].items()]))
        yield _field("n_t", _some([f"n({t})={count}" for t, count in enumerate(edge["n_t"][: data["n"] + 1]) if count]))
        yield _field("M", f"circ({_some(edge['M'][0])})")
        yield _field("S = M²" if edge["paired"] else "S = M·Mᵀ", f"circ({_some(edge['S'][0])})")
        half = len(edge["M"]) // 2 + 1
        values = [f"{x:.5g}{y:+.5g}i" if y else f"{x:.5g}" for x, y in edge["M_eigenvalues"][:half]]
        yield _field("eigenvalues of M", f"{_some(values)} (j = 0 to {half - 1}; the rest mirror them)")
        yield _field("eigenvalues of S", _some(edge["S_eigenvalues"][:half], "{:.5g}"))
        yield from _matrix("n′, by s", edge["n_prime"])
        yield from _matrix("n″, by shape", edge["n_double_prime"])
    yield "\nTiles, with negative ones counted as −1" if data["signed"] else "\nTiles"
    for number, (name, shares) in enumerate((data.get("weights") or {}).items()):
        yield _field("" if number else "chances of blocks", f"{name}: {_some(shares, '{:.4g}')}")
    names = list(data["children"])
    table = [[name, *(row.get(child, 0) for child in names)] for name, row in data["children"].items()]
    yield from _matrix("children", [["", *names], *table])
    yield _field("primitive", {True: "yes", False: "no", None: "not decided"}[data["primitive"]])
    shares = [f"{name} {share:.6g}" for name, share in (data["frequencies"] or {}).items()]
    yield _field("frequencies", _some(shares) or "the counts do not settle")
    yield _field("closed subsets", ", ".join(data["closed_subsets"]))
    if data["variants_that_keep_parity"] is not None:
        yield _field("parity is kept by", _some(data["variants_that_keep_parity"], "variant {}") or "no variant")
    yield f"\nGeneration {data['generations']} from {data['start']}"
    for name, count in [*data["counts"].items(), ("total", data["total"])]:
        yield f"  {name:<20}{count:,}"
    if data["mirrored"]:
        yield f"  {'of them, mirrored':<20}{data['mirrored']:,}"


def _grid_lines(data: Mapping[str, Any]) -> Iterator[str]:
    ties = "yes: three lines meet somewhere, and one fixed infinitesimal shift of the offsets parts them"
    yield _field("singular", ties if data["singular"] else "no: no three lines meet anywhere")
    is_penrose = "yes, with his arrows, since there are five families and their offsets have a whole sum"
    is_not = "no; that needs n = 5, offsets with a whole sum, and no periods"
    yield _field("a Penrose tiling", is_penrose if data["penrose"] else is_not)
    yield _field("frequencies", _some([f"{name} {share:.6g}" for name, share in data["frequencies"].items()]))


def grid_info_text(data: Mapping[str, Any]) -> str:
    lines = [f"{data['name']}, a multigrid with n = {data['n']}", _field("offsets", _some(data["multigrid"], "{:.6g}"))]
    if data["periods"]:
        lines.append(_field("periods", " and ".join(str(tuple(row)) for row in data["periods"])))
        lines.append(_field("cell", counted(data["cell"], "tile")))
    lines += [*_grid_lines(data), _field("tiles to unit area", f"{data['density']:.6g}")]
    return "\n".join([*lines, _field("diffraction", data["diffraction"])])


def grid_report_text(report: GridReport) -> str:
    lines = [f"{report.facts['name']}: {'passes on the whole plane' if report.ok else 'FAILS'}"]
    for claim, failures in report.claims:
        lines += [f"    {'FAIL' if failures else 'ok  '}  {claim}", *(f"            {failure}" for failure in failures)]
    return "\n".join([*lines, *_grid_lines(report.facts)])


def atlas_text(data: Mapping[str, Any]) -> str:
    return "\n".join(_atlas_lines(data))


def _atlas_lines(data: Mapping[str, Any]) -> Iterator[str]:
    stars = data["stars"]
    answers = {True: "yes", False: "no", None: "not proved"}
    by = "by type and arrow" if data["marked"] else "by shape"
    count = ("" if data["complete"] else "at least ") + counted(len(stars), "vertex star")
    yield f"{data['name']}: {count}, {by}" if stars else data["name"]
    if data["note"]:
        yield _field("note", data["note"])
    yield _field("L", f"{data['inflation']:.12g}, a root of {polynomial_text(data['minimal_polynomial'])}")
    if shares := data["tile_frequencies"]:
        yield _field("net tiles" if data["signed"] else "tiles", _some([f"{k} {v:.6g}" for k, v in shares.items()]))
    if not data["signed"]:
        legal = {True: "legal: it occurs inside a supertile", False: "not legal: it occurs in no supertile"}
        if data["start_star"]:
            legal[False] = f"not legal: it has the shape of star {data['start_star']}, but other types or arrows"
        yield _field("start", f"{data['start']} is {legal.get(data['start_legal'], 'not known to be legal')}")
        turned = ", but only up to turning" if data["up_to_turning"] else ""
        yield _field("repeats every patch", answers[data["repetitive"]] + turned)
    yield _field("periodic", f"{answers[data['periodic']]}, {by}: {data['reason']}")
    if data["periodic"] and not data["marked"]:
        yield _field("with --marked", f"{answers[data['periodic_marked']]}, where types and arrows count too")
    if data["periods"]:
        yield _field("periods", " and ".join(place(complex(*period)) for period in data["periods"]))
    if data["single_period"]:
        yield _field("period", place(complex(*data["single_period"])))
    listed = stars if data["complete"] else stars[: 2 * _WIDEST]
    if not listed:
        return
    yield ""
    rows = [("star", "degree", "frequency", "exactly", "angles")]
    for number, star in enumerate(listed, 1):
        frequency = "" if star["frequency"] is None else f"{star['frequency']:.6g}"
        form = star["closed_form"] or ""
        angles = " ".join(f"{angle:.4g}" for angle in star["angles"])
        rows.append((str(number), str(star["degree"]), frequency, form if len(form) < 45 else "see --json", angles))
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    for row in rows:
        yield "  " + "  ".join(map(str.ljust, row, widths)).rstrip()
    if len(listed) < len(stars):
        yield f"  and {len(stars) - len(listed):,} more, which --json lists"
