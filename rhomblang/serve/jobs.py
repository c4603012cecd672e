"""What the page can ask for. Each job runs in a process of its own, and touches no file."""

from __future__ import annotations

import contextlib
import io
from fractions import Fraction
from typing import Any

import attrs

from rhomblang.analysis.check import check
from rhomblang.analysis.info import describe
from rhomblang.analysis.wording import info_text, report_text
from rhomblang.compiler.program import Program, compile_source
from rhomblang.drawing.figures.sheet import Request, default_kinds, draw_sheet
from rhomblang.drawing.page import Layout
from rhomblang.engine.census import Census
from rhomblang.engine.planned import PlannedTiles
from rhomblang.engine.planning import plan_patch
from rhomblang.engine.recurrence import continued
from rhomblang.engine.window import Window
from rhomblang.errors import Diagnostic, LimitError, RhombError
from rhomblang.formats.writer import Options, PatchWriter, write_picture
from rhomblang.language.editing import with_statements
from rhomblang.language.source import source_of
from rhomblang.model.settings import Crop, Point
from rhomblang.resolving.net import Net

# The most tiles, without and with negative ones, which take far longer to draw.
_SHOWN = (30_000, 12_000)
_DOWNLOADED = (300_000, 50_000)
# Where no generation continues the file's patch, panning moves about in one that covers this radius.
_ROAMING_RADIUS = 250

Body = dict[str, Any]


def diagnostics_data(diagnostics: tuple[Diagnostic, ...] | list[Diagnostic], severity: str = "error") -> list[Body]:
    return [
        {"severity": severity, "message": d.message, "hint": d.hint.replace("raise --max-tiles", "use `rhomblang run`")}
        | ({"line": d.span.line, "column": d.span.column, "length": len(d.span.text)} if d.span else {})
        for d in diagnostics
    ]


def _compiled(body: Body) -> Program:
    return compile_source(source_of(body["text"], body["name"]))


def _patch(
    program: Program, view: Body | None, limits: tuple[int, int], border: str
) -> tuple[PlannedTiles, list[Diagnostic]]:
    """The file's own patch, or a window whose x and y are measured from that patch's centre."""
    rule, settings = program.rule, program.settings
    limit = limits[Census(rule, settings.start.kind).signed]
    if view is None:
        return plan_patch(rule, settings, limit)
    x, y, width, height = (Fraction(view[key]) for key in ("x", "y", "width", "height"))
    window = Window(False, complex(width, height) / 2)

    def seen_from(center: Point) -> Point:
        return center[0] + x, center[1] + y

    home = plan_patch(rule, settings, limit)[0].plan
    found = continued(home.hierarchy, home.generations, seen_from(home.center), window)
    if found is None:
        roomy = attrs.evolve(settings, crop=Crop("disc", (Fraction(_ROAMING_RADIUS),)), generations=None, center=None)
        # If the rule covers no large disc, there is only the file's own patch to look at.
        with contextlib.suppress(RhombError):
            home = plan_patch(rule, roomy, 10**12)[0].plan
        found = home.generations, seen_from(home.center)
    crop = Crop("rect", (width, height))
    looking = attrs.evolve(
        settings, generations=found[0], center=found[1], crop=crop, border=border, seed=None, places={}
    )
    return plan_patch(rule, looking, limit)


def picture(body: Body) -> Body:
    program, view = _compiled(body), body["view"]
    rule, settings = program.rule, program.settings
    patch, warnings = _patch(program, view, _SHOWN, "touch")
    writer, stream = PatchWriter(Net(patch), ["svg"], Options()), io.BytesIO()
    writer.write("svg", stream)
    page = writer.page
    corner = page.corner - patch.facts.center + (complex(view["x"], view["y"]) if view else 0)
    size = patch.bounds().size
    covered = abs((patch.shapes.areas[patch.shapes.kinds(patch.tiles.code)] * patch.tiles.weight).sum())
    density = max(len(patch), 1) / (covered or size.real * size.imag)
    return {
        "svg": stream.getvalue().decode(),
        "box": {
            "left": corner.real,
            "top": corner.imag,
            "width": page.width / page.scale,
            "height": page.height / page.scale,
        },
        "maxArea": float(_SHOWN[patch.plan.hierarchy.census.signed] / density / 2),
        "summary": patch.summary(),
        "diagnostics": diagnostics_data(
            [*program.warnings, *([] if view else warnings + writer.cautions())], "warning"
        ),
        "controls": {
            "n": rule.n,
            "variant": " ".join(rule.paper.schedule) if rule.paper else None,
            "subset": rule.subset,
            "generations": settings.generations,
            "chosen": None if view else patch.facts.generations,
        },
    }


def download(body: Body) -> Body:
    patch = _patch(_compiled(body), body["view"], _DOWNLOADED, "clip")[0]
    stream = io.BytesIO()
    PatchWriter(Net(patch), [body["format"]], Options()).write(body["format"], stream)
    return {"file": stream.getvalue()}


def sheet(body: Body) -> Body:
    program, stream = _compiled(body), io.BytesIO()
    kinds = default_kinds(program.rule)
    if sum(program.rule.dissections.tally(kind).total() for kind in kinds) > _SHOWN[0]:
        raise LimitError("this rule's sheet is too large for the preview", "use `rhomblang sheet`")
    write_picture(draw_sheet(program.rule, program.settings, Request(kinds), Layout()), "svg", stream)
    return {"svg": stream.getvalue().decode()}


def info(body: Body) -> Body:
    program = _compiled(body)
    return {"text": info_text(describe(program.rule, program.settings))}


def checked(body: Body) -> Body:
    program = _compiled(body)
    return {"text": report_text(check(program.rule, program.settings, examples=0, seed=0))}


def edit(body: Body) -> Body:
    return {"text": with_statements(source_of(body["text"], body["name"]), [source_of(body["statement"], "control")])}


JOBS = {"picture": picture, "download": download, "sheet": sheet, "info": info, "check": checked, "edit": edit}
