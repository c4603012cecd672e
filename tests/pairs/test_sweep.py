"""Every pair of key, option, view, format and sort of rule, judged by the files that come of it."""

import os
import re
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pytest
import shapely
from click.testing import CliRunner
from PIL import Image

from rhomblang.cli.main import commands
from tests.pairs.covering import covering, every_pair, refusal_of, refused_requests
from tests.pairs.inputs import REDUNDANT, SORTS
from tests.pairs.judging import Judge
from tests.support.cases import exhaustive_beyond
from tests.support.patches import rule

# Another seed pairs things up in other company.
REQUESTS = covering(int(os.environ.get("SWEEP_SEED", "0")))


class Outcome(NamedTuple):
    status: int
    file: bytes
    report: str
    warnings: str


def write_art(request):
    """A photograph, and the rule's template with a spot on each outline. A spot lies on no axis of symmetry."""
    Image.fromarray(np.random.default_rng(0).integers(0, 255, (6, 8, 3), np.uint8)).save("photo.png")
    Path("shape.svg").write_text(
        '<svg width="48mm" height="40mm" viewBox="0 0 48 40"><path fill-rule="evenodd" '
        'd="M 0 0 H 30 Q 40 20 30 40 H 0 Z M 10 14 h 8 v 9 h -8 Z M 39 5 h 9 v 20 Z"/></svg>'
    )
    start = {"start": "plane"} if "start = plane" in request.members() else {}
    rule(SORTS[request.sort].name, **start).save_template("drawing.svg")
    template = Path("drawing.svg").read_text()
    spots = []
    for data in re.findall(r'<path[^>]*? d="([^"]*Z)"', template):
        outline = shapely.Polygon(np.array(re.findall(r"([-\d.]+)[ ,]([-\d.]+)", data), float))
        circle = shapely.maximum_inscribed_circle(outline)
        x, y = circle.coords[0]
        spots.append(
            f'<circle cx="{x + circle.length / 3}" cy="{y + circle.length / 7}" r="{circle.length / 2}" fill="navy"/>'
        )
    Path("drawing.svg").write_text(template.replace("</svg>", "".join(spots) + "</svg>"))


def run(request, inputs):
    sort = SORTS[request.sort]
    path = Path(f"out.{request.format}")
    path.unlink(missing_ok=True)
    # The file's own look and size would otherwise be further inputs of every request.
    plain = ["--set", "generations = auto; color_by = type; decorate = none; outlines = 0; border = touch"]
    plain += ["--set", f"crop = disc {sort.radius}"]
    plain += ["--set", f"start = {sort.start}"] if sort.start else []
    given = [argument for own in inputs for argument in own.arguments(sort)]
    result = CliRunner().invoke(
        commands, ["run", sort.name, *plain, *given, "--view", request.view, "-o", str(path)], catch_exceptions=False
    )
    return Outcome(result.exit_code, path.read_bytes() if path.exists() else b"", result.stdout, result.stderr)


def test_the_requests_have_every_pair():
    met = set().union(*(request.pairs() for request in REQUESTS))
    assert [pair for pair in every_pair() if pair not in met and not refusal_of(pair)] == []


@pytest.mark.parametrize(
    ("sort", "request_"),
    exhaustive_beyond({"rhombs"}, [(request.sort, request) for request in REQUESTS]),
    ids=str,
)
def test_the_file_is_right_and_each_input_counts(sort, request_):
    write_art(request_)
    outcome = run(request_, request_.inputs)
    assert outcome.status == 0, outcome.warnings
    Judge(request_, outcome.report + outcome.warnings)(Path(f"out.{request_.format}"))
    redundant = {one for one, *others in REDUNDANT if set(others) <= set(request_.members())}
    silent = [
        str(own)
        for own in request_.inputs
        if str(own) not in redundant and run(request_, [other for other in request_.inputs if other != own]) == outcome
    ]
    assert not silent, f"no change and no warning: {silent}"


@pytest.mark.parametrize(("request_", "refusal"), list(refused_requests()), ids=str)
def test_a_pair_that_cannot_work_says_why(request_, refusal):
    write_art(request_)
    outcome = run(request_, request_.inputs)
    assert (outcome.status, outcome.file) == (2, b"") and refusal.message in outcome.warnings
