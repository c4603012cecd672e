"""The jobs that say what the other commands say of a rule, and the picture of a block that fails."""

from __future__ import annotations

from rhomblang.analysis.atlas.atlas import atlas_of
from rhomblang.analysis.classify.classification import Classification
from rhomblang.analysis.classify.text import page_text
from rhomblang.analysis.reports import atlas_text
from rhomblang.drawing.figures.blocks import draw_blocks
from rhomblang.drawing.figures.internal_window import draw_window
from rhomblang.drawing.figures.sheet import Request, default_kinds, draw_sheet
from rhomblang.drawing.figures.stars import draw_stars
from rhomblang.drawing.page import Layout
from rhomblang.drawing.picture import Picture
from rhomblang.errors import LimitError, RhombError
from rhomblang.serve.requests import Body, compiled, diagnostics_data, encoded, picture_bytes
from rhomblang.tilers.tiler import tiler_of

_WINDOW_POINTS = 1_500_000
_MOST_CHILDREN = 30_000


def _svg(drawn: Picture) -> str:
    return picture_bytes(drawn, "svg").decode()


def failure_data(error: RhombError) -> Body:
    """Describe an error, with a picture of the blocks that fail, if that is what is wrong."""
    blocks = draw_blocks(error.diagnostics, Layout())
    return {"diagnostics": diagnostics_data(error.diagnostics), "failed": True} | (
        {"blocks": _svg(blocks)} if blocks else {}
    )


def atlas(body: Body) -> Body:
    program = compiled(body)
    found, data = atlas_of(program.fixed_substitution("an atlas"), program.settings)
    return {"text": atlas_text(data)} | ({"svg": _svg(draw_stars(found, Layout()))} if found else {})


def classify(body: Body) -> Body:
    program = compiled(body)
    found = Classification(program.fixed_substitution("`classify`"), program.settings)
    answer = {"text": page_text(found.as_data(), width=72)}
    if not found.why_no_window():
        window = draw_window(program.settings, found.window(_WINDOW_POINTS), Layout(size=(900,)))
        answer["png"] = encoded(picture_bytes(window, "png"))
    return answer


def sheet(body: Body) -> Body:
    program = compiled(body)
    rule = program.substitution("a sheet")
    kinds = default_kinds(rule)
    if sum(rule.dissections.tally(kind).total() for kind in kinds) > _MOST_CHILDREN:
        raise LimitError("this rule's sheet is too large for the studio", "use `rhomblang sheet`")
    return {"svg": _svg(draw_sheet(rule, program.settings, Request(kinds=kinds), Layout()))}


def info(body: Body) -> Body:
    program = compiled(body)
    tiler = tiler_of(program.rule)
    return {"text": tiler.info_text(tiler.info(program.settings))}


def checked(body: Body) -> Body:
    program = compiled(body)
    return {"text": tiler_of(program.rule).check(program.settings, examples=0, seed=0).text}
