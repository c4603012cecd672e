"""Pictures look as they did when they were released. The samples are a quarter of the size that they are drawn at."""

import numpy as np
import pytest
from PIL import Image

from tests.support.patches import ROOT
from tests.support.running import cli

PICTURES = {
    "penrose": "penrose",
    "hat": "hat",
    "many-rhombs": "penrose --crop 'disc 200'",
    "many-pinwheels": "pinwheel -g auto --crop 'disc 250' --set 'outlines = 0'",
}


def reduced(arguments):
    cli(f"run {arguments} --size 640 -o a.png")
    with Image.open("a.png") as image:
        return image.convert("RGB").reduce(4)


def differences(name, arguments):
    with Image.open(ROOT / f"tests/fixtures/pictures/{name}.png") as released:
        return np.abs(np.asarray(reduced(arguments), int) - np.asarray(released))


@pytest.mark.parametrize("name", PICTURES)
def test_the_pixels_are_as_released(name):
    # Copies of a supertile are placed to a quarter of a pixel, so a dense picture may differ by a little noise.
    found = differences(name, PICTURES[name])
    assert found.mean() < 0.6 and found.max() < 16


def test_a_slightly_heavier_line_would_be_noticed():
    assert differences("penrose", "penrose --set 'stroke = 0.06'").mean() > 0.6
