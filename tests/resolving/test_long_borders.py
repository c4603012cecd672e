"""A border with thousands of points is cut against, and drawn, a part at a time."""

from pathlib import Path

import numpy as np
import pytest
import shapely

from rhomblang.drawing import layers
from rhomblang.resolving.regions import within
from tests.support.running import cli, pixels

TURNS = np.exp(2j * np.pi * np.arange(1500) / 1500)
FLOWER = (TURNS * (20 + 3 * (TURNS**17).real)).view(float).reshape(-1, 2)


def test_the_cuts_are_those_against_the_whole_border():
    limit = shapely.Polygon(FLOWER, [FLOWER / 3])
    x, y = np.mgrid[-24:24, -24:24].reshape(2, -1)
    squares = shapely.box(x, y, x + 1, y + 1)
    differences = shapely.symmetric_difference(within(squares, limit), shapely.intersection(squares, limit))
    assert shapely.area(differences).max() == pytest.approx(0, abs=1e-9)


def test_its_line_is_the_same_as_when_drawn_whole(monkeypatch):
    points = " ".join(f"{value:.3f}" for value in FLOWER.ravel() + 25)
    Path("a.svg").write_text(f'<svg width="50mm" height="50mm" viewBox="0 0 50 50"><polygon points="{points}"/></svg>')
    line = "run chair --crop-to a.svg --edge-length 2mm --set 'stroke = 0.2' --size 400 -o"
    cli(f"{line} in-runs.png")
    monkeypatch.setattr(layers, "_RUN_POINTS", len(FLOWER) + 1)
    cli(f"{line} whole.png")
    assert np.abs(pixels("in-runs.png") - pixels("whole.png")).max() < 64
