"""The checks that `make site` makes. CI builds the site itself."""

import runpy
from pathlib import Path

from tests.support.patches import CATALOGUE, GRIDS, ROOT, WHOLE

BUILDER = runpy.run_path(ROOT / "docs" / "build_site.py")


def test_broken_links_and_fetches_from_elsewhere_are_found():
    Path("b.html").write_text('<h1 id="top">B</h1>')
    good = '<a href="b.html#top"></a><a href="#"></a><a href="https://example.invalid/"></a><img src="data:,">'
    Path("a.html").write_text(good)
    assert BUILDER["faults_of"](Path()) == []
    Path("a.html").write_text(
        '<a href="b.html#end"></a><img src="c.png"><script src="//example.invalid/a.js"></script>'
    )
    assert BUILDER["faults_of"](Path()) == [
        "a.html fetches //example.invalid/a.js",
        "a.html has a broken link to b.html#end",
        "a.html has a broken link to c.png",
    ]


def test_each_picture_of_the_gallery_opens_its_tiling_beside_its_files():
    gallery = BUILDER["with_tilings"]((ROOT / "docs" / "gallery.md").read_text(encoding="utf-8"))
    assert "endless page" in gallery
    for name in CATALOGUE:
        travels = name in WHOLE + GRIDS
        assert f'<a href="../tilings/{name}.{"html" if travels else "png"}"><img src="images/{name}.png"' in gallery
        assert f"../rules/{name}.rhomb" in gallery and (f"../tilings/{name}.mjs" in gallery) == travels
