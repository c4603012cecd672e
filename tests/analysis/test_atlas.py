import json
import math
from collections import Counter

import numpy as np
import pytest
import shapely
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st

from rhomblang.analysis.atlas import closure
from tests.support.cases import MAIN_RULES, exhaustive_beyond
from tests.support.patches import WHOLE, rule
from tests.support.running import cli

PHI = (1 + sympy.sqrt(5)) / 2
SILVER = 1 + sympy.sqrt(2)


def closed_forms(atlas, inflation):
    return [sympy.sympify(star["closed_form"], {"L": inflation}) for star in atlas["stars"]]


def same(found, published):
    pairs = zip(sorted(found, key=float), sorted(published, key=float), strict=True)
    return all(sympy.simplify(one - other) == 0 for one, other in pairs)


def test_ammann_beenker_has_the_published_frequencies():
    atlas = rule("ammann-beenker").atlas()
    assert [star["degree"] for star in atlas["stars"]] == [3, 4, 5, 6, 7, 8]
    assert [star["closed_form"] for star in atlas["stars"]] == ["1/L", "2/L^2", "2/L^3", "2/L^4", "1/L^5", "1/L^4"]
    assert [star["frequency"] for star in atlas["stars"]] == pytest.approx(
        list(map(float, closed_forms(atlas, SILVER)))
    )


def test_penrose_has_the_published_frequencies():
    others = [PHI**-k for k in range(2, 8)]
    suns = [PHI**-5 / sympy.sqrt(5), PHI**-7 / sympy.sqrt(5)]
    assert same(closed_forms(rule("penrose").atlas(marked=True), PHI), [*others, *suns])
    assert same(closed_forms(rule("penrose").atlas(), PHI), [*others, sum(suns)])


@pytest.mark.parametrize(("name", "count"), [("kite-dart", 7), ("socolar", 5)])
def test_published_numbers_of_stars(name, count):
    assert len(rule(name).atlas()["stars"]) == count


def counted_stars(patch):
    """The shares of the inner vertices by their angles, which shapely's polygons give."""
    points = patch.vertices[~patch.boundary]
    polygons = patch.polygons()
    vertex, tile = shapely.STRtree(polygons).query(shapely.points(points), "dwithin", 1e-7)
    discs = shapely.buffer(shapely.points(points), 1e-3, quad_segs=16)
    angles = 360 * shapely.area(shapely.intersection(discs[vertex], polygons[tile])) / shapely.area(discs[0])
    rows = np.split(angles, np.flatnonzero(np.diff(vertex)) + 1)
    return Counter(tuple(sorted(np.floor(row / 3 + 0.23).tolist())) for row in rows)


# Where a second eigenvalue is nearly as large as the first, counts settle too slowly to be compared.
@settings(max_examples=8)
@given(
    st.sampled_from(
        [
            "penrose",
            "socolar",
            "hat",
            "spectre",
            "pinwheel",
            "sphinx",
            "tuebingen",
            "lancon-billard",
            "harriss-5",
            "shield",
        ]
    ),
    st.integers(0, 99),
)
@pytest.mark.exhaustive
def test_exact_frequencies_agree_with_counts(name, seed):
    exact = Counter()
    for star in rule(name).atlas()["stars"]:
        exact[tuple(sorted(math.floor(angle / 3 + 0.23) for angle in star["angles"]))] += star["frequency"]
    counts = counted_stars(rule(name, generations=None).grow(crop="disc 36", seed=seed, border="touch"))
    assert counts.keys() <= exact.keys() and exact.total() == pytest.approx(1)
    assert max(abs(counts[key] / counts.total() - share) for key, share in exact.items()) < 0.025


