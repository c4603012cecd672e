"""Images of very small tiles, against the same drawn six times larger, tile by tile."""

import attrs
import numpy as np
import pytest
from PIL import Image

from rhomblang.engine.tiles import repeated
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


@pytest.mark.parametrize("keys", [{}, {"color_by": "ancestor 7"}, {"color_by": "ancestor 2", "start": "plane"}])
def test_smaller_templates_are_the_same_tiles_in_the_same_colours(keys, monkeypatch):
    monkeypatch.setattr(repeated, "_SMALL_REPEAT", 100)
    patch = rule("penrose").grow(crop="disc 150", **keys)._data

    def tiles(repeats):
        whole = patch._written_out([repeat._replace(ids=None) for repeat in repeats], attrs.evolve(patch.rim, ids=None))
        rows = np.vstack([whole.code, whole.at, whole.code if whole.ancestor is None else whole.ancestor])
        return rows[:, np.lexsort(rows)]

    largest = [max(len(repeat.template) for repeat in own) for own in (patch.repeats, patch.small_repeats)]
    assert largest[0] > 3 * largest[1] and np.array_equal(tiles(patch.repeats), tiles(patch.small_repeats))
