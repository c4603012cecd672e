"""Images of very small tiles, against the same drawn six times larger, tile by tile."""

import numpy as np
import pytest
from PIL import Image

from rhomblang.formats.pictures import png
from tests.support.patches import rule


@pytest.mark.parametrize(
    ("name", "keys"),
    [
        ("penrose", {"crop": "disc 70"}),
        ("penrose", {"crop": "rect 120 120", "border": "clip", "color_by": "ancestor 5", "outlines": 6}),
        ("penrose", {"crop": "disc 70", "decorate": "arcs", "color_by": "orientation"}),
        ("chair", {"crop": "disc 100", "generations": "auto"}),
    ],
)
def test_stamps_look_like_the_tiles(name, keys, tmp_path, monkeypatch):
    stamped = []
    stamp_rows = png.stamp_rows
    monkeypatch.setattr(png, "stamp_rows", lambda *given: stamped.append(stamp_rows(*given)))
    patch = rule(name).grow(**keys)
    patch.save(tmp_path / "large.png", size=(1800, 1800))
    assert not stamped
    patch.save(tmp_path / "small.png", size=(300, 300))
    assert stamped
    small, large = (
        np.asarray(Image.open(tmp_path / file).reduce(factor), float)
        for file, factor in (("small.png", 2), ("large.png", 12))
    )
    assert np.abs(small - large).mean() < 3 and np.percentile(np.abs(small - large), 99.9) < 30