@pytest.mark.parametrize(
    "name", exhaustive_beyond({*MAIN_RULES, "tetris"}, sorted(set(WHOLE) - {"maloney-11", "pythia-3-1"}))
)
def test_every_atlas_adds_up_or_names_its_bound(name):
    atlas = rule(name).atlas()
    assert all(sum(star["angles"]) == pytest.approx(360) for star in atlas["stars"]) and atlas["stars"]
    if name in ("sadun-1-2", "tetris", "dense-5-fold", "dense-8-fold"):
        assert "bound of" in atlas["note"] and atlas["stars"][0]["frequency"] is None
    else:
        assert sum(star["frequency"] for star in atlas["stars"]) == pytest.approx(1)
    assert atlas["periodic"] is ("\nblock " in str(rule(name)))


def test_a_star_that_is_lost_is_noticed(monkeypatch):
    divide = closure.Division._divide
    monkeypatch.setattr(closure.Division, "_divide", lambda *given: [{}, *divide(*given)[1:]])
    atlas = rule("ammann-beenker").atlas()
    assert not atlas["complete"] and atlas["stars"][0]["frequency"] is None


@pytest.mark.parametrize("name", ["sub-rosa-4", "sub-rosa-5", "sub-rosa-7", "penrose", "hat"])
def test_legal_starts(name):
    atlas = rule(name).atlas()
    assert atlas["start_legal"] is atlas["repetitive"] is True
    assert rule(name).check(generations=1)["start_legal"] is True


def test_a_start_that_is_not_legal_is_noted():
    assert rule("sub-rosa-5", corners="any").atlas()["start_legal"] is False
    assert rule("goodman-strauss").atlas()["repetitive"] is False
    assert "not legal" in cli("check goodman-strauss --examples 0").stdout


@pytest.mark.parametrize(
    ("name", "reason"),
    [
        ("penrose", "turned by"),
        ("pinwheel", "turned by"),
        ("hat", "irrational"),
        ("spectre", "irrational"),
        ("chair", "supertile"),
        ("sphinx", "supertile"),
    ],
)
def test_reasons_for_not_being_periodic(name, reason):
    atlas = rule(name).atlas()
    assert atlas["periodic"] is False and reason in atlas["reason"] and atlas["periods"] is None


@pytest.mark.parametrize(
    "text",
    [
        "n = 5; edge = (0, 0); start = tile 2",
        "n = 3; edge = (0, 0, 0); start = tile 1",
        "n = 3; inflation = 2; tile t = (0, 2, 4)",
        "thue-morse-2d",
    ],
)
def test_periods_move_a_patch_onto_itself(text):
    atlas = rule(text).atlas()
    assert atlas["periodic"] is True and abs(np.linalg.det(atlas["periods"])) > 0.1
    middles = shapely.centroid(rule(text).grow(crop="disc 9", generations="auto", border="touch").polygons())
    inner = shapely.get_coordinates(middles[shapely.dwithin(middles, shapely.multipoints(middles).centroid, 5)])
    for period in atlas["periods"]:
        assert shapely.dwithin(shapely.points(inner + period), shapely.multipoints(middles), 1e-9).all()


def test_types_can_break_periods_that_shapes_have():
    assert rule("thue-morse-2d").atlas(marked=True)["periodic"] is False


def test_the_command(tmp_path):
    assert (
        "2/L^3" in cli("atlas ammann-beenker -o stars.svg").stdout and "2/L^3" in (tmp_path / "stars.svg").read_text()
    )
    assert json.loads(cli("atlas penrose --marked --json").stdout) == rule("penrose").atlas(marked=True)
    signed = cli("atlas harriss -o none.png")
    assert "negative tiles" in signed.stdout and "net tiles" in signed.stdout and not (tmp_path / "none.png").exists()


def test_search_leaves_out_what_is_periodic():
    def edges(option):
        return [find["edge"] for find in json.loads(cli(f"search -n 5 -l 2-4 {option} --json").stdout)["finds"]]

    assert "(0, 0)" in edges("--whole") and "(0, 0)" not in (found := edges("--non-periodic")) and found
