"""Unequal edges, mirrors and a finish."""

import json
from pathlib import Path

import attrs
import numpy as np
import pytest
import shapely

import rhomblang
from rhomblang.analysis.proof import prove
from rhomblang.engine.supertiles.hierarchy import Hierarchy
from rhomblang.engine.supertiles.recurrence import continued
from rhomblang.engine.windows.window import Window
from rhomblang.model.rules.dissections import Listed
from tests.support.patches import ROOT, assert_tiles_fit, exact_tiles, float_tiles, model, points, rule
from tests.support.running import cli, pixels, share_of

PHI = (1 + 5**0.5) / 2
HAT = (ROOT / "rules" / "hat.rhomb").read_text(encoding="utf-8")
SPHINX = "n = 3; edge e = (0, 0); tile sphinx = (0, 0, 0, 2, 3, 2, 4, 4)"


def sides(patch):
    corners = points(patch)[patch.tiles]
    return np.roll(corners, -1, axis=1) - corners


@pytest.mark.parametrize(
    ("name", "start", "counts"),
    [
        ("hat", "hexagon", [4, 25, 169, 1156, 7921]),
        ("hat", "triangle", [1, 4, 25, 169]),
        ("hat", "parallelogram", [2, 14, 96, 658]),
        ("hat", "triskelion", [2, 16, 112, 770]),
        ("spectre", "gamma", [2, 8, 62, 488, 3842]),
        ("spectre", "delta", [1, 9, 71, 559, 4401, 34649]),
        ("spectre", "psi", [1, 9, 71]),
    ],
)
def test_published_counts(name, start, counts):
    found = rule(name, start=start, crop="none")
    assert [len(found.grow(g)) for g in range(len(counts))] == counts
    assert found.info(generations=len(counts) - 1)["total"] == counts[-1]


def test_the_share_of_mirrored_hats():
    hat = rule("hat", crop="none")
    assert [int(hat.grow(g).mirrored.sum()) for g in range(5)] == [1, 3, 22, 147, 1009]
    deep = hat.info(generations=30)
    assert deep["mirrored"] / deep["total"] == pytest.approx(1 / (1 + PHI**4))
    assert hat.inflation == pytest.approx(PHI**2) and shapely.area(hat.grow(1).polygons()) == pytest.approx(8 * 3**0.5)


def test_spectres_have_one_hand_and_a_few_odd_turns():
    spectre = rule("spectre", crop="none")
    assert spectre.inflation**2 == pytest.approx(4 + 15**0.5)
    assert [set(spectre.grow(g).mirrored) for g in range(3)] == [{False}, {True}, {False}]
    odd = np.rint(np.angle(sides(spectre.grow(4))[:, 0]) * 6 / np.pi) % 2
    assert odd.mean() == pytest.approx((5 - 15**0.5) / 10, abs=1e-3)
    for crop in ("none", "disc", "disc 3", "disc 30", "rect 90 9", "disc 100"):
        assert not spectre.grow(crop=crop).mirrored.any() and not spectre.grow(crop=crop, seed=3).mirrored.any()


@pytest.mark.parametrize(
    ("short", "long"), [("1", "sqrt(3)"), ("sqrt(3)", "1"), ("1", "1"), ("1", "sqrt(5)"), ("2/3", "2^(1/3)")]
)
def test_every_hat_is_congruent_to_the_prototile(short, long):
    patch = rule("hat", let={"short": short, "long": long}).grow(crop="disc 25", seed=2)
    assert_tiles_fit(patch)
    a, b = (eval(text.replace("^", "**"), {"sqrt": np.sqrt}) for text in (short, long))
    walk = [
        (b, 7),
        (a, 10),
        (a, 0),
        (a, 0),
        (a, 2),
        (b, 11),
        (b, 1),
        (a, 4),
        (a, 6),
        (b, 3),
        (b, 5),
        (a, 8),
        (a, 6),
        (b, 9),
    ]
    steps = np.array([length * np.exp(1j * np.pi * turn / 6) for length, turn in walk])
    found = np.where(patch.mirrored[:, None], -sides(patch)[:, ::-1].conj(), sides(patch))
    assert np.allclose(found / np.sign(found[:, :1]), steps / np.sign(steps[0]), atol=1e-9)
    assert np.allclose(patch.exact @ patch.basis, patch.vertices)


