"""A diffraction pattern as a photographic plate shows it: the stronger a spot, the larger it looks."""

from __future__ import annotations

import numpy as np

from rhomblang.analysis.diffraction import Pattern
from rhomblang.drawing.colors import gradient, to_bytes
from rhomblang.drawing.page import Layout
from rhomblang.drawing.picture import Image, Label, Picture
from rhomblang.engine.windows.box import Box
from rhomblang.model.numbers.tolerances import FEW_ROUNDINGS

_PLATE = ("#070a14", "#1b2550", "#2f6690", "#c9a24f", "#f7e2ab", "#ffffff")
_MOST_PIXELS = 1600
# Intensities from 10^−_DECADES to 1 span the colours.
_DECADES = 4.6


def draw_pattern(title: str, pattern: Pattern, layout: Layout) -> Picture:
    intensity = pattern.intensity
    # Blurring conserves the total, so it is scaled until the strongest spot is 1.
    frequencies = np.fft.fftfreq(len(intensity))[:, None] ** 2 + np.fft.rfftfreq(len(intensity)) ** 2
    spread = len(intensity) / 900
    core, skirt = (np.exp(-2 * (np.pi * width * spread) ** 2 * frequencies) for width in (0.9, 2.6))
    halo = core + 0.35 * skirt
    blurred = np.fft.irfft2(np.fft.rfft2(intensity) * halo, intensity.shape)
    stride = -(-len(blurred) // _MOST_PIXELS)
    blurred = blurred[len(blurred) // 2 % stride :: stride, len(blurred) // 2 % stride :: stride] / blurred.max()
    tone = np.clip(1 + np.log10(np.maximum(blurred, FEW_ROUNDINGS)) / _DECADES, 0, 1)
    pixels = to_bytes(gradient(_PLATE, np.linspace(0, 1, 256)))[np.rint(255 * tone[::-1]).astype(int)]
    half = float(pattern.ks[-1])
    caption = Label(f"{title}: |kx|, |ky| ≤ {half:g} per edge length", -1.055j * half, half / 28, "#9aa5bd")
    page = layout.page_for(Box(-half * (1 + 1j), half * (1 + 1j)))
    return Picture(title, page, _PLATE[0], labels=[caption], image=Image(pixels, half))
