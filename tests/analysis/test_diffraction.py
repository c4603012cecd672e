import json

import numpy as np
import pytest
import shapely

from rhomblang.analysis.diffraction import diffract
from tests.support.patches import rule
from tests.support.running import cli, pixels


def direct(pattern, k):
    return abs(pattern.weights @ np.exp(-1j * (pattern.points * np.conj(k)).real) / pattern.weights.sum()) ** 2


def test_the_pattern_is_the_direct_sum():
    pattern = diffract(rule("lancon-billard").grow(crop="disc 12", seed=4)._data, 15, 12)
    for row, column in np.random.default_rng(0).integers(0, len(pattern.ks), (40, 2)):
        k = complex(pattern.ks[column], pattern.ks[row])
        assert pattern.intensity[row, column] == pytest.approx(direct(pattern, k), abs=1e-7)
    assert len(pattern.peaks) == 12
    for k, height in pattern.peaks:
        assert height == pytest.approx(direct(pattern, k), abs=1e-6)
        assert all(direct(pattern, k + 0.02 * way) < height for way in (1, 1j, -1, -1j))


def test_a_square_lattice_has_its_peaks_at_2_pi():
    peaks = diffract(rule("n = 2; edge = (0, 0); crop = disc 20").grow()._data, 7, 8).peaks
    assert {(round(k.real / (2 * np.pi), 3), round(k.imag / (2 * np.pi), 3)) for k, _ in peaks} == {
        (x, y) for x in (-1, 0, 1) for y in (-1, 0, 1) if x or y
    }


def test_penrose_has_sharp_ten_fold_peaks():
    peaks = json.loads(cli("diffract penrose --crop 'disc 40' --peaks 10 --json -o d.png --size 300").stdout)["peaks"]
    assert sorted(round(peak["angle"]) for peak in peaks) == list(range(18, 360, 36))
    assert np.ptp([peak["intensity"] for peak in peaks]) < 0.005
    image = pixels("d.png")
    assert image[149:151, 149:151, :3].min() > 150 > 40 > np.median(image[..., :3])


def test_peaks_last_only_if_l_is_pisot():
    def strongest(name, radius):
        return diffract(rule(name).grow(crop=f"disc {radius}")._data, 14, 1).peaks[0].intensity

    assert strongest("penrose", 100) > 0.95 * strongest("penrose", 20)
    assert strongest("lancon-billard", 100) < 0.8 * strongest("lancon-billard", 20)


def test_limits():
    assert "over the limit" in cli("diffract penrose --crop 'disc 400' --k-max 100", 2).stderr
    assert "too few vertices" in cli("diffract penrose --crop 'disc 0.1'", 2).stderr


def test_weighted_centres_are_the_direct_sum_over_shapelys_centroids():
    patch = rule("kite-dart").grow(crop="disc 14")
    pattern = diffract(patch._data, 10, 5, {"dart": -2})
    middles = shapely.centroid(patch.polygons())
    points = shapely.get_coordinates(middles) @ [1, 1j]
    weights = (
        np.where(patch.types == patch.type_names.index("dart"), -2, 1)
        * np.cos(np.pi / 28 * abs(points).clip(0, 14)) ** 2
    )
    for k, height in pattern.peaks:
        assert height == pytest.approx(
            abs(weights @ np.exp(-1j * (points * k.conjugate()).real) / abs(weights).sum()) ** 2, abs=1e-6
        )


def test_weights_show_that_thue_morse_is_no_lattice():
    def strongest(options):
        line = f"diffract thue-morse-2d --crop 'disc 20' {options} --peaks 1 --json -o d.png --size 50"
        return json.loads(cli(line).stdout)["peaks"][0]["intensity"]

    assert strongest("--centers") == pytest.approx(1, abs=1e-3) and strongest("--weight B=-1") < 0.15
    for bad, message in (
        ("c=1", "no tile type"),
        ("a", "no type and weight"),
        ("a=nan", "no type"),
        ("a=0,b=0", "too few"),
    ):
        assert message in cli(f"diffract thue-morse-2d --crop 'disc 5' --weight {bad}", 2).stderr


def test_nothing_is_claimed_of_the_peaks_of_a_wrapped_cell():
    found = json.loads(
        cli("diffract chair --start 'tile chair' -g 3 --set 'wrap = yes' --json -o a.png --size 50").stdout
    )
    assert found["bragg_peaks_possible"] is None and "approximant" in found["diffraction"]