def test_kites_and_darts():
    found = rule("kite-dart")
    info = found.info()
    assert info["children"] == {"kite": {"kite": 2, "dart": 1}, "dart": {"kite": 1, "dart": 1}}
    assert info["edge_lengths"] == pytest.approx({"long": PHI, "short": 1})
    assert info["frequencies"]["kite"] / info["frequencies"]["dart"] == pytest.approx(PHI)
    assert np.abs(found.grow(crop="disc 80").internal).max() < 3 and not found._program.choice_warnings()


def test_a_sphinx_needs_mirrors_and_is_told_so():
    with pytest.raises(rhomblang.RhombError, match="mirrors = yes"):
        rule(SPHINX)
    found = rule(SPHINX, mirrors=True)
    assert found.grow(1).mirrored.sum() == 3 and found.check(examples=5)["ok"]
    assert rhomblang.loads(str(found)) == found
    typed, straight = (set(shapely.to_wkt(shapely.centroid(r.grow(3).polygons()), 6)) for r in (found, rule("sphinx")))
    assert typed == straight


@pytest.mark.parametrize("edge", ["(1/2, -1/2')", "(1, -1')", "(1, -1)"])
def test_the_mirror_images_that_the_compiler_adds_are_proved_too(edge):
    text = rule(f"n = 5; edge = {edge}; start = tile 2").expand()
    twinned = model(f"{text}mirrors = yes")
    assert twinned.prototiles[-1].mirrored and not any(verdict.failures for verdict in prove(twinned))


def test_blocks_that_are_left_out_are_found():
    short = HAT[: HAT.index("dissect triangle")] + HAT[HAT.index("finish edge a") : HAT.index("finish triangle")]
    found = rhomblang.loads(short)
    assert exact_tiles(found.grow()) == exact_tiles(rule("hat").grow())
    assert exact_tiles(rhomblang.loads(found.expand()).grow()) == exact_tiles(found.grow())


def test_finish_none_and_ancestor_0_show_the_clusters():
    clusters = rule("hat", finish=None, crop="none").grow(2)
    assert clusters.type_names == ("hexagon", "triangle", "parallelogram", "triskelion")
    assert np.dot(np.bincount(clusters.types), [4, 1, 2, 2]) == 169
    assert_tiles_fit(clusters)
    rule("hat", crop="none", color={"triangle": "lime"}, color_by="ancestor 0", stroke=None).grow(2).save(
        "p.png", size=900
    )
    image = pixels("p.png")
    assert share_of(image, "#00ff00") / (1 - share_of(image, "#fcfaf5")) == pytest.approx(3 / 169, rel=0.15)


@pytest.mark.parametrize(("name", "color", "share"), [("hat", "#b8482f", 0.127), ("spectre", "#2f6690", 0.113)])
def test_the_odd_ones_stand_out_by_default(name, color, share):
    cli(f"run {name} --set 'stroke = none' -o p.png -o p.pdf --size 700")
    for image in (pixels("p.png"), pixels("p.pdf", 700)):
        assert share_of(image, color) / (1 - share_of(image, "#fcfaf5")) == pytest.approx(share, rel=0.2)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("hexagon at (0 f')\n", "hexagon at (2 f')\n", "children of `hexagon` do not fit.*above all on line"),
        ("hexagon turn 4", "hexagon turn 4 mirror", "children of `triangle` do not fit"),
        ("turn 4 mirror", "turn 4", "this child (overlaps|sticks out)"),
        ("finish edge l = (short*0, short*0)", "finish edge l = (short*0)", "does not close"),
        ("edge x = (long*11, short*2)", "edge x = (short*2, long*11)", "finishing walks round"),
        ("let long = sqrt(3)", "let long = 0", "must be above 0"),
        ("hat = (long*7, short*10,", "hat = (long*7, long*10,", "does not close"),
        ("finish edge f =", "# ", "needs a finishing walk"),
    ],
)
def test_a_broken_hat_is_an_error_with_a_place(old, new, message):
    with pytest.raises(rhomblang.RhombError, match=f"(?s)^<text>:\\d+:\\d+: .*{message}"):
        rhomblang.loads(HAT.replace(old, new, 1))


