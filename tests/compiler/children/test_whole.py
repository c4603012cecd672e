import cmath
import hashlib
import math
from collections import Counter

import numpy as np
import pytest

import rhomblang
from rhomblang.compiler.children import worms
from tests.support.patches import exact_tiles, float_tiles, points, rule
from tests.support.slow_model import spot


def sub_rosa(n):
    """Kari and Rissanen's edge: the rising letters, then each shorter run of them falling."""
    word = list(range(n % 2, n - 1, 2))
    word += [a for top in range(n % 2 + 2, n - 1, 2) for a in reversed(range(n % 2, top - 1, 2))]
    half = [step for a in word for step in ([f"{a}/2", f"-{a}/2"] if a else ["0"])]
    return "".join(map(str, word)), f"n = {n}; edge = ({', '.join(half + half[::-1])}); dissection = whole"


def children(rule_, s):
    return rule_.grow(1, start=f"tile {s}", crop="none")


@pytest.mark.parametrize("n", range(3, 12))
def test_sub_rosa(n):
    word, text = sub_rosa(n)
    assert word == {4: "020", 5: "131", 6: "024020", 7: "135131"}.get(n, word)
    angle = math.pi / (2 * n)
    found = rule(text)
    assert found.inflation == pytest.approx(
        math.cos(angle) / math.sin(angle) ** 2 if n % 2 else 2 / (1 - math.cos(2 * angle))
    )
    report = found.check(generations=1)
    assert report["ok"] and list(report["coverage"]) == ["1"]
    if published := {4: [40, 56], 5: [72, 116], 7: [212, 380, 472]}.get(n):
        assert [len(children(found, s)) for s in range(1, n // 2 + 1)] == published
        assert exact_tiles(children(rule(text, corners="roses"), 1)) == exact_tiles(children(rule(f"sub-rosa-{n}"), 1))


@pytest.mark.parametrize("n", range(3, 10))
def test_every_vertex_of_sub_rosa_is_a_rose_in_the_next_generation(n):
    found = rule(sub_rosa(n)[1], corners="roses", start="star 1")
    assert found.check(generations=1)["ok"]
    coarse = points(found.grow(1, crop="disc 3", border="inside")) * found.inflation
    fine = found.grow(2, crop=("disc", round(3 * found.inflation + n)))
    tiles = float_tiles(fine)
    # Ring r of a rose has the rhombs between the sums of r − 1, r and r + 1 successive spokes.
    spokes = [cmath.exp(1j * math.pi * j / n) for j in range(3 * n + 1)]
    rose = [
        [sum(spokes[a:b]) for a, b in ((j + 1, j + r), (j, j + r), (j, j + r + 1), (j + 1, j + r + 1))]
        for j in range(2 * n)
        for r in range(1, n - 1)
    ]
    assert len(coarse) > 2 * n
    assert all(frozenset(spot(center + z) for z in rhomb) in tiles for center in coarse for rhomb in rose)


@pytest.mark.parametrize(("name", "degree"), [("sub-rosa-7", 14), ("maloney-11", 11), ("pisot-9", 9)])
def test_the_central_star_recurs_away_from_the_centre(name, degree):
    patch = rule(name).grow(crop="disc 80", seed=1)
    sharp = "T1 T6" if degree == 14 else "T2"
    counts = np.bincount(patch.tiles[np.isin(np.array(patch.type_names)[patch.types], sharp.split())].ravel())
    assert (counts == degree).sum() > 1


def test_roses_need_a_palindrome():
    with pytest.raises(rhomblang.RhombError, match="reads the same both ways"):
        rule("maloney-11", corners="roses")


def test_maloney():
    maloney = rule("maloney-11")
    assert maloney.inflation == pytest.approx(27.200412, abs=1e-6)
    assert [len(children(maloney, s)) for s in (2, 4, 6, 8, 10)] == [506, 851, 926, 707, 264]
    with pytest.raises(rhomblang.RhombError, match=r"(?s)T1 is impossible.*cross the wrong way.*`subset = even`"):
        rule("maloney-11", subset="odd", start="tile 1")


def test_goodman_strauss():
    thin_to_wide = ["T6", "T2", "T4"]
    table = []
    for parent in thin_to_wide:
        patch = children(rule("goodman-strauss"), parent)
        counts = Counter(patch.type_names[number] for number in patch.types)
        table.append([counts[name] for name in thin_to_wide])
    assert table == [[5, 4, 1], [4, 6, 5], [1, 5, 10]]


@pytest.mark.parametrize(("name", "n"), [("goodman-strauss", 7), *((f"harriss-{n}", n) for n in (4, 5, 6, 9))])
def test_harriss_inflation(name, n):
    assert rule(name).inflation == pytest.approx(2 + 2 * math.cos(math.pi / n))
    assert set(rule(name).grow().weights) == {1}


@pytest.mark.parametrize("name", ["goodman-strauss", "harriss-5", "harriss-9"])
def test_a_boundary_with_a_mirror_gets_a_dissection_with_one(name):
    found = rule(name)
    for s in range(2, found.n, 2):
        # The mirror swaps the ends of the edges, and so runs along the diagonal that misses the first corner.
        a = found.inflation
        b = found.inflation * complex(math.cos(s * math.pi / found.n), math.sin(s * math.pi / found.n))
        patch = children(found, s)
        mirrored = float_tiles(patch, lambda z, a=a, b=b: a + (b - a) * ((z - a) / (b - a)).conjugate())
        assert mirrored == float_tiles(patch)


def test_a_half_turn_is_kept_but_for_the_centre():
    found = rule("sub-rosa-7")
    patch = children(found, 3)
    far = found.inflation * (1 + complex(math.cos(3 * math.pi / 7), math.sin(3 * math.pi / 7)))
    unmatched = float_tiles(patch).keys() - float_tiles(patch, lambda z: far - z).keys()
    assert all(abs(complex(*corner) - far / 2) < 2.5 for tile in unmatched for corner in tile)


def test_impossible_is_told_from_not_found(monkeypatch):
    text = "n = 4; edge = (2, -2, 2, -2, 0, 0, 2, -2); dissection = whole"
    with pytest.raises(rhomblang.RhombError, match="impossible: every pairing of its steps fails"):
        rule(text)
    monkeypatch.setattr(worms, "MAX_SEARCH_WORK", 1)
    with pytest.raises(rhomblang.RhombError, match="was found, though one may exist"):
        rule(text)


def test_named_rhombs_are_filled_by_worms_too():
    tiles = "; ".join(f"tile T{s} = rhomb {s} (e, e, e', e')" for s in (2, 4, 6))
    named = rule(f"n = 7; edge = (0, 1', -1', 0); {tiles}")
    assert exact_tiles(children(named, 4)) == exact_tiles(children(rule("goodman-strauss"), 4))


# A file must give the same tiling in every release, so these digests may never change.
PINNED = {
    "ammann-beenker": "6679407c6717028a",
    "chair": "90a7283b72b6f02f",
    "goodman-strauss": "a9595860181e1511",
    "harriss-4": "2d582720f44a576b",
    "harriss-5": "f486fa1191a3bc25",
    "harriss-6": "b2c59f9e000f8e69",
    "harriss-9": "331996d3bf2c2137",
    "maloney-11": "470b9686d8901b64",
    "penrose": "967b065778cb9c07",
    "pisot-7": "d7cc5720aaba8bfc",
    "pisot-9": "048dea6c1a9c0ce5",
    "sub-rosa-4": "1cf4bcb96bc4374f",
    "sub-rosa-5": "2804c53294c1cd5c",
    "sub-rosa-7": "8015c27376e8f679",
}


def digest(name, corners):
    found = rule(name, corners=corners) if "corners" in str(rule(name)) else rule(name)
    blocks = found.expand().partition("\ndissect")[2].split("}")
    return hashlib.sha256(repr([sorted(block.splitlines()) for block in blocks]).encode()).hexdigest()[:16]


@pytest.mark.parametrize("name", PINNED)
def test_found_dissections_stay_as_they_are(name):
    assert digest(name, "any") == PINNED[name]


def test_rhombs_set_in_corners_stay_as_they_are():
    found = [digest("sub-rosa-4", "roses"), digest("sub-rosa-7", "roses"), digest("maloney-11", "stars")]
    assert found == ["3f4112d365eceb67", "6a386a9e3042220e", "14a9d43547e9b652"]