def test_the_proof_fails_on_a_wrong_child_mirror_or_finishing_walk():
    def failing(**changes):
        return [verdict.claim for verdict in prove(attrs.evolve(sound, **changes)) if verdict.failures]

    def first_changed(listed, **fields):
        return Listed((attrs.evolve(listed[0], **fields), *listed.dissections[1:]))

    sound = model("hat")
    blocks = sound.finish.blocks
    walks = sound.finish.walks
    assert failing() == []
    assert failing(dissections=first_changed(sound.dissections, turn=sound.dissections[0].turn + 2)) == [
        "boundary invariant"
    ]
    assert failing(finish=attrs.evolve(sound.finish, blocks=first_changed(blocks, kind=blocks[0].kind[::-1]))) == [
        "finish"
    ]
    assert failing(finish=attrs.evolve(sound.finish, walks=(walks[0][::-1], *walks[1:]))) == ["finish"]


def test_a_child_that_fits_only_at_the_first_level_is_caught():
    # At first, and only then, `a` is three times `l`.
    with pytest.raises(rhomblang.RhombError, match="do not fit"):
        rhomblang.loads(HAT.replace("hexagon at (0 f')\n", "hexagon at (0 f', 0 a, 6 l, 6 l, 6 l)\n", 1))


@pytest.mark.parametrize("name", ["hat", "spectre", "kite-dart", "pinwheel", "ammann-a2"])
def test_panning_continues_the_patch(name):
    found = rule(name, crop="none", outlines=0, border="touch")
    generations, center = continued(
        Hierarchy(found._program.rule, found._program.settings.start), 2, (0, 0), Window.disc(70)
    )
    wide = found.grow(generations, crop="disc 70", center=center)
    shift = complex(*center) - complex(*np.dot(wide.origin, wide.basis))
    assert float_tiles(found.grow(2)).keys() < float_tiles(wide, lambda z: z - shift).keys()


@pytest.mark.parametrize("name", ["hat", "spectre", "kite-dart", "pinwheel"])
def test_the_other_commands_work(name):
    assert "minimal polynomial" in cli(f"info {name}").stdout
    cli(f"sheet {name} -g 1 -o s.svg")
    cli(f"diffract {name} --crop 'disc 15' -o d.png --size 100")
    formats = " ".join(f"-o p.{extension}" for extension in ("svg", "dxf", "csv", "xyz", "geojson", "npz"))
    assert cli(f"run {name} --crop 'disc 9' --set 'outlines = 1' --set 'decorate = arcs' {formats}").stderr == ""


def test_internal_space_is_refused_where_it_has_no_meaning():
    for name in ("hat", "pinwheel"):
        with pytest.raises(rhomblang.RhombError, match="no internal space"):
            _ = rule(name).grow().internal


def test_new_keywords_are_still_good_names():
    names = ["mirror", "finish", "let", "point", "toward", "corners", "choice", "inflation"]
    for name, edge in zip(names, names[::-1], strict=True):
        children = "\n".join(f"{name} at ({at})" for at in ("", "0", "1", "0, 1"))
        text = f"n = 2\nedge {edge} = (0 {edge}, 0)\ntile {name} = (0, 1, 2, 3)\ndissect {name} {{\n{children}\n}}"
        Path("old.rhomb").write_text(f"{text}\nstart = tile {name}\ncolor {name} = red\ngenerations = 2")
        data = json.loads(cli("run old.rhomb -o -").stdout)
        assert (data["version"], len(data["tiles"]), data["type_names"]) == (1, 16, [name])
